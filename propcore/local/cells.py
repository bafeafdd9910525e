"""The variables of a graph as choices, which may lie in rows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from propcore.local.graph import Graph
from propcore.memory import Workspace


class Cell(NamedTuple):
    """One choice. Each of its `options` gives a variable's node a value.

    Of a group of flags at most one is 1. It has the node of their `total`, and its first option is to set none.
    """

    options: Sequence[tuple[int, int]]
    total: int = -1


class Cells(Workspace):
    """They are numbered row by row, and `row_starts` has the first of each.

    Those in no row come last, with -1 in `rows`.
    """

    def __init__(self, graph: Graph, cells: Sequence[Cell], row_lengths: Sequence[int]) -> None:
        Workspace.__init__(self)
        self.graph = graph
        self.count = len(cells)
        self.row_count = len(row_lengths)
        self.row_starts = self.copy_of(accumulate(row_lengths, initial=0))
        self.rows = self.copy_of(
            [
                *[row for row, length in enumerate(row_lengths) for _ in range(length)],
                *[-1] * (self.count - sum(row_lengths)),
            ]
        )
        self.starts = self.copy_of(accumulate([len(cell.options) for cell in cells], initial=0))
        self.variables = self.copy_of([variable for cell in cells for variable, _ in cell.options])
        self.values = self.copy_of([value for cell in cells for _, value in cell.options])
        self.totals = self.copy_of([cell.total for cell in cells])
        # For the node of a variable: its cell, or -1. For a cell: the option that it had when last seen.
        self.cell_of = self.ints(self.graph.count, -1)
        self.guesses = self.ints(self.count, 0)
        for cell in range(self.count):
            for at in range(self.starts[cell], self.starts[cell + 1]):
                self.cell_of[self.variables[at]] = cell

    def size(self, cell: int) -> int:
        return self.starts[cell + 1] - self.starts[cell]

    def option(self, cell: int) -> int:
        """The graph must be in step with the last change of this cell."""
        values = self.graph.values
        start = self.starts[cell]
        first = 0 if self.totals[cell] < 0 else 1
        if first and values[self.totals[cell]] == 0:
            return 0
        option = max(self.guesses[cell], first)
        if values[self.variables[start + option]] != self.values[start + option]:
            for option in range(first, self.size(cell)):
                if values[self.variables[start + option]] == self.values[start + option]:
                    break
            self.guesses[cell] = option
        return option

    def choose(self, cell: int, option: int) -> None:
        """It leaves the graph to be settled."""
        start = self.starts[cell]
        before = self.option(cell)
        if option != before:
            if self.totals[cell] >= 0 and before:
                self.graph.change(self.variables[start + before], 0)
            if self.totals[cell] < 0 or option:
                self.graph.change(self.variables[start + option], self.values[start + option])
                self.guesses[cell] = option

    def assign(self, variable: int, value: int) -> None:
        """A flag that is set takes the place of any other in its group."""
        cell = self.cell_of[variable]
        if value and cell >= 0 and self.totals[cell] >= 0:
            self.choose(cell, 0)
        self.graph.assign(variable, value)
