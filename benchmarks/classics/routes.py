"""One tour; vehicles with capacities, time windows or prizes; mixed fleets; several depots.

The files are those of github.com/PyVRP/Instances and, for time windows, of ScheduleOpt/optalcp-benchmarks. The best
known values are from CVRPLIB and PyVRP. Each family has its own convention for turning distances into integers.
"""

from __future__ import annotations

import random
import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

import propsolve as ps
from benchmarks.classics.timing import Instance, Stopwatch

# For each tour: its kind of vehicle and its customers.
Plan = list[tuple[int, list[int]]]


class Territory(NamedTuple):
    """The depots are the first of its `points`. Times and costs are in units of 1 / `scale`."""

    points: Any
    vehicles: list[ps.Vehicle]
    demands: Sequence[int]
    service: Sequence[int] = ()
    windows: Sequence[Sequence[int]] = ()
    prizes: Sequence[int] = ()
    scale: int = 1
    rounded: Callable[[Any], Any] = np.rint

    def customers(self) -> range:
        return range(len({each.depot for each in self.vehicles}), len(self.points))

    def distances(self) -> Any:
        x, y = np.array(self.points, float).T
        return self.rounded(self.scale * np.hypot(x[:, None] - x, y[:, None] - y)).astype(np.int64)


def read_vrplib(text: str, scale: int = 1, rounded: Callable[[Any], Any] = np.rint) -> Territory:
    fields, tables = {}, {}  # type: dict[str, str], dict[str, list[list[float]]]
    for line in filter(None, map(str.strip, text.splitlines())):
        if line.endswith("_SECTION"):
            rows = tables[line.removesuffix("_SECTION")] = []
        elif ":" in line:
            fields[line.split(":")[0].strip()] = line.split(":")[1].strip()
        elif line != "EOF":
            rows.append([float(word) for word in line.split()[1:]])
    size = int(fields["DIMENSION"])

    def numbers(name: str, count: int, otherwise: int, unit: int = 1) -> list[int]:
        """From a section, or one for all from the header."""
        given = [row[0] for row in tables.get(name, ())] or [float(fields.get(name, otherwise))] * count
        return [round(unit * each) for each in given]

    count = int(fields.get("VEHICLES", size - 1))
    traits = [("VEHICLES_DEPOT", 1, 1), ("CAPACITY", 0, 1), ("VEHICLES_FIXED_COST", 0, scale)]
    traits += [("VEHICLES_UNIT_DISTANCE_COST", 1, 1), ("VEHICLES_MAX_DURATION", 0, scale)]
    kinds = Counter(zip(*(numbers(name, count, *rest) for name, *rest in traits), strict=True))
    vehicles = [
        ps.Vehicle(depot - 1, ..., alike, capacity, fee, rate, max_duration=shift or None)
        for (depot, capacity, fee, rate, shift), alike in kinds.items()
    ]
    service = [0, *numbers("SERVICE_TIME", size, 0, scale)[1:]]
    windows = [[round(scale * time) for time in row] for row in tables.get("TIME_WINDOW", ())]
    prizes = numbers("PRIZE", 0, 0, scale)
    return Territory(
        tables["NODE_COORD"], vehicles, numbers("DEMAND", size, 0), service, windows, prizes, scale, rounded
    )


def read_solomon(text: str) -> Territory:
    fleet, *rows = (list(map(int, line.split())) for line in re.findall(r"^[ \t]*\d[\d \t]*", text, re.MULTILINE))
    table, vehicles = np.array(rows), [ps.Vehicle(count=fleet[0], capacity=fleet[1])]
    times = (10 * table[:, 6]).tolist(), (10 * table[:, 4:6]).tolist()
    return Territory(table[:, 1:3], vehicles, table[:, 3].tolist(), *times, scale=10, rounded=np.floor)


def generated_territory(stops: int) -> Territory:
    rng = random.Random(1)
    points = [(rng.randrange(1000), rng.randrange(1000)) for _ in range(stops + 1)]
    return Territory(points, [ps.Vehicle(count=stops, capacity=200)], [0, *rng.choices(range(1, 20), k=stops)])


read_exactly = partial(read_vrplib, scale=1000)
INSTANCES = [
    Instance("pr1002", "routes", "pr1002.vrp", read_vrplib, 259045),
    Instance("X-n200-k36", "routes", "X-n200-k36.vrp", read_vrplib, 58578),
    Instance("X-n491-k59", "routes", "X-n491-k59.vrp", read_vrplib, 66483),
    Instance("X-n1001-k43", "routes", "X-n1001-k43.vrp", read_vrplib, 72355),
    Instance("RC2_4_1", "routes", "RC2_4_1.txt", read_solomon, 61473),
    Instance("R1_10_1", "routes", "R1_10_1.txt", read_solomon, 530261),
    Instance("RC1_10_1, prizes", "routes", "RC1_10_1.vrp", partial(read_vrplib, scale=10, rounded=np.floor), 248104),
    Instance("X148-HVRP", "routes", "X148-HVRP.vrp", read_exactly, 8028527330),
    Instance("X303-FSMFD", "routes", "X303-FSMFD.vrp", read_exactly, 3572577000),
    Instance("PR11A", "routes", "PR11A.vrp", read_exactly, 6655548),
]
# With none, the target is the peer's mean.
TARGETS: dict[str, float] = {}


def is_in_time(territory: Territory, distances: Any, path: Sequence[int], shift: int | None) -> bool:
    """The tour that sets out as late as it can is the shortest."""
    windows, steps = territory.windows, [territory.service[a] + distances[a, b] for a, b in pairwise(path)]
    leave = windows[path[-1]][1]
    for place, step in zip(path[-2::-1], steps[::-1], strict=True):
        leave = min(leave - step, windows[place][1])
    now = leave
    for place, step in zip(path[1:], steps, strict=True):
        if (now := max(now + step, windows[place][0])) > windows[place][1]:
            return False
    return leave >= windows[path[0]][0] and (shift is None or now - leave <= shift)


def cost_of(territory: Territory, plan: Plan) -> int:
    """Checks it without any solver."""
    distances, visits = territory.distances(), Counter(stop for _, stops in plan for stop in stops)
    assert set(visits.values()) <= {1} and set(visits) <= set(territory.customers())
    cost = sum(territory.prizes[stop] for stop in territory.customers() if stop not in visits)
    for kind, stops in plan:
        vehicle: Any = territory.vehicles[kind]
        path = [vehicle.depot, *stops, vehicle.depot]
        assert sum(other == kind for other, _ in plan) <= vehicle.count
        assert sum(territory.demands[stop] for stop in stops) <= vehicle.capacity
        assert not territory.windows or is_in_time(territory, distances, path, vehicle.max_duration)
        cost += vehicle.fixed_cost + vehicle.distance_cost * int(distances[path[:-1], path[1:]].sum())
    return cost


def model_of(territory: Territory) -> tuple[ps.Model, ps.Fleet]:
    m, distances, stops = ps.Model(), territory.distances(), territory.customers()
    rules: dict[str, Any] = {"demands": territory.demands}
    if territory.windows:
        rules |= {"travel": distances, "service": territory.service, "windows": territory.windows}
    if territory.prizes:
        rules["prizes"] = {stop: territory.prizes[stop] for stop in stops}
    fleet = m.fleet(territory.vehicles, stops, distances, **rules)
    m.minimize(fleet.cost)
    return m, fleet


def by_propsolve(territory: Territory, watch: Stopwatch) -> Plan | None:
    m, fleet = model_of(territory)
    return [(tour.kind, tour.stops) for tour in fleet.tours(result)] if (result := watch.solve(m)) else None


def by_pyvrp(territory: Territory, watch: Stopwatch) -> Plan | None:
    """Its penalties expect loads on the scale of the distances."""
    import pyvrp

    def hours(place: Any) -> dict[str, int]:
        return dict(zip(("tw_early", "tw_late"), territory.windows[place], strict=True)) if territory.windows else {}

    def client(place: int) -> Any:
        details = hours(place) | {"service_duration": territory.service[place] if territory.windows else 0}
        details |= {"prize": territory.prizes[place], "required": False} if territory.prizes else {}
        return pyvrp.Client(place, [territory.scale * territory.demands[place]], **details)

    def vehicle_type(each: Any) -> Any:
        details = hours(each.depot) | {"unit_distance_cost": each.distance_cost}
        details |= {"shift_duration": each.max_duration} if each.max_duration else {}
        capacity = [territory.scale * each.capacity]
        return pyvrp.VehicleType(each.count, capacity, each.depot, each.depot, each.fixed_cost, **details)

    customers, matrices = territory.customers(), [territory.distances()]
    locations = [pyvrp.Location(x, y) for x, y in territory.points]
    depots = [pyvrp.Depot(place, **hours(place)) for place in range(customers.start)]
    kinds = list(map(vehicle_type, territory.vehicles))
    data = pyvrp.ProblemData(locations, list(map(client, customers)), depots, kinds, matrices, matrices)
    watch.start()
    best = pyvrp.solve(data, lambda _: watch.is_over(), collect_stats=False).best
    plan = [(tour.vehicle_type(), [customers[at.idx] for at in tour if at.is_client()]) for tour in best.routes()]
    return plan if best.is_feasible() else None


PEER = "PyVRP"
PEERS = [by_pyvrp]
