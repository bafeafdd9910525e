"""Runs other solvers on XCSP3: ACE and Choco from the jars of the pycsp3 package, which need Java."""

from __future__ import annotations

import math
import re
import subprocess
import tempfile
from pathlib import Path

PEERS = ("ACE", "Choco")


def jar(solvers: Path, peer: str) -> str:
    """`solvers` is the folder pycsp3/solvers."""
    return str(max((solvers / peer.lower()).resolve().glob("*.jar")))


def command(peer: str, solvers: Path, path: Path, seconds: float) -> list[str]:
    file, limit = str(path.resolve()), f"{math.ceil(seconds)}s"
    if peer == "ACE":
        return ["java", "-jar", jar(solvers, peer), file, f"-t={limit}", "-npc"]
    return ["java", "-cp", jar(solvers, peer), "org.chocosolver.parser.xcsp.ChocoXCSP", file, f"-limit=[{limit}]", "-f"]


def answer_of(arguments: list[str], seconds: float | None = None) -> tuple[str, list[int]]:
    """The status and the costs that a solver prints as in the XCSP3 competition, unless it outlasts the seconds."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            output = subprocess.run(arguments, capture_output=True, text=True, cwd=folder, timeout=seconds).stdout
        except subprocess.TimeoutExpired:
            return "UNKNOWN", []
    status = re.search(r"^s ([A-Z ]*[A-Z])", output, re.MULTILINE)
    return status[1] if status else "ERROR", [int(cost) for cost in re.findall(r"^o (-?\d+)", output, re.MULTILINE)]


def is_closed(status: str, costs: list[int]) -> bool:
    return status in ("UNSATISFIABLE", "OPTIMUM FOUND") or (status == "SATISFIABLE" and not costs)


def closes(peer: str, solvers: Path, path: Path, seconds: float) -> bool:
    """By the peer's own word and its own clock, which leaves out the start of Java."""
    return is_closed(*answer_of(command(peer, solvers, path, seconds), 2 * seconds))
