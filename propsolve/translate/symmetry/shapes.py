"""A model as a graph. Parts that are written alike are one vertex, whatever the order of commutative arguments."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Any

from propcore.clock import Clock
from propsolve.constraints import counting
from propsolve.constraints.base import Wrapper
from propsolve.constraints.linking import Xor
from propsolve.constraints.packing import BinPacking
from propsolve.constraints.scheduling import Cumulative, NoOverlap, NoOverlap2D
from propsolve.constraints.tables import Table
from propsolve.constraints.tasks import Alternative, Span
from propsolve.expressions import arithmetic, walk
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.element import Element, Lookup
from propsolve.expressions.logic import And, Comparison, InRanges, Or
from propsolve.problem.snapshot import Problem
from propsolve.problem.users_code import is_users_code
from propsolve.support import ranges
from propsolve.translate.forms import NORMAL_FORMS, linear_form, normal_form
from propsolve.translate.local.followers import conjuncts
from propsolve.translate.symmetry.labels import ON_LABELS_ONLY, Labels, is_free

MAX_EDGES = 300_000
VERTEX_WORK, EDGE_WORK = 1500, 200
COMMUTATIVE = {And, Or, Xor, arithmetic.Min, arithmetic.Max, arithmetic.Product}
# The label of an edge, and the vertex below it.
Edge = tuple[int, int]


class TooLarge(Exception):
    """The graph would take too long to build."""


def alike(vertices: Iterable[int]) -> list[Edge]:
    return [(0, each) for each in vertices]


class Shapes:
    """A vertex has a *colour*, for its kind and its constants, and `edges` to earlier ones.

    The first are the *leaves*: the variables by position, and then the `values` of each family of labels. The `roots`
    are what must hold, and the objective.
    """

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.clock, variables = clock, problem.variables
        roots, goals = list(conjuncts(problem.constraints)), [each.expression for each in problem.goals]
        self.labels = labels = Labels(problem, [*roots, *goals], walk.postorder([*roots, *goals]))
        self.values = [(family, value) for family, span in enumerate(labels.spans) for value in span]
        self.value_leaves = {each: leaf for leaf, each in enumerate(self.values, len(variables))}
        self.palette: dict[Hashable, int] = {}
        self.colours = [
            self.colour(("variable", x.ranges if family < 0 else family) if is_free(x) else ("fixed", x.position))
            for x, family in zip(variables, labels.family, strict=True)
        ]
        self.colours += [self.colour(("value", family)) for family, _ in self.values]
        self.leaves, self.edge_count = len(self.colours), 0
        self.edges: list[tuple[Edge, ...]] = [()] * self.leaves
        self.parents: list[list[int]] = [[] for _ in self.colours]
        self.known: dict[tuple[int, tuple[Edge, ...]], int] = {}
        self.made: dict[Any, Any] = {}
        self.forms: dict[Expression, tuple[dict[Expression, int], int]] = {}
        self.vertices: dict[Expression, int] = {}
        for node in walk.postorder([*roots, *goals], self.operands):
            self.vertices[node] = self.vertex_of(node)
        self.roots = {self.vertices[node] for node in roots}
        self.roots.update(self.vertex(("goal", rank), [(0, self.vertices[node])]) for rank, node in enumerate(goals))
        for x, family in zip(variables, labels.family, strict=True):
            if family >= 0 and is_free(x):
                self.roots.add(self.vertex("domain", [(0, x.position), (1, self.set_of(family, x.ranges))]))

    def colour(self, kind: Hashable) -> int:
        return self.palette.setdefault(kind, len(self.palette))

    def vertex(self, kind: Any, edges: Iterable[Edge] = ()) -> int:
        key = self.colour(kind), tuple(sorted(edges))
        self.clock.spend(VERTEX_WORK + EDGE_WORK * len(key[1]))
        self.edge_count += len(key[1])
        if self.edge_count > MAX_EDGES:
            raise TooLarge
        if (found := self.known.setdefault(key, len(self.colours))) == len(self.colours):
            self.colours.append(key[0])
            self.edges.append(key[1])
            self.parents.append([])
            for _, child in key[1]:
                self.parents[child].append(found)
        return found

    # Values

    def value(self, family: int, value: int) -> int:
        leaf = self.value_leaves.get((family, value))
        return self.vertex(("constant", value)) if leaf is None else leaf

    def label(self, family: int, node: Any) -> int:
        is_fixed = not node.args and type(node) in (Variable, Constant) and not is_free(node)
        return (
            self.value(family, node.lb if type(node) is Variable else node.value) if is_fixed else self.vertices[node]
        )

    def set_of(self, family: int, members: ranges.Ranges) -> int:
        """Members beyond the family's values can only meet constants, which no permutation changes."""
        if (key := (family, members)) not in self.made:
            span = self.labels.spans[family] if family >= 0 else range(0)
            inner = (self.value(family, each) for each in span if ranges.contains(members, each))
            outer = ranges.intersection(members, ranges.complement(((span[0], span[-1]),))) if span else members
            self.made[key] = self.vertex(("set", tuple(outer)), alike(inner))
        return self.made[key]

    # Nodes

    def operands(self, node: Expression) -> Sequence[Expression]:
        """Sums are read flat. A term whose weights cancel stays, since it must still be defined."""
        if type(node) is Comparison and self.labels.family_of(node) < 0:
            self.forms[node] = normal_form(node)
        elif isinstance(node, arithmetic.Linear) or type(node) is arithmetic.Absolute:
            self.forms[node] = linear_form([(node.args[0] if type(node) is arithmetic.Absolute else node, 1)])
        else:
            return node.args
        return list(self.forms[node][0])

    def vertex_of(self, node: Any) -> int:
        kind = type(node)
        if kind is Variable or kind is Constant:
            return node.position if is_free(node) else self.label(-1, node)
        if node in self.forms:
            return self.of_sum(node, *self.forms.pop(node))
        if kind in COMMUTATIVE or isinstance(node, Wrapper):
            return self.vertex(
                And if isinstance(node, Wrapper) else kind, alike(map(self.vertices.__getitem__, node.args))
            )
        family = self.labels.family_of(node)
        if family >= 0 or kind in ON_LABELS_ONLY or kind in (counting.GlobalCardinality, BinPacking):
            return self.on_labels(node, family)
        below = [self.vertices[each] for each in node.args]
        if kind in (Cumulative, NoOverlap2D, Alternative, Span) or (
            kind is NoOverlap and not (node.setups or node.order.setups.firsts)
        ):
            return self.on_tasks(node, below)
        # Nothing is assumed of the user's code: each such node is like no other.
        try:
            hash(parameters := id(node) if is_users_code(node) else node.parameters())
        except TypeError:
            parameters = id(node)
        return self.vertex((kind, parameters), enumerate(below))

    def of_sum(self, node: Expression, weights: Mapping[Expression, int], constant: int) -> int:
        terms = [(weight, self.vertices[each]) for each, weight in weights.items()]
        symbol = NORMAL_FORMS[node.symbol][0] if type(node) is Comparison else ""
        if symbol == "<=" or isinstance(node, arithmetic.Linear):
            return self.vertex(("sum", symbol, constant), terms)
        # It means the same with the other sign.
        sides = [
            self.vertex(
                ("side", max(sign * constant, 0)),
                [(sign * weight, each) for weight, each in terms if sign * weight >= 0],
            )
            for sign in (1, -1)
        ]
        return self.vertex(("sides", symbol), alike(sides))

    def on_tasks(self, node: Any, below: list[int]) -> int:
        lists = node.split(below)
        edges = [(1, lists.pop()[0])] if type(node) is Cumulative else []
        tasks = [self.vertex("task", enumerate(each)) for each in zip(*lists, strict=True)]
        edges += [(1, tasks.pop(0))] if type(node) in (Alternative, Span) else []
        return self.vertex((type(node), getattr(node, "strict", None)), edges + alike(tasks))

    def on_labels(self, node: Any, family: int) -> int:
        kind, places = type(node), self.labels.places(node)
        items = [self.label(family if place in places else -1, each) for place, each in enumerate(node.args)]

        def about(value: int, *vertices: int) -> Edge:
            return -1, self.vertex("about", enumerate((self.value(family, value), *vertices)))

        if kind is Table:
            return self.vertex((Table, node.forbidden), [(-1, self.relation(node, family)), *enumerate(items)])
        if kind is Element or kind is Lookup:
            entries = items[:-1] if kind is Element else node.array.values
            reached = [each for each in self.labels.spans[family] if 0 <= each < len(entries)]
            results = [entries[each] if kind is Element else self.value(-1, entries[each]) for each in reached]
            # An item that the index cannot reach must still be defined.
            others = [(1, each) for place, each in enumerate(items[:-1]) if place not in self.labels.spans[family]]
            return self.vertex("element", [(0, items[-1]), *map(about, reached, results), *others])
        if kind is BinPacking:
            bins, limits = node.split(items)
            return self.vertex(
                (kind, node.is_exact), [*zip(node.sizes, bins, strict=True), *map(about, range(len(limits)), limits)]
            )
        if kind is counting.GlobalCardinality:
            xs, limits = node.split(items)
            return self.vertex((kind, node.closed), [*alike(xs), *(about(*each) for each in node.by_value(limits))])
        if kind is counting.Count:
            return self.vertex(kind, [*alike(items[:-1]), (1, items[-1])])
        members = tuple(getattr(node, "ranges", getattr(node, "excepted", ())))
        colour = InRanges if isinstance(node, InRanges) else (kind, getattr(node, "symbol", None))
        return self.vertex(colour, alike(items) + ([(1, self.set_of(family, members))] if members else []))

    def relation(self, node: Table, family: int) -> int:
        if (key := (family, len(node.args), node.rows.matrix.tobytes())) not in self.made:
            rows = {
                self.vertex("row", enumerate(self.value(family, cell) for cell in row))
                for row in node.rows.matrix.tolist()
            }
            self.made[key] = self.vertex("relation", alike(rows))
        return self.made[key]

    # Permutations

    def is_symmetry(self, moves: Mapping[int, int]) -> bool:
        """Of a permutation of the leaves: whether each vertex above them has an image, which for a root is one."""
        if set(moves) != set(moves.values()) or any(self.colours[a] != self.colours[b] for a, b in moves.items()):
            return False
        images, waiting = dict(moves), list(moves)
        seen = set(waiting)
        heapify(waiting)
        while waiting:
            if (vertex := heappop(waiting)) >= self.leaves:
                edges = tuple(sorted([(label, images.get(child, child)) for label, child in self.edges[vertex]]))
                self.clock.spend(300 + 60 * len(edges))
                if (image := self.known.get((self.colours[vertex], edges))) is None:
                    return False
                images[vertex] = image
            if (vertex in self.roots) != (images[vertex] in self.roots):
                return False
            for parent in self.parents[vertex] if images[vertex] != vertex else ():
                if parent not in seen:
                    seen.add(parent)
                    heappush(waiting, parent)
        return True
