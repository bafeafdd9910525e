"""numpy arrays of expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn, Self

import numpy as np

from propsolve.errors import naming
from propsolve.expressions.arithmetic import Max, Min, Sum
from propsolve.expressions.base import (
    NO_TRUTH,
    Expression,
    Operand,
    as_condition,
    as_integer,
    refuse_if_pandas_compares,
)
from propsolve.expressions.element import Element
from propsolve.expressions.logic import And, Or
from propsolve.support.columnar import as_list, is_columnar
from propsolve.support.containers import (
    Symbolic,
    as_grid,
    flatten,
    is_collection,
    is_of_expressions,
    is_pandas,
)
from propsolve.support.dates import as_objects
from propsolve.support.scalars import INTEGERS, is_decimal, is_infinite, is_whole

# numpy would ask for the truth of each result of these.
COMPARISONS: dict[np.ufunc, Callable[..., Any]] = {
    np.equal: operator.eq,
    np.not_equal: operator.ne,
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.minimum: Min,
    np.maximum: Max,
    np.logical_and: And,
    np.logical_or: Or,
}
REDUCTIONS: dict[np.ufunc, Callable[..., Any]] = {
    np.add: Sum,
    np.minimum: Min,
    np.maximum: Max,
    np.logical_and: And,
    np.logical_or: Or,
}
NOT_AN_INDEX = (
    "an array of expressions cannot be an index: write [xs[i] for i in indices], or xs * (xs > 0) instead of a mask"
)
ADVICE = {
    **dict.fromkeys(("value", "values"), ": read the values from a result, as result[xs]"),
    **dict.fromkeys(("only_enforce_if", "OnlyEnforceIf"), ": write m.add(condition.implies(constraints))"),
}


def plain(value: Any) -> Any:
    """As a plain array of Python objects, so that numpy's integers cannot wrap. Floats print as they did."""
    array = np.asarray(as_list(value), object) if is_columnar(value) else np.asarray(value)
    is_short = array.dtype.kind == "f" and array.itemsize < 8
    return as_objects(array.astype(str).astype(float) if is_short else array)


def wrapped(result: Any) -> Any:
    return result.view(Array) if isinstance(result, np.ndarray) and result.dtype == object else result


def elementwise(function: Callable[..., Any], *operands: Any) -> Any:
    return wrapped(np.frompyfunc(function, len(operands), 1)(*map(plain, operands)))


def throughout(labelled: Any, function: Callable[[Any], Any]) -> Any:
    """`function` of each value of a pandas object, under the same labels. A missing value stays missing."""
    if not is_pandas(labelled, "Series", "DataFrame", "Index"):
        return elementwise(function, labelled.astype(object))
    if labelled.ndim == 1 and isinstance(labelled.dtype, np.dtype) and labelled.dtype.kind == "f":
        labelled = labelled.astype(str).astype(float) if labelled.dtype.itemsize < 8 else labelled
    mapped = labelled.astype(object).map(function, na_action="ignore")
    if labelled.ndim == 1:
        return mapped.astype(labelled.dtype) if is_of_expressions(labelled) else mapped
    return mapped.astype({name: column.dtype for name, column in labelled.items() if is_of_expressions(column)})


def spread(operand: Any, function: Callable[[Any], Any]) -> Any:
    """`function` of each value of an array or of labelled data, in the same form. None if the operand is one value."""
    if isinstance(operand, np.ndarray):
        return elementwise(function, operand) if operand.ndim else None
    if isinstance(operand, Symbolic | float):
        return None
    if not hasattr(type(operand), "__pandas_priority__"):
        return elementwise(function, operand) if is_columnar(operand) else None
    if isinstance(operand, dict):
        return type(operand)({key: function(value) for key, value in operand.items()})
    return throughout(operand, function)


def implication(condition: Any, consequence: Any) -> Expression:
    return as_condition(condition).implies(consequence)


def has_gaps(operand: Any) -> bool:
    """Whether it is data with NaN or infinity in it."""
    array = np.asarray(operand)
    return array.dtype.kind == "f" and not np.isfinite(array).all()


def times_unless_zero(left: Any, right: Any) -> Any:
    """Where an array has a plain 0, as on the diagonal of arcs, the data are not read."""
    return 0 if any(type(each) is int and each == 0 for each in (left, right)) else left * right


def as_cell(value: Any) -> Any:
    is_kept = isinstance(value, Symbolic) or is_infinite(value) or (is_decimal(value) and not is_whole(value))
    return value if is_kept else as_integer(value, "a constant in a model")


def is_shape(value: Any) -> bool:
    return all(isinstance(length, INTEGERS) for length in (value if isinstance(value, tuple) else [value]))


def reduction(build: Callable[..., Any], items: Any, axis: int | None) -> Any:
    if axis is None or items.ndim == 1:
        return build(items)
    lanes = np.moveaxis(items, axis, -1)
    result = np.empty(lanes.shape[:-1], object)
    for index in np.ndindex(result.shape):
        result[index] = build(lanes[index])
    return wrapped(result)


class Array(np.ndarray):
    """A numpy array of expressions and numbers. `Array(items)` makes one of nested lists, a dict or a pandas object.

    Operators apply to each element, and indexing by an expression is an element constraint.
    """

    def __new__(cls, items: Any = None, *layout: Any, **options: Any) -> Self:
        # With a type, numpy's own constructor: `Array((2, 3), object)` is an empty array to fill.
        if items is None and "shape" in options:
            return super().__new__(cls, **options)
        if (layout or options) and is_shape(items):
            return super().__new__(cls, items, *layout, **options)
        if any(each is not object for each in (*layout, *options.values())):
            raise TypeError("Array takes its items in one list, and nothing else: write Array([a, b, c])")
        with naming("items"):
            shape, cells = as_grid(items, "Array")
            return np.fromiter(map(as_cell, cells), object, len(cells)).reshape(shape).view(cls)

    # Expressions are immutable, and so is `a += b` on arrays of them: it makes a new array.
    __iadd__: Any = np.ndarray.__add__
    __isub__: Any = np.ndarray.__sub__
    __imul__: Any = np.ndarray.__mul__
    __ifloordiv__: Any = np.ndarray.__floordiv__
    __imod__: Any = np.ndarray.__mod__
    __iand__: Any = np.ndarray.__and__
    __ior__: Any = np.ndarray.__or__

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and ufunc in COMPARISONS:
            return elementwise(COMPARISONS[ufunc], *inputs)
        if method == "__call__" and ufunc is np.multiply and not options and any(map(has_gaps, inputs)):
            return elementwise(times_unless_zero, *inputs)
        if method == "reduce" and ufunc in REDUCTIONS:
            axis = options.get("axis", 0)
            usual = options.get("where", True) is True and not options.get("keepdims")
            if usual and "initial" not in options and not isinstance(axis, tuple):
                return reduction(REDUCTIONS[ufunc], plain(inputs[0]), axis)
        if "out" in options:
            options["out"] = tuple(map(np.asarray, options["out"]))
        return wrapped(getattr(ufunc, method)(*map(plain, inputs), **options))

    def implies(self, other: Any) -> Array:
        """Element by element, with broadcasting. That all of them together imply something is `a.all().implies(b)`."""
        return elementwise(implication, self, Array(other) if is_collection(other) else other)

    def __bool__(self) -> bool:
        if any(isinstance(item, Symbolic) for item in self.flat):
            refuse_if_pandas_compares()
            raise TypeError(NO_TRUTH)
        return super().__bool__()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            raise AttributeError(f"an array of expressions has no {name!r}{ADVICE.get(name, '')}")

    def __repr__(self) -> str:
        return f"Array({np.array2string(np.asarray(self), separator=', ', prefix='Array(')})"

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, Operand):
            key = (key,)
        if not isinstance(key, tuple) or not any(isinstance(part, Operand) for part in key):
            try:
                return super().__getitem__(key)
            except IndexError:
                if any(isinstance(part, Operand) for part in flatten(key)):
                    raise IndexError(NOT_AN_INDEX) from None
                raise
        if not all(isinstance(part, Operand | slice | int | np.integer) for part in key):
            raise TypeError("beside an expression, an index can hold only integers and slices")
        rest = np.asarray(self)[tuple(slice(None) if isinstance(part, Operand) else part for part in key)]
        kept = [part for part in key if isinstance(part, Operand | slice)]
        axes = [axis for axis, part in enumerate(kept) if isinstance(part, Operand)]
        indices = [kept[axis] for axis in axes]
        rest = np.moveaxis(rest, axes, range(-len(axes), 0))
        result = np.empty(rest.shape[: -len(axes)], object)
        for index in np.ndindex(result.shape):
            result[index] = Element(rest[index], indices)
        return wrapped(result[()])
