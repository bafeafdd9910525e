"""Picks the cheapest propagator for a linear relation on the kernel's variables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from operator import itemgetter

from propagators.addition import Addition
from propagators.flag_sum import FlagSum
from propagators.linear import IsLinearAtMost, IsLinearEqual, LinearAtMost, LinearEqual, LinearNotEqual
from propagators.linear_domain import LinearDomain
from propagators.linear_wide import WideLinear
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.support.ranges import Ranges
from propsolve.translate.builder import Builder, Infeasible, Literal
from propsolve.translate.differences import Difference
from propsolve.translate.forms import NORMAL_FORMS

FEWEST_FLAGS = 6
GENERAL = {"<=": LinearAtMost, "==": LinearEqual, "!=": LinearNotEqual}


def bounds(weights: Mapping[IntVar, int]) -> tuple[int, int]:
    low = high = 0
    for x, weight in weights.items():
        low += weight * (x.min if weight > 0 else x.max)
        high += weight * (x.max if weight > 0 else x.min)
    return low, high


class Form:
    """A linear relation in normal form: sum(weight * x) `symbol` constant.

    It has no fixed variable, view or common factor, and its symbol is <=, == or !=.
    `verdict` is its truth where that is already known.
    """

    def __init__(self, weights: Mapping[IntVar, int], symbol: str, constant: int) -> None:
        self.symbol, sign, shift = NORMAL_FORMS[symbol]
        self.reduce(weights, sign, sign * constant - shift)

    def reduce(self, weights: Mapping[IntVar, int], sign: int, constant: int) -> None:
        reduced: dict[IntVar, int] = {}
        for x, weight in weights.items():
            weight *= sign
            if x.size == 1:
                constant -= weight * x.min
                continue
            if x.origin is not None:
                x, scale, offset = Builder.affine(x)
                constant -= weight * offset
                weight *= scale
            if x in reduced:
                weight += reduced.pop(x)
            if weight:
                reduced[x] = weight
        factor = 0
        for weight in reduced.values():
            factor = 1 if weight in (1, -1) else math.gcd(factor, weight)
            if factor == 1:
                break
        remainder = 0
        if factor > 1:
            for x in reduced:
                reduced[x] //= factor
            constant, remainder = divmod(constant, factor)
        self.weights = reduced
        self.constant = constant

        low, high = bounds(reduced)
        self.verdict: bool | None
        if self.symbol == "<=":
            self.verdict = True if high <= constant else False if low > constant else None
        elif remainder or not low <= constant <= high:
            self.verdict = self.symbol == "!="
        else:
            self.verdict = self.symbol == "==" if low == high else None

    def allowed_values(self) -> tuple[IntVar, Ranges]:
        """For a form of one variable, whose weight is then ±1."""
        ((x, weight),) = self.weights.items()
        value = self.constant * weight
        if self.symbol == "<=":
            return x, ((-LIMIT, value),) if weight > 0 else ((value, LIMIT),)
        return x, ((value, value),) if self.symbol == "==" else ranges.complement(((value, value),))

    def difference(self) -> Difference | None:
        """For one whose verdict is open."""
        if len(self.weights) != 2 or abs(self.constant) > LIMIT:
            return None
        x, y = self.weights
        first = self.weights[x]
        if first + self.weights[y]:
            return None
        return Difference(x if first > 0 else y, y if first > 0 else x, self.symbol, self.constant)

    def is_count(self) -> bool:
        """Does it compare one term with a sum of steps of 1? Then reasoning on bounds misses nothing."""
        spans = sorted(abs(weight) * (x.max - x.min) for x, weight in self.weights.items())
        return spans[len(spans) - 2] == 1

    def is_wide(self) -> bool:
        """Could the arithmetic of an ordinary linear propagator wrap?"""
        terms = abs(self.constant)
        for x, weight in self.weights.items():
            terms += abs(weight) * max(-x.min, x.max)
        return terms > LIMIT

    def arguments(self, *flag: IntVar) -> tuple[list[int], list[IntVar], int]:
        """For a general linear propagator."""
        return list(self.weights.values()), [*self.weights, *flag], self.constant


def as_addition(form: Form) -> Addition | None:
    if form.symbol == "==" and len(form.weights) == 3:
        sign = sum(form.weights.values())
        added = [x for x, weight in form.weights.items() if weight == sign]
        results = [x for x, weight in form.weights.items() if weight == -sign]
        if abs(sign) == 1 and len(added) == 2 and results:
            return Addition(added[0], added[1], results[0], sign * form.constant)
    return None


def as_flag_sum(builder: Builder, form: Form) -> FlagSum | None:
    """For many 0/1 variables, and at most one other, whose weight is ±1."""
    if form.symbol == "!=" or len(form.weights) < FEWEST_FLAGS:
        return None
    others = [x for x in form.weights if x.min != 0 or x.max != 1]
    if len(others) > 1 or (others and abs(form.weights[others[0]]) != 1):
        return None
    total, sign = (others[0], -form.weights[others[0]]) if others else (builder.constant(0), 1)
    most = form.constant
    least = most if form.symbol == "==" else bounds(form.weights)[0]
    weights = [(sign * weight, x) for x, weight in form.weights.items() if x is not total]
    # A negative weight on a flag is a positive one on its negation, less a constant.
    shift = sum(-weight for weight, _ in weights if weight < 0)
    terms = sorted([(abs(weight), x, weight > 0) for weight, x in weights], key=itemgetter(0), reverse=True)
    return FlagSum(terms, total, *sorted([sign * least + shift, sign * most + shift]))


def post_linear(builder: Builder, form: Form) -> None:
    if form.verdict is not None:
        if not form.verdict:
            raise Infeasible
    elif len(form.weights) == 1:
        builder.restrict(*form.allowed_values())
    elif (pair := form.difference()) is not None:
        pair.post(builder)
    elif form.is_wide():
        builder.add(WideLinear(*form.arguments(builder.constant(int(form.symbol != "!="))), form.symbol != "<="))
    else:
        propagator = as_addition(form) or as_flag_sum(builder, form) or GENERAL[form.symbol](*form.arguments())
        builder.add(propagator)
        if builder.memberships and len(form.weights) >= FEWEST_FLAGS and form.symbol != "!=":
            builder.long_sums[propagator] = form
        if builder.strongest and form.symbol == "==" and not form.is_count():
            builder.add(LinearDomain(*form.arguments()))


def reify_linear(builder: Builder, form: Form, flag: IntVar | None = None) -> Literal:
    """Asking twice gives the same literal. It may use `flag`, a 0/1 variable that is no view and not in the form."""
    if form.verdict is not None:
        return builder.truth(form.verdict)
    if len(form.weights) == 1:
        x, allowed = form.allowed_values()
        if form.symbol == "!=":
            return ~builder.membership(x, ranges.complement(allowed))
        return builder.membership(x, allowed)
    if (pair := form.difference()) is not None:
        return pair.reify(builder, flag)
    key = (form.symbol == "<=", form.constant, frozenset(form.weights.items()))
    if flag is None and key in builder.comparisons:
        return Literal(builder.comparisons[key], form.symbol != "!=")
    flag = builder.comparisons[key] = flag or builder.flag()
    if form.is_wide():
        builder.add(WideLinear(*form.arguments(flag), form.symbol != "<="))
    elif form.symbol == "<=":
        builder.add(IsLinearAtMost(*form.arguments(flag)))
    else:
        builder.add(IsLinearEqual(*form.arguments(flag)))
    return Literal(flag, form.symbol != "!=")
