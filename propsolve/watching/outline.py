"""The text that `print(model)` shows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice

from propsolve.expressions.base import Variable
from propsolve.problem.snapshot import Goal
from propsolve.problem.soft import SoftRule
from propsolve.problem.statements import Statements
from propsolve.support import ranges
from propsolve.support.printing import MAX_LINES, counted


def declarations(variables: Sequence[Variable]) -> Iterator[str]:
    """Neighbours in an array, or without a name, share a line if they have one domain."""
    for (_, domain), group in groupby(variables, lambda x: (re.sub(r"\[.*|^_\d+$", "", x.name), x.ranges)):
        names = [x.name for x in group]
        subject = f"{names[0]} ... {names[-1]}" if len(names) > 3 else ", ".join(names)
        yield f"{subject} in {ranges.describe(domain)}"


def first_lines(lines: Iterable[str]) -> list[str]:
    shown = list(islice(lines, MAX_LINES + 1))
    return shown if len(shown) <= MAX_LINES else [*shown[:MAX_LINES], "..."]


def outline(
    variables: Sequence[Variable],
    hard: Statements,
    soft: Sequence[SoftRule],
    goals: Sequence[Goal],
) -> str:
    constraints = chain(
        (each._title() for each in hard),
        (f"soft, weight {weight}{' per unit' * per_unit}: {each._title()}" for each, weight, per_unit, *_ in soft),
    )
    lines = [
        f"Model with {counted(len(variables), 'variable')} and {counted(len(hard) + len(soft), 'constraint')}",
        *first_lines(declarations(variables)),
        *first_lines(constraints),
        *(f"{'maximize' if goal.maximize else 'minimize'} {goal.as_written()!r}" for goal in goals),
    ]
    return "\n  ".join(lines)
