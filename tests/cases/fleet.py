"""Cases for the constraints of `propsolve/constraints/fleet/`. Whole fleets are in tests/propsolve/routing."""

from itertools import pairwise

from tests.cases.registry import case, integers, length, nearby, planted, within


@case(is_exact=[False, True], has_steps=[False, True])
def along(rng, is_exact, has_steps):
    count = length(rng, each=3)
    steps = [integers(rng, count, 0, 3 * has_steps) for _ in range(count)]
    successors = [rng.choice([0, 0, node + 1]) for node in range(count)]
    before, after = integers(rng, count, 0, 5), integers(rng, count, 0, 5)
    for tail, head in pairwise(rng.sample(range(count), count)):
        if rng.random() < 0.8:
            successors[tail] = head + 1
            after[head] = before[tail] + steps[tail][head] + rng.randint(0, 1 - is_exact)

    def formula(api, *lists):
        return api.Along(*lists, is_exact, steps if has_steps else None)

    return planted(formula, within(rng, successors, 0, count + 1), nearby(rng, before), nearby(rng, after))
