"""Bin packing (Shaw, 2004)."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propcore.constants import ACTIVE, ALL_EVENTS, BOUNDS, FAILED, QUADRATIC
    from propcore.sorting import sort_by


class Packing(Propagator):
    """`loads[b]` adds up the sizes of the items in bin b. O(items * bins) a run.

    The items lie in 0..bins-1 and come by falling, positive size; the loads are posted to add up to the total.
    Beyond the bounds of each load, it tests whether a subset of the candidates can give that load, and checks
    Martello and Toth's lower bound on the bins.
    """

    def __init__(self, items: Sequence[IntVar], sizes: Sequence[int], loads: Sequence[IntVar]) -> None:
        Propagator.__init__(self, [*items, *loads], QUADRATIC)
        self.count = len(items)
        self.loads = list(loads)
        self.bins = len(loads)
        self.sizes = self.copy_of(sizes)

    def items(self) -> list[tuple[IntVar, int]]:
        """The bin and the size of each."""
        return [(self.vars[item], self.sizes[item]) for item in range(self.count)]

    def events(self, index: int) -> int:
        return ALL_EVENTS if index < self.count else BOUNDS

    def setup(self) -> None:
        self.packed = self.ints(self.bins, 0)
        self.free = self.ints(self.count, 0)
        self.candidates = self.ints(self.count, 0)
        # The sum of the k largest candidates of the bin at hand.
        self.largest = self.ints(self.count + 1, 0)
        self.pieces = self.ints(self.arity, 0)
        self.piece_order = self.copy_of(range(self.arity))

    def propagate(self) -> int:
        for place in range(self.bins):
            self.packed[place] = 0
        self.free_count = 0
        for item in range(self.count):
            if self.vars[item].size == 1:
                self.packed[self.vars[item].min] += self.sizes[item]
            else:
                self.free[self.free_count] = item
                self.free_count += 1
        for place in range(self.bins):
            self.queue.note = place
            self.filter_bin(place)
            self.clock.spend(self.free_count)
            if self.queue.failed:
                return FAILED
        # The bound on the bins has no short reason.
        return ACTIVE if self.free_count == 0 or self.queue.is_logged or self.may_fit() else FAILED

    def filter_bin(self, place: int) -> None:
        load = self.loads[place]
        packed = self.packed[place]
        count = 0
        for position in range(self.free_count):
            item = self.free[position]
            if self.vars[item].contains(place):
                if packed + self.sizes[item] > load.max:
                    self.vars[item].remove(place)
                else:
                    self.candidates[count] = item
                    self.largest[count + 1] = self.largest[count] + self.sizes[item]
                    count += 1
        load.set_min(packed)
        load.set_max(packed + self.largest[count])
        if not self.queue.failed:
            if self.is_gap(count, load.min - packed):
                load.set_min(packed + self.above)
            if self.is_gap(count, load.max - packed):
                load.set_max(packed + self.below)
        for position in range(count):
            item = self.candidates[position]
            if packed + self.largest[count] - self.sizes[item] >= load.min:
                break
            self.vars[item].assign(place)

    def is_gap(self, count: int, target: int) -> bool:
        """Is `target` above the sum of the k largest candidates and below that of the k + 1 smallest?

        Then no subset adds up to anything between those two, which are left in `below` and `above`.
        """
        total = self.largest[count]
        if not 0 < target < total:
            return False
        taken = 0
        while self.largest[taken + 1] < target:
            taken += 1
        self.below = self.largest[taken]
        self.above = total - self.largest[count - taken - 1]
        return self.above > target

    def may_fit(self) -> bool:
        """Pad each bin to the same capacity with one piece, and bound the bins that all the pieces need."""
        capacity = 1
        for load in self.loads:
            capacity = max(capacity, load.max)
        pieces = self.pieces
        for item in range(self.count):
            pieces[item] = 0
        for position in range(self.free_count):
            pieces[self.free[position]] = self.sizes[self.free[position]]
        for place in range(self.bins):
            pieces[self.count + place] = capacity - self.loads[place].max + self.packed[place]
        order = self.piece_order
        pace(self.clock, self.arity)
        sort_by(order, pieces, self.arity)
        # Pieces over half a bin stand alone. Each smaller size in turn must fit, with all the small ones
        # above it, in the empty bins and beside the large pieces that leave room for it.
        first_large = self.arity
        while first_large and 2 * pieces[order[first_large - 1]] > capacity:
            first_large -= 1
        room = (self.bins - (self.arity - first_large)) * capacity
        large = first_large
        for position in range(first_large - 1, -1, -1):
            size = pieces[order[position]]
            while room >= 0 and large < self.arity and pieces[order[large]] + size <= capacity:
                room += capacity - pieces[order[large]]
                large += 1
            room -= size
            if room < 0:
                return False
        return room >= 0

    def explain(self, reason: Reason) -> bool:
        """The items in the bin of the note were too much for its load, or those that could go there too little."""
        place = reason.note
        load = self.loads[place]
        packed = possible = 0
        for item in range(self.count):
            if reason.has(self.vars[item], place):
                possible += self.sizes[item]
                packed += self.sizes[item] if reason.is_fixed(self.vars[item]) else 0
        is_overfull = 1 if packed > reason.max_of(load) else 0
        if is_overfull:
            bound = reason.free_max(load) if packed > reason.free_max(load) else reason.max_of(load)
            slack = packed - bound - 1
        elif possible < reason.min_of(load):
            bound = reason.free_min(load) if possible < reason.free_min(load) else reason.min_of(load)
            slack = bound - possible - 1
        else:
            return False
        for item in range(self.count - 1, -1, -1):
            x = self.vars[item]
            start = reason.end
            if is_overfull and reason.is_fixed_to(x, place):
                reason.equal_to(x, place)
            elif not is_overfull and not reason.has(x, place):
                reason.other_than(x, place)
            if reason.end > start and self.sizes[item] <= slack:
                reason.end = start
                slack -= self.sizes[item]
        if is_overfull:
            reason.at_most(load, bound + slack)
        else:
            reason.at_least(load, bound - slack)
        return True

    def explain_by_scope(self, reason: Reason) -> None:
        """All that was known about the one bin."""
        reason.domain(self.loads[reason.note])
        for item in range(self.count):
            x = self.vars[item]
            if reason.is_subject(x):
                reason.domain(x)
            elif reason.is_fixed_to(x, reason.note):
                reason.equal_to(x, reason.note)
            elif not reason.has(x, reason.note):
                reason.other_than(x, reason.note)
