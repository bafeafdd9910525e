"""Nodes and CPU time of each consistency level on the random classes of two papers, beside their figures.

Binary: table 1 of Vion, Petit and Jussien (2011); medians, under dom/ddeg. As in Choco 2, on which they ran, branching
is d-way and only the nodes that were opened count, not those that failed at once.
Non-binary: table 1 of Bessiere, Stergiou and Walsh (2008); means, under dom/deg.
A run that reaches the time limit counts with the nodes and the time that it had then.
"""

from __future__ import annotations

import argparse
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

import propsolve as ps
from benchmarks.networks import BinaryClass, TableClass, binary_model
from benchmarks.report import at_most, print_table

DENSE = BinaryClass(35, 17, 0.44, 0.31)
SPARSE = BinaryClass(105, 20, 0.05, 0.65)
HARDER_SPARSE = BinaryClass(110, 20, 0.05, 0.64)
TIGHT_TABLES = TableClass(30, 15, 4, 27, 0.05)


class Run(NamedTuple):
    status: str
    nodes: int
    seconds: float


class Experiment(NamedTuple):
    """`published` has nodes and seconds by level."""

    name: str
    instances: int
    model: Callable[[int, str], ps.Model]
    levels: tuple[str, ...]
    variable: str
    average: Callable[[Iterable[float]], float]
    published: Mapping[str, tuple[float, float]]
    as_choco: bool = False

    def run(self, seed: int, level: str, time_limit: float) -> Run:
        model = self.model(seed, level)
        search = ps.Search(model.variables, self.variable, d_way=self.as_choco)
        started = time.process_time()
        result = model.solve(search=search, consistency="model" if level == "mixed" else level, time_limit=time_limit)
        nodes = result.stats.nodes - self.as_choco * result.stats.failures
        return Run(result.status, nodes, time.process_time() - started)


def binary(parts: list[BinaryClass], instances: int, *published: tuple[float, float]) -> Experiment:
    """The "mixed" level is AC on the first part and light Max-RPC on the second."""

    def model(seed: int, level: str) -> ps.Model:
        return binary_model(parts, seed, partial(ps.MaxRPC, light=True) if level == "mixed" else list)

    levels = ("model", "light-max-rpc", "mixed" if len(parts) > 1 else "max-rpc")
    figures = dict(zip(levels, published, strict=False))
    name = " + ".join(map(str, parts))
    return Experiment(name, instances, model, levels, "dom/ddeg", statistics.median, figures, as_choco=True)


def tables(kind: TableClass, instances: int, *published: tuple[float, float]) -> Experiment:
    levels = ("model", "rpwc", "rpic", "max-rpwc", "pwc")
    figures = dict(zip(levels, published, strict=False))
    return Experiment(
        str(kind), instances, lambda seed, _: kind.model(seed), levels, "dom/deg", statistics.fmean, figures
    )


EXPERIMENTS = [
    binary([DENSE], 21, (21400, 6.1), (8600, 11.6)),
    binary([SPARSE], 11, (38400, 20.0), (19800, 16.9)),
    binary([DENSE, SPARSE], 7, (200900, 96.8), (107200, 103.2), (173400, 85.1)),
    binary([HARDER_SPARSE], 11, (126300, 73.0), (56600, 54.7)),
    binary([DENSE, HARDER_SPARSE], 7, (773000, 408.0), (272600, 272.6), (316500, 259.1)),
    tables(TableClass(14, 8, 4, 100, 0.4), 10, (1298, 4.64), (672, 7.70), (515, 41.11), (114, 7.80)),
    tables(TableClass(20, 10, 4, 193, 0.4), 6, (16883, 421.83), (9380, 532.89), (5335, 5822.93), (1433, 409.14)),
    tables(TableClass(15, 15, 4, 68, 0.2), 10, (14560, 1615.21), (7276, 707.69), (3589, 3750.32), (1799, 321.94)),
    tables(TableClass(50, 5, 4, 46, 0.185), 20, (14292, 1.76), (8700, 6.93), (4553, 14.74), (4342, 3.81)),
    tables(TIGHT_TABLES, 7, (534899, 8560.73), (175404, 3137.56), (12454, 616.54), (10134, 283.25)),
]


class Summary(NamedTuple):
    nodes: float
    seconds: float
    total_seconds: float
    unfinished: int


def measure(experiment: Experiment, instances: int, time_limit: float) -> dict[str, Summary]:
    runs: dict[str, list[Run]] = {level: [] for level in (*experiment.levels, "auto")}
    for seed in range(instances):
        for level, own in runs.items():
            own.append(experiment.run(seed, level, time_limit))
            print(f"{experiment.name} seed {seed} {level}: {own[-1].nodes} {own[-1].seconds:.2f} s", file=sys.stderr)
        if len({own[-1].status for own in runs.values()} - {"unknown"}) > 1:
            sys.exit(f"{experiment.name}: the levels disagree on the instance of seed {seed}")
    return {
        level: Summary(
            experiment.average(run.nodes for run in own),
            experiment.average(run.seconds for run in own),
            sum(run.seconds for run in own),
            sum(run.status == "unknown" for run in own),
        )
        for level, own in runs.items()
    }


def print_experiment(experiment: Experiment, summaries: Mapping[str, Summary]) -> None:
    rows = []
    for level, ours in summaries.items():
        theirs = experiment.published.get(level)
        paper = [f"{theirs[0]:,}", f"{theirs[1]:,}"] if theirs else ["", ""]
        figures = [f"{ours.nodes:,.0f}", f"{ours.seconds:.2f}", f"{ours.total_seconds:.1f}", str(ours.unfinished)]
        rows.append([level, *figures, *paper])
    headings = ("nodes", "seconds", "total seconds", "unfinished", "published nodes", "published seconds")
    print_table((experiment.name, *headings), rows)


def check_targets(results: Mapping[str, Mapping[str, Summary]]) -> bool:
    met = []
    if dense := results.get(str(DENSE)):
        light = dense["light-max-rpc"].nodes
        met.append(at_most(f"{DENSE}, light Max-RPC's nodes over AC's", light / dense["model"].nodes, 0.6))
        met.append(at_most(f"{DENSE}, full Max-RPC's nodes over light's", dense["max-rpc"].nodes / light, 0.99))
    for kind in (SPARSE, HARDER_SPARSE):
        if sparse := results.get(str(kind)):
            ratio = sparse["light-max-rpc"].seconds / sparse["model"].seconds
            met.append(at_most(f"{kind}, light Max-RPC's time over AC's", ratio, 0.85))
    if tight := results.get(str(TIGHT_TABLES)):
        ratio = tight["max-rpwc"].total_seconds / tight["model"].total_seconds
        met.append(at_most(f"{TIGHT_TABLES}, Max-RPWC's total time over GAC's", ratio, 1))
    ratios = []
    for name, summaries in results.items():
        best = min(summary.total_seconds for level, summary in summaries.items() if level != "auto")
        ratios.append(summaries["auto"].total_seconds / best)
        print(f"{name}, auto's total time over the best fixed level's: {ratios[-1]:.2f}")
    return at_most("geometric mean of these", statistics.geometric_mean(ratios), 1.1) and all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--instances", type=int, help="for each class; by default fewer for the slower ones")
    parser.add_argument("--time-limit", type=float, default=60, help="for each run")
    parser.add_argument("classes", nargs="*", type=int, help=f"numbers from 1 to {len(EXPERIMENTS)}; all by default")
    options = parser.parse_args()
    if not set(options.classes) <= set(range(1, len(EXPERIMENTS) + 1)):
        parser.error("there is no such class")
    results = {}
    for experiment in [EXPERIMENTS[number - 1] for number in options.classes] or EXPERIMENTS:
        instances = options.instances or experiment.instances
        results[experiment.name] = measure(experiment, instances, options.time_limit)
        print_experiment(experiment, results[experiment.name])
    return 0 if check_targets(results) else 1


if __name__ == "__main__":
    sys.exit(main())
