"""The best objective and the best bound of one call, with the limits and the log that depend on them."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from propcore.constants import END
from propcore.limits import Limits, Stopped
from propsolve.constraints.scheduling import is_on_tasks
from propsolve.expressions.decimals import Number
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.snapshot import Goal, Problem
from propsolve.search.catalogue import DEFAULT
from propsolve.search.scheduler import NEVER_DUE, NOT_DEFAULT
from propsolve.solving.options import Options, is_logger
from propsolve.solving.results import History, MethodStats, relative_gap
from propsolve.solving.run import Values
from propsolve.support.scalars import exact

GAP = "gap"
# A bound can rise thousands of times, so the log has at most one line for that in so many seconds.
SECONDS_BETWEEN_BOUNDS = 1.0
MAX_POINTS = 1000


class GapReached(Stopped):
    """The current goal is optimised as well as was asked."""

    def __init__(self) -> None:
        super().__init__(GAP)


def write_line(log: Any, line: str) -> None:
    if is_logger(log):
        log.info("%s", line)
    elif (stream := sys.stdout if log is True else log) is not None:
        stream.write(f"{line}\n")
        if hasattr(stream, "flush"):
            stream.flush()


class Scoreboard:
    """Follows one goal at a time, by rank. `bounds` has what is proved of each, given those before it.

    `points` has the seconds and the value of some of each goal's bounds, for a report. If it `keeps_values`,
    `values` has those of each goal's solutions too.
    """

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        self.goals = problem.goals
        self.options = options
        self.limits = limits
        # That of the goal which a result calls its objective: a penalty comes before it.
        self.objective_rank = int(bool(problem.soft) and len(self.goals) > 1)
        # A file may leave variables without bounds, and then a bound holds only within those that were assumed.
        self.trusts_bounds = True
        self.bounds: list[int | None] = [None] * len(self.goals)
        self.points: list[list[tuple[float, int]]] = [[] for _ in self.goals]
        self.values: list[list[tuple[float, int]]] = [[] for _ in self.goals]
        # Only a chart shows them, and in a large model each takes long to compute.
        is_drawn = options.report is not None or problem.declared.intervals
        self.keeps_values = bool(self.goals and (is_drawn or any(map(is_on_tasks, problem.constraints))))
        self.title = "penalty" if problem.soft else "objective"
        self.rank = 0
        self.best: Values | None = None
        self.known: tuple[Values | None, int, int] = None, 0, 0
        self.logged = 0.0, self.bounds[:]
        self.before_line: Callable[[], None] = lambda: None

    @property
    def goal(self) -> Goal:
        return self.goals[self.rank]

    def value(self) -> int | None:
        """Of the current goal in the best solution. It takes long in a large model, so only when it is asked for."""
        if self.best is not None and (self.known[0] is not self.best or self.known[1] != self.rank):
            self.known = self.best, self.rank, self.goal.value_in(self.best)
        return None if self.best is None else self.known[2]

    def is_better(self, values: Values) -> bool:
        return self.best is None or bool(evaluate(self.goal.beats(self.best), values))

    def bound_for(self, rank: int, value: int | None) -> int | None:
        """A run may have been asked only for solutions that beat `value`, so its bound holds no further."""
        bound = self.bounds[rank] if self.goals else None
        if bound is None or value is None:
            return bound
        return max(bound, value) if self.goals[rank].maximize else min(bound, value)

    def standing(self) -> tuple[Number | None, Number | None, float | None]:
        """The value, the bound and the gap of the current goal, in the user's units."""
        value, bound = map(self.goal.amount, (self.value(), self.bound_for(self.rank, self.value())))
        return value, bound, relative_gap(value, bound)

    def history(self) -> History:
        if not (self.values and self.values[0]):
            return History()
        amount, best = self.goals[0].unit.amount, self.values[0][-1][1]
        bounds = [
            (at, max(bound, best) if self.goals[0].maximize else min(bound, best)) for at, bound in self.points[0]
        ]
        return History(self.title, *([(at, amount(value)) for at, value in each] for each in (self.values[0], bounds)))

    def add_point(self, points: list[tuple[float, int]], value: int | None) -> None:
        if value is not None:
            if len(points) == MAX_POINTS:
                del points[1::2]
            points.append((self.limits.elapsed(), value))

    # What happens

    def begin(self, rank: int, best: Values | None) -> None:
        self.rank, self.best = rank, best
        self.bounds[rank:] = [None] * (len(self.goals) - rank)
        self.add_point(self.values[rank], self.value() if self.keeps_values else None)
        self.put_off_stall()

    def put_off_stall(self) -> None:
        is_timed = self.options.stall_limit is not None and self.best is not None
        self.limits.stalls_at = time.monotonic() + float(self.options.stall_limit or 0) if is_timed else math.inf

    def on_solution(self, values: Values, method: str) -> None:
        self.best = values
        if self.keeps_values:
            self.add_point(self.values[self.rank], self.value())
        self.put_off_stall()
        self.log(method)

    def on_bound(self, bound: int, method: str) -> None:
        earlier = self.bounds[self.rank]
        if self.trusts_bounds and (earlier is None or (bound < earlier if self.goal.maximize else bound > earlier)):
            self.set_bound(bound)
            if self.limits.elapsed() >= self.logged[0] + SECONDS_BETWEEN_BOUNDS:
                self.log(method)
            self.stop_if_close()

    def set_bound(self, bound: int | None) -> None:
        self.bounds[self.rank] = bound
        self.add_point(self.points[self.rank], bound)

    def on_proof(self, bound: int | None = None) -> None:
        """The run has ended by itself. The `bound` is the best value, unless the goal was rounded."""
        self.set_bound((self.value() if bound is None else bound) if self.trusts_bounds else None)
        self.log_last("proof")

    def stop_if_close(self) -> None:
        """With no gap at all, the search is about to end with its proof."""
        part, amount = self.options.gap, self.options.absolute_gap
        if part is not None or amount is not None:
            value, bound, gap = self.standing()
            if gap and (gap <= (part or 0) or abs(exact(value) - exact(bound)) <= exact(min(amount or 0, END))):
                self.log_last("bound")
                raise GapReached

    # The log

    def describe(self) -> list[str]:
        value, bound, gap = self.standing()
        name = "penalty" if self.rank < self.objective_rank else "objective"
        name += f" {self.rank - self.objective_rank + 1}:" * (self.rank > self.objective_rank)
        texts = ["none" if each is None else str(each) for each in (value, bound)]
        return [f"{name} {texts[0]}", f"bound {texts[1]}", f"gap {'none' if gap is None else format(gap, '.2%')}"]

    def log(self, method: str, without_goals: Sequence[str] = ("solution",)) -> None:
        if self.options.log is not None:
            self.logged = self.limits.elapsed(), self.bounds[:]
            self.before_line()
            parts = self.describe() if self.goals else without_goals
            write_line(self.options.log, "  ".join([f"{self.logged[0]:.2f} s", *parts, method]))

    def log_off(self, methods: Iterable[MethodStats]) -> None:
        """A line for each reason why methods were off, beyond that they were never due."""
        names: dict[str, list[str]] = {}
        for each in methods:
            if each.off and each.name in DEFAULT and each.off not in (NEVER_DUE, NOT_DEFAULT):
                names.setdefault(each.off, []).append(each.name)
        for reason, own in names.items():
            self.log(f"off: {', '.join(own)}, as {reason}", [])

    def log_last(self, method: str) -> None:
        if self.best is not None and self.logged[1] != self.bounds:
            self.log(method)
