"""Decimal coefficients, such as prices. A sum of those is kept exactly, as an integer expression over a divisor.

Infinity is such a coefficient too. `inf * flag` is 0 unless the flag holds, as for an arc that is not there.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, NoReturn, TypeAlias

import numpy as np
from attrs import frozen

from propsolve.expressions import arrays
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import (
    NO_TRUTH,
    Arithmetic,
    Constant,
    Expression,
    Variable,
    as_expression,
    refuse_if_pandas_compares,
)
from propsolve.expressions.logic import COMPARE, And, Comparison, Or
from propsolve.support.scalars import exact, is_decimal, is_infinite

Number: TypeAlias = int | float | Decimal | Fraction
# Where coefficients are of several types, results are of the last of these.
KINDS = (int, float, Decimal, Fraction)


class Unit(NamedTuple):
    """The solver counts in units of 1 / `denominator`, and gives numbers back as the `kind` that the user wrote."""

    denominator: int = 1
    kind: type = int

    def amount(self, count: int) -> Number:
        if self.denominator == 1:
            return count
        if self.kind is float:
            return count / self.denominator
        for places in range(self.denominator.bit_length() if self.kind is Decimal else 0):
            if 10**places % self.denominator == 0:
                return Decimal(f"{count * 10**places // self.denominator}E-{places}")
        return Fraction(count, self.denominator)


def common_unit(units: Sequence[Unit]) -> Unit:
    return Unit(math.lcm(*{each.denominator for each in units}), max({each.kind for each in units}, key=KINDS.index))


class Infinity(NamedTuple):
    """A sum is infinite, with this `sign`, `when` a condition holds."""

    sign: int
    when: Expression

    @property
    def is_certain(self) -> bool:
        return type(self.when) is Constant


def infinity_of(terms: Sequence[Scaled], signs: Sequence[int]) -> Infinity | None:
    """That of the sum of the terms, each times its sign."""
    found = [(each.infinity, sign) for each, sign in zip(terms, signs, strict=True) if each.infinity and sign]
    if not found:
        return None
    if len(directions := {each.sign * sign for each, sign in found}) > 1:
        raise TypeError("infinity less infinity has no value: write a finite number for one of them")
    certain = next((each.when for each, _ in found if each.is_certain or len(found) == 1), None)
    when = Or(each.when for each, _ in found) if certain is None else certain
    return Infinity(directions.pop(), when)


@frozen(eq=False, repr=False)
class InUnits(Linear):
    """The left side of a comparison of decimals. It remembers the `unit`, by which a violation is measured."""

    unit: Unit


def operation(build: Callable[[Scaled, Scaled], Any], reflected: bool = False) -> Callable[..., Any]:
    def method(self: Scaled, other: Any) -> Any:
        if (spread := arrays.spread(other, partial(method, self))) is not None:
            return spread
        return build(as_scaled(other), self) if reflected else build(self, as_scaled(other))

    return method


def comparison(symbol: str) -> Callable[..., Any]:
    def build(left: Scaled, right: Scaled) -> Expression:
        unit = common_unit([left.unit, right.unit])
        own, other = (unit.denominator // each.unit.denominator for each in (left, right))
        finite = Comparison((InUnits((left.numerator,), (own,), unit), times(other, right.numerator)), symbol)
        if not (infinity := infinity_of((left, right), (1, -1))):
            return finite
        if infinity.is_certain:
            return Comparison((0 * (left.numerator + right.numerator), Constant((), -infinity.sign)), symbol)
        return Or(infinity.when, finite) if COMPARE[symbol](infinity.sign, 0) else And(~infinity.when, finite)

    return operation(build)


def times(factor: int, node: Expression) -> Expression:
    return node if factor == 1 else Constant((), factor * node.value) if type(node) is Constant else factor * node


def total(terms: Sequence[Scaled], signs: Sequence[int]) -> Scaled | Expression:
    unit = common_unit([each.unit for each in terms])
    weights = [sign * unit.denominator // each.unit.denominator for each, sign in zip(terms, signs, strict=True)]
    numerator = Linear(tuple([each.numerator for each in terms]), tuple(weights))
    return Scaled(numerator, unit, infinity_of(terms, signs)).plain()


def infinite_product(left: Scaled, right: Scaled) -> Infinity | None:
    """Zero times infinity is 0 here."""
    infinite, other = (left, right) if left.infinity else (right, left)
    if not infinite.infinity:
        return None
    factor = other.numerator
    if type(factor) is Constant and not other.infinity:
        return infinity_of([infinite], [(factor.value > 0) - (factor.value < 0)])
    if other.infinity or not (factor.is_boolean or (type(factor) is Variable and factor.lb >= 0)):
        raise TypeError(
            f"infinity times {other!r} may have either sign: write a finite number, or multiply it by a 0/1 variable"
        )
    sign, when = infinite.infinity
    is_taken = factor if factor.is_boolean else factor > 0
    return Infinity(sign, is_taken if infinite.infinity.is_certain else when & is_taken)


def product(left: Scaled, right: Scaled) -> Scaled | Expression:
    left, right = (right, left) if type(left.numerator) is Constant else (left, right)
    denominator, kind = left.unit.denominator * right.unit.denominator, common_unit([left.unit, right.unit]).kind
    infinity = infinite_product(left, right)
    if type(right.numerator) is not Constant:
        return Scaled(left.numerator * right.numerator, Unit(denominator, kind), infinity).plain()
    factor = Fraction(right.numerator.value, denominator)
    return Scaled(times(factor.numerator, left.numerator), Unit(factor.denominator, kind), infinity).plain()


def quotient(left: Scaled, right: Scaled) -> Scaled | Expression:
    if type(right.numerator) is not Constant or right.infinity:
        raise TypeError("a sum of decimals can be divided only by a number: multiply the other side instead")
    inverse = Fraction(right.unit.denominator, right.numerator.value)
    return product(left, Scaled(Constant((), inverse.numerator), Unit(inverse.denominator, right.unit.kind)))


@frozen(eq=False, repr=False)
class Scaled(Arithmetic):
    """An expression with decimal coefficients. It can be added, multiplied, compared, optimised and read."""

    numerator: Expression
    unit: Unit
    infinity: Infinity | None = None

    def plain(self) -> Scaled | Expression:
        """Without a divisor, it is an integer expression like any other."""
        return self.numerator if self.unit.denominator == 1 and not self.infinity else self

    __add__ = operation(lambda left, right: total((left, right), (1, 1)))
    __radd__ = operation(lambda left, right: total((left, right), (1, 1)), reflected=True)
    __sub__ = operation(lambda left, right: total((left, right), (1, -1)))
    __rsub__ = operation(lambda left, right: total((left, right), (1, -1)), reflected=True)
    __mul__ = __rmul__ = operation(product)
    __truediv__ = operation(quotient)
    __rtruediv__ = operation(quotient, reflected=True)
    __eq__ = comparison("==")
    __ne__ = comparison("!=")
    __lt__ = comparison("<")
    __le__ = comparison("<=")
    __gt__ = comparison(">")
    __ge__ = comparison(">=")
    __hash__ = object.__hash__

    def __neg__(self) -> Scaled:
        return Scaled(-self.numerator, self.unit, infinity_of([self], [-1]))

    def __pos__(self) -> Scaled:
        return self

    def __abs__(self) -> Scaled:
        return Scaled(abs(self.numerator), self.unit, self.infinity and self.infinity._replace(sign=1))

    def __bool__(self) -> NoReturn:
        refuse_if_pandas_compares()
        raise TypeError(NO_TRUTH)

    def _refuse(self, *others: Any) -> NoReturn:
        raise TypeError(f"this operator takes integers, not {self!r}: {self.advice_as_integer()}")

    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __pow__ = __rpow__ = __round__ = _refuse

    def advice_as_integer(self) -> str:
        if self.infinity:
            return "it may be infinite, so write a large integer for infinity, such as 10**9"
        return f"multiply it by {self.unit.denominator}, which makes it whole, and whatever it is set against too"

    def __repr__(self) -> str:
        finite = f"({self.numerator!r}) / {self.unit.denominator}"
        if not self.infinity:
            return finite
        return f"{finite} {'+' if self.infinity.sign > 0 else '-'} inf * ({self.infinity.when!r})"


def as_scaled(value: Any) -> Scaled:
    """Any number or expression, in the one form."""
    if isinstance(value, Scaled):
        return value
    if is_infinite(value):
        return Scaled(Constant((), 0), Unit(), Infinity(1 if value > 0 else -1, Constant((), 1)))
    if not is_decimal(value):
        return Scaled(as_expression(value), Unit())
    ratio = exact(value)
    kind = float if isinstance(value, float | np.floating) else Decimal if isinstance(value, Decimal) else Fraction
    return Scaled(Constant((), ratio.numerator), Unit(ratio.denominator, kind))


def is_scaled(value: Any) -> bool:
    return isinstance(value, Scaled) or is_decimal(value) or is_infinite(value)


def decimal_sum(terms: Sequence[Any]) -> Scaled | Expression:
    return total(list(map(as_scaled, terms)), [1] * len(terms))


def is_always_infinite(value: Any, sign: int) -> bool:
    infinity = as_scaled(value).infinity if is_infinite(value) or isinstance(value, Scaled) else None
    return infinity is not None and infinity.is_certain and infinity.sign == sign
