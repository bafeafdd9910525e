"""Schedules that the store alone cannot plan, through the default search. Effort is counted in work, not in seconds."""

import random
from itertools import combinations, pairwise

import pytest

import propsolve as ps
from benchmarks.classics import schedules
from benchmarks.classics.timing import Stopwatch
from benchmarks.large_plans import own_rules
from propsolve.search.tuning import tuned
from tests.harness import quick_turns


def shop(jobs, machines, state=lambda m, tasks: m.add(ps.NoOverlap(tasks))):
    rng, m = random.Random(1), ps.Model()
    grid = [[m.interval_var((0, 10**5), rng.randint(1, 99)) for _ in range(machines)] for _ in range(jobs)]
    orders = [rng.sample(row, machines) for row in grid]
    m.add(a.end <= b.start for order in orders for a, b in pairwise(order))
    for tasks in zip(*grid, strict=True):
        state(m, tasks)
    m.minimize(ps.Max(order[-1].end for order in orders))
    return m, orders, max(sum(task.duration.value for task in tasks) for tasks in zip(*grid, strict=True))


def solutions_by(result):
    return {each.name: each.solutions for each in result.stats.methods}


def in_pairs(m, tasks):
    m.add((a.end <= b.start) | (b.end <= a.start) for a, b in combinations(tasks, 2))


def by_flags(m, tasks):
    for a, b in combinations(tasks, 2):
        m.add((first := m.bool_var()).implies(a.end <= b.start), (~first).implies(b.end <= a.start))


def as_resource(m, tasks):
    m.add(ps.Cumulative([task.start for task in tasks], [task.duration for task in tasks], 1, 1))


@pytest.mark.parametrize("state", [in_pairs, by_flags, as_resource])
def test_a_shop_is_planned_and_proved_by_its_load_however_its_machines_are_written(state):
    m, _, load = shop(50, 4, state)
    result = m.solve(node_limit=1)
    assert (result.status, result.objective, result.stats.nodes) == ("optimal", load, 0)


def test_the_work_for_a_first_plan_grows_about_as_the_tasks_do():
    small, large = (shop(jobs, 10)[0].solve(solution_limit=1).stats.work for jobs in (40, 400))
    assert large < 15 * small


def test_rules_that_the_methods_do_not_know_leave_them_running():
    m, jobs, load = shop(20, 15)
    plain = m.solve(node_limit=1)
    m.add(own_rules(jobs, 2 * load))
    result = m.solve(node_limit=1)
    assert result.objective <= 1.03 * plain.objective and solutions_by(result)["tabu search"] > 0


def test_a_rule_that_dispatching_breaks_is_kept():
    m, jobs, _ = shop(30, 6)
    m.add(ps.Predicate([job[0].start], lambda start: start % 10 == 7) for job in jobs[:3])
    result = m.solve(solution_limit=1)
    assert [result[job[0].start] % 10 for job in jobs[:3]] == [7] * 3 and result.stats.nodes == 0


def test_a_window_at_a_time_improves_a_shop():
    m, _, _ = shop(15, 15)
    with tuned(window_tasks=60, off=frozenset({"list annealing"})):
        first, later = m.solve(solution_limit=1), m.solve(node_limit=1)
    assert later.objective < 0.93 * first.objective and solutions_by(later)["tabu search"] > 0


def test_the_bound_sees_the_load_of_machines_among_which_tasks_choose():
    rng = random.Random(2)
    lengths = [rng.randint(10, 30) for _ in range(160)]
    modes = [[schedules.Mode(length, machine) for machine in rng.sample(range(5), 3)] for length in lengths]
    m, _, _ = schedules.model_of(schedules.shop_of([[each] for each in modes]))
    assert m.solve(solution_limit=2).bound == -(-sum(lengths) // 5)


def test_a_first_plan_follows_hints_and_is_then_improved():
    m, jobs, load = shop(40, 4)
    tasks = [task for job in jobs for task in job]
    costs = []
    result = m.solve(
        hints={task: 100 * n for n, task in enumerate(tasks)}, on_solution=lambda r: costs.append(r.objective)
    )
    assert costs[0] > 15_000 and (result.status, result.objective) == ("optimal", load)


def test_a_monitor_sees_the_store_at_each_plan():
    class Looking(ps.Monitor):
        def on_solution(self, solution):
            seen.append(list(self.domains()[x]) == [solution[x]])

    (m, jobs, _), seen = shop(8, 8), []
    x = jobs[3][1].start
    with quick_turns("tabu search"):
        assert solutions_by(m.solve(monitor=Looking(), node_limit=50))["tabu search"] and all(seen)


@pytest.mark.parametrize("length", [800, 86_400_000])
def test_tasks_that_start_together_do_not_creep_through_a_long_one(length):
    m = ps.Model()
    first, left, right = (m.interval_var((0, 3 * length), 10) for _ in range(3))
    m.add(left.start == first.end, right.start == first.end)
    m.add(ps.Cumulative([m.interval_var(0, length), first, left, right], 1, 2))
    m.minimize(left.end)
    result = m.solve(node_limit=20)
    assert (result.status, result.objective) == ("optimal", length + 10)


PROJECT = """  - renewable                 :  1   R
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        2          1           3
   2        1          0
   3        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  N 1
------------------------------------------------------------------------
  1      1     2       2    5
         2     4       1    1
  2      1     3       1    0
  3      1     1       2    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  N 1
    2    3
"""


@pytest.mark.parametrize(
    ("read", "text", "optimum"),
    [
        (schedules.read_job_shop, "2 2\n0 3 1 2\n1 4 0 1\n", 6),
        (schedules.read_blocking_shop, "3 2\n0 1 1 5\n0 1 1 1\n0 5 1 1\n", 8),
        (schedules.read_flexible_shop, "2 2 1.5\n1 2 1 3 2 4\n1 1 1 2\n", 4),
        (schedules.read_project, PROJECT, 5),
    ],
)
def test_the_benchmark_reads_the_public_formats(read, text, optimum):
    project = read(text)
    assert schedules.cost_of(project, schedules.by_propsolve(project, Stopwatch(2))) == optimum
