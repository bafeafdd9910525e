"""The last step of translation: where small propagators crowd, a fused one takes over their work.

The small ones stay in the store, asleep, so that `"auto"` and `check=True` can still read them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from globals.occurrences import Occurrences
from propagators.clause import Clause
from propagators.comparison import NotEqual
from propagators.fused import differences, not_equal
from propagators.fused.binary_tables import FusedBinaryTables
from propagators.fused.clauses import FusedClauses
from propagators.fused.counts import FusedCounts
from propagators.fused.crowds import by_kind, is_crowd, retire_all
from propagators.fused.differences import FusedDifferences
from propagators.fused.is_value import FusedIsValue
from propagators.fused.not_equal import FusedNotEqual
from propagators.reified import IsLessEqual, IsValue
from propagators.tables.binary import BinaryTable
from propcore.propagator import Propagator
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.translate.builder import STEP

# Fusion pays from this many propagators on a variable, on average.
CROWD = 3


def crowd(store: Store, propagators: list[Any], first: int = 0) -> list[Any]:
    """All of the propagators, which are then retired; or none if they are too thinly spread.

    Only the variables from position `first` of each scope on count.
    """
    if not is_crowd(propagators, first, CROWD):
        return []
    retire_all(store, propagators, STEP)
    return propagators


def fused_not_equal(store: Store, propagators: list[NotEqual]) -> Sequence[Propagator]:
    return not_equal.fused_from(crowd(store, propagators), store.clock)


def fused_differences(store: Store, propagators: list[IsLessEqual]) -> Sequence[Propagator]:
    return differences.fused_from(crowd(store, propagators, 1), store.clock)


def fused_binary_tables(store: Store, propagators: Sequence[BinaryTable]) -> Iterator[Propagator]:
    entries = defaultdict(list)
    for each in crowd(store, [each for each in propagators if all(x.word_count == 1 for x in each.vars)]):
        for side, x in enumerate(each.vars):
            entries[x].append((each.vars[1 - side], each.matrix.rows[side], each.constraint))
    return (FusedBinaryTables(x, own) for x, own in entries.items())


def fused_is_value(store: Store, propagators: Sequence[IsValue]) -> Iterator[Propagator]:
    by_value: dict[IntVar, dict[int, IsValue]] = defaultdict(dict)
    # A wide variable with a flag for each word of its bits would otherwise wake them all at each change.
    for x, flags in Counter(each.vars[1] for each in propagators).items():
        if not x.enumerated and 64 * flags >= x.size:
            x.enumerate_values(x.ranges())
    for each in propagators:
        x = each.vars[1]
        if x.enumerated and x.contains(each.value):
            by_value[x][each.value] = each
    for x, own in by_value.items():
        if len(own) >= CROWD:
            for each in own.values():
                store.retire(each)
            yield FusedIsValue(x, [(each.vars[0], each.value, each.constraint) for each in own.values()])


def fused_clauses(store: Store, propagators: Sequence[Clause]) -> Iterator[Propagator]:
    chosen = crowd(store, [each for each in propagators if all(x.small for x in each.vars)])
    numbers: dict[IntVar, int] = {}
    literals = [[2 * numbers.setdefault(x, len(numbers)) + truth for x, truth in each.literals()] for each in chosen]
    if chosen:
        yield FusedClauses(list(numbers), literals, [each.constraint for each in chosen])


def fused_counts(store: Store, propagators: Sequence[Occurrences]) -> Iterator[Propagator]:
    numbers: dict[IntVar, int] = {}
    entries = []
    for each in crowd(store, [each for each in propagators if all(x.enumerated for x in each.vars[:-1])]):
        *items, count = [numbers.setdefault(x, len(numbers)) for x in each.vars]
        entries.append((items, each.value, count, each.constraint))
    if entries:
        yield FusedCounts(list(numbers), entries)


FUSED = (FusedNotEqual, FusedDifferences, FusedBinaryTables, FusedIsValue, FusedClauses, FusedCounts)
RULES: dict[type, Any] = {
    NotEqual: fused_not_equal,
    IsLessEqual: fused_differences,
    BinaryTable: fused_binary_tables,
    IsValue: fused_is_value,
    Clause: fused_clauses,
    Occurrences: fused_counts,
}


def fuse(store: Store) -> None:
    posted = by_kind(store)
    count = len(store.propagators)
    for kind, rule in RULES.items():
        for fused in rule(store, posted[kind]):
            store.add(fused)
            store.clock.spend(STEP)
    if len(store.propagators) > count:
        store.unsubscribe_retired()
