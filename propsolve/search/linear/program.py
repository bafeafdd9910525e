"""The linear relaxation as a search uses it: solved within the current domains, and filtered by exactly."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from propagators.relaxation.columns import Columns
from propagators.relaxation.surrogate import Surrogate
from propcore.constants import END
from propcore.propagator import Propagator
from propcore.search.objective import Objective
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.search.linear.matrix import Matrix
from propsolve.search.linear.simplex import Outcome, Simplex
from propsolve.search.linear.subtours import Capacities, Subtours
from propsolve.search.tuning import Tuning
from propsolve.translate.builder import Builder
from propsolve.translate.relaxation import Row, relaxation_of
from propsolve.translate.relaxation.rows import MAX_SIZE, Terms
from propsolve.translate.sums import Cost

TOLERANCE = 1e-6
# Rows of up to this many entries wait outside the program until they are violated.
MAX_LAZY_LENGTH = 4


class LinearProgram:
    """Make it at the fixpoint of the root. Inside `standing`, each propagation of the store solves it.

    Of all the `rows`, HiGHS has those numbered in `active`; the others join once they are violated. The sum that
    bounds the objective is kept apart, and gets the weight 1. After a solve, `outcome` says how it went. If that is
    optimal, `point` has the values of the columns, and `value` the bound on the cost.
    """

    def __init__(
        self,
        store: Store,
        propagators: Sequence[Propagator],
        objective: Objective | None,
        cost: Cost | None,
        tuning: Tuning,
    ) -> None:
        self.tuning = tuning
        self.store = store
        self.clock = store.clock
        self.objective = objective
        left_out = cost.definition if cost else None
        self.relaxation = relaxation = relaxation_of([each for each in propagators if each is not left_out], self.clock)
        self.costs, self.constant, cost_row = self.read_cost(cost)
        self.tours = [Subtours(each, relaxation) for each in relaxation.tours]
        self.tours += [Capacities(*each, relaxation) for each in relaxation.routes]
        relaxation.finish()
        self.columns = Columns(relaxation.columns)
        # The bounds of the objective itself would only flatten the program, so HiGHS is never told of them.
        self.ignored = relaxation.numbers.get(Builder.affine(objective.variable)[0], -1) if objective else -1
        self.cost_row = Matrix.of([cost_row], relaxation)
        self.simplex = Simplex(
            [self.costs.get(each, 0) for each in range(self.columns.count)], relaxation.bounds, self.clock
        )
        self.surrogate = Surrogate(store.trail, self.columns, self.propose)
        store.add(self.surrogate)
        self.rows = relaxation.rows
        self.first_cut = len(self.rows)
        self.pool = Matrix.of(self.rows, relaxation)
        self.norms = self.pool.norms()
        self.active: NDArray[np.intp] = np.zeros(0, np.intp)
        self.activate(
            np.flatnonzero((self.pool.lows == self.pool.highs) | (np.diff(self.pool.starts) > MAX_LAZY_LENGTH))
        )
        # The most work for one solve.
        self.patience = END
        # Within another search: its share, the depth down to which it runs, and what it has done in this turn.
        self.ration, self.depth = 4 * tuning.rations[0], 4
        self.rationed_since: int | None = None
        self.solves = self.spent = 0
        self.outcome = Outcome.UNFINISHED
        self.point: NDArray[np.float64] = np.zeros(self.columns.count)
        self.weights: NDArray[np.float64] = np.zeros(0)
        self.value = 0.0

    def read_cost(self, cost: Cost | None) -> tuple[dict[int, int], int, Row]:
        """The costs of the columns, a constant, and the row by which they bound the objective."""
        if cost and self.objective:
            costs, constant = self.relaxation.resolved(cost.weights.items())
            terms: Terms = [*costs.items(), (self.objective.variable, 1 if self.objective.maximize else -1)]
            coefficients, shift = self.relaxation.resolved(terms)
            row = Row(coefficients, -END, -shift - constant - cost.constant)
            if max(abs(row.high), self.relaxation.size_of(row), *map(abs, costs.values())) <= MAX_SIZE << 6:
                return costs, constant + cost.constant, row
        return {}, 0, Row({}, -END, 0)

    @contextmanager
    def standing(self) -> Iterator[None]:
        self.outcome = Outcome.UNFINISHED
        self.store.standing = self.surrogate
        try:
            yield
        finally:
            self.store.standing = None

    @contextmanager
    def rationed(self, work: int) -> Iterator[None]:
        """Stand through a turn of another search, of so much work, with a share that follows how often it refutes.

        The solves that it can afford go to the nodes nearest the root.
        """
        surrogate = self.surrogate
        start, refutations = self.clock.work(), surrogate.refutations
        self.solves = self.spent = 0
        self.patience = max(int(self.ration * work / 8), self.tuning.least_patience)
        self.rationed_since = start
        surrogate.max_depth = self.depth
        with self.standing():
            yield
        self.rationed_since, surrogate.max_depth, surrogate.resume_at = None, END, 0
        is_short = self.spent > 0.8 * self.ration * (self.clock.work() - start)
        self.depth = max(self.depth * 3 // 4, 1) if is_short else self.depth * 3 // 2 + 1
        has_paid = surrogate.refutations - refutations > self.tuning.paying_rate * self.solves
        least, most = self.tuning.rations
        self.ration = min(max(self.ration * (2 if has_paid else 0.5), least), most)

    # Rows

    def load(self) -> None:
        rows = self.cost_row + self.pool[self.active]
        self.surrogate.load(*[array("q", each.tobytes() or bytes(8)) for each in rows.arrays()])
        self.clock.spend(40_000 + 8 * len(rows.places))

    def activate(self, numbers: NDArray[np.intp]) -> None:
        if len(numbers):
            self.simplex.add_rows(self.pool[numbers])
            self.active = np.concatenate([self.active, numbers])
        self.load()

    def add_cuts(self, cuts: Sequence[Row]) -> None:
        """They must hold in every solution that could still be wanted."""
        self.rows += cuts
        added = Matrix.of(cuts, self.relaxation)
        self.pool += added
        self.norms = np.concatenate([self.norms, added.norms()])
        self.activate(np.arange(self.pool.count - len(cuts), self.pool.count))

    def drop_slack_rows(self) -> None:
        """After an optimal solve."""
        is_slack = (self.pool.excesses(self.point) / self.norms)[self.active] < -100 * TOLERANCE
        if is_slack.any():
            self.simplex.delete_rows(np.flatnonzero(is_slack))
            self.active = self.active[~is_slack]
            self.load()

    def violated_rows(self) -> NDArray[np.intp]:
        if len(self.active) == self.pool.count:
            return self.active[:0]
        self.clock.spend(8000 + len(self.pool.places) + 4 * self.pool.count)
        distances = self.pool.excesses(self.point) / self.norms
        distances[self.active] = 0
        violated = np.flatnonzero(distances > 100 * TOLERANCE)
        return violated[np.argsort(-distances[violated], kind="stable")[: 200 + self.columns.count]]

    def add_violated_rows(self) -> None:
        if len(violated := self.violated_rows()):
            self.activate(violated)
        elif self.columns.count and (cuts := [row for each in self.tours for row in each.violated(self.point)]):
            self.add_cuts(cuts)

    # Solving

    def cutoff(self) -> float:
        """A cost above this is of no use."""
        if self.objective is None or not self.costs:
            return float("inf")
        x = self.objective.variable
        most = -x.min if self.objective.maximize else x.max
        return most - self.constant + 0.01 + TOLERANCE * 1e-3 * abs(most)

    def propose(self) -> list[float] | None:
        """Solve it, and give the weights of the cost row and of the active rows."""
        if self.store.standing is None:  # a propagator has a first run when it is posted
            return None
        before = self.clock.work()
        weights = self.solve()
        if self.rationed_since is not None:
            self.solves += 1
            self.spent += self.clock.work() - before
            self.surrogate.resume_at = min(self.rationed_since + int(self.spent / self.ration), END)
        return weights

    def solve(self) -> list[float] | None:
        self.simplex.set_bounds(self.columns.read(self.ignored))
        until = min(self.clock.work() + self.patience, END)
        while True:
            self.outcome = self.simplex.solve(self.cutoff(), max(until - self.clock.work(), 0))
            if self.outcome is Outcome.INFEASIBLE:
                ray = self.simplex.ray()
                return None if ray is None else [0.0, *ray.tolist()]
            if self.outcome is Outcome.FAILED:
                return None
            point, self.weights, value = self.simplex.solution()
            if len(point) == self.columns.count and (abs(point) < END).all() and abs(value) < END:
                self.point, self.value = point, value + self.constant
            else:
                self.outcome = Outcome.FAILED
            if self.outcome is not Outcome.OPTIMAL:
                return [1.0, *self.weights.tolist()]
            count = len(self.active)
            self.add_violated_rows()
            if len(self.active) == count or self.clock.work() >= until:
                self.outcome = Outcome.OPTIMAL if len(self.active) == count else Outcome.UNFINISHED
                return [1.0, *self.weights.tolist(), *[0.0] * (len(self.active) - count)]

    def fractional(self) -> list[int]:
        """The columns that are no integers at the `point`."""
        return np.flatnonzero(abs(self.point - np.round(self.point)) > 10 * TOLERANCE).tolist()

    def lp_values(self) -> dict[IntVar, float]:
        """The value of each variable at the `point`. Where it has indicators, that is the one above a half, if any."""
        self.clock.spend(100 * self.columns.count)
        levels: dict[IntVar, float] = {}
        for (x, value), level in zip(self.relaxation.columns, self.point.tolist(), strict=True):
            if x is not None and value == END:
                levels.setdefault(x, level)
        for x, indicators in self.relaxation.indicators.items():
            for value, each in indicators.items():
                if (self.point[each] if isinstance(each, int) else levels.get(each, 0)) > 0.5:
                    levels[x] = value
        return levels
