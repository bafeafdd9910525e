"""Setup times that a detour over other tasks can beat, so that they hold only between neighbours."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from globals.scheduling.orders import refute_precedence
    from propcore.constants import ACTIVE, BOUNDS, CUBIC, FAILED


class DirectSetups(Propagator):
    """Between a present task and a later one, their setup passes or a third task runs. O(n³) at worst.

    `gaps` are the least times between any two, which `PairOrders` enforces. No present task has duration 0.
    """

    def __init__(
        self,
        starts: Sequence[IntVar],
        durations: Sequence[IntVar],
        flags: Sequence[IntVar],
        setups: array[int],
        gaps: array[int],
        families: Sequence[int],
    ) -> None:
        Propagator.__init__(self, [*starts, *durations, *flags], CUBIC)
        self.count = len(starts)
        self.setups = self.hold(setups)
        self.gaps = self.hold(gaps)
        self.families = self.copy_of(families)
        self.width = math.isqrt(len(gaps))

    def events(self, index: int) -> int:
        return BOUNDS

    def cell(self, task: int, later: int) -> int:
        """Both matrices go by families."""
        return self.families[task] * self.width + self.families[later]

    def propagate(self) -> int:
        count = self.count
        for task in range(count):
            self.clock.spend(count)
            for later in range(count if self.vars[2 * count + task].min else 0):
                if self.setups[self.cell(task, later)] > self.gaps[self.cell(task, later)] and later != task:
                    if self.vars[2 * count + later].min and self.arrival(later, task) > self.vars[task].max:
                        if not self.has_room(task, later):
                            self.revise(task, later)
            if self.queue.failed:
                return FAILED
        return ACTIVE

    def arrival(self, task: int, later: int) -> int:
        """The earliest start of `later`, if it comes after `task`."""
        return self.vars[task].min + self.vars[self.count + task].min + self.gaps[self.cell(task, later)]

    def has_room(self, task: int, later: int) -> bool:
        """Do their bounds already allow for the whole setup?"""
        apart = self.vars[self.count + task].min + self.setups[self.cell(task, later)]
        return (
            self.vars[task].min + apart <= self.vars[later].min and self.vars[task].max + apart <= self.vars[later].max
        )

    def revise(self, task: int, later: int) -> None:
        """`later` cannot come first. Each keeps the times that the best way between them allows."""
        count = self.count
        start = self.vars[task]
        following = self.vars[later]
        length = self.vars[count + task].min
        earliest = start.min + length + self.setups[self.cell(task, later)]
        latest = following.max - self.setups[self.cell(task, later)] - length
        ways = 2 if earliest <= following.max else 0
        only = first = last = 0
        self.clock.spend(4 * count)
        for third in range(count):
            rest = self.vars[count + third].min + self.gaps[self.cell(third, later)]
            low = max(self.vars[third].min, self.arrival(task, third))
            high = min(self.vars[third].max, following.max - rest)
            if low <= high and third != task and third != later and self.vars[2 * count + third].max:
                earliest = min(earliest, low + rest)
                latest = max(latest, high - self.gaps[self.cell(task, third)] - length)
                ways += 1
                only = third
                first = low
                last = high
        self.queue.note = task * count + later
        following.set_min(earliest)
        start.set_max(latest)
        if ways == 1:
            self.vars[2 * count + only].set_min(1)
            self.vars[only].set_min(first)
            self.vars[only].set_max(last)

    def explain(self, reason: Reason) -> bool:
        """The second task of the note could not go first, nor follow directly, nor follow a third."""
        count = self.count
        task = reason.note // count
        later = reason.note - task * count
        reason.at_least(self.vars[2 * count + task], 1)
        reason.at_least(self.vars[2 * count + later], 1)
        if not self.refute(reason, later, task, self.gaps[self.cell(later, task)]):
            return False
        for third in range(count):
            if third != task and third != later and not self.refute_detour(reason, task, third, later):
                return False
        return self.refute(reason, task, later, self.setups[self.cell(task, later)])

    def refute(self, reason: Reason, task: int, later: int, gap: int) -> bool:
        return refute_precedence(reason, self.vars[task], self.vars[self.count + task], self.vars[later], gap)

    def refute_detour(self, reason: Reason, task: int, third: int, later: int) -> bool:
        count = self.count
        if not reason.max_of(self.vars[2 * count + third]):
            reason.at_most(self.vars[2 * count + third], 0)
            return True
        there = self.gaps[self.cell(task, third)]
        back = self.gaps[self.cell(third, later)]
        if self.refute(reason, task, third, there) or self.refute(reason, third, later, back):
            return True
        # The attempt before has named the duration of the third.
        return self.refute(reason, task, later, there + reason.min_of(self.vars[count + third]) + back)
