"""The rows that forbid subtours (Dantzig, Fulkerson and Johnson, 1954). They are too many to list, so it finds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from propcore.variable import IntVar
from propsolve.translate.relaxation import Relaxation, Row
from propsolve.translate.relaxation.rows import values_of

MIN_VIOLATION = 0.02


class Subtours:
    """If a node inside a set and one outside are both on the tour, an arc leaves the set. Make it at the root.

    Whether each arc is taken is `constants + slopes * column`, which keeps the rows true at every node.
    """

    def __init__(self, successors: Sequence[IntVar], relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.count = len(successors)
        self.columns, self.slopes, self.constants = np.zeros((3, self.count, self.count), np.int64)
        for tail, x in enumerate(successors):
            for head in values_of(x):
                coefficients, self.constants[tail, head] = relaxation.resolved([((x, head), 1)])
                self.columns[tail, head], self.slopes[tail, head] = next(iter(coefficients.items()), (0, 0))

    def violated(self, point: NDArray[np.float64]) -> Iterator[Row]:
        """The sets tried are those that arise from merging the ends of arcs, the fullest first."""
        flows = self.constants + self.slopes * point[self.columns]
        loops = flows.diagonal()
        both_ways = np.triu(flows + flows.T, 1)
        members = [[node] for node in range(self.count)]
        # For each set, by its first node: what flows within it.
        within = loops.tolist()
        self.relaxation.clock.spend(20_000 + 4 * self.count**2)
        for first, second in sorted(np.argwhere(both_ways > 1e-6).tolist(), key=lambda arc: -both_ways[*arc]):
            one, other = members[first], members[second]
            if one is not other and len(inside := one + other) < self.count:
                within[one[0]] += within[other[0]] + flows[np.ix_(one, other)].sum()
                within[one[0]] += flows[np.ix_(other, one)].sum()
                for node in inside:
                    members[node] = inside
                self.relaxation.clock.spend(8000)
                if len(inside) - within[one[0]] < 1 - MIN_VIOLATION:
                    outside = [node for node in range(self.count) if members[node] is not inside]
                    ends = [min(side, key=loops.__getitem__) for side in (inside, outside)]
                    if len(inside) - within[one[0]] + loops[ends].sum() < 1 - MIN_VIOLATION:
                        yield from self.row(min(inside, outside, key=len), ends)

    def row(self, side: Sequence[int], ends: Sequence[int]) -> Iterator[Row]:
        """Stated on the arcs within the smaller side, it has fewer entries."""
        weights = np.zeros((self.count, self.count), np.int64)
        weights[np.ix_(side, side)] = 1
        weights[ends, ends] -= 1
        coefficients: dict[int, int] = {}
        used = np.nonzero(weights * self.slopes)
        for column, weight in zip(self.columns[used].tolist(), (weights * self.slopes)[used].tolist(), strict=True):
            coefficients[column] = coefficients.get(column, 0) + weight
        self.relaxation.clock.spend(10_000 + 4 * self.count**2 + 200 * len(coefficients))
        most = len(side) - 1 - int((weights * self.constants).sum())
        if row := self.relaxation.normal_row({key: each for key, each in coefficients.items() if each}, None, most):
            yield row
