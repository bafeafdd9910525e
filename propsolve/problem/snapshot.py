"""A snapshot of a model: what one solve works on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import NDArray

from propsolve.errors import ModelError
from propsolve.expressions import walk
from propsolve.expressions.base import Constraint, Expression, Variable
from propsolve.expressions.decimals import Number, Scaled, Unit, as_scaled
from propsolve.expressions.element import Element
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.declared import Declared
from propsolve.problem.statements import Statement

WHOLE = Unit()


class Goal(NamedTuple):
    """An objective, and its direction. One with decimal coefficients is its `expression` times a `unit`."""

    expression: Expression
    maximize: bool = False
    unit: Unit = WHOLE

    @classmethod
    def of(cls, objective: Any, maximize: bool = False) -> Goal:
        scaled = as_scaled(objective)
        if not scaled.infinity:
            return cls(scaled.numerator, maximize, scaled.unit)
        if scaled.infinity.sign == (1 if maximize else -1):
            raise ModelError(
                "the objective can be infinitely good: write a finite number, or give infinity the other sign"
            )
        # An objective must be defined, and this term is only where the sum is finite.
        return cls(scaled.numerator + Element([0], scaled.infinity.when), maximize, scaled.unit)

    def as_written(self) -> Expression | Scaled:
        return Scaled(self.expression, self.unit).plain()

    def amount(self, value: int | None) -> Number | None:
        """A value or a bound, in the user's units."""
        return None if value is None else self.unit.amount(value)

    def value_in(self, values: Sequence[int]) -> int:
        value = evaluate(self.expression, values)
        assert value is not None
        return int(value)

    def beats(self, values: Sequence[int]) -> Constraint:
        value = self.value_in(values)
        return self.expression > value if self.maximize else self.expression < value

    def ties(self, values: Sequence[int]) -> Constraint:
        return self.expression == self.value_in(values)

    def is_defined(self) -> Constraint:
        return self.expression == self.expression


@frozen(eq=False)
class Problem:
    """A model as it was when a call began. It never changes, so runs and workers can share it.

    `goals` come by rank. With `soft` constraints, the first is their penalty. A single run pursues one.
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Expression, ...]
    goals: tuple[Goal, ...] = ()
    soft: tuple[Expression, ...] = ()
    # Positions of unconstrained variables whose values do not make solutions differ.
    idle: frozenset[int] = frozenset()
    # Positions of variables that only complete a solution, however many ways there are to do so.
    hidden: frozenset[int] = frozenset()
    statements: Iterable[Statement] = ()
    # The positions of the variables of each declared array.
    arrays: tuple[NDArray[np.int64], ...] = ()
    # The solution of an earlier run, whose values the search tries first.
    incumbent: tuple[int, ...] = ()
    # What the soft constraints of each name cost.
    penalties: tuple[tuple[str | None, Goal], ...] = ()
    declared: Declared = field(factory=Declared)

    def narrowed(self, constraints: Iterable[Expression], goal: Goal | None = None) -> Problem:
        constraints, goals = (*self.constraints, *constraints), (goal,) if goal else ()
        return evolve(self, constraints=constraints, goals=goals, soft=(), penalties=(), declared=Declared())

    def nodes(self) -> Iterator[Expression]:
        return walk.postorder([*self.constraints, *(goal.expression for goal in self.goals)])

    def with_idle(self, optional: Iterable[int]) -> Problem:
        """Those of the variables at the `optional` positions that nothing mentions become idle."""
        if idle := frozenset(optional):
            idle -= {node.position for node in self.nodes() if type(node) is Variable}
        return evolve(self, idle=idle)
