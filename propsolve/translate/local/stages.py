"""The constraints and the objective that a method on whole plans does not know, as a graph in stages."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence

from propcore.clock import Clock
from propcore.local import kinds
from propcore.local.graph import Graph
from propcore.local.nodes import Node, Nodes
from propcore.local.rules import Rules
from propsolve.expressions.base import Expression, as_expression
from propsolve.translate.local.graph import GraphBuilder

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
    total = builder.cost_node(*cost or (as_expression(0), 1))
    listed = builder.nodes.listed()
    stages = stages_of(listed, times)
    broken = [number for number, node in enumerate(listed) if node.kind == kinds.EXCESS]
    sums = range(len(listed), len(listed) + 3)
    for stage in (ON_MODES, ON_TIMES, CALLING):
        # Its bounds are never read. They tell it from any other sum.
        listed.append(Node(kinds.SUM, 0, -1 - stage, [(number, 1) for number in broken if stages[number] == stage]))
        stages.append(stage)
    wanted = directions(listed, total)
    delayable = frozenset(position for position, node in builder.free.items() if wanted[node] & HIGHER)
    table, numbers = Nodes(), {}  # type: Nodes, dict[int, int]
    table.pieces = builder.nodes.pieces
    for old in sorted(range(len(stages)), key=stages.__getitem__):
        numbers[old] = table.add(renumbered(listed[old], numbers))
    nodes = [-1] * size
    for position, node in builder.free.items():
        nodes[position] = numbers[node]
    graph = Graph(table, clock, builder.calls)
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
        elif node.kind in (kinds.WITHIN, kinds.EXCESS, kinds.DISTANCE):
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
