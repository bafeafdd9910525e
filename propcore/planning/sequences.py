"""A shop as an order of tasks on each machine, whose times are longest paths: the disjunctive graph."""

from __future__ import annotations

from itertools import accumulate

import cython

from propcore.memory import Workspace
from propcore.planning.plan import Plan

if not cython.compiled:
    from propcore.bits import Ints
    from propcore.planning.project import FAR
    from propcore.sorting import sort_by


class Sequences(Workspace):
    """It knows only each mode's one machine, the earliest starts, and the arcs that lead forwards.

    A task's `head` is its earliest start, and its `tail` the least time from that to the goal. `releases` and `rests`
    are the same by its arcs alone. The number `none` stands for no task, as the neighbour of the first and the last.
    `order` has the tasks so that every arc and every machine leads forwards.

    Only the tasks at the positions `low..high` are kept up to date. The longest path through those has the length
    `makespan`, and the task `critical` lies on it.
    """

    def __init__(self, plan: Plan) -> None:
        Workspace.__init__(self)
        self.project = plan.project
        self.decoder = plan.decoder
        self.none = count = self.project.count
        uses = [mode.machine for mode in self.project.modes]
        self.machine_of = self.copy_of([use.resource if use else -1 for use in uses])
        self.row_of = self.copy_of([use.place + 1 if use else 0 for use in uses])
        sizes = [2] * len(self.project.resources)
        for use in filter(None, uses):
            sizes[use.resource] += 1
        # The tasks of each machine lie in `line`, after `none` at its `bottom` and before `none` at its `top`.
        self.line = self.ints(sum(sizes), count)
        self.bottoms = self.copy_of(accumulate(sizes, initial=0))
        self.tops = self.ints(len(sizes), 0)
        self.modes = self.ints(count, 0)
        self.machines = self.ints(count, -1)
        self.rows = self.ints(count + 1, 0)
        self.lengths = self.ints(count + 1, 0)
        self.slots = self.ints(count, 0)
        self.befores = self.ints(count + 1, count)
        self.afters = self.ints(count + 1, count)
        # From the start of a task to that of the next on its machine; and the same for each arc.
        self.steps = self.ints(count + 1, 0)
        self.spans = self.ints(self.project.first_ins[count], 0)
        self.heads = self.ints(count + 1, -FAR)
        self.tails = self.ints(count + 1, -FAR)
        self.releases = self.ints(count, 0)
        self.rests = self.ints(count, 0)
        self.order = self.copy_of(range(count))
        self.positions = self.ints(count + 1, -1)
        self.marks = self.ints(count + 1, 0)
        self.moved = self.ints(count, 0)
        self.stamp = self.first_changed = self.last_changed = self.low = self.high = self.makespan = self.critical = 0

    def setup(self, machine: int, first: int, second: int) -> int:
        """Between two rows of its matrix."""
        width = self.decoder.timetables.widths[machine]
        return self.decoder.timetables.setups[machine][first * width + second] if width else 0

    def load(self, modes: Ints, starts: Ints) -> None:
        """The machines take their tasks in the order of these starts, as far as the arcs let them."""
        project = self.project
        for task in range(project.count):
            self.modes[task] = modes[task]
            self.heads[task] = starts[task]
            for arc in range(project.first_ins[task], project.first_ins[task + 1]):
                self.heads[task] = max(self.heads[task], self.heads[project.sources[arc]])
        sort_by(self.order, self.heads, project.count)
        for machine in range(len(project.resources)):
            self.tops[machine] = self.bottoms[machine] + 1
            self.line[self.tops[machine]] = self.none
        for position in range(project.count):
            task = self.order[position]
            self.positions[task] = position
            self.befores[task] = self.afters[task] = self.none
            self.set_mode(task, self.modes[task])
            if self.machines[task] >= 0:
                self.put(task, self.tops[self.machines[task]])
        self.first_changed = self.low = 0
        self.high = project.count
        self.last_changed = project.count - 1
        self.decoder.clock.spend(12 * project.count)
        self.update()

    def focus(self, low: int, high: int) -> None:
        """Sort the tasks by the middle of the time in which each can start, and take a window of them."""
        project = self.project
        keys = self.moved
        for position in range(project.count):
            task = self.order[position]
            key = self.heads[task] - max(self.tails[task], 0)
            for arc in range(project.first_ins[task], project.first_ins[task + 1]):
                key = max(key, keys[project.sources[arc]])
            keys[task] = key if self.befores[task] == self.none else max(key, keys[self.befores[task]] + 1)
        sort_by(self.order, keys, project.count)
        for position in range(self.project.count):
            self.positions[self.order[position]] = position
        self.low = low
        self.high = high
        self.decoder.clock.spend(12 * self.project.count)
        self.find_critical()

    def is_open(self, before: int, after: int) -> bool:
        """Whether a task of the window can go between these two, and stay in it."""
        return self.positions[before] < self.high and (after == self.none or self.positions[after] >= self.low)

    def find_critical(self) -> None:
        if self.high - self.low == self.project.count:
            self.critical = self.project.goal
            self.makespan = self.heads[self.critical]
            return
        self.makespan = -4 * FAR
        for position in range(self.low, self.high):
            task = self.order[position]
            if self.heads[task] + self.tails[task] > self.makespan:
                self.makespan = self.heads[task] + self.tails[task]
                self.critical = task
        self.decoder.clock.fuel -= (self.high - self.low) >> 2

    def set_mode(self, task: int, mode: int) -> None:
        project = self.project
        self.modes[task] = mode
        self.machines[task] = self.machine_of[mode]
        self.rows[task] = self.row_of[mode]
        self.lengths[task] = project.shortest[mode]
        for arc in range(project.first_ins[task], project.first_ins[task + 1]):
            self.spans[arc] = project.span(arc, self.modes)
        for place in range(project.first_outs[task], project.first_outs[task + 1]):
            self.spans[project.outs[place]] = project.span(project.outs[place], self.modes)

    # Machines

    def link(self, machine: int, before: int, after: int) -> None:
        self.afters[before] = after
        self.befores[after] = before
        self.steps[before] = self.lengths[before] + self.setup(machine, self.rows[before], self.rows[after])

    def take(self, task: int) -> None:
        machine = self.machines[task]
        self.link(machine, self.befores[task], self.afters[task])
        self.tops[machine] -= 1
        for slot in range(self.slots[task], self.tops[machine]):
            self.line[slot] = self.line[slot + 1]
            self.slots[self.line[slot]] = slot
        self.line[self.tops[machine]] = self.none

    def put(self, task: int, place: int) -> None:
        machine = self.machines[task]
        for slot in range(self.tops[machine], place, -1):
            self.line[slot] = self.line[slot - 1]
            self.slots[self.line[slot]] = slot
        self.tops[machine] += 1
        self.line[self.tops[machine]] = self.none
        self.line[place] = task
        self.slots[task] = place
        self.link(machine, self.line[place - 1], task)
        self.link(machine, task, self.line[place + 1])

    def move(self, task: int, mode: int, before: int) -> bool:
        """Put it in this mode right after `before`. If that would close a cycle, nothing changes and it is False."""
        old_mode = self.modes[task]
        old_before = self.befores[task]
        self.first_changed = self.last_changed = self.positions[task]
        self.transfer(task, mode, before)
        if not self.reorder(task):
            self.transfer(task, old_mode, old_before)
            return False
        self.update()
        return True

    def transfer(self, task: int, mode: int, before: int) -> None:
        self.take(task)
        if mode != self.modes[task]:
            self.set_mode(task, mode)
        self.put(task, (self.bottoms[self.machines[task]] if before == self.none else self.slots[before]) + 1)

    # Times

    def reorder(self, task: int) -> bool:
        """Bring it between its new neighbours in the `order`, together with what depends on it."""
        origin = self.positions[task]
        if self.positions[self.befores[task]] > origin:
            end = self.positions[self.befores[task]]
            step = 1
        elif 0 <= self.positions[self.afters[task]] < origin:
            end = self.positions[self.afters[task]]
            step = -1
        else:
            return True
        self.stamp += 1
        self.marks[task] = self.stamp
        position = origin
        while position != end:
            position += step
            if self.touches_marked(self.order[position], step):
                self.marks[self.order[position]] = self.stamp
        self.decoder.clock.fuel -= 2 * (end - origin) * step
        if self.marks[self.order[end]] == self.stamp:
            return False
        count = 0
        position = free = origin
        while position != end + step:
            other = self.order[position]
            if self.marks[other] == self.stamp:
                self.moved[count] = other
                count += 1
            else:
                self.order[free] = other
                self.positions[other] = free
                free += step
            position += step
        for place in range(count):
            self.order[free] = self.moved[place]
            self.positions[self.moved[place]] = free
            free += step
        self.first_changed = min(origin, end)
        self.last_changed = max(origin, end)
        return True

    def touches_marked(self, task: int, step: int) -> bool:
        """Whether a marked task comes right before it; or right after it, if the step is -1."""
        project = self.project
        if self.marks[self.befores[task] if step > 0 else self.afters[task]] == self.stamp:
            return True
        firsts = project.first_ins if step > 0 else project.first_outs
        for place in range(firsts[task], firsts[task + 1]):
            if self.marks[project.sources[place] if step > 0 else project.targets[project.outs[place]]] == self.stamp:
                return True
        return False

    def update(self) -> None:
        """Heads can have changed only from the first changed position on, and tails up to the last."""
        project = self.project
        order, heads, tails, spans, steps = self.order, self.heads, self.tails, self.spans, self.steps
        firsts, sources, befores, releases = project.first_ins, project.sources, self.befores, self.releases
        earliest = project.earliest_starts
        for position in range(self.first_changed, self.high):
            task = order[position]
            time = earliest[task]
            for arc in range(firsts[task], firsts[task + 1]):
                time = max(time, heads[sources[arc]] + spans[arc])
            releases[task] = time
            heads[task] = max(time, heads[befores[task]] + steps[befores[task]])
        firsts, outs, targets, afters, rests = (
            project.first_outs,
            project.outs,
            project.targets,
            self.afters,
            self.rests,
        )
        goal = project.goal
        for position in range(self.last_changed, self.low - 1, -1):
            task = order[position]
            time = 0 if task == goal else -FAR
            for place in range(firsts[task], firsts[task + 1]):
                time = max(time, spans[outs[place]] + tails[targets[outs[place]]])
            rests[task] = time
            tails[task] = max(time, steps[task] + tails[afters[task]])
        self.decoder.clock.spend(10 + self.high - self.first_changed + self.last_changed - self.low)
        self.find_critical()
