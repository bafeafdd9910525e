"""The rows for relations that are given by their tuples."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from propcore.constants import STAR
from propcore.variable import IntVar
from propsolve.translate.relaxation.rows import Relaxation, values_of

MAX_FACETS = 24
# A table with more rows gets no selector for each, and a variable with more values no indicators for a table's sake.
MAX_SELECTORS = 400
MAX_ENCODED = 256
MAX_CLAUSE_SCOPE = 4


def lower_hull(points: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """The corners of the lower side of the convex hull, from left to right (Andrew, 1979)."""
    corners: list[tuple[int, int]] = []
    for x, y in sorted(points):
        if corners and corners[-1][0] == x:
            continue
        while len(corners) > 1:
            (x1, y1), (x2, y2) = corners[-2:]
            if (x2 - x1) * (y - y1) > (y2 - y1) * (x - x1):
                break
            corners.pop()
        corners.append((x, y))
    return corners


def add_hull(relaxation: Relaxation, x: IntVar, y: IntVar, points: Sequence[tuple[int, int]]) -> None:
    """(x, y) lies in the convex hull of the points."""
    relaxation.clock.spend(600 * len(points))
    for sign in (1, -1):
        edges = list(pairwise(lower_hull((first, sign * second) for first, second in points)))
        for (x1, y1), (x2, y2) in edges[:: len(edges) // MAX_FACETS + 1]:
            relaxation.add([(x, y2 - y1), (y, sign * (x1 - x2))], None, (y2 - y1) * x1 + (x1 - x2) * y1)


def is_bent_one_way(images: dict[int, int]) -> bool:
    """Is the function convex or concave? Its hull then bounds it exactly on one side."""
    slopes = [(y2 - y1) / (x2 - x1) for (x1, y1), (x2, y2) in pairwise(sorted(images.items()))]
    return slopes in (sorted(slopes), sorted(slopes, reverse=True))


def add_function(relaxation: Relaxation, x: IntVar, y: IntVar, images: dict[int, int]) -> None:
    """y = images[x]."""
    is_worth_encoding = relaxation.is_encoded(x) or (x.size <= MAX_ENCODED and not is_bent_one_way(images))
    if is_worth_encoding and relaxation.can_encode([x]):
        relaxation.add([(y, -1), *(((x, value), image - y.min) for value, image in images.items())], -y.min, -y.min)
        if relaxation.is_encoded(y):
            preimages = defaultdict(list)
            for value, image in images.items():
                preimages[image].append(((x, value), 1))
            for image, terms in preimages.items():
                relaxation.add([((y, image), -1), *terms], 0, 0)
    else:
        add_hull(relaxation, x, y, list(images.items()))


def add_pairs(relaxation: Relaxation, x: IntVar, y: IntVar, allowed: NDArray[np.bool_]) -> None:
    """`allowed` has a row for each value of x, and a column for each of y."""
    xs, ys = values_of(x), values_of(y)
    if len(xs) < len(ys):
        return add_pairs(relaxation, y, x, allowed.T)
    if allowed.all():
        return None
    firsts, lasts = allowed.argmax(axis=1).tolist(), (len(ys) - 1 - allowed[:, ::-1].argmax(axis=1)).tolist()
    if firsts == lasts:
        return add_function(relaxation, x, y, {value: ys[place] for value, place in zip(xs, firsts, strict=True)})
    if not all(relaxation.is_encoded(each) or each.size == 2 for each in (x, y)):
        has_gaps = (allowed[1:] != allowed[:-1]).sum(axis=0) + allowed[0] + allowed[-1] > 2
        relaxation.is_whole &= len(ys) == 2 and not has_gaps.any()
        ends = zip(xs + xs, firsts + lasts, strict=True)
        return add_hull(relaxation, x, y, [(value, ys[place]) for value, place in ends])
    # Values of x that forbid the same values of y exclude all of those at once.
    groups = defaultdict(list)
    for value, row in zip(xs, allowed, strict=True):
        groups[tuple(np.flatnonzero(~row).tolist())].append(((x, value), 1))
    for forbidden, terms in groups.items():
        if forbidden:
            relaxation.add([*terms, *(((y, ys[place]), 1) for place in forbidden)], None, 1)
    return None


def add_clauses(relaxation: Relaxation, variables: Sequence[IntVar], rows: Sequence[Sequence[int]]) -> None:
    """Forbid each shortest partial tuple that no row extends."""
    allowed = {
        part
        for row in rows
        for part in product(
            *[(STAR, *(values_of(x) if cell == STAR else [cell])) for x, cell in zip(variables, row, strict=True)]
        )
    }
    for part in product(*[(STAR, *values_of(x)) for x in variables]):
        places = [place for place, cell in enumerate(part) if cell != STAR]
        if part not in allowed and all((*part[:place], STAR, *part[place + 1 :]) in allowed for place in places):
            relaxation.add([((variables[place], part[place]), 1) for place in places], None, len(places) - 1)
    relaxation.clock.spend(1000 * 3 ** len(variables))


def add_rows(relaxation: Relaxation, variables: Sequence[IntVar], rows: Sequence[Sequence[int]]) -> None:
    """The variables form one of the rows, which may have wildcards."""
    rows = [
        row for row in rows if all(cell == STAR or x.contains(cell) for x, cell in zip(variables, row, strict=True))
    ]
    if len(variables) <= MAX_CLAUSE_SCOPE and all(x.size <= 2 for x in variables):
        return add_clauses(relaxation, variables, rows)
    if not relaxation.has_room(len(rows), 2 * len(rows) * len(variables)):
        return None
    selectors = [relaxation.new_column() for _ in rows]
    relaxation.add([(each, 1) for each in selectors], 1, 1)
    for x, cells in zip(variables, zip(*rows, strict=True), strict=True):
        by_value = defaultdict(list)
        for selector, cell in zip(selectors, cells, strict=True):
            by_value[cell].append((selector, 1))
        has_wildcards = by_value.pop(STAR, None) is not None
        # The last variable is often a cost that the others determine, and needs no indicators.
        if relaxation.is_encoded(x) or has_wildcards or (x is not variables[-1] and x.size <= MAX_ENCODED):
            for value, terms in by_value.items():
                relaxation.add([((x, value), -1), *terms], None if has_wildcards else 0, 0)
        else:
            terms = [(selector, cell - x.min) for selector, cell in zip(selectors, cells, strict=True)]
            relaxation.add([(x, -1), *terms], -x.min, -x.min)
    return None
