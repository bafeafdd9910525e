"""A whole problem as a graph for local search, with its cells and rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from propcore.clock import Clock
from propcore.local.cells import Cells
from propcore.local.graph import Graph
from propsolve.expressions.base import Constant, Expression, Variable, as_expression
from propsolve.expressions.logic import Comparison
from propsolve.problem.snapshot import Problem
from propsolve.translate.local.followers import Definitions, conjuncts
from propsolve.translate.local.graph import GraphBuilder
from propsolve.translate.local.shape import shape_of
from propsolve.translate.local.slacks import slacks_in


def equations_in(constraints: Sequence[Expression]) -> Definitions:
    """For each variable that is set equal to an expression, the first such."""
    found: Definitions = {}
    for node in constraints:
        if type(node) is Comparison and node.symbol == "==":
            for x, other in (node.args[::-1], node.args):
                if type(x) is Variable and type(other) is not Constant and x not in found:
                    found[x] = other, [node]
                    break
    return found


class Landscape:
    """The search changes the variables in `free`, and all others follow from those. Building it may raise `Unsuited`.

    If it `is_exact`, every assignment that breaks nothing in the graph is a solution.
    """

    def __init__(self, problem: Problem, bounds: Callable[[int], tuple[int, int]], clock: Clock) -> None:
        self.variables, self.clock = problem.variables, clock
        constraints = list(conjuncts(problem.constraints))
        given = equations_in(constraints)
        given |= slacks_in(problem, constraints, given, clock)
        builder = GraphBuilder(bounds, {x: expression for x, (expression, _) in given.items()}, clock)
        defining = {node for _, nodes in given.values() for node in nodes}
        for node in constraints:
            if node not in defining:
                builder.require(node)
        goal = problem.goals[0] if problem.goals else None
        self.followers = {x.position: builder.node_of(builder.of(x)) for x in given}  # type: ignore[attr-defined]
        self.cost = builder.cost_node(
            goal.expression if goal else as_expression(0), -1 if goal and goal.maximize else 1
        )
        for node in [node for x in given if x not in builder.definitions for node in given[x][1]]:
            builder.require(node)
        self.nodes, self.calls, self.free, self.is_exact = builder.nodes, builder.calls, builder.free, builder.is_exact
        self.lowest = [bounds(position)[0] for position in range(len(self.variables))]
        self.graph = Graph(self.nodes, clock, self.calls)
        self.choices, self.row_lengths = shape_of(self.graph, self.cost, self.free, self.variables)
        clock.spend(300 * len(self.free))

    def new_cells(self) -> Cells:
        """On a graph of their own, for one method."""
        cells = Cells(Graph(self.nodes, self.clock, self.calls), self.choices, self.row_lengths)
        self.load(cells.graph, self.lowest)
        return cells

    def load(self, graph: Graph, values: Sequence[int]) -> None:
        """From the values of all the variables."""
        graph.start_from([(node, values[position]) for position, node in self.free.items()])
        self.clock.spend(30 * len(self.free))

    def completed(self, free_values: Sequence[int]) -> tuple[int, ...]:
        """The values of all the variables."""
        values = list(self.lowest)
        for position, value in zip(self.free, free_values, strict=True):
            values[position] = value
        if self.followers:
            self.load(self.graph, values)
        for position, node in self.followers.items():
            values[position] = self.graph.value(node)
        return tuple(values)
