"""Depth-first search with two-way branching. Its callers restart it and bound its discrepancies at its pauses."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import cython

from propcore.memory import Workspace
from propcore.search.counters import Counters
from propcore.search.hints import Hints
from propcore.search.objective import Objective
from propcore.search.path import Path, Step
from propcore.search.phase import Phase
from propcore.store import Store
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ABOVE, AT_MOST, END, EQUAL
    from propcore.search.literals import impose


class DepthFirst(Workspace):
    """Backtracking search.

    It tries a literal at a new depth of the trail, then its negation at the depth before. Each is a node.

    It *pauses* at the first consistent node once the nodes, the failures or the work reach their pause, and the next
    call goes on from there. A *discrepancy* is a branch against the heuristic. It *skips* one that would exceed
    `max_discrepancies`, or that lies `discrepancy_depth` branches deep. Within `max_discrepancies` it takes that branch
    first, since a heuristic is most often wrong near the root. With `least_discrepancies` it does not, and leaves out a
    subtree in which no path can have so many. If `is_recording`, the path has right branches too.
    """

    def __init__(
        self,
        store: Store,
        phases: Sequence[Phase],
        objective: Objective | None = None,
        hints: Hints | None = None,
        counters: Counters | None = None,
    ) -> None:
        Workspace.__init__(self)
        self.store = store
        self.objective = objective
        self.hints: Any = hints
        self.phases = [phase for phase in (objective, hints, *phases) if phase is not None]
        # Variables are numbered through all the phases.
        self.vars = [x for phase in self.phases for x in phase.vars]
        self.phase_of = self.copy_of([number for number, phase in enumerate(self.phases) for _ in phase.vars])
        self.starts = self.copy_of(accumulate([len(phase.vars) for phase in self.phases], initial=0))
        self.path = Path()
        self.is_recording = self.exhausted = self.must_backtrack = self.has_skipped = self.is_paused = False
        self.counters = counters or Counters()
        self.node_pause = self.failure_pause = self.work_pause = self.max_discrepancies = self.discrepancy_depth = END
        self.least_discrepancies = 0

    def next_solution(self) -> bool:
        """Leave the store at the next solution. Returns False on a pause, or when the tree is `exhausted`."""
        if self.exhausted:
            return False
        consistent = self.leave_solution() if self.must_backtrack else self.is_paused or self.propagate()
        self.is_paused = False
        while True:
            if not consistent:
                if self.path.depth == 0:
                    self.exhausted = True
                    return False
                if self.follows_hints() and self.hints.gives_up():
                    self.restart()  # no solution has been found, so none can come twice
                    consistent = self.propagate()
                else:
                    consistent = self.refute()
            elif self.is_due() and not self.is_in_helpers():
                self.is_paused = True
                return False
            elif self.least_discrepancies and self.lacks_room(0):
                consistent = False
            else:
                number = self.deciding_phase()
                if number == len(self.phases):
                    self.record_solution()
                    return True
                consistent = self.descend(self.phases[number])

    def is_due(self) -> bool:
        counters = self.counters
        if counters.failures >= self.failure_pause or counters.nodes >= self.node_pause:
            return True
        return self.work_pause != END and self.store.clock.work() >= self.work_pause

    def lacks_room(self, lost: int) -> bool:
        """Each right branch takes a value from a variable, and so many values are about to be `lost`."""
        missing = self.least_discrepancies - self.path.discrepancies + lost
        for number in range(len(self.vars)):
            if missing <= 0:
                break
            missing -= min(self.vars[number].size - 1, missing)
        self.store.clock.fuel -= len(self.vars) >> 2
        return missing > 0 and not self.follows_hints()

    def allow_failures(self, failures: int) -> None:
        """Pause after so many more."""
        self.failure_pause = self.counters.failures + min(failures, END - self.counters.failures)

    def has_solution(self) -> bool:
        """Search afresh below the store's current state. Its decisions stay on the trail."""
        self.forget()
        return self.next_solution()

    def count_up_to(self, solutions: int) -> None:
        """Pass solutions until it has seen so many, or it pauses or ends."""
        while self.counters.solutions < solutions and self.next_solution():
            pass

    # Moving

    def follows_hints(self) -> bool:
        return self.hints is not None and self.hints.is_active

    def deciding_phase(self) -> int:
        """The number of the first phase that has a decision to make. Its variable is left in `chosen`."""
        for number in range(len(self.phases)):
            position = self.phases[number].decide()
            if position < self.phases[number].count:
                self.chosen = self.starts[number] + position
                self.store.clock.spend(30 + self.phases[number].select_cost())
                return number
        return len(self.phases)

    def strays_first(self) -> bool:
        return (
            self.max_discrepancies != END
            and self.path.discrepancies < self.max_discrepancies
            and not (self.least_discrepancies or self.follows_hints())
        )

    def descend(self, phase: Phase) -> bool:
        if self.least_discrepancies and phase.operator == EQUAL and self.lacks_room(self.vars[self.chosen].size - 1):
            self.path.discrepancies += 1
            return self.branch(self.chosen, EQUAL ^ 1, phase.value, False)
        stray = 1 if self.strays_first() else 0
        self.path.open(self.chosen, phase.operator ^ stray, phase.value)
        self.path.discrepancies += stray
        self.store.trail.push()
        return self.branch(self.chosen, phase.operator ^ stray, phase.value, True)

    def suppose(self, x: IntVar, operator: int, value: int) -> None:
        """Begin a node outside the path, for a traversal that keeps its own. Then `propagate`, and `take_back`."""
        self.counters.count_node()
        self.store.trail.push()
        if self.store.observer is not None:
            self.store.observer.branch(x, operator, value, True)
        impose(x, operator, value)

    def undo(self) -> None:
        self.path.retreat()
        self.take_back()

    def take_back(self) -> None:
        if self.store.observer is not None:
            self.store.observer.undo()
        self.store.trail.pop()

    def refute(self) -> bool:
        self.undo()
        path = self.path
        if path.discrepancies >= self.max_discrepancies or path.depth + path.discrepancies >= self.discrepancy_depth:
            if not self.follows_hints():
                self.has_skipped = True
                return False
        if not self.strays_first():
            path.discrepancies += 1
        number = path.opened.data[5 * path.depth]
        operator = path.opened.data[5 * path.depth + 1]
        value = path.opened.data[5 * path.depth + 2]
        if self.is_recording:
            self.record_refutation(number, operator, value)
        return self.branch(number, operator ^ 1, value, False)

    def record_refutation(self, number: int, operator: int, value: int) -> None:
        if operator == EQUAL and value == self.vars[number].min:
            self.path.close(number, ABOVE, value)
        elif operator == EQUAL and value == self.vars[number].max:
            self.path.close(number, AT_MOST, value - 1)
        else:
            self.path.close(number, operator ^ 1, value)

    def branch(self, number: int, operator: int, value: int, is_left: bool) -> bool:
        self.counters.count_node()
        phase = self.phases[self.phase_of[number]]
        position = number - self.starts[self.phase_of[number]]
        phase.before_branch()
        if self.store.observer is not None:
            self.store.observer.branch(self.vars[number], operator, value, is_left)
        impose(self.vars[number], operator, value)
        consistent = self.propagate()
        phase.after_branch(position, is_left, consistent)
        return consistent

    def propagate(self) -> bool:
        if self.store.observer is not None:
            self.store.observer.begin_node()
        if self.objective is not None:
            self.objective.enforce()
        consistent = self.store.propagate()
        if self.store.observer is not None:
            self.store.observer.end_node(consistent)
        if not consistent:
            self.count_failure(self.phases)
            self.exhausted = self.exhausted or self.store.trail.depth == 0
        elif self.store.trail.depth == 0 and self.objective is not None:
            self.objective.note_root()
        return consistent

    def count_failure(self, phases: list[Phase]) -> None:
        self.counters.failures += 1
        self.counters.failure_depths += self.store.trail.depth
        culprit = self.store.culprit()
        if culprit >= 0:
            for phase in phases:
                phase.choice.on_failure(culprit)

    # Solutions

    def record_solution(self) -> None:
        self.counters.solutions += 1
        self.must_backtrack = True
        if self.hints is not None:
            self.hints.is_active = False
        if self.objective is not None:
            for phase in self.phases:
                phase.on_solution()

    def is_in_helpers(self) -> bool:
        depth = self.path.depth
        return depth > 0 and self.phases[self.phase_of[self.path.opened.data[5 * depth - 5]]].helper

    def leave_solution(self) -> bool:
        """Drop the decisions on helper variables, whose alternatives would repeat the solution."""
        self.must_backtrack = False
        while self.is_in_helpers():
            self.undo()
        return False

    # Starting elsewhere

    def forget(self) -> None:
        """Take the store's current state for the root."""
        self.path.depth = self.path.closed_count = self.path.discrepancies = 0
        self.exhausted = self.must_backtrack = self.has_skipped = self.is_paused = False

    def rewind(self) -> None:
        """Undo the open decisions. Right branches taken at the root stay taken."""
        while self.path.depth:
            self.undo()
        self.forget()
        if self.store.observer is not None:
            self.store.observer.rewind()

    def restart(self) -> None:
        self.rewind()
        self.count_restart()
        for phase in self.phases:
            phase.on_restart()

    def count_restart(self) -> None:
        self.counters.restarts += 1
        if self.store.observer is not None:
            self.store.observer.rewind()
            self.store.observer.restart()

    def follow(self, steps: Sequence[Step]) -> None:
        """From the root, go where a paused search stood. If a step fails, it goes on from there."""
        for step in steps:
            if step.is_open:
                if not self.propagate():
                    self.must_backtrack = True
                    break
                self.path.open(step.variable, step.operator, step.value)
                self.store.trail.push()
            else:
                self.path.close(step.variable, step.operator, step.value)
            impose(self.vars[step.variable], step.operator, step.value)


def values_of(variables: list[IntVar]) -> tuple[int, ...]:
    return tuple([variable.min for variable in variables])
