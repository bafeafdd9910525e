"""Solves a FlatZinc instance, and prints what MiniZinc expects of a solver."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from attrs import evolve

from propcore.limits import Limits, Stopped
from propsolve.expressions import walk
from propsolve.expressions.base import Variable
from propsolve.formats.flatzinc.instance import Instance
from propsolve.formats.flatzinc.pacing import paced, within
from propsolve.minizinc.incumbent import Incumbent
from propsolve.model import new_job, state_of
from propsolve.solving.job import Job
from propsolve.solving.results import Status
from propsolve.solving.run import Values

SEPARATOR, COMPLETE, UNSATISFIABLE, UNKNOWN = "-" * 10, "=" * 10, "=====UNSATISFIABLE=====", "=====UNKNOWN====="
# For each variable that is output. The search ends so much before its deadline.
SECONDS_TO_PRINT = 4e-7


def warn(message: str) -> None:
    print(f"propsolve: warning: {message}", file=sys.stderr, flush=True)


def print_statistics(values: Mapping[str, Any]) -> None:
    print(*(f"%%%mzn-stat: {name}={value}" for name, value in values.items()), "%%%mzn-stat-end", sep="\n", flush=True)


class Solving:
    """One search of a FlatZinc instance, with the options `keywords`. Its solutions differ in what is printed."""

    def __init__(self, instance: Instance, keywords: Mapping[str, Any], limits: Limits) -> None:
        self.instance = instance
        self.limits = limits
        self.reading_seconds = limits.elapsed()
        try:
            with within(limits):
                model = instance.model.copy()
                state_of(model).hidden = frozenset(paced(range(len(model.variables)))) - instance.printed
                self.job = new_job(model, keywords, limits=limits)
                self.job.scoreboard.trusts_bounds = not (self.job.problem.goals and instance.unbounded.cut_off())
        except Stopped:
            # Large options take long to check. This job has none, and the same limit ends it at once.
            self.job = new_job(instance.model, {}, limits=limits)
        self.goals = self.job.problem.goals
        self.best: Values | None = None
        self.verdict: str | None = None

    def print_solution(self, values: Values) -> None:
        print("\n".join([*(each.line(values) for each in self.instance.outputs), SEPARATOR]), flush=True)

    def search(self, several: bool, show: Callable[[Values], None]) -> None:
        """With `several`, it shows every solution, or every improving one; else the best. Then it has a `verdict`."""
        job = self.job
        enumerates = several and not self.goals
        self.limits.deadline -= SECONDS_TO_PRINT * len(self.instance.printed)
        incumbent = Incumbent(job.problem, self.limits)

        def check_and_show(values: Values) -> None:
            if not incumbent.check():
                warn("the limit left no time to check the last solution against the constraints")
            show(values)

        try:
            with nullcontext() if several else incumbent.checked_meanwhile():
                for self.best in job.deliver(job.every()) if enumerates else job.improvements():
                    incumbent.offer(self.best)
                    if several:
                        check_and_show(self.best)
        finally:
            # Whatever ended the search, its best solution is not lost.
            if self.best is not None and not several:
                check_and_show(self.best)
        if self.best is None:
            self.verdict = UNSATISFIABLE if job.complete and self.is_proof() else UNKNOWN
        elif job.complete and (enumerates or self.goals) and self.is_proof():
            self.verdict = COMPLETE

    def run(self, several: bool) -> None:
        self.search(several, self.print_solution)
        if self.verdict:
            print(self.verdict, flush=True)

    def status(self) -> Status:
        if self.best is None:
            return Status.UNSATISFIABLE if self.verdict == UNSATISFIABLE else Status.UNKNOWN
        return Status.OPTIMAL if self.goals and self.verdict == COMPLETE else Status.FEASIBLE

    def objective(self) -> int | None:
        return self.goals[0].value_in(self.best) if self.goals and self.best is not None else None

    def bound(self) -> int | None:
        value = self.objective()
        return value if self.verdict == COMPLETE else self.job.scoreboard.bound_for(0, value)

    def is_proof(self) -> bool:
        """A search that ran to its end proves nothing about the values that an assumed bound left out."""
        better = [] if self.best is None else [goal.beats(self.best) for goal in self.goals]
        try:
            with within(self.limits):
                cut_off = self.instance.unbounded.cut_off(better)
            if not cut_off or (self.best is None and self.fails_without(cut_off)):
                return True
        except Stopped:
            return False
        x = cut_off[0]
        which = "no" if self.best is None else "no better" if self.goals else "no other"
        warn(f"{x.name} has no bounds, and there is {which} solution with it in {x.lb}..{x.ub}; bound it for a proof")
        return False

    def fails_without(self, variables: Sequence[Variable]) -> bool:
        """Is there no solution even without the constraints on these variables?"""
        dropped, problem = set(variables), self.job.problem
        rest = tuple(each for each in problem.constraints if dropped.isdisjoint(walk.scope(each)))
        job = Job(
            evolve(problem, constraints=rest, goals=()), self.job.options.unwatched(), self.limits, type(self.job.hooks)
        )
        return job.solve().status == Status.UNSATISFIABLE

    def statistics(self) -> dict[str, Any]:
        stats = self.job.stats()
        values = {
            "initTime": f"{self.reading_seconds:.3f}",
            "solveTime": f"{stats.seconds - self.reading_seconds:.3f}",
            "solutions": stats.solutions,
            "variables": len(self.job.problem.variables),
            "propagations": stats.propagations,
            "nodes": stats.nodes,
            "failures": stats.failures,
            "restarts": stats.restarts,
            "nogoods": stats.learned,
        }
        if self.goals and self.best is not None:
            values["objective"] = self.goals[0].value_in(self.best)
        if (bound := self.bound()) is not None:
            values["objectiveBound"] = bound
        return values
