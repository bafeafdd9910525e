"""Moves among the nodes of a search that the linear relaxation leads, and reads the relaxation at each."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any

from propcore.constants import ABOVE, AT_MOST, END, EQUAL, NOT_EQUAL, PYTHON_CALL
from propcore.search.depth_first import DepthFirst
from propcore.search.literals import holds
from propcore.variable import IntVar
from propsolve.search.learner import LiveFact
from propsolve.search.linear.program import TOLERANCE, LinearProgram
from propsolve.search.linear.simplex import Outcome


class Nodes:
    """Bounds are in terms of a cost, which is to be small. `until` is the work at which the current turn ends."""

    def __init__(self, tree: DepthFirst, program: LinearProgram, least_work: int, found: Callable[[], Any]) -> None:
        """`found` makes what is yielded for the solution that the store is at."""
        self.tree = tree
        self.found = found
        self.clock = tree.store.clock
        self.program = program
        self.least_work = least_work
        self.until = self.solves = 0

    def is_due(self) -> bool:
        return self.clock.work() >= self.until

    def bound(self) -> int:
        objective = self.tree.objective
        return 0 if objective is None else -objective.variable.max if objective.maximize else objective.variable.min

    def cutoff(self) -> int:
        objective = self.tree.objective
        return END if objective is None else -objective.bound if objective.maximize else objective.bound

    def raise_root(self, bound: int) -> None:
        """No solution that is still wanted costs less."""
        if objective := self.tree.objective:
            if objective.maximize:
                objective.variable.set_max(-bound)
            else:
                objective.variable.set_min(bound)
            if not self.tree.exhausted:
                self.tree.propagate()

    # Moving. Each of these that returns anything returns False on a failure.

    def solve(self) -> bool:
        """Propagate, with the program."""
        self.program.patience = max(self.until - self.clock.work(), self.least_work)
        self.clock.spend(8 * PYTHON_CALL)
        self.solves += 1
        with self.program.standing():
            return self.tree.propagate()

    def enter(self, decision: LiveFact) -> bool:
        self.tree.suppose(*decision)
        return self.solve()

    def follow(self, decisions: Sequence[LiveFact]) -> bool:
        """From the root, go to a node and solve it."""
        for place, (x, operator, value) in enumerate(decisions):
            if holds(x, operator ^ 1, value):
                return False
            if not holds(x, operator, value):
                self.tree.suppose(x, operator, value)
                if place + 1 < len(decisions) and not self.tree.propagate():
                    return False
        return self.solve()

    def return_to_root(self) -> None:
        while self.tree.store.trail.depth:
            self.tree.take_back()

    # Reading

    def candidates(self) -> dict[int, float]:
        """The columns to branch on, with their values."""
        program, columns = self.program, self.program.columns
        found = program.fractional() if program.outcome is Outcome.OPTIMAL else []
        self.clock.spend(4000 + 600 * len(found))
        values = zip(found, program.point[found].tolist(), strict=True)
        return {
            column: value
            for column, value in values
            if program.relaxation.columns[column][0] is not None and columns.low(column) < value < columns.high(column)
        }

    def sides(self, column: int, level: float) -> tuple[LiveFact, LiveFact]:
        """The branches down and up from a fractional value of the column."""
        x, value = self.program.relaxation.columns[column]
        assert x is not None
        floor = math.floor(level)
        return ((x, AT_MOST, floor), (x, ABOVE, floor)) if value == END else ((x, NOT_EQUAL, value), (x, EQUAL, value))

    def is_stale(self) -> bool:
        """Has propagation moved on from the optimum, since it was found?"""
        program = self.program
        return program.outcome is Outcome.OPTIMAL and program.columns.excludes(program.point.tolist(), program.ignored)

    # Searching without the program

    def integral(self) -> dict[IntVar, int]:
        """The variables that are integers at the optimum, with their values."""
        levels = self.program.lp_values() if self.program.outcome is Outcome.OPTIMAL else {}
        return {
            x: round(level) for x, level in levels.items() if x.size > 1 and abs(level - round(level)) < 10 * TOLERANCE
        }

    def complete(self, values: Mapping[IntVar, int], failures: int) -> Generator[Any, None, bool]:
        """Search below this node with these values, where they fit. Returns whether that search came to its end."""
        tree = self.tree
        tree.store.trail.push()
        tree.forget()
        self.clock.spend(100 * len(values))
        is_consistent = True
        for place, (x, value) in enumerate(values.items(), 1):
            if x.contains(value):
                x.assign(value)
            # One at a time would take long, and all at once would let no value be passed over.
            if place % (1 + len(values) // 16) == 0 and not (is_consistent := tree.propagate()):
                break
        tree.allow_failures(failures)
        while is_consistent and tree.next_solution():
            yield self.found()
        is_closed = tree.exhausted
        tree.rewind()
        tree.store.trail.pop()
        return is_closed
