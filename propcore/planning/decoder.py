"""Serial schedule generation (Kolisch, 1996): each group of a list goes at the earliest time at which it fits."""

from __future__ import annotations

import cython

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.planning.project import Project
from propcore.planning.timetables import Timetables

if not cython.compiled:
    from propcore.constants import END
    from propcore.planning.project import FAR
    from propcore.planning.roles import FOLLOWS, JOINS
    from propcore.sorting import sort_by

# The fault of a task that fits at no time.
NO_ROOM = 1 << 20
HALVINGS = 3


class Decoder(Workspace):
    """Turns the `order` of the groups, the `modes` of the tasks and their `wishes` into `starts` and `ends`.

    A task never starts before its wish. Its `faults` say by how much it misses a deadline or an arc that leads back,
    and `fault` is their sum. The first `booked` groups of the order are in the timetables.
    """

    def __init__(self, project: Project, clock: Clock) -> None:
        Workspace.__init__(self)
        self.project = project
        self.clock = clock
        self.timetables = Timetables(project, clock, False)
        count = self.project.count
        self.modes = self.copy_of([self.project.first_modes[task] for task in range(count)])
        self.wishes = self.ints(count, -FAR)
        self.starts = self.ints(count, 0)
        self.ends = self.ints(count, 0)
        self.faults = self.ints(count, 0)
        self.order = self.copy_of(range(self.project.groups))
        self.keys = self.ints(self.project.groups, 0)
        # Within a group: the least start and end of each task, as far as the arcs that lead back have raised them.
        self.start_floors = self.ints(count, 0)
        self.end_floors = self.ints(count, 0)
        self.kept_starts = self.ints(count, 0)
        self.kept_ends = self.ints(count, 0)
        self.booked = self.fault = self.release = self.least_end = self.latest = 0

    # Lists

    def arrange(self) -> None:
        """Sort the movable groups by their `keys`, each after those that it must follow. None may be booked."""
        project = self.project
        for task in range(project.first_tasks[project.movable]):
            group = project.group_of[task]
            for arc in range(project.first_ins[task], project.first_ins[task + 1]):
                self.keys[group] = max(self.keys[group], self.keys[project.group_of[project.sources[arc]]])
        sort_by(self.order, self.keys, project.movable)
        self.clock.spend(6 * project.count)

    def arrange_by_start(self) -> None:
        self.seek(0)
        for group in range(self.project.movable):
            task = self.project.first_tasks[group]
            # One that joins a run comes after the task that opens it.
            self.keys[group] = 2 * self.starts[task] + (1 if self.has_role(self.modes[task], JOINS) else 0)
        self.arrange()

    def has_role(self, mode: int, role: int) -> bool:
        if self.project.has_roles:
            for use in range(self.project.first_uses[mode], self.project.first_uses[mode + 1]):
                if self.timetables.roles[use] == role:
                    return True
        return False

    def seek(self, position: int) -> None:
        """Have the groups before this position booked, at the times that they have."""
        if 4 * position < self.booked:
            self.timetables.clear()
            self.booked = 0
        while self.booked > position:
            self.booked -= 1
            self.book(self.order[self.booked], -1)
        while self.booked < position:
            self.book(self.order[self.booked], 1)
            self.booked += 1

    def decode(self) -> None:
        self.seek(0)
        self.latest = self.project.last_block
        for position in range(self.project.groups):
            self.place(self.order[position])
            self.booked += 1

    # Groups

    def book(self, group: int, sign: int) -> None:
        first = self.project.first_tasks[group]
        last = self.project.first_tasks[group + 1]
        for step in range(last - first):
            task = first + step if sign > 0 else last - 1 - step
            self.timetables.book(self.modes[task], self.starts[task], self.ends[task], sign)

    def place(self, group: int) -> None:
        first = self.project.first_tasks[group]
        last = self.project.first_tasks[group + 1]
        if last == first + 1:
            self.place_task(first, self.wishes[first], -FAR)
        else:
            for task in range(first, last):
                self.start_floors[task] = self.wishes[task]
                self.end_floors[task] = -FAR
            self.place_together(first, last, END)
            self.tighten(group)
        for task in range(first, last):
            self.latest = max(self.latest, self.ends[task])
        self.clock.spend(3)

    def place_together(self, first: int, last: int, deadline: int) -> bool:
        """Where an arc that leads back is broken, its target is held back, and the tasks from there on go again.

        Beyond the `latest` end of all that is booked, nothing else is in the way: more tries would only repeat. If a
        task ends after the deadline, none is booked and it returns False.
        """
        tries = 8 * self.project.count
        free_tries = 4 * (last - first)
        task = first
        while task < last:
            self.place_task(task, self.start_floors[task], self.end_floors[task])
            is_late = self.ends[task] > deadline
            again = first if is_late else self.hold_back(task, tries > 0 and free_tries > 0)
            task += 1
            if again < task:
                tries -= 1
                free_tries -= 1 if self.starts[again] > self.latest else 0
                self.clock.spend(4)
            while task > again:
                task -= 1
                self.timetables.book(self.modes[task], self.starts[task], self.ends[task], -1)
                self.start_floors[task] = max(self.start_floors[task], self.starts[task])
            if is_late:
                return False
        return True

    def hold_back(self, task: int, may_retry: bool) -> int:
        """Raise the floors that its arcs ask for, and return the task to go on from. With no retry it is at fault."""
        project = self.project
        again = task + 1
        for arc in range(project.first_backs[task], project.first_backs[task + 1]):
            target = project.targets[arc]
            wanted = self.time_of(task, project.from_ends[arc]) + project.lags[arc]
            missed = wanted - self.time_of(target, project.to_ends[arc])
            if missed > 0 and project.holds(arc, self.modes):
                if may_retry:
                    floors = self.end_floors if project.to_ends[arc] else self.start_floors
                    floors[target] = max(floors[target], wanted)
                    again = min(again, target)
                else:
                    self.set_fault(task, self.faults[task] + missed)
        return again

    def tighten(self, group: int) -> None:
        """Tasks that are held beyond their lengths keep others waiting. So start later, if the group ends no later.

        The gap that this leaves would be lost on a machine that is filled only at its end.
        """
        first = self.project.first_tasks[group]
        last = self.project.first_tasks[group + 1]
        delay = faults = 0
        for task in range(first, last):
            delay += self.ends[task] - self.starts[task] - self.project.shortest[self.modes[task]]
            faults += self.faults[task]
        for halvings in range(0 if faults or self.has_role(self.modes[first], FOLLOWS) else HALVINGS):
            if delay >> halvings == 0 or (self.delay(group, delay >> halvings) and halvings == 0):
                break

    def delay(self, group: int, delay: int) -> bool:
        """Start a group without faults so much later, unless it would then have one or end later."""
        first = self.project.first_tasks[group]
        last = self.project.first_tasks[group + 1]
        self.book(group, -1)
        fault = self.fault
        for task in range(first, last):
            self.kept_starts[task] = self.start_floors[task] = self.starts[task]
            self.kept_ends[task] = self.end_floors[task] = self.ends[task]
        self.start_floors[first] += delay
        if self.place_together(first, last, self.ends[last - 1]):
            if self.fault == fault:
                return True
            self.book(group, -1)
        for task in range(first, last):
            self.starts[task] = self.kept_starts[task]
            self.ends[task] = self.kept_ends[task]
            self.set_fault(task, 0)
        self.book(group, 1)
        return False

    # Tasks

    def time_of(self, task: int, at_end: int) -> int:
        return self.ends[task] if at_end else self.starts[task]

    def set_fault(self, task: int, fault: int) -> None:
        self.fault += min(fault, NO_ROOM) - self.faults[task]
        self.faults[task] = min(fault, NO_ROOM)

    def find_release(self, task: int, start: int, end: int) -> None:
        """The `release` and the `least_end` that its windows and the arcs from earlier tasks leave it in its mode."""
        project = self.project
        start = max(start, project.earliest_starts[task])
        end = max(end, project.earliest_ends[task])
        for arc in range(project.first_ins[task], project.first_ins[task + 1]):
            if project.source_modes[arc] & project.target_modes[arc] == -1 or project.holds(arc, self.modes):
                time = self.time_of(project.sources[arc], project.from_ends[arc]) + project.lags[arc]
                if project.to_ends[arc]:
                    end = max(end, time)
                else:
                    start = max(start, time)
        self.clock.fuel -= (project.first_ins[task + 1] - project.first_ins[task]) >> 1
        self.release = max(start, end - project.longest[self.modes[task]])
        self.least_end = end

    def place_task(self, task: int, floor: int, end_floor: int) -> None:
        project = self.project
        mode = self.modes[task]
        self.find_release(task, floor, end_floor)
        start = self.timetables.fit(mode, self.release, self.least_end)
        has_room = start < FAR >> 4
        start = start if has_room else min(self.release, FAR >> 4)
        end = self.timetables.end if has_room else max(start + project.shortest[mode], self.least_end)
        self.starts[task] = start
        self.ends[task] = end
        late = max(max(start - project.latest_starts[task], end - project.latest_ends[task]), 0)
        late = max(late, end - start - project.longest[mode])
        self.set_fault(task, late if has_room else NO_ROOM)
        self.timetables.book(mode, start, end, 1)
