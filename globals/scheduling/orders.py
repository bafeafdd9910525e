"""Tasks on one machine, pair by pair. It filters less than edge finding, and learns far better."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import cython

from propcore.learning.reason import Reason
from propcore.memory import Buffer
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, BINARY, BOUNDS, DEC_MAX, END, FAILED, INC_MIN


def refute_precedence(reason: Reason, start: IntVar, duration: IntVar, following: IntVar, gap: int) -> bool:
    """Name the bounds by which a task cannot end `gap` before another starts, if there are any."""
    length = reason.min_of(duration)
    reason.at_least(duration, length)
    return reason.beyond(start, following, -length - gap)


class PairOrders(Propagator):
    """Of any two present tasks, one ends before the other starts. O(n) for each bound that moves.

    `orders` is empty, or has a 0/1 variable for each pair in the order of `combinations`, which is 1 if the first
    of the two goes first. Clauses about those hold wherever in time the tasks lie (Grimes and Hebrard, 2015).

    `gaps` has the time that must pass between the tasks of each two families, row by row, and the family of each task.
    """

    def __init__(
        self,
        starts: Sequence[IntVar],
        durations: Sequence[IntVar],
        present: Sequence[IntVar],
        orders: Sequence[IntVar],
        gaps: tuple[array[int], Sequence[int]] | None = None,
    ) -> None:
        Propagator.__init__(self, [*starts, *durations, *present, *orders], BINARY, incremental=True)
        self.count = len(starts)
        self.expect_short_reasons()
        self.gaps = self.ints(1, 0) if gaps is None else self.hold(gaps[0])
        self.families = self.ints(self.count, 0) if gaps is None else self.copy_of(gaps[1])
        self.stride = 0 if gaps is None else math.isqrt(len(gaps[0]))
        self.is_mandatory = 0 not in [flag.min for flag in present]
        # With orders: for each two tasks, the index of theirs; then for each order, its pair.
        self.flags = self.ints(self.count * self.count + len(orders) if orders else 1, 0)
        for place, (task, other) in enumerate(combinations(range(self.count if orders else 0), 2)):
            self.flags[task * self.count + other] = self.flags[other * self.count + task] = 3 * self.count + place
            self.flags[self.count * self.count + place] = task * self.count + other

    def tasks(self) -> list[tuple[IntVar, IntVar, IntVar]]:
        """The start, the duration and the presence of each."""
        count = self.count
        return [(self.vars[task], self.vars[count + task], self.vars[2 * count + task]) for task in range(count)]

    def pairs(self) -> list[tuple[IntVar, Any, Any]]:
        """Each order, with the task that goes first if it is 1, and the other."""
        pairs = combinations(self.tasks(), 2)
        return [(order, pair[0], pair[1]) for order, pair in zip(self.vars[3 * self.count :], pairs, strict=False)]

    def events(self, index: int) -> int:
        return INC_MIN if self.count <= index < 3 * self.count else BOUNDS

    def propagate(self) -> int:
        for task in range(self.count):
            if self.on_event(task, BOUNDS) == FAILED:
                return FAILED
        return ACTIVE

    def on_event(self, index: int, events: int) -> int:
        count = self.count
        if index >= 3 * count:
            pair = self.flags[count * count + index - 3 * count]
            task = pair // count
            other = pair - task * count
            if self.vars[index].min:
                self.revise(task, other)
            else:
                self.revise(other, task)
        else:
            task = index if index < count else index - count if index < 2 * count else index - 2 * count
            self.clock.spend(2 * count)
            for other in range(count):
                if other != task and not self.queue.failed:
                    if events & INC_MIN:
                        self.revise(task, other)
                    if (events & DEC_MAX or index >= 2 * count) and not self.queue.failed:
                        self.revise(other, task)
        return FAILED if self.queue.failed else ACTIVE

    def gap(self, task: int, other: int) -> int:
        return self.gaps[self.families[task] * self.stride + self.families[other]]

    def may_precede(self, task: int, other: int) -> bool:
        return self.vars[task].min + self.vars[self.count + task].min + self.gap(task, other) <= self.vars[other].max

    def revise(self, task: int, other: int) -> None:
        """Enforce that `task` comes before `other`, or rule it out."""
        if self.arity == 3 * self.count:
            is_chosen = not self.may_precede(other, task)
            order = None
        else:
            order = self.vars[self.flags[task * self.count + other]]
            is_chosen = order.size == 1
        self.queue.note = task * self.count + other
        if is_chosen and order is not None and order.min != (task < other):
            pass
        elif not self.is_mandatory and not (
            self.vars[2 * self.count + task].min and self.vars[2 * self.count + other].min
        ):
            if not self.may_precede(task, other) and (is_chosen or not self.may_precede(other, task)):
                self.revise_optional(task, other)
        elif is_chosen:
            self.push(task, other)
        elif not self.may_precede(task, other):
            if order is None:
                self.push(other, task)
            else:
                order.assign(1 if other < task else 0)

    def revise_optional(self, task: int, other: int) -> None:
        """They cannot both be present."""
        if self.vars[2 * self.count + task].min:
            self.vars[2 * self.count + other].set_max(0)
        elif self.vars[2 * self.count + other].min:
            self.vars[2 * self.count + task].set_max(0)

    def push(self, task: int, other: int) -> None:
        start = self.vars[task]
        duration = self.vars[self.count + task]
        following = self.vars[other]
        gap = self.gap(task, other)
        if following.min < start.min + duration.min + gap:
            following.set_min(start.min + duration.min + gap)
        if start.max > following.max - duration.min - gap:
            start.set_max(following.max - duration.min - gap)
        if duration.size > 1:
            duration.set_max(following.max - gap - start.min)

    def explain(self, reason: Reason) -> bool:
        task = reason.note // self.count
        other = reason.note - task * self.count
        if not self.is_mandatory:
            reason.at_least(self.vars[2 * self.count + task], 1)
            reason.at_least(self.vars[2 * self.count + other], 1)
        return self.explain_not_before(reason, task, other) and self.explain_not_before(reason, other, task)

    def explain_not_before(self, reason: Reason, task: int, other: int) -> bool:
        if self.arity > 3 * self.count:
            order = self.vars[self.flags[task * self.count + other]]
            if reason.is_fixed(order) and reason.min_of(order) != (task < other):
                reason.equal_to(order, 1 if other < task else 0)
                return True
        return refute_precedence(
            reason, self.vars[task], self.vars[self.count + task], self.vars[other], self.gap(task, other)
        )

    def complete(self, solution: Buffer) -> None:
        """Fill in the orders of a solution, which has a value or END for each variable of the store."""
        for index in range(3 * self.count, self.arity):
            pair = self.flags[self.count * self.count + index - 3 * self.count]
            first = solution.data[self.vars[pair // self.count].number]
            second = solution.data[self.vars[pair % self.count].number]
            if first != END and second != END:
                solution.data[self.vars[index].number] = 1 if first <= second else 0
        self.clock.spend(self.arity)
