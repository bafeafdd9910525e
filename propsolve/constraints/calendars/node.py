"""The constraint that keeps a task to its calendar."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.constraints.calendars.steps import Pieces, Piecewise
from propsolve.expressions.arithmetic import Max
from propsolve.expressions.base import Constant
from propsolve.expressions.intervals import is_always, least_of
from propsolve.expressions.logic import InRanges
from propsolve.support import ranges
from propsolve.support.ranges import Ranges


class Hours(NamedTuple):
    """The working time before a time; the time at which so much work is done; the end of the last stretch to begin."""

    worked: Pieces
    clock: Pieces
    close: Pieces
    total: int

    def finish(self, start: int, work: int) -> int:
        return max(start, self.clock.at(self.worked.at(start) + work))


@lru_cache(64)
def hours_of(instants: Ranges) -> Hours:
    """Of some open instants."""
    opens, closes = tuple(first for first, _ in instants), tuple(last + 1 for _, last in instants)
    done = list(accumulate((close - first for first, close in zip(opens, closes, strict=True)), initial=0))
    times = (opens[0] - 1, *(time for pair in zip(opens, closes, strict=True) for time in pair))
    worked = Pieces(times, tuple(done[place // 2] for place in range(len(times))), (0, *(1, 0) * len(opens)))
    clock = Pieces(tuple(each + 1 for each in done[:-1]), tuple(each + 1 for each in opens), (1,) * len(opens))
    return Hours(worked, clock, Pieces(opens, closes, (0,) * len(opens)), done[-1])


@lru_cache(1024)
def starts_for(instants: Ranges, length: int) -> Ranges:
    """Those from which so long a task lies within one stretch."""
    return tuple(ranges.merged([(first, last + 1 - length) for first, last in instants if first + length <= last + 1]))


@lru_cache(1024)
def pausing_task(instants: Ranges, work: int) -> tuple[Ranges, Pieces]:
    """The starts from which so much work gets done, and its duration by its start.

    That changes only where the start or the end has passed a pause.
    """
    hours = hours_of(instants)
    # The first of each stretch, counted in open instants.
    firsts = [each - 1 for each in hours.clock.starts]
    places = sorted({each for first in firsts for each in (first, first + 1 - work) if 0 <= each <= hours.total - work})
    starts = tuple(hours.clock.at(each + 1) - 1 for each in places)
    lengths = Pieces(starts, tuple(hours.finish(each, work) - each for each in starts), (0,) * len(starts))
    return tuple(ranges.intersection(instants, ((starts[0], hours.clock.at(hours.total - work + 1) - 1),))), lengths


class OnCalendar(GlobalConstraint):
    """A task that is present lies within one stretch of the open `instants`.

    One with some `work` starts at an open instant instead, and ends as soon as so many of those have passed.
    """

    def __init__(self, start: Any, duration: Any, present: Any, work: Items, instants: Ranges) -> None:
        super().__init__((start, duration, present), work)
        self.instants = instants

    def describe(self, *texts: str) -> str:
        (start, duration, present), work = self.split(texts)
        return self.as_call(start, duration, work=work, present=present != "1" and present)

    def holds(self, task: Values, work: Values) -> bool:
        start, duration, is_present = task
        if not (is_present and self.instants):
            return not is_present
        hours = hours_of(self.instants)
        if not work:
            return duration >= 0 and self.instants[0][0] <= start and start + duration <= hours.close.at(start)
        is_done = ranges.contains(self.instants, start) and 0 <= work[0] <= hours.total - hours.worked.at(start)
        return is_done and start + duration == hours.finish(start, work[0])

    def decompose(self, task: Items, work: Items) -> Iterator[Any]:
        start, duration, present = task
        rules = list(self.rules(start, duration, work)) if self.instants else [False]
        return (each if is_always(present) else present.implies(each) for each in rules)

    def rules(self, start: Any, duration: Any, work: Items) -> Iterator[Any]:
        hours = hours_of(self.instants)
        if work and type(work[0]) is Constant and 0 < work[0].value <= hours.total:
            starts, lengths = pausing_task(self.instants, work[0].value)
            yield from (InRanges((start,), starts), duration == Piecewise(start, lengths))
        elif work:
            done = Piecewise(start, hours.worked) + work[0]
            end = Piecewise(done, hours.clock)
            yield from (InRanges((start,), self.instants), work[0] >= 0, done <= hours.total, duration >= work[0])
            yield start + duration == (end if (least_of(work[0]) or 0) > 0 else Max(start, end))
        else:
            yield InRanges((start,), starts_for(self.instants, max(least_of(duration) or 0, 0)))
            yield duration >= 0
            if type(duration) is not Constant:
                yield start + duration <= Piecewise(start, hours.close)
