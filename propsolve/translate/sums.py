"""Reads the linear propagators of a store back as sums, whichever class each one is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from propagators.addition import Addition
from propagators.comparison import Equal, EqualByDeltas, LessEqual
from propagators.flag_sum import FlagSum
from propagators.linear import IsLinearAtMost, IsLinearEqual, LinearAtMost, LinearEqual
from propagators.reified import IsAtMost, IsEqual, IsLessEqual
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.translate.builder import Builder
from propsolve.translate.linear import bounds


class BoundedSum(NamedTuple):
    """low <= sum(weight * x) <= high, where None is no limit. With a `flag`, that holds exactly if the flag is 1."""

    weights: dict[IntVar, int]
    low: int | None
    high: int | None
    flag: IntVar | None = None

    @property
    def is_equation(self) -> bool:
        return self.flag is None and self.low == self.high

    def negated(self) -> BoundedSum:
        """The same relation, with every sign changed."""
        low, high = (None if side is None else -side for side in (self.high, self.low))
        return BoundedSum({x: -weight for x, weight in self.weights.items()}, low, high, self.flag)


def difference(x: IntVar, y: IntVar) -> dict[IntVar, int]:
    return {x: 1, y: -1}


def of_flag_sum(each: FlagSum) -> BoundedSum:
    """A side that its rule made up, as the least value of the sum, is left out."""
    weights, low, high = each.as_sum()
    least, most = bounds(weights)
    if low == high:
        return BoundedSum(weights, low, high)
    return BoundedSum(weights, low if low > least else None, high if high < most else None)


READERS: dict[type, Callable[[Any], BoundedSum]] = {
    LessEqual: lambda each: BoundedSum(difference(*each.vars), None, each.offset),
    Equal: lambda each: BoundedSum(difference(*each.vars), each.offset, each.offset),
    EqualByDeltas: lambda each: BoundedSum(difference(*each.vars), each.offset, each.offset),
    Addition: lambda each: BoundedSum(dict(zip(each.vars, (1, 1, -1), strict=True)), each.offset, each.offset),
    FlagSum: of_flag_sum,
    LinearAtMost: lambda each: BoundedSum(each.weights(), None, each.constant),
    LinearEqual: lambda each: BoundedSum(each.weights(), each.constant, each.constant),
    IsAtMost: lambda each: BoundedSum({each.vars[1]: 1}, None, each.value, each.vars[0]),
    IsLessEqual: lambda each: BoundedSum(difference(*each.vars[1:]), None, each.offset, each.vars[0]),
    IsEqual: lambda each: BoundedSum(difference(*each.vars[1:]), each.offset, each.offset, each.vars[0]),
    IsLinearAtMost: lambda each: BoundedSum(each.weights(), None, each.constant, each.vars[-1]),
    IsLinearEqual: lambda each: BoundedSum(each.weights(), each.constant, each.constant, each.vars[-1]),
}


def sum_of(propagator: Propagator) -> BoundedSum | None:
    reader = READERS.get(type(propagator))
    return reader(propagator) if reader else None


class Cost(NamedTuple):
    """A sum that bounds the objective: `sign * objective >= sum(weight * x) + constant`, and is to be made small.

    If it `is_exact`, the two are equal. `definition` is the propagator that says so, if nothing else uses the
    objective's variable.
    """

    weights: dict[IntVar, int]
    constant: int
    is_exact: bool = True
    definition: Propagator | None = None

    def excess(self, objective: IntVar, maximize: bool) -> dict[IntVar, int]:
        """The weights of the sum less the objective, which may itself be one of its terms."""
        return {**self.weights, objective: self.weights.get(objective, 0) + (1 if maximize else -1)}


def cost_of(objective: IntVar, maximize: bool, propagators: Sequence[Propagator]) -> Cost:
    """Replaces the objective by the sum that defines it, and so on for each term that has no other use."""
    source, scale, offset = Builder.affine(objective)
    sign = -1 if maximize else 1
    weights, constant = {source: sign * scale}, sign * offset
    uses = Counter(x for each in propagators for x in each.vars)
    sums: dict[IntVar, list[Propagator]] = {}
    for each in propagators:
        for x in each.vars if type(each) in READERS else ():
            if x is source or uses[x] == 2:
                sums.setdefault(x, []).append(each)
    is_exact, definition, used = True, None, set()
    read: dict[Propagator, BoundedSum] = {}
    waiting = [source]
    for x in waiting:
        for each in sorted(sums.get(x, ()), key=lambda each: -each.arity) if weights.get(x) else ():
            if each in used or x.size <= 2:
                continue
            found = read[each] = read.get(each) or READERS[type(each)](each)
            if found.flag or abs(found.weights[x]) != 1:
                continue
            # Now weight * x >= |weight| * (the rest - high), if there is such a side.
            found = found.negated() if found.weights[x] * weights[x] > 0 else found
            if found.high is None or not (found.is_equation or uses[x] == 1):
                continue
            factor = abs(weights.pop(x))
            constant -= factor * found.high
            for y, weight in found.weights.items():
                if y.size == 1:
                    constant += factor * weight * y.min if y is not x else 0
                elif y is not x:
                    weights[y] = weights.get(y, 0) + factor * weight
                    waiting.append(y)
            used.add(each)
            is_exact = is_exact and found.is_equation
            definition = each if x is source and uses[x] == 1 else definition
            break
    return Cost({x: weight for x, weight in weights.items() if weight}, constant, is_exact, definition)
