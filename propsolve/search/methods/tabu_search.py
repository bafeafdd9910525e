"""Tabu search on the order of machines, for a shop whose makespan is minimised."""

from __future__ import annotations

from propsolve.search.method import Events, Off, Turn
from propsolve.search.planning.specialist import ScheduleMethod


class Tabu(ScheduleMethod):
    def prepare(self) -> None:
        from propcore.planning.tabu import TabuSearch

        project = self.planner.project
        if project.goal < 0:
            raise Off("the objective is no makespan")
        if 2 * sum(mode.machine is not None for mode in project.modes) < sum(bool(mode.uses) for mode in project.modes):
            raise Off("most tasks are not on machines")
        self.tabu = TabuSearch(self.planner.plan, self.tuning.tabu_patience * project.count)
        self.planner.has_tabu = True

    def search(self, work: int) -> Events:
        planner, tabu = self.planner, self.tabu
        planner.catch_up()
        if not tabu.steps or (planner.plan.best.cost < tabu.record and not planner.plan.best.violation):
            tabu.restart()
        checks, passed = tabu.checks, tabu.passed
        tuning = self.tuning
        width = tuning.window_tasks if planner.project.count > 2 * tuning.window_tasks else planner.project.count
        tabu.run(work, planner.bound(), width, tuning.window_patience)
        planner.has_tabu = 4 * (tabu.passed - passed) >= tabu.checks - checks
        yield from ()

    def patience(self) -> int:
        return self.planner.project.count**3 * self.planner.has_tabu

    def factor(self, turn: Turn) -> float:
        """It gives way at once where the rest of the model refuses most of its plans."""
        return self.giving_way(super().factor(turn), turn, self.planner.has_tabu)
