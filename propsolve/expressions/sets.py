"""Sets of integers over a finite universe, as one 0/1 expression for each possible element."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NoReturn

import numpy as np

from propsolve.errors import naming
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import (
    Constant,
    Constraint,
    Expression,
    Operand,
    as_condition,
    as_expression,
    as_integer,
    as_integers,
    refuse_if_pandas_compares,
)
from propsolve.expressions.logic import And, Member, Or
from propsolve.support.containers import Symbolic, flatten, is_collection, is_pandas, members

ABSENT, PRESENT = Constant((), 0), Constant((), 1)


def as_membership(flag: Any) -> Expression:
    """A compound expression, such as `1 - b`, may be 0 or 1 without saying so."""
    return flag if isinstance(flag, Expression) and flag.args else as_condition(flag)


class SetExpression(Symbolic):
    """A set variable, or what `|`, `&`, `-` and `^` make of sets. Comparisons are those of Python's sets.

    `flags` says, for each value of the universe, whether it is in the set.
    """

    def __init__(self, flags: Mapping[int, Expression], name: str = "set") -> None:
        if not isinstance(flags, Mapping) and not is_pandas(flags, "Series"):
            raise TypeError(
                f"SetExpression takes its flags as a dict, {{1: b}}, not {flags!r}: for a variable, write m.set_var"
            )
        with naming("flags"):
            checked = {as_integer(value, "each element of a set"): as_membership(flag) for value, flag in flags.items()}
        self.flags = {value: checked[value] for value in sorted(checked)}
        self.name = name

    @property
    def cardinality(self) -> Expression:
        return Sum(self.flags.values())

    def contains(self, item: Any) -> Constraint:
        """`item`, an integer or an expression, is in the set."""
        x = as_expression(item)
        if isinstance(x, Constant):
            return And(self.flags.get(x.value, ABSENT))
        return And(Member(x, self.flags), [Or(x != value, flag) for value, flag in self.flags.items()])

    def isdisjoint(self, other: Any) -> Constraint:
        return Disjoint([self, other])

    def _pairs(self, other: Any) -> dict[int, tuple[Expression, Expression]]:
        theirs = as_set(other).flags
        return {value: (self.flags.get(value, ABSENT), theirs.get(value, ABSENT)) for value in {**self.flags, **theirs}}

    def _combined(self, other: Any, combine: Callable[[Expression, Expression], Expression]) -> SetExpression:
        return SetExpression({value: combine(*pair) for value, pair in self._pairs(other).items()})

    def __or__(self, other: Any) -> SetExpression:
        return self._combined(other, Or)

    def __and__(self, other: Any) -> SetExpression:
        return self._combined(other, And)

    def __sub__(self, other: Any) -> SetExpression:
        return self._combined(other, lambda ours, theirs: ours & ~theirs)

    def __xor__(self, other: Any) -> SetExpression:
        return self._combined(other, lambda ours, theirs: ours != theirs)

    def __rsub__(self, other: Any) -> SetExpression:
        return as_set(other) - self

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__

    def __le__(self, other: Any) -> Constraint:
        return And(ours.implies(theirs) for ours, theirs in self._pairs(other).values())

    def __ge__(self, other: Any) -> Constraint:
        return as_set(other) <= self

    def __eq__(self, other: Any) -> Constraint:  # type: ignore[override]
        return And(ours == theirs for ours, theirs in self._pairs(other).values())

    def __ne__(self, other: Any) -> Constraint:  # type: ignore[override]
        return Or(ours != theirs for ours, theirs in self._pairs(other).values())

    def __lt__(self, other: Any) -> Constraint:
        other = as_set(other)
        return (self <= other) & (self.cardinality < other.cardinality)

    def __gt__(self, other: Any) -> Constraint:
        return as_set(other) < self

    __hash__ = object.__hash__

    def __contains__(self, item: object) -> NoReturn:
        raise TypeError("a set variable has no members before solving: write s.contains(x), or read result[s]")

    def __bool__(self) -> NoReturn:
        raise TypeError("a set variable has no truth value before solving: compare s.cardinality with 0")

    def __repr__(self) -> str:
        return f"<{self.name}, a set of up to {len(self.flags)} values>"


def as_set(value: Any) -> SetExpression:
    if isinstance(value, SetExpression):
        return value
    if isinstance(value, Operand | str) or not isinstance(value, Iterable):
        refuse_if_pandas_compares()
        raise TypeError(f"a set is a set variable or a collection of integers, as {{1, 3}}, not {value!r}")
    return SetExpression(dict.fromkeys(as_integers(value, "each element of a set"), PRESENT))


def sets_in(collection: Any) -> Iterator[Any]:
    """The sets in nested collections. A collection that holds no set variable is itself a set."""
    for each in members(collection):
        if isinstance(each, list | tuple | np.ndarray) and any(isinstance(x, SetExpression) for x in flatten(each)):
            yield from sets_in(each)
        else:
            yield each


def Disjoint(sets: Iterable[Any]) -> Constraint:
    """No value is in two of the sets."""
    if not is_collection(sets):
        raise TypeError(f"Disjoint takes its sets in one list: write Disjoint([a, b, c]), not Disjoint({sets!r})")
    holders: dict[int, list[Expression]] = {}
    with naming("sets"):
        listed = list(map(as_set, sets_in(sets)))
    for each in listed:
        for value, flag in each.flags.items():
            holders.setdefault(value, []).append(flag)
    return And(Sum(flags) <= 1 for flags in holders.values() if len(flags) > 1)
