"""The linear relaxation: its rows and cuts lose no solution and are tight, and floats only propose."""

import math
import random
from itertools import combinations, permutations
from unittest.mock import patch

import numpy as np
import pytest

import propsolve as ps
from propcore.constants import END
from propcore.limits import Limits
from propcore.search.traversals import luby
from propsolve.model import checked_call
from propsolve.search.linear.cuts import Separator, rounded
from propsolve.search.linear.program import LinearProgram
from propsolve.search.linear.simplex import Outcome
from propsolve.search.linear.subtours import Subtours
from propsolve.solving.run import Run
from tests import linear_models
from tests.cases import CASES
from tests.harness import ROUNDS
from tests.long_scopes import translation_for
from tests.places import python


class Root:
    """The relaxation of a model, solved at the root, with so many rounds of cuts."""

    def __init__(self, model, rounds=0, **options):
        run = Run(*checked_call(model, options), Limits())
        assert run.start() and run.state.tree.propagate()
        self.tree, compiled, self.learner = run.state.tree, run.state.model, run.state.ready_learner
        self.variables, cost = compiled.variables, compiled.goal and compiled.goal.flat_cost
        self.program = LinearProgram(self.tree.store, compiled.propagators, self.tree.objective, cost, run.state.tuning)
        self.is_consistent = self.solve()
        for _ in range(rounds):
            if self.program.outcome is Outcome.OPTIMAL and (cuts := Separator(self.program).cuts()):
                self.program.add_cuts(cuts)
                self.is_consistent = self.solve()

    def solve(self):
        with self.program.standing():
            return self.tree.propagate()

    @property
    def bound(self):
        return self.tree.objective.proved

    def allows(self, values):
        self.tree.store.trail.push()
        for x, value in zip(self.variables, values, strict=True):
            x.assign(value)
        is_allowed = self.solve() and self.program.outcome is not Outcome.INFEASIBLE
        self.tree.store.trail.pop()
        return is_allowed


@pytest.mark.parametrize("name", CASES)
def test_no_row_or_cut_of_a_constraint_loses_a_solution(name):
    for seed in range(max(ROUNDS // 20, 1)):
        rng = random.Random(f"{name} {seed}")
        case = CASES[name](rng)
        if math.prod(map(len, case.domains)) > case.max_posted:
            continue
        m = ps.Model()
        xs = [m.int_var(values=domain) for domain in case.domains]
        m.add(case.build(*xs))
        with translation_for(case, seed):
            others = [m.solve(seed=each, search=ps.Search(xs, "random", "random"), node_limit=200) for each in range(3)]
            m.minimize(sum(rng.randint(-9, 9) * x for x in xs if max(-x.lb, x.ub) < 2**40))
            root = Root(m, rounds=3)
        assert root.is_consistent
        assert all(map(root.allows, [case.solution, *(each[xs] for each in others if each)]))


def test_the_rounding_function_is_superadditive_and_never_falls():
    rng = random.Random(1)
    for _ in range(3000):
        divisor = rng.choice([2, 3, 7, 1500, 2**30 + 3])
        remainder = rng.randrange(divisor)
        a, b = (rng.randint(-3 * divisor, 3 * divisor) for _ in range(2))
        first, second, both = (rounded(each, divisor, remainder) for each in (a, b, a + b))
        assert first + second <= both and (first <= second or a > b)


@pytest.mark.parametrize("has_nonsense", [False, True])
def test_no_bound_passes_the_optimum_of_a_badly_scaled_model(has_nonsense):
    found = set().union(*[linear_models.compare(seed, has_nonsense) for seed in range(ROUNDS)])
    assert found >= ({"relaxation"} if has_nonsense else {"relaxation", "cores", "local search"})


def distances(count, seed):
    points = np.random.default_rng(seed).integers(0, 100, (count, 2))
    points[count // 2 :] += 300
    return np.hypot(*(points[:, None] - points).T).round().astype(int)


def test_all_different_is_relaxed_to_the_assignment_problem():
    costs = np.random.default_rng(3).integers(0, 100, (7, 7))
    m = ps.Model()
    xs = m.int_vars(7, 0, 6)
    m.add(ps.AllDifferent(xs))
    m.minimize(sum(ps.Element(row, x) for row, x in zip(costs, xs, strict=True)))
    assert (
        Root(m).bound == min(costs[range(7), each].sum() for each in permutations(range(7))) > costs.min(axis=1).sum()
    )


def test_cuts_forbid_the_subtours_of_a_circuit():
    costs = distances(8, 1)
    m = ps.Model()
    following = m.int_vars(8, 0, 7)
    m.add(ps.Circuit(following))
    m.minimize(sum(ps.Element(row, x) for row, x in zip(costs, following, strict=True)))
    best = min(costs[[0, *order], [*order, 0]].sum() for order in permutations(range(1, 8)))
    assert 0.95 * best <= Root(m).bound <= best
    with patch.object(Subtours, "violated", return_value=[]):
        assert Root(m).bound < best / 2


def test_pairs_that_exclude_each_other_become_cliques():
    m = ps.Model()
    xs = m.bool_vars(9)
    m.add(~x | ~y for x, y in combinations(xs, 2))
    m.maximize(xs.sum())
    assert Root(m).bound == 1


def test_rounding_tightens_a_knapsack():
    m = ps.Model()
    xs = m.bool_vars(8)
    m.add(np.dot([20, 21, 22, 23, 24, 25, 26, 47], xs) <= 59)
    m.maximize(np.dot(range(100, 108), xs))
    assert Root(m).bound > 270 and Root(m, rounds=5).bound == 211


@pytest.mark.parametrize(
    "state",
    [
        lambda xs: ps.GlobalCardinality(xs, {0: (0, 2), 1: (0, 2), 2: (0, 6)}),
        lambda xs: [ps.Count(xs, value) <= 2 for value in (0, 1)],
        lambda xs: ps.BinPacking(xs, [1] * 6, capacities=[2, 2, 6]),
        lambda xs: ps.Regular.from_pattern(xs, "0* 2 2 2 .* | 1 1 1 1 1 1"),
    ],
)
def test_counting_constraints_bound_a_sum_exactly(state):
    m = ps.Model()
    xs = m.int_vars(6, 0, 2)
    m.add(state(xs))
    m.minimize(xs.sum())
    assert Root(m).bound == 6


def test_a_maximum_and_a_reified_sum_are_relaxed():
    m = ps.Model()
    xs, flag = m.int_vars(4, 0, 100), m.bool_var()
    m.add(flag.implies(xs.sum() >= 200), (~flag).implies(xs.sum() >= 300))
    m.minimize(ps.Max(xs))
    assert 25 <= Root(m).bound <= 50


def test_a_ray_refutes_too_few_people_for_the_places():
    m = ps.Model()
    x = m.bool_vars((30, 3))
    m.add(x.sum(axis=1) <= 1, x.sum(axis=0) >= [11, 10, 10])
    assert not Root(m).is_consistent
    assert m.solve(failure_limit=100_000).status == "unsatisfiable"


def test_its_reasons_pass_the_audit_while_the_search_learns():
    refutations = 0
    for seed in range(ROUNDS // 8):
        model, _, best = linear_models.covering_model(random.Random(seed), 8)
        root = Root(model, rounds=seed % 3, check=True)
        with root.program.standing():
            found = [root.tree.objective.variable.min for each in root.learner().improve(luby(3), END) if each]
        assert found[-1] == best
        refutations += root.program.surrogate.refutations
    assert refutations > ROUNDS // 8


def test_highs_is_imported_only_when_it_is_needed_and_lives_beside_cp_sat():
    script = """
import sys
import propsolve as ps
from propsolve.search.tuning import tuned
m = ps.Model()
x = m.bool_vars((30, 3))
m.add(x.sum(axis=1) <= 1)
assert m.solve() and "highspy" not in sys.modules
{}
m.add(x.sum(axis=0) >= [11, 10, 10])
with tuned(off=frozenset(["symmetry"])):
    assert m.solve().status == "unsatisfiable" and "highspy" in sys.modules
from ortools.sat.python import cp_model
assert cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL
"""
    for first in ("", "from ortools.sat.python import cp_model"):
        done = python("-c", script.format(first))
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_items_that_each_need_an_open_site_keep_their_optimum(seed):
    rng, m = random.Random(seed), ps.Model()
    sizes, fees, prices = rng.choices([4, 4, 5, 7], k=7), rng.choices(range(30), k=3), rng.choices(range(20), k=21)
    sites, is_open = m.int_vars(7, 0, 2), m.bool_vars(3)
    m.add((sites == each) @ sizes <= 19 * is_open[each] for each in range(3))
    m.minimize(is_open @ fees + ps.Sum(ps.Element(prices[3 * item :][:3], x) for item, x in enumerate(sites)))
    assert Root(m).bound <= m.solve(search=ps.Search()).objective


def test_one_item_needs_its_whole_site_open():
    m = ps.Model()
    sites, is_open = m.int_vars(8, 0, 2), m.bool_vars(3)
    m.add((sites == each) @ [4, 4, 4, 4, 5, 6, 7, 8] <= 500 * is_open[each] for each in range(3))
    m.minimize(is_open @ [60, 70, 80])
    assert Root(m).bound == 60
