"""What users subclass to follow a solve, and what it is told."""

from __future__ import annotations

import threading
from typing import Any

from attrs import frozen

from propsolve.constraints.custom import Event, Priority
from propsolve.errors import ModelError, nearest
from propsolve.expressions.base import Constraint, Expression, Variable
from propsolve.problem.solution import Solution
from propsolve.solving.cause import Cause
from propsolve.solving.domains import Domain, Domains
from propsolve.solving.profile import Backjump
from propsolve.support.calls import refuse_deferred

HOOKS = ("on_decision", "on_change", "on_failure", "on_backjump", "on_restart", "on_solution")


@frozen(eq=False, repr=False, kw_only=True)
class Decision:
    """A branch that the search takes, from `parent` to `node`. Nodes count from 1, and the root is 0.

    `variable` may be any expression, or None for a helper variable.
    The right branch, which refutes the left one, has `is_left` false.
    """

    variable: Expression | None
    operator: str
    value: int
    is_left: bool
    node: int
    parent: int
    depth: int

    def __repr__(self) -> str:
        subject = "a helper variable" if self.variable is None else repr(self.variable)
        subject = f"({subject})" if isinstance(self.variable, Constraint) else subject
        return f"{subject} {self.operator} {self.value}"


@frozen(eq=False, repr=False, kw_only=True)
class Change:
    """A variable of the model lost the values `removed`, and keeps `domain`."""

    variable: Variable
    events: Event
    removed: Domain
    domain: Domain
    cause: Cause

    def __repr__(self) -> str:
        return f"{self.variable.name} loses {self.removed!r} to {self.cause.title}"


class Monitor:
    """Follows a solve. Subclass it, write the hooks that you need, and pass it as `monitor=`. Others cost nothing."""

    def on_decision(self, decision: Decision) -> None:
        """The search takes a branch. Its changes follow."""

    def on_change(self, change: Change) -> None:
        """A domain shrank."""

    def on_failure(self, cause: Cause) -> None:
        """The current node has no solution."""

    def on_backjump(self, backjump: Backjump) -> None:
        """A clause was learned from the failure. The next decision is the right branch that it forces."""

    def on_restart(self) -> None:
        """The search starts again from the root."""

    def on_solution(self, solution: Solution) -> None:
        """The current node is a solution."""

    def current_node(self) -> int:
        return self._running().observer.node

    def domains(self) -> Domains:
        """As they are now."""
        return self._running().domains()

    def queues(self) -> dict[Priority, list[Cause]]:
        """What waits at each of the seven priorities, first in first."""
        return self._running().queues()

    def _running(self) -> Any:
        """The `Watcher` of this thread's solve."""
        if (watcher := self._watchers().get(threading.get_ident())) is None:
            raise ModelError("this works only during a solve: call it from a hook, such as on_decision")
        return watcher

    def _watchers(self) -> dict[int, Any]:
        """By thread, since one monitor may follow solves in several."""
        return self.__dict__.setdefault("_by_thread", {})

    def _hears(self, hook: str) -> bool:
        return getattr(getattr(self, hook), "__func__", None) is not getattr(Monitor, hook)


def as_monitors(given: Any) -> tuple[Monitor, ...]:
    monitors = tuple(given) if isinstance(given, list | tuple) else (given,)
    for each in monitors:
        if not isinstance(each, Monitor):
            raise TypeError(f"monitor takes an instance of a subclass of ps.Monitor, or a list of them, not {each!r}")
        for name in HOOKS:
            refuse_deferred(getattr(each, name), f"{type(each).__name__}.{name}")
        for name in dir(type(each)):
            if name.startswith("on_") and name not in HOOKS and callable(getattr(each, name)):
                advice = nearest(name, HOOKS) or f"; the hooks are {', '.join(HOOKS)}"
                raise TypeError(f"{type(each).__name__}.{name} would never be called{advice}")
    return monitors
