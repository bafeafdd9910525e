"""How soon a first plan comes at ten times the size of the public benchmarks, and what rules of one's own cost."""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence

import propsolve as ps
from benchmarks.classics import routes, schedules
from benchmarks.report import at_most


class EarlyEnough(ps.Propagator):
    def propagate(self) -> None:
        if sum(x.min for x in self.vars) > 10**9:
            self.fail()


def own_rules(jobs: Sequence[Sequence[ps.Interval]], makespan: int) -> list[object]:
    """Ten constraints and a propagator in Python, which nearly all good plans keep."""
    firsts, lasts = [job[0] for job in jobs], [job[-1] for job in jobs]
    return [
        firsts[0].start != jobs[1][3].start + 1,
        (firsts[2].end <= lasts[3].start) | (lasts[3].end <= firsts[2].start),
        ps.Sum(task.start for task in firsts) <= len(jobs) * makespan // 2,
        jobs[4][1].start - firsts[4].end <= makespan * 3 // 4,
        abs(firsts[5].start - lasts[6].start) >= 3,
        ps.AllDifferent(task.end for task in lasts[:5]),
        jobs[7][2].start % 97 != 13,
        ps.Cumulative(firsts, 1, len(jobs) - 2),
        ps.Max(task.end for task in firsts) <= makespan * 9 // 10,
        ps.Predicate([firsts[8].start, lasts[9].start], lambda early, late: early != late),
        EarlyEnough([task.start for job in jobs for task in job[::3]]),
    ]


def first_plan_seconds(model: ps.Model) -> float:
    began = time.process_time()
    assert model.solve(solution_limit=1)
    return time.process_time() - began


def main() -> bool:
    shop, tasks, _ = schedules.model_of(schedules.generated_shop(30, 20))
    plain = int(shop.solve(time_limit=10).objective or 0)
    shop.add(own_rules([tasks[first : first + 20] for first in range(0, 600, 20)], plain))
    loss = 100 * (int(shop.solve(time_limit=10).objective or 2 * plain) / plain - 1)
    met = [at_most("600 tasks with eleven rules more, points lost", loss, 2)]
    large = schedules.model_of(schedules.generated_shop(1000, 100))[0]
    met.append(at_most("100,000 tasks, seconds to a first plan", first_plan_seconds(large), 20))
    for stops, seconds in ((1000, 2), (5000, 15)):
        began = time.process_time()
        first_plan_seconds(routes.model_of(routes.generated_territory(stops))[0])
        met.append(at_most(f"{stops:,} stops, seconds to state and to plan", time.process_time() - began, seconds))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
