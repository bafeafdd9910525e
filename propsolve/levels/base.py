"""The base class of the consistency levels, built in or written by users."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

from globals.strong.network import ConstraintView, VariableView
from propcore.errors import Contradiction
from propcore.reversible import ReversibleValue
from propsolve.constraints.base import Wrapper
from propsolve.constraints.custom import Propagator
from propsolve.errors import ModelError, chosen, naming
from propsolve.expressions.base import Constraint, as_conditions, as_flag
from propsolve.support.containers import flatten

WHEN = ("always", "root")


def refuse_constraint_as(option: Any, level: StrongConsistency) -> None:
    """The second argument of some levels is an option, and a constraint there would be lost."""
    if any(isinstance(each, Constraint | Propagator) for each in flatten(option)):
        name = type(level).__name__
        raise TypeError(f"{name} takes its constraints in one list: write {name}([a, b]), not {name}(a, b)")


class StrongConsistency(Wrapper):
    """Wraps `constraints`, which must all hold, to filter them together at a chosen level of consistency.

    This base class enforces generalised arc consistency on each, whatever its ordinary propagator reaches. With
    `keep_originals`, the ordinary propagators are posted too. With `when="root"`, they alone run below the root of the
    search.

    For a level of your own, subclass it and write `revise`. Each solve works on a shallow copy, whose `variables` and
    `constraints` are the views of the network.
    """

    variables: Sequence[VariableView]
    constraints: Sequence[ConstraintView]

    def __init__(self, constraints: Any, *, when: str = "always", keep_originals: bool = False) -> None:
        with naming("constraints"):
            super().__init__(as_conditions(constraints))
        self.when = chosen("when", when, WHEN)
        self.keep_originals = as_flag(keep_originals, "keep_originals")

    def as_expression(self) -> StrongConsistency:
        if "when" not in self.__dict__:
            raise TypeError(f"{type(self).__name__}.__init__ must call super().__init__(constraints)")
        return self

    def describe(self, *texts: str) -> str:
        return self.as_call(texts, when=self.when == "root" and '"root"')

    @property
    def name(self) -> str:
        """What the statistics call the level."""
        return "gac" if type(self) is StrongConsistency else type(self).__name__

    def setup(self) -> None:
        """Create the state of one solve."""

    def watched(self, constraint: ConstraintView, x: VariableView) -> Iterable[VariableView]:
        """The variables whose changes call for `revise(constraint, x)`: by default its scope and their neighbours."""
        return [view for each in constraint.scope for view in (each, *each.neighbours)]

    def revise(self, constraint: ConstraintView, x: VariableView) -> None:
        """Remove from `x`, a variable of `constraint`, values that are in no solution."""
        for value in x:
            if constraint.first_support(x, value) is None:
                x.remove(value)

    def reversible(self, value: Any) -> ReversibleValue:
        if "variables" not in self.__dict__:
            raise ModelError("this works only during a solve: create per-solve state in setup()")
        return ReversibleValue(self.variables[0].source.trail, value)

    def fail(self, because: Any = None) -> NoReturn:
        raise Contradiction
