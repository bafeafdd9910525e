"""Interval variables: tasks with a start, a duration and an end, which may be optional."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

from attrs import frozen

from propcore.constants import LIMIT
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Linear, Max
from propsolve.expressions.base import Constant, Expression, Variable, as_condition, as_expression, as_integer
from propsolve.support import foreign
from propsolve.support.containers import Symbolic, flatten, in_order, is_collection
from propsolve.support.ranges import Ranges
from propsolve.support.scalars import capped
from propsolve.support.timeline import Timeline

ALWAYS = Constant((), 1)


@frozen(eq=False, repr=False)
class Interval(Symbolic):
    """A task, made by `Model.interval_var`. If it is `present`, `start + duration == end`.

    An absent one takes no part in the constraints on tasks, and its times mean nothing.
    """

    start: Expression
    duration: Expression
    end: Expression
    present: Expression
    name: str
    timeline: Timeline | None = None

    def __repr__(self) -> str:
        return self.name

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            advice = foreign.advice(name, foreign.OF_INTERVALS) or ": it has start, duration, end and present"
            raise AttributeError(f"an interval has no {name!r}{advice}")

    def _refuse(self, other: Any) -> NoReturn:
        raise TypeError(f"an interval is no number: {self.advice_as_integer()}")

    __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = _refuse

    def advice_as_integer(self) -> str:
        return "write its .start, .duration or .end, as a.end <= b.start"


class Placement(NamedTuple):
    """Where a present interval lies in a solution: integers, or with a timeline, datetimes and a timedelta."""

    start: Any
    duration: Any
    end: Any


def interval_of(start: Any, duration: Any, present: Any = True) -> Interval:
    """One on expressions that exist already."""
    start, duration = as_expression(start), as_expression(duration)
    return Interval(start, duration, start + duration, as_condition(present), "an interval")


def as_intervals(items: Any, argument: str, usage: str) -> list[Interval]:
    with naming(argument):
        found = list(flatten(items, in_order))
        for each in found:
            if not isinstance(each, Interval):
                raise TypeError(f"{reprlib.repr(each)} is not from m.interval_var: write {usage}")
    return found


def is_always(condition: Expression) -> bool:
    return type(condition) is Constant and condition.value == 1


def least_of(node: Expression) -> int | None:
    """A lower bound, where one can be read off."""
    return node.value if type(node) is Constant else node.lb if type(node) is Variable else None


class Bounds(NamedTuple):
    """A time or a duration that is given as a (low, high) pair."""

    low: int
    high: int


def as_part(given: Any, role: str) -> Expression | Bounds | None:
    if not is_collection(given):
        return None if given is None else as_expression(given, role)
    if isinstance(given, range) and given.step == 1:
        given = given.start, given.stop - 1
    with naming(role):
        pair = list(flatten(given, in_order))
    if len(pair) != 2:
        raise ModelError(f"{role} is an integer, an expression or a (low, high) pair, not {reprlib.repr(given)}")
    low, high = (as_integer(capped(each), f"a bound of the {role}") for each in pair)
    if low > high:
        raise ModelError(f"the {role} cannot lie between {low} and {high}: write ({high}, {low})")
    return Bounds(low, high)


def span_of(part: Expression | Bounds | None) -> tuple[Any, Any]:
    """Its bounds, as far as they can be read off."""
    if isinstance(part, Bounds):
        return -math.inf if part.low == -LIMIT else part.low, math.inf if part.high == LIMIT else part.high
    if type(part) is Constant:
        return part.value, part.value
    return (part.lb, part.ub) if type(part) is Variable else (-math.inf, math.inf)


def extent_of(part: Expression | Bounds | None) -> tuple[int, int]:
    """Bounds that follow from those of the variables in a sum. For anything else they are those of all integers."""
    low = high = 0
    waiting: list[tuple[Any, int]] = [(part, 1)]
    for each, weight in waiting:
        if isinstance(each, Linear) and len(waiting) < 1000:
            waiting += [(arg, weight * factor) for arg, factor in zip(each.args, each.coefficients, strict=True)]
        elif weight:
            is_flag = isinstance(each, Expression) and each.args and each.is_boolean
            ends = [weight * end for end in ((0, 1) if is_flag else span_of(each))]
            low, high = low + min(ends), high + max(ends)
    return max(low, -LIMIT), min(high, LIMIT)


def closed(parts: dict[str, Any]) -> dict[str, Any]:
    """The parts of an interval, where a bound that is endless has become the one that the other parts imply."""
    (first, last), (shortest, longest), (earliest, latest) = map(span_of, parts.values())
    shortest = max(shortest, 0)
    implied = (earliest - longest, latest - shortest), (0, latest - first), (first + shortest, last + longest)
    found = dict(parts)
    for (role, part), (low, high) in zip(parts.items(), implied, strict=True):
        if isinstance(part, Bounds):
            low = min(max(low, -LIMIT), part.high) if part.low == -LIMIT else part.low
            found[role] = Bounds(low, max(min(high, LIMIT), low) if part.high == LIMIT else part.high)
    return found


class IntervalPlan:
    """The checked arguments of `Model.interval_var`. Nothing is added to a model before `build`."""

    def __init__(self, start: Any, duration: Any, end: Any) -> None:
        given = {"start": start, "duration": duration, "end": end}
        self.parts = {role: as_part(each, role) for role, each in given.items()}
        if sum(each is None for each in self.parts.values()) > 1:
            raise TypeError("an interval needs two of start, duration and end, as (start=(0, horizon), duration=3)")
        length = self.parts["duration"]
        if (length.low if isinstance(length, Bounds) else length.value if type(length) is Constant else 0) < 0:
            raise ModelError(f"a duration is 0 or more, not {duration!r}")
        if any(isinstance(each, Bounds) and LIMIT in (-each.low, each.high) for each in self.parts.values()):
            self.parts = closed(self.parts)
            # An end beside a start and a duration is only a limit. The others become variables.
            for role in ("start", "duration") if start is not None and duration is not None else given:
                if isinstance(part := self.parts[role], Bounds) and LIMIT in (-part.low, part.high):
                    if any(abs(each) > LIMIT for each in flatten(given[role])):
                        raise ModelError(
                            f"the {role} has no finite bounds: give it a horizon that is long enough, as (0, 10**6)"
                        )

    def expressions(self) -> list[Expression]:
        return [each for each in self.parts.values() if isinstance(each, Expression)]

    def build(
        self, new_variable: Callable[[Ranges, str], Variable], present: Expression, name: str
    ) -> tuple[Interval, list[Expression]]:
        """The interval, and the constraints that tie its parts. A part that follows from the others is no variable."""

        def made(role: str) -> Any:
            part = self.parts[role]
            return new_variable((tuple(part),), f"{name}.{role}") if isinstance(part, Bounds) else part  # type: ignore[arg-type]

        start, duration = made("start"), made("duration")
        limits = self.parts["end"]
        end: Any = None if isinstance(limits, Bounds) and start is not None and duration is not None else made("end")
        always: list[Expression] = []
        if_present: list[Expression] = []
        if duration is None:
            duration = self.duration_between(start, end, present, lambda most: new_variable(most, f"{name}.duration"))
            if type(duration) is Variable:
                always.append(duration == (end - start if is_always(present) else Max(end - start, 0)))
            if type(duration) is not Variable or not is_always(present):
                if_present.append(start <= end)
        else:
            if (least := least_of(duration)) is None or least < 0:
                always.append(duration >= 0)
            if start is None:
                start = end - duration
            elif end is None:
                end = start + duration
                if_present += [end >= limits.low, end <= limits.high] if isinstance(limits, Bounds) else []
            else:
                if_present.append(start + duration == end)
        rules = always + [each if is_always(present) else present.implies(each) for each in if_present]
        return Interval(start, duration, end, present, name), rules

    @staticmethod
    def duration_between(
        start: Expression, end: Expression, present: Expression, new_variable: Callable[[Ranges], Variable]
    ) -> Expression:
        """Between two variables it is one too, so that every constraint on it narrows the same domain."""
        if type(start) is Variable and type(end) is Variable:
            return new_variable(((0, max(end.ub - start.lb, 0)),))
        return end - start if is_always(present) else Max(end - start, 0)
