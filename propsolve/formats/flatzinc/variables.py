"""Gives each declared name its value in the `Scope`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from propcore.constants import LIMIT
from propsolve.expressions.base import Constant, Expression
from propsolve.expressions.logic import InRanges, Not, Or
from propsolve.expressions.sets import SetExpression
from propsolve.formats import faults
from propsolve.formats.faults import Malformed, Unsupported
from propsolve.formats.flatzinc.declarations import ANY_INTEGER, Type
from propsolve.formats.flatzinc.intervals import Interval, widened
from propsolve.formats.flatzinc.pacing import look, paced
from propsolve.formats.flatzinc.scope import Scope, members
from propsolve.formats.flatzinc.syntax import Declaration
from propsolve.formats.flatzinc.unbounded import assumed_domain
from propsolve.problem.state import ModelState
from propsolve.support import ranges
from propsolve.support.ranges import Ranges


class Variables:
    """Creates the variables that a file declares. `state` adds a constraint that a declaration implies."""

    def __init__(self, model: ModelState, scope: Scope, state: Callable[[Expression], None]) -> None:
        self.model = model
        self.scope = scope
        self.state = state
        self.unbounded: dict[Expression, Interval] = {}

    def bind(self, name: str, kind: str, value: Any) -> None:
        self.scope.lookups[kind][name] = value

    def create(self, name: str, declared: Type) -> Any:
        domain = declared.domain
        if len(self.model.variables) > faults.MAX_ITEMS:
            raise Unsupported(f"more than {faults.MAX_ITEMS:,} variables")
        if declared.kind == "varset":
            if domain == ANY_INTEGER:
                raise Unsupported(f"the set variable {name} has no bounds: declare it as var set of 1..n")
            x: Any = self.set_variable(name, domain)
        elif not domain:
            x = self.model.new_variable(((0, 0),), name)
            self.state(Or())
        elif domain[0][0] < -LIMIT or domain[-1][1] > LIMIT:
            interval = widened(domain[0][0], domain[-1][1])
            # This stands until `Unbounded` has seen the constraints.
            x = self.model.new_variable((assumed_domain(*interval),), name)
            self.unbounded[x] = interval
        else:
            x = self.model.new_variable(domain, name)
        self.bind(name, declared.kind, x)
        return x

    def set_variable(self, name: str, universe: Ranges) -> SetExpression:
        """As `Model.set_var`, which cannot be stopped."""
        look()
        new = self.model.new_variable
        return SetExpression(
            {value: new(((0, 1),), f"({value} in {name})") for value in paced(members(universe))}, name
        )

    def restrict(self, value: Any, kind: str, domain: Ranges) -> None:
        """Make something that exists already respect a declared domain."""
        if kind == "bool" or domain == ANY_INTEGER:
            return
        if kind == "varset":
            for element, flag in paced(value.flags.items()):
                if not ranges.contains(domain, element):
                    self.state(Not((flag,)))
        elif kind != "var":
            given = ((value, value),) if kind == "int" else value
            if ranges.merged([*given, *domain]) != domain:
                raise Malformed("the value of a parameter is outside its declared type")
        elif type(value) is not Constant or not ranges.contains(domain, value.value):
            self.state(InRanges((value,), domain))

    def assign(self, declaration: Declaration, declared: Type) -> None:
        if declaration.value is None:
            raise Malformed(f"the parameter {declaration.name} has no value")
        value = self.scope.lookups[declared.kind][declaration.value]
        self.restrict(value, declared.kind, declared.domain)
        self.bind(declaration.name, declared.kind, value)

    def list_array(self, declaration: Declaration, declared: Type) -> None:
        """Note the text of each item. In FlatZinc 1.x, an array without a value declares its variables."""
        name, scope = declaration.name, self.scope
        assert declared.length is not None
        if declaration.value is not None:
            items = scope.listed(declaration.value.strip())
            if declaration.value.count("[") > 1:
                items = [scope.accessed(item.strip()) or item for item in paced(items)]
        elif declared.is_variable:
            items = [f"{name}[{index}]" for index in paced(range(1, declared.length + 1))]
            for item in paced(items):
                self.create(item, declared)
        else:
            raise Malformed(f"the parameter {name} has no value")
        if len(items) != declared.length:
            raise Malformed(f"{name} is declared with {declared.length} items, and has {len(items)}")
        scope.arrays[name] = items

    def check_array(self, declaration: Declaration, declared: Type) -> None:
        items = self.scope.lookups[f"{declared.kind}[]"][declaration.name]
        if declaration.value is not None and declared.domain != ANY_INTEGER:
            for item in paced(items):
                self.restrict(item, declared.kind, declared.domain)
