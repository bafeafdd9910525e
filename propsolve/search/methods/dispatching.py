"""First schedules by priority rules, and the bound that the load of the resources gives."""

from __future__ import annotations

from typing import NamedTuple

from propsolve.search.method import Bound, Events, Off
from propsolve.search.planning.specialist import ScheduleMethod


class Rule(NamedTuple):
    """As `Dispatcher.run` takes it. The width is for each resource."""

    width: int = 4
    lean: int = 0
    by_weight: bool = False
    by_cost: bool = False
    noise: int = 0


# For a makespan, the most urgent task is the one with the most work left.
RULES = (Rule(), Rule(lean=1), Rule(width=16), Rule(lean=4), Rule(lean=16), Rule(noise=20))
COST_RULES = (Rule(by_cost=True), Rule(by_weight=True), Rule(lean=2, by_cost=True), Rule(16, 0, True, True))
MAX_WIDTH = 512


class Dispatching(ScheduleMethod):
    """It tries each rule once, after it has repaired any plan that is hinted."""

    def prepare(self) -> None:
        self.rules = [*RULES, *(COST_RULES if self.planner.project.goal < 0 else ())]
        self.has_bound = False

    def search(self, work: int) -> Events:
        planner, until = self.planner, self.clock.work() + work
        if not self.has_bound and self.state.has_hinted_plan:
            planner.repair_hints()
            yield from planner.propose()
        while self.rules and not self.state.is_over:
            rule = self.rules.pop(0)
            width = min(rule.width * (len(planner.project.resources) + 2), MAX_WIDTH)
            planner.dispatcher.run(width, *rule[1:])
            if self.state.incumbent is None or not self.rules:
                yield from planner.propose()
            if not self.has_bound:
                self.has_bound = True
                if (bound := planner.reading.bound()) is not None:
                    yield Bound(bound)
            if self.clock.work() > until and self.state.has_store:
                return
        raise Off("it has tried all its rules")
