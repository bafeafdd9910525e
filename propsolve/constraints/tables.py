"""Constraints given by their rows, or by a Python function that checks a tuple."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from propcore.caching import cached_property
from propcore.constants import LIMIT, STAR
from propsolve.constraints.base import GlobalConstraint, Values
from propsolve.errors import ModelError, RangeError, naming
from propsolve.expressions.base import as_expressions, as_flag, as_integer, as_sequence
from propsolve.support.calls import refuse_deferred
from propsolve.support.columnar import as_list, is_table, names_of
from propsolve.support.containers import has_integer_keys, in_order, is_collection, is_pandas, rows_of
from propsolve.support.pairing import has_labels, is_default, labels_of
from propsolve.support.printing import counted

ANY: Final = "*"


class Rows:
    """The rows of a table: a matrix of integers, with STAR for a wildcard. Tables may share one, and its work."""

    MAX_HASHED = 20_000
    # Hashing so many rows takes about as long as one scan of a small table.
    ROWS_PER_SCAN = 32

    def __init__(self, matrix: NDArray[np.int64]) -> None:
        self.matrix = matrix
        self.scans = 0

    @cached_property
    def starred(self) -> bool:
        return bool((self.matrix == STAR).any())

    @cached_property
    def cells(self) -> array[int]:
        return array("q", self.matrix.tobytes())

    @cached_property
    def tuples(self) -> set[tuple[int, ...]]:
        return set(map(tuple, self.matrix.tolist()))

    def match(self, values: Sequence[int]) -> bool:
        """The rows are hashed only once scans have cost as much, so the check of one solution does not pay for it."""
        if len(self.matrix) <= min(self.MAX_HASHED, (self.scans + 1) * self.ROWS_PER_SCAN) and not self.starred:
            return tuple(values) in self.tuples
        self.scans += 1
        return self.scan(values)

    def scan(self, values: Sequence[int]) -> bool:
        """Reads each cell at most once: a column is read only in the rows that match so far."""
        matching = None
        for column, value in enumerate(values):
            cells = self.matrix[:, column] if matching is None else self.matrix[matching, column]
            kept = np.flatnonzero((cells == STAR) | (cells == (value if abs(value) <= LIMIT else STAR)))
            if not len(kept):
                return False
            matching = kept if matching is None else matching[kept]
        return len(self.matrix) > 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows, (self.matrix,)


def as_cell(value: Any) -> int:
    if isinstance(value, str) and value == ANY:
        return STAR
    number = as_integer(value, "a table cell other than ps.ANY")
    if abs(number) > LIMIT:
        raise RangeError(f"the table cell {number} is beyond ±(2**62 - 1)")
    return number


def listed_rows(rows: Any, arity: int, labels: list[Any] | None) -> Any:
    """As a list or an array. Columns and keys that are the `labels` of the variables are put in their order."""
    if not is_collection(rows):
        raise TypeError(f"a table takes a list of rows, as [(0, 1), (1, 2)], not {rows!r}")
    if isinstance(rows, np.ndarray):
        return rows
    if is_pandas(rows, "DataFrame"):
        if not has_labels(rows.columns, labels):
            return rows.to_numpy()
        if is_default(rows.columns) and labels != list(rows.columns):
            raise ModelError(
                "the variables and the columns of the table pair differently by label and by position: "
                "give both the same labels in the same order, or write frame.to_numpy() to pair them by position"
            )
        return rows[labels].to_numpy()
    if is_table(rows) and labels and has_labels(names_of(rows), names := list(map(str, labels))):
        return as_list(rows.select(names))
    if isinstance(rows, Mapping):
        if arity == 1 and not any(map(is_collection, rows.values())) and has_integer_keys(rows):
            return list(rows)
        if not all(isinstance(key, tuple) for key in rows):
            raise TypeError(
                "a dict could hold the rows of a table or its columns: write d.values() or zip(*d.values())"
            )
        return list(rows)
    listed = list(rows_of(rows))
    if listed and isinstance(listed[0], Mapping):
        keys = labels if has_labels(listed[0], labels) else list(listed[0])
        if not all(isinstance(row, Mapping) and has_labels(row, keys) for row in listed):
            raise ModelError("the rows of a table are dicts with different keys: give each the same ones")
        return [[row[key] for key in keys or ()] for row in listed]
    return listed


def as_rows(rows: Any, arity: int, labels: list[Any] | None = None) -> Rows:
    if isinstance(rows, Rows):
        return rows
    listed = listed_rows(rows, arity, labels)
    try:
        matrix = np.array(listed)
    except ValueError:
        matrix = np.array([])
    if matrix.dtype.kind == "f" and (abs(matrix.astype(float)) < 2**24).all():
        matrix = whole if ((whole := matrix.astype(np.int64)) == matrix).all() else matrix
    if matrix.dtype.kind in "iub" and matrix.shape == (len(listed), arity) and matrix.size:
        as_cell(matrix.min())
        as_cell(matrix.max())
        return Rows(matrix.astype(np.int64, order="C", copy=False))
    cells = []
    for number, row in enumerate(listed):
        cells.append([as_cell(cell) for cell in in_order(row)] if is_collection(row) else [as_cell(row)])
        if len(cells[-1]) != arity:
            raise ModelError(f"row {number} of the table has {len(cells[-1])} values for {arity} variables")
    return Rows(np.array(cells, np.int64).reshape(len(cells), arity))


class Table(GlobalConstraint):
    """`xs` form one of the rows or, if `forbidden`, none of them. `ps.ANY` in a row matches any value."""

    def __init__(self, xs: Any, rows: Any, *, forbidden: bool = False) -> None:
        super().__init__(as_sequence(xs, "xs"))
        with naming("rows"):
            self.rows = as_rows(rows, len(self.args), labels_of(xs))
        self.forbidden = as_flag(forbidden, "forbidden")

    def holds(self, xs: Values) -> bool:
        return self.rows.match(xs) != self.forbidden

    def describe(self, *texts: str) -> str:
        kind = "forbidden" if self.forbidden else "allowed"
        return f"Table([{', '.join(texts)}], {counted(len(self.rows.matrix), f'{kind} row')})"


class Predicate(GlobalConstraint):
    """`function(*values)` is true of the values of `xs`. The function must depend on nothing else."""

    def __init__(self, xs: Any, function: Callable[..., object]) -> None:
        if not callable(function):
            raise TypeError(f"Predicate takes a function of the values, not {function!r}")
        refuse_deferred(function, "the function of a Predicate")
        super().__init__(as_expressions(xs, "xs"))
        self.function = function

    def holds(self, xs: Values) -> bool:
        return bool(self.function(*xs))

    def describe(self, *texts: str) -> str:
        return f"Predicate([{', '.join(texts)}], {getattr(self.function, '__name__', type(self.function).__name__)})"
