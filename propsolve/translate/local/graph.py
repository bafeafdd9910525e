"""Turns a model's expressions into the nodes of a graph for local search.

What local search finds is only a proposal, which is then checked. So a term that is undefined may have
any value here.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import singledispatchmethod
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from propcore.clock import Clock
from propcore.constants import STAR
from propcore.local import kinds
from propcore.local.nodes import Node, Nodes
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.base import GlobalConstraint, Wrapper
from propsolve.constraints.calendars.steps import Pieces, Piecewise
from propsolve.constraints.counting import Among, AtLeast, Count, CountBound, GlobalCardinality, NValues
from propsolve.constraints.custom import Custom
from propsolve.constraints.languages import Regular
from propsolve.constraints.routing import Routes, SubCircuit
from propsolve.constraints.scheduling import Scheduling
from propsolve.constraints.tables import Table
from propsolve.expressions import arithmetic, walk
from propsolve.expressions.base import Constant, Expression, Variable, as_condition
from propsolve.expressions.element import Element, FlatIndex, Lookup
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.support import ranges
from propsolve.translate.builder import STEP
from propsolve.translate.local.calls import definition_of, violation_of
from propsolve.translate.local.sums import MAX_EDGES, MAX_VALUE, SumReader, Unsuited

MAX_CELLS = 1 << 14
# A longer sum gets a node of its own at once.
MAX_LOOSE = 8
# What an integer expression without a rule of its own is taken to stay within.
MAX_CALLED = 1 << 32
# Their decompositions are large, and would not show a move which way to go.
ALWAYS_CALLED = (Scheduling, Routes, SubCircuit)
INTERVALS = {"==": (0, 0), "<=": (-math.inf, 0), "<": (-math.inf, -1), ">=": (0, math.inf), ">": (1, math.inf)}


class NoRule(Exception):
    """The graph has no nodes for this expression, so its definition is called."""


class Total(NamedTuple):
    """A weighted sum of nodes. It gets a node of its own only where one is needed."""

    weights: dict[int, int]
    constant: int = 0


def combined(parts: Iterable[tuple[Total, int]], constant: int = 0) -> Total:
    weights: dict[int, int] = {}
    for part, factor in parts:
        constant += factor * part.constant
        for node, weight in part.weights.items():
            weights[node] = weights.get(node, 0) + factor * weight
    return Total({node: weight for node, weight in weights.items() if weight}, constant)


def added(parts: Iterable[Total]) -> Total:
    return combined((part, 1) for part in parts)


def negated(truth: Total) -> Total:
    return combined([(truth, -1)], 1)


class GraphBuilder:
    """`free` gives, by its position, the node of each variable that the search may change.

    One that has a definition is computed from it instead, and one whose `bounds` meet is a constant. A global
    constraint on more than `most_decomposed` items is called. The graph `is_exact` if no term can be undefined.
    """

    def __init__(
        self,
        bounds: Callable[[int], tuple[int, int]],
        definitions: dict[Expression, Expression],
        clock: Clock,
        most_decomposed: int = MAX_EDGES,
    ) -> None:
        self.clock = clock
        self.bounds = bounds
        self.definitions = definitions
        self.most_decomposed = most_decomposed
        self.nodes = Nodes()
        self.calls: list[Callable[[list[int]], int]] = []
        self.parts = 0
        self.piece_tables: dict[Pieces, int] = {}
        self.totals: dict[Expression, Total] = {}
        self.sums = SumReader(self.nodes, bounds, definitions, clock)
        self.free = self.sums.free
        self.is_exact = True

    # Nodes

    def node(self, kind: int, low: int, high: int, terms: Sequence[tuple[int, int]] = (), *details: int) -> int:
        self.clock.spend(6 * STEP + 32 * len(terms))
        if self.nodes.edges + 4 * self.nodes.count > MAX_EDGES or max(-low, high, *map(abs, details)) > 2 * MAX_VALUE:
            raise Unsuited
        return self.nodes.add(Node(kind, low, high, terms, *details))

    def single(self, *arguments: Any) -> Total:
        return Total({self.node(*arguments): 1})

    def extent(self, total: Total) -> tuple[int, int]:
        low = high = total.constant
        for number, weight in total.weights.items():
            ends = [weight * end for end in self.nodes.extent(number)]
            low, high = low + min(ends), high + max(ends)
            if max(-low, high, abs(weight), *map(abs, ends)) > MAX_VALUE:
                raise Unsuited
        return low, high

    def sum_node(self, total: Total) -> int:
        return self.node(kinds.SUM, *self.extent(total), sorted(total.weights.items()), total.constant)

    def cost_node(self, objective: Expression, sign: int) -> int:
        """A sum with a child for each term."""
        return self.sums.whole_sum(objective, sign, self.of)

    def node_of(self, total: Total) -> int:
        if not total.weights:
            return self.node(kinds.CONSTANT, total.constant, total.constant)
        if total.constant == 0 and list(total.weights.values()) == [1]:
            return next(iter(total.weights))
        return self.sum_node(total)

    def interval(self, kind: int, total: Total, first: float, last: float) -> Total:
        """Whether the total lies in `first..last`, or how far outside."""
        low, high = self.extent(total)
        first, last = int(max(first, low)), int(min(last, high))
        if first > last or (first, last) == (low, high):
            return Total({}, int((first <= last) == (kind == kinds.WITHIN)))
        if kind == kinds.WITHIN and high - low == 1:
            return combined([(total, 1)], -low) if first == high else combined([(total, -1)], high)
        most = 1 if kind == kinds.WITHIN else max(first - low, high - last)
        first, last = first - total.constant, last - total.constant
        if total.weights[min(total.weights)] < 0:  # so that a sum and its negation are one node
            total, first, last = combined([(total, -1)]), -last, -first
        return self.single(kind, 0, most, [(self.node_of(Total(total.weights)), 1)], first, last)

    def positive_part(self, total: Total) -> Total:
        return total if self.extent(total)[0] >= 0 else self.interval(kinds.DISTANCE, total, -math.inf, 0)

    def within(self, total: Total, first: float, last: float) -> Total:
        return self.interval(kinds.WITHIN, total, first, last)

    def member(self, total: Total, allowed: ranges.Ranges) -> Total:
        return added(self.within(total, *each) for each in allowed)

    def equal(self, first: Total, second: Total) -> Total:
        return self.within(combined([(first, 1), (second, -1)]), 0, 0)

    def maximum(self, items: Sequence[Total], sign: int) -> Total:
        """With a sign of -1, the minimum."""
        if len(items) == 2 and not (floor := min(items, key=lambda each: len(each.weights))).weights:
            above = combined([(items[items[0] is floor], sign), (floor, -sign)])
            return combined([(self.positive_part(above), sign), (floor, 1)])
        lows, highs = zip(*[self.extent(combined([(each, sign)])) for each in items], strict=True)
        terms = [(self.node_of(each), sign) for each in items]
        return Total({self.node(kinds.MAXIMUM, max(lows), max(highs), terms): sign})

    def element(self, items: Sequence[int], index: Total) -> Total:
        lows, highs = zip(*map(self.nodes.extent, set(items)), strict=True)
        return self.single(kinds.ELEMENT, min(lows), max(highs), [(each, 1) for each in items], self.node_of(index))

    # Constraints

    def demand(self, total: Total, first: float, last: float) -> None:
        if self.interval(kinds.EXCESS, total, first, last).constant:
            raise Unsuited

    def require(self, root: Expression) -> None:
        waiting = [root]
        for node in waiting:
            if self.sums.require(node, self.of):
                continue
            if type(node) is And or isinstance(node, Wrapper):
                waiting += node.args
            elif type(node) is Comparison and node.symbol != "!=":
                self.demand(combined(zip(map(self.of, node.args), (1, -1), strict=True)), *INTERVALS[node.symbol])
            elif isinstance(node, Or):
                self.demand(added(map(self.of, node.parts())), 1, math.inf)
            elif isinstance(node, Custom) and node.has_violation and node.args:
                self.demand(self.called(node, violation_of(node, self.clock), 0, MAX_CALLED), 0, 0)
            elif self.is_decomposed(node):
                for total, first, last in self.demands(node, waiting.append):
                    self.demand(total, first, last)
            else:
                self.demand(self.of(node), 1, 1)

    def is_decomposed(self, node: Expression) -> bool:
        if isinstance(node, GlobalCardinality | CountBound):
            return True
        if not isinstance(node, GlobalConstraint) or isinstance(node, (Table, Regular, *ALWAYS_CALLED)):
            return False
        return len(node.args) <= self.most_decomposed and (node.decompose is not None or isinstance(node, AllDifferent))

    def demands(self, node: Any, later: Callable[[Expression], None]) -> Iterable[tuple[Total, float, float]]:
        """The intervals that a global constraint asks for. What it decomposes into goes to `later`."""
        if isinstance(node, AllDifferent):
            for x, y in combinations(map(self.of, node.args), 2):
                yield combined([(self.equal(x, y), 1), (self.member(x, node.excepted), -1)]), -1, 0
        elif isinstance(node, GlobalCardinality):
            items, ends = node.split(node.args)
            for value, low, high in node.by_value(ends):
                later(low <= (count := Count(items, value)))
                later(count <= high)
            for x in items if node.closed else ():
                later(InRanges((x,), ranges.of_values(node.values)))
        elif isinstance(node, CountBound):
            later(node.args[1] >= node.args[0] if isinstance(node, AtLeast) else node.args[1] <= node.args[0])
        else:
            for part in node.decomposition():
                self.parts += 1
                self.clock.spend(8 * STEP)
                if 16 * self.parts > MAX_EDGES:
                    raise Unsuited
                later(as_condition(part))

    # Expressions

    def operands(self, node: Expression) -> Sequence[Expression]:
        if node in self.totals:
            return ()
        if node in self.definitions:
            return [self.definitions[node]]
        return self.sums.leaves(node) if isinstance(node, arithmetic.Linear) else node.args

    def of(self, root: Expression) -> Total:
        for node in () if root in self.totals else walk.postorder([root], self.operands):
            if node not in self.totals:
                self.clock.spend(10 * STEP + STEP * min(len(node.args), 100))
                try:
                    is_defined = node.args and node in self.definitions
                    self.totals[node] = self.known(self.definitions[node]) if is_defined else self.rule(node)
                except NoRule:
                    low, high = (0, 1) if node.is_boolean else (-MAX_CALLED, MAX_CALLED)
                    self.totals[node] = self.called(node, definition_of(node, self.clock), low, high)
                    self.is_exact &= node.is_boolean
        return self.totals[root]

    def called(self, node: Expression, function: Callable[[list[int]], int], low: int, high: int) -> Total:
        terms = [(self.node_of(self.of(each)), 1) for each in node.args]
        self.calls.append(function)
        return self.single(kinds.CALL, low, high, terms, len(self.calls) - 1) if terms else Total({}, function([]))

    def known(self, node: Expression) -> Total:
        """An operand. One that is still being built closes a cycle of definitions, which is broken here."""
        if node not in self.totals:
            if type(node) is not Variable:
                raise Unsuited
            self.definitions.pop(node, None)
            self.totals[node] = self.rule(node)
        return self.totals[node]

    def arguments(self, node: Expression) -> list[Total]:
        return list(map(self.known, node.args))

    @singledispatchmethod
    def rule(self, node: Any) -> Total:
        raise NoRule

    @rule.register
    def of_constant(self, node: Constant) -> Total:
        return Total({}, node.value)

    @rule.register
    def of_variable(self, node: Variable) -> Total:
        if self.definitions.get(node) in self.totals:
            total = self.totals[self.definitions[node]]
            total = Total({self.node_of(total): 1}) if len(total.weights) > 1 else total
            if len(node.ranges) > 1:
                self.demand(self.member(total, node.ranges), 1, 1)
            self.demand(total, node.lb, node.ub)
            return total
        low, high = self.bounds(node.position)
        return Total({}, low) if low == high else Total({self.sums.variable(node.position, low, high): 1})

    @rule.register
    def of_sum(self, node: arithmetic.Linear) -> Total:
        return Total(*self.sums.total(node, self.known, MAX_LOOSE))

    @rule.register
    def of_comparison(self, node: Comparison) -> Total:
        left, right = self.arguments(node)
        if node.symbol == "!=":
            return negated(self.equal(left, right))
        return self.within(combined([(left, 1), (right, -1)]), *INTERVALS[node.symbol])

    @rule.register
    def of_membership(self, node: InRanges) -> Total:
        return self.member(self.known(node.args[0]), node.ranges)

    @rule.register
    def of_negation(self, node: Not) -> Total:
        return negated(self.known(node.args[0]))

    @rule.register
    def of_junction(self, node: And | Or) -> Total:
        return self.within(added(self.arguments(node)), len(node.args) if type(node) is And else 1, math.inf)

    @rule.register
    def of_extremum(self, node: arithmetic.Extremum) -> Total:
        return self.maximum(self.arguments(node), 1 if isinstance(node, arithmetic.Max) else -1)

    @rule.register
    def of_absolute(self, node: arithmetic.Absolute) -> Total:
        low, high = self.extent(x := self.known(node.args[0]))
        if low >= 0 or high <= 0:
            return combined([(x, 1 if low >= 0 else -1)])
        return self.interval(kinds.DISTANCE, x, 0, 0)

    @rule.register
    def of_product(self, node: arithmetic.Product | arithmetic.Power) -> Total:
        x, y = self.arguments(node)
        if isinstance(node, arithmetic.Power):
            if y != Total({}, 2):
                raise NoRule
            y = x
        corners = [left * right for left in self.extent(x) for right in self.extent(y)]
        return self.single(kinds.PRODUCT, min(corners), max(corners), [(self.node_of(x), 1), (self.node_of(y), 1)])

    @rule.register(arithmetic.Quotient)
    @rule.register(arithmetic.Remainder)
    @rule.register(arithmetic.TruncatedQuotient)
    @rule.register(arithmetic.TruncatedRemainder)
    def of_division(self, node: Expression) -> Total:
        x, y = self.arguments(node)
        if min(self.extent(x)[0], self.extent(y)[0]) < 0:
            raise NoRule
        self.is_exact &= self.extent(y)[0] > 0
        kind = (
            kinds.QUOTIENT if isinstance(node, arithmetic.Quotient | arithmetic.TruncatedQuotient) else kinds.REMAINDER
        )
        return self.single(kind, 0, self.extent(x)[1], [(self.node_of(x), 1), (self.node_of(y), 1)])

    @rule.register
    def of_element(self, node: Element) -> Total:
        *items, index = self.arguments(node)
        if isinstance(node, Lookup):
            items = [Total({}, value) for value in node.array.values]
        self.demand(index, 0, len(items) - 1)
        return self.element(list(map(self.node_of, items)), index)

    @rule.register
    def of_pieces(self, node: Piecewise) -> Total:
        x, pieces = self.known(node.args[0]), node.pieces
        if pieces not in self.piece_tables:
            cells = [cell for piece in zip(*pieces, strict=True) for cell in piece]
            if max(map(abs, cells)) > MAX_VALUE:
                raise NoRule
            self.piece_tables[pieces] = self.nodes.add_pieces(cells)
        extent = pieces.extent(*self.extent(x))
        return self.single(kinds.PIECES, *extent, [(self.node_of(x), 1)], self.piece_tables[pieces], len(pieces.starts))

    @rule.register
    def of_flat_index(self, node: FlatIndex) -> Total:
        indices = self.arguments(node)
        for index, length in zip(indices, node.shape, strict=True):
            self.demand(index, 0, length - 1)
        return combined((index, math.prod(node.shape[axis + 1 :])) for axis, index in enumerate(indices))

    @rule.register
    def of_conditional(self, node: arithmetic.Conditional) -> Total:
        condition, if_true, if_false = self.arguments(node)
        return self.element([self.node_of(if_false), self.node_of(if_true)], condition)

    @rule.register
    def of_count(self, node: Count) -> Total:
        *items, value = self.arguments(node)
        return added(self.equal(x, value) for x in items)

    @rule.register
    def of_among(self, node: Among) -> Total:
        return added(self.member(x, node.ranges) for x in self.arguments(node))

    @rule.register
    def of_n_values(self, node: NValues) -> Total:
        items = self.arguments(node)
        lows, highs = zip(*map(self.extent, items), strict=True) if items else ([0], [0])
        values = range(min(lows), max(highs) + 1)
        if len(values) * len(items) > MAX_CELLS * 16:
            raise NoRule
        return added(self.within(added(self.within(x, each, each) for x in items), 1, math.inf) for each in values)

    @rule.register
    def of_automaton(self, node: Regular) -> Total:
        """Each state is an element of the table of moves. State 0 is a dead end, to which unknown symbols lead."""
        symbols = [symbol for moves in node.moves for symbol, _ in moves]
        low, high = min(symbols, default=0) - 1, max(symbols, default=0) + 1
        width = high - low + 1
        is_deterministic = all(len(dict(moves)) == len(moves) for moves in node.moves)
        if not is_deterministic or width * len(node.moves) * len(node.args) > 4 * MAX_CELLS:
            raise NoRule
        heads = [dict(moves).get(symbol, -1) + 1 for moves in ((), *node.moves) for symbol in range(low, high + 1)]
        numbers = {head: self.node_of(Total({}, head)) for head in {0, 1, *heads}}
        state = Total({}, 1)
        for x in self.arguments(node):
            symbol = self.maximum([self.maximum([x, Total({}, low)], 1), Total({}, high)], -1)
            state = self.element([numbers[head] for head in heads], combined([(state, width), (symbol, 1)], -low))
        return self.element([numbers[each in node.accepting] for each in range(-1, len(node.moves))], state)

    @rule.register
    def of_table(self, node: Table) -> Total:
        """An element of the array of all its tuples."""
        items = self.arguments(node)
        extents = list(map(self.extent, items))
        shape = [high - low + 1 for low, high in extents]
        if not items or math.prod(shape) > MAX_CELLS:
            raise NoRule
        cells, rows = np.zeros(shape, bool), node.rows.matrix
        lows, highs = np.array(extents).T
        cells[tuple((rows[((lows <= rows) & (rows <= highs)).all(axis=1)] - lows).T)] = True
        self.clock.spend(4 * rows.size + 30 * cells.size)
        for row in rows[(rows == STAR).any(axis=1)].tolist():
            self.clock.spend(STEP * len(row))
            pairs = list(zip(row, extents, strict=True))
            if all(cell == STAR or low <= cell <= high for cell, (low, high) in pairs):
                cells[tuple(slice(None) if cell == STAR else cell - low for cell, (low, _) in pairs)] = True
        truths = [self.node_of(Total({}, truth)) for truth in (0, 1)]
        strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
        shift = sum(stride * low for stride, (low, _) in zip(strides, extents, strict=True))
        index = combined(zip(items, strides, strict=True), -shift)
        return self.element([truths[each] for each in (cells ^ node.forbidden).ravel().tolist()], index)
