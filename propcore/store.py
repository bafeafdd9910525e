"""The store holds the variables and propagators of one solve, and runs them to a fixpoint."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.clock import Clock
from propcore.creep import CreepWatch
from propcore.observer import Observer
from propcore.propagator import Propagator
from propcore.queue import Queue
from propcore.trail import Trail
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, ASLEEP, END, ENTAILED, FAILED, FIRST_TASK, SUSPENDED


class FixpointHook(Propagator):
    """Runs after each fixpoint instead of on events, so it costs nothing while it chooses to do nothing."""

    def follow(self, consistent: bool) -> bool:
        """Perhaps filter further, ending on a fixpoint. Returns whether the store is still consistent."""
        return consistent


class Store:
    """A constraint network at some node of a search."""

    def __init__(self, clock: Clock) -> None:
        self.trail = Trail()
        self.queue = Queue(self.trail)
        self.clock = clock
        self.variables: list[IntVar] = []
        self.propagators: list[Propagator] = []
        self.fixpoint_hook: FixpointHook | None = None
        self.observer: Observer | None = None
        self.creep_watch: CreepWatch | None = None
        # A propagator that no event wakes. It runs once in each propagation, at its priority.
        self.standing: Propagator | None = None
        self.propagations = 0
        # The steps of the current propagation, and how many may pass unwatched.
        self.steps = 0
        self.patience = END

    def new_variable(self, ranges: Sequence[tuple[int, int]]) -> IntVar:
        variable = IntVar(self.queue, ranges)
        variable.number = len(self.variables)
        self.variables.append(variable)
        return variable

    def add(self, propagator: Propagator) -> None:
        """Post a propagator. Only at the root."""
        self.propagators.append(propagator)
        propagator.attach(self.queue, self.clock)

    def retire(self, propagator: Propagator) -> None:
        """Silence a propagator for good. Only at the root."""
        self.queue.put_to_sleep(propagator.task)

    def switch(self, suspended: Sequence[Propagator], resumed: Sequence[Propagator]) -> None:
        """Silence some propagators, and wake some that were. Only at the root.

        They get no events for what they missed, so their full filters must catch up.
        """
        states = self.queue.states
        for each in suspended:
            task = cython.cast(Propagator, each).task
            states[task] |= SUSPENDED
            states[task + 1] |= SUSPENDED
        for each in resumed:
            propagator = cython.cast(Propagator, each)
            states[propagator.task] &= ~SUSPENDED
            states[propagator.task + 1] &= ~SUSPENDED
            propagator.defer(propagator.priority)
        self.clock.spend(8 * (len(suspended) + len(resumed)))

    def unsubscribe_retired(self) -> None:
        for variable in self.variables:
            variable.drop_sleepers()

    def propagate(self) -> bool:
        """Run to the fixpoint. After False, the store is good for nothing but `trail.pop()`."""
        if self.standing is not None:
            self.standing.defer(self.standing.priority)
        consistent = self.run_queue()
        return consistent if self.fixpoint_hook is None else self.fixpoint_hook.follow(consistent)

    def run_queue(self) -> bool:
        queue = self.queue
        queue.cause = -1
        self.steps = 0
        while queue.occupied and not queue.failed:
            task = queue.pop()
            queue.cause = (task - FIRST_TASK) >> 1
            if queue.states[task] >= ASLEEP:
                queue.drop_events(task)
            elif self.observer is None:
                self.run(cython.cast(Propagator, self.propagators[queue.cause]), task)
            else:
                self.run_observed(self.observer, self.propagators[queue.cause], task)
            self.count_step()
        queue.muted = -1
        if queue.failed:
            queue.clear()
            return False
        queue.cause = -1
        return True

    def watch_for_creep(self, watch: CreepWatch) -> None:
        self.add(watch)
        self.retire(watch)
        self.creep_watch = watch
        self.patience = watch.patience

    def count_step(self) -> None:
        self.steps += 1
        if self.steps > self.patience and self.creep_watch is not None:
            self.creep_watch.see(self.steps)
            self.patience = self.creep_watch.patience
            if self.observer is not None and self.queue.cause == self.creep_watch.position:
                self.observer.culprit = self.creep_watch

    def run(self, propagator: Propagator, task: int) -> None:
        if not propagator.started:
            propagator.started = True
            propagator.setup()
            self.queue.states[task + 1] = 0
        self.queue.muted = propagator.woken_task if propagator.idempotent else -1
        self.propagations += 1
        # Tested here, and not by `spend` alone, to save a call on the hottest path.
        self.clock.fuel -= 10 + propagator.arity
        if self.clock.fuel < 0:
            self.clock.spend(0)

        status = self.deliver_events(propagator) if propagator.incremental else ACTIVE
        if task == propagator.task and status == ACTIVE:
            status = propagator.propagate()
        if status == FAILED:
            self.queue.fail()
        elif status == ENTAILED:
            self.queue.put_to_sleep(propagator.task)

    def run_observed(self, observer: Observer, propagator: Propagator, task: int) -> None:
        observer.enter(propagator)
        try:
            self.run(propagator, task)
        finally:
            observer.leave()

    def deliver_events(self, propagator: Propagator) -> int:
        task = propagator.woken_task
        while self.queue.first_slots[task]:
            index = self.queue.first_slots[task] - propagator.first_slot
            status = propagator.on_event(index, self.queue.take_events(task))
            if not propagator.idempotent:  # it may feed itself for ever
                self.clock.spend(1)
                self.count_step()
            if self.queue.failed:
                status = FAILED
            if status != ACTIVE:
                self.queue.drop_events(task)
                return status
        return ACTIVE

    def culprit(self) -> int:
        """The model's constraint that caused the last failure, or -1."""
        cause = self.queue.cause
        return cython.cast(Propagator, self.propagators[cause]).constraint if cause >= 0 else -1
