import random
from collections import Counter
from itertools import combinations, permutations, product

import pytest

import propsolve as ps
from propsolve.testing.kit import random_domain
from tests.cases import definitions
from tests.harness import ROUNDS, check_case, flags_of, mixed_arguments


def task_columns(rng, count, *limits):
    """Starts, then a column up to each limit; the last is of flags."""
    starts = [random_domain(rng, 0, 5) for _ in range(count)]
    columns = [[rng.randint(min(1, top), top) if rng.random() < 0.8 else 0 for _ in range(count)] for top in limits]
    for _ in range(2):
        place = rng.randrange(len(limits))
        columns[place][rng.randrange(count)] = [0, 1] if limits[place] == 1 else random_domain(rng, -1, limits[place])
    return [starts, *columns]


def usage(starts, durations, demands, flags):
    used = Counter()
    for start, duration, demand, flag in zip(starts, durations, demands, flags, strict=True):
        for time in range(start, start + duration):
            used[time] += demand * flag
    return max(used.values(), default=0)


@pytest.mark.parametrize("strict", [False, True])
def test_no_overlap(strict):
    def holds(starts, durations, flags):
        tasks = [(s, d) for s, d, flag in zip(starts, durations, flags, strict=True) if flag]
        inside = strict and any(d == 0 and t < s < t + e for (s, d), (t, e) in permutations(tasks, 2))
        return min(durations) >= 0 and not inside and usage(starts, durations, [1] * len(starts), flags) <= 1

    def build(starts, durations, flags):
        return ps.NoOverlap(starts, durations, present=flags, strict=strict)

    check_case(lambda rng: mixed_arguments(task_columns(rng, rng.randint(1, 4), 2, 1), build, holds))


@pytest.mark.parametrize("energy", [False, True])
def test_cumulative(energy):
    def holds(starts, durations, demands, flags, capacity):
        return min(*durations, *demands) >= 0 and usage(starts, durations, demands, flags) <= capacity[0]

    def build(starts, durations, demands, flags, capacity):
        return ps.Cumulative(starts, durations, demands, capacity[0], present=flags, energy=energy)

    def case(rng):
        capacity = rng.choice([2, 3, 3, [-1, 1, 2, 4]])
        return mixed_arguments([*task_columns(rng, rng.randint(1, 4), 3, 3, 1), [capacity]], build, holds)

    check_case(case)


def test_cumulative_with_starts_at_fixed_distances():
    def case(rng):
        tied = [(rng.randrange(2), rng.randint(-2, 2)) for _ in range(5)]
        lengths, demands = ([rng.randint(1, 3) for _ in tied] for _ in range(2))

        def columns(x, y, length):
            return [(x, y)[source] + shift for source, shift in tied], [length, *lengths[1:]], demands

        return (
            [range(7), range(1, 6), [0, 1, 3] if rng.random() < 0.5 else [1, 3], range(3, 8)],
            lambda *xs: ps.Cumulative(*columns(*xs[:3]), xs[3]),
            lambda *xs: usage(*columns(*xs[:3]), [1] * len(tied)) <= xs[3],
        )

    check_case(case)


@pytest.mark.parametrize("strict", [False, True])
def test_no_overlap_2d(strict):
    def holds(*columns):
        boxes = [box for box in zip(*columns, strict=True) if strict or box[2] * box[3]]
        meet = (
            x < u + p and u < x + w and y < v + q and v < y + h for (x, y, w, h), (u, v, p, q) in combinations(boxes, 2)
        )
        return min(*columns[2], *columns[3]) >= 0 and not any(meet)

    def case(rng):
        count = rng.randint(1, 3)
        corners = [[random_domain(rng, 0, 2) for _ in range(count)] for _ in "xy"]
        columns = [*corners, *task_columns(rng, count, 2, 2)[1:]]
        return mixed_arguments(columns, lambda *columns: ps.NoOverlap2D(*columns, strict=strict), holds)

    check_case(case)


def fixpoints(make, counts):
    """For random tasks: their earliest and latest starts after propagation, their durations and their demands."""
    found = 0
    for seed in range(10 * ROUNDS):
        rng = random.Random(seed)
        durations = [rng.randint(1, 6) for _ in range(rng.randint(*counts))]
        demands = [rng.randint(1, 3) for _ in durations]
        m = ps.Model()
        starts = [m.int_var(low := rng.randint(0, 8), low + rng.randint(0, 14)) for _ in durations]
        m.add(make(starts, durations, demands))
        if left := m.propagate():
            found += 1
            est, lst = [left[x].min for x in starts], [left[x].max for x in starts]
            yield est, lst, durations, demands
            yield *([-t - d for t, d in zip(each, durations, strict=True)] for each in (lst, est)), durations, demands
    assert found > ROUNDS


def test_no_rule_of_a_machine_is_left_to_apply():
    for est, lst, durations, _ in fixpoints(lambda starts, durations, _: ps.NoOverlap(starts, durations), (3, 5)):
        tasks = range(len(est))
        for size, i in product(tasks, tasks):
            for group in combinations([j for j in tasks if j != i], size + 1):
                work = sum(durations[j] for j in group)
                first, deadline = min(est[j] for j in group), max(lst[j] + durations[j] for j in group)
                assert first + work <= deadline, "overload"
                if all(est[i] + durations[i] > lst[j] for j in group):
                    assert est[i] >= first + work, "detectable precedences"
                if min(first, est[i]) + work + durations[i] > deadline:
                    assert est[i] >= first + work, "edge finding"
                if first + work > lst[i]:
                    assert lst[i] + durations[i] <= max(lst[j] for j in group), "not last"


def test_no_rule_of_a_resource_is_left_to_apply():
    for est, lst, durations, demands in fixpoints(lambda *columns: ps.Cumulative(*columns, 3), (4, 7)):
        tasks = range(len(est))
        parts = [max(0, est[j] + durations[j] - lst[j]) for j in tasks]
        for i in tasks:
            starts, lengths = [*lst[:i], est[i], *lst[i + 1 :]], [*parts[:i], durations[i], *parts[i + 1 :]]
            assert usage(starts, lengths, demands, [1] * len(est)) <= 3, "time-table"
        movable = [j for j in tasks if est[j] < lst[j]]
        for begin, end in product({est[j] for j in movable}, {lst[j] + durations[j] for j in movable}):
            inside = [j for j in tasks if begin <= est[j] and lst[j] + durations[j] <= end]
            assert sum(durations[j] * demands[j] for j in inside) <= 3 * max(0, end - begin), "overload"


def test_edge_finding_on_a_resource_sees_what_the_time_table_cannot():
    earliest = []
    for energy in (False, True):
        m = ps.Model()
        starts = [*m.int_vars(4, 0, 2), m.int_var(0, 20)]
        m.add(ps.Cumulative(starts, 2, 1, 2, energy=energy))
        earliest.append(m.propagate()[starts[-1]].min)
    assert earliest == [0, 4]


def test_an_optional_task_that_cannot_fit_is_absent():
    for make in (ps.NoOverlap, lambda *columns, **options: ps.Cumulative(*columns, 1, 1, **options)):
        m = ps.Model()
        flag = m.bool_var()
        m.add(make(m.int_vars(3, 0, 3), 2, present=[1, 1, flag]))
        assert list(m.propagate()[flag]) == [0]


def test_the_work_does_not_grow_with_the_horizon():
    works = []
    for unit in (10**4, 10**12):
        m = ps.Model()
        starts, durations = m.int_vars(4, 0, 9 * unit), [unit, 2 * unit, 3 * unit, 4 * unit]
        m.add(ps.NoOverlap(starts, durations), ps.Cumulative(starts, durations, 2, 3))
        m.add(ps.NoOverlap2D(starts, [0] * 4, durations, 1))
        assert m.solve(search=ps.Search(starts))[starts].tolist() == [0, unit, 3 * unit, 6 * unit]
        works.append(m.stats.work)
    assert works[0] == works[1]


@pytest.mark.parametrize("strict", [False, True])
def test_no_overlap_with_setups(strict):
    def case(rng):
        count = rng.randint(2, 4)
        setups = [rng.choices([0, 0, 1, 2, 4], k=count) for _ in range(count)]
        return mixed_arguments(
            task_columns(rng, count, 2, 1),
            lambda starts, lengths, flags: ps.NoOverlap(starts, lengths, present=flags, strict=strict, setups=setups),
            lambda starts, lengths, flags: definitions.NoOverlap(starts, lengths, flags, strict, setups),
        )

    check_case(case)


def test_a_setup_holds_only_between_neighbours():
    m = ps.Model()
    white, rinse, black = (m.interval_var((0, 20), 1, present=flag) for flag in (1, m.bool_var(), 1))
    m.add(ps.NoOverlap([white, rinse, black], setups=[[0, 0, 9], [0, 0, 0], [9, 0, 0]]), black.start == 0)
    m.minimize(white.start)
    assert m.solve().objective == 2 and m.solve(assumptions=~rinse.present).objective == 10
    domains = m.propagate(assumptions=white.start <= 4)
    assert list(domains[rinse.present]) == [1] and list(domains[rinse.start]) == [1, 2, 3]


def test_reservoir():
    def case(rng):
        count = rng.randint(1, 4)
        times, changes, flags = task_columns(rng, count, 3, 1)
        changes = [each if isinstance(each, list) else each * rng.choice([1, -1]) for each in changes]
        limits = [rng.randint(-2, 0), rng.choice([2, 3, [1, 2, 4]]), rng.choice([0, 0, 1, [0, 2]])]

        def made_by(api):
            return lambda xs, changes, flags, ends: api.Reservoir(
                xs, changes, *ends[:2], present=flags, initial=ends[2]
            )

        return mixed_arguments([times, changes, flags, limits], made_by(ps), made_by(definitions))

    check_case(case)


def test_a_reservoir_moves_its_events():
    m = ps.Model()
    fill, draw, amount = m.int_var(4, 10**9), m.int_var(0, 20), m.int_var(3, 100)
    m.add(ps.Reservoir([fill, draw, 30], [5, -3, amount], 0, 9))
    domains = m.propagate()
    assert [(domains[x].min, domains[x].max) for x in (fill, draw, amount)] == [(4, 20), (4, 20), (3, 7)]


@pytest.mark.parametrize("strict", [False, True])
def test_optional_rectangles(strict):
    def case(rng):
        count = rng.randint(2, 3)
        corners = [[random_domain(rng, 0, 2) for _ in range(count)] for _ in "xy"]
        sizes = [rng.choices([0, 1, 2, 2], k=count) for _ in "xy"]

        def made_by(api):
            return lambda *columns: api.NoOverlap2D(*columns[:4], present=columns[4], strict=strict)

        return mixed_arguments([*corners, *sizes, flags_of(rng, count)], made_by(ps), made_by(definitions))

    check_case(case)
