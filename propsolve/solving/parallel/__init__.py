"""Search in several processes."""

from __future__ import annotations

from collections.abc import Callable

from propcore.limits import Limits
from propsolve.problem.snapshot import Problem
from propsolve.solving.options import Options
from propsolve.solving.parallel.portfolio import Portfolio
from propsolve.solving.parallel.split import Split
from propsolve.solving.results import Stats
from propsolve.solving.run import Stream


class Parallel:
    """The `Engine` for several workers: a portfolio to find or optimise, and a split to enumerate or count.

    On an executor, a portfolio only optimises by the default search. All else is split there, and so is a search with
    a limit on nodes or failures, which a split can keep exactly.
    """

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        self.split = Split(problem, options, limits)
        self.portfolio = Portfolio(problem, options, limits)
        self.active: Split | Portfolio = self.split
        self.on_bound: Callable[[int, str], None] = lambda bound, method: None

    def improve(self) -> Stream:
        options = self.split.options
        is_plain = options.node_limit is None and options.failure_limit is None and not options.search
        if options.executor is None or (is_plain and self.split.problem.goals):
            self.active = self.portfolio
        return self.active.improve(self.on_bound)

    @property
    def method(self) -> str:
        return self.active.method

    def enumerate(self) -> Stream:
        return self.split.enumerate()

    def count(self, most: int) -> None:
        self.split.count(most)

    def stats(self) -> Stats:
        return self.active.stats()

    def close(self) -> None:
        """The workers have ended with the stream that they served."""
