"""The totals that presolve derives: of loads that share an amount, and of what is handed on along a permutation."""

import random
from itertools import permutations, product

import pytest

import propsolve as ps
from tests.harness import ROUNDS
from tests.propsolve.test_presolve import started


def by_conditions(m, sizes, bins):
    places = m.int_vars(len(sizes), 0, bins - 1)
    return [ps.Sum(size * (x == each) for size, x in zip(sizes, places, strict=True)) for each in range(bins)]


def by_flags(m, sizes, bins, may_leave=False):
    holds = m.bool_vars((len(sizes), bins))
    m.add(holds.sum(axis=1) <= 1 if may_leave else holds.sum(axis=1) == 1)
    return [ps.Sum(holds[:, each] * sizes) for each in range(bins)]


def by_packing(m, sizes, bins):
    loads = m.int_vars(bins, 0, sum(sizes))
    m.add(ps.BinPacking(m.int_vars(len(sizes), 0, bins - 1), sizes, loads=loads))
    return list(loads)


def by_counts(m, sizes, bins):
    places = m.int_vars(len(sizes), 0, bins - 1)
    return [ps.Count(places, each) for each in range(bins)]


def by_cardinality(m, sizes, bins):
    counts = m.int_vars(bins, 0, len(sizes))
    m.add(ps.GlobalCardinality(m.int_vars(len(sizes), 0, bins - 1), dict(enumerate(counts))))
    return list(counts)


def by_total(m, sizes, bins):
    loads = m.int_vars(bins, 0, sum(sizes))
    m.add(loads.sum() == sum(sizes))
    return list(loads)


def named(m, loads, most):
    names = m.int_vars(len(loads), 0, most)
    m.add(name == load for name, load in zip(names, loads, strict=True))
    return list(names)


@pytest.mark.parametrize("loads_of", [by_conditions, by_flags, by_packing, by_counts, by_cardinality, by_total])
@pytest.mark.parametrize("size", [1, 700])
def test_squares_of_shared_loads_are_bounded_by_an_even_share(loads_of, size):
    m = ps.Model()
    loads = loads_of(m, [size] * 12, 4)
    m.minimize(ps.Sum(load**2 for load in (named(m, loads, 12 * size) if loads_of is by_flags else loads)))
    mean = 3 if loads_of in (by_counts, by_cardinality) else 3 * size
    assert started(m).state.tree.objective.proved == 4 * mean**2


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_balancing_keeps_its_optimum_also_where_the_total_is_not_fixed(seed):
    rng, m = random.Random(seed), ps.Model()
    sizes, bins = [rng.randint(-2, 9) for _ in range(6)], 3
    may_leave = seed % 3 == 0
    loads = by_flags(m, sizes, bins, may_leave) if seed % 3 < 2 else by_conditions(m, sizes, bins)
    loads = named(m, [load + 12 for load in loads], 70)
    weights = [rng.choice([2, 2, 2, 2, 3, 0]) for _ in loads]

    def cost(loads):
        return sum(weight * (load * load) for weight, load in zip(weights, loads, strict=True)) - 9 * loads[0]

    m.maximize(-cost(loads)) if seed % 2 else m.minimize(cost(loads))
    expected = min(
        cost([12 + sum(size for size, at in zip(sizes, places, strict=True) if at == each) for each in range(bins)])
        for places in product(range(bins + may_leave), repeat=len(sizes))
    )
    assert m.solve(check=True).objective == (-expected if seed % 2 else expected)


def tour(travel, relation, first=0):
    """From stop 0 to the last one, whose successor is stop 0. The successors count from `first`."""
    m, count = ps.Model(), len(travel)
    successors, times = m.int_vars(count, first, first + count - 1), m.int_vars(count, 0, 10_000)
    m.add(ps.AllDifferent(successors), successors[-1] == first)
    for stop in range(count - 1):
        after = successors[stop] - first
        arrival = times[stop] + ps.Element(travel[stop], after)
        m.add(relation(ps.Element(times, after), named(m, [arrival], 20_000)[0] if stop % 2 else arrival))
    m.minimize(times[-1] - times[0])
    return m


RELATIONS = [lambda later, earlier: later >= earlier, lambda later, earlier: later == earlier]


@pytest.mark.parametrize(("relation", "first"), list(product(RELATIONS, (0, 1))))
def test_the_length_of_a_tour_is_bounded_by_the_travel_along_it(relation, first):
    assert started(tour([[10 + after for after in range(8)]] * 8, relation, first)).state.tree.objective.proved >= 70


@pytest.mark.parametrize("seed", range(2 * ROUNDS))
def test_a_tour_by_successors_keeps_its_optimum(seed):
    rng = random.Random(seed)
    travel = [[rng.randint(1, 30) for _ in range(6)] for _ in range(6)]
    orders = [(0, *inner, 5) for inner in permutations(range(1, 5))]
    expected = min(sum(travel[order[step]][order[step + 1]] for step in range(5)) for order in orders)
    assert tour(travel, RELATIONS[seed % 2], seed // 2 % 2).solve(check=True).objective == expected
