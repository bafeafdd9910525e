"""The checks of `Model.interval_var` for a task with a calendar."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from propcore.constants import LIMIT
from propsolve.constraints.calendars.calendar import as_calendar
from propsolve.constraints.calendars.node import OnCalendar, hours_of
from propsolve.errors import ModelError, naming
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.intervals import Bounds, Interval, IntervalPlan, as_part, extent_of
from propsolve.support.ranges import Ranges
from propsolve.support.timeline import Timeline

# How many times the window is doubled, at most, to find the end of some work that starts late.
DOUBLINGS = 6


class CalendarPlan(IntervalPlan):
    """With `work`, the duration is a variable, which has room for the longest pauses."""

    def __init__(
        self, start: Any, duration: Any, end: Any, work: Any, calendar: Any, timeline: Timeline | None
    ) -> None:
        if calendar is None:
            raise TypeError(
                "work is the time that a task needs while its calendar is open: give calendar=, or duration="
            )
        if work is not None and (duration is not None or (start is None and end is None)):
            raise TypeError("work takes the place of duration: write (start=(0, horizon), work=90, calendar=shifts)")
        with naming("calendar"):
            self.calendar = as_calendar(calendar)
        self.timeline, self.work = timeline, as_part(work, "work")
        if self.work is not None:
            least, most = extent_of(self.work)
            if not 0 <= least <= most < LIMIT:
                raise ModelError(f"work is 0 or more, and finite: not {work!r}")
            duration = self.elapsed(as_part(start, "start"), as_part(end, "end"), least, most)
        super().__init__(start, duration, end)

    def instants(self, first: int, last: int) -> Ranges:
        return self.calendar._instants(self.timeline, max(first, -LIMIT >> 2), min(last, LIMIT >> 2))

    def elapsed(self, start: Any, end: Any, least: int, most: int) -> tuple[int, int]:
        """The bounds of its duration. It is longest for a start just before a pause."""
        first = 0 if start is None else extent_of(start)[0]
        last = min([extent_of(each)[1] for each in (start, end) if each is not None])
        for doublings in range(DOUBLINGS):
            instants = self.instants(min(first, last), (max(last, 0) + most) << doublings)
            if instants and (hours := hours_of(instants)).total - hours.worked.at(last) >= most:
                break
        latest = [min(close, last) for opening, close in instants if opening <= last and close >= first]
        lengths = [min(hours_of(instants).finish(each, most), instants[-1][1] + 1) - each for each in latest]
        return least, max([most, *lengths])

    def expressions(self) -> list[Expression]:
        return [*super().expressions(), *[self.work] * isinstance(self.work, Expression)]  # type: ignore[list-item]

    def build(
        self, new_variable: Callable[[Ranges, str], Variable], present: Expression, name: str
    ) -> tuple[Interval, list[Expression]]:
        (first, last), (_, longest), (earliest, latest) = (extent_of(each) for each in self.parts.values())
        instants = self.instants(max(first, earliest - longest), min(last + longest, latest))
        task, rules = super().build(new_variable, present, name)
        work = new_variable((tuple(self.work),), f"{name}.work") if isinstance(self.work, Bounds) else self.work  # type: ignore[arg-type]
        return task, [*rules, OnCalendar(task.start, task.duration, present, [] if work is None else [work], instants)]
