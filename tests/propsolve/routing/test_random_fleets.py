"""Small fleets with every feature against brute force: by the propagators, by the search alone, and from a file."""

import random
from collections import Counter

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.model import state_of
from propsolve.search.planning.router import Router
from propsolve.search.request import Request
from propsolve.search.state import SearchState
from tests.harness import FIRST_ROUND, ROUNDS, quick_turns
from tests.propsolve.routing.fleets import BruteForce, random_fleet

WAYS = [{}, {"learn": True}, {"learn": False}, {"check": True}, {"consistency": "model"}]


def stated(data):
    m = ps.Model()
    fleet = m.fleet(**data)
    m.minimize(fleet.cost)
    return m, fleet


def routes_of(fleet, solution):
    return [(tour.kind, tuple(tour.stops)) for tour in fleet.tours(solution)]


def by_search_alone(m):
    """The costs of the solutions that it gives, and its bound. None of its plans may be refused."""
    router = Router(SearchState(state_of(m).problem(), Request(), Clock(Limits()), None), random.Random(1))
    router.catch_up()
    router.search.cool(40_000, 0.3, 0.01)
    router.search.run(40_000)
    found = list(router.propose())
    assert router.is_trusted
    return [each.cost for each in found], router.reading.bound()


def try_fleet(seed, seen):
    data = random_fleet(seed)
    (m, fleet), brute = stated(data), BruteForce(data)
    plans = list(brute.plans())
    optimum = min((cost for cost, _ in plans), default=None)
    with quick_turns(*["ruin and recreate"] * (seed % 2)):
        result = m.solve(**WAYS[seed % len(WAYS)])
    assert result.stats.complete and result.objective == optimum
    assert not (plans and fleet.obstacles)
    if result:
        tours, prizes = fleet.tours(result), data["prizes"] or {}
        assert brute.cost_of(routes_of(fleet, result)) == optimum
        missed = sum(prize for stop, prize in prizes.items() if not result[fleet.visited[stop]])
        assert sum(tour.cost for tour in tours) + missed == optimum
    if "travel" not in data:
        found = [sorted(routes_of(fleet, each)) for each in m.solutions(learn=seed % 3 == 0)]
        assert sorted(found) == sorted(sorted(tours) for _, tours in plans)
    costs, bound = by_search_alone(m)
    assert all(cost >= optimum for cost in costs) and (not plans or bound <= optimum)
    seen.update(solvable=bool(plans), optimal=optimum in costs, explained=bool(fleet.obstacles), tight=bound == optimum)


def test_random_fleets_agree_with_brute_force():
    seen = Counter()
    for seed in range(10 * FIRST_ROUND, 10 * (FIRST_ROUND + ROUNDS)):
        try:
            try_fleet(seed, seen)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert seen["optimal"] > 0.93 * seen["solvable"] > 5 * ROUNDS and seen["explained"] and seen["tight"], seen


def test_a_fleet_keeps_its_optimum_in_a_file(tmp_path):
    for seed in range(ROUNDS):
        m, _ = stated(random_fleet(seed, 3))
        ps.write(m, tmp_path / "fleet.xml")
        assert ps.read(tmp_path / "fleet.xml").solve().objective == m.solve().objective, seed
