"""What a search knows of its objective."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from globals.scheduling.disjunctive import Disjunctive
from globals.scheduling.time_table import TimeTable
from propcore.constants import LIMIT
from propcore.propagator import Propagator
from propcore.search.chronological import Chronological
from propcore.search.kept import Kept
from propcore.search.objective import Objective
from propcore.variable import IntVar
from propsolve.errors import RangeError
from propsolve.expressions.base import Variable
from propsolve.problem.snapshot import Goal
from propsolve.solving.rounding import ObjectiveOverflow
from propsolve.translate import Translator
from propsolve.translate.forms import linear_form
from propsolve.translate.presolve.costs import group_cost
from propsolve.translate.presolve.sums import eliminate_from_parities, merge_repeated_sums
from propsolve.translate.sums import Cost, cost_of


def better_when_larger(translator: Translator, goal: Goal) -> set[IntVar]:
    """The variables whose growth improves the linear part of the objective."""
    weights, _ = linear_form([(goal.expression, 1 if goal.maximize else -1)])
    return {translator.term(x) for x, weight in weights.items() if type(x) is Variable and weight > 0}


def objective_of(translator: Translator, goal: Goal) -> IntVar:
    try:
        return translator.objective(goal.expression)
    except RangeError as error:
        overflow = ObjectiveOverflow(str(error))
    try:
        overflow.spans = [(x.min, x.max) for x in translator.terms_of(linear_form([(goal.expression, 1)])[0])]
    except RangeError as error:
        advice = ". Inside abs or a soft rule, round each coefficient, as round(price, 6)" * (goal.unit.denominator > 1)
        raise RangeError(f"{error}{advice}") from None
    raise overflow


class Task(NamedTuple):
    """A task at some `place` on a resource. If that has setups, `gaps` has the least time until each later task."""

    start: IntVar
    duration: IntVar
    present: IntVar
    place: int
    gaps: Sequence[int]


def resources_in(propagators: Sequence[Propagator]) -> list[list[Task]]:
    """The tasks of each machine and of each shared resource, unless their times are all given."""
    resources: dict[tuple[tuple[IntVar, ...], ...], Sequence[int]] = {}
    for each in propagators:
        if type(each) in (Disjunctive, TimeTable):
            lists = 3 if type(each) is Disjunctive else 4
            count = each.arity // lists
            columns = [each.vars[column * count : (column + 1) * count] for column in (0, 1, lists - 1)]
            if any(x.size > 1 for x in columns[0]):
                resources[tuple(zip(*columns, strict=True))] = getattr(each, "gaps", None) or ()
    return [
        [
            Task._make([*task, place, gaps[place * len(tasks) : (place + 1) * len(tasks)]])
            for place, task in enumerate(tasks)
        ]
        for tasks, gaps in resources.items()
    ]


class Target:
    """Translates the goal, if there is one, and ends the presolve, which has to see it.

    The objective wants the `rising` variables large. The rest is only for the default search: `propagators` are those
    of the model, with the `flat_cost` that they define, and `cost` is the same with its flags grouped. `kept` imposes
    neighbourhoods. Where there are tasks on `resources`, those may wake the `chronological` phase.
    """

    def __init__(self, translator: Translator, goal: Goal | None, is_default: bool) -> None:
        self.store = store = translator.store
        self.is_default = is_default
        self.objective: Objective | None = None
        self.flat_cost: Cost | None = None
        self.cost: Cost | None = None
        self.kept: Kept | None = None
        self.chronological: Chronological | None = None
        self.resources: list[list[Task]] = []
        variable = None if goal is None else objective_of(translator, goal)
        self.constraint = translator.current
        self.propagators = [each for each in store.propagators if each.arity] if is_default else []
        self.rising = set() if goal is None else better_when_larger(translator, goal)
        # What follows may add variables that another worker lacks.
        self.common = len(store.variables)
        if translator.presolves:
            merge_repeated_sums(translator)
            eliminate_from_parities(translator)
            translator.current = self.constraint
        if goal is not None and variable is not None:
            self.objective = (
                self.study(translator, variable, goal.maximize) if is_default else Objective(variable, goal.maximize)
            )

    def study(self, translator: Translator, variable: IntVar, maximize: bool) -> Objective:
        cost = self.flat_cost = cost_of(variable, maximize, self.propagators)
        self.rising.update(x for x, weight in cost.weights.items() if weight < 0)
        self.cost = group_cost(translator, cost, variable, maximize) if translator.presolves else cost
        self.prepare_neighbourhoods()
        step = math.gcd(*cost.weights.values()) if cost.is_exact else 1
        step = step if 0 < step < LIMIT >> 2 else 1
        return Objective(variable, maximize, step, (-cost.constant if maximize else cost.constant) % step)

    def prepare_neighbourhoods(self) -> None:
        """An audit must give its variables the same numbers, so `kept` cannot wait until it is needed."""
        store = self.store
        self.resources = resources_in(self.propagators)
        tasks = dict.fromkeys((task.start, task.present) for tasks in self.resources for task in tasks)
        self.starts = list(dict.fromkeys(start for start, _ in tasks))
        self.chronological = Chronological(store.trail, store.clock, list(tasks), self.resources) if tasks else None
        self.kept = Kept(store.new_variable(((0, LIMIT),)), self.starts, store.variables)
        store.add(self.kept)
        store.switch([self.kept], [])
