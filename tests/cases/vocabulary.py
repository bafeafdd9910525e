"""The solver's own vocabulary: the public names, and names for its operators, methods and subclasses."""

import operator
from array import array
from itertools import chain
from types import SimpleNamespace

import propsolve as ps
from propagators.parity import Parity
from propsolve.constraints.base import DomainConsistent
from propsolve.constraints.calendars.node import OnCalendar
from propsolve.constraints.fleet.along import Along
from propsolve.expressions.arithmetic import TruncatedQuotient, TruncatedRemainder
from propsolve.expressions.base import as_expressions
from propsolve.expressions.intervals import interval_of
from propsolve.support import ranges


class Custom(ps.Propagator):
    """Filters its last free variable by a function of the values."""

    def __init__(self, xs, function):
        super().__init__(xs)
        self.function = function

    def propagate(self):
        free = [x for x in self.vars if not x.is_fixed]
        if not free and not self.is_satisfied([x.value for x in self.vars]):
            self.fail()
        if len(free) == 1:
            for value in free[0]:
                if not self.is_satisfied([x.value if x.is_fixed else value for x in self.vars]):
                    free[0].remove(value)
            self.entailed()

    def is_satisfied(self, values):
        return self.function(*values)


class Global(ps.Global):
    def decompose(self, parts):
        return parts


def along(successors, before, after, is_exact, steps):
    return Along(successors, before, after, is_exact, steps and array("q", chain(*steps)), len(successors))


def on_calendar(start, duration, work, instants):
    return OnCalendar(start, duration, 1, [] if work is None else [work], tuple(ranges.of_values(instants)))


def previous(starts, durations, present, strict, task):
    return ps.NoOverlap(starts, durations, present=present, strict=strict).previous(task)


def pattern(xs, blocks):
    text = " ".join(f"[{' '.join(map(str, symbols))}]{repeat}" for symbols, repeat in blocks)
    return ps.Regular.from_pattern(xs, text)


ours = SimpleNamespace(
    **{name: getattr(ps, name) for name in ps.__all__ if name != "Global"},
    Along=along,
    Cardinality=operator.attrgetter("cardinality"),
    CompiledXor=lambda xs: ps.Compiled(Parity, xs, 1, is_satisfied=lambda values: sum(values) % 2),
    Contains=ps.SetExpression.contains,
    Custom=Custom,
    Global=Global,
    Not=operator.invert,
    OnCalendar=on_calendar,
    Previous=previous,
    StepsAt=lambda changes, time: ps.Steps(changes)(time),
    Pattern=pattern,
    Power=operator.pow,
    Set=lambda flags: ps.SetExpression(dict(enumerate(flags))),
    Strongest=lambda constraint: DomainConsistent((constraint,)),
    Task=interval_of,
    TruncatedQuotient=lambda x, y: TruncatedQuotient(as_expressions([x, y])),
    TruncatedRemainder=lambda x, y: TruncatedRemainder(as_expressions([x, y])),
    Wrapped=lambda level, constraints: level(constraints),
)
