"""All the rules of a fleet as one constraint."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

from propcore.routing.records import Region
from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.constraints.fleet.columns import Columns, Impossible, Trace, routes_in
from propsolve.constraints.fleet.decomposition import Decomposition
from propsolve.support.printing import counted


class FleetRules(GlobalConstraint):
    """The variables stand for tours that keep the rules of the `region`.

    `obstacles` say why none can, if that is plain.
    """

    def __init__(self, region: Region, xs: Columns, domains: Columns, obstacles: tuple[str, ...]) -> None:
        super().__init__(*map(tuple, xs.lists()))
        self.region, self.domains, self.obstacles = region, domains, obstacles

    @property
    def xs(self) -> Columns:
        return self.domains.like(self.split(self.args))

    def parameters(self) -> Hashable:
        return id(self.region)

    def describe(self, *texts: str) -> str:
        vehicles = counted(sum(kind.vehicles for kind in self.region.kinds), "vehicle")
        size = f"a fleet of {vehicles} for {counted(len(self.region.stops), 'stop')}"
        return f"{size}, in which {self.obstacles[0]}" if self.obstacles else size

    def trace(self, values: Columns) -> Trace | None:
        """That of the tours and the times among the values, if they keep the rules."""
        routes = routes_in(values.successors, values.kinds)
        if not all(0 <= kind < len(self.region.kinds) for kind, _ in routes):
            return None
        try:
            return Trace(self.region, self.domains, routes, values.times)
        except Impossible:
            return None

    def holds(self, *lists: Values) -> bool:
        values = self.domains.like(lists)
        return (trace := self.trace(values)) is not None and trace.values == values

    def decompose(self, *lists: Items) -> Iterator[Any]:
        return Decomposition(self.region, self.domains.like(lists), self.domains).parts()
