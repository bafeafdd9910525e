"""The task before another, its setup, and setups by family, against definitions by sorting."""

import tracemalloc
from itertools import pairwise

import pytest

import propsolve as ps
from tests.harness import check_case

FAMILIES = [0, 1, 0]


def random_machine(rng):
    table = [[rng.randint(0, 3) for _ in range(2)] for _ in range(2)]
    return {
        "setups": table,
        "first_setups": rng.choice([None, [1, 2]]),
        "families": FAMILIES,
        "strict": rng.random() < 0.3,
    }


def setups_of(options, starts, durations, flags):
    """Each task that takes part, in their order, with the one before it and its setup."""
    tasks = sorted(
        (starts[k], durations[k] > 0, k) for k in range(3) if flags[k] and (durations[k] or options["strict"])
    )
    rows = [*(options["setups"][family] for family in FAMILIES), options["first_setups"] or [0, 0]]
    return [
        (task, before, rows[before][FAMILIES[task]]) for before, task in pairwise([-1, *(each[2] for each in tasks)])
    ]


def random_domains(rng):
    return [*(sorted(rng.sample(range(-1, 7), rng.randint(1, 4))) for _ in range(3)), [0, 1, 2], [0, 1]]


def test_a_machine_with_families_and_first_setups():
    def case(rng):
        options = random_machine(rng)

        def holds(*values):
            starts, durations = values[:3], [1, values[3], 2]
            for task, before, setup in setups_of(options, starts, durations, [1, 1, values[4] == 1]):
                if (before >= 0 or options["first_setups"]) and starts[task] < setup + (before >= 0) * (
                    starts[before] + durations[before]
                ):
                    return False
            return values[3] >= 0

        return (
            random_domains(rng),
            lambda *xs: ps.NoOverlap(xs[:3], [1, xs[3], 2], present=[1, 1, xs[4] == 1], **options),
            holds,
        )

    check_case(case)


@pytest.mark.parametrize("kind", ["previous", "setup", "total"])
def test_the_functions_of_a_machine(kind):
    def case(rng):
        options, task = random_machine(rng), rng.randrange(3)

        def build(*xs):
            machine = ps.NoOverlap(xs[:3], [1, abs(xs[3]), 2], present=[1, 1, xs[4] == 1], **options)
            found = {"previous": machine.previous(task), "setup": machine.setup(task).duration}
            return found.get(kind, machine.total_setup) == xs[5]

        def holds(*values):
            rows = setups_of(options, values[:3], [1, abs(values[3]), 2], [1, 1, values[4] == 1])
            _, before, setup = next((row for row in rows if row[0] == task), (task, -1, 0))
            return {"previous": before, "setup": setup}.get(kind, sum(row[2] for row in rows)) == values[5]

        return [*random_domains(rng), sorted(rng.sample(range(-1, 4), 3))], build, holds

    check_case(case)


def painting():
    m = ps.Model()
    machines, colours = [], {"a": "red", "b": "white", "c": "red"}
    for _ in range(2):
        tasks = {key: m.interval_var((0, 40), 2, name=key) for key in colours}
        machines.append(ps.NoOverlap(tasks, setups=lambda f, g: 5 * (f != g), first_setups=4, families=colours))
    m.add(machines, ps.NoOverlap(machine.setup(key) for machine in machines for key in colours))
    m.minimize(ps.Max(x + 2 for x in m.variables) + 100 * ps.Sum(machine.total_setup for machine in machines))
    return m, machines


def test_one_operator_does_the_setups_of_two_machines(tmp_path):
    m, machines = painting()
    result = m.solve()
    assert result.objective == 100 * 2 * (4 + 5) + 4 + 4 + 5 + 5 + 2
    assert sorted(result[machines[0].previous(key)] for key in "abc")[0] == -1
    assert m.gantt(result).svg.count("<title>setup:") == 4 + 4  # for the machines, and for the operator
    ps.write(m, tmp_path / "paint.xml")
    assert ps.read(tmp_path / "paint.xml").solve().objective == result.objective


def test_a_task_of_another_machine_is_refused():
    m, machines = painting()
    for task in (m.interval_var(0, 1), "d", 0):
        with pytest.raises(ps.ModelError, match="none of the tasks of this machine"):
            machines[0].previous(task)


def test_setups_by_family_take_no_room_for_each_pair_of_tasks():
    m = ps.Model()
    tasks = [m.interval_var((0, 10**6), 1) for _ in range(2000)]
    tracemalloc.start()
    m.add(ps.NoOverlap(tasks, setups=[[0, 2], [3, 0]], families=[k % 2 for k in range(2000)]))
    m.propagate()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * 2000**2
