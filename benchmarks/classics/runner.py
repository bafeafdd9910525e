"""Solves the public instances that lie anywhere in a folder, each in a process of its own, and checks every plan.

A run's *excess* is how far above the best known value it ends. In a mean it counts as at most 100%, as does no plan.
"""

from __future__ import annotations

import argparse
import gzip
import re
import resource
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.classics.timing import Stopwatch
from benchmarks.report import at_most, print_table

FIELDS = ("schedules", "routes", "rosters")


class Outcome(NamedTuple):
    cost: int | None
    bound: float | None
    first: float | None
    megabytes: int


def run(field: str, number: int, path: Path, peer: int | None, seconds: float, workers: int) -> Outcome:
    module, watch = import_module(f"benchmarks.classics.{field}"), Stopwatch(seconds, workers if peer is None else 1)
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    data = module.INSTANCES[number].read(content.decode())
    plan = (module.by_propsolve if peer is None else module.PEERS[peer])(data, watch)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return Outcome(None if plan is None else module.cost_of(data, plan), watch.bound, watch.first, megabytes)


def excess(outcomes: list[Outcome], best_known: int) -> float | None:
    """Of the best."""
    return min((100 * (each.cost / best_known - 1) for each in outcomes if each.cost is not None), default=None)


def percent(value: float | None) -> str:
    return "none" if value is None else f"{value:.1f}%"


def compare(field: str, options: argparse.Namespace, pool: ProcessPoolExecutor) -> bool:
    """Returns whether the targets are met."""
    module, runs = import_module(f"benchmarks.classics.{field}"), {}
    for number, instance in enumerate(module.INSTANCES):
        path = next((path for suffix in ("", ".gz") for path in options.folder.rglob(instance.file + suffix)), None)
        if path is None and re.search(options.only, instance.name):
            print(f"{instance.name} is left out: there is no {instance.file} in {options.folder}")
        elif path and re.search(options.only, instance.name):
            solvers = [None, *range(len(module.PEERS) * options.peers)]
            runs[instance] = [
                pool.submit(run, field, number, path, each, options.seconds, options.workers) for each in solvers
            ]
    rows: list[list[str]] = []
    families: dict[str, list[Any]] = {}
    for instance, futures in runs.items():
        own, *others = (each.result() for each in futures)
        pair = excess([own], instance.best_known), excess(others, instance.best_known)
        families.setdefault(instance.family, []).append([100 if each is None else min(each, 100) for each in pair])
        figures = [f"{instance.best_known:,}", percent(pair[0]), percent(pair[1]) if others else ""]
        details = ["" if own.bound is None else f"{own.bound:,.0f}", f"{own.first or 0:.1f} s", f"{own.megabytes} MB"]
        rows.append([instance.name, *figures, *details])
    if rows:
        print_table(["instance", "best known", "propsolve", module.PEER, "our bound", "first plan", "memory"], rows)
    met = []
    for family, pairs in families.items():
        ours, theirs = map(mean, zip(*pairs, strict=True))
        print(f"{family}, {module.PEER}: {theirs:.2f}\n" * options.peers, end="")
        if (target := module.TARGETS.get(family, theirs if options.peers else None)) is not None:
            met.append(at_most(f"{family}, mean excess", ours, target))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", default="", help="a pattern for the names of the instances")
    parser.add_argument("--seconds", type=float, default=10, help="CPU seconds for each run, once its model is built")
    parser.add_argument("--peers", action="store_true", help="run the strongest peer too")
    parser.add_argument("--workers", type=int, default=1, help="for propsolve, which then goes by the wall clock")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is no folder")
    with ProcessPoolExecutor(options.jobs, max_tasks_per_child=1) as pool:
        return sum(not compare(field, options, pool) for field in FIELDS)
