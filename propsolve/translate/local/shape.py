"""Finds the cells and the rows of a model from its constraints alone, since a file declares no arrays.

Variables are mostly made array by array. So the flags of one cell, and the cells of one row, lie at even strides.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from propcore.local.cells import Cell, Cells
from propcore.local.graph import Graph
from propcore.local.survey import Survey, flag_groups
from propsolve.expressions.base import Variable
from propsolve.support import ranges
from propsolve.support.partition import Partition

MAX_OPTIONS = 64
SHORTEST_ROW = 3
LONGEST_ROW = 400


def disjoint(groups: Iterable[tuple[int, list[int]]], taken: set[int]) -> list[tuple[int, list[int]]]:
    """It adds their flags to those that are `taken`."""
    found = []
    for group in groups:
        if taken.isdisjoint(group[1]):
            taken.update(group[1])
            found.append(group)
    return found


def cells_of(graph: Graph, free: Mapping[int, int], variables: Sequence[Variable]) -> list[Cell]:
    """A flag may be in many groups.

    Those come first whose pattern of positions covers most flags, with fewest groups.
    """
    patterns = defaultdict(list)
    for total, positions in flag_groups(graph):
        patterns[tuple([each - positions[0] for each in positions])].append((total, positions))
    covers = {pattern: len(pattern) * len(disjoint(groups, set())) for pattern, groups in patterns.items()}
    taken: set[int] = set()
    found = {}
    for pattern in sorted(patterns, key=lambda each: (-covers[each], each[-1])):
        for total, positions in disjoint(patterns[pattern], taken):
            found[positions[0]] = Cell([(free[positions[0]], 0), *[(free[each], 1) for each in positions]], total)
    for position in free.keys() - taken:
        if ranges.size(domain := variables[position].ranges) <= MAX_OPTIONS:
            found[position] = Cell([(free[position], value) for value in ranges.values(domain)])
    return [found[position] for position in sorted(found)]


def joined(count: int, scopes: Iterable[Sequence[int]]) -> list[list[int]]:
    """The parts that the scopes connect, short ones first.

    Those of one length are left out if they join half of all.
    """
    by_length = defaultdict(list)
    for scope in scopes:
        by_length[len(scope)].append(scope)
    parts = [[cell] for cell in range(count)]
    for length in sorted(by_length):
        partition = Partition(count)
        for scope in (*parts, *by_length[length]):
            partition.join(scope)
        if 2 * max(map(len, wider := partition.parts())) <= count:
            parts = wider
    return parts


def rows_of(count: int, scopes: Mapping[tuple[int, ...], int]) -> list[list[int]]:
    """Rows run along the stride that most scopes have.

    A lone cell goes after those of one row that share a rule with it.
    """
    strides = {scope: min([second - first for first, second in pairwise(scope)]) for scope in scopes}
    votes: Counter[int] = Counter()
    for scope, stride in strides.items():
        votes[stride] += scopes[scope]
    along = max(votes, key=votes.__getitem__, default=0)
    parts = joined(count, [scope for scope, stride in strides.items() if stride == along])
    rows = [part for part in parts if SHORTEST_ROW <= len(part) <= LONGEST_ROW]
    row_of = {cell: row for row in rows for cell in row}
    places: dict[int, Any] = {}
    for scope in sorted(scopes, key=len) if len(row_of) < count else ():
        lone, others = [cell for cell in scope if cell not in row_of], [cell for cell in scope if cell in row_of]
        if len(lone) == 1 and lone[0] not in places and all(row_of[cell] is row_of[others[0]] for cell in others):
            places[lone[0]] = others[-1] + 0.5
            row_of[others[0]].append(lone[0])
    rows = [sorted(row, key=lambda cell: places.get(cell, cell)) for row in rows if len(row) <= LONGEST_ROW]
    return rows if len(rows) > 1 else []


def shape_of(
    graph: Graph, cost: int, free: Mapping[int, int], variables: Sequence[Variable]
) -> tuple[list[Cell], list[int]]:
    """The arguments of `Cells`. There are no rows unless they have most of the variables."""
    cells = cells_of(graph, free, variables)
    rows = rows_of(len(cells), Survey(Cells(graph, cells, [])).scopes(cost))
    inside = [cell for row in rows for cell in row]
    if 2 * sum([max((cells[each].total >= 0) * (len(cells[each].options) - 1), 1) for each in inside]) <= len(free):
        return cells, []
    return [cells[each] for each in (*inside, *sorted(set(range(len(cells))).difference(inside)))], list(map(len, rows))
