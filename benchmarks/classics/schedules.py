"""Job shops, flexible and blocking shops, and projects. The makespan is minimised.

The files are those of github.com/ScheduleOpt/optalcp-benchmarks, and the best known values are from ScheduleOpt.
"""

from __future__ import annotations

import random
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import propsolve as ps
from benchmarks.classics.timing import Instance, Stopwatch

# For each task: its mode, start and end.
Schedule = list[tuple[int, int, int]]


class Mode(NamedTuple):
    duration: int
    machine: int | None = None
    demands: Sequence[int] = ()
    costs: Sequence[int] = ()


class Project(NamedTuple):
    """If it `blocks`, a task keeps its machine until the next of its job starts."""

    tasks: list[list[Mode]]
    precedences: list[tuple[int, int]]
    capacities: Sequence[int] = ()
    budgets: Sequence[int] = ()
    blocks: bool = False

    def horizon(self) -> int:
        return sum(max(mode.duration for mode in modes) for modes in self.tasks)

    def lengths(self) -> list[tuple[int, int]]:
        """The least and the most of each task."""
        held, horizon = {before for before, _ in self.precedences if self.blocks}, self.horizon()
        durations = [[mode.duration for mode in modes] for modes in self.tasks]
        return [(min(own), horizon if task in held else max(own)) for task, own in enumerate(durations)]

    def last_tasks(self) -> list[int]:
        return sorted(set(range(len(self.tasks))).difference(before for before, _ in self.precedences))


def shop_of(jobs: Sequence[Sequence[list[Mode]]], blocks: bool = False) -> Project:
    ends = set(accumulate(map(len, jobs)))
    tasks = [modes for job in jobs for modes in job]
    return Project(tasks, [(task - 1, task) for task in range(1, len(tasks)) if task not in ends], blocks=blocks)


def read_job_shop(text: str, blocks: bool = False) -> Project:
    rows = [list(map(int, line.split())) for line in text.strip().splitlines()[1:] if line.strip()]
    return shop_of([[[Mode(row[k + 1], row[k])] for k in range(0, len(row), 2)] for row in rows], blocks)


def read_flexible_shop(text: str) -> Project:
    header, body = text.strip().split("\n", 1)
    take = map(int, body.split()).__next__

    def task() -> list[Mode]:
        return [Mode(machine=take(), duration=take()) for _ in range(take())]

    return shop_of([[task() for _ in range(take())] for _ in range(int(header.split()[0]))])


def read_project(text: str) -> Project:
    """PSPLIB's format. Only the first mode of a task has the task's number in front."""

    def table(title: str) -> list[list[int]]:
        body = re.split(r"[A-Z]{8,}[A-Z /]*:?\s*\n", re.split(title, text)[1].split("\n", 1)[1])[0]
        return [list(map(int, line.split())) for line in body.splitlines() if re.fullmatch(r"[\d\s]*\d\s*", line)]

    renewable = int(re.findall(r"-\s*renewable\s*:\s*(\d+)", text)[0])
    limits, arcs, rows = (
        table("RESOURCE ?AVAILABILITIES")[0],
        table("PRECEDENCE RELATIONS"),
        table("REQUESTS/DURATIONS"),
    )
    numbers = [row[-len(limits) - 1 :] for row in rows]
    modes = iter(Mode(row[0], None, row[1 : renewable + 1], row[renewable + 1 :]) for row in numbers)
    tasks = [[next(modes) for _ in range(row[1])] for row in arcs]
    precedences = [(row[0] - 1, after - 1) for row in arcs for after in row[3:]]
    return Project(tasks, precedences, limits[:renewable], limits[renewable:])


def generated_shop(jobs: int, machines: int) -> Project:
    rng = random.Random(1)
    return shop_of(
        [[[Mode(rng.randint(1, 99), k)] for k in rng.sample(range(machines), machines)] for _ in range(jobs)]
    )


read_blocking_shop = partial(read_job_shop, blocks=True)
INSTANCES = [
    Instance("ta21", "shops", "ta21.txt", read_job_shop, 1642),
    Instance("ta41", "shops", "ta41.txt", read_job_shop, 2005),
    Instance("ta71", "shops", "ta71.txt", read_job_shop, 5464),
    Instance("dmu76", "shops", "cscmax_50_20_1.txt", read_job_shop, 6708),
    Instance("tai_100_100_1", "shops", "tai_j100_m100_1.data", read_job_shop, 76926),
    Instance("tai_1000_10_1", "shops", "tai_j1000_m10_1.data", read_job_shop, 515334),
    Instance("mk10", "shops", "Mk10.fjs", read_flexible_shop, 193),
    Instance("dpp18a", "shops", "18a.fjs", read_flexible_shop, 2070),
    Instance("behnke56", "shops", "Behnke56.fjs", read_flexible_shop, 390),
    Instance("blocking_la31", "blocking shops", "la31.txt", read_blocking_shop, 2729),
    Instance("blocking_ta41", "blocking shops", "ta41.txt", read_blocking_shop, 3617),
    Instance("j12016_1", "projects", "j12016_1.sm", read_project, 200),
    Instance("j12051_1", "projects", "j12051_1.sm", read_project, 212),
    Instance("mmj10097_5", "projects", "J10097_5.mm", read_project, 78),
]
# The mean excess that each family may have, in percent.
TARGETS = {"shops": 4.0, "blocking shops": 35.0, "projects": 3.0}


def cost_of(project: Project, schedule: Schedule) -> int:
    """Checks it without any solver."""
    modes = [own[mode] for own, (mode, _, _) in zip(project.tasks, schedule, strict=True)]
    spans: dict[int | None, list[tuple[int, int]]] = defaultdict(list)
    for mode, (_, start, end) in zip(modes, schedule, strict=True):
        assert start >= 0 and (end - start == mode.duration or (project.blocks and end - start > mode.duration))
        spans[mode.machine] += [(start, end)] * (end > start and mode.machine is not None)
    assert all(first[1] <= second[0] for own in spans.values() for first, second in pairwise(sorted(own)))
    waits = [schedule[after][1] - schedule[before][2] for before, after in project.precedences]
    assert all(wait == 0 if project.blocks else wait >= 0 for wait in waits)
    for resource, capacity in enumerate(project.capacities):
        uses = [(times, mode.demands[resource]) for mode, (_, *times) in zip(modes, schedule, strict=True)]
        events = sorted(event for (start, end), use in uses for event in ((start, use), (end, -use)))
        assert max(accumulate(change for _, change in events)) <= capacity
    assert all(sum(mode.costs[kind] for mode in modes) <= budget for kind, budget in enumerate(project.budgets))
    return max(end for *_, end in schedule)


def limits_of(project: Project, options: Sequence[tuple[Any, Any, Mode]]) -> tuple[list[Any], list[Any], list[Any]]:
    """From (interval, flag, mode): the intervals of each machine, the arguments of each resource, and the budgets."""
    machines: dict[int | None, list[Any]] = defaultdict(list)
    for interval, _, mode in options:
        machines[mode.machine] += [interval] * (mode.machine is not None)
    resources = []
    for resource, capacity in enumerate(project.capacities):
        users = [(interval, mode.demands[resource]) for interval, _, mode in options if mode.demands[resource]]
        resources.append(([interval for interval, _ in users], [demand for _, demand in users], capacity))
    spent = [sum(mode.costs[kind] * flag for _, flag, mode in options) for kind in range(len(project.budgets))]
    budgets = [total <= budget for total, budget in zip(spent, project.budgets, strict=True)]
    return [each for each in machines.values() if each], resources, budgets


def model_of(project: Project) -> tuple[ps.Model, list[ps.Interval], list[list[Any]]]:
    """With the tasks, and the flags of their modes."""
    m, horizon = ps.Model(), project.horizon()
    tasks, choices, options = [], [], []  # type: Any, Any, Any
    for modes, (least, most) in zip(project.tasks, project.lengths(), strict=True):
        is_fixed, times = least == most, (0, horizon)
        tasks.append(task := m.interval_var(times, least if is_fixed else (least, most), None if is_fixed else times))
        choices.append(flags := [m.bool_var() for _ in modes] if modes[1:] else [1])
        ways = [task]
        if modes[1:]:
            ways = [m.interval_var(task.start, mode.duration, present=x) for mode, x in zip(modes, flags, strict=True)]
            m.add(ps.Alternative(task, ways))
        options += zip(ways, flags, modes, strict=True)
    pairs = [(tasks[before].end, tasks[after].start) for before, after in project.precedences]
    m.add(end == start if project.blocks else end <= start for end, start in pairs)
    machines, resources, budgets = limits_of(project, options)
    m.add(map(ps.NoOverlap, machines), [ps.Cumulative(*each) for each in resources], budgets)
    m.minimize(ps.Max(tasks[each].end for each in project.last_tasks()))
    return m, tasks, choices


def by_propsolve(project: Project, watch: Stopwatch) -> Schedule | None:
    m, tasks, choices = model_of(project)
    if not (result := watch.solve(m)):
        return None
    taken = [[result[flag] for flag in flags].index(1) if flags[1:] else 0 for flags in choices]
    return [(mode, result[task.start], result[task.end]) for mode, task in zip(taken, tasks, strict=True)]


def by_cp_sat(project: Project, watch: Stopwatch, workers: int) -> Schedule | None:
    from ortools.sat.python import cp_model

    m, horizon = cp_model.CpModel(), project.horizon()
    times, choices, options = [], [], []  # type: Any, Any, Any
    for modes, (least, most) in zip(project.tasks, project.lengths(), strict=True):
        start = m.new_int_var(0, horizon, "")
        length = least if least == most else m.new_int_var(least, most, "")
        end = start + least if least == most else m.new_int_var(0, horizon, "")
        ways, flags = [m.new_interval_var(start, length, end, "")], [1]
        if modes[1:]:
            flags = [m.new_bool_var("") for _ in modes]
            pairs = [(mode.duration, flag) for mode, flag in zip(modes, flags, strict=True)]
            ways = [m.new_optional_fixed_size_interval_var(start, *pair, "") for pair in pairs]
            m.add_exactly_one(flags)
            m.add(length == sum(duration * flag for duration, flag in pairs))
        times.append((start, end))
        choices.append(flags)
        options += zip(ways, flags, modes, strict=True)
    for before, after in project.precedences:
        m.add(times[before][1] == times[after][0] if project.blocks else times[before][1] <= times[after][0])
    machines, resources, budgets = limits_of(project, options)
    for intervals in machines:
        m.add_no_overlap(intervals)
    for each in resources:
        m.add_cumulative(*each)
    for each in budgets:
        m.add(each)
    m.minimize(makespan := m.new_int_var(0, horizon, ""))
    m.add_max_equality(makespan, [times[each][1] for each in project.last_tasks()])
    if not (solver := watch.solve_by_cp_sat(m, workers)):
        return None
    taken = [list(map(solver.value, flags)).index(1) for flags in choices]
    return [(mode, solver.value(start), solver.value(end)) for mode, (start, end) in zip(taken, times, strict=True)]


PEER = "CP-SAT"
PEERS = [partial(by_cp_sat, workers=1), partial(by_cp_sat, workers=8)]
