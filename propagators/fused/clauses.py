"""All the clauses of a model."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import cython

from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import allocate, pace
    from propcore.bits import bit
    from propcore.constants import ACTIVE, BINARY, FAILED, INSTANTIATE


class FusedClauses(Propagator):
    """Unit propagation with two watched literals (Moskewicz and others, 2001). Each clause is domain consistent.

    The variables are small, within 0..1. Literal 2 * i + v says that `vars[i]` is v. A clause has two literals or
    more, of distinct variables, and watches its first two: watch 2 * c + s is on literal s of clause c.
    """

    strength = "domain"

    def __init__(
        self, variables: Sequence[IntVar], clauses: Sequence[Sequence[int]], constraints: Sequence[int]
    ) -> None:
        Propagator.__init__(self, variables, BINARY, idempotent=True, incremental=True)
        self.constraints = self.copy_of(constraints)
        self.clauses = clauses
        self.starts = self.copy_of(accumulate(map(len, clauses), initial=0))
        # The variables that one event leads it to fix, whose turn is still to come.
        self.fixed = self.ints(self.arity, 0)
        self.fixed_count = 0
        self.domains = self.pointers(self.arity)
        self.masks = self.ints(2 * self.arity, 0)
        for index in range(self.arity):
            x = self.vars[index]
            self.domains[index] = x.bits
            for value in range(x.min, x.max + 1):
                self.masks[2 * index + value] = bit(value - x.base)

    def setup(self) -> None:
        self.literals = self.hold(allocate(self.clock, self.starts[len(self.clauses)], 0))
        place = 0
        for clause in self.clauses:
            for literal in clause:
                self.literals[place] = literal
                place += 1
            pace(self.clock, 4 * len(clause))
        # The watches on a literal form a list, whose head is the entry `head + literal`.
        self.head = 2 * len(self.clauses)
        self.clauses = ()
        self.following = self.ints(self.head + 2 * self.arity, -1)
        for watch in range(self.head - 1, -1, -1):
            self.link(watch, self.literals[self.starts[watch >> 1] + (watch & 1)])

    def events(self, index: int) -> int:
        return INSTANTIATE

    def link(self, watch: int, literal: int) -> None:
        self.following[watch] = self.following[self.head + literal]
        self.following[self.head + literal] = watch

    def is_possible(self, literal: int) -> bool:
        return self.domains[literal >> 1][0] & self.masks[literal] != 0

    def propagate(self) -> int:
        for index in range(self.arity):
            if self.vars[index].size == 1 and self.on_event(index, INSTANTIATE) == FAILED:
                return FAILED
            pace(self.clock, 1)
        return ACTIVE

    def on_event(self, index: int, events: int) -> int:
        self.fixed[0] = index
        self.fixed_count = 1
        done = 0
        while done < self.fixed_count:
            if self.move_watches(self.fixed[done]) == FAILED:
                return FAILED
            done += 1
            self.clock.fuel -= 1
            if self.clock.fuel < 0:
                self.clock.spend(0)
        return ACTIVE

    def move_watches(self, index: int) -> int:
        """Each watch on the literal that became false moves to another, or the clause's other watch must hold."""
        literals = self.literals
        following = self.following
        falsified = 2 * index + 1 - self.peek[index].min
        previous = self.head + falsified
        while following[previous] >= 0:
            watch = following[previous]
            start = self.starts[watch >> 1]
            other = literals[start + 1 - (watch & 1)]
            self.clock.fuel -= 3
            if not self.is_possible(other ^ 1):
                previous = watch
                continue
            end = self.starts[(watch >> 1) + 1]
            if end - start > 64:
                pace(self.clock, end - start)
            for place in range(start + 2, end):
                literal = literals[place]
                if self.is_possible(literal):
                    literals[start + (watch & 1)] = literal
                    literals[place] = falsified
                    following[previous] = following[watch]
                    self.link(watch, literal)
                    break
            else:
                self.constraint = self.constraints[watch >> 1]
                if not self.vars[other >> 1].keep_word(self.masks[other]):
                    return FAILED
                self.fixed[self.fixed_count] = other >> 1
                self.fixed_count += 1
                previous = watch
        return ACTIVE
