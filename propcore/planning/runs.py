"""The runs that are booked on the machines that do tasks in batches."""

from __future__ import annotations

from itertools import accumulate

import cython

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.planning.project import Project

if not cython.compiled:
    from propcore.planning.project import FAR


class Runs(Workspace):
    """Those of each resource are a stack, from its `bottom` to its `top`: bookings are cancelled last first."""

    def __init__(self, project: Project, clock: Clock) -> None:
        Workspace.__init__(self)
        self.clock = clock
        self.count = len(project.resources)
        self.rooms = self.copy_of([each.room for each in project.resources])
        sizes = [1] * self.count
        for use in project.uses:
            sizes[use.resource] += project.resources[use.resource].room >= 0
        self.bottoms = self.copy_of(accumulate(sizes, initial=0))
        self.tops = self.copy_of(accumulate(sizes, initial=0))
        total = sum(sizes)
        self.begins, self.ends, self.families = self.ints(total, 0), self.ints(total, 0), self.ints(total, 0)
        self.loads, self.members = self.ints(total, 0), self.ints(total, 0)
        # The latest begin of a run and those below it.
        self.latest = self.ints(total, -FAR)

    def clear(self) -> None:
        for resource in range(self.count):
            self.tops[resource] = self.bottoms[resource]

    def find(
        self, resource: int, family: int, size: int, start: int, least_end: int, shortest: int, longest: int
    ) -> int:
        """The first run from `start` on that has room for such a task; -1 if there is none."""
        found = -1
        run = self.tops[resource]
        while self.latest[run] >= start and run > self.bottoms[resource]:
            if self.begins[run] >= start and self.families[run] == family and self.ends[run] >= least_end:
                if (
                    self.loads[run] + size <= self.rooms[resource]
                    and shortest <= self.ends[run] - self.begins[run] <= longest
                ):
                    found = run if found < 0 or self.begins[run] <= self.begins[found] else found
            run -= 1
        self.clock.fuel -= 2 + self.tops[resource] - run
        return found

    def enter(self, resource: int, family: int, size: int, begin: int, end: int) -> int:
        """Returns its run, which is new if it has one member."""
        run = self.find(resource, family, size, begin, end, end - begin, end - begin)
        if run < 0 or self.begins[run] > begin:
            run = self.tops[resource] + 1
            self.tops[resource] = run
            self.begins[run] = begin
            self.ends[run] = end
            self.families[run] = family
            self.loads[run] = self.members[run] = 0
            self.latest[run] = max(self.latest[run - 1], begin)
        self.loads[run] += size
        self.members[run] += 1
        return run

    def leave(self, resource: int, run: int, size: int) -> bool:
        """Returns whether that ends the run."""
        self.loads[run] -= size
        self.members[run] -= 1
        if self.members[run] == 0:
            self.tops[resource] -= 1
        return self.members[run] == 0
