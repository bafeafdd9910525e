"""Checks of what users give to declare variables."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from propsolve.errors import ModelError, naming
from propsolve.expressions.base import as_integer, as_ranges
from propsolve.expressions.labelled import Labelled, values_at
from propsolve.support.containers import as_grid, flatten, is_collection, is_pandas, members
from propsolve.support.ranges import Ranges

DOMAIN_FORMS = "give a variable lb and ub: both bounds, as (0, 9), or its values, as values=[1, 3, 5]"
NOT_A_SHAPE = (
    "a shape is a length or a tuple of them, as 5 or (3, 4), not {}: "
    "for variables by label, write m.int_vars(keys=labels, lb=0, ub=9) or m.bool_vars(keys=labels)"
)


class PandasKeys(Protocol):
    """An Index or a Series, as a type checker knows one without pandas."""

    def factorize(self) -> Any: ...


@lru_cache(maxsize=256)
def span(low: int, high: int) -> Ranges:
    """One for all the variables that are declared alike."""
    return ((low, high),)


def declared_domain(lb: Any, ub: Any, values: Iterable[int] | None) -> Ranges:
    if type(lb) is int and type(ub) is int and values is None and lb <= ub:
        return span(lb, ub)
    if values is not None and lb is None and ub is None:
        domain = as_ranges(values, "each of the values")
        if not domain:
            raise ModelError("a variable needs at least one value among its values")
        return domain
    if isinstance(lb, str):
        raise TypeError(f"lb is a number, and the name comes last: write (0, 9, name={lb!r})")
    if values is not None or lb is None or ub is None or isinstance(ub, str):
        raise TypeError(DOMAIN_FORMS)
    if is_collection(lb) or is_collection(ub):
        raise TypeError(
            "lb and ub are one integer each: for bounds that differ, write m.int_vars(len(bounds), 0, bounds)"
        )
    low, high = as_integer(lb, "the bound lb"), as_integer(ub, "the bound ub")
    if low > high:
        raise ModelError(f"the lower bound lb={low} is above the upper bound ub={high}: write ({high}, {low})")
    return ((low, high),)


def declared_domains(lows: Sequence[Any], highs: Sequence[Any], labels: Sequence[Any]) -> list[Ranges]:
    """From the bounds of each item."""
    domains = []
    for low, high, label in zip(lows, highs, labels, strict=True):
        try:
            domains.append(declared_domain(as_integer(low, "the bound lb"), as_integer(high, "the bound ub"), None))
        except (TypeError, ModelError) as error:
            raise type(error)(f"at {label!r}, {error}") from None
    return domains


def broadcast_bounds(argument: str, bound: Any, shape: Sequence[int]) -> list[Any]:
    with naming(argument):
        own, cells = as_grid(bound, "the bounds") if is_collection(bound) else ((), [bound])
    try:
        return np.broadcast_to(np.fromiter(cells, object).reshape(own), shape).ravel().tolist()
    except ValueError:
        raise ModelError(
            f"the bounds in {argument} have the shape {own}, and do not fit variables of the shape {tuple(shape)}"
        ) from None


def has_own_bounds(lb: Any, ub: Any, values: Any) -> bool:
    """Whether the items of an array each have theirs."""
    if not (is_collection(lb) or is_collection(ub)):
        return False
    if lb is None or ub is None or values is not None:
        raise TypeError(DOMAIN_FORMS)
    return True


def keyed_domains(keys: Any, labels: list[Any], lb: Any, ub: Any, values: Any) -> list[Ranges]:
    if not has_own_bounds(lb, ub, values):
        return [declared_domain(lb, ub, values)] * len(labels)

    def bounds(given: Any, role: str) -> list[Any]:
        if is_pandas(keys, "Series") and is_pandas(given, "Series") and given.index.equals(keys.index):
            return given.tolist()  # two columns of one table
        if is_pandas(keys, "Index"):
            from propsolve.dataframes.series import at_labels

            return at_labels(given, keys, role)
        return values_at(given, labels, role)

    return declared_domains(bounds(lb, "bounds in lb"), bounds(ub, "bounds in ub"), labels)


def under_keys(keys: Any, labels: list[Any], variables: list[Any], name: str | None) -> Any:
    if not is_pandas(keys, "Index", "Series"):
        return Labelled(zip(labels, variables, strict=True))
    from propsolve.dataframes.series import keyed_series

    return keyed_series(variables, keys, name)


def lengths_in(shape: Any) -> Iterable[Any]:
    """Reads a shape. `range(n)` is an axis of length n, and any other collection of labels is refused."""
    if is_pandas(shape, "RangeIndex"):
        shape = range(shape.start, shape.stop, shape.step)
    if isinstance(shape, range) and shape == range(len(shape)):
        return [len(shape)]
    if isinstance(shape, range | Set | Mapping) or is_pandas(shape, "Index", "Series", "DataFrame"):
        raise TypeError(NOT_A_SHAPE.format(reprlib.repr(shape)))
    return members(shape)


def declared_shape(shape: Any) -> list[int]:
    if isinstance(shape, str):
        raise TypeError(f"the shape comes first and the name last: write (5, 0, 9, name={shape!r})")
    given = list(flatten(shape, lengths_in))
    if any(isinstance(length, str | None) for length in given):
        raise TypeError(NOT_A_SHAPE.format(reprlib.repr(shape)))
    lengths = [as_integer(length, "a shape") for length in given]
    # Such as np.arange(5), which as a shape has no cell.
    if not isinstance(shape, tuple) and len(lengths) > 2 and lengths == list(range(len(lengths))):
        raise TypeError(NOT_A_SHAPE.format(reprlib.repr(shape)))
    if min(lengths, default=0) < 0:
        raise ModelError(f"a shape has lengths of 0 or more, as 5 or (3, 4), not {shape!r}")
    return lengths


def checked_name(name: Any) -> str | None:
    """A number here is one argument too many, which would otherwise pass for a label."""
    if name is not None and not isinstance(name, str):
        raise TypeError(
            f"a name is a string, not {name!r}: write a shape as one tuple, (3, 4), and values as values=[1, 3, 5]"
        )
    return name
