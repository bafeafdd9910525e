"""One plan for a fleet, with what is needed to judge an insertion at once. Every change can be undone."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.clock import Clock
from propcore.memory import Buffer, Workspace
from propcore.routing.network import Network
from propcore.routing.timing import Timing

if not cython.compiled:
    from propcore.constants import END
    from propcore.routing.network import BARRED

# The kinds of entry in the journal.
LINKED = 0
UNLINKED = 1
RETYPED = 2
SET = 3


class Tours(Workspace):
    """The *nodes* are the stops, and then a start and an end for each route. The first `used` of `slots` have stops.

    A stretch of a tour is summed up by its travel and service, its earliest finish, and its latest start (Vidal,
    Crainic, Gendreau and Prins, 2013). From the start through a node, those are `busy`, `finishes` and `last_leaves`;
    from a node to the end, `remaining`, `first_ends` and `latest`. They, and all totals, are right only after
    `refresh`.

    `settings` has for each stop the time before which it is not served, and then any further values of the plan.
    The stops and settings that `is_watched` are listed in `news` when they may have changed.
    """

    def __init__(self, network: Network, clock: Clock, genes: int) -> None:
        Workspace.__init__(self)
        self.network = network
        self.clock = clock
        self.timing = Timing(network)
        self.journal = Buffer(256)
        count, routes, dimensions = self.network.count, self.network.most_tours + 1, self.network.dimensions
        self.size = nodes = count + 2 * routes
        self.after, self.before, self.route_of = self.ints(nodes, 0), self.ints(nodes, 0), self.ints(nodes, -1)
        self.places, self.legs = self.ints(nodes, 0), self.ints(nodes, 0)
        self.slots, self.slot_of = self.copy_of(range(routes)), self.copy_of(range(routes))
        self.spare = self.copy_of([self.network.vehicles[kind] for kind in range(self.network.kind_count)])
        self.kinds, self.sizes, self.lengths = self.ints(routes, 0), self.ints(routes, 0), self.ints(routes, 0)
        self.loads = self.ints(routes * dimensions, 0)
        # For each route: what the totals hold of it, and how many of its stops its kind may not serve.
        self.costs, self.counted, self.faults = self.ints(routes, 0), self.ints(routes, 0), self.ints(routes, 0)
        self.durations, self.misfits = self.ints(routes, 0), self.ints(routes, 0)
        self.is_stale, self.stale = self.ints(routes, 0), self.ints(routes, 0)
        # The `missing` stops that must be visited and are not, and the place of each in that list.
        self.absent, self.absent_at = self.ints(count, 0), self.ints(count, 0)
        self.settings = self.ints(count + genes, -END)
        self.is_watched, self.is_news = self.ints(count + genes, 0), self.ints(count + genes, 0)
        self.news = self.ints(count + genes, 0)
        self.ranks, self.times = self.ints(count, 0), self.ints(count, 0)
        # On leaving each node: the load from the depot, the rest, and the largest of their sum up to it and from it.
        self.aboard, self.collected = self.ints(nodes * dimensions, 0), self.ints(nodes * dimensions, 0)
        self.peaks_before, self.peaks_after = self.ints(nodes * dimensions, 0), self.ints(nodes * dimensions, 0)
        self.busy, self.finishes, self.last_leaves = self.ints(nodes, 0), self.ints(nodes, 0), self.ints(nodes, 0)
        self.remaining, self.first_ends, self.latest = self.ints(nodes, 0), self.ints(nodes, 0), self.ints(nodes, 0)
        # The latest start that makes no stop later than it is, beyond its window.
        self.calm = self.ints(nodes, END >> 1)
        self.walks, self.keeps_times = self.network.has_mixed_loads, self.network.is_intricate
        self.end = self.stale_count = self.news_count = self.used = self.cost = self.distance = 0
        self.faulty = self.missing = 0
        for route in range(routes):
            self.route_of[count + 2 * route] = self.route_of[count + 2 * route + 1] = route
            self.after[count + 2 * route] = count + 2 * route + 1
            self.before[count + 2 * route + 1] = count + 2 * route
            self.set_kind(route, 0)
        for stop in range(count):
            self.places[stop] = self.network.places[stop]
            self.count_in(stop, -1, -1)

    # Changes

    def record(self, change: int, subject: int, first: int, second: int) -> None:
        if self.end + 4 > self.journal.capacity:
            self.journal.reserve(self.end + 4)
        self.journal.data[self.end] = change
        self.journal.data[self.end + 1] = subject
        self.journal.data[self.end + 2] = first
        self.journal.data[self.end + 3] = second
        self.end += 4

    def insert(self, stop: int, tail: int) -> None:
        self.record(LINKED, stop, 0, 0)
        self.link(stop, tail)

    def remove(self, stop: int) -> None:
        self.record(UNLINKED, stop, self.before[stop], self.kinds[self.route_of[stop]])
        self.unlink(stop)

    def retype(self, route: int, kind: int) -> None:
        if kind != self.kinds[route]:
            self.record(RETYPED, route, self.kinds[route], 0)
            self.set_kind(route, kind)

    def set(self, setting: int, value: int) -> None:
        if value != self.settings[setting]:
            self.record(SET, setting, self.settings[setting], 0)
            self.put_setting(setting, value)

    def undo(self, end: int) -> None:
        """Back to that end of the journal."""
        while self.end > end:
            self.end -= 4
            change = self.journal.data[self.end]
            subject = self.journal.data[self.end + 1]
            first = self.journal.data[self.end + 2]
            if change == LINKED:
                self.unlink(subject)
            elif change == UNLINKED:
                # The kind of an empty route may have been changed without a record.
                if self.kinds[self.route_of[first]] != self.journal.data[self.end + 3]:
                    self.set_kind(self.route_of[first], self.journal.data[self.end + 3])
                self.link(subject, first)
            elif change == RETYPED:
                self.set_kind(subject, first)
            else:
                self.put_setting(subject, first)

    def join(self, route: int, tail: int, head: int) -> None:
        network = self.network
        leg = 0
        if self.sizes[route]:
            leg = network.distances_out[self.kinds[route]][self.places[tail] * network.width + self.places[head]]
        self.after[tail] = head
        self.before[head] = tail
        self.lengths[route] += leg - self.legs[tail]
        self.legs[tail] = leg

    def link(self, stop: int, tail: int) -> None:
        route = self.route_of[stop] = self.route_of[tail]
        if self.sizes[route] == 0:
            self.swap_slot(route, self.used)
            self.used += 1
            self.spare[self.kinds[route]] -= 1
        self.count_in(stop, route, 1)
        self.join(route, stop, self.after[tail])
        self.join(route, tail, stop)

    def unlink(self, stop: int) -> None:
        route = self.route_of[stop]
        self.route_of[stop] = -1
        self.count_in(stop, route, -1)
        self.lengths[route] -= self.legs[stop]
        self.legs[stop] = 0
        self.join(route, self.before[stop], self.after[stop])
        if self.sizes[route] == 0:
            self.used -= 1
            self.swap_slot(route, self.used)
            self.spare[self.kinds[route]] += 1

    def count_in(self, stop: int, route: int, sign: int) -> None:
        """With a sign of -1, out."""
        network = self.network
        self.cost -= sign * network.prizes[stop]
        if network.is_required[stop]:
            self.missing -= sign
            if sign < 0:
                self.absent_at[stop] = self.missing - 1
                self.absent[self.missing - 1] = stop
            else:
                self.absent[self.absent_at[stop]] = self.absent[self.missing]
                self.absent_at[self.absent[self.missing]] = self.absent_at[stop]
        if route >= 0:
            self.sizes[route] += sign
            self.misfits[route] += sign * (1 - network.allowed[stop * network.kind_count + self.kinds[route]])
            for dimension in range(network.dimensions):
                at = stop * network.dimensions + dimension
                self.loads[route * network.dimensions + dimension] += sign * (network.demands[at] + network.changes[at])
            self.touch(route)
            self.tell(stop)
        self.clock.fuel -= 5

    def swap_slot(self, route: int, slot: int) -> None:
        other = self.slots[slot]
        self.slots[self.slot_of[route]] = other
        self.slot_of[other] = self.slot_of[route]
        self.slots[slot] = route
        self.slot_of[route] = slot

    def set_kind(self, route: int, kind: int) -> None:
        network = self.network
        if self.sizes[route]:
            self.spare[self.kinds[route]] += 1
            self.spare[kind] -= 1
        self.kinds[route] = kind
        node = network.count + 2 * route
        self.places[node] = network.start_places[kind]
        self.places[node + 1] = network.end_places[kind]
        self.misfits[route] = 0
        for _ in range(self.sizes[route] + 1):
            self.join(route, node, self.after[node])
            node = self.after[node]
            if node < network.count:
                self.misfits[route] += 1 - network.allowed[node * network.kind_count + kind]
        self.clock.fuel -= 2 + self.sizes[route]
        self.touch(route)

    def put_setting(self, setting: int, value: int) -> None:
        self.settings[setting] = value
        self.tell(setting)
        if setting < self.network.count:
            self.timing.wishes[setting] = value
            if self.route_of[setting] >= 0:
                self.touch(self.route_of[setting])

    def touch(self, route: int) -> None:
        if not self.is_stale[route]:
            self.is_stale[route] = 1
            self.stale[self.stale_count] = route
            self.stale_count += 1

    def tell(self, subject: int) -> None:
        if self.is_watched[subject] and not self.is_news[subject]:
            self.is_news[subject] = 1
            self.news[self.news_count] = subject
            self.news_count += 1

    # Figures

    def refresh(self) -> None:
        while self.stale_count:
            self.stale_count -= 1
            self.is_stale[self.stale[self.stale_count]] = 0
            self.measure(self.stale[self.stale_count])

    def measure(self, route: int) -> None:
        network = self.network
        kind = self.kinds[route]
        is_valid = self.measure_loads(route)
        is_valid = (not network.is_timed or self.measure_times(route)) and is_valid
        is_valid = is_valid and self.misfits[route] == 0 and self.lengths[route] <= network.max_distances[kind]
        extra = network.duration_costs[kind] * self.durations[route] if is_valid else 0
        if self.keeps_times and self.sizes[route]:
            extra = self.work_out_times(route)
            is_valid = is_valid and extra < END
        length = self.lengths[route] if self.lengths[route] < BARRED >> 1 else 0
        cost = network.fixed_costs[kind] + network.distance_costs[kind] * length + (extra if is_valid else 0)
        cost = cost if self.sizes[route] else 0
        fault = 0 if is_valid or self.sizes[route] == 0 else 1
        self.cost += cost - self.costs[route]
        self.distance += length - self.counted[route]
        self.faulty += fault - self.faults[route]
        self.costs[route] = cost
        self.counted[route] = length
        self.faults[route] = fault
        self.clock.fuel -= 4

    def measure_loads(self, route: int) -> bool:
        """Where all loads go the same way and no rule reads them, the total is enough."""
        network = self.network
        dimensions = network.dimensions
        start = network.count + 2 * route
        fits = True
        for dimension in range(dimensions):
            peak = self.loads[route * dimensions + dimension]
            if self.walks:
                collected = peak = 0
                node = self.after[start]
                while node < network.count:
                    collected += network.changes[node * dimensions + dimension]
                    self.collected[node * dimensions + dimension] = collected
                    node = self.after[node]
                aboard = 0
                while node != start:
                    node = self.before[node]
                    at = node * dimensions + dimension
                    self.aboard[at] = aboard
                    peak = self.peaks_after[at] = max(peak, aboard + self.collected[at])
                    aboard += network.demands[at] if node < network.count else 0
                highest_load = 0
                while node != start + 1:
                    at = node * dimensions + dimension
                    highest_load = self.peaks_before[at] = max(highest_load, self.aboard[at] + self.collected[at])
                    node = self.after[node]
                self.clock.fuel -= self.sizes[route]
            fits = fits and peak <= network.capacities[self.kinds[route] * dimensions + dimension]
        node = self.after[start]
        for rank in range(self.sizes[route] if self.walks else 0):
            self.ranks[node] = rank + 1
            self.tell(node)
            node = self.after[node]
        return fits

    def measure_times(self, route: int) -> bool:
        network = self.network
        kind = self.kinds[route]
        node = start = network.count + 2 * route
        busy = self.busy[start] = network.loadings[kind]
        finish = self.finishes[start] = network.shift_opens[kind] + busy
        last_leave = self.last_leaves[start] = network.shift_closes[kind]
        is_valid = True
        for _ in range(self.sizes[route]):
            travel = self.remaining[node] = self.travel_after(node, kind)
            node = self.after[node]
            is_valid = is_valid and finish + travel <= network.closes[node]
            last_leave = self.last_leaves[node] = min(last_leave, network.closes[node] - travel - busy)
            busy = self.busy[node] = busy + travel + network.services[node]
            finish = self.finishes[node] = max(finish + travel, network.opens[node]) + network.services[node]
        travel = self.remaining[node] = self.travel_after(node, kind)
        latest = self.latest[start + 1] = network.shift_closes[kind]
        is_valid = is_valid and finish + travel <= latest
        duration = max(busy + travel, finish + travel - min(last_leave, latest - travel - busy))
        self.durations[route] = duration if self.sizes[route] else 0
        first_end = self.first_ends[start + 1] = -BARRED
        remaining = 0
        calm = END >> 1
        while node != start:
            step = self.remaining[node] + network.services[node]
            remaining = self.remaining[node] = remaining + step
            first_end = self.first_ends[node] = max(first_end, network.opens[node] + remaining)
            latest = self.latest[node] = min(latest - step, network.closes[node])
            if network.least_lateness > 0:
                calm = min(calm - step, max(network.dues[node], self.finishes[node] - network.services[node]))
                self.calm[node] = calm
            node = self.before[node]
        self.clock.fuel -= 2 + self.sizes[route]
        return is_valid and duration <= network.max_durations[kind]

    def travel_after(self, node: int, kind: int) -> int:
        network = self.network
        if network.is_travel_distance:
            return self.legs[node]
        return network.travels_out[kind][self.places[node] * network.width + self.places[self.after[node]]]

    def work_out_times(self, route: int) -> int:
        timing = self.timing
        timing.kind = self.kinds[route]
        timing.size = self.sizes[route]
        node = self.network.count + 2 * route
        for position in range(timing.size):
            node = self.after[node]
            timing.stops[position] = node
        timing.steps = 0
        extra = timing.schedule()
        for position in range(timing.size):
            self.times[timing.stops[position]] = timing.times[position]
        self.clock.fuel -= 2 * timing.steps
        return extra

    def value(self) -> float:
        network = self.network
        return (
            network.cost_weight * self.cost + network.distance_weight * self.distance + network.tour_weight * self.used
        )

    # Whole plans

    def load(self, tours: Sequence[tuple[int, Sequence[int]]], settings: Sequence[int]) -> None:
        """Each tour is a kind and its stops. One for which no vehicle is left is dropped."""
        for stop in range(self.network.count):
            if self.route_of[stop] >= 0:
                self.unlink(stop)
        for setting, value in enumerate(settings):
            self.put_setting(setting, value)
        for kind, stops in tours:
            if self.spare[kind] > 0 and self.used < self.network.most_tours:
                tail = self.network.count + 2 * self.slots[self.used]
                self.set_kind(self.slots[self.used], kind)
                for stop in stops:
                    self.link(stop, tail)
                    tail = stop
        self.end = 0
        self.refresh()

    def starts(self) -> list[int]:
        """When the service starts at each stop that is on a tour."""
        for slot in range(self.used if self.network.is_timed else 0):
            self.work_out_times(self.slots[slot])
        return [self.times[stop] for stop in range(self.network.count)]
