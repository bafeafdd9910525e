"""A second complete search, on the model with its symmetries broken.

Its solutions, bounds and proofs hold for the model as it is. All the other methods keep that, since a move from one
solution would mostly land on another that the added constraints rule out.
"""

from __future__ import annotations

import math
from collections.abc import Generator

from attrs import evolve

from propcore.clock import Clock
from propsolve.expressions.base import Expression
from propsolve.expressions.logic import InRanges
from propsolve.problem.snapshot import Problem
from propsolve.search import catalogue
from propsolve.search.method import PAUSE, Bound, Events, Method, Off, Turn
from propsolve.search.nested import nested_state
from propsolve.search.scheduler import News, Scheduler
from propsolve.search.state import Found, SearchState
from propsolve.support import ranges
from propsolve.translate import Infeasible

COUNTED = "nodes", "failures", "restarts", "learned", "solutions"


class Symmetry(Method):
    """The more solutions are alike, the larger its share. `bits` is the logarithm of their number, at least."""

    def setup(self) -> None:
        state, tuning = self.state, self.tuning
        if state.is_watched:
            raise Off("its search could not be watched")
        self.price, self.share = tuning.price + 2 * state.translation_work, tuning.detection_share
        self.steps: Events | None = None
        self.bits = 0.0

    def judge(self, turn: Turn) -> None:
        self.price = self.tuning.pause_work

    def turn(self, work: int) -> Events:
        until = self.clock.work() + work
        self.steps = self.steps or self.search()
        for event in self.steps:
            yield event
            if event is PAUSE and self.clock.work() >= until:
                return

    def close(self) -> None:
        if self.steps:
            self.steps.close()  # type: ignore[attr-defined]

    def search(self) -> Events:
        """Values go first, and then the symmetries are those of what is left."""
        problem, tuning = self.state.problem, self.tuning
        problem = evolve(problem, constraints=(*problem.constraints, *(yield from self.substitutions())))
        added = yield from self.symmetry_breaking(problem)
        if self.bits < tuning.least_bits:
            raise Off("the model has little or no symmetry")
        self.is_main = True
        self.set_share(min(self.bits / tuning.even_bits, tuning.most_symmetry_share))
        off = [name for name in catalogue.DEFAULT if name not in tuning.proving]
        problem = evolve(problem, constraints=(*problem.constraints, *added), incumbent=())
        yield from self.prove(nested_state(self.state, problem, off, Clock(self.clock.limits)))

    def substitutions(self) -> Generator[None, None, list[Expression]]:
        from propsolve.translate.symmetry.substitution import Substitution  # a short search need not wait for it

        found, bits, variables = [], 0.0, self.state.problem.variables
        for each in Substitution(self.state.problem, self.clock).removals():
            if each:
                x, spare = each
                found.append(
                    InRanges((x,), tuple(ranges.intersection(x.ranges, ranges.complement(ranges.of_values(spare)))))
                )
                bits -= math.log2(1 - len(spare) / ranges.size(x.ranges))
            yield PAUSE
        if bits < self.tuning.substituted_part * sum(math.log2(ranges.size(x.ranges)) for x in variables):
            return []
        self.bits += bits
        return list(found)

    def symmetry_breaking(self, problem: Problem) -> Generator[None, None, list[Expression]]:
        from propsolve.translate.symmetry.breaking import breaking
        from propsolve.translate.symmetry.largest import without_largest
        from propsolve.translate.symmetry.shapes import Shapes, TooLarge
        from propsolve.translate.symmetry.swaps import Swaps

        problem, largest = without_largest(problem)
        try:
            shapes = Shapes(problem, self.clock)
        except TooLarge:
            if self.bits < self.tuning.least_bits:
                raise Off("the model is too large to search for symmetries") from None
            return []
        symmetries, left = [], self.tuning.detection_work
        start = self.clock.work()
        for each in Swaps(shapes).symmetries():
            if each:
                symmetries.append(each[0])
                self.bits += math.log2(each[1])
            if (left := left - (self.clock.work() - start)) < 0:
                break
            yield PAUSE
            start = self.clock.work()
        return list(breaking(problem, shapes, symmetries, largest))

    def prove(self, inner: SearchState) -> Events:
        """The inner search has a clock and counters of its own, so that it does not notice the pauses."""
        outer, scheduler = self.state, Scheduler(inner)
        scheduler.listen = self.news
        self.spent, self.counted = 0, dict.fromkeys(COUNTED, 0)
        try:
            scheduler.hear(self.news())
            self.hand_limits(inner)
            for _ in scheduler.run():
                if (best := inner.incumbent) and (outer.incumbent is None or best.cost < outer.incumbent.cost):
                    yield Found(*best[:2])
                if inner.bound > outer.bound:
                    yield Bound(inner.bound)
                self.settle(inner)
                yield PAUSE
                self.hand_limits(inner)
        except Infeasible:
            pass
        finally:
            inner.clock.is_stopped = True
            scheduler.close()
            self.count(inner)
        outer.tree.exhausted = True

    def news(self) -> News:
        best = self.state.incumbent
        return News(best and Found(*best[:2]), self.state.bound)

    def hand_limits(self, inner: SearchState) -> None:
        own, shared = inner.counters, self.state.counters
        own.node_limit = shared.node_limit - (shared.nodes - own.nodes)
        own.failure_limit = shared.failure_limit - (shared.failures - own.failures)

    def count(self, inner: SearchState) -> None:
        for name in COUNTED:
            gain, self.counted[name] = getattr(inner.counters, name) - self.counted[name], getattr(inner.counters, name)
            setattr(self.state.counters, name, getattr(self.state.counters, name) + gain)

    def settle(self, inner: SearchState) -> None:
        self.count(inner)
        work, self.spent = inner.clock.work() - self.spent, inner.clock.work()
        self.clock.spend(work)
