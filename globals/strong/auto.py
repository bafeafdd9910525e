"""Applies a level where it pays, and backs off where it does not.

A level has a balance of work. Each run costs what it took, and each failure that it finds earns what such a
failure is worth: the work of refuting that node without it. That worth is measured by *audits*, in which a
failure is kept secret and the search goes on. What a removal saves cannot be measured so, since it shrinks every
subtree below: a run that removes anything earns half the ordinary work of its node. A level that runs out of
balance rests until the ordinary propagators have done many times the work that it lost.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cython

from globals.strong.level import Level
from propcore.memory import Workspace
from propcore.store import FixpointHook, Store
from propcore.trail import Cell, Cells

if not cython.compiled:
    from propcore.constants import ACTIVE, END, UNARY

# Work that may be spent on trust: about a millisecond.
ALLOWANCE = 300_000
# Building waits until the search has done this many times its estimated work.
BUILD_PATIENCE = 2
# A rest lasts this many times the work lost, for each candidate.
PATIENCE = 32
# A fresh balance covers this many average runs, and a balance grows to at most this many fresh ones.
RUNS_ON_TRIAL = 64
MAX_SAVINGS = 16
# One failure in this many is audited, and the worth is a moving average over as many audits.
AUDIT_PERIOD = 32


class Candidate(Workspace):
    """A level on one subnetwork. `build` makes it, at an estimated `price`, and may be called at any depth."""

    def __init__(self, build: Callable[[], Level], price: int) -> None:
        Workspace.__init__(self)
        self.build = build
        self.price = price
        self.level: Level | None = None
        self.resume_at = self.balance = self.grant = self.spent = 0
        self.runs = self.failures = self.audits = self.next_audit = self.worth = self.rests = 0

    def start(self, store: Store) -> None:
        level = cython.cast(Level, self.build())
        self.level = level
        level.join(store.queue, store.clock)
        level.setup()
        self.sizes = Cells(store.trail, level.arity, 0)

    def catch_up(self, level: Level, is_news: bool) -> bool:
        """Find the variables that changed since the level last ran on this branch. Its own changes are no news."""
        changed = False
        for position in range(level.arity):
            if level.vars[position].size != self.sizes.values[position]:
                self.sizes.set(position, level.vars[position].size)
                if is_news:
                    level.notice(position)
                changed = True
        level.clock.fuel -= level.arity >> 2
        return changed

    def enforce(self, store: Store) -> bool:
        """Reach the common fixpoint of the level and the store. Returns False on a failure."""
        level = cython.cast(Level, self.level)
        while self.catch_up(level, True):
            removed = level.removed
            if store.observer is not None:
                store.observer.enter(level)
            level.run()
            if store.observer is not None:
                store.observer.leave()
            self.blamed = level.constraint
            if store.queue.failed:
                return store.run_queue()
            if level.removed > removed:
                self.catch_up(level, False)
            if not store.run_queue():
                self.blamed = store.culprit()
                return False
        return True


class AutoConsistency(FixpointHook):
    """The `"auto"` consistency.

    `survey` finds the candidates, at an estimated `price`. If `eager`, nothing waits or rests.
    """

    def __init__(self, store: Store, survey: Callable[[], Sequence[Candidate]], price: int, eager: bool) -> None:
        FixpointHook.__init__(self, [], UNARY)
        self.store = store
        self.number = len(store.propagators)
        self.survey: Callable[[], Sequence[Candidate]] | None = survey
        self.eager = eager
        self.allowance = END if eager else ALLOWANCE
        self.candidates: list[Candidate] = []
        self.strong_work = self.last_run = self.last_step = 0
        self.resume_at = self.due(price)
        self.audited: Candidate | None = None
        self.within_audit = Cell(store.trail, 0)

    def propagate(self) -> int:
        return ACTIVE

    def savings(self) -> int:
        """The work that the failures of the levels have spared the search, by their audits."""
        return sum([each.failures * each.worth for each in self.candidates])

    def ordinary_work(self) -> int:
        return self.clock.work() - self.strong_work

    def due(self, price: int) -> int:
        return 0 if price <= self.allowance else BUILD_PATIENCE * price

    def follow(self, consistent: bool) -> bool:
        if self.queue.is_logged:  # its balances are those of a search that does not learn
            return consistent
        if self.audited is not None:
            self.watch_audit(self.audited)
        if not consistent or self.ordinary_work() < self.resume_at:
            return consistent
        before = self.clock.work()
        now = self.ordinary_work()
        self.last_step = min(now - self.last_run, ALLOWANCE)
        self.last_run = now
        if self.survey is not None:
            self.take_survey()
        self.resume_at = END
        for candidate in self.candidates:
            if consistent and candidate.resume_at <= now and candidate is not self.audited:
                consistent = self.apply(candidate, now)
            self.resume_at = min(self.resume_at, candidate.resume_at)
        self.strong_work += self.clock.work() - before
        return consistent

    def take_survey(self) -> None:
        assert self.survey is not None
        self.candidates = list(self.survey())
        self.survey = None
        for candidate in self.candidates:
            candidate.resume_at = self.due(candidate.price)

    def apply(self, candidate: Candidate, now: int) -> bool:
        if candidate.level is None:
            candidate.start(self.store)
        if candidate.balance <= 0:
            candidate.grant = max(ALLOWANCE, RUNS_ON_TRIAL * (candidate.spent // max(candidate.runs, 1)))
            candidate.balance = candidate.grant
        before = self.clock.work()
        level = cython.cast(Level, candidate.level)
        removed = level.removed
        consistent = self.begin_audit(candidate) or candidate.enforce(self.store)
        cost = self.clock.work() - before
        candidate.runs += 1
        candidate.spent += cost
        candidate.balance -= cost
        if not consistent:
            self.constraint = candidate.blamed
            self.queue.cause = self.number
            candidate.failures += 1
            candidate.next_audit += AUDIT_PERIOD // 4 if self.within_audit.value else 0
            self.reward(candidate, candidate.worth)
        if not consistent or level.removed > removed:
            self.reward(candidate, self.last_step // 2)
        if candidate.balance <= 0 and not self.eager:
            candidate.rests += 1
            candidate.resume_at = now + PATIENCE * len(self.candidates) * (candidate.grant - candidate.balance)
        return consistent

    def reward(self, candidate: Candidate, work: int) -> None:
        candidate.balance = min(candidate.balance + work, MAX_SAVINGS * candidate.grant)

    def begin_audit(self, candidate: Candidate) -> bool:
        """If an audit is due and the level would fail here, leave the node to the search and return True.

        One that is cut short leaves many doomed branches. Each failure among those puts off the next audit.
        """
        if self.audited is not None or self.within_audit.value:
            return False
        if candidate.failures < candidate.next_audit or self.trail.depth == 0:
            return False
        self.trail.push()
        if self.store.observer is not None:
            self.store.observer.is_trial = True
        consistent = candidate.enforce(self.store)
        if self.store.observer is not None:
            self.store.observer.is_trial = False
        self.trail.pop()
        if consistent:
            return False
        candidate.audits += 1
        candidate.next_audit = candidate.failures + min(candidate.audits >> 2, AUDIT_PERIOD)
        self.audited = candidate
        self.audit_start = self.clock.work()
        self.audit_limit = 16 * (candidate.spent // (candidate.failures + candidate.audits)) + (ALLOWANCE >> 4)
        self.within_audit.set(candidate.audits)
        return True

    def watch_audit(self, candidate: Candidate) -> None:
        """An audit ends when the search leaves its node, or when the failure has plainly paid."""
        saved = self.clock.work() - self.audit_start
        if self.within_audit.value != candidate.audits or saved > self.audit_limit:
            candidate.worth += (saved - candidate.worth) // min(candidate.audits, AUDIT_PERIOD)
            self.reward(candidate, candidate.worth)
            self.audited = None
