"""Translates a problem for AND/OR search, and lays out its pseudo-tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from propcore.clock import Clock
from propcore.limits import Limits
from propcore.search.choice import InputOrder
from propcore.search.depth_first import DepthFirst
from propcore.search.phase import Phase
from propcore.structure.ordering import Spend
from propcore.structure.pseudo_tree import ROOT, Dependence, PseudoTree
from propcore.variable import IntVar
from propsolve.expressions import walk
from propsolve.expressions.base import Expression
from propsolve.levels.names import STRONGEST
from propsolve.problem.snapshot import Problem
from propsolve.solving.results import Stats
from propsolve.solving.structure.dependences import Reader
from propsolve.translate import Infeasible, Translator, post_model, translating
from propsolve.translate.levels.wrapping import inside


def members_of(constraints: Sequence[Expression]) -> list[Expression]:
    """The constraints themselves, with conjunctions and levels taken apart."""
    return [each for each in walk.postorder(constraints, inside) if not inside(each)]


class Preparation:
    """A store of its own at the root's fixpoint, unless it is not `consistent`.

    It has no presolve, and each constraint keeps its own propagators beside any level. So each is surely checked as
    soon as its own variables are fixed.
    """

    def __init__(self, problem: Problem, consistency: str | Callable[..., Any], limits: Limits) -> None:
        self.limits = limits
        self.translator = translator = Translator(Clock(limits), consistency in STRONGEST)
        self.store = translator.store
        self.hidden = problem.hidden | problem.idle
        try:
            with translating(limits):
                self.members = members_of(problem.constraints)
                post_model(
                    translator,
                    problem.variables,
                    problem.constraints,
                    "model" if consistency == "auto" else consistency,
                )
                translator.post_all(self.members)
            self.consistent = self.store.propagate()
        except Infeasible:
            self.consistent = False

    def arguments(self, spend: Spend) -> tuple[Any, ...]:
        """Those of an `AndOrSearch`. The tree is also left in `tree`."""
        translator = self.translator
        live = translator.decision_variables
        with translating(self.limits):
            reader = Reader(live, spend)
            scopes = {number: reader.free(translator.numbered[number]) for number in translator.helpers_of}
            dependences = [*map(reader.dependence, self.members), *map(Dependence, scopes.values())]
            self.tree = tree = PseudoTree([x.size for x in live], dependences, self.hidden, spend)
        helpers: dict[int, list[IntVar]] = defaultdict(list)
        for number, scope in scopes.items():
            helpers[max(map(tree.vertex_of.__getitem__, scope), default=ROOT)] += translator.helpers_of[number]
        trail = self.store.trail
        completions = {
            vertex: DepthFirst(self.store, [Phase(InputOrder(trail, own))]) for vertex, own in helpers.items()
        }
        return self.store, live, tree, completions, bool(translator.level_records)

    def stats(self) -> Stats:
        return Stats(propagations=self.store.propagations, checks=self.store.clock.checks, work=self.store.clock.work())
