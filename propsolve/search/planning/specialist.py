"""The base of the methods on whole plans: when they start, and what share they get."""

from __future__ import annotations

from typing import TYPE_CHECKING

from propcore.limits import Stopped
from propsolve.search.method import Events, Method, Off, Turn

if TYPE_CHECKING:
    from propsolve.search.planning.planner import Planner


class Specialist(Method):
    """The larger a plan, the less a proof is to be had, and so the larger its share. That fades once it stalls."""

    # Its own work so far, and at its last gain.
    work = gained_at = 0

    def size_up(self, size: float, store_price: int) -> None:
        """The share is 1 at a `size` of 1. Before there is a store, it is owed its share of what that will cost."""
        state, tuning = self.state, self.tuning
        least, most = tuning.planning_shares
        self.share = self.most_share = min(max(size**2, least), most)
        self.least_share = self.faded_share = max(
            self.share * min(tuning.faded_part, self.share / most), tuning.least_share
        )
        if state.has_store:
            self.price = tuning.building_price + 2 * state.translation_work
        else:
            self.credit = max(self.share * store_price, 2 * self.price)

    def turn(self, work: int) -> Events:
        try:
            yield from self.search(work)
        except Stopped:
            yield from () if self.needs_store() else self.propose()
            raise
        yield from self.propose()

    def search(self, work: int) -> Events:
        """Improve its best plan."""
        raise NotImplementedError

    def propose(self) -> Events:
        """Its best plan, as a solution. That is not lost even if a limit ends the turn."""
        raise NotImplementedError

    def needs_store(self) -> bool:
        """To make a solution of a plan."""
        return self.state.is_watched

    def patience(self) -> int:
        """The work that it may always take without a gain."""
        return 0

    def factor(self, turn: Turn) -> float:
        self.work += turn.work
        if turn.lead:
            self.gained_at = self.work
            return 4
        has_stalled = self.work - self.gained_at > self.tuning.stall_factor * self.gained_at + self.patience()
        return self.tuning.fading if has_stalled else 1

    def giving_way(self, factor: float, turn: Turn, is_trusted: bool) -> float:
        self.least_share = self.faded_share if is_trusted else self.tuning.least_share
        return factor if is_trusted or turn.lead >= 0.5 else 0.25

    def judge(self, turn: Turn) -> None:
        self.set_share(max(min(self.share * self.factor(turn), self.most_share), self.least_share))


class ScheduleMethod(Specialist):
    """All of these work on the plan of one `planner`."""

    planner: Planner

    def setup(self) -> None:
        if (count := self.state.records.task_count) < 2:
            raise Off("the model has no tasks that share a resource")
        self.size_up(count / self.tuning.even_tasks, count * self.tuning.task_price)

    def turn(self, work: int) -> Events:
        from propsolve.search.planning.planner import planner_of  # most models never need it

        if isinstance(planner := self.state.shared(planner_of), str):
            raise Off(planner)
        if not self.work:
            self.planner = planner
            self.price = self.tuning.price + self.tuning.proposal_price * len(self.state.problem.variables)
            self.prepare()
        yield from super().turn(work)

    def prepare(self) -> None:
        """Before its first turn. It may raise `Off`."""

    def propose(self) -> Events:
        return self.planner.propose()
