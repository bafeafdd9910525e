"""Enumerates the solutions that differ in the variables that the user sees."""

from __future__ import annotations

from contextlib import closing
from itertools import islice
from typing import Any

from attrs import evolve

from propcore.search.phase import Phase
from propsolve.expressions import walk
from propsolve.expressions.base import Variable
from propsolve.problem.snapshot import Problem
from propsolve.search.phases import DEFAULT
from propsolve.search.plans import Search
from propsolve.solving.results import Stats
from propsolve.solving.run import Engine, Run, Stream


class Projected:
    """An `Engine` that gives one solution for each assignment of the variables that the problem does not hide."""

    def __init__(self, engine: Engine, problem: Problem) -> None:
        self.engine = engine
        self.hidden = problem.hidden
        self.visible = [x for x in problem.variables if x.position not in self.hidden]
        self.repeats = 0
        self.on_bound = engine.on_bound

    @property
    def method(self) -> str:
        return self.engine.method

    def improve(self) -> Stream:
        return self.engine.improve()

    def enumerate(self) -> Stream:
        if not isinstance(self.engine, Run):
            return self.distinct(self.engine.enumerate())
        plan = [self.on_visible(phase) for phase in self.engine.options.search]
        stream = self.hidden_last(self.engine, [*plan, self.on_visible(DEFAULT)])
        return stream if all(map(self.is_on_visible, plan)) else self.distinct(stream)

    def on_visible(self, phase: Any) -> Any:
        return evolve(phase, xs=self.visible) if isinstance(phase, Search) and phase.xs is None else phase

    def is_on_visible(self, phase: Any) -> bool:
        xs = phase.xs if isinstance(phase, Search) else phase.vars
        return all(type(x) is Variable and x.position not in self.hidden for x in xs or ())

    @staticmethod
    def hidden_last(run: Run, plan: list[Any]) -> Stream:
        """The variables that the plan leaves out only complete a solution, however many ways there are to do so."""
        hints = {
            node: value
            for node, value in run.options.hints.items()
            if run.problem.hidden.isdisjoint(x.position for x in walk.scope(node))
        }
        run.options = run.state.request = evolve(run.options, search=tuple(plan), hints=hints)
        if run.start(enumerates=True):
            phases = run.state.tree.phases
            for place in range(bool(hints) + len(plan), len(phases)):
                phases[place] = Phase(run.state.phases.choices.variable("dom", phases[place].vars), helper=True)
            yield from run.solutions()

    def distinct(self, stream: Stream) -> Stream:
        """For a search that may branch on a hidden variable before a visible one."""
        seen = set()
        with closing(stream):
            for values in stream:
                key = tuple([values[x.position] for x in self.visible])
                if key in seen:
                    self.repeats += 1
                else:
                    seen.add(key)
                    yield values

    def count(self, most: int) -> None:
        with closing(self.enumerate()) as stream:
            for _ in islice(stream, most):
                pass

    def stats(self) -> Stats:
        stats = self.engine.stats()
        return evolve(stats, solutions=stats.solutions - self.repeats)

    def close(self) -> None:
        self.engine.close()
