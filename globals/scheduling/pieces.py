"""A function of the time that is made of pieces, such as a price or the working time so far."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, BINARY, BOUNDS, END, FAILED


class PieceBounds(Propagator):
    """y = values[k] + slopes[k] * (x - starts[k]), for the last piece k that starts by x, or else the first.

    Slopes are 0 or 1. Bounds consistent but for holes. It takes O(log p) for p pieces and O(1) for each that it cuts
    off. Unless the function `is_rising`, it also passes pieces until it has seen both bounds of y: one period, if it
    repeats.
    """

    def __init__(
        self, x: IntVar, y: IntVar, starts: Sequence[int], values: Sequence[int], slopes: Sequence[int]
    ) -> None:
        Propagator.__init__(self, [x, y], BINARY)
        self.count = len(starts)
        self.starts, self.values, self.slopes = self.copy_of(starts), self.copy_of(values), self.copy_of(slopes)
        self.is_rising = True
        for piece in range(1, self.count):
            self.is_rising = self.is_rising and self.at(piece - 1, self.starts[piece] - 1) <= self.values[piece]
        self.first = self.last = self.least = self.most = 0

    def events(self, index: int) -> int:
        return BOUNDS

    def at(self, piece: int, time: int) -> int:
        return self.values[piece] + (time - self.starts[piece] if self.slopes[piece] else 0)

    def piece_of(self, time: int) -> int:
        low = 0
        high = self.count - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if self.starts[middle] <= time:
                low = middle
            else:
                high = middle - 1
        return low

    def clip(self, piece: int, first: int, last: int, least: int, most: int) -> bool:
        """Whether the piece has times in `first..last` with values in `least..most`. Those widen the four results."""
        first = max(first, self.starts[piece]) if piece else first
        last = min(last, self.starts[piece + 1] - 1) if piece + 1 < self.count else last
        low = self.at(piece, first)
        high = self.at(piece, last)
        self.clock.fuel -= 3
        if high < least or low > most:
            return False
        self.first = min(self.first, first + max(least - low, 0))
        self.last = max(self.last, last - max(high - most, 0))
        self.least = min(self.least, max(low, least))
        self.most = max(self.most, min(high, most))
        return True

    def survey(self, first: int, last: int, least: int, most: int) -> bool:
        """Leaves the bounds of the points of the function within these. Returns False if there are none."""
        self.first = self.least = END
        self.last = self.most = -END
        low = self.piece_of(first)
        high = self.piece_of(last)
        while low <= high:
            if self.clip(low, first, last, least, most) and (
                self.is_rising or (self.least == least and self.most == most)
            ):
                break
            low += 1
        while high > low and not self.clip(high, first, last, least, most):
            high -= 1
        return self.first < END

    def propagate(self) -> int:
        x = self.vars[0]
        y = self.vars[1]
        if not self.survey(x.min, x.max, y.min, y.max):
            return FAILED
        x.set_min(self.first)
        x.set_max(self.last)
        y.set_min(self.least)
        y.set_max(self.most)
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        """Of a rising function, two bounds are enough."""
        x = self.vars[0]
        y = self.vars[1]
        first, last, least, most = reason.min_of(x), reason.max_of(x), reason.min_of(y), reason.max_of(y)
        if self.is_rising and self.at(self.piece_of(first), first) > most:
            reason.at_least(x, first)
            reason.at_most(y, self.at(self.piece_of(first), first) - 1)
        elif self.is_rising and self.at(self.piece_of(last), last) < least:
            reason.at_most(x, last)
            reason.at_least(y, self.at(self.piece_of(last), last) + 1)
        else:
            reason.bounds(x)
            reason.bounds(y)
            return not self.survey(first, last, least, most)
        return True
