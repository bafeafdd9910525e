"""The methods on whole plans, by themselves, against the optimum that the propagators prove."""

from collections import Counter

from propcore.clock import Clock
from propcore.constants import END
from propcore.limits import Limits
from propcore.planning.list_annealing import ListAnnealing
from propcore.planning.tabu import TabuSearch
from propsolve.model import state_of
from propsolve.search.planning.planner import planner_of
from propsolve.search.request import Request
from propsolve.search.state import SearchState
from tests.harness import FIRST_ROUND, ROUNDS
from tests.propsolve.planning.plants import Plant

WORK = 30_000


def searches(planner):
    """Yields after each method has had a turn."""
    plan, project = planner.plan, planner.project
    for rule in [(8, 0, False, False, 0), (1, 4, True, True, 30)]:
        yield planner.dispatcher.run(*rule)
    if project.goal >= 0:
        tabu = TabuSearch(plan, 20)
        for width in (project.count, project.count // 2 + 1):
            tabu.restart()
            yield tabu.run(WORK // 8, -END, width, 5)
    annealing = ListAnnealing(plan, planner.can_justify)
    for justifies in (False, True, False):
        annealing.restart(WORK, 0.3, 0.01, justifies)
        yield annealing.run(WORK, -END)


def try_model(model, seen):
    proof = model.solve(learn=True, node_limit=20_000)
    problem = state_of(model).problem()
    planner = planner_of(SearchState(problem, Request(), Clock(Limits()), None))
    if isinstance(planner, str) or not proof.stats.complete:
        seen["left out"] += 1
        return
    goal, reading, found = problem.goals[0] if problem.goals else None, planner.reading, None
    optimum = 0
    if proof and goal:
        values = [proof[x] for x in problem.variables]
        optimum = goal.value_in(values) * (-1 if goal.maximize else 1)
        assert reading.bound() is None or reading.bound() <= optimum
        seen["tight bounds"] += reading.bound() == optimum
    for _ in searches(planner):
        if not planner.plan.best.violation:
            found = planner.proposals.as_solution(planner.plan.solution())
            assert found, "a plan that breaks no rule is no solution"
            assert found.cost == reading.scale * planner.plan.best.cost + reading.shift >= optimum
    if proof:
        seen.update(solvable=1, solved=bool(found), optimal=bool(found) and found.cost == optimum)
        planner.plan.forget()
        planner.plan.follow(planner.reading.extended([proof[x] for x in problem.variables]))
        seen["followed"] += planner.plan.best.violation == 0


def test_plans_are_solutions_and_mostly_optimal_and_bounds_hold():
    seen = Counter()
    for seed in range(25 * FIRST_ROUND, 25 * (FIRST_ROUND + ROUNDS)):
        try:
            try_model(Plant(seed).model, seen)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert seen["solvable"] > 18 * ROUNDS and seen["tight bounds"] > 2 * ROUNDS, seen
    assert min(seen["solved"], seen["followed"]) > 0.92 * seen["solvable"], seen
    assert seen["optimal"] > 0.85 * seen["solvable"], seen
