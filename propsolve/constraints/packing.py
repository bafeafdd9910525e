"""Constraints that fit items of given sizes in bins, or in a knapsack."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from propsolve.constraints.base import GlobalConstraint, Items, Values, as_limits
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import as_argument, as_indexed, as_integer, as_sequence
from propsolve.expressions.logic import Member
from propsolve.support.containers import by_position, flatten, in_order, is_collection
from propsolve.support.pairing import paired
from propsolve.support.scalars import capped


def amounts(items: Iterable[int], role: str, count: int) -> tuple[int, ...]:
    with naming(role):
        found = tuple(as_integer(item, f"each of the {role}") for item in flatten(items, in_order))
    if len(found) != count:
        raise ModelError(f"{count} items need {count} {role}, not {len(found)}")
    if min(found, default=0) < 0:
        raise ModelError(f"the {role} cannot be negative")
    return found


class BinPacking(GlobalConstraint):
    """Item i, of the integer size `sizes[i]`, goes in bin `bins[i]`, counting from 0.

    Give one for each bin of either `capacities`, which its contents cannot exceed, or `loads`, which they equal.
    """

    def __init__(self, bins: Any, sizes: Iterable[int], *, capacities: Any = None, loads: Any = None) -> None:
        limits = loads if capacities is None else capacities
        if (capacities is None) == (loads is None) or not is_collection(limits):
            raise TypeError("BinPacking needs a list with an entry for each bin, as either capacities= or loads=")
        bins, sizes = paired(bins=bins, sizes=sizes)
        with naming("loads" if capacities is None else "capacities"):
            limits = as_indexed(limits if capacities is None else map(capped, flatten(limits, by_position)))
        super().__init__(as_sequence(bins, "bins"), limits)
        self.sizes = amounts(sizes, "sizes", self.ends[1])
        self.is_exact = capacities is None

    def describe(self, *texts: str) -> str:
        bins, limits = self.split(texts)
        return self.as_call(bins, self.sizes, f"{'loads' if self.is_exact else 'capacities'}={as_argument(limits)}")

    def holds(self, bins: Values, limits: Values) -> bool:
        loads = dict.fromkeys(range(len(limits)), 0)
        for place, size in zip(bins, self.sizes, strict=True):
            if place not in loads:
                return False
            loads[place] += size
        return all(self.respects(loads.values(), limits))

    def respects(self, loads: Iterable[Any], limits: Iterable[Any]) -> Iterator[Any]:
        return (load == limit if self.is_exact else load <= limit for load, limit in zip(loads, limits, strict=True))

    def decompose(self, bins: Items, limits: Items) -> Any:
        loads = (Linear(tuple(x == place for x in bins), self.sizes) for place in range(len(limits)))
        return [Member(x, range(len(limits))) for x in bins], self.respects(loads, limits)


class Knapsack(GlobalConstraint):
    """With `xs[i]` copies of item i, none negative, the total weight is `weight` and the total profit `profit`.

    Each total is an expression or a (low, high) pair: `weight=(0, capacity)` is the usual problem.
    """

    def __init__(self, xs: Any, weights: Iterable[int], profits: Iterable[int], weight: Any, profit: Any) -> None:
        xs, weights, profits = paired(xs=xs, weights=weights, profits=profits)
        xs = as_sequence(xs, "xs")
        super().__init__(xs, as_limits(weight, "the weight"), as_limits(profit, "the profit"))
        self.weights, self.profits = amounts(weights, "weights", len(xs)), amounts(profits, "profits", len(xs))

    def describe(self, *texts: str) -> str:
        xs, weight, profit = self.split(texts)
        return self.as_call(xs, self.weights, self.profits, weight, profit)

    def holds(self, xs: Values, weight: Values, profit: Values) -> bool:
        totals = (sum(map(int.__mul__, each, xs)) for each in (self.weights, self.profits))
        within = (low <= total <= high for total, (low, high) in zip(totals, (weight, profit), strict=True))
        return min(xs, default=0) >= 0 and all(within)

    def decompose(self, xs: Items, weight: Items, profit: Items) -> Any:
        yield [x >= 0 for x in xs]
        for each, (low, high) in ((self.weights, weight), (self.profits, profit)):
            yield low <= Linear(tuple(xs), each), Linear(tuple(xs), each) <= high
