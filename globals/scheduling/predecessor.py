"""The task that comes directly before another."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, QUADRATIC


class Predecessor(Propagator):
    """`previous` is the last of the tasks with a flag that come before the `task`; -1 if none does, or it has no flag.

    Tasks are in the order of their keys, and then of their positions. It removes the tasks that the bounds put too
    early or too late, and once `previous` is fixed, keeps all others from between the two. O(n).
    """

    def __init__(self, keys: Sequence[IntVar], flags: Sequence[IntVar], previous: IntVar, task: int) -> None:
        Propagator.__init__(self, [*keys, *flags, previous], QUADRATIC)
        self.count = len(keys)
        self.subject = task
        self.expect_short_reasons()

    def lag(self, first: int, second: int) -> int:
        """By how much the key of the second must be greater for it to come later."""
        return 0 if first < second else 1

    def is_before(self, first: int, second: int) -> bool:
        """For sure. The start of the order, -1, is before every task."""
        return first < 0 or self.peek[first].max + self.lag(first, second) <= self.peek[second].min

    def put_before(self, first: int, second: int) -> None:
        self.vars[second].set_min(self.peek[first].min + self.lag(first, second))
        self.vars[first].set_max(self.peek[second].max - self.lag(first, second))

    def note(self, other: int, third: int) -> None:
        self.queue.note = (other + 1) * (self.count + 1) + third + 1

    def propagate(self) -> int:
        count = self.count
        task = self.subject
        previous = self.vars[2 * count]
        self.clock.spend(6 * count)
        latest = -1
        for other in range(count):
            if other != task and self.peek[count + other].min and self.is_before(other, task):
                latest = other if latest < 0 or self.peek[other].min >= self.peek[latest].min else latest
        for other in range(previous.min, previous.max + 1):
            if other >= 0 and (
                self.peek[count + task].max * self.peek[count + other].max == 0 or self.is_before(task, other)
            ):
                self.note(other, -1)
                previous.remove(other)
            elif latest >= 0 and other != latest and self.is_before(other, latest):
                if other >= 0 or self.peek[count + task].min:
                    self.note(other, latest)
                    previous.remove(other)
        if previous.min >= 0:
            self.note(-1, -1)
            self.vars[count + task].set_min(1)
        if previous.size == 1 and self.peek[count + task].min:
            self.keep_together(previous.min)
        return ACTIVE

    def keep_together(self, other: int) -> None:
        count = self.count
        task = self.subject
        if other >= 0:
            self.note(other, -1)
            self.vars[count + other].set_min(1)
            self.put_before(other, task)
        for third in range(count):
            if third != task and third != other and self.peek[count + third].max:
                self.note(other, third)
                if self.is_before(other, third) and self.is_before(third, task):
                    self.vars[count + third].set_max(0)
                elif self.peek[count + third].min and self.is_before(other, third):
                    self.put_before(task, third)
                elif self.peek[count + third].min and self.is_before(third, task):
                    self.put_before(third, other)

    def name_order(self, reason: Reason, first: int, second: int) -> bool:
        return first < 0 or reason.beyond(self.vars[second], self.vars[first], self.lag(first, second) - 1)

    def explain(self, reason: Reason) -> bool:
        count = self.count
        other = reason.note // (count + 1) - 1
        third = reason.note % (count + 1) - 1
        previous = self.vars[2 * count]
        if reason.max_of(self.vars[count + self.subject]) == 0:
            reason.at_most(self.vars[count + self.subject], 0)
            reason.at_least(previous, 0)
            return True
        reason.equal_to(previous, other)
        if third >= 0:
            reason.at_least(self.vars[count + third], 1)
            if other < 0:
                reason.at_least(self.vars[count + self.subject], 1)
            return self.name_order(reason, other, third) and self.name_order(reason, third, self.subject)
        if other >= 0 and reason.max_of(self.vars[count + other]) == 0:
            reason.at_most(self.vars[count + other], 0)
            return True
        return other >= 0 and self.name_order(reason, self.subject, other)
