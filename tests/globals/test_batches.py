"""Batches against a definition that gives each task a machine."""

from itertools import combinations, product

import pytest

import propsolve as ps
from propsolve.constraints.batches import fewest_runs
from propsolve.expressions.intervals import interval_of
from tests.harness import check_case


def can_be_run(tasks, capacity, machines):
    """Each task is (start, duration, family, size). `machines` gives their number at a time."""
    for runs in product(range(2), repeat=len(tasks)):
        loads = {}
        for (*key, size), run in zip(tasks, runs, strict=True):
            loads[*key, run] = loads.get((*key, run), 0) + size
        busy = [sum(start <= time < start + length for start, length, *_ in loads) for time in range(-1, 8)]
        if max(loads.values(), default=0) <= capacity and all(n <= machines(time) for time, n in enumerate(busy, -1)):
            return True
    return False


@pytest.mark.parametrize("changes", [{0: 1}, {0: 2}, {0: 2, 2: 0, 3: 1}], ids=str)
def test_batches(changes):
    def case(rng):
        families, sizes = [rng.choice("aab") for _ in range(3)], [rng.randint(0, 4) for _ in range(3)]
        capacity, length, machines = rng.randint(3, 5), rng.randint(1, 2), ps.Steps(changes)

        def build(first, second, third, duration, flag):
            tasks = [interval_of(first, length), interval_of(second, duration), interval_of(third, length, flag == 1)]
            return ps.Batches(tasks, families, sizes, capacity, machines)

        def holds(first, second, third, duration, flag):
            tasks = zip((first, second, third), (length, duration, length * (flag == 1)), families, sizes, strict=True)
            return duration >= 0 and can_be_run([each for each in tasks if each[1]], capacity, machines)

        starts = [sorted(rng.sample(range(-1, 5), rng.randint(1, 4))) for _ in range(3)]
        return [*starts, sorted(rng.sample(range(3), 2)), [0, 1]], build, holds

    check_case(case)


def test_a_task_is_not_split_between_two_runs():
    assert [fewest_runs(sizes, 10) for sizes in ([6, 6, 6], [6, 4, 5, 5], [5, 4, 4, 3, 2, 2], [0])] == [3, 2, 2, 1]
    m = ps.Model()
    tasks = [m.interval_var((0, 9), 3) for _ in range(3)]
    m.add(ps.Batches(tasks, sizes=6, capacity=10, machines=2))
    m.minimize(ps.Max(task.end for task in tasks))
    assert m.solve().objective == 6


def test_it_is_written_to_a_file_or_refused(tmp_path):
    m = ps.Model()
    tasks = {name: m.interval_var((0, 3), 2) for name in "abc"}
    (exact := m.copy()).add(ps.Batches(tasks, {"a": 1, "b": 1, "c": 2}, {"a": 2, "b": 1, "c": 3}, 3))
    ps.write(exact, tmp_path / "oven.xml")
    apart = sum(all(abs(x - y) > 1 for x, y in combinations(each, 2)) for each in product(range(4), repeat=2))
    assert ps.read(tmp_path / "oven.xml").count() == exact.count() == apart
    m.add(ps.Batches(tasks, sizes=[1, 2, 2], capacity=3, machines=2))
    with pytest.raises(ps.ModelError, match="no form in a file"):
        ps.write(m, tmp_path / "ovens.xml")
