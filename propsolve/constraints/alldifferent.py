"""The constraint that items take distinct values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from propsolve.constraints.base import GlobalConstraint, Values, strength
from propsolve.expressions.base import (
    as_expressions,
    as_ranges,
)
from propsolve.support import ranges
from propsolve.support.containers import is_collection


class AllDifferent(GlobalConstraint):
    """No two items are equal, unless to one of the integers `excepted`.

    `consistency` is "value", "bounds" or "domain", which is the default.
    """

    def __init__(self, xs: Any, *, excepted: Iterable[int] | int = (), consistency: str | None = None) -> None:
        if isinstance(excepted, bool):
            raise TypeError(f"excepted lists the values that may repeat: write excepted=[0], not {excepted}")
        listed: Any = () if excepted is None else excepted if is_collection(excepted) else [excepted]
        self.excepted = as_ranges(listed, "each excepted value")
        super().__init__(as_expressions(xs, "xs"))
        self.consistency = strength(consistency)

    def holds(self, xs: Values) -> bool:
        counted = [x for x in xs if not ranges.contains(self.excepted, x)] if self.excepted else xs
        return len(set(counted)) == len(counted)

    def describe(self, *texts: str) -> str:
        excepted = f", excepted={ranges.describe(self.excepted)}" if self.excepted else ""
        return f"AllDifferent([{', '.join(texts)}]{excepted})"
