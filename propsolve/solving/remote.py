"""A solve in a process of its own, for an event loop.

A thread would hold the interpreter for milliseconds at a time, and two would share one core. So the whole job, with the
check of each solution, runs in a worker. Only the pickling is left here, in a thread that keeps giving way.
"""

from __future__ import annotations

import asyncio
import inspect
import io
import os
import pickle
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import cloudpickle
import numpy as np
from attrs import evolve

from propcore.limits import Limits
from propsolve.errors import ModelError, WorkerError
from propsolve.expressions import walk
from propsolve.problem.declared import Declared
from propsolve.problem.state import ModelState
from propsolve.solving.hooks import JobHooks
from propsolve.solving.job import Job
from propsolve.solving.options import Options, call_options
from propsolve.solving.parallel import worker
from propsolve.solving.parallel.pool import Worker
from propsolve.solving.parallel.travel import POLL_SECONDS, Report
from propsolve.solving.results import Result, Status
from propsolve.solving.run import Values
from propsolve.solving.scoreboard import write_line
from propsolve.support.garbage import without_collection

# The pickling thread holds the interpreter for about so long at a time.
HOLD_SECONDS = 0.0004


class PacedPickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, limits: Limits) -> None:
        super().__init__(file)
        self.limits, self.due = limits, 0.0

    def give_way(self) -> None:
        if time.perf_counter() > self.due:
            self.limits.check_stop()
            time.sleep(HOLD_SECONDS / 20)  # with no time at all, this thread would take the lock straight back
            self.due = time.perf_counter() + HOLD_SECONDS

    def paced(self, items: Iterable[Any]) -> Iterator[Any]:
        for item in items:
            self.give_way()
            yield item

    def reducer_override(self, item: Any) -> Any:
        self.give_way()
        return super().reducer_override(item)


def pack(state: ModelState, options: Options, limits: Limits) -> bytes:
    options = evolve(
        options, stop=None, log=options.log and True, report=options.report and os.path.abspath(options.report)
    )
    pickler = PacedPickler(file := io.BytesIO(), limits)
    with without_collection():
        soft = [part for each in pickler.paced(state.soft) for part in (each.statement.constraint, each.amount)]
        roots = [*state.statements.constraints(), *soft, *(each.expression for each in state.goals)]
        try:
            # With children listed before their parents, pickling never descends a deep expression.
            pickler.dump((list(pickler.paced(walk.postorder([*roots, *options.expressions()]))), state, options))
        except (pickle.PicklingError, TypeError) as error:
            raise ModelError(f"solve_async needs a model and a search that can be pickled: {error}") from error
    return file.getvalue()


class Caller:
    """What a worker has of its caller: the stop event, the log and the callback."""

    def is_set(self) -> bool:
        return worker.link.news is not None

    def write(self, line: str) -> None:
        worker.link.send(worker.NOTE, line.removesuffix("\n"))

    def wants_to_stop(self, result: Result) -> bool:
        worker.link.send(worker.NOTE, result)
        return worker.link.calls.get()


def solve_for_caller(payload: bytes, hooks: type[JobHooks], has_callback: bool) -> Result | Report:
    """In the worker. Results go without the model's objects, and with the places of the violated rules."""
    failure, caller = Report(), Caller()
    with failure.catching():
        with without_collection():
            _, state, options = pickle.loads(payload)
        options = evolve(options, stop=caller, log=options.log and caller)
        job = Job(state.problem(options.assumptions), options, hooks=hooks)
        places = {each.statement.constraint: place for place, each in enumerate(state.soft)}

        def bare(result: Result) -> Result:
            stats = evolve(result.stats, levels=(), profile=None)
            violated: Any = [places[each] for each in result.violated]
            return evolve(result, variables=(), declared=Declared(), stats=stats, violated=violated)

        def announce(values: Values) -> bool:
            return has_callback and caller.wants_to_stop(bare(job.result(values, Status.FEASIBLE)))

        try:
            return bare(job.solve(announce))
        finally:
            job.save_report()
    return failure


class RemoteSolve:
    """One call of `Model.solve_async`, on a `state` that nothing else changes."""

    def __init__(self, state: ModelState, keywords: Mapping[str, Any], on_solution: Callable[..., Any] | None) -> None:
        self.state, self.keywords, self.on_solution = state, keywords, on_solution
        self.loop = asyncio.get_running_loop()
        self.events: asyncio.Queue[Any] = asyncio.Queue()
        self.limits = Limits()
        self.worker: Worker | None = None

    def post(self, event: Any) -> None:
        with suppress(RuntimeError):  # the loop has closed
            self.loop.call_soon_threadsafe(self.events.put_nowait, event)

    def start(self, hooks: type[JobHooks]) -> None:
        """In a thread. The worker starts up while the model is pickled."""
        self.options = options = call_options(self.state, self.keywords)
        if options.monitor or options.profile or options.executor:
            raise ModelError("solve_async runs in another process, so it takes no monitor, profile or executor")
        self.variables, self.declared = tuple(self.state.variables), self.state.declared()
        self.worker = Worker(self.post)
        call = solve_for_caller, (pack(self.state, options, self.limits), hooks, self.on_solution is not None)
        if (future := self.worker.start(call)) is None:
            raise WorkerError("a worker ended as it started")
        future.add_done_callback(self.post)

    def end(self, starting: Any = None) -> None:
        if starting is not None and not starting.cancelled():
            starting.exception()  # nobody waits for it any more
        if self.worker:
            self.worker.process.kill()
            threading.Thread(target=self.worker.close, daemon=True).start()

    async def solve(self, hooks: type[JobHooks]) -> Result:
        starting = self.loop.run_in_executor(None, self.start, hooks)
        try:
            await asyncio.shield(starting)
            return await self.follow()
        finally:
            self.limits.interrupted = True
            if starting.done():
                self.end()
            else:
                starting.add_done_callback(self.end)

    async def follow(self) -> Result:
        assert self.worker
        stop = self.options.stop
        while True:
            if stop is not None and stop.is_set():
                stop = None
                self.worker.send(worker.NEWS, True)
            try:
                async with asyncio.timeout(None if stop is None else POLL_SECONDS):
                    event = await self.events.get()
            except TimeoutError:
                continue
            if isinstance(event, str):
                write_line(self.options.log, event)
            elif isinstance(event, Result):
                assert self.on_solution
                answer = self.on_solution(self.completed(event))
                answer = await answer if inspect.isawaitable(answer) else answer
                self.worker.send(worker.CALL, answer is True or answer is np.True_)
            else:
                if isinstance(ending := event.result(), Report):
                    ending.raise_any_error()
                return self.completed(ending)

    def completed(self, result: Any) -> Result:
        violated = tuple([self.state.soft[place].statement.constraint for place in result.violated])
        return evolve(result, variables=self.variables, declared=self.declared, violated=violated)
