"""The times at which a task may run."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from propsolve.errors import ModelError, naming
from propsolve.expressions.base import as_integer
from propsolve.support import ranges
from propsolve.support.containers import flatten, in_order, members
from propsolve.support.dates import TIMES
from propsolve.support.ranges import Ranges
from propsolve.support.scalars import capped, is_whole
from propsolve.support.timeline import Timeline, as_datetime, counted

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
DAY = timedelta(days=1)
MAX_DAYS = 100_000
# The open instants from a first time to a last, and perhaps some beyond. Instant t lasts from t to t + 1.
Opener = Callable[[Timeline | None, int, int], Ranges]


class Calendar:
    """Open stretches, each as `(start, end)`. `a & b`, `a | b` and `a - b` combine calendars, or lists of stretches."""

    def __init__(self, open: Any) -> None:
        with naming("open"):
            ends = [
                each if isinstance(each, TIMES) else as_integer(capped(each), "each time")
                for each in flatten(open, in_order)
            ]
        if len(ends) % 2:
            raise ModelError(f"each stretch in open is (start, end), and not as in {open!r}")
        self._opener: Opener = partial(listed, list(zip(ends[::2], ends[1::2], strict=True)))
        self._known: dict[Any, Ranges] = {}
        if not any(isinstance(each, TIMES) for each in ends):
            self._opener(None, 0, 0)

    @staticmethod
    def weekly(hours: Any, days: Any = "Mon-Fri", holidays: Any = ()) -> Calendar:
        """The same `hours`, as `[("06:00", "14:00")]`, on each of some `days` of the week. It needs a timeline.

        Hours that end no later than they start go on into the next day. None start on one of the `holidays`.
        """
        with naming("hours"):
            ends = [as_hour(each) for each in flatten(hours, in_order)]
        if len(ends) % 2:
            raise ModelError(f'hours has pairs, as [("06:00", "14:00")], and not {hours!r}')
        with naming("holidays"):
            closed = frozenset(map(as_day, flatten(holidays, members)))
        shifts = [(start, end + DAY * (end <= start)) for start, end in zip(ends[::2], ends[1::2], strict=True)]
        return made(partial(recurring, shifts, as_weekdays(days), closed))

    def __and__(self, other: Any) -> Calendar:
        return self._joined(operator.and_, other)

    def __or__(self, other: Any) -> Calendar:
        return self._joined(operator.or_, other)

    def __sub__(self, other: Any) -> Calendar:
        return self._joined(operator.sub, other)

    __rand__, __ror__ = __and__, __or__

    def _joined(self, operation: Any, other: Any) -> Calendar:
        return made(partial(combined, operation, self._opener, as_calendar(other)._opener))

    def _instants(self, timeline: Timeline | None, first: int, last: int) -> Ranges:
        """The ends are rounded outwards, so that most tasks get the very same ranges."""
        window = -(1 << (-first).bit_length()) if first < 0 else 0, 1 << max(last, 0).bit_length()
        if (timeline, window) not in self._known:
            self._known[timeline, window] = tuple(ranges.intersection(self._opener(timeline, *window), (window,)))
        return self._known[timeline, window]


def as_calendar(given: Any) -> Calendar:
    return given if isinstance(given, Calendar) else Calendar(given)


def made(opener: Opener) -> Calendar:
    calendar = Calendar(())
    calendar._opener = opener
    return calendar


def listed(stretches: list[Any], timeline: Timeline | None, first: int, last: int) -> Ranges:
    found = []
    for stretch in stretches:
        start, end = (as_integer(counted(each, timeline), "each time of a calendar") for each in stretch)
        if end < start:
            raise ModelError(f"the stretch from {stretch[0]} to {stretch[1]} in open ends before it starts")
        found += [(start, end - 1)] * (start < end)
    return ranges.merged(found)


def recurring(
    shifts: list[Any], weekdays: set[int], holidays: frozenset[date], timeline: Timeline | None, first: int, last: int
) -> Ranges:
    if timeline is None:
        raise ModelError("a weekly calendar needs dates: write ps.Model(timeline=ps.Timeline(origin, step))")
    if max(last, -first) > MAX_DAYS * DAY // timeline.step:
        raise ModelError("a task on a weekly calendar must lie within a century or so: give it a nearer horizon")
    begin = datetime.combine(timeline.moment(first).date(), time()) - DAY
    midnights = [begin + each * DAY for each in range(timeline.duration(last - first) // DAY + 4)]
    days = [each for each in midnights if each.weekday() in weekdays and each.date() not in holidays]
    stretches = [
        (timeline.number(day + start), timeline.number(day + end) - 1) for day in days for start, end in shifts
    ]
    return ranges.merged([each for each in stretches if each[0] <= each[1]])


def combined(operation: Any, one: Opener, other: Opener, timeline: Timeline | None, first: int, last: int) -> Ranges:
    left, right = one(timeline, first, last), other(timeline, first, last)
    if operation is operator.or_:
        return ranges.merged([*left, *right])
    return ranges.intersection(left, right if operation is operator.and_ else ranges.complement(right))


def as_hour(given: Any) -> timedelta:
    """From midnight."""
    found = given
    if isinstance(given, time):
        found = datetime.combine(date.min, given.replace(tzinfo=None)) - datetime.min
    elif is_whole(given):
        found = timedelta(hours=int(given))
    elif isinstance(given, str) and (match := re.fullmatch(r"(\d\d?):([0-5]\d)", given.strip())):
        found = timedelta(hours=int(match[1]), minutes=int(match[2]))
    if not (isinstance(found, timedelta) and timedelta() <= found <= DAY):
        raise ModelError(f'a time of day is as 6, "13:45" or time(13, 45), up to 24, and not {given!r}')
    return found


def as_day(given: Any) -> date:
    if not isinstance(moment := as_datetime(given), datetime):
        raise TypeError(f"each is a date, as date(2027, 1, 1), not {given!r}")
    return moment.date()


def as_weekdays(given: Any) -> set[int]:
    """From names, as "Mon-Thu Sat", or from numbers with 0 for Monday."""

    def number(day: Any) -> int:
        if is_whole(day) and 0 <= day < 7:
            return int(day)
        if (
            isinstance(day, str)
            and len(day) > 1
            and (names := [name for name in WEEKDAYS if name.startswith(day.lower())])
        ):
            return WEEKDAYS.index(names[0])
        raise ModelError(f'days has names, as "Mon-Thu Sat", or numbers from 0 for Monday to 6, and not {day!r}')

    def spans() -> Iterator[Any]:
        for each in flatten(given, members):
            words = re.sub(r"\s*-\s*", "-", each).replace(",", " ").split() if isinstance(each, str) else [each]
            yield from ([*map(number, word.split("-") if isinstance(word, str) else [word])] for word in words)

    with naming("days"):
        return {(ends[0] + step) % 7 for ends in spans() for step in range((ends[-1] - ends[0]) % 7 + 1)}
