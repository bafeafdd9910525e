"""Shares one tree among workers.

A part of the tree is a path. A worker searches it for a moment and returns the path to what is left, so the
parts always cover the unexplored tree exactly once. Any open decision of a path can be cut off as a new part.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator, Hashable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing, contextmanager

from propcore.constants import END, EQUAL
from propcore.limits import Limits, Stopped
from propcore.search.path import Step
from propcore.search.traversals import cut, first_open
from propsolve.errors import WorkerError
from propsolve.problem.snapshot import Problem
from propsolve.problem.users_code import is_users_code
from propsolve.search.catalogue import SEARCH
from propsolve.solving.options import Options
from propsolve.solving.parallel.courier import Courier
from propsolve.solving.parallel.pool import Pool
from propsolve.solving.parallel.slices import Site, Slice, run_slice
from propsolve.solving.parallel.travel import MAX_LOSSES, POLL_SECONDS, Report, pack
from propsolve.solving.results import Stats, added
from propsolve.solving.run import Stream

# A part can be cut only between slices. So they are short while a worker has none, and double up to the longest.
SHORTEST_SECONDS = 0.002
LONGEST_SECONDS = 0.1
# Most parts turn out tiny, so a few workers need many in reserve.
SPARE_PARTS = 12
TRAINING_NODES = 20_000


class Split:
    """Hands parts of the tree to workers, and divides what they have left until none remains."""

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        self.problem = problem
        self.options = options
        self.limits = limits
        self.token = os.urandom(12)
        self.total = Stats()
        self.best: int | None = None
        self.method = SEARCH
        self.waiting: list[list[Step]] = [[]]
        self.running: dict[Future[Report], Slice] = {}
        self.site: Site | None = None
        self.workers_nodes = 0

    def stats(self) -> Stats:
        return self.total

    def count(self, most: int) -> None:
        for _ in self.reports(most, lists_solutions=False):
            pass

    def enumerate(self) -> Stream:
        with closing(self.reports(END)) as reports:
            for report in reports:
                yield from report.solutions

    def improve(self, on_bound: Callable[[int, str], None]) -> Stream:
        self.on_bound = on_bound
        with closing(self.reports(END if self.problem.goals else 1)) as reports:
            for values in (values for report in reports for values in report.solutions):
                if not self.problem.goals:
                    yield values
                    break
                (goal,) = self.problem.goals
                value = goal.value_in(values)
                if self.best is None or (value > self.best if goal.maximize else value < self.best):
                    self.best = value
                    yield values

    @contextmanager
    def courier(self, has_caller: bool) -> Iterator[tuple[Courier, int]]:
        """What submits the slices, and how many to give it at once. The caller may stand for one worker."""
        payload = pack(self.problem, self.options, self.limits)
        if self.options.executor is None:
            with closing(Pool()) as pool:
                courier = Courier(pool, self.options, payload)
                pool.hire(courier.width - has_caller)
                self.site = Site(self.token, payload, self.limits) if has_caller else None
                yield courier, courier.width - has_caller
            return
        courier = Courier(self.options.executor, self.options, payload)
        try:
            yield courier, 2 * courier.width  # the spare ones hide its latency
        finally:
            for future in self.running:
                future.cancel()

    def reports(self, most: int, lists_solutions: bool = True) -> Generator[Report, None, None]:
        """Until the tree is exhausted, or `most` solutions were found."""
        seconds, options = SHORTEST_SECONDS, self.options
        # The caller would be idle in a count. Users' code runs only in workers, where it can do no harm.
        has_caller = not (lists_solutions or options.executor or options.search or callable(options.consistency))
        with self.courier(has_caller and not any(map(is_users_code, self.problem.nodes()))) as (courier, width):
            while (self.waiting or self.running) and self.total.solutions < most:
                self.limits.check()
                courier.check_open()
                self.divide(2 * width + SPARE_PARTS)
                # A worker that is still starting must not hold the whole tree.
                while len(self.waiting) > (self.site is not None) and len(self.running) < width:
                    self.submit(courier, self.slice(self.next_part(True), seconds, lists_solutions, most))
                if len(self.running) < width:
                    seconds = SHORTEST_SECONDS
                for task, report in self.gather(courier, seconds, most):
                    report.raise_any_error()
                    self.total = added(self.total, report.stats)
                    yield report
                    if report.bound:
                        self.on_bound(*report.bound)
                    if report.stopped_by or self.total.work > (options.work_limit or END):
                        raise Stopped(report.stopped_by or "work limit")
                    if report.rest is not None:
                        self.put_back(report.rest, task.seconds == LONGEST_SECONDS)
                        seconds = min(2 * seconds, LONGEST_SECONDS)

    def next_part(self, is_for_worker: bool) -> list[Step]:
        """Beside a caller that searches, a worker waits for each new part, so it gets the largest.

        But its heuristic learns on small ones first: a blind choice near the root makes the whole tree larger.
        """
        if self.site:
            sign = -1 if is_for_worker and self.workers_nodes > TRAINING_NODES * (len(self.running) + 1) else 1
            self.waiting.sort(key=lambda path: sign * sum(step.operator == EQUAL for step in path[: first_open(path)]))
        return self.waiting.pop()

    def gather(self, courier: Courier, seconds: float, most: int) -> Iterator[tuple[Slice, Report]]:
        """The slices that have ended. The caller's own ends as soon as a worker needs another."""
        patience = POLL_SECONDS
        if self.site and self.waiting:
            task, patience = self.slice(self.next_part(False), seconds, False, most), 0
            yield task, self.site.run_slice(task, lambda: any(each.done() for each in self.running))
        for future in wait(self.running, patience, FIRST_COMPLETED).done:
            task = self.running.pop(future)
            if future.cancelled() or future.exception():
                self.submit(courier, self.again(task, future))
            elif (report := future.result()).lacking:
                self.submit(courier, task, report.lacking)
            else:
                self.workers_nodes += report.stats.nodes
                yield task, report

    def put_back(self, path: list[Step], is_large: bool) -> None:
        """A large part leaves its highest open side in reserve, where the other parts may all be tiny."""
        if is_large and (place := first_open(path)) != END:
            self.waiting += reversed(cut(path, place))
            self.total = added(self.total, Stats(nodes=1))
        else:
            self.waiting.append(path)

    def divide(self, wanted: int) -> None:
        """Cut off the highest open decisions, whose other sides are likely the largest."""
        while self.waiting and len(self.waiting) + len(self.running) < wanted:
            place, number = min((first_open(path), number) for number, path in enumerate(self.waiting))
            if place == END:
                break
            self.waiting += cut(self.waiting.pop(number), place)
            self.total = added(self.total, Stats(nodes=1))

    def slice(self, path: list[Step], seconds: float, lists_solutions: bool, most: int) -> Slice:
        nodes, failures = self.options.node_limit, self.options.failure_limit
        return Slice(
            token=self.token,
            path=path,
            losses=0,
            seconds=seconds,
            best=self.best,
            lists_solutions=lists_solutions,
            time_left=self.limits.deadline - time.monotonic(),
            nodes_left=END if nodes is None else nodes - self.total.nodes,
            failures_left=END if failures is None else failures - self.total.failures,
            solutions_left=most - self.total.solutions,
        )

    def submit(self, courier: Courier, task: Slice, lacking: Hashable = None) -> None:
        self.running[courier.submit(run_slice, task, lacking)] = task

    @staticmethod
    def again(task: Slice, future: Future[Report]) -> Slice:
        if task.losses + 1 == MAX_LOSSES:
            cause = "it was cancelled" if future.cancelled() else future.exception()
            raise WorkerError(f"a part of the search was lost {MAX_LOSSES} times: {cause}")
        return task._replace(losses=task.losses + 1)
