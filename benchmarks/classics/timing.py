"""What the fields share: the form of an instance, and limits in CPU seconds, which a busy machine cannot bend."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import propsolve as ps


class Instance(NamedTuple):
    """`file` is its public name, and `read` takes its text. Its mean excess is taken over its `family`."""

    name: str
    family: str
    file: str
    read: Callable[[str], Any]
    best_known: int


class Stopwatch:
    """Starts once a model is built. `first` is when its first solution came."""

    def __init__(self, seconds: float, workers: int = 1) -> None:
        """Several `workers` get the seconds by the wall clock."""
        self.seconds, self.workers = seconds, workers
        self.now = time.process_time if workers == 1 else time.monotonic
        self.first: float | None = None
        self.bound: float | None = None

    def start(self, stop: Callable[[], object] = lambda: None) -> None:
        def watch() -> None:
            while not self.is_over():
                time.sleep(0.02)
            stop()

        self.began = self.now()
        threading.Thread(target=watch, daemon=True).start()

    def is_over(self) -> bool:
        return self.now() - self.began >= self.seconds

    def note(self, *_: Any) -> None:
        self.first = self.first or self.now() - self.began

    def solve(self, model: ps.Model) -> ps.Result:
        self.start((stop := threading.Event()).set)
        result = model.solve(stop=stop, on_solution=self.note, workers=self.workers)
        self.bound = None if result.bound is None else float(result.bound)
        return result

    def solve_by_cp_sat(self, model: Any, workers: int) -> Any:
        """The solver, if it has a solution. Several workers share the seconds."""
        from ortools.sat.python import cp_model

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = workers
        self.start(solver.stop_search)
        has_solution = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        self.bound = solver.best_objective_bound
        return solver if has_solution else None
