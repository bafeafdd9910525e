"""Enforces the limits on Python code that does not look at them, as Ctrl-C would."""

from __future__ import annotations

import ctypes
import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

from propcore.limits import Limits, Stopped

Item = TypeVar("Item")

POLL_SECONDS = 0.1


def stop_thread(thread: int, reason: str) -> None:
    """Raise `Stopped` at the thread's next Python instruction. Only a class can be sent, and it gets no arguments."""

    class Overdue(Stopped):
        def __init__(self) -> None:
            super().__init__(reason)

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Overdue))


def interruptible(items: Iterable[Item]) -> Iterator[Item]:
    """The same items, for a long loop in a compiled module: a watchdog's exception lands only in Python code."""
    for item in items:  # noqa: UP028  (`yield from` would not look for it)
        yield item


class Watchdog:
    """A context that raises `Stopped` soon after a limit is reached, even in the middle of one long loop.

    Translation makes many passes over an item that may be huge, and counting work in each would slow them all.
    The block can end at any instruction, so it must build only what is thrown away when it is stopped.
    Compiled loops are out of reach, and have to spend work on the clock.
    """

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.guarded = threading.get_ident()
        self.is_over = threading.Event()
        self.lock = threading.Lock()

    def __enter__(self) -> None:
        limits = self.limits
        if limits.deadline < math.inf or limits.stop is not None or limits.may_be_interrupted:
            with suppress(RuntimeError):  # without threads, the clock alone must do
                threading.Thread(target=self.watch, daemon=True).start()

    def watch(self) -> None:
        reason = None
        while not self.is_over.wait(POLL_SECONDS):
            if reason:  # the block has had a whole period in which to stop by itself
                with self.lock:
                    if not self.is_over.is_set():
                        stop_thread(self.guarded, reason)
                return
            reason = self.limits.reason_to_stop(time.monotonic())

    def __exit__(self, *details: object) -> None:
        with self.lock:
            self.is_over.set()
