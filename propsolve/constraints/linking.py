"""Constraints and expressions that tie two ways of modelling together, such as a permutation and its inverse."""

from __future__ import annotations

from typing import Any

from propsolve.constraints.base import GlobalConstraint, GlobalFunction, Items, Values, strength
from propsolve.constraints.counting import Count
from propsolve.constraints.ordering import Increasing
from propsolve.errors import ModelError, naming
from propsolve.expressions.base import (
    as_condition,
    as_conditions,
    as_expression,
    as_expressions,
    as_indexed,
)
from propsolve.expressions.element import Element
from propsolve.expressions.logic import Member
from propsolve.support.containers import by_position, flatten


class Inverse(GlobalConstraint):
    """`xs[i] == j` exactly if `ys[j] == i`: two permutations of 0..n-1. Without `ys`, `xs` is its own inverse.

    `consistency` is that of the AllDifferent that it implies.
    """

    def __init__(self, xs: Any, ys: Any = None, *, consistency: str | None = None) -> None:
        xs = as_indexed(xs, "xs")
        super().__init__(xs, xs if ys is None else self.one_each("ys", as_indexed(ys, "ys"), len(xs)))
        self.consistency = strength(consistency)

    def holds(self, xs: Values, ys: Values) -> bool:
        return all(0 <= x < len(ys) and ys[x] == place for place, x in enumerate(xs))

    def decompose(self, xs: Items, ys: Items) -> Any:
        return (Element(ys, x) == place for place, x in enumerate(xs))


class Channel(GlobalConstraint):
    """`flags[x]` is 1 and the other flags are 0."""

    def __init__(self, x: Any, flags: Any) -> None:
        with naming("flags"):
            flags = tuple(map(as_condition, flatten(flags, by_position)))
        super().__init__(as_expression(x, "x"), flags)

    def describe(self, *texts: str) -> str:
        return self.as_call(texts[0], texts[1:])

    def holds(self, x: Values, flags: Values) -> bool:
        return [place for place, flag in enumerate(flags) if flag] == list(x)

    def decompose(self, x: Items, flags: Items) -> Any:
        return Member(x[0], range(len(flags))), [flag == (x[0] == place) for place, flag in enumerate(flags)]


class Sort(GlobalConstraint):
    """`ys` are the values of `xs` in increasing order."""

    def __init__(self, xs: Any, ys: Any) -> None:
        xs = as_expressions(xs, "xs")
        super().__init__(xs, self.one_each("ys", [ys], len(xs)))

    def holds(self, xs: Values, ys: Values) -> bool:
        return sorted(xs) == list(ys)

    def decompose(self, xs: Items, ys: Items) -> Any:
        return Increasing(ys), (Count(xs, y) == Count(ys, y) for y in ys)


class ArgExtremum(GlobalFunction):
    """The base of ArgMin and ArgMax."""

    def __init__(self, xs: Any) -> None:
        super().__init__(as_indexed(xs, "xs"))
        if not self.args:
            raise ModelError(f"{type(self).__name__} needs at least one item")

    def describe(self, *texts: str) -> str:
        return self.as_call(*texts)


class ArgMin(ArgExtremum):
    """The first position of the smallest item."""

    def value_of(self, xs: Values) -> int:
        return xs.index(min(xs))


class ArgMax(ArgExtremum):
    """The first position of the largest item."""

    def value_of(self, xs: Values) -> int:
        return xs.index(max(xs))


class Xor(GlobalConstraint):
    """An odd number of the conditions hold."""

    shareable = True

    def __init__(self, *conditions: Any) -> None:
        super().__init__(as_conditions(conditions))

    def holds(self, conditions: Values) -> bool:
        return sum(conditions) % 2 == 1

    def describe(self, *texts: str) -> str:
        return self.as_call(*texts)
