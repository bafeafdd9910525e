"""Small random fleets with every feature, and their optimum by brute force, from the manual's words alone."""

import math
import random
from functools import cache
from itertools import combinations, pairwise, permutations, product

import propsolve as ps

HORIZON = 24


def random_fleet(seed, count=None):
    """The arguments of `Model.fleet`. Places 0 and 1 are depots."""
    rng = random.Random(seed)
    stops = list(range(2, 2 + (count or rng.randint(2, 4))))
    places, dimensions, is_timed = range(2 + len(stops)), rng.choice([0, 1, 1, 2]), rng.random() < 0.65

    def sometimes(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def load(most):
        amounts = tuple(rng.randint(0, most) for _ in range(dimensions))
        return amounts if dimensions > 1 else amounts[0]

    def matrix(most):
        return [[sometimes(0.04, math.inf, rng.randint(0, most)) for _ in places] for _ in places]

    def window():
        first = rng.randint(0, 12)
        return first, first + rng.randint(0, 6)

    def vehicle():
        options = {"depot": rng.randrange(2), "end": rng.choice([..., ..., 0, 1, None]), "count": rng.randint(1, 3)}
        options |= {"fixed_cost": rng.choice([0, 7]), "distance_cost": rng.choice([1, 1, 0, 3])}
        options["max_distance"] = sometimes(0.2, rng.randint(8, 20))
        if dimensions:
            options["capacity"] = sometimes(0.9, tuple(rng.randint(3, 7) for _ in range(dimensions))[:dimensions])
        if is_timed:
            options |= {"window": (rng.choice([0, 0, 3]), HORIZON), "duration_cost": rng.choice([0, 0, 2])}
            options["max_duration"] = sometimes(0.3, rng.randint(8, 16))
            options["breaks"] = sometimes(0.3, [(4, 9, 2), (10, 15, 1)][: rng.randint(1, 2)], ())
        return ps.Vehicle(**options)

    vehicles = [vehicle() for _ in range(rng.randint(1, 2))]
    data = {"vehicles": vehicles, "stops": stops, "distance": matrix(9)}
    data["prizes"] = sometimes(
        0.4, {stop: rng.randint(0, 15) for stop in rng.sample(stops, rng.randint(1, len(stops)))}
    )
    data["allowed"] = sometimes(0.2, {rng.choice(stops): [rng.randrange(len(vehicles))]})
    if dimensions:
        data["demands"] = sometimes(0.7, {stop: load(3) for stop in stops})
        data["pickups"] = sometimes(0.4, {stop: load(3) for stop in stops})
        data["pairs"] = sometimes(0.4, {tuple(rng.sample(stops, 2)): load(3)})
    if is_timed:
        data |= {"travel": matrix(3), "service": sometimes(0.7, [rng.randint(0, 2) for _ in places])}
        data["windows"] = {stop: sometimes(0.3, [window(), window()], window()) for stop in stops if rng.random() < 0.7}
        data["lateness"] = sometimes(0.3, {stop: rng.randint(0, 3) for stop in rng.sample(stops, 2)})
    return data


class BruteForce:
    def __init__(self, data):
        self.data = {role: each for role, each in data.items() if each is not None}
        self.tour_cost = cache(self.tour_cost)

    def entry(self, role, place, default=None):
        given = self.data.get(role, {})
        return given.get(place, default) if isinstance(given, dict) else given[place]

    def step(self, role, first, second):
        return 0 if second is None or first == second else self.data[role][first][second]

    def carries(self, vehicle, stops):
        pairs = self.data.get("pairs", {})
        if any((a in stops or b in stops) and not (a in stops and b in stops[stops.index(a) :]) for a, b in pairs):
            return False
        for dimension, capacity in enumerate(vehicle.capacity or ()):

            def part(given, dimension=dimension):
                return given[dimension] if isinstance(given, tuple) else given

            for done in range(len(stops) + 1):
                load = sum(part(self.entry("demands", stop, 0)) for stop in stops[done:])
                load += sum(part(self.entry("pickups", stop, 0)) for stop in stops[:done])
                load += sum(part(size) for (a, b), size in pairs.items() if a in stops[:done] and b in stops[done:])
                if load > capacity:
                    return False
        return True

    def timings(self, vehicle, stops):
        """The cost of each way to time a tour: for each departure, and for each stop after which a break may come."""
        for leave, rests in product(
            range(vehicle.window[0], HORIZON + 1), product([None, *stops], repeat=len(vehicle.breaks))
        ):
            now, here, cost = leave + self.entry("service", vehicle.depot, 0), vehicle.depot, 0
            for stop in stops:
                now += self.step("travel", here, stop)
                windows = self.entry("windows", stop, (0, math.inf))
                windows = windows if isinstance(windows, list) else [windows]
                rate = self.entry("lateness", stop)
                starts = [max(now, first) for first, last in windows if now <= last]
                if not starts:
                    cost += (
                        math.inf if rate is None or now == math.inf else rate * (now - max(last for _, last in windows))
                    )
                now, here = min(starts, default=now) + self.entry("service", stop, 0), stop
                for (first, last, length), after in zip(vehicle.breaks, rests, strict=True):
                    if after == stop:
                        now = max(now, first) + length
                        cost += math.inf if now > last else 0
            now += self.step("travel", here, vehicle.end)
            skips = any(
                after is None and leave < hours[0] and now > hours[1]
                for hours, after in zip(vehicle.breaks, rests, strict=True)
            )
            if not skips and now <= HORIZON and now - leave <= (vehicle.max_duration or HORIZON):
                yield cost + vehicle.duration_cost * (now - leave)

    def tour_cost(self, kind, stops):
        vehicle = self.data["vehicles"][kind]
        distance = sum(self.step("distance", *arc) for arc in pairwise([vehicle.depot, *stops, vehicle.end]))
        is_allowed = all(kind in self.entry("allowed", stop, [kind]) for stop in stops)
        if not (is_allowed and self.carries(vehicle, stops)) or distance > (vehicle.max_distance or 10**9):
            return math.inf
        timing = min(self.timings(vehicle, stops), default=math.inf) if "travel" in self.data else 0
        return vehicle.fixed_cost + vehicle.distance_cost * distance + timing

    def plans(self, left=None, spare=None):
        """Each as its cost, and its tours as (kind, stops)."""
        left = tuple(self.data["stops"]) if left is None else left
        spare = spare or [vehicle.count for vehicle in self.data["vehicles"]]
        if not left:
            yield 0, []
            return
        first, others = left[0], left[1:]
        if (prize := self.entry("prizes", first)) is not None:
            yield from ((cost + prize, tours) for cost, tours in self.plans(others, spare))
        for kind, size in product(range(len(spare)), range(len(others) + 1)):
            for more in combinations(others, size) if spare[kind] else ():
                fewer = [count - (number == kind) for number, count in enumerate(spare)]
                for stops in permutations((first, *more)):
                    if (own := self.tour_cost(kind, stops)) < math.inf:
                        rest = self.plans(tuple(stop for stop in others if stop not in more), fewer)
                        yield from ((cost + own, [(kind, stops), *tours]) for cost, tours in rest)

    def cost_of(self, tours):
        visited = [stop for _, stops in tours for stop in stops]
        prizes = [self.entry("prizes", stop, math.inf) for stop in self.data["stops"] if stop not in visited]
        return sum(prizes) + sum(self.tour_cost(kind, tuple(stops)) for kind, stops in tours)
