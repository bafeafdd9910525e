"""Runs `propsolve solve` on a corpus of XCSP3 instances and compares with its expected.tsv."""

from __future__ import annotations

import argparse
import csv
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import propsolve as ps
from benchmarks.peers import PEERS, closes
from benchmarks.report import at_most

PROOFS = ("UNSATISFIABLE", "OPTIMUM FOUND")
VERDICTS = ("closed", "open", "unsupported", "wrong", "error")
TARGET = 1.1
# The solver prints hundredths of a second.
SHORTEST = 0.01


def run(path: Path, *flags: str) -> tuple[str, str]:
    """The status and the whole output."""
    command = [sys.executable, "-m", "propsolve", "solve", str(path), *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    status = re.search(r"^s (.*)", done.stdout, re.MULTILINE)
    if status is None or (done.returncode and status[1] != "UNSUPPORTED"):
        return "ERROR", done.stderr
    return status[1], done.stdout


def solution_in(output: str, size: int | None = None) -> str:
    """The <instantiation>, cut down to its first `size` variables."""
    text = "\n".join(line[2:] for line in output.splitlines() if line.startswith("v "))
    return re.sub(r"(<list>|<values>)([^<]*)", lambda part: f"{part[1]} {' '.join(part[2].split()[:size])} ", text)


def checker_accepts(jar: Path, path: Path, solution: str) -> bool:
    command = ["java", "-cp", str(jar), "org.xcsp.parser.callbacks.SolutionChecker", str(path)]
    done = subprocess.run(command, input=solution, capture_output=True, text=True, check=False)
    return re.search(r"^OK", done.stdout, re.MULTILINE) is not None


def is_wrong(row: dict[str, str], status: str, costs: list[int]) -> bool:
    if status == "UNKNOWN" or row["status"] in ("OPEN", "DISPUTED"):
        return False
    if (status == "UNSATISFIABLE") != (row["status"] == "UNSATISFIABLE"):
        return True
    if not row["objective"] or not costs:
        return False
    optimum = int(row["objective"])
    # Costs only improve, so none may lie on the far side of the optimum from another.
    return costs[-1] != optimum if status == "OPTIMUM FOUND" else min(costs) < optimum < max(costs)


class Outcome(NamedTuple):
    """`seconds` are those that the solver reports, from reading the file on; `notes` describe the run."""

    verdict: str
    seconds: float
    notes: str


def judge(row: dict[str, str], consistency: str, sizes: dict[Path, int | None], options: argparse.Namespace) -> Outcome:
    """Solves the last file of `sizes`. Each of them must accept the solution, on as many variables as it has."""
    *_, path = sizes
    flags = ("--time-limit", str(options.time_limit), "--consistency", consistency)
    started = time.monotonic()
    status, output = run(path, *flags)
    elapsed = time.monotonic() - started
    costs = [int(cost) for cost in re.findall(r"^o (-?\d+)", output, re.MULTILINE)]
    notes = f"{elapsed:5.1f} s  {status} {costs[-1] if costs else ''}"
    if status in ("ERROR", "UNSUPPORTED"):
        return Outcome(status.lower(), 0, f"{notes} {output.strip().rpartition(': ')[2]}")
    seconds = float(re.findall(r"^c \d+ nodes.* ([\d.]+) s$", output, re.MULTILINE)[-1])
    closed = status in PROOFS or (status == "SATISFIABLE" and not costs)
    verdict = (
        "wrong" if is_wrong(row, status, costs) else "closed" if closed and elapsed <= options.time_limit else "open"
    )
    for file, size in sizes.items() if options.checker and "\nv " in output else ():
        if not checker_accepts(options.checker, file, solution_in(output, size)):
            verdict, notes = "wrong", f"{notes} rejected by the checker on {file.name}"
    if options.count and row["solutions"]:
        _, output = run(path, "--all", *flags)
        found = re.search(r"^d FOUND SOLUTIONS (\d+)\nd COMPLETE", output, re.MULTILINE)
        notes += f" {found[1]} solutions" if found else " count unfinished"
        if found and found[1] != row["solutions"]:
            verdict = "wrong"
    return Outcome(verdict, seconds, notes)


def judge_all(row: dict[str, str], names: list[str], options: argparse.Namespace) -> list[Outcome]:
    """Ours at each level, then the peers' if we read the instance."""
    original = options.corpus / row["file"]
    sizes: dict[Path, int | None] = {original: None}
    with tempfile.TemporaryDirectory() as folder:
        if options.rewritten:
            model, copy = ps.read(original), Path(folder, "rewritten.xml")
            ps.write(model, copy)
            sizes = {original: len(model.variables), copy: None}
        outcomes = [judge(row, name, sizes, options) for name in names]
    for peer in PEERS if options.peers else ():
        if outcomes[0].verdict == "unsupported":
            outcomes.append(Outcome("unsupported", 0, peer))
        else:
            is_closed = closes(peer, options.peers, original, options.time_limit)
            outcomes.append(Outcome("closed" if is_closed else "open", 0, peer))
    return outcomes


def compare(results: list[list[Outcome]], names: list[str]) -> bool:
    pairs = [(ours.seconds, theirs.seconds) for ours, theirs, *_ in results if ours.verdict in ("closed", "open")]
    mean = statistics.geometric_mean(max(ours, SHORTEST) / max(theirs, SHORTEST) for ours, theirs in pairs)
    total = sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs)
    what = " over ".join(names)
    return all([at_most(f"{what}, geometric mean", mean, TARGET), at_most(f"{what}, total time", total, TARGET)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with expected.tsv")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--consistency", default="auto")
    parser.add_argument("--against", metavar="CONSISTENCY", help="also run at this level, and compare the times")
    parser.add_argument("--match", default="", help="only files that match this regular expression")
    parser.add_argument("--count", action="store_true", help="also enumerate, where the count is known")
    parser.add_argument("--checker", type=Path, metavar="ACE_JAR", help="give each solution to the official checker")
    parser.add_argument("--peers", type=Path, metavar="FOLDER", help="pycsp3/solvers: also run ACE and Choco")
    parser.add_argument("--rewritten", action="store_true", help="solve each instance as ps.write writes it")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    with open(options.corpus / "expected.tsv", newline="") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if re.search(options.match, row["file"])]
    names = [options.consistency, *([options.against] if options.against else [])]
    results = []
    with ThreadPoolExecutor(options.jobs) as pool:
        judged = pool.map(lambda row: judge_all(row, names, options), rows)
        for row, outcomes in zip(rows, judged, strict=True):
            results.append(outcomes)
            notes = " | ".join(f"{each.verdict:11} {each.notes}" for each in outcomes)
            print(f"{row['file'].removesuffix('.xml.lzma')[:55]:55} {notes}", flush=True)
    closed = {}
    for place, name in enumerate([*names, *(PEERS if options.peers else ())]):
        verdicts = Counter(outcomes[place].verdict for outcomes in results)
        closed[name] = verdicts["closed"]
        print(f"{name}:", ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in VERDICTS))
    faulty = any(each.verdict in ("wrong", "error") for outcomes in results for each in outcomes)
    met = [at_most(f"closed by {peer}", closed[peer], closed[names[0]]) for peer in PEERS if options.peers]
    if options.against:
        met.append(compare(results, names))
    return 1 if faulty or not all(met) else 0


if __name__ == "__main__":
    sys.exit(main())
