"""The HTML report of a solve: one page, which needs no network."""

from __future__ import annotations

import errno
import html
import json
import os
import re
from itertools import islice
from pathlib import Path
from typing import Any

from propcore.limits import Limits, Stopped
from propsolve.errors import SizeError
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.solving.results import History, Stats
from propsolve.solving.scoreboard import Scoreboard
from propsolve.solving.structure.measures import structure_of
from propsolve.support.files import replace
from propsolve.support.printing import counted, one_line
from propsolve.version import __version__
from propsolve.watching.gantt import Gantt
from propsolve.watching.report.graph import constraint_graph
from propsolve.watching.report.recorder import Recorder
from propsolve.watching.schedule import Schedule
from propsolve.watching.summary import bound_lines
from propsolve.watching.watcher import Watcher

MAX_PROFILE_ROWS = 200
STRUCTURE_SECONDS = 0.5
SCRIPTS = ("common.js", "graph.js", "tree.js", "stepper.js", "figures.js")


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def page(title: str, data: dict[str, Any], chart: str) -> str:
    """Users' text goes in as data, which the scripts only ever set as text. The chart escapes it."""
    parts = {
        "TITLE": html.escape(one_line(title)),
        "VERSION": __version__,
        "SCHEDULE": chart and f'<section class="wide" id="schedule"><h2>Schedule</h2>{chart}</section>',
        "STYLE": asset("page.css"),
        "DATA": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        "SCRIPT": "\n".join(map(asset, SCRIPTS)),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], asset("page.html"))


def title_of(watcher: Watcher) -> str:
    """The file that the model comes from. A prompt or a notebook's cell is none."""
    files = [each.file for each in islice(watcher.problem.statements, 1) if os.path.isfile(each.file)]
    return os.path.basename(files[0]) if files else "A solve"


def summary(watcher: Watcher, stats: Stats) -> list[str]:
    ending = "finished" if stats.complete else f"stopped by the {stats.stopped_by}" if stats.stopped_by else "cut short"
    counts = {
        "solution": stats.solutions,
        "variable": len(watcher.problem.variables),
        "constraint": len(watcher.problem.constraints),
        "node": stats.nodes,
        "failure": stats.failures,
        "restart": stats.restarts,
        "learned clause": stats.learned,
    }
    return [f"{ending} after {stats.seconds:.2f} s", *(counted(count, noun) for noun, count in counts.items())]


def standing(scoreboard: Scoreboard, rank: int, has_penalty: bool) -> list[str]:
    """The penalty and the objective. The bound and the gap are given for the one of that `rank`."""
    lines, best = [], scoreboard.best
    for place, goal in enumerate(scoreboard.goals[: scoreboard.objective_rank + 1]):
        name = "penalty" if has_penalty and place == 0 else "objective"
        value = None if best is None else goal.value_in(best)
        lines += [f"{name} {goal.amount(value)}"] * (value is not None)
        if place == rank:
            own = bound_lines(goal.amount(value), goal.amount(scoreboard.bound_for(rank, value)))
            lines += [f"the penalty's {each}" if place < scoreboard.objective_rank else each for each in own]
    return lines


def profile_tables(stats: Stats) -> dict[str, Any]:
    assert stats.profile is not None
    rows = stats.profile.constraints
    tables = {"levels": stats.profile.levels, "constraints": rows[:MAX_PROFILE_ROWS]}
    return {
        **{name: [[row.name, row.level, *row._cells()] for row in own] for name, own in tables.items()},
        "learning": stats.profile._learning() if stats.profile.backjumps else "",
        "backjumps": stats.profile._jump_rows(),
        "cap": f"Capped: the slowest {MAX_PROFILE_ROWS} of {len(rows):,} rows." * (len(rows) > MAX_PROFILE_ROWS),
    }


def structure_rows(problem: Problem) -> list[tuple[str, str]]:
    try:
        return structure_of(problem, Limits(STRUCTURE_SECONDS))._rows()
    except (Stopped, SizeError):
        return [("structure", "too large to measure here: m.structure() takes its time")]
    except Exception as error:  # a user's predicate, on a tuple that the solve may never have tried
        return [("structure", f"not measured, since a constraint raised {type(error).__name__}")]


class Report:
    """Records a job, and writes its page at the end."""

    def __init__(self, path: str | os.PathLike[str], limits: Limits) -> None:
        self.path = Path(path).absolute()
        self.refuse_unwritable(os.fspath(path))
        self.recorder = Recorder(limits)

    def refuse_unwritable(self, name: str) -> None:
        """Before the solve, so that a long one is not lost."""
        path = self.path
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "the report needs the name of a file, not of a folder", name)
        if not path.parent.is_dir():
            raise FileNotFoundError(errno.ENOENT, "the folder for the report does not exist", name)
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise PermissionError(errno.EACCES, "the report cannot be written there", name)

    def save(self, watcher: Watcher, stats: Stats, scoreboard: Scoreboard) -> None:
        best = scoreboard.best
        # Until the penalty is settled, nothing is done about the objective.
        rank = min(scoreboard.rank, scoreboard.objective_rank)
        goal = scoreboard.goals[rank] if scoreboard.goals else None
        is_penalty = bool(watcher.problem.soft) and rank == 0
        last = self.recorder.last if best is None else Solution(watcher.problem.variables, best)
        rows = [] if last is None else Schedule(watcher.problem).rows(last)
        data = {
            "summary": [*summary(watcher, stats), *standing(scoreboard, rank, bool(watcher.problem.soft))],
            "goal": "Penalty" if is_penalty else "Objective",
            "denominator": str(goal.unit.denominator if goal else 1),
            "bounds": [(round(seconds, 6), str(bound)) for seconds, bound in (scoreboard.points[rank] if goal else ())],
            "graph": constraint_graph(watcher.blame),
            "structure": structure_rows(watcher.problem),
            "profile": profile_tables(stats),
            **self.recorder.data(watcher, stats, rank),
        }
        replace(self.path, page(title_of(watcher), data, Gantt(rows, None, History(), 0).svg if rows else "").encode())
