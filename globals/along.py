"""A quantity that is handed from each node of a tour to the next, such as a time, a load or the kind of vehicle."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, BOUNDS, DEC_MAX, INC_MIN, INSTANTIATE, QUADRATIC


class Handover(Propagator):
    """If `successors[i]` is j + 1, for j other than i, then `before[i] + steps[i][j] <= after[j]`; with `is_exact`,
    equal.

    It removes the arcs that the bounds rule out, and narrows the bounds along those that are fixed, in O(n) for each
    event. That is the path constraint of Kilby and Shaw (2006). The matrix has rows of some `width`, or is None for 0.
    """

    def __init__(
        self,
        successors: Sequence[IntVar],
        before: Sequence[IntVar],
        after: Sequence[IntVar],
        is_exact: bool,
        steps: array[int] | None,
        width: int,
    ) -> None:
        Propagator.__init__(self, [*successors, *before, *after], QUADRATIC, incremental=True)
        self.count = len(successors)
        self.is_exact = is_exact
        self.width = 0 if steps is None else width
        self.steps = self.ints(self.count, 0) if steps is None else self.hold(steps)
        self.expect_short_reasons()

    def events(self, index: int) -> int:
        if index < self.count:
            return INSTANTIATE
        return BOUNDS

    def propagate(self) -> int:
        for tail in range(self.count):
            self.revise_leaving(tail)
        return ACTIVE

    def on_event(self, index: int, events: int) -> int:
        count = self.count
        if index < count:
            self.revise_leaving(index)
        elif index < 2 * count:
            if events & INC_MIN or self.is_exact:
                self.revise_leaving(index - count)
        elif events & DEC_MAX or self.is_exact:
            self.clock.spend(2 * count)
            for tail in range(count):
                self.revise(tail, index - 2 * count)
        return ACTIVE

    def revise_leaving(self, tail: int) -> None:
        x = self.vars[tail]
        self.clock.spend(4 * x.size)
        following = x.after(0)
        while following <= self.count and not self.queue.failed:
            self.revise(tail, following - 1)
            following = x.after(following)

    def revise(self, tail: int, head: int) -> None:
        count = self.count
        step = self.steps[tail * self.width + head]
        is_over = self.peek[count + tail].min + step > self.peek[2 * count + head].max
        is_short = self.is_exact and self.peek[count + tail].max + step < self.peek[2 * count + head].min
        self.queue.note = tail * count + head
        if tail == head or self.queue.failed:
            pass
        elif is_over or is_short:
            self.vars[tail].remove(head + 1)
        elif self.peek[tail].size == 1 and self.peek[tail].min == head + 1:
            before = self.vars[count + tail]
            after = self.vars[2 * count + head]
            after.set_min(before.min + step)
            before.set_max(after.max - step)
            if self.is_exact:
                after.set_max(before.max + step)
                before.set_min(after.min - step)

    def explain(self, reason: Reason) -> bool:
        count = self.count
        tail = reason.note // count
        head = reason.note - tail * count
        step = self.steps[tail * self.width + head]
        before = self.vars[count + tail]
        after = self.vars[2 * count + head]
        reason.equal_to(self.vars[tail], head + 1)
        return reason.beyond(before, after, -step) or (self.is_exact and reason.beyond(after, before, step))
