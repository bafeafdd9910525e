"""The variables of a fleet, and their values for given tours. This is what a fleet means."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from propcore.routing.records import BARRED, Kind, Region
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

# A kind of vehicle, and the numbers of its stops.
Route = tuple[int, Sequence[int]]


class Columns(NamedTuple):
    """Variables, or their domains or values. Each list has one for each stop, or is empty if the fleet does not need
    it.

    Here stops count from 1. A stop that is left out is its own successor, and has the least value in every other list.
    """

    # The next stop, or 0 after the last.
    successors: list[Any]
    kinds: list[Any]
    # The first stop of the tour.
    tours: list[Any]
    ranks: list[Any]
    times: list[Any]
    # When the tour set out, and when it leaves the stop at the latest. The last stop is left as soon as may be.
    departures: list[Any]
    leaves: list[Any]
    # The distance so far.
    driven: list[Any]
    # The cost, the distance and the number of tours.
    totals: list[Any]
    # For each dimension: what is still aboard from the depot after the stop, and what was taken on since.
    aboard: list[list[Any]]
    collected: list[list[Any]]
    # For each break: whether it is over before the stop, or not needed.
    rested: list[list[Any]]

    def lists(self) -> list[list[Any]]:
        return [*self[:9], *self.aboard, *self.collected, *self.rested]

    def like(self, lists: Sequence[Any]) -> Columns:
        """The same layout, from other lists."""
        rest, size = [list(each) for each in lists], len(self.aboard)
        return Columns._make([*rest[:9], rest[9 : 9 + size], rest[9 + size : 9 + 2 * size], rest[9 + 2 * size :]])


def longest_arc(kind: Kind) -> int:
    cells = np.frombuffer(kind.distance, np.int64)
    return int(cells.max(where=cells < BARRED, initial=0))


def domains_of(region: Region) -> Columns:
    stops, kinds, count = region.stops, region.kinds, len(region.stops)

    def each(low: int, high: int, is_needed: Any = True) -> list[Ranges]:
        return [((low, max(high, low)),)] * count if is_needed else []

    def load(amounts: Sequence[int], dimension: int) -> list[Ranges]:
        most = min(sum(max(amount, 0) for amount in amounts), max(kind.capacity[dimension] for kind in kinds))
        return each(0, most, any(amounts))

    hours = min(kind.window[0] for kind in kinds), max(kind.window[1] for kind in kinds)
    times = [[*stop.windows, *[(stop.windows[-1][1], region.horizon)] * (stop.lateness is not None)] for stop in stops]
    breaks, used = max(len(kind.breaks) for kind in kinds), min(sum(kind.vehicles for kind in kinds), count)
    distance = (count + used) * longest_arc(kinds[0])
    cost = max(kind.distance_cost for kind in kinds) * distance + sum(stop.prize or 0 for stop in stops)
    cost += used * max(kind.fixed_cost + kind.duration_cost * max(kind.window[1] - kind.window[0], 0) for kind in kinds)
    cost += sum((stop.lateness or 0) * (region.horizon - stop.windows[-1][1]) for stop in stops)
    dimensions = range(region.dimensions)
    return Columns(
        each(0, count),
        [tuple(ranges.of_values([*stop.kinds, *[-1] * (stop.prize is not None or not stop.kinds)])) for stop in stops],
        each(0, count),
        each(0, count),
        [tuple(ranges.merged(own)) for own in times] if region.is_timed else [],
        each(*hours, region.has_durations),
        each(*hours, breaks),
        each(0, distance, any(kind.max_distance < BARRED for kind in kinds)),
        [((0, most),) for most in (cost, distance, used)],
        [load([stop.demand[dimension] for stop in stops], dimension) for dimension in dimensions],
        [load([stop.change[dimension] for stop in stops], dimension) for dimension in dimensions],
        [each(0, 1) for _ in range(breaks)],
    )


class Impossible(Exception):
    """The tours break a rule of the fleet."""


def require(holds: Any) -> None:
    if not holds:
        raise Impossible


class Trace:
    """Follows some tours, whose services start at given `times`, and raises `Impossible` unless they keep every rule.

    `values` are those of all the variables. `costs`, `distances` and `breaks` go by tour.
    """

    def __init__(self, region: Region, domains: Columns, routes: Sequence[Route], times: Sequence[int]) -> None:
        self.region = region
        self.values = values = domains.like([[each[0][0] for each in column] for column in domains.lists()])
        values.successors[:], values.kinds[:] = range(1, len(region.stops) + 1), [-1] * len(region.stops)
        self.costs: list[int] = []
        self.distances: list[int] = []
        self.breaks: list[list[int]] = []
        for kind, used in Counter(kind for kind, _ in routes).items():
            require(used <= region.kinds[kind].vehicles)
        for kind, stops in routes:
            self.follow(kind, stops, times)
        cost = sum(self.costs)
        for stop, kind, tour, rank in zip(region.stops, values.kinds, values.tours, values.ranks, strict=True):
            require(kind in stop.kinds if kind >= 0 else stop.prize is not None)
            cost += stop.prize or 0 if kind < 0 else 0
            if stop.is_delivery:
                require(values.tours[stop.partner] == tour and values.ranks[stop.partner] <= rank)
        values.totals[:] = cost, sum(self.distances), len(routes)

    def follow(self, number: int, stops: Sequence[int], times: Sequence[int]) -> None:
        kind, values, width = self.region.kinds[number], self.values, self.region.width
        driven, last = 0, kind.start
        for rank, stop in enumerate(stops, 1):
            require(values.kinds[stop] < 0)
            values.successors[stop] = stops[rank] + 1 if rank < len(stops) else 0
            values.kinds[stop], values.tours[stop], values.ranks[stop] = number, stops[0] + 1, rank
            driven, last = driven + kind.distance[last * width + stop], stop
            if values.driven:
                values.driven[stop] = driven
        driven += kind.distance[last * width + kind.end]
        require(driven <= kind.max_distance and driven < BARRED >> 1)
        for dimension, capacity in enumerate(kind.capacity):
            self.carry(stops, dimension, capacity)
        self.breaks.append([])
        self.distances.append(driven)
        self.costs.append(kind.fixed_cost + kind.distance_cost * driven + self.serve(kind, stops, times))

    def carry(self, stops: Sequence[int], dimension: int, capacity: int) -> None:
        all_stops, columns = self.region.stops, (self.values.aboard[dimension], self.values.collected[dimension])
        aboard, collected = sum(all_stops[stop].demand[dimension] for stop in stops), 0
        require(aboard <= capacity)
        for stop in stops:
            aboard -= all_stops[stop].demand[dimension]
            collected += all_stops[stop].change[dimension]
            require(aboard + collected <= capacity)
            for column, amount in zip(columns, (aboard, collected), strict=True):
                if column:
                    column[stop] = amount

    def serve(self, kind: Kind, stops: Sequence[int], times: Sequence[int]) -> int:
        """Returns what its duration and its lateness cost. A break is taken after the first stop at which it fits."""
        if (travel := kind.travel) is None:
            return 0
        values, width, cost = self.values, self.region.width, 0
        departure = times[stops[0]] - travel[kind.start * width + stops[0]] - kind.loading
        pending = [number for number, (first, _, _) in enumerate(kind.breaks) if departure < first]
        for stop, following in zip(stops, [*stops[1:], None], strict=True):
            own, time = self.region.stops[stop], times[stop]
            late = max(time - own.windows[-1][1], 0)
            require(own.lateness is not None if late else ranges.contains(own.windows, time))
            cost += (own.lateness or 0) * late
            values.times[stop], now = time, time + own.service
            way = travel[stop * width + (kind.end if following is None else following)]
            for number, column in enumerate(values.rested):
                column[stop] = int(number not in pending)
            for number in list(pending):
                first, last, length = kind.breaks[number]
                over = max(now, first) + length
                if now + way > last if following is None else over <= min(last, times[following] - way):
                    require(over <= last)
                    self.breaks[-1].append(over - length)
                    pending.remove(number)
                    now = over
            require(following is None or now + way <= times[following])
            if values.departures:
                values.departures[stop] = departure
            if values.leaves:
                values.leaves[stop] = now if following is None else times[following] - way
        end = now + way
        require(kind.window[0] <= departure and end <= min(kind.window[1], departure + kind.max_duration))
        return cost + kind.duration_cost * (end - departure)


def routes_in(successors: Sequence[int], kinds: Sequence[int]) -> list[Route]:
    """The paths that begin at a stop which is no successor. None is longer than there are stops."""
    count, entered, found = len(successors), set(successors), []
    for first in range(1, count + 1):
        stops: list[int] = []
        node = first
        while first not in entered and 0 < node <= count and len(stops) <= count:
            stops.append(node - 1)
            node = successors[node - 1]
        if stops:
            found.append((kinds[first - 1], stops))
    return found  # type: ignore[return-value]
