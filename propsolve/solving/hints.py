"""Reads `hints=`: values for variables, expressions, sets, tasks and fleets."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from propsolve.errors import ModelError
from propsolve.expressions.base import Constant, Expression, Operand, Variable, as_integer, as_integers
from propsolve.expressions.decimals import Scaled
from propsolve.expressions.intervals import Interval, Placement
from propsolve.expressions.sets import SetExpression
from propsolve.expressions.walk import check_owned
from propsolve.problem.fleet import Fleet
from propsolve.problem.solution import Solution
from propsolve.support.containers import flatten, in_order, is_collection, is_pandas, rows_of
from propsolve.support.pairing import paired
from propsolve.support.scalars import exact, is_decimal, is_missing


class Whole:
    """Keeps a value that is a collection, as a placement or a set is, in one piece while hints are paired."""

    def __init__(self, value: Any) -> None:
        self.value = value


def kept_whole(key: Any, given: Any) -> Any:
    """The values for a collection of keys, with those of its tasks and sets wrapped. All of one are of one kind."""
    if isinstance(key, Interval | SetExpression):
        return Whole(given)
    if not (is_collection(key) and is_collection(given)):
        return given
    first = next(iter(in_order(key)), None)
    if not any(isinstance(each, Interval | SetExpression) for each in flatten(first)):
        return given
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        return {label: kept_whole(first, each) for label, each in given.items()}
    return [kept_whole(first, each) for each in in_order(given)]


def for_task(task: Interval, given: Any) -> list[tuple[Any, Any]]:
    if is_missing(given):
        return [(task.present, 0)]
    times = list(flatten(given, in_order))
    if len(times) not in (1, len(Placement._fields)):
        raise ModelError(
            f"a task takes its start, (start, duration, end), or None if absent, not {reprlib.repr(given)}"
        )
    return [(task.present, 1), *zip((task.start, task.duration, task.end), times, strict=False)]


def for_one(key: Any, given: Any) -> Iterator[tuple[Expression, int]]:
    given = given.value if isinstance(given, Whole) else given
    if isinstance(key, Interval):
        pairs = for_task(key, given)
    elif isinstance(key, SetExpression):
        held = set(as_integers(given, "the hint for a set"))
        pairs = [(flag, value in held) for value, flag in key.flags.items()]
    elif isinstance(key, Scaled):
        amount = exact(given) if is_decimal(given) else as_integer(given, "a hint")
        pairs = [(key.numerator, round(amount * key.unit.denominator))]
    elif isinstance(key, Operand):
        pairs = [(key, given)]
    else:
        raise ModelError(f"a hint gives a value to a variable, an expression or a task, as {{x: 3}}, not to {key!r}")
    for part, value in pairs:
        if type(node := part.as_expression()) is not Constant:
            yield node, as_integer(value, "a hint")


def hinted_values(variables: Sequence[Variable], hints: Any) -> dict[Expression, int]:
    if isinstance(hints, Solution):
        known = hints._variables[: len(variables)] if hints else ()
        check_owned(variables, known)
        return {x: hints[x] for x in known}
    if not is_collection(hints) or is_pandas(hints, "DataFrame"):
        raise TypeError(f"hints takes a solution, a dict or (variables, values) pairs, not {hints!r}")
    values: dict[Expression, int] = {}
    for pair in hints.items() if isinstance(hints, Mapping) or is_pandas(hints, "Series") else rows_of(hints):
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"a hint is a pair (variables, values), not {pair!r}: write hints=[(xs, values)]")
        if isinstance(pair[0], Fleet):
            values.update(pair[0]._hints(pair[1]))
            continue
        key = list(pair[0]) if isinstance(pair[0], Iterator) else pair[0]
        both = paired(variables=key, values=kept_whole(key, pair[1]))
        keys, numbers = (list(flatten(each, in_order)) for each in both)
        if len(keys) != len(numbers):
            raise ModelError(f"a hint gives one value to each of some variables, as {{x: 3}}, not {pair!r}")
        for each in zip(keys, numbers, strict=True):
            values.update(for_one(*each))
    return values
