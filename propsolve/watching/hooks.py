"""Connects a job to what its options ask for: monitors, the profile, the report and the progress line."""

from __future__ import annotations

from typing import TYPE_CHECKING

from propsolve.solving.hooks import JobHooks
from propsolve.solving.job import Job
from propsolve.solving.profile import Profile
from propsolve.watching.monitor import as_monitors
from propsolve.watching.progress import Progress

# Most calls watch nothing, and should not wait for these imports.
if TYPE_CHECKING:
    from propsolve.watching.report import Report
    from propsolve.watching.watcher import Watcher
    from propsolve.watching.why import Reasons


class WatchingHooks(JobHooks):
    """The hooks of every job that a user starts."""

    run_hooks: Watcher | None

    def __init__(self, job: Job) -> None:
        self.job = job
        options = job.options
        self.progress = Progress(job.limits, job.headline, options.progress)
        self.report: Report | None = None
        if options.is_watched:
            from propsolve.watching.report import Report
            from propsolve.watching.watcher import Watcher

            self.report = None if options.report is None else Report(options.report, job.limits)
            monitors = [*as_monitors(options.monitor), *([self.report.recorder] if self.report else ())]
            self.run_hooks = Watcher(job.problem, monitors, bool(options.profile or self.report))

    def running(self) -> Progress:
        self.progress.prefix = self.job.label
        return self.progress

    def before_solution(self) -> None:
        self.progress.clear()

    def finish(self) -> Profile | None:
        return self.run_hooks.finish() if self.run_hooks else None

    def save_report(self) -> None:
        if self.report and self.run_hooks and self.run_hooks.has_run:
            self.report.save(self.run_hooks, self.job.stats(), self.job.scoreboard)

    def reasons(self) -> Reasons:
        from propsolve.watching.why import Reasons

        return Reasons(self.job.problem, self.job.options.consistency)
