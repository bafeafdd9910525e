"""Centres a sum of squares whose terms have a fixed total, as loads have when a fixed amount is shared out.

Alone, such a sum is bounded by each load at its least. With the total, it is a constant plus the squared distances
from the mean, and every uneven load then counts at once.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from propagators.arithmetic import Power
from propagators.reified import IsAtMost, IsValue
from propagators.tables.binary import BinaryTable
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.translate.builder import STEP
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.loads import counted_loads
from propsolve.translate.presolve.costs import one_of_groups, post_cost
from propsolve.translate.sums import READERS, Cost, sum_of
from propsolve.translate.tables import universe
from propsolve.translate.translator import Translator

MAX_LOAD, MAX_CELLS, MAX_VALUES = 1 << 24, 1 << 22, 1024
# A variable, one of its values, and what a load gains if it has that value.
Share = tuple[IntVar, int, int]


def squares_in(cost: Cost, propagators: Sequence[Any]) -> Iterator[tuple[IntVar, IntVar]]:
    """Each term that is the square of a variable, and that variable."""
    terms = {x for x, weight in cost.weights.items() if weight > 0 and x.size > 2}
    for each in propagators if terms else ():
        if type(each) is Power and each.vars[2] in terms and each.vars[1].min == each.vars[1].max == 2:
            yield each.vars[2], each.vars[0]
        elif type(each) is BinaryTable and not terms.isdisjoint(each.vars):
            x, y = each.vars
            if x.bitset.count * y.bitset.count <= MAX_CELLS:
                rows, columns = np.nonzero(each.matrix.cells(x.bitset.count, y.bitset.count))
                values = {x: universe(x)[rows], y: universe(y)[columns]}
                for square, base in ((x, y), (y, x)):
                    is_small = (abs(values[base]) <= MAX_LOAD).all()
                    if square in terms and is_small and (values[square] == values[base] ** 2).all():
                        yield square, base


def definitions(loads: set[IntVar], propagators: Sequence[Any]) -> dict[IntVar, tuple[int, list[Share]]]:
    """Of the loads that have one: a constant, and the shares that add to it."""
    found = {}
    for each in propagators:
        if loads.isdisjoint(each.vars):
            continue
        for load, value, items in counted_loads(each):
            if load in loads:
                found[load] = 0, [(x, value, size) for x, size in items]
        if type(each) in READERS and (equation := sum_of(each)) and equation.is_equation:
            (load, *others), constant = loads.intersection(each.vars), equation.high or 0
            terms = {x: weight for x, weight in equation.weights.items() if x is not load}
            sign = equation.weights.get(load, 0)
            if not others and abs(sign) == 1 and all(x.size <= MAX_VALUES for x in terms.keys()):
                shares = [(x, v, -sign * weight * v) for x, weight in terms.items() for v in ranges.values(x.ranges())]
                found.setdefault(load, (sign * constant, shares))
    return found


def fixed_total(loads: set[IntVar], propagators: Sequence[Any]) -> int | None:
    """It is stated, or each item adds the same to the loads whatever its value."""
    for each in propagators:
        if len(loads) <= each.arity and (stated := sum_of(each)) and stated.is_equation:
            form = Form(stated.weights, "==", stated.high or 0)
            if form.weights.keys() == loads and set(form.weights.values()) in ({1}, {-1}):
                return form.constant * next(iter(form.weights.values()))
    if len(found := definitions(loads, propagators)) < len(loads):
        return None
    total, gains = sum(constant for constant, _ in found.values()), defaultdict[IntVar, Counter[int]](Counter)
    for x, value, size in (share for _, shares in found.values() for share in shares):
        gains[x][value] += size
    for each in propagators:
        if type(each) in (IsValue, IsAtMost) and each.vars[0] in gains and each.vars[1].size <= MAX_VALUES:
            own = gains.pop(each.vars[0])
            for value in ranges.values(each.vars[1].ranges()):
                gains[each.vars[1]][value] += own[value == each.value if type(each) is IsValue else value <= each.value]
    for group, is_needed in one_of_groups(propagators):
        if is_needed and all(x in gains for x in group) and len({gains[x][1] - gains[x][0] for x in group}) == 1:
            total += gains[group[0]][1] - gains[group[0]][0] + sum(gains.pop(x)[0] for x in group)
    for x, own in gains.items():
        if x.size > MAX_VALUES or len({own[value] for value in ranges.values(x.ranges())}) > 1:
            return None
        total += own[x.min]
    return total


def centre_squares(translator: Translator, cost: Cost, objective: IntVar, maximize: bool) -> Cost:
    """The same cost, with the squares of one weight measured from the mean of their loads."""
    propagators, alike = translator.store.propagators, defaultdict[int, dict[IntVar, IntVar]](dict)
    for square, load in dict(squares_in(cost, propagators)).items():
        if load.size > 1 and max(load.max, -load.min) <= MAX_LOAD:
            alike[cost.weights[square]][load] = square
    weight, squares = max(alike.items(), key=lambda each: len(each[1]), default=(0, {}))
    if len(squares) < 2:
        return cost
    translator.store.clock.spend(3 * STEP * len(propagators))
    if (total := fixed_total(set(squares), propagators)) is None:
        return cost
    post_linear(translator, Form(dict.fromkeys(squares, 1), "==", total))
    if not (mean := (2 * total + len(squares)) // (2 * len(squares))) or abs(mean) > MAX_LOAD:
        return cost
    weights = dict(cost.weights)
    for load, square in squares.items():
        distance = translator.variable(((0, max(load.max - mean, mean - load.min) ** 2),))
        translator.add(Power(translator.shifted(load, -mean), translator.constant(2), distance))
        weights[distance] = weights.pop(square)
    centred = Cost(weights, cost.constant + weight * mean * (2 * total - len(squares) * mean), cost.is_exact)
    post_cost(translator, centred, objective, maximize)
    return centred
