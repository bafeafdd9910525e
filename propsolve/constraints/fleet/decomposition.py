"""The rules of a fleet as simpler constraints on its variables.

It is filtered, nested and written to files as these.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from propcore.routing.records import BARRED, Kind, Matrix, Region
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.counting import Count
from propsolve.constraints.fleet.along import Along
from propsolve.constraints.fleet.columns import Columns
from propsolve.expressions.arithmetic import IfThenElse, Max, Sum
from propsolve.expressions.element import Element

# That a stop is entered once is implied, and tightens the relaxation. It is said for so many, where a proof may be had.
MAX_COUNTED = 60


class Decomposition:
    def __init__(self, region: Region, xs: Columns, domains: Columns) -> None:
        self.region, self.xs, self.domains = region, xs, domains
        self.stops = range(len(region.stops))
        self.is_out = [x == stop + 1 for stop, x in enumerate(xs.successors)]
        self.is_first = [x == 1 for x in xs.ranks]
        self.is_last = [x == 0 for x in xs.successors]
        self.costs: list[Any] = []

    def parts(self) -> Iterator[Any]:
        yield from self.structure()
        yield from self.distances()
        for dimension in range(self.region.dimensions):
            yield from self.loads(dimension)
        if self.region.is_timed:
            yield from self.times()
        self.costs += [stop.prize * out for stop, out in zip(self.region.stops, self.is_out, strict=True) if stop.prize]
        yield self.xs.totals[0] == Sum(self.costs)

    def by_kind(self, stop: int, values: Sequence[int]) -> Any:
        """A stop that is left out has that of the first kind."""
        return values[0] if len(set(values)) == 1 else Element([values[0], *values], self.xs.kinds[stop] + 1)

    def of_kind(self, stop: int, read: Any) -> Any:
        return self.by_kind(stop, [read(kind) for kind in self.region.kinds])

    def way_in(self, stop: int, role: str) -> list[int]:
        return [getattr(kind, role)[kind.start * self.region.width + stop] for kind in self.region.kinds]

    def way_back(self, stop: int, role: str) -> list[int]:
        return [getattr(kind, role)[stop * self.region.width + kind.end] for kind in self.region.kinds]

    def along(self, before: Any, after: Any, steps: Matrix | None = None, is_exact: bool = True) -> Along:
        return Along(self.xs.successors, before, after, is_exact, steps, self.region.width)

    def structure(self) -> Iterator[Any]:
        """Ranks rise along a tour, so none is a cycle."""
        xs = self.xs
        yield AllDifferent(xs.successors, excepted=[0])
        yield self.along([x + 1 for x in xs.ranks], xs.ranks)
        yield self.along(xs.kinds, xs.kinds), self.along(xs.tours, xs.tours)
        if len(self.stops) <= MAX_COUNTED:
            yield [Count(xs.successors, stop + 1) + first == 1 for stop, first in enumerate(self.is_first)]
        yield Sum(self.is_first) == xs.totals[2], Sum(self.is_last) == xs.totals[2]
        for number, kind in enumerate(self.region.kinds):
            starts = [first & (x == number) for first, x in zip(self.is_first, xs.kinds, strict=True)]
            yield (Sum(starts) if len(self.region.kinds) > 1 else xs.totals[2]) <= kind.vehicles
        others = list(zip(xs.lists(), self.domains.lists(), strict=True))
        for stop, own in enumerate(self.region.stops):
            is_out = self.is_out[stop]
            yield is_out == (xs.kinds[stop] == -1), is_out == (xs.ranks[stop] == 0), is_out == (xs.tours[stop] == 0)
            yield self.is_first[stop] == (xs.tours[stop] == stop + 1)
            if own.prize is None:
                yield ~is_out
            else:
                columns = [each for each in others[4:8] + others[9:] if each[0]]
                yield [is_out.implies(column[stop] == domains[stop][0][0]) for column, domains in columns]
            if own.is_delivery:
                yield xs.tours[own.partner] == xs.tours[stop], xs.ranks[own.partner] + 1 - is_out <= xs.ranks[stop]

    def distances(self) -> Iterator[Any]:
        """The way back is part of the row of a stop, as far as it is the same for all kinds: that bounds it sooner."""
        region, xs, legs = self.region, self.xs, []
        matrix, rates = region.kinds[0].distance, [kind.distance_cost for kind in region.kinds]
        for stop, x in enumerate(xs.successors):
            row = matrix[stop * region.width : stop * region.width + len(self.stops)].tolist()
            there, back = self.way_in(stop, "distance"), self.way_back(stop, "distance")
            yield [x != other + 1 for other, length in enumerate(row) if length == BARRED]
            for is_end, lengths in ((self.is_first[stop], there), (self.is_last[stop], back)):
                yield [~is_end | (xs.kinds[stop] != kind) for kind, length in enumerate(lengths) if length == BARRED]
            row, there, back = ([each % BARRED for each in lengths] for lengths in (row, there, back))
            leg = Element([min(back), *row], x) + self.is_first[stop] * self.by_kind(stop, there)
            if len(set(back)) > 1:
                leg += self.is_last[stop] * self.by_kind(stop, [each - min(back) for each in back])
            legs.append(leg)
            self.costs.append(self.is_first[stop] * self.of_kind(stop, lambda kind: kind.fixed_cost))
            if max(rates) > min(rates):
                self.costs.append(self.by_kind(stop, [rate - min(rates) for rate in rates]) * leg)
            if xs.driven:
                yield self.is_first[stop].implies(xs.driven[stop] == self.by_kind(stop, there))
                limit = self.of_kind(stop, lambda kind: kind.max_distance)
                yield self.is_last[stop].implies(xs.driven[stop] + self.by_kind(stop, back) <= limit)
        yield [self.along(xs.driven, xs.driven, matrix)] if xs.driven else []
        yield xs.totals[1] == Sum(legs)
        self.costs.append(min(rates) * xs.totals[1])

    def loads(self, dimension: int) -> Iterator[Any]:
        region, aboard, collected = self.region, self.xs.aboard[dimension], self.xs.collected[dimension]
        demands = [stop.demand[dimension] for stop in region.stops]
        changes = [stop.change[dimension] for stop in region.stops]
        if aboard:
            yield self.along(aboard, [x + demand for x, demand in zip(aboard, demands, strict=True)])
        if collected:
            yield self.along(collected, [x - change for x, change in zip(collected, changes, strict=True)])
        for stop in self.stops if aboard or collected else ():
            capacity = self.of_kind(stop, lambda kind: kind.capacity[dimension])
            yield Sum(column[stop] for column in (aboard, collected) if column) <= capacity
            if aboard:
                yield self.is_last[stop].implies(aboard[stop] == 0)
                yield self.is_out[stop] | (aboard[stop] + demands[stop] <= capacity)
            if collected:
                yield self.is_first[stop].implies(collected[stop] == changes[stop])
        if largest := max(kind.capacity[dimension] for kind in region.kinds):
            needed = sum(demand for demand, stop in zip(demands, region.stops, strict=True) if stop.prize is None)
            yield self.xs.totals[2] >= -(-needed // largest)

    def times(self) -> Iterator[Any]:
        region, xs = self.region, self.xs
        done = [x + stop.service for x, stop in zip(xs.times, region.stops, strict=True)]
        leaves, rested = xs.leaves or done, [list(column) for column in xs.rested]
        yield self.along(leaves, xs.times, region.kinds[0].travel, is_exact=bool(xs.leaves))
        yield [self.along(xs.departures, xs.departures)] if xs.departures else []
        for stop, own in enumerate(region.stops):
            there = [way + kind.loading for way, kind in zip(self.way_in(stop, "travel"), region.kinds, strict=True)]
            departure, back = (
                xs.times[stop] - self.by_kind(stop, there),
                self.by_kind(stop, self.way_back(stop, "travel")),
            )
            yield self.is_first[stop].implies(departure >= self.of_kind(stop, lambda kind: kind.window[0]))
            yield self.is_last[stop].implies(leaves[stop] + back <= self.of_kind(stop, lambda kind: kind.window[1]))
            if own.lateness:
                self.costs.append(own.lateness * Max(0, xs.times[stop] - own.windows[-1][1]))
            if xs.departures:
                duration = leaves[stop] + back - xs.departures[stop]
                yield self.is_first[stop].implies(xs.departures[stop] == departure)
                yield self.is_last[stop].implies(duration <= self.of_kind(stop, lambda kind: kind.max_duration))
                if any(kind.duration_cost for kind in region.kinds):
                    rate = self.of_kind(stop, lambda kind: kind.duration_cost)
                    self.costs.append(rate * IfThenElse(self.is_last[stop], Max(duration, 0), 0))
            if xs.rested:
                yield from self.breaks(stop, done[stop], back, rested)
        yield [self.along(after, before) for after, before in zip(rested, xs.rested, strict=True)]

    def breaks(self, stop: int, now: Any, back: Any, rested: list[list[Any]]) -> Iterator[Any]:
        """Leaves in `rested` whether each is over when the stop is left."""
        xs, is_last = self.xs, self.is_last[stop]
        for number, column in enumerate(xs.rested):
            hours = [self.break_of(kind, number) for kind in self.region.kinds]
            first, last, length = (self.by_kind(stop, values) for values in zip(*hours, strict=True))
            over = Max(now, first) + length
            is_due = IfThenElse(is_last, now + back > last, (over <= last) & (over <= xs.leaves[stop]))
            is_taken = ~self.is_out[stop] & ~column[stop] & (is_due == 1)
            yield self.is_first[stop].implies(column[stop] == (xs.departures[stop] >= first))
            yield is_taken.implies(over <= last)
            rested[number][stop], now = column[stop] | is_taken, IfThenElse(is_taken, over, now)
        yield self.is_out[stop] | (now <= xs.leaves[stop]), is_last.implies(now == xs.leaves[stop])

    @staticmethod
    def break_of(kind: Kind, number: int) -> tuple[int, int, int]:
        """A kind with fewer has one that no tour needs."""
        return kind.breaks[number] if number < len(kind.breaks) else (kind.window[0], kind.window[0], 0)
