"""`consistency="auto"`."""

import random
from itertools import combinations
from unittest.mock import patch

import pytest

import propsolve as ps
from benchmarks.networks import BinaryClass, TableClass, binary_model
from benchmarks.structured import parity
from propsolve.translate.levels import auto
from tests.globals.strong import definitions as by
from tests.globals.strong.checks import closure_at
from tests.globals.strong.networks import binary_network, is_within, mixed_network
from tests.harness import ROUNDS


def triangle(m):
    return [x != y for x, y in combinations(m.int_vars(3, 0, 1), 2)]


def levels_of(model):
    return [(each.level, set(each.constraints), each.automatic) for each in model.stats.levels]


def test_it_is_the_default_of_the_default_search_alone():
    m = ps.Model()
    m.add(triangle(m))
    assert m.solve().stats.nodes == 0 and m.stats.levels
    assert m.solve(search=ps.Search(m.variables)).stats.nodes > 0 and not m.stats.levels
    assert m.propagate() is not None
    assert m.propagate(consistency="auto") is None


def test_each_level_goes_where_it_can_prune():
    m = ps.Model()
    a, b, c, d, e, f, g = m.int_vars(7, 0, 3)
    clique = [a != b, b != c, a <= c]
    overlapping = [ps.Table([d, e, f], [(0, 0, 0), (1, 1, 1), (0, 1, 1)]), ps.Table([d, e, g], [(0, 0, 1), (1, 1, 0)])]
    m.add(clique, overlapping, c != d, ps.Table([a, f, g], [(0, 0, 1), (1, 1, 0)]))
    m.propagate(consistency="auto")
    assert levels_of(m) == [("light-max-rpc", set(clique), True), ("pwc", set(overlapping), True)]


def test_a_level_that_the_user_chose_stands():
    m = ps.Model()
    constraints = triangle(m)
    m.add(ps.ForwardChecking(constraints))
    assert m.propagate(consistency="auto") is not None
    assert levels_of(m) == [("fc", set(constraints), False)]


def test_so_does_the_level_of_a_global():
    m = ps.Model()
    m.add(ps.AllDifferent(pair, consistency="value") for pair in combinations(m.int_vars(3, 0, 1), 2))
    assert m.propagate(consistency="auto") is not None


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
def test_it_prunes_at_least_as_much_as_gac_and_sometimes_more(make_network):
    networks = [make_network(random.Random(seed)) for seed in range(4 * ROUNDS)]
    closures = [(closure_at("auto", *network), by.gac(*network)) for network in networks]
    assert all(is_within(*pair) for pair in closures) and any(ours != gac for ours, gac in closures)


def loose_binary(seed):
    return binary_model([BinaryClass(24, 10, 0.5, 0.31)], seed)


def tight_tables(seed):
    return TableClass(20, 8, 4, 18, 0.14).model(seed)


@pytest.mark.parametrize("make_model", [loose_binary, tight_tables])
@pytest.mark.parametrize("price", [0, 20_000])
def test_counts_hold_whenever_a_level_is_built_rests_or_is_audited(make_model, price):
    failures = rests = 0
    for seed in range(6):
        model = make_model(seed)
        expected = model.count(consistency="model")
        with patch.multiple(auto, PAIR_PRICE=price // 4, TRIANGLE_PRICE=0, INTERSECTION_PRICE=price):
            assert model.count(consistency="auto") == expected, seed
        failures += sum(each.failures for each in model.stats.levels)
        rests += sum(each.rests for each in model.stats.levels)
    assert failures and rests


def test_runs_repeat():
    model = tight_tables(1)
    with patch.object(auto, "INTERSECTION_PRICE", 0):
        first, second = (model.count() and model.stats for _ in range(2))
    assert first.levels and (first.nodes, first.work, first.levels) == (second.nodes, second.work, second.levels)


def test_it_backs_off_where_it_finds_nothing():
    m = ps.Model()
    m.add(x != y for x, y in combinations(m.int_vars(6, 0, 9), 2))
    assert m.count() == 10 * 9 * 8 * 7 * 6 * 5
    (level,) = m.stats.levels
    assert level.failures == 0 and level.rests and level.work < m.stats.work / 10


def test_it_stays_where_it_pays():
    """The triangle is refuted only once `gate` is set, and then again under each tuple of the idle variables."""
    m = ps.Model()
    outer, gate, idle = m.int_vars(4, 0, 3), m.bool_var(), m.int_vars(6, 0, 2)
    corners = m.int_vars(3, 0, 2)
    m.add([x != y for x, y in combinations(corners, 2)], [x <= 1 + gate for x in corners])
    m.add((gate == 0) | (x == 0) for x in idle)
    search = ps.Search([*outer, gate, *idle, *corners])
    assert m.count(search=search) == 4**4 * 6
    plain = m.stats.nodes
    assert m.count(search=search, consistency="auto") == 4**4 * 6
    assert m.stats.nodes < plain / 10


def test_audits_in_a_deep_tree_come_to_an_end_and_learning_gives_way():
    assert parity(0, blocks=30).solve(work_limit=4 * 10**8).status == "unsatisfiable"
