"""Looks for any solution as if there were no objective, in a search of its own."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from contextlib import closing

from attrs import evolve

from propsolve.expressions.base import Expression
from propsolve.problem.snapshot import Problem
from propsolve.search import catalogue
from propsolve.search.method import PAUSE, Events, Method, Off, Turn
from propsolve.search.nested import nested_state
from propsolve.search.planning.proposals import Proposals
from propsolve.search.scheduler import Scheduler
from propsolve.search.state import Values
from propsolve.translate import Infeasible
from propsolve.translate.local.followers import Followers, conjuncts
from propsolve.translate.local.parts import independent_parts, likeness
from propsolve.translate.local.slacks import loose, slacks_in


class FirstSolution(Method):
    """Slacks are left to follow, and what they take up is set aside.

    Parts that are then independent are solved apart.
    """

    def setup(self) -> None:
        state = self.state
        if state.incumbent or state.problem.incumbent:
            raise Off("there is a solution")
        if state.is_watched:
            raise Off("its search could not be watched")
        self.price = self.tuning.price + state.translation_work // 2
        self.steps: Events | None = None
        self.work = 0

    def earn(self, work: int) -> None:
        """Its share is of the work of all the others."""
        self.credit = self.tuning.first_solution_share * (self.clock.work() - self.work) - self.work

    def judge(self, turn: Turn) -> None:
        self.work += turn.work
        self.price = self.tuning.price

    def turn(self, work: int) -> Events:
        state = self.state
        if state.incumbent:
            raise Off("there is a solution")
        until = self.clock.work() + max(work, int(self.credit))
        self.steps = self.steps or self.search()
        for event in self.steps:
            yield event
            if event is PAUSE and (self.clock.work() >= until or state.incumbent):
                return
        raise Off("there is a solution" if state.incumbent else "its solution leaves the objective undefined")

    def search(self) -> Events:
        """A slack may turn out to have too little room. Then nothing is set aside."""
        problem = self.state.problem
        constraints = list(conjuncts(problem.constraints))
        slacks = loose(slacks_in(problem, constraints, (), self.clock), constraints)
        for aside in [slacks, {}] if slacks else [{}]:
            dropped = {node for _, nodes in aside.values() for node in nodes}
            values = yield from self.solve_apart([node for node in constraints if node not in dropped])
            if (followers := Followers([], set(), set(), aside)).complete(values):
                yield from Proposals(self.state, followers).in_store(zip(problem.variables, values, strict=True))
            if self.state.incumbent:
                break

    def solve_apart(self, constraints: Sequence[Expression]) -> Generator[None, None, list[int]]:
        """Parts that are alike are solved once."""
        problem = self.state.problem
        parts = independent_parts(problem.variables, constraints, self.clock)
        sizes = [len(variables) for variables, _ in parts]
        if 2 * max(sizes, default=0) > sum(sizes):
            if not problem.goals:
                raise Off("the model has no objective, and is of one piece")
            whole = evolve(problem, goals=(), constraints=tuple(constraints))
            return list((yield from self.solve(whole, [self.name, "symmetry"])))
        values = [x.lb for x in problem.variables]
        solved: dict[Hashable, Values] = {}
        for variables, nodes in parts:
            if (key := likeness(variables, nodes, self.clock)) not in solved:
                solved[key] = yield from self.solve(Problem(tuple(variables), tuple(nodes)), list(catalogue.DEFAULT))
            for x, value in zip(variables, solved[key], strict=True):
                values[x.position] = value
        return values

    def solve(self, problem: Problem, off: Sequence[str]) -> Generator[None, None, Values]:
        """A part has only some of the variables, so only the methods on the store may run on it."""
        outer = self.state
        state = nested_state(outer, problem, off, self.clock)
        state.counters, solutions = outer.counters, outer.counters.solutions
        with closing(Scheduler(state)) as scheduler:
            for _ in scheduler.run():
                if state.incumbent:
                    outer.counters.solutions = solutions
                    return state.incumbent.values
                yield PAUSE
        raise Infeasible
