"""A directed graph with a literal for each arc, read from the forms in which users give one."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from propsolve.errors import ModelError, naming
from propsolve.expressions.base import Expression, as_condition
from propsolve.support.containers import Symbolic, as_grid, in_order, is_collection, is_pandas, members
from propsolve.support.scalars import is_whole

ARC_FORMS = "write {(tail, head): literal}, a list of (tail, head, literal), or a square matrix of literals"


class Graph(NamedTuple):
    """`nodes` are the user's labels. An arc is the positions of its tail and its head among them."""

    nodes: tuple[Hashable, ...]
    arcs: tuple[tuple[int, int], ...]

    def ends(self, items: Sequence[Any]) -> tuple[list[list[tuple[int, Any]]], list[list[tuple[int, Any]]]]:
        """For each node, the other end and the item of each arc that leaves it; then of each that enters it."""
        leaving: list[list[tuple[int, Any]]] = [[] for _ in self.nodes]
        entering: list[list[tuple[int, Any]]] = [[] for _ in self.nodes]
        for (tail, head), item in zip(self.arcs, items, strict=True):
            leaving[tail].append((head, item))
            entering[head].append((tail, item))
        return leaving, entering

    def taken(self, values: Sequence[int]) -> list[tuple[int, int]]:
        return [arc for arc, value in zip(self.arcs, values, strict=True) if value]

    def describe(self, texts: Sequence[str]) -> list[tuple[Hashable, Hashable, str]]:
        return [(self.nodes[tail], self.nodes[head], text) for (tail, head), text in zip(self.arcs, texts, strict=True)]


def is_triple(row: Any) -> bool:
    return len(row) == 3 and not any(isinstance(node, Symbolic) for node in row[:2])


def triples_in(given: Any) -> Iterable[Sequence[Any]]:
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        pairs = list(given.items())
        if all(isinstance(row, Mapping) for _, row in pairs):
            return [(tail, head, literal) for tail, row in pairs for head, literal in row.items()]
        if not all(isinstance(key, tuple) and len(key) == 2 for key, _ in pairs):
            raise ModelError(f"each key of the arcs is a (tail, head) pair: {ARC_FORMS}")
        return [(*key, literal) for key, literal in pairs]
    if is_pandas(given, "DataFrame") and set(given.index) == set(given.columns):
        return triples_in(given.astype(object).to_dict("index"))
    if not is_collection(given) or not all(map(is_collection, rows := list(members(given)))):
        raise TypeError(f"{reprlib.repr(given)} holds no arcs: {ARC_FORMS}")
    rows = [list(in_order(row)) for row in rows]
    is_square = all(len(row) == len(rows) for row in rows)
    if all(map(is_triple, rows)) and not (is_square and isinstance(given, np.ndarray)):
        return rows
    if not is_square:
        raise ModelError(f"{reprlib.repr(next(row for row in rows if not is_triple(row)))} is no arc: {ARC_FORMS}")
    _, cells = as_grid(rows, "the arcs")
    return [(*divmod(place, len(rows)), literal) for place, literal in enumerate(cells)]


def as_graph(
    given: Any, first: Sequence[Hashable] = (), also: Iterable[Hashable] = ()
) -> tuple[Graph, list[Expression]]:
    """The nodes are those that `first` lists, then the others that an arc or `also` mentions. Integers are sorted."""
    triples = list(triples_in(given))
    labels: dict[Any, None] = dict.fromkeys([*also, *(node for arc in triples for node in arc[:2])])
    listed = sorted(map(int, labels)) if all(map(is_whole, labels)) else labels
    for node in first:
        if node not in labels:
            raise ModelError(f"no arc has the node {node!r}: name the depot, as depot={next(iter(listed), 0)!r}")
    places = {node: place for place, node in enumerate(dict.fromkeys([*first, *listed]))}
    graph = Graph(tuple(places), tuple((places[tail], places[head]) for tail, head, _ in triples))
    return graph, [as_condition(literal) for _, _, literal in triples]


def by_node(given: Any, role: str) -> dict[Hashable, Any]:
    """Data for each node. Those in a list belong to the nodes 0, 1, 2 and so on."""
    if is_pandas(given, "DataFrame"):
        return dict(zip(given.index, members(given), strict=True))
    if isinstance(given, Mapping) or is_pandas(given, "Series"):
        return dict(given.items())
    if not is_collection(given):
        raise TypeError(f"the {role} come in a list or a dict, with an entry for each node, not as {given!r}")
    with naming(role):
        return dict(enumerate(in_order(given)))
