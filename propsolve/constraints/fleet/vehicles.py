"""Kinds of vehicle, and the tours that they drive."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve, frozen

from propsolve.constraints.routing import as_amount, as_window
from propsolve.errors import ModelError, naming
from propsolve.expressions.base import as_integer
from propsolve.support.containers import flatten, in_order, is_collection
from propsolve.support.dates import TIMES
from propsolve.support.scalars import capped
from propsolve.support.timeline import Timeline, counted


def as_amounts(given: Any, role: str) -> tuple[int, ...]:
    """One for each dimension."""
    with naming(role):
        return tuple(as_amount(capped(each), role) for each in flatten(given, in_order))


def as_breaks(given: Any) -> tuple[tuple[int, int, int], ...]:
    with naming("breaks"):
        numbers = [as_integer(each, "each part of a break") for each in flatten(given, in_order)]
    rows = list(in_order(given)) if is_collection(given) else []
    if len(numbers) % 3 or any(is_collection(row) and len(list(in_order(row))) != 3 for row in rows):
        raise ModelError(
            f"each of the breaks is (earliest start, latest end, duration), as (660, 840, 30): not {given!r}"
        )
    breaks = sorted(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True))
    for first, last, length in breaks:
        if not 0 < length <= last - first:
            raise ModelError(
                f"one of the breaks lasts {length}, which must be above 0 and fit between {first} and {last}"
            )
    if any(earlier[1] > later[0] for earlier, later in pairwise(breaks)):
        raise ModelError(f"the hours of two breaks must not overlap, as they do in {breaks}")
    return tuple(breaks)


def has_dates(given: Any) -> bool:
    """Such an argument is checked only once a fleet has given it a timeline."""
    if isinstance(given, list | tuple):
        return any(map(has_dates, given))
    return isinstance(given, TIMES) or (isinstance(given, np.ndarray) and given.dtype.kind in "mM")


def as_window_of(given: Any) -> Any:
    with naming("window"):
        return given if given is None or has_dates(given) else as_window(given, "the window")


@frozen(init=False)
class Vehicle:
    """A kind of vehicle, of which there are `count`. Each drives at most one tour, from `depot` to `end`.

    By default that is the depot again; with `end=None` a tour ends at its last stop. It lies within the `window`. A
    `capacity` may have several dimensions. Each of the `breaks` is (earliest start, latest end, duration), and is taken
    after a stop by a tour that is out from before those hours until after them.
    """

    depot: Hashable
    end: Hashable
    count: int
    capacity: int | tuple[int, ...] | None
    fixed_cost: int
    distance_cost: int
    duration_cost: int
    window: Any
    max_duration: Any
    max_distance: int | None
    breaks: Any
    name: str | None

    def __init__(
        self,
        depot: Hashable = 0,
        end: Any = ...,
        count: int = 1,
        capacity: Any = None,
        fixed_cost: int = 0,
        distance_cost: int = 1,
        duration_cost: int = 0,
        window: Any = None,
        max_duration: int | None = None,
        max_distance: int | None = None,
        breaks: Any = (),
        name: str | None = None,
    ) -> None:
        for role, place in (("depot", depot), ("end", end)):
            if not isinstance(place, Hashable) or (place is None and role == "depot"):
                raise TypeError(f"{role} is one place, not {place!r}: write one Vehicle for each depot")
        if not isinstance(name, str | None):
            raise TypeError(f"a name is a string, not {name!r}")
        amounts = None if capacity is None else as_amounts(capacity, "capacity")
        costs = {"fixed_cost": fixed_cost, "distance_cost": distance_cost, "duration_cost": duration_cost}
        initialise: Any = self.__attrs_init__
        initialise(
            depot,
            depot if end is ... else None if end is False else end,
            as_amount(capped(count), "count"),
            amounts if amounts is None or is_collection(capacity) else amounts[0],
            *[as_amount(each, role) for role, each in costs.items()],
            as_window_of(window),
            max_duration
            if max_duration is None or has_dates(max_duration)
            else as_amount(capped(max_duration), "max_duration"),
            None if max_distance is None else as_amount(capped(max_distance), "max_distance"),
            breaks if has_dates(breaks) else as_breaks(() if breaks is None else breaks),
            name,
        )

    def _on(self, timeline: Timeline | None) -> Vehicle:
        """The same, with numbers for its times."""
        times = {role: counted(getattr(self, role), timeline) for role in ("window", "max_duration", "breaks")}
        for role, given in times.items():
            if has_dates(given):
                as_integer(next(each for each in flatten(given, in_order) if isinstance(each, TIMES)), role)
        return evolve(self, **times) if timeline else self


class Tour(NamedTuple):
    """What one vehicle does in a solution. `kind` is its position among the vehicles of the fleet.

    For each of its `stops`, `times` has the start of the service and `loads` what is aboard afterwards. Either is empty
    if the fleet has none. `breaks` are the times at which its breaks start.
    """

    kind: int
    stops: list[Any]
    times: list[Any]
    loads: list[Any]
    cost: int
    distance: int
    breaks: list[Any]
