"""The times between the tasks of a machine, by their families."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from propsolve.errors import ModelError, RangeError, naming
from propsolve.expressions.base import as_integer
from propsolve.support.containers import Symbolic, in_order, is_collection, is_pandas
from propsolve.support.matrices import by_pair
from propsolve.support.scalars import is_endless, is_missing, is_whole

# Two setups and a duration must add up within a word.
MAX_SETUP = 2**60


class Setups(NamedTuple):
    """`table[f][g]` passes between a task of family f and one of g, and `firsts[g]` before the first task.

    Where no families were given, each task is one. `families` has that of each task.
    """

    table: Sequence[Sequence[int]]
    families: Sequence[int]
    firsts: Sequence[int] | None = None

    def rows(self) -> tuple[Sequence[int], ...]:
        """Task by task. Those of one family are the same object."""
        if self.families == range(len(self.table)):
            return tuple(self.table)
        by_family = [tuple(row[family] for family in self.families) for row in self.table]
        return tuple(by_family[family] for family in self.families)

    def before(self, task: int, previous: int) -> int:
        """With -1, if it is the first."""
        family = self.families[task]
        return (
            self.table[self.families[previous]][family] if previous >= 0 else self.firsts[family] if self.firsts else 0
        )


def for_each(given: Any, labels: Sequence[Hashable], role: str) -> list[Any]:
    """From one for all, a function or a dict of the labels, or a list in their order."""
    if callable(given):
        return list(map(given, labels))
    if not is_collection(given):
        return [given] * len(labels)
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        if lacking := [each for each in labels if each not in given]:
            raise ModelError(f"{role} has no entry for {lacking[0]!r}")
        return [given[each] for each in labels]
    with naming(role):
        found = list(in_order(given))
    if len(found) != len(labels):
        raise ModelError(f"{role} needs {len(labels)} items, not {len(found)}")
    return found


def as_families(given: Any, labels: Sequence[Hashable]) -> tuple[list[Any], list[int]]:
    """The distinct ones, and the number of each task's among those."""
    own = [int(each) if is_whole(each) else each for each in for_each(given, labels, "families")]
    if bad := [
        each for each in own if isinstance(each, Symbolic) or not isinstance(each, Hashable) or is_missing(each)
    ]:
        raise TypeError(f"each of the families is a number or a label, not {bad[0]!r}")
    numbers = {family: number for number, family in enumerate(dict.fromkeys(own))}
    return list(numbers), [numbers[each] for each in own]


def as_setup(time: Any, role: str) -> int:
    """After an endless one, no task can follow directly."""
    time = MAX_SETUP if is_endless(time) and time > 0 else as_integer(time, role)
    if time < 0:
        raise ModelError(f"a setup time is 0 or more, not {time}")
    if time > MAX_SETUP:
        raise RangeError(f"a setup time is at most 2**60, or infinity, not {time}")
    return time


def as_setups(setups: Any, firsts: Any, families: Any, labels: list[Any]) -> Setups:
    """By tasks, the diagonal is never read. By families that are numbers, a list goes by those."""
    numbers: Sequence[int] = range(len(labels))
    if families is not None:
        labels, numbers = as_families(families, labels)
        given = setups if setups is not None else firsts
        is_listed = is_collection(given) and not isinstance(given, Mapping) and not hasattr(given, "iloc")
        if is_listed and all(type(each) is int and each >= 0 for each in labels):
            labels, numbers = (
                list(range(max(len(given), *(each + 1 for each in labels)))),
                [labels[each] for each in numbers],
            )
        elif is_listed and labels:
            raise ModelError("where families are labels, setups and first_setups go by those, as dicts or functions")
    places = range(len(labels))
    table: Sequence[Sequence[int]] = ((0,) * len(labels),) * len(labels)

    def checked(first: int, second: int) -> int:
        if type(time := entry(first, second)) is int and 0 <= time <= MAX_SETUP:
            return time
        return as_setup(time, f"the setup time from {labels[first]!r} to {labels[second]!r}")

    if setups is not None:
        with naming("setups"):
            entry = by_pair(setups, labels, "setups")
            table = tuple(tuple(checked(i, j) if i != j or families is not None else 0 for j in places) for i in places)
    if firsts is not None:
        with naming("first_setups"):
            firsts = tuple(as_setup(each, "each time") for each in for_each(firsts, labels, "first_setups"))
    return Setups(table, numbers, firsts)
