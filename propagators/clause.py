"""A disjunction of 0/1 literals."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ACTIVE, BINARY, DEC_MAX, ENTAILED, FAILED, INC_MIN


class Clause(Propagator):
    """vars[i] == truths[i] for some i, over two or more distinct variables. Domain consistent.

    Two watched literals (Moskewicz and others, 2001) make most runs constant time.
    """

    strength = "domain"

    def __init__(self, variables: Sequence[IntVar], truths: Sequence[bool]) -> None:
        self.init_in_place(list(variables), BINARY, idempotent=True, incremental=False)
        self.truths = self.copy_of(truths)
        self.first = 0
        self.second = 1

    def literals(self) -> list[tuple[IntVar, int]]:
        return [(self.vars[index], self.truths[index]) for index in range(self.arity)]

    def events(self, index: int) -> int:
        return DEC_MAX if self.truths[index] else INC_MIN

    def is_false(self, index: int) -> bool:
        x = self.peek[index]
        return x.size == 1 and x.min != self.truths[index]

    def replacement(self, watch: int, other: int) -> int:
        """A literal that can hold, other than `other`, looking on from `watch`; `watch` if there is none."""
        index = watch
        for _ in range(self.arity):
            if index != other and not self.is_false(index):
                return index
            index = index + 1 if index + 1 < self.arity else 0
        return watch

    def propagate(self) -> int:
        self.first = self.replacement(self.first, self.second)
        self.second = self.replacement(self.second, self.first)
        if self.is_false(self.first):
            return self.make_true(self.second)
        if self.is_false(self.second):
            return self.make_true(self.first)
        return ENTAILED if self.peek[self.first].size == 1 or self.peek[self.second].size == 1 else ACTIVE

    def make_true(self, index: int) -> int:
        if self.is_false(index):
            return FAILED
        self.vars[index].assign(self.truths[index])
        # With both of two variables fixed nothing can wake it, and going to sleep would cost a record on the trail.
        return ENTAILED if self.arity > 2 else ACTIVE
