"""The nodes that read a list or a matrix at an index which is an expression."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from attrs import frozen

from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Expression, Operand, Variable, as_expression, as_integer, as_sequence
from propsolve.support.containers import as_grid, has_integer_keys, stands_for_keys
from propsolve.support.scalars import is_whole

# An `Element` of a longer list shares it, or keeps only the part that its index can reach.
LONGEST_INLINE = 128
PLAIN = frozenset([int, Variable, Constant])


@frozen(eq=False, repr=False)
class FlatIndex(Expression):
    """The row-major position of a tuple of indices; undefined if any is out of range."""

    shape: tuple[int, ...]

    def compute(self, *values: int) -> int | None:
        position = 0
        for index, length in zip(values, self.shape, strict=True):
            if not 0 <= index < length:
                return None
            position = position * length + index
        return position

    def parameters(self) -> Hashable:
        return self.shape


def place_among(keys: list[int], key: Expression) -> Expression:
    """The position of `key` among the sorted `keys`; one out of range if it is none of them."""
    if int(keys[-1]) - int(keys[0]) == len(keys) - 1:
        return key - keys[0] if keys[0] else key
    return Linear(tuple(key == each for each in keys), tuple(range(1, len(keys) + 1))) - 1


def laid_out(items: Any, index: Any) -> tuple[tuple[int, ...], list[Any], tuple[Expression, ...]]:
    """The shape of the items, their cells row by row, and an index for each axis."""
    indices = as_sequence(index, "index")
    with naming("items"):
        if has_integer_keys(items) and indices and not stands_for_keys(items):
            keys = sorted(map(int, items))
            items, indices = [items[key] for key in keys], (place_among(keys, indices[0]), *indices[1:])
        shape, cells = as_grid(items, "Element")
    if len(indices) != len(shape):
        raise ModelError(
            f"Element needs one index for each of {len(shape)} axes of its items, not {len(indices)}: "
            "write Element(items, i) for a list, and Element(rows, (i, j)) for a list of lists"
        )
    return shape, cells, indices


def is_fractional(cell: Any) -> bool:
    """Whether no integer can stand for it."""
    return not (isinstance(cell, Operand | np.bool_) or is_whole(cell))


class Element(Expression):
    """`items[index]`, undefined outside 0..len(items) - 1. A tuple of indices reads a nested list or array.

    A dict of integer keys is read by key. With decimals among the items, it is a `Scaled` expression instead.
    """

    # For a `Lookup`, which a node can become only if the two are laid out alike.
    __slots__ = ("array",)

    def __new__(cls, items: Any = ..., index: Any = ..., *rest: Any, **unknown: Any) -> Any:
        """Generators can be read only once, so this does it all, unless a subclass has arguments of its own."""
        made = object.__new__(cls)
        if cls is not Element or items is ... or index is ... or rest or unknown:
            return made
        shape, cells, indices = laid_out(items, index)
        if len(shape) == 1 and (array := known_array(cells)):
            return Lookup.of(array, indices[0])
        if not (kinds := set(map(type, cells))) <= PLAIN and any(map(is_fractional, cells)):
            from propsolve.expressions.prices import decimal_element

            with naming("items"):
                return decimal_element(np.fromiter(cells, object).reshape(shape), indices)
        made.read(shape, cells, indices, kinds)
        return made

    def __init__(self, items: Any, index: Any) -> None:
        if not hasattr(self, "args"):
            self.read(*laid_out(items, index), set())

    def read(self, shape: tuple[int, ...], cells: list[Any], indices: tuple[Expression, ...], kinds: set[type]) -> None:
        """`kinds` are the types of the cells, if the node may become a `Lookup`."""
        position = indices[0] if len(shape) == 1 else FlatIndex(indices, shape)
        if not kinds <= PLAIN:
            cells = [each if isinstance(each, Operand) else as_integer(each, "each of the items") for each in cells]
            kinds = set(map(type, cells))
        kinds = kinds if len(cells) > LONGEST_INLINE else set()
        if kinds == {int}:
            object.__setattr__(self, "__class__", Lookup)
            Lookup.__setstate__(self, ((position,), shared_array(tuple(cells))))  # type: ignore[arg-type]
            return
        if kinds and kinds <= PLAIN and type(position) is Variable:
            cells, position = within_reach(cells, position)
        super().__init__((*map(as_expression, cells), position))

    def compute(self, *values: int) -> int | None:
        return values[values[-1]] if 0 <= values[-1] < len(values) - 1 else None

    def describe(self, *texts: str) -> str:
        return f"[{', '.join(texts[:-1])}][{texts[-1]}]"


def within_reach(items: list[Any], index: Variable) -> tuple[list[Any], Expression]:
    """The part of some items that an index can reach, and its position in that."""
    low, high = max(index.lb, 0), index.ub
    if not low <= high or low >= len(items):
        low, high = 0, len(items)
    return items[low : high + 1], index - low if low else index


class ConstantArray:
    """A long list of integers, which all the nodes that read it share."""

    def __init__(self, values: tuple[int, ...]) -> None:
        self.values = values
        self.low, self.high = min(values), max(values)


ARRAYS: WeakValueDictionary[tuple[int, ...], ConstantArray] = WeakValueDictionary()


def shared_array(values: tuple[int, ...]) -> ConstantArray:
    return ARRAYS.get(values) or ARRAYS.setdefault(values, ConstantArray(values))


def known_array(cells: list[Any]) -> ConstantArray | None:
    """The shared array that has these items, if there is one. Finding it is far quicker than reading them."""
    with suppress(TypeError):  # an item that has no hash, or no truth
        return ARRAYS.get(tuple(cells)) if len(cells) > LONGEST_INLINE and type(cells[0]) is int else None
    return None


class Lookup(Element):
    """An `Element` of a long list of integers. Its one argument is the index."""

    __slots__ = ()

    tabulable = False
    shareable = True
    array: ConstantArray

    @classmethod
    def of(cls, array: ConstantArray, index: Expression) -> Lookup:
        made = object.__new__(cls)
        made.__setstate__(((index,), array))
        return made

    def __getstate__(self) -> Any:
        return self.args, self.array

    def __setstate__(self, state: Any) -> None:
        object.__setattr__(self, "args", state[0])
        object.__setattr__(self, "array", state[1])

    def compute(self, *values: int) -> int | None:
        return self.array.values[values[0]] if 0 <= values[0] < len(self.array.values) else None

    def parameters(self) -> Hashable:
        return self.array

    def describe(self, *texts: str) -> str:
        return f"[{', '.join(map(str, self.array.values[:LONGEST_INLINE]))}, ...][{texts[0]}]"
