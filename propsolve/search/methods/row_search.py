"""Makes the rows of a model optimal one at a time, at prices for the sums that link them."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress

from propcore.constants import END
from propcore.local.cells import Cells
from propcore.rows.diagram import RowDiagram, TooWide
from propcore.rows.negotiation import Negotiation
from propcore.rows.patterns import patterns_of
from propcore.rows.row import Row
from propcore.rows.split import Split
from propcore.search.randomness import Random
from propsolve.search.method import PAUSE, Events, Off, Turn
from propsolve.search.planning.climber import Climber
from propsolve.search.planning.specialist import Specialist
from propsolve.support.garbage import without_collection


class RowSearch(Specialist):
    """A turn is one round, or ends with the first solution. Each round has more sweeps than the last."""

    def setup(self) -> None:
        state, tuning = self.state, self.tuning
        if state.records.resources or state.records.stocks or state.records.tours:
            raise Off("the model has tasks or tours")
        self.store_price = tuning.item_price * (len(state.problem.variables) + len(state.problem.constraints))
        self.share, self.most_share = tuning.row_shares
        self.price = tuning.building_price + state.translation_work
        self.credit = 0 if state.has_store else self.price
        self.climber: Climber | None = None
        self.rounds = self.round_work = self.idle_rounds = 0
        self.fewest_broken = END

    def prepare(self) -> Climber:
        climber = Climber(self.state)
        if not climber.landscape.row_lengths:
            raise Off("the model does not fall into rows")
        with without_collection():
            split, rows = self.read_rows(climber.cells, climber.landscape.cost)
            self.negotiation = Negotiation(split, rows, climber.best, Random(self.rng.getrandbits(31)))
        hinted = list(map(max, self.state.hinted_values(-END), climber.landscape.lowest))
        climber.landscape.load(climber.cells.graph, climber.proposals.news() or hinted)
        self.negotiation.take_up()
        return climber

    def read_rows(self, cells: Cells, cost: int) -> tuple[Split, list[Row]]:
        """The longer the rules that the diagrams hold, the better; but those that are too wide must be resources."""
        tuning = self.tuning
        questions, work = (
            tuning.pattern_questions // cells.row_count,
            tuning.diagram_work[0] + tuning.diagram_work[1] * cells.graph.count,
        )
        for spread in tuning.spreads:
            split = Split(cells, cost, spread)
            if split.owned_part() < tuning.least_owned:
                raise Off("most of its rules are across its rows")
            signatures = [(split.signature(row), patterns_of(split, row, questions)) for row in range(cells.row_count)]
            rows = {signature: row for row, signature in enumerate(signatures)}
            diagrams: dict[Hashable, RowDiagram] = {}
            until = self.clock.work() + work
            with suppress(TooWide):
                for signature, row in rows.items():
                    share = (until - self.clock.work()) // max((len(rows) - len(diagrams)) // 3, 1)
                    diagrams[signature] = RowDiagram(split, row, signature[1], share)
                    if diagrams[signature].is_empty:
                        raise Off("the rules of a row leave it no solution")
                return split, [Row(split, row, diagrams[signature]) for row, signature in enumerate(signatures)]
            work //= 2
        raise Off("the rules of its rows have too many states")

    def search(self, work: int) -> Events:
        climber = self.climber = self.climber or self.prepare()
        negotiation, tuning, start = self.negotiation, self.tuning, self.clock.work()
        if climber.best.cost == END and (values := climber.proposals.news()):
            climber.landscape.load(climber.cells.graph, values)
            negotiation.take_up()
        yield from self.propose() if self.state.incumbent is None else ()
        sweeps = tuning.first_sweeps * tuning.sweep_growth ** min(self.rounds - 1, 20) if self.rounds else 2
        negotiation.begin(int(sweeps), *tuning.leeways)
        while negotiation.sweep < negotiation.sweeps and not self.state.is_over:
            negotiation.run(tuning.pause_work)
            yield from self.propose() if self.state.incumbent is None else ()
            yield PAUSE
        self.rounds = self.rounds + 1 if self.state.incumbent else min(self.rounds + 1, 6)
        self.round_work = self.clock.work() - start

    def propose(self) -> Events:
        yield from self.climber.propose() if self.climber else ()

    def earn(self, work: int) -> None:
        """If it had no solution of its own, it starts afresh from the first."""
        if self.climber and self.climber.best.cost == END and self.state.incumbent and self.idle_rounds:
            self.share, self.credit, self.idle_rounds = self.tuning.row_shares[0], self.price, 0
        super().earn(work)

    def judge(self, turn: Turn) -> None:
        """The store waits while the rounds gain, until it costs little beside them."""
        tuning = self.tuning
        self.work += turn.work
        broken = self.climber.cells.graph.broken_count if self.climber else 0
        best = self.state.incumbent
        is_slight = best and not self.state.has_store and 0 < turn.gain < tuning.slight_gain * abs(best.cost)
        self.idle_rounds = (
            0 if (turn.lead and not is_slight) or 0 < broken < self.fewest_broken else self.idle_rounds + 1
        )
        self.fewest_broken = min(broken, self.fewest_broken)
        self.price = max(int(self.round_work * tuning.sweep_growth), tuning.price)
        self.set_share(
            max(
                min(self.share * (4 if turn.lead >= 0.5 else 0.35 if self.idle_rounds else 1), self.most_share),
                self.least_share,
            )
        )
        if not self.state.has_store and self.idle_rounds < 3 and self.work < self.most_share * self.store_price:
            self.credit = self.price
        elif not self.idle_rounds:
            self.credit = max(self.credit, 0)
