"""Different searches on the whole problem, which share solutions, bounds and short clauses. One proof ends them."""

from __future__ import annotations

import queue
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing, suppress
from typing import Any

from propcore.limits import Limits, Stopped
from propsolve.errors import WorkerError
from propsolve.problem.snapshot import Problem
from propsolve.search.catalogue import SEARCH
from propsolve.solving.options import Options
from propsolve.solving.parallel.courier import Courier
from propsolve.solving.parallel.member import Batch, News, take_part
from propsolve.solving.parallel.pool import Pool
from propsolve.solving.parallel.residents import Visit, pay_visit
from propsolve.solving.parallel.travel import MAX_LOSSES, POLL_SECONDS, Report, pack
from propsolve.solving.results import Stats, added
from propsolve.solving.run import Stream, Values

# Visits double in length from the first to the second. They grow further where members keep having to start anew.
SHORTEST_VISIT, LONGEST_VISIT = 0.02, 0.25


class OwnWorkers:
    """Runs each member in a process of its own, from start to end."""

    def __init__(self, parcel: bytes, count: int, on_note: Callable[[Any], None]) -> None:
        self.parcel = parcel
        self.count = count
        self.pool = Pool(on_note)

    def begin(self) -> None:
        self.pool.hire(self.count)

    def enlist(self, seat: int, last: Report | None, news: News) -> Future[Report]:
        future = self.pool.submit(take_part, self.parcel, seat, self.count)
        self.tell(news)
        return future

    def tell(self, news: News) -> None:
        self.pool.tell_all(news)

    def check_open(self) -> None:
        """Its pool closes only with it."""

    def close(self) -> None:
        self.pool.close()


class Visitors:
    """Keeps one visit running on an executor for each seat of the portfolio."""

    def __init__(self, parcel: bytes, options: Options) -> None:
        self.courier = Courier(options.executor, options, parcel)
        self.count = self.courier.width
        self.seconds = SHORTEST_VISIT
        self.started: set[int] = set()
        self.futures: dict[int, Future[Report]] = {}

    def begin(self) -> None:
        """The executor has its workers already."""

    def enlist(self, seat: int, last: Report | None, news: News) -> Future[Report]:
        if last and not last.lacking:
            is_extra = last.member not in self.started and len(self.started) >= 2 * self.count
            self.seconds *= 2 if self.seconds < LONGEST_VISIT or is_extra else 1
            self.started.add(last.member)
        number = seat
        while number in self.started:
            number += self.count
        visit = Visit(self.courier.token, number, self.count, self.seconds, news)
        self.futures[seat] = self.courier.submit(pay_visit, visit, last.lacking if last else None)
        return self.futures[seat]

    def tell(self, news: News) -> None:
        """The next visits bring it."""

    def check_open(self) -> None:
        self.courier.check_open()

    def close(self) -> None:
        for future in self.futures.values():
            future.cancel()


class Portfolio:
    """Starts the searches, and gathers their solutions, bounds and statistics."""

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        self.problem = problem
        self.options = options
        self.limits = limits
        self.latest: dict[int, Stats] = {}
        self.news = News()
        self.reported: Values | None = None
        self.method = SEARCH
        # The number of a seat with a note from its member, or with its future when that is done.
        self.events: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

    def stats(self) -> Stats:
        return added(*self.latest.values())

    def next_event(self, crew: OwnWorkers | Visitors) -> tuple[int, Any]:
        while True:
            self.limits.check()
            crew.check_open()
            with suppress(queue.Empty):
                return self.events.get(timeout=POLL_SECONDS)

    def is_better(self, report: Report) -> bool:
        return bool(report.solutions) and (self.news.best is None or report.cost < self.news.cost)

    def is_tighter(self, bound: int) -> bool:
        known = self.news.bound
        return known is None or (bound < known if self.problem.goals[0].maximize else bound > known)

    def unreported(self) -> Stream:
        if self.news.best is not None and self.news.best is not self.reported:
            self.reported = self.news.best
            yield self.reported

    def improve(self, on_bound: Callable[[int, str], None]) -> Stream:
        """Of solutions that come faster than the caller takes them, it gets the last."""
        try:
            yield from self.gather(on_bound)
        except (Stopped, KeyboardInterrupt):
            yield from self.unreported()
            raise
        yield from self.unreported()

    def gather(self, on_bound: Callable[[int, str], None]) -> Stream:
        parcel, options = pack(self.problem, self.options, self.limits), self.options
        is_own = options.executor is None
        crew = OwnWorkers(parcel, options.workers or 1, self.events.put) if is_own else Visitors(parcel, options)
        searching, losses = crew.count, [0] * crew.count

        def enlist(seat: int, last: Report | None = None) -> None:
            crew.enlist(seat, last, self.news).add_done_callback(lambda done: self.events.put((seat, done)))

        with closing(crew):
            crew.begin()
            for seat in range(crew.count):
                enlist(seat)
            while True:
                if self.events.empty():
                    yield from self.unreported()
                seat, event = self.next_event(crew)
                is_note = isinstance(event, Report)
                if not is_note and (event.cancelled() or event.exception()):
                    losses[seat] += 1
                    if losses[seat] == MAX_LOSSES:
                        cause = "it was cancelled" if event.cancelled() else event.exception()
                        raise WorkerError(f"a worker was lost {MAX_LOSSES} times: {cause}")
                    enlist(seat)
                    continue
                report = event if is_note else event.result()
                if report.lacking:
                    enlist(seat, report)
                    continue
                report.raise_any_error()
                self.take_in(report, crew.count, crew.tell, on_bound)
                if self.news.best is not None and not self.problem.goals:
                    return
                if report.is_paused:
                    losses[seat] = 0
                    enlist(seat, report)
                elif not (is_note or report.stopped_by):
                    return
                searching -= bool(report.stopped_by)
                if not searching:
                    raise Stopped(report.stopped_by)

    def take_in(
        self, report: Report, count: int, tell: Callable[[News], None], on_bound: Callable[[int, str], None]
    ) -> None:
        self.latest[report.member] = report.stats
        told = self.news
        if self.is_better(report):
            self.news, self.method = self.news._replace(best=report.solutions[-1], cost=report.cost), report.method
        if report.bound and self.is_tighter(report.bound[0]):
            self.news = self.news._replace(bound=report.bound[0])
            on_bound(*report.bound)
        if report.clauses:
            batches = self.news.batches
            batch = Batch(batches[-1].serial + 1 if batches else 0, report.member, report.clauses)
            self.news = self.news._replace(batches=(*batches, batch)[-2 * count :])
        if self.news is not told and (self.news.best is None or self.problem.goals):
            tell(self.news)
