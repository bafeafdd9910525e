"""Moves on a few neighbouring cells at once. Rules on sequences seldom allow a change of one alone."""

from __future__ import annotations

from propcore.local.cells import Cells
from propcore.memory import Workspace
from propcore.search.randomness import Random

LONGEST = 12
LONGEST_WITHIN = 5


class Stretches(Workspace):
    def __init__(self, cells: Cells, random: Random) -> None:
        Workspace.__init__(self)
        self.cells = cells
        self.random = random

    def move(self) -> bool:
        """Swap a stretch with that of another row or with a later one of its own, or fill it.

        False if nothing changed.
        """
        cells = self.cells
        random = self.random
        row = random.below(cells.row_count)
        kind = random.below(4)
        other = random.below(cells.row_count) if kind < 2 else row
        room = min(
            cells.row_starts[row + 1] - cells.row_starts[row], cells.row_starts[other + 1] - cells.row_starts[other]
        )
        length = min(1 + random.below(1 + random.below(LONGEST if kind < 2 else LONGEST_WITHIN)), room)
        place = random.below(room - length + 1)
        first = cells.row_starts[row] + place
        if kind == 3:
            self.fill(first, length, random.below(cells.size(first)) if random.below(4) else 0)
        else:
            self.swap(first, cells.row_starts[other] + (place if kind < 2 else random.below(room - length + 1)), length)
        cells.graph.clock.fuel -= 8 + 2 * length
        cells.graph.settle(cells.graph.count - 1)
        return cells.graph.end > 0

    def fill(self, first: int, length: int, option: int) -> None:
        for cell in range(first, first + length):
            if option < self.cells.size(cell):
                self.cells.choose(cell, option)

    def swap(self, first: int, second: int, length: int) -> None:
        cells = self.cells
        for step in range(min(length, max(first - second, second - first))):
            one = cells.option(first + step)
            other = cells.option(second + step)
            if one != other and one < cells.size(second + step) and other < cells.size(first + step):
                cells.choose(first + step, other)
                cells.choose(second + step, one)
