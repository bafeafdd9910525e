"""The bound of branch and bound, and the decisions that keep it from creeping."""

from __future__ import annotations

import cython

from propcore.search.choice import InputOrder
from propcore.search.phase import Phase
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import ABOVE, AT_MOST, END
    from propcore.search.literals import holds


class Objective(Phase):
    """The variable to optimise.

    Every solution must reach `bound`, which each one moves past itself. No solution that reaches it is better than
    `proved`, which is read off the root. `trusted` is a bound that was proved outside the store.

    After many solutions, it is also the first phase: where the last gain is tiny beside what the node still
    allows, it *probes*: it branches on a far better value. The stride doubles with each solution. One that is over
    half of the domain is taken by halves, until a probe is refuted.
    """

    def __init__(self, variable: IntVar, maximize: bool, step: int = 1, residue: int = 0) -> None:
        """In every solution, the variable is `residue` more than a multiple of `step`."""
        Phase.__init__(self, InputOrder(variable.trail, [variable]))
        self.variable = variable
        self.maximize = maximize
        self.step = step
        self.residue = residue
        self.gain = 0
        self.doublings = -16
        self.is_due = self.is_probing = False
        self.start_from(None)
        self.proved = self.trusted = -self.bound

    def start_from(self, best: int | None) -> None:
        """Forget every solution but one of this value."""
        self.bound = -END if self.maximize else END
        if best is not None:
            self.improve_on(best)

    def improve_on(self, value: int) -> None:
        self.bound = max(self.bound, value + self.step) if self.maximize else min(self.bound, value - self.step)

    def enforce(self) -> None:
        if self.maximize:
            self.variable.set_min(self.bound)
            if self.trusted < self.variable.max:
                self.variable.set_max(self.trusted)
        else:
            self.variable.set_max(self.bound)
            if self.trusted > self.variable.min:
                self.variable.set_min(self.trusted)

    def note_root(self) -> None:
        """The store is at a fixpoint of the root."""
        best = self.variable.max if self.maximize else self.variable.min
        if self.step > 1:
            best += -((best - self.residue) % self.step) if self.maximize else (self.residue - best) % self.step
        self.proved = best

    def on_solution(self) -> None:
        value = self.variable.min
        if -END < self.bound < END:
            self.gain = max(0, value - self.bound if self.maximize else self.bound - value) + self.step
            self.doublings = min(self.doublings + 1, 62)
            self.is_due = self.doublings > 0
        self.is_probing = False
        self.improve_on(value)

    def decide(self) -> int:
        if self.is_probing and not holds(self.variable, self.operator, self.value):
            self.is_due = False
        width = self.variable.max - self.variable.min
        if not self.is_due or width >> 3 < self.gain:
            return self.count
        self.is_probing = True
        self.is_due = width >> self.doublings >> 1 < self.gain
        stride = width >> 1 if self.is_due else self.gain << self.doublings
        self.operator = ABOVE if self.maximize else AT_MOST
        self.value = self.variable.min + stride - 1 if self.maximize else self.variable.max - stride
        return 0

    def on_restart(self) -> None:
        """A probe that outlasted its run was too bold."""
        if self.is_probing:
            self.doublings = (self.doublings >> 1) - 2
            self.is_probing = self.is_due = False
