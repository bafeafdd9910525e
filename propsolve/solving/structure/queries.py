"""Reads what users ask of a diagram: their choices so far, and a cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from propcore.constants import LIMIT
from propsolve.errors import ModelError, SizeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable, as_ranges
from propsolve.expressions.evaluation import evaluate
from propsolve.expressions.logic import Comparison, InRanges
from propsolve.problem.snapshot import Goal
from propsolve.solving.options import assumed
from propsolve.solving.structure.layers import Allowed, Layer, Numbers
from propsolve.solving.structure.preparing import members_of
from propsolve.support import ranges
from propsolve.support.containers import is_collection
from propsolve.support.ranges import Ranges
from propsolve.translate.forms import linear_form

# The most values on which an expression of one variable is evaluated.
MAX_EVALUATED = 1 << 16
ANY_VALUE = ((-LIMIT, LIMIT),)


def results_on(node: Expression, x: Variable, values: Ranges) -> dict[int, Any]:
    if (size := ranges.size(values)) > MAX_EVALUATED:
        raise SizeError(f"{node!r} would be evaluated on {size:,} values, and the limit is {MAX_EVALUATED:,}")
    return {value: evaluate(node, {x.position: value}) for value in ranges.values(values)}  # type: ignore[arg-type]


def values_allowed_by(condition: Expression, x: Variable) -> Ranges:
    """For a condition on that one variable. The common kinds are solved, so that the domain may be of any size."""
    sides = list(zip(condition.args, (1, -1), strict=False)) if isinstance(condition, Comparison | InRanges) else []
    weights, constant = linear_form(sides)
    if len(weights) == 1 and type(leaf := next(iter(weights))) is Variable and (weight := weights[leaf]):
        far = abs(weight) * LIMIT + abs(constant) + 1
        below, above = (-far, -1), (1, far)
        signs = {"<": [below], "<=": [(-far, 0)], "==": [(0, 0)], "!=": [below, above], ">=": [(0, far)], ">": [above]}
        wanted = condition.ranges if isinstance(condition, InRanges) else signs[condition.symbol]  # type: ignore[attr-defined]
        return ranges.preimage(wanted, weight, constant)
    return ranges.of_values(value for value, holds in results_on(condition, x, x.ranges).items() if holds)


def allowed_by(variables: Sequence[Variable], choices: Any) -> dict[int, Ranges]:
    """`choices` are as `assumptions`, each on one variable. A dict may also give a variable several values."""
    pairs: list[tuple[Variable, Ranges]] = []
    if isinstance(choices, Mapping):
        others = {}
        for key, value in choices.items():
            if type(key) is Variable and type(value) is int:
                pairs.append((key, ((value, value),) if abs(value) <= LIMIT else ()))
            elif type(key) is Variable and is_collection(value):
                pairs.append((key, ranges.intersection(as_ranges(value, "each value of a choice"), ANY_VALUE)))
            else:
                others[key] = value
        choices = others
    for condition in members_of(assumed(() if choices is None else choices)):
        scope = walk.scope(condition)
        if len(scope) > 1:
            raise ModelError(
                f"a choice is about one variable, and {condition!r} has {len(scope)}: add it to the model before "
                "compile(), as flag == (condition), and then choose the flag"
            )
        if scope:
            pairs.append((scope[0], values_allowed_by(condition, scope[0])))
        elif not evaluate(condition, ()):
            return {-1: ()}
    walk.check_owned(variables, [x for x, _ in pairs])
    allowed: dict[int, Ranges] = {}
    for x, values in pairs:
        allowed[x.position] = ranges.intersection(allowed[x.position], values) if x.position in allowed else values
    return allowed


class SeparableCost:
    """A goal that adds up functions of one variable each, as the cost of each arc of a layer.

    `domains` has the values that are in some solution. Those on which a term is undefined leave `allowed`.
    """

    def __init__(self, goal: Goal, domains: Mapping[int, Ranges], allowed: Allowed) -> None:
        self.domains = domains
        self.allowed = dict(allowed)
        self.weights: dict[int, int] = defaultdict(int)
        self.tables: dict[int, dict[int, int]] = {}
        for leaf, weight in linear_form([(goal.expression, -1 if goal.maximize else 1)])[0].items():
            scope = walk.scope(leaf)
            if len(scope) > 1:
                raise ModelError(
                    f"a diagram takes a sum of terms on one variable each, and {leaf!r} has {len(scope)}: make a "
                    "variable equal to it before compile(), or use solve()"
                )
            if type(leaf) is Variable:
                self.weights[leaf.position] += weight
            elif scope:
                self.add_table(leaf, scope[0], weight)
            elif evaluate(leaf, ()) is None:
                self.allowed[-1] = ()

    def add_table(self, leaf: Expression, x: Variable, weight: int) -> None:
        results = results_on(leaf, x, self.domains[x.position])
        table = self.tables.setdefault(x.position, dict.fromkeys(results, 0))
        for value, result in results.items():
            table[value] += weight * int(result or 0)
        defined = ranges.of_values(value for value, result in results.items() if result is not None)
        self.allowed[x.position] = ranges.intersection(self.allowed.get(x.position, ANY_VALUE), defined)

    def __call__(self, layer: Layer) -> tuple[Numbers, Numbers]:
        """Arcs without an allowed value get any of their own."""
        weight, table = self.weights[layer.position], self.tables.get(layer.position)
        if table is not None:
            return self.by_table(layer, {value: price + weight * value for value, price in table.items()})
        starts, ends = np.array(self.allowed.get(layer.position, ANY_VALUE), np.int64).T
        if weight >= 0:
            values = starts[np.searchsorted(ends, layer.lows).clip(max=len(ends) - 1)]
        else:
            values = ends[(np.searchsorted(starts, layer.highs, "right") - 1).clip(min=0)]
        values = values.clip(layer.lows, layer.highs)
        steps = values - values.min() if weight >= 0 else values.max() - values
        fits = abs(weight) * max(int(steps.max()), 1) <= LIMIT
        return values, (steps if fits else steps.astype(object)) * abs(weight)

    def by_table(self, layer: Layer, prices: Mapping[int, int]) -> tuple[Numbers, Numbers]:
        allowed, least = self.allowed[layer.position], min(prices.values())
        spans, kinds = np.unique(np.column_stack([layer.lows, layer.highs]), axis=0, return_inverse=True)
        best = [
            min(ranges.values(ranges.intersection([(low, high)], allowed)), key=prices.__getitem__, default=low)
            for low, high in spans.tolist()
        ]
        return np.array(best)[kinds.ravel()], np.array([prices[each] - least for each in best], object)[kinds.ravel()]
