"""Comparisons of one variable with another plus a constant, the commonest constraints of large models."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from propagators.comparison import Equal, EqualByDeltas, LessEqual, NotEqual
from propagators.reified import IsEqual, IsLessEqual
from propcore.variable import IntVar
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Variable
from propsolve.translate.builder import Builder, Literal
from propsolve.translate.forms import NORMAL_FORMS

# Within these, the offset of a comparison cannot overflow.
MAX_CONSTANT, MAX_NESTING, MAX_SUMMANDS = 1 << 50, 2, 3


class Difference:
    """x `symbol` y + offset, where the symbol is <=, == or !=. Neither is fixed or a view, and its truth is open."""

    def __init__(self, x: Any, y: Any, symbol: str, offset: int) -> None:
        self.x: IntVar = x
        self.y: IntVar = y
        self.symbol = symbol
        self.offset = offset

    def take(self, part: Any, sign: int, nesting: int, variables: Mapping[int, IntVar]) -> bool:
        """Add `sign * part` to the left-hand side. False if there is no place for it."""
        kind = type(part)
        if kind is Variable:
            x = variables[part.position]
            if x.size == 1 or x.origin is not None or (self.x if sign > 0 else self.y) is not None:
                return False
            if sign > 0:
                self.x = x
            else:
                self.y = x
            return True
        if kind is Constant:
            if abs(part.value) > MAX_CONSTANT:
                return False
            value = part.value
            self.offset -= sign * value
            return True
        if kind is not Linear or nesting == MAX_NESTING:
            return False
        args = part.args
        weights = part.coefficients
        if len(args) > MAX_SUMMANDS:
            return False
        for place in range(len(args)):
            if weights[place] != 1 and weights[place] != -1:
                return False
            if not self.take(args[place], sign if weights[place] == 1 else -sign, nesting + 1, variables):
                return False
        return True

    def is_open(self) -> bool:
        low = self.x.min - self.y.max
        high = self.x.max - self.y.min
        return low <= self.offset < high if self.symbol == "<=" else low <= self.offset <= high

    def post(self, builder: Builder) -> None:
        if self.symbol == "==":
            builder.add((Equal if self.x.small and self.y.small else EqualByDeltas)(self.x, self.y, self.offset))
        else:
            builder.add((LessEqual if self.symbol == "<=" else NotEqual)(self.x, self.y, self.offset))

    def reify(self, builder: Builder, flag: IntVar | None) -> Literal:
        """Asking twice gives the same literal, unless a `flag` is given to be used."""
        key = (self.symbol == "<=", self.x, self.y, self.offset)
        known = builder.differences
        if flag is None and key in known:
            return Literal(known[key], self.symbol != "!=")
        flag = known[key] = flag or builder.flag()
        builder.add((IsLessEqual if self.symbol == "<=" else IsEqual)(flag, self.x, self.y, self.offset))
        return Literal(flag, self.symbol != "!=")


def plain_difference(node: Any, variables: Mapping[int, IntVar]) -> Difference | None:
    """What a comparison is if it is written as a difference. Its `Form` would say the same, in thrice the time."""
    symbol, sign, shift = NORMAL_FORMS[node.symbol]
    left, right = node.args
    found = Difference(None, None, symbol, -shift)
    if not (found.take(left, sign, 0, variables) and found.take(right, -sign, 0, variables)):
        return None
    return found if found.x is not None and found.y is not None and found.x is not found.y and found.is_open() else None
