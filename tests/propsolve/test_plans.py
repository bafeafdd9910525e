"""Plans by names, keeping and repairing them, relaxing rules, and diverse solutions."""

import json
import random
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import combinations, pairwise, product

import numpy as np
import pytest

import propsolve as ps

MONDAY, HOUR = datetime(2027, 1, 4), timedelta(hours=1)
# As version 1 was first written. It must stay readable.
STORED = """{"format": "propsolve plan", "version": 1,
"variables": {"on[Ada, 1]": 1, "on[Bo, 1]": 0, "(2 in s)": 1, "(3 in s)": 0, "spare": 0},
"tasks": {"cut": {"start": "2027-01-04T05:00:00", "end": "2027-01-04T08:00:00"}, "spare": null},
"fleets": {"vans": {"skipped": ["c"], "tours": [
{"vehicle": "small", "stops": ["b", "a"], "times": ["2027-01-04T02:00:00", "2027-01-04T04:00:00"]}]}}}"""


def everything(origin=MONDAY):
    m = ps.Model(timeline=ps.Timeline(origin, HOUR))
    m.bool_vars(keys=[("Ada", 1), ("Bo", 1)], name="on"), m.set_var([2, 3], "s")
    window = MONDAY, MONDAY + 20 * HOUR
    m.interval_var(window, (1, 5), name="cut"), m.interval_var(window, 2, present=m.bool_var("spare"))
    vehicles = [ps.Vehicle("depot", name=name, window=window) for name in ("large", "small")]
    m.fleet(vehicles, list("abc"), travel=lambda a, b: HOUR, prizes=5, name="vans")
    return m


@pytest.mark.parametrize("origin", [MONDAY, MONDAY - 30 * HOUR])
def test_a_stored_plan_comes_back_whole_in_a_model_built_anew(origin):
    assert json.loads(json.dumps(everything(origin).solve(hints=json.loads(STORED)).to_dict())) == json.loads(STORED)


def test_names_that_the_model_lacks_are_told_and_the_rest_is_used():
    m = ps.Model()
    x = m.int_vars(keys=["Cy", "Ada"], lb=0, ub=9, name="x")
    plan = {**json.loads(STORED), "variables": {"x[Ada]": 7, "x[Bo]": 3}, "fleets": {}}
    with pytest.warns(RuntimeWarning, match=r"3 names that the model lacks: 'x\[Bo\]', 'cut', 'spare'"):
        assert m.solve(hints=plan)[x["Ada"]] == 7


@pytest.mark.parametrize(
    ("declare", "words"),
    [
        (lambda m: m.int_var(0, 1), "_1 has no name"),
        (lambda m: m.bool_vars(keys=["ab", "c"]), r"_1\[ab\] and 1 more have no name"),
        (lambda m: m.set_var([1]), "no name"),
        (lambda m: m.interval_var((0, 5), 1), r"_task0\.start has no name"),
        (lambda m: m.int_var(0, 1, "x"), "2 variables are named 'x'"),
        (lambda m: m.bool_vars(keys=[1, "1"], name="y"), r"2 variables are named 'y\[1\]'"),
        (lambda m: [m.interval_var((0, 5), 1, name="t") for _ in range(2)], "2 tasks are named 't'"),
    ],
)
def test_a_plan_needs_a_name_for_each(declare, words):
    m = ps.Model()
    x = m.int_var(3, 4, "x")
    declare(m)
    with pytest.raises(ps.ModelError, match=words):
        m.solve().to_dict()
    assert next(m.solutions()).to_dict([x])["variables"] in ({"x": 3}, {"x": 4})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 2}, "has version 2"),
        ({"format": None}, "only a label"),
        ({"tasks": []}, "damaged"),
        ({"variables": {"spare": "yes"}}, "'spare' cannot be read"),
        ({"tasks": {"cut": {"start": 1}}}, "it has no 'end'"),
        ({"tasks": {"cut": {"start": "soon", "end": 2}}}, "'cut' cannot be read"),
        ({"tasks": {"cut": {"start": "2027-01-04T05:30", "end": 9}}}, "not on the timeline"),
        ({"fleets": {"vans": {"tours": [7], "skipped": []}}}, "'vans' cannot be read"),
    ],
)
def test_a_damaged_plan_is_refused(change, words):
    with pytest.raises(ps.ModelError, match=words):
        everything().solve(hints=json.loads(STORED) | change)


def test_keys_show_wherever_a_variable_is_printed():
    m = ps.Model()
    x = m.int_vars(keys=[("Ada", "Mon")], lb=0, ub=1)
    m.add(x["Ada", "Mon"] == 1)
    assert all(
        "[Ada, Mon]" in str(each) for each in (m, m.solve(), m.explain(assumptions=[x.sum() == 0]), m.propagate())
    )


@pytest.mark.parametrize("seed", range(30))
def test_keeping_agrees_with_brute_force(seed):
    rng, m = random.Random(seed), ps.Model()
    xs = m.int_vars(4, 0, 2, name="x")
    old, costs = rng.choices(range(3), k=4), rng.choices(range(-4, 5), k=4)
    plan = m.solve(assumptions=list(xs == old))
    weight, sign = rng.choice([1, 3, Decimal("2.5")]), rng.choice([1, -1])
    (m.minimize if sign > 0 else m.maximize)(xs @ costs)
    m.add(xs[1] != xs[2])
    m.keep(plan, xs[0])
    changed = m.keep(plan.to_dict(), xs[1:], weight, name="stable")
    rows = [row for row in product(range(3), repeat=4) if row[0] == old[0] and row[1] != row[2]]
    result = m.solve()
    assert sign * result.objective == min(
        sign * int(np.dot(row, costs)) + weight * int(np.not_equal(row, old).sum()) for row in rows
    )
    assert result[changed] == (result[xs] != old).sum() and m.count() == len(rows)
    m.remove("stable")
    assert sign * m.solve().objective == min(sign * np.dot(row, costs) for row in rows)


def test_without_an_objective_changes_are_a_penalty():
    m = ps.Model()
    xs = m.int_vars(3, 0, 2)
    m.keep(m.solve(assumptions=list(xs == 1)), xs, weight=4)
    m.add(ps.AllDifferent(xs))
    assert m.solve().penalties == {"keep": 8}


def flexible_shop(jobs, down=None):
    m, tasks, on = ps.Model(), {}, [[] for _ in range(6)]
    for job in jobs:
        rng = random.Random(job)
        for step in range(3):
            task = tasks[job, step] = m.interval_var((0, 10**4), (1, 20), name=f"{job}/{step}")
            for k in (2 * step, 2 * step + 1):
                on[k].append(m.interval_var(task.start, rng.randint(5, 20), present=m.bool_var(f"{job}/{step} on {k}")))
            m.add(ps.Alternative(task, [on[2 * step][-1], on[2 * step + 1][-1]]))
        m.add(tasks[job, step].end <= tasks[job, step + 1].start for step in range(2))
    on[2] += [m.interval_var(down[0], end=down[1])] if down else []
    m.add(map(ps.NoOverlap, on))
    m.minimize(ps.Sum(tasks[job, 2].end for job in jobs))
    return m, tasks, on


def test_a_large_schedule_is_repaired_without_a_store():
    m, _, on = flexible_shop(range(100))
    first = m.solve(solution_limit=1)
    plan = first.to_dict()
    assert flexible_shop(range(100))[0].solve(hints=plan, solution_limit=1).to_dict() == plan
    now = min(row["end"] for row in first.tasks(on[2]) if row["end"] > 200)
    m, tasks, _ = flexible_shop(range(1, 103), down=(now, 10**4))
    begun = [each for each in tasks.values() if plan["tasks"].get(each.name, {"start": now})["start"] < now]
    with pytest.warns(RuntimeWarning, match="lacks"):
        m.keep(plan, begun)
    result = m.solve(solution_limit=1)
    new = result.to_dict()
    assert result.stats.nodes == 0 and all(new["tasks"][each.name] == plan["tasks"][each.name] for each in begun)
    untouched = [f"{job}/0" for job in range(1, 100)]  # before the broken machine
    assert all(new["tasks"][name] == plan["tasks"][name] for name in untouched)


def test_a_task_keeps_its_machine():
    m, tasks, on = flexible_shop(range(2))
    first = m.solve()
    m.keep(first, tasks[0, 0])
    assert not m.solve(assumptions=[on[0][0].present != first[on[0][0].present]])


def test_a_ward_starts_from_its_plan():
    def ward():
        m = ps.Model()
        x = m.bool_vars((30, 28), name="x")
        m.add(x.sum(axis=0) >= 18, (x[:, day : day + 5].sum(axis=1) <= 4 for day in range(24)))
        m.minimize((x * np.random.default_rng(1).integers(1, 9, x.shape)).sum())
        return m, x

    m, x = ward()
    first = m.solve(solution_limit=2)
    m, y = ward()
    again = m.solve(hints=first.to_dict(), solution_limit=1)
    assert (again[y] == first[x]).all() and again.stats.nodes == 0


def test_stops_are_kept_and_new_ones_are_free():
    def vans(stops):
        m = ps.Model()
        fleet = m.fleet(ps.Vehicle(count=2), stops, lambda a, b: abs(a - b), travel=lambda a, b: 1)
        m.minimize(fleet.cost)
        return m, fleet

    m, fleet = vans([1, 2, 3])
    first = m.solve(assumptions={fleet.next[2]: 1, fleet.next[1]: 3})
    m, fleet = vans([4, 3, 2, 1])
    m.keep(first, [fleet.next[2], fleet.next[1], fleet.next[4]])
    assert (result := m.solve())[[fleet.next[2], fleet.next[1]]] == [1, 3] and result.objective == 10
    m.keep(first, fleet)
    assert m.solve()[fleet.next[3]] == 0
    with pytest.raises(ps.ModelError, match="a saved plan has the next"):
        m.keep(first, fleet.tour[1])


@pytest.mark.parametrize("seed", range(30))
def test_relaxing_agrees_with_brute_force(seed):
    rng, m = random.Random(seed), ps.Model()
    xs, weights = m.int_vars(3, 0, 3), {"a": rng.randint(1, 5), "b": rng.randint(1, 5)}
    rules = [(rng.choice("abc"), *rng.sample(range(3), 2), rng.randint(0, 2)) for _ in range(4)]
    rules += [("a", 0, 1, 1), ("b", 1, 0, 1)]
    for name, i, j, gap in rules:
        m.add(xs[i] + gap <= xs[j], name=name)
    m.add_soft(xs[0] == 3, weight=100)
    m.maximize(xs[1])
    per_unit = seed % 2 == 0

    def costs(row):
        excesses = [(name, max(row[i] + gap - row[j], 0)) for name, i, j, gap in rules]
        return (
            sum(weights.get(name, 10**6) * (each if per_unit else each > 0) for name, each in excesses),
            row[0] != 3,
            -row[1],
        )

    best, result = min(map(costs, product(range(4), repeat=3))), m.relax(weights, per_unit=per_unit)
    assert bool(result) == (best[0] < 10**6) and not m.solve()
    assert not result or (costs(result[xs]), result.penalty, result.objective) == (best, best[0], -best[2])
    assert not result or (result.violated and sum(result.penalties.values()) == best[0])


@pytest.mark.parametrize(
    ("rules", "words"), [("covr", "did you mean 'cover'"), ("wish", "soft already"), ({"cover": 0}, "weight")]
)
def test_relax_names_its_mistakes(rules, words):
    m = ps.Model()
    m.add((x := m.int_var(0, 1)) > 0, name="cover")
    m.add_soft(x == 0, name="wish")
    with pytest.raises(ps.ModelError, match=words):
        m.relax(rules)


@pytest.mark.parametrize("seed", range(10))
def test_each_diverse_solution_is_the_farthest_from_those_before(seed):
    rng, m = random.Random(seed), ps.Model()
    xs, costs = m.int_vars(5, 0, 2), rng.choices(range(1, 6), k=5)
    m.add(xs.sum() >= 5)
    m.minimize(xs @ costs)
    results = m.diverse_solutions(5, over=xs[:4], within=0.3)
    rows = [row for row in product(range(3), repeat=5) if sum(row) >= 5]
    best = min(np.dot(row, costs) for row in rows)
    good = [row for row in rows if 10 * np.dot(row, costs) <= 13 * best]

    def distance(row, count):
        return min(np.not_equal(row[:4], each[xs[:4]]).sum() for each in results[:count])

    assert results[0].objective == best and len(results) == min(5, len({row[:4] for row in good})) and m.stats.complete
    for count, each in enumerate(results[1:], 1):
        assert tuple(each[xs]) in good and distance(each[xs], count) == max(distance(row, count) for row in good)


def test_schedules_differ_in_their_order_and_not_by_a_shift():
    m = ps.Model()
    tasks = [m.interval_var((0, 50), 2) for _ in range(3)]
    m.add(ps.NoOverlap(tasks), tasks[0].end <= tasks[1].start)
    orders = [tuple(sorted(tasks, key=lambda task, each=each: each[task])) for each in m.diverse_solutions(9)]
    assert len(orders) == len(set(orders)) == 3
    m.add(a.end <= b.start for a, b in pairwise(reversed(tasks)))
    assert m.diverse_solutions(2) == [] and m.stats.complete


def test_large_schedules_are_diverse_too():
    m, _, on = flexible_shop(range(60))
    flags = [each.present for own in on for each in own]
    results = m.diverse_solutions(3, within=0.05, work_limit=10**7)
    assert len(results) == 3 and all(each.objective <= 1.05 * results[0].objective for each in results)
    assert all(np.not_equal(a[flags], b[flags]).sum() > 20 for a, b in combinations(results, 2))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [((0,), "count"), ((2, "x"), "over"), ((2, None, "5%"), "within"), ((2, None, -1), "within")],
)
def test_diverse_solutions_names_its_mistakes(arguments, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        ps.Model().diverse_solutions(*arguments)
