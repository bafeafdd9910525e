"""Turns the options of a solve into the kernel's search."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import TYPE_CHECKING

from propcore.constants import END, LIMIT
from propcore.search import traversals
from propcore.search.choice import InputOrder
from propcore.search.d_way import DWay
from propcore.search.depth_first import DepthFirst, values_of
from propcore.search.hints import Hints
from propcore.search.phase import Phase
from propcore.search.randomness import Random
from propcore.variable import IntVar
from propcore.watchdog import Watchdog
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.snapshot import Problem
from propsolve.search.choices import Choices
from propsolve.search.conflicts import GraphConflicts
from propsolve.search.exchange import Exchange
from propsolve.search.interludes import LEARNING, Interludes
from propsolve.search.plans import Branching, Plan, Restarts, Search, is_d_way, traversal_of
from propsolve.search.scripts import Scripts
from propsolve.search.target import Target
from propsolve.search.turns import LEARNING_CUTOFF, MIN_TURN, Turns
from propsolve.solving.options import Options
from propsolve.support.garbage import without_collection
from propsolve.translate import Translator

if TYPE_CHECKING:
    from propsolve.search.learner import Learner, LiveFact

DEFAULT = Search(None, "rotation", "best", last_conflict=True, restarts=Restarts())
# Without restarts, the constraints that failed first would keep their lead in weight. A rate forgets them.
ENUMERATING = Search(None, "failure-rate", "best", last_conflict=True)
# What the search that learns branches on when no active fact is left.
WHILE_LEARNING = Search(None, "dom/wdeg", "best", last_conflict=True)
# Under the value choice "best", a larger domain is halved where one of its values has just failed.
WIDEST = 1024
# The failures that a search spends on finding a first solution that agrees with the hints.
HINT_FAILURES = 10_000


def cutoffs_of(restarts: Restarts) -> Iterator[int]:
    first = min(restarts.failures, END // 4)
    return traversals.luby(first) if restarts.policy == "luby" else traversals.geometric(first, restarts.growth)


class Strategy:
    """The `search` on a translated model, and the order in which its tree is walked."""

    def __init__(self, translator: Translator, problem: Problem, options: Options, enumerates: bool = False) -> None:
        goal = problem.goals[0] if problem.goals else None
        self.translator = translator
        self.goal = goal
        self.plan = options.search or (ENUMERATING if enumerates else DEFAULT,)
        self.rng = random.Random(options.seed or 0)
        self.shuffles = options.seed is not None
        self.choices = Choices(translator, Random(self.rng.getrandbits(31)))
        self.target = Target(translator, goal, is_default=not (options.search or options.learn))
        objective = self.target.objective
        self.exchange = None if options.member is None else Exchange(self.target.common)
        self.rising = self.target.rising
        phases = [*filter(None, [self.target.chronological]), *self.phases(self.plan)]
        self.search = DepthFirst(translator.store, phases, objective, self.hints(options))
        self.search.node_limit = END if options.node_limit is None else min(options.node_limit, END)
        self.search.failure_limit = END if options.failure_limit is None else min(options.failure_limit, END)
        self.prefer(dict(enumerate(problem.incumbent)), self.search.phases)
        self.learn = options.learn
        self.follows_plan = bool(options.learn and options.search)
        self.incumbent = problem.incumbent
        self.learner: Learner | None = None
        self.on_learner: Callable[[Learner], None] = lambda learner: None
        # The variables and the values of a best solution that the learner has not been told of.
        self.news: tuple[Sequence[IntVar], Sequence[int]] | None = None
        self.adopted: Sequence[int] | None = None
        self.interludes = Interludes(
            problem, options, self.target, self.search, self.choices, self.ready_learner, self.rng
        )
        self.centre = self.interludes.centre

    def phases(self, plans: Plan) -> list[Phase]:
        translator = self.translator
        trail = translator.store.trail
        scopes = [plan.vars if isinstance(plan, Branching) else plan.xs for plan in plans]
        trailing = translator.trailing
        terms = [
            [x for x in translator.decision_variables if x not in trailing] if xs is None else translator.terms_of(xs)
            for xs in scopes
        ]
        phases = list(map(self.phase, plans, terms))
        # A user's branching may leave its variables free.
        covered = {x for plan, own in zip(plans, terms, strict=True) if isinstance(plan, Search) for x in own}
        if rest := [x for x in translator.decision_variables if x not in covered]:
            phases.append(Phase(InputOrder(trail, rest), self.choices.value("best", [x in self.rising for x in rest])))
        if translator.free_helpers:
            phases.append(Phase(InputOrder(trail, translator.free_helpers), helper=True))
        return phases

    def phase(self, plan: Search | Branching, variables: list[IntVar]) -> Phase:
        store = self.translator.store
        if isinstance(plan, Branching):
            return Scripts(store, variables).phase(plan)
        variable, value = plan.variable, plan.value
        # A function knows the variables by their indices.
        if self.shuffles and variable != "input-order" and not callable(variable) and not callable(value):
            self.rng.shuffle(variables)
        rising = [x in self.rising for x in variables]
        return Phase(
            Scripts(store, variables).choice(variable)
            if callable(variable)
            else self.choices.variable(variable, variables),
            Scripts(store, variables).values(value) if callable(value) else self.choices.value(value, rising),
            last_conflict=plan.last_conflict,
            follow_best=value == "best",
            widest=WIDEST if value == "best" else None,
        )

    def live(self, values: Mapping[int, int]) -> dict[IntVar, int]:
        """`values` are by the positions of the model's variables."""
        by_position = self.translator.by_position
        return {by_position[position]: value for position, value in values.items() if abs(value) <= LIMIT}

    def hints(self, options: Options) -> Hints | None:
        store, term = self.translator.store, self.translator.term
        failures = min(HINT_FAILURES, (options.failure_limit or END) // 2)
        values = {term(node): value for node, value in options.hints.items() if abs(value) <= LIMIT}
        return Hints(store.trail, store.clock, values, failures) if options.hints else None

    def prefer(self, values: Mapping[int, int], phases: Sequence[Phase]) -> None:
        if live := self.live(values):
            for phase in phases:
                phase.prefer(live)

    def adopt(self, values: Sequence[int]) -> None:
        """Go on as if a solution that was found elsewhere had been found here.

        It may come in the middle of any step. So it changes only what is read between steps, until `move_centre`.
        """
        assert self.goal is not None and self.search.objective is not None
        self.search.objective.improve_on(self.goal.value_in(values))
        self.prefer(dict(enumerate(values)), [phase for phase in self.search.phases if phase.follow_best])
        self.adopted = values
        self.drop_hints()

    def move_centre(self) -> None:
        """At a pause, where no method is in the middle of reading the best solution."""
        if (values := self.adopted) is not None:
            self.adopted = None
            self.centre.values = self.centre.everything = values
            self.news = (self.translator.decision_variables, values)

    def drop_hints(self) -> None:
        if self.search.hints is not None:
            self.search.hints.is_active = False

    def note_solution(self, values: Sequence[int]) -> None:
        """The store is at this solution."""
        store = self.translator.store
        if self.goal is not None:
            if self.adopted is not None and evaluate(self.goal.beats(self.adopted), values):
                self.adopted = None
            self.centre.values, self.centre.everything = values, values_of(store.variables)
            store.clock.spend(20 * len(store.variables))
            if store.queue.is_logged:
                self.follow_learner()
            elif self.learn is not False:
                self.news = (list(store.variables), self.centre.everything)

    def follow_learner(self) -> None:
        for phase in self.search.phases:
            if phase is not self.search.objective:
                phase.on_solution()

    # Learning

    @property
    def learned(self) -> int:
        return self.learner.search.learned if self.learner else 0

    def learning_phases(self) -> list[Phase]:
        tree = self.search
        if self.follows_plan:
            phases = [each for each in tree.phases if each is not tree.objective and each is not tree.hints]
        else:
            phases = self.phases((WHILE_LEARNING,))
            self.prefer(dict(enumerate(self.incumbent)), phases)
        return phases

    def ready_learner(self) -> Learner:
        """Made when first needed, which must be at the root's fixpoint, and told of the best solution."""
        if self.learner is None:
            from propsolve.search.learner import Learner  # a short search need not wait for the import

            limits = self.translator.store.clock.limits
            with without_collection(limits.deadline), Watchdog(limits):  # this is a second translation
                phases = self.learning_phases()
                self.learner = Learner(self.translator, self.search, phases, not self.follows_plan, self.exchange)
            self.on_learner(self.learner)
        if self.news is not None:
            best = dict(zip(*self.news, strict=True))
            self.news = None
            self.learner.follow(best)
            for phase in self.learner.search.phases:
                if phase.follow_best:
                    phase.prefer(best)
        return self.learner

    def learning_cutoffs(self) -> Iterator[int]:
        if not self.follows_plan:
            return traversals.luby(LEARNING_CUTOFF)
        restarts = traversal_of(self.plan)
        return cutoffs_of(restarts) if isinstance(restarts, Restarts) else repeat(END)

    def learning_alone(self) -> Iterator[bool]:
        """With the neighbourhoods that the user asked for, if any, between runs of growing length."""
        tree, cutoffs = self.search, self.learning_cutoffs()
        for work in traversals.geometric(MIN_TURN, 1.5) if self.interludes.asked else repeat(END):
            if tree.exhausted or not tree.propagate():
                return
            if self.learner and self.learner.search.log.is_full:
                break
            self.interludes.name = LEARNING
            yield from self.ready_learner().improve(cutoffs, work)
            if self.interludes.asked and not tree.exhausted:
                if not tree.propagate():
                    return
                yield from self.interludes.neighbourhoods(work)
        yield from self.depth_first(None)

    # Walking

    def traverse(self) -> Iterator[bool]:
        """Stops at each solution. Not for enumeration."""
        if is_d_way(self.plan):
            return self.d_way()
        if self.learn is False:
            return self.depth_first(None)
        if self.learn and not isinstance(traversal_of(self.plan), str):
            return self.learning_alone()
        return self.depth_first(Turns(self.search, self.ready_learner, self.learning_cutoffs()))

    def d_way(self) -> Iterator[bool]:
        jumps = any(isinstance(each, Search) and each.backjumping for each in self.plan)
        return DWay(self.search, GraphConflicts.of(self.translator.store) if jumps else None).walk()

    def depth_first(self, turns: Turns | None) -> Iterator[bool]:
        traversal = traversal_of(self.plan)
        interludes = self.interludes.in_order(turns)
        if isinstance(traversal, str):
            return traversals.discrepancies(self.search, traversal == "depth-bounded", interludes)
        if traversal is None and not self.interludes.asked:
            return traversals.depth_first(self.search)
        restarts = traversal or Restarts()
        return traversals.restarting(
            self.search, cutoffs_of(restarts), restarts.nogoods, interludes, self.target.is_default
        )

    def enumerate(self) -> Iterator[bool]:
        """Stops at each solution, once."""
        if is_d_way(self.plan):
            yield from self.d_way()
        elif not self.learn:
            yield from traversals.depth_first(self.search)
        elif self.search.propagate():
            self.follows_plan = True
            yield from self.ready_learner().enumerate()

    def core(self, assumptions: Sequence[LiveFact]) -> list[int] | None:
        return self.ready_learner().core(assumptions, self.learning_cutoffs()) if self.search.propagate() else []
