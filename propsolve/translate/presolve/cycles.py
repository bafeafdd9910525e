"""Looks for the contradiction behind bounds that creep: a cycle of differences, or remainders that disagree.

Propagation would reach the same failure, but only after a number of steps that grows with the width of the domains.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, TypeAlias

from globals.scheduling.orders import PairOrders
from propagators.arithmetic import Remainder
from propagators.element import VariableElement
from propagators.extremum import Extremum
from propagators.fused.differences import FusedDifferences
from propcore.constants import ABOVE, AT_MOST, EQUAL
from propcore.propagator import Propagator
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.translate.builder import STEP, Builder
from propsolve.translate.sums import BoundedSum, sum_of

Fact: TypeAlias = tuple[IntVar, int, int]
# A sum with more moving terms gives no arcs.
MAX_MOVING = 8


class Inequality(NamedTuple):
    """sum(weight * x) <= most, which a constraint implies under some facts that hold now."""

    terms: Sequence[tuple[IntVar, int]]
    most: int
    facts: Sequence[Fact]
    constraint: int


class Arc(NamedTuple):
    """head <= tail + length, where a node is a variable with a weight. The rest of its inequality is at its bounds."""

    tail: tuple[IntVar, int]
    head: tuple[IntVar, int]
    length: int
    inequality: Inequality


def is_fixed_to(x: IntVar) -> Fact:
    return x, EQUAL, x.min


def active_sums(propagator: Propagator) -> Iterator[tuple[BoundedSum, Sequence[Fact]]]:
    """The linear relations that it enforces now, each with the facts that make it so."""
    if found := sum_of(propagator):
        if found.flag is None or found.flag.min == 1:
            yield found, [is_fixed_to(found.flag)] if found.flag else []
        elif found.flag.max == 0 and found.low is None and found.high is not None:
            yield BoundedSum(found.weights, found.high + 1, None), [is_fixed_to(found.flag)]
    elif isinstance(propagator, VariableElement):
        *items, index, result = propagator.vars
        if index.size == 1 and items[index.min] is not result:
            yield BoundedSum({items[index.min]: 1, result: -1}, 0, 0), [is_fixed_to(index)]
    elif type(propagator) is Extremum:
        *items, result = propagator.vars
        sign = 1 if propagator.maximum else -1
        yield from ((BoundedSum({x: sign, result: -sign}, None, 0), []) for x in items if x is not result)
    elif type(propagator) is PairOrders:
        for order, *tasks in propagator.pairs():
            if order.size == 1 and tasks[0][2].min and tasks[1][2].min:
                (start, duration, present), (following, _, other) = tasks if order.min else tasks[::-1]
                if start is not following:
                    facts = [*map(is_fixed_to, (order, present, other)), (duration, ABOVE, duration.min - 1)]
                    yield BoundedSum({start: 1, following: -1}, None, -duration.min), facts


def inequalities(propagator: Propagator) -> Iterator[Inequality]:
    """On the variables behind any views."""
    for found, facts in active_sums(propagator):
        weights: Counter[IntVar] = Counter()
        shift = 0
        for x, weight in found.weights.items():
            source, scale, offset = Builder.affine(x)
            weights[source] += weight * scale
            shift += weight * offset
        for sign, side in ((1, found.high), (-1, found.low)):
            if side is not None:
                terms = [(x, sign * weight) for x, weight in weights.items() if weight]
                yield Inequality(terms, sign * (side - shift), facts, propagator.constraint)


def least(x: IntVar, weight: int) -> int:
    return weight * (x.min if weight > 0 else x.max)


def arcs_of(rows: Sequence[Inequality]) -> list[Arc]:
    """Between the terms that may be moving: those that are free, and in an inequality of each sign."""
    signs = {(x, weight > 0) for row in rows for x, weight in row.terms if x.size > 2}
    arcs = []
    for row in rows:
        moving = [(x, weight) for x, weight in row.terms if (x, weight < 0) in signs]
        slack = row.most - sum(least(*term) for term in row.terms)
        for (x, first), (y, second) in combinations(moving if len(moving) <= MAX_MOVING else (), 2):
            factor = math.gcd(first, second)
            length = (slack + least(x, first) + least(y, second)) // factor
            first, second = first // factor, second // factor
            arcs += [Arc((y, -second), (x, first), length, row), Arc((x, -first), (y, second), length, row)]
    return arcs


def negative_cycle(arcs: Sequence[Arc], store: Store) -> list[Arc] | None:
    """By Bellman and Ford. After each pass it follows the parents, so a short cycle is found early."""
    distances = dict.fromkeys((node for arc in arcs for node in arc[:2]), 0)
    parents: dict[tuple[IntVar, int], Arc] = {}
    while True:
        store.clock.spend(64 * len(arcs))
        lowered = []
        for arc in arcs:
            if distances[arc.tail] + arc.length < distances[arc.head]:
                distances[arc.head] = distances[arc.tail] + arc.length
                parents[arc.head] = arc
                lowered.append(arc.head)
        if not lowered:
            return None
        walks: dict[tuple[IntVar, int], int] = {}
        for walk, node in enumerate(lowered):
            while node in parents and node not in walks:
                walks[node] = walk
                node = parents[node].tail
            if walks.get(node) == walk:
                cycle = [parents[node]]
                while cycle[-1].tail != node:
                    cycle.append(parents[cycle[-1].tail])
                return cycle


def facts_of(arc: Arc) -> Iterator[Fact]:
    yield from arc.inequality.facts
    for x, weight in arc.inequality.terms:
        if x is not arc.tail[0] and x is not arc.head[0]:
            yield (x, ABOVE, x.min - 1) if weight > 0 else (x, AT_MOST, x.max)


def congruences(propagator: Propagator) -> Iterator[tuple[IntVar, int, int, list[Fact]]]:
    """Each is a variable, a modulus, the variable's remainder, and the facts that make it so."""
    if type(propagator) is Remainder:
        x, divisor, result = propagator.vars
        source, scale, offset = Builder.affine(x)
        if divisor.size == result.size == abs(scale) == 1:
            yield source, abs(divisor.min), scale * (result.min - offset), [is_fixed_to(divisor), is_fixed_to(result)]
    elif (found := sum_of(propagator)) and found.is_equation and found.high is not None:
        free = {x: weight for x, weight in found.weights.items() if x.size > 1}
        fixed = [x for x in found.weights if x.size == 1]
        rest = found.high - sum(found.weights[x] * x.min for x in fixed)
        units = [x for x in free if abs(free[x]) == 1]
        if len(units) == 1 and (modulus := math.gcd(*[free[x] for x in free if x is not units[0]])) > 1:
            yield units[0], modulus, rest * free[units[0]], list(map(is_fixed_to, fixed))


def parts_of(propagator: Propagator) -> Iterator[Propagator]:
    """Itself, or those that it stands for and whose flags are fixed."""
    if type(propagator) is FusedDifferences:
        yield from (each for each in propagator.parts if each.vars[0].size == 1)
    else:
        yield propagator


def refute(store: Store, positions: Sequence[int]) -> tuple[int, list[Fact]] | None:
    """A constraint to blame and the facts under which these propagators contradict each other, if it finds any."""
    running = [store.propagators[position] for position in positions]
    suspects = list(dict.fromkeys(part for each in running for part in parts_of(each)))
    store.clock.spend(32 * STEP * len(suspects) + STEP * sum(each.arity for each in suspects))
    remainders: dict[IntVar, list[tuple[int, int, list[Fact]]]] = defaultdict(list)
    for each in suspects:
        for x, modulus, remainder, facts in congruences(each):
            for other_modulus, other_remainder, other_facts in remainders[x]:
                if (remainder - other_remainder) % math.gcd(modulus, other_modulus):
                    return each.constraint, facts + other_facts
            remainders[x].append((modulus, remainder, facts))
    cycle = negative_cycle(arcs_of([row for each in suspects for row in inequalities(each)]), store)
    if cycle is None:
        return None
    return cycle[0].inequality.constraint, [fact for arc in cycle for fact in facts_of(arc)]
