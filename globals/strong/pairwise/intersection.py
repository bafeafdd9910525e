"""A set of shared variables, and the projections on it that all its tables still have."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from globals.strong.pairwise.projection import Projections
from propcore.clock import Clock
from propcore.memory import Buffer, Workspace
from propcore.trail import Cells, Trail
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propcore.bits import Ints, advance, bit, drop_lowest, has_bit, lowest, popcount


class Intersection(Workspace):
    """Each step walks rows or projections, whichever are fewer, as Compact-Table picks a delta or a domain."""

    def __init__(self, variables: Sequence[IntVar], members: Sequence[Projections], trail: Trail, clock: Clock) -> None:
        Workspace.__init__(self)
        self.vars = list(variables)
        self.arity = len(variables)
        self.members = list(members)
        self.clock = clock
        self.domains = self.pointers(self.arity)
        self.count = 1
        for place in range(self.arity):
            self.domains[place] = self.vars[place].bits
        self.values = Buffer(self.arity)
        for place in range(self.arity):
            self.refine(place)
        for member in self.members:
            member.index(self.count)
            pace(clock, member.row_count)
        self.words = (self.count + 63) >> 6
        self.alive = Cells(trail, self.words, 0)
        for projection in range(self.count):
            self.alive.values[projection >> 6] |= bit(projection)
        self.kept = self.ints(self.words, 0)
        self.lost = self.ints(self.words, 0)

    def refine(self, place: int) -> None:
        """Number the projections on one more variable. `values` gets the numbers of the values of each."""
        earlier = self.values
        self.values = Buffer(self.arity)
        successors = Buffer(self.count)  # each plus one; good only if made for the current value
        self.count = 0
        for value in range(self.vars[place].bitset.count):
            first = self.count
            for member in self.members:
                rows = member.rows_with(place, value)
                pace(self.clock, member.live.word_count)
                for word in range(member.live.word_count):
                    bits = rows[word]
                    while bits:
                        row = word * 64 + lowest(bits)
                        bits = drop_lowest(bits)
                        prefix = member.of_row[row]
                        if successors.data[prefix] <= first:
                            self.extend(advance(earlier.data, prefix * self.arity), place, value)
                            successors.data[prefix] = self.count
                        member.of_row[row] = successors.data[prefix] - 1
        for member in self.members:
            self.clock.spend(2 * member.row_count)

    def extend(self, prefix: Ints, place: int, value: int) -> None:
        self.count += 1
        values = advance(self.values.reserve(self.count * self.arity), (self.count - 1) * self.arity)
        for earlier in range(place):
            values[earlier] = prefix[earlier]
        values[place] = value

    def is_stale(self) -> bool:
        for member in self.members:
            if member.is_stale:
                return True
        return False

    def is_open(self) -> bool:
        """With fewer than two free variables, GAC does all that it could."""
        free = 0
        for x in self.vars:
            free += 1 if x.size > 1 else 0
        return free > 1

    def is_valid(self, projection: int) -> bool:
        values = advance(self.values.data, projection * self.arity)
        for place in range(self.arity):
            if not has_bit(self.domains[place], values[place]):
                return False
        return True

    def update(self) -> bool:
        """Drop the projections that a table lost. Returns whether any is still valid, and so has rows to ban."""
        self.kept_count = self.lost_count = 0
        for word in range(self.words):
            self.kept[word] = self.alive.values[word]
            self.kept_count += popcount(self.kept[word])
        for member in self.members:
            if member.is_stale:
                member.is_stale = False
                if member.rows.count.value < 3 * self.kept_count:
                    self.keep_marked(member)
                else:
                    self.keep_found(member)
        for word in range(self.words):
            bits = self.lost[word] = self.alive.values[word] & ~self.kept[word]
            if bits:
                self.alive.set(word, self.kept[word])
                self.clock.fuel -= popcount(bits)
            while bits:
                if not self.is_valid(word * 64 + lowest(bits)):
                    self.lost[word] ^= bit(lowest(bits))
                bits = drop_lowest(bits)
            self.lost_count += popcount(self.lost[word])
        self.clock.spend(8 + 2 * self.words)
        return self.lost_count > 0

    def keep_marked(self, member: Projections) -> None:
        marks = self.lost
        for word in range(self.words):
            marks[word] = 0
        member.mark_live(marks)
        self.kept_count = 0
        for word in range(self.words):
            self.kept[word] &= marks[word]
            self.kept_count += popcount(self.kept[word])
        self.clock.fuel -= self.words + member.live.active.value + 2 * member.rows.count.value

    def keep_found(self, member: Projections) -> None:
        live = member.live.words.values
        misses = 0
        for word in range(self.words):
            bits = self.kept[word]
            while bits:
                projection = word * 64 + lowest(bits)
                bits = drop_lowest(bits)
                row = member.residues[projection]
                if not has_bit(live, row) or member.of_row[row] != projection:
                    misses += 1
                    if not self.is_valid(projection) or not member.seek(projection):
                        self.kept[word] ^= bit(projection)
                        self.kept_count -= 1
        self.clock.fuel -= 2 * self.kept_count + 8 * misses

    def ban_lost(self, member: Projections) -> bool:
        """After `update`, ban the rows of the lost projections in one table. Returns whether it had any."""
        cost = member.rows_each * min(self.lost_count, self.kept_count)
        self.clock.fuel -= member.live.active.value + 2 * min(cost, member.rows.count.value)
        if member.rows.count.value < cost:
            member.mask_live_rows(self.lost)
        elif self.lost_count < self.kept_count:
            member.mask_rows(self.lost, self.words)
        else:
            member.mask_rows(self.kept, self.words)
            return member.ban_masked(-1)
        return member.ban_masked(0)
