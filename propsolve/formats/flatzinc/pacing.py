"""Keeps work within the limits, however large one item of a file is.

The reader's own loops are `paced`: they look at the limits, and never hand more than a batch to one call into C.
The constructors of constraints know no limits, so the commands add a watchdog.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from typing import TypeVar

from propcore.limits import Limits

Item = TypeVar("Item")

BATCH = 1024

# A variable of the context, so that every function that builds a constraint need not take the limits.
LIMITS: ContextVar[Limits | None] = ContextVar("limits", default=None)


def look() -> None:
    """Raise `Stopped` if the limits of the enclosing `within` say so."""
    if limits := LIMITS.get():
        limits.check()


def batches(items: Iterator[Item]) -> Iterator[Iterable[Item]]:
    for first in items:
        look()
        yield (first,)
        yield islice(items, BATCH)


def paced(items: Iterable[Item]) -> Iterable[Item]:
    """The same items, with a `look` before each batch. For a list that grows meanwhile, pass its iterator."""
    if hasattr(items, "__len__") and items.__len__() < BATCH:
        return items
    return chain.from_iterable(batches(iter(items)))


@contextmanager
def within(limits: Limits) -> Iterator[None]:
    """A block whose result is dropped if the limits stop it."""
    token = LIMITS.set(limits)
    try:
        yield
    finally:
        LIMITS.reset(token)
