"""Local search as a method of the default search. The propagators complete and check whatever it finds."""

from __future__ import annotations

from propcore.constants import END
from propcore.limits import Stopped
from propcore.local.annealing import Annealing
from propcore.search.randomness import Random
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.expressions.base import Variable
from propsolve.search.method import Events, Improver, Off, Turn
from propsolve.search.planning.climber import Climber, landscape_of
from propsolve.translate.local.followers import conjuncts


class LocalSearch(Improver):
    """Each turn anneals from the best solution. Until there is one, it goes on mending one assignment."""

    def setup(self) -> None:
        state = self.state
        if state.records.resources or state.records.stocks or state.records.tours:
            raise Off("changing one time or one arc of a tour hardly ever helps")
        self.price = self.tuning.building_price + state.translation_work * (landscape_of not in state.made)
        self.share = self.tuning.local_search_share / (1 if state.goal else 4)
        self.turns, self.work, self.fewest = 0, 0, END

    def turn(self, work: int) -> Events:
        state, rates = self.state, self.tuning.uphill_rates
        if not self.turns:
            self.climber = Climber(state)
            random = Random(self.rng.getrandbits(31))
            self.annealing = Annealing(self.climber.cells, state.model.variables, self.climber.best, random)
            self.note_rivals()
            self.first_price = self.tuning.building_price + state.translation_work
        if state.incumbent or not self.turns:
            self.start_from_store()
        self.climber.best.cost = END
        try:
            self.annealing.run(work, rates[self.turns % len(rates)])
        except Stopped:
            yield from () if state.is_watched else self.climber.propose()
            raise
        self.turns, self.work = self.turns + 1, self.work + work
        self.price = max(self.first_price, int(self.tuning.cooling_part * self.work))
        yield from self.climber.propose(in_store=True)

    def factor(self, turn: Turn) -> float:
        """Until there is a solution, it is judged by how few constraints it leaves broken."""
        if best := self.state.incumbent:
            is_far = best.cost - self.state.bound > self.tuning.wide_gap * abs(best.cost)
            has_helped = self.state.accounts[self.name].solutions > 0
            return max(super().factor(turn), self.tuning.far_share / self.share if is_far and has_helped else 0)
        broken = self.climber.cells.graph.broken_count
        is_nearer, self.fewest = broken < self.fewest, min(broken, self.fewest)
        return 2 if is_nearer and self.share < 1 else 0.8

    def note_rivals(self) -> None:
        free = self.climber.landscape.free
        for node in conjuncts(self.state.problem.constraints):
            if type(node) is AllDifferent and not node.excepted:
                scope = {free[x.position] for x in node.args if type(x) is Variable and x.position in free}
                if len(scope) > 1:
                    self.annealing.keep_apart(sorted(scope))

    def start_from_store(self) -> None:
        """From the best solution, as far as the root still has its values."""
        variables, best = self.state.model.variables, self.state.incumbent
        pairs = zip(variables, best.values if best else self.climber.landscape.lowest, strict=True)
        values = [value if x.contains(value) else x.after(min(value, x.max - 1)) for x, value in pairs]
        self.climber.landscape.load(self.climber.cells.graph, values)
        self.clock.spend(70 * len(values))
