"""CP-SAT on an XCSP3 file, read by CPMpy: `cp_sat_on_xcsp3.py FILE SECONDS WORKERS`. Reading is not timed.

It is a script of its own because pycsp3, which CPMpy's reader imports, takes over the arguments and the exit.
"""

from __future__ import annotations

import lzma
import sys
from pathlib import Path
from typing import Any

STATUSES = {"OPTIMAL": "OPTIMUM FOUND", "FEASIBLE": "SATISFIABLE", "UNSATISFIABLE": "UNSATISFIABLE"}


def main(file: str, seconds: str, workers: str) -> None:
    import cpmpy
    from cpmpy.expressions.core import Operator
    from cpmpy.tools.xcsp3 import load_xcsp3

    construct = cpmpy.Element.__init__

    def with_integer_index(self: Any, items: Any, index: Any) -> None:
        """The reader makes a Boolean of each 0/1 variable, and CPMpy refuses that as an index."""
        construct(self, items, Operator("wsum", [[1], [index]]) if index.is_bool() else index)

    cpmpy.Element.__init__ = with_integer_index
    content = Path(file).read_bytes()
    Path("instance.xml").write_bytes(lzma.decompress(content) if file.endswith(".lzma") else content)
    model = load_xcsp3("instance.xml")
    solver = cpmpy.SolverLookup.get("ortools", model)
    if solver.solve(time_limit=float(seconds), num_workers=int(workers)) and model.has_objective():
        print("o", solver.objective_value())
    status = solver.status().exitstatus.name
    print("s", "SATISFIABLE" if status == "OPTIMAL" and not model.has_objective() else STATUSES.get(status, "UNKNOWN"))


if __name__ == "__main__":
    main(*sys.argv[1:])
