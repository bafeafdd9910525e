"""Brings any table on the kernel's variables into a form that one of the table propagators takes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propagators.reified import IsValue
from propagators.tables.binary import BinaryTable, matrix_of_pairs
from propagators.tables.compact import AllowedRows, ForbiddenRows
from propagators.tables.listed import ListedRows
from propagators.tables.matrix import BitMatrix
from propcore.constants import LIMIT, STAR
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.constraints.tables import Rows
from propsolve.support import ranges
from propsolve.translate.builder import Builder, Infeasible, Literal
from propsolve.translate.rows import distinct

MAX_ENUMERATED = 1 << 16
MAX_MATRIX_CELLS = 1 << 26
MAX_EXPANDED_ROWS = 1 << 20
MAX_COMPACT_WORDS, MAX_WORDS_PER_CELL = 1 << 17, 16


def current_values(x: IntVar) -> NDArray[np.int64]:
    if x.size == x.max - x.min + 1:
        return np.arange(x.size, dtype=np.int64) + x.min
    return np.fromiter(ranges.values(x.ranges()), np.int64, x.size)


def universe(x: IntVar) -> NDArray[np.int64]:
    """The value of each number of an enumerated variable."""
    if x.bitset.dense:
        return np.arange(x.bitset.base, x.bitset.base + x.bitset.count, dtype=np.int64)
    return np.array(x.bitset.universe(), np.int64)


def universe_key(x: IntVar) -> Hashable:
    return x.bitset.universe() if x.bitset.dense else bytes(x.bitset.universe())


def matched_cells(rows: Rows, xs: NDArray[np.int64], ys: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Which pairs of the sorted values `xs` and `ys` match one of the binary rows."""
    # One extra line on each axis takes the wildcards, and another the values that are not there.
    cells = np.zeros((len(xs) + 2, len(ys) + 2), bool)
    places = []
    for column, values in zip(rows.matrix.T, (xs, ys), strict=True):
        place = values[:-1].searchsorted(column)
        places.append(np.where(values[place] == column, place, np.where(column == STAR, -2, -1)))
    cells[places[0], places[1]] = True
    if not rows.starred:
        return cells[:-2, :-2]
    return cells[:-2, :-2] | cells[-2, :-2] | cells[:-2, -2:-1] | cells[-2, -2]


def without_repeats(variables: Sequence[IntVar], rows: Rows) -> tuple[list[IntVar], Rows]:
    """Merge the columns of a variable that stands twice."""
    if len(set(variables)) == len(variables):
        return list(variables), rows
    columns: dict[IntVar, NDArray[np.int64]] = {}
    agree = np.ones(len(rows.matrix), bool)
    for x, column in zip(variables, rows.matrix.T, strict=True):
        earlier = columns.get(x, column)
        agree &= (earlier == column) | (earlier == STAR) | (column == STAR)
        columns[x] = np.maximum(earlier, column)
    return list(columns), Rows(np.column_stack(list(columns.values()))[agree])


def expanded(variables: Sequence[IntVar], rows: Rows) -> Rows | None:
    """The same tuples without wildcards, unless they are too many."""
    matrix = rows.matrix
    for column, x in enumerate(variables):
        starred = matrix[:, column] == STAR
        count = int(starred.sum())
        if count:
            if len(matrix) + count * x.size > MAX_EXPANDED_ROWS:
                return None
            copies = np.repeat(matrix[starred], x.size, axis=0)
            copies[:, column] = np.tile(current_values(x), count)
            matrix = np.concatenate([matrix[~starred], copies])
    return Rows(matrix)


def on_rows(variables: Sequence[IntVar], rows: Rows, allowed: bool) -> Propagator:
    """Compact-Table has a bit for each value and each row, which over wide domains is far more than the table."""
    words = sum(x.bitset.count for x in variables) * len(rows.matrix) // 64
    if words > max(MAX_COMPACT_WORDS, MAX_WORDS_PER_CELL * rows.matrix.size):
        return ListedRows(variables, rows.cells, allowed)
    return (AllowedRows if allowed else ForbiddenRows)(variables, rows.cells)


class Reading:
    """The values `reached` at some places of a long list, and a propagator on them for each numbering of a result."""

    def __init__(self) -> None:
        self.reached: ranges.Ranges = ()
        self.propagators: dict[Hashable, Any] = {}


class Tables:
    """Posts the tables of one translation, and shares the work between those with the same rows."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.matrices: dict[Hashable, BitMatrix] = {}
        self.distinct_rows: dict[Rows, Rows] = {}
        self.recoded: dict[Hashable, Rows] = {}
        # By the shape of a matrix, the table of its indices and their positions.
        self.flat_indices: dict[tuple[int, ...], Rows] = {}
        self.lookups: dict[Hashable, Reading] = {}

    def post(self, variables: Sequence[IntVar], rows: Rows, forbidden: bool = False) -> None:
        variables, rows = without_repeats(*self.without_views(variables, rows))
        if len(rows.matrix) == 0 or not variables:
            if (len(rows.matrix) > 0) == forbidden:
                raise Infeasible
        elif len(variables) == 1:
            matched = variables[0].ranges() if rows.starred else ranges.of_array(rows.matrix[:, 0])
            self.builder.restrict(variables[0], ranges.complement(matched) if forbidden else matched)
        else:
            for column in range(len(variables)):
                variables[column], rows = self.enumerated(variables[column], rows, column, forbidden)
            x, y, *others = variables
            if not others and x.bitset.count * y.bitset.count <= MAX_MATRIX_CELLS:
                self.builder.add(BinaryTable(x, y, self.matrix(x, y, rows, forbidden)))
            elif forbidden:
                self.post_forbidden(variables, rows)
            else:
                self.builder.add(on_rows(variables, rows, True))

    def without_views(self, variables: Sequence[IntVar], rows: Rows) -> tuple[Sequence[IntVar], Rows]:
        """The same table on the variables behind the views."""
        if all(x.origin is None for x in variables):
            return variables, rows
        sources, scales, offsets = zip(*map(self.builder.affine, variables), strict=True)
        if (key := (rows, scales, offsets)) not in self.recoded:
            starred = rows.matrix == STAR
            values, rests = np.divmod(np.where(starred, offsets, rows.matrix) - offsets, scales)
            is_kept = ((rests == 0) & (abs(values) <= LIMIT)).all(axis=1)
            self.recoded[key] = Rows(np.where(starred, STAR, values)[is_kept])
        return sources, self.recoded[key]

    def enumerated(self, x: IntVar, rows: Rows, column: int, forbidden: bool) -> tuple[IntVar, Rows]:
        """An enumerated variable for a column. One too wide for that gets a stand-in, and its column a recoding."""
        if x.enumerated:
            return x, rows
        values = np.unique(rows.matrix[:, column])
        if not forbidden and values[0] != STAR:
            self.builder.restrict_and_enumerate(x, values.tolist())
            return x, rows
        if x.size <= MAX_ENUMERATED:
            x.enumerate_values(x.ranges())
            return x, rows
        # The code is the rank of x among the values of the column, or one more for any other value.
        values = values[values != STAR]
        code = self.builder.variable(((0, len(values)),))
        code.enumerate_values(code.ranges())
        for rank, value in enumerate(values.tolist()):
            flag = self.builder.flag()
            self.builder.add(IsValue(flag, x, value))
            self.builder.add(IsValue(flag, code, rank))
        is_listed = self.builder.membership(x, ranges.of_values(values.tolist()))
        is_other = self.builder.equals(code, len(values))
        self.builder.clause([is_listed, is_other])
        self.builder.clause([~is_listed, ~is_other])
        matrix = rows.matrix.copy()
        cells = matrix[:, column]
        matrix[:, column] = np.where(cells == STAR, STAR, np.searchsorted(values, cells))
        return code, Rows(matrix)

    def matrix(self, x: IntVar, y: IntVar, rows: Rows, forbidden: bool) -> BitMatrix:
        key = (rows, forbidden, universe_key(x), universe_key(y))
        if key not in self.matrices:
            if forbidden or rows.starred:
                self.matrices[key] = BitMatrix.of(matched_cells(rows, universe(x), universe(y)) ^ forbidden)
            else:
                self.matrices[key] = matrix_of_pairs(rows.cells, x, y)
        return self.matrices[key]

    def post_forbidden(self, variables: Sequence[IntVar], rows: Rows) -> None:
        if rows.starred:
            plain = expanded(variables, rows)
            if plain is None:
                # Domain consistency is NP-hard here, so each row with a wildcard is only a clause.
                starred = (rows.matrix == STAR).any(axis=1)
                for row in rows.matrix[starred]:
                    self.builder.clause([~literal for literal in self.row_literals(variables, row.tolist())])
                plain = Rows(rows.matrix[~starred])
            rows = plain
        if rows not in self.distinct_rows:
            self.distinct_rows[rows] = Rows(distinct(rows.matrix, self.builder.store.clock))
        self.builder.add(on_rows(variables, self.distinct_rows[rows], False))

    def row_literals(self, variables: Sequence[IntVar], row: Sequence[int]) -> list[Literal]:
        return [self.builder.equals(x, cell) for x, cell in zip(variables, row, strict=True) if cell != STAR]
