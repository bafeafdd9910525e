"""The pieces that rules build with: helper variables, views, literals and clauses, in one store."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from propagators.clause import Clause
from propagators.reified import IsAtMost, IsMember, IsValue
from propcore.clock import Clock
from propcore.constants import LIMIT
from propcore.propagator import Propagator
from propcore.store import Store
from propcore.variable import IntVar
from propcore.view import tie
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

# A step of translation, in the clock's units.
STEP = 256
MAX_SCALED = 1 << 16


class Infeasible(Exception):
    """Translation itself showed that there is no solution."""


class Literal(NamedTuple):
    """A condition in the kernel's terms: it is true when the 0/1 variable `flag` equals `truth`."""

    flag: IntVar
    truth: bool

    def __invert__(self) -> Literal:
        return Literal(self.flag, not self.truth)


class Builder:
    """Fills a store with variables and propagators. It knows nothing of expressions.

    With `strongest`, each constraint gets its domain-consistent form wherever there is one.
    """

    def __init__(self, clock: Clock, strongest: bool = False) -> None:
        self.store = Store(clock)
        self.strongest = strongest
        # Whether the solver may restate the model as it sees fit.
        self.presolves = False
        # The number of the model's constraint that is being translated.
        self.current = -1
        # Helper variables that the model's variables may leave unfixed: all, and by the number of their constraint.
        self.free_helpers: list[IntVar] = []
        self.helpers_of: dict[int, list[IntVar]] = {}
        self.constants: dict[int, IntVar] = {}
        self.memberships: dict[tuple[IntVar, Ranges], Literal] = {}
        # The flag of each reified sum, by whether it is an inequality, its constant, and its variables with weights.
        self.comparisons: dict[tuple[bool, int, frozenset[tuple[IntVar, int]]], IntVar] = {}
        # The same for each reified `x <= y + c` or `x == y + c`.
        self.differences: dict[tuple[bool, IntVar, IntVar, int], IntVar] = {}
        # The propagators of sums that may be worth regrouping, each with its `Form`.
        self.long_sums: dict[Propagator, Any] = {}
        self.views: dict[tuple[IntVar, int, int], IntVar] = {}
        self.superseded: set[Propagator] = set()

    def add(self, propagator: Propagator) -> None:
        propagator.constraint = self.current
        self.store.add(propagator)
        self.store.clock.spend(STEP)

    def supersede(self, propagator: Propagator) -> None:
        """Retire one whose constraint others enforce from now on, though they may not remove all that it would."""
        self.store.retire(propagator)
        self.superseded.add(propagator)

    def variable(self, domain: Ranges) -> IntVar:
        if not domain:
            raise Infeasible
        return self.store.new_variable(domain)

    def leave_free(self, helpers: Sequence[IntVar]) -> None:
        self.free_helpers += helpers
        self.helpers_of.setdefault(self.current, []).extend(helpers)

    def flag(self) -> IntVar:
        return self.variable(((0, 1),))

    def constant(self, value: int) -> IntVar:
        if value not in self.constants:
            self.constants[value] = self.variable(((value, value),))
        return self.constants[value]

    def constant_set(self, domain: Ranges) -> IntVar:
        """A set that propagators read as they would a domain, and never change."""
        return IntVar(self.store.queue, domain)

    @staticmethod
    def affine(x: IntVar) -> tuple[IntVar, int, int]:
        """The variable that x is a view of, or x itself; the scale; and the offset."""
        origin = x.origin
        return (x, 1, 0) if origin is None else (origin.leader, origin.scale, origin.offset)

    def can_view(self, x: IntVar, scale: int, offset: int) -> bool:
        """The domain of a view is exact, so scaling a wide one would take too many holes."""
        fits = abs(scale) * max(-x.min, x.max, 1) + abs(offset) <= LIMIT
        return fits and (abs(scale) == 1 or (scale != 0 and x.size <= MAX_SCALED))

    def view(self, x: IntVar, scale: int, offset: int) -> IntVar:
        """`scale * x + offset`, for an x that is no view. Asking twice gives the same one."""
        key = (x, scale, offset)
        if (scale, offset) == (1, 0):
            return x
        if key not in self.views:
            parts = ranges.image(x.ranges(), scale, offset)
            self.views[key] = self.variable(parts)
            tie(self.views[key], x, scale, offset)
            self.store.clock.spend(STEP + 16 * len(parts))
        return self.views[key]

    def shifted(self, x: IntVar, shift: int) -> IntVar:
        """`x + shift`, which the caller knows to be within range."""
        source, scale, offset = self.affine(x)
        return self.constant(x.min + shift) if x.size == 1 else self.view(source, scale, offset + shift)

    def indicator(self, literal: Literal) -> IntVar:
        """The 0/1 variable that is 1 when the literal holds."""
        flag, truth = literal
        if flag.size == 1:
            return self.constant(int(flag.min == truth))
        source, scale, offset = self.affine(flag)
        return flag if truth else self.view(source, -scale, 1 - offset)

    def restrict_to_indices(self, variables: Iterable[IntVar], count: int) -> None:
        for x in variables:
            self.restrict(x, ranges.merged([(0, count - 1)]))
            x.enumerate_values(x.ranges())

    def restrict_to_naturals(self, variables: Iterable[IntVar]) -> None:
        for x in variables:
            self.restrict(x, ((0, LIMIT),))

    def restrict(self, x: IntVar, allowed: Ranges) -> None:
        for low, high in reversed(ranges.complement(allowed)):
            x.remove_range(low, high)
        if self.store.queue.failed:
            raise Infeasible

    def restrict_and_enumerate(self, x: IntVar, values: Iterable[int]) -> None:
        if x.enumerated:
            self.restrict(x, ranges.of_values(values))
            return
        # Cutting one hole at a time in a list of ranges would take quadratic time.
        shared = ranges.of_values(value for value in values if abs(value) <= LIMIT and x.contains(value))
        if not shared:
            raise Infeasible
        x.enumerate_values(shared)

    def truth(self, holds: bool) -> Literal:
        return Literal(self.constant(1), holds)

    def require(self, literal: Literal) -> None:
        self.restrict(literal.flag, ((int(literal.truth),) * 2,))

    def membership(self, x: IntVar, allowed: Ranges) -> Literal:
        """The literal of `x in allowed`. Asking twice gives the same one."""
        key = (x, tuple(allowed))
        if key not in self.memberships:
            self.memberships[key] = self.new_membership(x, allowed)
        return self.memberships[key]

    def new_membership(self, x: IntVar, allowed: Ranges) -> Literal:
        if len(allowed) == 1 and x.min < allowed[0][0] == allowed[0][1] < x.max and x.contains(allowed[0][0]):
            self.add(IsValue(flag := self.flag(), x, allowed[0][0]))
            return Literal(flag, True)
        domain = x.ranges()
        inside = ranges.intersection(domain, allowed)
        outside = ranges.intersection(domain, ranges.complement(allowed))
        if not inside or not outside:
            return self.truth(not outside)
        if x.min == 0 and x.max == 1:
            return Literal(x, inside[0][0] == 1)
        flag = self.flag()
        for truth, side, other in ((True, inside, outside), (False, outside, inside)):
            if side[-1][1] < other[0][0]:
                self.add(IsAtMost(flag, x, side[-1][1]))
                return Literal(flag, truth)
            if side[0][0] == side[-1][1]:
                self.add(IsValue(flag, x, side[0][0]))
                return Literal(flag, truth)
        self.add(IsMember(flag, x, self.constant_set(inside), self.constant_set(outside)))
        return Literal(flag, True)

    def equals(self, x: IntVar, value: int) -> Literal:
        return self.membership(x, ((value, value),))

    def open_literals(self, literals: Iterable[Literal]) -> dict[IntVar, bool] | None:
        """The truth of each flag of a disjunction, without false literals; None if it always holds."""
        truths: dict[IntVar, bool] = {}
        for flag, truth in literals:
            if flag.size == 1:
                if flag.min == truth:
                    return None
            elif truths.setdefault(flag, truth) != truth:
                return None
        return truths

    def clause(self, literals: Iterable[Literal]) -> None:
        remaining = self.open_literals(literals)
        if remaining is None:
            return
        if not remaining:
            raise Infeasible
        if len(remaining) == 1:
            self.require(Literal(*remaining.popitem()))
        else:
            self.add(Clause(list(remaining), list(remaining.values())))

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        truths = self.open_literals(literals)
        if not truths:
            return self.truth(truths is None)
        remaining = list(map(Literal._make, truths.items()))
        if len(remaining) == 1:
            return remaining[0]
        result = Literal(self.flag(), True)
        self.clause([~result, *remaining])
        for literal in remaining:
            self.clause([result, ~literal])
        return result

    def all_of(self, literals: Sequence[Literal]) -> Literal:
        return ~self.any_of([~literal for literal in literals])
