"""A scheduling problem as flat arrays: tasks with modes, the arcs between them, and the resources that they use."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import cython

from propcore.memory import Workspace

if not cython.compiled:
    from propcore.bits import Ints
    from propcore.planning.roles import AVOIDS

# Later than any time of a plan, and far enough from the end of a word to add a few of them.
FAR = 2**56


def far() -> int:
    """`FAR`, for modules that are not compiled."""
    return FAR


class Use(NamedTuple):
    """A resource is held from the task's start plus `offset` to its end plus `excess`, and at most until `FAR`.

    `place` is the task's family, for setups or batches. Its `role` is one of `roles.py`: with a pause, its demand is
    the work. The two uses of one setup have the same `variable`, which gets the `position` of the task before, and the
    next one the length of the setup.
    """

    resource: int
    offset: int
    excess: int
    demand: int
    place: int = 0
    role: int = 0
    variable: int = -1
    position: int = -1


class Mode(NamedTuple):
    """One way to do a task. It lasts `shortest`, unless an arc holds its end back.

    Each of the `writes` is (variable, a, b, c): the model's variable then has the value `a * start + b * end + c`.
    `machine` is the use, if there is one, that holds a whole resource from the task's start to its end.
    """

    shortest: int
    longest: int
    uses: Sequence[Use]
    writes: Sequence[tuple[int, int, int, int]]
    machine: Use | None = None


class Task(NamedTuple):
    modes: Sequence[Mode]
    earliest_start: int
    latest_start: int
    earliest_end: int
    latest_end: int


class Arc(NamedTuple):
    """The start or the end of `target` comes at least `lag` after the start or the end of `source`.

    It holds only while both are in one of the modes whose bits are set.
    """

    source: int
    target: int
    lag: int
    from_end: int = 0
    to_end: int = 0
    source_modes: int = -1
    target_modes: int = -1


class Resource(NamedTuple):
    """`blocks` are (begin, finish, demand, place) of what never moves.

    One with `setups` runs one task at a time, the first after its `firsts`. One with `room` runs them in batches.
    """

    capacity: int
    blocks: Sequence[tuple[int, int, int, int]] = ()
    setups: Any = None
    firsts: Sequence[int] | None = None
    room: int = -1


class Project(Workspace):
    """Tasks come in *groups*, which are placed as one: the arcs that lead back to an earlier task stay within a group.

    The groups from `movable` on are single tasks that use nothing and only follow the others, as a makespan does. If
    the objective is the start of one task, that is the `goal`, and otherwise it is -1.

    Modes, uses and writes are numbered throughout: those of item i run from `first_...[i]` to `first_...[i + 1]`.
    """

    def __init__(
        self, tasks: Any, arcs: Any, resources: Sequence[Resource], firsts: Sequence[int], movable: int, goal: int
    ) -> None:
        Workspace.__init__(self)
        self.count, self.groups, self.movable, self.goal = len(tasks), len(firsts) - 1, movable, goal
        self.resources = resources
        finishes = [block[1] for each in resources for block in each.blocks if block[1] < FAR]
        self.last_block = max(finishes, default=-FAR)
        self.first_tasks = self.copy_of(firsts)
        self.group_of = self.ints(self.count, 0)
        for group in range(self.groups):
            for task in range(self.first_tasks[group], self.first_tasks[group + 1]):
                self.group_of[task] = group
        self.earliest_starts = self.column(tasks, 1)
        self.latest_starts = self.column(tasks, 2)
        self.earliest_ends = self.column(tasks, 3)
        self.latest_ends = self.column(tasks, 4)
        self.first_modes = self.offsets([each.modes for each in tasks])
        self.modes = [mode for each in tasks for mode in each.modes]
        self.shortest = self.column(self.modes, 0)
        self.longest = self.column(self.modes, 1)
        self.first_uses = self.offsets([mode.uses for mode in self.modes])
        self.uses = [use for mode in self.modes for use in mode.uses]
        self.has_reservoirs = max([use.excess for use in self.uses], default=0) >= FAR
        self.has_roles = max([use.role for use in self.uses], default=0) > AVOIDS or max(
            [bool(each.firsts) for each in resources], default=False
        )
        self.read_arcs(sorted([each for each in arcs if each.source < each.target], key=target_of), arcs)

    def read_arcs(self, forward: list[Arc], arcs: Sequence[Arc]) -> None:
        """Arcs are numbered by their targets, with those that lead back last. `outs` lists the others by source."""
        back = sorted([each for each in arcs if each.source > each.target])
        both = forward + back
        self.sources = self.column(both, 0)
        self.targets = self.column(both, 1)
        self.lags = self.column(both, 2)
        self.from_ends = self.column(both, 3)
        self.to_ends = self.column(both, 4)
        self.source_modes = self.column(both, 5)
        self.target_modes = self.column(both, 6)
        self.first_ins = self.runs(self.targets, 0, len(forward))
        self.first_outs = self.runs(self.sources, 0, len(forward))
        self.first_backs = self.runs(self.sources, len(forward), len(both))
        sources = [each.source for each in forward]
        self.outs = self.copy_of(sorted(range(len(forward)), key=sources.__getitem__))

    def column(self, rows: Any, place: int) -> Ints:
        return self.copy_of([row[place] for row in rows])

    def offsets(self, lists: Any) -> Ints:
        return self.copy_of(accumulate(map(len, lists), initial=0))

    def runs(self, tasks: Ints, first: int, last: int) -> Ints:
        """Where the arcs of each task begin, once those in `first..last` are sorted by it."""
        found = self.ints(self.count + 1, 0)
        found[0] = first
        for arc in range(first, last):
            found[tasks[arc] + 1] += 1
        for task in range(self.count):
            found[task + 1] += found[task]
        return found

    def holds(self, arc: int, modes: Ints) -> bool:
        """Whether the arc is in force while the tasks are in these modes."""
        if self.source_modes[arc] & self.target_modes[arc] == -1:
            return True
        source = self.sources[arc]
        target = self.targets[arc]
        here = self.source_modes[arc] >> min(modes[source] - self.first_modes[source], 63)
        return here & self.target_modes[arc] >> min(modes[target] - self.first_modes[target], 63) & 1 != 0

    def span(self, arc: int, modes: Ints) -> int:
        """The time that it puts between two starts, if neither task is stretched; -FAR if it is not in force."""
        if not self.holds(arc, modes):
            return -FAR
        before = self.from_ends[arc] * self.shortest[modes[self.sources[arc]]]
        return self.lags[arc] + before - self.to_ends[arc] * self.shortest[modes[self.targets[arc]]]


def target_of(arc: Arc) -> int:
    return arc.target
