"""Explains why a model has no solution: it finds a core, and makes that minimal by QuickXplain (Junker, 2004)."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence

from attrs import evolve, frozen

from propcore.limits import Limits, Stopped
from propsolve.expressions.base import Expression, Variable
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import Statement, plain_bool_note, unwrapped
from propsolve.solving.cores import CoreSearch
from propsolve.solving.job import Job
from propsolve.solving.options import Options
from propsolve.solving.results import Stats, Status, added

# The search for a core may take this many failures, and a few times those of the first proof.
CORE_FAILURES = 10_000
# So few need no core, and QuickXplain alone always prefers the earliest conflict.
FEW_STATEMENTS = 32


@frozen(eq=False, repr=False)
class Explanation:
    """Statements that cannot hold together. If it is `minimal`, they can once any one is dropped."""

    statements: tuple[Statement, ...]
    minimal: bool

    @property
    def constraints(self) -> tuple[Expression, ...]:
        return tuple(statement.constraint for statement in self.statements)

    def __iter__(self) -> Iterator[Statement]:
        return iter(self.statements)

    def __len__(self) -> int:
        return len(self.statements)

    def __repr__(self) -> str:
        what = (
            "This constraint cannot hold" if len(self) == 1 else f"These {len(self)} constraints cannot hold together"
        )
        verdict = "the set is minimal" if self.minimal else "the search was stopped, and the set may not be minimal"
        return "\n".join([f"{what}; {verdict}:", *(f"  {statement}" for statement in self), *plain_bool_note(self)])


class Explainer:
    """Shrinks a set of conflicting constraints, by solving subsets of it.

    A subset is dropped only on a proof that the rest has no solution, so a stop at any time leaves a conflict.
    The constraints of the `background` hold in every subset, and are no part of the explanation.
    """

    def __init__(
        self,
        variables: tuple[Variable, ...],
        options: Options,
        limits: Limits | None = None,
        background: tuple[Expression, ...] = (),
    ) -> None:
        self.problem = Problem(variables, background)
        self.options = options
        self.limits = limits or Limits(options.time_limit, options.stop)
        self.spent = Stats()
        self.stopped_by: str | None = None
        self.has_doubts = False

    def stats(self) -> Stats:
        complete = not self.stopped_by
        return evolve(self.spent, seconds=self.limits.elapsed(), complete=complete, stopped_by=self.stopped_by)

    def attempt(self, step: Callable[[], None], share_of_time: float) -> None:
        """Gives a step a share of the time that is left. Any other stop than the end of that share is final."""
        deadline = self.limits.deadline
        try:
            self.limits.check()
            now = time.monotonic()
            self.limits.deadline = now + share_of_time * (deadline - now)
            step()
        except Stopped as stop:
            if stop.reason != "time limit" or share_of_time == 1 or time.monotonic() >= deadline:
                self.stopped_by = stop.reason
        except KeyboardInterrupt:
            self.stopped_by = "interrupt"
        finally:
            self.limits.deadline = deadline

    def count(self, stats: Stats) -> None:
        self.spent = added(self.spent, evolve(stats, levels=()))

    def status(self, statements: Sequence[Statement], share_of_time: float) -> Status:
        status = Status.UNKNOWN

        def solve() -> None:
            nonlocal status
            problem = self.problem.narrowed(each.constraint for each in statements)
            result = Job(problem.with_idle(range(len(problem.variables))), self.options, self.limits).solve()
            status = result.status
            self.count(result.stats)
            if result.stats.stopped_by:
                raise Stopped(result.stats.stopped_by)

        self.attempt(solve, share_of_time)
        return status

    def core(self, statements: list[Statement]) -> list[Statement]:
        core = statements

        def search() -> None:
            nonlocal core
            failures = CORE_FAILURES + 4 * self.spent.failures
            search = CoreSearch(self.problem, [each.constraint for each in statements], self.limits, failures)
            try:
                core = [statements[place] for place in search.core()]
            finally:
                self.count(search.stats())

        self.attempt(search, 0.5)
        return core

    def conflicts(self, statements: Sequence[Statement]) -> bool:
        """One hard subset may not use up the time that the others need."""
        status = self.status(statements, 0.25)
        self.has_doubts |= status == Status.UNKNOWN
        return status == Status.UNSATISFIABLE

    def needed(self, kept: list[Statement], has_grown: bool, candidates: list[Statement]) -> list[Statement]:
        """The part of `candidates` that `kept` needs for a conflict, given that all of them make one."""
        if self.stopped_by:
            self.has_doubts = True
            return candidates
        if has_grown and self.conflicts(kept):
            return []
        if len(candidates) <= 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        second = self.needed(kept + first, True, second)
        return self.needed(kept + second, bool(second), first) + second

    def explain(self, statements: list[Statement]) -> Explanation | None:
        status = self.status(statements, 1)
        statements = list(unwrapped(statements))
        if status == Status.FEASIBLE:
            return None
        if self.stopped_by == "interrupt" and not self.limits.interrupted:
            raise KeyboardInterrupt
        if status == Status.UNKNOWN:
            raise TimeoutError(f"stopped by the {self.stopped_by} before knowing whether there is a solution")
        if len(statements) > FEW_STATEMENTS:
            statements = self.core(statements)
        self.has_doubts = True
        while self.has_doubts and not self.stopped_by:
            self.has_doubts = False
            statements = self.needed([], bool(self.problem.constraints), statements)
        return Explanation(tuple(statements), not self.has_doubts)
