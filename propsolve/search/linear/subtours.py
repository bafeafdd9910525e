"""The rows that forbid subtours (Dantzig, Fulkerson and Johnson, 1954). They are too many to list, so it finds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from propcore.variable import IntVar
from propsolve.translate.relaxation import Relaxation, Row
from propsolve.translate.relaxation.rows import values_of

MIN_VIOLATION = 0.02
# The row of a larger set has too many entries to pay.
MAX_CUSTOMERS = 40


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
                        yield from self.row(min(inside, outside, key=len), ends, 1)

    def row(self, side: Sequence[int], ends: Sequence[int], exits: int) -> Iterator[Row]:
        """That so many arcs leave a side, unless one of the `ends` is left out. It is stated on those within it."""
        weights = np.zeros((self.count, self.count), np.int64)
        weights[np.ix_(side, side)] = 1
        weights[list(ends), list(ends)] -= 1
        coefficients: dict[int, int] = {}
        used = np.nonzero(weights * self.slopes)
        for column, weight in zip(self.columns[used].tolist(), (weights * self.slopes)[used].tolist(), strict=True):
            coefficients[column] = coefficients.get(column, 0) + weight
        self.relaxation.clock.spend(10_000 + 4 * self.count**2 + 200 * len(coefficients))
        most = len(side) - exits - int((weights * self.constants).sum())
        if row := self.relaxation.normal_row({key: each for key, each in coefficients.items() if each}, None, most):
            yield row


class Capacities(Subtours):
    """As many arcs leave a set of customers as its demands need vehicles (Laporte, Nobert and Desrochers, 1985).

    Node 0 is the depot. Only the demands of customers who cannot be left out count.
    """

    def __init__(
        self, successors: Sequence[IntVar], demands: Sequence[int], capacity: int, relaxation: Relaxation
    ) -> None:
        super().__init__(successors, relaxation)
        self.is_needed = [not x.contains(node) for node, x in enumerate(successors)]
        self.demands = [demand * flag for demand, flag in zip(demands or [0] * self.count, self.is_needed, strict=True)]
        self.capacity = max(capacity, 1)

    def violated(self, point: NDArray[np.float64]) -> Iterator[Row]:
        """A set grows from each customer in turn, by the one with the most flow to and from it."""
        flows = (self.constants + self.slopes * point[self.columns])[1:, 1:]
        loops = flows.diagonal().tolist()
        neighbours: list[dict[int, float]] = [{} for _ in loops]
        for tail, head in np.argwhere(flows + flows.T > 1e-6).tolist():
            neighbours[tail][head] = float(flows[tail, head] + flows[head, tail])
        self.relaxation.clock.spend(20_000 + 4 * self.count**2)
        found = {each for seed in range(len(loops)) if (each := self.worst_set(seed, neighbours, loops))}
        for members, exits in sorted(found):
            ends = (
                []
                if any(self.is_needed[node] for node in members)
                else [min(members, key=lambda node: loops[node - 1])]
            )
            yield from self.row(members, ends, exits)

    def worst_set(
        self, seed: int, neighbours: Sequence[dict[int, float]], loops: Sequence[float]
    ) -> tuple[tuple[int, ...], int] | None:
        """Its nodes and the vehicles that it needs. The arguments go by customers, which count from 0."""
        members: set[int] = set()
        pulls = {seed: 0.0}
        within, load, least_loop, worst, found = 0.0, 0, 1.0, MIN_VIOLATION, None
        while pulls and len(members) < MAX_CUSTOMERS:
            customer = max(pulls, key=pulls.__getitem__)
            members.add(customer)
            within += pulls.pop(customer) + loops[customer]
            load, least_loop = load + self.demands[customer + 1], min(least_loop, loops[customer])
            for other, flow in neighbours[customer].items():
                if other not in members:
                    pulls[other] = pulls.get(other, 0) + flow
            exits = max(-(-load // self.capacity), 1)
            if (violation := within - least_loop - len(members) + exits) > worst:
                worst, found = violation, (tuple(sorted(each + 1 for each in members)), exits)
        self.relaxation.clock.spend(700 * len(members))
        return found
