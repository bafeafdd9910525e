"""Local search and the neighbourhoods of the default search."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits
from propcore.local.graph import Graph
from propsolve.expressions.base import as_conditions
from propsolve.model import checked_call
from propsolve.search.catalogue import method_class
from propsolve.search.methods.neighbourhoods import Selectors
from propsolve.solving.run import Run
from propsolve.translate.local.graph import GraphBuilder
from propsolve.translate.local.sums import Unsuited
from tests.cases import CASES
from tests.harness import quick_turns
from tests.propsolve.test_learning import job_shop


def started(model):
    run = Run(*checked_call(model, {}), Limits())
    assert run.start() and run.state.tree.propagate()
    return run.state


def method(state, name):
    return method_class(name)(state, name)


def test_the_graph_of_local_search_breaks_just_what_the_definitions_do():
    """It may be stricter where a term can be undefined, or a variable is made to follow others."""
    exact, broken = set(), 0
    for name, make in CASES.items():
        rng = random.Random(name)
        case = make(rng)
        m = ps.Model()
        xs = [m.int_var(values=domain) for domain in case.domains]
        builder = GraphBuilder(lambda position, xs=xs: (xs[position].lb, xs[position].ub), {}, clock := Clock(Limits()))
        try:
            for each in as_conditions([case.build(*xs)]):
                builder.require(each)
        except Unsuited:
            continue
        graph, verdicts = Graph(builder.nodes, clock, builder.calls), []
        for changes in range(12):
            values = list(case.solution)
            for place in rng.choices(range(len(xs)), k=changes // 3):
                values[place] = rng.choice(case.domains[place])
            graph.start_from([(node, values[position]) for position, node in builder.free.items()])
            assert case.holds(*values) or graph.broken_count or not builder.is_exact, (name, values)
            verdicts.append((graph.broken_count == 0) == case.holds(*values))
            broken += graph.broken_count > 0
        exact.update([name] * all(verdicts))
    assert len(exact) > 0.9 * len(CASES) and broken > len(CASES)


def roster(people=12, days=14):
    """Every place can be filled with nobody over their contract, at a cost of 0."""
    m = ps.Model()
    x = m.bool_vars((people, days, 2))
    work = m.bool_vars((people, days))
    m.add(x.sum(axis=2) == work, ~x[:, :-1, 1] | ~x[:, 1:, 0])
    m.minimize(100 * sum(ps.Max(0, 3 - each) for each in x.sum(axis=0).flat) + abs(work.sum(axis=1) - 7).sum())
    return m


def test_annealing_alone_solves_a_roster():
    (found,) = method(started(m := roster()), "local search").turn(30_000_000)
    assert found.cost == 0 and m.solve(hints=[(m.variables, found.values)]).objective == 0


def test_annealing_alone_sorts_a_permutation_by_swaps():
    m = ps.Model()
    ranks = m.int_vars(30, 0, 29)
    m.add(ps.AllDifferent(ranks))
    m.minimize(ps.Sum(abs(rank - 7 * item % 30) for item, rank in enumerate(ranks)))
    (found,) = method(started(m), "local search").turn(10_000_000)
    assert found.cost == 0


def test_annealing_mends_its_way_to_a_first_solution():
    m = ps.Model()
    x, is_open = m.bool_vars((10, 40)), m.bool_vars(10)
    m.add(x.sum(axis=0) == 1, x.sum(axis=1) <= 10 * is_open, is_open.sum() <= 4)
    assert any(method(started(m), "local search").turn(30_000_000))


def tour(count):
    points = np.random.default_rng(1).integers(0, 100, (count, 2))
    m = ps.Model()
    following = m.int_vars(count, 0, count - 1)
    m.add(ps.Circuit(following))
    m.minimize(
        sum(ps.Element([round(math.dist(a, b)) for b in points], x) for a, x in zip(points, following, strict=True))
    )
    return m


def project(count=14):
    rng = random.Random(1)
    m = ps.Model()
    starts, lengths = m.int_vars(count, 0, 200), [rng.randint(1, 9) for _ in range(count)]
    m.add(starts[a] + lengths[a] <= starts[b] for a, b in pairwise(range(0, count, 4)))
    m.add(ps.Cumulative(starts, lengths, [rng.randint(1, 4) for _ in starts], 6))
    m.minimize((starts + lengths).sum())
    return m


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (roster, {"slices of 12", "slices of 14", "constraints", "variables"}),
        (lambda: job_shop(7, 1), {"time window", "tasks", "values"}),
        (project, {"time window", "tasks"}),
        (lambda: tour(25), {"routes"}),
    ],
)
@pytest.mark.parametrize("learns", [False, True])
def test_each_kind_of_neighbourhood_improves_a_first_solution(build, expected, learns):
    for name in expected:
        state = started(build())
        assert state.tree.next_solution()
        state.accept(first := state.solution_in_store())
        state.tree.restart()
        search = method(state, "neighbourhood with learning" if learns else "neighbourhood")
        search.offer_fixings = lambda lns: None
        selectors = state.shared(Selectors)
        selectors.known = {name: selectors.known[name]}
        assert state.tree.propagate()
        for found in filter(None, search.turn(5_000_000)):
            state.accept(found)
        assert state.incumbent.cost < first.cost, name


@pytest.mark.parametrize("seed", range(8))
def test_clauses_learned_in_neighbourhoods_lose_no_optimum(seed):
    with quick_turns("neighbourhood with learning"):
        found = job_shop(5, seed).solve(check=True, seed=seed)
    assert (found.status, found.objective) == (
        "optimal",
        job_shop(5, seed).solve(search=ps.Search(None, "dom/wdeg")).objective,
    )
