"""Linear constraints: sum(coefficients[i] * vars[i]) compared with a constant.

The variables are distinct, no coefficient is zero, and the caller has checked that the absolute values of
the terms and the constant add up to no more than LIMIT. A run is linear in the number of free terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.trail import CellPair
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.reasons import refute_sum
    from propcore.bits import magnitude
    from propcore.constants import (
        ACTIVE,
        BINARY,
        BOUNDS,
        DEC_MAX,
        ENTAILED,
        FAILED,
        INC_MIN,
        INSTANTIATE,
        LINEAR,
        TERNARY,
    )


class Linear(Propagator):
    """The filters that the linear propagators share. A reified one has its flag as the last variable."""

    def __init__(self, coefficients: Sequence[int], variables: Sequence[IntVar], constant: int) -> None:
        priority = BINARY if len(variables) == 2 else TERNARY if len(variables) == 3 else LINEAR
        self.init_in_place(list(variables), priority, idempotent=True, incremental=False)
        self.term_count = len(coefficients)
        self.coefficients = self.copy_of(coefficients)
        # The first `free` terms of `order` are unfixed; the others are folded into `settled`.
        # Made here, a short one shares its page with the coefficients, and needs no list to hold a second.
        self.order = self.ints(self.term_count, 0)
        self.constant = constant

    def weights(self) -> dict[IntVar, int]:
        return {self.vars[term]: self.coefficients[term] for term in range(self.term_count)}

    def events(self, index: int) -> int:
        return BOUNDS

    def setup(self) -> None:
        for term in range(self.term_count):
            self.order[term] = term
        self.free = self.settled = 0
        # Those two from run to run. A short sum is quicker to add up afresh.
        self.kept: Any = CellPair(self.trail, self.term_count, -self.constant) if self.term_count > 4 else None

    def measure(self) -> None:
        """Set `low` and `high` to the bounds of sum - constant, and `widest` to the span of the widest term."""
        order = self.order
        coefficients = self.coefficients
        free = self.term_count if self.kept is None else self.kept.first
        settled = -self.constant if self.kept is None else self.kept.second
        low = high = widest = 0
        for position in range(free - 1, -1, -1):
            term = order[position]
            x = self.peek[term]
            at_min = coefficients[term] * x.min
            if x.size == 1:
                settled += at_min
                free -= 1
                order[position] = order[free]
                order[free] = term
            else:
                at_max = coefficients[term] * x.max
                low += min(at_min, at_max)
                high += max(at_min, at_max)
                widest = max(widest, magnitude(at_max - at_min))
        if self.kept is not None and free != self.kept.first:
            self.kept.set(free, settled)
        self.free = free
        self.settled = settled
        self.low = low + settled
        self.high = high + settled
        self.widest = widest

    def tighten(self, rise: int, fall: int) -> None:
        """Let no term lie more than `rise` above its minimum, nor more than `fall` below its maximum."""
        slack = min(rise, fall)
        for position in range(self.free):
            term = self.order[position]
            low = self.peek[term].min
            high = self.peek[term].max
            weight = magnitude(self.coefficients[term])
            if weight * (high - low) > slack:
                x = self.vars[term]
                up = rise if self.coefficients[term] > 0 else fall
                down = fall if self.coefficients[term] > 0 else rise
                if weight * (high - low) > up:
                    x.set_max(low + (up if weight == 1 else up // weight))
                if weight * (high - low) > down:
                    x.set_min(high - (down if weight == 1 else down // weight))

    def at_most(self) -> int:
        self.measure()
        if self.low > 0:
            return FAILED
        if self.high <= 0:
            return ENTAILED
        if self.widest > -self.low:
            self.tighten(-self.low, self.widest)
        return ACTIVE

    def greater(self) -> int:
        self.measure()
        if self.high <= 0:
            return FAILED
        if self.low > 0:
            return ENTAILED
        if self.widest > self.high - 1:
            self.tighten(self.widest, self.high - 1)
        return ACTIVE

    def equal(self) -> int:
        while not self.queue.failed:
            self.measure()
            if self.low > 0 or self.high < 0:
                return FAILED
            if self.widest <= min(-self.low, self.high):
                return ACTIVE
            self.tighten(-self.low, self.high)
            self.clock.spend(self.free)
        return FAILED

    def not_equal(self) -> int:
        self.measure()
        if self.low > 0 or self.high < 0:
            return ENTAILED
        if self.free > 1:
            return ACTIVE
        if self.free == 0:
            return FAILED
        coefficient = self.coefficients[self.order[0]]
        if self.settled % coefficient == 0:
            self.vars[self.order[0]].remove(-self.settled // coefficient)
        return ENTAILED

    def refute_at_most(self, reason: Reason) -> bool:
        return refute_sum(reason, self.vars, self.coefficients, self.term_count, 1, self.constant)

    def refute_at_least(self, reason: Reason, least: int) -> bool:
        return refute_sum(reason, self.vars, self.coefficients, self.term_count, -1, -least)


class LinearAtMost(Linear):
    """sum <= constant. Domain consistent."""

    strength = "domain"

    def events(self, index: int) -> int:
        return INC_MIN if self.coefficients[index] > 0 else DEC_MAX

    def propagate(self) -> int:
        return self.at_most()

    def explain(self, reason: Reason) -> bool:
        return self.refute_at_most(reason)


class LinearEqual(Linear):
    """sum == constant. Bounds consistent over the reals, and over the integers if all coefficients are ±1."""

    strength = "bounds"

    def propagate(self) -> int:
        return self.equal()

    def explain(self, reason: Reason) -> bool:
        return self.refute_at_most(reason) or self.refute_at_least(reason, self.constant)


class LinearNotEqual(Linear):
    """sum != constant. Domain consistent."""

    strength = "domain"

    def events(self, index: int) -> int:
        return INSTANTIATE

    def propagate(self) -> int:
        return self.not_equal()


class IsLinearAtMost(Linear):
    """flag = (sum <= constant). Domain consistent."""

    strength = "domain"

    def propagate(self) -> int:
        flag = self.vars[self.term_count]
        if flag.size == 1:
            return self.at_most() if flag.min else self.greater()
        self.measure()
        if self.low <= 0 < self.high:
            return ACTIVE
        flag.assign(1 if self.high <= 0 else 0)
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        flag = self.vars[self.term_count]
        reason.bounds(flag)
        if reason.min_of(flag):
            return self.refute_at_most(reason)
        return reason.max_of(flag) == 0 and self.refute_at_least(reason, self.constant + 1)


class IsLinearEqual(Linear):
    """flag = (sum == constant). Sets the flag from the bounds, then filters as the plain forms do."""

    def propagate(self) -> int:
        flag = self.vars[self.term_count]
        if flag.size == 1:
            return self.equal() if flag.min else self.not_equal()
        self.measure()
        if self.low <= 0 <= self.high and self.low < self.high:
            return ACTIVE
        flag.assign(1 if self.low == 0 else 0)
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        flag = self.vars[self.term_count]
        reason.bounds(flag)
        return reason.min_of(flag) == 1 and (self.refute_at_most(reason) or self.refute_at_least(reason, self.constant))
