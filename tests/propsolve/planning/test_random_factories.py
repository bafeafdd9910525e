"""The methods on whole plans with calendars, operators and batches, against the optimum that the propagators prove."""

import random
from collections import Counter
from itertools import pairwise

import propsolve as ps
from benchmarks import factory
from tests.harness import FIRST_ROUND, ROUNDS
from tests.places import SHARED, needs_shared
from tests.propsolve.planning.test_random_plants import try_model

HORIZON = 40


def random_factory(rng):
    """Jobs of two steps: on one of two machines, and then in an oven or with a crew."""
    m, count = ps.Model(), rng.randint(2, 4)
    shifts = ps.Calendar([(start, start + rng.randint(3, 6)) for start in range(0, 2 * HORIZON, 7)])
    families, on, jobs = [rng.randrange(2) for _ in range(count)], [{}, {}], []
    is_chained, buffers = rng.random() < 0.3, []
    for job in range(count):
        window = rng.randint(0, 4), HORIZON
        first, options = m.interval_var(window, (0, 12)), []
        for tasks in rng.sample(on, rng.randint(1, 2)):
            length = rng.randint(1, 3)
            timing = rng.choice(
                [
                    {"duration": length},
                    {"duration": length, "calendar": shifts},
                    {"work": length + 1, "calendar": shifts},
                ]
            )
            options.append(tasks.setdefault(job, m.interval_var(first.start, present=m.bool_var(), **timing)))
        second = m.interval_var(window, rng.choice([3, 3, 3, 2, (2, 3)]))
        if is_chained:  # it waits in a buffer, from the end of the first step or of a task with no variable of its own
            moving = m.interval_var(first.end, rng.randint(0, 2))
            buffers.append(m.interval_var(moving.end, (1, 20)))
            m.add(buffers[-1].end == second.start)
        m.add(ps.Alternative(first, options), first.end <= second.start)
        jobs.append((first, second))
    m.add(ps.Cumulative(buffers, 1, 2))
    table, firsts = [[rng.randint(0, 3) for _ in range(2)] for _ in range(2)], rng.choice([None, [1, 2]])
    machines = [
        (ps.NoOverlap(tasks, setups=table, first_setups=firsts, families=dict(enumerate(families))), tasks)
        for tasks in on
        if tasks
    ]
    m.add(machine for machine, _ in machines)
    if rng.random() < 0.6:
        setups = [machine.setup(job) for machine, tasks in machines for job in tasks]
        m.add(rng.choice([ps.NoOverlap(setups), ps.Cumulative(setups, 1, ps.Steps({0: 1, 4: 0, 6: 2}))]))
    for machine, tasks in machines if rng.random() < 0.2 else ():
        m.add(machine.previous(later) != machine.position(job) for job, later in pairwise(tasks))
    seconds, sizes, room = [job[1] for job in jobs], [rng.randint(1, 2) for _ in jobs], ps.Steps({0: 2, 8: 1, 12: 2})
    m.add(
        rng.choice(
            [ps.Batches(seconds, families, sizes, 3, rng.choice([1, room])), ps.Cumulative(seconds, sizes, room)]
        )
    )
    ends, price = [each.end for each in seconds], ps.Steps({0: 4, 9: 1, 14: 3})
    extras = [
        0,
        2 * ps.Sum(machine.total_setup for machine, _ in machines),
        ps.Sum(price(each.start) for each in seconds),
    ]
    m.minimize(rng.choice([ps.Max(ends), ps.Sum(ends) + rng.choice(extras)]))
    return m


def test_plans_are_solutions_and_mostly_optimal_and_bounds_hold():
    seen = Counter()
    for seed in range(5 * FIRST_ROUND, 5 * (FIRST_ROUND + ROUNDS)):
        try:
            try_model(random_factory(random.Random(seed)), seen)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert seen["solvable"] > 4 * ROUNDS and min(seen["solved"], seen["followed"]) > 0.95 * seen["solvable"], seen
    assert seen["optimal"] > 0.85 * seen["solvable"], seen


def test_tasks_that_start_at_the_end_of_others_and_stretch_are_planned_at_once():
    m, rng = ps.Model(), random.Random(1)
    brews = [m.interval_var((0, 10**5), rng.randint(4, 9)) for _ in range(200)]
    tanks = [m.interval_var(each.end, (50, 900)) for each in brews]
    fills = [m.interval_var(each.end, rng.randint(4, 9)) for each in tanks]
    m.add(ps.NoOverlap(brews), ps.Cumulative(tanks, 1, 12), ps.NoOverlap(fills))
    m.minimize(ps.Max(each.end for each in fills))
    result = m.solve(solution_limit=1)
    assert result.stats.nodes == 0 and result.objective < 1.3 * sum(result[each].duration for each in fills)


@needs_shared
def test_the_factory_of_the_applications_beats_its_dispatching_rule(monkeypatch):
    monkeypatch.syspath_prepend(SHARED / "applications")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    import factory as given

    data = given.instance(150)
    model, *tasks = factory.stated(given, data)
    enough = 0.6 * given.evaluate(data, *given.dispatch(data))
    result = model.solve(on_solution=lambda found: found.objective <= enough, time_limit=60)
    assert factory.cost_of(given, data, result, *tasks) == result.objective <= enough
