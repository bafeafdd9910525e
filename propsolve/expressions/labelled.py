"""Variables by keys, without pandas: a dict that computes key by key."""

from __future__ import annotations

import operator
import reprlib
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np

from propsolve.errors import ModelError
from propsolve.expressions.arithmetic import Max, Min, Sum
from propsolve.expressions.arrays import implication, plain
from propsolve.expressions.base import NO_TRUTH, Constraint
from propsolve.expressions.logic import And, Or
from propsolve.support.columnar import as_matrix, is_table
from propsolve.support.containers import in_order, is_collection, is_pandas, members
from propsolve.support.dates import as_objects, as_python
from propsolve.support.pairing import is_default
from propsolve.support.scalars import INTEGERS, is_whole


def plain_key(key: Any) -> Any:
    """With Python's numbers and dates for numpy's, whose dates in nanoseconds equal no others."""
    if isinstance(key, tuple):
        return tuple(map(plain_key, key))
    return (
        as_python(key)
        if isinstance(key, np.datetime64 | np.timedelta64)
        else key.item()
        if isinstance(key, np.generic)
        else key
    )


def declared_keys(keys: Any) -> list[Hashable]:
    if not is_collection(keys) or is_pandas(keys, "DataFrame"):
        raise TypeError(f"keys are a list of labels or a pandas index, as df.index, not {reprlib.repr(keys)}")
    if isinstance(keys, np.ndarray):
        listed = [plain_key(tuple(row)) for row in keys] if keys.dtype.names else as_objects(keys).tolist()
        keys = listed if keys.ndim == 1 else list(map(tuple, listed))
    found = list(keys if isinstance(keys, Mapping) else members(keys))
    if isinstance(keys, set | frozenset):
        with suppress(TypeError):  # else the model would differ from run to run
            found.sort()
    try:
        repeated = [key for key, count in Counter(found).items() if count > 1]
    except TypeError:
        raise TypeError("each key is one label, or a tuple of them: write (a, b), not [a, b]") from None
    if repeated:
        raise ModelError(f"the key {repeated[0]!r} is there twice, and each variable needs one of its own")
    return found


def key_text(key: Hashable) -> str:
    return ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def entry(data: Any, key: Any, role: str) -> Any:
    """A tuple also leads through nested dicts and lists."""
    if isinstance(data, Mapping) and key in data:
        return data[key]
    found = data
    for part in key if isinstance(key, tuple) else (key,):
        is_there = isinstance(found, Sequence) and is_whole(part) and 0 <= part < len(found)
        if not (is_there or (isinstance(found, Mapping) and part in found)):
            raise ModelError(f"the {role} have no entry for the key {reprlib.repr(key)}")
        found = found[int(part) if is_there else part]
    return found


def values_at(data: Any, keys: Sequence[Hashable], role: str) -> list[Any]:
    """One value for each key. Labelled data and matrices are read by key, and a flat list by position."""
    if not is_collection(data):
        return [data] * len(keys)
    if is_pandas(data, "DataFrame"):
        data = data.astype(object).to_dict("index")
    elif is_pandas(data, "Series"):
        if not data.index.is_unique:
            raise ModelError(f"the {role} have the label {data.index[data.index.duplicated()][0]!r} twice")
        values = plain(data.to_numpy()).tolist()
        is_by_position = is_default(data.index) and not any(isinstance(key, INTEGERS) for key in keys)
        data = values if is_by_position else dict(zip(data.index, values, strict=True))
    elif is_table(data) and keys and all(isinstance(key, tuple) and len(key) == 2 for key in keys):
        data = as_matrix(data, *map(set, zip(*keys, strict=True)))
    elif isinstance(data, Mapping):
        if keys and isinstance(next(iter(data), None), np.datetime64 | np.timedelta64):
            data = {**{plain_key(key): value for key, value in data.items()}, **data}
    else:
        data = plain(data).tolist() if isinstance(data, np.ndarray) else list(in_order(data))
    if isinstance(data, list) and not any(map(is_collection, data)):
        if len(data) != len(keys):
            raise ModelError(f"there are {len(keys)} keys, and a list of {len(data)} {role}")
        if set(keys) == set(range(len(keys))) and not is_default(keys):
            raise ModelError(f"the keys and the {role} pair differently by label and by position: write a dict")
        return data
    return [entry(data, key, role) for key in keys]


def operation(apply: Callable[[Any, Any], Any], reflected: bool = False) -> Callable[..., Any]:
    def method(self: Labelled, other: Any) -> Labelled:
        if isinstance(other, Labelled) and (odd := [key for key in other if key not in self]):
            raise ModelError(f"only one side has the key {reprlib.repr(odd[0])}: give both the same keys")
        pairs = zip(self.items(), values_at(other, list(self), "other side's values"), strict=True)
        return Labelled({key: apply(value, own) if reflected else apply(own, value) for (key, own), value in pairs})

    return method


def reduction(build: Callable[[Any], Any]) -> Callable[..., Any]:
    return lambda self: build(self.values())


Item = TypeVar("Item")


class Labelled(dict[Any, Item]):
    """A dict of expressions, as `m.int_vars(keys=...)` makes. Operators apply key by key.

    `Labelled(items)` makes one of a dict or a Series.

    The other side is one value, or has one for each key: a dict, which may have more keys, a matrix or a list.
    """

    # These make numpy and pandas hand their operators over to us.
    __array_ufunc__ = None
    __pandas_priority__ = 4500

    __add__, __radd__ = operation(operator.add), operation(operator.add, True)
    __sub__, __rsub__ = operation(operator.sub), operation(operator.sub, True)
    __mul__, __rmul__ = operation(operator.mul), operation(operator.mul, True)
    __floordiv__, __rfloordiv__ = operation(operator.floordiv), operation(operator.floordiv, True)
    __mod__, __rmod__ = operation(operator.mod), operation(operator.mod, True)
    __truediv__ = operation(operator.truediv)
    __pow__ = operation(operator.pow)
    __and__ = __rand__ = operation(operator.and_)
    __or__ = __ror__ = __ior__ = operation(operator.or_)
    __xor__ = __rxor__ = operation(operator.xor)
    __eq__, __ne__ = operation(operator.eq), operation(operator.ne)
    __lt__, __le__ = operation(operator.lt), operation(operator.le)
    __gt__, __ge__ = operation(operator.gt), operation(operator.ge)
    implies = operation(implication)
    sum, min, max, any, all = map(reduction, (Sum, Min, Max, Or, And))

    def __missing__(self, key: Any) -> Any:
        if (found := self.get(plain_key(key), self)) is self:
            raise KeyError(key)
        return found

    def __neg__(self) -> Labelled:
        return self.map(operator.neg)

    def __abs__(self) -> Labelled:
        return self.map(abs)

    def __invert__(self) -> Labelled:
        return self.map(operator.invert)

    def __matmul__(self, other: Any) -> Any:
        return (self * other).sum()

    __rmatmul__ = __matmul__

    def __bool__(self) -> bool:
        if [each for each in self.values() if isinstance(each, Constraint)]:
            raise TypeError(NO_TRUTH)
        return len(self) > 0

    def copy(self) -> Labelled:
        return Labelled(self)

    def map(self, function: Callable[[Any], Any]) -> Labelled:
        return Labelled({key: function(value) for key, value in self.items()})

    def groupby(self, by: Any = None, *, level: int | Sequence[int] | None = None) -> Groups:
        """`by` is a function of the key, or a dict by key. `level` is a place in a tuple key, or a list of places."""
        if (by is None) == (level is None):
            raise TypeError("write groupby(level=0) for a place in the keys, or groupby(function) or groupby(dict)")
        places: Any = by if level is None else level
        if callable(by):
            names = [by(key) for key in self]
        elif isinstance(by, Mapping) or is_pandas(by, "Series"):
            names = values_at(by, list(self), "groups")
        else:
            names = [part_of(key, places) for key in self]
        groups: dict[Hashable, Labelled] = {}
        for name, (key, value) in zip(names, self.items(), strict=True):
            groups.setdefault(name, Labelled())[key] = value
        return Groups(groups)


def part_of(key: Hashable, places: Any) -> Hashable:
    if isinstance(places, list | tuple):
        return tuple(part_of(key, place) for place in places)
    parts = key if isinstance(key, tuple) else (key,)
    if not is_whole(places) or not -len(parts) <= places < len(parts):
        raise ModelError(f"the key {key!r} has no level {places!r}: levels are its places, from 0")
    return parts[int(places)]


def reduction_by_group(build: Callable[[Any], Any]) -> Callable[..., Labelled]:
    return lambda self: self.agg(build)


class Groups:
    """What `Labelled.groupby` gives. It iterates over (name, group) pairs."""

    def __init__(self, groups: dict[Hashable, Labelled]) -> None:
        self.groups = groups

    def __iter__(self) -> Iterator[tuple[Hashable, Labelled]]:
        return iter(self.groups.items())

    def agg(self, function: Callable[[Labelled], Any]) -> Labelled:
        """The function of each group, as in `agg(ps.AllDifferent)`."""
        return Labelled({name: function(group) for name, group in self})

    sum, min, max, any, all = map(reduction_by_group, (Sum, Min, Max, Or, And))
