"""Learning as users meet it. The reasons of the built-in propagators are tested by the harness, with each of them."""

import random
import re
from itertools import combinations, pairwise, product
from unittest.mock import patch

import pytest
from attrs import evolve

import propsolve as ps
from propcore.constants import ABOVE, AT_MOST
from propcore.limits import Limits
from propsolve.model import new_job
from propsolve.problem.snapshot import Problem
from propsolve.search import learner as learning
from propsolve.solving.cores import CoreSearch
from propsolve.solving.run import Run
from propsolve.testing import check_propagator
from tests.harness import quick_turns, without_tabulation
from tests.places import python


def pigeons(model, holes, different=lambda x, y: x != y):
    xs = model.int_vars(holes + 1, 0, holes - 1, name="pigeon")
    model.add(different(x, y) for x, y in combinations(xs, 2))
    return xs


def job_shop(size, seed, scale=1):
    rng = random.Random(seed)
    m = ps.Model()
    durations = [[scale * rng.randint(1, 9) for _ in range(size)] for _ in range(size)]
    starts = m.int_vars((size, size), 0, 9 * size * size * scale, name="start")
    routes = [rng.sample(range(size), size) for _ in range(size)]
    for job, route in enumerate(routes):
        m.add(starts[job, a] + durations[job][a] <= starts[job, b] for a, b in pairwise(route))
    m.add(ps.NoOverlap(starts[:, machine], [row[machine] for row in durations]) for machine in range(size))
    m.minimize(ps.Max(starts[job, route[-1]] + durations[job][route[-1]] for job, route in enumerate(routes)))
    return m


def three_sat(size, seed, ratio=4.3):
    rng = random.Random(seed)
    m = ps.Model()
    xs = m.bool_vars(size, name="b")
    for _ in range(round(ratio * size)):
        m.add(ps.Or(xs[each] if rng.random() < 0.5 else ~xs[each] for each in rng.sample(range(size), 3)))
    return m


class Different(ps.Propagator):
    def propagate(self):
        for x, y in (self.vars, self.vars[::-1]):
            if x.is_fixed:
                y.remove(x.value)


class SumAtMost(ps.Propagator):
    """The sum is at most 4."""

    def premises(self, x):
        return [each.at_least(each.min) for each in self.vars if each is not x]

    def propagate(self):
        least = sum(x.min for x in self.vars)
        if least > 4:
            self.fail(because=self.premises(None))
        for x in self.vars:
            x.set_max(4 - least + x.min, because=self.premises(x))

    def is_satisfied(self, values):
        return sum(values) <= 4


class ForgetsAPremise(SumAtMost):
    def premises(self, x):
        return super().premises(x)[1:]


class NamesAFalseFact(SumAtMost):
    def premises(self, x):
        return [each.at_least(each.min + 1) for each in self.vars if each is not x]


# The option


def test_an_explicit_search_learns_only_when_asked():
    m = ps.Model()
    search = ps.Search(pigeons(m, 5), "input-order", "min")
    plain, never, learning = (
        m.solve(search=search, **given).stats for given in ({}, {"learn": False}, {"learn": True})
    )
    assert (plain.learned, plain.failures) == (never.learned, never.failures) == (0, 120)
    assert learning.complete and learning.learned > 0


def test_learning_skips_decisions_that_have_no_part_in_a_failure():
    m = ps.Model()
    irrelevant = m.bool_vars(40)
    search = ps.Search([*irrelevant, *pigeons(m, 3)])
    assert m.solve(search=search, failure_limit=5000).status == "unknown"
    assert m.solve(search=search, failure_limit=50, learn=True).status == "unsatisfiable"


def test_the_default_search_learns_unless_told_not_to():
    m = three_sat(130, 1, ratio=5)
    default, without = m.solve(), m.solve(learn=False)
    assert default.status == without.status == "unsatisfiable"
    assert without.stats.learned == 0 < default.stats.learned < default.stats.failures


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"learn": True},
        {"learn": True, "lns": ps.LNS()},
        {"learn": True, "search": ps.Search(None, "smallest", "split", restarts="luby")},
        {"learn": True, "search": ps.Search(None, "dom/wdeg", discrepancy="limited")},
        {"learn": True, "check": True},
        {"learn": True, "consistency": "shaving", "seed": 3},
    ],
)
def test_every_way_to_learn_proves_the_same_optimum(seed, options):
    m = job_shop(4, seed)
    with quick_turns():
        result = m.solve(**options)
    assert (result.status, result.objective) == ("optimal", m.solve(learn=False).objective)


def test_a_branching_of_ones_own_and_hints_are_followed_while_learning():
    m = job_shop(5, 3)
    best = m.solve(learn=False)

    def halve(xs):
        free = [place for place, x in enumerate(xs) if not x.is_fixed]
        return (free[0], "<=", (xs[free[0]].min + xs[free[0]].max) // 2) if free else None

    result = m.solve(search=ps.Branching(m.variables, halve), learn=True)
    assert (result.status, result.objective) == ("optimal", best.objective) and result.stats.learned
    assert m.solve(learn=True, hints=best, solution_limit=1).objective == best.objective


def test_wide_domains_need_no_boolean_for_each_value():
    scale = 10**12
    result = job_shop(5, 1, scale).solve(learn=True, failure_limit=20_000)
    assert (result.status, result.objective) == ("optimal", scale * job_shop(5, 1).solve(learn=False).objective)


def test_ranked_objectives_and_fronts_keep_no_clause_of_an_earlier_bound():
    m = job_shop(3, 2)
    m.minimize(m.objective, -m.variables[0] % 7)
    fronts = [[each.objectives for each in m.pareto_front(learn=learn)] for learn in (True, False)]
    assert fronts[0] == fronts[1] and len(fronts[0]) > 1


def test_counting_with_learning_gives_each_solution_once():
    m = three_sat(24, 3, ratio=3)
    found = [tuple(each[list(m.variables)]) for each in m.solutions(learn=True)]
    assert len(set(found)) == len(found) == m.count(learn=True) == m.count() > 10


def test_a_seeded_run_repeats():
    first, second, other = (job_shop(8, 0).solve(seed=seed, learn=True).stats for seed in (1, 1, 2))
    assert (first.nodes, first.learned, first.work) == (second.nodes, second.learned, second.work)
    assert first.work != other.work


def test_bounds_that_creep_fill_the_log_and_the_other_search_goes_on():
    class Cramped(learning.Learner):
        def take_over(self):
            self.search.log.max_length = 2000
            super().take_over()
            made.append(self)

    made = []
    m = ps.Model()
    flag, x, y = m.bool_var(), m.int_var(0, 20_000), m.int_var(0, 20_000)
    m.add(flag | (x < y), flag | (y < ps.Max(x, x - 1)))
    with patch.object(learning, "Learner", Cramped):
        result = m.solve(search=ps.Search([flag, x, y]), learn=True)
        with pytest.raises(ps.SizeError, match="without learn=True"):
            m.count(search=ps.Search([flag, x, y]), learn=True)
    assert made[0].search.log.is_full and result[flag] == 1


def test_forgetting_clauses_changes_no_answer():
    m = three_sat(190, 1, ratio=4.5)
    result = m.solve(learn=True)
    assert result.stats.learned > 5000 and result.status == m.solve(learn=False).status


def test_costs_of_one_variable_are_regrouped_for_learning():
    """Flag by flag, the bound on the cost is 0 until nearly all are fixed, and the proof takes exponential time."""
    rng = random.Random(0)
    m = ps.Model()
    xs = m.int_vars(40, 0, 3)
    costs = [[rng.randint(10, 60) for _ in range(3)] for _ in xs]
    unknown = m.int_var(0, 40)
    m.add(ps.Count(xs, 3) == unknown)
    m.minimize(sum(row[v] * (x == v) for x, row in zip(xs, costs, strict=True) for v in range(3)) + 45 * unknown)
    result = m.solve(learn=True, failure_limit=20_000)
    assert (result.status, result.objective) == ("optimal", sum(min(*row, 45) for row in costs))


@pytest.mark.parametrize("seed", range(60))
def test_regrouped_sums_keep_their_solutions(seed):
    rng = random.Random(seed)
    m = ps.Model()
    xs, counted = m.int_vars(4, 0, 3), rng.randrange(4)
    tests = [lambda x, v: x == v, lambda x, v: x != v, lambda x, v: x <= v, lambda x, v: x > v]
    terms = [(rng.randint(-9, 9), rng.randrange(4), rng.choice(tests), rng.randrange(4)) for _ in range(12)]
    weight, point = rng.randint(-5, 5), [rng.randrange(4) for _ in xs]

    def total(values, count):
        return sum(each * test(values[place], v) for each, place, test, v in terms) + weight * count

    limit = total(point, point.count(counted)) + rng.choice([0, 0, -20, 20])
    holds = rng.choice([lambda left: left <= limit, lambda left: left == limit, lambda left: left >= limit])
    m.add(holds(total(xs, ps.Count(xs, counted))))
    expected = [each for each in product(range(4), repeat=4) if holds(total(each, each.count(counted)))]
    with without_tabulation():
        assert sorted(tuple(each[xs]) for each in m.solutions(learn=True, check=True)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_a_regrouped_objective_survives_the_turns(seed):
    """Each form of the sum sleeps through the other's turn, and the regrouped one may refute the root at once."""
    rng = random.Random(seed)
    m = ps.Model()
    xs = m.int_vars(7, 0, 2)
    costs = [[rng.randint(1, 9) for _ in range(3)] for _ in xs]
    pairs = rng.sample(list(combinations(range(7), 2)), seed % 6)
    m.add(xs[a] != xs[b] for a, b in pairs)

    def cost(values):
        return sum(row[v] * (x == v) for x, row in zip(values, costs, strict=True) for v in range(3))

    m.minimize(cost(xs))
    best = min(cost(each) for each in product(range(3), repeat=7) if all(each[a] != each[b] for a, b in pairs))
    with quick_turns(), without_tabulation():
        assert m.solve(check=bool(seed % 2)).objective == m.solve(learn=True).objective == best
        assert m.solve(learn=True, assumptions=[cost(xs) < best]).status == "unsatisfiable"


@pytest.mark.parametrize("first", [0, 1, 3, -2])
def test_a_permutation_keeps_its_solutions(first):
    m = ps.Model()
    m.add(ps.AllDifferent(m.int_vars(5, first, first + 4)))
    assert m.count(learn=True, check=True) == 120


# Reasons in Python


def test_a_propagator_without_reasons_learns_unchanged():
    m = ps.Model()
    search = ps.Search([*m.bool_vars(40), *pigeons(m, 3, lambda x, y: Different([x, y]))])
    assert m.solve(search=search, failure_limit=50, learn=True).status == "unsatisfiable"


def test_given_reasons_make_the_proof_shorter():
    class FirstTwoOnly(ps.Propagator):
        """x < y, with the other variables of the scope playing no part."""

        def propagate(self):
            x, y = self.vars[:2]
            x.set_max(y.max - 1, because=[y.at_most(y.max)] if self.explains else None)
            y.set_min(x.min + 1, because=[x.at_least(x.min)] if self.explains else None)

    def failures(explains):
        FirstTwoOnly.explains = explains
        m = ps.Model()
        noise, switch, (x, y) = m.bool_vars(8), m.bool_vars(2), m.int_vars(2, 0, 3)
        m.add(FirstTwoOnly([x, y, *noise]))
        m.add(ps.Or(a, b, x >= 2) for a in (switch[0], ~switch[0]) for b in (switch[1], ~switch[1]))
        m.add(ps.Or(a, b, y <= 1) for a in (switch[0], ~switch[0]) for b in (switch[1], ~switch[1]))
        with without_tabulation():
            result = m.solve(search=ps.Search([*noise, *switch]), learn=True)
        assert result.status == "unsatisfiable"
        return result.stats.failures

    assert failures(True) < 10 and failures(False) > 100


def test_the_kit_accepts_right_reasons():
    check_propagator(SumAtMost, lambda values: sum(values) <= 4, domains=[range(4)] * 3, repeated=False)


def test_the_kit_reports_a_wrong_reason_with_a_minimal_case():
    with pytest.raises(ps.PropagatorError, match=r"because of .* rules out the solution") as caught:
        check_propagator(ForgetsAPremise, lambda values: sum(values) <= 4, domains=[range(4)] * 3, repeated=False)
    steps = re.search(r"steps: (.*)", str(caught.value))[1]
    assert len(steps.split(";")) <= 3


@pytest.mark.parametrize(("kind", "message"), [(ForgetsAPremise, "rules out"), (NamesAFalseFact, "did not hold")])
def test_a_checked_run_reports_a_wrong_reason(kind, message):
    m = ps.Model()
    m.add(kind(m.int_vars(3, 0, 3)))
    with pytest.raises(ps.PropagatorError, match=f"{kind.__name__} .*{message}"):
        m.count(learn=True, check=True, search=ps.Search(value="max"))


def test_reasons_are_ignored_without_learning_and_a_false_fact_is_never_used():
    for kind, learn in ((ForgetsAPremise, False), (NamesAFalseFact, True)):
        m = ps.Model()
        xs = m.int_vars(3, 0, 3)
        m.add(kind(xs), ps.Sum(xs) >= 4)
        assert m.count(learn=learn) == 12


@pytest.mark.parametrize("because", [lambda x: [x.min >= 1], lambda x: [x], lambda x: "x >= 1", lambda x: 3])
def test_a_reason_that_is_no_list_of_facts_is_refused(because):
    class Confused(ps.Propagator):
        def propagate(self):
            x, y = self.vars
            y.set_min(x.min, because=because(x))

    m = ps.Model()
    m.add(Confused(m.int_vars(2, 0, 3)))
    with pytest.raises(TypeError, match="list of facts"):
        m.count(learn=True, search=ps.Search(value="max"))


# Cores


def hidden_conflict(noise):
    m = three_sat(60, 0, ratio=noise)
    xs = m.int_vars(4, 0, 2, name="pigeon")
    m.add((x != y for x, y in combinations(xs, 2)), name="apart")
    return m


def test_a_core_has_only_what_the_proof_used():
    m = hidden_conflict(2)
    search = CoreSearch(Problem(m.variables, ()), m.constraints, Limits(), 10_000)
    assert search.core() == list(range(120, 126))


def test_a_core_keeps_the_constraints_that_take_no_selector():
    m = three_sat(30, 0, ratio=2)
    xs = m.int_vars(3, 0, 5)
    m.add(ps.AllDifferent(xs), xs[1] > 3, xs[1] != 0, xs[2] == 0, xs[0] == 0, ps.Increasing(xs[:2]))
    assert CoreSearch(Problem(m.variables, ()), m.constraints, Limits(), 10_000).core() == [60, 63, 64, 65]
    assert m.explain().constraints == tuple(m.constraints[each] for each in (60, 63, 64))


def test_a_search_for_a_core_that_gives_up_keeps_everything():
    m = ps.Model()
    pigeons(m, 7)
    assert CoreSearch(Problem(m.variables, ()), m.constraints, Limits(), 5).core() == list(range(28))


@pytest.mark.parametrize("seed", range(12))
def test_an_explanation_from_a_core_is_a_minimal_conflict(seed):
    m = three_sat(12, seed, ratio=8)
    m.add(ps.Sum(m.variables) <= 7, ps.Sum(m.variables[:6]) >= 2)
    conflict = m.explain()

    def can_hold(constraints):
        part = m.copy()
        part.remove(m.constraints)
        part.add(constraints)
        return bool(part.solve(learn=False))

    assert conflict.minimal and not can_hold(conflict.constraints)
    assert all(map(can_hold, combinations(conflict.constraints, len(conflict) - 1)))


# Workers


def started(model, **options):
    job = new_job(model, options)
    return Run(job.problem, evolve(job.options, member=0), job.limits)


def test_clauses_of_one_worker_shorten_the_proof_of_another():
    m = job_shop(10, 3)
    m.add(m.objective < m.solve().objective)
    sender, alone, receiver = (started(m, learn=True, seed=seed) for seed in (1, 2, 2))
    assert list(sender.improve()) == list(alone.improve()) == []
    clauses = sender.state.exchange.outgoing()
    assert any(key < 0 for clause in clauses for key, _, _ in clause), "some are about the order of two tasks"
    receiver.state.exchange.incoming.extend(clauses)
    assert list(receiver.improve()) == []
    assert receiver.stats().failures < alone.stats().failures / 2


def test_every_process_numbers_the_helper_variables_alike():
    """Else a shared clause would speak of other variables in its new worker."""
    first, second = (python("-m", "tests.propsolve.translations", PYTHONHASHSEED=seed).stdout for seed in "12")
    assert first == second and len(set(first.split())) > 50


def test_a_clause_on_a_variable_that_a_worker_lacks_is_left_out():
    m = ps.Model()
    m.add(ps.Or(m.bool_vars(2)))
    run = started(m, learn=True)
    run.state.exchange.incoming.extend([((-1, AT_MOST, 0), (0, AT_MOST, 0)), ((0, ABOVE, 0),), ((7, ABOVE, 0),)])
    assert next(run.improve())[0] == 1


@pytest.mark.parametrize("learn", [None, True])
def test_workers_that_share_clauses_prove_the_optimum(learn):
    m = job_shop(12, 5)
    result = m.solve(workers=2, learn=learn)
    assert (result.status, result.objective) == ("optimal", m.solve().objective) and result.stats.learned
