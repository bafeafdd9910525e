"""Cases for the constraints of `propsolve/constraints/batches.py`."""

from tests.cases.registry import case, flags, mostly_constant, nearby, planted


@case(machines=[1, 2])
def batches(rng, machines):
    tasks = []
    for machine in range(machines):
        now = machine
        while len(tasks) < 7 * (machine + 1) // machines:
            length, family, first = rng.randint(1, 3), rng.randrange(2), rng.randint(1, 3)
            tasks += [(now, length, family, size) for size in [first, 4 - first][: rng.randint(1, 2)]]
            now += length + rng.randint(0, 1)
    starts, durations, families, sizes = zip(*tasks, strict=True)

    def formula(api, starts, durations, present):
        return api.Batches(list(map(api.Task, starts, durations, present)), families, sizes, 4, machines)

    lengths = [slot._replace(domain=[each for each in slot.domain if each >= 0]) for slot in nearby(rng, durations, 1)]
    present = mostly_constant(rng, flags([rng.random() < 0.85 for _ in tasks]), 3)
    return planted(formula, nearby(rng, starts), mostly_constant(rng, lengths, 3), present)
