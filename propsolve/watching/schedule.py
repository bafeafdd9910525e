"""Finds the tasks of a model for a Gantt chart, and where they lie in a solution."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from propsolve.constraints.batches import Batches
from propsolve.constraints.scheduling import Cumulative, is_on_tasks
from propsolve.constraints.sequences.previous import SetupTime
from propsolve.constraints.tasks import Alternative
from propsolve.errors import ModelError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, timeline_in
from propsolve.expressions.intervals import Interval, as_intervals
from propsolve.expressions.labelled import key_text
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.problem.statements import parts_of
from propsolve.solving.results import History, Result
from propsolve.support.containers import is_pandas
from propsolve.watching.gantt import Bar, Gantt, Row

USAGE = "m.gantt(result, intervals), or m.gantt(result, {label: intervals})"
# What tells a task in a constraint: its start, its duration and its presence.
Key: TypeAlias = tuple[Expression, Expression, Expression]


def key_of(interval: Interval) -> Key:
    return interval.start, interval.duration, interval.present


def tasks_in(node: Any) -> list[Key]:
    lists = node.split(node.args)
    tasks = list(zip(lists[0], lists[1], lists[3 if isinstance(node, Cumulative) else 2], strict=True))
    return tasks[: node.own_count] if isinstance(node, Cumulative) else tasks


class Schedule:
    """The resources of a model, each with its label, and the names of its tasks."""

    def __init__(self, problem: Problem) -> None:
        self.intervals = problem.intervals
        self.names = {key_of(each): each.name for each in problem.intervals}
        self.resources: list[tuple[str, list[Key]]] = []
        # Tasks that one of their options stands for.
        self.covered: set[Key] = set()
        for statement in problem.statements:
            for node in walk.postorder([statement.constraint], parts_of):
                if is_on_tasks(node) or isinstance(node, Batches):
                    self.resources.append((statement.name or type(node).__name__, tasks_in(node)))
                elif isinstance(node, Alternative):
                    whole, *options = tasks_in(node)
                    self.covered.add(whole)
                    for option in options:
                        if self.name_of(option).startswith("_"):
                            self.names[option] = self.name_of(whole)

    def name_of(self, task: Key) -> str:
        return self.names.get(task) or ("setup" if isinstance(task[1], SetupTime) else repr(task[0]))

    def own_rows(self) -> Iterator[tuple[str, list[Key]]]:
        """Resources that share a label are numbered. A task on no resource has a row to itself."""
        counts, seen = Counter(label for label, _ in self.resources), Counter[str]()
        for label, tasks in self.resources:
            yield f"{label} {seen[label]}" if counts[label] > 1 else label, tasks
            seen[label] += 1
        shown = self.covered.union(*(tasks for _, tasks in self.resources))
        yield from ((self.name_of(task), [task]) for task in map(key_of, self.intervals) if task not in shown)

    def given_rows(self, rows: Any) -> list[tuple[str, list[Key]]]:
        if isinstance(rows, Mapping) or is_pandas(rows, "Series"):
            return [
                (key_text(label), list(map(key_of, as_intervals(own, "rows", USAGE)))) for label, own in rows.items()
            ]
        return [(self.name_of(task), [task]) for task in map(key_of, as_intervals(rows, "rows", USAGE))]

    def rows(self, solution: Solution, given: Any = None) -> list[Row]:
        rows = []
        for label, tasks in self.own_rows() if given is None else self.given_rows(given):
            placed = [(self.name_of(task), solution[task[:2]]) for task in tasks if solution[task[2]]]
            placed = [each for each in placed if each[1][1] or each[0] != "setup"]
            rows.append(Row(label, [Bar(name, int(start), start + length) for name, (start, length) in placed]))
        return rows


def chart_of(problem: Problem, solution: Solution, given: Any, title: str | None) -> Gantt:
    if not isinstance(solution, Solution):
        raise TypeError(f"the result comes first: write m.gantt(result), {USAGE}")
    if isinstance(solution, Result) and not solution:
        raise ModelError(f"there is no solution to draw: the status is {solution.status.value!r}")
    rows = Schedule(problem).rows(solution, given)
    if not rows and given is None:
        raise ModelError("the model has no tasks to draw: make them with m.interval_var")
    timeline = timeline_in(problem.variables[:1])
    if not isinstance(solution, Result):
        return Gantt(rows, title, History(), 0, timeline)
    return Gantt(rows, title, solution._history, solution.stats.seconds, timeline)
