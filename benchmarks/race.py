"""Races propsolve against Gecode, Choco and OR-Tools: same model, same fixed search, whole tree.

The times are CPU seconds of the search. Ours includes creating the propagators; the peers' does not.
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import re
import signal
import statistics
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from benchmarks.catalogue import CATALOGUE
from benchmarks.models import MODELS, Branching
from benchmarks.on_choco import Choco
from benchmarks.on_gecode import Gecode
from benchmarks.on_ortools import ORTools
from benchmarks.on_propsolve import Propsolve
from benchmarks.report import at_most, bar_chart, print_table
from benchmarks.solver import Count, Solver, Unavailable
from propcore import mode

Model = Callable[[Solver], Branching]
# For the geometric mean of the ratios, and for the worst.
TARGETS = 0.34, 0.75
CATALOGUE_TARGETS = 1.0, 2.0
PEER_LIMIT = 15


def measure(kind: type[Solver], model: Model) -> Count | None:
    solver = kind()
    try:
        return solver.count(*model(solver))
    except Unavailable:
        return None


def report(kind: type[Solver], model: Model, answer: Connection) -> None:
    os.setpgrp()
    answer.send(measure(kind, model))


def measure_apart(kind: type[Solver], model: Model, most_seconds: float | None) -> Count | None:
    """In a fresh process. One that is stopped has a count of -1."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=report, args=(kind, model, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(most_seconds) else Count(math.inf, -1, -1)
    finally:
        assert process.pid is not None
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()


def race(kinds: Sequence[type[Solver]], model: Model, repeat: int) -> list[Count | None]:
    """The solvers take turns, so that a slow spell of the machine falls on all."""
    runs: list[list[Count]] = [[] for _ in kinds]
    for turn in range(repeat):
        for kind, counts in zip(kinds, runs, strict=True):
            if turn == 0 or (counts and counts[0].solutions >= 0):
                count = measure_apart(kind, model, None if kind is Propsolve else PEER_LIMIT)
                counts += [count] if count else []
    return [statistics.median_low(each) if each else None for each in runs]


def cell(count: Count | None) -> str:
    return "" if count is None else "stopped" if count.solutions < 0 else f"{count.seconds:.2f} ({count.failures:,})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=3, help="the median of this many runs is reported")
    parser.add_argument("--match", default="", help="only models whose name matches this regular expression")
    parser.add_argument("--catalogue", action="store_true", help="race Choco on a model of each global constraint")
    parser.add_argument("--chart", type=Path, help="draw the ratios in this SVG file")
    options = parser.parse_args()
    kinds: list[type[Solver]] = [Propsolve, Choco] if options.catalogue else [Propsolve, Gecode, Choco, ORTools]
    rows, ratios = [], {}
    for name, model in (CATALOGUE if options.catalogue else MODELS).items():
        if re.search(options.match, name):
            ours, *theirs = counts = race(kinds, model, options.repeat)
            assert ours is not None
            if any(each and each.solutions not in (ours.solutions, -1) for each in theirs):
                sys.exit(f"{name}: the solution counts differ: {counts}")
            ratios[name] = ours.seconds / min(PEER_LIMIT, *(each.seconds for each in theirs if each))
            rows.append([name, f"{ours.solutions:,}", *map(cell, counts), f"{ratios[name]:.2f}"])
            print(*rows[-1], sep=" | ", file=sys.stderr)
    print_table(["model", "solutions", *(kind.name for kind in kinds), "ratio"], rows)
    if options.chart:
        options.chart.write_text(bar_chart("Time of propsolve over that of the fastest peer", ratios))
    mean, worst = CATALOGUE_TARGETS if options.catalogue else TARGETS
    met = at_most(f"geometric mean, {mode.describe()}", statistics.geometric_mean(ratios.values()), mean)
    return 0 if at_most("worst ratio", max(ratios.values()), worst) and met else 1


if __name__ == "__main__":
    sys.exit(main())
