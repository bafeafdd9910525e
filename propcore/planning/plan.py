"""A schedule as values of the model's variables, with its cost and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import cython

from propcore.local.rules import Rules
from propcore.memory import Workspace
from propcore.planning.decoder import Decoder
from propcore.planning.project import Project
from propcore.search.randomness import Random

if not cython.compiled:
    from propcore.constants import END
    from propcore.planning.project import FAR
    from propcore.planning.roles import FOLLOWS


class Snapshot(Workspace):
    """All that the decoder needs to make a schedule again, and the starts that it gave."""

    def __init__(self, project: Project) -> None:
        Workspace.__init__(self)
        self.modes = self.ints(project.count, 0)
        self.wishes = self.ints(project.count, 0)
        self.starts = self.ints(project.count, 0)
        self.order = self.ints(project.groups, 0)
        self.violation = self.cost = END


class Plan(Workspace):
    """Keeps `values` and the graph of the rules in step with the decoder, as far as `write` is called.

    `best` is the plan that breaks the rules least, and then costs least. Where the objective is the project's goal,
    the cost is the start of that. A variable that no mode writes has its value from `defaults`.
    """

    def __init__(self, project: Project, defaults: Sequence[int], rules: Rules, random: Random) -> None:
        Workspace.__init__(self)
        self.project = project
        self.graph = rules.graph
        self.clock = self.graph.clock
        self.decoder = Decoder(project, self.clock)
        self.random = random
        self.budgets, self.cost_node, self.others, self.calls = rules.budgets, rules.cost, rules.others, rules.calls
        self.size = len(defaults)
        self.nodes = self.copy_of(rules.nodes)
        self.defaults = self.copy_of(defaults)
        self.values = self.copy_of(defaults)
        self.best_values = self.copy_of(defaults)
        self.best = Snapshot(project)
        writes = [each for mode in project.modes for each in mode.writes]
        self.first_writes = self.project.offsets([mode.writes for mode in project.modes])
        self.variables = self.project.column(writes, 0)
        self.start_weights = self.project.column(writes, 1)
        self.end_weights = self.project.column(writes, 2)
        self.constants = self.project.column(writes, 3)
        self.find_links(rules.delayable)
        # The tasks whose modes were changed since `commit`, with the modes that they had.
        self.changed = self.ints(self.project.count, 0)
        self.old_modes = self.ints(self.project.count, -1)
        self.is_locked = self.ints(self.project.count, 0)
        self.settled = self.ints(self.size, 0)
        self.change_count = self.stamp = 0
        self.graph.start_from([(node, defaults[place]) for place, node in enumerate(rules.nodes) if node >= 0])
        for task in range(self.project.count):
            self.write(task)

    def find_links(self, delayable: frozenset[int]) -> None:
        """Tasks are linked if they write the same variable, as those of an optional job do."""
        project = self.project
        writers: dict[int, list[int]] = {}
        choosers: list[int] = []
        self.is_delayable = self.ints(project.count, 0)
        for task in range(project.count):
            mode = project.first_modes[task]
            if project.first_modes[task + 1] > mode + 1:
                choosers.append(task)
            for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
                if self.start_weights[write] == 0:
                    writers.setdefault(self.variables[write], []).append(task)
                elif self.variables[write] in delayable:
                    self.is_delayable[task] = 1
        delayables = [task for task in range(project.first_tasks[project.movable]) if self.is_delayable[task]]
        self.delayable_count = len(delayables)
        self.delayables = self.copy_of(delayables)
        lists = [each if len(each) > 1 else () for each in [writers.get(place, ()) for place in range(self.size)]]
        self.first_writers = self.copy_of(accumulate(map(len, lists), initial=0))
        self.writers = self.copy_of([task for each in lists for task in each])
        self.is_linked = self.ints(project.count, 0)
        for place in range(self.first_writers[self.size]):
            self.is_linked[self.writers[place]] = 1
        self.chooser_count = len(choosers)
        self.choosers = self.copy_of(choosers)

    # Values

    def put(self, variable: int, value: int) -> None:
        if self.values[variable] != value:
            self.values[variable] = value
            node = self.nodes[variable]
            if node >= 0:
                self.graph.end = 0
                self.graph.change(node, max(min(value, self.graph.highs[node]), self.graph.lows[node]))

    def write(self, task: int) -> None:
        mode = self.decoder.modes[task]
        start = self.decoder.starts[task]
        end = self.decoder.ends[task]
        for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
            time = self.start_weights[write] * start + self.end_weights[write] * end
            self.put(self.variables[write], time + self.constants[write])
        if self.project.has_roles:
            self.write_setups(mode, True)
        self.clock.fuel -= 1

    def write_setups(self, mode: int, is_taken: bool) -> None:
        timetables = self.decoder.timetables
        for use in range(self.project.first_uses[mode], self.project.first_uses[mode + 1]):
            if timetables.roles[use] == FOLLOWS:
                earlier = timetables.links[use]
                self.put(timetables.variables[use], timetables.positions[earlier] if is_taken and earlier >= 0 else -1)
                self.put(timetables.variables[use] + 1, timetables.setup_after(earlier, use) if is_taken else 0)

    def overspending(self) -> int:
        return self.graph.settle(self.budgets)

    def cost(self) -> int:
        return self.graph.settle(self.cost_node) if self.project.goal < 0 else self.decoder.starts[self.project.goal]

    def lapses(self) -> int:
        """How far the rules on times are broken, without those that run Python."""
        return self.decoder.fault + self.graph.settle(self.others)

    def violation(self) -> int:
        return self.overspending() + self.lapses() + self.graph.settle(self.calls)

    # Modes

    def set_mode(self, task: int, mode: int) -> None:
        """The task must not be booked."""
        old = self.decoder.modes[task]
        if old != mode:
            for write in range(self.first_writes[old], self.first_writes[old + 1]):
                self.put(self.variables[write], self.defaults[self.variables[write]])
            self.write_setups(old, False)
            self.decoder.modes[task] = mode
            self.write(task)

    def choose(self, task: int, mode: int) -> bool:
        """Change its mode, and those of the linked tasks that then disagree. If that fails, call `undo`."""
        self.stamp += 1
        first = self.change_count
        if not self.adopt(task, mode):
            return False
        while first < self.change_count:
            mode = self.decoder.modes[self.changed[first]]
            first += 1
            for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
                variable = self.variables[write]
                for place in range(self.first_writers[variable], self.first_writers[variable + 1]):
                    other = self.writers[place]
                    if self.disagreement(self.decoder.modes[other]) and not self.adopt(other, self.agreeing(other)):
                        return False
        return True

    def adopt(self, task: int, mode: int) -> bool:
        if mode < 0 or self.is_locked[task] or self.old_modes[task] >= 0:
            return False
        self.old_modes[task] = self.decoder.modes[task]
        self.changed[self.change_count] = task
        self.change_count += 1
        self.set_mode(task, mode)
        for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
            self.settled[self.variables[write]] = self.stamp
        return True

    def disagreement(self, mode: int) -> int:
        """How many shared variables it would change; FAR if one of them was settled by this choice."""
        count = 0
        for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
            variable = self.variables[write]
            if self.first_writers[variable] < self.first_writers[variable + 1]:
                if self.values[variable] != self.constants[write]:
                    if self.settled[variable] == self.stamp:
                        return FAR
                    count += 1
        self.clock.fuel -= 2
        return count

    def agreeing(self, task: int) -> int:
        """One of its modes that disagree least; -1 if all go against the choice."""
        found = -1
        least = FAR - 1
        ties = 0
        for mode in range(self.project.first_modes[task], self.project.first_modes[task + 1]):
            count = self.disagreement(mode)
            if count <= least:
                ties = ties + 1 if count == least else 1
                least = count
                if self.random.below(ties) == 0:
                    found = mode
        return found

    def choose_any(self, task: int) -> bool:
        mode = self.project.first_modes[task]
        mode += self.random.below(self.project.first_modes[task + 1] - mode - 1)
        return self.choose(task, mode + (1 if mode >= self.decoder.modes[task] else 0))

    def undo(self, count: int) -> None:
        """Keep only the first so many changes of mode."""
        while self.change_count > count:
            self.change_count -= 1
            task = self.changed[self.change_count]
            self.set_mode(task, self.old_modes[task])
            self.old_modes[task] = -1

    def commit(self) -> None:
        for place in range(self.change_count):
            self.old_modes[self.changed[place]] = -1
        self.change_count = 0

    # Whole plans

    def evaluate(self) -> None:
        """Decode the list, and note the plan if it is the best."""
        self.decoder.decode()
        for task in range(self.project.count):
            self.write(task)
        self.note(self.violation(), self.cost())

    def note(self, violation: int, cost: int) -> None:
        if violation < self.best.violation or (violation == self.best.violation and cost < self.best.cost):
            self.save(self.best, violation, cost)
            for variable in range(self.size):
                self.best_values[variable] = self.values[variable]

    def save(self, snapshot: Snapshot, violation: int, cost: int) -> None:
        decoder = self.decoder
        for task in range(self.project.count):
            snapshot.modes[task] = decoder.modes[task]
            snapshot.wishes[task] = decoder.wishes[task]
            snapshot.starts[task] = decoder.starts[task]
        for position in range(self.project.groups):
            snapshot.order[position] = decoder.order[position]
        snapshot.violation = violation
        snapshot.cost = cost
        self.clock.fuel -= self.project.count >> 1

    def load(self, snapshot: Snapshot) -> None:
        """It still has to be evaluated."""
        decoder = self.decoder
        decoder.seek(0)
        for task in range(self.project.count):
            self.set_mode(task, snapshot.modes[task])
            decoder.wishes[task] = snapshot.wishes[task]
            decoder.starts[task] = snapshot.starts[task]
        for position in range(self.project.groups):
            decoder.order[position] = snapshot.order[position]

    def follow(self, values: Sequence[int]) -> None:
        """Evaluate the plan that a solution of the model stands for. A task whose start is END goes last."""
        decoder = self.decoder
        decoder.seek(0)
        for task in range(self.project.count):
            closest = FAR
            for mode in range(self.project.first_modes[task], self.project.first_modes[task + 1]):
                # Of two modes that agree with the values, the one that says more is meant.
                distance = 0
                for write in range(self.first_writes[mode], self.first_writes[mode + 1]):
                    if self.start_weights[write] == 0:
                        is_met = values[self.variables[write]] == self.constants[write]
                        distance += -1 if is_met else self.size
                if distance < closest:
                    closest = distance
                    self.set_mode(task, mode)
            write = self.first_writes[decoder.modes[task]]
            is_timed = write < self.first_writes[decoder.modes[task] + 1] and self.start_weights[write] == 1
            decoder.starts[task] = max(min(values[self.variables[write]], FAR >> 4), -FAR) if is_timed else -FAR
            decoder.wishes[task] = decoder.starts[task] if decoder.starts[task] < FAR >> 4 else -FAR
        self.clock.spend(20 * self.first_writes[self.project.first_modes[self.project.count]])
        decoder.arrange_by_start()
        self.evaluate()

    def solution(self) -> list[int]:
        return [self.best_values[variable] for variable in range(self.size)]

    def forget(self) -> None:
        self.best.violation = self.best.cost = END
