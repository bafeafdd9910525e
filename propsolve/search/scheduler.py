"""Gives the methods their turns, and takes what they find into the state of the search."""

from __future__ import annotations

import time
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from propcore.constants import END
from propsolve.search import catalogue
from propsolve.search.exchange import SharedClause
from propsolve.search.method import Bound, Event, Method, Off, Turn
from propsolve.search.state import Account, Found, SearchState

NEVER_DUE = "the search ended before it was due"
NOT_DEFAULT = "the call chose its own search"


class News(NamedTuple):
    """What other workers have found: a solution, a bound on the cost, and clauses that may rest on both."""

    best: Found | None = None
    bound: int = -END
    clauses: Iterable[SharedClause] = ()


class Scheduler:
    """Runs the method that leads, and between its turns each other one that is due.

    Work is counted, not timed, so a run repeats. `finder` and `prover` are the titles of the methods behind the
    incumbent and the bound; they are None for what came from `listen`.
    """

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.clock = state.clock
        self.tuning = state.tuning
        self.listen: Callable[[], News | None] = lambda: None
        self.methods: list[Method] = []
        self.finder: str | None = None
        self.prover: str | None = None
        self.main_work = 0
        self.has_defaults = False
        self.admitted: set[str] = set()
        # The work and the incumbent's cost at the start and the end of each turn.
        self.costs: list[tuple[int, int]] = []
        # For each method, after each of its turns: its work so far, and how much of the gap it has closed.
        self.progress: dict[Method, list[tuple[int, float]]] = {}

    def run(self) -> Iterator[None]:
        """Yields whenever the state may have changed. It ends with a proof, or a solution if there is no objective."""
        state = self.state
        self.admit(catalogue.REQUESTED)
        reason = NEVER_DUE if state.request.is_default else NOT_DEFAULT
        state.accounts |= {name: Account(off=reason) for name in catalogue.DEFAULT}
        if state.request.is_default and not state.is_watched:
            self.admit(self.early_methods())
        if self.tuning.head_start:
            state.build_store()
            self.pay(None, self.tuning.head_start)
        while not state.is_over:
            due = [each for each in self.methods if not each.leads and each.credit >= each.price]
            for method in due or [next(each for each in self.methods if each.leads)]:
                if not state.is_over:
                    yield from self.give_turn(method)

    def close(self) -> None:
        for method in self.progress:
            method.close()

    # Sharing the work

    def early_methods(self) -> Iterator[str]:
        """For a large plan, the store is slow to build, and slower to give a first solution.

        Only it completes a few hints.
        """
        records, hints = self.state.records, self.state.request.hints
        may_start = not hints or self.state.has_hinted_plan
        if may_start and records.task_count >= self.tuning.early_tasks:
            yield from catalogue.ON_SCHEDULES
        if records.stop_count >= self.tuning.early_stops and (not hints or records.is_one_fleet_with(hints)):
            yield from catalogue.ON_TOURS
        if may_start and len(self.state.problem.variables) >= self.tuning.early_variables and records.may_have_rows:
            yield from catalogue.ON_ROWS

    def admit(self, names: Iterable[str]) -> None:
        state, tuning = self.state, self.tuning
        favoured, share = tuning.favoured[(state.request.member or 0) % len(tuning.favoured)]
        for name in sorted(
            (each for each in names if each not in self.admitted), key=lambda each: each not in favoured
        ):
            self.admitted.add(name)
            account = state.accounts[name] = Account()
            try:
                if name in tuning.off:
                    raise Off("it was turned off")
                method = catalogue.method_class(name)(state, name)
            except Off as reason:
                account.off = str(reason)
                continue
            if name in favoured:
                method.share, method.least_share = max(method.share, share), share
            self.methods.append(method)
            self.progress[method] = [(0, 0.0)]

    def pay(self, worker: Method | None, work: int) -> None:
        """The work of a main search earns the others their credit."""
        state = self.state
        self.main_work += work
        for method in self.methods:
            if (worker and worker.leads) or not method.is_main:
                method.earn(work)
        if state.request.is_default and not self.has_defaults and self.main_work >= self.tuning.start_work:
            # The first solution is to agree with the hints, which these methods do not follow.
            if not state.tree.follows_hints():
                self.has_defaults, known = True, len(self.methods)
                self.admit(catalogue.DEFAULT)
                for method in self.methods[known:]:
                    method.earn(self.main_work)

    def gap(self) -> int:
        """How many values the objective can still take."""
        objective = self.state.tree.objective if self.state.has_store else None
        return objective.variable.max - objective.variable.min + 1 if objective else 1

    def cost(self) -> int:
        if self.state.incumbent is None:
            return END
        self.costs.append((self.clock.work(), self.state.incumbent.cost))
        return self.state.incumbent.cost

    def give_turn(self, method: Method) -> Iterator[None]:
        state = self.state
        if method.leads and not state.has_store:
            self.main_work += state.build_store()
        start = self.clock.work()
        if method.leads:
            yield from self.follow(method, max(self.main_work, self.tuning.least_run))
            self.pay(method, self.clock.work() - start)
            return
        if state.has_store and not state.tree.propagate():
            return
        gap, cost = self.gap(), self.cost()
        yield from self.follow(method, int(min(method.credit, max(method.price, self.tuning.longest_turn * start))))
        if method not in self.methods or state.is_over or (state.has_store and not state.tree.propagate()):
            return
        self.take(method, None)
        turn = self.measure(method, start, gap, cost)
        method.credit -= turn.work
        method.judge(turn)
        if method.is_main:
            self.pay(method, turn.work)

    def measure(self, method: Method, start: int, gap: int, before: int) -> Turn:
        """From the work, the gap and the incumbent's cost at the start of the turn that has just ended."""
        now, cost = self.clock.work(), self.cost()
        work, gain, lead = max(now - start, method.price), 0, float(cost != before)
        if cost < before < END:
            then, earlier = self.costs[max(bisect_left(self.costs, (2 * start // 3,)) - 1, 0)]
            gain = before - cost
            lead = gain / work / ((earlier - cost) / max(now - then, 1))
        record = self.progress[method]
        own, closed = record[-1][0] + work, record[-1][1] + 1 - self.gap() / gap
        recent = bisect_left(record, (int(own * (1 - self.tuning.recent_part)),))
        since, closed_then = record[min(recent, len(record) - 1)]
        record.append((own, closed))
        return Turn(work, gain, lead, (closed - closed_then) * now / (own - since))

    # Taking results

    def follow(self, method: Method, work: int) -> Iterator[None]:
        """Run one turn, and keep its account. The time that the caller takes between two events is not the method's."""
        account, counters = self.state.accounts[method.name], self.state.counters
        account.turns += 1
        events, is_running = method.turn(work), True
        while is_running:
            event, started = None, time.perf_counter()
            before = self.clock.work(), counters.failures, counters.failure_depths
            try:
                event = next(events)
            except StopIteration:
                is_running = False
            except Off as reason:
                account.off, is_running = str(reason), False
                self.methods.remove(method)
            finally:
                account.seconds += time.perf_counter() - started
                account.work += self.clock.work() - before[0]
                account.failures += counters.failures - before[1]
                account.failure_depths += counters.failure_depths - before[2]
                self.take(method, event)
            yield
            if not isinstance(event, Found) and (news := self.listen()):
                self.hear(news)

    def take(self, method: Method, event: Event) -> None:
        state, account = self.state, self.state.accounts[method.name]
        best, bound = state.incumbent, state.bound
        if isinstance(event, Found) and (best is None or event.cost < best.cost):
            state.accept(event)
            account.solutions += 1
            account.gain += best.cost - event.cost if best else 0
            self.finder = method.title()
        elif isinstance(event, Bound):
            state.trust(event.cost)
        state.read_root()
        if state.bound > bound:
            account.bounds += 1
            self.prover = method.title()

    def hear(self, news: News) -> None:
        """This is the only way in for what other workers find."""
        state = self.state
        if news.best and (state.incumbent is None or news.best.cost < state.incumbent.cost):
            state.accept(news.best)
            self.finder = None
        if news.bound > state.bound:
            state.trust(news.bound)
            self.prover = None
        if state.exchange:
            state.exchange.incoming.extend(news.clauses)
