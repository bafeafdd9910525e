"""A 0/1 flag that tells whether a unary or binary relation holds. All are domain consistent."""

from __future__ import annotations

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propagators.reasons import refute_equality, refute_is_value, refute_member
    from propagators.sets import keep_shared, meets
    from propcore.constants import ACTIVE, ALL_EVENTS, BINARY, BOUNDS, ENTAILED, TERNARY


class IsValue(Propagator):
    """flag = (x == value), in constant time."""

    strength = "domain"

    def __init__(self, flag: IntVar, x: IntVar, value: int) -> None:
        self.init_in_place([flag, x], BINARY, idempotent=True, incremental=False)
        self.flag = flag
        self.x = x
        self.value = value

    def propagate(self) -> int:
        if self.flag.min == 1:
            self.x.assign(self.value)
        elif self.flag.max == 0:
            self.x.remove(self.value)
        elif not self.x.contains(self.value):
            self.flag.assign(0)
        elif self.x.size == 1:
            self.flag.assign(1)
        else:
            return ACTIVE
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        return refute_is_value(reason, self.flag, self.x, self.value)


class IsAtMost(IsValue):
    """flag = (x <= value), in constant time."""

    def events(self, index: int) -> int:
        return BOUNDS

    def propagate(self) -> int:
        if self.flag.min == 1:
            self.x.set_max(self.value)
        elif self.flag.max == 0:
            self.x.set_min(self.value + 1)
        elif self.x.min > self.value:
            self.flag.assign(0)
        elif self.x.max <= self.value:
            self.flag.assign(1)
        else:
            return ACTIVE
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        reason.bounds(self.flag)
        if reason.min_of(self.flag) == 1 and reason.min_of(self.x) > self.value:
            reason.at_least(self.x, self.value + 1)
        elif reason.max_of(self.flag) == 0 and reason.max_of(self.x) <= self.value:
            reason.at_most(self.x, self.value)
        else:
            return False
        return True


class IsMember(Propagator):
    """flag = (x in inside). `inside` and `outside` are constant sets that split the domain of x."""

    strength = "domain"

    def __init__(self, flag: IntVar, x: IntVar, inside: IntVar, outside: IntVar) -> None:
        self.init_in_place([flag, x], BINARY, idempotent=True, incremental=False)
        self.flag = flag
        self.x = x
        self.inside = inside
        self.outside = outside

    def propagate(self) -> int:
        if not self.x.small:
            pace(self.clock, self.x.domain.length)
        if self.flag.size == 1:
            keep_shared(self.x, self.inside if self.flag.min else self.outside, 0, self.clock)
        elif not meets(self.x, self.inside, 0):
            self.flag.assign(0)
        elif not meets(self.x, self.outside, 0):
            self.flag.assign(1)
        else:
            return ACTIVE
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        if not reason.is_fixed(self.flag):
            return False
        reason.bounds(self.flag)
        return refute_member(reason, self.x, self.inside if reason.min_of(self.flag) else self.outside)


class IsEqual(Propagator):
    """flag = (x == y + offset), for distinct x and y."""

    strength = "domain"

    def __init__(self, flag: IntVar, x: IntVar, y: IntVar, offset: int) -> None:
        self.init_in_place([flag, x, y], TERNARY, idempotent=True, incremental=False)
        self.flag = flag
        self.x = x
        self.y = y
        self.offset = offset

    def events(self, index: int) -> int:
        return ALL_EVENTS

    def propagate(self) -> int:
        if self.flag.min == 1:
            keep_shared(self.x, self.y, self.offset, self.clock)
            keep_shared(self.y, self.x, -self.offset, self.clock)
            return ACTIVE
        if not self.x.small:
            pace(self.clock, self.x.domain.length)
        if not meets(self.x, self.y, self.offset):
            self.flag.assign(0)
        elif self.x.size == 1 and self.y.size == 1:
            self.flag.assign(1)
        elif self.flag.max == 0 and self.x.size == 1:
            self.y.remove(self.x.min - self.offset)
        elif self.flag.max == 0 and self.y.size == 1:
            self.x.remove(self.y.min + self.offset)
        else:
            return ACTIVE
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        reason.bounds(self.flag)
        return reason.min_of(self.flag) == 1 and refute_equality(reason, self.x, self.y, self.offset)


class IsLessEqual(IsEqual):
    """flag = (x <= y + offset), for distinct x and y, in constant time."""

    def events(self, index: int) -> int:
        return BOUNDS

    def propagate(self) -> int:
        if self.flag.min == 1:
            self.x.set_max(self.y.max + self.offset)
            self.y.set_min(self.x.min - self.offset)
        elif self.flag.max == 0:
            self.x.set_min(self.y.min + self.offset + 1)
            self.y.set_max(self.x.max - self.offset - 1)
        if self.x.max <= self.y.min + self.offset:
            self.flag.set_min(1)
        elif self.x.min > self.y.max + self.offset:
            self.flag.set_max(0)
        else:
            return ACTIVE
        return ENTAILED

    def explain(self, reason: Reason) -> bool:
        reason.bounds(self.flag)
        if reason.min_of(self.flag):
            return reason.beyond(self.x, self.y, self.offset)
        return reason.max_of(self.flag) == 0 and reason.beyond(self.y, self.x, -self.offset - 1)
