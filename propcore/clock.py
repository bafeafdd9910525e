"""Counts work: to check limits without reading the time at every step, and to compare costs repeatably."""

from __future__ import annotations

import cython

from propcore.limits import Limits, Stopped

if not cython.compiled:
    from time import perf_counter_ns

    from propcore.constants import END, PYTHON_CALL

NANOSECONDS_BETWEEN_LOOKS = 5_000_000


class Clock:
    """The work of one run, in all of its stores. It may reach `most`. It `is_stopped` once that run is over."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.fuel = self.granted = self.looked = 0
        # Tuples tested one at a time against a constraint.
        self.checks = 0
        self.is_stopped = False
        self.most = END

    def allow(self, most: int) -> None:
        self.most = most
        self.granted -= self.fuel
        self.fuel = 0

    def work(self) -> int:
        """All that was spent so far. A unit is a few nanoseconds of compiled code."""
        return self.granted - self.fuel

    def spend(self, work: int) -> None:
        """Any loop that can run long calls this; it raises `Stopped` when the run must end."""
        self.fuel -= work
        if self.fuel < 0:
            # Never in a glance, whose moment depends on the machine.
            if self.work() > self.most:
                raise Stopped("work limit")
            self.look()
        elif work >= PYTHON_CALL:  # a user's function can take any time
            self.glance()

    def glance(self) -> None:
        """Check the limits if that is due by the time, for a step whose work cannot be counted."""
        if perf_counter_ns() - self.looked > NANOSECONDS_BETWEEN_LOOKS:
            self.look()

    def look(self) -> None:
        spent = self.work()
        self.fuel = self.limits.check()
        self.fuel = min(self.fuel, self.most - spent)
        self.granted = spent + self.fuel
        self.looked = perf_counter_ns()
