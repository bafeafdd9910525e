"""Replaces a compound expression on a few small domains by its table.

One table is domain consistent where a tree of propagators is not, and usually faster too.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from itertools import islice

import numpy as np

from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.tables import Rows
from propsolve.errors import RangeError
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import (
    Absolute,
    Conditional,
    Extremum,
    Linear,
    Product,
    Quotient,
    TruncatedQuotient,
)
from propsolve.expressions.base import Constant, Constraint, Expression, Variable
from propsolve.expressions.logic import Comparison, InRanges, Junction, Not
from propsolve.support import ranges
from propsolve.translate.builder import Builder, Literal
from propsolve.translate.grid import evaluate_grid
from propsolve.translate.tables import Tables, current_values

MAX_NODES = 120
MAX_TUPLES = 1 << 16
# Connectives over linear comparisons propagate well enough, and faster than a large table.
MAX_TUPLES_IF_LINEAR = 1 << 12
# A table has a row for each value of a variable, and a schedule has thousands of terms on a long horizon. So a wider
# variable gets none, unless a constraint on it alone just narrows it. A term that is linear in pieces, as
# Max(0, end - due) is, loses least by being filtered on bounds.
MAX_VALUES, MAX_VALUES_IF_PIECEWISE = 1 << 12, 1 << 8


def small_tree(root: Expression) -> list[Expression] | None:
    """The nodes in postorder, if they are few and all may be tabulated."""
    budget = MAX_NODES

    def children(node: Expression) -> tuple[Expression, ...]:
        nonlocal budget
        budget -= len(node.args) if node.tabulable else MAX_NODES + 1
        return node.args if budget >= 0 else ()

    nodes = list(islice(walk.postorder([root], children), MAX_NODES + 1))
    return nodes if budget >= 0 else None


def is_nearly_linear(node: Expression) -> bool:
    is_scaled_down = isinstance(node, Quotient | TruncatedQuotient) and type(node.args[1]) is Constant
    return is_scaled_down or isinstance(node, Linear | Constraint)


def is_piecewise_linear(node: Expression) -> bool:
    is_switched = isinstance(node, Product) and any(each.is_boolean for each in node.args)
    return is_switched or isinstance(node, Linear | Extremum | Absolute | Conditional | Constraint)


class Tabulator:
    """Turns small expressions into tables, which filter them fully.

    Each method declines, by returning False or None, where the ordinary rules do as well.
    """

    def __init__(self, builder: Builder, tables: Tables, variables: Mapping[int, IntVar]) -> None:
        """`variables` are the model's, by position."""
        self.builder = builder
        self.tables = tables
        self.variables = variables
        self.graphs: dict[Hashable, Rows | None] = {}

    def post(self, node: Expression) -> bool:
        found = self.graph(node, MAX_NODES if self.builder.strongest else 3, keep_value=False)
        if found:
            self.tables.post(*found)
        return found is not None

    def literal(self, node: Expression) -> Literal | None:
        found = None if isinstance(node, Not) else self.graph(node, 2, keep_value=True)
        if found is None:
            return None
        variables, rows = found
        if len(variables) == 1:
            allowed = rows.matrix[rows.matrix[:, 1] == 1, 0]
            return self.builder.membership(variables[0], ranges.of_array(allowed))
        flag = self.builder.flag()
        self.tables.post([*variables, flag], rows)
        return Literal(flag, True)

    def term(self, node: Expression) -> IntVar | None:
        found = self.graph(node, 2 if self.builder.strongest else 1, keep_value=True)
        if found is None:
            return None
        variables, rows = found
        result = self.builder.variable(ranges.of_array(rows.matrix[:, -1]))
        self.tables.post([*variables, result], rows)
        return result

    def max_tuples(self, nodes: list[Expression]) -> int:
        """How large a table may replace these nodes."""
        root = nodes[-1]
        inner = [node for node in nodes if type(node) not in (Variable, Constant)]
        if all(isinstance(node, Junction | Not) for node in inner):
            return 0
        if all(isinstance(node, Linear) for node in inner[:-1]):
            if isinstance(root, Comparison):
                return MAX_TUPLES if self.builder.strongest and root.symbol == "==" else 0
            if isinstance(root, Linear) or (isinstance(root, InRanges) and len(inner) == 1):
                return 0
        if not isinstance(root, Constraint) and not self.builder.strongest:
            return MAX_VALUES_IF_PIECEWISE if all(map(is_piecewise_linear, inner)) else MAX_VALUES
        is_linear = is_nearly_linear if self.builder.presolves else lambda node: isinstance(node, Linear | Constraint)
        if all(map(is_linear, inner)) and not self.builder.strongest:
            return MAX_TUPLES_IF_LINEAR
        return MAX_TUPLES

    def graph(self, root: Expression, max_variables: int, keep_value: bool) -> tuple[list[IntVar], Rows] | None:
        """The scope, and either the tuples on which `root` holds or every tuple followed by its value."""
        nodes = small_tree(root)
        if nodes is None:
            return None
        scope = {node.position: self.variables[node.position] for node in nodes if type(node) is Variable}
        if not 0 < len(scope) <= min(max_variables, 16):
            return None
        if math.prod(x.size for x in scope.values()) > self.max_tuples(nodes):
            return None
        if len(scope) > 1 and max(x.size for x in scope.values()) > MAX_VALUES and not self.builder.strongest:
            return None
        places = {node: place for place, node in enumerate(nodes)}
        axes = {position: axis for axis, position in enumerate(scope)}
        shape = tuple(
            axes[node.position]
            if type(node) is Variable
            else (type(node), node.parameters(), *[places[arg] for arg in node.args])
            for node in nodes
        )
        key = (shape, keep_value, *[tuple(x.ranges()) for x in scope.values()])
        if key not in self.graphs:
            self.graphs[key] = self.compute_graph(nodes, scope, keep_value)
        rows = self.graphs[key]
        return None if rows is None else (list(scope.values()), rows)

    def compute_graph(self, nodes: list[Expression], scope: dict[int, IntVar], keep_value: bool) -> Rows | None:
        axes = {position: current_values(x) for position, x in scope.items()}
        try:
            grid = evaluate_grid(nodes, axes, self.builder.store.clock)
        except RangeError:
            return None
        if grid.dtype == object and any(value is None or abs(value) > LIMIT for value in grid.flat):
            return None
        places = np.nonzero(np.ones(grid.shape, bool) if keep_value else grid)
        columns = [values[place] for values, place in zip(axes.values(), places, strict=True)]
        return Rows(np.column_stack([*columns, grid[places].astype(np.int64)] if keep_value else columns))
