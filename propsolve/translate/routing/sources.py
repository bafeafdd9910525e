"""The constraints that state tours, behind one interface. This file has that, and its form for a fleet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from propcore.routing.records import Region
from propsolve.constraints.fleet.columns import Columns, Impossible, Route, Trace, routes_in
from propsolve.constraints.fleet.node import FleetRules
from propsolve.expressions.base import Expression, Variable


class Source:
    """The tours of some `constraints`, as a `region`. `xs` are the variables that the search on them gives values.

    The model's variables in `owned` follow from the tours. If it `needs_store`, more than those do, and only the
    propagators can say how. A tour counts for the `weights` times its cost, its distance, and 1.
    """

    constraints: Sequence[Expression]
    region: Region
    xs: Columns
    owned: set[Variable]
    needs_store = False
    # Whether every solution has its plan in the region, where it costs at least `offset` less.
    is_exact = True
    offset = 0
    weights = 1.0, 0.0, 0.0
    # Variables of `xs` that the model does not have. Their positions come after those of the model's.
    extra: Sequence[Variable] = ()

    def rewritten(self, node: Expression) -> Expression:
        """Another constraint of the model, perhaps in a form that is cheaper to follow."""
        return node

    def definitions(self, variables: Iterable[Variable]) -> dict[Expression, Expression]:
        """Those of the owned variables among these, in terms of `xs`."""
        return {}

    def absorb(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> None:
        """Take out of the objective's terms all that the tours can count themselves. `named` ones equal a variable."""
        raise NotImplementedError

    def write(self, routes: Sequence[Route], times: Sequence[int], values: list[int]) -> bool:
        """Fill in the owned variables and `xs`. Returns False if the tours break a rule."""
        raise NotImplementedError

    def decisions(self, routes: Sequence[Route]) -> Iterable[tuple[Expression, int]]:
        """Values that make the store take these tours."""
        raise NotImplementedError

    def routes(self, values: Sequence[int]) -> list[Route]:
        raise NotImplementedError


class FleetSource(Source):
    def __init__(self, node: FleetRules) -> None:
        self.node, self.constraints, self.region, self.xs = node, [node], node.region, node.xs
        self.owned = set(node.args)  # type: ignore[arg-type]

    def absorb(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> None:
        cost, distance, used = (terms.pop(x) if terms.get(x, 0) > 0 else 0 for x in self.xs.totals)
        # Whatever is minimised, short tours leave most room.
        self.weights = cost, distance if cost or distance else 1e-3 / (self.xs.totals[1].ub + 1) ** 0.5, used

    def write(self, routes: Sequence[Route], times: Sequence[int], values: list[int]) -> bool:
        try:
            trace = Trace(self.node.region, self.node.domains, routes, times)
        except Impossible:
            return False
        for variables, column in zip(self.xs.lists(), trace.values.lists(), strict=True):
            for x, value in zip(variables, column, strict=True):
                values[x.position] = value
        return True

    def decisions(self, routes: Sequence[Route]) -> Iterable[tuple[Expression, int]]:
        kinds = dict.fromkeys(self.xs.kinds, -1)
        for kind, stops in routes:
            for stop, following in zip(stops, [*stops[1:], -1], strict=True):
                kinds[self.xs.kinds[stop]] = kind
                yield self.xs.successors[stop], following + 1
        yield from kinds.items()

    def routes(self, values: Sequence[int]) -> list[Route]:
        return routes_in(*([values[x.position] for x in column] for column in self.xs[:2]))

    def hinted(self, hints: Mapping[Expression, int]) -> list[Route]:
        """A tour without a kind takes the first that may serve it and has a vehicle left."""
        count, kinds = len(self.region.stops), self.region.kinds
        successors = [hints.get(x, stop + 1) for stop, x in enumerate(self.xs.successors)]
        spare = [kind.vehicles for kind in kinds]
        seen: set[int] = set()
        found: list[Route] = []
        for kind, path in routes_in(successors, [hints.get(x, -1) for x in self.xs.kinds]):
            stops = [stop for stop in dict.fromkeys(path) if stop not in seen and stop < count]
            fitting = (k for k in range(len(kinds)) if spare[k] and all(k in self.region.stops[s].kinds for s in stops))
            if stops and (kind := kind if 0 <= kind < len(kinds) else next(fitting, -1)) >= 0:
                spare[kind] -= 1
                seen.update(stops)
                found.append((kind, stops))
        return found
