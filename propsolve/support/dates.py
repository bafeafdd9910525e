"""numpy's dates and durations. In nanoseconds they turn into plain integers, unless they are read here."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

TIMES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)


def as_python(value: Any) -> Any:
    """Python's date or duration for one of numpy's, if it has one that is exact. Anything else stays as it is."""
    if not isinstance(value, np.datetime64 | np.timedelta64):
        return value
    if value.dtype.kind == "m" and np.datetime_data(value.dtype)[0] in "YM":  # of no fixed length
        return value
    for each in (value, value.astype(f"{value.dtype.kind}8[us]")):
        if each == value and isinstance(item := each.item(), TIMES):
            return item
    return value


def as_objects(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, of Python's own numbers and dates."""
    if array.dtype.kind not in "mM":
        return array.astype(object, copy=False)
    return np.fromiter(map(as_python, array.flat), object, array.size).reshape(array.shape)
