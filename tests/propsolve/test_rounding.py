"""Objectives of computed floats, which the search gets rounded."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import pytest

import propsolve as ps


def knapsack(seed):
    rng, m = random.Random(seed), ps.Model()
    xs, sizes = m.int_vars(5, -1, 2), [rng.randint(1, 9) for _ in range(5)]
    prices = [math.sqrt(rng.randint(2, 5)) * rng.choice([-1000, 1000, 1e-9]) for _ in xs]
    m.add(xs @ sizes <= 6, xs @ sizes >= 2)

    def worth(values):
        return sum(Fraction(str(price)) * int(value) for price, value in zip(prices, values, strict=True)) + 7

    allowed = [each for each in product(range(-1, 3), repeat=5) if 2 <= sum(map(int.__mul__, each, sizes)) <= 6]
    return m, xs, xs @ prices + 7, worth, [worth(each) for each in allowed]


@pytest.mark.parametrize("seed", range(24))
def test_the_objective_is_true_and_every_bound_valid(seed):
    m, xs, total, worth, worths = knapsack(seed)
    sign = 1 if seed % 2 else -1
    (m.minimize if sign > 0 else m.maximize)(total)
    best, seen = float(sign * min(sign * each for each in worths)), []
    with ThreadPoolExecutor(2) as pool:
        result = m.solve(on_solution=seen.append, **({"executor": pool} if seed % 6 == 0 else {}))
    assert result.status == "optimal" and result.gap < 1e-8 and result.objective == pytest.approx(best, 1e-8)
    for each in (*seen, result):
        assert each.objective == float(worth(each[xs])) and (each.bound is None or sign * each.bound <= sign * best)
    assert [sign * each.objective for each in seen] == sorted((sign * each.objective for each in seen), reverse=True)


def test_ranked_objectives_and_soft_rules_are_rounded_too():
    m = ps.Model()
    xs = m.int_vars(3, 0, 10**4)
    m.add(xs.sum() == 10**4 + 1)
    m.add_soft(xs <= [10**4, 10**4, 0], weight=[1 / 3, 1 / 3, 1000 / 7], per_unit=True)
    m.minimize(xs @ [math.pi, math.e, 1], -xs[0])
    result = m.solve()
    assert (result.status, result[xs].tolist()) == ("optimal", [1, 10**4, 0])
    assert result.objective == pytest.approx(math.pi + 10**4 * math.e, 1e-14)


def test_wide_domains_keep_the_places_that_fit():
    m = ps.Model()
    xs = m.int_vars(2, 1, 10**12)
    m.add(xs.sum() >= 10**11)
    m.minimize(xs @ [0.1 + 0.2, 1 / 3])
    result = m.solve()
    assert (result.status, result[xs].tolist()) == ("optimal", [10**11 - 1, 1])
    assert 0 <= result.objective - result.bound < 1e-5 * result.objective


def test_a_rounding_that_matters_is_no_proof():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 10**17)
    m.add(x + y >= 10)
    m.minimize(x * (1 / 3) + y * (1 / 3.1))
    result = m.solve()
    assert (result.status, result.stats.stopped_by) == ("feasible", "rounding") and result.bound <= 10 / 3.1


def test_what_cannot_be_rounded_says_what_to_write():
    m = ps.Model()
    x = m.int_var(0, 10**6)
    m.minimize(abs(x * (1 / 3) - 5))
    with pytest.raises(ps.RangeError, match=r"round\(price, 6\)"):
        m.solve()
    m.minimize(abs(x * round(1 / 3, 6) - 5))
    assert m.solve()[x] == 15
    m.minimize(m.int_var(0, 2**61) * 7.5)
    with pytest.raises(ps.RangeError, match="narrow its domains"):
        m.solve()
