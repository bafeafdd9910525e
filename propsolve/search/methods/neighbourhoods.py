"""The neighbourhoods of the default search, and its two ways to search them: with learning, and without."""

from __future__ import annotations

import random
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial

from propcore.caching import cached_property
from propcore.constants import AT_MOST, END
from propcore.search.depth_first import DepthFirst
from propcore.search.kept import Kept
from propcore.search.lns import FIRST_SHARE, Kind, NeighbourhoodSearch
from propcore.variable import IntVar
from propsolve.problem.snapshot import Problem
from propsolve.search.centre import Centre
from propsolve.search.choices import Choices
from propsolve.search.learner import Learner
from propsolve.search.methods.efforts import Improver
from propsolve.search.methods.routing import Network
from propsolve.search.neighbourhoods.sequences import Sequences
from propsolve.search.neighbourhoods.structure import Selection, Selector, Structure
from propsolve.search.target import Target

LEARNING_FAILURES = 100


class LearningNeighbourhoods(NeighbourhoodSearch):
    """Searches each neighbourhood under one assumption, so that all the clauses stay true."""

    def __init__(self, tree: DepthFirst, kept: Kept, learner: Callable[[], Learner]) -> None:
        super().__init__(tree, [], LEARNING_FAILURES)
        self.epoch = kept.epoch
        self.ready_learner = learner

    def turn(self, work: int) -> Iterator[bool]:
        self.learner = self.ready_learner()
        if self.learner.can_go_on:
            self.learner.take_over()
            yield from super().turn(work)
            self.learner.hand_back()

    def can_go_on(self) -> bool:
        self.learner.return_to_root()
        return self.learner.can_go_on

    def explore(self, kind: Kind) -> Generator[bool, None, bool]:
        learner, tree = self.learner, self.search
        kind.make(kind.share)
        epoch, last = self.epoch.min, tree.failures + self.failures
        while learner.satisfies([(self.epoch, AT_MOST, epoch)], last - tree.failures, END):
            yield True
            if self.is_due():
                break
        is_exhausted = learner.search.core is not None
        learner.search.set_assumptions(())
        self.epoch.set_min(epoch + 1)
        return is_exhausted


class Neighbourhoods:
    """Those of the default search. It studies the model only once there is a solution to improve."""

    def __init__(
        self,
        problem: Problem,
        target: Target,
        networks: Sequence[Network],
        centre: Centre,
        choices: Choices,
        rng: random.Random,
    ) -> None:
        self.problem = problem
        self.target = target
        self.networks = networks
        self.centre = centre
        self.choices = choices
        self.rng = rng
        self.store = store = centre.translator.store
        self.sequences = Sequences(target, centre.value_of, store.clock, rng)
        assert target.kept is not None
        self.kept = target.kept
        # The values of the variables at the optimum of the relaxation, once that is known.
        self.levels: dict[IntVar, float] = {}

    @cached_property
    def structure(self) -> Structure:
        assert self.target.flat_cost is not None
        translator = self.centre.translator
        return Structure(self.problem, translator, self.choices.scopes(), self.target.flat_cost, self.levels, self.rng)

    @cached_property
    def known(self) -> dict[str, Selector]:
        customers = {"customers": self.near_customer} if self.networks else {}
        return customers | self.sequences.selectors() | self.structure.selectors()

    def near_customer(self, solution: Sequence[int], share: float) -> Selection:
        numbers = [number for each in self.networks for number in each.kept_flags(share)]
        return Selection(numbers, [1] * len(numbers), [])

    def selectors(self) -> dict[str, Selector]:
        if self.levels and self.structure.positions:
            self.known.setdefault("relaxation", self.structure.selector(self.structure.by_relaxation))
        return self.known

    def load(self, select: Selector, share: float) -> bool:
        assert self.centre.values is not None
        self.kept.load(*select(self.centre.values, share))
        return True

    def impose(self, tree: DepthFirst, select: Selector, share: float) -> bool:
        if chronological := self.target.chronological:
            chronological.is_active = select in self.sequences.on_tasks()
        self.load(select, share)
        self.kept.epoch.set_max(self.kept.epoch.min)
        return tree.propagate()


class Improvement(Improver):
    """One search of the default's neighbourhoods, as a method: the one that learns, or the one that does not."""

    share = 1 / 2
    least_share = 1 / 32

    def __init__(self, neighbourhoods: Neighbourhoods, search: NeighbourhoodSearch, price: int) -> None:
        self.neighbourhoods = neighbourhoods
        self.search = search
        self.price = price

    @property
    def name(self) -> str:  # type: ignore[override]
        return self.search.title()

    def can_run(self) -> bool:
        return self.neighbourhoods.centre.values is not None

    def turn(self, work: int) -> Iterator[bool]:
        neighbourhoods, search = self.neighbourhoods, self.search
        learns = isinstance(search, LearningNeighbourhoods)
        for name, select in neighbourhoods.selectors().items():
            make = (
                partial(neighbourhoods.load, select)
                if learns
                else partial(neighbourhoods.impose, search.search, select)
            )
            # Built from left to right, a whole new schedule is as quick to find as a part of one.
            search.offer(name, make, 1 if name == "tasks" and not learns else FIRST_SHARE)
        self.is_over = not search.kinds
        if search.kinds:
            neighbourhoods.store.switch([], [neighbourhoods.kept])
            yield from search.turn(work)
            neighbourhoods.store.switch([neighbourhoods.kept], [])
            if chronological := neighbourhoods.target.chronological:
                chronological.is_active = False
