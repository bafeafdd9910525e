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
from propcore.caching import cached_property
from propcore.clock import Clock
from propcore.constants import END
from propcore.limits import Limits, Stopped
from propcore.search.depth_first import values_of
from propsolve.errors import PropagatorError
from propsolve.levels.names import STRONGEST
from propsolve.problem.checking import Checker
from propsolve.problem.snapshot import Problem
from propsolve.search.catalogue import SEARCH
from propsolve.search.methods.depth_first import d_way_walk
from propsolve.search.plans import is_d_way
from propsolve.search.scheduler import Scheduler
from propsolve.search.state import SearchState, Values
from propsolve.solving.auditing import audit
from propsolve.solving.domains import Domain
from propsolve.solving.hooks import RunHooks
from propsolve.solving.options import Options
from propsolve.solving.results import LevelStats, MethodStats, Stats
from propsolve.translate import Infeasible, Translator, post_model, translating
from propsolve.translate.compiled import CompiledModel, compile_model
from propsolve.translate.level_record import LevelRecord
from propsolve.translate.records import Records

if TYPE_CHECKING:
    from propsolve.search.learner import Learner

Stream: TypeAlias = Generator[Values, None, None]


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
        self.clock, strongest = Clock(limits), options.consistency in STRONGEST
        if options.work_limit is not None:
            self.clock.allow(min(options.work_limit, END))
        self.translator = (
            hooks.begin_run(problem, self.clock, strongest) if hooks else Translator(self.clock, strongest)
        )
        # A run that must blame each change on a constraint keeps every one as it was written.
        self.translator.presolves = self.translator.fuses and options.presolves and options.consistency == "auto"
        self.checker = Checker(problem.variables, problem.constraints) if options.check else None
        self.state = SearchState(problem, options, self.clock, self.compile)
        self.state.is_watched = hooks is not None
        self.scheduler = Scheduler(self.state)
        self.on_bound: Callable[[int, str], None] = lambda bound, method: None
        # The one that found the last solution that was yielded.
        self.method = SEARCH

    # Translating

    def compile(self, records: Records | None) -> CompiledModel:
        problem, translator = self.problem, self.translator
        post_model(translator, problem.variables, problem.constraints, self.options.consistency, searching=True)
        translator.current = -1
        for position in problem.idle:
            translator.by_position[position].assign(problem.variables[position].lb)
        model = compile_model(translator, self.state.goal, self.state.request.searched(), records)
        if self.checker:
            audit(translator)
            self.state.on_learner = self.audit_reasons
        return model

    @contextmanager
    def unless_infeasible(self) -> Iterator[None]:
        """Ends the block if translation shows that there is no solution."""
        try:
            yield
        except Infeasible:
            if self.hooks:
                self.hooks.on_infeasible()

    def start(self, enumerates: bool = False) -> bool:
        """Build the store, for a caller that walks `state.tree` itself. Returns False if there is no solution."""
        self.state.enumerates = enumerates
        with self.unless_infeasible():
            self.state.build_store()
        return self.state.has_store

    def audit_reasons(self, learner: Learner) -> None:
        from propsolve.solving.reason_audit import ReasonAudit

        twin = Run(self.problem, evolve(self.options.unwatched(), check=False), self.clock.limits)
        twin.translator.presolves = self.translator.presolves
        twin.start()
        reasons = ReasonAudit(self.translator, learner, twin.translator, [x.name for x in self.problem.variables])

        def inspect(consistent: bool) -> None:
            if fault := reasons.fault(consistent):
                raise PropagatorError(fault)

        learner.search.inspect = inspect
        self.state.twins.append(twin.translator)

    # Searching

    def announced(self, values: Values) -> Values:
        if self.checker:
            self.checker.check(values)
        if self.hooks:
            self.hooks.on_solution(values)
        return values

    def values(self) -> Values:
        """Those of the solution that the store is at."""
        return self.announced(values_of(self.translator.decision_variables))

    def improve(self) -> Stream:
        """Yields improving solutions. Checking is slow in a large model, so only the last of a burst is yielded."""
        state, scheduler = self.state, self.scheduler
        best, bound, held, due = None, state.bound, None, 0
        try:
            with self.unless_infeasible():
                for _ in scheduler.run():
                    if state.incumbent is not best and (best := state.incumbent) and scheduler.finder:
                        held, self.method = self.announced(best.values), scheduler.finder
                    if held is not None and self.clock.work() >= due:
                        values, held, due = held, None, self.clock.work() + (state.has_store and self.checking_work)
                        yield values
                    if state.bound > bound:
                        bound = self.tell_bound()
        except (Stopped, KeyboardInterrupt):
            if held is not None:
                yield held
            if state.bound > bound:
                self.tell_bound()
            raise
        if held is not None:
            yield held

    @cached_property
    def checking_work(self) -> int:
        """A monitor hears of each solution. A member's clauses rest on its best, so the others must get that first."""
        tuning, size = self.options.tuning, sum([each.arity for each in self.state.model.propagators])
        is_paced = size > tuning.unpaced_size and not self.hooks and self.options.member is None
        return tuning.check_work * size if is_paced else 0

    def tell_bound(self) -> int:
        if self.scheduler.prover:
            self.on_bound(self.state.sign * self.state.bound, self.scheduler.prover)
        return self.state.bound

    def enumerate(self) -> Stream:
        if self.start(enumerates=True):
            yield from self.solutions()

    def solutions(self) -> Stream:
        """Each solution of the store, once."""
        state = self.state
        if is_d_way(self.options.search):
            walk = d_way_walk(state)
        elif self.options.learn:
            walk = state.ready_learner().enumerate() if state.tree.propagate() else iter(())
        else:
            walk = iter(state.tree.next_solution, False)
        for _ in walk:
            yield self.values()

    def count(self, most: int) -> None:
        if self.options.learn or is_d_way(self.options.search):
            for _ in islice(self.enumerate(), min(most, sys.maxsize)):
                pass
        elif self.start(enumerates=True):
            self.pass_solutions(most)

    def pass_solutions(self, most: int) -> None:
        tree = self.state.tree
        if self.checker or self.hooks:
            while tree.counters.solutions < most and tree.next_solution():
                self.values()
        else:
            tree.count_up_to(min(most, END))

    def propagate(self) -> list[Domain] | None:
        self.translator.presolves = False
        with self.unless_infeasible(), translating(self.clock.limits):
            post_model(self.translator, self.problem.variables, self.problem.constraints, self.options.consistency)
            if not self.translator.store.propagate():
                raise Infeasible
            return [Domain(tuple(x.ranges())) for x in self.translator.decision_variables]
        return None

    def stats(self) -> Stats:
        state, counters = self.state, self.state.counters
        methods = (
            MethodStats(
                name=name,
                turns=each.turns,
                work=each.work,
                seconds=each.seconds,
                solutions=each.solutions,
                gain=each.gain / state.goal.unit.denominator if state.goal else 0.0,
                bounds=each.bounds,
                off=each.off,
            )
            for name, each in state.accounts.items()
        )
        return Stats(
            nodes=counters.nodes,
            failures=counters.failures,
            restarts=counters.restarts,
            learned=counters.learned,
            solutions=counters.solutions,
            propagations=self.translator.store.propagations,
            checks=self.clock.checks,
            work=self.clock.work(),
            levels=tuple(map(level_stats, self.translator.level_records)),
            methods=tuple(methods),
        )

    def close(self) -> None:
        self.clock.is_stopped = True
        self.scheduler.close()
