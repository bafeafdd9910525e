"""The base classes of the named constraints.

Each is a plain class. Its constructor hands its lists of expressions to `super().__init__`, and keeps any other
argument in an ordinary attribute. Its definition is one method, which gets the values of those lists in order.
"""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from propsolve.errors import ModelError, chosen
from propsolve.expressions.base import (
    Constant,
    Constraint,
    Expression,
    Variable,
    as_argument,
    as_expression,
    as_limit,
    as_sequence,
)
from propsolve.support.containers import flatten, in_order, is_collection

# One list of a node: as expressions, and as their values.
Items: TypeAlias = Sequence[Expression]
Values: TypeAlias = Sequence[int]

STRENGTHS = ("value", "bounds", "domain")
LEAVES = frozenset((Variable, Constant))


class WithAttributes(Expression):
    """A node that keeps its options in ordinary attributes, which attrs would refuse and not pickle."""

    tabulable = False
    __setattr__ = object.__setattr__

    def __getstate__(self) -> dict[str, Any]:
        return {"args": self.args, **self.__dict__}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)


class OnLists(WithAttributes):
    """A node on one or more lists of expressions. `args` has them end to end, and `split` takes them apart again."""

    def __init__(self, *lists: Any) -> None:
        args: list[Expression] = []
        ends = [0]
        for each in lists:
            if type(each) is tuple and LEAVES.issuperset(map(type, each)):
                args += each
            elif isinstance(each, Expression):  # a list of one
                args.append(each.as_expression())
            else:
                args += as_sequence(each)
            ends.append(len(args))
        self.args = tuple(args)  # type: ignore[misc]
        self.ends = tuple(ends)

    def split(self, items: Sequence[Any]) -> list[Any]:
        """The lists, from anything laid out as the arguments are."""
        return [items] if len(self.ends) == 2 else [items[start:end] for start, end in pairwise(self.ends)]

    def parameters(self) -> Hashable:
        """Every attribute, so that nodes with different options are never taken for one."""
        return tuple(self.__dict__.values())

    def describe(self, *texts: str) -> str:
        """The lists, then the attributes that are part of the meaning."""
        shown = {name: value for name, value in self.__dict__.items() if name not in ("ends", "consistency")}
        return self.as_call(*self.split(texts), *(f"{name}={as_argument(value)}" for name, value in shown.items()))

    def one_each(self, argument: str, items: Any, count: int) -> Items:
        """`count` items. A single one, not in a list, stands for all."""
        if not is_collection(items):
            return (as_expression(items, argument),) * count
        found = as_sequence(items, argument)
        if len(found) != count:
            raise ModelError(f"{type(self).__name__} needs {count} {argument}, not {len(found)}")
        return found


class GlobalConstraint(OnLists, Constraint):
    """A named constraint. `holds` is its definition, and `decompose` says the same with simpler constraints.

    The decomposition serves wherever the constraint has no rule of its own, as when it is nested. A large one is
    yielded bit by bit, so that a time limit can end it. Without one, it needs both a `post` and a `reify` rule.
    """

    holds: Any
    decompose: Any = None

    def compute(self, *values: int) -> int:
        return bool(self.holds(values) if len(self.ends) == 2 else self.holds(*self.split(values)))

    def decomposition(self) -> Iterator[Any]:
        return flatten(self.decompose(*self.split(self.args)))


class GlobalFunction(OnLists):
    """A named integer expression, such as a count. `value_of` is its definition, and it needs a `define` rule.

    Two that are written alike are translated once, so its attributes must be hashable.
    """

    value_of: Any
    shareable = True

    def compute(self, *values: int) -> int:
        return self.value_of(*self.split(values))


class Wrapper(WithAttributes, Constraint):
    """Holds when all the constraints inside it do. It only gives them a name, or says how to filter them."""

    def compute(self, *values: int) -> int:
        return all(values)


class DomainConsistent(Wrapper):
    """What `consistency="domain"` adds: its one argument, in the strongest form that each part of it has."""

    def describe(self, *texts: str) -> str:
        return texts[0]

    def binding(self) -> int:
        return self.args[0].binding()


def has_decomposition(node: Expression) -> bool:
    return isinstance(node, GlobalConstraint) and node.decompose is not None


def strength(consistency: str | None) -> str:
    return "domain" if consistency is None else chosen("consistency", consistency, STRENGTHS)


def as_limits(limit: Any, role: str) -> Items:
    """The lower and the upper limit, from one expression for both, a (low, high) pair or a range."""
    if isinstance(limit, range) and limit.step == 1:
        limit = limit.start, limit.stop - 1
    if not is_collection(limit):
        return (as_expression(limit, role),) * 2
    pair = list(flatten(limit, in_order)) if isinstance(limit, tuple | list | np.ndarray) else ()
    if len(pair) != 2:
        raise ModelError(f"{role} must be one expression or a (low, high) pair, not {reprlib.repr(limit)}")
    return [as_limit(each, role) for each in pair]
