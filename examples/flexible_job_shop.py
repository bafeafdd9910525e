"""A flexible job shop: each step runs on one of several machines, which need setups between families of jobs."""

import random
from itertools import pairwise

import propsolve as ps

rng = random.Random(1)
MACHINES, HORIZON = range(4), 1000
FAMILY = [rng.randrange(3) for _ in range(6)]
SETUP = [[0, 8, 12], [10, 0, 6], [14, 9, 0]]
# For each job, its steps; for each step, its duration on each machine that can do it.
JOBS = [[{machine: rng.randint(10, 40) for machine in rng.sample(MACHINES, 2)} for _ in range(3)] for _ in FAMILY]

m = ps.Model()
on_machine: dict[int, list[tuple[ps.Interval, int]]] = {machine: [] for machine in MACHINES}
ends = []
for job, steps in enumerate(JOBS):
    tasks = [m.interval_var(start=(0, HORIZON), end=(0, HORIZON), name=f"job {job}") for _ in steps]
    m.add(first.end <= second.start for first, second in pairwise(tasks))
    ends.append(tasks[-1].end)
    for task, durations in zip(tasks, steps, strict=True):
        options = [m.interval_var(task.start, duration, present=m.bool_var()) for duration in durations.values()]
        m.add(ps.Alternative(task, options))
        for machine, option in zip(durations, options, strict=True):
            on_machine[machine].append((option, FAMILY[job]))

for machine, pairs in on_machine.items():
    setups = [[SETUP[before][after] for _, after in pairs] for _, before in pairs]
    m.add(ps.NoOverlap([option for option, _ in pairs], setups=setups), name=f"machine {machine}")
m.minimize(ps.Max(ends))

result = m.solve(time_limit=30)
print(result.status, result.objective)
for machine, pairs in on_machine.items():
    print(f"machine {machine}:", *sorted(each[::2] for option, _ in pairs if (each := result[option])))
chart = m.gantt(result)  # a notebook shows it, and chart.save("shop.svg") writes it
