"""The lines that the commands print around their answers."""

from __future__ import annotations

import warnings

from propcore import mode
from propsolve.expressions.decimals import Number
from propsolve.problem.state import ModelState
from propsolve.solving.results import Stats, relative_gap
from propsolve.solving.run import warn_once_if_interpreted
from propsolve.version import __version__


def announcement(model: ModelState, quiets_warning: bool = True) -> list[str]:
    if quiets_warning:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "propsolve runs interpreted")  # the first line says so
            warn_once_if_interpreted()
    return [
        f"propsolve {__version__} ({mode.describe()})",
        f"{len(model.variables)} variables, {len(model.statements)} constraints",
    ]


def bound_lines(objective: Number | None, bound: Number | None) -> list[str]:
    gap = relative_gap(objective, bound)
    return [] if bound is None else [f"bound {bound}" + ("" if gap is None else f", gap {gap:.2%}")]


def summary(stats: Stats, with_profile: bool = False) -> list[str]:
    lines = [
        f"{each.level} on {len(each.constraints)} constraints: {each.calls} calls, "
        f"{each.removed} values removed, {each.failures} failures, {each.work / max(stats.work, 1):.0%} of the work"
        for each in stats.levels
    ]
    if stats.learned:
        lines.append(f"{stats.learned} clauses learned")
    if with_profile:
        lines += ["", *repr(stats.profile).splitlines(), ""]
    if stats.stopped_by:
        lines.append(f"stopped by the {stats.stopped_by}")
    return [*lines, f"{stats.nodes} nodes, {stats.failures} failures, {stats.seconds:.2f} s"]
