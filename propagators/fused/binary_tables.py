"""All the binary tables on one variable, where each domain is one word."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propagators.tables.binary import most_conflicts, refute_pairs, supported
    from propcore.bits import Ints, drop_lowest
    from propcore.constants import ACTIVE, BINARY, FAILED, TERNARY

FEW_VALUES = 3


class FusedBinaryTables(Propagator):
    """Revises every neighbour of x, in O(d) each: arc consistency with a queue of variables (McGregor, 1979).

    An entry is (y, rows, constraint), with a row of values of y for each value of x.
    """

    strength = "domain"

    def __init__(self, x: IntVar, entries: Sequence[tuple[IntVar, Ints, int]]) -> None:
        Propagator.__init__(self, [x], BINARY)
        self.x = x
        self.is_waiting = False
        self.count = len(entries)
        self.others = [entry[0] for entry in entries]
        self.constraints = self.copy_of([entry[2] for entry in entries])
        self.rows = self.pointers(self.count)
        self.domains = self.pointers(self.count)
        self.thresholds = self.ints(self.count, 0)
        # The domain of each neighbour as it is now, and last that of x.
        self.first_domains = self.ints(self.count + 1, self.x.bits[0])
        for entry in range(self.count):
            y = self.others[entry]
            self.rows[entry] = self.hold(entries[entry][1])
            self.domains[entry] = y.bits
            self.first_domains[entry] = y.bits[0]

    def setup(self) -> None:
        self.highest_threshold = 0
        values = self.first_domains[self.count]
        for entry in range(self.count):
            pace(self.clock, 256)
            self.thresholds[entry] = most_conflicts(self.rows[entry], values, self.first_domains[entry])
            self.highest_threshold = max(self.highest_threshold, self.thresholds[entry])

    def propagate(self) -> int:
        size = self.x.size
        if size > self.highest_threshold:
            return ACTIVE
        if size > FEW_VALUES and not self.is_waiting:  # small domains go first, since they remove the most
            self.is_waiting = True
            self.defer(TERNARY)
            return ACTIVE
        self.is_waiting = False
        values = self.x.bits[0]
        self.clock.fuel -= 4 * self.count
        for entry in range(self.count):
            wanted = self.domains[entry][0]
            # A fixed neighbour leaves x only values that support it, or is about to.
            if size <= self.thresholds[entry] and (size == 1 or drop_lowest(wanted)):
                kept = supported(self.rows[entry], values, wanted)
                if wanted & ~kept:
                    self.constraint = self.constraints[entry]
                    self.queue.note = entry
                    if not self.others[entry].keep_word(kept):
                        return FAILED
        return ACTIVE

    def explain(self, reason: Reason) -> bool:
        return refute_pairs(reason, self.x, self.others[reason.note], self.rows[reason.note])

    def explain_by_scope(self, reason: Reason) -> None:
        reason.domain(self.x)
        reason.domain(self.others[reason.note])
