"""Explains why a model has no solution: it finds a core, and makes that minimal by QuickXplain (Junker, 2004)."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import evolve, frozen

from propcore.limits import Limits, Stopped
from propsolve.expressions.base import Expression, Variable
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import Rule, Statement, plain_bool_note, unwrapped
from propsolve.solving.cores import CoreSearch
from propsolve.solving.job import Job
from propsolve.solving.options import Options
from propsolve.solving.results import Stats, Status, added
from propsolve.solving.shortage import Shortage

# The search for a core may take this many failures, and a few times those of the first proof.
CORE_FAILURES = 10_000
# So few need no core, and QuickXplain alone always prefers the earliest conflict.
FEW_STATEMENTS = 32
# The work of a first try at a set of constraints, and so much more for each variable and constraint.
FIRST_WORK, ITEM_WORK = 100_000_000, 20_000


def spread(statements: Iterable[Statement]) -> list[Statement]:
    return [part for each in statements for part in (each.statements if isinstance(each, Rule) else [each])]


@frozen(eq=False, repr=False)
class Explanation:
    """Statements that cannot hold together. If it is `minimal`, they can once any one is dropped.

    By name, each statement is a whole rule, and the constraints without a name are taken as given.
    """

    statements: tuple[Statement, ...]
    minimal: bool

    @property
    def constraints(self) -> tuple[Expression, ...]:
        return tuple(statement.constraint for statement in spread(self.statements))

    @property
    def names(self) -> tuple[str, ...]:
        """Those of its statements, each once."""
        return tuple(dict.fromkeys(each.name for each in self.statements if each.name is not None))

    def __iter__(self) -> Iterator[Statement]:
        return iter(self.statements)

    def __len__(self) -> int:
        return len(self.statements)

    def _verdict(self) -> str:
        noun = "rule" if any(isinstance(each, Rule) for each in self) else "constraint"
        what = f"This {noun} cannot hold" if len(self) == 1 else f"These {len(self)} {noun}s cannot hold together"
        verdict = "the set is minimal" if self.minimal else "the search was stopped, and the set may not be minimal"
        return f"{what}; {verdict}:"

    def __repr__(self) -> str:
        return "\n".join([self._verdict(), *(f"  {statement}" for statement in self), *plain_bool_note(self)])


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
        # What one subset may take. It grows while some are left in doubt.
        self.work = FIRST_WORK
        # Whether the conflict is one that the relaxation shows.
        self.is_shortage = False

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

    def solve(self, statements: Sequence[Statement], work: int | None) -> Status:
        problem = self.problem.narrowed(each.constraint for each in spread(statements))
        options = evolve(self.options, work_limit=work)
        result = Job(problem.with_idle(range(len(problem.variables))), options, self.limits).solve()
        self.count(result.stats)
        if result.stats.stopped_by not in (None, "work limit"):
            raise Stopped(result.stats.stopped_by)
        return result.status

    def shortage(self) -> Shortage:
        return Shortage(self.problem, self.limits, 4 * self.work, self.count)

    def status(self, statements: Sequence[Statement], share_of_time: float, is_bounded: bool = True) -> Status:
        """A short search and the relaxation come first, in the order that is likelier to end it."""
        status = Status.UNKNOWN

        def by_search() -> Status:
            return self.solve(statements, self.work)

        def by_counting() -> Status:
            is_refuted = self.shortage().refute([each.constraint for each in spread(statements)]) is not None
            self.is_shortage |= is_refuted
            return Status.UNSATISFIABLE if is_refuted else Status.UNKNOWN

        def decide() -> None:
            nonlocal status
            ways = [by_counting, by_search] if self.is_shortage else [by_search, by_counting]
            for way in ways if is_bounded else [*ways, lambda: self.solve(statements, None)]:
                if (status := way()) != Status.UNKNOWN:
                    break

        self.attempt(decide, share_of_time)
        return status

    def core(self, statements: list[Statement]) -> list[Statement]:
        core = statements

        def search() -> None:
            nonlocal core
            places = self.shortage().core([each.constraint for each in statements])
            if places is not None and (len(places) < len(statements) or self.is_shortage):
                core, self.is_shortage = [statements[place] for place in places], True
                return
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

    def explain(self, statements: list[Statement], by_name: bool = False) -> Explanation | None:
        self.work += ITEM_WORK * (len(self.problem.variables) + len(statements))
        status = self.status(statements, 1, is_bounded=False)
        statements = list(unwrapped(statements))
        if status == Status.FEASIBLE:
            return None
        if self.stopped_by == "interrupt" and not self.limits.interrupted:
            raise KeyboardInterrupt
        if status == Status.UNKNOWN:
            raise TimeoutError(f"stopped by the {self.stopped_by} before knowing whether there is a solution")
        self.work = max(self.work, 2 * self.spent.work)
        if by_name:
            given = [each for each in statements if each.name is None]
            if rules := self.conflicting_rules(statements, given):
                return Explanation(tuple(rules), not self.has_doubts)
            statements = given
        if len(statements) > FEW_STATEMENTS:
            count, statements = len(statements), self.core(statements)
            if self.is_shortage and len(statements) < count and self.needs_each(statements):
                return Explanation(tuple(statements), True)
        return Explanation(tuple(self.shrunk(statements)), not self.has_doubts)

    def conflicting_rules(self, statements: list[Statement], given: list[Statement]) -> list[Statement]:
        """There are none if what is given conflicts by itself."""
        named: dict[str | None, list[Statement]] = {}
        for each in statements:
            named.setdefault(each.name, []).append(each)
        names = {each.name for each in self.core(statements)} if len(named) > FEW_STATEMENTS else named
        rules: list[Statement] = [Rule.of(own) for name, own in named.items() if name is not None and name in names]
        problem, self.problem = self.problem, self.problem.narrowed(each.constraint for each in given)
        try:
            return rules and self.shrunk(rules)
        finally:
            self.problem = problem

    def needs_each(self, statements: list[Statement]) -> bool:
        """The constraints of a ray mostly are minimal, and QuickXplain would take twice the solves to show it."""
        self.is_shortage = False
        subsets = (statements[:place] + statements[place + 1 :] for place in range(len(statements)))
        return all(not self.stopped_by and self.status(each, 0.25) == Status.FEASIBLE for each in subsets)

    def shrunk(self, statements: list[Statement]) -> list[Statement]:
        self.has_doubts = True
        while self.has_doubts and not self.stopped_by:
            self.has_doubts = False
            statements = self.needed([], bool(self.problem.constraints), statements)
            self.work *= 4
        return statements
