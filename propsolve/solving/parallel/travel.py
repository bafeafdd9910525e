"""What goes to a worker, and what comes back."""

from __future__ import annotations

import pickle
import traceback
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

import cloudpickle
from attrs import define, evolve, field

from propcore.limits import Limits, Stopped
from propcore.search.path import Step
from propcore.watchdog import Watchdog
from propsolve.errors import ModelError, WorkerError
from propsolve.expressions import walk
from propsolve.problem.snapshot import Problem
from propsolve.search.catalogue import SEARCH
from propsolve.search.exchange import SharedClause
from propsolve.solving.options import Options
from propsolve.solving.results import Stats
from propsolve.solving.run import Values

# How often one piece of work may be lost before the call gives up.
MAX_LOSSES = 3
# How long the caller waits for a worker before it looks at its limits.
POLL_SECONDS = 0.02


def pack(problem: Problem, options: Options, limits: Limits) -> bytes:
    options = evolve(options, stop=None, log=None, workers=None, executor=None)
    problem = evolve(problem, statements=())
    try:
        with Watchdog(limits):
            # With children listed before their parents, pickling never descends a deep expression.
            nodes = [*problem.nodes(), *walk.postorder(options.expressions())]
            return cloudpickle.dumps((nodes, problem, options))
    except (pickle.PicklingError, TypeError) as error:
        raise ModelError(f"workers need a model and a search that can be pickled: {error}") from error


def unpack(parcel: bytes) -> tuple[Problem, Options]:
    _, problem, options = pickle.loads(parcel)
    return problem, options


@define
class Report:
    """What a worker sends back.

    `rest` is the path to what a worker has left of its part of the tree, if anything. `clauses` are for the others.
    A member's last solution has a `cost`, which is to be small, and was found by `method`. `bound` is the best that
    it has proved, with the method that did. A `member` that `is_paused` has more to do. `lacking` names a process
    that did nothing, because it does not have the model yet.
    """

    solutions: list[Values] = field(factory=list)
    stats: Stats = field(factory=Stats)
    rest: list[Step] | None = None
    clauses: list[SharedClause] = field(factory=list)
    cost: int = 0
    method: str = SEARCH
    bound: tuple[int, str] | None = None
    member: int = 0
    is_paused: bool = False
    lacking: Hashable = None
    stopped_by: str | None = None
    error: bytes | None = None

    @contextmanager
    def catching(self) -> Iterator[None]:
        """The model's own errors travel as values. Whatever else a future raises is then a lost worker."""
        try:
            yield
        except Stopped as stop:
            self.stopped_by = stop.reason
        except Exception as error:
            trace = traceback.format_exc()
            error.add_note(f"In a worker:\n{trace}")
            try:
                self.error = cloudpickle.dumps(error)
                pickle.loads(self.error)
            except Exception:
                self.error = pickle.dumps(WorkerError(f"a worker raised an error that cannot be pickled:\n{trace}"))

    def raise_any_error(self) -> None:
        if self.error is not None:
            raise pickle.loads(self.error)
