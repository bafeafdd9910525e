"""Directional arc consistency, and the base of the levels that follow an order of the variables."""

from __future__ import annotations

from typing import Any

from propsolve.errors import ModelError
from propsolve.expressions.base import Variable, as_sequence
from propsolve.levels.base import StrongConsistency, refuse_constraint_as


class Ordered(StrongConsistency):
    """The base of the levels that follow an order: the variables of `order`, then the others as they were created."""

    def __init__(self, constraints: Any, order: Any = (), **options: Any) -> None:
        super().__init__(constraints, **options)
        order = () if order is None else as_sequence(order, "order")
        refuse_constraint_as(order, self)
        self.order: list[Variable] = []
        for x in order:
            if not isinstance(x, Variable):
                raise ModelError(f"order lists variables, not {x!r}")
            self.order.append(x)


class DirectionalAC(Ordered):
    """Directional arc consistency: each constraint filters only its first variable in the order."""

    name = "dac"
