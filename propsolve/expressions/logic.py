"""Comparisons, membership and the Boolean connectives."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable
from typing import Any, ClassVar

from attrs import frozen

from propsolve.expressions.base import (
    ADDED,
    ATOMIC,
    COMPARED,
    JOINED,
    LOOSEST,
    SIGNED,
    Constraint,
    Expression,
    as_conditions,
    as_expression,
    as_ranges,
)
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

COMPARE: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


@frozen(eq=False, repr=False)
class Comparison(Constraint):
    """Two expressions compared by `symbol`, such as `x <= y`."""

    symbol: str

    def compute(self, *values: int) -> int:
        return COMPARE[self.symbol](*values)

    def parameters(self) -> Hashable:
        return self.symbol

    def describe(self, *texts: str) -> str:
        return f"{texts[0]} {self.symbol} {texts[1]}"

    def binding(self) -> int:
        return COMPARED

    def binding_needed(self, place: int) -> int:
        return ADDED


@frozen(eq=False, repr=False)
class InRanges(Constraint):
    """Its argument lies in a set of integers, which is given as `ranges`."""

    ranges: Ranges

    def compute(self, *values: int) -> int:
        return ranges.contains(self.ranges, values[0])

    def parameters(self) -> Hashable:
        return self.ranges

    def describe(self, *texts: str) -> str:
        return f"Member({texts[0]}, {ranges.describe(self.ranges)})"


class Member(InRanges):
    """`item` is one of the integers `values`."""

    __slots__ = ()

    def __init__(self, item: Any, values: Iterable[int]) -> None:
        super().__init__((as_expression(item, "item"),), as_ranges(values, "each of the values"))


class Not(Constraint):
    """`~condition`."""

    __slots__ = ()

    def compute(self, *values: int) -> int:
        return not values[0]

    def describe(self, *texts: str) -> str:
        return f"~{texts[0]}"

    def binding(self) -> int:
        return SIGNED

    def binding_needed(self, place: int) -> int:
        return SIGNED


class Junction(Constraint):
    """The base of And and Or."""

    __slots__ = ()
    symbol: ClassVar[str]

    def __init__(self, *conditions: Any) -> None:
        super().__init__(as_conditions(conditions))

    def parts(self) -> list[Expression]:
        """The arguments, with nested junctions of the same kind opened, each once."""
        found = []
        seen = set()
        stack: list[Expression] = [self]
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                if type(node) is type(self):
                    stack.extend(reversed(node.args))
                else:
                    found.append(node)
        return found

    def describe(self, *texts: str) -> str:
        return f" {self.symbol} ".join(texts) if len(texts) > 1 else super().describe(*texts)

    def binding(self) -> int:
        return JOINED if len(self.args) > 1 else ATOMIC

    def binding_needed(self, place: int) -> int:
        # Few readers know that & binds tighter than |.
        return LOOSEST if len(self.args) == 1 or type(self.args[place]) is type(self) else ADDED


class And(Junction):
    """All of the conditions hold; true if there are none."""

    __slots__ = ()
    symbol = "&"

    def compute(self, *values: int) -> int:
        return all(values)


class Or(Junction):
    """One of the conditions holds; false if there are none."""

    __slots__ = ()
    symbol = "|"

    def compute(self, *values: int) -> int:
        return any(values)


class ConstructiveDisjunction(Or):
    """An `Or` that propagates each condition alone, and removes the values that all of them remove."""

    __slots__ = ()
    tabulable = False
