"""Reads the propagators of a store that count or weigh items by their values, whichever class each one is."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from globals.cardinality.domain import CardinalityDomain
from globals.cardinality.value import CardinalityValue
from globals.occurrences import Occurrences
from globals.packing.bins import Packing
from propcore.variable import IntVar
from propsolve.support import ranges


def counted_loads(propagator: Any) -> Iterator[tuple[IntVar, int, list[tuple[IntVar, int]]]]:
    """Each load, with the value that it stands for, and the items that add their sizes to it by having that value."""
    if isinstance(propagator, Packing):
        items = propagator.items()
        yield from ((load, place, items) for place, load in enumerate(propagator.loads))
    elif isinstance(propagator, Occurrences):
        yield propagator.vars[-1], propagator.value, [(x, 1) for x in propagator.vars[:-1]]
    elif isinstance(propagator, CardinalityDomain | CardinalityValue):
        items = [(x, 1) for x in propagator.vars[: propagator.item_count]]
        if isinstance(propagator, CardinalityValue):
            counts = propagator.counted()
        else:
            counts = list(zip(ranges.values(propagator.listed.ranges()), propagator.vars[len(items) :], strict=True))
        yield from ((count, value, items) for value, count in counts)
