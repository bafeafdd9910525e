"""Builds a schedule from left to right, which is how a good one is found quickly (Le Pape and others, 1994)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.search.choice import InputOrder
from propcore.search.phase import Phase
from propcore.trail import Trail
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import END, EQUAL


class Machine(Workspace):
    """The tasks of one machine, each as its start, its duration and its presence, and its gaps if it has any."""

    def __init__(self, tasks: Sequence[Any]) -> None:
        Workspace.__init__(self)
        self.vars = [x for task in tasks for x in task[:3]]
        self.count = len(tasks)
        # The tasks of one family share their row of gaps.
        rows = {id(task.gaps): task.gaps or [0] * self.count for task in tasks}
        places = {key: place for place, key in enumerate(rows)}
        self.rows = self.copy_of([places[id(task.gaps)] * self.count for task in tasks])
        self.gaps = self.copy_of([gap for row in rows.values() for gap in row])

    def completion(self, task: int) -> int:
        """When the task would end here, after the tasks that have been placed in its way."""
        length = self.vars[3 * task + 1].min
        earliest = ready = self.vars[3 * task].min
        for other in range(self.count):
            start = self.vars[3 * other]
            if start.size == 1 and self.vars[3 * other + 2].min and start.min < earliest + length and other != task:
                ready = max(ready, start.min + self.vars[3 * other + 1].min + self.gaps[self.rows[other] + task])
        return ready + length


class Chronological(Phase):
    """Makes the task that can start first present, and then starts it. Of two, the more urgent goes first.

    Optional tasks that share a start are taken for alternatives, and the one that would end first is chosen.
    It has nothing to decide unless it `is_active`.
    """

    def __init__(
        self, trail: Trail, clock: Clock, tasks: Sequence[tuple[IntVar, IntVar]], machines: Sequence[Sequence[Any]]
    ) -> None:
        """A task is its start and its presence."""
        Phase.__init__(self, InputOrder(trail, [x for task in tasks for x in task]))
        self.clock = clock
        self.is_active = False
        seats = {}
        for own in machines:
            if 0 in [task.present.min for task in own]:
                machine = Machine(own)
                seats.update({(task.start, task.present): (machine, task.place) for task in own})
        # For each task, an optional one's machine and its place there.
        self.machines = [seats[task][0] if task in seats else None for task in tasks]
        self.places = [seats[task][1] if task in seats else 0 for task in tasks]

    def decide(self) -> int:
        chosen = self.count
        earliest = latest = cython.cast(cython.longlong, END)
        for position in range(0, self.count if self.is_active else 0, 2):
            start = self.vars[position]
            present = self.vars[position + 1]
            if present.max and (start.size > 1 or present.size > 1):
                if start.min < earliest or (start.min == earliest and start.max < latest):
                    chosen = position + 1 if present.size > 1 else position
                    earliest = start.min
                    latest = start.max
        self.clock.fuel -= self.count >> 1 if self.is_active else 0
        self.operator = EQUAL
        self.value = 1 if chosen & 1 else earliest
        return self.best_alternative(chosen) if chosen & 1 else chosen

    def best_alternative(self, chosen: int) -> int:
        start = self.vars[chosen - 1]
        soonest = cython.cast(cython.longlong, END)
        for position in range(chosen, self.count, 2):
            if self.vars[position - 1] is start and self.vars[position].size > 1:
                machine = self.machines[position >> 1]
                if machine is not None:
                    end = machine.completion(self.places[position >> 1])
                    self.clock.fuel -= machine.count
                    if end < soonest:
                        soonest = end
                        chosen = position
        return chosen
