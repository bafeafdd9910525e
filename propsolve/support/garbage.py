"""The one policy for Python's garbage collector, whose passes over a large model take long and cannot be interrupted.

The library pauses it while it builds many objects, and then leaves it as it was. A command owns its process, so it also
hides from the collector what it keeps to the end: its modules and its model.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collection() -> Iterator[None]:
    if not gc.isenabled():  # by the user, or by another thread that will enable it
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def keep_everything(is_kept: bool = True) -> None:
    """For a command: no collection visits or frees what exists now, until it is no longer kept."""
    (gc.freeze if is_kept else gc.unfreeze)()


@contextmanager
def kept_to_the_end() -> Iterator[None]:
    """For a command: a block that builds what it keeps."""
    with without_collection():
        try:
            yield
        finally:
            keep_everything()
