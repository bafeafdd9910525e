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

    def move(self) -> None:
        self.move_near(self.random.below(self.cells.row_starts[self.cells.row_count]))

    def move_near(self, cell: int) -> None:
        """Swap a stretch over the cell with that of another row or with another of its own, or fill it."""
        cells = self.cells
        random = self.random
        row = cells.rows[cell] if cell >= 0 else -1
        if row >= 0:
            kind = random.below(4)
            other = random.below(cells.row_count) if kind < 2 else row
            start = cells.row_starts[row]
            room = min(cells.row_starts[row + 1] - start, cells.row_starts[other + 1] - cells.row_starts[other])
            length = min(1 + random.below(1 + random.below(LONGEST if kind < 2 else LONGEST_WITHIN)), room)
            place = max(min(cell - start - random.below(length), room - length), 0)
            if kind == 3:
                self.fill(start + place, length, random.below(cells.size(cell)) if random.below(4) else 0)
            else:
                second = place if kind < 2 else random.below(room - length + 1)
                self.swap(start + place, cells.row_starts[other] + second, length)
            cells.graph.clock.fuel -= 8 + 2 * length
            cells.graph.settle(cells.graph.count - 1)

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
