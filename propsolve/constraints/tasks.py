"""Constraints that make one interval out of several others."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.expressions.arithmetic import IfThenElse, Max, Min, Sum
from propsolve.expressions.base import Expression
from propsolve.expressions.intervals import as_intervals, is_always
from propsolve.expressions.logic import And, Or
from propsolve.support.containers import is_collection


class Composite(GlobalConstraint):
    """The base of Alternative and Span. Its lists are the starts, the `measure` and the flags, the whole's first."""

    measure: ClassVar[str]
    # What its constructor calls the others.
    argument: ClassVar[str]

    def __init__(self, task: Any, others: Any) -> None:
        usage = f"{type(self).__name__}(interval, intervals)"
        if is_collection(task):
            raise TypeError(f"the one task comes first: write {usage}")
        tasks = as_intervals(task, "task", usage) + as_intervals(others, self.argument, usage)
        super().__init__(*([getattr(each, part) for each in tasks] for part in ("start", self.measure, "present")))

    def describe(self, *texts: str) -> str:
        whole, *others = (
            f"({start}, {self.measure}={measure}{f', present={flag}' * (flag != '1')})"
            for start, measure, flag in zip(*self.split(texts), strict=True)
        )
        return self.as_call(whole, others)


class Alternative(Composite):
    """If `task` is present, exactly one of the `options` is, with the same start and duration. Otherwise none is."""

    measure, argument = "duration", "options"

    def __init__(self, task: Any, options: Any) -> None:
        super().__init__(task, options)

    def holds(self, starts: Values, durations: Values, flags: Values) -> bool:
        times = [(start, length) for start, length, flag in zip(starts, durations, flags, strict=True) if flag]
        return times == [(starts[0], durations[0])] * (2 * flags[0])

    def decompose(self, starts: Items, durations: Items, flags: Items) -> Any:
        yield Sum(flags[1:]) == flags[0]
        for start, length, flag in zip(starts[1:], durations[1:], flags[1:], strict=True):
            yield flag.implies([start == starts[0], length == durations[0]])


class Span(Composite):
    """`task` is present if one of its `parts` is. It then starts with the first of those, and ends with the last."""

    measure, argument = "end", "parts"

    def __init__(self, task: Any, parts: Any) -> None:
        super().__init__(task, parts)

    def holds(self, starts: Values, ends: Values, flags: Values) -> bool:
        parts = [part for part in range(1, len(flags)) if flags[part]]
        if not parts or not flags[0]:
            return not parts and not flags[0]
        return starts[0] == min(starts[part] for part in parts) and ends[0] == max(ends[part] for part in parts)

    def decompose(self, starts: Items, ends: Items, flags: Items) -> Any:
        parts = range(1, len(flags))
        yield (flags[part].implies([flags[0], starts[0] <= starts[part], ends[part] <= ends[0]]) for part in parts)
        for times in (starts, ends):
            yield flags[0].implies(Or(And(flags[part], times[part] == times[0]) for part in parts))

    def equations(self, bounds: Callable[[Expression], tuple[int, int]]) -> Iterator[Expression]:
        """The same by a minimum and a maximum. An absent part counts with a time beyond the `bounds` of all."""
        starts, ends, (present, *flags) = self.split(self.args)
        yield present == Or(flags)
        for (whole, *parts), extremum in ((starts, Min), (ends, Max)) if flags else ():
            beyond = max(bounds(x)[1] for x in parts) if extremum is Min else min(bounds(x)[0] for x in parts)
            times = [
                x if is_always(flag) else IfThenElse(flag, x, beyond) for x, flag in zip(parts, flags, strict=True)
            ]
            is_equal = whole == extremum(times)
            yield is_equal if is_always(present) else present.implies(is_equal)
