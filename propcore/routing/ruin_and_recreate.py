"""Improves tours by ruin and recreate, with the string removals of Christiaens and Vanden Berghe (2020).

Each step takes a few strings of neighbouring stops off their tours, and puts each stop back where it costs least.
Some begin with a `Crossing`. Simulated annealing decides whether to keep the result.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.cooling import Cooling
from propcore.memory import Workspace
from propcore.routing.crossing import Crossing
from propcore.routing.insertion import Insertion
from propcore.routing.own_rules import OwnRules
from propcore.routing.tours import Tours
from propcore.search.randomness import Random

if not cython.compiled:
    from propcore.constants import END
    from propcore.sorting import sort_by

# How many stops a step takes out on average, the most in one string, and how many missing ones it tries besides.
REMOVED = 10
LONGEST = 10
MAX_RETRIED = 10
# Half of the steps make so many attempts at a crossing. The ruin may win back much, so it may cost many times the
# allowance.
ATTEMPTS = 4
LEEWAY = 60
# One step in so many splits a tour or joins two, and one opens a tour.
RARELY = 32


class RuinAndRecreate(Workspace):
    """A plan's *lapses* are its missing stops, faulty tours and broken rules. No step may add to them, but missing
    stops may be exchanged for others that have been absent less often. The best plan has the fewest, and then the least
    value.
    """

    def __init__(self, tours: Tours, rules: OwnRules, random: Random, penalty: float) -> None:
        """The `penalty` is more than any insertion costs."""
        Workspace.__init__(self)
        self.tours = tours
        self.network = self.tours.network
        self.clock = self.tours.clock
        self.rules = rules
        self.random = random
        self.insertion = Insertion(tours, rules, random)
        self.insertion.penalty = penalty
        self.crossing = Crossing(tours, random)
        self.cooling = Cooling(random, 128)
        count, routes = self.network.count, self.network.most_tours + 1
        # The stops to put back, what they are sorted by, and the last step in which each waited or each route was
        # ruined.
        self.waiting, self.keys, self.waits = self.ints(count, 0), self.ints(count, 0), self.ints(count, 0)
        self.ruined = self.ints(routes, 0)
        self.absences = self.ints(count, 1)
        self.best_after, self.best_kinds = self.ints(self.tours.size, 0), self.ints(routes, 0)
        self.best_settings = self.ints(count + self.rules.genes, 0)
        self.waiting_count = self.stamp = self.steps = self.done = self.length = self.lapses = self.excess = 0
        self.some_ruined = 0
        self.value = self.best_value = 0.0
        self.best_lapses = END

    # Plans

    def start_from(self, tours: Sequence[tuple[int, Sequence[int]]], settings: Sequence[int]) -> None:
        """Stops that are missing from these tours, or are on one that is faulty, are put in where they fit."""
        plan = self.tours
        plan.load(tours, settings)
        self.stamp += 1
        self.waiting_count = 0
        for stop in range(self.network.count):
            route = plan.route_of[stop]
            if plan.faults[route] if route >= 0 else self.network.is_required[stop] or len(tours) == 0:
                self.take_out(stop)
        self.recreate()
        self.rules.update(True)
        self.rules.mend()
        self.take_stock()

    def take_stock(self) -> None:
        tours = self.tours
        self.value = self.rules.update(True) + tours.value()
        self.lapses = tours.missing + tours.faulty + self.rules.broken
        self.excess = self.rules.excess
        tours.end = 0
        if self.lapses < self.best_lapses or (self.lapses == self.best_lapses and self.value < self.best_value):
            self.best_lapses = self.lapses
            self.best_value = self.value
            for node in range(tours.size):
                self.best_after[node] = tours.after[node]
            for route in range(self.network.most_tours + 1):
                self.best_kinds[route] = tours.kinds[route]
            for setting in range(0 if self.rules.is_empty else self.network.count + self.rules.genes):
                self.best_settings[setting] = tours.settings[setting]
            self.clock.fuel -= tours.size >> 3

    def best(self) -> tuple[list[tuple[int, list[int]]], list[int]]:
        """Its tours and its settings, as `start_from` takes them."""
        count, tours = self.network.count, []
        for route in range(self.network.most_tours + 1):
            stops = []
            node = self.best_after[count + 2 * route]
            while node < count:
                stops.append(node)
                node = self.best_after[node]
            if stops:
                tours.append((self.best_kinds[route], stops))
        settings = 0 if self.rules.is_empty else count + self.rules.genes
        return tours, [self.best_settings[setting] for setting in range(settings)]

    def forget(self) -> None:
        self.best_lapses = END

    # Annealing

    def cool(self, length: int, first_rate: float, last_rate: float) -> None:
        """Begin a cooling that lasts so much work."""
        self.cooling.begin(first_rate, last_rate)
        self.done = 0
        self.length = length

    def run(self, work: int) -> None:
        """Go on for so much work, or to the end of the cooling."""
        start = self.clock.work() - self.done
        until = min(self.done + work, self.length)
        while self.done < until:
            self.step()
            self.done = self.clock.work() - start

    def step(self) -> None:
        tours = self.tours
        absence = self.absence()
        self.steps += 1
        self.stamp += 1
        self.waiting_count = 0
        if not self.rules.is_empty and self.random.below(4) == 0:
            self.rules.vary()
        if tours.end == 0:
            self.rebuild()
        if self.judge(absence):
            self.take_stock()
        else:
            tours.undo(0)
        for place in range(min(tours.missing, 8 * MAX_RETRIED)):
            self.absences[tours.absent[place]] += 1
        self.clock.spend(40)

    def rebuild(self) -> None:
        tours = self.tours
        network = self.network
        seed = self.cross() if self.lapses == 0 and not network.has_pairs else -1
        if seed < 0:
            self.ruin(self.choose_seed())
            if self.random.below(4) == 0:
                self.change_kinds(self.some_ruined)
        else:
            route = tours.route_of[seed]
            tours.refresh()
            if tours.faulty or tours.value() >= self.value:
                self.ruin(seed)
                self.change_kinds(route)
                self.change_kinds(self.crossing.other_route)
                tours.refresh()
        if seed < 0 or not tours.faulty:
            self.recreate()

    def cross(self) -> int:
        """Returns the stop at which it changed the tours, or -1."""
        count = self.network.count
        if self.random.below(RARELY) == 0:
            seed = self.random.below(count)
            return seed if self.crossing.regroup(seed) else -1
        if self.random.below(2):
            self.tours.refresh()
            for _ in range(ATTEMPTS):
                seed = self.random.below(count)
                if self.crossing.cross(seed, LEEWAY * self.cooling.allowance()):
                    return seed
        return -1

    def absence(self) -> int:
        total = 0
        for place in range(self.tours.missing):
            total += self.absences[self.tours.absent[place]]
        self.clock.fuel -= self.tours.missing >> 2
        return total

    def judge(self, absence: int) -> bool:
        """Rules that run Python are asked last."""
        tours = self.tours
        rules = self.rules
        loss = rules.update(False) + tours.value() - self.value
        if self.lapses == 0:
            if tours.missing + tours.faulty:
                return False
            if loss > 1e-9 * max(self.value, -self.value):
                is_taken = loss <= self.cooling.allowance()
                self.cooling.note(loss, is_taken, float(self.done) / self.length)
                if not is_taken:
                    return False
        if not rules.is_empty:
            rules.update(True)
            rules.mend()
        lapses = tours.missing + tours.faulty + rules.broken
        if self.lapses == 0 or lapses < self.lapses:
            return lapses == 0 or lapses < self.lapses
        if tours.missing and absence and tours.faulty + rules.broken <= self.lapses and self.absence() < absence:
            return True
        # Tours that are kept short leave room for what is missing.
        is_nearer = rules.excess < self.excess or (
            rules.excess == self.excess and (loss <= 0 or not self.random.below(8))
        )
        return lapses == self.lapses and self.absence() <= absence and is_nearer

    # Ruin

    def choose_seed(self) -> int:
        """Often one that is missing, or that a broken rule may read. Some that are missing will be tried again."""
        tours = self.tours
        count = self.network.count
        seed = self.random.below(count)
        for _ in range(min(tours.missing, MAX_RETRIED)):
            stop = tours.absent[self.random.below(tours.missing)]
            seed = stop if self.random.below(2) else seed
            self.wait(stop)
        if self.lapses > tours.missing + tours.faulty and self.random.below(2):
            for _ in range(count):
                seed = seed if tours.is_watched[seed] else self.random.below(count)
        return seed

    def ruin(self, seed: int) -> None:
        """Near stops that are left out join those that are taken off."""
        tours = self.tours
        network = self.network
        visited = 0
        for slot in range(min(tours.used, 8)):
            visited += tours.sizes[tours.slots[slot]]
        longest = max(min(LONGEST, visited // max(min(tours.used, 8), 1)), 1)
        strings = 1 + self.random.below(max(4 * REMOVED // (1 + longest) - 1, 1))
        if self.random.below(16) == 0:
            longest *= 4
        for rank in range(network.near):
            stop = network.nearest[seed * network.near + rank]
            route = tours.route_of[stop]
            if route >= 0 and strings and (tours.used < 4 or self.ruined[route] != self.stamp):
                self.ruined[route] = self.stamp
                self.some_ruined = route if strings == 1 or self.random.below(2) else self.some_ruined
                self.remove_string(stop, 1 + self.random.below(min(tours.sizes[route], longest)))
                strings -= 1
            elif route < 0 and rank < 2 * REMOVED and self.random.below(2):
                self.wait(stop)
            elif strings == 0 and rank >= 2 * REMOVED:
                break

    def wait(self, stop: int) -> None:
        """A pair waits as its pickup."""
        stop = self.network.partners[stop] if self.network.is_delivery[stop] else stop
        if self.waits[stop] != self.stamp:
            self.waits[stop] = self.stamp
            self.waiting[self.waiting_count] = stop
            self.waiting_count += 1

    def take_out(self, stop: int) -> None:
        if self.tours.route_of[stop] >= 0:
            self.tours.remove(stop)
            self.tours.set(stop, -END)
        self.wait(stop)

    def remove_string(self, stop: int, length: int) -> None:
        """Half of the time, a stretch in the middle of the string stays."""
        tours = self.tours
        count = self.network.count
        size = tours.sizes[tours.route_of[stop]]
        spared = 0
        if 1 < length < size and self.random.below(2):
            spared = 1 + self.random.below(min(size - length, 30))
        gap = 1 + self.random.below(max(length - 1, 1))
        ahead = 0
        last = stop
        for _ in range(self.random.below(length + spared)):
            if tours.after[last] < count:
                last = tours.after[last]
                ahead += 1
        for _ in range(length + spared - 1 - ahead):
            stop = tours.before[stop] if tours.before[stop] < count else stop
        for place in range(length + spared):
            following = tours.after[stop]
            if place < gap or place >= gap + spared:
                self.take_out(stop)
            stop = following
            if stop >= count:
                break

    # Recreate

    def recreate(self) -> None:
        """A stop that may be left out is at times put back at a loss, since others may then pay for the way."""
        tours = self.tours
        network = self.network
        order = self.random.below(13 if network.is_timed else 11) if self.steps else -1
        for place in range(self.waiting_count):
            stop = self.waiting[place]
            self.keys[stop] = self.key_of(stop, order)
            if network.partners[stop] >= 0:
                self.take_out(stop)
                self.take_out(network.partners[stop])
        sort_by(self.waiting, self.keys, self.waiting_count)
        is_eager = self.random.below(4) == 0
        self.insertion.fee_part = 1.0 if self.random.below(2) or not self.steps else self.random.below(100) / 100.0
        self.insertion.is_mending = self.lapses > 0
        self.insertion.opens_tour = self.random.below(RARELY) == 0
        for place in range(self.waiting_count):
            stop = self.waiting[place]
            other = stop if network.partners[stop] < 0 else network.partners[stop]
            limit = network.cost_weight * (network.prizes[stop] + (network.prizes[other] if other != stop else 0))
            if network.is_required[stop] or network.is_required[other]:
                limit = 2 * self.insertion.penalty
            elif is_eager and place < 2:
                limit *= 3
            if (
                not self.insertion.put_back(stop, limit)
                and limit > self.insertion.penalty
                and self.lapses == 0 < self.steps
            ):
                break
        if network.kind_count > 1 and (self.lapses or not tours.missing):
            self.stamp += 1
            for place in range(self.waiting_count):
                route = tours.route_of[self.waiting[place]]
                if route >= 0 and self.ruined[route] != self.stamp:
                    self.ruined[route] = self.stamp
                    self.change_kinds(route)

    def key_of(self, stop: int, order: int) -> int:
        """By clusters, at random, the largest first, the farthest or the nearest first, or by their windows."""
        network = self.network
        if order < 0:
            return network.places[stop]
        if 4 <= order < 8 and network.dimensions:
            return -network.demands[stop * network.dimensions] - network.changes[stop * network.dimensions]
        if order < 8:
            return self.random.below(1000000)
        if order < 11:
            distance = network.distances_in[0][network.places[stop] * network.width + network.start_places[0]]
            return -distance if order < 10 else distance
        return network.dues[stop] - (network.opens[stop] if order == 11 else 0)

    def change_kinds(self, route: int) -> None:
        """Try each spare vehicle on the route, and that of one other route in exchange."""
        tours = self.tours
        network = self.network
        other = tours.slots[self.random.below(max(tours.used, 1))]
        for kind in range(network.kind_count if tours.sizes[route] else 0):
            own = tours.kinds[route]
            is_swap = tours.spare[kind] <= 0
            if kind == own or (is_swap and (tours.kinds[other] != kind or not self.may_suit(other, own))):
                continue
            if self.may_suit(route, kind):
                tours.refresh()
                gain = (
                    (network.rate(own) - network.rate(kind)) * tours.counted[route]
                    + network.fee(own)
                    - network.fee(kind)
                )
                if (
                    gain <= 0
                    and not is_swap
                    and network.families[kind] == network.families[own]
                    and not tours.faults[route]
                ):
                    continue
                mark, value, faulty = tours.end, tours.value(), tours.faulty
                tours.retype(route, kind)
                if is_swap:
                    tours.retype(other, own)
                tours.refresh()
                if tours.faulty > faulty or (tours.faulty == faulty and tours.value() > value):
                    tours.undo(mark)

    def may_suit(self, route: int, kind: int) -> bool:
        network = self.network
        for dimension in range(0 if network.has_mixed_loads else network.dimensions):
            if (
                self.tours.loads[route * network.dimensions + dimension]
                > network.capacities[kind * network.dimensions + dimension]
            ):
                return False
        return True
