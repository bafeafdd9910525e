"""Cases for the constraints of `propsolve/constraints/calendars/`."""

from tests.cases import definitions
from tests.cases.registry import case, integers, length, nearby, planted


@case(shape=["any", "rising"])
def steps(rng, shape):
    values = integers(rng, 5, -3, 6)
    changes = dict(zip(range(0, 10, 2), sorted(values) if shape == "rising" else values, strict=True))
    times = integers(rng, length(rng, each=2), -1, 10)

    def formula(api, times, values):
        return api.And([api.StepsAt(changes, time) == value for time, value in zip(times, values, strict=True)])

    return planted(formula, nearby(rng, times, 3), nearby(rng, [definitions.StepsAt(changes, each) for each in times]))


@case(pauses=[False, True])
def on_calendar(rng, pauses):
    instants = [0, 1, 2, 3, 5, 6, 7, 10, 11, 12, 13, 14]
    works = integers(rng, length(rng, each=3), 0, 2)
    firsts = [rng.choice([0, 1, 2, 3, 6, 8] if pauses else [0, 1, 4, 7, 9]) for _ in works]
    starts = [instants[first] for first in firsts]
    ends = [
        instants[first + work - 1] + 1 if work else instants[first] for first, work in zip(firsts, works, strict=True)
    ]

    def formula(api, starts, durations, works):
        tasks = zip(starts, durations, works, strict=True)
        return api.And([api.OnCalendar(start, span, work if pauses else None, instants) for start, span, work in tasks])

    durations = [end - start for start, end in zip(starts, ends, strict=True)]
    return planted(formula, nearby(rng, starts), nearby(rng, durations), nearby(rng, works, 1))
