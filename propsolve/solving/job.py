"""One call on a model. It may take several runs of an engine, as for objectives that are ranked."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import filterfalse
from typing import TYPE_CHECKING

from attrs import evolve

from propcore.constants import END
from propcore.limits import Limits, Stopped
from propsolve.errors import ModelError, RangeError
from propsolve.expressions.base import Expression
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.logic import Or
from propsolve.problem.checking import Checker
from propsolve.problem.snapshot import Problem
from propsolve.solving.domains import Domains
from propsolve.solving.hooks import JobHooks
from propsolve.solving.options import Options
from propsolve.solving.profile import Profile
from propsolve.solving.projection import Projected
from propsolve.solving.results import Result, Stats, Status, added
from propsolve.solving.rounding import Rounding
from propsolve.solving.run import Engine, Run, Stream, Values, warn_once_if_interpreted
from propsolve.solving.scoreboard import GAP, GapReached, Scoreboard
from propsolve.support.printing import counted
from propsolve.translate.compiled import ObjectiveOverflow

if TYPE_CHECKING:
    from propsolve.solving.structure.counting import Counting

SOLUTION_LIMIT, ROUNDING = "solution limit", "rounding"
# The optimum of a rounded objective counts as optimal only within this gap.
MAX_ROUNDING_GAP = 1e-4


class Job:
    """One call on a model, such as a solve or a count, with its limits and statistics. It is used once.

    Call `solve`, `count` or `propagate`, or pass one of the streams of solutions to `deliver`.
    """

    def __init__(
        self, problem: Problem, options: Options, limits: Limits | None = None, hooks: type[JobHooks] = JobHooks
    ) -> None:
        self.problem = problem
        self.options = options
        self.limits = limits or Limits(options.time_limit, options.stop)
        self.checker = Checker(problem.variables, problem.constraints, self.limits)
        self.engine: Engine | Counting | None = None
        self.earlier = Stats()
        self.found = 0
        # A propagation that leaves domains is complete without a solution, and proves nothing.
        self.complete = self.has_domains = False
        self.stopped_by: str | None = None
        # The bound that goes with an optimal result. It is another's objective for a later point of a front.
        self.optimal_bound: int | None = None
        self.scoreboard = Scoreboard(problem, options, self.limits)
        # What the progress line starts with.
        self.label = ""
        self.hooks = hooks(self)
        self.scoreboard.before_line = self.hooks.before_solution
        self.profile: Profile | None = None
        warn_once_if_interpreted()

    def stats(self) -> Stats:
        total = added(self.earlier, self.engine.stats()) if self.engine else self.earlier
        return evolve(
            total,
            solutions=self.found,
            seconds=self.limits.elapsed(),
            complete=self.complete,
            stopped_by=self.stopped_by,
            profile=self.profile,
        )

    def headline(self) -> str:
        stats = added(self.earlier, self.engine.stats()) if self.engine else self.earlier
        words = [counted(stats.nodes, "node"), counted(stats.failures, "failure")]
        best = self.scoreboard.best
        if best is not None and self.problem.goals:
            words.append(f"best {' '.join(str(goal.amount(goal.value_in(best))) for goal in self.problem.goals)}")
        elif stats.solutions:
            words.append(counted(stats.solutions, "solution"))
        _, bound, gap = self.scoreboard.standing() if self.problem.goals else (None, None, None)
        if bound is not None:
            words.append(f"bound {bound}" + ("" if gap is None else f", gap {gap:.2%}"))
        return ", ".join(words)

    def save_report(self) -> None:
        self.hooks.save_report()

    def next_engine(
        self, problem: Problem, incumbent: Values | None = None, exact_bound: Callable[[int], int] = int
    ) -> Engine:
        """`exact_bound` turns a bound on the problem's goal into one on the user's."""
        spent = self.earlier = self.stats()
        options = self.options
        self.stop_engine()
        self.engine = None
        options = evolve(
            options,
            node_limit=None if options.node_limit is None else options.node_limit - spent.nodes,
            failure_limit=None if options.failure_limit is None else options.failure_limit - spent.failures,
            work_limit=None if options.work_limit is None else options.work_limit - spent.work,
            hints=options.hints if incumbent is None else {},
        )
        problem = evolve(problem, incumbent=incumbent or ())
        if options.is_parallel:
            from propsolve.solving.parallel import Parallel  # most programs never need it

            engine: Engine = Parallel(problem, options, self.limits)
        else:
            engine = Run(problem, options, self.limits, self.hooks.run_hooks)
        engine.on_bound = lambda bound, method: self.scoreboard.on_bound(exact_bound(bound), method)
        self.engine = engine = Projected(engine, problem) if problem.hidden else engine
        return engine

    def stop_engine(self) -> None:
        if self.engine:
            self.engine.close()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Turns the ways in which a call can end into `complete` and `stopped_by`."""
        try:
            with self.hooks.running():
                yield
            self.complete = True
        except Stopped as stop:
            self.stopped_by = stop.reason
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"
            raise
        finally:
            self.stop_engine()
            self.limits.stalls_at = math.inf
            self.profile = self.hooks.finish()

    def deliver(self, stream: Stream, is_single: bool = False) -> Stream:
        """The solutions of a stream, within the limits. The first of a single one completes the task."""
        with self.running(), closing(stream):
            for values in stream:
                self.found += 1
                self.complete = is_single
                self.hooks.before_solution()
                yield values
                if is_single:
                    break
                if self.found == self.options.solution_limit:
                    raise Stopped(SOLUTION_LIMIT)
                self.limits.check()  # the caller may have taken any time

    # Streams

    def refuse_early_ends(self, task: str) -> None:
        for name in ("gap", "absolute_gap", "stall_limit"):
            if getattr(self.options, name) is not None:
                raise ModelError(f"{name} ends the search for one best solution early, so {task} cannot take it")

    def every(self) -> Stream:
        yield from self.next_engine(self.problem.narrowed([])).enumerate()

    def improving(self, extra: Sequence[Expression] = ()) -> Stream:
        """Each goal in turn, among the solutions that tie with the best on those before it."""
        goals, scoreboard = self.problem.goals, self.scoreboard
        if not goals:
            for values in (engine := self.next_engine(self.problem)).improve():
                scoreboard.on_solution(values, engine.method)
                yield values
        best, cut_short = None, None
        for rank, goal in enumerate(goals):
            constraints = [*extra, *(later.is_defined() for later in goals[rank + 1 :])]
            if best is not None:
                constraints += [goal.beats(best), *(earlier.ties(best) for earlier in goals[:rank])]
            scoreboard.begin(rank, best)
            try:
                bound = yield from self.pursue(self.problem.narrowed(constraints, goal))
                scoreboard.on_proof(bound)
                if bound is not None and (scoreboard.standing()[2] or 0) > MAX_ROUNDING_GAP:
                    cut_short = cut_short or ROUNDING
            except GapReached:
                bound, cut_short = None, GAP
            if (best := scoreboard.best) is None:
                break
            if rank == scoreboard.objective_rank:
                known = [each for each in (self.optimal_bound, bound, scoreboard.value()) if each is not None]
                self.optimal_bound = max(known) if goal.maximize else min(known)
        if cut_short:
            raise Stopped(cut_short)

    def pursue(self, problem: Problem) -> Generator[Values, None, int | None]:
        """Ever better solutions for the one goal of a problem. If that had to be rounded, it returns the last bound."""
        scoreboard = self.scoreboard
        engine = self.next_engine(problem, scoreboard.best)
        try:
            with closing(engine.improve()) as stream:
                for values in stream:
                    yield from self.announce(values, engine.method)
            return None
        except ObjectiveOverflow as error:
            overflow = error
        return (yield from self.pursue_rounded(problem, overflow))

    def pursue_rounded(self, problem: Problem, overflow: ObjectiveOverflow) -> Generator[Values, None, int | None]:
        scoreboard, rounding, last = self.scoreboard, Rounding(problem.goals[0], overflow), None
        engine = self.next_engine(problem.narrowed(rounding.barred, rounding.goal), scoreboard.best, rounding.bound)
        with closing(engine.improve()) as stream:
            for last in stream:
                if scoreboard.is_better(last):
                    yield from self.announce(last, engine.method)
        if last is not None:
            return rounding.bound(rounding.goal.value_in(last))
        if rounding.barred and (
            scoreboard.best is None or not all(map(Evaluator(scoreboard.best).of, rounding.barred))
        ):
            raise RangeError(
                "every solution has a term of 2**62 or more in its objective: write inf for a choice that is barred"
            )
        return None

    def announce(self, values: Values, method: str) -> Stream:
        self.scoreboard.on_solution(values, method)
        yield values
        self.scoreboard.stop_if_close()

    def optimum(self, extra: Sequence[Expression] = ()) -> Values | None:
        best = None
        with closing(self.improving(extra)) as stream:
            for best in stream:  # noqa: B007
                self.limits.check()
        return best

    def optimal(self) -> Stream:
        if (best := self.optimum()) is not None:
            ties = [goal.ties(best) for goal in self.problem.goals]
            yield from self.next_engine(self.problem.narrowed(ties)).enumerate()

    def front(self) -> Stream:
        """The lexicographic optimum of the solutions that no earlier point covers is itself on the front."""
        uncovered: list[Expression] = []
        while (best := self.optimum(uncovered)) is not None:
            yield best
            uncovered.append(Or(goal.beats(best) for goal in self.problem.goals))

    # Calls

    def improvements(self) -> Stream:
        self.hooks.before_improving()
        return self.deliver(self.improving(), is_single=not self.problem.goals)

    def solve(self, on_solution: Callable[[Values], bool | None] | None = None) -> Result:
        """`on_solution` returns true to stop."""
        best = None
        try:
            with closing(self.improvements()) as stream:
                for best in stream:
                    if on_solution and on_solution(best) and not self.complete:
                        self.stopped_by = "callback"
                        break
        except KeyboardInterrupt:
            self.complete, self.stopped_by = False, "interrupt"
            self.checker.hurry()
        if best is not None:
            try:
                self.checker.check(best)
            except KeyboardInterrupt:  # the search is over, and its answer must not be lost
                self.checker.passed = best
        if self.options.log is not None:
            self.scoreboard.log_off(self.stats().methods)
        return self.result(best, self.status(best is not None))

    def status(self, has_solution: bool, optimises: bool = True) -> Status:
        if not has_solution:
            return Status.UNSATISFIABLE if self.complete else Status.UNKNOWN
        return Status.OPTIMAL if self.complete and optimises and self.problem.goals else Status.FEASIBLE

    def result(self, values: Values | None, status: Status) -> Result:
        problem = self.problem
        rank = self.scoreboard.objective_rank
        if values is None:
            bound = problem.goals[rank].amount(self.scoreboard.bound_for(rank, None)) if problem.goals else None
            return Result(problem.variables, None, status, None, self.stats(), bound=bound)
        self.checker.check(values)
        counts = [goal.value_in(values) for goal in problem.goals]
        scores = [goal.amount(count) for goal, count in zip(problem.goals, counts, strict=True)]
        bound = None
        if scores:
            proved = self.optimal_bound if status == Status.OPTIMAL else self.scoreboard.bound_for(rank, counts[rank])
            bound = problem.goals[rank].amount(proved)
        penalty = scores.pop(0) if problem.soft else None
        violated = tuple(filterfalse(Evaluator(values).of, problem.soft))
        objective = scores[0] if scores else penalty
        penalties = {name: goal.amount(goal.value_in(values)) for name, goal in problem.penalties}
        details = tuple(scores), penalty, violated, bound, penalties, self.scoreboard.history()
        return Result(problem.variables, values, status, objective, self.stats(), *details, declared=problem.declared)

    def count(self) -> None:
        most = self.options.solution_limit
        self.options = evolve(self.options, hints={})  # a count has no first solution
        with self.running():
            engine = self.next_engine(problem := self.problem.narrowed([]))
            try:
                if self.options.may_decompose:
                    from propsolve.solving.structure.counting import Counting  # other calls need not wait for it

                    self.engine = Counting(engine, problem, self.options, self.limits)
                    self.engine.count(most)
                else:
                    engine.count(min(most or END, END))
            finally:
                found = (self.engine or engine).stats().solutions
                self.found = min(found, most or found)
            if self.found == most:
                raise Stopped(SOLUTION_LIMIT)

    def propagate(self) -> Domains | None:
        with self.running():
            self.engine = run = Run(self.problem, self.options, self.limits, self.hooks.run_hooks)
            domains = run.propagate()
        if self.stopped_by:
            raise TimeoutError(f"propagation was stopped by the {self.stopped_by} before its fixpoint")
        if domains is None:
            return None
        self.has_domains = True
        return Domains(self.problem.variables, domains, self.hooks.reasons())
