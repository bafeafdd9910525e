"""The cheapest paths through the diagram of a row that keep its resources within their ranges.

A pass backwards prices the resources by Lagrangian multipliers. That gives each state a bound on the rest of a path,
and the uses of the rest that meets it. A beam search forwards then keeps the prefixes that these show to be most
promising.
"""

from __future__ import annotations

import cython

from propcore.clock import Clock
from propcore.memory import Workspace
from propcore.rows.row import Row

if not cython.compiled:
    from propcore.bits import Ints

ENDLESS = 1e200
# The part of Polyak's step by which multipliers move.
STEP = 0.3
# What the estimated misfit of a prefix counts for, and the part of the gap that a unit beyond a range does.
DOUBT = 0.5
STEEPNESS = 0.3


class Beam(Workspace):
    """Give it the `costs` of the labels. A *prefix* is numbered by its layer and its rank there."""

    def __init__(self, clock: Clock, length: int, states: int, labels: int, resources: int, room: int) -> None:
        """For rows of at most these sizes, and beams up to `room` wide."""
        Workspace.__init__(self)
        self.clock = clock
        self.room = self.width = room
        self.costs, self.weights = self.doubles(labels), self.doubles(labels)
        self.bounds, self.rests = self.doubles(states), self.ints(states * resources, 0)
        # For each resource: its multiplier in the last pass, and its least cost less that times its total, and where.
        self.rates, self.floors, self.slopes = (
            self.doubles(resources),
            self.doubles(resources),
            self.doubles(resources),
        )
        self.targets = self.ints(resources, 0)
        # For each prefix: that before it, its last arc, its weight, and its uses.
        self.parents, self.arcs = self.ints((length + 1) * room, 0), self.ints((length + 1) * room, 0)
        self.sums, self.used = self.doubles((length + 1) * room), self.ints((length + 1) * room * resources, 0)
        # For those of the next layer: their promise, and what tells them apart.
        self.ranks, self.keys = self.doubles(room + 1), self.ints(room + 1, 0)
        self.count = self.key = 0
        self.offset = 0.0
        self.merges = True

    def solve(self, row: Row, limit: float, scale: float) -> int:
        """Returns how many paths it found below the limit. Without one, costs differ by about the `scale`."""
        bound = self.relax(row)
        if bound >= limit or bound >= ENDLESS / 2:
            return 0
        gap = limit - bound if limit < ENDLESS else scale
        self.adjust(row, gap)
        for resource in range(row.count):
            self.slopes[resource] = STEEPNESS * gap / row.units[resource]
        self.count = 1
        for layer in range(row.length):
            self.extend(row, layer, limit)
        return self.count

    def trace(self, row: Row, path: int, labels: Ints) -> None:
        """Write the labels of one of the paths that it found, the cheapest being 0."""
        prefix = row.length * self.room + path
        for layer in range(row.length - 1, -1, -1):
            labels[layer] = row.diagram.arc_labels[self.arcs[prefix]]
            prefix = self.parents[prefix]

    def relax(self, row: Row) -> float:
        diagram = row.diagram
        count = row.count
        weights = self.weights
        bounds = self.bounds
        for label in range(diagram.label_count):
            weights[label] = self.costs[label]
        self.offset = 0
        for resource in range(count):
            rate = self.rates[resource] = row.multipliers[resource]
            for label in range(diagram.label_count if rate else 0):
                weights[label] += rate * row.uses[label * count + resource]
            self.rests[(diagram.state_count - 1) * count + resource] = 0
            self.find_floor(row, resource)
        bounds[diagram.state_count - 1] = 0
        for state in range(diagram.state_count - 2, -1, -1):
            best = diagram.arc_starts[state]
            least = 4 * ENDLESS
            for arc in range(best, diagram.arc_starts[state + 1]):
                weight = weights[diagram.arc_labels[arc]] + bounds[diagram.heads[arc]]
                best = arc if weight < least else best
                least = min(weight, least)
            bounds[state] = least
            label = diagram.arc_labels[best] * count
            head = diagram.heads[best] * count
            for resource in range(count):
                self.rests[state * count + resource] = row.uses[label + resource] + self.rests[head + resource]
        self.clock.spend(
            (diagram.arc_starts[diagram.state_count - 1] + diagram.state_count * (count + 4) >> 1) + diagram.label_count
        )
        return bounds[0] + self.offset

    def find_floor(self, row: Row, resource: int) -> None:
        rate = self.rates[resource]
        target = row.highs[resource] if rate > 0 else row.lows[resource]
        floor = row.charge(resource, target) - rate * target
        total = row.lows[resource]
        while row.steps[resource] and total <= row.highs[resource]:
            if row.charge(resource, total) - rate * total < floor:
                floor = row.charge(resource, total) - rate * total
                target = total
            total += row.steps[resource]
        self.floors[resource] = floor
        self.targets[resource] = target
        self.offset += floor

    def misfit(self, row: Row, resource: int) -> float:
        """Of the relaxed path, in units. A total that is as good as the target has none."""
        total = self.rests[resource]
        nearest = max(min(total, row.highs[resource]), row.lows[resource])
        if row.charge(resource, nearest) - self.rates[resource] * nearest > self.floors[resource]:
            nearest = self.targets[resource]
        return float(total - nearest) / row.units[resource]

    def adjust(self, row: Row, gap: float) -> None:
        """Move the multipliers along the subgradient, for the next time."""
        norm = 0.0
        for resource in range(row.count):
            norm += self.misfit(row, resource) * self.misfit(row, resource)
        for resource in range(row.count if norm else 0):
            rate = self.rates[resource] + STEP * gap * self.misfit(row, resource) / (
                max(norm, 1.0) * row.units[resource]
            )
            row.multipliers[resource] = 0 if rate * self.rates[resource] < 0 else rate

    def extend(self, row: Row, layer: int, limit: float) -> None:
        diagram = row.diagram
        first = (layer + 1) * self.room
        parents = self.count
        doubt = DOUBT if layer + 1 < row.length else 1.0
        self.count = 0
        # A rank is only an estimate, so the limit holds for it at the end alone.
        bar = limit if layer + 1 == row.length else ENDLESS
        for parent in range(layer * self.room, layer * self.room + parents):
            state = diagram.heads[self.arcs[parent]] if layer else 0
            so_far = self.sums[parent] + self.offset
            self.clock.fuel -= 2 + (diagram.arc_starts[state + 1] - diagram.arc_starts[state] >> 1)
            for arc in range(diagram.arc_starts[state], diagram.arc_starts[state + 1]):
                rank = so_far + self.weights[diagram.arc_labels[arc]] + self.bounds[diagram.heads[arc]]
                if rank < bar and rank < limit:
                    rank += doubt * self.surcharge(row, layer, parent, arc)
                    if rank < bar and rank < ENDLESS / 4:
                        self.keep(first, parent, arc, rank)
                        bar = self.ranks[self.count - 1] if self.count == self.width else bar
        for prefix in range(first, first + self.count):
            parent = self.parents[prefix]
            label = diagram.arc_labels[self.arcs[prefix]]
            self.sums[prefix] = self.sums[parent] + self.weights[label]
            for resource in range(row.count):
                use = self.used[parent * row.count + resource] if layer else 0
                self.used[prefix * row.count + resource] = use + row.uses[label * row.count + resource]
        self.clock.spend(self.count * (2 + (row.count >> 1)))

    def surcharge(self, row: Row, layer: int, parent: int, arc: int) -> float:
        """What the resources would add to the bound, with the relaxed rest.

        It also leaves a `key` of the state and uses.
        """
        count = row.count
        label = row.diagram.arc_labels[arc] * count
        key = row.diagram.heads[arc]
        head = key * count
        later = (layer + 1) * count
        extra = 0.0
        self.clock.fuel -= 4 + count
        for resource in range(count):
            use = row.uses[label + resource] + (self.used[parent * count + resource] if layer else 0)
            low = row.lows[resource]
            high = row.highs[resource]
            if use + row.least[later + resource] > high or use + row.most[later + resource] < low:
                return ENDLESS
            total = use + self.rests[head + resource]
            nearest = max(min(total, high), low)
            extra += self.slopes[resource] * max(total - nearest, nearest - total)
            extra -= self.rates[resource] * nearest + self.floors[resource]
            if row.steps[resource]:
                extra += row.charge(resource, nearest)
            key = (key * 1000003 + use) & 1073741823
        self.key = key
        return extra

    def keep(self, first: int, parent: int, arc: int, rank: float) -> None:
        """In the order of the ranks. Of two with the same key, it keeps the better if it `merges`."""
        place = self.count
        for other in range(self.count if self.merges else 0):
            if self.keys[other] == self.key:
                place = other
        if place == self.count:
            self.count = min(self.count + 1, self.width)
            self.put(first, self.count - 1, parent, arc, rank)
        elif rank < self.ranks[place]:
            self.put(first, place, parent, arc, rank)
        self.clock.fuel -= 4 + (self.count >> 1)

    def put(self, first: int, place: int, parent: int, arc: int, rank: float) -> None:
        """Over the one at this place, and then as far ahead as it belongs."""
        while place and self.ranks[place - 1] > rank:
            self.ranks[place] = self.ranks[place - 1]
            self.keys[place] = self.keys[place - 1]
            self.parents[first + place] = self.parents[first + place - 1]
            self.arcs[first + place] = self.arcs[first + place - 1]
            place -= 1
        self.ranks[place] = rank
        self.keys[place] = self.key
        self.parents[first + place] = parent
        self.arcs[first + place] = arc
