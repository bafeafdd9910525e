"""Brings the constraints of a model into the small pieces that the reader knows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from propsolve.constraints.base import Wrapper
from propsolve.constraints.tasks import Span
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import And, Comparison, Or
from propsolve.problem.snapshot import Problem
from propsolve.translate.local.followers import Followers, Setting
from propsolve.translate.local.sums import MAX_VALUE


def flattened(constraints: Sequence[Expression]) -> Iterator[Expression]:
    waiting = list(constraints)
    for node in waiting:
        if type(node) is And or isinstance(node, Wrapper):
            waiting += node.args
        elif type(node) is Span:
            waiting += node.equations(lambda time: (-MAX_VALUE >> 2, MAX_VALUE >> 2))
        elif type(node) is Or and len(node.args) == 2 and type(node.args[1]) is And and not node.args[0].args[2:]:
            waiting += [Or(node.args[0], each) for each in node.args[1].args if not is_trivial(each)]
        else:
            yield node


def is_trivial(node: Expression) -> bool:
    return type(node) is Comparison and node.symbol == "==" and node.args[0] is node.args[1] and not node.args[0].args


def followers_in(problem: Problem, starts: set[Variable], measures: set[Variable]) -> Followers:
    """An implication whose condition turns out to be fixed, as for a task with one option, may define one more."""
    constraints = list(flattened(problem.constraints))
    followers = Followers(constraints, starts, measures)
    blank, implied = Setting({}, followers, problem.variables), {}
    for node in constraints:
        for excuse, other in (node.args, node.args[::-1]) if type(node) is Or and len(node.args) == 2 else ():
            if type(other) is Comparison and other.symbol == "==" and followers.bases([excuse]) == frozenset():
                implied[node] = node if blank.of(excuse) else other
    return Followers([implied.get(node, node) for node in constraints], starts, measures) if implied else followers
