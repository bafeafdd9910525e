"""A neighbourhood as one constraint: the values, and the orders of tasks, that are kept from a solution."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.memory import Buffer
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, BINARY, BOUNDS, DEC_MAX, FAILED, INC_MIN


class Kept(Propagator):
    """What was last loaded holds if `epoch` is fixed. O(1) for each value, and for each arc whose end moves.

    Each neighbourhood has its own value of `epoch`, which is removed at the root afterwards. So a clause that was
    learned from what it keeps names that value, and holds trivially from then on.

    The note of a change is the place of its arc, or the complement of the place of its value.
    """

    def __init__(self, epoch: IntVar, starts: Sequence[IntVar], variables: list[IntVar]) -> None:
        """Values go by the numbers of `variables`, and arcs by places in `starts`."""
        Propagator.__init__(self, [*starts, epoch], BINARY, incremental=True)
        self.expect_short_reasons()
        self.epoch = epoch
        self.variables = variables
        self.values = Buffer(2)
        # For each arc: its tail, its head, its length, and the next arc from that tail and to that head.
        self.arcs = Buffer(5)
        self.firsts = self.ints(2 * self.arity, -1)
        self.value_count = self.arc_count = 0

    def load(self, numbers: list[int], values: list[int], arcs: list[tuple[int, int, int]]) -> None:
        """Only at the root. An arc (tail, head, length) says that `tail + length <= head`."""
        self.value_count = len(numbers)
        self.arc_count = len(arcs)
        pairs = self.values.reserve(2 * self.value_count)
        for place in range(self.value_count):
            pairs[2 * place] = numbers[place]
            pairs[2 * place + 1] = values[place]
        for place in range(2 * self.arity):
            self.firsts[place] = -1
        data = self.arcs.reserve(5 * self.arc_count)
        for place in range(self.arc_count):
            for field in range(3):
                data[5 * place + field] = arcs[place][field]
            for side in range(2):
                data[5 * place + 3 + side] = self.firsts[2 * data[5 * place + side] + side]
                self.firsts[2 * data[5 * place + side] + side] = place
        self.clock.spend(self.arity + 20 * (self.value_count + self.arc_count))

    def events(self, index: int) -> int:
        return DEC_MAX if index == self.arity - 1 else BOUNDS

    def propagate(self) -> int:
        return ACTIVE

    def on_event(self, index: int, events: int) -> int:
        if self.epoch.size > 1:
            return ACTIVE
        if index == self.arity - 1:
            self.impose_all()
        for side in range(2):
            arc = self.firsts[2 * index + side] if events & (DEC_MAX if side else INC_MIN) else -1
            while arc >= 0 and not self.queue.failed:
                self.revise(arc)
                arc = self.arcs.data[5 * arc + 3 + side]
        return FAILED if self.queue.failed else ACTIVE

    def impose_all(self) -> None:
        """A value that is gone at the root is passed over, and its variable stays free."""
        pairs = self.values.data
        for place in range(self.value_count):
            self.queue.note = ~place
            if self.variables[pairs[2 * place]].contains(pairs[2 * place + 1]):
                self.variables[pairs[2 * place]].assign(pairs[2 * place + 1])
        for arc in range(self.arc_count):
            if not self.queue.failed:
                self.revise(arc)
        self.clock.spend(8 * self.value_count)

    def revise(self, arc: int) -> None:
        tail = self.vars[self.arcs.data[5 * arc]]
        head = self.vars[self.arcs.data[5 * arc + 1]]
        length = self.arcs.data[5 * arc + 2]
        self.queue.note = arc
        self.clock.fuel -= 4
        head.set_min(tail.min + length)
        tail.set_max(head.max - length)

    def explain(self, reason: Reason) -> bool:
        reason.at_most(self.epoch, self.epoch.min)
        if reason.note < 0:
            return True
        arc = reason.note
        tail = self.vars[self.arcs.data[5 * arc]]
        return reason.beyond(tail, self.vars[self.arcs.data[5 * arc + 1]], -self.arcs.data[5 * arc + 2])
