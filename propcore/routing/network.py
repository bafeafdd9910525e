"""A `Region` as flat arrays, with the nearest neighbours of each stop."""

from __future__ import annotations

from array import array
from itertools import accumulate
from typing import Any

import cython
import numpy as np

from propcore.memory import Workspace
from propcore.routing import records

if not cython.compiled:
    from propcore.bits import Ints, address

BARRED = records.BARRED
NEAREST = 96
# So many entries of a matrix share a line of the cache.
CLUSTER = 8


def square(matrix: Any, width: int) -> Any:
    return np.frombuffer(matrix, np.int64).reshape(width, width)


def renumbered(rows: Any, order: Any) -> Any:
    found = array("q", [0]) * rows.size
    for first in range(0, len(rows), 256):
        square(found, len(rows))[first : first + 256] = rows[order[first : first + 256]][:, order]
    return found


def is_symmetric(rows: Any) -> bool:
    for first in range(0, len(rows), 256):
        if not np.array_equal(rows[first : first + 256, first:], rows[first:, first : first + 256].T):
            return False
    return True


def least_of(rows: Any, number: int, hours: Any) -> Any:
    """For each row, its own and then the least entries in either direction, as `entry * count + column`.

    With `hours`, an entry also has half of the time that must be waited between the two, and all that would be missed.
    """
    count, found = len(rows), []
    for first in range(0, count, 256):
        part = np.minimum(rows[first : first + 256], rows[:, first : first + 256].T)
        if hours is not None:
            own, other = hours[:, first : first + 256, None], hours[:, None]
            part = part + np.minimum(mismatch(own, other, part), mismatch(other, own, part))
        part[np.arange(len(part)), first + np.arange(len(part))] = -BARRED
        # Ties go by number, so that no machine's way of sorting shows in the search.
        found.append(np.sort(np.partition(part * count + np.arange(count), number - 1)[:, :number]))
    return np.concatenate(found)


def mismatch(first: Any, second: Any, travel: Any) -> Any:
    """Each stop is given as when it opens, when it closes, and its service."""
    step = first[2] + travel
    return np.maximum(second[0] - first[1] - step, 0) // 2 + np.maximum(first[0] + step - second[1], 0)


class Network(Workspace):
    """Reading the matrices is most of the work. So the stops have `places` in them by which near ones lie together, and
    each is also kept transposed, for the arcs into a stop.

    `opens` and `closes` span all the windows of a stop. If it `is_intricate`, those and the other limits of a tour are
    not enough to judge it, and its times must be worked out. A tour counts for `cost_weight` times its cost, and so on.
    """

    def __init__(self, region: Any, weights: tuple[float, float, float], most_tours: int) -> None:
        Workspace.__init__(self)
        stops, kinds = region.stops, region.kinds
        self.region = region
        self.cost_weight, self.distance_weight, self.tour_weight = weights
        self.count, self.kind_count, self.width, self.dimensions = (
            len(stops),
            len(kinds),
            region.width,
            region.dimensions,
        )
        self.most_tours = max(min(sum([kind.vehicles for kind in kinds]), len(stops), most_tours), 0)
        self.is_timed, self.has_durations = region.is_timed, region.has_durations
        self.is_travel_distance = min([kind.travel is kind.distance for kind in kinds])
        self.read_stops(stops, region.horizon)
        self.read_kinds(kinds)
        has_changes = max([max(map(abs, stop.change), default=0) for stop in stops]) > 0
        has_demands = max([max(stop.demand, default=0) for stop in stops]) > 0
        self.has_pairs = max([stop.partner for stop in stops]) >= 0
        self.has_mixed_loads = has_changes and (has_demands or self.has_pairs)
        self.least_lateness = min([stop.lateness for stop in stops if stop.lateness is not None], default=-1)
        has_gaps = self.first_windows[self.count] > self.count
        self.is_intricate = has_gaps or self.least_lateness >= 0 or self.first_breaks[self.kind_count] > 0
        self.is_restricted = min([len(stop.kinds) for stop in stops]) < self.kind_count
        self.near = min(NEAREST, self.count)
        self.find_neighbours()
        self.lay_out(kinds, self.in_clusters())

    def read_stops(self, stops: Any, horizon: int) -> None:
        self.demands = self.copy_of([amount for stop in stops for amount in stop.demand])
        self.changes = self.copy_of([amount for stop in stops for amount in stop.change])
        self.services = self.copy_of([stop.service for stop in stops])
        self.opens = self.copy_of([stop.windows[0][0] for stop in stops])
        self.dues = self.copy_of([stop.windows[len(stop.windows) - 1][1] for stop in stops])
        self.closes = self.copy_of(
            [self.dues[at] if stop.lateness is None else horizon for at, stop in enumerate(stops)]
        )
        self.first_windows = self.copy_of(accumulate([len(stop.windows) for stop in stops], initial=0))
        self.windows = self.copy_of([time for stop in stops for window in stop.windows for time in window])
        self.lateness = self.copy_of([stop.lateness or 0 for stop in stops])
        self.prizes = self.copy_of([stop.prize or 0 for stop in stops])
        self.is_required = self.copy_of([stop.prize is None for stop in stops])
        self.partners = self.copy_of([stop.partner for stop in stops])
        self.is_delivery = self.copy_of([stop.is_delivery for stop in stops])
        self.allowed = self.ints(self.count * self.kind_count, 0)
        for number, stop in enumerate(stops):
            for kind in stop.kinds:
                self.allowed[number * self.kind_count + kind] = 1

    def read_kinds(self, kinds: Any) -> None:
        self.vehicles = self.copy_of([min(kind.vehicles, self.count) for kind in kinds])
        self.start_places = self.copy_of([kind.start for kind in kinds])
        self.end_places = self.copy_of([kind.end for kind in kinds])
        self.capacities = self.copy_of([amount for kind in kinds for amount in kind.capacity])
        self.shift_opens = self.copy_of([kind.window[0] for kind in kinds])
        self.shift_closes = self.copy_of([kind.window[1] for kind in kinds])
        self.loadings = self.copy_of([kind.loading for kind in kinds])
        self.fixed_costs = self.copy_of([kind.fixed_cost for kind in kinds])
        self.distance_costs = self.copy_of([kind.distance_cost for kind in kinds])
        self.duration_costs = self.copy_of([kind.duration_cost for kind in kinds])
        self.max_durations = self.copy_of([kind.max_duration for kind in kinds])
        self.max_distances = self.copy_of([min(kind.max_distance, BARRED >> 1) for kind in kinds])
        self.first_breaks = self.copy_of(accumulate([len(kind.breaks) for kind in kinds], initial=0))
        self.breaks = self.copy_of([time for kind in kinds for each in kind.breaks for time in each])
        # Kinds of one family differ only in their capacities and costs.
        traits = [(id(k.distance), id(k.travel), k.start, k.end, k.window, k.loading, k.breaks) for k in kinds]
        self.families = self.copy_of([traits.index(each) for each in traits])

    def in_clusters(self) -> list[int]:
        """The stops, from the farthest on. Each cluster begins beside the last, if it can."""
        kind, order, is_listed = self.region.kinds[0], [], [False] * self.count
        outward = square(kind.distance, self.width)[kind.start, : self.count]
        for seed in np.argsort(-outward, kind="stable").tolist():
            while not is_listed[seed]:
                near = [self.nearest[seed * self.near + rank] for rank in range(self.near)]
                near = [stop for stop in near if not is_listed[stop]]
                for stop in near[:CLUSTER]:
                    is_listed[stop] = True
                order += near[:CLUSTER]
                seed = near[min(CLUSTER, len(near) - 1)]
        return order

    def lay_out(self, kinds: Any, stops: list[int]) -> None:
        order = np.array([*stops, *range(self.count, self.width)])
        self.places = self.copy_of(np.argsort(order).tolist())
        self.distances_out, self.distances_in = self.pointers(len(kinds)), self.pointers(len(kinds))
        self.travels_out, self.travels_in = self.pointers(len(kinds)), self.pointers(len(kinds))
        copies: dict[int, Any] = {}
        for number, kind in enumerate(kinds):
            travel = kind.travel or kind.distance
            for matrix in (kind.distance, travel):
                if id(matrix) not in copies:
                    rows = square(matrix, self.width)
                    out = renumbered(rows, order)
                    copies[id(matrix)] = out, out if is_symmetric(rows) else renumbered(rows.T, order)
            self.distances_out[number] = self.kept(copies[id(kind.distance)][0])
            self.distances_in[number] = self.kept(copies[id(kind.distance)][1])
            self.travels_out[number] = self.kept(copies[id(travel)][0])
            self.travels_in[number] = self.kept(copies[id(travel)][1])

    def kept(self, matrix: Any) -> Ints:
        self.hold(matrix)
        return address(matrix)

    def find_neighbours(self) -> None:
        """For each stop, itself and then the `nearest`: by distance, or if that says nothing, by travel.

        No vehicle has a shorter way than the `gaps` between a stop and one of those, or any that is further. The
        `related` stops are near in time too (Vidal, Crainic, Gendreau and Prins, 2013).
        """
        count, kind = self.count, self.region.kinds[0]
        rows = square(kind.distance, self.width)[:count, :count]
        travels = square(kind.travel or kind.distance, self.width)[:count, :count]
        is_by_distance = (rows[0] % BARRED).any()
        keys = least_of(rows if is_by_distance else travels, self.near, None)
        self.nearest = self.related = self.hold(array("q", (keys % count).tobytes()))
        if not is_by_distance or len({id(each.distance) for each in self.region.kinds}) > 1:
            keys[:] = -BARRED * count
        self.gaps = self.hold(array("q", (keys // count).tobytes()))
        if self.is_timed:
            hours = np.array([(self.opens[stop], self.dues[stop], self.services[stop]) for stop in range(count)]).T
            self.related = self.hold(array("q", (least_of(travels, self.near, hours) % count).tobytes()))

    def rate(self, kind: int) -> float:
        """What a unit of distance counts for."""
        return self.cost_weight * self.distance_costs[kind] + self.distance_weight

    def fee(self, kind: int) -> float:
        """What one more tour counts for."""
        return self.cost_weight * self.fixed_costs[kind] + self.tour_weight
