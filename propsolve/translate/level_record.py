"""Ties each level of a solve to its line in the statistics."""

from __future__ import annotations

from typing import NamedTuple

from globals.strong.auto import Candidate
from globals.strong.level import Level
from propsolve.expressions.base import Expression


class LevelRecord(NamedTuple):
    """A level that was posted, with its name and its constraints. It has a `candidate` if `"auto"` chose it."""

    name: str
    constraints: tuple[Expression, ...]
    level: Level
    candidate: Candidate | None
