"""The timetables of the schedule decoder, against a list of the bookings."""

import random
from itertools import pairwise

import numpy as np
import pytest

from propcore.clock import Clock
from propcore.limits import Limits
from propcore.planning.project import Mode, Project, Resource, Task, Use, far
from propcore.planning.timetables import Timetables
from tests.harness import ROUNDS

COUNT, CAPACITY = 12, 3


def is_valid(bookings, setups):
    """Each is (resource, begin, finish, demand, place). Resource 1 has the setups."""
    shared = [each for each in bookings if each[0] == 0]
    if any(sum(use for _, begin, end, use, _ in shared if begin <= now < end) > CAPACITY for _, now, *_ in shared):
        return False
    return all(a[2] + setups[a[4], b[4]] <= b[1] for a, b in pairwise(sorted(x for x in bookings if x[0] == 1)))


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_task_goes_at_the_earliest_time_at_which_it_fits(mirrored):
    for seed in range(3 * ROUNDS):
        rng = random.Random(seed)
        setups = np.array([[rng.randint(0, 4) for _ in range(COUNT + 1)] for _ in range(COUNT + 1)])
        blocks = [(0, 5, 9, 2, 0), (1, 11, 13, 1, COUNT)]
        modes = []
        for task in range(COUNT):
            uses = [Use(0, rng.randint(-2, 0), rng.randint(0, 2), rng.randint(1, 3)), Use(1, 0, 0, 1, task)]
            modes.append(Mode(length := rng.randint(1, 5), length, rng.sample(uses, rng.randint(1, 2)), []))
        resources = [Resource(CAPACITY, [blocks[0][1:]]), Resource(1, [blocks[1][1:]], setups)]
        project = Project([Task([mode], 0, 0, 0, 0) for mode in modes], [], resources, range(COUNT + 1), COUNT, -1)
        tables, placed = Timetables(project, Clock(Limits()), mirrored), {}

        def bookings(times, modes=modes, blocks=blocks):
            spans = {task: (-end, -start) if mirrored else (start, end) for task, (start, end) in times.items()}
            own = [(use, *spans[task]) for task in times for use in modes[task].uses]
            return blocks + [(use[0], start + use.offset, end + use.excess, *use[3:5]) for use, start, end in own]

        for _ in range(30):
            if (task := rng.randrange(COUNT)) in placed:
                tables.book(task, *placed.pop(task), -1)
                if not is_valid(bookings(placed), setups):  # its neighbours need more time without it
                    tables.clear()
                    placed.clear()
                continue
            release = rng.randint(-25, 20)
            until = rng.choice([-far(), release + 7])
            tries = ((t, max(t + modes[task].shortest, until)) for t in range(release, 200))
            placed[task] = next(each for each in tries if is_valid(bookings(placed | {task: each}), setups))
            assert tables.fit(task, release, until) == placed[task][0], seed
            tables.book(task, *placed[task], 1)
