"""Filters by a weighted sum of the rows of a linear relaxation, a *surrogate* constraint (Glover, 1968).

Any sum of rows that holds each on its right side is implied by the model. So the weights may come from an inexact
solver of linear programs, or be nonsense: they are rounded to integers, and all that follows is exact. The duals of
an optimum give the bound of the relaxation and the removals by reduced costs, and a dual ray gives its refutation.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import cython

from propagators.relaxation.columns import Columns
from propcore.learning.reason import Reason
from propcore.memory import Buffer
from propcore.propagator import Propagator
from propcore.trail import Cell, Trail

if not cython.compiled:
    from propcore.bits import Ints, address, advance, magnitude
    from propcore.constants import ACTIVE, END, FAILED, VERY_SLOW

# The weights are scaled until the sizes of the rows add up to nearly this, which leaves room for rounding.
MAX_SIZE = 2.0**59
MAX_SCALE = 2.0**40


class Surrogate(Propagator):
    """No event wakes it: see `Store.standing`. It rests below `max_depth`, and until the clock reaches `resume_at`.

    `propose()` gives a float for each row, or None. A positive one takes the row's upper side, and a negative one its
    lower side. While the search learns, the sums of the current branch stay in `arena`: for each, its length, its
    right-hand side, then pairs of a column and a coefficient.
    """

    def __init__(self, trail: Trail, columns: Columns, propose: Callable[[], Sequence[float] | None]) -> None:
        Propagator.__init__(self, [], VERY_SLOW)
        self.has_short_reasons = False
        self.columns = columns
        self.propose = propose
        self.sums = self.ints(self.columns.count, 0)
        self.arena = Buffer(64)
        self.end = Cell(trail, 0)
        self.row_count = self.refutations = self.resume_at = 0
        self.max_depth = END

    def load(self, starts: Any, places: Any, coefficients: Any, lows: Any, highs: Any, sizes: Any) -> None:
        """Take the rows, in compressed form, as non-empty `array("q")`s. A missing side is -END or END.

        The size of a row is at least the sum of the magnitudes of its sides and of its terms.
        """
        self.arrays = (starts, places, coefficients, lows, highs, sizes)
        self.row_count = len(lows)
        self.starts = address(starts)
        self.places = address(places)
        self.coefficients = address(coefficients)
        self.lows = address(lows)
        self.highs = address(highs)
        self.sizes = address(sizes)

    def propagate(self) -> int:
        if self.trail.depth > self.max_depth or self.clock.work() < self.resume_at:
            return ACTIVE
        weights = self.propose()
        if weights is None or len(weights) != self.row_count:
            return ACTIVE
        start = self.end.value
        inequality = advance(self.arena.reserve(start + 2 + 2 * self.columns.count), start)
        self.add_up(list(weights), inequality)
        self.queue.note = start
        if self.queue.is_logged and self.trail.depth:
            self.end.set(start + 2 + 2 * inequality[0])
        status = self.enforce(inequality)
        self.refutations += 1 if status == FAILED else 0
        return status

    def scale_for(self, weights: list[float]) -> float:
        """A power of two, or 0 if a weight is infinite or no number."""
        size = 0.0
        for row in range(self.row_count):
            weight = weights[row]
            size += (-weight if weight < 0 else weight) * self.sizes[row]
        if not size < 1e300:
            return 0.0
        scale = MAX_SCALE
        while size * scale > MAX_SIZE:
            scale /= 2
        return scale

    def add_up(self, weights: list[float], inequality: Ints) -> None:
        columns = self.columns
        scale = self.scale_for(weights)
        most = 0
        for row in range(self.row_count if scale else 0):
            weight = weights[row]
            # Rounding at most doubles a factor, so the sum stays within 2**60.
            factor = cython.cast(cython.longlong, weight * scale + (0.5 if weight > 0 else -0.5))
            side = self.highs[row] if factor > 0 else self.lows[row]
            if factor and -END < side < END:
                most += factor * side
                self.clock.fuel -= self.starts[row + 1] - self.starts[row]
                for entry in range(self.starts[row], self.starts[row + 1]):
                    self.sums[self.places[entry]] += factor * self.coefficients[entry]
        # Terms that are only the noise of rounding would lengthen every reason.
        noise = cython.cast(cython.longlong, scale) >> 24
        length = 0
        for column in range(columns.count):
            coefficient = self.sums[column]
            self.sums[column] = 0
            if magnitude(coefficient) * (columns.root_highs[column] - columns.root_lows[column]) > noise:
                length += 1
                inequality[2 * length] = column
                inequality[2 * length + 1] = coefficient
            else:
                most -= coefficient * (columns.root_lows[column] if coefficient > 0 else columns.root_highs[column])
        inequality[0] = length
        inequality[1] = most
        self.clock.spend(4 * (self.row_count + columns.count))

    def enforce(self, inequality: Ints) -> int:
        """Bounds are all read first: one removal may change another column of the same variable."""
        columns = self.columns
        slack = inequality[1]
        for term in range(1, inequality[0] + 1):
            column = inequality[2 * term]
            coefficient = inequality[2 * term + 1]
            self.sums[column] = columns.low(column) if coefficient > 0 else columns.high(column)
            slack -= coefficient * self.sums[column]
        for term in range(1, inequality[0] + 1):
            column = inequality[2 * term]
            coefficient = inequality[2 * term + 1]
            best = self.sums[column]
            self.sums[column] = 0
            if slack < 0 or self.queue.failed:
                pass
            elif coefficient > 0 and coefficient * (columns.high(column) - best) > slack:
                columns.set_high(column, best + slack // coefficient)
            elif coefficient < 0 and coefficient * (columns.low(column) - best) > slack:
                columns.set_low(column, best - slack // -coefficient)
        return FAILED if slack < 0 else ACTIVE

    def explain(self, reason: Reason) -> bool:
        """The slack goes first to the facts that matter least."""
        columns = self.columns
        inequality = advance(self.arena.data, reason.note)
        length = inequality[0]
        self.clock.spend(12 * length)
        slack = -inequality[1] - 1
        for term in range(1, length + 1):
            side = 1 if inequality[2 * term + 1] > 0 else -1
            slack += side * inequality[2 * term + 1] * columns.earlier(reason, inequality[2 * term], side)
        if slack < 0:
            return False
        small = slack >> 3
        for sweep in range(2):
            for term in range(1, length + 1):
                column = inequality[2 * term]
                side = 1 if inequality[2 * term + 1] > 0 else -1
                weight = side * inequality[2 * term + 1]
                bound = columns.earlier(reason, column, side)
                gain = weight * (bound - columns.free(reason, column, side))
                if gain > 0 and (gain > small) == (sweep == 1):
                    given_up = min(slack, gain) // weight
                    slack -= given_up * weight
                    if given_up * weight < gain:
                        columns.name(reason, column, side, bound - given_up)
        return True

    def explain_by_scope(self, reason: Reason) -> None:
        """Where a change to one column moved another, the sum alone may not refute its opposite."""
        inequality = advance(self.arena.data, reason.note)
        for term in range(1, inequality[0] + 1):
            x = self.columns.vars[inequality[2 * term]]
            if x is not None:
                reason.domain(x)
