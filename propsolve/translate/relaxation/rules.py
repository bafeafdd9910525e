"""The rows for each kind of propagator. One without a rule is left out, which only loosens the relaxation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import singledispatch
from operator import itemgetter
from typing import Any

import numpy as np

from globals.alldifferent.bounds import AllDifferentBounds
from globals.alldifferent.exempt import StandIn
from globals.alldifferent.value import AllDifferentValue
from globals.cardinality.domain import CardinalityDomain
from globals.cardinality.value import CardinalityValue
from globals.channel import FlagChannel, InverseChannel
from globals.circuit import Connected, NoSubtour
from globals.cost_regular import WeightedGraph
from globals.nvalues.at_most import AtMostValues
from globals.occurrences import Occurrences
from globals.packing.bins import Packing
from globals.packing.knapsack import KnapsackBound
from globals.regular import LayeredGraph
from globals.routes import ReachesDepot
from globals.sequence import SlidingSum
from propagators.arithmetic import Power, Product, Quotient
from propagators.clause import Clause
from propagators.comparison import NotEqual
from propagators.element import ConstantElement, VariableElement
from propagators.extremum import Absolute, Extremum
from propagators.linear_domain import LinearDomain
from propagators.reified import IsAtMost, IsEqual, IsMember, IsValue
from propagators.tables.binary import BinaryTable
from propagators.tables.compact import AllowedRows
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.translate.linear import bounds
from propsolve.translate.loads import counted_loads
from propsolve.translate.presolve import fusion
from propsolve.translate.relaxation import tables
from propsolve.translate.relaxation.rows import MAX_ENTRIES, Relaxation, values_of
from propsolve.translate.sums import BoundedSum, sum_of
from propsolve.translate.tables import universe

# These come last, since their rows depend on which variables the others have given indicators.
LATE = (IsAtMost, IsMember, IsEqual, NotEqual, BinaryTable, AllowedRows, ConstantElement, StandIn)
# Other propagators say all that these do.
REDUNDANT = (AllDifferentBounds, Connected, KnapsackBound, LinearDomain, *fusion.FUSED)
MAX_TANGENTS = 24
MAX_CELLS = 1 << 23


@singledispatch
def relax(propagator: Any, relaxation: Relaxation) -> None:
    if found := sum_of(propagator):
        add_sum(relaxation, found)
    elif not isinstance(propagator, REDUNDANT):
        relaxation.is_whole = False


def add_most_items(relaxation: Relaxation, items: Sequence[tuple[Any, int, int]], capacity: int) -> None:
    """Each is a count of items, their size, and the most that it can be. No more fit than the smallest do.

    Where the sizes are alike, that says more than their sum.
    """
    sizes = [size for _, size, _ in items]
    if sizes and min(sizes) < max(sizes) < 2 * min(sizes):
        fitting = 0
        for _, size, most in sorted(items, key=itemgetter(1)):
            taken = min(most, capacity // size)
            fitting, capacity = fitting + taken, capacity - taken * size
        relaxation.add([(each, 1) for each, _, _ in items], None, fitting)


def add_switched_terms(relaxation: Relaxation, weights: Mapping[IntVar, int], most: int) -> None:
    """In `load <= capacity * is_open`, each item needs the flag whole, where the sum asks only for a part of it."""
    switches = [x for x, weight in weights.items() if weight < 0]
    if most or len(switches) != 1 or switches[0].max != 1:
        return
    terms = [x for x, weight in weights.items() if weight > 0]
    flags = [each for x in terms for each in relaxation.counted.get(x, [x] * (x.max == 1))]
    if len(flags) > 1 and 2 * (relaxation.entries + 2 * len(flags)) < MAX_ENTRIES:
        for each in flags:
            relaxation.add([(each, 1), (switches[0], -1)], None, 0)


def add_sum(relaxation: Relaxation, found: BoundedSum) -> None:
    if found.flag is None:
        relaxation.add(found.weights.items(), found.low, found.high)
        for side in (found, found.negated()):
            weights = {x: weight for x, weight in side.weights.items() if x.size > 1 and weight}
            if side.high is not None and len(weights) > 2 and not any(x.min for x in weights):
                most = side.high - sum(weight * x.min for x, weight in side.weights.items())
                add_most_items(relaxation, [(x, weight, x.max) for x, weight in weights.items()], most)
                add_switched_terms(relaxation, weights, most)
        return
    for side, other in ((found, found.negated()), (found.negated(), found)):
        if side.high is not None:
            relaxation.add_if(found.flag, True, side.weights.items(), side.high)
            # With one way to be false, that is an inequality too.
            if side.low is None or side.low <= bounds(side.weights)[0]:
                relaxation.add_if(found.flag, False, other.weights.items(), -side.high - 1)
            elif side.high < bounds(side.weights)[1]:
                relaxation.is_whole = False


def add_membership(relaxation: Relaxation, flag: IntVar, x: IntVar, inside: Sequence[int]) -> None:
    relaxation.add([(flag, -1), *(((x, value), 1) for value in inside)], 0, 0)


# Logic


@relax.register
def relax_clause(propagator: Clause, relaxation: Relaxation) -> None:
    relaxation.add([((x, truth), 1) for x, truth in propagator.literals()], 1, None)


@relax.register
def relax_is_value(propagator: IsValue, relaxation: Relaxation) -> None:
    flag, x = propagator.vars
    add_membership(relaxation, flag, x, [propagator.value])


@relax.register
def relax_is_at_most(propagator: IsAtMost, relaxation: Relaxation) -> None:
    flag, x = propagator.vars
    if relaxation.is_encoded(x):
        add_membership(relaxation, flag, x, [value for value in values_of(x) if value <= propagator.value])
    else:
        add_sum(relaxation, BoundedSum({x: 1}, None, propagator.value, flag))


@relax.register
def relax_is_member(propagator: IsMember, relaxation: Relaxation) -> None:
    flag, x = propagator.vars
    inside = ranges.intersection(x.ranges(), propagator.inside.ranges())
    if ranges.size(inside) <= tables.MAX_ENCODED:
        add_membership(relaxation, flag, x, list(ranges.values(inside)))
    else:
        relaxation.add_if(flag, True, [(x, 1)], inside[-1][1])
        relaxation.add_if(flag, True, [(x, -1)], -inside[0][0])
        relaxation.is_whole = False


@relax.register
def relax_not_equal(propagator: NotEqual, relaxation: Relaxation) -> None:
    x, y = propagator.vars
    if all(relaxation.is_encoded(each) or each.size <= 2 for each in (x, y)):
        for value in values_of(x):
            relaxation.add([((x, value), 1), ((y, value - propagator.offset), 1)], None, 1)
    else:
        relaxation.is_whole = False


# Arithmetic


@relax.register
def relax_absolute(propagator: Absolute, relaxation: Relaxation) -> None:
    x, result = propagator.vars
    corners = (x.min, min(max(0, x.min), x.max), x.max)
    tables.add_hull(relaxation, x, result, [(value, abs(value)) for value in corners])


@relax.register
def relax_extremum(propagator: Extremum, relaxation: Relaxation) -> None:
    if type(propagator) is not Extremum:
        relaxation.is_whole = False
        return
    *items, result = propagator.vars
    sign = 1 if propagator.maximum else -1
    for x in items:
        relaxation.add([(x, sign), (result, -sign)], None, 0)
    # A maximum exceeds the least of all the values by no more than the items do together.
    floor = min(bounds({x: sign})[0] for x in items)
    relaxation.add([(result, sign), *((x, -sign) for x in items)], None, floor * (1 - len(items)))


@relax.register
def relax_product(propagator: Product, relaxation: Relaxation) -> None:
    """(x - a)(y - b) has a known sign at each corner (a, b) of the box (McCormick, 1976)."""
    x, y, result = propagator.vars
    for a, first in ((x.min, 1), (x.max, -1)):
        for b, second in ((y.min, 1), (y.max, -1)):
            sign = first * second
            relaxation.add([(result, sign), (x, -sign * b), (y, -sign * a)], -sign * a * b, None)
    relaxation.is_whole &= min(x.size, y.size) <= 2


@relax.register
def relax_power(propagator: Power, relaxation: Relaxation) -> None:
    x, exponent, result = propagator.vars
    relaxation.is_whole = False
    if exponent.min == exponent.max == 2:
        for a in range(x.min, x.max, (x.max - x.min) // MAX_TANGENTS + 1):
            relaxation.add([(result, 1), (x, -2 * a - 1)], -a * (a + 1), None)
        relaxation.add([(result, 1), (x, -x.min - x.max)], None, -x.min * x.max)


@relax.register
def relax_quotient(propagator: Quotient, relaxation: Relaxation) -> None:
    x, y, result = propagator.vars
    if type(propagator) is Quotient and y.size == 1 and y.min > 0:
        relaxation.add([(x, 1), (result, -y.min)], 0, y.min - 1)
    else:
        relaxation.is_whole = False


# Elements and tables


@relax.register
def relax_constant_element(propagator: ConstantElement, relaxation: Relaxation) -> None:
    index, result = propagator.vars
    tables.add_function(relaxation, index, result, {place: propagator.item(place) for place in values_of(index)})


@relax.register
def relax_variable_element(propagator: VariableElement, relaxation: Relaxation) -> None:
    *items, index, result = propagator.vars
    if relaxation.can_encode([index]):
        places = values_of(index)
        for sign in (1, -1):
            lows = [((index, place), -bounds({items[place]: sign})[0]) for place in places]
            relaxation.add([(result, sign), *lows], 0, None)
            for place in places:
                if items[place].size > 1:
                    relaxation.add_if((index, place), True, [(result, sign), (items[place], -sign)], 0)


@relax.register
def relax_binary_table(propagator: BinaryTable, relaxation: Relaxation) -> None:
    x, y = propagator.vars
    if x.bitset.count * y.bitset.count > MAX_CELLS:
        relaxation.is_whole = False
        return
    relaxation.clock.spend(20_000 + x.bitset.count * y.bitset.count + 300 * (x.size + y.size))
    places = [np.searchsorted(universe(each), values_of(each)) for each in (x, y)]
    tables.add_pairs(relaxation, x, y, propagator.matrix.cells(x.bitset.count, y.bitset.count)[np.ix_(*places)])


@relax.register
def relax_table(propagator: AllowedRows, relaxation: Relaxation) -> None:
    if propagator.row_count <= tables.MAX_SELECTORS:
        relaxation.clock.spend(200 * propagator.row_count * propagator.arity)
        tables.add_rows(relaxation, propagator.vars, propagator.rows())
    else:
        relaxation.is_whole = False


# Global constraints


@relax.register
def relax_all_different(propagator: AllDifferentValue, relaxation: Relaxation) -> None:
    items = propagator.vars
    if max(x.size for x in items) <= 4 * len(items) and relaxation.can_encode(items):
        takers = defaultdict(list)
        for x in items:
            for value in values_of(x):
                takers[value].append(((x, value), 1))
        for terms in takers.values():
            relaxation.add(terms, 1 if len(takers) == len(items) else None, 1)
        return
    relaxation.is_whole = False
    for sign in (1, -1):
        lows = sorted(bounds({x: sign})[0] for x in items)
        for place in range(1, len(lows)):
            lows[place] = max(lows[place], lows[place - 1] + 1)
        relaxation.add([(x, sign) for x in items], sum(lows), None)


@relax.register
def relax_stand_in(propagator: StandIn, relaxation: Relaxation) -> None:
    x, twin = propagator.vars
    if relaxation.is_encoded(twin):
        for value in values_of(twin):
            if x.contains(value):
                relaxation.add([((x, value), 1), ((twin, value), -1)], 0, 0)


def add_count(relaxation: Relaxation, items: Sequence[tuple[IntVar, int]], value: int, total: IntVar) -> None:
    """`total` adds up the weights of the items that have this value."""
    if relaxation.has_room(len(items), len(items)):
        relaxation.add([(total, -1), *(((x, value), weight) for x, weight in items)], 0, 0)
        if all(weight > 0 for _, weight in items):
            relaxation.counted[total] = [(x, value) for x, _ in items]


@relax.register
def relax_counts(propagator: Occurrences | CardinalityDomain | CardinalityValue, relaxation: Relaxation) -> None:
    for count, value, items in counted_loads(propagator):
        add_count(relaxation, items, value, count)


@relax.register
def relax_packing(propagator: Packing, relaxation: Relaxation) -> None:
    for load, place, items in counted_loads(propagator):
        add_count(relaxation, items, place, load)
        if relaxation.has_room(0, len(items)):
            add_most_items(relaxation, [((x, place), size, 1) for x, size in items], load.max)


@relax.register
def relax_at_most_values(propagator: AtMostValues, relaxation: Relaxation) -> None:
    *items, count = propagator.vars
    if relaxation.can_encode(items):
        is_used: dict[int, int] = defaultdict(relaxation.new_column)
        for x in items:
            for value in values_of(x):
                relaxation.add([((x, value), 1), (is_used[value], -1)], None, 0)
        relaxation.add([(count, -1), *((each, 1) for each in is_used.values())], None, 0)


@relax.register
def relax_sliding_sum(propagator: SlidingSum, relaxation: Relaxation) -> None:
    for start in range(propagator.arity - propagator.length + 1):
        window = propagator.vars[start : start + propagator.length]
        relaxation.add([(x, 1) for x in window], propagator.low, propagator.high)


@relax.register
def relax_flag_channel(propagator: FlagChannel, relaxation: Relaxation) -> None:
    for value, flag in enumerate(propagator.vars[:-1]):
        add_membership(relaxation, flag, propagator.vars[-1], [value])


@relax.register
def relax_inverse(propagator: InverseChannel, relaxation: Relaxation) -> None:
    count = propagator.arity // 2
    if relaxation.can_encode(propagator.vars):
        for place, x in enumerate(propagator.vars[:count]):
            for value in values_of(x):
                relaxation.add([((x, value), 1), ((propagator.vars[count + value], place), -1)], 0, 0)


@relax.register
def relax_no_subtour(propagator: NoSubtour, relaxation: Relaxation) -> None:
    """Its rows are too many to list, so `Subtours` finds those that are violated."""
    if relaxation.can_encode(propagator.vars):
        relaxation.tours.append(propagator.vars)


@relax.register
def relax_routes(propagator: ReachesDepot, relaxation: Relaxation) -> None:
    """As for a circuit, `Capacities` finds its rows."""
    if relaxation.can_encode(propagator.vars):
        relaxation.routes.append((propagator.vars, propagator.demands, propagator.capacity))


@relax.register
def relax_automaton(propagator: LayeredGraph, relaxation: Relaxation) -> None:
    """One unit flows through the unfolded automaton."""
    word = propagator.vars[:-1] if type(propagator) is WeightedGraph else propagator.vars
    size = len(word) * sum(map(len, propagator.moves))
    if not relaxation.has_room(4 * size, 12 * size):  # no one automaton may take it all
        return
    arriving: dict[int, list[tuple[int, int]]] = {0: []}
    costs = []
    for layer, x in enumerate(word):
        entering, reading = defaultdict(list), {value: [] for value in values_of(x)}  # type: ignore[var-annotated]
        for state, terms in arriving.items():
            for symbol, head in propagator.moves[state]:
                if symbol in reading and (layer + 1 < len(word) or head in propagator.accepting):
                    arc = relaxation.new_column()
                    terms.append((arc, -1))
                    entering[head].append((arc, 1))
                    reading[symbol].append((arc, 1))
                    if type(propagator) is WeightedGraph:
                        costs.append((arc, propagator.cost_of(layer, state, symbol)))
            relaxation.add(terms, *[0 if layer else -1] * 2)
        for value, terms in reading.items():
            relaxation.add([((x, value), -1), *terms], 0, 0)
        arriving = entering
    if type(propagator) is WeightedGraph:
        relaxation.add([(propagator.vars[-1], -1), *costs], 0, 0)
