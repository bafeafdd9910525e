"""Cases for the functions of `propsolve/constraints/sequences/`."""

from tests.cases import definitions
from tests.cases.registry import case, flags, integers, mostly_constant, nearby, planted


@case(zeros=["ignored", "strict"])
def previous(rng, zeros):
    count, strict = rng.randint(4, 8), zeros == "strict"
    starts, durations = integers(rng, count, 0, 9), integers(rng, count, 0, 2)
    present, asked = [rng.random() < 0.8 for _ in starts], rng.sample(range(count), 3)
    answers = [definitions.Previous(starts, durations, present, strict, task) for task in asked]

    def formula(api, starts, durations, present, answers):
        pairs = zip(asked, answers, strict=True)
        return api.And([api.Previous(starts, durations, present, strict, task) == answer for task, answer in pairs])

    lengths, present = mostly_constant(rng, nearby(rng, durations, 1), 2), mostly_constant(rng, flags(present), 4)
    return planted(formula, nearby(rng, starts, 3), lengths, present, nearby(rng, answers, 4))
