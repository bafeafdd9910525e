"""The constraints and the objective that a method on whole plans does not know, as a graph in stages."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence

from propcore.clock import Clock
from propcore.local import kinds
from propcore.local.graph import Graph, Node
from propcore.local.rules import Rules
from propsolve.expressions.base import Expression
from propsolve.translate.local.graph import GraphBuilder, Total, combined

# A global constraint on more variables is called, since its decomposition would cost more.
MAX_DECOMPOSED = 40
ON_MODES, ON_TIMES, CALLING = range(3)
LOWER, HIGHER = 1, 2


class Unreadable(Exception):
    """The model has no plan that a method on whole plans could take, for this reason."""


def build_rules(
    bounds: Callable[[int], tuple[int, int]],
    size: int,
    definitions: Mapping[Expression, Expression],
    constraints: Sequence[Expression],
    cost: tuple[Expression, int] | None,
    times: Collection[int],
    clock: Clock,
) -> Rules:
    """Of `size` variables, those at the positions in `times` change with the schedule. `cost` has a sign."""
    builder = GraphBuilder(bounds, dict(definitions), clock, MAX_DECOMPOSED)
    for each in constraints:
        builder.require(each)
    total = builder.sum_node(combined([(builder.of(cost[0]), cost[1])]) if cost else Total({}))
    stages = stages_of(builder.nodes, times)
    sums = []
    for stage in (ON_MODES, ON_TIMES, CALLING):
        broken = [number for number, node in enumerate(builder.nodes) if node.kind == kinds.EXCESS]
        builder.nodes.append(Node(kinds.SUM, 0, 0, [(number, 1) for number in broken if stages[number] == stage]))
        sums.append(len(stages))
        stages.append(stage)
    wanted = directions(builder.nodes, total)
    delayable = frozenset(position for position, node in builder.free.items() if wanted[node] & HIGHER)
    order = sorted(range(len(stages)), key=stages.__getitem__)
    numbers = {old: new for new, old in enumerate(order)}
    nodes = [-1] * size
    for position, node in builder.free.items():
        nodes[position] = numbers[node]
    graph = Graph([renumbered(builder.nodes[old], numbers) for old in order], clock, builder.calls)
    return Rules(graph, nodes, numbers[sums[0]], numbers[total], numbers[sums[1]], numbers[sums[2]], delayable)


def children_of(node: Node) -> list[int]:
    return [child for child, _ in node.terms] + [node.first] * (node.kind == kinds.ELEMENT)


def stages_of(nodes: Sequence[Node], times: Collection[int]) -> list[int]:
    stages: list[int] = []
    for node in nodes:
        own = CALLING if node.kind == kinds.CALL else int(node.kind == kinds.VARIABLE and node.first in times)
        stages.append(max([own, *map(stages.__getitem__, children_of(node))]))
    return stages


def renumbered(node: Node, numbers: Mapping[int, int]) -> Node:
    first = numbers[node.first] if node.kind == kinds.ELEMENT else node.first
    return node._replace(terms=[(numbers[child], weight) for child, weight in node.terms], first=first)


def directions(nodes: Sequence[Node], cost: int) -> list[int]:
    """For each node, whether the cost or a rule may gain if it is LOWER, HIGHER, or both."""
    wanted = [LOWER * (number == cost or node.kind == kinds.EXCESS) for number, node in enumerate(nodes)]
    for number in reversed(range(len(nodes))):
        node, own = nodes[number], wanted[number]
        opposite = own >> 1 | (own & 1) << 1
        if node.kind in (kinds.SUM, kinds.MAXIMUM):
            for child, weight in node.terms:
                wanted[child] |= own if weight > 0 else opposite
        elif node.kind in (kinds.WITHIN, kinds.EXCESS):
            child = node.terms[0][0]
            rising, falling = (own, opposite) if node.kind == kinds.WITHIN else (opposite, own)
            wanted[child] |= rising * (node.first > nodes[child].low) | falling * (node.last < nodes[child].high)
        elif node.kind == kinds.ELEMENT or (
            node.kind == kinds.PRODUCT and all(nodes[x].low >= 0 for x, _ in node.terms)
        ):
            for child, _ in node.terms:
                wanted[child] |= own
            if node.kind == kinds.ELEMENT and own:
                wanted[node.first] = LOWER | HIGHER
        elif own:
            for child, _ in node.terms:
                wanted[child] = LOWER | HIGHER
    return wanted
