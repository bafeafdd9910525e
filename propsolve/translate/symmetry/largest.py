"""Lets values be labels although the largest of them is minimised, as colours and bins often are.

Such a model is not symmetric. But to exchange a value that is used for a smaller one never raises the largest, and
that is the only exchange that value precedence asks for.
"""

from __future__ import annotations

from typing import Any

from attrs import evolve

from propsolve.constraints.counting import NValues
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Max
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.problem.snapshot import Problem
from propsolve.translate.forms import linear_form, normal_form
from propsolve.translate.local.followers import conjuncts


def variables_of(node: Expression) -> list[Any]:
    """Those of which it is the largest, if it is written so."""
    items = list(node.args) if type(node) is Max else [node]
    return items if all(type(x) is Variable for x in items) else []


def bounded_by(top: Any, node: Expression, is_alone: bool) -> list[Any]:
    """The variables of a constraint that holds `top` above them by a fixed amount, and lets it follow them down."""
    if type(node) is not Comparison or node.symbol == "!=":
        return []
    weights, constant = normal_form(node)
    own = weights.pop(top, 0)
    if len(weights) != 1 or abs(own) != 1 or sum(weights.values()) != -own:
        return []
    items = variables_of(*weights)
    if node.symbol != "==":
        return items if own < 0 else []
    can_follow = is_alone and len(top.ranges) == 1 and items and top.lb <= max(x.lb for x in items) - own * constant
    return items if can_follow else []


def without_largest(problem: Problem) -> tuple[Problem, set[int]]:
    """A stand-in that counts the values instead, and the positions of the variables whose largest was minimised."""
    if len(problem.goals) != 1:
        return problem, set()
    (goal,) = problem.goals
    weights, _ = linear_form([(goal.expression, -1 if goal.maximize else 1)])
    if len(weights) != 1 or min(weights.values()) <= 0:
        return problem, set()
    (top,), kept, uses = weights, list[Expression](), list[Any]()
    for node in conjuncts(problem.constraints):
        (uses if type(top) is Variable and top in set(walk.scope(node)) else kept).append(node)
    groups = [bounded_by(top, node, len(uses) == 1) for node in uses] or [variables_of(top)]
    items = list(dict.fromkeys(x for group in groups for x in group))
    if not all(groups) or len(items) < 2 or top in set(items) or len({normal_form(node)[1] for node in uses}) > 1:
        return problem, set()
    if uses:
        problem = evolve(problem, constraints=(*kept, NValues(items) <= top))
    else:
        problem = evolve(problem, goals=(goal._replace(expression=NValues(items)),))
    return problem, {x.position for x in items}
