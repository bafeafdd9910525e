"""Counts in two ways that take turns: by enumeration, and by AND/OR search. Whichever ends first has the answer.

No static measure says which will win. Enumeration branches where the failures are, and AND/OR search follows a fixed
tree but may count astronomically many solutions at a step. So the second gets most of the work only while it is seen
to count much faster.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import closing
from itertools import islice

from attrs import evolve

from propcore.constants import END
from propcore.limits import Limits
from propcore.structure.counting import Counter
from propsolve.errors import RangeError, SizeError
from propsolve.problem.snapshot import Problem
from propsolve.problem.users_code import is_users_code
from propsolve.solving.options import Options
from propsolve.solving.projection import Projected
from propsolve.solving.results import Stats, added
from propsolve.solving.run import Engine, Run
from propsolve.solving.structure.preparing import Preparation
from propsolve.support import ranges

# The work before AND/OR search is first tried, and the least turn that it gets.
LEAST_WAIT, LEAST_TURN = 16_000_000, 2_000_000
# Its first turn also waits for this many times the work of a translation, which it has to repeat.
TRANSLATIONS = 40
# The leader works this many times as long as the other. AND/OR search leads if it counts `LEAD` times as fast.
SHARE, LEAD = 40, 4
# Workers are not started for a count that is surely beyond this.
TOO_MANY_TO_LIST = 10**9


class OutOfTurn(Exception):
    """Laying out the tree has taken all of a turn."""


class Decomposition:
    """The AND/OR side of a count. It gives up for good if its own translation is refused."""

    def __init__(self, problem: Problem, options: Options, limits: Limits) -> None:
        self.problem = problem
        self.options = options
        self.limits = limits
        self.preparation: Preparation | None = None
        self.counter: Counter | None = None
        self.has_given_up = False
        # The work before the search began.
        self.start = 0

    def work(self) -> int:
        return self.preparation.store.clock.work() if self.preparation else 0

    def take_turn(self, work: int, other: Stats) -> bool:
        """Returns whether the count is finished. `other` has what the enumeration spent of the limits."""
        try:
            if self.has_given_up:
                return False
            if self.counter is None and not self.prepare(work).consistent:
                return True
            if self.counter is None:
                return False
            self.counter.node_limit, self.counter.failure_limit = limits_left(self.options, other)
            if self.preparation and self.options.work_limit is not None:
                self.preparation.store.clock.allow(min(self.options.work_limit - other.work, END))
            return self.counter.run(self.work() + work) is not None
        except (RangeError, SizeError):
            self.has_given_up = True
            return False

    def prepare(self, work: int) -> Preparation:
        """If the tree takes more than `work` to lay out, there is no `counter` yet."""
        self.preparation = self.preparation or Preparation(self.problem, self.options.consistency, self.limits)
        clock = self.preparation.store.clock
        until = clock.work() + work

        def spend(amount: int) -> None:
            clock.spend(amount)
            if clock.work() > until:
                raise OutOfTurn

        try:
            if self.preparation.consistent:
                self.counter = Counter(len(self.preparation.hidden), *self.preparation.arguments(spend))
        except OutOfTurn:
            pass
        self.start = clock.work()
        return self.preparation

    def so_far(self, hopefully: bool = False) -> int:
        return self.counter.so_far(hopefully) if self.counter else 0

    def outruns(self, other: Stats) -> bool:
        hope = 0 if self.has_given_up else self.so_far(True)
        return hope * other.work > LEAD * (other.solutions + 1) * (self.work() - self.start)

    def stats(self) -> Stats:
        stats = self.preparation.stats() if self.preparation else Stats()
        return evolve(stats, nodes=self.counter.nodes, failures=self.counter.failures) if self.counter else stats


def limits_left(options: Options, spent: Stats) -> tuple[int, int]:
    nodes = END if options.node_limit is None else min(options.node_limit - spent.nodes, END)
    return nodes, END if options.failure_limit is None else min(options.failure_limit - spent.failures, END)


class Counting:
    """Takes the place of an `Engine` for one count, with `engine` as the enumeration."""

    def __init__(self, engine: Engine, problem: Problem, options: Options, limits: Limits) -> None:
        self.engine = engine
        self.options = options
        self.decomposition = Decomposition(problem, options, limits)

    def count(self, most: int | None) -> None:
        run = self.engine.engine if isinstance(self.engine, Projected) else self.engine
        if isinstance(run, Run):
            self.take_turns(run, most)
        elif not self.spares_the_workers(most):
            self.engine.count(min(most or END, END))

    def has_enough(self, most: int | None) -> bool:
        return most is not None and self.decomposition.so_far() >= most

    def enumeration(self, run: Run, most: int) -> Iterator[None]:
        """It yields where it may pause."""
        if run is not self.engine:
            with closing(self.engine.enumerate()) as stream:
                for _ in islice(stream, most):
                    yield
        elif run.start(enumerates=True):
            tree, counters = run.state.tree, run.state.counters
            while not tree.exhausted and counters.solutions < most:
                yield
                tree.node_pause = counters.nodes + counters.nodes // 16 + 64
                tree.count_up_to(most)

    def take_turns(self, run: Run, most: int | None) -> None:
        clock, decomposition = run.clock, self.decomposition
        due = turn = 0
        for _ in self.enumeration(run, min(most or END, END)):
            due = due or max(LEAST_WAIT, TRANSLATIONS * clock.work() if run is self.engine else 0)
            if clock.work() < due:
                continue
            spent = self.engine.stats()
            turn = 2 * turn or max(LEAST_TURN, due // 8)
            while not decomposition.take_turn(turn, spent) and not self.has_enough(most):
                if not decomposition.outruns(spent):
                    due = max(SHARE * decomposition.work(), 2 * clock.work())
                    break
                if decomposition.work() > SHARE * clock.work():
                    due = 2 * clock.work()
                    break
                turn += turn // 2
            else:
                return
            counters = run.state.counters
            counters.node_limit, counters.failure_limit = limits_left(self.options, decomposition.stats())

    def spares_the_workers(self, most: int | None) -> bool:
        """Gives AND/OR search one turn, and lets it finish the count if the workers never would."""
        decomposition = self.decomposition
        space = sum(math.log(ranges.size(x.ranges)) for x in decomposition.problem.variables)
        # Users' code is to run in the workers alone.
        if space < math.log(TOO_MANY_TO_LIST) or any(map(is_users_code, decomposition.problem.nodes())):
            return False
        turn = LEAST_TURN + 10_000 * len(decomposition.problem.constraints)
        is_finished = decomposition.take_turn(turn, Stats())
        if decomposition.so_far(True) < TOO_MANY_TO_LIST:
            self.decomposition = Decomposition(decomposition.problem, self.options, decomposition.limits)
            return False
        while not (is_finished or decomposition.has_given_up or self.has_enough(most)):
            is_finished = decomposition.take_turn(turn, Stats())
        return not decomposition.has_given_up

    def stats(self) -> Stats:
        own = self.engine.stats()
        solutions = max(own.solutions, self.decomposition.so_far())
        return evolve(added(own, self.decomposition.stats()), solutions=solutions)

    def close(self) -> None:
        self.engine.close()
        if self.decomposition.preparation:
            self.decomposition.preparation.store.clock.is_stopped = True
