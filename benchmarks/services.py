"""What a service sees: how late its event loop runs beside two solves, how soon one cancels, and how soon a plan is
repaired."""

from __future__ import annotations

import asyncio
import json
import random
import sys
import time
from datetime import datetime, timedelta
from statistics import quantiles

import propsolve as ps
from benchmarks.classics.timing import Stopwatch
from benchmarks.report import at_least, at_most
from examples import factory
from examples.service import job_shop


def shop(size: int) -> ps.Model:
    rng = random.Random(size)
    return job_shop([[(k, rng.randint(1, 99)) for k in rng.sample(range(size), size)] for _ in range(size)])


async def event_loop() -> list[bool]:
    model, delays = shop(30), []
    await shop(3).solve_async()  # the first call imports what it needs

    async def tick() -> None:
        while True:
            before = time.perf_counter()
            await asyncio.sleep(0.005)
            delays.append(1000 * (time.perf_counter() - before - 0.005))

    ticking = asyncio.create_task(tick())
    alone = await model.solve_async(time_limit=3, on_solution=lambda _: asyncio.sleep(0))
    ticking.cancel()
    both = await asyncio.gather(model.solve_async(time_limit=3), model.solve_async(time_limit=3))
    solving = asyncio.create_task(model.solve_async())
    await asyncio.sleep(1)
    before = time.perf_counter()
    solving.cancel()
    await asyncio.wait([solving])
    return [
        at_most("seconds to cancel", time.perf_counter() - before, 1),
        at_most("milliseconds by which the loop is late, 99th percentile", quantiles(delays, n=100)[-1], 2),
        at_least("work of two solves over that of one", sum(each.stats.work for each in both) / alone.stats.work, 1.7),
    ]


def repair() -> list[bool]:
    """Of 600 operations, on the second day. A mill is down for two days from when its task ends."""
    rng, now = random.Random(1), datetime(2027, 1, 5, 10)
    orders, horizon = [factory.random_order(rng) for _ in range(150)], datetime(2027, 2, 6)
    setups = [[(a != b) * rng.randint(15, 30) * factory.MINUTE for b in range(4)] for a in range(4)]
    repairs: dict[str, list[tuple[datetime, datetime]]] = {name: [] for name in factory.MACHINES}
    model, _, on = factory.factory(orders, setups, repairs, horizon)
    first = model.solve(time_limit=5)
    plan = json.loads(json.dumps(first.to_dict()))
    failure = max([now, *(row["end"] for row in first.tasks(on["mill0"]) if row["start"] < now)])
    model, jobs, _ = factory.factory(orders, setups, repairs | {"mill0": [(failure, failure + timedelta(2))]}, horizon)
    tasks = {task: datetime.fromisoformat(plan["tasks"][task.name]["start"]) for job in jobs for task in job}
    model.keep(plan, [task for task, start in tasks.items() if start < now])
    moved = model.keep(plan, rest := [task for task, start in tasks.items() if start >= now], weight=100)
    model.add(task.start >= now for task in rest)
    result = (watch := Stopwatch(5)).solve(model)
    print(f"cost {first.objective:,}, then {result.objective:,} with {result[moved]} of {len(rest)} tasks moved")
    return [at_most("seconds to a valid plan after a breakdown", watch.first or 5, 2)]


if __name__ == "__main__":
    sys.exit(not all([*asyncio.run(event_loop()), *repair()]))
