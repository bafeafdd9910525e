"""Splits a model into tours, which ruin and recreate knows, and the rules that it can only evaluate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from propcore.clock import Clock
from propcore.routing.records import BARRED
from propsolve.constraints.fleet.node import FleetRules
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison, InRanges
from propsolve.problem.snapshot import Problem
from propsolve.support import ranges
from propsolve.translate.forms import NORMAL_FORMS
from propsolve.translate.local.followers import Followers, Setting, conjuncts
from propsolve.translate.local.slacks import slack_definitions
from propsolve.translate.local.stages import Unreadable, build_rules
from propsolve.translate.local.sums import MAX_VALUE, Unsuited
from propsolve.translate.records import Records
from propsolve.translate.routing.bounds import tour_bound
from propsolve.translate.routing.graphs import GraphSource
from propsolve.translate.routing.sources import FleetSource, Source

# With more variables outside the tours, the search leaves them all to the store.
MAX_GENES = 64
MAX_CONSTRAINTS = 20_000


def source_of(records: Records, variables: Sequence[Variable]) -> Source:
    if not any(isinstance(each, FleetRules) for each in records.tours):
        return GraphSource(records.tours, variables)
    if len(records.tours) > 1:
        raise Unreadable("the model has other tours beside those of one fleet")
    return FleetSource(records.tours[0])


class TourReading:
    """The `region` and the `rules` of a problem. The `genes` are the variables outside the tours that rules read."""

    def __init__(self, problem: Problem, records: Records, clock: Clock) -> None:
        self.source = source = source_of(records, problem.variables)
        self.variables = [*problem.variables, *source.extra]
        self.defaults = [x.ranges[0][0] for x in self.variables]
        known = set(source.constraints)
        others = [node for node in conjuncts(problem.constraints) if node not in known]
        self.needs_store = source.needs_store or len(others) > MAX_CONSTRAINTS
        others = [] if len(others) > MAX_CONSTRAINTS else list(map(source.rewritten, others))
        goal = [(each.expression, -1 if each.maximize else 1) for each in problem.goals]
        owned = source.owned.union(source.extra)
        self.followers = Followers(others, owned, set(), slack_definitions(others, goal, owned))
        self.terms, self.shift, named = self.followers.objective(goal)
        source.absorb(self.terms, named)
        self.stops = list(source.region.stops)
        self.region = source.region._replace(stops=self.stops)
        self.columns = {x: (role, stop) for role in (1, 4) for stop, x in enumerate(source.xs[role])}
        # The search would only repeat the objective to see that a part of it stays within its domain.
        summed = {x for leaf, x in named.items() if leaf not in self.terms}
        rest = [node for node in self.followers.constraints if not summed.issuperset(walk.scope(node))]
        self.followers.add(source.definitions(self.read_by([*rest, *self.terms])))
        self.most_tours = len(self.region.stops)
        self.rest = [node for node in rest if not self.narrow(node)]
        self.genes = self.find_genes(owned)
        self.rules = self.build_rules(clock)
        clock.spend(20 * len(self.region.stops) ** 2 + 200 * len(self.variables))

    def read_by(self, roots: Sequence[Expression]) -> list[Any]:
        """The variables in some expressions, and in the definitions of those."""
        definitions = self.followers.definitions
        nodes = walk.postorder(roots, lambda node: [definitions[node]] if node in definitions else node.args)
        return [node for node in nodes if type(node) is Variable]

    def narrow(self, node: Expression) -> bool:
        """Build a rule on the kind or the time of one stop, or on the number of tours, into the region.

        Returns whether that says all of it.
        """
        if len(bases := self.followers.bases([node]) or ()) != 1:
            return False
        x, xs, stops = next(iter(bases)), self.source.xs, self.stops
        role, stop = self.columns.get(x, (0, 0))
        if role == 4 and type(node) is Comparison and (form := self.followers.form(node.args, (1, -1))):
            symbol, sign, loss = NORMAL_FORMS[node.symbol]
            if form[0] in ({x: 1}, {x: -1}) and symbol != "!=" and stops[stop].lateness is None:
                weight, limit = sign * form[0][x], -sign * form[1] - loss
                hours = (
                    (limit * weight,) * 2 if symbol == "==" else (-BARRED, limit) if weight > 0 else (-limit, BARRED)
                )
                stops[stop] = stops[stop]._replace(
                    windows=ranges.intersection(stops[stop].windows, (hours,)) or stops[stop].windows
                )
        if role != 1 and x is not xs.totals[2]:
            return False
        values = [
            value
            for value in ranges.values(x.ranges)
            if Setting({x.position: value}, self.followers, self.variables).of(node)
        ]
        if role == 1:
            kinds = [kind for kind in stops[stop].kinds if kind in values]
            stops[stop] = stops[stop]._replace(kinds=kinds, prize=stops[stop].prize if -1 in values else None)
            return True
        self.most_tours = min(self.most_tours, max(values, default=0))
        return values == list(range(len(values)))

    def find_genes(self, owned: set[Variable]) -> list[Variable]:
        """If there are too many, the rules and costs that read them are left to the store."""
        definitions = self.followers.definitions

        def free_in(roots: Sequence[Expression]) -> list[Variable]:
            return [x for x in self.read_by(roots) if x not in definitions and x not in owned and x.lb < x.ub]

        genes = free_in([*self.rest, *self.terms])
        if len(genes) <= MAX_GENES and not self.needs_store:
            self.rest += [InRanges((x,), x.ranges) for x in genes if len(x.ranges) > 1]
            return genes
        self.needs_store = True
        self.rest = [node for node in self.rest if (bases := self.followers.bases([node])) and bases <= owned]
        self.terms = {leaf: weight for leaf, weight in self.terms.items() if not free_in([leaf])}
        return []

    def build_rules(self, clock: Clock) -> Any:
        """Its nodes go by the cells that `OwnRules` writes. Rules that are too large for a graph are only checked."""
        xs, count = self.source.xs, len(self.region.stops)
        loads = [column for pair in zip(xs.aboard, xs.collected, strict=True) for column in pair]
        loads += [[]] * (2 * self.region.dimensions - len(loads))
        cells = [x for column in (*xs[:5], *loads) for x in column or [None] * count] + xs.totals + self.genes
        positions = {x.position: cell for cell, x in enumerate(cells) if x is not None}

        def bounds(position: int) -> tuple[int, int]:
            x = self.variables[position]
            is_known = position in positions or x in self.followers.definitions
            return x.lb, min(x.ub, max(x.lb, MAX_VALUE >> 2)) if is_known else x.lb

        def build(constraints: Sequence[Expression], cost: Any) -> Any:
            size, definitions = len(self.variables), self.followers.definitions
            return build_rules(bounds, size, definitions, constraints, cost, positions, clock)

        try:
            rules = build(self.rest, (Linear(tuple(self.terms), tuple(self.terms.values())), 1))
        except Unsuited:
            rules = build([], None)
        nodes = [-1 if x is None else rules.nodes[x.position] for x in cells]
        return rules._replace(nodes=nodes, delayable=frozenset(positions[each] for each in rules.delayable))

    def penalty(self) -> float:
        """More than the insertion of a stop can cost."""
        region, (by_cost, by_distance, by_tour) = self.region, self.source.weights
        cells = [np.frombuffer(each, np.int64) for each in {id(k.distance): k.distance for k in region.kinds}.values()]
        longest = 4 * max(max(int(each.max(where=each < BARRED, initial=0)), -int(each.min())) for each in cells)
        by_time = sum(stop.lateness or 0 for stop in region.stops) + max(kind.duration_cost for kind in region.kinds)
        cost = max(kind.fixed_cost + kind.distance_cost * longest for kind in region.kinds) + by_time * region.horizon
        cost += 2 * max(abs(stop.prize or 0) for stop in region.stops)
        return 16.0 * (by_cost * cost + by_distance * longest + by_tour + 1000 * sum(map(abs, self.terms.values())) + 1)

    def bound(self) -> int | None:
        """On the cost of a solution, if the tours count all of it but terms that are never below 0."""
        source, (by_cost, by_distance, by_tour) = self.source, self.source.weights
        if not source.is_exact or any(weight < 0 or not is_never_negative(x) for x, weight in self.terms.items()):
            return None
        bound = tour_bound(source.region, [int(by_cost), int(by_distance), int(by_tour)])
        return None if bound is None else bound + self.shift + source.offset


def is_never_negative(node: Expression) -> bool:
    return node.is_boolean or (type(node) is Variable and node.lb >= 0)
