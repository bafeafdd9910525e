"""The one place that talks to HiGHS. What it returns are floats, which only ever propose."""

from __future__ import annotations

import enum
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.clock import Clock
from propcore.constants import END
from propsolve.search.linear.highs_thread import HighsThread
from propsolve.search.linear.matrix import Matrix

# The work of one call, of each row or column in it, and of each of those in one iteration.
CALL_WORK, LINE_WORK, ITERATION_WORK = 30_000, 60, 2.5
# HiGHS runs for about this much work at a time, which is then counted.
MAX_STRETCH = 20_000_000
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "parallel": "off",
    "threads": 1,
}


class Outcome(enum.Enum):
    OPTIMAL = enum.auto()
    # The bound passed the cutoff before the optimum was reached.
    CUT_OFF = enum.auto()
    INFEASIBLE = enum.auto()
    UNFINISHED = enum.auto()
    FAILED = enum.auto()


def with_infinities(sides: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.where(abs(sides) == END, np.copysign(math.inf, sides), sides)


class Simplex:
    """A linear program that is solved again and again, from its last basis, by the dual simplex method."""

    def __init__(self, costs: Sequence[int], bounds: Sequence[tuple[int, int]], clock: Clock) -> None:
        import highspy  # it takes as long to import as a small model does to solve

        self.clock = clock
        self.highs: Any = highspy.Highs()
        statuses = highspy.HighsModelStatus
        self.outcomes = {
            statuses.kOptimal: Outcome.OPTIMAL,
            statuses.kObjectiveBound: Outcome.CUT_OFF,
            statuses.kInfeasible: Outcome.INFEASIBLE,
            statuses.kIterationLimit: Outcome.UNFINISHED,
        }
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.thread = HighsThread(self.highs, clock)
        self.column_count = len(costs)
        self.row_count = 0
        # Large costs defeat its tolerances.
        self.unit = 2.0 ** max(max(map(abs, costs), default=0).bit_length() - 12, 0)
        lows, highs = np.array(bounds, float).reshape(-1, 2).T
        self.highs.addVars(len(costs), lows.copy(), highs.copy())
        self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), np.array(costs, float) / self.unit)

    def add_rows(self, rows: Matrix) -> None:
        self.highs.addRows(
            rows.count,
            with_infinities(rows.lows),
            with_infinities(rows.highs),
            len(rows.places),
            rows.starts[:-1].astype(np.int32),
            rows.places.astype(np.int32),
            rows.coefficients.astype(float),
        )
        self.row_count = self.highs.getNumRow()

    def delete_rows(self, numbers: NDArray[np.intp]) -> None:
        self.highs.deleteRows(len(numbers), numbers.astype(np.int32))
        self.row_count = self.highs.getNumRow()

    def set_bounds(self, changes: Sequence[tuple[int, int, int]]) -> None:
        if changes:
            columns, lows, highs = zip(*changes, strict=True)
            arrays = np.array(columns, np.int32), np.array(lows, float), np.array(highs, float)
            self.highs.changeColsBounds(len(changes), *arrays)

    def solve(self, cutoff: float, work: int) -> Outcome:
        """Stop early once the optimum is known to exceed `cutoff`, or after about so much work."""
        highs, lines = self.highs, self.row_count + self.column_count
        iteration = int(3000 + ITERATION_WORK * lines)
        until = self.clock.work() + work
        highs.setOptionValue("objective_bound", cutoff / self.unit)
        highs.setOptionValue("simplex_iteration_limit", 20 + min(work, MAX_STRETCH) // iteration)
        while True:
            self.thread.call(highs.run)
            outcome = self.outcomes.get(highs.getModelStatus(), Outcome.FAILED)
            iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            self.clock.spend(CALL_WORK + LINE_WORK * lines + iterations * iteration)
            if outcome is not Outcome.UNFINISHED or self.clock.work() >= until:
                return outcome

    def solution(self) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
        """The values of the columns, the weights of the rows that prove the bound, and that bound."""
        found = self.highs.getSolution()
        weights = np.array(found.row_dual, float) * -self.unit
        return np.array(found.col_value, float), weights, self.highs.getObjectiveValue() * self.unit

    def ray(self) -> NDArray[np.float64] | None:
        """The weights of the rows that prove it infeasible."""
        _, exists, ray = self.thread.call(self.highs.getDualRay)  # it may solve again
        return -ray if exists else None

    def basic(self) -> list[int]:
        """What is basic in each place: a column, or for the slack of row r, -1 - r."""
        return self.highs.getBasicVariables()[1].tolist()

    def inverse_row(self, place: int) -> NDArray[np.float64]:
        """The weights of the rows whose sum has, of all the basic columns, only the one in this place."""
        self.clock.spend(2000 + 4 * self.row_count)
        return self.highs.getBasisInverseRow(place)[1]
