"""Enforces the limits on Python code that does not look at them, as Ctrl-C would."""

from __future__ import annotations

import ctypes
import inspect
import math
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import FrameType
from typing import TypeVar

from propcore.limits import Limits, Stopped

Item = TypeVar("Item")

POLL_SECONDS = 0.1
# The packages whose code lets an exception pass. Any other is the user's, and might catch it.
TRUSTED = {"propcore", "propagators", "globals", "propsolve", "numpy", "attr", "cloudpickle", *sys.stdlib_module_names}


def stop_thread(thread: int, reason: str) -> None:
    """Raise `Stopped` at the thread's next Python instruction. Only a class can be sent, and it gets no arguments."""

    class Overdue(Stopped):
        def __init__(self) -> None:
            super().__init__(reason)

    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(Overdue))


def is_in_users_code(thread: int, base: FrameType | None) -> bool:
    """Whether the thread has entered any since the frame `base`."""
    frame = sys._current_frames().get(thread)
    while frame is not None and frame is not base:
        if str(frame.f_globals.get("__name__")).partition(".")[0] not in TRUSTED:
            return True
        frame = frame.f_back
    return False


def interruptible(items: Iterable[Item]) -> Iterator[Item]:
    """The same items, for a long loop in a compiled module: a watchdog's exception lands only in Python code."""
    for item in items:  # noqa: UP028  (`yield from` would not look for it)
        yield item


class Watchdog:
    """A context that raises `Stopped` soon after a limit is reached, even in the middle of one long loop.

    Translation makes many passes over an item that may be huge, and counting work in each would slow them all.
    The block can end at any instruction, so it must build only what is thrown away when it is stopped.
    Compiled loops are out of reach, and have to spend work on the clock. A function of the user's is left to return.
    """

    def __init__(self, limits: Limits, grace: float = 0, anywhere: bool = False) -> None:
        """The block has `grace` seconds to end by itself. One that calls nothing of the user's may end `anywhere`."""
        self.limits = limits
        self.grace = grace
        self.anywhere = anywhere
        self.guarded = threading.get_ident()
        self.is_over = threading.Event()
        self.lock = threading.Lock()
        self.raised: str | None = None

    def __enter__(self) -> None:
        limits = self.limits
        if limits.deadline < math.inf or limits.stop is not None or limits.may_be_interrupted:
            base: FrameType | None = sys._getframe(1)
            # A generator, as that of a context manager, is not on the stack while the block runs.
            while base and (base.f_code.co_flags & inspect.CO_GENERATOR or base.f_globals["__name__"] == "contextlib"):
                base = base.f_back
            with suppress(RuntimeError):  # without threads, the clock alone must do
                threading.Thread(target=self.watch, args=(base,), daemon=True).start()

    def watch(self, base: FrameType | None) -> None:
        reason = None
        while not self.is_over.wait(max(self.grace, POLL_SECONDS) if reason else POLL_SECONDS):
            if reason:  # the block has had a whole period in which to stop by itself
                with self.lock:
                    if not self.is_over.is_set() and (self.anywhere or not is_in_users_code(self.guarded, base)):
                        self.raised = reason
                        stop_thread(self.guarded, reason)
                        return
            reason = reason or self.limits.reason_to_stop(time.monotonic())

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: object) -> None:
        with self.lock:
            self.is_over.set()
        if self.raised and not isinstance(error, Stopped | KeyboardInterrupt):
            raise Stopped(self.raised)  # something caught it, so whatever the block concluded is void
