"""Checks solutions against the definitions of a model, without its propagators."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from propcore.limits import Limits, Stopped
from propsolve.constraints.custom import Custom
from propsolve.errors import PropagatorError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.evaluation import Evaluator
from propsolve.support import ranges

# How long checks may go on once a call has been told to stop.
GRACE_SECONDS = 0.5
# Listing the constraints on each variable costs about as much as this many whole checks.
CHECKS_BEFORE_INDEXING = 4


class Violation(PropagatorError):
    """Values that were taken for a solution are none."""


class CheckingEvaluator(Evaluator):
    """Evaluates constraints for a `Checker`, and lets it give up when time is short."""

    def __init__(self, values: Sequence[int], checker: Checker) -> None:
        super().__init__(values)
        self.checker = checker

    def apply(self, node: Expression, operands: list[Any]) -> int | None:
        # A user's propagator without a definition cannot be nested, so taking its word hides nothing else.
        return 1 if isinstance(node, Custom) and not node.has_checker else node.evaluate(*operands)

    def pause(self) -> None:
        self.checker.stop_if_overdue()


class Checker:
    """Checks solutions, and raises `PropagatorError` on an assignment that is not one.

    Consecutive solutions mostly agree, so after the first few it looks only at what changed since the last. With
    `limits`, a check that would hold up a stopped call for over `GRACE_SECONDS` is cut short.
    """

    def __init__(
        self, variables: Sequence[Variable], constraints: Sequence[Expression], limits: Limits | None = None
    ) -> None:
        self.variables = variables
        self.constraints = constraints
        self.limits = limits
        self.cutoff = math.inf
        self.passed: Sequence[int] | None = None
        self.checks = 0
        # By the position of a variable, the numbers of its constraints.
        self.index: list[list[int]] | None = None

    def hurry(self) -> None:
        """Start the grace, if it has not begun."""
        self.cutoff = min(self.cutoff, time.monotonic() + GRACE_SECONDS)

    def stop_if_overdue(self) -> None:
        now = time.monotonic()
        if self.limits and self.limits.reason_to_stop(now):
            self.hurry()
        if now > self.cutoff:
            raise Stopped("time limit")

    def check(self, values: Sequence[int]) -> None:
        if values is self.passed:
            return
        with suppress(Stopped):
            if self.passed is None or self.checks < CHECKS_BEFORE_INDEXING:
                self.check_part(values, range(len(self.variables)), self.constraints)
            else:
                changed = [
                    place for place, pair in enumerate(zip(values, self.passed, strict=True)) if pair[0] != pair[1]
                ]
                self.check_part(values, changed, self.constraints_on(changed))
            self.passed = values
            self.checks += 1

    def accepts(self, values: Sequence[int]) -> bool:
        """Whether they are a solution. They do not count as one if the check was cut short."""
        with suppress(Violation):
            self.check(values)
        return self.passed is values

    def check_part(self, values: Sequence[int], positions: Iterable[int], constraints: Iterable[Expression]) -> None:
        variables = self.variables
        for position in positions:
            domain, value = variables[position].ranges, values[position]
            if not (domain[0][0] <= value <= domain[0][1] or ranges.contains(domain, value)):
                raise Violation(f"in a solution, {self.variables[position].name} = {value} is outside its domain")
        evaluator = CheckingEvaluator(values, self)
        for constraint in constraints:
            if not evaluator.of(constraint):
                raise Violation(f"a solution violates {constraint!r}")

    def constraints_on(self, positions: Iterable[int]) -> list[Expression]:
        if self.index is None:
            index: list[list[int]] = [[] for _ in self.variables]
            for number, constraint in enumerate(self.constraints):
                for x in walk.scope(constraint):
                    index[x.position].append(number)
                if number % 256 == 0:
                    self.stop_if_overdue()
            self.index = index
        numbers = set().union(*[self.index[position] for position in positions])
        return [self.constraints[number] for number in sorted(numbers)]
