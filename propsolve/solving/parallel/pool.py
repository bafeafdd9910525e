"""The processes behind `workers=N`.

The pools of the standard library either fork, which is unsafe beside threads, or import the user's script again;
and one killed process breaks them for good.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from propsolve.errors import WorkerError
from propsolve.solving.parallel.worker import CALL, NEWS, NOTE
from propsolve.support.startup import WORKER

# The pipes are moved aside before anything can print; what the model prints goes to standard error.
START = """
import os
pipes = os.dup(0), os.dup(1)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
from propsolve.solving.parallel.worker import serve
serve(*pipes)
"""


class Worker:
    """One worker process, as its caller sees it."""

    def __init__(self, on_note: Callable[[Any], None]) -> None:
        self.on_note = on_note
        self.future: Future[Any] | None = None
        self.is_alive = True
        self.lock = threading.Lock()
        # numpy's own threads would only slow the start.
        variables = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        # In a session of its own, it never sees the terminal's Ctrl-C.
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", START, WORKER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=variables,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
        )
        self.listener = threading.Thread(target=self.listen, daemon=True)
        self.listener.start()

    def send(self, kind: int, content: Any) -> None:
        with suppress(OSError):  # the listener reports a death
            pickle.dump((kind, content), self.process.stdin)
            self.process.stdin.flush()

    def start(self, call: Any) -> Future[Any] | None:
        """None unless it is alive and idle."""
        with self.lock:
            if not self.is_alive or self.future is not None:
                return None
            future = self.future = Future()
        self.send(CALL, call)
        return future

    def finish(self, is_alive: bool) -> Future[Any]:
        with self.lock:
            future, self.future, self.is_alive = self.future, None, is_alive
        return future or Future()

    def listen(self) -> None:
        try:
            while True:
                kind, content = pickle.load(self.process.stdout)
                if kind == NOTE:
                    self.on_note(content)
                else:
                    self.finish(True).set_result(content)
        except Exception:  # a message cut short can raise nearly anything
            self.process.kill()
            self.finish(False).set_exception(WorkerError(f"its process ended with code {self.process.wait()}"))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        if self.listener is not threading.current_thread():  # the collector may close a stream from any thread
            self.listener.join()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


class Pool:
    """Runs calls in worker processes.

    It has no queue: a call that finds no idle worker, as after a death, gets a new one.
    """

    def __init__(self, on_note: Callable[[Any], None] = lambda note: None) -> None:
        self.on_note = on_note
        self.workers: list[Worker] = []

    def hire(self, count: int) -> None:
        for _ in range(count):
            self.workers.append(Worker(self.on_note))

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        for worker in self.workers:
            if future := worker.start((function, arguments)):
                return future
        self.hire(1)
        if (future := self.workers[-1].start((function, arguments))) is None:
            raise WorkerError("a worker ended as it started")
        return future

    def tell_all(self, news: Any) -> None:
        for worker in self.workers:
            worker.send(NEWS, news)

    def close(self) -> None:
        for worker in self.workers:
            worker.process.kill()  # all first, in case another Ctrl-C comes
        for worker in self.workers:
            worker.close()
