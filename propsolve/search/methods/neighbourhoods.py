"""The neighbourhoods of the default search, and its two ways to search them: with learning, and without."""

from __future__ import annotations

import random
from collections.abc import Generator
from functools import partial

from propcore.constants import AT_MOST, END
from propsolve.search.method import Event, Events, Off
from propsolve.search.neighbourhoods.adaptive import Kind, NeighbourhoodSearch
from propsolve.search.neighbourhoods.networks import near_customers, networks_of
from propsolve.search.neighbourhoods.sequences import Sequences
from propsolve.search.neighbourhoods.structure import Selector, Structure
from propsolve.search.plans import LNS
from propsolve.search.state import SearchState


class Selectors:
    """The kinds that suit a model, by name. Both methods use them, and each seeds `rng` from its own at every turn."""

    def __init__(self, state: SearchState) -> None:
        self.state = state
        self.rng = random.Random()
        self.sequences = Sequences(state, self.rng)
        self.structure = Structure(state, self.rng)
        networks = state.shared(networks_of)
        self.known: dict[str, Selector] = {"customers": partial(near_customers, networks, self.rng)} if networks else {}
        self.known |= self.sequences.selectors() | self.structure.selectors()


class PlainNeighbourhoods(NeighbourhoodSearch):
    """Imposes each neighbourhood through one propagator, `kept`, and searches it depth first."""

    def setup(self) -> None:
        super().setup()
        if self.state.request.lns:
            raise Off("the call has an lns= of its own")
        assert self.state.phases.kept is not None
        self.kept = self.state.phases.kept
        self.share, self.least_share = self.tuning.neighbourhood_share, self.tuning.least_neighbourhood_share

    def gather_kinds(self) -> None:
        # Keeping times as they are hardly ever leaves room to improve a schedule.
        if not self.kinds and not self.state.model.resources:
            self.offer_fixings(LNS(neighbourhood="propagation"))
        for name, select in self.selectors.known.items():
            # Built from left to right, a whole new schedule is as quick to find as a part of one.
            self.offer(name, partial(self.impose, select), 1 if name == "tasks" else None)

    def turn(self, work: int) -> Events:
        self.selectors = self.state.shared(Selectors)
        self.selectors.rng.seed(self.rng.getrandbits(64))
        return super().turn(work)

    def explore_all(self) -> Events:
        store = self.state.tree.store
        store.switch([], [self.kept])
        yield from self.explore_awake()
        store.switch([self.kept], [])

    def explore_awake(self) -> Events:
        yield from super().explore_all()
        if chronological := self.state.phases.chronological:
            chronological.is_active = False

    def load(self, select: Selector, freed: float) -> bool:
        assert self.state.incumbent is not None
        self.kept.load(*select(self.state.incumbent, freed))
        return True

    def impose(self, select: Selector, freed: float) -> bool:
        if chronological := self.state.phases.chronological:
            chronological.is_active = select in self.selectors.sequences.on_tasks()
        self.load(select, freed)
        self.kept.epoch.set_max(self.kept.epoch.min)
        return self.state.tree.propagate()


class LearningNeighbourhoods(PlainNeighbourhoods):
    """Searches each neighbourhood under one assumption, so that all the clauses stay true."""

    def setup(self) -> None:
        super().setup()
        if self.state.request.learn is False:
            raise Off("the call has learn=False")
        self.failures, self.price = self.tuning.learning_neighbourhood_failures, self.state.learning_price()

    def gather_kinds(self) -> None:
        for name, select in self.selectors.known.items():
            self.offer(name, partial(self.load, select))

    def explore_awake(self) -> Events:
        self.learner = self.state.ready_learner()
        if self.learner.can_go_on:
            self.learner.take_over()
            yield from super().explore_awake()
            self.learner.hand_back()

    def can_go_on(self) -> bool:
        self.learner.return_to_root()
        return self.learner.can_go_on

    def explore(self, kind: Kind) -> Generator[Event, None, bool]:
        learner, counters, epoch = self.learner, self.state.counters, self.kept.epoch
        kind.make(kind.freed)
        number, last = epoch.min, counters.failures + self.failures
        while learner.satisfies([(epoch, AT_MOST, number)], last - counters.failures, END):
            yield self.state.solution_in_store()
            if self.clock.work() >= self.until:
                break
        is_exhausted = learner.search.core is not None
        learner.search.set_assumptions(())
        epoch.set_min(number + 1)
        return is_exhausted
