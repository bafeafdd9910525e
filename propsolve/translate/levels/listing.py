"""Lists the tuples that any constraint allows."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from propcore.clock import Clock
from propcore.variable import IntVar
from propsolve.constraints.tables import Rows, Table
from propsolve.errors import RangeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.translate.grid import evaluate_grid
from propsolve.translate.levels.wrapped import MAX_CHECKED_CELLS, columns_of, has_checker, relation_of
from propsolve.translate.rows import CELLS_AT_ONCE, distinct
from propsolve.translate.tables import current_values, expanded
from propsolve.translate.translator import Translator

MAX_EVALUATED_TUPLES = 1 << 22
# numpy's limit is 32 or 64, by its version.
MAX_AXES = 32


def valid_rows(variables: Sequence[IntVar], matrix: NDArray[np.int64]) -> NDArray[np.int64]:
    """Those that lie in the domains."""
    for column, x in enumerate(variables):
        ends = np.array(x.ranges(), np.int64)
        place = np.searchsorted(ends[:, 1], matrix[:, column]).clip(max=len(ends) - 1)
        valid = (ends[place, 0] <= matrix[:, column]) & (matrix[:, column] <= ends[place, 1])
        if not valid.all():
            matrix = matrix[valid]
    return matrix


def distinct_rows(variables: Sequence[IntVar], matrix: NDArray[np.int64], clock: Clock) -> NDArray[np.int64]:
    """Of valid rows."""
    spans = [x.max - x.min + 1 for x in variables]
    if math.prod(spans) >= 1 << 62 or len(spans) > MAX_AXES or len(matrix) > 4 * CELLS_AT_ONCE:
        return distinct(matrix, clock)
    keys = np.ravel_multi_index(tuple((matrix - [x.min for x in variables]).T), spans)
    return matrix if (keys[1:] > keys[:-1]).all() else matrix[np.unique(keys, return_index=True)[1]]


def allowed_grid(translator: Translator, constraint: Expression, scope: Sequence[Variable]) -> NDArray[np.bool_] | None:
    """Which tuples of the current values satisfy a constraint that has a checker, unless they are too many."""
    variables = translator.terms_of(scope)
    tuples = math.prod(x.size for x in variables)
    nodes = list(walk.postorder([constraint]))
    columns = columns_of(constraint, scope)
    is_table = isinstance(constraint, Table) and columns is not None
    is_quick = is_table or all(node.tabulable for node in nodes)
    if tuples > (MAX_EVALUATED_TUPLES if is_quick else MAX_CHECKED_CELLS) or len(scope) > MAX_AXES:
        return None
    axes = [current_values(x) for x in variables]
    if isinstance(constraint, Table) and columns:
        rows = expanded(variables, Rows(constraint.rows.matrix[:, columns]))
        if rows is None:
            return None
        grid = np.full([len(axis) for axis in axes], constraint.forbidden)
        matched = valid_rows(variables, rows.matrix)
        grid[tuple(map(np.searchsorted, axes, matched.T))] = not constraint.forbidden
        return grid
    try:
        named = {x.position: axis for x, axis in zip(scope, axes, strict=True)}
        return evaluate_grid(nodes, named, translator.store.clock) == 1
    except RangeError:
        return None


def allowed_rows(
    translator: Translator, constraint: Expression, scope: Sequence[Variable], most: int
) -> NDArray[np.int64] | None:
    """The distinct allowed tuples of `scope` in the current domains; None if they are too many to find or hold."""
    variables = translator.terms_of(scope)
    columns = columns_of(constraint, scope)
    if isinstance(constraint, Table) and columns and not constraint.forbidden:
        rows = expanded(variables, Rows(constraint.rows.matrix[:, columns]))
        if rows is None or len(rows.matrix) > most:
            return None
        translator.store.clock.spend(rows.matrix.size)
        valid = valid_rows(variables, rows.matrix)
        return np.ascontiguousarray(distinct_rows(variables, valid, translator.store.clock))
    if has_checker(constraint):
        grid = allowed_grid(translator, constraint, scope)
        if grid is None or np.count_nonzero(grid) > most:
            return None
        return np.column_stack([current_values(x)[at] for x, at in zip(variables, np.nonzero(grid), strict=True)])
    if math.prod(x.size for x in variables) > min(most, MAX_CHECKED_CELLS):
        return None
    relation = relation_of(translator, [constraint], scope, variables, [x.ranges() for x in variables])
    found: list[tuple[int, ...]] = []
    while match := relation.next_match((None,) * len(scope), found[-1] if found else None):
        found.append(match)
    return np.array(found, np.int64).reshape(-1, len(scope))
