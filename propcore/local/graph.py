"""The values of a model's expressions under one assignment, kept up to date as its variables change."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cython

from propcore.clock import Clock
from propcore.local.nodes import Nodes
from propcore.memory import Buffer, Workspace

if not cython.compiled:
    from propcore.bits import Ints
    from propcore.constants import END, PYTHON_CALL
    from propcore.local.kinds import (
        CALL,
        CONSTANT,
        DISTANCE,
        ELEMENT,
        EXCESS,
        MAXIMUM,
        PIECES,
        PRODUCT,
        QUOTIENT,
        SUM,
        VARIABLE,
        WITHIN,
    )
    from propcore.local.nodes import FIRST, HIGH, KIND, LAST, LOW, START


class Graph(Workspace):
    """Nodes come after their children. A change costs the edges above the nodes that it alters, and can be undone.

    `broken` lists the constraints that are not met, the latest last. `penalty` is the sum of their `importances`,
    each times its excess. A call that `is_lazy` keeps its old value until `settle_calls`.
    """

    def __init__(self, nodes: Nodes, clock: Clock, calls: Sequence[Callable[[list[int]], int]] = ()) -> None:
        """No node may be added afterwards."""
        Workspace.__init__(self)
        self.nodes = nodes
        self.calls = calls
        self.clock = clock
        self.count = self.nodes.count
        self.kinds, self.lows, self.highs = self.column(KIND), self.column(LOW), self.column(HIGH)
        self.firsts, self.lasts, self.starts = self.column(FIRST), self.column(LAST), self.column(START)
        self.children, self.weights = self.nodes.children.data, self.nodes.weights.data
        self.values = self.column(LOW)
        self.find_parents()
        self.find_tops()
        # The nodes that wait to be computed, as a heap; and for a sum, what its children have added meanwhile.
        self.heap = self.ints(self.count + 1, 0)
        self.is_waiting = self.ints(self.count, 0)
        self.pending = self.ints(self.count, 0)
        self.broken = self.ints(self.count, 0)
        self.places = self.ints(self.count, 0)
        self.importances = self.ints(self.count, 1)
        self.is_lazy = self.ints(self.count, 0)
        self.skipped: list[int] = []
        # Pairs of a node and the value that it had.
        self.journal = Buffer(64)
        self.waiting = self.broken_count = self.penalty = self.end = 0
        self.clock.spend(60 * self.count + 10 * self.nodes.edges)

    def column(self, field: int) -> Ints:
        found = self.ints(self.count + 1, 0)
        for node in range(self.count + 1):
            found[node] = self.nodes.field(node, field)
        return found

    def operand(self, node: int, edge: int) -> int:
        """Its children by their edges; at the edge after those, the index of an element.

        Otherwise, or if constant, -1.
        """
        if edge == self.starts[node + 1]:
            return self.firsts[node] if self.kinds[node] == ELEMENT else -1
        return self.children[edge] if self.kinds[self.children[edge]] != CONSTANT else -1

    def find_parents(self) -> None:
        ends = self.parent_starts = self.ints(self.count + 2, 0)
        for node in range(self.count):
            for edge in range(self.starts[node], self.starts[node + 1] + 1):
                if self.operand(node, edge) >= 0:
                    ends[self.operand(node, edge) + 2] += 1
        for node in range(self.count):
            ends[node + 2] += ends[node + 1]
        self.parents, self.parent_weights = self.ints(ends[self.count + 1], 0), self.ints(ends[self.count + 1], 0)
        for node in range(self.count):
            for edge in range(self.starts[node], self.starts[node + 1] + 1):
                child = self.operand(node, edge)
                if child >= 0:
                    self.parents[ends[child + 1]] = node
                    self.parent_weights[ends[child + 1]] = self.weights[edge] if self.kinds[node] == SUM else 0
                    ends[child + 1] += 1

    def find_tops(self) -> None:
        """A sum that only constraints read is *at the top*. It need not wait, and is quiet in `floors..ceilings`."""
        self.is_top = self.ints(self.count, 0)
        self.floors, self.ceilings = self.ints(self.count, -END), self.ints(self.count, END)
        for node in range(self.count):
            self.is_top[node] = 1 if self.kinds[node] == SUM else 0
            for edge in range(self.parent_starts[node], self.parent_starts[node + 1]):
                parent = self.parents[edge]
                if self.kinds[parent] == EXCESS:
                    self.floors[node] = max(self.floors[node], self.firsts[parent])
                    self.ceilings[node] = min(self.ceilings[node], self.lasts[parent])
                else:
                    self.is_top[node] = 0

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
        self.skipped = []
        self.clock.spend(8 * self.count + 2 * self.starts[self.count])

    def value(self, node: int) -> int:
        return self.values[node]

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
        if kind == EXCESS or kind == DISTANCE:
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
        if kind == PIECES:
            return self.nodes.piece_value(self.firsts[node], self.lasts[node], value)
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
            if self.kinds[node] == CALL and self.is_lazy[node]:
                self.skipped.append(node)
            else:
                self.update(node)
        return self.values[last]

    def settle_calls(self) -> None:
        while self.skipped:
            self.push(self.skipped.pop())
        while self.waiting:
            self.update(self.pop())

    def update(self, node: int) -> None:
        value = self.computed(node)
        self.pending[node] = 0
        if value != self.values[node]:
            self.change(node, value)

    def note(self, node: int) -> None:
        journal = self.journal
        if self.end + 2 > journal.capacity:
            journal.reserve(self.end + 2)
        journal.data[self.end] = node
        journal.data[self.end + 1] = self.values[node]
        self.end += 2

    def change(self, node: int, value: int) -> None:
        values = self.values
        gain = value - values[node]
        self.note(node)
        self.store(node, value)
        self.clock.fuel -= 4 + self.parent_starts[node + 1] - self.parent_starts[node]
        for edge in range(self.parent_starts[node], self.parent_starts[node + 1]):
            parent = self.parents[edge]
            if self.is_top[parent]:
                before = values[parent]
                after = before + self.parent_weights[edge] * gain
                if min(before, after) >= self.floors[parent] and max(before, after) <= self.ceilings[parent]:
                    self.note(parent)
                    values[parent] = after
                else:
                    self.change(parent, after)
            elif self.kinds[parent] == SUM:
                self.pending[parent] += self.parent_weights[edge] * gain
                self.push(parent)
            elif self.kinds[parent] == EXCESS:
                self.update(parent)
            elif (
                self.kinds[parent] == MAXIMUM
                or self.kinds[parent] == CALL
                or self.computed(parent) != self.values[parent]
            ):
                self.push(parent)

    def suppose(self, node: int, value: int) -> None:
        """Give a sum another value, for all but the sums that read it. That must be undone."""
        self.note(node)
        self.values[node] = value
        for edge in range(self.parent_starts[node], self.parent_starts[node + 1]):
            if self.kinds[self.parents[edge]] != SUM:
                self.push(self.parents[edge])
        self.settle(self.count - 1)

    def undo_to(self, end: int) -> None:
        """All must have been settled there, and be so now."""
        data = self.journal.data
        self.clock.fuel -= self.end - end >> 2
        for entry in range(self.end - 2, end - 1, -2):
            self.store(data[entry], data[entry + 1])
        self.end = end
        if end == 0 and self.skipped:
            self.skipped = []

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
