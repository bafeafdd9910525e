"""One `Routes` or circuit as a graph: its arcs, their costs, and the variables that say which are taken."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.caching import cached_property
from propcore.routing.records import BARRED
from propsolve.constraints.routing import Circuit, Routes, SubCircuit
from propsolve.expressions.arithmetic import Linear, Sum
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.element import Element, FlatIndex, Lookup
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.logic import COMPARE, Comparison, Not
from propsolve.support import ranges
from propsolve.translate.forms import linear_form
from propsolve.translate.local.stages import Unreadable

Arc = tuple[int, int]


class Layer:
    """Its nodes have `labels`, and the `optional` ones have loops.

    If it `is_plain`, the arcs decide all its `variables`.
    """

    labels: Sequence[Hashable]
    depot: int
    optional: set[int]
    variables: Mapping[Any, Any]
    is_plain = True
    # What its terms of the objective add whatever the arcs.
    offset = 0
    is_timed = False
    demands: Sequence[int] = ()
    capacity = BARRED
    windows: Sequence[tuple[int, int]] = ()
    times: Sequence[Expression] = ()
    # The most tours, as an expression.
    size: Expression | None = None

    def customers(self) -> list[int]:
        return [node for node in range(len(self.labels)) if node != self.depot]

    def choose_depot(self) -> None:
        """A circuit is one tour, from any node that cannot be left out."""
        if len(self.optional) == len(self.labels):
            raise Unreadable("every node of its circuit may be left out")
        self.depot = min(set(range(len(self.labels))) - self.optional)

    def most_tours(self) -> int:
        return 1

    def travel(self) -> NDArray[np.int64]:
        return np.zeros((len(self.labels),) * 2, np.int64)

    def at_depot(self, end: int) -> list[Expression]:
        """The literals of the arcs that have the depot at this end."""
        return []

    def costs(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> NDArray[np.int64]:
        """A matrix, from the terms of the objective, which it takes out."""
        raise NotImplementedError

    def definition(self, x: Variable, is_taken: Callable[[int, int], Any]) -> Expression:
        raise NotImplementedError

    def decisions(self, taken: Sequence[Arc]) -> Iterator[tuple[Expression, int]]:
        raise NotImplementedError

    def write(self, taken: Sequence[Arc], values: list[int]) -> None:
        raise NotImplementedError

    def taken(self, values: Sequence[int]) -> list[Arc]:
        raise NotImplementedError


class ArcLayer(Layer):
    """`variables` has the number of the arc that each flag stands for. Of parallel arcs, only the cheapest is taken."""

    def __init__(self, node: Any) -> None:
        self.node, self.arcs, self.labels = node, node.graph.arcs, node.graph.nodes
        self.literals = literals = node.split(node.args)[0]
        self.ends = np.array(self.arcs, np.int64).reshape(-1, 2).T
        self.variables = {x: arc for arc, x in enumerate(literals) if type(x) is Variable}
        self.negated: dict[Any, int] = {}
        self.is_open = np.ones(len(literals), bool)
        for arc, literal in enumerate(literals) if len(self.variables) < len(literals) else ():
            if type(literal) is Not and type(literal.args[0]) is Variable and literal.args[0] not in self.variables:
                self.variables[literal.args[0]] = self.negated[literal.args[0]] = arc
            elif type(literal) is Constant and not literal.value:
                self.is_open[arc] = False
            elif self.variables.get(literal) != arc:
                self.is_plain = False
        self.is_open[[arc for x, arc in self.variables.items() if x.ranges[-1][1] == 0 and x not in self.negated]] = (
            False
        )
        self.optional = set(self.ends[0][(self.ends[0] == self.ends[1]) & self.is_open].tolist())
        if isinstance(node, Routes):
            _, self.times, sizes = node.split(node.args)
            self.depot, self.size, self.is_timed = 0, next(iter(sizes), None), bool(node.steps)
            self.demands, self.windows = node.demands, node.windows
            self.capacity = node.capacity if node.demands else BARRED
            self.is_open[list(node.closed)] = False
            self.optional.discard(0)
            self.is_plain &= self.size is None or type(self.size) in (Constant, Variable)
        else:
            self.choose_depot()

    def most_tours(self) -> int:
        if not isinstance(self.node, Routes):
            return 1
        size: Any = self.size
        return size.value if type(size) is Constant else size.ub if type(size) is Variable else len(self.labels)

    def travel(self) -> NDArray[np.int64]:
        found = super().travel()
        if self.is_timed:
            found[*self.ends] = np.minimum(self.node.steps, BARRED)
        return found

    def at_depot(self, end: int) -> list[Expression]:
        arcs = np.flatnonzero((self.ends[end] == self.depot) & (self.ends[1 - end] != self.depot) & self.is_open)
        return [self.literals[arc] for arc in arcs.tolist()]

    def costs(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> NDArray[np.int64]:
        weights = [terms.pop(literal, 0) for literal in self.literals]
        for x, arc in self.negated.items():
            weights[arc] -= (weight := terms.pop(x, 0))
            self.offset += weight
        if max(map(abs, weights), default=0) >= BARRED:
            raise Unreadable("the costs of its arcs are too large")
        own = np.where(self.is_open, weights, BARRED)
        order = np.argsort(-own, kind="stable")
        self.numbers = np.zeros((len(self.labels),) * 2, np.int64)
        self.numbers[*self.ends[:, order]] = order
        found = np.full_like(self.numbers, BARRED)
        found[*self.ends[:, order]] = own[order]
        found[self.depot, self.depot] = BARRED
        return found

    def definition(self, x: Variable, is_taken: Callable[[int, int], Any]) -> Expression:
        condition = is_taken(*self.arcs[self.variables[x]])
        return ~condition if x in self.negated else condition

    def decisions(self, taken: Sequence[Arc]) -> Iterator[tuple[Expression, int]]:
        return ((self.literals[self.numbers[arc]], 1) for arc in taken)

    def write(self, taken: Sequence[Arc], values: list[int]) -> None:
        for x in self.negated:
            values[x.position] = 1
        for literal, _ in self.decisions(taken):
            flag: Any = literal.args[0] if literal.args else literal
            values[flag.position] = int(not literal.args)

    def taken(self, values: Sequence[int]) -> list[Arc]:
        return self.node.graph.taken(list(map(Evaluator(values).of, self.literals)))


class SuccessorLayer(Layer):
    """`variables` has the node of each successor's variable, and what is added to that."""

    def __init__(self, node: SubCircuit) -> None:
        self.successors, self.labels = node.args, [(id(node), each) for each in range(len(node.args))]
        self.variables: dict[Any, tuple[int, int]] = {}
        self.nodes = np.arange(len(self.labels))
        self.is_open = np.ones((len(self.labels),) * 2, bool)
        for tail, successor in enumerate(self.successors):
            weights, shift = linear_form([(successor, 1)])
            if not weights:
                self.is_open[tail] = self.nodes == shift
            elif list(weights.values()) == [1] and isinstance(x := next(iter(weights)), Variable):
                self.is_plain &= x not in self.variables
                self.variables[x] = tail, shift
                self.is_open[tail] = within(self.nodes - shift, x.ranges)
            else:
                self.is_plain = False
        if type(node) is Circuit:
            np.fill_diagonal(self.is_open, False)
        self.optional = set(np.flatnonzero(self.is_open.diagonal()).tolist())
        self.choose_depot()

    def costs(self, terms: dict[Expression, int], named: Mapping[Expression, Variable]) -> NDArray[np.int64]:
        found = np.zeros(self.is_open.shape)
        for leaf in list(terms):
            tails: set[int] = set()
            if (row := self.row_of(leaf, tails)) is not None and len(tails) == 1:
                found[tail := tails.pop()] += terms.pop(leaf) * np.nan_to_num(row)
                self.is_open[tail] &= within(row, named[leaf].ranges) if leaf in named else ~np.isnan(row)
        if np.abs(found).max() >= BARRED:
            raise Unreadable("the costs of its arcs are too large")
        return np.where(self.is_open, found, BARRED).astype(np.int64)

    def row_of(self, node: Any, tails: set[int]) -> Any:
        """Its value for each successor of the nodes that it adds to `tails`, and NaN if undefined; None if unknown."""
        if type(node) is Constant or (type(node) is Variable and node.lb == node.ub):
            return np.full(len(self.nodes), float(node.value if isinstance(node, Constant) else node.lb))
        if node in self.variables:
            tails.add(self.variables[node][0])
            return self.nodes - float(self.variables[node][1])
        is_table = isinstance(node, Element) and all(type(each) is Constant for each in node.args[:-1])
        if not (is_table or isinstance(node, Linear | Comparison | FlatIndex)) or (len(node.args) > 4 and not is_table):
            return None
        rows = [self.row_of(each, tails) for each in node.args[-1 if is_table else 0 :]]
        if any(row is None for row in rows):
            return None
        if isinstance(node, Comparison):
            return COMPARE[node.symbol](*rows) * 1.0
        if isinstance(node, Linear):
            return sum((weight * row for weight, row in zip(node.coefficients, rows, strict=True)), 0.0 * self.nodes)
        if isinstance(node, FlatIndex):
            inside = [
                np.where((row >= 0) & (row < size), row, np.nan) for row, size in zip(rows, node.shape, strict=True)
            ]
            return sum(row * np.prod(node.shape[axis + 1 :]) for axis, row in enumerate(inside))
        items = self.items_of(node)
        return items[np.where((rows[0] >= 0) & (rows[0] < len(items) - 1), rows[0], -1).astype(np.int64)]

    @cached_property
    def tables(self) -> dict[Any, Any]:
        return {}

    def items_of(self, node: Element) -> Any:
        """With a NaN after them. A long list may be shared by the terms of all the nodes."""
        if not isinstance(node, Lookup):
            return np.array([*(each.value for each in node.args[:-1]), np.nan], float)  # type: ignore[attr-defined]
        if node.array not in self.tables:
            self.tables[node.array] = np.array([*node.array.values, np.nan], float)
        return self.tables[node.array]

    def definition(self, x: Variable, is_taken: Callable[[int, int], Any]) -> Expression:
        tail, shift = self.variables[x]
        return Sum((head - shift) * is_taken(tail, head) for head in np.flatnonzero(self.is_open[tail]).tolist())

    def decisions(self, taken: Sequence[Arc]) -> Iterator[tuple[Expression, int]]:
        return ((self.successors[tail], head) for tail, head in taken)

    def write(self, taken: Sequence[Arc], values: list[int]) -> None:
        heads = dict(taken)
        for x, (tail, shift) in self.variables.items():
            values[x.position] = heads.get(tail, tail) - shift

    def taken(self, values: Sequence[int]) -> list[Arc]:
        return list(enumerate(map(Evaluator(values).of, self.successors)))  # type: ignore[arg-type]


def within(values: Any, domain: ranges.Ranges) -> Any:
    lows, highs = np.array(domain, float).T
    return (values >= lows[0]) & (values <= highs[np.searchsorted(lows, values, "right") - 1])


def layer_of(node: Any) -> Layer:
    return ArcLayer(node) if getattr(node, "graph", None) else SuccessorLayer(node)
