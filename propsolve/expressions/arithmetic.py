"""The nodes of arithmetic. The `compute` of each is its definition, on Python's own integers."""

from __future__ import annotations

import operator
from collections.abc import Hashable
from functools import partial
from itertools import filterfalse
from typing import Any, ClassVar

from attrs import frozen

from propsolve.errors import ModelError, RangeError, naming
from propsolve.expressions import making
from propsolve.expressions.base import (
    ADDED,
    ATOMIC,
    MULTIPLIED,
    RAISED,
    SIGNED,
    Constant,
    Expression,
    as_condition,
    as_expression,
    decimal_support,
    with_numbers,
)
from propsolve.support.containers import flatten, unweighted


@frozen(eq=False, repr=False)
class Linear(Expression):
    """A weighted sum: each argument times its coefficient."""

    coefficients: tuple[int, ...]

    def compute(self, *values: int) -> int:
        return sum(map(operator.mul, self.coefficients, values))

    def parameters(self) -> Hashable:
        return self.coefficients

    def describe(self, *texts: str) -> str:
        if self.coefficients == (1, 1) and texts[0] == "0":  # where Python's `sum` starts
            return texts[1]
        terms = (
            f"{'-' if weight < 0 else '+'} {text if abs(weight) == 1 else f'{abs(weight)} * {text}'}"
            for weight, text in zip(self.coefficients, texts, strict=True)
        )
        text = " ".join(terms)
        return f"-{text[2:]}" if text.startswith("-") else text[2:] or "0"

    def binding(self) -> int:
        return MULTIPLIED if len(self.args) == 1 else ADDED

    def binding_needed(self, place: int) -> int:
        weight = self.coefficients[place]
        if weight == 1 and len(self.args) > 1:
            return ADDED
        return MULTIPLIED if weight == 1 or (weight == -1 and place) else SIGNED


class Sum(Linear):
    """The sum of any number of items, as one node. With decimals among them, it is their `Scaled` sum instead."""

    __slots__ = ()

    def __new__(cls, *items: Any, **unknown: Any) -> Any:
        terms = list(flatten(items, unweighted))
        try:
            args = tuple(map(as_expression, terms))
        except TypeError:
            args = None
        if args is None:
            return cls(whole) if (whole := with_numbers(terms)) is not terms else decimal_support().decimal_sum(terms)
        if cls is Sum:
            return making.linear(cls, args, (1,) * len(args))
        Linear.__init__(made := object.__new__(cls), args, (1,) * len(args))
        return made

    def __init__(self, *items: Any) -> None:
        """Generators can be read only once, so `__new__` has done it all."""


class Infix(Expression):
    """The base of the operators that print between their two operands."""

    __slots__ = ()
    symbol: ClassVar[str]

    def describe(self, *texts: str) -> str:
        return f"{texts[0]} {self.symbol} {texts[1]}"

    def binding(self) -> int:
        return MULTIPLIED

    def binding_needed(self, place: int) -> int:
        return SIGNED if place else MULTIPLIED


class Product(Infix):
    """`x * y`, where neither is a constant."""

    __slots__ = ()
    symbol = "*"

    def compute(self, *values: int) -> int:
        return values[0] * values[1]


def multiply(left: Expression, right: Expression) -> Expression:
    if isinstance(left, Constant):
        return making.linear(Linear, (right,), (left.value,))
    if isinstance(right, Constant):
        return making.linear(Linear, (left,), (right.value,))
    return Product((left, right))


class Quotient(Infix):
    """`x // y`, which rounds down. It is undefined if y is 0."""

    __slots__ = ()
    symbol = "//"

    def compute(self, *values: int) -> int | None:
        return values[0] // values[1] if values[1] else None


class Remainder(Infix):
    """`x % y`, with the sign of y. It is undefined if y is 0."""

    __slots__ = ()
    symbol = "%"

    def compute(self, *values: int) -> int | None:
        return values[0] % values[1] if values[1] else None


class TruncatedQuotient(Expression):
    """Division that rounds towards zero, as in XCSP3."""

    __slots__ = ()

    def compute(self, *values: int) -> int | None:
        dividend, divisor = values
        if divisor == 0:
            return None
        return abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)


class TruncatedRemainder(Expression):
    """A remainder with the sign of the dividend, as in XCSP3."""

    __slots__ = ()

    def compute(self, *values: int) -> int | None:
        dividend, divisor = values
        return abs(dividend) % abs(divisor) * (-1 if dividend < 0 else 1) if divisor else None


class Power(Infix):
    """`x ** y`. It is undefined for a negative exponent."""

    __slots__ = ()
    symbol = "**"
    MAX_BITS = 4096

    def compute(self, *values: int) -> int | None:
        base, exponent = values
        if exponent * (abs(base).bit_length() - 1) > self.MAX_BITS and exponent > 0:
            raise RangeError(f"{self!r} has a value far beyond 64 bits")
        return base**exponent if exponent >= 0 else None

    def binding(self) -> int:
        return RAISED

    def binding_needed(self, place: int) -> int:
        return SIGNED if place else ATOMIC


class Absolute(Expression):
    """`abs(x)`."""

    __slots__ = ()

    def compute(self, *values: int) -> int:
        return abs(values[0])

    def describe(self, *texts: str) -> str:
        return f"abs({texts[0]})"


class Extremum(Expression):
    """The base of Min and Max."""

    __slots__ = ()

    def __init__(self, *items: Any) -> None:
        leaves = list(flatten(items))
        try:
            super().__init__(tuple(map(as_expression, leaves)))
        except TypeError:  # as in Max(0, end - due), where there is no due date
            is_passed = partial(decimal_support().is_always_infinite, sign=-1 if isinstance(self, Max) else 1)
            super().__init__(tuple(map(as_expression, filterfalse(is_passed, with_numbers(leaves)))))
        if not self.args:
            raise ModelError(f"{type(self).__name__} needs at least one item")


class Min(Extremum):
    """The smallest of one or more items."""

    __slots__ = ()

    def compute(self, *values: int) -> int:
        return min(values)


class Max(Extremum):
    """The largest of one or more items."""

    __slots__ = ()

    def compute(self, *values: int) -> int:
        return max(values)


class Conditional(Expression):
    """The second argument if the first holds, else the third. The branch not taken may be undefined."""

    __slots__ = ()

    @property
    def strict_args(self) -> tuple[Expression, ...]:
        return self.args[:1]

    def evaluate(self, *values: Any) -> int | None:
        return values[1] if values[0] else values[2]


@frozen(eq=False, repr=False, init=False)
class IfThenElse(Conditional):
    """`if_true` where the condition holds, else `if_false`. If both are constraints, so is this.

    The branch not taken may be undefined.
    """

    of_conditions: bool

    def __init__(self, condition: Any, if_true: Any, if_false: Any) -> None:
        with naming("condition"):
            condition = as_condition(condition)
        branches = as_expression(if_true, "if_true"), as_expression(if_false, "if_false")
        self.__attrs_init__((condition, *branches), all(each.is_boolean for each in branches))

    @property
    def is_boolean(self) -> bool:
        return self.of_conditions
