"""Compares the default search with CP-SAT's on realistic or generated XCSP3 instances, and on applications."""

from __future__ import annotations

import argparse
import csv
import math
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import propsolve as ps
from benchmarks import kinds, peers
from benchmarks.corpus import is_wrong
from benchmarks.report import at_most

OURS, CP_SAT, ACE = "propsolve", "CP-SAT", "ACE"
APPLICATIONS = ("fjsp", "roster", "facility")
APPLICATION_SECONDS, SEEDS = 10, range(1, 6)


class Ending(NamedTuple):
    status: str
    costs: list[int]
    seconds: float

    @property
    def is_closed(self) -> bool:
        return peers.is_closed(self.status, self.costs)

    def merit(self, sense: str) -> tuple[bool, int, bool]:
        """An answer counts first, then a better objective, then a proof."""
        cost = self.costs[-1] if self.costs else 0
        return bool(self.costs) or self.is_closed, -cost if sense == "min" else cost, self.is_closed

    def __str__(self) -> str:
        cost = str(self.costs[-1]) if self.costs else ""
        verdict = "closed" if self.is_closed else "open" if cost else self.status.lower()
        return f"{verdict:7} {cost:>8} {self.seconds:5.1f} s"


def run(solver: str, path: Path, options: argparse.Namespace) -> Ending:
    file, limit, workers = str(path.resolve()), str(options.time_limit), str(options.workers)
    if solver == OURS:
        command = [sys.executable, "-m", "propsolve", "solve", file, "--time-limit", limit, "--workers", workers]
    elif solver == CP_SAT:
        command = [sys.executable, str(Path(__file__).resolve().with_name("cp_sat_on_xcsp3.py")), file, limit, workers]
    else:
        command = peers.command(ACE, options.ace, path, options.time_limit)
    started = time.monotonic()
    return Ending(*peers.answer_of(command, 10 * options.time_limit), time.monotonic() - started)


def summarise(title: str, results: list[tuple[dict[str, str], dict[str, Ending]]]) -> tuple[int, int, int]:
    """Prints one line. Returns how many more we close than CP-SAT, and on how many we end better and worse."""
    closed = {name: sum(endings[name].is_closed for _, endings in results) for name in results[0][1]}
    merits = [[endings[name].merit(row["sense"]) for name in (OURS, CP_SAT)] for row, endings in results]
    better, worse = sum(ours > theirs for ours, theirs in merits), sum(ours < theirs for ours, theirs in merits)
    print(f"{title}, {len(results)}: closed {closed}; against {CP_SAT}, {better} better and {worse} worse")
    return closed[OURS] - closed[CP_SAT], better, worse


def write_generated(folder: Path, seed: int) -> list[dict[str, str]]:
    """Returns rows as in an expected.tsv that knows no result."""
    rows = []
    for name, model in kinds.models(seed).items():
        ps.write(model, path := folder / f"{name}.xml")
        sense = "max" if "<maximize" in path.read_text() else "min"
        rows.append({"file": path.name, "sense": sense, "status": "OPEN", "cpsat": ""})
    return rows


def contradicts(row: dict[str, str], endings: dict[str, Ending]) -> bool:
    """One solver has a better solution than the other's optimum."""
    merits = [(endings[name].merit(row["sense"]), endings[name].is_closed) for name in (OURS, CP_SAT)]
    return any(is_closed and own[1] < other[1] and other[0] for (own, is_closed), (other, _) in (merits, merits[::-1]))


def compare_instances(folder: Path, rows: list[dict[str, str]], options: argparse.Namespace) -> bool:
    rows = [row for row in rows if re.search(options.match, row["file"])]
    solvers = [OURS, CP_SAT, *([ACE] if options.ace else [])]
    results: list[tuple[dict[str, str], dict[str, Ending]]] = [(row, {}) for row in rows]
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in solvers:  # one after the other, since Java's own threads would slow the others
            runs = pool.map(partial(run, name, options=options), [folder / row["file"] for row in rows])
            for (row, endings), ending in zip(results, runs, strict=True):
                endings[name] = ending
                print(f"{row['file'].partition('.')[0]:24} {name:9} {endings[name]}", flush=True)
    read = [each for each in results if each[0]["cpsat"] != "unread"]
    summarise("all", results)
    lead, better, worse = summarise("read by CP-SAT", read)
    ours = [(row, endings[OURS]) for row, endings in results]
    return all(
        [
            # A peer that cannot run would lose every comparison.
            at_most(f"errors of {CP_SAT}", sum(endings[CP_SAT].status == "ERROR" for _, endings in read), 0),
            at_most("wrong answers", sum(is_wrong(row, each.status, each.costs) for row, each in ours), 0),
            at_most("contradictions", sum(contradicts(*each) for each in read), 0),
            at_most("without an answer", sum(not each.merit(row["sense"])[0] for row, each in ours), 0),
            at_most("closed by CP-SAT, less those that we close", -lead, -3),
            at_most("ended worse", worse, better / 2),
        ]
    )


def application(shared: Path, name: str, solver: str, *settings: str) -> tuple[str, float]:
    command = [sys.executable, f"{name}.py", solver, str(APPLICATION_SECONDS), *settings]
    output = subprocess.run(command, capture_output=True, text=True, cwd=shared / "applications", check=True).stdout
    ((status, cost),) = re.findall(r"'(\w+)'>?, ([\d.]+|None)\) \{", output)
    return status, math.inf if cost == "None" else float(cost)


def compare_applications(options: argparse.Namespace) -> bool:
    met = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for name in APPLICATIONS:
            calls = [("cpsat",), *(("propsolve", f"seed={seed}") for seed in SEEDS)]
            theirs, *ours = pool.map(lambda call, name=name: application(options.shared, name, *call), calls)
            print(f"{name}: {CP_SAT} {theirs}; {OURS} {ours}")
            met.append(at_most(f"{name}, our worst", max(cost for _, cost in ours), theirs[1]))
            if name == "facility":
                met.append(at_most("facility, seeds without a proof", sum(each != "optimal" for each, _ in ours), 0))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shared", type=Path, nargs="?", help="a folder with realistic/ and applications/")
    parser.add_argument("--seed", type=int, default=100, help="without a folder, of the instances that it generates")
    parser.add_argument("--applications", action="store_true", help="run those, instead of the instances")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--workers", type=int, default=1, help="for us and for CP-SAT")
    parser.add_argument("--ace", type=Path, metavar="FOLDER", help="pycsp3/solvers: also run ACE")
    parser.add_argument("--match", default="", help="only files that match this regular expression")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    if options.shared is None:
        if options.applications:
            parser.error("--applications needs the folder")
        with tempfile.TemporaryDirectory() as folder:
            return int(not compare_instances(Path(folder), write_generated(Path(folder), options.seed), options))
    if options.applications:
        return int(not compare_applications(options))
    with open(options.shared / "realistic" / "expected.tsv", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    return int(not compare_instances(options.shared / "realistic", rows, options))


if __name__ == "__main__":
    sys.exit(main())
