"""Ruin and recreate on the tours of one fleet."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from propcore.constants import LIMIT
from propcore.local.routes import RuinAndRecreate
from propcore.search.randomness import Random
from propcore.search.traversals import tentatively
from propsolve.search.method import Events, Improver, Off, Turn
from propsolve.search.neighbourhoods.networks import networks_of


class Rerouting(Improver):
    """It knows one fleet alone, so the propagators complete and check what it finds."""

    def setup(self) -> None:
        networks, tuning = self.state.shared(networks_of), self.tuning
        if len(networks) != 1:  # with several fleets, the tours of one alone hardly ever fit the others
            raise Off("the model has several fleets" if networks else "the model has no tours over arcs")
        self.network, self.fleet = networks[0], networks[0].fleet
        self.share = tuning.routing_share
        self.price = tuning.building_price + tuning.routing_node_price * self.fleet.nodes
        self.search: RuinAndRecreate | None = None
        self.turns = 0
        self.is_trusted = True

    def build(self) -> RuinAndRecreate:
        fleet, costs, count = self.fleet, self.network.costs, self.fleet.nodes
        penalty = 4 * count * max([1, *map(abs, costs.values())]) + 1
        if count < 3 or 4 * count * penalty > LIMIT:
            raise Off("the fleet has under three nodes, or its costs are too large")
        matrix, steps = array("q", [penalty]) * count**2, array("q", [0]) * count**2
        for (tail, head), cost in costs.items():
            matrix[tail * count + head] = cost if fleet.flags[tail, head].max else penalty
            steps[tail * count + head] = fleet.steps.get((tail, head), 0)
        nearest = array("q", self.network.nearest.tobytes())
        loads, windows = (fleet.demands or [0] * count, fleet.capacity), fleet.times or [(0, 0)] * (count + 1)
        random = Random(self.rng.getrandbits(31))
        return RuinAndRecreate(matrix, penalty, nearest, fleet.vehicles, *loads, steps, windows, random, self.clock)

    def typical_cost(self) -> float:
        """That of the way from a customer to its third nearest."""
        costs, nearest = self.network.costs, self.network.nearest[:, min(3, self.fleet.nodes - 1)].tolist()
        pairs = [(node, other) for node, other in enumerate(nearest) if node and other]
        return max(sum(abs(costs.get(arc, costs.get(arc[::-1], 0))) for arc in pairs) / (len(pairs) or 1), 1)

    def turn(self, work: int) -> Events:
        search = self.search = self.search or self.build()
        best, hottest = self.state.incumbent, self.tuning.hottest
        if best or not self.turns or not self.is_trusted:
            search.start_from(self.network.taken(best) if best else [])
        before, unit = search.best.cost, self.typical_cost()
        search.run(work, unit * hottest[self.turns % len(hottest)], unit * self.tuning.coldest)
        self.turns += 1
        if search.best.cost < min(before, search.penalty // 2):
            self.is_trusted = False
            yield from self.complete(search.best.arcs())

    def complete(self, arcs: Sequence[tuple[int, int]]) -> Events:
        tree = self.state.tree
        with tentatively(tree):
            for arc in arcs:
                self.fleet.flags[arc].assign(1)
            tree.allow_failures(self.tuning.completion_failures)
            if tree.next_solution():
                self.is_trusted = True
                yield self.state.solution_in_store()

    def factor(self, turn: Turn) -> float:
        """Annealing needs long turns, and gains in few of them. So its share lasts while its tours are taken."""
        is_useful = self.is_trusted and any(self.network.costs.values())
        return 0.9 if is_useful and turn.lead < 0.1 else super().factor(turn)
