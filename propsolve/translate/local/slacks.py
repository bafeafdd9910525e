"""Variables that only take up slack, so that they may as well be as small as the others allow."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from propcore.clock import Clock
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear, Max
from propsolve.expressions.base import Expression, Variable, as_expression
from propsolve.expressions.logic import Comparison
from propsolve.problem.snapshot import Problem
from propsolve.translate.forms import linear_form, normal_form
from propsolve.translate.local.followers import Definitions

# A flag in more constraints is a decision.
MAX_USES = 6


def sum_of(weights: dict[Any, int], constant: int, sign: int, without: Collection[Any]) -> Expression:
    kept = {x: sign * weight for x, weight in weights.items() if x not in without}
    return Linear((*kept, as_expression(constant)), (*kept.values(), sign))


def slack_definitions(
    constraints: Sequence[Expression], goal: Sequence[tuple[Expression, int]], excluded: Collection[Any]
) -> Definitions:
    """Such as `late` in `late >= end - due`, and `short` and `spare` in `staff + short - spare == needed`.

    The `goal` is minimised. Nothing may want a slack larger, but for the constraints that define it.
    """
    terms = linear_form(goal)[0]
    barred = {x for x, weight in terms.items() if weight < 0}
    barred.update(walk.variables_in([leaf for leaf in terms if leaf.args]))
    pushed: dict[Any, list[tuple[Expression, dict[Any, int], int]]] = defaultdict(list)
    uses = Counter(x for node in constraints for x in walk.scope(node))
    balanced: list[Any] = []
    for node in constraints:
        if type(node) is not Comparison or node.symbol == "!=":
            barred.update(walk.variables_in([node]))
            continue
        weights, constant = normal_form(node)
        barred.update(walk.variables_in([leaf for leaf in weights if leaf.args]))
        lifted = [x for x, weight in weights.items() if weight < 0 or node.symbol == "=="]
        for x in lifted:
            pushed[x].append((node, weights, constant))
        if node.symbol == "==":
            balanced.append((node, weights, constant))
        else:  # only one of the variables that could meet it may do so: one that nothing else reads, or the widest
            free = [x for x in lifted if type(x) is Variable and x not in excluded]
            ranks = {x: (uses[x] == 1, x.ub - x.lb) for x in free}
            runner_up = sorted(ranks.values())[-2:-1]
            barred.update(x for x in free if weights[x] < -1 or [ranks[x]] <= runner_up)

    def is_slack(x: Any) -> bool:
        return type(x) is Variable and x not in barred and x not in excluded and len(x.ranges) == 1

    found: Definitions = {}
    for node, weights, constant in balanced:
        own = [x for x in weights if abs(weights[x]) == 1 and is_slack(x) and len(pushed[x]) == 1]
        pair: list[Any] = [
            max((x for x in own if weights[x] == sign), key=lambda x: x.ub - x.lb, default=None) for sign in (1, -1)
        ]
        for x, other in (pair, pair[::-1]) if all(each is not None for each in pair) else ():
            needed = sum_of(weights, constant + weights[other] * other.lb, -weights[x], set(pair))
            found[x] = Max(x.lb, needed), [node]
        if len(own) == 1 and not own[0].is_boolean:
            found[own[0]] = sum_of(weights, constant, -weights[own[0]], set(own)), [node]
    equations = {node for node, _, _ in balanced}
    for x, rows in pushed.items():
        if is_slack(x) and not any(node in equations for node, _, _ in rows):
            found[x] = (
                Max(x.lb, *[sum_of(weights, constant, 1, {x}) for _, weights, constant in rows]),
                [row[0] for row in rows],
            )
    return found


def slacks_in(
    problem: Problem, constraints: Sequence[Expression], excluded: Collection[Any], clock: Clock
) -> Definitions:
    """`slack_definitions`, from only those of a problem's constraints that could have a slack."""
    variables = problem.variables
    members, starts = (np.array(each, np.int64) for each in walk.flat_scopes(constraints, len(variables), clock))
    is_wide = np.array([x.ranges[-1][1] - x.ranges[0][0] > 1 for x in variables], bool)
    may_follow = is_wide | (np.bincount(members, minlength=len(variables)) <= MAX_USES)
    may_follow[[x.position for x in excluded]] = False
    numbers = np.unique(np.searchsorted(starts, np.flatnonzero(may_follow[members]), "right") - 1)
    clock.spend(3000 * len(numbers) + 200 * int(np.diff(starts)[numbers].sum()))
    goal = [(each.expression, -1 if each.maximize else 1) for each in problem.goals]
    others = {variables[position] for position in np.flatnonzero(~may_follow).tolist()}
    return slack_definitions([constraints[each] for each in numbers.tolist()], goal, others)


def loose(slacks: Definitions, constraints: Sequence[Expression]) -> Definitions:
    """Those of the slacks that no constraint reads but the ones that they define, or that other loose slacks do."""
    while slacks:
        defining = {node for _, nodes in slacks.values() for node in nodes}
        tight = {x for x in walk.variables_in([node for node in constraints if node not in defining]) if x in slacks}
        if not tight:
            break
        kept = {node for x in tight for node in slacks[x][1]}
        slacks = {x: each for x, each in slacks.items() if kept.isdisjoint(each[1])}
    return slacks
