"""One search of a portfolio, inside its worker."""

from __future__ import annotations

import time
from contextlib import closing
from typing import NamedTuple

from attrs import evolve

from propcore.limits import Limits
from propsolve.search.building import Strategy
from propsolve.search.exchange import SharedClause
from propsolve.search.plans import LNS, Search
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
    bound: int | None = None
    batches: tuple[Batch, ...] = ()


def member_options(options: Options, number: int, count: int, optimises: bool) -> Options:
    """The first member searches as asked. To optimise, the others are the default search, each favouring a method.

    Otherwise they choose variables in different ways, and every other one uses any neighbourhoods that were asked for.
    """
    nodes, failures = (None if each is None else each // count for each in (options.node_limit, options.failure_limit))
    options = evolve(options, node_limit=nodes, failure_limit=failures, member=number)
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
    """Each look at the limits is also its chance to hear news and to send a note. This one has a `Pool` for both."""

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
        news = self.news()
        if news is not None and news is not self.heard and self.run and self.run.strategy:
            self.hear(news, self.run.strategy)
        if time.monotonic() > self.noted + SECONDS_BETWEEN_NOTES:
            self.note([])
        return super().check()

    def hear(self, news: News, strategy: Strategy) -> None:
        is_better, self.heard = news.best != self.heard.best, news
        if is_better and news.best is not None:
            strategy.adopt(news.best)
        if news.bound is not None and strategy.search.objective is not None:
            strategy.search.objective.trusted = news.bound
        for batch in news.batches:
            if batch.serial > self.serial and batch.sender != self.number and strategy.exchange:
                strategy.exchange.incoming.extend(batch.clauses)
            self.serial = max(self.serial, batch.serial)

    def report(self, solutions: list[Values]) -> Report:
        report = Report(solutions, member=self.number, bound=self.bound)
        if run := self.run:
            if solutions and run.problem.goals:
                (goal,) = run.problem.goals
                report.cost = -run.score if goal.maximize else run.score
            report.stats, report.method = evolve(run.stats(), levels=()), run.method
            report.clauses = run.strategy.exchange.outgoing() if run.strategy and run.strategy.exchange else []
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
            self.run.on_bound = self.note_bound
            with closing(self.run):
                for values in self.run.improve():
                    self.note([values])
        return evolve(self.report([]), stopped_by=ending.stopped_by, error=ending.error)


def take_part(parcel: bytes, number: int, count: int) -> Report:
    return Member(number).search(parcel, count)
