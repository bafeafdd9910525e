"""Constraints in terms of simpler ones, for where XCSP3 has no element for them or cannot nest it."""

from __future__ import annotations

from functools import singledispatch
from itertools import combinations
from typing import Any

from propcore.constants import STAR
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.base import GlobalConstraint, Wrapper, has_decomposition
from propsolve.constraints.batches import Batches
from propsolve.constraints.calendars.steps import Piecewise
from propsolve.constraints.counting import Among, AtLeast, AtMost, Count, GlobalCardinality
from propsolve.constraints.languages import Regular
from propsolve.constraints.sequences.previous import Previous, SetupTime
from propsolve.constraints.tables import Table
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import Expression
from propsolve.expressions.logic import And, InRanges, Member, Or
from propsolve.support import ranges


@singledispatch
def simpler(node: Expression) -> Expression | None:
    """An expression that has the node's value wherever its arguments are defined; None if there is none."""
    return None


@simpler.register
def contents(node: Wrapper) -> Expression:
    return And(node.args)


@simpler.register
def decomposition(node: GlobalConstraint) -> Expression | None:
    return And(node.decomposition()) if has_decomposition(node) else None


def has_simpler_form(node: Expression) -> bool:
    rule = simpler.dispatch(type(node))
    return has_decomposition(node) if rule is decomposition else rule is not simpler.dispatch(object)


@simpler.register
def count(node: Count) -> Expression:
    return Sum(x == node.args[-1] for x in node.args[:-1])


@simpler.register
def among(node: Among) -> Expression:
    return Sum(InRanges((x,), node.ranges) for x in node.args)


@simpler.register(AtLeast)
@simpler.register(AtMost)
def count_bound(node: Expression) -> Expression:
    limit, hits = node.args
    return hits >= limit if isinstance(node, AtLeast) else hits <= limit


@simpler.register
def all_different(node: AllDifferent) -> Expression:
    pairs = combinations(node.args, 2)
    return And((x != y) | InRanges((x,), node.excepted) if node.excepted else x != y for x, y in pairs)


@simpler.register
def cardinality(node: GlobalCardinality) -> Expression:
    items, ends = node.split(node.args)
    limits = node.by_value(ends)
    counts = [(Count(items, value), low, high) for value, low, high in limits]
    closed = [Member(x, node.values) for x in items if node.closed]
    return And(closed, [(hits >= low, hits <= high) for hits, low, high in counts])


@simpler.register
def table(node: Table) -> Expression:
    rows = node.rows.matrix.tolist()
    matches = Or(And(x == cell for x, cell in zip(node.args, row, strict=True) if cell != STAR) for row in rows)
    return ~matches if node.forbidden else matches


@simpler.register
def regular(node: Regular) -> Expression:
    """Which states each prefix can reach. Unlike the states along one path, that is a function of the word."""
    reached: dict[int, Expression] = {0: And()}
    for x in node.args:
        symbols: dict[int, dict[int, list[int]]] = {}
        for tail in reached:
            for symbol, head in node.moves[tail]:
                symbols.setdefault(head, {}).setdefault(tail, []).append(symbol)
        reached = {
            # The comparison keeps the layers from being merged into one junction.
            head: Or(reached[tail] & InRanges((x,), ranges.of_values(each)) for tail, each in ways.items()) == 1
            for head, ways in symbols.items()
        }
    return Or(condition for state, condition in reached.items() if state in node.accepting)


@simpler.register
def pieces(node: Piecewise) -> Expression:
    return node.as_sum()


@simpler.register(Previous)
@simpler.register(SetupTime)
def in_order(node: Any) -> Expression:
    return node.spelled_out()


@simpler.register
def batches(node: Batches) -> Expression:
    return And(node.spelled_out())
