"""Simulated annealing on the list of a schedule's tasks, for any resources and any objective."""

from __future__ import annotations

from propsolve.search.method import Events, Turn
from propsolve.search.planning.specialist import ScheduleMethod


class Annealer(ScheduleMethod):
    """Each cooling starts from the best plan, and is longer than the last. It goes on from turn to turn."""

    def prepare(self) -> None:
        from propcore.planning.list_annealing import ListAnnealing

        self.annealing = ListAnnealing(self.planner.plan, self.planner.can_justify)
        self.coolings = 0

    def earn(self, work: int) -> None:
        super().earn(int(work * self.tuning.beside_tabu) if self.work and self.planner.has_tabu else work)

    def search(self, work: int) -> Events:
        planner, annealing, tuning = self.planner, self.annealing, self.tuning
        if planner.has_tabu and not self.work:
            self.credit = work = self.price
        planner.catch_up()
        until = self.clock.work() + work
        while self.clock.work() < until and (planner.plan.best.violation or planner.plan.best.cost > planner.bound()):
            if annealing.done >= annealing.length:
                length = tuning.first_cooling * planner.project.count * tuning.cooling_growth ** min(self.coolings, 30)
                rate = tuning.list_rates[self.coolings % len(tuning.list_rates)]
                # Justification hides the small gains by which better modes are found.
                justifies = self.coolings % 2 == 0 or len(planner.project.modes) == planner.project.count
                annealing.restart(int(length), rate, tuning.last_list_rate, justifies)
                self.coolings += 1
            annealing.run(until - self.clock.work(), planner.bound())
        yield from ()

    def factor(self, turn: Turn) -> float:
        """If only other methods improve its plans, the model has rules that it is blind to, and it may fade away."""
        accounts = self.state.accounts
        is_blind = accounts[self.name].solutions <= 1 and sum(each.solutions for each in accounts.values()) > 20
        self.least_share = self.tuning.least_share if is_blind else self.faded_share
        return super().factor(turn)

    def patience(self) -> int:
        return self.annealing.length
