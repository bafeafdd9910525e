"""What a solve gives back."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import field, frozen

from propsolve.errors import ModelError
from propsolve.expressions.base import Expression
from propsolve.expressions.decimals import Number
from propsolve.expressions.intervals import as_intervals
from propsolve.problem.solution import Solution
from propsolve.solving.profile import Profile
from propsolve.support.containers import is_pandas
from propsolve.support.printing import MAX_LINES, Grid, approximately, counted


class Status(enum.StrEnum):
    """What a solve found out."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


@frozen(kw_only=True)
class LevelStats:
    """What one consistency level did on some `constraints`. If it is `automatic`, it backed off `rests` times."""

    level: str
    constraints: tuple[Expression, ...] = field(eq=False, repr=lambda items: f"<{len(items)}>")
    automatic: bool
    calls: int
    removed: int
    failures: int
    work: int
    rests: int


@frozen(kw_only=True)
class MethodStats:
    """What one method of the search did in its `turns`, or why it is `off`.

    It found `solutions`, which improved the objective by `gain` in all, and tightened the bound `bounds` times.
    """

    name: str
    turns: int = 0
    work: int = 0
    seconds: float = field(default=0.0, eq=False)
    solutions: int = 0
    gain: float = 0.0
    bounds: int = 0
    off: str | None = None


@frozen(kw_only=True)
class Stats:
    """The statistics of one call.

    `complete` is true if the run finished its task; otherwise `stopped_by` may say what ended it.
    """

    nodes: int = 0
    failures: int = 0
    propagations: int = 0
    restarts: int = 0
    learned: int = 0
    solutions: int = field(default=0, repr=lambda count: str(count) if count < 10**100 else approximately(count))
    checks: int = 0
    work: int = 0
    levels: tuple[LevelStats, ...] = ()
    methods: tuple[MethodStats, ...] = field(default=(), repr=False)
    seconds: float = 0.0
    complete: bool = False
    stopped_by: str | None = None
    profile: Profile | None = field(default=None, eq=False, repr=False)


COUNTERS = ("nodes", "failures", "propagations", "restarts", "learned", "solutions", "checks", "work")


def merged(parts: Iterable[MethodStats]) -> tuple[MethodStats, ...]:
    """One for each name, over several runs or workers. It is off only if it is in all of them."""
    found: dict[str, MethodStats] = {}
    for each in parts:
        other = found.get(each.name, MethodStats(name=each.name, off=each.off))
        names = "turns", "work", "seconds", "solutions", "gain", "bounds"
        sums = {name: getattr(each, name) + getattr(other, name) for name in names}
        found[each.name] = MethodStats(name=each.name, off=other.off and each.off, **sums)
    return tuple(found.values())


def added(*parts: Stats) -> Stats:
    counts: dict[str, Any] = {name: sum(getattr(part, name) for part in parts) for name in COUNTERS}
    levels = tuple(level for part in parts for level in part.levels)
    return Stats(**counts, levels=levels, methods=merged(each for part in parts for each in part.methods))


def relative_gap(objective: Any, bound: Any) -> float | None:
    return None if objective is None or bound is None else float(abs(objective - bound) / max(abs(objective), 1))


class History(NamedTuple):
    """The seconds and the values of the solutions of a solve, and of its bounds, for a chart with this `title`."""

    title: str = ""
    values: Sequence[tuple[float, Number]] = ()
    bounds: Sequence[tuple[float, Number]] = ()


@frozen(eq=False, repr=False)
class Result(Solution):
    """The outcome of `Model.solve`, and the best solution found. It is true if there is one.

    `objective` is the first of `objectives`, or if there are none, the `penalty` of the `violated` soft constraints.
    `penalties` splits that by their names. No solution has a better objective than `bound`, among those that are as
    good on all that ranks before it. All are integers, or of the type of any decimal coefficients.
    """

    status: Status
    objective: Any
    stats: Stats
    objectives: tuple[Any, ...] = ()
    penalty: Any = None
    violated: tuple[Expression, ...] = ()
    bound: Any = None
    penalties: Mapping[str | None, Any] = field(factory=dict)
    _history: History = field(factory=History)

    @property
    def gap(self) -> float | None:
        """The distance from the objective to the bound, over the size of the objective or 1."""
        return relative_gap(self.objective, self.bound)

    def __bool__(self) -> bool:
        return self._values is not None

    def _require_values(self) -> None:
        if not self:
            raise ModelError(f"there is no solution to read: the status is {self.status.value!r}")

    def tasks(self, intervals: Any = None) -> list[dict[str, Any]]:
        """A row for each task that is present, with its name, start, duration and end: as `pd.DataFrame` takes them.

        By default they are the model's intervals that have names, or all if none has. A dict's keys serve as names.
        """
        if intervals is None:
            known = self._declared.intervals
            intervals = [each for each in known if not each.name.startswith("_task")] or known
        is_keyed = isinstance(intervals, Mapping) or is_pandas(intervals, "Series")
        groups = intervals.items() if is_keyed else [(None, intervals)]
        found = [
            (key, task) for key, own in groups for task in as_intervals(own, "intervals", "result.tasks(intervals)")
        ]
        placed = [(key if is_keyed else task.name, self[task]) for key, task in found]
        return [{"name": name, **placement._asdict()} for name, placement in placed if placement]

    def _parts(self) -> list[str | Grid]:
        costs = [(name or "(no name)", str(cost)) for name, cost in self.penalties.items()]
        rules = [Grid(("soft rule", "cost"), costs[:MAX_LINES], 1, max(len(costs) - MAX_LINES, 0))]
        return [repr(self), *rules * any(self.penalties), *(super()._parts() if self and self._variables else ())]

    def __str__(self) -> str:
        lines = [name if name == value == "..." else f"{name} = {value}" for name, value in self._named_values()]
        return "\n  ".join([repr(self), *lines])

    def __repr__(self) -> str:
        scores = "" if self.penalty is None else f", penalty={self.penalty}"
        if self.objectives:
            scores += f", objectives={self.objectives}" if self.objectives[1:] else f", objective={self.objective}"
        if self.bound is not None and self.status != Status.OPTIMAL:
            scores += f", bound={self.bound}" + ("" if self.gap is None else f", gap={self.gap:.2%}")
        return f"Result({self.status.value}{scores}, {counted(self.stats.nodes, 'node')}, {self.stats.seconds:.3f} s)"
