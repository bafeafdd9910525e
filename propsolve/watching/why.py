"""Why propagation removed a value. It propagates again when first asked, so that not asking costs nothing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from propcore.limits import Limits
from propsolve.errors import ModelError
from propsolve.expressions.base import Variable
from propsolve.problem.snapshot import Problem
from propsolve.solving.cause import Cause
from propsolve.solving.options import Options
from propsolve.solving.run import Run
from propsolve.watching.monitor import Change, Monitor
from propsolve.watching.watcher import Watcher


class History(Monitor):
    """Records each removal, with its cause."""

    def __init__(self) -> None:
        self.losses: dict[int, list[tuple[Callable[[int], bool], Cause]]] = defaultdict(list)

    def on_change(self, change: Change) -> None:
        self.losses[change.variable.position].append((change.removed.__contains__, change.cause))


class Reasons:
    """Answers `Domains.why`, by propagating the problem again under a monitor."""

    def __init__(self, problem: Problem, consistency: str | Callable[..., object]) -> None:
        self.problem = problem
        self.consistency = consistency
        self.histories: dict[bool, History] = {}

    def history(self, fuses: bool) -> History:
        if fuses not in self.histories:
            history = History()
            watcher = Watcher(self.problem, [history], profiles=False)
            watcher.fuses = fuses
            Run(self.problem, Options(consistency=self.consistency), Limits(), watcher).propagate()
            watcher.finish()
            self.histories[fuses] = history
        return self.histories[fuses]

    def __call__(self, x: Variable, value: int) -> Cause:
        # The fixpoint of a light level depends on the order of events. Only fusion repeats the order exactly.
        for fuses in (False, True):
            for holds, cause in self.history(fuses).losses[x.position]:
                if holds(value):
                    return cause
        raise ModelError(f"{x.name} kept {value} when propagated again: does a propagator of yours keep state?")
