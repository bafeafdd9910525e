"""The passes over all the small propagators that come before fusing some."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from propcore.store import Store


def by_kind(store: Store) -> dict[type, list[Any]]:
    found = defaultdict(list)
    for each in store.propagators:
        found[type(each)].append(each)
    return found


def is_crowd(propagators: list[Any], first: int, fewest: int) -> bool:
    """Whether a variable has at least `fewest` of them on average. Scopes count from their position `first` on."""
    places = 0
    variables = set()
    for each in propagators:
        places += each.arity - first
        for index in range(first, each.arity):
            variables.add(each.vars[index])
    return places >= fewest * len(variables)


def retire_all(store: Store, propagators: list[Any], work: int) -> None:
    """Each takes so much of the clock's `work`."""
    for each in propagators:
        store.retire(each)
        store.clock.spend(work)
