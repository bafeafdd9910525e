"""Makes the nodes of the commonest predicates, without the checks of their constructors: look-ups have done those."""

from __future__ import annotations

from typing import Any

import cython

from propsolve.constraints.base import OnLists
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Constraint, Expression
from propsolve.expressions.logic import Comparison, Not, Or
from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.pacing import paced

if not cython.compiled:
    from propsolve.expressions.making import comparison, linear
    from propsolve.expressions.making import node as plain_node

Terms = tuple[Expression, ...]


def same_length(*arrays: Any) -> None:
    if len(set(map(len, arrays))) > 1:
        raise Malformed(f"the arrays must have one length, not {', '.join([str(len(each)) for each in arrays])}")


def node(kind: Any, args: Terms) -> Any:
    if not issubclass(kind, OnLists):
        return plain_node(kind, args)
    made = object.__new__(kind)
    made.__setstate__({"args": args, "ends": (0, len(args))})
    return made


def equal(value: Expression, result: Expression) -> Expression:
    if type(result) is Constant and isinstance(value, Constraint) and result.is_boolean:
        return value if result.value else plain_node(Not, (value,))
    return comparison(Comparison, value, result, "==")


def compare(symbol: str, left: Expression, right: Expression) -> Expression:
    return comparison(Comparison, left, right, symbol)


def weighted(weights: tuple[int, ...], terms: Terms) -> Expression:
    if len(weights) != len(terms):
        same_length(weights, terms)
    return linear(Linear, terms, weights)


def compare_sum(symbol: str, weights: tuple[int, ...], terms: Terms, total: Expression) -> Expression:
    return comparison(Comparison, weighted(weights, terms), total, symbol)


def clause(positive: Terms, negative: Terms) -> Expression:
    negated = [plain_node(Not, (flag,)) for flag in paced(negative)]
    return plain_node(Or, (*positive, *negated) if negated else positive)


def equal_at(value: Any, place: int, *arguments: Any) -> Expression:
    """The argument at `place` equals the `value` of the others."""
    return equal(value(*arguments[:place], *arguments[place + 1 :]), arguments[place])
