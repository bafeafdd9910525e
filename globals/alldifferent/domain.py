"""AllDifferent by matching and strongly connected components (Régin, 1994)."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from globals.alldifferent.hall import HallSets
from globals.alldifferent.value import AllDifferentValue
from globals.components import Components
from propcore.learning.reason import Reason
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import allocate, pace, pace_change
    from propcore.bits import shifted
    from propcore.constants import ACTIVE, ALL_EVENTS, END, ENTAILED, FAILED, INSTANTIATE, QUADRATIC


class AllDifferentDomain(AllDifferentValue):
    """Domain consistent, in O(n * min(n, d)) a run and as much again for each lost match.

    Value elimination happens at once; the matching waits at a slow priority. Only a variable that has lost
    its matched value is matched again, and backtracking keeps the matching, since domains only grow.
    """

    strength = "domain"

    def __init__(self, variables: Sequence[IntVar]) -> None:
        AllDifferentValue.__init__(self, variables)
        self.incremental = True

    def events(self, index: int) -> int:
        return ALL_EVENTS

    def setup(self) -> None:
        AllDifferentValue.setup(self)
        self.matches = self.ints(self.arity, END)
        self.base = min([x.min for x in self.vars])
        self.span = max([x.max for x in self.vars]) - self.base + 1
        self.hall_sets: HallSets | None = None
        self.tabled = self.span <= max(4096, self.arity * min(self.arity, 1024))
        if self.tabled:
            self.owners = self.hold(allocate(self.clock, self.span, -1))
        self.parents = self.ints(self.arity, 0)
        self.visits = self.ints(self.arity, 0)
        self.frontier = self.ints(self.arity, 0)
        self.visit = self.events_seen = 0
        self.nodes = self.ints(self.arity, 0)
        self.graph = Components(self.arity + 1, self.clock)

    def on_event(self, index: int, events: int) -> int:
        self.events_seen |= events
        if self.has_events():
            return ACTIVE
        if self.events_seen & INSTANTIATE:
            self.eliminate()
        self.events_seen = 0
        self.defer(QUADRATIC)
        return ACTIVE

    def propagate(self) -> int:
        self.eliminate()
        if self.queue.failed:
            return FAILED
        if self.free.value <= 1:
            return ENTAILED
        self.queue.note = -1
        self.drop_lost_matches()
        for position in range(self.free.value):
            if self.matches[self.order[position]] == END and not self.augment(self.order[position]):
                return FAILED
        self.prune()
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        if reason.note >= 0:
            return AllDifferentValue.explain(self, reason)
        if not self.tabled:
            return False
        if self.hall_sets is None:
            self.hall_sets = HallSets(self.vars, self.base, self.span, self.clock)
        return self.hall_sets.refute(reason, self.matches)

    def is_reason_short(self, note: int) -> bool:
        return note >= 0

    # The matching

    def owner(self, value: int) -> int:
        """The variable matched to `value`, or -1."""
        if self.tabled:
            return self.owners[value - self.base]
        pace(self.clock, self.arity)
        for index in range(self.arity):
            if self.matches[index] == value:
                return index
        return -1

    def unmatch(self, index: int) -> None:
        if self.tabled and self.matches[index] != END:
            self.owners[self.matches[index] - self.base] = -1
        self.matches[index] = END

    def drop_lost_matches(self) -> None:
        """One pass before a run costs less than a test at each event."""
        for position in range(self.free.value):
            index = self.order[position]
            x = self.peek[index]
            match = self.matches[index]
            if not (shifted(x.bits[0], x.base - match) & 1 != 0 if x.small else self.vars[index].contains(match)):
                self.unmatch(index)

    def match(self, index: int, value: int) -> None:
        self.unmatch(index)
        self.matches[index] = value
        if self.tabled:
            self.owners[value - self.base] = index

    def on_retired(self, index: int, value: int) -> None:
        owner = self.owner(value)
        if owner >= 0:
            self.unmatch(owner)
        self.match(index, value)

    def augment(self, start: int) -> bool:
        """Match `start`, by a breadth-first search for an alternating path to a free value."""
        self.visit += 1
        self.frontier[0] = start
        head = 0
        tail = 1
        while head < tail:
            index = self.frontier[head]
            head += 1
            x = self.vars[index]
            self.clock.spend(min(x.size, self.arity))
            value = x.min
            while value != END:
                owner = self.owner(value)
                if owner < 0:
                    while value != END:
                        released = self.matches[index]
                        self.match(index, value)
                        value = released
                        index = self.parents[index]
                    return True
                if self.visits[owner] != self.visit:
                    self.visits[owner] = self.visit
                    self.parents[owner] = index
                    self.frontier[tail] = owner
                    tail += 1
                value = x.after(value)
        return False

    # The filtering

    def build_graph(self) -> None:
        """A variable points at the owners of its values. One that has a free value points at a sink instead,
        and the sink points at all: so the work is bounded by n for each variable, however wide it is."""
        sink = self.free.value
        for node in range(sink):
            self.nodes[self.order[node]] = node
        edge = 0
        for node in range(sink):
            self.graph.starts[node] = edge
            targets = self.graph.reserve(edge + 2 * sink)
            x = self.vars[self.order[node]]
            if x.size > 64:
                pace(self.clock, min(x.size, sink))
            value = x.min
            while value != END:
                owner = self.owner(value) if x.size <= sink else -1
                if owner < 0:
                    edge = self.graph.starts[node] + 1
                    targets[edge - 1] = sink
                    break
                targets[edge] = self.nodes[owner]
                edge += 1
                value = x.after(value)
        self.graph.starts[sink] = edge
        for node in range(sink):
            self.graph.targets.data[edge + node] = node
        self.graph.starts[sink + 1] = edge + sink
        self.clock.spend(edge)

    def prune(self) -> None:
        """A variable can take another's match only if both are in one component."""
        sink = self.free.value
        self.build_graph()
        if self.graph.find(sink + 1) > 1:
            component = self.graph.component
            targets = self.graph.targets.data
            for node in range(sink):
                if self.is_spared(self.order[node]):
                    continue
                x = self.vars[self.order[node]]
                source = sink if targets[self.graph.starts[node]] == sink else node
                if sink > 64:
                    pace(self.clock, self.graph.starts[source + 1] - self.graph.starts[source])
                for edge in range(self.graph.starts[source], self.graph.starts[source + 1]):
                    if component[targets[edge]] != component[node]:
                        if x.remove(self.matches[self.order[targets[edge]]]) and not x.small:
                            pace_change(self.clock, x)

    def is_spared(self, index: int) -> bool:
        """For subclasses."""
        return False
