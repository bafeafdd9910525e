"""The kernel's heuristics, by name."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from propcore.caching import cached_property
from propcore.search import adaptive, choice, values, weighted
from propcore.search.degrees import Degrees
from propcore.search.randomness import Random
from propcore.variable import IntVar
from propsolve.expressions import walk
from propsolve.translate.compiled import CompiledModel

ON_VARIABLES: dict[str, Any] = {
    "input-order": choice.InputOrder,
    "dom": choice.SmallestDomain,
    "smallest": choice.SmallestMin,
    "largest": choice.LargestMax,
    "regret": choice.LargestRegret,
    "pick/dom": adaptive.Picks,
    "activity": adaptive.Activity,
    "impact": adaptive.Impact,
    "failure-rate": adaptive.FailureRate,
}
ON_DEGREES: dict[str, Any] = {
    "dom/deg": partial(weighted.DomainOverDegree, dynamic=False),
    "dom/ddeg": weighted.DomainOverDegree,
    "dom/wdeg": weighted.WeightedDegree,
    "dom/wdeg-refined": weighted.RefinedDegree,
    "wdeg-cacd": weighted.ArityAndDomainDegree,
    "conflict-history": weighted.ConflictHistory,
}
ROTATION = ("dom/wdeg", "pick/dom", "wdeg-cacd", "failure-rate")


class Choices:
    """Weights are indexed by the numbers of constraints, so everything must be posted first."""

    def __init__(self, model: CompiledModel, random: Random) -> None:
        self.model = model
        self.trail = model.store.trail
        self.random = random

    @cached_property
    def flat_scopes(self) -> tuple[Any, Any]:
        """By places in `model.variables`. Those are the positions, unless the model is a part of another."""
        model, places = self.model, self.model.positions
        members, starts = walk.flat_scopes(model.constraints, count := max(places, default=-1) + 1, model.store.clock)
        if count > len(model.variables):
            members = array("q", map({position: place for place, position in enumerate(places)}.__getitem__, members))
        return members, starts

    def scopes(self) -> list[list[int]]:
        members, starts = self.flat_scopes
        return [members[start:end].tolist() for start, end in pairwise(starts)]

    def variable(self, name: str, variables: Sequence[IntVar]) -> choice.InputOrder:
        if name in ON_VARIABLES:
            return ON_VARIABLES[name](self.trail, variables)
        if name == "random":
            return choice.RandomOrder(self.trail, variables, self.random)
        if name == "rotation":
            makers = [partial(self.variable, each, variables) for each in ROTATION]
            return adaptive.Rotation(self.trail, variables, makers)
        positions = {x: position for position, x in enumerate(self.model.variables)}
        members = [positions.setdefault(x, len(positions)) for x in variables]
        return ON_DEGREES[name](self.trail, Degrees(self.trail, list(positions), *self.flat_scopes), members)

    def value(self, name: str, rising: Sequence[bool], variables: Any = None) -> values.Extreme:
        """`rising` marks those that the objective wants large, and `variables` is the heuristic that chooses them."""
        if name == "best" and isinstance(variables, adaptive.Impact):
            return adaptive.LeastImpact(variables)
        largest_first = rising if name == "best" else [name in ("max", "reverse-split")] * len(rising)
        if name == "random":
            return values.RandomValue(largest_first, self.random)
        kinds = {"median": values.Median, "split": values.Split, "reverse-split": values.Split}
        return kinds.get(name, values.Extreme)(largest_first)
