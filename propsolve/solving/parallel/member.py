"""One search of a portfolio, inside its worker."""

from __future__ import annotations

import time
from contextlib import closing
from typing import NamedTuple

from attrs import evolve

from propcore.constants import END
from propcore.limits import Limits
from propsolve.search import scheduler
from propsolve.search.exchange import SharedClause
from propsolve.search.plans import LNS, Search
from propsolve.search.state import Found
from propsolve.solving.options import Options
from propsolve.solving.parallel import worker
from propsolve.solving.parallel.travel import Report, unpack
from propsolve.solving.run import Run, Values

VARIABLES = ("dom/wdeg", "failure-rate", "conflict-history", "pick/dom", "wdeg-cacd", "activity", "dom/wdeg-refined")
SECONDS_BETWEEN_NOTES = 0.1


class Batch(NamedTuple):
    """Clauses that one member has learned. Batches are numbered as they arrive."""

    serial: int
    sender: int
    clauses: list[SharedClause]


class News(NamedTuple):
    """What the members are told. A member sees only the latest, so that repeats the last few batches."""

    best: Values | None = None
    cost: int = 0
    bound: int | None = None
    batches: tuple[Batch, ...] = ()


def member_options(options: Options, number: int, count: int, optimises: bool) -> Options:
    """The first member searches as asked. To optimise, the others are the default search, each favouring a method.

    Otherwise they choose variables in different ways, and every other one uses any neighbourhoods that were asked for.
    """
    limits = {name: getattr(options, name) for name in ("node_limit", "failure_limit", "work_limit")}
    options = evolve(options, member=number, **{name: each and each // count for name, each in limits.items()})
    if number == 0:
        return options
    options = evolve(options, search=(), seed=(options.seed or 0) + number)
    if options.learn or (optimises and options.lns):
        return evolve(options, lns=(options.lns or LNS()) if number % 2 else None)
    if optimises:
        return options
    variable = VARIABLES[(number - 1) % len(VARIABLES)]
    search = Search(None, variable, "best", last_conflict=True, restarts="luby" if number % 2 else "geometric")
    return evolve(options, search=(search,))


class Member(Limits):
    """Each look at the limits is also its chance to send a note. This one has a `Pool` for notes and for news."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.number = number
        self.run: Run | None = None
        self.heard = News()
        self.serial = -1
        self.noted = self.started
        self.bound: tuple[int, str] | None = None

    def news(self) -> News | None:
        return worker.link.news

    def send(self, report: Report) -> None:
        worker.link.send(worker.NOTE, (self.number, report))

    def check(self) -> int:
        if time.monotonic() > self.noted + SECONDS_BETWEEN_NOTES:
            self.note([])
        return super().check()

    def listen(self) -> scheduler.News | None:
        """What is new since the last call."""
        if (news := self.news()) is None or news is self.heard or self.run is None:
            return None
        batches = [each for each in news.batches if each.serial > self.serial]
        self.heard, self.serial = news, max([self.serial, *(each.serial for each in batches)])
        return scheduler.News(
            None if news.best is None else Found(news.best, news.cost),
            -END if news.bound is None else self.run.state.sign * news.bound,
            [clause for each in batches if each.sender != self.number for clause in each.clauses],
        )

    def report(self, solutions: list[Values]) -> Report:
        report = Report(solutions, member=self.number, bound=self.bound)
        if run := self.run:
            report.cost = run.state.incumbent.cost if run.state.incumbent else 0
            report.stats, report.method = evolve(run.stats(), levels=()), run.method
            report.clauses = run.state.exchange.outgoing() if run.state.exchange else []
        return report

    def note(self, solutions: list[Values]) -> None:
        self.noted = time.monotonic()
        self.send(self.report(solutions))

    def note_bound(self, bound: int, method: str) -> None:
        self.bound = bound, method

    def search(self, parcel: bytes, count: int) -> Report:
        ending = Report()
        with ending.catching():
            problem, options = unpack(parcel)
            self.run = Run(problem, member_options(options, self.number, count, bool(problem.goals)), self)
            self.run.on_bound, self.run.scheduler.listen = self.note_bound, self.listen
            with closing(self.run):
                for values in self.run.improve():
                    self.note([values])
        return evolve(self.report([]), stopped_by=ending.stopped_by, error=ending.error)


def take_part(parcel: bytes, number: int, count: int) -> Report:
    return Member(number).search(parcel, count)
