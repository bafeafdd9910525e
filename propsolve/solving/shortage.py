"""Finds a conflict that only counting shows, such as more shifts than people can work.

A search would try every way to share out too little. The linear relaxation has no solution at once, and its *ray* gives
the weights under which its rows add up to a contradiction (Farkas, 1902). The rows with a weight are the conflict.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing

import numpy as np

from propcore.limits import Limits, Stopped
from propsolve.expressions import walk
from propsolve.expressions.base import Expression
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import parts_of
from propsolve.search.linear.program import LinearProgram
from propsolve.search.linear.simplex import Outcome
from propsolve.solving.options import Options
from propsolve.solving.results import Stats
from propsolve.solving.run import Run


class Shortage:
    """Tests sets of constraints beside those of the `problem`, each with so much `work`."""

    def __init__(self, problem: Problem, limits: Limits, work: int, count: Callable[[Stats], None]) -> None:
        self.problem, self.limits, self.work, self.count = problem, limits, work, count

    def refute(self, candidates: Sequence[Expression]) -> set[Expression] | None:
        """The constraints whose rows are in the ray, if there is a proof; propagation alone needs none of them."""
        problem = self.problem.narrowed(candidates)
        options = Options(consistency="model", work_limit=self.work)
        run = Run(problem.with_idle(range(len(problem.variables))), options, self.limits)
        run.translator.fuses = False
        try:
            with closing(run):
                return self.ray(run) if run.start() and run.state.tree.propagate() else set()
        except Stopped as stop:
            if stop.reason != "work limit":
                raise
            return None
        finally:
            self.count(run.stats())

    def ray(self, run: Run) -> set[Expression] | None:
        """The floats only propose: it is the exact sum of the rows that fails in the store."""
        model = run.state.model
        program = LinearProgram(model.store, model.propagators, None, None, run.state.tuning)
        with closing(program.simplex.thread):
            if not program.rows:
                return None
            with program.standing():
                if run.state.tree.propagate():
                    return None
            if program.outcome is not Outcome.INFEASIBLE or (ray := program.simplex.ray()) is None:
                return set()
        used = {id(program.rows[each]) for each in program.active[abs(ray) > 1e-9 * np.max(abs(ray), initial=0)]}
        numbers = {number for row, number in program.relaxation.sources if id(row) in used and number >= 0}
        return {model.constraints[number] for number in numbers}

    def core(self, candidates: Sequence[Expression]) -> list[int] | None:
        """The places of some that conflict, or None if the relaxation shows no conflict.

        A ray also rests on what propagation has removed. So it is widened until it is a proof by itself.
        """
        if not (used := self.refute(candidates)):
            return None if used is None else list(range(len(candidates)))
        inner = {place for place, each in enumerate(candidates) if used.intersection(walk.postorder([each], parts_of))}
        variables = set(walk.variables_in(list(used)))
        scopes = [set(walk.scope(each)) for each in candidates]
        within = [place for place, scope in enumerate(scopes) if scope <= variables]
        touching = [place for place, scope in enumerate(scopes) if not scope.isdisjoint(variables)]
        for more in ([], within, touching):
            places = sorted(inner.union(more))
            if self.refute([candidates[place] for place in places]) is not None:
                return places
        return list(range(len(candidates)))
