"""The points at which a job can be watched. `propsolve.watching` fills them in, and the model connects the two."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol

from propcore.clock import Clock
from propsolve.expressions.base import Variable
from propsolve.problem.snapshot import Problem
from propsolve.solving.cause import Cause
from propsolve.solving.profile import Profile
from propsolve.translate import Translator


class RunHooks(Protocol):
    """What a watched run calls. Branches, changes and failures go straight from the kernel to its `Observer`."""

    def begin_run(self, problem: Problem, clock: Clock, strongest: bool) -> Translator:
        """The translator for a new run, with an observer on its store."""

    def on_infeasible(self) -> None:
        """The run has failed at the root."""

    def on_solution(self, values: Sequence[int]) -> None: ...


class JobHooks:
    """What a job calls as it goes. This base class watches nothing."""

    # Given to each run in this process. None keeps the runs at full speed.
    run_hooks: RunHooks | None = None

    def __init__(self, job: Any) -> None:
        """`job` is the `Job` that is being made."""

    def before_improving(self) -> None:
        """The job is one that looks for the best solution."""

    def running(self) -> AbstractContextManager[object]:
        """A context around all the runs of the job."""
        return nullcontext()

    def before_solution(self) -> None:
        """The caller is about to get a solution, and may print it."""

    def finish(self) -> Profile | None:
        """The last run has ended. Returns the profile, if one was asked for."""
        return None

    def save_report(self) -> None:
        """The statistics of the job are final."""

    def reasons(self) -> Callable[[Variable, int], Cause] | None:
        """What answers `Domains.why` after a propagation."""
        return None
