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
        self.replays = False
        if options.report is not None:
            from propsolve.watching.report import Report

            self.report = Report(options.report, job)

    def before_improving(self) -> None:
        """Watching would change the default search, and slow it. So a report takes its steps from a run of its own."""
        options = self.job.options
        self.replays = bool(self.report and options.is_default and not (options.monitor or options.profile))

    def running(self) -> Progress:
        options = self.job.options
        if options.is_watched and not self.replays:
            from propsolve.watching.watcher import Watcher

            monitors = [*as_monitors(options.monitor), *([self.report.recorder] if self.report else ())]
            self.run_hooks = Watcher(self.job.problem, monitors, bool(options.profile or self.report))
        self.progress.prefix = self.job.label
        return self.progress

    def before_solution(self) -> None:
        self.progress.clear()

    def finish(self) -> Profile | None:
        if self.report and self.replays:
            return self.report.replay()
        return self.run_hooks.finish() if self.run_hooks else None

    def save_report(self) -> None:
        if self.report and (self.report.replayed or (self.run_hooks and self.run_hooks.has_run)):
            self.report.save(self.run_hooks)

    def reasons(self) -> Reasons:
        from propsolve.watching.why import Reasons

        return Reasons(self.job.problem, self.job.options.consistency)
