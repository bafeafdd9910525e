"""All the disequalities on one variable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import cython

from propagators.comparison import NotEqual
from propcore.clock import Clock
from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace, pace_change
    from propcore.bits import bit, highest, peek_at, shifted
    from propcore.constants import ACTIVE, BINARY, FAILED, INSTANTIATE


class FusedNotEqual(Propagator):
    """Once x is fixed, its neighbours lose the values that it rules out. Linear in the number of neighbours.

    The *parts* are the `NotEqual` on x. An *entry* is a neighbour y, an offset and a mask: y != x + offset + i for each
    bit i of the mask, which is 1 unless y is small. It is domain consistent together with the `FusedNotEqual` of y.
    """

    strength = "domain"

    def __init__(self, x: IntVar, parts: Sequence[NotEqual]) -> None:
        Propagator.__init__(self, [x], BINARY)
        self.x = x
        self.count = 0
        self.others: list[IntVar] = []
        self.offsets = self.ints(len(parts), 0)
        self.masks = self.ints(len(parts), 1)
        self.constraints = self.ints(len(parts), 0)
        self.take(parts)

    def take(self, parts: Sequence[NotEqual]) -> None:
        latest: dict[IntVar, int] = {}
        for part in parts:
            y = part.y if part.x is self.x else part.x
            offset = -part.offset if part.x is self.x else part.offset
            if y.small:
                if y in latest and self.merge(latest[y], offset, part.constraint):
                    continue
                latest[y] = self.count
            self.others.append(y)
            self.offsets[self.count] = offset
            self.constraints[self.count] = part.constraint
            self.count += 1

    def merge(self, entry: int, offset: int, constraint: int) -> bool:
        """Add an offset to an entry, if its mask has the room."""
        first = min(self.offsets[entry], offset)
        if max(self.offsets[entry] + highest(self.masks[entry]), offset) - first >= 63:
            return False
        self.masks[entry] = shifted(self.masks[entry], self.offsets[entry] - first) | bit(offset - first)
        self.offsets[entry] = first
        self.constraints[entry] = min(self.constraints[entry], constraint)
        return True

    def events(self, index: int) -> int:
        return INSTANTIATE

    def propagate(self) -> int:
        if self.x.size > 1:
            return ACTIVE
        value = self.x.min
        self.clock.fuel -= self.count
        others = peek_at(self.others)
        for entry in range(self.count):
            y = others[entry]
            excluded = shifted(self.masks[entry], value + self.offsets[entry] - y.base) if y.small else 0
            if not y.small or y.bits[0] & excluded:
                self.constraint = self.constraints[entry]
                self.queue.note = entry
                if y.small:
                    self.others[entry].keep_word(~excluded)
                else:
                    self.others[entry].remove(value + self.offsets[entry])
                    pace_change(self.clock, self.others[entry])
                if self.queue.failed:
                    return FAILED
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        reason.bounds(self.x)
        reason.domain(self.others[reason.note])
        return True


def fused_from(propagators: Sequence[NotEqual], clock: Clock) -> list[FusedNotEqual]:
    """One for each variable of the propagators."""
    parts: dict[IntVar, list[NotEqual]] = defaultdict(list)
    for each in propagators:
        parts[each.x].append(each)
        parts[each.y].append(each)
        pace(clock, 64)
    fused = []
    for x, own in parts.items():
        fused.append(FusedNotEqual(x, own))
        pace(clock, 64 * len(own))
    return fused
