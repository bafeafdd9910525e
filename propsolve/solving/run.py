"""One run of the engine in this process: translate the problem, then search it."""

from __future__ import annotations

import functools
import sys
import warnings
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TYPE_CHECKING, Protocol, TypeAlias

from attrs import evolve

from propcore import mode
from propcore.clock import Clock
from propcore.constants import END
from propcore.limits import Limits, Stopped
from propcore.search.depth_first import values_of
from propcore.search.objective import Objective
from propcore.watchdog import Watchdog
from propsolve.errors import PropagatorError
from propsolve.levels.names import STRONGEST
from propsolve.problem.snapshot import Problem
from propsolve.search.building import Strategy
from propsolve.search.interludes import SEARCH
from propsolve.search.plans import is_d_way
from propsolve.solving.auditing import audit
from propsolve.solving.checking import Checker
from propsolve.solving.domains import Domain
from propsolve.solving.hooks import RunHooks
from propsolve.solving.options import Options
from propsolve.solving.results import LevelStats, Stats
from propsolve.support.garbage import without_collection
from propsolve.translate import Infeasible, Translator, post_model
from propsolve.translate.levels.record import LevelRecord

if TYPE_CHECKING:
    from propsolve.search.learner import Learner

# A solution, by the positions of the variables.
Values: TypeAlias = tuple[int, ...]
Stream: TypeAlias = Generator[Values, None, None]
# The work that is to pass between two solutions, for each place in a scope, in a model with more than a few places.
CHECK_WORK, MAX_UNPACED_SIZE = 4000, 1000


class Engine(Protocol):
    """Searches one problem for a job, in this process or in several.

    Call `improve`, `enumerate` or `count`, once. To end normally is a proof; a limit raises `Stopped`.

    While it improves, it calls `on_bound` with each bound that it proves on the goal, and the method that did.
    `method` is the one that found the last solution.
    """

    on_bound: Callable[[int, str], None]

    @property
    def method(self) -> str: ...

    def improve(self) -> Stream:
        """Ever better solutions for the problem's goal; one at most if it has none."""

    def enumerate(self) -> Stream: ...

    def count(self, most: int) -> None:
        """Count in `stats().solutions`, and end early on reaching `most`."""

    def stats(self) -> Stats: ...

    def close(self) -> None:
        """End it. Only `stats` may be called afterwards."""


@functools.cache
def warn_once_if_interpreted() -> None:
    if mode.why_interpreted not in (None, mode.REQUESTED):
        message = f"propsolve runs interpreted, many times slower than compiled: {mode.why_interpreted}"
        warnings.warn(message, RuntimeWarning, stacklevel=6)


def level_stats(record: LevelRecord) -> LevelStats:
    level, candidate = record.level, record.candidate
    return LevelStats(
        level=record.name,
        constraints=record.constraints,
        automatic=candidate is not None,
        calls=candidate.runs if candidate else level.calls,
        removed=level.removed,
        failures=candidate.failures if candidate else level.failures,
        work=candidate.spent if candidate else level.work,
        rests=candidate.rests if candidate else 0,
    )


class Run:
    """Translates a problem into a fresh store, and searches it. The parallel engines are made of these."""

    def __init__(self, problem: Problem, options: Options, limits: Limits, hooks: RunHooks | None = None) -> None:
        self.problem = problem
        self.options = options
        self.hooks = hooks
        clock, strongest = Clock(limits), options.consistency in STRONGEST
        self.translator = hooks.begin_run(problem, clock, strongest) if hooks else Translator(clock, strongest)
        # A run that must blame each change on a constraint keeps every one as it was written.
        self.translator.presolves = self.translator.fuses and options.presolves and options.consistency == "auto"
        self.checker = Checker(problem.variables, problem.constraints) if options.check else None
        self.strategy: Strategy | None = None
        self.on_bound: Callable[[int, str], None] = lambda bound, method: None
        # Of the last solution.
        self.method, self.score = SEARCH, 0

    @contextmanager
    def translating(self) -> Iterator[None]:
        limits = self.translator.store.clock.limits
        try:
            with without_collection(limits.deadline), Watchdog(limits):
                yield
        except Infeasible:
            if self.hooks:
                self.hooks.on_infeasible()

    def start(self, enumerates: bool = False) -> Strategy | None:
        """None if translation showed that there is no solution."""
        problem = self.problem
        with self.translating():
            post_model(
                self.translator, problem.variables, problem.constraints, self.options.consistency, searching=True
            )
            self.translator.current = -1
            for position in problem.idle:
                self.translator.by_position[position].assign(problem.variables[position].lb)
            self.strategy = Strategy(self.translator, problem, self.options, enumerates)
            if self.checker:
                audit(self.translator)
                self.strategy.on_learner = self.audit_reasons
        return self.strategy

    def audit_reasons(self, learner: Learner) -> None:
        from propsolve.solving.reason_audit import ReasonAudit

        options = evolve(self.options.unwatched(), check=False)
        twin = Run(self.problem, options, self.translator.store.clock.limits)
        twin.translator.presolves = self.translator.presolves
        twin.start()
        reasons = ReasonAudit(self.translator, learner, twin.translator, [x.name for x in self.problem.variables])

        def inspect(consistent: bool) -> None:
            if fault := reasons.fault(consistent):
                raise PropagatorError(fault)

        learner.search.inspect = inspect
        assert self.strategy is not None
        self.strategy.interludes.builders.append(twin.translator)

    def values(self) -> Values:
        values = values_of(self.translator.decision_variables)
        if self.checker:
            self.checker.check(values)
        if self.hooks:
            self.hooks.on_solution(values)
        return values

    def improve(self) -> Stream:
        strategy = self.start()
        if strategy and strategy.search.objective:
            strategy.search.objective.on_proved = self.tell_bound
            yield from self.improvements(strategy, strategy.search.objective)
        elif strategy and any(strategy.traverse()):
            self.method = strategy.interludes.running()
            yield self.values()

    def improvements(self, strategy: Strategy, objective: Objective) -> Stream:
        """Whoever gets a solution checks it in Python. So of a quick succession in a large model, it gets the last."""
        store = self.translator.store
        size = sum([each.arity for each in strategy.target.propagators])
        # A monitor hears of each. A member's clauses rest on its best solution, so the others must get that first.
        is_paced = size > MAX_UNPACED_SIZE and not self.hooks and self.options.member is None
        wait = CHECK_WORK * size if is_paced else 0
        held, due = None, 0
        try:
            for is_solution in strategy.traverse():
                if is_solution:
                    held, self.method = self.values(), strategy.interludes.running()
                    self.score = objective.variable.min
                    strategy.note_solution(held)
                else:
                    strategy.move_centre()
                if held is not None and (store.clock.work() >= due or not strategy.interludes.pauses_often):
                    values, held, due = held, None, store.clock.work() + wait
                    yield values
        except (Stopped, KeyboardInterrupt):
            if held is not None:
                yield held
            raise
        if held is not None:
            yield held

    def tell_bound(self) -> None:
        assert self.strategy is not None and self.strategy.search.objective is not None
        self.on_bound(self.strategy.search.objective.best_possible(), self.strategy.interludes.running())

    def enumerate(self) -> Stream:
        if strategy := self.start(enumerates=True):
            for _ in strategy.enumerate():
                yield self.values()

    def count(self, most: int) -> None:
        if self.options.learn or is_d_way(self.options.search):
            for _ in islice(self.enumerate(), min(most, sys.maxsize)):
                pass
        elif self.start(enumerates=True):
            self.pass_solutions(most)

    def pass_solutions(self, most: int) -> None:
        assert self.strategy is not None
        search = self.strategy.search
        if self.checker or self.hooks:
            while search.solutions < most and search.next_solution():
                self.values()
        else:
            search.count_up_to(min(most, END))

    def propagate(self) -> list[Domain] | None:
        self.translator.presolves = False
        with self.translating():
            post_model(self.translator, self.problem.variables, self.problem.constraints, self.options.consistency)
            if not self.translator.store.propagate():
                raise Infeasible
            return [Domain(tuple(x.ranges())) for x in self.translator.decision_variables]
        return None

    def stats(self) -> Stats:
        search = self.strategy.search if self.strategy else None
        return Stats(
            nodes=search.nodes if search else 0,
            failures=search.failures if search else 0,
            restarts=search.restarts if search else 0,
            learned=self.strategy.learned if self.strategy else 0,
            solutions=search.solutions if search else 0,
            propagations=self.translator.store.propagations,
            checks=self.translator.store.clock.checks,
            work=self.translator.store.clock.work(),
            levels=tuple(map(level_stats, self.translator.level_records)),
        )

    def close(self) -> None:
        self.translator.store.clock.is_stopped = True
        while self.strategy and self.strategy.interludes.on_close:
            self.strategy.interludes.on_close.pop()()
