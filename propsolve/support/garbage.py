"""Keeps Python's garbage collector out of reading and translation, which make many objects and free few."""

from __future__ import annotations

import gc
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

MANY_OBJECTS = 1_000_000

# An estimate of what it takes to collect the objects that went straight to the oldest generation.
owed_seconds = 0.0
freezes_next_block = False


def freeze_next_block(is_wanted: bool = True) -> None:
    """For a command that is about to translate its model. It keeps the store to its end, so no pass need visit that."""
    global freezes_next_block
    freezes_next_block = is_wanted


@contextmanager
def without_collection(deadline: float = -math.inf) -> Iterator[None]:
    """The collector's passes over a large model would take most of the time, and nothing can interrupt one.

    So very many new objects go straight to the oldest generation. That hides them from the count that starts a full
    collection, and a later block runs one instead, if its `deadline` leaves the time.
    """
    global owed_seconds, freezes_next_block
    if not gc.isenabled():  # by the user, or by another thread that will enable it
        yield
        return
    if 0 < owed_seconds < deadline - time.monotonic():
        owed_seconds = 0.0
        gc.collect()
    started = time.monotonic()
    gc.disable()
    try:
        yield
    finally:
        if freezes_next_block:
            freezes_next_block = False
            gc.freeze()
        elif gc.get_count()[0] > MANY_OBJECTS and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
            owed_seconds += (time.monotonic() - started) / 4
        gc.enable()
