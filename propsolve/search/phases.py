"""Turns a request into the phases of the kernel's searches."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

from propcore.constants import END, LIMIT
from propcore.search.choice import InputOrder
from propcore.search.chronological import Chronological
from propcore.search.counters import Counters
from propcore.search.depth_first import DepthFirst
from propcore.search.hints import Hints
from propcore.search.kept import Kept
from propcore.search.objective import Objective
from propcore.search.phase import Phase
from propcore.search.randomness import Random
from propcore.variable import IntVar
from propsolve.search.choices import Choices
from propsolve.search.plans import Branching, Plan, Search
from propsolve.search.request import Request
from propsolve.search.scripts import Scripts
from propsolve.translate.compiled import CompiledGoal, CompiledModel

DEFAULT = Search(None, "rotation", "best", last_conflict=True)
# Without restarts, the constraints that failed first would keep their lead in weight. A rate forgets them.
ENUMERATING = Search(None, "failure-rate", "best", last_conflict=True)
# What the search that learns branches on when no active fact is left.
WHILE_LEARNING = Search(None, "dom/wdeg", "best", last_conflict=True)


def objective_for(goal: CompiledGoal) -> Objective:
    """An exact sum moves in steps of the common factor of its weights."""
    cost = goal.flat_cost
    step = math.gcd(*cost.weights.values()) if cost and cost.is_exact else 1
    if cost is None or not 0 < step < LIMIT >> 2:
        return Objective(goal.variable, goal.maximize)
    return Objective(goal.variable, goal.maximize, step, (-cost.constant if goal.maximize else cost.constant) % step)


class Phases:
    """Makes phases on one compiled model, which try the `preferred` values of its variables first.

    Where the default search optimises, `kept` imposes its neighbourhoods, and one of tasks wakes `chronological`.
    """

    def __init__(self, model: CompiledModel, request: Request, preferred: Sequence[int]) -> None:
        self.model = model
        self.store = store = model.store
        self.request = request
        self.preferred = dict(zip(model.variables, preferred, strict=False))
        self.rising = model.goal.rising if model.goal else set()
        self.rng = random.Random(request.seed or 0)
        self.choices = Choices(model, Random(self.rng.getrandbits(31)))
        tasks = dict.fromkeys((task.start, task.present) for tasks in model.resources for task in tasks)
        self.starts = list(dict.fromkeys(start for start, _ in tasks))
        self.chronological = Chronological(store.trail, store.clock, list(tasks), model.resources) if tasks else None
        self.kept: Kept | None = None
        if model.goal and request.is_default:
            # An audit must give its variables the same numbers, so this cannot wait until it is needed.
            self.kept = Kept(store.new_variable(((0, LIMIT),)), self.starts, store.variables)
            store.add(self.kept)
            store.switch([self.kept], [])

    def tree(self, counters: Counters, enumerates: bool) -> DepthFirst:
        plan = self.request.search or (ENUMERATING if enumerates else DEFAULT,)
        phases = [*filter(None, [self.chronological]), *self.of(plan)]
        goal = self.model.goal
        return DepthFirst(self.store, phases, objective_for(goal) if goal else None, self.hints(), counters)

    def of(self, plan: Plan) -> list[Phase]:
        """Those of a plan, and then some for whatever it leaves free."""
        model, trail = self.model, self.store.trail
        scopes = [each.vars if isinstance(each, Branching) else each.xs for each in plan]
        terms = [
            [x for x in model.variables if x not in model.trailing] if xs is None else [model.terms[x] for x in xs]
            for xs in scopes
        ]
        phases = list(map(self.phase, plan, terms))
        # A user's branching may leave its variables free.
        covered = {x for each, own in zip(plan, terms, strict=True) if isinstance(each, Search) for x in own}
        if rest := [x for x in model.variables if x not in covered]:
            phases.append(Phase(InputOrder(trail, rest), self.choices.value("best", [x in self.rising for x in rest])))
        if model.helpers:
            phases.append(Phase(InputOrder(trail, model.helpers), helper=True))
        for each in phases if self.preferred else ():
            each.prefer(self.preferred)
        return phases

    def phase(self, plan: Search | Branching, variables: list[IntVar]) -> Phase:
        if isinstance(plan, Branching):
            return Scripts(self.store, variables).phase(plan)
        variable, value = plan.variable, plan.value
        # A function knows the variables by their indices.
        if self.request.seed is not None and variable != "input-order" and not (callable(variable) or callable(value)):
            self.rng.shuffle(variables)
        rising = [x in self.rising for x in variables]
        scripts = Scripts(self.store, variables) if callable(variable) or callable(value) else None
        choice = (
            scripts.choice(variable)
            if scripts and callable(variable)
            else self.choices.variable(str(variable), variables)
        )
        return Phase(
            choice,
            scripts.values(value) if scripts and callable(value) else self.choices.value(str(value), rising, choice),
            last_conflict=plan.last_conflict,
            follow_best=value == "best",
            widest=self.request.tuning.widest if value == "best" else None,
        )

    def hints(self) -> Hints | None:
        request = self.request
        failures = min(request.tuning.hint_failures, (request.failure_limit or END) // 2)
        values = {self.model.terms[node]: value for node, value in request.hints.items() if abs(value) <= LIMIT}
        return Hints(self.store.trail, self.store.clock, values, failures) if request.hints else None
