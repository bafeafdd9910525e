"""Several objectives, all optimal solutions and soft constraints, against brute force."""

import random

import pytest

import propsolve as ps
from propsolve.expressions.evaluation import evaluate
from tests.searching import costs, found, network, solutions_of_network


def with_objectives(seed, count):
    m, xs = network(seed)
    # The remainder makes ties, and so gives the later objectives a say.
    functions = [lambda xs, cost=cost: cost(xs) % 5 + xs[0] for cost in costs(seed, count)]
    (m.maximize if seed % 2 else m.minimize)(*[function(xs) for function in functions])
    scores = {values: tuple(function(values) for function in functions) for values in solutions_of_network(seed)}
    return m, xs, scores, max if seed % 2 else min


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("count", [1, 2, 3])
def test_ranked_objectives_and_all_their_optima(seed, count):
    m, xs, scores, best = with_objectives(seed, count)
    optimum = best(scores.values(), default=())
    result = m.solve()
    assert (result.status, result.objectives) == ("optimal" if scores else "unsatisfiable", optimum)
    steps = [each.objectives for each in m.improving_solutions()]
    assert steps == sorted(set(steps), reverse=best is min) and len(steps) == m.stats.solutions
    assert found(m.optimal_solutions(), xs) == [values for values, own in scores.items() if own == optimum]
    assert m.stats.complete


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_pareto_front(seed, count):
    m, xs, scores, best = with_objectives(seed, count)
    points = set(scores.values())
    front = [p for p in points if not any(q != p and tuple(map(best, p, q)) == q for q in points)]
    results = list(m.pareto_front())
    assert [each.objectives for each in results] == sorted(front, reverse=best is max)
    assert all(scores[tuple(each[xs])] == each.objectives for each in results) and m.stats.complete


@pytest.mark.parametrize("seed", range(12))
def test_soft_constraints_come_before_the_objective(seed):
    m, xs = network(seed)
    rng = random.Random(seed)
    pairs = [rng.sample(xs, 2) for _ in range(8)]
    soft = [(rng.choice([x < y, x == y, 4 // x > y, ps.AllDifferent([x, y, 1])]), rng.randint(1, 4)) for x, y in pairs]
    for constraint, weight in soft:
        m.add_soft(constraint, weight=weight)
    expected = solutions_of_network(seed)
    penalties = {values: sum(w for each, w in soft if not evaluate(each, values)) for values in expected}
    result = m.solve()
    assert result.objective == result.penalty == min(penalties.values(), default=None)
    assert m.count() == len(expected)
    if expected:
        assert list(map(id, result.violated)) == [id(each) for each, _ in soft if not result[each]]
        m.maximize(xs[5] - xs[0])
        result = m.solve()
        assert (-result.penalty, result.objective) == max((-cost, v[5] - v[0]) for v, cost in penalties.items())


def test_a_later_objective_must_be_defined_too():
    m = ps.Model()
    x = m.int_var(0, 3)
    m.minimize(x, 6 // x)
    assert m.solve().objectives == (1, 6)


def test_a_front_needs_an_objective_and_a_weight_is_positive():
    m = ps.Model()
    with pytest.raises(ps.ModelError, match="no objective"):
        m.pareto_front()
    with pytest.raises(ps.ModelError, match="weight must be 1 or more"):
        m.add_soft(m.bool_var(), weight=0)


def test_the_points_of_a_front_have_a_bound_that_holds():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 3)
    m.add(x + y >= 3)
    m.minimize(x, y)
    assert [(each.objective, each.bound) for each in m.pareto_front()] == [(0, 0), (1, 0), (2, 0), (3, 0)]
    m.add_soft(y <= 1, per_unit=True)
    m.maximize(-x)
    assert [(each.penalty, each.objective, each.bound) for each in m.pareto_front()] == [
        (0, -2, -2),
        (1, -1, -1),
        (2, 0, 0),
    ]


def test_a_callback_that_would_never_run_is_refused():
    async def send(result):
        raise AssertionError

    def report(result):
        yield result

    class Listener(ps.Monitor):
        on_solution = send

    m = ps.Model()
    m.maximize(x := m.int_var(0, 9))
    for write in (
        *(lambda each=each: m.solve(on_solution=each) for each in (send, report, lambda result: send(result))),
        lambda: m.solve(monitor=Listener()),
        lambda: ps.Predicate([x], send),
    ):
        with pytest.raises(TypeError, match="write a plain function"):
            write()
