"""Merges rows that forbid a pair of 0/1 values into rows that allow one of a whole set, which are far tighter."""

from __future__ import annotations

from collections import defaultdict

from propcore.constants import END
from propsolve.translate.relaxation.rows import Relaxation, Row

# A longer row is not searched for pairs that exclude each other.
MAX_LENGTH = 100


def exclusive_literals(row: Row, sign: int, relaxation: Relaxation) -> list[int]:
    """Literals of which one side of the row allows at most one. `2 * column + 1` is true if the column is 1."""
    side = row.high if sign > 0 else -row.low
    if side == END or len(row.coefficients) > MAX_LENGTH:
        return []
    slack = side - sign * relaxation.extent(row.coefficients)[sign < 0]
    terms = [
        (abs(weight), 2 * column + (sign * weight > 0))
        for column, weight in row.coefficients.items()
        if relaxation.bounds[column] == (0, 1)
    ]
    terms.sort(reverse=True)
    count = 1
    while count < len(terms) and terms[count - 1][0] + terms[count][0] > slack:
        count += 1
    return [literal for _, literal in terms[:count]] if count > 1 else []


def at_most_one(literals: list[int]) -> Row:
    negative = sum(1 - literal % 2 for literal in literals)
    return Row({literal >> 1: 1 if literal & 1 else -1 for literal in literals}, -END, 1 - negative)


def merge_cliques(relaxation: Relaxation) -> list[Row]:
    """The rows, with the pairs covered greedily by maximal cliques of the graph of conflicts."""
    rows, pairs, groups = [], [], []
    for row in relaxation.rows:
        sides = [literals for sign in (1, -1) if (literals := exclusive_literals(row, sign, relaxation))]
        if len(row.coefficients) == 2 and sides and (row.low == -END or row.high == END):
            pairs += sides
        else:
            rows.append(row)
            groups += sides
        relaxation.clock.spend(1000 + 200 * len(row.coefficients))
    conflicts: dict[int, set[int]] = defaultdict(set)
    for first, second in pairs:
        conflicts[first].add(second)
        conflicts[second].add(first)
    for group in groups:
        paired = {literal for literal in group if literal in conflicts}
        for literal in paired:
            conflicts[literal] |= paired - {literal}
        relaxation.clock.spend(16 * len(paired) ** 2)
    covered: dict[int, set[int]] = defaultdict(set)
    for first, second in pairs:
        if second not in covered[first]:
            clique = [first, second]
            candidates = (conflicts[first] & conflicts[second]) - {first ^ 1, second ^ 1}
            while candidates:
                clique.append(min(candidates - covered[first] or candidates))
                relaxation.clock.spend(200 + 30 * len(candidates))
                candidates = (candidates & conflicts[clique[-1]]) - {clique[-1] ^ 1}
            for literal in clique:
                covered[literal].update(clique)
            rows.append(at_most_one(clique))
            relaxation.clock.spend(1000 + 10 * len(clique) ** 2)
    return rows
