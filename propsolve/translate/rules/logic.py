"""The rules for sums, comparisons, membership and connectives."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping

from globals.strong.disjunction import Disjunction
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.counting import Count
from propsolve.constraints.tables import Table
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Constraint, Expression, Variable
from propsolve.expressions.logic import And, Comparison, ConstructiveDisjunction, InRanges, Not, Or
from propsolve.translate.builder import Literal
from propsolve.translate.forms import linear_form
from propsolve.translate.levels.mirrors import Mirroring
from propsolve.translate.linear import Form, bounds, post_linear, reify_linear
from propsolve.translate.translator import Translator, define, post, reify

FEWEST_COUNTED = 4


def kernel_weights(translator: Translator, leaves: Mapping[Expression, int]) -> tuple[dict[IntVar, int], int]:
    """The weights on kernel variables, and the constant that negative literals add."""
    weights: dict[IntVar, int] = defaultdict(int)
    constant = 0
    for leaf, weight in leaves.items():
        if isinstance(leaf, Constraint):
            flag, truth = translator.literal(leaf)
            weights[flag] += weight if truth else -weight
            constant += 0 if truth else weight
        else:
            weights[translator.term(leaf)] += weight
    return weights, constant


@define.register
def define_linear(node: Linear, translator: Translator) -> IntVar:
    leaves, constant = linear_form([(node, 1)])
    weights, extra = kernel_weights(translator, leaves)
    constant += extra
    if len(weights) == 1:
        ((x, weight),) = weights.items()
        source, scale, offset = translator.affine(x)
        affine = source, scale * weight, offset * weight + constant
        if translator.can_view(*affine):
            return translator.view(*affine)
    low, high = bounds(weights)
    result = translator.result(node, low + constant, high + constant)
    post_linear(translator, Form({**weights, result: -1}, "==", -constant))
    return result


def offer_target(translator: Translator, leaves: Mapping[Expression, int], constant: int) -> None:
    """In `z == f(...)`, let f write straight into z: that saves a variable, and z bounds f's arithmetic."""
    inner = [leaf for leaf in leaves if not isinstance(leaf, Variable | Constraint)]
    if len(inner) != 1 or abs(leaves[inner[0]]) != 1:
        return
    if len(leaves) == 1 and abs(constant) <= LIMIT:
        translator.targets[translator.shared(inner[0])] = translator.constant(-constant * leaves[inner[0]])
    elif len(leaves) == 2 and constant == 0 and sum(leaves.values()) == 0:
        (other,) = (leaf for leaf in leaves if leaf is not inner[0])
        if type(other) is Variable:
            translator.targets[translator.shared(inner[0])] = translator.term(other)


def offer_limits(translator: Translator, leaves: Mapping[Expression, int], constant: int, symbol: str) -> None:
    """In `weight * f(...) + variables + constant <= 0` and its like, bound f by the rest."""
    inner = [leaf for leaf in leaves if not isinstance(leaf, Variable | Constraint)]
    if len(inner) != 1 or not leaves[inner[0]] or symbol == "!=":
        return
    low = high = constant
    for leaf, weight in leaves.items():
        if leaf is not inner[0]:
            x = translator.term(leaf) if type(leaf) is Variable else None
            ends = (weight * x.min, weight * x.max) if x else (0, weight)
            low, high = low + min(ends), high + max(ends)
    weight, node = leaves[inner[0]], translator.shared(inner[0])
    least = -math.inf if symbol[0] == "<" else -((high - (symbol == ">")) // abs(weight))
    most = math.inf if symbol[0] == ">" else (-low - (symbol == "<")) // abs(weight)
    least, most = (least, most) if weight > 0 else (-most, -least)
    earlier = translator.limits.get(node, (least, most))
    translator.limits[node] = max(least, earlier[0]), min(most, earlier[1])


def with_counts(leaves: Mapping[Expression, int]) -> dict[Expression, int]:
    """The same sum, with a `Count` for many terms `x == value` of one value and weight. It needs no flags."""
    groups = defaultdict(list)
    for leaf, weight in leaves.items():
        if type(leaf) is Comparison and leaf.symbol == "==":
            x, value = leaf.args
            if type(x) is Variable and type(value) is Constant:
                low, high = x.ranges[0][0], x.ranges[-1][1]  # `lb`, `ub` and `is_boolean` would be five calls a term
                if low <= value.value <= high and not 0 <= low <= high <= 1:
                    groups[value.value, weight].append(leaf)
    merged = dict(leaves)
    for (counted, weight), group in groups.items():
        if len(group) >= FEWEST_COUNTED:
            for leaf in group:
                del merged[leaf]
            merged[Count([leaf.args[0] for leaf in group], counted)] = weight
    return merged


def comparison_form(node: Comparison, translator: Translator, holds: bool) -> Form:
    leaves, constant = linear_form([(node.args[0], 1), (node.args[1], -1)])
    if holds and len(leaves) >= FEWEST_COUNTED and not translator.strongest:
        leaves = with_counts(leaves)
    if holds and node.symbol == "==":
        offer_target(translator, leaves, constant)
    if holds:
        offer_limits(translator, leaves, constant, node.symbol)
    weights, extra = kernel_weights(translator, leaves)
    return Form(weights, node.symbol, -constant - extra)


@post.register
def post_comparison(node: Comparison, translator: Translator) -> None:
    post_linear(translator, comparison_form(node, translator, holds=True))


@reify.register
def reify_comparison(node: Comparison, translator: Translator) -> Literal:
    return reify_linear(translator, comparison_form(node, translator, holds=False))


@post.register
def post_membership(node: InRanges, translator: Translator) -> None:
    translator.restrict(translator.term(node.args[0]), node.ranges)


@reify.register
def reify_membership(node: InRanges, translator: Translator) -> Literal:
    return translator.membership(translator.term(node.args[0]), node.ranges)


@post.register
def post_negation(node: Not, translator: Translator) -> None:
    (inner,) = node.args
    if isinstance(inner, Table) and all(type(arg) in (Variable, Constant) for arg in inner.args):
        translator.tables.post(translator.terms_of(inner.args), inner.rows, not inner.forbidden)
    else:
        translator.require(~translator.literal(inner))


@reify.register
def reify_negation(node: Not, translator: Translator) -> Literal:
    return ~translator.literal(node.args[0])


@post.register
def post_disjunction(node: Or, translator: Translator) -> None:
    translator.clause([translator.literal(part) for part in node.parts()])


@reify.register
def reify_disjunction(node: Or, translator: Translator) -> Literal:
    return translator.any_of([translator.literal(part) for part in node.parts()])


@reify.register
def reify_conjunction(node: And, translator: Translator) -> Literal:
    return translator.all_of([translator.literal(part) for part in node.parts()])


@post.register
def post_constructive_disjunction(node: ConstructiveDisjunction, translator: Translator) -> None:
    parts = node.parts()
    translator.clause([translator.literal(part) for part in parts])
    scope = walk.scope(node)
    branches = []
    for part in parts:
        mirroring = Mirroring(translator, scope)
        mirroring.post([part])
        branches.append(mirroring.finish())
    level = Disjunction(translator.terms_of(scope), branches)
    translator.add(level)
    translator.report("constructive-disjunction", [translator.current], level)
