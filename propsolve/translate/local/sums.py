"""Turns sums, and comparisons of sums, into the nodes of a graph. Large models are mostly made of those."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import cython

from propcore.clock import Clock
from propcore.local.nodes import Nodes
from propcore.memory import Buffer
from propsolve.expressions.arithmetic import Linear, Sum
from propsolve.expressions.base import Constant, Expression, Variable, as_expression
from propsolve.expressions.logic import Comparison
from propsolve.translate.forms import linear_form

if not cython.compiled:
    from propcore.bits import magnitude
    from propcore.local.kinds import EXCESS, SUM, VARIABLE
    from propcore.local.nodes import HIGH, LOW

MAX_EDGES = 4_000_000
# No value is larger, which leaves room in a word to weigh the excesses.
MAX_VALUE = 1 << 46
# A sum that opens into more inner sums than this may share them, and is flattened with care.
MAX_INNER = 256


class Unsuited(Exception):
    """The model is too large for local search, or has values that are."""


class SumReader:
    """`free` has the node of each variable, by its position. A *leaf* is any other term that is no sum or constant.

    The callers pass a function that gives the weights of the nodes of a leaf, and its constant. A sum that has been
    compared with a constant keeps its node wherever it comes again, so that a change below it is passed on once.
    """

    def __init__(
        self, nodes: Nodes, bounds: Callable[[int], tuple[int, int]], defined: Mapping[Any, Any], clock: Clock
    ) -> None:
        self.nodes = nodes
        self.bounds = bounds
        self.defined = defined
        self.clock = clock
        self.free: dict[int, int] = {}
        self.named: dict[Expression, tuple[int, int]] = {}
        self.limit = MAX_VALUE
        self.most_edges = MAX_EDGES
        # The sum that is being gathered: its nodes, the weight of each, which are in it, and its constant and extent.
        self.members = Buffer(64)
        self.weights = Buffer(64)
        self.is_member = Buffer(64)
        self.size = self.constant = self.low = self.high = 0

    def variable(self, position: int, low: int, high: int) -> int:
        if max(-low, high) > MAX_VALUE:
            raise Unsuited
        self.free[position] = node = self.nodes.close(VARIABLE, low, high, position, 0)
        self.clock.spend(100)
        return node

    def is_free(self, x: Any) -> bool:
        if x.position not in self.free:
            low, high = self.bounds(x.position)
            if low == high or x in self.defined:
                return False
            self.variable(x.position, low, high)
        return True

    def flattened(self, parts: list[Any], factors: list[Any]) -> None:
        """Add the terms of each sum among the parts to the lists, and leave None in its place."""
        place = inner = 0
        while place < len(parts):
            part = parts[place]
            kind = type(part)
            if (kind is Linear or kind is Sum or (kind is not Variable and isinstance(part, Linear))) and (
                part not in self.named
            ):
                inner += 1
                factor = factors[place]
                if inner > MAX_INNER:
                    weights, constant = linear_form(
                        [each for each in zip(parts, factors, strict=True) if each[0] is not None]
                    )
                    parts[:] = [*weights, as_expression(1)]
                    factors[:] = [*weights.values(), constant]
                    self.clock.spend(400 * len(parts))
                    break
                parts += part.args
                factors += part.coefficients if factor == 1 else [factor * each for each in part.coefficients]
                parts[place] = None
            place += 1
        self.clock.spend(100 + 40 * len(parts))

    def leaves_among(self, parts: list[Any]) -> list[Any]:
        found = []
        for part in parts:
            kind = type(part)
            if not (
                part is None or kind is Constant or (self.is_free(part) if kind is Variable else part in self.named)
            ):
                found.append(part)
        return found

    def leaves(self, node: Expression) -> list[Any]:
        parts = [node]
        self.flattened(parts, [1])
        return self.leaves_among(parts)

    def gather(self, parts: list[Any], factors: list[Any], read: Any) -> None:
        """Reading a leaf may gather other sums, so that comes first."""
        self.flattened(parts, factors)
        totals = {leaf: read(leaf) for leaf in self.leaves_among(parts)}
        self.weights.reserve(self.nodes.count)
        self.is_member.reserve(self.nodes.count)
        self.members.reserve(self.nodes.count)
        self.size = 0
        constant = 0
        for place in range(len(parts)):
            part = parts[place]
            kind = type(part)
            if part is None:
                pass
            elif kind is Constant:
                constant += factors[place] * part.value
            elif totals and part in totals:
                constant += factors[place] * totals[part].constant
                for node, weight in totals[part].weights.items():
                    self.add(node, factors[place] * weight)
            elif kind is Variable:
                self.add(self.free[part.position], factors[place])
            else:
                node, shift = self.named[part]
                constant += factors[place] * shift
                self.add(node, factors[place])
        if not -MAX_VALUE <= constant <= MAX_VALUE:
            raise Unsuited
        self.constant = constant
        self.measure()

    def add(self, node: int, weight: Any) -> None:
        if not self.is_member.data[node]:
            self.is_member.data[node] = 1
            self.weights.data[node] = 0
            self.members.data[self.size] = node
            self.size += 1
        if not -MAX_VALUE <= weight <= MAX_VALUE or magnitude(self.weights.data[node]) > self.limit:
            raise Unsuited
        amount = weight
        self.weights.data[node] += amount

    def measure(self) -> None:
        """Drop the terms that cancel, and find the extent of the rest."""
        kept = self.low = self.high = 0
        for place in range(self.size):
            node = self.members.data[place]
            weight = self.weights.data[node]
            low = self.nodes.field(node, LOW)
            high = self.nodes.field(node, HIGH)
            self.is_member.data[node] = 0
            if float(magnitude(weight)) * max(-low, high) + max(-self.low, self.high) > self.limit:
                raise Unsuited
            if weight:
                self.low += min(weight * low, weight * high)
                self.high += max(weight * low, weight * high)
                self.members.data[kept] = node
                kept += 1
        self.size = kept
        if self.nodes.edges + 4 * self.nodes.count > self.most_edges:
            raise Unsuited

    def sign(self) -> int:
        """That of its first term. It is taken out, so that a sum and its negation are one node."""
        return 1 if self.weights.data[self.members.data[0]] > 0 else -1

    def node(self, sign: int, constant: int) -> int:
        for place in range(self.size):
            self.nodes.term(self.members.data[place], sign * self.weights.data[self.members.data[place]])
        low = min(sign * self.low, sign * self.high)
        return self.nodes.close(SUM, low + constant, low + self.high - self.low + constant, constant, 0)

    def whole_sum(self, root: Expression, sign: int, read: Any) -> int:
        self.gather([root], [sign], read)
        return self.node(1, self.constant)

    def total(self, root: Expression, read: Any, most: int) -> tuple[dict[int, int], int]:
        """The weights of at `most` so many nodes, and a constant."""
        self.gather([root], [1], read)
        if self.size > most:
            return {self.node(self.sign(), 0): self.sign()}, self.constant
        members = [self.members.data[place] for place in range(self.size)]
        return {node: self.weights.data[node] for node in members}, self.constant

    def require(self, root: Any, read: Any) -> bool:
        """Returns False if it is no equation or inequality."""
        if type(root) is not Comparison or root.symbol == "!=":
            return False
        left, right = root.args
        symbol = root.symbol
        self.gather([left, right], [1, -1], read)
        first = self.low if symbol[0] == "<" else max(self.low, (1 if symbol == ">" else 0) - self.constant)
        last = self.high if symbol[0] == ">" else min(self.high, (-1 if symbol == "<" else 0) - self.constant)
        if first > last:
            raise Unsuited
        if first > self.low or last < self.high:
            sign = self.sign()
            node = self.members.data[0]
            if self.size > 1 or self.weights.data[node] != sign:
                node = self.node(sign, 0)
                if type(right) is Constant and sign > 0 and isinstance(left, Linear):
                    self.named[left] = node, self.constant + right.value
            self.nodes.term(node, 1)
            most = max(first - self.low, self.high - last)
            self.nodes.close(EXCESS, 0, most, min(sign * first, sign * last), max(sign * first, sign * last))
        return True
