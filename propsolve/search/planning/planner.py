"""The one plan on which the methods for schedules work, and its way to and from the solutions of the model."""

from __future__ import annotations

import random

from propcore.caching import cached_property
from propcore.constants import END
from propcore.planning.dispatcher import Dispatcher
from propcore.planning.plan import Plan
from propcore.search.randomness import Random
from propcore.search.traversals import tentatively
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.checking import Checker
from propsolve.search.method import Events, Off
from propsolve.search.state import Found, SearchState, Values
from propsolve.translate import translating
from propsolve.translate.planning.activities import Unreadable
from propsolve.translate.planning.reader import Reading

MAX_REFUSALS = 5


class Planner:
    """The model's definitions, not the methods, say whether a plan is a solution."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        problem = state.problem
        self.reading = reading = Reading(problem, state.records, state.clock)
        self.project = reading.project
        seed = random.Random(f"{state.request.seed or 0} plans").getrandbits(31)
        self.plan = Plan(self.project, reading.defaults, reading.rules, Random(seed))
        self.checker = Checker(problem.variables, problem.constraints, state.clock.limits)
        # The last solution that the plan has seen, and the cost of the last plan that was offered as one.
        self.known: Values = ()
        self.offered = END
        self.refusals = 0
        # Whether the tabu search finds its plans valid.
        self.has_tabu = False

    @cached_property
    def dispatcher(self) -> Dispatcher:
        return Dispatcher(self.plan)

    @property
    def can_justify(self) -> bool:
        project = self.project
        is_rigid = project.groups == project.count and all(mode.shortest == mode.longest for mode in project.modes)
        return project.goal >= 0 and is_rigid and not project.has_reservoirs

    def catch_up(self) -> None:
        """Take in what other methods have found. Afterwards there is a best plan, though it may break rules."""
        best = self.state.incumbent
        if (values := best.values if best else self.state.problem.incumbent) and values is not self.known:
            self.known = values
            self.plan.follow(values)
        if self.plan.best.cost == END:
            self.dispatcher.run(64, 0, False, False, 0)

    def bound(self) -> int:
        """The search's, as a cost of plans."""
        reading = self.reading
        return max(-((reading.shift - self.state.bound) // reading.scale), -END) if self.state.goal else END

    def propose(self) -> Events:
        """The best plan, if it is a better solution."""
        state, best = self.state, self.plan.best
        if best.violation or best.cost >= self.offered:
            return
        self.offered = best.cost
        if (found := self.as_solution(self.plan.solution())) is None:
            self.refusals += 1
            self.offered, self.known = END, ()
            self.plan.forget()
            if self.refusals >= MAX_REFUSALS:
                raise Off("the model refuses its plans")
        elif state.incumbent is None or found.cost < state.incumbent.cost:
            self.known = found.values
            yield from self.in_store(found) if state.is_watched else [found]

    def as_solution(self, listed: list[int]) -> Found | None:
        state = self.state
        if not self.reading.followers.complete(listed) or not self.checker.accepts(values := tuple(listed)):
            return None
        cost = evaluate(state.goal.expression, values) if state.goal else 0
        return None if cost is None else Found(values, state.sign * int(cost))

    def in_store(self, found: Found) -> Events:
        tree = self.state.tree
        with tentatively(tree):
            for x, value in zip(self.state.model.variables, found.values, strict=True):
                x.assign(value)
            tree.allow_failures(self.state.tuning.completion_failures)
            if tree.next_solution():
                yield self.state.solution_in_store()


def planner_of(state: SearchState) -> Planner | str:
    """Or why there is none."""
    try:
        with translating(state.clock.limits):
            return Planner(state)
    except Unreadable as reason:
        return str(reason)
