"""`propsolve solve`."""

from __future__ import annotations

import argparse
from contextlib import ExitStack
from typing import Any

from propcore.limits import Limits, Stopped
from propcore.watchdog import Watchdog
from propsolve.cli.dialects import Dialect
from propsolve.cli.flags import keywords_from
from propsolve.cli.loading import load
from propsolve.cli.outputs import Output
from propsolve.errors import WorkerError
from propsolve.model import state_of
from propsolve.solving.explanation import Explainer
from propsolve.solving.flags import optimising_from
from propsolve.solving.options import Options
from propsolve.solving.results import Status
from propsolve.support.guard import GRACE_SECONDS, abandon
from propsolve.support.waiting import awaited
from propsolve.watching.progress import Progress
from propsolve.watching.summary import announcement

UNDEFINED = "the constraints have solutions, but the objective is undefined in each"


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise WorkerError("--scheduler needs Dask: install propsolve with its extra [dask]") from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(f"no Dask scheduler at {address}: {error}") from None


def explain(dialect: Dialect, limits: Limits, shows_progress: bool, output: Output) -> None:
    model = dialect.model
    try:
        with Progress(limits, lambda: "explaining", shows_progress):
            statements = list(state_of(model).statements)
            found = Explainer(model.variables, Options(), limits).explain(statements) or UNDEFINED
        # Cut short, it may still hold most of the model.
        with Watchdog(limits, GRACE_SECONDS, anywhere=True):
            output.explain(found)
    except TimeoutError as error:
        output.explain(f"no explanation: {error}")
    except Stopped as stop:
        output.explain(f"no explanation: the {stop.reason} came before it was short enough to print")


def solve(options: argparse.Namespace, limits: Limits, output: Output) -> None:
    keywords = {
        **keywords_from(options),
        **optimising_from(options),
        "profile": options.profile,
        "report": options.report,
    }
    with ExitStack() as connections:
        phase = "reading"
        try:
            dialect = abandon(load(options, limits, output))
            output.comment(announcement(state_of(dialect.model)))
            if options.scheduler is not None:
                phase = "connecting"
                cluster = awaited(lambda: connect(options.scheduler), limits)
                keywords["executor"] = connections.enter_context(cluster)
            phase = "preparing"
            with Watchdog(limits, anywhere=True):
                job = dialect.start(keywords)
        except Stopped as stop:
            output.unread(abandon(stop).reason, phase)
            return
        output.search(dialect, options.all)
    stats = job.stats()
    if options.explain and dialect.status() == Status.UNSATISFIABLE:
        explain(dialect, limits, options.progress, output)
    output.conclude(stats, options.profile)
    job.save_report()
