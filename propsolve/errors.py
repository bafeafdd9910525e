"""The errors that propsolve raises of its own."""

import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from propcore.errors import ModelError as ModelError
from propcore.errors import SizeError as SizeError


class RangeError(ModelError, OverflowError):
    """A value, or the arithmetic of a constraint, does not fit in the engine's integers."""


class PropagatorError(AssertionError):
    """A check found that a propagator does not enforce what it should."""


class WorkerError(RuntimeError):
    """The workers of a parallel search failed, so that it cannot go on."""


class FormatError(ValueError):
    """A file is malformed. The message names the file, the line and the cause."""


class UnsupportedError(FormatError):
    """A file is well formed but uses something that propsolve does not read."""


class naming:
    """A context in which one `argument` of a call is read. A refusal that does not name it gets its name in front."""

    def __init__(self, argument: str | None) -> None:
        self.argument = argument

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: object) -> None:
        if self.argument and isinstance(error, TypeError | ModelError) and len(error.args) == 1:
            if not re.search(rf"\b{re.escape(self.argument)}\b", str(error).partition(":")[0]):
                error.args = (f"{self.argument}: {error}",)


def warn(message: str) -> None:
    """A `RuntimeWarning` on the user's line, however deep in this package or in pandas it is raised."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("propsolve", "pandas"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def nearest(word: Any, choices: Iterable[str]) -> str:
    """What to add to the message about a word that may be misspelt."""
    import difflib  # only a mistake pays for it

    known = {each.lower(): each for each in choices}
    close = difflib.get_close_matches(word.lower(), known, 1) if isinstance(word, str) else []
    return f": did you mean {known[close[0]]!r}?" if close else ""


def chosen(option: str, value: Any, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ModelError(f"{option} must be one of {listed}, not {value!r}{nearest(value, choices)}")
    return value
