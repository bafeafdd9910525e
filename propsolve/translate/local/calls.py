"""The definitions of expressions as plain functions, for those that a graph has no nodes for."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial

from propcore.clock import Clock
from propcore.constants import PYTHON_CALL
from propcore.store import Store
from propsolve.constraints.custom import Compiled, Custom
from propsolve.constraints.tables import Table
from propsolve.expressions.base import Expression

MAX_REMEMBERED = 8


def definition_of(node: Expression, clock: Clock) -> Callable[[list[int]], int]:
    """From the values of its arguments to its own, which is 0 where it is undefined."""
    if isinstance(node, Custom) and not node.has_checker:
        return remembered(partial(survives, node, clock), len(node.args))
    if isinstance(node, Table):
        return remembered(partial(is_listed, node, clock), len(node.args))
    return remembered(lambda values: int(node.evaluate(*values) or 0), len(node.args))


def violation_of(node: Custom, clock: Clock) -> Callable[[list[int]], int]:
    """It only guides the search: where it says 0, the definition decides."""
    holds = definition_of(node, clock)
    return remembered(lambda values: node.violation(values) or 1 - holds(values), len(node.args))


def remembered(function: Callable[[list[int]], int], arity: int) -> Callable[[list[int]], int]:
    """A search comes back to the same values of a short scope again and again."""
    if arity > MAX_REMEMBERED:
        return function
    cached = lru_cache(256)(lambda values: function(list(values)))
    return lambda values: cached(tuple(values))


def is_listed(node: Table, clock: Clock, values: list[int]) -> int:
    """A scan of its rows costs far more than the call."""
    scans = node.rows.scans
    holds = node.evaluate(*values)
    clock.spend((node.rows.scans - scans) * (10_000 + 2 * len(node.rows.matrix)))
    return int(holds or 0)


def survives(node: Custom, clock: Clock, values: list[int]) -> int:
    """A propagator without `is_satisfied` is run on fixed variables, in a store of its own."""
    store = Store(clock)
    variables = [store.new_variable(((value, value),)) for value in values]
    recipe = node.propagator
    store.add(recipe.kind(variables, *recipe.arguments) if type(node) is Compiled else node.start(variables, clock))
    clock.spend(4 * PYTHON_CALL + 500 * len(values))
    return int(store.propagate())
