"""Turns signals and errors into a clean end of a command."""

from __future__ import annotations

import io
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from propcore.limits import Limits
from propsolve.errors import (
    FormatError,
    ModelError,
    PropagatorError,
    RangeError,
    SizeError,
    UnsupportedError,
    WorkerError,
)
from propsolve.support.garbage import keep_everything

BAD_INPUT, UNSUPPORTED, FAULT = 1, 3, 4
# A signal that comes this long after the first ends the process: it must be stuck, as on a full pipe.
PATIENCE_SECONDS = 2.0
# For work that is worth finishing after a limit, such as the check of a solution. MiniZinc waits for one second.
GRACE_SECONDS = 0.3

Item = TypeVar("Item")
abandoned: list[object] = []


def abandon(item: Item) -> Item:
    """Keep the item until `release`."""
    abandoned.append(item)
    return item


def release(process_ends: bool) -> None:
    """Free what the command built, unless the process ends anyway: freeing a large model takes seconds."""
    if process_ends:
        abandoned.append(abandoned)  # only a collection frees a cycle, and it passes over what is kept
    else:
        abandoned.clear()
    keep_everything(process_ends)


@contextmanager
def stopping_on_signals(limits: Limits) -> Iterator[None]:
    """A signal only sets a flag, so it can never cut a line of output short."""
    first = None

    def stop(number: int, frame: object) -> None:
        nonlocal first
        limits.interrupted = True
        if first is None:
            first = time.monotonic()
        elif time.monotonic() - first > PATIENCE_SECONDS:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    limits.may_be_interrupted = True
    before = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def guarded(action: Callable[[], None], limits: Limits, on_error: Callable[[int, str], None] | None = None) -> int:
    """Run a command, and turn whatever goes wrong into one line and an exit code.

    `on_error` gets both, and may end the standard output in its own way.
    """

    def complain(code: int, message: object) -> int:
        text = " ".join(str(message).splitlines())
        if on_error:
            on_error(code, text)
        print(f"propsolve: {text}", file=sys.stderr)
        return code

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="xmlcharrefreplace")  # for names that the terminal's encoding lacks
    try:
        with stopping_on_signals(limits):
            action()
            print(end="", flush=True)
    except (UnsupportedError, RangeError, SizeError) as error:
        return complain(UNSUPPORTED, error)
    except (FormatError, ModelError) as error:
        return complain(BAD_INPUT, error)
    except BrokenPipeError:
        # The reader has gone: keep Python from reporting it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    except OSError as error:
        return complain(BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else error)
    except PropagatorError as error:
        return complain(FAULT, f"internal fault, please report it: {error}")
    except WorkerError as error:
        return complain(FAULT, error)
    except MemoryError:
        return complain(FAULT, "out of memory")
    return 0
