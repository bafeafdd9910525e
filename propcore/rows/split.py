"""Splits the nodes of a graph into those that the diagram of one row can hold, and the sums that they feed."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.cells import Cells
from propcore.memory import Workspace

if not cython.compiled:
    from propcore.local.kinds import CALL, CONSTANT, ELEMENT, EXCESS, SUM, VARIABLE
    from propcore.local.nodes import mixed

NO_ROW = -1
SEVERAL = -2
MAX_DEPTH = 30


class Split(Workspace):
    """A row's cells are its *layers*. A node `begins` and `closes` at the first and the last on which it depends.

    It `is_local` if it lies in one row, its `owner`, and its children are local and close within the `spread` of each
    other. Most local nodes depend on one cell, and `wide` lists the rest by row. A sum that is not local is a *tally*,
    if it is the cost or more than sums read it.
    """

    def __init__(self, cells: Cells, cost: int, spread: int) -> None:
        Workspace.__init__(self)
        self.cells = cells
        self.graph = self.cells.graph
        self.cost = cost
        self.spread = spread
        count = self.graph.count
        self.owners, self.is_local, self.digests = self.ints(count, NO_ROW), self.ints(count, 0), self.ints(count, 0)
        self.begins, self.opens, self.closes = self.ints(count, 0), self.ints(count, 0), self.ints(count, 0)
        self.is_tally, self.amounts, self.stamps = self.ints(count, 0), self.ints(count, 0), self.ints(count, 0)
        self.stamp = self.questions = 0
        self.touched: list[int] = []
        self.wide: list[list[int]] = [[] for _ in range(self.cells.row_count)]
        self.opaque: list[list[int]] = [[] for _ in range(self.cells.row_count)]
        # For each cell, the constraints on it alone.
        self.narrow: list[list[int]] = [[] for _ in range(self.cells.count)]
        self.read_cells()
        self.read_nodes()
        self.find_tallies()
        self.graph.clock.spend(40 * count + 10 * self.graph.starts[count])

    def read_cells(self) -> None:
        cells = self.cells
        for row in range(cells.row_count):
            for cell in range(cells.row_starts[row], cells.row_starts[row + 1]):
                layer = cell - cells.row_starts[row]
                for at in range(cells.starts[cell], cells.starts[cell + 1]):
                    node = cells.variables[at]
                    self.owners[node] = row
                    self.is_local[node] = 1
                    self.begins[node] = self.opens[node] = self.closes[node] = layer
                    self.digests[node] = mixed(
                        mixed(mixed(self.digests[node], layer), at - cells.starts[cell]), cells.values[at]
                    )

    def read_nodes(self) -> None:
        """A digest is the same for nodes that are alike but for their rows."""
        graph = self.graph
        for node in range(graph.count):
            kind = graph.kinds[node]
            if kind == CONSTANT:
                self.digests[node] = mixed(0, graph.lows[node])
            elif kind == VARIABLE:
                self.owners[node] = self.owners[node] if self.is_local[node] else SEVERAL
            else:
                digest = mixed(kind, self.digests[graph.firsts[node]] if kind == ELEMENT else graph.firsts[node])
                for edge in range(graph.starts[node], graph.starts[node + 1]):
                    digest = mixed(mixed(digest, self.digests[graph.children[edge]]), graph.weights[edge])
                self.digests[node] = mixed(digest, graph.lasts[node])
                self.read_operands(node)

    def read_operands(self, node: int) -> None:
        graph = self.graph
        owner = NO_ROW
        begins = opens = graph.count
        closes = 0
        is_local = node != self.cost
        for edge in range(graph.starts[node], graph.starts[node + 1] + 1):
            child = graph.operand(node, edge)
            if child >= 0:
                owner = self.owners[child] if owner == NO_ROW or owner == self.owners[child] else SEVERAL
                is_local = is_local and self.is_local[child] > 0
                begins = min(begins, self.begins[child])
                opens = min(opens, self.closes[child])
                closes = max(closes, self.closes[child])
        self.owners[node] = owner
        self.begins[node], self.opens[node], self.closes[node] = begins, opens, closes
        self.is_local[node] = 1 if is_local and owner >= 0 and closes - opens < self.spread else 0

    def find_tallies(self) -> None:
        """A short sum that no local node reads would only add to the states of a diagram."""
        graph = self.graph
        for node in range(graph.count - 1, -1, -1):
            is_wide = self.begins[node] < self.closes[node]
            if graph.kinds[node] == SUM:
                is_needed = not is_wide
                is_read = node == self.cost
                for edge in range(graph.parent_starts[node], graph.parent_starts[node + 1]):
                    is_needed = is_needed or self.is_local[graph.parents[edge]] > 0
                    is_read = is_read or graph.kinds[graph.parents[edge]] != SUM
                self.is_local[node] = self.is_local[node] if is_needed else 0
                self.is_tally[node] = 1 if is_read and not self.is_local[node] else 0
            graph.is_lazy[node] = 1 if graph.kinds[node] == CALL and not self.is_local[node] else 0
            if self.is_local[node] and is_wide:
                self.wide[self.owners[node]].append(node)
            elif self.is_local[node] and graph.kinds[node] == EXCESS:
                self.narrow[self.cells.row_starts[self.owners[node]] + self.closes[node]].append(node)
            elif graph.kinds[node] == EXCESS and self.owners[node] >= 0:
                if graph.kinds[graph.children[graph.starts[node]]] == CALL:
                    self.opaque[self.owners[node]].append(node)

    def owned_part(self) -> float:
        """Of the nodes that are neither variables nor constants, those that lie in one row."""
        inner = owned = 0
        for node in range(self.graph.count):
            if self.graph.kinds[node] != VARIABLE and self.graph.kinds[node] != CONSTANT:
                inner += 1
                owned += 1 if self.owners[node] >= 0 else 0
        return float(owned) / inner

    def is_exit(self, node: int) -> bool:
        """Whether a local node feeds a sum that is not."""
        graph = self.graph
        for edge in range(graph.parent_starts[node], graph.parent_starts[node + 1]):
            if graph.kinds[graph.parents[edge]] == SUM and not self.is_local[graph.parents[edge]]:
                return True
        return False

    def signature(self, row: int) -> int:
        """Rows that have the same can share a diagram. It leaves out all that is said of single cells."""
        digest = 0
        for cell in range(self.cells.row_starts[row], self.cells.row_starts[row + 1]):
            digest = mixed(digest, self.cells.size(cell))
        for node in self.wide[row]:
            digest = mixed(mixed(digest, self.digests[node]), 1 if self.is_exit(node) else 0)
        return digest

    def feed(self, node: int, amount: int, depth: int) -> None:
        """Add to the `amounts` of the tallies what they gain with a node. Those are listed as `touched`."""
        graph = self.graph
        graph.clock.fuel -= 4 + graph.parent_starts[node + 1] - graph.parent_starts[node]
        for edge in range(graph.parent_starts[node], graph.parent_starts[node + 1]):
            parent = graph.parents[edge]
            if graph.kinds[parent] == SUM and not self.is_local[parent]:
                if self.is_tally[parent]:
                    if self.amounts[parent] == 0:
                        self.touched.append(parent)
                    self.amounts[parent] += amount * graph.parent_weights[edge]
                if depth < MAX_DEPTH:
                    graph.clock.spend(1)
                    self.feed(parent, amount * graph.parent_weights[edge], depth + 1)

    def feed_changes(self) -> None:
        """Those in the journal, of the nodes on one cell."""
        graph = self.graph
        self.stamp += 1
        for entry in range(0, graph.end, 2):
            node = graph.journal.data[entry]
            if self.is_local[node] and self.begins[node] == self.closes[node] and self.stamps[node] != self.stamp:
                self.stamps[node] = self.stamp
                self.feed(node, graph.values[node] - graph.journal.data[entry + 1], 0)

    def take_effects(self, label: int, effects: list[int]) -> None:
        """Append the label, a tally and its amount for each that has been fed, and clear those."""
        for tally in self.touched:
            if self.amounts[tally]:
                effects += (label, tally, self.amounts[tally])
                self.amounts[tally] = 0
        self.touched = []

    def length(self, row: int) -> int:
        return self.cells.row_starts[row + 1] - self.cells.row_starts[row]

    def choose(self, row: int, first: int, options: Sequence[int]) -> None:
        """From that layer on."""
        cell = self.cells.row_starts[row] + first
        for option in options:
            self.cells.choose(cell, option if option < self.cells.size(cell) else 0)
            cell += 1

    def set_row(self, row: int, options: Sequence[int]) -> None:
        self.choose(row, 0, options)
        self.graph.settle_calls()
        self.graph.end = 0

    # The calls that are constraints on one row, and are not local

    def views(self, row: int) -> list[list[int]]:
        """For each option of a cell in the middle, the arguments of those; nothing if there are none."""
        graph = self.graph
        cell = self.cells.row_starts[row] + (self.length(row) >> 1)
        calls = [graph.children[graph.starts[rule]] for rule in self.opaque[row]]
        found = []
        graph.end = 0
        for option in range(self.cells.size(cell) if calls else 0):
            self.cells.choose(cell, option)
            graph.settle(graph.count - 1)
            found.append(
                [
                    graph.values[graph.children[edge]]
                    for call in calls
                    for edge in range(graph.starts[call], graph.starts[call + 1])
                ]
            )
            graph.undo_to(0)
        return found

    def accepts(self, row: int, first: int, options: Sequence[int]) -> bool:
        """Whether they would all hold with these options."""
        self.questions += 1
        self.choose(row, first, options)
        self.graph.settle_calls()
        holds = sum([self.graph.values[rule] for rule in self.opaque[row]]) == 0
        self.graph.undo_to(0)
        return holds
