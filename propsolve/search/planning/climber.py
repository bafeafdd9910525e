"""What the methods on the graph of a whole model share: the graph, and the way from its assignments to solutions."""

from __future__ import annotations

from propcore.constants import END
from propcore.local.best import Best
from propsolve.search.method import Events, Off
from propsolve.search.planning.proposals import Proposals
from propsolve.search.state import Found, SearchState
from propsolve.translate import translating
from propsolve.translate.local.followers import Followers
from propsolve.translate.local.landscape import Landscape
from propsolve.translate.local.shape import MAX_OPTIONS
from propsolve.translate.local.sums import Unsuited


def landscape_of(state: SearchState) -> Landscape | str:
    """Or why there is none. The store narrows only wide domains for it, so that rows which are alike stay so."""
    variables = state.problem.variables

    def bounds(position: int) -> tuple[int, int]:
        domain = variables[position].ranges
        if state.has_store and domain[-1][1] - domain[0][0] > MAX_OPTIONS:
            return state.model.variables[position].min, state.model.variables[position].max
        return domain[0][0], domain[-1][1]

    try:
        with translating(state.clock.limits):
            landscape = Landscape(state.problem, bounds, state.clock)
    except Unsuited:
        return "the model is too large for it, or has values that are"
    return landscape if landscape.free else "no variable is free"


class Climber:
    """One method's assignment, in its `cells`, and the `best` that it has had."""

    def __init__(self, state: SearchState) -> None:
        if isinstance(landscape := state.shared(landscape_of), str):
            if not state.has_store:  # whose bounds may suit it
                del state.made[landscape_of]
            raise Off(landscape)
        self.state, self.landscape = state, landscape
        self.cells = landscape.new_cells()
        self.best = Best(self.cells.graph, list(landscape.free.values()), landscape.cost)
        self.proposals = Proposals(state, Followers([], set(), set()))
        self.offered = END

    def propose(self, in_store: bool = False) -> Events:
        """Its best, if that is a better solution. The searches on the store gain most if it is found `in_store`."""
        state, cost = self.state, self.best.cost
        if cost >= min(self.offered, state.incumbent.cost if state.incumbent else END):
            return
        self.offered, values = cost, self.landscape.completed(self.best.values())
        if in_store:
            free = self.landscape.free
            yield from self.proposals.in_store((state.problem.variables[each], values[each]) for each in free)
        elif found := Found(values, cost) if self.landscape.is_exact else self.proposals.as_solution(list(values)):
            yield from self.proposals.offer(found)
        state.clock.spend(100 * len(values))  # last, since this may be after a stop
