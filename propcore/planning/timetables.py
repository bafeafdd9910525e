"""What is booked on each resource, and the earliest time at which one more task fits."""

from __future__ import annotations

from array import array
from itertools import accumulate

import cython
import numpy as np

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.planning.project import Project
from propcore.planning.runs import Runs

if not cython.compiled:
    from propcore.bits import address
    from propcore.constants import END
    from propcore.planning.project import FAR
    from propcore.planning.roles import BATCHES, FOLLOWS, HOLDS, JOINS, PAUSES, SETS_UP


class Timetables(Workspace):
    """Each resource has a stretch of entries, sorted by their `times`, between one at -END and its `top` at END.

    Without setups, an entry is a step of the profile: `levels` has what is used from then on. With setups, it is a
    booking, whose finish is in `levels` and whose row in the setups is in `places`. A search begins at the entry where
    the last ended, since tasks come roughly in the order of time.

    If it is `mirrored`, time runs backwards: a task is booked from the negation of its end. Otherwise bookings are
    cancelled last first.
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
        self.roles, self.variables = (
            self.copy_of([use.role for use in uses]),
            self.copy_of([use.variable for use in uses]),
        )
        self.positions = self.copy_of([use.position for use in uses])
        self.runs = Runs(project, clock)
        # For each use that is booked: its run, the use before it on its machine, or the length of its setup.
        self.links, self.lasts = self.ints(len(uses), -1), self.ints(len(resources), -1)
        self.end = 0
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
        _, blocks, setups, firsts, _ = self.project.resources[resource]
        if setups is not None:
            self.levels[bottom] = 0 if firsts else -END
            padded = np.pad(setups.T if mirrored else setups, (1, 0))
            padded[0, 1:] = firsts or 0
            matrix = array("q", padded.tobytes())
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
            self.lasts[resource] = -1
        self.runs.clear()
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
        """The earliest start from `start` on at which all the uses of the mode fit; FAR or more if there is none.

        It leaves the `end`, which a pause or a run may put off.
        """
        first = use = self.project.first_uses[mode]
        last = self.project.first_uses[mode + 1]
        length = self.project.shortest[mode]
        left = last - first
        until = least_end
        while left and start < FAR:
            left -= 1
            self.end = -FAR
            found = self.fit_use(use, mode, start, length, until, least_end)
            if found > start or self.end > until:
                until = max(self.end, least_end)
                start = min(found, FAR)
                left = last - first - 1
            use = use + 1 if use + 1 < last else first
        self.end = max(start + length, until)
        return start

    def fit_use(self, use: int, mode: int, start: int, length: int, until: int, least_end: int) -> int:
        role = self.roles[use]
        if role == PAUSES:
            return self.fit_work(use, start, least_end)
        if role == SETS_UP:
            setup = self.setup_for(self.twin(use, mode))
            return self.fit_below(use, start - setup, setup, -FAR, self.demands[use]) + setup if setup else start
        if role >= BATCHES:
            return self.fit_run(use, mode, start, until)
        if self.demands[use] < 0:
            return start
        begin = start + self.offsets[use]
        held = length + self.excesses[use] - self.offsets[use]
        if role == FOLLOWS:
            found = max(begin, self.levels[self.tops[self.resources[use]] - 1] + self.setup_for(use))
        elif self.widths[self.resources[use]]:
            found = self.fit_between(use, begin, held, until + self.excesses[use])
        else:
            found = self.fit_below(use, begin, held, until + self.excesses[use], self.demands[use])
        return found - self.offsets[use] if found < FAR else FAR

    def twin(self, use: int, mode: int) -> int:
        """For a use during a setup, that of the machine."""
        other = self.project.first_uses[mode]
        while self.roles[other] != FOLLOWS or self.variables[other] != self.variables[use]:
            other += 1
        return other

    def setup_after(self, earlier: int, use: int) -> int:
        """On the machine of a use that follows; `earlier` is -1 for the first."""
        resource = self.resources[use]
        return self.setups[resource][
            (self.rows[earlier] if earlier >= 0 else 0) * self.widths[resource] + self.rows[use]
        ]

    def setup_for(self, use: int) -> int:
        return self.setup_after(self.lasts[self.resources[use]], use)

    def fit_work(self, use: int, start: int, least_end: int) -> int:
        """The first open time from the start on, from which the work ends late enough. It leaves that `end`."""
        times = self.times
        while True:
            entry = self.locate(self.resources[use], start)
            if self.levels[entry]:
                entry += 1
                start = times[entry]
            now = start
            work = self.demands[use]
            while now < FAR and now + work > times[entry + 1]:
                work -= times[entry + 1] - now
                entry += 2
                now = times[entry]
                self.clock.fuel -= 1
            if now >= FAR:
                return FAR
            if now + work >= least_end:
                self.end = now + work
                return start
            start += least_end - now - work

    def fit_run(self, use: int, mode: int, start: int, until: int) -> int:
        length = self.project.shortest[mode]
        longest = self.project.longest[mode]
        run = self.runs.find(self.resources[use], self.rows[use], self.demands[use], start, until, length, longest)
        if run < 0 or (self.roles[use] != JOINS and self.runs.begins[run] > start):
            own = self.fit_below(use, start, length, until, 1)
            if run < 0 or own < self.runs.begins[run]:
                return own
        self.end = self.runs.ends[run]
        return self.runs.begins[run]

    def fit_below(self, use: int, begin: int, length: int, until: int, demand: int) -> int:
        resource = self.resources[use]
        room = self.capacities[resource] - demand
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
            if self.roles[use] != HOLDS and self.roles[use] != FOLLOWS:
                self.book_role(use, mode, start, end, sign)
            elif self.widths[resource] == 0:
                if self.demands[use] and begin < finish:
                    self.add(resource, begin, finish, sign * self.demands[use])
            elif sign > 0:
                self.insert(resource, self.locate(resource, begin) + 1, begin, finish, self.rows[use])
            else:
                entry = self.locate(resource, begin)
                while self.places[entry] != self.rows[use]:
                    entry -= 1
                self.remove(resource, entry)
        for use in range(
            self.project.first_uses[mode], self.project.first_uses[mode + 1] if self.project.has_roles else 0
        ):
            if self.roles[use] == FOLLOWS and sign > 0:
                self.links[use] = self.lasts[self.resources[use]]
                self.lasts[self.resources[use]] = use
            elif self.roles[use] == FOLLOWS:
                self.lasts[self.resources[use]] = self.links[use]

    def book_role(self, use: int, mode: int, start: int, end: int, sign: int) -> None:
        resource = self.resources[use]
        if self.roles[use] == SETS_UP:
            self.links[use] = self.setup_for(self.twin(use, mode)) if sign > 0 else self.links[use]
            if self.links[use]:
                self.add(resource, start - self.links[use], start, sign * self.demands[use])
        elif self.roles[use] >= BATCHES and sign > 0:
            self.links[use] = self.runs.enter(resource, self.rows[use], self.demands[use], start, end)
            if self.runs.members[self.links[use]] == 1:
                self.add(resource, start, end, 1)
        elif self.roles[use] >= BATCHES and self.runs.leave(resource, self.links[use], self.demands[use]):
            self.add(resource, start, end, -1)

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
