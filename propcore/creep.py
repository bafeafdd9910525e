"""Ends a propagation that *creeps*: bounds that chase each other a step at a time, as under x < y and y < x."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, UNARY

# A propagator that runs so often in one window is a suspect.
MIN_RUNS = 3
MAX_BACKOFF = 64


class CreepWatch(Propagator):
    """Once a propagation has outlasted its `patience`, it counts who runs during as many steps again.

    `refute` gets the positions of those that keep running. If they contradict each other, it returns a constraint to
    blame and the facts under which they do, as (variable, operator, value). The store then fails at once, as it
    would have in the end. Each false alarm doubles the patience, and each true one halves it.
    """

    def __init__(self, position: int, refute: Callable[[list[int]], Any]) -> None:
        """`position` is the one that it gets in the store. It is never queued."""
        Propagator.__init__(self, [], UNARY)
        self.position = position
        self.refute = refute
        self.patience = self.least_patience = 256 + 2 * position
        self.window_start = 0
        self.runs: dict[int, int] = {}
        self.facts: Sequence[tuple[IntVar, int, int]] = ()

    def propagate(self) -> int:
        return ACTIVE

    def see(self, steps: int) -> None:
        """`queue.cause` has just run, in step `steps` of its propagation, which is beyond the patience."""
        if steps == self.patience + 1:
            self.runs = {}
            self.window_start = steps
        if steps >= self.window_start:
            self.runs[self.queue.cause] = self.runs.get(self.queue.cause, 0) + 1
        if steps >= self.window_start + self.patience and not self.queue.failed:
            self.judge()
            self.runs = {}
            self.window_start = 4 * steps

    def judge(self) -> None:
        found = self.refute([position for position, count in self.runs.items() if count >= MIN_RUNS])
        if found is None:
            self.patience = min(2 * self.patience, MAX_BACKOFF * self.least_patience)
        else:
            self.patience = max(self.patience >> 1, self.least_patience)
            self.constraint, self.facts = found
            self.queue.cause = self.position
            self.queue.fail()

    def explain(self, reason: Reason) -> bool:
        for x, operator, value in self.facts:
            reason.fact(x, operator, value)
        return True

    def explain_by_scope(self, reason: Reason) -> None:
        raise AssertionError("a fact behind a cycle did not hold")
