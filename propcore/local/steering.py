"""Proposes a change of one variable that should move some node of the graph in a wanted direction."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.graph import Graph
from propcore.memory import Workspace
from propcore.search.randomness import Random
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.bits import bit, highest, magnitude
    from propcore.constants import END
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

SAMPLES = 6


class Steering(Workspace):
    """Walks down from the node, at random where there is a choice. The proposal is left in `variable` and `value`.

    A variable's node has in `firsts` the place in `vars` of its domain. One that has the current `stamp` has been
    changed by this move already, and is left alone.
    """

    def __init__(self, graph: Graph, variables: Sequence[IntVar], random: Random) -> None:
        Workspace.__init__(self)
        self.graph = graph
        self.vars = list(variables)
        self.random = random
        self.stamps = self.ints(self.graph.count, 0)
        self.stamp = 1
        self.variable = self.value = self.gain = 0

    def domain_of(self, variable: int) -> IntVar:
        return self.vars[self.graph.firsts[variable]]

    def propose(self, variable: int, wanted: int) -> bool:
        """The nearest value of its domain, on the side away from the present one."""
        x = self.domain_of(variable)
        now = self.graph.values[variable]
        wanted = max(min(wanted, x.max), x.min)
        self.variable = variable
        self.value = wanted if x.contains(wanted) else x.after(wanted) if wanted > now else x.before(wanted)
        return self.value != now and self.stamps[variable] != self.stamp

    def propose_any(self, variable: int) -> bool:
        """In a wide domain, short steps are as likely as long ones."""
        x = self.domain_of(variable)
        now = self.graph.values[variable]
        width = x.max - x.min
        if width <= 64:
            wanted = x.min + self.random.below(max(width, 1))
            return self.propose(variable, wanted + (1 if wanted >= now else 0))
        step = 1 + self.random.below(bit(self.random.below(min(highest(width), 60) + 1)))
        return self.propose(variable, now + step if self.random.below(2) else now - step)

    def steer(self, node: int, gain: int) -> bool:
        """Returns False if this walk led to no change."""
        graph = self.graph
        self.gain = gain
        while node >= 0 and self.gain:
            kind = graph.kinds[node]
            graph.clock.fuel -= 8
            if kind == VARIABLE:
                if self.gain == END:
                    return self.propose_any(node)
                return self.propose(node, graph.values[node] + self.gain)
            if kind == CONSTANT:
                break
            if self.gain == END:
                self.gain = 2 * self.random.below(2) - 1
            self.gain = max(
                min(self.gain, graph.highs[node] - graph.values[node]), graph.lows[node] - graph.values[node]
            )
            if self.gain == 0:
                break
            if kind == SUM:
                node = self.into_sum(node)
            elif kind == WITHIN or kind == EXCESS:
                node = self.into_interval(node)
            elif kind == DISTANCE:
                node = self.into_distance(node)
            elif kind == MAXIMUM:
                node = self.into_maximum(node)
            elif kind == ELEMENT:
                node = self.into_element(node)
            elif kind == CALL or kind == PIECES:
                self.gain = END
                node = graph.children[
                    graph.starts[node] + self.random.below(graph.starts[node + 1] - graph.starts[node])
                ]
            else:
                node = self.into_operation(node)
        return False

    # Each gives a child, or -1, and leaves in `gain` what that should gain: END for any change.

    def through(self, edge: int, gain: int) -> int:
        weight = self.graph.weights[edge]
        steps = (magnitude(gain) - 1) // magnitude(weight) + 1
        self.gain = steps if (gain > 0) == (weight > 0) else -steps
        return self.graph.children[edge]

    def can_move(self, edge: int) -> bool:
        graph = self.graph
        child = graph.children[edge]
        limit = graph.highs[child] if (self.gain > 0) == (graph.weights[edge] > 0) else graph.lows[child]
        return graph.values[child] != limit and self.stamps[child] != self.stamp

    def into_sum(self, node: int) -> int:
        """A few draws are fair; only then does it scan."""
        graph = self.graph
        start = graph.starts[node]
        count = graph.starts[node + 1] - start
        place = 0
        for attempt in range(count + (SAMPLES if count > 2 else 0)):
            if attempt == 0 or (count > 2 and attempt < SAMPLES):
                place = self.random.below(count)
            else:
                place = place + 1 if place + 1 < count else 0
            graph.clock.fuel -= 2
            if self.can_move(start + place):
                return self.through(start + place, self.gain)
        return -1

    def into_interval(self, node: int) -> int:
        graph = self.graph
        child = graph.children[graph.starts[node]]
        first = graph.firsts[node]
        last = graph.lasts[node]
        if graph.excess(node):
            self.gain = graph.excess(node)
        elif first == last and graph.kinds[child] == VARIABLE:
            self.gain = END
        elif last >= graph.highs[child] or (first > graph.lows[child] and self.random.below(2)):
            self.gain = first - 1 - graph.values[child]
        else:
            self.gain = last + 1 - graph.values[child]
        return child

    def into_distance(self, node: int) -> int:
        excess = self.graph.excess(node)
        if excess == 0:
            return self.into_interval(node)
        self.gain = self.gain if excess < 0 else -self.gain
        return self.graph.children[self.graph.starts[node]]

    def into_maximum(self, node: int) -> int:
        graph = self.graph
        start = graph.starts[node]
        count = graph.starts[node + 1] - start
        first = self.random.below(count)
        graph.clock.fuel -= count
        for place in range(first, first + count):
            edge = start + (place if place < count else place - count)
            term = graph.weights[edge] * graph.values[graph.children[edge]]
            if (self.gain > 0 or term == graph.values[node]) and self.can_move(edge):
                return self.through(edge, graph.values[node] + self.gain - term)
        return -1

    def into_element(self, node: int) -> int:
        graph = self.graph
        if graph.kinds[graph.chosen(node)] != CONSTANT and self.random.below(2):
            return graph.chosen(node)
        index = graph.firsts[node]
        start = graph.starts[node]
        for _ in range(SAMPLES):
            place = self.random.below(graph.starts[node + 1] - start)
            gain = graph.values[graph.children[start + place]] - graph.values[node]
            if gain and (gain > 0) == (self.gain > 0):
                self.gain = place - graph.values[index]
                return index
        self.gain = END
        return index

    def into_operation(self, node: int) -> int:
        graph = self.graph
        side = self.random.below(2) if graph.kinds[node] == PRODUCT else 0
        other = graph.values[graph.children[graph.starts[node] + 1 - side]]
        if other == 0:
            self.gain = END
        elif graph.kinds[node] == PRODUCT:
            self.gain = 1 if (self.gain > 0) == (other > 0) else -1
        elif graph.kinds[node] == QUOTIENT:
            self.gain = other if self.gain > 0 else -other
        return graph.children[graph.starts[node] + side]
