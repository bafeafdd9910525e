"""The values of a model's expressions under one assignment, kept up to date as its variables change."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import cython

from propcore.clock import Clock
from propcore.memory import Buffer, Workspace

if not cython.compiled:
    from propcore.constants import PYTHON_CALL
    from propcore.local.kinds import CALL, CONSTANT, ELEMENT, EXCESS, MAXIMUM, PRODUCT, QUOTIENT, SUM, VARIABLE, WITHIN


class Node(NamedTuple):
    """One expression. Its value lies in `low..high`, and depends on its kind:

        SUM      `first` + sum(weight * child)       WITHIN   1 if its child lies in `first..last`, else 0
        MAXIMUM  max(weight * child)                 EXCESS   how far its child lies outside `first..last`
        ELEMENT  the child at the place that node `first` gives, or at the nearest place
        CALL     what the graph's function number `first` says of its children

    A PRODUCT, a QUOTIENT and a REMAINDER have two children. Each EXCESS is a constraint, which is met if it is 0.
    """

    kind: int
    low: int
    high: int
    terms: Sequence[tuple[int, int]] = ()
    first: int = 0
    last: int = 0


class Graph(Workspace):
    """Nodes come after their children. A change costs the edges above the nodes that it alters, and can be undone.

    `broken` lists the constraints that are not met, the latest last. `penalty` is the sum of their `importances`,
    each times its excess.
    """

    def __init__(self, nodes: Sequence[Any], clock: Clock, calls: Sequence[Callable[[list[int]], int]] = ()) -> None:
        Workspace.__init__(self)
        self.calls = calls
        self.clock = clock
        self.count = len(nodes)
        self.kinds = self.copy_of([node.kind for node in nodes])
        self.lows = self.copy_of([node.low for node in nodes])
        self.highs = self.copy_of([node.high for node in nodes])
        self.firsts = self.copy_of([node.first for node in nodes])
        self.lasts = self.copy_of([node.last for node in nodes])
        self.starts = self.copy_of(accumulate([len(node.terms) for node in nodes], initial=0))
        self.children = self.copy_of([child for node in nodes for child, _ in node.terms])
        self.weights = self.copy_of([weight for node in nodes for _, weight in node.terms])
        above: list[list[tuple[int, int]]] = [[] for _ in nodes]
        for number, node in enumerate(nodes):
            for child, weight in [*node.terms, (node.first, 0)] if node.kind == ELEMENT else node.terms:
                if self.kinds[child] != CONSTANT:
                    above[child].append((number, weight))
            self.clock.spend(500 + 100 * len(node.terms))
        self.parent_starts = self.copy_of(accumulate([len(each) for each in above], initial=0))
        self.parents = self.copy_of([parent for each in above for parent, _ in each])
        self.parent_weights = self.copy_of([weight for each in above for _, weight in each])
        self.values = self.copy_of([node.low for node in nodes])
        # The nodes that wait to be computed, as a heap; and for a sum, what its children have added meanwhile.
        self.heap = self.ints(self.count + 1, 0)
        self.is_waiting = self.ints(self.count, 0)
        self.pending = self.ints(self.count, 0)
        self.broken = self.ints(self.count, 0)
        self.places = self.ints(self.count, 0)
        self.importances = self.ints(self.count, 1)
        # Pairs of a node and the value that it had.
        self.journal = Buffer(64)
        self.waiting = self.broken_count = self.penalty = self.end = 0

    def start_from(self, values: Sequence[tuple[int, int]]) -> None:
        """Give each variable's node a value, and compute all the others."""
        for node, value in values:
            self.values[node] = value
        for node in range(self.count):
            if self.kinds[node] == SUM:
                self.values[node] = self.firsts[node]
                for edge in range(self.starts[node], self.starts[node + 1]):
                    self.values[node] += self.weights[edge] * self.values[self.children[edge]]
            elif self.kinds[node] != VARIABLE and self.kinds[node] != CONSTANT:
                self.store(node, self.computed(node))
        self.end = 0
        self.clock.spend(8 * self.count + 2 * self.starts[self.count])

    def excess(self, node: int) -> int:
        """Signed: what its child must gain."""
        value = self.values[self.children[self.starts[node]]]
        return max(self.firsts[node] - value, 0) + min(self.lasts[node] - value, 0)

    def chosen(self, node: int) -> int:
        last = self.starts[node + 1] - self.starts[node] - 1
        return self.children[self.starts[node] + max(min(self.values[self.firsts[node]], last), 0)]

    def computed(self, node: int) -> int:
        kind = self.kinds[node]
        start = self.starts[node]
        if kind == SUM:
            return self.values[node] + self.pending[node]
        if kind == WITHIN:
            return 0 if self.excess(node) else 1
        if kind == EXCESS:
            return max(self.excess(node), -self.excess(node))
        if kind == ELEMENT:
            return self.values[self.chosen(node)]
        if kind == CALL:
            return self.called(node)
        value = self.weights[start] * self.values[self.children[start]]
        if kind == MAXIMUM:
            for edge in range(start + 1, self.starts[node + 1]):
                value = max(value, self.weights[edge] * self.values[self.children[edge]])
            self.clock.fuel -= self.starts[node + 1] - start
            return value
        other = self.values[self.children[start + 1]]
        if kind == PRODUCT:
            return value * other
        if other == 0:
            return 0
        return value // other if kind == QUOTIENT else value % other

    def called(self, node: int) -> int:
        operands = []
        for edge in range(self.starts[node], self.starts[node + 1]):
            operands.append(self.values[self.children[edge]])
        self.clock.spend(PYTHON_CALL + 20 * len(operands))
        return max(min(self.calls[self.firsts[node]](operands), self.highs[node]), self.lows[node])

    def store(self, node: int, value: int) -> None:
        before = self.values[node]
        self.values[node] = value
        if self.kinds[node] == EXCESS:
            self.penalty += self.importances[node] * (value - before)
            if value and not before:
                self.places[node] = self.broken_count
                self.broken[self.broken_count] = node
                self.broken_count += 1
            elif before and not value:
                self.broken_count -= 1
                self.broken[self.places[node]] = self.broken[self.broken_count]
                self.places[self.broken[self.broken_count]] = self.places[node]

    def assign(self, variable: int, value: int) -> None:
        self.change(variable, value)
        self.settle(self.count - 1)

    def settle(self, last: int) -> int:
        """Bring the nodes up to this one in step with the changes so far, and return its value."""
        while self.waiting and self.heap[1] <= last:
            node = self.pop()
            value = self.computed(node)
            self.pending[node] = 0
            if value != self.values[node]:
                self.change(node, value)
        return self.values[last]

    def change(self, node: int, value: int) -> None:
        gain = value - self.values[node]
        if self.end + 2 > self.journal.capacity:
            self.journal.reserve(self.end + 2)
        self.journal.data[self.end] = node
        self.journal.data[self.end + 1] = self.values[node]
        self.end += 2
        self.store(node, value)
        self.clock.fuel -= 4 + self.parent_starts[node + 1] - self.parent_starts[node]
        for edge in range(self.parent_starts[node], self.parent_starts[node + 1]):
            parent = self.parents[edge]
            if self.kinds[parent] == SUM:
                self.pending[parent] += self.parent_weights[edge] * gain
                self.push(parent)
            elif (
                self.kinds[parent] == MAXIMUM
                or self.kinds[parent] == CALL
                or self.computed(parent) != self.values[parent]
            ):
                self.push(parent)

    def undo_to(self, end: int) -> None:
        while self.end > end:
            self.end -= 2
            self.store(self.journal.data[self.end], self.journal.data[self.end + 1])

    def push(self, node: int) -> None:
        if not self.is_waiting[node]:
            self.is_waiting[node] = 1
            self.waiting += 1
            place = self.waiting
            while place > 1 and self.heap[place >> 1] > node:
                self.heap[place] = self.heap[place >> 1]
                place >>= 1
            self.heap[place] = node

    def pop(self) -> int:
        heap = self.heap
        first = heap[1]
        node = heap[self.waiting]
        self.waiting -= 1
        place = 1
        while 2 * place <= self.waiting:
            below = 2 * place + (1 if 2 * place < self.waiting and heap[2 * place + 1] < heap[2 * place] else 0)
            if heap[below] > node:
                break
            heap[place] = heap[below]
            place = below
        heap[place] = node
        self.is_waiting[first] = 0
        self.clock.fuel -= 4
        return first
