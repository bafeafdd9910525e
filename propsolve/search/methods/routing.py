"""Ruin and recreate on the tours of a fleet, of some `Routes`, or of a circuit."""

from __future__ import annotations

from typing import TYPE_CHECKING

from propsolve.search.method import Bound, Events, Off, Turn
from propsolve.search.planning.specialist import Specialist
from propsolve.translate import translating

if TYPE_CHECKING:
    from propsolve.search.planning.router import Router


class Rerouting(Specialist):
    """Each cooling starts from the best plan, and is longer than the last. It goes on from turn to turn."""

    def setup(self) -> None:
        records, tuning = self.state.records, self.tuning
        if not (count := records.stop_count):
            raise Off("the model has no tours")
        has_flags = any(getattr(each, "graph", None) for each in records.tours)
        self.size_up(count / tuning.even_stops, count**2 * (tuning.arc_price if has_flags else tuning.pair_price))
        self.router: Router | None = None
        self.coolings = 0

    def prepare(self) -> Router:
        from propsolve.search.planning.router import Router  # most models never need it
        from propsolve.translate.local.stages import Unreadable

        try:
            with translating(self.clock.limits):
                return Router(self.state, self.rng)
        except Unreadable as reason:
            raise Off(str(reason)) from None

    def search(self, work: int) -> Events:
        router = self.router = self.router or self.prepare()
        search, tuning, count = router.search, self.tuning, len(router.reading.region.stops)
        if router.reading.needs_store and not self.state.has_store:
            self.credit = 0
            return
        self.price = tuning.price + tuning.proposal_price * len(router.reading.variables)
        # Another worker's best would end each cooling before it has found a valley of its own.
        is_new = (self.state.exchange is None or not self.coolings) and router.catch_up()
        if not self.coolings:
            yield from router.propose()
            if self.state.goal and (bound := router.reading.bound()) is not None:
                yield Bound(bound)
        until = self.clock.work() + work
        while self.clock.work() < until and not self.state.is_over and (self.state.goal or search.best_lapses):
            if search.done >= search.length or not self.coolings:
                if not (is_new or (self.state.exchange and router.catch_up()) or search.best_lapses):
                    search.start_from(*search.best())
                length = tuning.first_routing * count * tuning.routing_growth ** min(self.coolings, 24)
                search.cool(int(length), *tuning.routing_rates[self.coolings % len(tuning.routing_rates)])
                self.coolings, is_new = self.coolings + 1, False
            search.run(until - self.clock.work())

    def propose(self) -> Events:
        router = self.router
        if router and (self.state.has_store or not router.reading.needs_store):
            yield from router.propose()

    def needs_store(self) -> bool:
        return super().needs_store() or bool(self.router and self.router.reading.needs_store)

    def patience(self) -> int:
        return self.router.search.length if self.router else 0

    def factor(self, turn: Turn) -> float:
        """It gives way at once where the rest of the model refuses its plans."""
        return self.giving_way(super().factor(turn), turn, self.router is None or self.router.is_trusted)
