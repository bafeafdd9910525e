"""Changes of whole stretches, which ruin and recreate could only reach by many steps uphill."""

from __future__ import annotations

from propcore.memory import Workspace
from propcore.routing.tours import Tours
from propcore.search.randomness import Random

# The second stop is among so many nearest of the first.
CLOSE = 10


class Crossing(Workspace):
    """Joins two near stops by reversing what lies between them (2-opt), or by exchanging the ends of their tours
    (2-opt*).

    It only estimates what that costs, and may overload a tour a little: the ruin that follows can mend that.
    It would part a pickup from its delivery, so it is not for fleets with pairs.
    """

    def __init__(self, tours: Tours, random: Random) -> None:
        Workspace.__init__(self)
        self.tours = tours
        self.network = self.tours.network
        self.random = random
        self.stops = self.ints(self.network.count, 0)
        self.size = self.other_route = 0

    def cross(self, stop: int, limit: float) -> bool:
        """Unless the new arcs cost more than the limit over the old ones.

        `other_route` is the second that it changed.
        """
        tours = self.tours
        network = self.network
        other = network.related[stop * network.near + self.random.below(min(CLOSE, network.near))]
        tours.clock.fuel -= 10
        if other == stop or tours.route_of[stop] < 0 or tours.route_of[other] < 0:
            return False
        self.other_route = tours.route_of[other]
        is_same = tours.route_of[stop] == self.other_route
        if network.is_timed and is_same:
            return False
        if not is_same and (network.is_timed or self.random.below(2)):
            tail = tours.before[other]
            return (
                self.change(stop, tail, other, tail, tours.after[stop]) <= limit
                and self.is_in_time(stop, other)
                and self.is_in_time(tail, tours.after[stop])
                and self.exchange(stop, tail, False)
            )
        if self.random.below(2):
            stop = tours.before[stop]
            other = tours.before[other]
        if tours.after[stop] == other or tours.after[other] == stop:
            return False
        if self.change(stop, other, other, tours.after[stop], tours.after[other]) > limit:
            return False
        return self.reverse(stop, other) if is_same else self.exchange(stop, other, True)

    def change(self, stop: int, other: int, head: int, second_tail: int, second_head: int) -> float:
        """Of the cost, if the arcs out of the two stops give way to one into `head` and a second one."""
        tours = self.tours
        network = self.network
        kind = tours.kinds[self.other_route]
        distances = network.distances_out[kind]
        added = distances[tours.places[stop] * network.width + tours.places[head]]
        added += distances[tours.places[second_tail] * network.width + tours.places[second_head]]
        return network.rate(kind) * (added - tours.legs[stop] - tours.legs[other])

    def is_in_time(self, tail: int, head: int) -> bool:
        """At least if one stop on either side were taken out."""
        tours = self.tours
        count = self.network.count
        tail = tours.before[tail] if tail < count else tail
        head = tours.after[head] if head < count else head
        return not self.network.is_timed or tours.finishes[tail] <= tours.latest[head]

    def gather(self, node: int, is_backward: bool, last: int) -> bool:
        """Add the stops from a node on, up to `last` or the depot. Returns whether it met `last`."""
        while node < self.network.count:
            self.stops[self.size] = node
            self.size += 1
            self.tours.clock.fuel -= 1
            if node == last:
                return True
            node = self.tours.before[node] if is_backward else self.tours.after[node]
        return False

    def move(self, first: int, end: int, tail: int, is_reversed: bool) -> None:
        """Put some of the gathered stops behind a node."""
        for place in range(first, end):
            self.tours.remove(self.stops[place])
            self.tours.insert(self.stops[place], tail)
            tail = tail if is_reversed else self.stops[place]

    def reverse(self, stop: int, other: int) -> bool:
        self.size = 0
        if not self.gather(self.tours.after[stop], False, other):
            self.size = 0
            self.gather(self.tours.after[other], False, stop)
            stop = other
        self.move(0, self.size, stop, True)
        return True

    def exchange(self, stop: int, other: int, is_turned: bool) -> bool:
        """Swap what follows the stop with what follows the other; or if `is_turned`, with what leads to it."""
        tours = self.tours
        self.size = 0
        self.gather(tours.after[stop], False, -1)
        middle = self.size
        self.gather(other if is_turned else tours.after[other], is_turned, -1)
        if not self.nearly_fits(tours.route_of[stop], middle):
            return False
        self.move(0, middle, self.network.count + 2 * self.other_route if is_turned else other, is_turned)
        self.move(middle, self.size, stop, False)
        return True

    def nearly_fits(self, route: int, middle: int) -> bool:
        """If it gives the other route the gathered stops before the middle, and takes the rest."""
        tours = self.tours
        network = self.network
        dimensions = network.dimensions
        for dimension in range(dimensions):
            gained = 0
            for place in range(self.size):
                at = self.stops[place] * dimensions + dimension
                gained += (network.demands[at] + network.changes[at]) * (1 if place >= middle else -1)
            fuller = route if gained > 0 else self.other_route
            capacity = network.capacities[tours.kinds[fuller] * dimensions + dimension]
            load = tours.loads[fuller * dimensions + dimension] + max(gained, -gained)
            if load > capacity + (capacity >> 3) and not network.has_mixed_loads:
                return False
        return True

    def regroup(self, stop: int) -> bool:
        """Give the rest of a tour to a spare vehicle, or let the tour go on with all of a near one."""
        tours = self.tours
        network = self.network
        kind = self.random.below(network.kind_count)
        other = network.related[stop * network.near + self.random.below(network.near)]
        route = tours.route_of[stop]
        self.size = 0
        if route < 0:
            return False
        if self.random.below(2):
            if tours.spare[kind] <= 0 or tours.used >= network.most_tours:
                return False
            self.other_route = tours.slots[tours.used]
            tours.retype(self.other_route, kind)
            self.gather(tours.after[stop], False, -1)
            self.move(0, self.size, network.count + 2 * self.other_route, False)
            return True
        self.other_route = tours.route_of[other]
        if self.other_route < 0 or self.other_route == route:
            return False
        self.gather(tours.after[network.count + 2 * self.other_route], False, -1)
        self.move(0, self.size, tours.before[network.count + 2 * route + 1], False)
        return True
