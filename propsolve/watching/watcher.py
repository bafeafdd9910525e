"""Listens to the kernel during one job, and tells its monitors in the model's terms."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

from propcore.clock import Clock
from propcore.constants import DEC_MAX, END, INC_MIN, INSTANTIATE, REM_VALUE
from propcore.observer import Observer
from propcore.variable import IntVar
from propsolve.constraints.custom import EVENT_SETS, Priority
from propsolve.expressions import walk
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.problem.statements import parts_of
from propsolve.solving.cause import Cause
from propsolve.solving.domains import Domain, Domains
from propsolve.solving.profile import Backjump, Profile
from propsolve.watching.blame import Blame
from propsolve.watching.monitor import HOOKS, Change, Decision, Monitor
from propsolve.watching.naming import SYMBOLS, Naming
from propsolve.watching.profile_builder import ProfileBuilder
from propsolve.watching.tracing import TracingTranslator


class Watcher:
    """Passes the kernel's events on to the monitors of one job, and gathers its profile.

    `translator`, `blame` and `run_problem` belong to the current run.
    """

    def __init__(self, problem: Problem, monitors: Sequence[Monitor], profiles: bool) -> None:
        self.problem = problem
        self.monitors = monitors
        self.profile_builder = ProfileBuilder() if profiles else None
        self.statements = {
            node: each
            for each in reversed([*problem.statements])
            for node in walk.postorder([each.constraint], parts_of)
        }
        self.audience = {hook: [each for each in monitors if each._hears(hook)] for hook in HOOKS}
        # A fused propagator runs for many constraints at once, so it would blur causes and times.
        self.fuses = not (profiles or self.audience["on_change"] or self.audience["on_failure"])
        self.has_run = False

    @property
    def observer(self) -> Observer:
        return self.translator.observer

    def begin_run(self, problem: Problem, clock: Clock, strongest: bool) -> TracingTranslator:
        nodes = self.observer.nodes if self.has_run else 0
        self.end_run()
        self.has_run = True
        self.run_problem = problem
        self.translator = TracingTranslator(clock, strongest)
        self.translator.fuses = self.fuses
        self.translator.has_taps = bool(self.profile_builder or self.audience["on_change"])
        self.observer.nodes = nodes
        self.observer.is_timing = self.profile_builder is not None
        self.blame = Blame(self.translator, self.statements)
        self.naming = Naming(self.translator)
        self.tune()
        return self.translator

    def tune(self) -> None:
        """Have the kernel say only what someone wants to hear."""
        audience = self.audience
        self.observer.hears_changes = bool(audience["on_change"] or audience["on_failure"])
        self.observer.jump_listener = self if self.profile_builder or audience["on_backjump"] else None
        self.observer.listener = self if any(audience[hook] for hook in HOOKS if hook != "on_solution") else None

    def deafen(self, monitor: Monitor, *hooks: str) -> None:
        for hook in hooks:
            self.audience[hook] = [each for each in self.audience[hook] if each is not monitor]
        self.tune()

    def end_run(self) -> None:
        if self.has_run and self.profile_builder:
            self.profile_builder.enter_run(self.blame)
            self.observer.meters.clear()

    def finish(self) -> Profile | None:
        self.end_run()
        for each in self.monitors:
            each._watchers().pop(threading.get_ident(), None)
        return self.profile_builder.profile() if self.profile_builder else None

    # What the kernel and the run call

    def tell(self, hook: str, *arguments: Any) -> None:
        for each in self.audience[hook]:
            each._watchers()[threading.get_ident()] = self  # it may serve two enumerations that take turns
            getattr(each, hook)(*arguments)

    def on_branch(self, parent: int, x: IntVar, operator: int, value: int, is_left: bool) -> None:
        if self.audience["on_decision"]:
            decision = Decision(
                variable=self.naming.expression(x),
                operator=SYMBOLS[operator],
                value=value,
                is_left=is_left,
                node=self.observer.node,
                parent=parent,
                depth=self.observer.depth,
            )
            self.tell("on_decision", decision)

    def on_backjump(self, facts: Sequence[tuple[int, int, int]], undone: int) -> None:
        def describe() -> Backjump:
            live = self.translator.store.variables
            clause = tuple(self.naming.condition(live[number], operator, value) for number, operator, value in facts)
            return Backjump(clause=clause, undone=undone)

        if self.profile_builder:
            self.profile_builder.count_backjump(undone, describe)
        if self.audience["on_backjump"]:
            self.tell("on_backjump", describe())

    def on_change(self, x: IntVar, lost: list[tuple[int, int]]) -> None:
        variable = self.translator.declared.get(x)
        if variable is None:
            self.blame.note_helper(x, self.observer.actor())
        elif self.audience["on_change"]:
            events = REM_VALUE | INC_MIN * (lost[0][0] < x.min) | DEC_MAX * (lost[-1][1] > x.max)
            change = Change(
                variable=variable,
                events=EVENT_SETS[events | INSTANTIATE * (x.size == 1)],
                removed=Domain(tuple(lost)),
                domain=Domain(tuple(x.ranges())),
                cause=self.blame.cause(self.observer.actor()),
            )
            self.tell("on_change", change)

    def on_failure(self, actor: Any) -> None:
        if self.audience["on_failure"]:
            self.tell("on_failure", self.blame.cause(actor))

    def on_infeasible(self) -> None:
        self.observer.end_node(False)

    def on_restart(self) -> None:
        self.tell("on_restart")

    def on_solution(self, values: Sequence[int]) -> None:
        self.tell("on_solution", Solution(self.problem.variables, values))

    # What monitors ask

    def domains(self) -> Domains:
        return Domains(self.problem.variables, [Domain(tuple(x.ranges())) for x in self.translator.decision_variables])

    def queues(self, most: int = END) -> dict[Priority, list[Cause]]:
        store = self.translator.store
        found = {}
        for priority in Priority:
            waiting = [store.propagators[number] for number in store.queue.waiting(priority, most)]
            found[priority] = [self.blame.waiting(each) for each in waiting if each is not store.fixpoint_hook]
        return found
