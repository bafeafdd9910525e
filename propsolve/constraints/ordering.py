"""Constraints that put items or rows in order. They mostly serve to break symmetries."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.errors import ModelError, naming
from propsolve.expressions.base import as_flag, as_integers, as_sequence
from propsolve.expressions.logic import And, Or
from propsolve.support.containers import in_order, is_collection, like, refuse_unordered


class Increasing(GlobalConstraint):
    """Each item is at most the next, or below it if `strict`."""

    def __init__(self, xs: Any, *, strict: bool = False) -> None:
        super().__init__(as_sequence(xs, "xs"))
        self.strict = as_flag(strict, "strict")

    def describe(self, *texts: str) -> str:
        return self.as_call(*self.split(texts), strict=self.strict)

    def decompose(self, xs: Any) -> Any:
        return [x < y if self.strict else x <= y for x, y in pairwise(xs)]

    def holds(self, xs: Values) -> bool:
        return all(self.decompose(xs))


class Decreasing(Increasing):
    """Each item is at least the next, or above it if `strict`."""

    def decompose(self, xs: Any) -> Any:
        return super().decompose(xs[::-1])


def as_rows(rows: Iterable[Any], name: str, argument: str) -> list[Items]:
    with naming(argument):
        listed = list(in_order(rows)) if is_collection(rows) else [rows]
        if not all(map(is_collection, listed)):
            raise ModelError(f"{name} takes a list of lists, or an array of two axes")
        found: list[Items] = [as_sequence(like(listed[0], row)) for row in listed]
        if len(set(map(len, found))) > 1:
            raise ModelError(f"the rows of {name} must have one length, not {sorted(set(map(len, found)))}")
    return found


class LexChain(GlobalConstraint):
    """Each row is lexicographically at most the next, or below it if `strict`."""

    def __init__(self, rows: Iterable[Any], *, strict: bool = False) -> None:
        super().__init__(*as_rows(rows, type(self).__name__, "rows"))
        self.strict = as_flag(strict, "strict")

    def describe(self, *texts: str) -> str:
        return self.as_call(self.split(texts), strict=self.strict)

    def holds(self, *rows: tuple[int, ...]) -> bool:
        return all(first < second if self.strict else first <= second for first, second in pairwise(rows))

    def decompose(self, *rows: Items) -> Any:
        return [self.precedes(*pair) for pair in pairwise(rows)]

    def precedes(self, xs: Items, ys: Items) -> Any:
        # Built from the end, so that it stays linear in size.
        rest = Or() if self.strict else And()
        for x, y in zip(xs[::-1], ys[::-1], strict=True):
            rest = (x <= y) & ((x < y) | rest)
        return rest


class Lex(LexChain):
    """`xs` is lexicographically at most `ys`, or below it if `strict`."""

    def __init__(self, xs: Any, ys: Any, *, strict: bool = False) -> None:
        super().__init__([as_sequence(xs, "xs"), as_sequence(like(xs, ys), "ys")], strict=strict)

    def describe(self, *texts: str) -> str:
        return self.as_call(*self.split(texts), strict=self.strict)


class LexMatrix(GlobalConstraint):
    """The rows are in lexicographic order, and so are the columns."""

    def __init__(self, matrix: Iterable[Any], *, strict: bool = False) -> None:
        super().__init__(*as_rows(matrix, "LexMatrix", "matrix"))
        self.strict = as_flag(strict, "strict")

    def describe(self, *texts: str) -> str:
        return self.as_call(self.split(texts), strict=self.strict)

    def holds(self, *rows: tuple[int, ...]) -> bool:
        chain = LexChain([], strict=self.strict)
        return chain.holds(*rows) and chain.holds(*zip(*rows, strict=True))

    def decompose(self, *rows: Items) -> Any:
        return [LexChain(lines, strict=self.strict) for lines in (rows, zip(*rows, strict=True))]


class ValuePrecedence(GlobalConstraint):
    """Each of the distinct integers `values` occurs in `xs` only after the one before it has."""

    def __init__(self, xs: Any, values: Iterable[int]) -> None:
        super().__init__(as_sequence(xs, "xs"))
        self.values = tuple(as_integers(values, "each of the values"))
        if list(self.values) != sorted(self.values):  # a set that happens to ascend says what it seems to
            with naming("values"):
                refuse_unordered(values)
        if len(set(self.values)) < len(self.values):
            raise ModelError(f"the values of ValuePrecedence must be distinct, not {list(self.values)}")

    def describe(self, *texts: str) -> str:
        return self.as_call(texts, self.values)

    def holds(self, xs: Values) -> bool:
        listed = set(self.values)
        by_first_occurrence = tuple(x for x in dict.fromkeys(xs) if x in listed)
        return by_first_occurrence == self.values[: len(by_first_occurrence)]

    def decompose(self, xs: Items) -> Any:
        for first, second in pairwise(self.values):
            seen: Any = Or()
            for x in xs:
                yield (x != second) | (seen == 1)
                seen = (x == first) | (seen == 1)
