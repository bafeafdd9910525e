"""What a call found out and how, as data for the page."""

from __future__ import annotations

import os
from typing import Any

from propsolve.problem.statements import Statement
from propsolve.search.catalogue import DEFAULT
from propsolve.search.scheduler import NEVER_DUE, NOT_DEFAULT
from propsolve.solving.explanation import Explainer
from propsolve.solving.job import Job
from propsolve.solving.options import Options
from propsolve.solving.results import Stats
from propsolve.support.printing import counted, shortened
from propsolve.watching.summary import bound_lines

MAX_CONFLICT = 200


def status_of(job: Job) -> str:
    if job.found:
        return "optimal" if job.complete and job.problem.goals and job.scoreboard.best is not None else "feasible"
    return "infeasible" if job.complete and not job.has_domains else "unknown"


def summary(job: Job, stats: Stats) -> list[str]:
    ending = "finished" if stats.complete else f"stopped by the {stats.stopped_by}" if stats.stopped_by else "cut short"
    counts = {
        "solution": stats.solutions,
        "variable": len(job.problem.variables),
        "constraint": len(job.problem.constraints),
        "node": stats.nodes,
        "failure": stats.failures,
        "restart": stats.restarts,
        "learned clause": stats.learned,
    }
    return [f"{ending} after {stats.seconds:.2f} s", *(counted(count, noun) for noun, count in counts.items())]


def standing(job: Job, rank: int) -> list[str]:
    """The penalty and the objective. The bound and the gap are given for the one of that `rank`."""
    lines, scoreboard = [], job.scoreboard
    for place, goal in enumerate(scoreboard.goals[: scoreboard.objective_rank + 1]):
        name = "penalty" if job.problem.soft and place == 0 else "objective"
        value = None if scoreboard.best is None else goal.value_in(scoreboard.best)
        lines += [f"{name} {goal.amount(value)}"] * (value is not None)
        if place == rank:
            own = bound_lines(goal.amount(value), goal.amount(scoreboard.bound_for(rank, value)))
            lines += [f"the penalty's {each}" if place < scoreboard.objective_rank else each for each in own]
    return lines


def methods(stats: Stats) -> dict[str, Any]:
    """The last row has the time that no method had, so that the rows add up."""
    used = sorted((each for each in stats.methods if each.turns), key=lambda each: -each.seconds)
    rest = max(stats.seconds - sum(each.seconds for each in used), 0)

    def row(name: str, seconds: float, *gains: str) -> list[str]:
        return [name, f"{seconds:.3f}", f"{seconds / (stats.seconds or 1):.0%}", *gains]

    rows = [
        row(each.name, each.seconds, f"{each.solutions:,}", f"{each.gain:,.10g}", f"{each.bounds:,}") for each in used
    ]
    idle = [
        each
        for each in stats.methods
        if each.name in DEFAULT and not each.turns and each.off not in (None, NEVER_DUE, NOT_DEFAULT)
    ]
    return {
        "rows": [*rows, row("translation, checks and callbacks" if used else "the whole call", rest, "", "", "")],
        "idle": [f"{each.name} was off, as {each.off}" for each in idle],
    }


def conflict(job: Job, seconds: float) -> dict[str, Any]:
    """By the names of the rules, where most constraints have one."""
    problem = job.problem
    further = {
        "assumption": job.options.assumptions,
        "the objective is defined": [each.is_defined() for each in problem.goals],
    }
    statements = list(problem.statements)
    by_name = len(statements) > 32 and 2 * sum(each.name is not None for each in statements) > len(statements)
    statements += [Statement(each, name, "", 0) for name, own in further.items() for each in own]
    try:
        found = Explainer(problem.variables, Options(time_limit=seconds)).explain(statements, by_name)
    except Exception:  # out of time, or a function of the user's on values that the solve never tried
        found = None
    if found is None:
        return {
            "verdict": "No conflict was found in the time that a report has: m.explain() takes its time.",
            "items": [],
        }
    items = [
        (shortened(each._title(), 300), each.file and f"{os.path.basename(each.file)}, line {each.line}")
        for each in found.statements[:MAX_CONFLICT]
    ]
    return {"verdict": found._verdict() + f" The first {MAX_CONFLICT}:" * (len(found) > MAX_CONFLICT), "items": items}


def outcome(job: Job, stats: Stats) -> dict[str, Any]:
    scoreboard, status = job.scoreboard, status_of(job)
    # Until the penalty is settled, nothing is done about the objective.
    rank = min(scoreboard.rank, scoreboard.objective_rank)
    goal = scoreboard.goals[rank] if scoreboard.goals else None
    values, bounds = (each[rank] if goal else () for each in (scoreboard.values, scoreboard.points))
    words = {"infeasible": ["the model has no solution"], "unknown": ["no solution was found"] * (not job.has_domains)}
    return {
        "status": status,
        "headline": " \N{MIDDLE DOT} ".join([*words.get(status, ()), *standing(job, rank) * (status != "infeasible")]),
        "summary": summary(job, stats),
        "conflict": conflict(job, 2 + stats.seconds / 10) if status == "infeasible" else None,
        "goal": "Penalty" if job.problem.soft and rank == 0 else "Objective",
        "denominator": str(goal.unit.denominator if goal else 1),
        "objective": [(round(seconds, 6), str(value)) for seconds, value in values],
        "bounds": [(round(seconds, 6), str(bound)) for seconds, bound in bounds],
        "seconds": stats.seconds,
        "methods": methods(stats),
    }
