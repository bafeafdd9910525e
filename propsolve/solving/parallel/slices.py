"""A slice: a short stretch of search below one path, run on any executor.

Its report depends on nothing that an earlier slice left behind, so a lost one can simply be run again.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from propcore.constants import END
from propcore.limits import Limits
from propcore.search.depth_first import DepthFirst
from propcore.search.path import Step
from propcore.search.traversals import tentatively
from propsolve.solving.parallel.travel import Report, unpack
from propsolve.solving.results import COUNTERS, Stats
from propsolve.solving.run import Run

# The values of all the solutions in one report.
MAX_VALUES = 1 << 18
# A slice lasts at least this many times as long as it took to reach its start.
MIN_RETURN = 4
MAX_STRIDE_SECONDS = 0.001


class Slice(NamedTuple):
    """The order for one slice, as it is sent to a worker.

    `token` names the problem. `best` is the value to beat. The last four are what is left of the limits.
    """

    token: bytes
    path: list[Step]
    losses: int
    seconds: float
    best: int | None
    lists_solutions: bool
    time_left: float
    nodes_left: int
    failures_left: int
    solutions_left: int


class Site:
    """A translated problem at its root fixpoint, kept from one slice to the next."""

    def __init__(self, token: bytes, parcel: bytes, limits: Limits | None = None) -> None:
        self.token = token
        self.limits = limits or Limits()
        self.is_wanted: Callable[[], bool] = bool
        self.run = Run(*unpack(parcel), self.limits)
        self.search: DepthFirst | None = None
        self.is_started = False

    def run_slice(self, task: Slice, is_wanted: Callable[[], bool] = bool) -> Report:
        """It ends early once its thread `is_wanted` elsewhere."""
        report, before, self.is_wanted = Report(), self.run.stats(), is_wanted
        with report.catching():
            self.explore(task, report)
        after = self.run.stats()
        report.stats = Stats(**{name: getattr(after, name) - getattr(before, name) for name in COUNTERS})
        return report

    def explore(self, task: Slice, report: Report) -> None:
        if not self.is_started:
            self.is_started = True
            enumerates = task.solutions_left > 1 and not self.run.problem.goals
            if self.run.start(enumerates) and self.run.state.tree.propagate():
                self.search = self.run.state.tree
        if (search := self.search) is None:
            return
        search.is_recording = True
        if search.hints is not None:
            # Giving them up restarts the search, which is right only for the slice that has the whole tree.
            search.hints.is_active = not task.path
        search.counters.node_limit = min(search.counters.nodes + task.nodes_left, END)
        search.counters.failure_limit = min(search.counters.failures + task.failures_left, END)
        if search.objective is not None:
            search.objective.start_from(task.best)
            report.bound = search.objective.proved, report.method  # of the root, which no slice changes
        with tentatively(search):
            started = time.monotonic()
            search.follow(task.path)
            arrived = time.monotonic()
            self.advance(search, task, report, arrived + max(task.seconds, MIN_RETURN * (arrived - started)))
            report.rest = None if search.exhausted else search.path.steps()

    def advance(self, search: DepthFirst, task: Slice, report: Report, until: float) -> None:
        """Ends at a pause, at the end of the tree, or with the last solution that is wanted."""
        most = search.counters.solutions + task.solutions_left
        room = MAX_VALUES // (len(self.run.problem.variables) + 1)
        stride = 1
        while not search.exhausted and search.counters.solutions < most:
            started = time.monotonic()
            search.node_pause = search.counters.nodes + stride
            if task.lists_solutions:
                while search.counters.solutions < most and search.next_solution():
                    report.solutions.append(self.run.values())
            else:
                self.run.pass_solutions(most)
            now = time.monotonic()
            if (now >= until and not search.follows_hints()) or len(report.solutions) > room or self.is_wanted():
                break
            stride = (
                min(2 * stride, 4096) if now - started < min(task.seconds / 16, MAX_STRIDE_SECONDS) else stride // 2 + 1
            )


# Executors may run slices in several threads of one process.
local = threading.local()


def run_slice(parcel: bytes, task: Slice) -> Report:
    report = Report()
    # It is put back only if it is still at its root.
    site: Site | None = local.__dict__.pop("site", None)
    with report.catching():
        if site is None or site.token != task.token:
            site = Site(task.token, parcel)
        site.limits.deadline = time.monotonic() + task.time_left
        report = site.run_slice(task)
        if report.stopped_by is report.error is None:
            local.site = site
    return report
