"""Machines that do several tasks in one run."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import cython

from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, END, FAILED, QUADRATIC
    from propcore.sorting import sort_by


class RunTable(Propagator):
    """Tasks of one family that start and end together need a machine for each `capacity` of their sizes, or part of it.

    The fixed tasks make a time-table of the machines. Each other task starts no earlier, and no later, than it can have
    a machine or join a run: O(n (n + p)) for p changes in the number of machines. Once all are fixed, `holds` decides.
    """

    def __init__(
        self,
        tasks: Sequence[Sequence[IntVar]],
        families: Sequence[int],
        sizes: Sequence[int],
        capacity: int,
        machines: Sequence[tuple[int, int]],
        holds: Callable[..., object],
    ) -> None:
        """`tasks` are the starts, the durations and the flags, and `machines` has each time and the change then."""
        Propagator.__init__(self, [x for column in tasks for x in column], QUADRATIC)
        count = self.count = len(families)
        self.families, self.sizes = self.copy_of(families), self.copy_of(sizes)
        self.capacity, self.holds = max(capacity, 1), holds
        # The changes in the number of free machines, first those that are given; and their order in time.
        self.given = self.events_count = len(machines)
        self.times = self.copy_of([*[time for time, _ in machines], *[0] * (2 * count)])
        self.changes = self.copy_of([*[change for _, change in machines], *[0] * (2 * count)])
        self.order = self.ints(self.given + 2 * count, 0)
        # For each group of fixed tasks that run together: one of them, and their total size.
        self.leaders, self.loads = self.ints(count, 0), self.ints(count, 0)
        self.groups = 0

    def is_placed(self, task: int) -> bool:
        count = self.count
        return self.peek[2 * count + task].min > 0 and self.peek[task].size == self.peek[count + task].size == 1

    def runs_for(self, load: int) -> int:
        return max((load + self.capacity - 1) // self.capacity, 1)

    def tabulate(self) -> None:
        count = self.count
        self.groups = 0
        for task in range(count):
            if self.is_placed(task) and self.peek[count + task].min:
                group = 0
                while group < self.groups and not self.may_join(task, group):
                    group += 1
                if group == self.groups:
                    self.leaders[group] = task
                    self.loads[group] = 0
                    self.groups += 1
                self.loads[group] += self.sizes[task]
        self.events_count = self.given + 2 * self.groups
        for group in range(self.groups):
            event = self.given + 2 * group
            self.times[event] = self.peek[self.leaders[group]].min
            self.times[event + 1] = self.times[event] + self.peek[count + self.leaders[group]].min
            self.changes[event + 1] = self.runs_for(self.loads[group])
            self.changes[event] = -self.changes[event + 1]
        for event in range(self.events_count):
            self.order[event] = event
        sort_by(self.order, self.times, self.events_count)

    def may_join(self, task: int, group: int) -> bool:
        leader = self.leaders[group]
        count = self.count
        return (
            self.families[task] == self.families[leader]
            and self.peek[task].min <= self.peek[leader].min <= self.peek[task].max
            and self.peek[count + task].min <= self.peek[count + leader].min <= self.peek[count + task].max
        )

    def nearest(self, time: int, length: int, need: int, step: int) -> int:
        """The first start from the time on with so many machines free for the length; with a step of -1, the last."""
        free = self.changes[0]
        found = time if step > 0 else -END
        since = -END
        for place in range(1, self.events_count + 1):
            until = self.times[self.order[place]] if place < self.events_count else END
            begin = self.times[self.order[place - 1]]
            if begin < until and free < need:
                since = until
                found = max(found, until) if step > 0 and begin < min(found, END - length) + length else found
            elif begin < until and step < 0 and since <= min(time, until - length):
                found = min(time, until - length)
            free += self.changes[self.order[place]] if place < self.events_count else 0
        return found

    def propagate(self) -> int:
        count = self.count
        self.tabulate()
        free = 0
        for place in range(self.events_count):
            free += self.changes[self.order[place]]
            if free < 0 and (
                place + 1 == self.events_count or self.times[self.order[place + 1]] > self.times[self.order[place]]
            ):
                return FAILED
        is_complete = True
        for task in range(count):
            self.clock.spend(4 + 3 * self.events_count)
            if self.peek[2 * count + task].max and not self.is_placed(task):
                is_complete = False
                if self.peek[count + task].min:
                    self.narrow(task)
        return ACTIVE if not is_complete or self.holds(*[x.min for x in self.vars]) else FAILED

    def narrow(self, task: int) -> None:
        start = self.vars[task]
        length = self.peek[self.count + task].min
        first = self.nearest(start.min, length, 1, 1)
        last = self.nearest(start.max, length, 1, -1)
        for group in range(self.groups):
            load = self.loads[group]
            if self.may_join(task, group) and self.runs_for(load + self.sizes[task]) == self.runs_for(load):
                first = min(first, self.peek[self.leaders[group]].min)
                last = max(last, self.peek[self.leaders[group]].min)
        if first > start.max:
            self.vars[2 * self.count + task].set_max(0)
        elif self.peek[2 * self.count + task].min:
            start.set_min(first)
            start.set_max(last)
