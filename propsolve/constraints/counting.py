"""Constraints on how many items take which values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate, pairwise
from typing import Any

from propsolve.constraints.base import GlobalConstraint, GlobalFunction, Items, Values, as_limits, strength
from propsolve.errors import ModelError
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import (
    Expression,
    as_expression,
    as_expressions,
    as_flag,
    as_integer,
    as_limit,
    as_ranges,
    as_sequence,
)
from propsolve.expressions.logic import InRanges, Or
from propsolve.support import ranges
from propsolve.support.containers import is_pandas
from propsolve.support.scalars import capped


class NValues(GlobalFunction):
    """The number of distinct values among the items."""

    def __init__(self, xs: Any) -> None:
        super().__init__(as_expressions(xs, "xs"))

    def value_of(self, xs: Values) -> int:
        return len(set(xs))

    def describe(self, *texts: str) -> str:
        return self.as_call(*texts)


class Among(GlobalFunction):
    """How many of `xs` are among the integers `values`."""

    def __init__(self, xs: Any, values: Iterable[int]) -> None:
        super().__init__(as_expressions(xs, "xs"))
        self.ranges = as_ranges(values, "each of the values")

    def value_of(self, xs: Values) -> int:
        return sum(ranges.contains(self.ranges, x) for x in xs)

    def describe(self, *texts: str) -> str:
        return f"Among([{', '.join(texts)}], {ranges.describe(self.ranges)})"


class Sequence(GlobalConstraint):
    """Of any `length` consecutive items, from `low` to `high` are among the integers `values`."""

    def __init__(self, xs: Any, values: Iterable[int], length: int, low: int, high: int) -> None:
        super().__init__(as_sequence(xs, "xs"))
        self.ranges = as_ranges(values, "each of the values")
        self.length = as_integer(length, "length")
        self.low, self.high = as_integer(capped(low), "low"), as_integer(capped(high), "high")
        if self.length < 1:
            raise ModelError(f"the length of a window must be at least 1, not {length}")

    def describe(self, *texts: str) -> str:
        return self.as_call(texts, ranges.describe(self.ranges), self.length, self.low, self.high)

    def windows(self, items: list[Any]) -> Iterator[list[Any]]:
        return (items[start : start + self.length] for start in range(len(items) - self.length + 1))

    def holds(self, xs: Values) -> bool:
        hits = list(accumulate((ranges.contains(self.ranges, x) for x in xs), initial=0))
        ends = zip(hits, hits[self.length :], strict=False)
        return all(self.low <= after - before <= self.high for before, after in ends)

    def decompose(self, xs: Items) -> Any:
        totals = map(Sum, self.windows([InRanges((x,), self.ranges) for x in xs]))
        return ((total >= self.low, total <= self.high) for total in totals)


class AllEqual(GlobalConstraint):
    """The items have one value."""

    def __init__(self, xs: Any) -> None:
        super().__init__(as_expressions(xs, "xs"))

    def holds(self, xs: Values) -> bool:
        return len(set(xs)) <= 1

    def decompose(self, xs: Items) -> Any:
        return [x == y for x, y in pairwise(xs)]


class NotAllEqual(GlobalConstraint):
    """Two of the items differ."""

    def __init__(self, xs: Any) -> None:
        super().__init__(as_expressions(xs, "xs"))

    def holds(self, xs: Values) -> bool:
        return len(set(xs)) > 1

    def decompose(self, xs: Items) -> Any:
        return Or(x != y for x, y in pairwise(xs))


class Count(GlobalFunction):
    """How many of `xs` equal `value`. With `decompose`, it is filtered as a chain of partial sums."""

    def __init__(self, xs: Any, value: Any, *, decompose: bool = False) -> None:
        super().__init__(
            as_expressions(xs, "xs"), as_expression(value, "value", "for several, write ps.Among(xs, values)")
        )
        self.is_decomposed = as_flag(decompose, "decompose")

    def value_of(self, xs: Values, value: Values) -> int:
        return xs.count(value[0])

    def describe(self, *texts: str) -> str:
        return f"Count([{', '.join(texts[:-1])}], {texts[-1]})"


class CountBound(GlobalConstraint):
    """The base of AtLeast and AtMost: a limit `n`, and the `Count` that it bounds."""

    def __init__(self, n: Any, xs: Any, value: Any, *, decompose: bool = False) -> None:
        super().__init__(as_limit(n, "n"), Count(xs, value, decompose=decompose))

    def describe(self, *texts: str) -> str:
        return f"{type(self).__name__}({texts[0]}, {texts[1].removeprefix('Count(')}"


class AtLeast(CountBound):
    """At least `n` of `xs` equal `value`."""

    def holds(self, n: Values, count: Values) -> bool:
        return count[0] >= n[0]


class AtMost(CountBound):
    """At most `n` of `xs` equal `value`."""

    def holds(self, n: Values, count: Values) -> bool:
        return count[0] <= n[0]


class GlobalCardinality(GlobalConstraint):
    """Each value of `counts` occurs in `xs` as often as it says: an integer, a variable or a (low, high) pair.

    If `closed`, no other value occurs. `consistency` "value" counts each value apart; "bounds" adds a flow on
    the bounds of the items, and "domain", the default, a flow on their domains.
    """

    def __init__(
        self, xs: Any, counts: Mapping[int, Any], *, closed: bool = False, consistency: str | None = None
    ) -> None:
        if not isinstance(counts, Mapping) and not is_pandas(counts, "Series"):
            raise TypeError("GlobalCardinality takes its counts as a dict, such as {0: 2, 1: (1, 3)}")
        by_value = {as_integer(value, "each key of counts"): count for value, count in counts.items()}
        if len(by_value) < len(counts):
            raise ModelError("GlobalCardinality takes one count for each value, and the index of these counts repeats")
        self.closed = as_flag(closed, "closed")
        self.values = tuple(sorted(by_value))
        limits: list[Expression] = []
        for value in self.values:
            limits += as_limits(by_value[value], f"counts[{value}]")
        super().__init__(as_expressions(xs, "xs"), tuple(limits))
        self.consistency = strength(consistency)

    def by_value(self, limits: Any) -> list[tuple[int, Any, Any]]:
        """Each counted value with its lower and its upper limit, which alternate in `limits`."""
        return list(zip(self.values, limits[::2], limits[1::2], strict=True))

    def holds(self, xs: Values, limits: Values) -> bool:
        occurrences = Counter(xs)
        if self.closed and not occurrences.keys() <= set(self.values):
            return False
        return all(low <= occurrences[value] <= high for value, low, high in self.by_value(limits))

    def describe(self, *texts: str) -> str:
        items, limits = self.split(texts)
        counts = (
            f"{value}: {low if low == high else f'({low}, {high})'}" for value, low, high in self.by_value(limits)
        )
        return self.as_call(items, f"{{{', '.join(counts)}}}", closed=self.closed)
