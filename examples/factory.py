"""A factory in real dates. Each order is cut, milled, cured and packed, and costs its weight for each late minute.

A cut may not span a break, and needs a setup between families, which one operator does. Milling pauses over breaks.
The ovens run day and night, each run with one family. Three people pack on the early shift, and two on the late one.
"""

import random
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import propsolve as ps

MINUTE, MONDAY = timedelta(minutes=1), datetime(2027, 1, 4)
MACHINES = ["cut0", "cut1", "cut2", "mill0", "mill1", "mill2", "mill3", "oven"]


class Order(NamedTuple):
    release: datetime
    due: datetime
    weight: int
    family: int
    cutting: dict[str, timedelta]  # by machine
    milling: dict[str, timedelta]
    size: int
    packing: timedelta
    crew: int


def factory(orders: list[Order], setups: Any, repairs: dict[str, Any], horizon: datetime) -> tuple[ps.Model, Any, Any]:
    """`repairs` has the stretches in which each machine, and one of the ovens, is down."""
    m = ps.Model(timeline=ps.Timeline(MONDAY, MINUTE))
    shifts = ps.Calendar.weekly([("06:00", "13:45"), ("14:15", "22:00")], "Mon-Fri")
    on: dict[str, dict[int, ps.Interval]] = {name: {} for name in repairs if name != "oven"}
    jobs = []
    for j, order in enumerate(orders):
        window = order.release, horizon
        cut, mill = (m.interval_var(window, end=window, name=f"{stage} {j}") for stage in ("cut", "mill"))
        for k, time in order.cutting.items():
            on[k][j] = m.interval_var(cut.start, time, present=m.bool_var(f"{k} {j}"), calendar=shifts - repairs[k])
        for k, time in order.milling.items():
            on[k][j] = m.interval_var(mill.start, work=time, present=m.bool_var(f"{k} {j}"), calendar=shifts)
        m.add(ps.Alternative(cut, [on[k][j] for k in order.cutting]))
        m.add(ps.Alternative(mill, [on[k][j] for k in order.milling]))
        cure = m.interval_var(window, timedelta(hours=5), name=f"cure {j}")
        jobs.append((cut, mill, cure, m.interval_var(window, order.packing, calendar=shifts, name=f"pack {j}")))
        m.add(first.end <= second.start for first, second in pairwise(jobs[j]))
    families, changeovers = dict(enumerate(order.family for order in orders)), []
    for k, tasks in on.items():
        if k.startswith("cut"):
            m.add(cutter := ps.NoOverlap(tasks, setups=setups, families=families), name=k)
            changeovers += [cutter.setup(j) for j in tasks]
        else:
            m.add(ps.NoOverlap([*tasks.values(), *(m.interval_var(a, end=b) for a, b in repairs[k])]), name=k)
    m.add(ps.NoOverlap(changeovers), name="operator")
    ovens = ps.Steps(
        {MONDAY: 2} | {time: count for pair in repairs["oven"] for time, count in zip(pair, (1, 2), strict=True)}
    )
    m.add(ps.Batches([job[2] for job in jobs], families, [each.size for each in orders], 10, ovens), name="ovens")
    days = [MONDAY + timedelta(days=n) for n in range((horizon - MONDAY).days + 1)]
    packers = ps.Steps({day + timedelta(hours=hour): count for day in days for hour, count in ((6, 3), (14, 2))})
    m.add(ps.Cumulative([job[3] for job in jobs], [each.crew for each in orders], packers), name="packers")
    m.minimize(ps.Sum(each.weight * ps.Max(0, job[3].end - each.due) for each, job in zip(orders, jobs, strict=True)))
    return m, jobs, on


def random_order(rng: random.Random) -> Order:
    release = MONDAY + timedelta(days=rng.randrange(3), hours=rng.randint(6, 20))
    cutting = {f"cut{k}": rng.randint(30, 90) * MINUTE for k in rng.sample(range(3), 2)}
    milling = {f"mill{k}": rng.randint(60, 200) * MINUTE for k in rng.sample(range(4), 2)}
    terms = release + timedelta(hours=rng.randint(16, 40)), rng.randint(1, 5), rng.randrange(4)
    return Order(release, *terms, cutting, milling, rng.randint(1, 4), rng.randint(20, 60) * MINUTE, rng.randint(1, 2))


if __name__ == "__main__":
    rng = random.Random(1)
    repairs = {
        name: [(start := datetime(2027, 1, 5, 7 + n % 4), start + timedelta(hours=2))]
        for n, name in enumerate(MACHINES)
    }
    setups = [[(before != after) * rng.randint(15, 30) * MINUTE for after in range(4)] for before in range(4)]
    model, *_ = factory([random_order(rng) for _ in range(80)], setups, repairs, datetime(2027, 1, 23))
    result = model.solve(time_limit=2)
    print(result.status, result.objective)
    for row in result.tasks()[:4]:
        print(f"{row['name']}: {row['start']:%a %H:%M} to {row['end']:%a %H:%M}")
