"""The definitions of expressions as plain functions, for those that a graph has no nodes for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from propcore.clock import Clock
from propcore.constants import PYTHON_CALL
from propcore.store import Store
from propsolve.constraints.custom import Compiled, Custom
from propsolve.expressions.base import Expression


def definition_of(node: Expression, clock: Clock) -> Callable[[list[int]], int]:
    """From the values of its arguments to its own, which is 0 where it is undefined."""
    if isinstance(node, Custom) and not node.has_checker:
        return partial(survives, node, clock)
    return lambda values: int(node.evaluate(*values) or 0)


def survives(node: Custom, clock: Clock, values: list[int]) -> int:
    """A propagator without `is_satisfied` is run on fixed variables, in a store of its own."""
    store = Store(clock)
    variables = [store.new_variable(((value, value),)) for value in values]
    recipe = node.propagator
    store.add(recipe.kind(variables, *recipe.arguments) if type(node) is Compiled else node.start(variables, clock))
    clock.spend(4 * PYTHON_CALL + 500 * len(values))
    return int(store.propagate())
