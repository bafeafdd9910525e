"""Tells the kinds of number that users' data hold: whole, decimal, infinite or missing."""

from __future__ import annotations

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from propcore.constants import LIMIT

INTEGERS = (int, np.integer)


def is_whole(value: Any) -> bool:
    """Whether it is an integer, or a number of another type that equals one. numpy's durations are no numbers here."""
    if isinstance(value, INTEGERS):
        return not isinstance(value, np.timedelta64)
    return is_decimal(value) and value == math.floor(value)


def is_decimal(value: Any) -> bool:
    """Whether it is a finite number of a type that need not be whole."""
    if isinstance(value, Decimal):
        return value.is_finite()
    return math.isfinite(value) if isinstance(value, float | np.floating) else isinstance(value, Fraction)


def is_infinite(value: Any) -> bool:
    return (
        value.is_infinite()
        if isinstance(value, Decimal)
        else isinstance(value, float | np.floating) and math.isinf(value)
    )


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, or what pandas has for those."""
    is_nan = isinstance(value, numbers.Number | np.datetime64) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def exact(value: Any) -> Fraction:
    """A float is the decimal that it prints as: 0.1 is a tenth."""
    return Fraction(value if isinstance(value, Decimal | Fraction) else Decimal(str(value)))


def is_endless(value: Any) -> bool:
    """Whether it stands for "no limit": infinity, or one of the largest integers, such as `sys.maxsize`."""
    return is_infinite(value) or (is_whole(value) and abs(int(value)) >= LIMIT)


def capped(value: Any) -> Any:
    """For a limit: the furthest value of a domain in place of one that is endless."""
    return (LIMIT if value > 0 else -LIMIT) if is_endless(value) else value
