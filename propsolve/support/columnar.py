"""Reads the tables and the columns of polars and Arrow as lists. Neither is imported: whoever has one has done that."""

from __future__ import annotations

import sys
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from propsolve.errors import ModelError


def is_of(module: str, value: Any, *kinds: str) -> bool:
    """Whether it is of one of the classes named in `kinds`, of a module that may not be installed."""
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, kind, ()) for kind in kinds))


def is_table(value: Any) -> bool:
    if is_of("polars", value, "LazyFrame"):
        raise TypeError("a LazyFrame has no rows yet: write frame.collect()")
    return is_of("polars", value, "DataFrame") or is_of("pyarrow", value, "Table", "RecordBatch")


def is_column(value: Any) -> bool:
    return is_of("polars", value, "Series") or is_of("pyarrow", value, "Array", "ChunkedArray")


def is_columnar(value: Any) -> bool:
    return is_column(value) or is_table(value)


def names_of(table: Any) -> list[str]:
    return list(table.columns if is_of("polars", table, "DataFrame") else table.column_names)


def as_list(value: Any) -> list[Any]:
    """The values of a column, with None for a null, or the rows of a table. A short float prints as it did."""
    if not is_column(value):
        columns = value.get_columns() if is_of("polars", value, "DataFrame") else value.columns
        return list(zip(*map(as_list, columns), strict=True))
    values, kind = (
        (value.to_list(), value.dtype) if is_of("polars", value, "Series") else (value.to_pylist(), value.type)
    )
    is_short = str(kind) in ("Float32", "float")
    return [each and float(str(np.float32(each))) for each in values] if is_short else values


def as_matrix(table: Any, rows: Collection[Hashable], columns: Collection[Hashable]) -> Any:
    """A table that is to be read at these labels: as nested dicts if it has them, and otherwise as a list of rows.

    It has them if its columns are named so, and the first column holds those of the rows, as after a pivot.
    """
    names, listed = names_of(table), as_list(table)
    is_numbered = set(columns) == set(range(len(columns)))
    wanted = {str(label): label for label in (range(len(columns)) if is_numbered else columns)}
    if wanted.keys() <= set(names[1:]) and set(rows) <= (firsts := {row[0] for row in listed}):
        if len(firsts) < len(listed):
            raise ModelError(f"the column {names[0]!r} labels the rows of this table, and has a label twice")
        return {
            row[0]: {wanted[name]: cell for name, cell in zip(names, row, strict=True) if name in wanted}
            for row in listed
        }
    if set(names) == wanted.keys() and names != list(wanted):
        raise ModelError(
            f"the columns of this table are named {', '.join(names[:3])}..., in another order than its items: "
            "put the labels of the rows in a first column, or write frame.to_numpy() to read it by position"
        )
    return listed
