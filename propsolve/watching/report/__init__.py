"""The HTML report of a solve: one page, which needs no network."""

from __future__ import annotations

import errno
import os
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from attrs import evolve

from propcore.limits import Limits, Stopped
from propsolve.errors import SizeError
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.solving import scoreboard
from propsolve.solving.job import Job
from propsolve.solving.profile import Profile
from propsolve.solving.results import Stats
from propsolve.solving.structure.measures import structure_of
from propsolve.support.files import replace
from propsolve.support.printing import counted
from propsolve.watching.gantt.page import chart_section
from propsolve.watching.gantt.rows import Schedule
from propsolve.watching.pages import filled, page
from propsolve.watching.report.graph import constraint_graph
from propsolve.watching.report.outcome import outcome
from propsolve.watching.report.plans import fleets_in, rosters_in
from propsolve.watching.report.recorder import Recorder
from propsolve.watching.watcher import Watcher

MAX_PROFILE_ROWS = 200
SCRIPTS = ("outcome.js", "schedule.js", "graph.js", "tree.js", "stepper.js", "figures.js")
# A solve of no more work is run again whole, within so many seconds. Any other gets this part of its time again.
SMALL_WORK, SMALL_SECONDS, REPLAY_PART = 20_000_000, 5.0, 0.04
# About what it takes to translate a variable or a constraint for a recorded run.
ITEM_SECONDS = 40e-6
STRUCTURE_SECONDS, MAX_MEASURED = 0.5, 2000
REPLAYED = (
    "Watching would have changed and slowed this solve. So the graph, the tree, the steps and the profile below come "
    "from a run of their own on the same model, {}."
)
TOO_LARGE = (
    "The model is too large to record in a twentieth of the time of this solve. For the tree, the steps and the "
    "profile, add profile=True: that watches the solve itself, and slows it."
)


def title_of(problem: Problem) -> str:
    """The file that the model comes from. A prompt or a notebook's cell is none."""
    files = [each.file for each in islice(problem.statements, 1) if os.path.isfile(each.file)]
    return os.path.basename(files[0]) if files else "A solve"


def profile_tables(profile: Profile) -> dict[str, Any]:
    rows = profile.constraints
    tables = {"levels": profile.levels, "constraints": rows[:MAX_PROFILE_ROWS]}
    return {
        **{name: [[row.name, row.level, *row._cells()] for row in own] for name, own in tables.items()},
        "learning": profile._learning() if profile.backjumps else "",
        "backjumps": profile._jump_rows(),
        "cap": f"Capped: the slowest {MAX_PROFILE_ROWS} of {len(rows):,} rows." * (len(rows) > MAX_PROFILE_ROWS),
    }


def structure_rows(problem: Problem, seconds: float) -> list[tuple[str, str]]:
    try:
        return structure_of(problem, Limits(seconds if len(problem.variables) <= MAX_MEASURED else 0))._rows()
    except (Stopped, SizeError):
        return [("structure", "too large to measure here: m.structure() takes its time")]
    except Exception as error:  # a user's predicate, on a tuple that the solve may never have tried
        return [("structure", f"not measured, since a constraint raised {type(error).__name__}")]


class Report:
    """Records a job, and writes its page at the end."""

    def __init__(self, path: str | os.PathLike[str], job: Job) -> None:
        self.job = job
        self.path = Path(path).absolute()
        self.refuse_unwritable(os.fspath(path))
        self.recorder = Recorder()
        # After a solve that nothing watched: its statistics, and the watcher and the statistics of the run of its own.
        self.replayed: tuple[Stats, Watcher | None, Stats] | None = None
        self.structure_seconds = STRUCTURE_SECONDS

    def refuse_unwritable(self, name: str) -> None:
        """Before the solve, so that a long one is not lost."""
        path = self.path
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "the report needs the name of a file, not of a folder", name)
        if not path.parent.is_dir():
            raise FileNotFoundError(errno.ENOENT, "the folder for the report does not exist", name)
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise PermissionError(errno.EACCES, "the report cannot be written there", name)

    def replay(self) -> Profile:
        """Record the start of another run, after the job's has ended."""
        job, stats = self.job, self.job.stats()
        is_small = stats.complete and stats.work < SMALL_WORK
        seconds = SMALL_SECONDS if is_small else max(REPLAY_PART * stats.seconds, 0.05)
        self.structure_seconds = min(seconds / 4, STRUCTURE_SECONDS)
        self.replayed = stats, None, Stats()
        if ITEM_SECONDS * (len(job.problem.variables) + len(job.problem.constraints)) > seconds:
            return Profile((), ())
        options = evolve(job.options.unwatched(), check=False)
        twin = Job(job.problem, options, Limits(seconds, None if is_small else self.recorder))
        twin.hooks.run_hooks = watcher = Watcher(job.problem, [self.recorder], profiles=True)
        with suppress(Exception):  # from a function of the user's: the solve has had its own say
            twin.solve()
        self.replayed = (
            stats,
            watcher if watcher.has_run and (twin.complete or self.recorder.steps) else None,
            twin.stats(),
        )
        return watcher.finish() or Profile((), ())

    def save(self, watcher: Watcher | None) -> None:
        job, problem = self.job, self.job.problem
        stats, watcher, watched = self.replayed or (job.stats(), watcher, job.stats())
        best = job.scoreboard.best
        last = Solution(problem.variables, best) if best is not None else None if self.replayed else self.recorder.last
        data = {
            **outcome(job, stats),
            **self.recorder.data(problem.variables, watched),
            "replay": self.replay_note(watcher, watched),
            "fleets": fleets_in(problem, last) if last else [],
            "rosters": list(rosters_in(problem, last)) if last else [],
            "graph": constraint_graph(watcher.blame) if watcher else {"variables": [], "constraints": [], "cap": ""},
            "structure": structure_rows(problem, self.structure_seconds) if watcher else [],
            "profile": profile_tables(job.profile or Profile((), ())),
            "isRecorded": watcher is not None,
        }
        is_thinned = stats.solutions > scoreboard.MAX_POINTS and data["objective"]
        data["caps"]["objective"] = f"Capped: {len(data['objective']):,} of the solutions." if is_thinned else ""
        rows = Schedule(problem, last._values or ()).rows() if last else []
        body = filled("report.html", SCHEDULE=chart_section(rows, problem.declared.timeline) if rows else "")
        replace(self.path, page(title_of(problem), body, data, SCRIPTS).encode())

    def replay_note(self, watcher: Watcher | None, watched: Stats) -> str:
        if not self.replayed:
            return ""
        extent = "to its end" if watched.complete else f"which was stopped after {counted(watched.nodes, 'node')}"
        return REPLAYED.format(extent) if watcher else TOO_LARGE
