"""The search on rows: that it finds the shape of a roster in any form, and that its rosters are right and good."""

import io
import random
from collections import Counter
from itertools import groupby, pairwise, product

import numpy as np
import pytest

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.model import state_of
from propsolve.search.catalogue import method_class
from propsolve.search.method import Off
from propsolve.search.request import Request
from propsolve.search.state import SearchState
from propsolve.search.tuning import tuned
from tests.harness import FIRST_ROUND, ROUNDS
from tests.searching import pigeons

PEOPLE, DAYS, SHIFTS = 21, 21, 2


def wrong_runs(works):
    """Work comes in runs of 2 to 4 days, and rest in runs of at least 2. Those at the ends may be shorter."""
    runs = [(flag, len(list(run))) for flag, run in groupby(works)]
    return sum(length > 4 for flag, length in runs if flag) + sum(length < 2 for _, length in runs[1:-1])


class Unasked(ps.Propagator):
    def propagate(self):
        if all(x.is_fixed for x in self.vars) and wrong_runs([x.value for x in self.vars]):
            self.fail()


class Runs(Unasked):
    def is_satisfied(self, values):
        return not wrong_runs(values)


class MeasuredRuns(Unasked):
    def violation(self, values):
        return wrong_runs(values)


def as_sums(works):
    triples = list(zip(works, works[1:], works[2:], strict=False))
    return [
        [ps.Sum(works[day : day + 5]) <= 4 for day in range(DAYS - 4)],
        [(b <= a + c, a + c - b <= 1) for a, b, c in triples],
    ]


def as_automaton(works):
    arcs = [("start", 0, "rested"), ("start", 1, "first"), ("first", 0, "off"), ("first", 1, 2), ("off", 0, "rested")]
    arcs += [("rested", 0, "rested"), ("rested", 1, 1), *((n, 1, n + 1) for n in (1, 2, 3))]
    arcs += [(n, 0, "off") for n in (2, 3, 4)]
    return ps.Regular(works, arcs, "start", {head for *_, head in arcs})


def as_predicates(works):
    return [ps.Predicate(works[day : day + 6], lambda *flags: not wrong_runs(flags)) for day in range(DAYS - 5)]


def by_flags(m):
    return m.bool_vars((PEOPLE, DAYS, SHIFTS)).tolist()


def by_days_first(m):
    return np.array(m.bool_vars((SHIFTS, DAYS, PEOPLE)).tolist(), object).T.tolist()


def by_integers(m):
    return [[[x == 1, x == 2] for x in row] for row in m.int_vars((PEOPLE, DAYS), 0, SHIFTS).tolist()]


def ward(variables=by_flags, runs=as_sums, is_hard=False):
    """A planted roster, of four days on and three off, meets all the cover at a cost of 0."""
    m, rng = ps.Model(), random.Random(1)
    x = variables(m)
    planted = [
        [(day + person) // 7 % 2 if (day + person) % 7 < 4 else None for day in range(DAYS)] for person in range(PEOPLE)
    ]
    costs = []
    for row, shifts in zip(x, planted, strict=True):
        works = [ps.Sum(day) for day in row]
        m.add(runs(works), [each <= 1 for each in works], [a[1] + b[0] <= 1 for a, b in pairwise(row)])
        m.add(ps.Sum(works) <= 12, ps.Sum(works) >= 11)
        costs += [works[day] for day in rng.sample(range(DAYS), 5) if shifts[day] is None]
    for day, shift in product(range(DAYS), range(SHIFTS)):
        staff, need = ps.Sum(row[day][shift] for row in x), [row[day] for row in planted].count(shift)
        if is_hard:
            m.add(staff >= need)
        else:
            short, spare = m.int_var(0, need), m.int_var(0, PEOPLE)
            m.add(staff + short - spare == need)
            costs += [20 * short, spare]
    m.minimize(ps.Sum(costs))
    return m


def check_by_rows(m):
    result = m.solve(on_solution=lambda found: found.objective <= 3, time_limit=60)
    assert result.objective <= 3 and {each.name for each in result.stats.methods if each.solutions} == {"rows"}


@pytest.fixture(autouse=True)
def early():
    with tuned(early_variables=100, item_price=10**6):
        yield


@pytest.mark.parametrize("variables", [by_flags, by_days_first, by_integers])
@pytest.mark.parametrize("is_hard", [False, True])
def test_a_roster_in_any_form(variables, is_hard):
    check_by_rows(ward(variables, is_hard=is_hard))


@pytest.mark.parametrize("runs", [as_automaton, as_predicates, Runs, MeasuredRuns])
def test_a_rule_on_sequences_in_any_form(runs):
    check_by_rows(ward(runs=runs))


def test_a_roster_from_a_file(tmp_path):
    ps.write(ward(), tmp_path / "ward.xml")
    check_by_rows(ps.read(tmp_path / "ward.xml"))


def test_the_log_says_which_methods_are_off():
    m, log = ps.Model(), io.StringIO()
    pigeons(m, 10)
    m.solve(log=log, failure_limit=50_000)
    assert "off: dispatching, tabu search, list annealing, as the model has no tasks" in log.getvalue()
    assert "off: rows, as the model does not fall into rows" in log.getvalue()


def random_rows(rng):
    """Three rows of four cells, with rules of every kind that the search tells apart."""
    m = ps.Model()
    xs = m.int_vars((3, 4), 0, 2)
    costs = [rng.randint(-3, 3) * (x == rng.randrange(3)) for x in xs.flat]
    pair = rng.choice(
        [
            lambda a, b: a + b != 2,
            lambda a, b: (a != 2) | (b == 0),
            lambda a, b: ps.Table([a, b], [(0, 1), (1, 1), (1, 2), (2, 0), (0, 0)]),
            lambda a, b: ps.Predicate([a, b], lambda u, v: u != v),
            lambda a, b: a // ps.Max(b, 1) < 2,
            lambda a, b: a // b < 2,
        ]
    )
    for row in xs.tolist():
        m.add(
            [pair(a, b) for a, b in pairwise(row)],
            rng.choice([ps.Sum(row) <= 5, ps.Count(row, 1) >= 1, ps.NValues(row) > 1]),
        )
        costs.append(rng.choice([abs(ps.Sum(row) - 3), ps.Max(row), (row[0] - row[1]) ** 2, 0]))
    for column in xs.T.tolist():
        slack = m.int_var(0, rng.choice([1, 6]))
        m.add(rng.choice([ps.Sum(column) + slack >= 4, ps.Sum(column) - slack == 1, ps.Count(column, 0) <= 1 + slack]))
        costs.append(rng.randint(1, 5) * slack)
    m.maximize(-ps.Sum(costs)) if rng.random() < 0.3 else m.minimize(ps.Sum(costs))
    return m


def test_what_it_proposes_is_a_solution_at_that_cost_and_mostly_optimal():
    seen = Counter()
    for seed in range(2 * FIRST_ROUND, 2 * (FIRST_ROUND + ROUNDS)):
        m = random_rows(random.Random(seed))
        with tuned(spreads=(2 + seed % 3,)):
            state = SearchState(state_of(m).problem(), Request(), Clock(Limits()), None)
        method, optimum = method_class("rows")(state, "rows"), m.solve(learn=True).objective
        try:
            for found in (each for _ in range(5) for each in method.turn(0) if each):
                state.accept(found)
                fixed = m.solve(assumptions=[x == value for x, value in zip(m.variables, found.values, strict=True)])
                assert fixed and state.sign * fixed.objective == found.cost, seed
        except Off:
            seen["off"] += 1
        is_optimal = state.incumbent is not None and state.sign * state.incumbent.cost == optimum
        seen.update(solvable=optimum is not None, optimal=is_optimal)
    assert seen["optimal"] > 0.6 * seen["solvable"] > 0.6 * ROUNDS, seen
