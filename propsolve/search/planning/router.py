"""The tours on which ruin and recreate works, and their way to and from the solutions of the model."""

from __future__ import annotations

import random
from collections.abc import Sequence

from propcore.constants import END
from propcore.routing.network import Network
from propcore.routing.own_rules import OwnRules
from propcore.routing.ruin_and_recreate import RuinAndRecreate
from propcore.routing.tours import Tours
from propcore.search.randomness import Random
from propsolve.search.method import Events
from propsolve.search.planning.proposals import Proposals
from propsolve.search.state import SearchState
from propsolve.translate.routing.reader import TourReading
from propsolve.translate.routing.sources import FleetSource


class Router:
    """It `is_trusted` while the model takes its plans."""

    def __init__(self, state: SearchState, rng: random.Random) -> None:
        self.state = state
        self.reading = reading = TourReading(state.problem, state.records, state.clock)
        self.source = reading.source
        network = Network(reading.region, self.source.weights, reading.most_tours)
        tours, self.scratch = (Tours(network, state.clock, len(reading.genes)) for _ in range(2))
        draws = Random(rng.getrandbits(31))
        self.search = RuinAndRecreate(tours, OwnRules(tours, reading.rules, draws), draws, reading.penalty())
        self.proposals = Proposals(state, reading.followers)
        self.offered = float("inf")
        self.is_trusted = True

    def catch_up(self) -> bool:
        """Take in what other methods have found, or else the hints. Returns whether the plan is a new one."""
        if values := self.proposals.news():
            self.follow(values)
        elif self.search.best_lapses == END:
            source = self.source
            self.search.start_from(
                source.hinted(self.state.request.hints) if isinstance(source, FleetSource) else [], []
            )
        else:
            return False
        return True

    def follow(self, values: Sequence[int]) -> None:
        """Only a stop whose time a rule may want later keeps that as its wish."""
        reading, count = self.reading, len(self.reading.region.stops)
        times = [
            (stop, x) for stop, x in enumerate(self.source.xs.times) if 4 * count + stop in reading.rules.delayable
        ]
        wishes = {stop: values[x.position] for stop, x in times}
        settings = [wishes.get(stop, -END) for stop in range(count)] + [values[x.position] for x in reading.genes]
        self.search.start_from(self.source.routes(values), settings)

    def propose(self) -> Events:
        """The best plan, if it is a better solution."""
        search, reading = self.search, self.reading
        if search.best_lapses or search.best_value >= self.offered:
            return
        self.offered, before = search.best_value, self.state.incumbent
        routes, settings = search.best()
        if reading.needs_store:
            yield from self.proposals.in_store(self.source.decisions(routes))
            self.is_trusted = self.state.incumbent is not before
        else:
            self.scratch.load(routes, settings)
            values = list(reading.defaults)
            for x, value in zip(reading.genes, settings[len(reading.region.stops) :], strict=True):
                values[x.position] = min(max(value, x.lb), x.ub)
            found = (
                self.proposals.as_solution(values) if self.source.write(routes, self.scratch.starts(), values) else None
            )
            self.is_trusted = found is not None
            yield from self.proposals.offer(found) if found else ()
        if not self.is_trusted and before:  # go on from the solution, with a rule that it does not know
            self.offered, self.proposals.known = float("inf"), ()
            search.forget()
