"""Waits, within the limits, for a call that may block in the system."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from propcore.limits import Limits

Result = TypeVar("Result")
POLL_SECONDS = 0.02


def answer(call: Callable[[], Any], answers: queue.SimpleQueue[Any]) -> None:
    try:
        answers.put((call(), None))
    except BaseException as error:
        answers.put((None, error))


def next_answer(answers: queue.SimpleQueue[Any], limits: Limits) -> Any:
    while True:
        try:
            value, error = answers.get(timeout=POLL_SECONDS)
        except queue.Empty:
            limits.check_stop()
        else:
            if error is not None:
                raise error
            return value


def awaited(call: Callable[[], Result], limits: Limits) -> Result:
    """Make the call in a thread of its own, which is left behind if a limit comes first."""
    answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=answer, args=(call, answers), daemon=True).start()
    return next_answer(answers, limits)
