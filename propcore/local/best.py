"""The cheapest assignment so far that met every constraint of a graph."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.graph import Graph
from propcore.memory import Workspace

if not cython.compiled:
    from propcore.constants import END


class Best(Workspace):
    """It has a value for each of the `free` nodes, if its `cost` is below END."""

    def __init__(self, graph: Graph, free: Sequence[int], cost_node: int) -> None:
        Workspace.__init__(self)
        self.graph = graph
        self.cost_node = cost_node
        self.count = len(free)
        self.free = self.copy_of(free)
        self.kept = self.ints(self.count, 0)
        self.cost = END

    def note(self) -> None:
        graph = self.graph
        if graph.broken_count == 0 and graph.values[self.cost_node] < self.cost:
            self.cost = graph.values[self.cost_node]
            for variable in range(self.count):
                self.kept[variable] = graph.values[self.free[variable]]
            graph.clock.fuel -= self.count >> 2

    def values(self) -> list[int]:
        return [self.kept[variable] for variable in range(self.count)]
