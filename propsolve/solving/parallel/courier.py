"""Gets a pickled model, the *payload*, to each process of an executor once, and not with each short call.

No executor lets a call choose its process. So a call goes without the payload, and one that finds none there comes
straight back. It then goes again, and takes the payload along unless that is on its way already.
"""

from __future__ import annotations

import os
import platform
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any

from propsolve.errors import WorkerError
from propsolve.solving.options import Options
from propsolve.solving.parallel.travel import Report

# A smaller payload costs less than a call that comes back.
MAX_ATTACHED = 1 << 16
MAX_KEPT = 4

# In a worker: the payloads of the last few solves, by their tokens.
kept: dict[bytes, bytes] = {}
lock = threading.Lock()


def run_with_payload(
    function: Callable[[bytes, Any], Report], token: bytes, payload: bytes | None, task: Any
) -> Report:
    with lock:
        if payload := kept.pop(token, payload):
            kept[token] = payload
        if len(kept) > MAX_KEPT:
            del kept[next(iter(kept))]
    return function(payload, task) if payload else Report(lacking=(platform.node(), os.getpid()))


def is_dask(executor: Any) -> bool:
    return hasattr(executor, "get_executor")


class Courier:
    """Submits the calls of one solve to an `executor`, which can run `width` of them at once."""

    def __init__(self, executor: Any, options: Options, payload: bytes) -> None:
        self.given = self.executor = executor
        self.payload = payload
        self.token = os.urandom(12)
        self.width = options.workers or os.cpu_count() or 1
        # By the process that lacked the payload, the call that took it along.
        self.deliveries: dict[Hashable, Future[Report] | None] = {}
        if is_dask(executor):
            self.check_open()
            self.executor = executor.get_executor(pure=False)
            self.width = options.workers or sum(self.attempt(executor.nthreads).values()) or self.width

    def check_open(self) -> None:
        """The futures of a Dask client that closes may never end."""
        if is_dask(self.given) and self.given.status in ("closing", "closed"):
            raise WorkerError("the executor takes no more work: its Dask client is closed")

    @staticmethod
    def attempt(call: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return call(*arguments)
        except WorkerError:
            raise
        except Exception as error:  # each kind of executor has errors of its own
            raise WorkerError(f"the executor takes no more work: {error}") from error

    def submit(self, function: Callable[[bytes, Any], Report], task: Any, lacking: Hashable = None) -> Future[Report]:
        """`lacking` is from the report of a call that came back."""
        self.check_open()
        if len(self.payload) <= MAX_ATTACHED:
            return self.attempt(self.executor.submit, function, self.payload, task)
        earlier = self.deliveries.get(lacking)
        delivers = lacking is not None and earlier is None
        future = self.attempt(
            self.executor.submit, run_with_payload, function, self.token, self.payload if delivers else None, task
        )
        # The report may be older than a delivery that has just ended, so only the next one counts.
        self.deliveries[lacking] = future if delivers else None if earlier is None or earlier.done() else earlier
        return future
