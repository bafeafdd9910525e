"""The nodes of a graph while it is being built, in flat arrays. Nodes that are alike are one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import cython

from propcore.memory import Buffer

if not cython.compiled:
    from propcore.bits import bits_through

# The fields of a node's record. Its terms end where those of the next begin.
KIND = 0
LOW = 1
HIGH = 2
FIRST = 3
LAST = 4
DIGEST = 5
START = 6
FIELDS = 7


class Node(NamedTuple):
    """One expression. Its value lies in `low..high`, and depends on its kind:

        SUM      `first` + sum(weight * child)       WITHIN    1 if its child lies in `first..last`, else 0
        MAXIMUM  max(weight * child)                 DISTANCE  how far its child lies outside `first..last`
        ELEMENT  the child at the place that node `first` gives, or at the nearest place
        PIECES   a function of its child, by the `last` pieces that start at `first` in the table of those
        CALL     what the graph's function number `first` says of its children

    A PRODUCT, a QUOTIENT and a REMAINDER have two children. An EXCESS is a constraint: a DISTANCE that must be 0.
    """

    kind: int
    low: int
    high: int
    terms: Sequence[tuple[int, int]] = ()
    first: int = 0
    last: int = 0


def mixed(digest: int, value: int) -> int:
    """A hash of 60 bits, whose products fit in a word."""
    digest = (digest ^ value) & bits_through(59)
    return ((digest & 1073741823) * 1812433253 + (digest >> 30) * 1103515245 + 12345) & bits_through(59)


class Nodes:
    """Give `term` the children of a node, and then `close` it."""

    def __init__(self) -> None:
        self.records = Buffer(64 * FIELDS)
        self.children = Buffer(64)
        self.weights = Buffer(64)
        # A hash table of the numbers of the nodes, each plus 1.
        self.slots = Buffer(256)
        # The start, the value and the slope of each piece.
        self.pieces = Buffer(4)
        self.count = self.edges = self.piece_cells = 0

    def add_pieces(self, cells: Sequence[int]) -> int:
        """Returns where they start."""
        self.pieces.reserve(self.piece_cells + len(cells))
        for cell in cells:
            self.pieces.data[self.piece_cells] = cell
            self.piece_cells += 1
        return self.piece_cells - len(cells)

    def piece_value(self, first: int, count: int, x: int) -> int:
        while count > 1:
            if self.pieces.data[first + 3 * (count >> 1)] <= x:
                first += 3 * (count >> 1)
            count -= count >> 1
        return self.pieces.data[first + 1] + self.pieces.data[first + 2] * (x - self.pieces.data[first])

    def field(self, node: int, field: int) -> int:
        return self.records.data[node * FIELDS + field]

    def extent(self, node: int) -> tuple[int, int]:
        return self.field(node, LOW), self.field(node, HIGH)

    def listed(self) -> list[Node]:
        found = []
        for node in range(self.count):
            edges = range(self.field(node, START), self.field(node + 1, START))
            terms = [(self.children.data[edge], self.weights.data[edge]) for edge in edges]
            found.append(Node(self.field(node, KIND), *self.extent(node), terms, *self.ends(node)))
        return found

    def ends(self, node: int) -> tuple[int, int]:
        return self.field(node, FIRST), self.field(node, LAST)

    def add(self, node: Node) -> int:
        for child, weight in node.terms:
            self.term(child, weight)
        return self.close(node.kind, node.low, node.high, node.first, node.last)

    def term(self, child: int, weight: int) -> None:
        if self.edges == self.children.capacity:
            self.children.reserve(self.edges + 1)
            self.weights.reserve(self.edges + 1)
        self.children.data[self.edges] = child
        self.weights.data[self.edges] = weight
        self.edges += 1

    def close(self, kind: int, low: int, high: int, first: int, last: int) -> int:
        """Returns its number."""
        node = self.count
        records = self.records.reserve((node + 2) * FIELDS)
        at = node * FIELDS
        digest = mixed(mixed(mixed(0, kind), first), last)
        for edge in range(records[at + START], self.edges):
            digest = mixed(mixed(digest, self.children.data[edge]), self.weights.data[edge])
        records[at + KIND] = kind
        records[at + LOW] = low
        records[at + HIGH] = high
        records[at + FIRST] = first
        records[at + LAST] = last
        records[at + DIGEST] = digest
        records[at + FIELDS + START] = self.edges
        twin = self.enter(node)
        if twin != node:
            self.edges = records[at + START]
            return twin
        self.count += 1
        if 2 * self.count > self.slots.capacity:
            self.slots = Buffer(4 * self.slots.capacity)
            for twin in range(self.count):
                self.enter(twin)
        return node

    def enter(self, node: int) -> int:
        """Put it in the hash table, unless that has a twin of it. Returns the one that is there."""
        slots = self.slots.data
        slot = self.field(node, DIGEST) >> 16 & self.slots.capacity - 1
        while slots[slot] and not self.are_alike(node, slots[slot] - 1):
            slot = slot + 1 & self.slots.capacity - 1
        if slots[slot] == 0:
            slots[slot] = node + 1
        return slots[slot] - 1

    def are_alike(self, node: int, other: int) -> bool:
        for field in range(DIGEST, -1, -1):
            if self.field(node, field) != self.field(other, field):
                return False
        start = self.field(node, START)
        shift = self.field(other, START) - start
        if self.field(other + 1, START) - self.field(node + 1, START) != shift:
            return False
        for edge in range(start, self.field(node + 1, START)):
            if self.children.data[edge] != self.children.data[edge + shift]:
                return False
            if self.weights.data[edge] != self.weights.data[edge + shift]:
                return False
        return True
