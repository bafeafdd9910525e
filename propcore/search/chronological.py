"""Builds a schedule from left to right, which is how a good one is found quickly (Le Pape and others, 1994)."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.clock import Clock
from propcore.search.choice import InputOrder
from propcore.search.phase import Phase
from propcore.trail import Trail
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import END, EQUAL


class Chronological(Phase):
    """Makes the task that can start first present, and then starts it. Of two, the more urgent goes first.

    It has nothing to decide unless it `is_active`.
    """

    def __init__(self, trail: Trail, clock: Clock, tasks: Sequence[tuple[IntVar, IntVar]]) -> None:
        """A task is its start and its presence."""
        Phase.__init__(self, InputOrder(trail, [x for task in tasks for x in task]))
        self.clock = clock
        self.is_active = False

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
        return chosen
