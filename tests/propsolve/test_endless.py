"""Infinity and the largest integers are no limit, or no such choice; and data that are not read may be missing."""

import math
import random
import sys
from itertools import pairwise, permutations

import numpy as np
import pytest

import propsolve as ps

ENDLESS = [math.inf, np.float32("inf"), 2**62 - 1, sys.maxsize, np.iinfo(np.uint64).max]
BASE = ps.Model()
XS, FLAGS = BASE.int_vars(3, 0, 2), BASE.bool_vars(keys=permutations(range(3), 2))
TRAVEL = [[0, 2, 3], [1, 0, 4], [2, 2, 0]]


def routes(**options):
    return ps.Routes(FLAGS, **options)


LIMITED = {
    "Cumulative": lambda far: ps.Cumulative(XS, 2, [1, 2, 3], far),
    "Reservoir above": lambda far: ps.Reservoir(XS, [2, -1, -2], -3, far, initial=-1),
    "Reservoir below": lambda far: ps.Reservoir(XS, [2, -1, -2], -far, 2, initial=1),
    "BinPacking": lambda far: ps.BinPacking(XS, [1, 2, 3], capacities=[far, 2, far]),
    "Knapsack": lambda far: ps.Knapsack(XS, [1, 2, 3], [3, 1, 2], (-far, 5), (3, far)),
    "GlobalCardinality": lambda far: ps.GlobalCardinality(XS, {0: (1, far), 1: (-far, 1)}),
    "Sequence": lambda far: ps.Sequence(XS, [1], 2, 1, far),
    "AtMost": lambda far: ps.AtMost(far, XS, 1),
    "comparison": lambda far: ps.And(XS[0] // XS[1] <= far, XS[2] > -far, ~(XS[0] == far)),
    "capacity": lambda far: routes(demands=[0, 2, 2], capacity=far, vehicles=far),
    "windows": lambda far: routes(travel=TRAVEL, windows=[(0, far), (-far, 3), (9, far)]),
    "early windows": lambda far: routes(travel=TRAVEL, windows=[(-far, 9), (-far, -5), (6, 7)]),
    "windows and times": lambda far: routes(travel=TRAVEL, windows=[(-far, far), (0, far), (-far, 5)], times=XS * 3),
    "travel": lambda far: routes(travel=[[far, 2, 3], [1, far, far], [2, 2, far]], windows=[(0, 99)] * 3),
    "travel and times": lambda far: routes(travel=[[0, far, 1], [1, 0, 1], [1, 1, 0]], times=XS),
    "setups": lambda far: ps.NoOverlap(XS, 1, setups=[[0, far, 0], [0, far, 0], [far, 0, 0]]),
}


@pytest.mark.parametrize("far", ENDLESS)
@pytest.mark.parametrize("name", LIMITED)
def test_an_endless_limit_is_as_one_that_is_out_of_reach(name, far, tmp_path):
    expected = BASE.count(assumptions=LIMITED[name](1000))
    m, constraint = BASE.copy(), LIMITED[name](far)
    assert m.count(assumptions=constraint, check=True) == expected > 0
    assert m.count(assumptions=~constraint) == m.count() - expected
    m.add(constraint)
    ps.write(m, tmp_path / "model.xml")
    assert bool(ps.read(tmp_path / "model.xml").solve())


@pytest.mark.parametrize("far", ENDLESS)
def test_an_interval_takes_the_bounds_that_its_other_parts_imply(far):
    for parts, count in [
        ({"start": (0, 3), "duration": 2, "end": (-far, far)}, 4),
        ({"start": (0, far), "duration": 2, "end": (0, 5)}, 4),
        ({"start": (1, 2), "duration": (1, far), "end": (0, 3)}, 3),
        ({"start": (7, far), "end": (0, 5)}, 0),
    ]:
        m = ps.Model()
        m.interval_var(**parts)
        assert m.count() == count


def test_a_variable_still_needs_finite_bounds():
    with pytest.raises(ps.ModelError, match="the start has no finite bounds"):
        ps.Model().interval_var((0, math.inf), 3)


@pytest.mark.parametrize("far", ENDLESS)
def test_so_are_the_limits_of_a_solve(far):
    limits = dict.fromkeys(["time_limit", "node_limit", "failure_limit", "solution_limit"], far)
    assert BASE.count(**limits) == 27 * 64


def test_no_due_date_is_never_missed():
    m = ps.Model()
    ends, dues = m.int_vars(2, 5, 9), [3, math.inf]
    m.add_soft(ends <= dues, per_unit=True)
    m.minimize(sum(ps.Max(0, end - due) for end, due in zip(ends, dues, strict=True)))
    assert (m.solve().penalty, m.solve().objective) == (2, 2)


def test_an_infinite_coefficient_counts_only_if_its_flag_holds():
    m = ps.Model()
    x, flag = m.int_var(0, 3), m.bool_var()
    total = 0.5 * x + math.inf * flag
    counts = [m.count(assumptions=each) for each in (total <= 1, total >= 1, total == 1, total != 1, -total < -9)]
    assert counts == [3, 6, 1, 7, 4]
    assert [m.solve(assumptions={x: 1, flag: value})[total] for value in (0, 1)] == [0.5, math.inf]
    for write, words in [
        (lambda: m.maximize(total), "infinitely good"),
        (lambda: total - total, "has no value"),
        (lambda: math.inf * (x - 1), "either sign"),
        (lambda: ps.Max(total, 1), "large integer"),
        (lambda: m.add_soft(flag, weight=math.inf), r"m\.add\(constraint\)"),
    ]:
        with pytest.raises((TypeError, ps.ModelError), match=words):
            write()


def by_arcs(m, costs):
    arcs = m.bool_vars(keys=permutations(range(len(costs)), 2))
    m.add(ps.Circuit(arcs=arcs))
    return (arcs * costs).sum()


def by_matrix(m, costs):
    arcs = m.bool_vars((len(costs), len(costs)))
    np.fill_diagonal(arcs, 0)
    m.add(ps.Circuit(arcs=arcs))
    return (arcs * np.array(costs, object if costs[0][0] == 0 else float)).sum()


def by_successors(m, costs):
    after = [m.int_var(values=set(range(len(costs))) - {town}) for town in range(len(costs))]
    m.add(ps.Circuit(after))
    return sum(
        ps.Array(costs)[town, x] if costs[0][0] == 0 else ps.Element(costs, (town, x)) for town, x in enumerate(after)
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("state", "far"),
    [(by_arcs, math.inf), (by_arcs, sys.maxsize), (by_matrix, math.inf), (by_successors, math.inf)],
)
def test_a_tour_avoids_the_arcs_that_are_not_there(state, far, seed):
    rng, m = random.Random(seed), ps.Model()
    draw = [lambda: rng.randint(1, 9), lambda: rng.randint(1, 99) / 4, rng.random][seed % 3]
    costs = [[draw() if rng.random() < 0.7 or j == (i + 1) % 5 else far for j in range(5)] for i in range(5)]
    for town in range(5):
        costs[town][town] = math.nan if seed % 2 else 0
    m.minimize(state(m, costs))
    best = min(sum(costs[i][j] for i, j in pairwise([0, *order, 0])) for order in permutations(range(1, 5)))
    result = m.solve()
    assert (result.status, result.objective) == ("optimal", pytest.approx(best)) and result.bound <= result.objective


def test_no_tour_is_left():
    for far in (math.inf, sys.maxsize):
        m = ps.Model()
        m.minimize(by_arcs(m, [[0, far, far], [1, 0, 1], [1, 1, 0]]))
        if far == math.inf:
            assert m.solve().status == "unsatisfiable"
        else:
            with pytest.raises(ps.RangeError, match="write inf"):
                m.solve()


def test_missing_data_are_refused_only_where_they_are_read():
    arcs = [[0, FLAGS[0, 1], FLAGS[0, 2]], [FLAGS[1, 0], 0, 0], [FLAGS[2, 0], 0, 0]]
    travel = np.array([[np.nan, 1, 1], [1, np.nan, np.nan], [1, np.nan, np.nan]])
    data = {"demands": [np.nan, 1.0, 1.0], "capacity": 1.0, "service": [None, 1, 1], "windows": [(0, 3)] * 3}
    assert BASE.count(assumptions=ps.Routes(ps.Array(arcs), travel=travel, **data)) == 27 * 4
    with pytest.raises(TypeError, match=r"the travel from 1 to 2.*missing"):
        routes(travel=travel, **data)
    with pytest.raises(TypeError, match=r"items: a value is missing at \[0\]"):
        ps.Element(travel[0], XS[0])
