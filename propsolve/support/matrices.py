"""Reads a value for each pair of items, such as setup times or travel times, from whatever form users have it in."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

from propsolve.errors import ModelError
from propsolve.support.columnar import as_matrix, is_table
from propsolve.support.containers import as_grid, is_pandas


def by_pair(given: Any, labels: Sequence[Hashable], role: str, has_order: bool = True) -> Callable[[int, int], Any]:
    """A function of the positions of two items. Functions and labelled data get `labels`, and lists positions.

    Those mean nothing to the user unless the list of labels `has_order` that the user gave it.
    """
    count = len(labels)
    if callable(given):
        return lambda first, second: given(labels[first], labels[second])
    if is_pandas(given, "DataFrame") and given.index.is_unique and given.columns.is_unique:
        is_labelled = all(label in given.index and label in given.columns for label in labels)
        if is_labelled or list(labels) != list(range(count)):
            given = given.astype(object).to_dict("index")
        elif set(given.index) == set(given.columns):
            given = given[list(given.index)]
    elif is_pandas(given, "Series"):
        given = given.to_dict()
    elif is_table(given):
        given = as_matrix(given, labels, labels)
    if isinstance(given, Mapping):

        def look_up(first: int, second: int) -> Any:
            pair = labels[first], labels[second]
            try:
                return given[pair] if pair in given or pair[0] not in given else given[pair[0]][pair[1]]
            except (KeyError, IndexError, TypeError):
                raise ModelError(f"the {role} have no entry for {reprlib.repr(pair)}") from None

        return look_up
    if not has_order:
        raise ModelError(f"a matrix of {role} needs the nodes 0 to n - 1: write {{(tail, head): time}}")
    shape, cells = as_grid(given, f"a matrix of {role}")
    if shape != (count, count) and (count or cells):
        raise ModelError(f"the {role} need a row and a column for each of {count} items, and have the shape {shape}")
    return lambda first, second: cells[first * count + second]
