"""Tries a model at each consistency level, so that its author can choose one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from attrs import evolve, frozen

from globals.strong.pairwise.overlaps import overlaps
from propcore.clock import Clock
from propcore.limits import Limits, Stopped
from propcore.watchdog import Watchdog
from propsolve.errors import ModelError, RangeError, SizeError, chosen, naming
from propsolve.expressions import walk
from propsolve.levels import ac
from propsolve.levels.names import CONSISTENCIES
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import parts_of
from propsolve.solving.hooks import JobHooks
from propsolve.solving.job import Job
from propsolve.solving.options import Options
from propsolve.solving.results import Status
from propsolve.support import ranges
from propsolve.support.containers import flatten
from propsolve.support.printing import Grid, Printable

DEFAULT_SECONDS = 5.0
ON_PAIRS = (*ac.ALGORITHMS, "strong-pc")
ON_TRIANGLES = ("rpc", "pic", "light-max-rpc", "max-rpc")
ON_OVERLAPS = ("rpwc", "rpic", "max-rpwc", "pwc")
INTERRUPTIONS = ("interrupt", "stop event")


@frozen(kw_only=True)
class ComparedLevel:
    """How one level did in a comparison.

    `pruned` counts the values that go at the root: all on a wipe-out, and None if the fixpoint was not reached.

    The other figures are those of a whole solve. `note` says what ended it early.
    """

    level: str
    pruned: int | None = None
    status: Status = Status.UNKNOWN
    objective: int | None = None
    nodes: int = 0
    failures: int = 0
    seconds: float = 0.0
    note: str | None = None


@frozen(eq=False, repr=False)
class LevelComparison(Printable):
    """The table that `Model.compare` returns.

    It has `rows` for the levels that were tried, and why the others were `skipped`. The model has `values` in all.
    """

    rows: tuple[ComparedLevel, ...]
    skipped: dict[str, str]
    values: int

    def __iter__(self) -> Iterator[ComparedLevel]:
        return iter(self.rows)

    def _parts(self) -> list[str | Grid]:
        has_objective = any(each.objective is not None for each in self)

        def cells(row: ComparedLevel) -> list[str]:
            pruned = "" if row.pruned is None else "all" if row.pruned == self.values > 0 else f"{row.pruned:,}"
            objective = ["" if row.objective is None else str(row.objective)] * has_objective
            return [row.level, row.status.value, *objective, pruned, f"{row.nodes:,}", f"{row.seconds:.3f}"]

        header = ("level", "status", *["objective"] * has_objective, "pruned at the root", "nodes", "seconds")
        remarks = defaultdict(list)
        for level, remark in (*((each.level, each.note) for each in self), *self.skipped.items()):
            if remark:
                remarks[remark].append(level)
        lines = [f"{', '.join(levels)}: {remark}" for remark, levels in remarks.items()]
        return [Grid(header, list(map(cells, self)), 2), f"The model has {self.values:,} values.", *lines]


def pointless_levels(problem: Problem, limits: Limits) -> dict[str, str]:
    """Those that can do no more here than another one, each with the reason."""
    members = [each for each in walk.postorder(problem.constraints, parts_of) if not parts_of(each)]
    scopes = [[x.position for x in walk.scope(each)] for each in members]
    pairs = [scope for scope in scopes if len(scope) == 2]
    neighbours = defaultdict(set)
    for x, y in pairs:
        neighbours[x].add(y)
        neighbours[y].add(x)
    repeats_a_pair = 2 * len(pairs) > sum(map(len, neighbours.values()))
    found = {"domain": "the same as gac"}
    if not pairs:
        found |= dict.fromkeys((*ON_PAIRS, *ON_TRIANGLES), "not tried, as no constraint is binary")
    elif not repeats_a_pair and all(neighbours[x].isdisjoint(neighbours[y]) for x, y in pairs):
        found |= dict.fromkeys(ON_TRIANGLES, "not tried, as the binary constraints form no triangle")
    if not overlaps(scopes, Clock(limits)):
        found |= dict.fromkeys(ON_OVERLAPS, "not tried, as no two constraints share two variables")
    return found


class Trial:
    """Tries one level. All the trials of a comparison share `limits`, so that one interrupt ends them all."""

    def __init__(self, problem: Problem, options: Options, limits: Limits, hooks: type[JobHooks]) -> None:
        self.problem = problem
        self.options = options
        self.limits = limits
        self.hooks = hooks

    def job(self) -> Job:
        self.limits.restart(self.options.time_limit)
        self.latest = Job(self.problem, self.options, self.limits, self.hooks)
        self.latest.label = f"{self.options.consistency}: "
        return self.latest

    def row(self, values: int) -> ComparedLevel:
        figures: dict[str, Any] = {}
        try:
            with suppress(TimeoutError, KeyboardInterrupt):
                domains = self.job().propagate()
                left = sum(ranges.size(each.ranges) for each in domains._domains) if domains else 0
                figures["pruned"] = values - left
                result = self.job().solve()
                figures |= {"status": result.status, "objective": result.objective}
        except (SizeError, RangeError) as error:
            return ComparedLevel(level=str(self.options.consistency), note=str(error))
        stats = self.latest.stats()
        return ComparedLevel(
            level=str(self.options.consistency),
            nodes=stats.nodes,
            failures=stats.failures,
            seconds=stats.seconds,
            note=stats.stopped_by and f"stopped by the {stats.stopped_by}",
            **figures,
        )


def compare(
    problem: Problem, options: Options, levels: Iterable[str] | None, limits: Limits | None, hooks: type[JobHooks]
) -> LevelComparison:
    if options.is_watched:
        raise ModelError("compare takes no monitor, profile or report: give those to a solve at one level")
    seconds = DEFAULT_SECONDS if options.time_limit is None else options.time_limit
    limits = limits or Limits(stop=options.stop)
    skipped = {}
    if levels is None:
        skipped = {"domain": "the same as gac"}
        limits.restart(max(seconds, 0.2))
        with suppress(Stopped), Watchdog(limits):
            skipped = pointless_levels(problem, limits)
        levels = [each for each in CONSISTENCIES if each not in skipped]
        del skipped["domain"]
    with naming("levels"):
        listed = levels if isinstance(levels, Mapping) else flatten(levels)
        names = [chosen("a level", each, CONSISTENCIES) for each in listed]
    values = sum(ranges.size(x.ranges) for x in problem.variables)
    rows = []
    for place, name in enumerate(names):
        trial = Trial(problem, evolve(options, consistency=name, time_limit=seconds), limits, hooks)
        rows.append(trial.row(values))
        if trial.latest.stopped_by in INTERRUPTIONS:
            skipped |= dict.fromkeys(names[place + 1 :], f"not tried, after the {trial.latest.stopped_by}")
            break
    return LevelComparison(tuple(rows), skipped, values)
