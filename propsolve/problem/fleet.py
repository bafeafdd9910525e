"""What `Model.fleet` gives: the expressions of a fleet, and its tours in a solution."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

from propcore.constants import LIMIT
from propsolve.constraints.fleet.columns import domains_of, routes_in
from propsolve.constraints.fleet.node import FleetRules
from propsolve.constraints.fleet.obstacles import obstacles_of
from propsolve.constraints.fleet.reading import RegionReader, plain
from propsolve.constraints.fleet.vehicles import Tour, Vehicle
from propsolve.errors import ModelError, RangeError
from propsolve.expressions.arithmetic import IfThenElse, Sum
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.element import Element
from propsolve.support.containers import in_order, is_collection
from propsolve.support.ranges import Ranges

NAMES = "successor", "kind", "tour", "rank", "time", "departure", "leaves", "driven"


class ByStop(Mapping[Any, Any]):
    """An expression for each stop, which is made when it is first asked for."""

    def __init__(self, numbers: Mapping[Hashable, int], make: Callable[[int], Any]) -> None:
        self._numbers, self._make = numbers, make
        self._made: dict[int, Any] = {}

    def __getitem__(self, stop: Any) -> Any:
        if isinstance(stop, Expression) or stop not in self._numbers:
            raise KeyError(f"{stop!r} is none of the fleet's stops")
        if (number := self._numbers[stop]) not in self._made:
            self._made[number] = self._make(number)
        return self._made[number]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)


class Fleet:
    """Tours of some vehicles, made by `Model.fleet`. `cost`, `distance` and `used` (tours) are expressions.

    So are, by stop: `visited`; `kind`, or -1; `tour`, a number that the stops of one tour share, or 0; `next`, the
    place after it; `time`, when its service starts; and `load`, what is aboard after it.
    """

    visited: Mapping[Any, Expression]
    kind: Mapping[Any, Expression]
    tour: Mapping[Any, Expression]
    next: Mapping[Any, Expression]
    time: Mapping[Any, Expression]
    # With several dimensions, each is a tuple.
    load: Mapping[Any, Any]

    def __init__(
        self,
        reader: RegionReader,
        new_variables: Callable[[Sequence[Ranges], Sequence[str]], list[Variable]],
        name: str,
    ) -> None:
        region = reader.region()
        domains = domains_of(region)
        if domains.totals[0][0][1] > LIMIT >> 2:
            raise RangeError("the cost of this fleet could exceed 2**60: use larger units")
        roles = [*NAMES, "", *["aboard"] * region.dimensions, *["collected"] * region.dimensions]
        lists = []
        for role, column in zip([*roles, *["rested"] * len(domains.rested)], domains.lists(), strict=True):
            names = [f"{role}[{stop!r}]" for stop in reader.stops] if role else ["cost", "distance", "used"]
            lists.append(new_variables(column, [f"{name}.{each}" for each in names[: len(column)]]))
        self._xs = xs = domains.like(lists)
        self._has_tuples, self._timeline = reader.has_tuples, reader.timeline
        self.name, self._points = name, reader.points()
        self.vehicles: tuple[Vehicle, ...] = tuple(reader.vehicles)
        self.stops: tuple[Any, ...] = tuple(reader.stops)
        self.places: tuple[Any, ...] = tuple(reader.places)
        self.obstacles = tuple(obstacles_of(region, reader.stops))
        self._rules = FleetRules(region, xs, domains, self.obstacles)
        self.cost, self.distance, self.used = xs.totals
        self._numbers = numbers = {stop: number for number, stop in enumerate(self.stops)}
        self.kind, self.tour = ByStop(numbers, xs.kinds.__getitem__), ByStop(numbers, xs.tours.__getitem__)
        self.visited, self.next = ByStop(numbers, self._visited), ByStop(numbers, self._next)
        self.time, self.load = ByStop(numbers, self._time), ByStop(numbers, self._load)

    def __repr__(self) -> str:
        return repr(self._rules)

    def _visited(self, stop: int) -> Expression:
        return self._xs.kinds[stop] >= 0

    def _next(self, stop: int) -> Expression:
        """Places that are not all integers go by their positions in `places`. After an open tour comes -1."""
        is_numbered = all(type(place) is int for place in self.places)
        labels = [*(self.places if is_numbered else range(len(self.places))), -1]
        ends, successor = [labels[kind.end] for kind in self._rules.region.kinds], self._xs.successors[stop]
        following = Element([ends[0], *labels[: len(self.stops)]], successor)
        if len(set(ends)) == 1:
            return following
        return IfThenElse(successor == 0, Element([ends[0], *ends], self._xs.kinds[stop] + 1), following)

    def _time(self, stop: int) -> Expression:
        if not self._xs.times:
            raise ModelError("this fleet has no times: give it travel")
        return self._xs.times[stop]

    def _load(self, stop: int) -> Any:
        if not self._xs.aboard:
            raise ModelError("this fleet has no loads: give it demands, pickups or pairs")
        pairs = zip(self._xs.aboard, self._xs.collected, strict=True)
        loads = tuple(Sum(column[stop] for column in pair if column) for pair in pairs)
        return loads if self._has_tuples else loads[0]

    def tours(self, solution: Any) -> list[Tour]:
        """Those of a solution, by their kinds and then by their first stops."""
        values = self._xs.like([solution[column] for column in self._xs.lists()])
        if (trace := self._rules.trace(values)) is None:
            raise ModelError("the rules of this fleet do not hold in the solution, so it has no tours")
        moment: Any = self._timeline.moment if self._timeline else int
        found, columns = [], list(zip(values.aboard, values.collected, strict=True))
        for number, (kind, stops) in enumerate(routes_in(values.successors, values.kinds)):
            loads = [tuple(sum(part[stop] for part in pair if part) for pair in columns) for stop in stops if columns]
            times = [moment(values.times[stop]) for stop in stops if values.times]
            details = trace.costs[number], trace.distances[number], list(map(moment, trace.breaks[number]))
            amounts = loads if self._has_tuples else [load for (load,) in loads]
            found.append(Tour(kind, [self.stops[stop] for stop in stops], times, amounts, *details))
        return sorted(found, key=lambda tour: tour.kind)

    def _hints(self, tours: Any) -> Iterator[tuple[Expression, int]]:
        """For tours, or lists of stops. Those of an earlier fleet may have stops and kinds that this one has not."""
        if not is_collection(tours):
            raise TypeError(f"the hint for a fleet is a list of tours, not {tours!r}")
        for tour in in_order(tours):
            if not is_collection(tour):
                raise TypeError(f"a tour in the hint for a fleet is a ps.Tour or a list of stops, not {tour!r}")
            kind, places = (tour.kind, tour.stops) if isinstance(tour, Tour) else (-1, in_order(tour))
            stops = [self._numbers[place] for place in map(plain, places) if place in self._numbers]
            for stop, following in zip(stops, [*stops[1:], -1], strict=False):
                yield self._xs.successors[stop], following + 1
                if 0 <= kind < len(self.vehicles):
                    yield self._xs.kinds[stop], kind
            if stops:
                yield self._xs.ranks[stops[0]], 1
