"""All the reified differences on one variable."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import cython

from propagators.reified import IsLessEqual
from propcore.clock import Clock
from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propcore.bits import peek_at
    from propcore.constants import ACTIVE, BOUNDS, DEC_MAX, FAILED, INC_MIN, TERNARY


class FusedDifferences(Propagator):
    """Passes each new bound of x on to its neighbours and flags, in one step for each. Linear in their number.

    A *part* is an `IsLessEqual` on x and some y. Its flag chooses between two inequalities: x <= y + upper if it is
    `truth`, and x >= y + upper + 1 otherwise. `vars` are x and then the flags, each of which wakes it only by becoming
    `truth`. It is domain consistent together with the `FusedDifferences` of each y.
    """

    strength = "domain"

    def __init__(self, x: IntVar, parts: list[IsLessEqual]) -> None:
        Propagator.__init__(self, [x, *[each.vars[0] for each in parts]], TERNARY, incremental=True)
        self.x = x
        self.parts = parts
        self.count = len(parts)
        self.take_parts()
        self.expect_short_reasons()

    def take_parts(self) -> None:
        self.others: list[IntVar] = []
        self.truths = self.ints(self.count, 0)
        self.uppers = self.ints(self.count, 0)
        self.constraints = self.ints(self.count, 0)
        for entry in range(self.count):
            part = self.parts[entry]
            self.others.append(part.y if part.x is self.x else part.x)
            self.truths[entry] = part.x is self.x
            self.uppers[entry] = part.offset if part.x is self.x else -part.offset - 1
            self.constraints[entry] = part.constraint

    def events(self, index: int) -> int:
        return BOUNDS if index == 0 else INC_MIN if self.truths[index - 1] else DEC_MAX

    def propagate(self) -> int:
        for entry in range(self.count):
            if self.vars[entry + 1].size == 1:
                self.enforce(entry)
        return self.on_event(0, BOUNDS)

    def on_event(self, index: int, events: int) -> int:
        if index:
            self.enforce(index - 1)
        else:
            self.clock.fuel -= self.count
            if events & INC_MIN:
                self.pass_min()
            if events & DEC_MAX:
                self.pass_max()
        return FAILED if self.queue.failed else ACTIVE

    def blame(self, entry: int) -> None:
        if not self.queue.failed:
            self.constraint = self.constraints[entry]
            self.queue.note = entry

    def enforce(self, entry: int) -> None:
        y = peek_at(self.others)[entry]
        if self.peek[entry + 1].min == self.truths[entry]:
            self.blame(entry)
            if self.x.max > y.max + self.uppers[entry]:
                self.x.set_max(y.max + self.uppers[entry])
            if y.min < self.x.min - self.uppers[entry]:
                self.others[entry].set_min(self.x.min - self.uppers[entry])

    def pass_min(self) -> None:
        others = peek_at(self.others)
        low = self.x.min
        for entry in range(self.count):
            least = low - self.uppers[entry]
            flag = self.peek[entry + 1]
            if flag.size > 1:
                if least > others[entry].max:
                    self.blame(entry)
                    self.vars[entry + 1].assign(1 - self.truths[entry])
            elif flag.min == self.truths[entry] and least > others[entry].min:
                self.blame(entry)
                self.others[entry].set_min(least)

    def pass_max(self) -> None:
        others = peek_at(self.others)
        high = self.x.max
        for entry in range(self.count):
            most = high - self.uppers[entry] - 1
            flag = self.peek[entry + 1]
            if flag.size > 1:
                if most < others[entry].min:
                    self.blame(entry)
                    self.vars[entry + 1].assign(self.truths[entry])
            elif flag.min != self.truths[entry] and most < others[entry].max:
                self.blame(entry)
                self.others[entry].set_max(most)

    def explain(self, reason: Reason) -> bool:
        return cython.cast(Propagator, self.parts[reason.note]).explain(reason)

    def explain_by_scope(self, reason: Reason) -> None:
        cython.cast(Propagator, self.parts[reason.note]).explain_by_scope(reason)


def fused_from(propagators: Sequence[IsLessEqual], clock: Clock) -> list[FusedDifferences]:
    """One for each variable that the propagators compare."""
    parts: dict[IntVar, list[IsLessEqual]] = defaultdict(list)
    for each in propagators:
        parts[each.x].append(each)
        parts[each.y].append(each)
        pace(clock, 256)
    return [FusedDifferences(x, own) for x, own in parts.items()]
