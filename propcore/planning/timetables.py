"""What is booked on each resource, and the earliest time at which one more task fits."""

from __future__ import annotations

from array import array
from itertools import accumulate

import cython
import numpy as np

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.planning.project import Project

if not cython.compiled:
    from propcore.bits import address
    from propcore.constants import END
    from propcore.planning.project import FAR


class Timetables(Workspace):
    """Each resource has a stretch of entries, sorted by their `times`, between one at -END and its `top` at END.

    Without setups, an entry is a step of the profile: `levels` has what is used from then on. With setups, it is a
    booking, whose finish is in `levels` and whose row in the setups is in `places`. A search begins at the entry where
    the last ended, since tasks come roughly in the order of time.

    If it is `mirrored`, time runs backwards: a task is booked from the negation of its end.
    """

    def __init__(self, project: Project, clock: Clock, mirrored: bool) -> None:
        Workspace.__init__(self)
        self.project = project
        self.clock = clock
        uses, resources = project.uses, project.resources
        self.resources = self.copy_of([use.resource for use in uses])
        self.offsets = self.copy_of([-use.excess if mirrored else use.offset for use in uses])
        self.excesses = self.copy_of([-use.offset if mirrored else use.excess for use in uses])
        self.demands = self.copy_of([use.demand for use in uses])
        self.rows = self.copy_of([use.place + 1 for use in uses])
        self.capacities = self.copy_of([each.capacity for each in resources])
        # Row and column 0 stand for no task.
        self.widths = self.copy_of([0 if each.setups is None else len(each.setups) + 1 for each in resources])
        self.setups = self.pointers(len(resources))
        sizes = [2 * len(each.blocks) + 2 for each in resources]
        for use in uses:
            sizes[use.resource] += 2
        self.bottoms = self.copy_of(accumulate(sizes, initial=0))
        self.cursors = self.copy_of(accumulate(sizes, initial=0))
        self.tops = self.ints(len(resources), 0)
        self.times = self.ints(sum(sizes), END)
        self.levels = self.ints(sum(sizes), 0)
        self.places = self.ints(sum(sizes), 0)
        for resource in range(len(resources)):
            self.open(resource, mirrored)
        # The entries of the blocks alone, one resource after another.
        self.count = len(resources)
        entries = [entry for each in range(self.count) for entry in range(self.bottoms[each], self.tops[each] + 1)]
        self.blank = self.copy_of([cell for each in entries for cell in self.entry(each)])

    def open(self, resource: int, mirrored: bool) -> None:
        bottom = self.cursors[resource]
        self.tops[resource] = bottom + 1
        self.times[bottom] = -END
        _, blocks, setups = self.project.resources[resource]
        if setups is not None:
            self.levels[bottom] = -END
            matrix = array("q", np.pad(setups.T if mirrored else setups, (1, 0)).tobytes())
            self.hold(matrix)
            self.setups[resource] = address(matrix)
        for begin, finish, demand, place in sorted([(-b, -a, c, d) for a, b, c, d in blocks] if mirrored else blocks):
            if setups is None:
                self.add(resource, begin, finish, demand)
            else:
                self.insert(resource, self.locate(resource, begin) + 1, begin, finish, place + 1)

    def entry(self, entry: int) -> tuple[int, int, int]:
        return self.times[entry], self.levels[entry], self.places[entry]

    def clear(self) -> None:
        """Cancel every booking."""
        cell = 0
        for resource in range(self.count):
            entry = self.cursors[resource] = self.bottoms[resource]
            while True:
                self.times[entry] = self.blank[cell]
                self.levels[entry] = self.blank[cell + 1]
                self.places[entry] = self.blank[cell + 2]
                cell += 3
                if self.times[entry] == END:
                    break
                entry += 1
            self.tops[resource] = entry
        self.clock.fuel -= cell >> 3

    def locate(self, resource: int, time: int) -> int:
        """The last entry that is not after the time."""
        times = self.times
        entry = first = self.cursors[resource]
        while times[entry] > time:
            entry -= 1
        while times[entry + 1] <= time:
            entry += 1
        self.cursors[resource] = entry
        self.clock.fuel -= 1 + (max(entry - first, first - entry) >> 3)
        return entry

    # Fitting

    def fit(self, mode: int, start: int, least_end: int) -> int:
        """The earliest start from `start` on at which all the uses of the mode fit; FAR or more if there is none."""
        first = use = self.project.first_uses[mode]
        last = self.project.first_uses[mode + 1]
        length = self.project.shortest[mode]
        left = last - first
        while left and start < FAR:
            left -= 1
            if self.demands[use] >= 0:
                begin = start + self.offsets[use]
                held = length + self.excesses[use] - self.offsets[use]
                if self.widths[self.resources[use]]:
                    found = self.fit_between(use, begin, held, least_end + self.excesses[use])
                else:
                    found = self.fit_below(use, begin, held, least_end + self.excesses[use])
                if found > begin:
                    start = found - self.offsets[use] if found < FAR else FAR
                    left = last - first - 1
            use = use + 1 if use + 1 < last else first
        return start

    def fit_below(self, use: int, begin: int, length: int, until: int) -> int:
        resource = self.resources[use]
        room = self.capacities[resource] - self.demands[use]
        times = self.times
        entry = first = self.locate(resource, begin)
        finish = min(max(begin + length, until), FAR)
        while times[entry] < finish:
            entry += 1
            if self.levels[entry - 1] > room:
                begin = times[entry]
                finish = min(max(begin + length, until), FAR)
        self.clock.fuel -= 1 + ((entry - first) >> 1)
        return begin

    def fit_between(self, use: int, begin: int, length: int, until: int) -> int:
        resource = self.resources[use]
        setups = self.setups[resource]
        width = self.widths[resource]
        row = self.rows[use]
        entry = first = self.locate(resource, begin)
        while True:
            time = max(begin, self.levels[entry] + setups[self.places[entry] * width + row])
            entry += 1
            if max(time + length, until) + setups[row * width + self.places[entry]] <= self.times[entry]:
                self.clock.fuel -= entry - first
                return time

    # Booking

    def book(self, mode: int, start: int, end: int, sign: int) -> None:
        """With a sign of -1, cancel the booking."""
        for use in range(self.project.first_uses[mode], self.project.first_uses[mode + 1]):
            resource = self.resources[use]
            begin = start + self.offsets[use]
            finish = min(end + self.excesses[use], FAR)
            if self.widths[resource] == 0:
                if self.demands[use] and begin < finish:
                    self.add(resource, begin, finish, sign * self.demands[use])
            elif sign > 0:
                self.insert(resource, self.locate(resource, begin) + 1, begin, finish, self.rows[use])
            else:
                entry = self.locate(resource, begin)
                while self.places[entry] != self.rows[use]:
                    entry -= 1
                self.remove(resource, entry)

    def add(self, resource: int, begin: int, finish: int, demand: int) -> None:
        """Steps of equal height are merged, so that a busy stretch is passed at once."""
        times = self.times
        levels = self.levels
        first = self.locate(resource, begin)
        if times[first] < begin:
            first += 1
            self.insert(resource, first, begin, levels[first - 1], 0)
        last = first
        while times[last] < finish:
            levels[last] += demand
            last += 1
        if times[last] > finish:
            self.insert(resource, last, finish, levels[last - 1] - demand, 0)
        elif levels[last] == levels[last - 1]:
            self.remove(resource, last)
        if levels[first] == levels[first - 1]:
            self.remove(resource, first)
        self.clock.fuel -= 2 + ((last - first) >> 2)

    def insert(self, resource: int, entry: int, time: int, level: int, place: int) -> None:
        top = self.tops[resource]
        self.tops[resource] = top + 1
        for other in range(top, entry - 1, -1):
            self.times[other + 1] = self.times[other]
            self.levels[other + 1] = self.levels[other]
        if place:
            for other in range(top, entry - 1, -1):
                self.places[other + 1] = self.places[other]
            self.places[entry] = place
        self.times[entry] = time
        self.levels[entry] = level
        self.clock.fuel -= 1 + ((top - entry) >> 3)

    def remove(self, resource: int, entry: int) -> None:
        top = self.tops[resource]
        self.tops[resource] = top - 1
        for other in range(entry, top):
            self.times[other] = self.times[other + 1]
            self.levels[other] = self.levels[other + 1]
        if self.widths[resource]:
            for other in range(entry, top):
                self.places[other] = self.places[other + 1]
        self.cursors[resource] = entry - 1
        self.clock.fuel -= 1 + ((top - entry) >> 3)
