"""Flattens nested sums into one weight for each term, and a constant."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from propcore.variable import IntVar
from propcore.watchdog import interruptible
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import Comparison

# Each symbol as one of three, with the sign of the terms and what the constant loses.
NORMAL_FORMS = {
    "==": ("==", 1, 0),
    "!=": ("!=", 1, 0),
    "<=": ("<=", 1, 0),
    "<": ("<=", 1, 1),
    ">=": ("<=", -1, 0),
    ">": ("<=", -1, 1),
}
# Bounds the walk, which visits a shared node once for each use.
MAX_PLAIN_PARTS = 64


def summands(node: Expression) -> Sequence[Expression]:
    return node.args if isinstance(node, Linear) else ()


def linear_form(parts: Sequence[tuple[Expression, int]]) -> tuple[dict[Expression, int], int]:
    """A weighted sum of expressions as weights of non-linear leaves, and a constant.

    A leaf whose weights cancel stays, with weight 0: it must still be defined.
    """
    nodes = list(interruptible(walk.postorder([node for node, _ in parts], summands)))
    weights = dict.fromkeys(nodes, 0)
    for node, weight in parts:
        weights[node] += weight
    constant = 0
    for node in interruptible(reversed(nodes)):
        if isinstance(node, Linear):
            weight = weights.pop(node)
            for arg, coefficient in zip(interruptible(node.args), node.coefficients, strict=True):
                weights[arg] += weight * coefficient
        elif type(node) is Constant:
            constant += weights.pop(node) * node.value
    return weights, constant


def normal_form(node: Comparison) -> tuple[dict[Expression, int], int]:
    """The weights and the constant of a sum that is at most 0, or for == and !=, that is compared with 0."""
    _, sign, loss = NORMAL_FORMS[node.symbol]
    weights, constant = linear_form([(node.args[0], sign), (node.args[1], -sign)])
    return weights, constant + loss


def plain_form(node: Comparison, variables: Mapping[int, IntVar]) -> tuple[dict[IntVar, int], int] | None:
    """The weights and the right-hand side of a small comparison of sums of variables; None for any other.

    Large models are mostly made of these, and they need no table, shared term or test of definedness.
    """
    weights: dict[IntVar, int] = {}
    constant = 0
    parts: list[Any] = list(node.args)
    factors = [1, -1]
    place = 0
    while place < len(parts):
        part = parts[place]
        weight = factors[place]
        place += 1
        kind = type(part)
        if kind is Variable:
            x = variables[part.position]
            weights[x] = weights.get(x, 0) + weight
        elif kind is Constant:
            constant -= weight * part.value
        elif (kind is Linear or isinstance(part, Linear)) and len(parts) < MAX_PLAIN_PARTS:
            parts += part.args
            for coefficient in part.coefficients:
                factors.append(weight * coefficient)
        else:
            return None
    return weights, constant
