"""The large neighbourhood search that a call asks for with `lns=`."""

from __future__ import annotations

from propsolve.search.method import Off, Turn
from propsolve.search.neighbourhoods.adaptive import NeighbourhoodSearch


class RequestedNeighbourhoods(NeighbourhoodSearch):
    """It keeps its share, whatever it achieves."""

    def setup(self) -> None:
        if (lns := self.state.request.lns) is None:
            raise Off("the call has no lns=")
        super().setup()
        self.lns, self.failures, self.share, self.price = lns, lns.failures, self.tuning.lns_share, 1

    def gather_kinds(self) -> None:
        if not self.kinds:
            self.offer_fixings(self.lns)

    def judge(self, turn: Turn) -> None:
        pass
