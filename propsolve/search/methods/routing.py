"""What the default search does for tours: ruin and recreate, and neighbourhoods of customers that lie close."""

from __future__ import annotations

import random
from array import array
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from propcore.caching import cached_property
from propcore.constants import LIMIT
from propcore.local.routes import RuinAndRecreate
from propcore.search.depth_first import DepthFirst
from propcore.search.randomness import Random
from propcore.search.traversals import tentatively
from propsolve.search.centre import Centre
from propsolve.search.methods.efforts import Improver, Turn
from propsolve.translate.builder import Builder
from propsolve.translate.fleet import Fleet
from propsolve.translate.sums import Cost

# The temperatures at the start of a turn, in this order, and at its end: in costs of a typical arc.
HOTTEST, COLDEST = (1.0, 0.2, 3.0, 0.5), 0.02
COMPLETION_FAILURES = 50
# The least work of a turn, and what each node adds to that.
START_PRICE, NODE_PRICE = 2_000_000, 20_000


class Network:
    """A fleet, with what each of its arcs adds to the objective, as far as that is linear."""

    def __init__(self, fleet: Fleet, cost: Cost | None, centre: Centre, rng: random.Random) -> None:
        self.fleet = fleet
        self.weights = cost.weights if cost else {}
        self.centre = centre
        self.clock = centre.translator.store.clock
        self.rng = rng
        self.known: tuple[Sequence[int] | None, list[tuple[int, int]]] = None, []

    @cached_property
    def costs(self) -> dict[tuple[int, int], int]:
        self.clock.spend(300 * len(self.fleet.flags))
        sources = ((arc, Builder.affine(flag)) for arc, flag in self.fleet.flags.items())
        return {arc: self.weights.get(source, 0) * scale for arc, (source, scale, _) in sources}

    @cached_property
    def nearest(self) -> NDArray[np.int64]:
        """By cost, or where that says nothing, by travel."""
        count = self.fleet.nodes
        is_priced = any(cost for (tail, head), cost in self.costs.items() if tail and head and tail != head)
        distances = np.full((count, count), np.inf)
        for arc, length in (self.costs if is_priced else self.fleet.steps).items():
            distances[arc] = length
        np.fill_diagonal(distances, -np.inf)
        self.clock.spend(300 * count**2)
        return np.argsort(np.minimum(distances, distances.T), axis=1, kind="stable").astype(np.int64)

    def taken(self) -> list[tuple[int, int]]:
        """The arcs of the best solution; none if some are not known, as parallel ones are not in another worker's."""
        if self.known[0] is not self.centre.values:
            arcs = [arc for arc, flag in self.fleet.flags.items() if self.centre.value_of(flag)]
            is_whole = sum(1 for tail, _ in arcs if tail) == sum(1 for _, head in arcs if head) == self.fleet.nodes - 1
            self.known = self.centre.values, arcs if is_whole else []
            self.clock.spend(200 * len(self.fleet.flags))
        return self.known[1]

    def kept_flags(self, share: float) -> list[int]:
        """The numbers of the flags of the arcs to keep. Some customers near one are freed, alone or in strings."""
        taken = self.taken()
        quota = max(round(share * self.fleet.nodes), 2)
        near = [node for node in self.nearest[self.rng.randrange(self.fleet.nodes)].tolist() if node]
        free = set(near[:quota])
        if self.rng.random() < 0.5:
            after, before = dict(taken), {head: tail for tail, head in taken}
            free, reach = set(), self.rng.choice([2, 4, quota])
            for seed in near:
                for way in (after, before):
                    node = seed
                    for _ in range(reach):
                        if node and len(free) < quota:
                            free.add(node)
                            node = way.get(node, 0)
        kept = [self.fleet.flags[arc].number for arc in taken if free.isdisjoint(arc)]
        self.clock.spend(1000 * self.fleet.nodes)
        return kept


class Rerouting(Improver):
    """Ruin and recreate, as a method. It knows one fleet alone, so the propagators complete and check what it finds."""

    name = "ruin and recreate"
    share = 2.0

    def __init__(self, tree: DepthFirst, network: Network, rng: random.Random) -> None:
        self.tree = tree
        self.network = network
        self.fleet = network.fleet
        self.rng = rng
        self.price = START_PRICE + NODE_PRICE * self.fleet.nodes
        self.search: RuinAndRecreate | None = None
        self.turns = 0
        self.is_trusted = True

    def build(self) -> RuinAndRecreate | None:
        fleet, costs, count = self.fleet, self.network.costs, self.fleet.nodes
        penalty = 4 * count * max([1, *map(abs, costs.values())]) + 1
        if count < 3 or 4 * count * penalty > LIMIT:
            return None
        matrix, steps = array("q", [penalty]) * count**2, array("q", [0]) * count**2
        for (tail, head), cost in costs.items():
            matrix[tail * count + head] = cost if fleet.flags[tail, head].max else penalty
            steps[tail * count + head] = fleet.steps.get((tail, head), 0)
        nearest = array("q", self.network.nearest.tobytes())
        loads, windows = (fleet.demands or [0] * count, fleet.capacity), fleet.times or [(0, 0)] * (count + 1)
        random = Random(self.rng.getrandbits(31))
        return RuinAndRecreate(
            matrix, penalty, nearest, fleet.vehicles, *loads, steps, windows, random, self.tree.store.clock
        )

    def typical_cost(self) -> float:
        """That of the way from a customer to its third nearest."""
        costs, nearest = self.network.costs, self.network.nearest[:, min(3, self.fleet.nodes - 1)].tolist()
        pairs = [(node, other) for node, other in enumerate(nearest) if node and other]
        return max(sum(abs(costs.get(arc, costs.get(arc[::-1], 0))) for arc in pairs) / (len(pairs) or 1), 1)

    def turn(self, work: int) -> Iterator[bool]:
        search = self.search = self.search or self.build()
        if search is None:
            self.is_over = True
            return
        has_solution = self.network.centre.values is not None
        if has_solution or not self.turns or not self.is_trusted:
            search.start_from(self.network.taken() if has_solution else [])
        before, unit = search.best.cost, self.typical_cost()
        search.run(work, unit * HOTTEST[self.turns % len(HOTTEST)], unit * COLDEST)
        self.turns += 1
        if search.best.cost < min(before, search.penalty // 2):
            self.is_trusted = False
            yield from self.complete(search.best.arcs())

    def complete(self, arcs: Sequence[tuple[int, int]]) -> Iterator[bool]:
        tree = self.tree
        with tentatively(tree):
            for arc in arcs:
                self.fleet.flags[arc].assign(1)
            tree.failure_pause = tree.failures + COMPLETION_FAILURES
            if tree.next_solution():
                self.is_trusted = True
                yield True

    def factor(self, turn: Turn) -> float:
        """Annealing needs long turns, and gains in few of them. So its share lasts while its tours are taken."""
        is_useful = self.is_trusted and any(self.network.costs.values())
        return 0.9 if is_useful and turn.lead < 0.1 else super().factor(turn)
