"""Finds the tasks of a model for a Gantt chart, and where they lie in a solution."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeAlias

from propsolve.constraints.batches import Batches, fewest_runs
from propsolve.constraints.calendars.node import OnCalendar
from propsolve.constraints.scheduling import Cumulative, NoOverlap, is_on_tasks
from propsolve.constraints.sequences.previous import SetupTime
from propsolve.constraints.tasks import Alternative
from propsolve.expressions import walk
from propsolve.expressions.base import Constant, Expression
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.intervals import Interval, as_intervals
from propsolve.expressions.labelled import key_text
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import parts_of
from propsolve.support import ranges
from propsolve.support.containers import is_pandas

USAGE = "m.gantt(result, intervals), or m.gantt(result, {label: intervals})"
SETUP = "setup"
# The tasks that are drawn, and the bars and the rows that those may take.
MAX_TASKS, MAX_BARS, MAX_ROWS = 10_000, 40_000, 5000
# What tells a task in a constraint: its start, its duration and its presence.
Key: TypeAlias = tuple[Expression, Expression, Expression]
Stairs: TypeAlias = Sequence[tuple[int, int]]


class Bar(NamedTuple):
    name: str
    start: int
    end: int
    task: Hashable = None
    # Whether it is fixed and has no name.
    is_block: bool = False


class Load(NamedTuple):
    """Of a shared resource, each as the times at which it changes, with the amounts. The first holds before too."""

    used: Stairs
    capacity: Stairs


class Row(NamedTuple):
    label: str
    bars: Sequence[Bar]
    setups: Sequence[Bar] = ()
    closed: Sequence[tuple[int, int]] = ()
    load: Load | None = None


def stairs(spans: Iterable[tuple[int, int, int]], base: int = 0) -> Stairs:
    """Of amounts, each from a start to an end."""
    changes: Counter[int] = Counter()
    for start, end, amount in spans:
        changes[start] += amount
        changes[end] -= amount
    times = sorted(changes)
    return list(
        zip([min(times, default=0), *times], accumulate(map(changes.__getitem__, times), initial=base), strict=True)
    )


def capped(rows: Sequence[Row]) -> tuple[list[Row], int, int]:
    """The rows with the tasks that start first, the number of those, and that of all tasks."""
    bars = sorted((bar for row in rows for bar in row.bars), key=lambda each: each.start)
    total = len({bar.task for bar in bars})
    kept = set(list(dict.fromkeys(bar.task for bar in bars[:MAX_BARS]))[:MAX_TASKS])
    if len(kept) < total:
        last = max(bar.start for bar in bars if bar.task in kept)
        rows = [
            row._replace(
                bars=[bar for bar in row.bars if bar.task in kept],
                setups=[bar for bar in row.setups if bar.end <= last],
            )
            for row in rows
        ]
    rows = [row for row in rows if row.bars or row.load or len(rows) <= MAX_ROWS][:MAX_ROWS]
    return rows, len({bar.task for row in rows for bar in row.bars}), total


def key_of(interval: Interval) -> Key:
    return interval.start, interval.duration, interval.present


def tasks_in(node: Any) -> list[Key]:
    lists = node.split(node.args)
    tasks = list(zip(lists[0], lists[1], lists[3 if isinstance(node, Cumulative) else 2], strict=True))
    return tasks[: node.own_count] if isinstance(node, Cumulative) else tasks


class Schedule:
    """The resources of a model, each with its label, and where its tasks lie under some `values`."""

    def __init__(self, problem: Problem, values: Sequence[int]) -> None:
        self.value_of: Any = Evaluator(values).of
        self.variables = problem.variables[: len(values)]
        self.intervals = problem.declared.intervals
        self.names = {key_of(each): each.name for each in self.intervals}
        self.resources: list[tuple[str, Any]] = []
        self.calendars: dict[Any, ranges.Ranges] = {}
        # For each option, the task that it stands for.
        self.wholes: dict[Key, Key] = {}
        for statement in problem.statements:
            for node in walk.postorder([statement.constraint], parts_of):
                if is_on_tasks(node) or isinstance(node, Batches):
                    self.resources.append((statement.name or type(node).__name__, node))
                elif isinstance(node, OnCalendar):
                    self.calendars[node.args[:3]] = node.instants
                elif isinstance(node, Alternative):
                    whole, *options = tasks_in(node)
                    self.wholes |= dict.fromkeys(options, whole)

    def name_of(self, task: Key) -> str:
        name = self.names.get(task) or (SETUP if isinstance(task[1], SetupTime) else repr(task[0]))
        return (
            self.name_of(self.wholes[task])
            if name.startswith("_") and self.wholes.get(task, task) is not task
            else name
        )

    def identity(self, task: Key) -> Hashable:
        """The same on every resource, although each may have its own nodes for constants."""
        return tuple(each.value if type(each) is Constant else (id(each),) for each in self.wholes.get(task, task))

    def bars(self, tasks: Sequence[Key]) -> dict[int, Bar]:
        """By their places. A setup that takes no time has none."""
        found = {}
        for place, task in enumerate(tasks):
            if self.value_of(task[2]) and None not in (times := [*map(self.value_of, task[:2])]):
                if times[1] or not isinstance(task[1], SetupTime):
                    name = self.name_of(task)
                    is_block = type(task[0]) is Constant and name.startswith("_")
                    found[place] = Bar(name, int(times[0]), sum(times), self.identity(task), is_block)
        return found

    def plain_row(self, label: str, tasks: Sequence[Key]) -> Row:
        """It is closed while the calendars of all its tasks are."""
        calendars = [
            self.calendars.get(task) for task in tasks if type(task[0]) is not Constant or task in self.calendars
        ]
        closed = []
        if calendars and None not in calendars:
            distinct: Any = {id(each): each for each in calendars}.values()
            gaps = ranges.complement(ranges.merged([each for own in set(distinct) for each in own]))
            closed = [(first, last + 1) for first, last in gaps]
        return Row(label, list(self.bars(tasks).values()), closed=closed)

    def setups(self, node: NoOverlap) -> list[Bar]:
        times, bars = node.order.setups, self.bars(tasks_in(node))
        order = sorted(
            (place for place, bar in bars.items() if bar.start < bar.end or node.strict),
            key=lambda each: bars[each][1:3],
        )
        lengths = [(bars[place].start, times.before(place, earlier)) for earlier, place in pairwise([-1, *order])]
        return [Bar(SETUP, start - length, start) for start, length in lengths if length]

    def load(self, node: Any) -> Load:
        """A capacity that changes is stated as fixed tasks beyond its own."""
        if isinstance(node, Batches):
            runs = defaultdict(list)
            for place, bar in self.bars(tasks_in(node)).items():
                runs[bar.start, bar.end, node.families[place]].append(node.sizes[place] * (bar.start < bar.end))
            used = stairs((start, end, fewest_runs(sizes, node.capacity)) for (start, end, _), sizes in runs.items())
            return Load(used, list(zip(node.machines.starts, node.machines.values, strict=True)))
        *columns, (capacity,) = ([self.value_of(each) or 0 for each in column] for column in node.split(node.args))
        spans = [(start, start + length, demand * flag) for start, length, demand, flag in zip(*columns, strict=True)]
        lacking = [(start, end, -amount) for start, end, amount in spans[node.own_count :]]
        return Load(stairs(spans[: node.own_count]), stairs(lacking, capacity))

    def own_rows(self) -> Iterator[Row]:
        """Resources that share a label are numbered. A shared one has bars only for tasks that no other row has."""
        counts, seen = Counter(label for label, _ in self.resources), Counter[str]()
        shown = {
            self.identity(task) for _, node in self.resources if isinstance(node, NoOverlap) for task in tasks_in(node)
        }
        for label, node in self.resources:
            row = self.plain_row(f"{label} {seen[label]}" if counts[label] > 1 else label, tasks_in(node))
            seen[label] += 1
            if isinstance(node, NoOverlap):
                yield row._replace(setups=self.setups(node))
            else:
                yield row._replace(bars=[bar for bar in row.bars if bar.task not in shown], load=self.load(node))
                shown.update(map(self.identity, tasks_in(node)))
        drawn = {task for _, node in self.resources for task in tasks_in(node)}.union(self.wholes.values())
        for task in map(key_of, self.intervals):
            if task not in drawn:
                yield self.plain_row(self.name_of(task), [task])

    def rows(self, given: Any = None) -> list[Row]:
        if given is None:
            return list(self.own_rows())
        if isinstance(given, Mapping) or is_pandas(given, "Series"):
            groups = [(key_text(label), as_intervals(own, "rows", USAGE)) for label, own in given.items()]
        else:
            groups = [(self.name_of(key_of(each)), [each]) for each in as_intervals(given, "rows", USAGE)]
        walk.check_owned(self.variables, [part for _, own in groups for each in own for part in key_of(each)])
        self.wholes, self.names = {}, {key_of(each): self.name_of(key_of(each)) for _, own in groups for each in own}
        return [self.plain_row(label, list(map(key_of, own))) for label, own in groups]
