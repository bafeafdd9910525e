"""Variables that only take up slack, so that they may as well be as small as the others allow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear, Max
from propsolve.expressions.base import Expression, Variable, as_expression
from propsolve.expressions.logic import Comparison
from propsolve.translate.forms import NORMAL_FORMS, linear_form
from propsolve.translate.local.followers import Definitions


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
    balanced: list[Any] = []
    for node in constraints:
        if type(node) is not Comparison or node.symbol == "!=":
            barred.update(walk.variables_in([node]))
            continue
        symbol, sign, loss = NORMAL_FORMS[node.symbol]
        weights, constant = linear_form([(node.args[0], sign), (node.args[1], -sign)])
        barred.update(walk.variables_in([leaf for leaf in weights if leaf.args]))
        lifted = [x for x, weight in weights.items() if weight < 0 or symbol == "=="]
        for x in lifted:
            pushed[x].append((node, weights, constant + loss))
        if symbol == "==":
            balanced.append((node, weights, constant))
        else:  # only one of the variables that could meet it may do so
            free = [x for x in lifted if type(x) is Variable and x not in excluded]
            widths = sorted(x.ub - x.lb for x in free)
            barred.update(x for x in free if weights[x] < -1 or (widths[1:] and x.ub - x.lb <= widths[-2]))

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
    equations = {node for node, _, _ in balanced}
    for x, rows in pushed.items():
        if is_slack(x) and not any(node in equations for node, _, _ in rows):
            found[x] = (
                Max(x.lb, *[sum_of(weights, constant, 1, {x}) for _, weights, constant in rows]),
                [row[0] for row in rows],
            )
    return found
