"""Walks a constraint as a search that learns would, and tests the reason for every change on the way."""

from __future__ import annotations

from propcore.search.depth_first import DepthFirst
from propsolve.search.learner import Learner
from propsolve.search.tuning import Tuning
from propsolve.solving.reason_audit import ReasonAudit
from propsolve.testing.engine import Build, Domains, Engine


class LearningEngine(Engine):
    """An `Engine` in its learning form. `fault` says what was wrong with the first wrong reason."""

    def __init__(self, domains: Domains, build: Build, layout: str = "small") -> None:
        super().__init__(domains, build, layout)
        self.fault: str | None = None
        self.audit: ReasonAudit | None = None
        if self.store.propagate():
            self.learner = Learner(self.translator, self.vars, DepthFirst(self.store, []), [], False, Tuning())
            names = [f"x{place}" for place in range(len(domains))]
            self.audit = ReasonAudit(self.translator, self.learner, Engine(domains, build, layout).translator, names)
            self.learner.take_over()
        else:
            self.store.queue.failed = True

    def propagated(self) -> Domains | None:
        after = super().propagated()
        if self.audit and not self.fault:
            self.fault = self.audit.fault(after is not None)
        self.store.queue.forget_cause()
        return after
