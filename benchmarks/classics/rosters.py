"""The shift scheduling instances of Curtois and Qu, in the usual 0/1 model. Wishes and cover cost; contracts are hard.

The files are in github.com/PetterS/monolith. The values are the best after an hour that ORProjects/NRP lists; better
ones are known.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise, product
from typing import Any, NamedTuple

import propsolve as ps
from benchmarks.classics.timing import Instance, Stopwatch

# For each person and day: the shift, or None.
Roster = list[list[int | None]]


class Contract(NamedTuple):
    """A run of work or of rest may be too short where it touches an end of the period."""

    most_shifts: Sequence[int]
    days_off: Sequence[int]
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    most_weekends: int


class Ward(NamedTuple):
    """It starts on a Monday. A wish is (person, day, shift, weight), and cover is (day, shift, need, under, over)."""

    days: int
    minutes: Sequence[int]
    barred_after: Sequence[Sequence[int]]
    contracts: Sequence[Contract]
    wanted: Sequence[Sequence[int]]
    unwanted: Sequence[Sequence[int]]
    cover: Sequence[Sequence[int]]


def read_ward(text: str) -> Ward:
    _, *pieces = re.split(r"SECTION_(\w+)", re.sub(r"#.*", "", text))
    tables = {
        name: [line.split(",") for line in body.split()] for name, body in zip(pieces[::2], pieces[1::2], strict=True)
    }
    shifts, people = ([row[0] for row in tables[name]] for name in ("SHIFTS", "STAFF"))
    days_off = {name: [int(day) for day in days if day] for name, *days in tables["DAYS_OFF"]}
    contracts = []
    for name, limits, *numbers in tables["STAFF"]:
        most = dict(re.findall(r"([^|=]+)=(\d+)", limits))
        contracts.append(
            Contract._make([[int(most[each]) for each in shifts], days_off.get(name, []), *map(int, numbers)])
        )
    wanted, unwanted = (
        [(people.index(name), int(day), shifts.index(shift), int(weight)) for name, day, shift, weight in tables[title]]
        for title in ("SHIFT_ON_REQUESTS", "SHIFT_OFF_REQUESTS")
    )
    barred = [[shifts.index(each) for each in row[2].split("|") if each] for row in tables["SHIFTS"]]
    cover = [(int(day), shifts.index(shift), *map(int, numbers)) for day, shift, *numbers in tables["COVER"]]
    minutes = [int(row[1]) for row in tables["SHIFTS"]]
    return Ward(int(tables["HORIZON"][0][0]), minutes, barred, contracts, wanted, unwanted, cover)


BEST_KNOWN = {5: 1143, 8: 1308, 12: 4040, 13: 1905, 15: 3928, 19: 3218}
INSTANCES = [Instance(f"roster{n}", "rosters", f"Instance{n}.txt", read_ward, best) for n, best in BEST_KNOWN.items()]
TARGETS = {"rosters": 35.0}


def cost_of(ward: Ward, roster: Roster) -> int:
    """Checks it without any solver."""
    for contract, row in zip(ward.contracts, roster, strict=True):
        worked = {day: shift for day, shift in enumerate(row) if shift is not None}
        assert worked.keys().isdisjoint(contract.days_off)
        assert all(row.count(shift) <= most for shift, most in enumerate(contract.most_shifts))
        assert contract.least_minutes <= sum(ward.minutes[shift] for shift in worked.values()) <= contract.most_minutes
        assert all(worked.get(day + 1) not in ward.barred_after[shift] for day, shift in worked.items())
        assert len({day // 7 for day in worked if day % 7 >= 5}) <= contract.most_weekends
        for works, run in groupby(range(ward.days), worked.__contains__):
            days = list(run)
            shortest = contract.shortest_run if works else contract.shortest_rest
            assert len(days) >= shortest or days[0] == 0 or days[-1] == ward.days - 1
            assert len(days) <= contract.longest_run or not works
    cost = sum(weight * (roster[person][day] != shift) for person, day, shift, weight in ward.wanted)
    cost += sum(weight * (roster[person][day] == shift) for person, day, shift, weight in ward.unwanted)
    for day, shift, need, under, over in ward.cover:
        surplus = [row[day] for row in roster].count(shift) - need
        cost += max(over * surplus, -under * surplus)
    return cost


def rules_of(ward: Ward, contract: Contract, row: Any, new_integer: Callable[[int], Any], total: Any) -> Iterator[Any]:
    """Of one person, whose flags go by day and shift."""
    works = list(map(total, row))
    yield from (works[day] <= int(day not in contract.days_off) for day in range(ward.days))
    counts = [total(column) for column in zip(*row, strict=True)]
    yield from (count <= most for count, most in zip(counts, contract.most_shifts, strict=True))
    minutes = total([length * flag for day in row for length, flag in zip(ward.minutes, day, strict=True)])
    yield from (minutes >= contract.least_minutes, minutes <= contract.most_minutes)
    for (today, tomorrow), (shift, barred) in product(pairwise(row), enumerate(ward.barred_after)):
        yield from [total([today[shift], *(tomorrow[each] for each in barred)]) <= 1] * bool(barred)
    for last in range(contract.longest_run, ward.days):
        yield total(works[last - contract.longest_run : last + 1]) <= contract.longest_run
    for flags, shortest in ((works, contract.shortest_run), ([1 - each for each in works], contract.shortest_rest)):
        for before, after in product(range(ward.days), repeat=2):
            if 1 < after - before <= shortest:
                yield total(flags[before + 1 : after]) <= flags[before] + flags[after] + after - before - 2
    weekends = [new_integer(1) for _ in range(ward.days // 7)]
    yield from (weekends[day // 7] >= works[day] for day in range(ward.days) if day % 7 >= 5)
    yield total(weekends) <= contract.most_weekends


def stated(ward: Ward, new_integer: Callable[[int], Any], add: Callable[[Any], Any], total: Any) -> tuple[Any, Any]:
    """For either solver. Returns the flags by person, day and shift, and the cost."""
    x = [[[new_integer(1) for _ in ward.minutes] for _ in range(ward.days)] for _ in ward.contracts]
    for contract, row in zip(ward.contracts, x, strict=True):
        for rule in rules_of(ward, contract, row, new_integer, total):
            add(rule)
    costs = [weight - weight * x[person][day][shift] for person, day, shift, weight in ward.wanted]
    costs += [weight * x[person][day][shift] for person, day, shift, weight in ward.unwanted]
    for day, shift, need, under, over in ward.cover:
        short, spare = new_integer(need), new_integer(len(x))
        add(total([row[day][shift] for row in x]) + short == need + spare)
        costs.append(under * short + over * spare)
    return x, total(costs)


def roster_in(x: Any, value: Callable[[Any], int]) -> Roster:
    return [[max((k for k, flag in enumerate(day) if value(flag)), default=None) for day in row] for row in x]


def by_propsolve(ward: Ward, watch: Stopwatch) -> Roster | None:
    m = ps.Model()
    x, cost = stated(ward, partial(m.int_var, 0), m.add, ps.Sum)
    m.minimize(cost)
    return roster_in(x, result.__getitem__) if (result := watch.solve(m)) else None


def by_cp_sat(ward: Ward, watch: Stopwatch, workers: int) -> Roster | None:
    from ortools.sat.python import cp_model

    m = cp_model.CpModel()
    x, cost = stated(ward, lambda most: m.new_int_var(0, most, ""), m.add, sum)
    m.minimize(cost)
    return roster_in(x, solver.value) if (solver := watch.solve_by_cp_sat(m, workers)) else None


PEER = "CP-SAT"
PEERS = [partial(by_cp_sat, workers=1), partial(by_cp_sat, workers=8)]
