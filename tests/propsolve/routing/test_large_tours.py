"""Ruin and recreate on tours that are too large for the propagators, in every form that states them."""

import math
import random
from itertools import pairwise, permutations

import numpy as np
import pytest

import propsolve as ps
from tests.places import SHARED, needs_shared

METHOD = "ruin and recreate"


def scattered(count):
    rng = random.Random(count)
    points = [(50, 50)] + [(rng.randrange(100), rng.randrange(100)) for _ in range(count)]
    return [[round(math.dist(a, b)) for b in points] for a in points]


def on_a_circle(count):
    """The distances, and the length of the best tour."""
    angles = np.random.default_rng(1).permutation(count) * 2 * math.pi / count
    points = 10_000 * np.exp(1j * angles)
    distances = np.rint(abs(points[:, None] - points)).astype(int)
    return distances, count * int(np.sort(distances[0])[1])


def solved(m, enough, **options):
    """Until the objective is as low as `enough`, which only ruin and recreate may have reached."""
    result = m.solve(on_solution=lambda found: found.objective <= enough, time_limit=60, **options)
    assert result.objective <= enough
    assert {each.name for each in result.stats.methods if each.solutions} == {METHOD}
    return result


def by_successors(m, distances):
    successors = m.int_vars(len(distances), 0, len(distances) - 1)
    m.add(ps.Circuit(successors))
    return ps.Sum(ps.Element(row.tolist(), x) for row, x in zip(distances, successors, strict=True))


def by_named_legs(m, distances):
    """As MiniZinc has it."""
    count = len(distances)
    successors, legs, total = m.int_vars(count, 1, count), m.int_vars(count, 0, 10**5), m.int_var(0, 10**7)
    m.add(ps.Circuit(successors - 1), total == legs.sum())
    m.add(leg == ps.Element(row.tolist(), x - 1) for leg, row, x in zip(legs, distances, successors, strict=True))
    return total


def by_arcs(m, distances):
    arcs = m.bool_vars(keys=permutations(range(len(distances)), 2))
    m.add(ps.Circuit(arcs=arcs))
    return (arcs * distances).sum()


def by_fleet(m, distances):
    return m.fleet(ps.Vehicle(), range(1, len(distances)), distances).cost


@pytest.mark.parametrize("form", [by_successors, by_named_legs, by_arcs, by_fleet])
def test_one_tour_in_any_form(form):
    (distances, shortest), m = on_a_circle(120), ps.Model()
    m.minimize(form(m, distances))
    solved(m, shortest)
    assert m.solve(time_limit=60).status == "optimal"


def test_a_circuit_from_a_file(tmp_path):
    (distances, shortest), m = on_a_circle(80), ps.Model()
    m.minimize(by_successors(m, distances))
    ps.write(m, tmp_path / "tour.xml")
    solved(ps.read(tmp_path / "tour.xml"), shortest)


def test_several_routes_share_their_customers():
    distances, m, customers = scattered(50), ps.Model(), range(1, 51)
    costs, loops = [], []
    for capacity, fee in ((5, 10), (12, 30)):
        arcs = m.bool_vars(keys=permutations(range(51), 2))
        loops.append(m.bool_vars(keys=[(each, each) for each in customers]))
        m.add(ps.Routes({**arcs, **loops[-1]}, demands=[0] + [1] * 50, capacity=capacity, vehicles=3))
        costs += [(arcs * distances).sum(), fee * ps.Sum(arcs[0, each] for each in customers)]
    m.add(loops[0] + loops[1] == 1)
    m.minimize(ps.Sum(costs))
    solved(m, 900)


def test_routes_see_costs_on_their_times_and_a_number_of_vehicles():
    distances, m = scattered(50), ps.Model()
    arcs, times = m.bool_vars(keys=permutations(range(51), 2)), m.int_vars(51, 0, 1000)
    m.add(routes := ps.Routes(arcs, travel=distances, times=times))
    m.add(ps.Sum(arcs[0, each] for each in range(1, 51)) == 4)
    m.minimize((arcs * distances).sum() + 20 * ps.Sum(ps.Max(0, time - 190) for time in times))
    result = solved(m, 660)
    assert len(routes.tours(result)) == 4 and max(result[times]) < 200


class Apart(ps.Propagator):
    def propagate(self):
        early, late = self.vars
        late.set_min(early.min + 100)
        early.set_max(late.max - 100)


RULES = {
    "one tour": lambda fleet: fleet.tour[1] == fleet.tour[2],
    "two tours": lambda fleet: ps.AllDifferent(fleet.tour[each] for each in (3, 4, 5, 6)),
    "a propagator": lambda fleet: [Apart([fleet.time[each], fleet.time[each + 1]]) for each in (1, 3, 5)],
    "a predicate": lambda fleet: ps.Predicate([fleet.time[7], fleet.kind[8]], lambda time, kind: time > 150 and kind),
    "loads": lambda fleet: [fleet.load[each] <= 3 for each in (1, 2, 3)],
    "an arc": lambda fleet: fleet.next[9] == 10,
    "vehicles": lambda fleet: fleet.used == 11,
    "visits": lambda fleet: ps.Sum(fleet.visited[each] for each in range(90, 101)) == 5,
}


def deliveries(m):
    vehicles = [ps.Vehicle(count=12, capacity=10, max_duration=400), ps.Vehicle(count=2, capacity=20, fixed_cost=30)]
    prizes = dict.fromkeys(range(90, 101), 3)
    data = {"demands": dict.fromkeys(range(1, 81), 1), "pairs": {(81, 82): 2, (83, 84): 4}, "prizes": prizes}
    fleet = m.fleet(vehicles, range(1, 101), travel=scattered(100), service=5, **data)
    m.minimize(fleet.cost)
    return fleet


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_of_the_users_is_kept_by_the_search(rule):
    m = ps.Model()
    m.add(RULES[rule](deliveries(m)))
    solved(m, 1160 if rule == "a predicate" else 1260)


def test_a_cost_of_the_users_is_priced():
    m = ps.Model()
    fleet = deliveries(m)
    m.minimize(fleet.cost + 50 * ps.Sum(ps.Max(0, fleet.time[each] - 70) for each in (1, 2, 3)))
    result = solved(m, 1220)
    assert max(result[fleet.time[each]] for each in (1, 2, 3)) <= 72


@pytest.mark.parametrize("count", [8, 200])
def test_earlier_tours_are_the_first_plan_of_a_fleet_with_another_stop(count):
    def stated(stops):
        m = ps.Model()
        fleet = m.fleet(ps.Vehicle(count=count, capacity=5), stops, scattered(count), demands=[0] + [1] * count)
        m.minimize(fleet.cost)
        return m, fleet

    m, fleet = stated(range(1, count))
    tours = fleet.tours(m.solve(hints={fleet: [[each, each + 1] for each in range(1, count - 1, 2)]}, solution_limit=1))
    m, fleet = stated(range(2, count + 1))
    again = fleet.tours(m.solve(hints={fleet: tours}, solution_limit=1))
    kept = {arc for tour in again for arc in pairwise(tour.stops)}
    assert len(kept & {(each, each + 1) for each in range(3, count - 1, 2)}) >= count // 2 - 4


@needs_shared
def test_the_deliveries_of_the_applications_as_a_fleet(monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "applications")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    import deliveries as given

    d, m = given.instance(200), ps.Model()
    hours = {"max_duration": given.SHIFT, "breaks": [(*given.NOON, given.REST)]}
    vehicles = [ps.Vehicle(depot, ..., count, room, fee, rate, **hours) for depot, room, rate, fee, count in d.kinds]
    pairs = {pair: d.size[pair[0]] for pair in d.pairs}
    pickups = {stop: d.size[stop] for stop in set(d.stops).difference(*pairs)}
    times = {"travel": d.km, "service": given.SERVICE, "windows": d.window}
    fleet = m.fleet(vehicles, d.stops, pickups=pickups, pairs=pairs, prizes=d.prize, **times)
    m.minimize(fleet.cost)
    tours = fleet.tours(result := solved(m, 3500))
    assert given.evaluate(d, [[each.stops for each in tours if each.kind == k] for k in range(4)]) == result.objective
