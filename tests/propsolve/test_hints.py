"""A feasible hint gives a first solution that agrees with it, and an infeasible one costs a bounded effort."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import combinations

import pytest

import propsolve as ps
from propsolve.search.tuning import Tuning, tuned
from tests.searching import found, network, queens, solutions_of_network

SEARCHES = [None, ps.Search(), ps.Search(None, "dom", "max", restarts="luby"), ps.Search(discrepancy="limited")]


def machine(lengths):
    """The order of each pair is a variable of the model, which no hint covers."""
    m = ps.Model()
    firsts = m.bool_vars(len(lengths) * (len(lengths) - 1) // 2)
    starts = m.int_vars(len(lengths), 0, 99)
    for first, (i, j) in zip(firsts, combinations(range(len(lengths)), 2), strict=True):
        m.add(first.implies(starts[i] + lengths[i] <= starts[j]), first | (starts[j] + lengths[j] <= starts[i]))
    m.minimize(ps.Max(starts + lengths))
    return m, starts


@pytest.mark.parametrize("search", SEARCHES)
def test_hinted_starts_are_the_first_schedule(search):
    m, starts = machine([4, 1, 3, 2])
    assert list(m.solve(hints=[(starts, [0, 7, 20, 4])], search=search, solution_limit=1)[starts]) == [0, 7, 20, 4]
    assert m.solve(hints=[(starts, [0, 7, 20, 4])], search=search).objective == 10


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("seed", range(12))
def test_any_part_of_a_solution_is_completed(search, seed):
    m, xs = network(seed)
    rng = random.Random(seed)
    solutions = solutions_of_network(seed)
    for values in rng.sample(solutions, min(3, len(solutions))):
        hints = {xs[place]: values[place] for place in rng.sample(range(len(xs)), 3)}
        listed = list(m.solutions(hints=hints, search=search))
        for first in (m.solve(hints=hints, search=search), listed[0]):
            assert [first[x] for x in hints] == list(hints.values())
        assert found(listed, xs) == solutions


@pytest.mark.parametrize("parallel", [{"workers": 2}, {"executor": ThreadPoolExecutor(2)}])
def test_workers_follow_hints(parallel):
    m, q = queens(24)
    assert list(m.solve(hints={q[-1]: 5, q[-2]: 17}, **parallel)[q[-2:]]) == [17, 5]


def trap():
    """The hint leaves a pigeonhole problem that no search finishes."""
    m = ps.Model()
    crowded, xs = m.bool_var(), m.int_vars(14, 0, 13)
    m.add((x != y for x, y in combinations(xs, 2)), (crowded.implies(x < 13) for x in xs))
    return m, crowded


@pytest.mark.parametrize("search", SEARCHES)
def test_a_hint_that_is_hard_to_refute_is_given_up(search):
    m, crowded = trap()
    search = search and ps.Search(m.variables[1:], search.variable, "max", discrepancy=search.discrepancy)
    result = m.solve(hints={crowded: 1}, search=search, failure_limit=10**6)
    assert result[crowded] == 0 and result.stats.failures <= 2 * Tuning().hint_failures


def test_hints_take_at_most_half_of_a_limit():
    m, crowded = trap()
    assert m.solve(hints={crowded: 1}, failure_limit=500)[crowded] == 0


@pytest.mark.parametrize("seed", range(12))
def test_giving_up_loses_and_repeats_no_solution(seed, request):
    request.addfinalizer((stack := ExitStack()).close)
    stack.enter_context(tuned(hint_failures=1 + seed % 3))
    m, xs = network(seed)
    assert found(m.solutions(hints=dict.fromkeys(xs[:4], 1)), xs) == solutions_of_network(seed)


def shop():
    m = ps.Model()
    tasks = {
        "fixed": m.interval_var((0, 30), 3),
        "elastic": m.interval_var((0, 30), (1, 9)),
        "between": m.interval_var((0, 30), end=(0, 40)),
        "backwards": m.interval_var(duration=2, end=(2, 30)),
        "optional": m.interval_var((0, 30), 4, present=m.bool_var()),
        "absent": m.interval_var((0, 30), 4, present=m.int_var(0, 9) < 3),
    }
    m.add(ps.NoOverlap(tasks))
    m.minimize(ps.Max(task.end for task in tasks.values()))
    times = [(20, 3, 23), (3, 5, 8), (9, 2, 11), (28, 2, 30), (14, 4, 18), None]
    return m, tasks, dict(zip(tasks, times, strict=True))


@pytest.mark.parametrize(
    "write",
    [
        lambda tasks, plan: {tasks[name]: plan[name] for name in tasks},
        lambda tasks, plan: [(tasks, dict(reversed(plan.items())))],
        lambda tasks, plan: [(list(tasks.values()), list(plan.values()))],
        lambda tasks, plan: [([[each] for each in tasks.values()], [[each] for each in plan.values()])],
        lambda tasks, plan: [
            pair
            for name, task in tasks.items()
            for pair in (
                [(task.end, plan[name][2]), (-0.5 * task.duration, -plan[name][1] / 2), (~task.present, 0)]
                if plan[name]
                else [(task.present, False)]
            )
        ],
    ],
)
def test_tasks_and_their_parts_take_hints(write):
    m, tasks, plan = shop()
    assert m.solve(hints=write(tasks, plan), solution_limit=1)[tasks] == plan
    assert m.solve(hints=write(tasks, plan)).objective == 6


def test_a_hint_on_an_expression_loses_and_repeats_no_solution():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 4)
    hints = {3 - 2 * x: -3, x // y: 1, m.interval_var(y, 1): 2}
    listed = [tuple(each[x, y]) for each in m.solutions(hints=hints)]
    assert listed[0] == (3, 2) and len(listed) == len(set(listed)) == 25
    assert m.solve(hints=hints, workers=2)[x, y] == (3, 2)
