"""Dates and durations as whole steps from an origin."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

import numpy as np
from attrs import frozen

from propsolve.errors import ModelError
from propsolve.support.columnar import is_column
from propsolve.support.containers import in_order, is_collection, is_pandas
from propsolve.support.dates import TIMES, as_objects, as_python
from propsolve.support.scalars import is_missing


def as_datetime(value: Any) -> Any:
    """A date stands for its midnight."""
    value = as_python(value)
    return datetime.combine(value, time()) if isinstance(value, date) and not isinstance(value, datetime) else value


@frozen(init=False)
class Timeline:
    """Time 0 of a model is the `origin`, and each unit lasts a `step`.

    If the origin has a time zone, steps are time that really passes, whatever the clocks do. A datetime without one is
    then read in that zone.
    """

    origin: datetime
    step: timedelta

    def __init__(self, origin: Any, step: Any = timedelta(minutes=1)) -> None:
        if not isinstance(first := as_datetime(origin), datetime) or is_missing(first):
            raise TypeError(f"origin is a date or a datetime, not {origin!r}")
        if not isinstance(length := as_python(step), timedelta) or length <= timedelta():
            raise TypeError(f"step is a timedelta above 0, as timedelta(minutes=15), not {step!r}")
        first = datetime.combine(first.date(), first.timetz())
        self.__attrs_init__(first, timedelta(length.days, length.seconds, length.microseconds))

    def number(self, value: Any) -> int:
        """The steps from the origin to a date or a datetime, or in a duration."""
        length = as_python(value) if isinstance(value, timedelta | np.timedelta64) else self._since(value)
        if not isinstance(length, timedelta):
            raise ModelError(f"{value!r} is no fixed length of time in microseconds: write it as a timedelta")
        steps, rest = divmod(length, self.step)
        if rest:
            read: Any = self.duration if isinstance(value, timedelta | np.timedelta64) else self.moment
            raise ModelError(
                f"{value} is not on the timeline, whose step is {self.step}: "
                f"round it to {read(steps)} or {read(steps + 1)}, or take a shorter step"
            )
        return int(steps)

    def moment(self, number: int) -> datetime:
        """The datetime so many steps after the origin."""
        if (zone := self.origin.tzinfo) is None:
            return self.origin + self.duration(number)
        return (self.origin.astimezone(UTC) + self.duration(number)).astimezone(zone)

    def duration(self, number: int) -> timedelta:
        return int(number) * self.step

    def _since(self, value: Any) -> Any:
        moment, zone = as_datetime(value), self.origin.tzinfo
        if isinstance(moment, np.datetime64):
            return moment - np.datetime64(self.origin.replace(tzinfo=None))
        if not isinstance(moment, datetime):
            advice = ": give it a day, by datetime.combine" if isinstance(moment, time) else ""
            raise TypeError(f"a time on a timeline is a date, a datetime or a timedelta, not {value!r}{advice}")
        if zone is None:
            if moment.tzinfo is not None:
                raise ModelError(f"{value} has a time zone, and the origin of the timeline has none: give it one")
            return moment - self.origin
        if moment.tzinfo is None:  # pytz takes its zones in a way of its own
            moment = zone.localize(moment) if hasattr(zone, "localize") else moment.replace(tzinfo=zone)
        return moment.astimezone(UTC) - self.origin.astimezone(UTC)


class Origin(bytes):
    """The token of a model with a timeline. Each variable has it, so that an expression can take a date."""

    timeline: Timeline


def counted(value: Any, timeline: Timeline | None) -> Any:
    """The same data, with numbers for all the dates and durations in them. Keys stay as they are."""
    if timeline is None or type(value) is int:
        return value
    if isinstance(value, TIMES):
        return None if is_missing(value) else timeline.number(value)
    if isinstance(value, np.ndarray):
        return counted_array(value, timeline)
    if is_pandas(value, "Series"):
        return value.astype(object).map(lambda each: counted(each, timeline)) if value.dtype.kind in "mMO" else value
    if is_pandas(value, "DataFrame"):
        return value.apply(lambda column: counted(column, timeline))
    if isinstance(value, Mapping):
        return {key: counted(each, timeline) for key, each in value.items()}
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)([counted(each, timeline) for each in value])
    if isinstance(value, set | frozenset):
        return {counted(each, timeline) for each in value}
    if is_column(value) or (is_collection(value) and not isinstance(value, range) and not hasattr(value, "columns")):
        return [counted(each, timeline) for each in in_order(value)]
    return (lambda *keys: counted(value(*keys), timeline)) if callable(value) else value


def counted_array(array: Any, timeline: Timeline) -> Any:
    if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] not in "YM" and not np.isnat(array).any():
        steps, rest = np.divmod(array, np.timedelta64(timeline.step))
        if not rest.any():
            return steps
    if array.dtype.kind not in "mMO":
        return array
    cells = [counted(each, timeline) for each in as_objects(array).flat]
    return np.fromiter(cells, object, array.size).reshape(array.shape)
