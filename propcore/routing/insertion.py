"""Puts one stop, or a pickup with its delivery, where it costs least."""

from __future__ import annotations

from propcore.memory import Workspace
from propcore.routing.own_rules import OwnRules
from propcore.routing.tours import Tours
from propcore.search.randomness import Random

# It looks beside so many near stops, and overlooks one place in about so many.
NEIGHBOURS = 18
BLINK = 100
MAX_TRIALS = 200
ENDLESS = 1e300


class Insertion(Workspace):
    """A *candidate* is the node after which the stop would go, that for its delivery, and the kind of the route.

    Its price comes in constant time, from the summaries of the tours. Where those do not say all, it `tries` the
    candidates for real, cheapest first. If it also `consults` the user's rules, each broken one costs the `penalty`.
    A new or a larger vehicle is charged only `fee_part` of its cost, since further stops may share that.
    For the same reason, `opens_tour` puts the next stop on a tour of its own if it can. Rules that run Python are
    only consulted while it `is_mending` a plan that is not valid.
    """

    def __init__(self, tours: Tours, rules: OwnRules, random: Random) -> None:
        Workspace.__init__(self)
        self.tours = tours
        self.network = self.tours.network
        self.rules = rules
        self.random = random
        self.room = 4 * self.tours.size + self.network.kind_count
        self.tails, self.seconds, self.kinds = self.ints(self.room, 0), self.ints(self.room, 0), self.ints(self.room, 0)
        self.prices = self.doubles(self.room)
        # For each route, once it has the current stamp: the kind that would carry the stop too, or -1, and what that
        # adds.
        routes = self.network.most_tours + 1
        self.route_stamps, self.route_kinds = self.ints(routes, 0), self.ints(routes, 0)
        self.surcharges = self.doubles(routes)
        self.tail_stamps = self.ints(self.tours.size, 0)
        self.stop = self.partner = self.stamp = self.count = self.route = self.kind = 0
        self.place = self.finish = self.busy = self.last_leave = 0
        self.blink = BLINK
        self.tries = self.consults = self.opens_tour = self.is_mending = False
        self.bar = self.surcharge = self.rate = 0.0
        self.penalty = self.fee_part = 1.0

    def put_back(self, stop: int, limit: float) -> bool:
        """Unless that costs more than the limit. A stop of a pair must be the pickup."""
        tours = self.tours
        rules = self.rules
        self.stop = stop
        self.partner = self.network.partners[stop]
        is_watched = tours.is_watched[stop] > 0 or (self.partner >= 0 and tours.is_watched[self.partner] > 0)
        self.consults = not rules.is_empty and (is_watched or rules.watches_totals)
        self.tries = self.consults or tours.keeps_times
        self.bar = ENDLESS if self.consults else limit
        self.stamp += 1
        self.count = 0
        tours.refresh()
        if self.consults:
            rules.update(self.is_mending)
        if self.opens_tour:
            self.opens_tour = False
            self.look_at_new_tours()
        if self.count == 0:
            if (self.consults and rules.broken) or not self.look_near() or (self.count == 0 and limit >= self.penalty):
                self.look_everywhere()
            self.look_at_new_tours()
        tours.clock.spend(10)
        return self.choose(limit)

    def choose(self, limit: float) -> bool:
        """A rule may not show which way to go, so while one is broken, some choices are blind."""
        if self.is_mending and self.consults and self.rules.broken and self.count and self.random.below(8) == 0:
            candidate = self.random.below(self.count)
        else:
            candidate = self.try_out(limit) if self.tries else self.count - 1
        if candidate >= 0:
            self.apply(candidate)
        return candidate >= 0

    def apply(self, candidate: int) -> None:
        tours = self.tours
        tours.retype(tours.route_of[self.tails[candidate]], self.kinds[candidate])
        tours.insert(self.stop, self.tails[candidate])
        if self.partner >= 0:
            tours.insert(self.partner, self.seconds[candidate])

    def standing(self) -> float:
        """What the plan counts for, without the prizes of these stops."""
        tours = self.tours
        rules = self.rules
        if not self.consults:
            tours.refresh()
            return tours.value() + 4 * self.penalty * tours.faulty
        cost = rules.update(self.is_mending)
        return (
            tours.value() + cost + self.penalty * (4 * tours.faulty + (rules.broken + 1 - 1 / (1.0 + rules.excess)) / 4)
        )

    def try_out(self, limit: float) -> int:
        """Returns the best candidate, or -1. While a rule is broken, a dear one may still be worth it."""
        tours = self.tours
        network = self.network
        prize = network.prizes[self.stop] + (network.prizes[self.partner] if self.partner >= 0 else 0)
        before = self.standing() - network.cost_weight * prize
        broken = self.rules.broken
        hope = self.penalty / 4 if self.consults and broken else 0
        best = -1
        least = limit
        for _ in range(min(self.count, MAX_TRIALS)):
            cheapest = 0
            for candidate in range(1, self.count):
                cheapest = candidate if self.prices[candidate] < self.prices[cheapest] else cheapest
            tours.clock.spend(2 + (self.count >> 2))
            # The user's costs may also pay for a visit.
            if self.prices[cheapest] - hope >= least and (best >= 0 or not self.consults or _ > 2):
                break
            self.prices[cheapest] = ENDLESS
            mark = tours.end
            self.apply(cheapest)
            price = self.standing() - before
            if price < least:
                least = price
                best = cheapest
                hope = hope if self.rules.broken >= broken else 0
            tours.undo(mark)
        return best

    # Where to look

    def look_near(self) -> bool:
        """Returns False if there are so few places that it may as well look at all."""
        tours = self.tours
        network = self.network
        places = 0
        for slot in range(tours.used):
            if self.enter(tours.slots[slot]):
                places += tours.sizes[tours.slots[slot]] + 1
                if places > 4 * NEIGHBOURS:
                    break
        if places <= 4 * NEIGHBOURS:
            return False
        found = 0
        for at in range(self.stop * network.near + 1, (self.stop + 1) * network.near):
            other = network.nearest[at]
            if tours.route_of[other] >= 0 and self.enter(tours.route_of[other]):
                before = tours.before[other]
                if self.may_follow(other, tours.after[other], network.gaps[at]):
                    self.offer(other)
                if self.may_follow(before, other, network.gaps[at]):
                    self.offer(before)
                found += 1
                if found >= NEIGHBOURS and self.count:
                    break
        return True

    def may_follow(self, tail: int, head: int, gap: int) -> bool:
        """A test that spares most reads of the matrices, which miss the cache. Neither end is nearer than the gap."""
        tours = self.tours
        network = self.network
        tours.clock.fuel -= 1
        if network.is_timed and (
            tours.finishes[tail] > network.closes[self.stop] or network.opens[self.stop] > tours.latest[head]
        ):
            return False
        is_inner = max(tail, head) < network.count and self.partner < 0
        return not is_inner or self.surcharge + self.rate * (2 * gap - tours.legs[tail]) < self.bar

    def look_everywhere(self) -> None:
        tours = self.tours
        for slot in range(tours.used):
            if self.enter(tours.slots[slot]):
                node = self.network.count + 2 * self.route
                for _ in range(tours.sizes[self.route] + 1):
                    self.offer(node)
                    node = tours.after[node]

    def look_at_new_tours(self) -> None:
        tours = self.tours
        network = self.network
        route = tours.slots[tours.used]
        for kind in range(network.kind_count if tours.used < network.most_tours else 0):
            surcharge = self.fee_part * network.fee(kind)
            if tours.spare[kind] > 0 and (surcharge < self.bar or self.tries) and self.carries(route, kind):
                if tours.kinds[route] != kind:
                    tours.set_kind(route, kind)
                    tours.refresh()
                self.route = route
                self.kind = kind
                self.rate = network.rate(kind)
                self.surcharge = surcharge
                self.tail_stamps[network.count + 2 * route] = 0
                self.blink += 1
                self.offer(network.count + 2 * route)

    def enter(self, route: int) -> bool:
        """Make ready to offer places on a route. Returns False if no vehicle could take the stop there."""
        if self.route_stamps[route] != self.stamp:
            self.route_stamps[route] = self.stamp
            self.route_kinds[route] = self.tours.kinds[route]
            self.surcharges[route] = 0
            if not self.carries(route, self.tours.kinds[route]):
                self.route_kinds[route] = -1
                if self.network.kind_count > 1:
                    self.find_kind(route)
            self.tours.clock.fuel -= 1
        if self.route_kinds[route] < 0:
            return False
        self.route = route
        self.kind = self.route_kinds[route]
        self.rate = self.network.cost_weight * self.network.distance_costs[self.kind] + self.network.distance_weight
        self.surcharge = self.surcharges[route]
        return True

    def carries(self, route: int, kind: int) -> bool:
        """As far as can be said without knowing where the stop goes."""
        network = self.network
        dimensions = network.dimensions
        for dimension in range(0 if network.has_mixed_loads else dimensions):
            at = self.stop * dimensions + dimension
            load = self.tours.loads[route * dimensions + dimension] + network.demands[at] + network.changes[at]
            if load > network.capacities[kind * dimensions + dimension]:
                return False
        if self.partner >= 0 and not network.allowed[self.partner * network.kind_count + kind]:
            return False
        return network.allowed[self.stop * network.kind_count + kind] != 0

    def find_kind(self, route: int) -> None:
        """The cheapest spare vehicle that could drive the route as it is, and carry the stop too."""
        tours = self.tours
        network = self.network
        own = tours.kinds[route]
        for kind in range(0 if network.is_restricted else network.kind_count):
            if tours.spare[kind] > 0 and network.families[kind] == network.families[own] and self.carries(route, kind):
                surcharge = (network.rate(kind) - network.rate(own)) * tours.counted[route]
                surcharge = self.fee_part * (surcharge + network.fee(kind) - network.fee(own))
                if self.route_kinds[route] < 0 or surcharge < self.surcharges[route]:
                    self.route_kinds[route] = kind
                    self.surcharges[route] = surcharge
        tours.clock.fuel -= network.kind_count

    # One place

    def offer(self, tail: int) -> None:
        tours = self.tours
        network = self.network
        if self.tail_stamps[tail] == self.stamp:
            return
        self.tail_stamps[tail] = self.stamp
        tours.clock.fuel -= 3
        row = tours.places[self.stop] * network.width
        head = tours.after[tail]
        way_in = network.distances_in[self.kind][row + tours.places[tail]]
        added = way_in + network.distances_out[self.kind][row + tours.places[head]] - tours.legs[tail]
        price = self.surcharge + self.rate * added
        if price >= self.bar or (network.has_mixed_loads and not self.fits_load(tail, self.stop)):
            return
        if network.is_timed:
            self.set_out(tail)
            if not self.visit(self.stop):
                return
        if self.partner >= 0:
            self.offer_pair(tail, way_in - tours.legs[tail])
        elif tours.lengths[self.route] + added <= network.max_distances[self.kind]:
            self.keep(price + self.go_on(self.stop, head), tail, tail)

    def offer_pair(self, tail: int, added: int) -> None:
        """The pickup is visited.

        Its delivery may come right after it, or after any later stop that the load can pass.
        """
        tours = self.tours
        network = self.network
        distances = network.distances_out[self.kind]
        delivery = tours.places[self.partner]
        node = self.stop
        head = tours.after[tail]
        while True:
            leg = tours.legs[node]
            total = added + network.distances_in[self.kind][delivery * network.width + tours.places[node]]
            total += distances[delivery * network.width + tours.places[head]]
            price = self.surcharge + self.rate * (total - leg)
            if price < self.bar and tours.lengths[self.route] + total - leg <= network.max_distances[self.kind]:
                place, finish, busy, last_leave = self.place, self.finish, self.busy, self.last_leave
                if not network.is_timed or self.visit(self.partner):
                    self.keep(price + self.go_on(self.partner, head), tail, node)
                self.place, self.finish, self.busy, self.last_leave = place, finish, busy, last_leave
            tours.clock.fuel -= 3
            if (
                head >= network.count
                or not self.fits_load(head, self.stop)
                or (network.is_timed and not self.visit(head))
            ):
                return
            if node == self.stop:
                added += distances[tours.places[node] * network.width + tours.places[head]]
            node = head
            head = tours.after[head]

    def fits_load(self, tail: int, stop: int) -> bool:
        """Whether there is room after the tail: for a pair on the next leg, and otherwise to both ends of the tour."""
        tours = self.tours
        network = self.network
        for dimension in range(network.dimensions):
            at = tail * network.dimensions + dimension
            own = stop * network.dimensions + dimension
            later = tours.peaks_after[at] if self.partner < 0 else tours.aboard[at] + tours.collected[at]
            peak = max(tours.peaks_before[at] + network.demands[own], later + network.changes[own])
            if peak > network.capacities[self.kind * network.dimensions + dimension]:
                return False
        return True

    def keep(self, price: float, tail: int, second: int) -> None:
        if price >= self.bar:
            return
        self.blink -= 1
        if self.blink == 0:
            self.blink = 1 + self.random.below(2 * BLINK)
            return
        if not self.tries:
            self.bar = price
            self.count = 0
        if self.count < self.room:
            self.prices[self.count] = price
            self.tails[self.count] = tail
            self.seconds[self.count] = second
            self.kinds[self.count] = self.kind
            self.count += 1

    # Times. The tour so far is summed up by its last `place`, and by `finish`, `busy` and `last_leave`.

    def set_out(self, tail: int) -> None:
        self.place = self.tours.places[tail]
        self.finish = self.tours.finishes[tail]
        self.busy = self.tours.busy[tail]
        self.last_leave = self.tours.last_leaves[tail]

    def visit(self, stop: int) -> bool:
        network = self.network
        travel = network.travels_in[self.kind][network.places[stop] * network.width + self.place]
        self.tours.clock.fuel -= 1
        if self.finish + travel > network.closes[stop]:
            return False
        self.place = network.places[stop]
        self.last_leave = min(self.last_leave, network.closes[stop] - travel - self.busy)
        self.busy += travel + network.services[stop]
        self.finish = max(self.finish + travel, network.opens[stop]) + network.services[stop]
        return True

    def go_on(self, stop: int, head: int) -> float:
        """What time adds to the price at least, if the tour goes on from the stop to the head; ENDLESS if it cannot."""
        tours = self.tours
        network = self.network
        if not network.is_timed:
            return 0
        travel = network.travels_out[self.kind][self.place * network.width + tours.places[head]]
        arrival = self.finish + travel
        if arrival > tours.latest[head]:
            return ENDLESS
        extra = 0
        if network.least_lateness >= 0:
            late = self.finish - network.services[stop] - network.dues[stop]
            extra = network.lateness[stop] * max(late, 0) + network.least_lateness * max(arrival - tours.calm[head], 0)
        if network.has_durations:
            end = max(arrival + tours.remaining[head], tours.first_ends[head])
            leave = min(self.last_leave, tours.latest[head] - travel - self.busy)
            duration = max(self.busy + travel + tours.remaining[head], end - leave)
            if duration > network.max_durations[self.kind]:
                return ENDLESS
            extra += network.duration_costs[self.kind] * (duration - tours.durations[self.route])
        return network.cost_weight * extra
