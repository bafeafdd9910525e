"""The parts of a model that share no variable, and which of them are alike."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

from propcore.clock import Clock
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.support.partition import Partition

Part = tuple[list[Variable], list[Expression]]


def independent_parts(variables: Sequence[Variable], constraints: Sequence[Expression], clock: Clock) -> list[Part]:
    """A variable in no constraint is in no part, and nor is a constraint on no variable."""
    members, starts = walk.flat_scopes(constraints, len(variables), clock)
    partition = Partition(len(variables))
    for first, end in pairwise(starts):
        partition.join(members[first:end])
        clock.spend(200 + 10 * (end - first))
    found: dict[int, list[Expression]] = {}
    for node, (first, end) in zip(constraints, pairwise(starts), strict=True):
        if first < end:
            found.setdefault(partition.root(members[first]), []).append(node)
    parts = [part for part in partition.parts() if partition.root(part[0]) in found]
    return [([variables[each] for each in part], found[partition.root(part[0])]) for part in parts]


def likeness(variables: Sequence[Variable], constraints: Sequence[Expression], clock: Clock) -> Hashable:
    """It is the same for two parts that are written alike, each on its own variables."""
    ranks = {x.position: rank for rank, x in enumerate(variables)}
    numbers: dict[Expression, int] = {}
    key: list[Any] = [x.ranges for x in variables]
    for node in walk.postorder(constraints):
        numbers[node] = len(numbers)
        if isinstance(node, Variable):
            key.append(ranks[node.position])
        else:
            parameters = node.parameters() if node.tabulable or node.shareable else id(node)
            key.append((type(node), parameters, *map(numbers.get, node.args)))
    clock.spend(300 * len(numbers))
    return (*key, *map(numbers.get, constraints))
