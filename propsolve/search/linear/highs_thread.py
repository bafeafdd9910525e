"""The thread in which HiGHS runs.

HiGHS starts a scheduler for each thread that calls it, and keeps it until that thread ends. In the caller's thread, it
would fix the number of threads for the user's own HiGHS, and break a later fork. And the caller could not see a limit
or Ctrl-C while it ran.
"""

from __future__ import annotations

import queue
import threading
import weakref
from collections.abc import Callable
from typing import Any

from propcore.clock import Clock
from propsolve.support.waiting import answer, next_answer

# How long an end waits for a call that was told to stop. One factorisation can take longer, and then ends by itself.
PATIENCE_SECONDS = 0.3


def serve(calls: queue.SimpleQueue[Any], answers: queue.SimpleQueue[Any]) -> None:
    for call in iter(calls.get, None):
        answer(call, answers)


def end(thread: threading.Thread, calls: queue.SimpleQueue[Any], highs: Any, seconds: float | None) -> None:
    highs.setOptionValue("time_limit", 0.0)  # it reads that at each iteration
    calls.put(None)
    if thread is not threading.current_thread():  # the collector may run in any
        thread.join(seconds)


class HighsThread:
    """Makes the calls that solve a program. After one was stopped, `highs` must not be used again."""

    def __init__(self, highs: Any, clock: Clock) -> None:
        self.highs = highs
        self.clock = clock
        self.calls: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.thread = threading.Thread(target=serve, args=(self.calls, self.answers), name="HiGHS", daemon=True)
        self.thread.start()
        # Python must not exit while HiGHS runs, and a search may be abandoned without being closed.
        self.finalizer = weakref.finalize(self, end, self.thread, self.calls, highs, None)

    def call(self, function: Callable[[], Any]) -> Any:
        if not self.thread.is_alive():  # in a process that was forked in the middle of a search
            return function()
        self.calls.put(function)
        return next_answer(self.answers, self.clock.limits)

    def close(self) -> None:
        end(self.thread, self.calls, self.highs, PATIENCE_SECONDS)
        if not self.thread.is_alive():
            self.finalizer.detach()
