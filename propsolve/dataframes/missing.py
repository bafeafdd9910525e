"""Keeps track of the terms that pandas would drop: it turns `x * NaN` into NaN, and its sums skip that."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from propsolve.errors import ModelError, warn
from propsolve.support.containers import Symbolic
from propsolve.support.scalars import is_missing

MAX_NAMED = 5
NO_MATCH = (
    "no label of the variables matches one of the data{}: index the data by the same keys, "
    'as df.set_index("name")["weight"], or pair them by position, as df["weight"].to_numpy()'
)


class Lost(float):
    """The NaN that is left where an expression met a missing value.

    `place` is its label, or the expression where pandas does not tell the label. It `is_unmatched` if the two sides
    had no label in common.
    """

    place: Any
    is_unmatched: bool

    @classmethod
    def at(cls, place: Any, is_unmatched: bool = False) -> Lost:
        made = cls("nan")
        made.place, made.is_unmatched = place, is_unmatched
        return made


def some_of(places: Sequence[Any]) -> str:
    texts = [repr(each) if isinstance(each, Symbolic | tuple) else reprlib.repr(each) for each in places[:MAX_NAMED]]
    return ", ".join(texts) + (f" and {len(places) - MAX_NAMED} more" if len(places) > MAX_NAMED else "")


def report_skipped(name: str, cells: Iterable[Any]) -> None:
    """For a reduction that is about to skip the missing ones among the `cells`."""
    lost = [each for each in cells if isinstance(each, Lost)]
    if any(each.is_unmatched for each in lost) and all(map(is_missing, cells)):
        raise ModelError(NO_MATCH.format(f", so this {name} would have no term"))
    if lost:
        warn(
            f"this {name} leaves out the terms that met a missing value, at {some_of([each.place for each in lost])}. "
            "Give them a value with data.reindex(x.index).fillna(0), or leave them out with .dropna() before it"
        )


def report_ungrouped(name: str, cells: Sequence[Any], has_groups: bool) -> None:
    """For the `cells` whose group is missing, which pandas puts in none."""
    if terms := [each for each in cells if isinstance(each, Symbolic)]:
        if not has_groups:
            raise ModelError(NO_MATCH.format(" that they are grouped by"))
        warn(
            f"this {name} leaves out {some_of(terms)}, whose group is missing. "
            "Give them one with fillna, write groupby(..., dropna=False), or leave them out with dropna before it"
        )
