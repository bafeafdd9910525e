"""Comparisons of two distinct variables with an offset. All are domain consistent."""

from __future__ import annotations

import cython

from propcore.delta import Delta
from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace_change
    from propagators.reasons import refute_equality
    from propagators.sets import keep_shared
    from propcore.constants import ACTIVE, BINARY, DEC_MAX, ENTAILED, INC_MIN, INSTANTIATE


class Comparison(Propagator):
    strength = "domain"

    def __init__(self, x: IntVar, y: IntVar, offset: int) -> None:
        self.init_in_place([x, y], BINARY, idempotent=True, incremental=False)
        self.x = x
        self.y = y
        self.offset = offset


class LessEqual(Comparison):
    """x <= y + offset, in constant time (Bessiere, Constraint Propagation, examples 82 to 84)."""

    def events(self, index: int) -> int:
        return INC_MIN if index == 0 else DEC_MAX

    def propagate(self) -> int:
        self.x.set_max(self.y.max + self.offset)
        self.y.set_min(self.x.min - self.offset)
        return ENTAILED if self.x.max <= self.y.min + self.offset else ACTIVE

    def explain(self, reason: Reason) -> bool:
        return reason.beyond(self.x, self.y, self.offset)


class NotEqual(Comparison):
    """x != y + offset, in constant time."""

    def events(self, index: int) -> int:
        return INSTANTIATE

    def propagate(self) -> int:
        if self.x.size == 1:
            self.y.remove(self.x.min - self.offset)
        elif self.y.size == 1:
            self.x.remove(self.y.min + self.offset)
        else:
            return ACTIVE
        return ENTAILED


class Equal(Comparison):
    """x = y + offset, by comparing the domains: a shift and a mask when both are small."""

    def propagate(self) -> int:
        keep_shared(self.x, self.y, self.offset, self.clock)
        keep_shared(self.y, self.x, -self.offset, self.clock)
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        return refute_equality(reason, self.x, self.y, self.offset)


class EqualByDeltas(Equal):
    """x = y + offset, by mirroring each lost range (Bessiere, Constraint Propagation, example 85)."""

    def __init__(self, x: IntVar, y: IntVar, offset: int) -> None:
        Equal.__init__(self, x, y, offset)
        self.incremental = True

    def setup(self) -> None:
        self.deltas = [Delta(self.x), Delta(self.y)]

    def on_event(self, index: int, events: int) -> int:
        pace_change(self.clock, self.vars[index])
        delta = self.deltas[index]
        other = self.vars[1 - index]
        shift = self.offset if index else -self.offset
        if delta.seen.domain.length > 1024:
            # The delta would drop the ranges beyond a new bound one at a time, and move all the others each time.
            x = self.vars[index]
            other.set_min(x.min + shift)
            other.set_max(x.max + shift)
            delta.seen.set_min(x.min)
            delta.seen.set_max(x.max)
        for position in range(delta.collect()):
            other.remove_range(delta.low(position) + shift, delta.high(position) + shift)
            pace_change(self.clock, other)
        return ACTIVE
