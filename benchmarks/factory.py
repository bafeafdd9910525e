"""The factory of the examples on the orders of `factory.py` in a folder, which also checks the plan and has a rule to
beat.
"""

from __future__ import annotations

import argparse
import importlib
import sys
from pathlib import Path
from typing import Any

import propsolve as ps
from benchmarks.classics.timing import Stopwatch
from benchmarks.report import at_most
from examples.factory import MINUTE, Order, factory

# For each number of orders, the most that the cost may be of that of the dispatching rule.
TARGETS = {150: 0.75, 500: 0.9}


def stated(given: Any, data: Any) -> tuple[ps.Model, Any, Any]:
    """`given` is the module that made the data."""
    orders = []
    for j in data.jobs:
        times = [{k: time * MINUTE for k, time in data.modes[j, stage].items()} for stage in ("cut", "mill")]
        terms = given.moment(data.release[j]), given.moment(data.due[j]), data.weight[j], data.family[j]
        orders.append(Order._make([*terms, *times, data.size[j], data.pack[j] * MINUTE, data.crew[j]]))
    repairs = {name: [tuple(map(given.moment, pair)) for pair in own] for name, own in data.down.items()}
    return factory(orders, [[time * MINUTE for time in row] for row in data.setup], repairs, given.moment(data.horizon))


def cost_of(given: Any, data: Any, result: ps.Result, jobs: Any, on: Any) -> int:
    starts = {
        (j, stage): result[task.start] for j in data.jobs for stage, task in zip(given.STAGES, jobs[j], strict=True)
    }
    machines = {(j, k[:-1]): k for k, tasks in on.items() for j, task in tasks.items() if result[task.present]}
    return given.evaluate(data, starts, machines)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    sys.path.insert(0, str(parser.parse_args().folder))
    given, met = importlib.import_module("factory"), []
    for count, target in TARGETS.items():
        data, watch = given.instance(count), Stopwatch(10)
        model, *tasks = stated(given, data)
        cost = cost_of(given, data, result, *tasks) if (result := watch.solve(model)) else float("inf")
        rule = given.evaluate(data, *given.dispatch(data))
        met.append(at_most(f"{count} orders, {cost:,} over the rule's {rule:,}", cost / rule, target))
        met.append(at_most(f"{count} orders, seconds to a first plan", watch.first or 10, 2))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
