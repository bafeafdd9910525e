"""How the collections that users pass are read: lists, dicts, sets, generators, and those of numpy, pandas and polars.

A *reader* gives the members of one collection, or refuses it. `flatten` applies one at every depth.
pandas is never imported here: a program that holds one of its objects has imported it already.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping
from types import GeneratorType
from typing import Any, TypeAlias

import numpy as np

from propsolve.errors import ModelError
from propsolve.support.columnar import as_list, is_columnar, is_of, is_table
from propsolve.support.dates import as_objects
from propsolve.support.scalars import is_whole

Reader: TypeAlias = Callable[[Any], Iterable[Any]]


class Symbolic:
    """Something whose value a solve decides: an expression or a set of a model."""

    __slots__ = ()
    # Makes numpy hand `np.int64(2) * x` over to us, instead of computing with it.
    __array_ufunc__ = None

    def advice_as_integer(self) -> str:
        """What to write where it was given for an integer."""
        return "here it must be known before solving"


LEAVES = (Symbolic, int, str, bytes, np.generic)
# The commonest collections that need no reading, for speed.
PLAIN = frozenset([list, tuple, map, zip, filter, type({}.values())])


def is_pandas(value: Any, *kinds: str) -> bool:
    """Whether it is of one of the classes of pandas named in `kinds`."""
    return is_of("pandas", value, *kinds)


def is_of_expressions(value: Any) -> bool:
    """Whether it is a Series of variables by keys, or one that was computed from such."""
    return is_pandas(value, "Series") and value.dtype.name == "expression"


def is_collection(value: Any) -> bool:
    if isinstance(value, LEAVES):
        return False
    return value.ndim > 0 if isinstance(value, np.ndarray) else isinstance(value, Iterable) or is_table(value)


def holds_expression(key: Any) -> bool:
    if isinstance(key, tuple | frozenset):
        return any(map(holds_expression, key))
    # The expressions of CPMpy pass through here too.
    return isinstance(key, Symbolic) or hasattr(key, "implies")


def stands_for_keys(mapping: Mapping[Any, Any]) -> bool:
    """A dict stands for its values, unless its keys are the expressions or it has no values, as from `fromkeys`."""
    return any(map(holds_expression, mapping)) or all(value is None for value in mapping.values())


def members(collection: Any) -> Iterable[Any]:
    """The reader for when order does not matter. The members of a DataFrame are its rows."""
    if type(collection) in PLAIN:
        return collection
    if isinstance(collection, np.ndarray):
        return np.asarray(collection)
    if isinstance(collection, Mapping):
        return collection if stands_for_keys(collection) else collection.values()
    if is_pandas(collection, "DataFrame"):
        return collection.to_numpy(dtype=object)
    if is_columnar(collection):
        return as_list(collection)
    if type(collection) is GeneratorType and collection.gi_frame is None:
        raise ModelError("this generator is used up, and would give nothing: to use it twice, make it a list")
    if isinstance(collection, ItemsView) and not all(holds_expression(key) for key, _ in collection):
        raise TypeError("d.items() mixes the keys with the values: write d.values()")
    return collection


def refuse_unordered(collection: Any) -> None:
    if isinstance(collection, set | frozenset) and len(collection) > 1:
        raise TypeError("a set has no order, and the order matters here: write a list, [a, b, c]")


def in_order(collection: Any) -> Iterable[Any]:
    """The reader for when order matters."""
    refuse_unordered(collection)
    return members(collection)


def has_integer_keys(collection: Any) -> bool:
    return isinstance(collection, Mapping) and all(map(is_whole, collection))


def by_position(collection: Any) -> Iterable[Any]:
    """The reader for when a variable's value is a position. The integer keys of a dict are then those positions."""
    if not has_integer_keys(collection) or stands_for_keys(collection):
        return in_order(collection)
    if min(collection) != 0 or max(collection) != len(collection) - 1:
        raise ModelError(
            f"positions count from 0 without gaps, and the {len(collection)} keys of this dict run from "
            f"{min(collection)} to {max(collection)}: renumber them, or write list(d.values())"
        )
    return [collection[place] for place in range(len(collection))]


def unweighted(collection: Any) -> Iterable[Any]:
    """The reader for terms and conditions, where {x: 3} would lose its 3 and {b: False} its negation."""
    found = members(collection)
    if isinstance(found, Mapping):
        if any(isinstance(value, numbers.Real | np.bool_) and value != 1 for value in found.values()):
            raise TypeError(
                "this dict gives a number to each expression: say what it means, "
                "as [k * v for k, v in d.items()] or [k == v for k, v in d.items()], or write d.keys()"
            )
    return found


def elements(collection: Any) -> Iterable[Any]:
    """The members of a collection of integers. A dict whose keys are integers stands for them, as under `in`."""
    if type(collection) in PLAIN or has_integer_keys(collection):
        return collection
    if isinstance(collection, np.ndarray) or is_pandas(collection, "DataFrame") or is_table(collection):
        return flatten(collection)
    return members(collection)


def rows_of(table: Any) -> Iterable[Any]:
    """The rows of a table, in any order. Those of `d.items()` are its pairs."""
    return table if isinstance(table, ItemsView) else members(table)


def flatten(items: Any, read: Reader = members) -> Iterator[Any]:
    """The leaves of any nesting of collections, in order."""
    stack = [iter([items])]
    while stack:
        for item in stack[-1]:
            if isinstance(item, LEAVES):
                yield item
                continue
            if type(item) in PLAIN or (type(item) is GeneratorType and item.gi_frame):
                stack.append(iter(item))
            elif isinstance(item, np.ndarray):
                stack.append(item.flat if item.ndim else iter([as_objects(item).item()]))
            elif is_collection(item):
                stack.append(iter(read(item)))
            else:
                yield item
                continue
            break
        else:
            stack.pop()


def like(keys: Any, row: Any) -> Any:
    """A dict that has the `keys` of another, put in their order. Anything else is left as it is."""
    if (
        isinstance(row, Mapping)
        and isinstance(keys, Mapping)
        and row.keys() == keys.keys()
        and not stands_for_keys(row)
    ):
        return {key: row[key] for key in keys}
    return row


def as_grid(items: Any, owner: str) -> tuple[tuple[int, ...], list[Any]]:
    """The shape of nested collections that form a rectangle, and their leaves row by row."""
    if isinstance(items, np.ndarray) and not (items.size and is_collection(items.item(0))):
        return items.shape, as_objects(np.asarray(items)).ravel().tolist()
    if type(items) in (list, tuple) and items and not is_collection(items[0]):
        return (len(items),), list(items)
    if not is_collection(items):
        raise TypeError(f"{owner} takes its items in a list or an array, not {items!r}")
    shape, level = [], [items]
    while level and is_collection(level[0]):
        rows = [list(by_position(like(level[0], row))) for row in level if is_collection(row)]
        if len(rows) < len(level) or len(set(map(len, rows))) > 1:
            raise ModelError(f"the rows of {owner} must have one length: pad the short ones")
        shape.append(len(rows[0]))
        level = [item for row in rows for item in row]
    return tuple(shape), level
