"""The arcs of a fleet with their costs, and neighbourhoods of customers that lie close."""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from propcore.caching import cached_property
from propsolve.search.neighbourhoods.structure import Selection
from propsolve.search.state import Found, SearchState
from propsolve.translate.arc_flags import ArcFlags
from propsolve.translate.builder import Builder


class Network:
    """A fleet, with what each of its arcs adds to the objective, as far as that is linear."""

    def __init__(self, fleet: ArcFlags, state: SearchState) -> None:
        self.fleet = fleet
        goal = state.model.goal
        self.weights = goal.flat_cost.weights if goal and goal.flat_cost else {}
        self.clock = state.clock
        self.value_in = state.value_in
        self.known: tuple[Found | None, list[tuple[int, int]]] = None, []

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

    def taken(self, best: Found) -> list[tuple[int, int]]:
        """The arcs of the best solution; none if some are not known, as parallel ones are not in another worker's."""
        if self.known[0] is not best:
            arcs = [arc for arc, flag in self.fleet.flags.items() if self.value_in(best, flag)]
            is_whole = sum(1 for tail, _ in arcs if tail) == sum(1 for _, head in arcs if head) == self.fleet.nodes - 1
            self.known = best, arcs if is_whole else []
            self.clock.spend(200 * len(self.fleet.flags))
        return self.known[1]

    def kept_flags(self, best: Found, share: float, rng: random.Random) -> list[int]:
        """The numbers of the flags of the arcs to keep. Some customers near one are freed, alone or in strings."""
        taken = self.taken(best)
        quota = max(round(share * self.fleet.nodes), 2)
        near = [node for node in self.nearest[rng.randrange(self.fleet.nodes)].tolist() if node]
        free = set(near[:quota])
        if rng.random() < 0.5:
            after, before = dict(taken), {head: tail for tail, head in taken}
            free, reach = set(), rng.choice([2, 4, quota])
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


def networks_of(state: SearchState) -> list[Network]:
    return [Network(each, state) for each in state.model.fleets]


def near_customers(networks: Sequence[Network], rng: random.Random, best: Found, share: float) -> Selection:
    numbers = [number for each in networks for number in each.kept_flags(best, share, rng)]
    return Selection(numbers, [1] * len(numbers), [])
