"""`Routes` and circuits as the tours of a fleet: each constraint is one kind of vehicle."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from propcore.routing.records import BARRED, Kind, Region, Stop
from propsolve.constraints.fleet.columns import Columns, Route
from propsolve.constraints.routing import Routes
from propsolve.expressions import making
from propsolve.expressions.arithmetic import Max, Sum
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import COMPARE, Comparison
from propsolve.support import ranges
from propsolve.translate.forms import linear_form
from propsolve.translate.local.stages import Unreadable
from propsolve.translate.routing.layers import Layer, layer_of
from propsolve.translate.routing.sources import Source

LATEST = BARRED >> 3
MAX_CELLS = 50_000_000


class GraphSource(Source):
    """A customer that every constraint may leave out is one stop for all of them. Any other is a stop for each.

    `places[k]` has the row in the matrices of each node of constraint k, and `nodes[k]` the way back.
    """

    def __init__(self, constraints: Sequence[Any], variables: Sequence[Variable]) -> None:
        self.constraints = constraints
        self.layers = layers = [layer_of(each) for each in constraints]
        shared: dict[Any, bool] = defaultdict(lambda: True)
        for layer in layers:
            for node, label in enumerate(layer.labels):
                shared[label] &= node in layer.optional
        numbers: dict[Any, int] = {}
        self.places = [
            [
                -1 if node == layer.depot else numbers.setdefault((label, 0 if shared[label] else k + 1), len(numbers))
                for node, label in enumerate(layer.labels)
            ]
            for k, layer in enumerate(layers)
        ]
        self.count = len(numbers)
        if self.count < 2 or len(layers) * self.count**2 > MAX_CELLS:
            raise Unreadable("the tours have under two customers" if self.count < 2 else "it has too many graphs")
        # Two constraints may both visit a customer.
        self.is_exact = len(layers) == 1
        for k, layer in enumerate(layers):
            self.places[k][layer.depot] = self.count + k
        self.nodes = [{place: node for node, place in enumerate(own)} for own in self.places]
        self.times = self.time_variables()
        self.make_variables(variables)
        self.owned = {x for layer in layers for x in layer.variables}
        self.needs_store = any(not layer.is_plain for layer in layers)
        self.needs_store |= len(self.owned) < sum(len(layer.variables) for layer in layers)
        self.depot_arcs = [[x for layer in layers for x in layer.at_depot(end)] for end in (0, 1)]
        self.fleet_sizes = {each.size: k for k, each in enumerate(layers) if type(each.size) is Variable}
        self.owned.update(self.times.values(), self.fleet_sizes)

    def time_variables(self) -> dict[int, Variable]:
        """By place. Only a variable that is the time of one place alone can follow from the tours."""
        found = {
            own[node]: x
            for own, each in zip(self.places, self.layers, strict=True)
            for node, x in enumerate(each.times)
        }
        plain = {place: x for place, x in found.items() if type(x) is Variable}
        stops = [x for place, x in plain.items() if place < self.count]
        if len(set(stops)) < len(stops) or any(type(x) not in (Variable, Constant) for x in found.values()):
            self.layers[0].is_plain = False
        return plain

    def make_variables(self, variables: Sequence[Variable]) -> None:
        extra: list[Variable] = []

        def column(low: int, high: int, size: int = self.count) -> list[Any]:
            first = len(variables) + len(extra)
            extra.extend(making.variable(Variable, None, ((low, high),), first + each, b"") for each in range(size))
            return extra[-size:]

        count, times = self.count, [self.times.get(stop) for stop in range(self.count)]
        lists = [column(0, count), column(-1, len(self.layers) - 1), [], column(0, count), times, [], [], []]
        self.xs, self.extra = Columns._make([*lists, [None, None, *column(0, count, 1)], [], [], []]), extra

    # The rest of the model

    def rewritten(self, node: Expression) -> Expression:
        """The sum of all the arcs out of the depots, or into them, is the number of tours."""
        if type(node) is not Comparison:
            return node
        weights, constant = linear_form([(node.args[0], 1), (node.args[1], -1)])
        for literals in self.depot_arcs:
            if (
                len(weights) >= len(literals)
                and len(shares := {weights.get(x, 0) for x in literals}) == 1
                and shares != {0}
            ):
                taken = set(literals)
                others = Sum(weight * x for x, weight in weights.items() if x not in taken)
                return COMPARE[node.symbol](shares.pop() * self.xs.totals[2] + others + constant, 0)
        return node

    def definitions(self, variables: Iterable[Variable]) -> dict[Expression, Expression]:
        found: dict[Expression, Expression] = {}
        for x in variables:
            if (k := self.fleet_sizes.get(x)) is not None:
                firsts = [self.is_taken(k, self.layers[k].depot, node) for node in self.layers[k].customers()]
                found[x] = Max(x.lb, Sum(firsts) if len(self.layers) > 1 else self.xs.totals[2])
            for k, layer in enumerate(self.layers):
                if x in layer.variables:
                    found[x] = layer.definition(x, lambda tail, head, k=k: self.is_taken(k, tail, head))  # type: ignore[misc]
        return found

    def is_taken(self, k: int, tail: int, head: int) -> Any:
        first, second = self.places[k][tail], self.places[k][head]
        if tail == head:
            return self.xs.kinds[first] != k if first < self.count else Sum() > 0
        step = (
            self.xs.ranks[second] == 1
            if first >= self.count
            else self.xs.successors[first] == (second + 1) * (second < self.count)
        )
        return step if len(self.layers) == 1 else step & (self.xs.kinds[min(first, second)] == k)

    def absorb(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> None:
        """A stop that is left out pays for all its loops, and one that a kind visits for those of the others."""
        width = self.count + len(self.layers)
        costs = [layer.costs(terms, named) for layer in self.layers]
        if max(int(np.abs(each[each < BARRED]).max(initial=0)) for each in costs) * width > BARRED >> 3:
            raise Unreadable("the costs of its arcs are too large")
        self.offset = sum(layer.offset for layer in self.layers)
        prizes = np.zeros(width, np.int64)
        for places, own in zip(self.places, costs, strict=True):
            prizes[places] += np.where(own.diagonal() < BARRED, own.diagonal(), 0)
        kinds = []
        for k, (layer, places, own) in enumerate(zip(self.layers, self.places, costs, strict=True)):
            others = prizes[places] - np.where(own.diagonal() < BARRED, own.diagonal(), 0)
            matrix = self.matrix(places, np.where(own < BARRED, own + others, BARRED))
            kinds.append(self.kind(k, layer, matrix))
        self.region = Region([self.stop(each, int(prizes[each])) for each in range(self.count)], kinds, width, LATEST)

    def matrix(self, places: Sequence[int], rows: Any) -> array[int]:
        width = self.count + len(self.layers)
        whole = np.full((width, width), BARRED, np.int64)
        whole[np.ix_(places, places)] = rows
        np.fill_diagonal(whole, 0)
        return array("q", whole.tobytes())

    def kind(self, k: int, layer: Layer, costs: array[int]) -> Kind:
        travel = None
        if any(each.is_timed for each in self.layers):
            travel = self.matrix(self.places[k], layer.travel())
        has_loads = any(isinstance(each, Routes) and each.demands for each in self.constraints)
        first, last = layer.windows[layer.depot] if layer.windows else (-LATEST, LATEST)
        opens = self.hours(layer, layer.depot, (first, last))[0][0]
        vehicles = min(layer.most_tours(), self.count)
        capacity = (min(layer.capacity, BARRED),) * has_loads
        return Kind(vehicles, self.count + k, self.count + k, capacity, costs, travel, (opens, min(last, LATEST)))

    def hours(self, layer: Layer, node: int, window: tuple[int, int]) -> ranges.Ranges:
        found: ranges.Ranges = ((max(window[0], -LATEST), min(window[1], LATEST)),)
        if layer.times and isinstance(x := layer.times[node], Variable | Constant):
            found = ranges.intersection(found, x.ranges if isinstance(x, Variable) else ((x.value, x.value),))
        return found if found and found[0][0] <= found[0][1] else ((LATEST, LATEST),)

    def stop(self, place: int, prize: int) -> Stop:
        """Where the constraints differ on its demand or its window, the first counts."""
        kinds = [k for k, nodes in enumerate(self.nodes) if place in nodes]
        layer, node = self.layers[kinds[0]], self.nodes[kinds[0]][place]
        has_loads = any(isinstance(each, Routes) and each.demands for each in self.constraints)
        demand = (min(layer.demands[node], LATEST) if layer.demands else 0,) * has_loads
        windows = self.hours(layer, node, layer.windows[node] if layer.windows else (-LATEST, LATEST))
        return Stop(demand, (0,) * has_loads, 0, windows, None, prize if node in layer.optional else None, kinds)

    # Solutions

    def arcs(self, routes: Sequence[Route]) -> Iterator[tuple[Layer, list[tuple[int, int]]]]:
        """Those that each constraint takes, loops included."""
        for k, (layer, nodes) in enumerate(zip(self.layers, self.nodes, strict=True)):
            paths = [[layer.depot, *map(nodes.__getitem__, stops), layer.depot] for kind, stops in routes if kind == k]
            taken = [arc for path in paths for arc in pairwise(path)]
            left_out = set(layer.customers()).difference(tail for tail, _ in taken)
            yield layer, taken + [(node, node) for node in sorted(left_out)]

    def decisions(self, routes: Sequence[Route]) -> Iterable[tuple[Expression, int]]:
        return [each for layer, taken in self.arcs(routes) for each in layer.decisions(taken)]

    def write(self, routes: Sequence[Route], times: Sequence[int], values: list[int]) -> bool:
        for layer, taken in self.arcs(routes):
            layer.write(taken, values)
        xs = self.xs
        values[xs.totals[2].position] = len(routes)
        for stop, x in enumerate(xs.successors):
            values[x.position] = stop + 1
        for k, vehicles in enumerate(self.region.kinds):
            if (x := self.times.get(self.count + k)) is not None:
                values[x.position] = vehicles.window[0]
        for x, k in self.fleet_sizes.items():
            values[x.position] = max(x.lb, sum(kind == k for kind, _ in routes))
        for kind, stops in routes:
            for rank, stop in enumerate(stops, 1):
                values[xs.successors[stop].position] = stops[rank] + 1 if rank < len(stops) else 0
                values[xs.kinds[stop].position], values[xs.ranks[stop].position] = kind, rank
                if stop in self.times:
                    values[self.times[stop].position] = times[stop]
        return True

    def routes(self, values: Sequence[int]) -> list[Route]:
        found: list[Route] = []
        seen: set[int] = set()
        for k, layer in enumerate(self.layers):
            taken = layer.taken(values)
            following = dict(taken)
            for node in [head for tail, head in taken if tail == layer.depot != head]:
                stops = []
                while node != layer.depot:
                    stops += [self.places[k][node]] * (self.places[k][node] not in seen)
                    node = following[node]
                seen.update(stops)
                found += [(k, stops)] * bool(stops)
        return found
