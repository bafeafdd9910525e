"""Groups the flags of an objective that exclude each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from globals.channel import FlagChannel
from propagators.element import ConstantElement
from propcore.constants import LIMIT
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.translate.builder import STEP
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.sums import Cost, sum_of
from propsolve.translate.translator import Translator


def one_of_groups(propagators: Sequence[Propagator]) -> Iterator[tuple[list[IntVar], bool]]:
    """0/1 variables of which at most one is 1, and whether one must be."""
    for each in propagators:
        if (found := sum_of(each)) and found.flag is None and all(x.min >= 0 and x.max <= 1 for x in found.weights):
            fixed = sum(weight * x.min for x, weight in found.weights.items() if x.size == 1)
            free = {x: weight for x, weight in found.weights.items() if x.size > 1}
            if set(free.values()) == {1} and found.high == fixed + 1:
                yield list(free), found.is_equation


def price_of(translator: Translator, choice: IntVar, prices: list[int]) -> IntVar:
    price = translator.variable(ranges.of_values(prices[value] for value in ranges.values(choice.ranges())))
    price.enumerate_values(price.ranges())
    translator.add(ConstantElement(prices, choice, price))
    return price


def post_cost(translator: Translator, cost: Cost, objective: IntVar, maximize: bool) -> None:
    post_linear(translator, Form(cost.excess(objective, maximize), "==" if cost.is_exact else "<=", -cost.constant))


def group_cost(translator: Translator, cost: Cost, objective: IntVar, maximize: bool) -> Cost:
    """The same cost, with one term for each group of flags that exclude each other, which bounds it far sooner."""
    weights = dict(cost.weights)
    if sum(abs(weight) * max(-x.min, x.max) for x, weight in weights.items()) + abs(cost.constant) > LIMIT // 2:
        return cost
    flags = sum(x.size == 2 for x in weights)
    translator.store.clock.spend(STEP * len(translator.store.propagators))
    for choice, own in translator.choices:
        prices = [weights.get(own[value], 0) if value in own else 0 for value in range(choice.max + 1)]
        if min(reached := [prices[value] for value in ranges.values(choice.ranges())]) > sum(
            min(each, 0) for each in reached
        ):
            for x in own.values():
                weights.pop(x, None)
            weights[price_of(translator, choice, prices)] = 1
    for group, is_needed in list(one_of_groups(translator.store.propagators)) if flags > 2 else ():
        prices = [weights.get(x, 0) for x in group] + [0] * (not is_needed)
        if min(prices) > sum(min(price, 0) for price in prices):
            for x in group:
                weights.pop(x, None)
            choice = translator.variable(((0, len(prices) - 1),))
            translator.restrict_to_indices([choice], len(prices))
            translator.add(FlagChannel(choice, group if is_needed else [*group, translator.flag()]))
            weights[price_of(translator, choice, prices)] = 1
    if weights.keys() == cost.weights.keys():
        return cost
    grouped = cost._replace(weights=weights)
    post_cost(translator, grouped, objective, maximize)
    if cost.definition and cost.weights.keys() <= set(cost.definition.vars):
        translator.supersede(cost.definition)
    return grouped
