"""Finds a *core*: some constraints that already have no solution, as the proof of one learning search shows.

Each constraint is made to hold only if a 0/1 variable of its own, its *selector*, is 1. The search assumes that
they all are, and its last conflict leads back to the selectors that the proof has used (Eén and Sörensson, 2003).
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from itertools import islice

from attrs import evolve

from propcore.constants import ABOVE
from propcore.limits import Limits, Stopped
from propsolve.errors import RangeError
from propsolve.expressions import walk
from propsolve.expressions.base import Constraint, Expression, Variable
from propsolve.expressions.logic import And, Comparison, InRanges, Member, Not, Or
from propsolve.problem.snapshot import Problem
from propsolve.solving.options import Options
from propsolve.solving.results import Stats
from propsolve.solving.run import Run

# Under a selector, any other constraint would be decomposed, and filter less than it does in the model.
CONNECTIVES = (And, Or, Not, Comparison, InRanges, Member)
MAX_NODES = 10_000


def takes_selector(constraint: Expression) -> bool:
    nodes = list(islice(walk.postorder([constraint]), MAX_NODES))
    return len(nodes) < MAX_NODES and all(type(node) in CONNECTIVES for node in nodes if isinstance(node, Constraint))


class CoreSearch:
    """One search for a core of `candidates`, beside the constraints of `problem`. It gives up after `failures`."""

    def __init__(self, problem: Problem, candidates: Sequence[Expression], limits: Limits, failures: int) -> None:
        self.count = len(candidates)
        self.selectors: dict[int, Variable] = {}
        constraints = list(problem.constraints)
        for place, constraint in enumerate(candidates):
            limits.check()
            if takes_selector(constraint):
                position = len(problem.variables) + len(self.selectors)
                self.selectors[place] = selector = Variable((), "selector", ((0, 1),), position, b"")
                constraint = selector.implies(constraint)
            constraints.append(constraint)
        variables = (*problem.variables, *self.selectors.values())
        selected = evolve(problem, variables=variables, constraints=tuple(constraints))
        options = Options(learn=True, consistency="model", failure_limit=failures)
        self.run = Run(selected.with_idle(range(len(problem.variables))), options, limits)

    def stats(self) -> Stats:
        return self.run.stats()

    def core(self) -> list[int]:
        """The places of candidates that conflict, given that all of them do. Those without a selector are kept."""
        unused = set(self.selectors) - set(self.used()) if self.selectors else set()
        return [place for place in range(self.count) if place not in unused]

    def used(self) -> list[int]:
        places = list(self.selectors)
        try:
            with closing(self.run):
                if not (self.run.start() and self.run.state.tree.propagate()):
                    return []
                live, learner = self.run.state.model.variables, self.run.state.ready_learner()
                found = learner.core([(live[each.position], ABOVE, 0) for each in self.selectors.values()])
        except RangeError:  # a term fitted the range only because a comparison, which is now optional, bounded it
            return places
        except Stopped as stop:
            if stop.reason != "failure limit":
                raise
            return places
        return places if found is None else [places[each] for each in found]
