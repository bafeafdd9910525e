"""Tabu search for the makespan of a shop, on the whole of it or on one stretch of time after another."""

from __future__ import annotations

import cython

from propcore.memory import Workspace
from propcore.planning.critical_moves import CriticalMoves
from propcore.planning.plan import Plan, Snapshot
from propcore.planning.sequences import Sequences

if not cython.compiled:
    from propcore.constants import END

# Checks by the decoder get one part in so many of the work, and after so many failed ones it returns to a valid plan.
CHECKING = 12
FAILED_CHECKS = 6
THRIFTS = (0, 4, 0, 1, 8)


class TabuSearch(Workspace):
    """What the `Sequences` leave out is checked now and then, by the decoder and the rules: a plan counts if it passes.

    Each record is checked, though of a quick succession only the last. After `patience` steps without one, the search
    goes on from the best plan.

    A step costs as much as there are tasks. So a large shop is searched in windows of about `width` tasks, outside
    which all keep their order. Every longest path crosses each window, and can be shortened there.
    """

    def __init__(self, plan: Plan, patience: int) -> None:
        Workspace.__init__(self)
        self.plan = plan
        self.project = self.plan.project
        self.shop = Sequences(plan)
        self.moves = CriticalMoves(plan, self.shop)
        self.patience = patience
        self.candidate = Snapshot(self.plan.project)
        self.valid = Snapshot(self.plan.project)
        # The modes and the positions of the tasks in the best plan of this window.
        self.kept_modes = self.ints(self.project.count, 0)
        self.kept_positions = self.ints(self.project.count, 0)
        self.steps = self.improved = self.record = self.failed = self.passed = self.checks = 0
        self.check_due = self.restarts = 0

    def restart(self) -> None:
        """From the best plan."""
        self.shop.load(self.plan.best.modes, self.plan.best.starts)
        self.remember(self.valid)
        self.record = END if self.plan.best.violation else self.plan.best.cost
        self.candidate.cost = END
        self.improved = self.steps
        self.failed = 0
        self.moves.thrift = THRIFTS[self.restarts % len(THRIFTS)]
        self.restarts += 1

    def run(self, work: int, bound: int, width: int, window_patience: int) -> None:
        """No plan costs less than the `bound`. A window ends after so many steps that do not shorten its paths."""
        clock = self.plan.clock
        until = clock.work() + work
        while clock.work() < until and self.record > bound:
            self.steps += 1
            self.moves.record = self.record
            if width < self.project.count:
                self.search_window(width, window_patience)
            elif not self.moves.step():
                self.improved = min(self.improved, self.steps - self.patience + 100)
            if self.shop.makespan < min(self.record, self.candidate.cost):
                self.remember(self.candidate)
            if clock.work() >= self.check_due:
                self.check()
            if self.steps - self.improved > self.patience:
                self.check()
                self.restart()
        if self.candidate.cost < END:
            self.check()

    def search_window(self, width: int, patience: int) -> None:
        shop = self.shop
        count = self.project.count
        low = max(min(self.plan.random.below(count) - (width >> 1), count - width), 0)
        shop.focus(low, low + width)
        self.keep(0, count)
        self.moves.record = shop.makespan
        idle = 0
        while idle < patience and self.moves.step():
            idle += 1
            if shop.makespan <= self.moves.record:
                idle = idle if shop.makespan == self.moves.record else 0
                self.moves.record = shop.makespan
                self.keep(shop.low, shop.high)
        shop.load(self.kept_modes, self.kept_positions)

    def keep(self, first: int, last: int) -> None:
        for position in range(first, last):
            task = self.shop.order[position]
            self.kept_modes[task] = self.shop.modes[task]
            self.kept_positions[task] = position
        self.plan.clock.fuel -= (last - first) >> 2

    # Checks

    def remember(self, snapshot: Snapshot) -> None:
        for task in range(self.project.count):
            snapshot.modes[task] = self.shop.modes[task]
            snapshot.starts[task] = snapshot.wishes[task] = self.shop.heads[task]
        snapshot.cost = self.shop.makespan
        self.plan.clock.fuel -= self.project.count >> 2

    def check(self) -> None:
        """While every check has passed, those of plans that are no records are rare."""
        plan = self.plan
        start = plan.clock.work()
        is_record = self.candidate.cost < END
        if not is_record:
            self.remember(self.candidate)
        for position in range(self.project.groups):
            self.candidate.order[position] = plan.decoder.order[position]
        plan.load(self.candidate)
        plan.decoder.arrange_by_start()
        plan.evaluate()
        self.checks += 1
        if plan.violation() == 0 and plan.cost() <= self.candidate.cost:
            self.passed += 1
            self.failed = 0
            self.valid, self.candidate = self.candidate, self.valid
        elif plan.best.violation == 0:
            self.failed += 1
        self.candidate.cost = END
        if plan.best.violation == 0 and plan.best.cost < self.record:
            self.record = plan.best.cost
            self.improved = self.steps
        if self.failed >= FAILED_CHECKS:
            self.failed = 0
            self.shop.load(self.valid.modes, self.valid.starts)
        pause = CHECKING * (4 if self.passed == self.checks else 1)
        self.check_due = plan.clock.work() + pause * (plan.clock.work() - start)
