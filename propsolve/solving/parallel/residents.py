"""Members of a portfolio on an executor, whose calls can neither talk nor be stopped.

A member lives in a thread of a worker, and runs only while a short call, a *visit*, waits for it. The visit brings
the news and takes back the notes. Any member is a complete search, so one that is lost only costs time.
"""

from __future__ import annotations

import queue
import threading
import time
from typing import NamedTuple

from attrs import evolve

from propcore.limits import Stopped
from propsolve.solving.parallel.member import Member, News
from propsolve.solving.parallel.travel import Report

# A member that nobody visits for so long takes its call to be over.
MAX_IDLE_SECONDS = 5.0


class Visit(NamedTuple):
    """`token` names the call. If the worker has no idle member of it, it starts one with this `number`."""

    token: bytes
    number: int
    seats: int
    seconds: float
    news: News


# The members of this process that wait for a visit, with the tokens of their calls.
idle: dict[Resident, bytes] = {}
lock = threading.Lock()


class Resident(Member):
    def __init__(self, parcel: bytes, visit: Visit) -> None:
        super().__init__(visit.number)
        self.visits: queue.SimpleQueue[Visit] = queue.SimpleQueue()
        self.answers: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self.found: Report | None = None
        # Whether its last visit has taken its answer.
        self.is_free = False
        self.begin(visit)
        threading.Thread(target=self.live, args=(parcel,), daemon=True).start()

    def begin(self, visit: Visit) -> None:
        self.visit = visit
        self.until = time.monotonic() + visit.seconds

    def live(self, parcel: bytes) -> None:
        ending = Report(stopped_by="loss of a worker")
        try:
            ending = self.search(parcel, self.visit.seats)
        finally:
            self.answer(ending)

    def answer(self, report: Report) -> None:
        """Any answer may be lost, so each repeats the best solution, on which its clauses and its proof rest."""
        found = self.found
        self.answers.put(
            evolve(report, solutions=found.solutions, cost=found.cost, method=found.method) if found else report
        )

    def news(self) -> News:
        return self.visit.news

    def note(self, solutions: list[tuple[int, ...]]) -> None:
        if solutions:
            self.found = self.report(solutions)

    def check(self) -> int:
        if time.monotonic() >= self.until:
            with lock:
                idle[self] = self.visit.token
            self.answer(evolve(self.report([]), is_paused=True))
            self.begin(self.next_visit())
            self.checked = time.monotonic()
        return super().check()

    def next_visit(self) -> Visit:
        try:
            return self.visits.get(timeout=MAX_IDLE_SECONDS)
        except queue.Empty:
            with lock:
                if idle.pop(self, None) is not None:
                    self.until = float("inf")
                    raise Stopped("end of the call") from None
            return self.visits.get()  # a visit has just claimed it


def pay_visit(parcel: bytes, visit: Visit) -> Report:
    with lock:
        waiting = [each for each, token in idle.items() if token == visit.token and each.is_free]
        resident = min(waiting, key=lambda each: each.number != visit.number, default=None)
        if resident:
            del idle[resident]
            resident.is_free = False
    if resident:
        resident.visits.put(visit)
    else:
        resident = Resident(parcel, visit)
    report = resident.answers.get()
    resident.is_free = True
    return report
