"""What a fleet offers and refuses. Its answers are compared with brute force in routing/."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest

import propsolve as ps
from propsolve.constraints.fleet.along import Along
from tests.harness import check_case

KM = [[0, 4, 6, 5], [4, 0, 3, 8], [6, 3, 0, 4], [5, 9, 4, 0]]
STOPS = [1, 2, 3]


def best(vehicles, stops=STOPS, **data):
    m = ps.Model()
    fleet = m.fleet(vehicles, stops, **data)
    m.minimize(fleet.cost)
    return fleet, m.solve()


def test_a_tour_tells_its_times_loads_and_costs():
    van = ps.Vehicle(capacity=9, fixed_cost=100, duration_cost=2, window=(10, 99), breaks=[(16, 26, 3)])
    data = {"service": 1, "windows": {1: (0, 14), 3: (27, 27)}, "demands": {1: 5}, "pairs": {(2, 3): 7}}
    fleet, result = best(van, travel=KM, **data)
    (tour,) = fleet.tours(result)
    assert (tour.kind, tour.stops, tour.loads, tour.distance) == (0, [1, 2, 3], [0, 7, 0], 16)
    assert (tour.times[0], tour.times[2], len(tour.breaks)) == (14, 27, 1)
    assert tour.cost == result.objective == 100 + 16 + 2 * (33 - 10)
    assert [result[fleet.next[each]] for each in STOPS] == [2, 3, 0]
    assert [result[fleet.load[each]] for each in STOPS] == tour.loads and result[fleet.used] == 1


NAMES = ["depot", "a", "b", "c"]
BY_NAME = {(a, b): KM[i][j] for i, a in enumerate(NAMES) for j, b in enumerate(NAMES) if a != b}


@pytest.mark.parametrize(
    "distance", [BY_NAME, pd.Series(BY_NAME), pd.Series(BY_NAME).unstack(), lambda a, b: BY_NAME[a, b]], ids=type
)
def test_places_may_be_labels(distance):
    fleet, result = best(ps.Vehicle("depot", end=None), NAMES[1:], distance=distance, prizes={"c": 3})
    assert [tour.stops for tour in fleet.tours(result)] == [["a", "b"]] and result.objective == 4 + 3 + 3
    assert fleet.places[result[fleet.next["a"]]] == "b" and result[fleet.next["b"]] == -1


@pytest.mark.parametrize("form", [np.array, lambda rows: np.array(rows, float), pd.DataFrame, tuple])
def test_a_matrix_may_have_any_form_and_more_places(form):
    assert best(ps.Vehicle(depot=3), [1, 2], distance=form(KM))[1].objective == 4 + 3 + 8


def test_a_fleet_is_copied_and_sent_to_workers():
    m = ps.Model()
    m.minimize(m.fleet(ps.Vehicle(count=2), STOPS, KM).cost)
    assert m.copy().solve().objective == pickle.loads(pickle.dumps(m)).solve().objective == 16
    assert m.solve(workers=2).objective == 16


@pytest.mark.parametrize(
    ("vehicle", "data", "words"),
    [
        ({}, {"travel": KM, "windows": {2: (0, 5)}}, "the stop 2: it closes at 5, and cannot be reached before 6"),
        ({"capacity": 4}, {"demands": {3: 5}}, "the stop 3: its load of 5 exceeds the capacity of 4"),
        ({"capacity": 4}, {"pickups": [0, 2, 2, 2]}, "the pickups add up to 6, and all the vehicles together carry 4"),
        ({"max_duration": 11}, {"travel": KM}, "the stop 2: a tour to it lasts at least 12"),
        ({}, {"distance": np.where(np.arange(4) == 1, math.inf, KM)}, "the stop 1: no way leads there and back"),
    ],
)
def test_an_impossible_fleet_says_why(vehicle, data, words):
    m = ps.Model()
    fleet = m.fleet(ps.Vehicle(**vehicle), STOPS, **{"distance": KM} | data)
    assert m.solve().status == "unsatisfiable"
    assert words in fleet.obstacles[0] and words in str(m.explain())


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ({"distance": None}, "needs distance or travel"),
        ({"distance": KM[:3]}, "a row and a column for each place up to 3"),
        ({"distance": np.array(KM) / 2}, "distance from 1 to 2"),
        ({"distance": -np.array(KM)}, "distance from 1 to 2"),
        ({"distance": np.where(np.array(KM) == 9, np.nan, KM)}, "distance from 3 to 1"),
        ({"stops": [0, 1]}, "both a depot and one of the stops"),
        ({"stops": [1, 1]}, "twice"),
        ({"windows": {1: (0, 5)}}, "windows needs travel"),
        ({"demands": [1, 1, 1]}, "no entry for the stop 3"),
        ({"demands": [1, 1, 1, 1]}, "for the depot 0"),
        ({"demands": {1: (1, 2), 2: 3}}, "as many dimensions"),
        ({"prizes": {"a": 1}}, "none for any place"),
        ({"pairs": {(1, 2): 1, (2, 3): 1}}, "in pairs twice"),
        ({"allowed": {1: "bus"}}, "none of the vehicles"),
    ],
)
def test_bad_data_are_refused_by_name(data, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        ps.Model().fleet(**{"vehicles": ps.Vehicle(), "stops": STOPS, "distance": KM} | data)


def test_a_quantity_is_handed_along():
    def case(rng):
        domains = [sorted(rng.sample(range(4), rng.randint(1, 3))) for _ in range(6)]
        is_exact = rng.random() < 0.5

        def holds(first, second, *values):
            gaps = [values[3] - values[0]] * (first == 2) + [values[2] - values[1]] * (second == 1)
            return max(first, second) <= 2 and all(gap == 0 if is_exact else gap >= 0 for gap in gaps)

        return domains, lambda *xs: Along(xs[:2], xs[2:4], xs[4:], is_exact), holds

    check_case(case, None)
