"""The monitor behind a report. It keeps the start of a run, and then gets out of its way."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from propcore.variable import IntVar
from propsolve.constraints.custom import Event
from propsolve.expressions.base import Variable
from propsolve.problem.solution import Solution
from propsolve.solving.cause import Cause
from propsolve.solving.profile import Backjump
from propsolve.solving.results import Stats
from propsolve.support import ranges
from propsolve.support.printing import shortened
from propsolve.support.ranges import Ranges
from propsolve.watching.monitor import Change, Decision, Monitor

MAX_STEPS = 5000
MAX_NODES = 2000
MAX_VARIABLES = 300
MAX_WAITING = 8
# A variable with more values is shown as ranges, not value by value.
MAX_CELLS = 64
EVENT_NAMES = {
    Event.REM_VALUE: "RemValue",
    Event.INC_MIN: "IncMin",
    Event.DEC_MAX: "DecMax",
    Event.INSTANTIATE: "Instantiate",
}


def brief(domain: Ranges) -> str:
    return shortened(ranges.describe(domain[:40]), 80)


def cells_of(variable: Variable) -> list[int] | None:
    values = list(islice(ranges.values(variable.ranges), MAX_CELLS + 1))
    return values if len(values) <= MAX_CELLS else None


def state_of(variable: Variable, x: IntVar) -> str:
    cells = cells_of(variable)
    return brief(x.ranges()) if cells is None else "".join("01"[x.contains(value)] for value in cells)


class Recorder(Monitor):
    """Records the steps, nodes and solutions that the report shows.

    Integers of the model are recorded as text, since JavaScript would round those beyond 2**53.

    Each return to the root starts a tree of its own in `nodes`. Beyond the cap on steps, each node still gets the step
    of its decision and that of its outcome.
    """

    def __init__(self) -> None:
        self.steps: list[dict[str, Any]] = []
        self.nodes: list[dict[str, Any]] = []
        self.causes: dict[tuple[str, int, str | None], tuple[int, Cause]] = {}
        self.capped: set[str] = set()
        self.last: Solution | None = None
        # For each node of the search, its place in `nodes`.
        self.places: dict[int, int] = {}
        self.is_root_spent = True
        # Each variable as the last step showed it, with its size or its ranges then.
        self.shown: dict[int, tuple[IntVar, Any]] = {}

    def is_set(self) -> bool:
        """As a stop event: whether it records no more."""
        return "nodes" in self.capped

    # The tree

    def add_node(self, number: int, parent: int | None, label: str) -> None:
        if len(self.nodes) == MAX_NODES:
            self.capped |= {"nodes", "steps"}
            self._running().deafen(self, "on_decision", "on_change", "on_failure", "on_backjump", "on_restart")
        else:
            self.places[number] = len(self.nodes)
            self.nodes.append({"parent": parent, "label": label, "step": len(self.steps)})

    def place(self, number: int) -> int | None:
        if number == 0 and self.is_root_spent:
            self.is_root_spent = False
            self.add_node(0, None, "root")
        return None if "nodes" in self.capped else self.places[number]

    def close_node(self, outcome: str) -> None:
        if (place := self.place(self.current_node())) is not None:
            self.nodes[place]["outcome"] = outcome

    # The steps

    def number(self, cause: Cause) -> int:
        return self.causes.setdefault((cause.kind, id(cause.constraint), cause.level), (len(self.causes), cause))[0]

    def news(self, changed: int) -> dict[int, str]:
        """Backtracking only adds values. So while each change is heard, a domain of the same size is the same."""
        found, is_deaf = {}, "steps" in self.capped
        for x, variable in islice(self._running().translator.declared.items(), MAX_VARIABLES):
            mark = x, x.ranges() if is_deaf else x.size
            if self.shown.get(variable.position) != mark or variable.position == changed:
                self.shown[variable.position] = mark
                found[variable.position] = state_of(variable, x)
        return found

    def add_step(self, kind: str, text: str, cause: Cause | None = None, **details: Any) -> None:
        place = self.place(self.current_node())
        if len(self.steps) == MAX_STEPS and "steps" not in self.capped:
            self.capped.add("steps")
            self._running().deafen(self, "on_change")
        if "nodes" not in self.capped and (kind != "change" or "steps" not in self.capped):
            queues = self._running().queues(MAX_WAITING + 1).values()
            self.steps.append(
                {
                    "kind": kind,
                    "text": text,
                    "node": place,
                    "cause": cause and self.number(cause),
                    "domains": self.news(details.get("variable", -1)),
                    "queues": [list(map(self.number, queue)) for queue in queues],
                    **details,
                }
            )

    # The hooks

    def on_decision(self, decision: Decision) -> None:
        parent = self.place(decision.parent) if decision.is_left else self.places[decision.parent]
        self.is_root_spent = True
        self.add_node(decision.node, parent, repr(decision))
        self.add_step("decision" if decision.is_left else "refutation", repr(decision))

    def on_change(self, change: Change) -> None:
        text = f"{change.variable.name} loses {brief(change.removed.ranges)} and keeps {brief(change.domain.ranges)}"
        events = [name for event, name in EVENT_NAMES.items() if event in change.events]
        self.add_step("change", text, change.cause, variable=change.variable.position, events=events)

    def on_failure(self, cause: Cause) -> None:
        self.close_node("failure")
        self.add_step("failure", "No solution is left here", cause)
        self.is_root_spent = True

    def on_backjump(self, backjump: Backjump) -> None:
        self.add_step("backjump", f"The search {shortened(repr(backjump), 400)}")

    def on_restart(self) -> None:
        self.add_step("restart", "The search starts again")

    def on_solution(self, solution: Solution) -> None:
        text, self.last = "A solution", solution
        watcher = self._running()
        if watcher.run_problem.goals:
            goals = watcher.problem.goals
            names = ["penalty", "objective"] if watcher.problem.soft else ["objective"]
            values = [int(solution[goal.expression]) for goal in goals[: len(names)]]
            parts = (f"{name} {goal.amount(value)}" for name, goal, value in zip(names, goals, values, strict=False))
            text += f" of {' and '.join(parts)}"
        self.close_node("solution")
        self.add_step("solution", text)
        self.is_root_spent = True

    # The result

    def caps(self, variables: int, stats: Stats) -> dict[str, str]:
        branches = sum(each["parent"] is not None for each in self.nodes)
        steps = [
            f"Capped: the first {len(self.steps):,} steps of the run." * ("steps" in self.capped),
            f"From step {MAX_STEPS + 1:,} on, they are only decisions and their outcomes."
            * (len(self.steps) > MAX_STEPS),
            f"Capped: the domains of the first {MAX_VARIABLES} of {variables:,} variables."
            * (variables > MAX_VARIABLES),
        ]
        return {
            "tree": f"Capped: the first {branches:,} of {stats.nodes:,} nodes." * ("nodes" in self.capped),
            "steps": " ".join(filter(None, steps)),
        }

    def data(self, variables: Sequence[Variable], stats: Stats) -> dict[str, Any]:
        return {
            "variables": [
                {"name": x.name, "cells": (cells := cells_of(x)) and list(map(str, cells))}
                for x in variables[:MAX_VARIABLES]
            ],
            "causes": [{"title": cause.title, "level": cause.level} for _, cause in self.causes.values()],
            "mostWaiting": MAX_WAITING,
            "steps": self.steps,
            "nodes": self.nodes,
            "caps": self.caps(len(variables), stats),
        }
