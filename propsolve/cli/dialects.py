"""What differs between solving an XCSP3 file and a FlatZinc one. Each prints as its community expects."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import closing
from typing import Any, Protocol

from propcore.limits import Limits
from propcore.watchdog import Watchdog
from propsolve.formats.source import Source
from propsolve.model import Model, new_job
from propsolve.problem.checking import Checker
from propsolve.solving.job import Job
from propsolve.solving.results import Status
from propsolve.solving.run import Stream, Values
from propsolve.support.guard import GRACE_SECONDS

# A check that is quicker than this is not worth a watchdog.
QUICK_SECONDS = 0.02
STATUS_LINES = {
    Status.OPTIMAL: "OPTIMUM FOUND",
    Status.FEASIBLE: "SATISFIABLE",
    Status.UNSATISFIABLE: "UNSATISFIABLE",
    Status.UNKNOWN: "UNKNOWN",
}


class Dialect(Protocol):
    """What `propsolve solve` needs of a file format.

    Call `start`, then `search` or `print_search`. With `several`, those give every solution, and else the best.
    """

    model: Model
    job: Job

    def keywords(self, given: dict[str, Any]) -> dict[str, Any]:
        """The options of a solve, with the file's own advice where the flags are silent."""

    def start(self, given: dict[str, Any]) -> Job: ...

    def search(self, several: bool, show: Callable[[Values], None]) -> None: ...

    def print_search(self, several: bool) -> None: ...

    def status(self) -> Status: ...

    def scores(self) -> list[int]:
        """The objectives of the last solution, by rank."""

    def bound(self) -> int | None:
        """On the first of them."""

    def named(self, values: Values) -> dict[str, Any]: ...


class Xcsp3:
    """Solves an XCSP3 file, and prints as its competition asks."""

    def __init__(self, source: Source, limits: Limits) -> None:
        from propsolve.formats.xcsp3.instance import read_instance  # so that FlatZinc does not pay for it

        self.limits = limits
        self.costs: list[int] = []
        self.instance = read_instance(source, limits)
        self.model = self.instance.model

    def keywords(self, given: dict[str, Any]) -> dict[str, Any]:
        return given

    def start(self, given: dict[str, Any]) -> Job:
        self.job = new_job(self.model, given, limits=self.limits)
        return self.job

    def checked(self, stream: Stream) -> Stream:
        """The solutions that are known to be right. A limit may end a long check, and then the one before stands."""
        problem = self.job.problem
        with Watchdog(self.limits, anywhere=True):
            checker = Checker(problem.variables, problem.constraints)

        def check(values: Values) -> list[int]:
            checker.check(values)
            return [] if self.enumerates else [goal.value_in(values) for goal in problem.goals]

        is_quick = False
        with closing(stream):
            for values in stream:
                if is_quick:
                    self.costs = check(values)
                else:
                    started = time.monotonic()
                    with Watchdog(self.limits, GRACE_SECONDS, anywhere=True):
                        self.costs = check(values)
                    is_quick = time.monotonic() - started < QUICK_SECONDS
                yield values

    def search(
        self, several: bool, show: Callable[[Values], None], announce: Callable[[Values], None] | None = None
    ) -> None:
        job = self.job
        self.enumerates = several
        if several:
            job.refuse_early_ends("--all")
        stream = self.checked(job.every() if several else job.improving())
        best = None
        for best in job.deliver(stream, is_single=not (several or job.problem.goals)):
            if tell := show if several else announce:
                tell(best)
        if best is not None and not several:
            show(best)

    def scores(self) -> list[int]:
        return self.costs

    def bound(self) -> int | None:
        return self.job.scoreboard.bound_for(0, self.costs[0] if self.costs else None)

    def cost(self) -> str:
        return " ".join(map(str, self.costs))

    def print_cost(self, values: Values) -> None:
        if self.job.problem.goals:
            print(f"o {self.cost()}", flush=True)

    def print_solution(self, values: Values) -> None:
        if self.enumerates:
            lines = self.instance.instantiation(values, starred=self.job.problem.idle)
        else:
            lines = self.instance.instantiation(values, self.cost())
        print("\n".join(f"v {line}" for line in lines))

    def print_search(self, several: bool) -> None:
        best: list[Values] = []
        self.search(several, self.print_solution if several else best.append, self.print_cost)
        print(f"s {STATUS_LINES[self.status()]}")
        for values in best:
            self.print_solution(values)
        if several:
            print(f"d FOUND SOLUTIONS {self.job.found}")
            print(f"d {'COMPLETE' if self.job.complete else 'INCOMPLETE'} EXPLORATION")
        print(end="", flush=True)

    def status(self) -> Status:
        return self.job.status(self.job.found > 0, optimises=not self.enumerates)

    def named(self, values: Values) -> dict[str, Any]:
        spelt = self.instance.spelt(values, self.job.problem.idle if self.enumerates else ())
        return dict(zip(self.instance.names, spelt, strict=True))


class FlatZinc:
    """Solves a FlatZinc file, and prints as MiniZinc expects.

    Its imports wait until they are needed, so that XCSP3 does not pay for them.
    """

    def __init__(self, source: Source, limits: Limits) -> None:
        from propsolve.formats.flatzinc.instance import read_flatzinc

        self.limits = limits
        self.instance = read_flatzinc(source, limits)
        self.model = self.instance.model

    def keywords(self, given: dict[str, Any]) -> dict[str, Any]:
        from propsolve.minizinc.solving import warn

        for message in self.instance.warnings:
            warn(message)
        chosen = {name: value for name, value in given.items() if value is not None}
        return {**self.instance.plan.keywords(free="search" in chosen), **chosen}

    def start(self, given: dict[str, Any]) -> Job:
        from propsolve.minizinc.solving import Solving

        self.solving = Solving(self.instance, self.keywords(given), self.limits)
        self.job = self.solving.job
        return self.job

    def search(self, several: bool, show: Callable[[Values], None]) -> None:
        self.solving.search(several, show)

    def print_search(self, several: bool) -> None:
        self.solving.run(several)

    def status(self) -> Status:
        return self.solving.status()

    def scores(self) -> list[int]:
        best = self.solving.best
        return [] if best is None else [goal.value_in(best) for goal in self.job.problem.goals]

    def bound(self) -> int | None:
        return self.solving.bound()

    def named(self, values: Values) -> dict[str, Any]:
        return {each.name: each.plain(values) for each in self.instance.outputs}
