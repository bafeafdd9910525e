"""Symmetries are found and broken, and no optimum, count or explanation changes by it."""

import random
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

import propsolve as ps
from benchmarks.structured import bins_by_flags, bins_by_variables, cycle_complement
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.expressions.evaluation import Evaluator
from propsolve.model import state_of
from propsolve.search.tuning import tuned
from propsolve.translate.symmetry.breaking import breaking
from propsolve.translate.symmetry.largest import without_largest
from propsolve.translate.symmetry.shapes import Shapes
from propsolve.translate.symmetry.substitution import Substitution
from propsolve.translate.symmetry.swaps import Swaps
from tests.harness import FIRST_ROUND, ROUNDS
from tests.random_models import Generator

EAGER = {"head_start": 10**8, "start_work": 0, "least_bits": 0.5, "substituted_part": 0}


def on_labels(rng, m):
    """Each rule treats some values alike, or nearly."""
    count, top = rng.randint(3, 5), rng.randint(2, 3)
    xs, values = m.int_vars(count, 0, top), range(top + 1)
    sizes, loads = rng.choices([1, 1, 2], k=count), None

    def nearly(value):
        return [value + (rng.random() < 0.15) for _ in values]

    def some(size=2):
        return xs[rng.sample(range(count), size)]

    rules = [
        lambda: [a != b for a, b in combinations(xs, 2) if rng.random() < 0.5],
        lambda: ps.AllDifferent(some(3), excepted=rng.choice([(), 0])),
        lambda: ps.BinPacking(xs, sizes, capacities=nearly(3)),
        lambda: [(xs == value) @ sizes <= limit for value, limit in enumerate(nearly(3))],
        lambda: ps.GlobalCardinality(xs, {value: (0, limit) for value, limit in enumerate(nearly(2))}),
        lambda: [ps.Count(xs, value) != limit for value, limit in enumerate(nearly(1))],
        lambda: ps.Table(
            some(), [(each, each) for each in values if rng.random() < 0.9] + [(ps.ANY, 9)], forbidden=True
        ),
        lambda: ps.Member(rng.choice(xs), rng.sample(range(-1, 5), 4)),
        lambda: ps.Among([*some(), rng.randint(0, 5)], [0, 1, 5]) <= 2,
        lambda: (xs[0] == xs[1]) | ps.NotAllEqual(some(3)),
        lambda: ps.Element(nearly(1)[: rng.choice([2, 9, 9])], xs[0]) == 1,
        lambda: xs[0] <= xs[1],
    ]
    m.add(rule() for rule in rng.sample(rules, rng.randint(1, 3)))
    if count < 4 and top < 3:
        m.add(ps.BinPacking(xs, sizes, loads=(loads := m.int_vars(top + 1, 0, 3))))
    costs = [
        ps.NValues(xs),
        ps.Sum(ps.Element(nearly(2), x) for x in xs),
        ps.Sum(a == b for a, b in combinations(xs, 2)),
    ]
    return ps.Max(loads) if loads is not None else rng.choice(costs)


def on_a_matrix(rng, m):
    x = m.int_vars(rng.choice([(3, 3), (2, 4), (4, 2)]), 0, 1)

    def nearly(value, count):
        return np.array([value + (rng.random() < 0.1) for _ in range(count)])

    rows, columns = x.shape
    rules = [
        lambda: x.sum(axis=1) == nearly(1, rows),
        lambda: nearly(2, rows) @ x <= nearly(4, columns),
        lambda: [(a * b).sum() <= 1 for a, b in combinations(x, 2)],
        lambda: [abs(a.sum() - b.sum() + (rng.random() < 0.1)) <= 1 for a, b in combinations(x.T, 2)],
        lambda: [ps.Or(row) for row in x],
        lambda: [ps.Xor(column) for column in x.T],
        lambda: [row[0] // row[1] - row[0] // row[1] == 0 for row in x[:1]],
    ]
    m.add(rule() for rule in rng.sample(rules, 2))
    return rng.choice([x.max(axis=0) @ nearly(1, columns), x.sum(), nearly(1, rows) @ x.sum(axis=1)])


def on_tasks(rng, m):
    tasks = [m.interval_var((0, 4 + (rng.random() < 0.1)), 1 + (rng.random() < 0.2)) for _ in range(4)]
    m.add(rng.choice([ps.NoOverlap(tasks), ps.Cumulative(tasks, rng.choices([1, 1, 1, 2], k=4), 2)]))
    m.add([tasks[0].end <= tasks[1].start, tasks[2].end <= tasks[3].start][: rng.randint(0, 2)])
    return rng.choice([ps.Max, ps.Sum])(task.end for task in tasks)


def symmetric_model(seed):
    rng, m = random.Random(seed), ps.Model()
    cost = rng.choice([on_labels, on_labels, on_a_matrix, on_tasks])(rng, m)
    rng.choice([m.minimize, m.maximize, lambda _: None])(cost)
    return m


def check_against_brute_force(m, seen):
    """Each symmetry maps solutions to solutions of the same cost, and some solution of each cost is left."""
    problem, clock = state_of(m).problem(), Clock(Limits())
    domains = [[value for low, high in x.ranges for value in range(low, high + 1)] for x in problem.variables]
    costs = {}
    for values in product(*domains):
        if all(map((evaluator := Evaluator(values)).of, problem.constraints)):
            costs[values] = evaluator.of(problem.goals[0].expression) if problem.goals else 0
    costs = {values: cost for values, cost in costs.items() if cost is not None}
    shapes = Shapes(problem, clock)
    symmetries = [each[0] for each in Swaps(shapes).symmetries() if each]
    for moves, values in product(symmetries, costs):
        image = list(values)
        for position, value in enumerate(values):
            leaf = shapes.value_leaves.get((shapes.labels.family[position], value))
            is_relabelled = leaf in moves and len(domains[position]) > 1
            image[moves.get(position, position)] = (
                shapes.values[moves[leaf] - len(values)][1] if is_relabelled else value
            )
        assert costs.get(tuple(image)) == costs[values]
    added = list(breaking(problem, shapes, symmetries, set()))
    left = {values: cost for values, cost in costs.items() if all(map(Evaluator(values).of, added))}
    assert set(left.values()) == set(costs.values())
    spare = [each for each in Substitution(problem, clock).removals() if each]
    kept = [cost for values, cost in costs.items() if not any(values[x.position] in own for x, own in spare)]
    best = max if problem.goals and problem.goals[0].maximize else min
    assert best(kept, default=None) == best(costs.values(), default=None)
    seen.update(broken=len(left) < len(costs), substituted=len(kept) < len(costs))
    return costs, best(costs.values(), default=None)


def test_symmetric_and_nearly_symmetric_models_keep_their_optimum_and_their_count():
    seen = Counter()
    for seed in range(20 * FIRST_ROUND, 20 * (FIRST_ROUND + ROUNDS)):
        m = symmetric_model(seed)
        costs, best = check_against_brute_force(m, seen)
        with tuned(**EAGER, off=frozenset(["local search", "rows", "first solution"])):
            result = m.solve()
            assert result.stats.complete and (result.objective or 0 if result else None) == best, seed
            assert m.objective is not None or m.count() == len(costs), seed
        seen.update(proved=any(each.name == "symmetry" and each.solutions for each in result.stats.methods))
    assert seen["broken"] > 12 * ROUNDS and min(seen["substituted"], seen["proved"]) > ROUNDS // 2, seen


def minimise_largest(rng, m, xs):
    """In each way that it is written, and in some that only look so."""
    xs, top = xs[: rng.choice([9, 9, 9, 2])], m.int_var(rng.choice([0, 0, 2]), 4)
    offsets = [rng.choice([0, 0, 0, 0, 0, 1]) for _ in xs]
    way = rng.randrange(4)
    m.add(
        [
            [],
            top == ps.Max(xs) + offsets[0],
            [x + offset <= top for x, offset in zip(xs, offsets, strict=True)],
            [top == ps.Max(xs), top != 1],
        ][way]
    )
    rng.choice([m.minimize, m.minimize, m.minimize, m.maximize])(top if way else ps.Max(xs) + 1)


def test_a_largest_label_that_is_minimised_keeps_its_optimum():
    broken = 0
    for seed in range(20 * FIRST_ROUND, 20 * (FIRST_ROUND + ROUNDS)):
        rng, m = random.Random(seed), ps.Model()
        on_labels(rng, m)
        minimise_largest(rng, m, list(m.variables[: 3 if seed % 4 == 0 else 5]))
        problem, largest = without_largest(state_of(m).problem())
        if largest:
            shapes = Shapes(problem, Clock(Limits()))
            added = list(breaking(problem, shapes, [each[0] for each in Swaps(shapes).symmetries() if each], largest))
            expected = m.solve(search=ps.Search()).objective
            assert m.solve(search=ps.Search(), assumptions=added).objective == expected, seed
            broken += any(isinstance(each, ps.ValuePrecedence) for each in added)
    assert broken > ROUNDS


def test_the_fewest_colours_are_proved_where_the_largest_is_minimised():
    m = ps.Model()
    colours = m.int_vars(29, 0, 28)
    m.add(colours[a] != colours[b] for a, b in combinations(range(29), 2) if 1 < b - a < 28)
    m.minimize(ps.Max(colours) + 1)
    assert m.solve(work_limit=5 * 10**8).bound == 15


def test_items_of_like_sizes_are_counted():
    m = ps.Model()
    holds = m.bool_vars((25, 12))
    m.add(holds.sum(axis=1) == 1, (34 + np.arange(25) * 2 // 3) @ holds <= 100)
    assert m.solve(work_limit=10**9).status == "unsatisfiable"


def test_no_constraint_of_the_catalogue_is_taken_for_more_symmetric_than_it_is():
    """Each is stated twice, on two variables that change places, so that there is something to find."""
    seen = Counter()
    for seed in range(30 * FIRST_ROUND, 30 * (FIRST_ROUND + ROUNDS)):
        generator = Generator(random.Random(seed))
        m, rng = ps.Model(), generator.rng
        xs, generator.flags, generator.set = list(m.int_vars(3, 0, 2)), list(m.bool_vars(2)), m.set_var([])
        generator.is_large, state = False, rng.getstate()
        for order in [xs, [xs[1], xs[0], xs[2]]][: 1 + seed % 2]:
            rng.setstate(state)
            generator.xs, generator.terms = order, []
            m.add(generator.constraint(1))
        check_against_brute_force(m, seen)
    assert min(seen["broken"], seen["substituted"]) > ROUNDS, seen


@pytest.mark.parametrize("make", [cycle_complement, bins_by_flags, bins_by_variables])
def test_what_is_alike_is_not_refuted_again_and_again(make):
    result = make().solve(work_limit=10**8)
    assert result.status == "unsatisfiable"


class Differ(ps.Propagator):
    def propagate(self):
        x, y = self.vars
        if x.is_fixed:
            y.remove(x.value)
        x.set_min(2)


def test_a_users_propagator_is_never_taken_for_symmetric_and_hints_still_hold():
    m = ps.Model()
    xs = m.int_vars(3, 0, 2)
    m.add(ps.AllDifferent(xs))
    with tuned(**EAGER):
        assert list(m.solve(hints=[(xs, [2, 0, 1])])[xs]) == [2, 0, 1] and m.solve(assumptions=[xs[0] == 2])
        m.add(Differ(xs[:2]))
        assert m.solve()[xs[0]] == 2 and len(m.explain(assumptions=[xs[0] == 0])) == 2
    assert not any(Swaps(Shapes(state_of(m).problem(), Clock(Limits()))).symmetries())
