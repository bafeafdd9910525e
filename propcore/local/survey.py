"""What a graph shows of the shape of its model: the groups of flags, and the cells that each rule is on."""

from __future__ import annotations

import cython

from propcore.local.cells import Cells
from propcore.local.graph import Graph
from propcore.memory import Workspace

if not cython.compiled:
    from propcore.local.kinds import EXCESS, SUM, VARIABLE

NONE = -1
SEVERAL = -2
# A constraint says so much more about the shape than a cost does.
HARD = 4


def flag_groups(graph: Graph) -> list[tuple[int, list[int]]]:
    """Each sum of flags that may not exceed 1, with the positions of those."""
    found = []
    for node in range(graph.count):
        if graph.kinds[node] == SUM and graph.ceilings[node] <= 1 and graph.firsts[node] == 0:
            positions = []
            for edge in range(graph.starts[node], graph.starts[node + 1]):
                flag = graph.children[edge]
                if (
                    graph.kinds[flag] == VARIABLE
                    and graph.weights[edge] == graph.highs[flag] == graph.lows[flag] + 1 == 1
                ):
                    positions.append(graph.firsts[flag])
            if 1 < len(positions) == graph.starts[node + 1] - graph.starts[node]:
                found.append((node, sorted(positions)))
    return found


class Survey(Workspace):
    def __init__(self, cells: Cells) -> None:
        Workspace.__init__(self)
        self.cells = cells
        graph = self.graph = self.cells.graph
        # For each node, the one cell on which it depends.
        self.sources = self.ints(graph.count, NONE)
        self.stamps, self.stack = self.ints(graph.count, NONE), self.ints(graph.count, 0)
        self.cell_stamps = self.ints(self.cells.count, NONE)
        self.budget = 100_000 + 20 * graph.starts[graph.count]
        for node in range(graph.count):
            source = self.cells.cell_of[node]
            for edge in range(graph.starts[node], graph.starts[node + 1] + 1):
                child = graph.operand(node, edge)
                if child >= 0 and self.sources[child] != NONE:
                    source = self.sources[child] if source == NONE or source == self.sources[child] else SEVERAL
            self.sources[node] = source

    def scopes(self, cost: int) -> dict[tuple[int, ...], int]:
        """The cells of each constraint and each term of the cost that has several, with how much that says."""
        graph = self.graph
        found = {}
        for edge in range(graph.starts[cost], graph.starts[cost + 1]):
            node = graph.children[edge]
            if graph.kinds[node] != SUM and self.sources[node] == SEVERAL and self.budget > 0:
                found[self.scope(node)] = 1
        for node in range(graph.count):
            if graph.kinds[node] == EXCESS and self.sources[node] == SEVERAL and self.budget > 0:
                found[self.scope(node)] = HARD
        return found

    def scope(self, root: int) -> tuple[int, ...]:
        graph = self.graph
        cells = []
        self.stack[0] = root
        size = 1
        while size:
            size -= 1
            node = self.stack[size]
            self.budget -= 1 + graph.starts[node + 1] - graph.starts[node]
            graph.clock.spend(40 + 2 * (graph.starts[node + 1] - graph.starts[node]))
            for edge in range(graph.starts[node], graph.starts[node + 1] + 1):
                child = graph.operand(node, edge)
                source = self.sources[child] if child >= 0 else NONE
                if source >= 0 and self.cell_stamps[source] != root:
                    self.cell_stamps[source] = root
                    cells.append(source)
                elif source == SEVERAL and self.stamps[child] != root:
                    self.stamps[child] = root
                    self.stack[size] = child
                    size += 1
        cells.sort()
        return tuple(cells)
