"""The one plan on which the methods for schedules work, and its way to and from the solutions of the model."""

from __future__ import annotations

import random
from collections.abc import Sequence

from propcore.caching import cached_property
from propcore.constants import END
from propcore.planning.dispatcher import Dispatcher
from propcore.planning.plan import Plan
from propcore.search.randomness import Random
from propsolve.search.method import Events
from propsolve.search.planning.proposals import Proposals
from propsolve.search.state import SearchState
from propsolve.translate import translating
from propsolve.translate.local.stages import Unreadable
from propsolve.translate.planning.reader import Reading


class Planner:
    """It `has_tabu` while the tabu search finds its plans valid."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        problem = state.problem
        self.reading = reading = Reading(problem, state.records, state.clock)
        self.project = reading.project
        seed = random.Random(f"{state.request.seed or 0} plans").getrandbits(31)
        self.plan = Plan(self.project, reading.defaults, reading.rules, Random(seed))
        self.proposals = Proposals(state, reading.followers)
        self.offered = END
        self.has_tabu = False

    @cached_property
    def dispatcher(self) -> Dispatcher:
        return Dispatcher(self.plan)

    @property
    def can_justify(self) -> bool:
        project = self.project
        is_rigid = project.groups == project.count and all(mode.shortest == mode.longest for mode in project.modes)
        return project.goal >= 0 and is_rigid and not (project.has_reservoirs or project.has_roles)

    def catch_up(self) -> None:
        """Take in what other methods have found. Afterwards there is a best plan, though it may break rules."""
        if values := self.proposals.news():
            self.plan.follow(self.reading.extended(values))
        if self.plan.best.cost == END:
            self.dispatcher.run(64, 0, False, False, 0)

    def repair_hints(self) -> None:
        """Make a plan of the hints: as they are if that is valid, or else with other modes or in another order."""
        dispatcher, values = self.dispatcher, self.reading.extended(self.state.hinted_values(END))
        self.plan.follow(values)
        for frozen_first in (False, True):
            if self.plan.best.violation or (not frozen_first and self.has_moved(values)):
                self.plan.follow(values)
                dispatcher.repair(frozen_first)

    def has_moved(self, values: Sequence[int]) -> bool:
        pairs = zip(self.state.problem.variables, self.plan.solution(), values, strict=False)
        return any(new != old for x, new, old in pairs if x in self.reading.activities.by_start)

    def bound(self) -> int:
        """The search's, as a cost of plans."""
        reading = self.reading
        return max(-((reading.shift - self.state.bound) // reading.scale), -END) if self.state.goal else END

    def propose(self) -> Events:
        """The best plan, if it is a better solution."""
        best = self.plan.best
        if best.violation or best.cost >= self.offered:
            return
        self.offered = best.cost
        if found := self.proposals.as_solution(self.plan.solution()):
            yield from self.proposals.offer(found)
        else:
            self.offered = END
            self.plan.forget()
            self.proposals.note_refusal()


def planner_of(state: SearchState) -> Planner | str:
    """Or why there is none."""
    try:
        with translating(state.clock.limits):
            return Planner(state)
    except Unreadable as reason:
        return str(reason)
