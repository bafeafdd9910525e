"""The conditions under which variables, tasks and stops stay as they are in a plan."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping
from typing import Any

from propsolve.constraints.calendars.node import OnCalendar
from propsolve.constraints.tasks import Alternative
from propsolve.errors import ModelError
from propsolve.expressions import walk
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.intervals import Interval
from propsolve.expressions.logic import And
from propsolve.problem import saved_plans, statements
from propsolve.problem.fleet import Fleet
from propsolve.problem.solution import Solution
from propsolve.problem.state import ModelState

Task = tuple[Expression, Expression, Expression]


def values_in(plan: Any, state: ModelState) -> dict[Expression, int]:
    """The solution of another model goes by its names."""
    if isinstance(plan, Solution):
        if not plan:
            raise ModelError("the plan is a result without a solution, so there is nothing to keep")
        if all(x is y for x, y in zip(plan._variables, state.variables, strict=False)):
            return dict(zip(state.variables, plan._values or (), strict=False))
        plan = plan.to_dict()
    if not saved_plans.is_saved_plan(plan):
        raise TypeError(f"the plan is a result, or what its to_dict() gives, not {reprlib.repr(plan)}")
    return saved_plans.PlanReader(plan, state.variables, state.declared()).values


class Keeping:
    """`values` are those of the plan. What it does not know, such as a new job, stays free."""

    def __init__(self, state: ModelState, values: Mapping[Expression, int]) -> None:
        self.state, self.values = state, values
        self.evaluator = Evaluator([values.get(x, x.lb) for x in state.variables])
        self.options: dict[Task, list[Task]] = {}
        # The durations that follow from a start.
        self.pausing: set[Expression] = set()
        for node in walk.postorder(state.statements.constraints(), statements.parts_of):
            if isinstance(node, Alternative):
                whole, *others = zip(*node.split(node.args), strict=True)
                self.options[whole] = others
            elif isinstance(node, OnCalendar) and len(node.args) > 3:
                self.pausing.add(node.args[1])
        lists = [(fleet._xs, fleet._rules.args) for fleet in state.fleets]
        self.unsaved = {x for _, own in lists for x in own if x not in values}
        self.unsaved.difference_update(x for xs, _ in lists for x in (*xs.successors, *xs.kinds, *xs.times))

    def conditions(self, over: Any) -> list[Expression]:
        """One for each variable, task or stop."""
        things = saved_plans.things_in(over)
        walk.check_owned(self.state.variables, [part for each in things for part in saved_plans.parts_of(each)])
        groups = [list(own) for each in dict.fromkeys(things) for own in self.groups(each)]
        return [own[0] if len(own) == 1 else And(own) for own in groups if own]

    def groups(self, thing: Any) -> Iterator[Iterator[Expression]]:
        if isinstance(thing, Fleet):
            yield from (self.same(*pair) for pair in zip(thing._xs.successors, thing._xs.kinds, strict=True))
        elif isinstance(thing, Interval):
            yield self.of_task((thing.start, thing.duration, thing.present))
        else:
            if not self.unsaved.isdisjoint(walk.scope(thing)):
                raise ModelError(f"a saved plan has the next, the kind and the time of a stop, but not {thing!r}")
            yield self.same(thing)

    def value(self, node: Expression) -> int | None:
        if type(node) is not Constant and node in self.values:
            return self.values[node]
        return self.evaluator.of(node) if all(x in self.values or x.lb == x.ub for x in walk.scope(node)) else None

    def same(self, *nodes: Expression) -> Iterator[Expression]:
        for node in nodes:
            if type(node) is not Constant and (value := self.value(node)) is not None:
                yield node == int(value)

    def of_task(self, task: Task, is_option: bool = False) -> Iterator[Expression]:
        """It keeps its option too. A duration that follows from that, or from a calendar, may change."""
        start, duration, present = task
        if self.value(present) == 0:
            yield from () if is_option else self.same(present)
        elif self.value(present) is not None and self.value(start) is not None:
            yield from self.same(present, *[start] * (not is_option))
            yield from () if task in self.options or duration in self.pausing else self.same(duration)
            for option in self.options.get(task, ()):
                yield from self.of_task(option, is_option=True)

    def start(self) -> dict[Expression, int]:
        """The hints from which the search goes on."""
        return {node: value for node, value in self.values.items() if type(node) is Variable}
