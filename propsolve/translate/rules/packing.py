"""The rules for BinPacking and Knapsack."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from globals.packing.bins import Packing
from globals.packing.knapsack import KnapsackBound
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.packing import BinPacking, Knapsack
from propsolve.expressions.base import Constant, Expression
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.rules.counting import count_variable
from propsolve.translate.translator import Translator, post


@post.register
def post_bin_packing(node: BinPacking, translator: Translator) -> None:
    items, limits = node.split(node.args)
    bins = translator.terms_of(items)
    translator.restrict_to_indices(bins, len(limits))
    total = sum(node.sizes)
    translator.check_range(node, 0, total * (len(limits) + 2))
    zero = Constant((), 0)
    loads = [count_variable(translator, total, limit if node.is_exact else zero, limit) for limit in limits]
    post_linear(translator, Form(Counter(loads), "==", total))
    order = sorted((item for item, size in enumerate(node.sizes) if size), key=lambda item: -node.sizes[item])
    if order:
        translator.add(Packing([bins[item] for item in order], [node.sizes[item] for item in order], loads))


def total_of(
    translator: Translator, node: Knapsack, xs: Sequence[IntVar], amounts: Sequence[int], limits: Sequence[Expression]
) -> IntVar:
    weights: Counter[IntVar] = Counter()
    for x, amount in zip(xs, amounts, strict=True):
        weights[x] += amount
    most = sum(x.max * amount for x, amount in weights.items())
    translator.check_range(node, 0, most)
    total = count_variable(translator, most, *limits)
    weights[total] -= 1
    post_linear(translator, Form(weights, "==", 0))
    return total


@post.register
def post_knapsack(node: Knapsack, translator: Translator) -> None:
    items, weight_limits, profit_limits = node.split(node.args)
    xs = translator.terms_of(items)
    translator.restrict_to_naturals(xs)
    weights, profits = node.weights, node.profits
    weight = total_of(translator, node, xs, weights, weight_limits)
    profit = total_of(translator, node, xs, profits, profit_limits)
    # The relaxation is redundant, so it can be left out where its arithmetic would not fit.
    largest = max([*weights, *profits], default=0)
    if 4 * largest * largest * (1 + sum(x.max for x in xs)) <= LIMIT:
        from fractions import Fraction  # it is slow to import

        order = sorted(
            range(len(xs)), key=lambda item: (weights[item] > 0, -Fraction(profits[item], weights[item] or 1))
        )
        amounts = [weights[item] for item in order], [profits[item] for item in order]
        translator.add(KnapsackBound([xs[item] for item in order], *amounts, weight, profit))
