"""Options, statistics, sizes and time limits of the levels."""

import random
from collections import Counter
from functools import partial
from itertools import combinations
from unittest.mock import patch

import pytest

import propsolve as ps
from globals.strong import global_consistency
from propsolve.levels.names import WRAPPERS
from propsolve.testing.engine import Engine
from tests.globals.strong import definitions as by
from tests.globals.strong.checks import closure_at
from tests.globals.strong.networks import GAC_FORMS, constraints_of, mixed_network, normalised_network
from tests.harness import ROUNDS, random_walk
from tests.searching import all_apart

each_level = pytest.mark.parametrize("level", list(WRAPPERS))


@pytest.mark.parametrize("make_network", [normalised_network, mixed_network])
@pytest.mark.parametrize(
    "level", ["rpc", "pic", "max-rpc", "nic", "sac", "strong-pc", "rpwc", "rpic", "max-rpwc", "pwc"]
)
def test_at_the_root_only(level, make_network):
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        domains, tables = make_network(rng)
        steps = []

        def build(*xs, tables=tables, seed=seed):
            return WRAPPERS[level](constraints_of(tables, xs, seed, GAC_FORMS), when="root")

        engine = Engine(domains, build)
        random_walk(engine, rng, lambda *step, steps=steps: steps.append(step))
        assert steps[0][1] == closure_at(level, domains, tables), seed
        if len({frozenset(scope) for scope, _ in tables}) == len(tables):
            assert all(after == by.gac(before, tables) for before, after in steps[1:]), seed


def test_the_statistics_of_each_level():
    m = ps.Model()
    x, y, z, u, v = m.int_vars(5, 0, 9)
    apart, order = [abs(a - b) > 3 for a, b in combinations([x, y, z], 2)], [u + 1 < v]
    m.add(ps.MaxRPC(apart), ps.AC(order, "ac6"))
    m.propagate()
    assert [(each.level, set(each.constraints), each.removed) for each in m.stats.levels] == [
        ("max-rpc", set(apart), 12),
        ("ac6", set(order), 4),
    ]
    assert all(each.calls == 1 and 0 < each.work < m.stats.work for each in m.stats.levels)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ps.RPC([], when="never"), "when"),
        (lambda: ps.AC([], algorithm="ac5"), "algorithm"),
        (lambda: ps.SAC([], algorithm=2), "algorithm"),
        (lambda: ps.MaxRPWC([], algorithm=4), "algorithm"),
        (lambda: ps.DirectionalAC([], order=[3]), "order"),
    ],
)
def test_a_wrong_option_is_named(make, words):
    with pytest.raises(ps.ModelError, match=words):
        make()


@each_level
def test_nothing_to_wrap(level):
    m = ps.Model()
    x = m.int_var(0, 3)
    m.add(WRAPPERS[level]([]), WRAPPERS[level]([x > 1]))
    assert m.count() == 2


def test_strong_pc_refuses_with_its_size():
    m = ps.Model()
    xs = m.int_vars(4000, 0, 9)
    m.add(ps.StrongPC(xs[:-1] != xs[1:]))
    with pytest.raises(ps.SizeError, match=r"4,000 connected variables .* [\d,]+ MiB"):
        m.solve()


@each_level
def test_wide_domains_are_solved_or_refused(level):
    m = ps.Model()
    xs = x, y, z = m.int_vars(3, 0, 10**9)
    m.add(x + 3 < y, y + 3 < z, x != z, x + y + z >= 12, x + y <= z + 5)
    if level == "strong-pc":
        with pytest.raises(ps.SizeError):
            m.solve(consistency=level)
    else:
        assert m.solve(search=ps.Search(xs), consistency=level)[xs].tolist() == [0, 4, 8]


@each_level
@pytest.mark.parametrize(("count", "values"), [(14, 13), (3, 3000)])
def test_the_time_limit_ends_a_level(level, count, values):
    """Neither model can be finished: the first is a pigeonhole, and the second has 10¹⁰ tuples to test."""
    m = ps.Model()
    xs = m.int_vars(count, 1, values)
    m.add(all_apart(xs))
    if count == 3:
        m.add(ps.Predicate(xs, lambda *_: False), ps.Predicate(xs[::-1], lambda *_: False))
    assert m.solve(consistency=level, time_limit=0.1).stats.stopped_by == "time limit"


def test_propagation_can_be_timed_out():
    m = ps.Model()
    m.add(x != y for x, y in combinations(m.int_vars(16, 1, 15), 2))
    with pytest.raises(TimeoutError):
        m.propagate(consistency="nic", time_limit=0.05)


def test_global_consistency_is_exact_on_wide_domains_or_says_why_not():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 10**9)
    m.add((x < 10) | (x > 10**8), (y <= 5) | (y >= 10**7), x <= z, y <= z, (z > 10**8) | (z < 3))
    left = m.propagate(consistency="global")
    assert (left[x].ranges, left[y].ranges) == (((0, 9), (10**8 + 1, 10**9)), ((0, 5), (10**7, 10**9)))
    m.add(x + y == z)
    with patch.object(global_consistency, "MAX_SEARCHES", 100), pytest.raises(ps.SizeError, match="more values to try"):
        m.propagate(consistency="global")


@pytest.mark.parametrize("level", [partial(ps.KWiseConsistency, k=9), partial(ps.RelationalConsistency, i=2, j=9)])
def test_the_listed_levels_refuse_with_their_size(level):
    with pytest.raises(ps.SizeError, match=r"[\d,]{7,} sets of constraints"):
        ps.random_binary_network(30, 3, 0.5, 0.1).propagate(consistency=level)


def test_gac2001_tests_no_tuple_twice_for_a_value_on_one_branch():
    def tests_until_a_solution(algorithm):
        m, tested = ps.Model(), []
        xs = m.int_vars(3, 0, 11)
        m.add(ps.AC([ps.Predicate(xs, lambda *row: tested.append(row) or row[1] >= 8)], algorithm=algorithm))
        result = m.solve(search=ps.Search(xs, value="reverse-split"))
        assert result[xs].tolist() == [11, 11, 11]
        return Counter(tested)

    assert max(tests_until_a_solution("ac2001").values()) <= 3 + 1  # once for each place, and in the last check
