"""The base of every propagator."""

from __future__ import annotations

from collections.abc import Iterable

import cython

from propcore.clock import Clock
from propcore.learning.reason import Reason
from propcore.memory import Workspace
from propcore.queue import Queue
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.bits import peek_at
    from propcore.constants import ACTIVE, ALL_EVENTS


def source_of(x: IntVar) -> IntVar:
    return x if x.origin is None else x.origin.leader


class Propagator(Workspace):
    """Filters the domains of `vars`. `propagate` and `on_event` return ACTIVE, ENTAILED or FAILED.

    An *idempotent* propagator is not woken by its own changes. An *incremental* one gets each change
    through `on_event`, and `propagate` runs only at the start and when deferred.
    """

    # The level that a profile or a cause gives for it: "domain", "bounds", "value" or "partial".
    strength = "partial"

    def __init__(
        self, variables: Iterable[IntVar], priority: int, idempotent: bool = False, incremental: bool = False
    ) -> None:
        self.init_in_place(list(variables), priority, idempotent, incremental)

    def init_in_place(self, variables: list[IntVar], priority: int, idempotent: bool, incremental: bool) -> None:
        """As the constructor, but a plain C call, and it keeps the list. For classes that models have millions of."""
        self.blocks = None
        self.vars = variables
        self.peek = peek_at(self.vars)
        self.arity = len(self.vars)
        self.priority = priority
        self.incremental = incremental
        # With a variable or its views at two positions, a change made at one is news at the other.
        self.idempotent = idempotent and not self.repeats_a_variable()
        self.started = False
        self.has_short_reasons = self.arity <= 16
        # The work of one reason, beyond what `explain` spends itself.
        self.reason_cost = 30 + 6 * min(self.arity, 100_000_000)
        # The model's constraint that a failure counts against, or -1.
        self.constraint = -1

    def expect_short_reasons(self) -> None:
        """For one with a long scope, each of whose reasons is about a few variables."""
        self.has_short_reasons = True
        self.reason_cost = 50

    def repeats_a_variable(self) -> bool:
        if self.arity <= 3:
            for index in range(self.arity):
                for other in range(index):
                    if self.vars[index].size > 1 and source_of(self.vars[index]) is source_of(self.vars[other]):
                        return True
            return False
        seen = set()
        for x in self.vars:
            source = source_of(x)
            if source in seen and x.size > 1:
                return True
            seen.add(source)
        return False

    def join(self, queue: Queue, clock: Clock) -> None:
        """Enough for a propagator that another one runs."""
        self.queue = queue
        self.trail = queue.trail
        self.clock = clock

    def attach(self, queue: Queue, clock: Clock) -> None:
        self.join(queue, clock)
        self.first_slot = queue.slot_count
        self.task = queue.add_tasks(self.priority, self.arity if self.incremental else 0)
        self.woken_task = self.task + 1 if self.incremental else self.task
        for index in range(self.arity):
            events = self.events(index)
            if events and self.vars[index].size > 1:
                slot = self.first_slot + index if self.incremental else 0
                self.vars[index].subscribe(queue.subscription(self.woken_task, slot, events))

    def events(self, index: int) -> int:
        """The events of `vars[index]` that wake this propagator."""
        return ALL_EVENTS

    def setup(self) -> None:
        """Build the state. Called once, at the root, just before the first `propagate`."""

    def propagate(self) -> int:
        raise NotImplementedError

    def on_event(self, index: int, events: int) -> int:
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        """Name facts about the domains of `reason` under which the constraint has no solution.

        It is asked about a failure, or about a change by supposing the opposite, so one method serves for both.
        It must not read the variables or any incremental state, which have moved on. Returning False, as here,
        gives the default reason.
        """
        return False

    def is_reason_short(self, note: int) -> bool:
        """Whether the reason for a change with this note is cheap enough to ask for merely to shorten a clause."""
        return self.has_short_reasons

    def explain_by_scope(self, reason: Reason) -> None:
        """The default reason: the domains of the whole scope, which are enough for any sound propagator."""
        for x in self.vars:
            reason.domain(x)

    def has_events(self) -> bool:
        """In `on_event`: whether it will be called again in this run."""
        return self.queue.first_slots[self.woken_task] != 0

    def defer(self, priority: int) -> None:
        """Have `propagate` run later, unless it is already waiting."""
        if self.queue.states[self.task] == 0:
            self.queue.push(self.task, priority)
