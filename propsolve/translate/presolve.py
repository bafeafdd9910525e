"""Rewrites that shorten the default search. Each keeps the solutions as they are, and takes one pass over the model."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from globals.channel import FlagChannel
from propagators.comparison import Equal
from propagators.element import ConstantElement
from propagators.flag_sum import FlagSum
from propagators.linear import LinearEqual
from propagators.parity import Parity
from propcore.constants import LIMIT
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propcore.view import tie
from propsolve.constraints.base import DomainConsistent
from propsolve.constraints.custom import Custom
from propsolve.constraints.tasks import Alternative
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.levels.base import StrongConsistency
from propsolve.support import ranges
from propsolve.translate.builder import STEP, Builder, Infeasible
from propsolve.translate.forms import plain_form
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.plain import conjuncts
from propsolve.translate.sums import READERS, BoundedSum, Cost, sum_of
from propsolve.translate.translator import Translator

MIN_REPEATED_TERMS = 3
MAX_PARITIES = 500
EQUATIONS = (LinearEqual, FlagSum)


def affine_pairs(
    translator: Translator, constraints: Sequence[Expression]
) -> Iterator[tuple[IntVar, int, IntVar, int]]:
    """Each (x, scale, y, offset) says that x == scale * y + offset."""
    for node in constraints:
        if type(node) is Comparison and node.symbol == "==" and len(node.args[0].args) + len(node.args[1].args) <= 2:
            weights, constant = plain_form(node, translator.by_position) or ({}, 0)
            if len(weights) == 2 and all(weights.values()) and all(x.size > 1 for x in weights):
                x, y = sorted(weights, key=lambda each: (abs(weights[each]), -each.number))
                if abs(weights[x]) == 1:
                    yield x, -weights[y] * weights[x], y, constant * weights[x]


def kinds_in(items: Iterable[Any]) -> set[type]:
    """Far quicker than a loop, which matters in the many large models that a pass has nothing to do for."""
    return set(map(type, items))


def presolve_variables(translator: Translator, constraints: Sequence[Expression]) -> None:
    """The passes that come before anything is posted."""
    parts = conjuncts(constraints)
    kinds = kinds_in(parts)
    # A user's propagator, or a level that the user chose, is to get its variables as they were written.
    if not any(issubclass(kind, Custom | StrongConsistency | DomainConsistent) for kind in kinds):
        merge_equal_variables(translator, parts)
    if Alternative in kinds:
        share_starts(translator, parts)


def merge_equal_variables(translator: Translator, constraints: Sequence[Expression]) -> None:
    """Where x == a * y + b, make x a view of y, so that sums and tables have one variable for both."""
    sources: set[IntVar] = set()
    for x, scale, y, offset in affine_pairs(translator, constraints):
        translator.store.clock.spend(16 * STEP)
        if (x.origin or x in sources) and abs(scale) == 1:
            x, y, offset = y, x, -scale * offset
        source, factor, shift = translator.affine(y)
        scale, offset = scale * factor, scale * shift + offset
        # One that has views already stays as it is: a view of a view would be read through two links.
        if not (x.origin or x in sources or x is source) and translator.can_view(source, scale, offset):
            translator.restrict(source, ranges.preimage(x.ranges(), scale, offset))
            image = ranges.image(source.ranges(), scale, offset)
            if abs(scale) > 1:
                x.enumerate_values(image)
            translator.restrict(x, image)
            tie(x, source, scale, offset)
            sources.add(source)


def share_starts(translator: Translator, constraints: Sequence[Expression]) -> None:
    """An option of an `Alternative` starts with its task if it is present, and otherwise resources ignore it.

    So they can take the task's start for it. Its own cannot be narrowed for as long as it may be absent.
    """
    for node in constraints:
        if type(node) is Alternative:
            (whole, *starts), _, (_, *flags) = node.split(node.args)
            for start, flag in zip(starts, flags, strict=True) if type(whole) is Variable else ():
                if type(start) is Variable and start is not whole:
                    translator.task_starts[start, flag] = whole
                    translator.trailing.add(translator.term(start))
    translator.trailing -= set(translator.terms_of(translator.task_starts.values()))


class Use(NamedTuple):
    """A propagator's `relation`, seen as a shared sum and perhaps one more term, its `total`. `term` is of that sum."""

    propagator: Propagator
    relation: BoundedSum
    total: IntVar | None
    term: IntVar


def uses_in(propagator: Propagator, relation: BoundedSum) -> Iterator[tuple[Hashable, Use]]:
    """Each with a key, which is the same for all the multiples of its shared sum."""
    weights = relation.weights
    widest = max(weights, key=lambda x: abs(weights[x]) * (x.max - x.min))
    for total in (widest, None) if abs(weights[widest]) == 1 else (None,):
        terms = sorted([x for x in weights if x is not total and x.size > 1], key=attrgetter("number"))
        if len(terms) >= MIN_REPEATED_TERMS:
            factor = math.gcd(*[weights[x] for x in terms]) * (1 if weights[terms[0]] > 0 else -1)
            yield (*terms, *[weights[x] // factor for x in terms]), Use(propagator, relation, total, terms[0])


def merge_repeated_sums(translator: Translator) -> None:
    """Where a variable equals a sum, as the objective does, state the other constraints on that sum on the variable."""
    store = translator.store
    sums = [each for each in store.propagators if each.arity >= MIN_REPEATED_TERMS and type(each) in READERS]
    groups: dict[Hashable, list[Use]] = {}
    for each in sums if any(type(each) in EQUATIONS and each.arity > MIN_REPEATED_TERMS for each in sums) else ():
        store.clock.spend(STEP * each.arity)
        if each.constraint not in translator.wrapped and (relation := sum_of(each)) and relation.flag is None:
            for key, use in uses_in(each, relation):
                groups.setdefault(key, []).append(use)
    retired: set[Propagator] = set()
    for group in (each for each in groups.values() if len(each) > 1):
        group = [each for each in group if each.propagator not in retired]
        if definition := next((each for each in group if each.relation.is_equation and each.total), None):
            for use in group:
                if use.propagator is not definition.propagator:
                    translator.current = use.propagator.constraint
                    post_eliminated(translator, use.relation, definition.relation, use.term)
                    translator.supersede(use.propagator)
                    retired.add(use.propagator)


def post_eliminated(builder: Builder, found: BoundedSum, equation: BoundedSum, x: IntVar) -> None:
    """Post a relation, less the multiple of an equation that cancels x."""
    assert equation.high is not None
    own, other = abs(equation.weights[x]), found.weights[x] * (1 if equation.weights[x] > 0 else -1)
    weights = {
        y: own * found.weights.get(y, 0) - other * equation.weights.get(y, 0) for y in found.weights | equation.weights
    }
    sides = (("==", found.high),) if found.is_equation else ((">=", found.low), ("<=", found.high))
    for symbol, side in sides:
        if side is not None:
            post_linear(builder, Form(weights, symbol, own * side - other * equation.high))


def eliminate_from_parities(translator: Translator) -> None:
    """Add the sums of parity constraints in which every variable that only such constraints use cancels out.

    Those bear directly on the rest of the model, which propagation would reach only after fixing nearly everything.
    """
    propagators = translator.store.propagators
    parities = [each for each in propagators if type(each) is Parity and each.constraint not in translator.wrapped]
    if not 1 < len(parities) <= MAX_PARITIES:
        return
    # A row has its parity in bit 0, then a bit for each variable. Those to cancel come last.
    sources = {translator.affine(x)[0] for each in propagators if type(each) not in (Parity, Equal) for x in each.vars}
    aliases = [each.vars for each in propagators if type(each) is Equal]
    sources.update(x for pair in aliases if not sources.isdisjoint(pair) for x in pair)
    variables = list(dict.fromkeys(x for each in parities for x in each.vars))
    variables.sort(key=lambda x: translator.affine(x)[0] not in sources)
    bits = {x: 2 << place for place, x in enumerate(variables)}
    kept = 1 + sum(translator.affine(x)[0] in sources for x in variables)
    pivots: dict[int, int] = {}
    for each in parities:
        row = first = each.parity + sum(bits[x] for x in each.vars)
        while row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        translator.store.clock.spend(STEP * (len(pivots) + len(variables) // 8))
        if row.bit_length() > kept:
            pivots[row.bit_length()] = row
        elif row == 1:
            raise Infeasible
        elif row not in (0, first):
            translator.current = each.constraint
            translator.add(Parity([x for x in variables if row & bits[x]], row & 1))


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
    post_linear(translator, Form(grouped.excess(objective, maximize), "==" if cost.is_exact else "<=", -cost.constant))
    if cost.definition and cost.weights.keys() <= set(cost.definition.vars):
        translator.supersede(cost.definition)
    return grouped
