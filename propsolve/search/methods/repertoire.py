"""The methods that the default search has for one model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from propcore.search.lns import NeighbourhoodSearch
from propsolve.search.linear.program import LinearProgram
from propsolve.search.methods.branch_and_bound import BranchAndBound
from propsolve.search.methods.cores import Cores
from propsolve.search.methods.efforts import Efforts, Improver, Method
from propsolve.search.methods.local_search import LocalSearch
from propsolve.search.methods.neighbourhoods import Improvement, LearningNeighbourhoods, Neighbourhoods
from propsolve.search.methods.probing import Probing
from propsolve.search.methods.routing import Network, Rerouting
from propsolve.search.neighbourhoods.fixings import Fixings
from propsolve.search.plans import LNS
from propsolve.search.turns import learning_price
from propsolve.support.garbage import without_collection

if TYPE_CHECKING:
    from propsolve.search.interludes import Interludes

# The work of starting the relaxation or the local search, and that for each place in the scope of a propagator.
START_PRICE, PLACE_PRICE = 2_000_000, 600
# The members of a portfolio take these in turn: the methods that each gives a share to whatever they achieve.
FAVOURED: tuple[tuple[Any, float], ...] = (((), 0), (Improver, 0.4), (BranchAndBound, 2), (Cores, 2))


class Repertoire:
    """Making a method costs nothing. Each builds what it needs in its first turn."""

    def __init__(self, context: Interludes) -> None:
        self.context = context
        tree, target, options = context.tree, context.target, context.options
        self.learns = options.learn is not False
        fleets = context.centre.translator.fleets
        networks = [Network(each, target.flat_cost, context.centre, context.rng) for each in fleets]
        self.neighbourhoods = None
        if target.kept and not options.lns:
            self.neighbourhoods = Neighbourhoods(
                context.problem, target, networks, context.centre, context.choices, context.rng
            )
        price = START_PRICE + PLACE_PRICE * sum([each.arity for each in target.propagators])
        self.relaxation = BranchAndBound(
            tree, self.program, self.neighbourhoods.levels if self.neighbourhoods else {}, price
        )
        price = START_PRICE + 2 * context.translation_work
        self.methods = [
            # With several fleets, the tours of one alone hardly ever fit the others.
            *[Rerouting(tree, each, context.rng) for each in networks if len(networks) == 1],
            LocalSearch(tree, context.problem, context.centre, context.rng, price),
            *self.improvements(),
            self.relaxation,
            Probing(tree),
        ]
        if target.cost and self.learns:
            price = learning_price(tree.store)
            self.methods.append(
                Cores(tree, context.builders, target.cost, target.constraint, context.ready_learner, price)
            )
        favoured, share = FAVOURED[(options.member or 0) % len(FAVOURED)]
        for each in self.methods:
            if isinstance(each, favoured):
                each.favour(share)
        self.efforts = Efforts(tree, sorted(self.methods, key=lambda each: not isinstance(each, favoured)))

    def program(self) -> LinearProgram:
        store, target = self.context.tree.store, self.context.target
        with without_collection(store.clock.limits.deadline):
            program = LinearProgram(store, target.propagators, target.objective, target.flat_cost)
        self.context.on_close.append(program.simplex.thread.close)
        return program

    def improvements(self) -> list[Method]:
        context, neighbourhoods, lns = self.context, self.neighbourhoods, LNS()
        if neighbourhoods is None:
            return []
        tree = context.tree
        # Keeping times as they are hardly ever leaves room to improve a schedule.
        kinds = (
            [] if context.target.resources else Fixings(lns, context.problem, context.centre, tree, context.rng).kinds()
        )
        found: list[Method] = [
            Improvement(neighbourhoods, NeighbourhoodSearch(tree, kinds, lns.failures), Method.price)
        ]
        if self.learns:
            search = LearningNeighbourhoods(tree, neighbourhoods.kept, context.ready_learner)
            found.append(Improvement(neighbourhoods, search, learning_price(tree.store)))
        return found
