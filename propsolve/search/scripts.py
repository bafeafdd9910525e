"""Calls users' selectors and branchings, and checks what they return."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from propcore import constants
from propcore.live import Access, LiveVariable
from propcore.search.literals import holds
from propcore.search.scripted import ScriptedChoice, ScriptedPhase, ScriptedValue
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.errors import ModelError, chosen
from propsolve.expressions.base import as_integer
from propsolve.search.plans import Branching

# The kernel's operator, and what to add to the value.
OPERATORS = {
    "==": (constants.EQUAL, 0),
    "!=": (constants.NOT_EQUAL, 0),
    "<=": (constants.AT_MOST, 0),
    "<": (constants.AT_MOST, -1),
    ">": (constants.ABOVE, 0),
    ">=": (constants.ABOVE, -1),
}


class ReadOnlyVariable(LiveVariable):
    def refuse(self, value: Any, because: Any = None) -> NoReturn:
        raise ModelError("a search only reads domains: return the choice, or write a ps.Propagator to remove values")

    remove = set_min = set_max = assign = refuse


class Scripts:
    """The kernel's form of functions on the variables of one phase."""

    def __init__(self, store: Store, variables: Sequence[IntVar]) -> None:
        self.store = store
        self.variables = variables
        access = Access(store.clock, False)
        access.compares_identities = True
        self.live = tuple(ReadOnlyVariable(x, access) for x in variables)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        self.store.clock.spend(constants.PYTHON_CALL)
        return function(*arguments)

    def free_index(self, given: Any) -> int:
        index = as_integer(given, "the index of the variable to branch on")
        if not 0 <= index < len(self.variables):
            raise ModelError(f"the search chose index {index}, and has {len(self.variables)} variables")
        if self.live[index].is_fixed:
            raise ModelError(f"the search chose index {index}, whose variable is already fixed")
        return index

    def choice(self, function: Callable[..., Any]) -> ScriptedChoice:
        return ScriptedChoice(self.store.trail, self.variables, lambda: self.free_index(self.call(function, self.live)))

    def values(self, function: Callable[..., Any]) -> ScriptedValue:
        def choose(index: int) -> int:
            value = as_integer(self.call(function, self.live, index), "the value to branch on")
            if value not in self.live[index]:
                raise ModelError(f"the search chose the value {value}, which is not in {self.live[index]}")
            return value

        return ScriptedValue(len(self.variables), choose)

    def phase(self, branching: Branching) -> ScriptedPhase:
        script = copy.copy(branching)
        script.__dict__.update(vars=self.live, _trail=self.store.trail)
        script.setup()
        return ScriptedPhase(self.store.trail, self.variables, lambda: self.literal(self.call(script.decide)))

    def literal(self, decision: Any) -> tuple[int, int, int] | None:
        if decision is None:
            return None
        if not isinstance(decision, tuple | list) or len(decision) != 3:
            raise TypeError(f'a decision is None or (index, operator, value), as (0, "<=", 3), not {decision!r}')
        index = self.free_index(decision[0])
        operator, shift = OPERATORS[chosen("the operator of a decision", decision[1], list(OPERATORS))]
        value = as_integer(decision[2], "the value to branch on") + shift
        x = self.variables[index]
        if not x.min <= value <= x.max or holds(x, operator, value) or holds(x, operator ^ 1, value):
            raise ModelError(f"the decision {decision!r} does not divide the domain {self.live[index]}")
        return index, operator, value
