"""Posts the levels on constraints that share two variables or more."""

from __future__ import annotations

import numpy as np

from globals.strong.network import Network
from globals.strong.pairwise.iterators import PairwiseReviser, overlaps_of
from globals.strong.pairwise.overlaps import index_size, overlaps
from globals.strong.pairwise.tables import PairwiseTables
from globals.strong.pairwise.usable import UsableRows
from propagators.tables.compact import AllowedRows
from propsolve.constraints.tables import Predicate, Rows, Table
from propsolve.expressions.base import Expression
from propsolve.translate.builder import Infeasible
from propsolve.translate.levels.listing import allowed_rows
from propsolve.translate.levels.wrapped import columns_of
from propsolve.translate.levels.wrapping import Wrapping

# The integers in the listed rows of one wrapper, and in its indexes: 512 MB each.
MAX_LISTED = MAX_INDEXED = 1 << 26
# The words of one Compact-Table, which has a bit for each row and value.
MAX_TABLE_WORDS = 1 << 24


def list_rows(wrapping: Wrapping, constraints: list[Expression]) -> dict[Expression, Rows]:
    """The allowed rows of those that fit."""
    listed = {}
    budget = MAX_LISTED
    for each in constraints:
        scope = wrapping.members[each]
        matrix = allowed_rows(wrapping.translator, each, scope, budget // len(scope))
        if matrix is None:
            continue
        if len(matrix) == 0:
            wrapping.translator.current = wrapping.translator.number(each)
            raise Infeasible
        variables = wrapping.translator.terms_of(scope)
        values = sum(x.bitset.count if x.enumerated else min(x.size, len(matrix)) for x in variables)
        if values * len(matrix) <= 64 * MAX_TABLE_WORDS:
            listed[each] = Rows(matrix)
            budget -= matrix.size
    return listed


def table_for(wrapping: Wrapping, constraint: Expression, rows: Rows) -> AllowedRows:
    translator = wrapping.translator
    variables = translator.terms_of(wrapping.members[constraint])
    translator.current = translator.number(constraint)
    for x, column in zip(variables, rows.matrix.T, strict=True):
        if not x.enumerated:
            translator.restrict_and_enumerate(x, np.unique(column).tolist())
    table = AllowedRows(variables, rows.cells)
    table.constraint = translator.current
    return table


def post_alone(wrapping: Wrapping, constraints: list[Expression]) -> None:
    """GAC, for those that overlap nothing."""
    translator = wrapping.translator
    weak = [
        each
        for each in constraints
        if not (isinstance(each, Table | Predicate) and columns_of(each, wrapping.members[each]))
    ]
    listed = list_rows(wrapping, weak)
    for each, rows in listed.items():
        translator.current = translator.number(each)
        translator.tables.post(translator.terms_of(wrapping.members[each]), rows)
    wrapping.post_ordinary(each for each in constraints if each not in listed)


def post_tables(wrapping: Wrapping, constraints: list[Expression], kind: type[UsableRows]) -> set[Expression]:
    """Post the level on the constraints that can be listed, and return those."""
    translator = wrapping.translator
    listed = list_rows(wrapping, constraints)
    shared = overlaps([translator.terms_of(wrapping.members[each]) for each in listed], translator.store.clock)
    if index_size([len(rows.matrix) for rows in listed.values()], shared) > MAX_INDEXED:
        return set()
    tables = [table_for(wrapping, each, rows) for each, rows in listed.items()]
    if tables:
        wrapping.add(PairwiseTables(tables, shared, kind), map(translator.number, listed))
    return set(listed)


def post_pairwise(
    wrapping: Wrapping, kind: type[UsableRows] | None, reviser: type[PairwiseReviser], name: str | None = None
) -> None:
    """Post a pairwise level: by `kind` on what can be listed, and by `reviser`, called `name`, on the rest."""
    translator = wrapping.translator
    members = wrapping.proper_members()
    shared = overlaps([translator.terms_of(wrapping.members[each]) for each in members], translator.store.clock)
    numbers = {number for group in shared.values() for number in group}
    overlapping = [each for number, each in enumerate(members) if number in numbers]
    post_alone(wrapping, [each for number, each in enumerate(members) if number not in numbers])
    listed = post_tables(wrapping, overlapping, kind) if kind else set()
    unlisted = [each for each in overlapping if each not in listed]
    if not unlisted:
        return

    wrapping.post_ordinary(unlisted)
    network = Network(translator.store.clock)
    views = {
        each: network.add(
            translator.terms_of(wrapping.members[each]), translator.number(each), wrapping.relation([each])
        )
        for each in overlapping
    }
    left_out = {views[each] for each in unlisted}
    revisers = []
    for view in network.constraints:
        around = overlaps_of(view)
        if view in left_out or any(overlap.other in left_out for overlap in around):
            revisers += [reviser(view, x, around, network.clock) for x in view.scope]
    wrapping.encapsulate(network, revisers, name)
