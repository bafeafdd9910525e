"""Decides when the latest solution is checked, so that it can be printed within a second of any limit."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from propcore.caching import cached_property
from propcore.limits import Limits, Stopped
from propcore.watchdog import Watchdog
from propsolve.errors import PropagatorError
from propsolve.problem.checking import Checker
from propsolve.problem.snapshot import Problem
from propsolve.solving.run import Values
from propsolve.support.garbage import without_collection
from propsolve.support.guard import GRACE_SECONDS

# Between two checks that are not urgent, the search runs this many times as long as a check takes.
SPACING = 20
# The last check starts this many times its cost before the deadline.
MARGIN = 2
# A check that is known to be as quick as this needs no watchdog.
QUICK_SECONDS = 0.005


class Incumbent:
    """The latest solution of a search. The first is checked at once, which tells what a check costs."""

    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.problem = problem
        self.limits = limits
        self.values: Values | None = None
        self.is_checked = True
        self.fault: PropagatorError | None = None
        # In seconds: of the latest check, and when it ended. Then when a limit was first seen.
        self.cost: float | None = None
        self.checked_at = 0.0
        self.stopped_at = math.inf

    @cached_property
    @without_collection()
    def checker(self) -> Checker:
        return Checker(self.problem.variables, self.problem.constraints)

    def offer(self, values: Values) -> None:
        self.values, self.is_checked = values, False
        self.check_if_due()

    def check_if_due(self) -> None:
        if self.is_checked:
            return
        cost = self.cost or 0
        if time.monotonic() >= min(self.checked_at + SPACING * cost, self.limits.deadline - MARGIN * cost):
            self.check()

    def grace_left(self) -> float:
        """How long a check may go on after a limit."""
        if self.limits.reason_to_stop(now := time.monotonic()):
            self.stopped_at = min(self.stopped_at, self.limits.deadline, now)
        return GRACE_SECONDS - max(now - self.stopped_at, 0)

    def check(self) -> bool:
        """Raises if the solution is wrong. False if a limit left no time to tell."""
        if self.fault:
            raise self.fault
        if self.is_checked or self.values is None:
            return True
        if (grace := self.grace_left()) < 0:
            return False
        is_quick = self.cost is not None and self.cost < QUICK_SECONDS
        try:
            with nullcontext() if is_quick else Watchdog(self.limits, grace, anywhere=True):
                checker, started = self.checker, time.monotonic()
                checker.check(self.values)
        except Stopped:
            return False
        except PropagatorError as error:
            # There may be no time to find it again.
            self.fault = error
            raise
        self.is_checked, self.checked_at = True, time.monotonic()
        # The checker may remember what passed, so a quick check says little about the next.
        self.cost = max(self.checked_at - started, (self.cost or 0) / 2)
        return True

    @contextmanager
    def checked_meanwhile(self) -> Iterator[None]:
        """Each look at the limits may check it: the search can go on for long without a better solution."""
        outer = self.limits.on_check

        def on_check() -> None:
            if outer:
                outer()
            self.check_if_due()

        self.limits.on_check = on_check
        try:
            yield
        finally:
            self.limits.on_check = outer
