"""Calendars and steps, against definitions that go instant by instant."""

from decimal import Decimal
from itertools import product

import pytest

import propsolve as ps
from propsolve.constraints.calendars.steps import Pieces, Piecewise
from tests.cases import definitions
from tests.cases.vocabulary import ours
from tests.harness import check_case

SHIFTS = ps.Calendar([(2, 5), (7, 9), (9, 12)])
OPEN = [2, 3, 4, 7, 8, 9, 10, 11]


def some(rng, values):
    return sorted(rng.sample(values, rng.randint(1, 5)))


def test_a_function_of_pieces():
    def case(rng):
        starts = sorted(rng.sample(range(-2, 7), rng.randint(1, 4)))
        values, slopes = (
            sorted(rng.choices(range(-3, 9), k=len(starts)), reverse=rng.random() < 0.3),
            rng.choices([0, 1], k=len(starts)),
        )
        pieces = Pieces(tuple(starts), tuple(values), tuple(slopes))

        def holds(x, y):
            piece = max((k for k, start in enumerate(starts) if start <= x), default=0)
            return y == values[piece] + slopes[piece] * (x - starts[piece])

        spelled = rng.random() < 0.2
        return (
            [some(rng, range(-4, 9)), some(rng, range(-3, 9))],
            lambda x, y: (Piecewise(x, pieces).as_sum() if spelled else Piecewise(x, pieces)) == y,
            holds,
        )

    check_case(case)


@pytest.mark.parametrize("pauses", [False, True])
def test_a_task_on_a_calendar(pauses):
    def case(rng):
        instants = [time for time in range(9) if rng.random() < 0.7]
        return (
            [some(rng, range(-1, 10)), some(rng, range(-1, 6)), some(rng, range(-1, 4))],
            lambda start, length, work: ours.OnCalendar(start, length, work if pauses else None, instants),
            lambda start, length, work: definitions.OnCalendar(start, length, work if pauses else None, instants),
        )

    check_case(case)


def test_a_task_with_fixed_work():
    def case(rng):
        instants, work = [time for time in range(12) if rng.random() < 0.7], rng.randint(0, 6)
        return (
            [some(rng, range(-1, 13)), some(rng, range(-1, 10))],
            lambda start, length: ours.OnCalendar(start, length, work, instants),
            lambda start, length: definitions.OnCalendar(start, length, work, instants),
        )

    check_case(case)


def placements(**arguments):
    m = ps.Model()
    task = m.interval_var(**arguments, calendar=SHIFTS)
    return sorted((each[task].start, each[task].end) for each in m.solutions())


def test_a_task_fits_one_stretch_or_pauses():
    assert placements(start=(0, 20), duration=3) == [(2, 5), (7, 10), (8, 11), (9, 12)]
    assert placements(start=(0, 20), work=3) == [(2, 5), (3, 8), (4, 9), (7, 10), (8, 11), (9, 12)]
    assert placements(start=4, work=(1, 3)) == [(4, 5), (4, 8), (4, 9)]
    assert placements(end=(0, 8), work=3) == [(2, 5), (3, 8)]
    assert placements(start=(3, 7), end=(5, 8)) == [(3, 5), (4, 5), (5, 5), (7, 7), (7, 8)]
    assert placements(start=(0, 20), work=9) == []


def test_calendars_combine():
    def instants(calendar):
        m = ps.Model()
        task = m.interval_var((-5, 20), 1, calendar=calendar)
        return sorted(each[task.start] for each in m.solutions())

    assert instants(SHIFTS & ps.Calendar([(4, 8)])) == [4, 7]
    assert instants(SHIFTS | [(-2, -1)]) == [-2, *OPEN] and instants(SHIFTS - [(3, float("inf"))]) == [2]


def test_the_cost_of_filtering_does_not_grow_with_the_horizon():
    m, unit = ps.Model(), 10**10
    calendar = ps.Calendar([(day * 24 * unit, (day * 24 + 8) * unit) for day in range(100)])
    first, second = (m.interval_var((0, 2400 * unit), work=30 * unit, calendar=calendar) for _ in range(2))
    m.add(first.end <= second.start)
    m.minimize(second.end)
    result = m.solve()
    assert result.objective == (7 * 24 + 4) * unit and result.stats.propagations < 20_000


def test_a_capacity_and_a_price_that_change(tmp_path):
    m, crew, price = ps.Model(), ps.Steps({1: 2, 3: 0, 4: 3}), ps.Steps({0: Decimal("2.5"), 2: 1, 5: 4})
    tasks = [m.interval_var((0, 6), 2) for _ in range(2)]
    m.add(ps.Cumulative(tasks, [1, 2], crew))
    loads = {
        (a, b): [(a <= t < a + 2) + 2 * (b <= t < b + 2) for t in range(8)] for a, b in product(range(7), repeat=2)
    }
    plans = [starts for starts, own in loads.items() if all(load <= crew(time) for time, load in enumerate(own))]
    assert m.count() == len(plans) > 0
    m.minimize(ps.Sum(price(task.start) for task in tasks))
    assert m.solve().objective == min(price(a) + price(b) for a, b in plans) == 2
    ps.write(m, tmp_path / "crew.xml")
    assert ps.read(tmp_path / "crew.xml").count() == len(plans)


def test_a_domain_may_be_given_as_ranges():
    assert ps.Model().int_var(values=[range(0, 10**12), -5, range(2 * 10**12, 3 * 10**12)]).ranges == (
        (-5, -5),
        (0, 10**12 - 1),
        (2 * 10**12, 3 * 10**12 - 1),
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda m: m.interval_var((0, 9), work=3), "give calendar="),
        (lambda m: m.interval_var((0, 9), 3, work=3, calendar=SHIFTS), "takes the place of duration"),
        (lambda m: m.interval_var((0, 9), work=-1, calendar=SHIFTS), "work is 0 or more"),
        (lambda m: m.interval_var((0, 9), 3, calendar=ps.Calendar.weekly((6, 14))), "needs dates"),
        (lambda m: ps.Calendar([(5, 2)]), "ends before it starts"),
        (lambda m: ps.Calendar.weekly(("6", "noon")), "time of day"),
        (lambda m: ps.Calendar.weekly((6, 14), "Mon-Fry"), "days has names"),
        (lambda m: ps.Cumulative([m.interval_var(0, 1)], 1, ps.Steps({0: 1.5})), "whole numbers"),
    ],
)
def test_a_mistake_is_named(call, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        call(ps.Model())
