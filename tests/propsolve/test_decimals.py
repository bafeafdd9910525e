"""Decimal coefficients: exact, and back in the user's units."""

import io
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import propsolve as ps

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
KINDS = [float, Decimal, Fraction, np.float64, np.float32]


@pytest.fixture
def m():
    return ps.Model()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(12))
def test_random_sums_are_exact(m, kind, seed):
    rng, compare = random.Random(seed), COMPARISONS[seed % 6]
    xs = m.int_vars(3, -2, 3)
    weights, prices = ([f"{rng.randint(-30, 30) / 10 ** rng.randint(1, 2)}" for _ in xs] for _ in range(2))
    limit = sum(Decimal(each) * rng.randint(0, 2) for each in weights)
    totals = [sum, ps.Sum, lambda terms: ps.Array(terms).sum()][seed % 3]
    m.add(compare(totals([kind(each) * x for each, x in zip(weights, xs, strict=True)]), kind(str(limit))))
    m.maximize(xs @ np.array(list(map(kind, prices))) - kind("0.001"))

    def worth(amounts, values):
        return sum(map(operator.mul, map(Fraction, amounts), values))

    allowed = [each for each in product(range(-2, 4), repeat=3) if compare(worth(weights, each), Fraction(limit))]
    best = max(worth(prices, each) for each in allowed) - Fraction("0.001")
    result = m.solve()
    assert m.count() == len(allowed) and type(result.objective) is (kind if kind in (Decimal, Fraction) else float)
    assert Fraction(str(result.objective)) == best and result.bound == result.objective == result[m.objective]


def test_a_float_is_what_it_prints_as(m):
    x = m.int_var(0, 9)
    assert [each[x] for each in m.solutions(assumptions=0.1 * x + 0.2 == 0.3)] == [1]
    assert m.count(assumptions=x <= 2.5) == m.count(assumptions=2.5 > x) == 3 and m.count(assumptions=x == 2.5) == 0
    assert m.count(assumptions=x * (1 / 3) >= 1) == 6 and m.count(assumptions=x * Fraction(1, 3) >= 1) == 7
    assert m.count(assumptions=1e-300 * x >= 2e-300) == 8 and m.count(assumptions=1e300 * x <= 2e300) == 3


def test_the_operators(m):
    x, y = m.int_var(3, 3), m.int_var(-2, -2)
    result, half = m.solve(), Decimal("0.5") * x
    forms = [half + y, y - half, -half, abs(half * y), half * half, half / 4, 1 - half, x - Fraction(1, 3), half / 9]
    assert result[forms] == [-0.5, -3.5, -1.5, 3, 2.25, 0.375, -0.5, Fraction(8, 3), Fraction(1, 6)]
    assert result[ps.Array([x, y]) * 0.25].tolist() == [0.75, -0.5]
    assert result[ps.Max(2 * half, 2.0 * y)] == 3


def test_bounds_gaps_and_the_log_are_in_those_units(m):
    xs, log = m.int_vars(6, 0, 9), io.StringIO()
    m.add(ps.AllDifferent(xs))
    m.maximize(xs @ [1.25, 2.5, 0.75, 3, 1, 2], xs[0] * Fraction(1, 3))
    first = m.solve(solution_limit=1, search=ps.Search(xs, value="min"))
    assert (
        first.objective < 76.5 <= first.bound <= 94.5 and first.gap == (first.bound - first.objective) / first.objective
    )
    assert m.solve(log=log).objectives == (76.5, 2) and "objective 76.5 " in log.getvalue()
    assert pickle.loads(pickle.dumps(m)).solve(workers=2).objective == 76.5


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda x: ps.Max(0.25 * x, 1), "multiply it by 4"),
        (lambda x: 0.5 * x // 2, "multiply it by 2"),
        (lambda x: x // 0.5, "smaller units"),
        (lambda x: 1 / (0.5 * x), "only by a number"),
        (lambda x: x * float("nan"), "missing"),
        (lambda x: x * Decimal("NaN"), "missing"),
        (lambda x: x // float("inf"), "finite"),
        (lambda x: 0 <= 0.5 * x <= 1, "no truth value"),
    ],
)
def test_what_is_refused(m, write, words):
    with pytest.raises(TypeError, match=words):
        write(m.int_var(0, 9))


def test_a_file_says_what_its_objective_counts(m, tmp_path):
    x = m.int_var(0, 9)
    m.add(0.3 * x >= 1)
    m.minimize(1.25 * x)
    ps.write(m, tmp_path / "a.xml")
    assert "in units of 1/4" in (tmp_path / "a.xml").read_text() and ps.read(tmp_path / "a.xml").solve().objective == 20
