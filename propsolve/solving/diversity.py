"""Good solutions that differ from each other. Each is as far as may be from the nearest of those before it.

That is the greedy method of Hebrard, Hnich, O'Sullivan and Walsh (2005).
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from attrs import evolve

from propcore.limits import Limits
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Min, Sum
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.intervals import Interval
from propsolve.problem import saved_plans
from propsolve.problem.fleet import Fleet
from propsolve.problem.snapshot import Goal, Problem
from propsolve.solving.hooks import JobHooks
from propsolve.solving.job import Job
from propsolve.solving.options import Options
from propsolve.solving.results import Result, Stats, Status, added
from propsolve.support.scalars import exact
from propsolve.translate.records import Records

# Without a time limit, a search for distance gets the work of the first solve this many times, and at least so much.
WORK_FACTOR, LEAST_WORK = 2, 200_000_000
# With less time left, a search that has found nothing new is not tried again.
LEAST_SECONDS = 0.1
SHARE_ENDS = "time limit", "work limit", "callback", "gap", "stall limit", None


class Distance:
    """Counts the values that differ, the stops with another successor, and the tasks with another option or order.

    A task that only starts a little later makes no other plan.
    """

    def __init__(self, problem: Problem, over: list[Any] | None) -> None:
        declared, records = problem.declared, Records(problem)
        if over is None:
            things = [*declared.intervals, *declared.fleets]
            own = set(walk.variables_in([part for each in things for part in saved_plans.parts_of(each)]))
            things += [x for x in problem.variables if x not in own]
        else:
            things = over
            walk.check_owned(problem.variables, [part for each in things for part in saved_plans.parts_of(each)])
        tasks = [each for each in things if isinstance(each, Interval)]
        starts = {each.start for each in tasks}
        options = [each for choice in records.choices if choice.task.start in starts for each in choice.options]
        starts.update(each.start for each in options)
        self.queues = [[each for each in resource.tasks if each.start in starts] for resource in records.resources]
        queued = {each.start for queue in self.queues if queue[1:] for each in queue}
        nodes = [each for each in things if isinstance(each, Expression)]
        nodes += [x for each in things if isinstance(each, Fleet) for x in (*each._xs.successors, *each._xs.kinds)]
        nodes += [each.present for each in tasks] + [each.present for each in options]
        nodes += [each.start for each in tasks if each.start not in queued]
        self.nodes = [each for each in dict.fromkeys(nodes) if type(each) is not Constant]

    def differences(self, values: Sequence[int]) -> Iterator[Any]:
        value_of: Any = Evaluator(values).of
        for node in self.nodes:
            if (value := value_of(node)) is not None:
                is_flag = type(node) is Variable and node.is_boolean
                yield (1 - node if value else node) if is_flag else node != int(value)
        for queue in self.queues:
            starts = sorted({each.start for each in queue if value_of(each.present)}, key=place_in(queue, value_of))
            yield from (second < first for first, second in pairwise(starts) if value_of(first) < value_of(second))

    def to_nearest(self, solutions: Sequence[Sequence[int]]) -> Goal:
        sums = [Sum(self.differences(each)) for each in solutions]
        return Goal.of(Min(sums) if sums[1:] else sums[0], maximize=True)


def place_in(queue: Sequence[Any], value_of: Any) -> Any:
    places = {each.start: place for place, each in enumerate(queue)}
    return lambda start: (value_of(start), places[start])


class Diversifier:
    """One call of `Model.diverse_solutions`. Its searches share the time limit."""

    def __init__(self, problem: Problem, options: Options, hooks: type[JobHooks]) -> None:
        self.problem, self.options, self.hooks = problem, options, hooks
        self.limits = Limits(options.time_limit, options.stop)
        self.spent = Stats()
        self.stopped_by: str | None = None
        # Whether every search, and the last, ended with its proof.
        self.is_exact = self.is_proved = True

    def stats(self, solutions: int) -> Stats:
        details: Any = {"stopped_by": self.stopped_by, "complete": self.is_exact and not self.stopped_by}
        return evolve(self.spent, solutions=solutions, seconds=self.limits.elapsed(), **details)

    def job(self, problem: Problem, share: float, **changes: Any) -> Job:
        """With that share of the time that is left."""
        seconds = share * max(self.limits.deadline - time.monotonic(), 0)
        limits = Limits(seconds if seconds < math.inf else None, self.options.stop)
        return Job(problem, evolve(self.options, **changes), limits, self.hooks)

    def run(self, job: Job, on_solution: Any = None) -> Result:
        result = job.solve(on_solution)
        self.spent = added(self.spent, result.stats)
        if result.stats.stopped_by not in SHARE_ENDS or self.limits.reason_to_stop(time.monotonic()):
            self.stopped_by = result.stats.stopped_by
        return result

    def results(self, count: int, over: list[Any] | None, within: Any) -> list[Result]:
        distance = Distance(self.problem, over)
        first = self.job(self.problem, 2 / (count + 1))
        found = [best := self.run(first)]
        self.is_exact = best.stats.complete
        if best._values is None:
            self.stopped_by = best.stats.stopped_by
            return []
        caps = []
        for goal in self.problem.goals:
            slack = math.floor(abs(value := goal.value_in(best._values)) * exact(within))
            caps.append(goal.expression >= value - slack if goal.maximize else goal.expression <= value + slack)
        work = self.options.work_limit
        if work is None and self.limits.deadline == math.inf:
            work = max(WORK_FACTOR * best.stats.work, LEAST_WORK)
        while len(found) < count and not self.stopped_by:
            goal = distance.to_nearest([each._values or () for each in found])
            values = self.farthest(goal, caps, found, count - len(found), work)
            if goal.value_in(values):
                found.append(first.result(tuple(values), Status.FEASIBLE))
            elif work or self.is_proved or not self.limits.deadline - time.monotonic() > LEAST_SECONDS:
                break
        return found

    def farthest(
        self, goal: Goal, caps: Sequence[Expression], found: Sequence[Result], left: int, work: int | None
    ) -> Sequence[int]:
        """In a large model, a solve from scratch ends further away than the search for distance would get."""
        start, seed = found[-1]._values or (), (self.options.seed or 0) + self.spent.work
        changes: Any = {"work_limit": work, "seed": seed, "log": None, "gap": None, "absolute_gap": None}

        def is_good(values: Sequence[int]) -> bool:
            return all(map(Evaluator(values).of, caps))

        fresh = self.run(self.job(self.problem, 0.7 / left, hints={}, **changes), is_good)._values
        start = fresh if fresh is not None and is_good(fresh) else start
        if self.stopped_by:
            return start
        hints = dict(zip(self.problem.variables, start, strict=True))
        result = self.run(self.job(self.problem.narrowed(caps, goal), 1 / left, hints=hints, **changes))
        self.is_proved = result.stats.complete
        self.is_exact &= self.is_proved
        return max(start, result._values or start, key=goal.value_in)
