"""result = items[index], where the index is already within range (Van Hentenryck and Carillon, 1988)."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace, pace_change
    from propagators.reasons import refute_equality
    from propagators.sets import keep_covered, keep_shared, meets
    from propcore.bits import bit, drop_lowest, has_bit, lowest, shifted
    from propcore.constants import ACTIVE, ALL_EVENTS, BOUNDS, END, ENTAILED, FAILED, LINEAR


class ConstantElement(Propagator):
    """The items are integers, and the result is enumerated. Domain consistent, in O(size of the index)."""

    strength = "domain"

    def __init__(self, items: Sequence[int] | ConstantElement, index: IntVar, result: IntVar) -> None:
        """In place of the items, it takes another that has them, and whose result numbered the same values alike."""
        Propagator.__init__(self, [index, result], LINEAR, idempotent=True)
        self.index = index
        self.result = result
        if isinstance(items, ConstantElement):
            self.numbering = cython.cast(ConstantElement, items).numbering
        else:
            self.numbering = array("q", [self.result.index_of(item) for item in items])
        self.numbers = self.hold(self.numbering)
        self.reached = self.ints(self.result.word_count, 0)

    def item(self, position: int) -> int:
        """For a position that the index has at a fixpoint."""
        return self.result.value_at(self.numbers[position])

    def propagate(self) -> int:
        for word in range(self.result.word_count):
            self.reached[word] = 0
        position = self.index.min
        while position != END:
            number = self.numbers[position]
            if number >= 0 and has_bit(self.result.bits, number):
                self.reached[number >> 6] |= bit(number)
            else:
                self.index.remove(position)
                if not self.index.small:
                    pace_change(self.clock, self.index)
            position = self.index.after(position)
        if not self.index.small:
            pace(self.clock, self.index.size)
        self.result.keep_bits(self.reached)
        return ENTAILED if self.result.size == 1 and self.idempotent else ACTIVE

    def explain(self, reason: Reason) -> bool:
        """At each position, the index cannot be that or the result cannot be the item."""
        index = self.index
        result = self.result
        is_fixed = reason.is_fixed(index)
        first = reason.min_of(index) if is_fixed else reason.free_min(index)
        last = first if is_fixed else reason.free_max(index)
        self.clock.spend(2 * (last - first))
        if is_fixed:
            reason.equal_to(index, first)
        for position in range(first, last + 1):
            item = result.value_at(self.numbers[position]) if self.numbers[position] >= 0 else END
            if not reason.free_min(result) <= item <= reason.free_max(result):
                continue
            if not reason.has(index, position):
                reason.other_than(index, position)
            elif item > reason.max_of(result):
                reason.at_most(result, item - 1)
            elif item < reason.min_of(result):
                reason.at_least(result, item + 1)
            elif reason.has(result, item):
                return False
            else:
                reason.other_than(result, item)
        return True


class VariableElement(Propagator):
    """The items are variables. Domain consistent, in O(size of the index) on small domains."""

    strength = "domain"

    def __init__(self, items: Sequence[IntVar], index: IntVar, result: IntVar) -> None:
        Propagator.__init__(self, [*items, index, result], LINEAR, idempotent=True)
        self.index = index
        self.result = result
        self.candidates = list(items)
        self.is_small = False not in [x.small for x in self.vars]

    def propagate(self) -> int:
        if self.is_small:
            return self.propagate_words()
        reached = count = 0
        position = self.index.min
        while position != END:
            item = self.vars[position]
            if not item.small:
                pace(self.clock, item.domain.length)
            if not meets(item, self.result, 0):
                self.index.remove(position)
                if not self.index.small:
                    pace_change(self.clock, self.index)
            elif self.result.small:
                reached |= item.window(self.result.base)
            else:
                self.candidates[count] = item
                count += 1
            position = self.index.after(position)
        if self.queue.failed:
            return FAILED
        if self.index.size == 1:
            return self.equate()
        if self.result.small:
            self.result.keep_word(reached)
        else:
            keep_covered(self.result, self.candidates, count, self.clock)
            self.clock.spend(4 * count)
        return ACTIVE

    def propagate_words(self) -> int:
        """The same where every domain is one word, with one change of the index for all the positions that it loses."""
        wanted = self.result.bits[0]
        positions = self.index.bits[0]
        kept = reached = 0
        while positions:
            item = self.peek[self.index.base + lowest(positions)]
            shared = wanted & shifted(item.bits[0], item.base - self.result.base)
            reached |= shared
            kept |= bit(lowest(positions)) & (-1 if shared else 0)
            positions = drop_lowest(positions)
        if kept != self.index.bits[0] and not self.index.keep_word(kept):
            return FAILED
        if self.index.size == 1:
            return self.equate()
        if reached != wanted:
            self.result.keep_word(reached)
        return ACTIVE

    def equate(self) -> int:
        item = self.vars[self.index.min]
        keep_shared(item, self.result, 0, self.clock)
        keep_shared(self.result, item, 0, self.clock)
        # If one is a view of the other, narrowing the second can leave them fixed and apart.
        return ENTAILED if item.size == 1 and item.min == self.result.min else ACTIVE

    def explain(self, reason: Reason) -> bool:
        """At each position, the index cannot be that or the result cannot equal the item."""
        index = self.index
        result = self.result
        if reason.is_fixed(index):
            reason.equal_to(index, reason.min_of(index))
            return refute_equality(reason, self.vars[reason.min_of(index)], result, 0)
        for position in range(reason.free_min(index), reason.free_max(index) + 1):
            item = self.vars[position]
            if reason.free_min(item) > reason.free_max(result) or reason.free_max(item) < reason.free_min(result):
                continue
            if not reason.has(index, position):
                reason.other_than(index, position)
            elif not refute_equality(reason, item, result, 0):
                return False
        return True


class BoundsElement(VariableElement):
    """As `VariableElement`, on the bounds of the items and the result only. O(size of the index)."""

    strength = "partial"

    def events(self, index: int) -> int:
        return ALL_EVENTS if index == self.arity - 2 else BOUNDS

    def propagate(self) -> int:
        result = self.result
        while not self.queue.failed:
            low = END
            high = -END
            position = self.index.min
            while position != END:
                item = self.vars[position]
                if item.max < result.min or item.min > result.max:
                    self.index.remove(position)
                    pace_change(self.clock, self.index)
                else:
                    low = min(low, item.min)
                    high = max(high, item.max)
                position = self.index.after(position)
            if self.queue.failed:
                break
            self.clock.spend(self.index.size)
            low = max(low, result.min)
            high = min(high, result.max)
            result.set_min(low)
            result.set_max(high)
            item = self.vars[self.index.min] if self.index.size == 1 else result
            item.set_min(low)
            item.set_max(high)
            if item.min == low == result.min and item.max == high == result.max:  # else a bound has passed a hole
                break
        return ACTIVE
