"""When to stop. Never compiled: running Python code is what lets signals and other threads in."""

import math
import time
from collections.abc import Callable
from typing import Any


class Stopped(BaseException):
    """Unwinds a run whose time is up. Not an `Exception`, so that users' handlers let it pass."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Limits:
    """The deadline and the stop event of one call."""

    MAX_WORK = 1 << 14
    SECONDS_BETWEEN_CHECKS = 0.005

    def __init__(self, seconds: float | None = None, stop: Any = None, started: float | None = None) -> None:
        """`stop` is an event, which any thread may set. The seconds count from `started`, by default now."""
        self.stop = stop
        self.restart(seconds, started)
        # When a search that finds nothing better is to end.
        self.stalls_at = math.inf
        # A signal handler sets `interrupted`, and says beforehand that it `may_be_interrupted`.
        self.interrupted = self.may_be_interrupted = False
        self.on_check: Callable[[], None] | None = None
        self.work = 1

    def restart(self, seconds: float | None, started: float | None = None) -> None:
        self.checked = time.monotonic()
        self.started = self.checked if started is None else started
        self.deadline = math.inf if seconds is None else self.started + float(seconds)

    def check(self) -> int:
        """Raise `Stopped` if the run must end; otherwise say how much work may pass until the next check."""
        if self.on_check is not None:
            self.on_check()
        now = self.check_stop()
        if now - self.checked > self.SECONDS_BETWEEN_CHECKS:
            self.work = self.work // 8 + 1
        elif self.work < self.MAX_WORK:
            self.work *= 2
        self.checked = now
        return self.work

    def check_stop(self) -> float:
        """Only raise `Stopped` if the run must end. Returns the time."""
        if reason := self.reason_to_stop(now := time.monotonic()):
            raise Stopped(reason)
        return now

    def reason_to_stop(self, now: float) -> str | None:
        if self.interrupted:
            return "interrupt"
        if self.stop is not None and self.stop.is_set():
            return "stop event"
        return "time limit" if now >= self.deadline else "stall limit" if now >= self.stalls_at else None

    def elapsed(self) -> float:
        return time.monotonic() - self.started
