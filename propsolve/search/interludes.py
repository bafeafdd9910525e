"""All that runs between the restarts of the depth-first search, and the name of what is running."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TYPE_CHECKING

from propcore.search.depth_first import DepthFirst
from propcore.search.lns import NeighbourhoodSearch
from propcore.search.traversals import Interlude
from propsolve.problem.snapshot import Problem
from propsolve.search.centre import Centre
from propsolve.search.choices import Choices
from propsolve.search.target import Target
from propsolve.search.turns import Turns
from propsolve.solving.options import Options
from propsolve.translate.builder import Builder

if TYPE_CHECKING:
    from propsolve.search.learner import Learner
    from propsolve.search.methods.repertoire import Repertoire

SEARCH, LEARNING, NEIGHBOURHOOD, METHODS = "search", "learning", "neighbourhood", "methods"
# The neighbourhoods that a user asks for get this many times the work of the complete search.
ASKED_SHARE = 4
# The other methods are not even imported before this much work has been done.
METHODS_PRICE = 3_000_000


class Interludes:
    """A user's search gets only the neighbourhoods and the learning that were asked for. The default gets the rest."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        target: Target,
        tree: DepthFirst,
        choices: Choices,
        learner: Callable[[], Learner],
        rng: random.Random,
    ) -> None:
        self.problem = problem
        self.options = options
        self.target = target
        self.tree = tree
        self.choices = choices
        self.ready_learner = learner
        self.rng = rng
        self.centre = Centre(choices.translator)
        self.translation_work = tree.store.clock.work()
        self.name = SEARCH
        # The stores that get the sums of cores: this one, and that of an audit.
        self.builders: list[Builder] = [choices.translator]
        self.repertoire: Repertoire | None = None
        self.on_close: list[Callable[[], None]] = []
        self.asked: NeighbourhoodSearch | None = None
        if tree.objective is not None and options.lns:
            from propsolve.search.neighbourhoods.fixings import Fixings

            kinds = Fixings(options.lns, problem, self.centre, tree, rng).kinds()
            self.asked = NeighbourhoodSearch(tree, kinds, options.lns.failures)

    def running(self) -> str:
        if self.name == NEIGHBOURHOOD and self.asked:
            return self.asked.title()
        method = self.repertoire and self.repertoire.efforts.running
        return method.name if method else SEARCH if self.name == METHODS else self.name

    @property
    def pauses_often(self) -> bool:
        """Does the walk that is running yield now and then, besides at solutions?"""
        return self.name != SEARCH

    def in_order(self, turns: Turns | None) -> list[Interlude]:
        interludes: list[Interlude] = [self.neighbourhoods] if self.asked else []
        if turns:
            turns.company = self.company
            interludes = [turns.measure, *interludes, partial(self.named, LEARNING, turns.interlude)]
        if self.target.is_default:
            interludes.append(partial(self.named, METHODS, self.methods))
        return [*interludes, turns.resume] if turns else interludes

    def named(self, name: str, interlude: Interlude, work: int) -> Iterator[bool]:
        self.name = name
        yield from interlude(work)
        self.name = SEARCH
        yield False

    def neighbourhoods(self, work: int) -> Iterator[bool]:
        if self.asked and self.centre.values is not None:
            yield from self.named(NEIGHBOURHOOD, self.asked.turn, ASKED_SHARE * work)

    def company(self, work: int) -> AbstractContextManager[None]:
        """The relaxation goes along with the search that learns, once it has an optimum at the root."""
        relaxation = self.repertoire and self.repertoire.relaxation
        return relaxation.program.rationed(work) if relaxation and relaxation.is_solved else nullcontext()

    def methods(self, work: int) -> Iterator[bool]:
        # The first solution is to agree with the hints, which these methods do not follow.
        if self.tree.store.clock.work() >= METHODS_PRICE and not self.tree.follows_hints():
            from propsolve.search.methods.repertoire import Repertoire

            self.repertoire = self.repertoire or Repertoire(self)
            yield from self.repertoire.efforts.interlude(work)
