"""Soft rules: constraints that may be violated, at a cost."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from propsolve.errors import ModelError
from propsolve.expressions.arithmetic import Linear, Max, Sum
from propsolve.expressions.arrays import plain
from propsolve.expressions.base import Expression, as_integer
from propsolve.expressions.decimals import InUnits, Number, Scaled, Unit, as_scaled, common_unit
from propsolve.expressions.labelled import Labelled, values_at
from propsolve.expressions.logic import And, Comparison, Or
from propsolve.problem.snapshot import Goal
from propsolve.problem.statements import Statement
from propsolve.support.containers import flatten, in_order, is_of_expressions
from propsolve.support.pairing import paired
from propsolve.support.scalars import exact, is_decimal, is_infinite

MEASURABLE = "per_unit takes ==, <=, >=, < and >, also joined by &, or after condition.implies"


def violation(node: Expression) -> Expression | Scaled:
    """How far a constraint is from holding."""
    if type(node) is And:
        return Sum(map(violation, node.parts()))
    if type(node) is Or and len(node.args) == 2 and type(node.args[0]) is not Comparison:
        return ~node.args[0] * violation(node.args[1])
    if type(node) is not Comparison or node.symbol == "!=":
        raise ModelError(f"{node!r} has no amount by which it is violated: {MEASURABLE}")
    left, right = node.args
    unit = left.unit if isinstance(left, InUnits) else Unit()
    if node.symbol in ("<", ">") and unit.denominator > 1:
        raise ModelError("with decimals, a strict comparison has no least step to measure by: write <= or >=")
    excess = right - left if node.symbol[0] == ">" else left - right
    amount = abs(excess) if node.symbol == "==" else Max(excess + 1 if len(node.symbol) == 1 else excess, 0)
    return Scaled(amount, unit).plain()


class SoftRule(NamedTuple):
    """It costs its `weight` if it is violated, or if it is `per_unit`, for each unit by which it is.

    In integers, that is `price` times its `amount`, in its `unit`. If it `is_price`, it adds to any objective.
    """

    statement: Statement
    weight: Number
    per_unit: bool
    amount: Expression
    price: int
    unit: Unit
    is_price: bool = False


def soft_rules(statements: Sequence[Statement], weights: Sequence[Number], per_unit: bool) -> list[SoftRule]:
    known: dict[tuple[type, Number, Unit], tuple[int, Unit]] = {}
    rules = []
    for statement, weight in zip(statements, weights, strict=True):
        amount = as_scaled(violation(statement.constraint) if per_unit else ~statement.constraint)
        if (key := (type(weight), weight, amount.unit)) not in known:
            price = (exact(weight) if is_decimal(weight) else Fraction(weight)) / amount.unit.denominator
            kind = common_unit([as_scaled(weight).unit, amount.unit]).kind if price.denominator > 1 else int
            known[key] = price.numerator, Unit(price.denominator, kind)
        rules.append(SoftRule(statement, weight, per_unit, amount.numerator, *known[key]))
    return rules


def penalty_of(rules: Sequence[SoftRule]) -> Goal:
    """Every call needs it, so it is one flat sum of what the rules hold ready."""
    unit = common_unit(list({each.unit for each in rules}))
    prices = [each.price * (unit.denominator // each.unit.denominator) for each in rules]
    return Goal(Linear(tuple([each.amount for each in rules]), tuple(prices)), False, unit)


def priced(goal: Goal, rules: Sequence[SoftRule]) -> Goal:
    price = penalty_of(rules).as_written()
    return Goal.of(goal.as_written() - price if goal.maximize else goal.as_written() + price, goal.maximize)


def as_weight(value: Any, may_be_zero: bool) -> Number:
    if is_infinite(value) and value > 0:
        raise ModelError("a weight must be finite: for a rule that may never be broken, write m.add(constraint)")
    weight = value if is_decimal(value) else as_integer(value, "weight")
    if weight < 0 or (weight == 0 and not may_be_zero):
        raise ModelError(
            f"weight must be {'0 or more' if may_be_zero else '1 or more, or a decimal above 0'}, not {value}"
        )
    return weight


def with_weights(constraints: Sequence[Any], weight: Any) -> tuple[list[Any], list[Number]]:
    """The arguments of `add_soft` as two flat lists, where `weight` has one for each constraint."""
    given = constraints[0] if len(constraints) == 1 else constraints
    if isinstance(given, Labelled):
        weight = values_at(weight, list(given), "weights")
        given = list(given.values())
    elif is_of_expressions(given):
        from propsolve.dataframes.series import for_each_of

        given, weight = list(given), for_each_of(given, weight, "weights")
    elif isinstance(given, np.ndarray) and isinstance(weight, np.ndarray | list):
        with suppress(ValueError):  # weights that do not broadcast may still be one for each
            weight = np.broadcast_to(plain(weight), given.shape)
    weight = plain(weight) if isinstance(weight, np.ndarray) else weight
    items, weights = (list(flatten(each, in_order)) for each in paired(constraints=given, weights=weight))
    if len(items) != len(weights):
        raise ModelError(
            f"there are {len(items)} soft constraints, and weight has {len(weights)} items: give one, or one each"
        )
    return items, [as_weight(each, may_be_zero=True) for each in weights]
