"""The descriptions of a search that users give to a solve."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from attrs import field, frozen

from propcore.constants import END
from propcore.reversible import ReversibleValue
from propcore.search.traversals import geometric, luby
from propsolve.errors import ModelError, chosen, naming
from propsolve.expressions.base import Expression, Variable, as_expressions, as_flag, as_integer
from propsolve.expressions.sets import SetExpression
from propsolve.support.containers import flatten, in_order, is_collection, members
from propsolve.support.scalars import capped

VARIABLE_CHOICES = (
    *("input-order", "dom", "smallest", "largest", "regret", "random"),
    *("dom/deg", "dom/ddeg", "dom/wdeg", "dom/wdeg-refined", "wdeg-cacd", "conflict-history"),
    *("pick/dom", "activity", "impact", "failure-rate", "rotation"),
)
VALUE_CHOICES = ("min", "max", "median", "random", "split", "reverse-split", "best")
RESTART_POLICIES = ("geometric", "luby")
DISCREPANCIES = ("limited", "depth-bounded", "improved", "interleaved")
NEIGHBOURHOODS = ("mixed", "random", "propagation")

# The index of a variable, an operator and a value.
Decision: TypeAlias = tuple[int, str, int]


def at_least(least: int, value: Any, role: str) -> int:
    if (number := as_integer(value, role)) < least:
        raise ModelError(f"{role} must be {least} or more, not {number}")
    return number


def as_failures(value: int) -> int:
    return at_least(1, capped(value), "failures")


def as_nogoods(value: bool) -> bool:
    return as_flag(value, "nogoods")


def as_last_conflict(value: bool) -> bool:
    return as_flag(value, "last_conflict")


def as_d_way(value: bool) -> bool:
    return as_flag(value, "d_way")


def as_backjumping(value: bool) -> bool:
    return as_flag(value, "backjumping")


def as_created(collection: Any) -> Iterable[Any]:
    """Reads a Python set of variables in the order of their creation, so that a search repeats from run to run."""
    if isinstance(collection, set | frozenset):
        return sorted(collection, key=lambda x: x.position if isinstance(x, Variable) else -1)
    return members(collection)


def optional_expressions(xs: Any) -> tuple[Expression, ...] | None:
    """A set variable stands for the flags of its elements."""
    if xs is None:
        return None
    if isinstance(xs, str):
        raise TypeError(f"the variables xs come first, or None for all of them: write (None, {xs!r})")
    with naming("xs"):
        return as_expressions(x.flags.values() if isinstance(x, SetExpression) else x for x in flatten(xs, as_created))


@frozen
class Restarts:
    """The first run lasts `failures`. Later ones are `growth` times longer each, or follow Luby's sequence.

    With `nogoods`, no run repeats what an earlier one finished.
    """

    policy: str = "geometric"
    failures: int = field(default=100, kw_only=True, converter=as_failures)
    growth: float = field(default=1.5, kw_only=True)
    nogoods: bool = field(default=True, kw_only=True, converter=as_nogoods)

    def __attrs_post_init__(self) -> None:
        chosen("policy", self.policy, RESTART_POLICIES)
        if not (isinstance(self.growth, numbers.Real) and self.growth >= 1):
            raise ModelError(f"growth must be a number, 1 or more, not {self.growth!r}")


def cutoffs_of(restarts: Restarts) -> Iterator[int]:
    """The failures of each run."""
    first = min(restarts.failures, END // 4)
    return luby(first) if restarts.policy == "luby" else geometric(first, restarts.growth)


def as_restarts(restarts: bool | str | Restarts | None) -> Restarts | None:
    if restarts is None or isinstance(restarts, Restarts):
        return restarts
    if isinstance(restarts, bool | np.bool_):
        return Restarts() if restarts else None
    if not isinstance(restarts, str) or restarts not in RESTART_POLICIES:
        raise ModelError(f"restarts must be True, False, 'geometric', 'luby' or a ps.Restarts, not {restarts!r}")
    return Restarts(restarts)


@frozen(eq=False)
class Search:
    """Two-way branching on `xs` (all variables by default). What is still free comes in the next phase, or in order.

    `variable` is a name, or a function from the live variables to the index of a free one. `value` is a name, or a
    function from them and that index to a value. `restarts` and `discrepancy` are left out when enumerating.

    With `d_way`, a variable has one branch for each of its values instead. `backjumping` does that too, and after a
    dead end goes straight back to the last decision that is to blame.
    """

    xs: tuple[Expression, ...] | None = field(default=None, converter=optional_expressions)
    variable: str | Callable[[Sequence[Any]], int] = "input-order"
    value: str | Callable[[Sequence[Any], int], int] = "min"
    last_conflict: bool = field(default=False, kw_only=True, converter=as_last_conflict)
    restarts: Restarts | None = field(default=None, kw_only=True, converter=as_restarts)
    discrepancy: str | None = field(default=None, kw_only=True)
    d_way: bool = field(default=False, kw_only=True, converter=as_d_way)
    backjumping: bool = field(default=False, kw_only=True, converter=as_backjumping)

    def __attrs_post_init__(self) -> None:
        if not callable(self.variable):
            chosen("variable", self.variable, VARIABLE_CHOICES)
        if not callable(self.value):
            chosen("value", self.value, VALUE_CHOICES)
        if self.discrepancy is not None:
            chosen("discrepancy", self.discrepancy, DISCREPANCIES)


class Branching:
    """A phase of your own: give a `function` of the live variables, or subclass it and write `decide`.

    Each solve works on a shallow copy, whose `vars` are the live variables.
    """

    def __init__(self, xs: Any, function: Callable[[Sequence[Any]], Decision | None] | None = None) -> None:
        if function is None and type(self).decide is Branching.decide:
            raise TypeError(f"{type(self).__name__} needs a function, or a decide() method of its own")
        if function is not None and not callable(function):
            raise TypeError(f"a Branching takes its variables in one list, and then a function, not {function!r}")
        self.vars: Sequence[Any] = optional_expressions(xs) or ()
        self._function: Any = function

    def setup(self) -> None:
        """Create the state of one solve."""

    def decide(self) -> Decision | None:
        """The left branch, as (index, "<=", 3); the right one is its negation. None leaves it to the next phase."""
        return self._function(self.vars)

    def reversible(self, value: Any) -> ReversibleValue:
        if "_trail" not in self.__dict__:
            raise ModelError("this works only during a solve: create per-solve state in setup()")
        return ReversibleValue(self.__dict__["_trail"], value)


@frozen(eq=False)
class LNS:
    """Large neighbourhood search: keeps most of `xs` as in the best solution, and searches the rest for `failures`.

    `neighbourhood` is a name, or a function `(solution, share, rng)` that returns the variables to free.
    """

    xs: tuple[Expression, ...] | None = field(default=None, converter=optional_expressions)
    neighbourhood: str | Callable[..., Any] = "mixed"
    failures: int = field(default=50, kw_only=True, converter=as_failures)

    def __attrs_post_init__(self) -> None:
        if not callable(self.neighbourhood):
            chosen("neighbourhood", self.neighbourhood, NEIGHBOURHOODS)
        for x in self.xs or ():
            if not isinstance(x, Variable):
                raise ModelError(f"a neighbourhood fixes variables, and {x!r} is not one")


Plan: TypeAlias = tuple[Search | Branching, ...]


def as_plan(search: Any) -> Plan:
    """The phases in order; none for the default search."""
    phases = () if search is None else tuple(in_order(search)) if is_collection(search) else (search,)
    for phase in phases:
        if not isinstance(phase, Search | Branching):
            raise TypeError(f"search takes a ps.Search(xs, variable=, value=), a ps.Branching or a list, not {phase!r}")
        if isinstance(phase, Branching) and "vars" not in phase.__dict__:
            raise TypeError(f"{type(phase).__name__}.__init__ must call super().__init__(xs)")
    traversal = traversal_of(phases)
    if is_d_way(phases):
        if traversal is not None:
            raise ModelError("d_way and backjumping walk one tree to its end: leave out restarts and discrepancy")
        if not all(isinstance(each, Search) and each.value not in ("split", "reverse-split") for each in phases):
            raise ModelError("d_way and backjumping branch on single values, not by splitting or by a ps.Branching")
    return phases


def is_d_way(plan: Plan) -> bool:
    """Any phase may ask for it, and it holds for the whole tree."""
    return any(isinstance(phase, Search) and (phase.d_way or phase.backjumping) for phase in plan)


def traversal_of(plan: Plan) -> Restarts | str | None:
    """The restarts or the kind of discrepancy search. Any phase may ask for it, and it holds for the whole tree."""
    asked = {each for phase in plan if isinstance(phase, Search) for each in (phase.restarts, phase.discrepancy)}
    asked.discard(None)
    if len(asked) > 1:
        raise ModelError("a search has one kind of restarts or of discrepancy, for all its phases")
    return asked.pop() if asked else None
