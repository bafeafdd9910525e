"""The implication graph: which earlier entries of the log led to each one. Its edges are found only when asked for."""

from __future__ import annotations

import cython

from propcore.learning.log import Log
from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.store import Store

if not cython.compiled:
    from propcore.bits import drop_lowest, lowest
    from propcore.constants import ABOVE, AT_MOST, BOUND, BY_BOUNDS, BY_FIX, END, EQUAL, FIX, GAP, HOLES, NOT_EQUAL


class ImplicationGraph:
    """Asks the propagator behind an entry of the log for its reason.

    Its methods add premises to `reason`, after those that are there.

    If it `is_counting`, `invalid` counts by propagator how often it named a fact that did not hold.
    """

    def __init__(self, store: Store, log: Log) -> None:
        self.store = store
        self.log = log
        self.reason = Reason(log)
        self.is_counting = False
        self.invalid: dict[Propagator, int] = {}

    def explain(self, entry: int, need: int, detail: int) -> None:
        """Why a premise held. Its entry is no decision."""
        log = self.log
        reason = self.reason
        slot = log.slots[entry]
        reason.go_to(entry)
        if log.causes[entry] == BY_FIX:
            reason.add(log.fixes[slot >> 1], 0, 0)
        elif log.causes[entry] == BY_BOUNDS:
            reason.add_bound(slot, log.afters[entry])
            reason.add_bound(slot + 1, -log.afters[entry])
        elif log.kinds[entry] == BOUND:
            first = need - 1 if detail else -END
            self.explain_interval(entry, 1 - need if slot & 1 else first, -first if slot & 1 else need - 1)
        elif log.kinds[entry] == GAP:
            self.explain_interval(entry, need, detail)
        else:
            start = reason.end
            x = log.vars[slot >> 1]
            while need and self.explain_value(entry, x.value_at(64 * log.befores[entry] + lowest(need))):
                need = drop_lowest(need)
            if need:  # the default reason is the same for every value
                reason.end = start
                self.fall_back(log.causes[entry], log.notes[entry])

    def explain_value(self, entry: int, value: int) -> bool:
        self.reason.suppose(self.log.slots[entry] >> 1, value, value)
        return self.ask(self.log.causes[entry], self.log.notes[entry])

    def explain_interval(self, entry: int, low: int, high: int) -> bool:
        """Why the variable of an entry cannot lie in `low..high`. Returns False if that took the default reason."""
        log = self.log
        reason = self.reason
        x = log.vars[log.slots[entry] >> 1]
        start = reason.end
        reason.suppose(x.number, low, high)
        if self.ask(log.causes[entry], log.notes[entry]):
            return True
        reason.end = start
        reason.domain(x)
        start = reason.end
        value = reason.min_of(x)
        last = reason.max_of(x)
        # A propagator that removed several values at once may have had another reason for each.
        if value < last and (x.enumerated or last - value <= 64):
            while value <= last and self.explain_value(entry, value):
                reason.go_to(entry)
                value = reason.after(x, value)
        if value <= last:
            reason.end = start
            reason.suppose(x.number, low, high)
            self.fall_back(log.causes[entry], log.notes[entry])
        return value > last

    def explain_failure(self) -> None:
        """Why the last propagation failed."""
        queue = self.store.queue
        start = self.reason.end
        self.reason.go_to(self.log.length)
        if not self.ask(queue.cause, queue.failure_note):
            self.reason.end = start
            self.fall_back(queue.cause, queue.failure_note)

    def ask(self, cause: int, note: int) -> bool:
        propagator = cython.cast(Propagator, self.store.propagators[cause])
        self.store.clock.fuel -= propagator.reason_cost
        self.reason.note = note
        self.reason.is_valid = True
        if not propagator.explain(self.reason):
            return False
        if self.is_counting and not self.reason.is_valid:
            self.invalid[propagator] = self.invalid.get(propagator, 0) + 1
        return self.reason.is_valid

    def fall_back(self, cause: int, note: int) -> None:
        propagator = cython.cast(Propagator, self.store.propagators[cause])
        self.store.clock.spend(propagator.reason_cost)
        self.reason.note = note
        propagator.explain_by_scope(self.reason)

    # The fact of a premise. That of holes or of a gap is about the first value needed.

    def operator_of(self, entry: int, detail: int) -> int:
        if self.log.kinds[entry] == BOUND and not detail:
            return AT_MOST if self.log.slots[entry] & 1 else ABOVE
        return EQUAL if self.log.kinds[entry] == FIX else NOT_EQUAL

    def value_of(self, entry: int, need: int, detail: int) -> int:
        log = self.log
        if log.kinds[entry] == BOUND:
            return detail - need if log.slots[entry] & 1 else need - 1
        if log.kinds[entry] == HOLES:
            return log.vars[log.slots[entry] >> 1].value_at(64 * log.befores[entry] + lowest(need))
        return log.afters[entry] if log.kinds[entry] == FIX else need
