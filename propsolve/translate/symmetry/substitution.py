"""Finds values that another can replace in every solution, at no cost (Freuder, 1991; Cooper, 1997).

A value is *substitutable* if each constraint on its variable allows the other value wherever it allows this one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.clock import Clock
from propsolve.constraints.tables import Table
from propsolve.errors import RangeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.problem.snapshot import Problem
from propsolve.support import ranges
from propsolve.translate.forms import linear_form, normal_form
from propsolve.translate.grid import evaluate_grid
from propsolve.translate.local.followers import conjuncts
from propsolve.translate.tabulation import small_tree

MAX_VALUES, MAX_TUPLES = 64, 1 << 14
# Entry [a, b] says that the value at place b can replace that at place a.
Relation = NDArray[np.bool_]


def values_of(x: Variable) -> NDArray[np.int64]:
    return np.fromiter(ranges.values(x.ranges), np.int64)


class Substitution:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.clock = problem, clock
        self.slopes: dict[Expression, dict[Expression, int] | None] = {}

    def slopes_of(self, node: Comparison) -> dict[Expression, int] | None:
        """The weights of an inequality, as a sum that must be small, if all its terms are variables."""
        if node not in self.slopes:
            weights, _ = normal_form(node)
            self.clock.spend(1000 + 300 * len(weights))
            self.slopes[node] = weights if all(type(x) is Variable for x in weights) else None
        return self.slopes[node]

    def allowed(self, node: Expression, x: Variable) -> NDArray[np.bool_] | None:
        """With a row for each value of x, and a column for each tuple of the others. None if that is too large."""
        scope = [x, *(each for each in walk.scope(node) if each is not x)]
        if np.prod([float(ranges.size(each.ranges)) for each in scope[:16]]) > MAX_TUPLES or scope[15:]:
            return None
        axes = {each.position: values_of(each) for each in scope}
        self.clock.spend(30_000)
        if type(node) is Table:
            if node.rows.starred or {type(each) for each in node.args} != {Variable} or len(node.args) > len(scope):
                return None
            columns = dict(zip(node.args, node.rows.matrix.T, strict=True))
            is_inside = np.all([np.isin(columns[each], axes[each.position]) for each in scope], axis=0)
            grid: Any = np.full([len(each) for each in axes.values()], node.forbidden)
            grid[tuple(np.searchsorted(axes[each.position], columns[each][is_inside]) for each in scope)] ^= True
            self.clock.spend(10 * node.rows.matrix.size)
        elif (nodes := small_tree(node)) is None:
            return None
        else:
            try:
                grid = evaluate_grid(nodes, axes, self.clock)
            except RangeError:
                return None
        return np.asarray(grid, bool).reshape(len(axes[x.position]), -1)

    def by_slope(self, x: Variable, weight: int) -> Relation:
        values = values_of(x)
        return np.sign(weight) * np.sign(values[None, :] - values[:, None]) <= 0

    def by_constraint(self, node: Expression, x: Variable) -> Relation | None:
        if type(node) is Comparison and node.symbol not in ("==", "!=") and (slopes := self.slopes_of(node)):
            return self.by_slope(x, (slopes[x] > 0) - (slopes[x] < 0))
        if (allowed := self.allowed(node, x)) is None:
            return None
        self.clock.spend(allowed.size * len(allowed) // 16)
        return allowed.astype(np.float32) @ (~allowed).astype(np.float32).T == 0

    def removals(self) -> Iterator[tuple[Variable, list[int]] | None]:
        """Each variable with the values that it can do without. It yields None where it may pause."""
        constraints = defaultdict(list)
        for node in conjuncts(self.problem.constraints):
            self.clock.spend(500)
            for x in walk.scope(node):
                constraints[x].append(node)
        costs: dict[Expression, int | None] = {}
        for goal in self.problem.goals:
            weights, _ = linear_form([(goal.expression, -1 if goal.maximize else 1)])
            costs = {**weights, **dict.fromkeys(walk.variables_in([each for each in weights if each.args]))}
        for x, own in constraints.items():
            if not 1 < ranges.size(x.ranges) <= MAX_VALUES or (cost := costs.get(x, 0)) is None:
                continue
            relation = self.by_slope(x, (cost > 0) - (cost < 0))
            for node in own:
                more = self.by_constraint(node, x)
                relation &= np.eye(len(relation), dtype=bool) if more is None else more
                self.clock.spend(3000)
                if relation.sum() == len(relation):
                    break
            # Of values that can replace each other, the first stays.
            is_spare = (relation & (~relation.T | np.tri(len(relation), k=-1, dtype=bool))).any(axis=1)
            yield (x, values_of(x)[is_spare].tolist()) if is_spare.any() else None
