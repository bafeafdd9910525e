"""Tasks on one machine (Vilím, 2004; with optional tasks, Vilím, Barták and Čepek, 2005)."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from globals.scheduling.tasks import Tasks
from globals.scheduling.theta import ThetaTree
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propcore.constants import ACTIVE, BOUNDS, END, FAILED, QUADRATIC


class Disjunctive(Propagator):
    """Of any two present tasks, one ends before the other starts.

    Overload checking, detectable precedences, not-first/not-last and edge finding, each in O(n log n). A task
    that has a compulsory part, or whose duration is not fixed, takes O(n) more.

    It ignores the `gaps` of its machine, and only keeps them for the search: see `PairOrders`.
    """

    def __init__(
        self,
        starts: Sequence[IntVar],
        durations: Sequence[IntVar],
        flags: Sequence[IntVar],
        gaps: tuple[array[int], Sequence[int]] | None = None,
    ) -> None:
        Propagator.__init__(self, [*starts, *durations, *flags], QUADRATIC)
        self.sides = [Tasks(starts, durations, flags, mirrored) for mirrored in (False, True)]
        self.count = len(starts)
        self.gaps = gaps

    def events(self, index: int) -> int:
        return BOUNDS

    def setup(self) -> None:
        self.tree = ThetaTree(self.count)
        self.leaves = self.ints(self.count, 0)
        # The last two tasks admitted to the tree.
        self.latest = self.runner_up = 0

    def propagate(self) -> int:
        for tasks in self.sides:
            tasks.load(self.clock)
            tasks.sort_windows(self.clock)
            for leaf in range(self.count):
                self.leaves[tasks.by_est[leaf]] = leaf
            if not self.find_edges(tasks):
                return FAILED
            pace(self.clock, self.count)
            self.detect_precedences(tasks)
            pace(self.clock, self.count)
            self.not_last(tasks)
            self.clock.spend(40 * self.count)
            if self.queue.failed:
                return FAILED
        self.cap_durations(self.sides[0])
        self.avoid_compulsory_parts(self.sides[0])
        return ACTIVE

    def admit(self, tasks: Tasks, position: int, time: int) -> int:
        """Add to the tree the present tasks that must start before `time`, going on from a position of `by_lst`."""
        while position < self.count and tasks.lst[tasks.by_lst[position]] < time:
            task = tasks.by_lst[position]
            if tasks.is_present[task]:
                self.tree.add(self.leaves[task], tasks.lengths[task], tasks.ect[task])
                self.runner_up = self.latest
                self.latest = task
            position += 1
        return position

    def detect_precedences(self, tasks: Tasks) -> None:
        """A task follows all those that must start before it can end."""
        self.tree.clear()
        admitted = 0
        for position in range(self.count):
            task = tasks.by_ect[position]
            admitted = self.admit(tasks, admitted, tasks.ect[task])
            if self.tree.ends[1] > tasks.est[task]:
                tasks.start_from(task, self.tree.end_without(self.leaves[task]))

    def not_last(self, tasks: Tasks) -> None:
        """A task that cannot follow all of a set ends before the latest start in it."""
        self.tree.clear()
        admitted = 0
        for position in range(self.count):
            task = tasks.by_lct[position]
            admitted = self.admit(tasks, admitted, tasks.lct[task])
            if self.tree.ends[1] > tasks.lst[task] and self.tree.end_without(self.leaves[task]) > tasks.lst[task]:
                tasks.end_by(task, tasks.lst[self.runner_up if self.latest == task else self.latest])

    def find_edges(self, tasks: Tasks) -> bool:
        """A task that cannot end within the window of a set follows all of it. False on an overload."""
        tree = self.tree
        for task in range(self.count):
            if tasks.is_possible[task]:
                tree.place_grey(self.leaves[task], tasks.lengths[task], tasks.ect[task], tasks.is_present[task] == 1)
            else:
                tree.place_grey(self.leaves[task], 0, -END, False)
        tree.build_grey()
        for position in range(self.count - 1, -1, -1):
            last = tasks.by_lct[position]
            if tasks.is_present[last]:
                if tree.ends[1] > tasks.lct[last]:
                    return False
                while tree.grey_ends[1] > tasks.lct[last]:
                    leaf = tree.grey_culprit()
                    task = tasks.by_est[leaf]
                    tasks.start_from(task, END if tasks.lct[task] <= tasks.lct[last] else tree.ends[1])
                    tree.set_grey(leaf, 0, -END)
                if tree.end_without(self.leaves[last]) > tasks.est[last]:
                    tree.set_grey(self.leaves[last], tasks.lengths[last], tasks.ect[last])
                else:  # it already follows all the rest
                    tree.set_grey(self.leaves[last], 0, -END)
        return True

    def avoid_compulsory_parts(self, tasks: Tasks) -> None:
        """No other task runs between a task's latest start and earliest end. Wide domains are spared the holes."""
        for task in range(self.count):
            if tasks.is_present[task] and tasks.lst[task] < tasks.ect[task]:
                self.clock.spend(self.count)
                for other in range(self.count):
                    first = tasks.lst[task] - tasks.lengths[other] + 1
                    if tasks.est[other] < first and tasks.ect[task] <= tasks.lst[other] and tasks.is_present[other]:
                        if other != task and tasks.starts[other].enumerated:
                            tasks.starts[other].remove_range(first, tasks.ect[task] - 1)

    def cap_durations(self, tasks: Tasks) -> None:
        """A task ends before each one that it cannot follow."""
        for task in range(self.count):
            if tasks.is_present[task] and tasks.durations[task].size > 1:
                self.clock.spend(self.count)
                for other in range(self.count):
                    if other != task and tasks.is_present[other] and tasks.ect[other] > tasks.lst[task]:
                        tasks.durations[task].set_max(tasks.lst[other] - tasks.est[task])
