"""The base of the methods on whole schedules: when they start, and what share they get."""

from __future__ import annotations

from typing import TYPE_CHECKING

from propcore.limits import Stopped
from propsolve.search.method import Events, Method, Off, Turn

if TYPE_CHECKING:
    from propsolve.search.planning.planner import Planner


class PlanMethod(Method):
    """The larger a schedule, the less a proof is to be had, and so the larger its share. That fades once it stalls."""

    planner: Planner

    def setup(self) -> None:
        state, tuning = self.state, self.tuning
        if (count := state.records.task_count) < 2:
            raise Off("the model has no tasks that share a resource")
        self.size_share(count)
        self.share = self.most_share
        # Its own work so far, and at its last gain.
        self.work = self.gained_at = 0
        if state.has_store:
            self.price = tuning.building_price + 2 * state.translation_work
        else:
            self.credit = max(self.share * tuning.store_price * count, 2 * self.price)

    def size_share(self, count: int) -> None:
        least, most = self.tuning.planning_shares
        self.most_share = min(max((count / self.tuning.even_tasks) ** 2, least), most)
        self.least_share = max(self.most_share * self.tuning.faded_part, self.least_share)

    def turn(self, work: int) -> Events:
        from propsolve.search.planning.planner import planner_of  # most models never need it

        if isinstance(planner := self.state.shared(planner_of), str):
            raise Off(planner)
        if not self.work:
            self.planner = planner
            self.size_share(planner.project.movable)
            self.price = self.tuning.price + 2000 * planner.project.count
            self.prepare()
        try:
            yield from self.search(work)
        except Stopped:
            yield from () if self.state.is_watched else planner.propose()
            raise
        yield from planner.propose()

    def prepare(self) -> None:
        """Before its first turn. It may raise `Off`."""

    def search(self, work: int) -> Events:
        """Improve the planner's best plan. That is proposed afterwards, even if a limit ends the turn."""
        raise NotImplementedError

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

    def judge(self, turn: Turn) -> None:
        self.set_share(max(min(self.share * self.factor(turn), self.most_share), self.least_share))
