"""Brings an objective that is too large for the engine's integers within their range, and keeps its bounds valid.

A computed float, such as a distance, has 16 or 17 places. The search then gets each coefficient rounded towards the
better side. And a term whose coefficient is one of the largest integers stands for a choice that is not allowed.
"""

from __future__ import annotations

from statistics import median_low

from propcore.constants import LIMIT
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Expression
from propsolve.expressions.decimals import Unit
from propsolve.problem.snapshot import Goal
from propsolve.translate.compiled import ObjectiveOverflow
from propsolve.translate.forms import linear_form

# Local search and the relaxation take an objective of up to this size, so more places are kept only for `DIGITS`.
HANDY = 2**45
# The significant digits that a typical coefficient keeps, if they fit at all.
DIGITS = 7


def places_within(room: int, size: int, denominator: int) -> int:
    """How many decimal places a total of `size / denominator` can have and be at most `room` units; -1 if too large."""
    return len(str(times)) - 1 if (times := room * denominator // size) else -1


class Rounding:
    """A `goal` that fits, in place of one that overflowed. It serves where the constraints in `barred` hold.

    Any solution in which those hold is better than any other. It raises the overflow again if no rounding will do.
    """

    def __init__(self, exact: Goal, overflow: ObjectiveOverflow) -> None:
        self.sign = -1 if exact.maximize else 1
        self.denominator = denominator = exact.unit.denominator
        weights, self.constant = linear_form([(exact.expression, self.sign)])
        spans = dict(zip(weights, overflow.spans, strict=True))
        huge = {x for x, (low, high) in spans.items() if weights[x] >= LIMIT * denominator and low == 0 < high}
        spans.update(dict.fromkeys(huge, (0, 0)))
        free = {x: weight for x, weight in weights.items() if spans[x][0] < spans[x][1]}
        self.barred: list[Expression] = [x == 0 for x in weights if x in huge]

        sizes = [max(-spans[x][0], spans[x][1]) for x in free]
        size = sum(abs(weight) * each for weight, each in zip(free.values(), sizes, strict=True)) or 1
        most = places_within(max(LIMIT // 2 - sum(sizes), 0), size, denominator)
        if most < 0 or (denominator == 1 and not huge):
            raise overflow
        typical = median_low([abs(weight) for weight in free.values() if weight] or [1])
        needed = places_within(10**DIGITS, typical, denominator)
        places = min(max(places_within(HANDY, size, denominator), needed, 0), most)
        self.scale = denominator if size <= LIMIT // 2 else 10**places
        rounded = {x: weight * self.scale // denominator if x in free else 0 for x, weight in weights.items()}
        # The least that rounding has taken from the sum, in units of 1 / (scale * denominator).
        self.taken = sum((weights[x] * self.scale - rounded[x] * denominator) * spans[x][0] for x in weights)
        self.goal = Goal(Linear(tuple(rounded), tuple(rounded.values())), unit=Unit(self.scale, float))

    def bound(self, rounded: int) -> int:
        """The bound on the exact goal that follows from one on this."""
        return self.sign * (self.constant - (-(rounded * self.denominator + self.taken) // self.scale))
