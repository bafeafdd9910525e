"""Max-RPC^rm on bit matrices: supports and witnesses are found a word of values at a time."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from globals.strong.encapsulation import Reviser
from propcore.clock import Clock
from propcore.learning.reason import Reason
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propagators.reasons import name_lost
    from propagators.tables.binary import most_conflicts, supported
    from propcore.bits import Ints, advance, bit, bits_through, drop_lowest, lowest, popcount


class BitArc(Reviser):
    """Keeps the values of x that have a support in y with a witness in every third variable.

    It watches y and then, unless it is light, each third variable. The residue of a value is its last such
    support; it stays good on backtracking, since domains only grow. Witnesses need no residue: finding
    one is a single AND for each word.
    """

    def __init__(
        self,
        target: int,
        constraint: int,
        watched: Sequence[int],
        x: IntVar,
        y: IntVar,
        rows: Ints,
        thirds: Sequence[tuple[IntVar, Ints, Ints]],
        clock: Clock,
    ) -> None:
        """`rows` is the matrix from x to y. A third comes with the matrices from x and from y to it."""
        Reviser.__init__(self, target, constraint, watched)
        self.x = x
        self.y = y
        self.clock = clock
        self.is_narrow = False
        self.is_local = not thirds
        self.rows = self.hold(rows)
        # The number of a support plus one, or if it `is_narrow` its bit. 0 is none.
        self.residues = self.ints(x.bitset.count, 0)
        self.mirrored_residues = self.ints(y.bitset.count, 0)
        self.kept = self.ints(x.word_count, 0)
        self.thirds = [third[0] for third in thirds]
        self.third_count = len(thirds)
        self.third_bits = self.pointers(self.third_count)
        self.third_widths = self.ints(self.third_count, 0)
        self.x_rows = self.pointers(self.third_count)
        self.y_rows = self.pointers(self.third_count)
        for third in range(self.third_count):
            self.third_bits[third] = self.thirds[third].bits
            self.third_widths[third] = self.thirds[third].word_count
            self.x_rows[third] = self.hold(thirds[third][1])
            self.y_rows[third] = self.hold(thirds[third][2])
        pace(clock, 256 + x.bitset.count + y.bitset.count)

    def pair_with(self, reverse: BitArc) -> None:
        """Make residues multidirectional: a support found here serves the arc from y to x too."""
        self.reverse = reverse
        self.mirrored_residues = reverse.residues
        self.is_narrow = False not in [each.word_count == 1 for each in (self.x, self.y, *self.thirds)]
        if self.is_narrow and self.third_count == 0:
            # By the universes, since an automatic level is built in the middle of a search.
            supports = bits_through(self.y.bitset.count - 1)
            self.threshold = max(1, most_conflicts(reverse.rows, supports, bits_through(self.x.bitset.count - 1)))

    def revise(self, reason: int) -> int:
        return self.revise_word(reason) if self.is_narrow else self.revise_words(reason)

    def revise_words(self, reason: int) -> int:
        doomed = 0
        for word in range(self.x.word_count):
            self.kept[word] = self.x.bits[word]
            bits = self.without_residue(word, reason)
            while bits:
                number = word * 64 + lowest(bits)
                bits = drop_lowest(bits)
                if not self.seek_support(number):
                    self.kept[word] ^= bit(number)
                    doomed += 1
        return self.commit(doomed)

    def revise_word(self, reason: int) -> int:
        """For an arc that is paired, where x, y and each third have one word."""
        values = self.x.bits[0]
        supports = self.y.bits[0]
        size = self.x.size
        # With one end fixed, arc consistency on all the arcs leaves every support with its witnesses.
        if self.y.size == 1:
            kept = self.reverse.rows[lowest(supports)]
        elif size == 1:
            return 0
        elif self.third_count == 0:
            self.clock.fuel -= 4
            kept = supported(self.reverse.rows, supports, values)
        else:
            stale = self.without_residue_bit(values, supports, reason)
            kept = values
            self.clock.fuel -= size + popcount(stale) * (4 + self.third_count)
            if self.clock.fuel < 0:
                self.clock.spend(0)
            while stale:
                number = lowest(stale)
                stale = drop_lowest(stale)
                candidates = self.rows[number] & supports
                while candidates and not self.has_word_witnesses(number, lowest(candidates)):
                    candidates = drop_lowest(candidates)
                if candidates:
                    self.residues[number] = bit(lowest(candidates))
                    self.mirrored_residues[lowest(candidates)] = bit(number)
                else:
                    kept ^= bit(number)
        if values & ~kept:
            self.x.keep_word(kept)
        return size - self.x.size

    def without_residue_bit(self, values: int, supports: int, reason: int) -> int:
        stale = 0
        while values:
            number = lowest(values)
            holds = self.residues[number] & supports
            if reason and holds and not self.has_witness(reason - 1, number, lowest(holds)):
                holds = 0
            stale |= 0 if holds else values ^ drop_lowest(values)
            values = drop_lowest(values)
        return stale

    def has_word_witnesses(self, number: int, support: int) -> bool:
        for third in range(self.third_count):
            if not self.x_rows[third][number] & self.y_rows[third][support] & self.third_bits[third][0]:
                return False
        return True

    def commit(self, doomed: int) -> int:
        """Leave in x the values of `kept`, which lacks `doomed` of them."""
        self.clock.fuel -= self.x.size
        if self.clock.fuel < 0:
            self.clock.spend(0)
        return doomed if doomed and self.x.keep_bits(self.kept) else 0

    def without_residue(self, word: int, reason: int) -> int:
        """The values in a word of x whose residue no longer holds. Collecting them first saves a branch on each."""
        bits = self.x.bits[word]
        stale = 0
        while bits:
            number = word * 64 + lowest(bits)
            support = self.residues[number] - 1
            holds = 0 if support < 0 else self.y.bits[support >> 6] >> (support & 63) & 1
            if reason and holds and not self.has_witness(reason - 1, number, support):
                holds = 0
            stale |= bit(number) & (holds - 1)
            bits = drop_lowest(bits)
        return stale

    def seek_support(self, number: int) -> bool:
        self.clock.fuel -= self.y.word_count * (4 + self.third_count)
        row = advance(self.rows, number * self.y.word_count)
        for word in range(self.y.word_count):
            candidates = row[word] & self.y.bits[word]
            while candidates:
                support = word * 64 + lowest(candidates)
                candidates = drop_lowest(candidates)
                if self.has_witnesses(number, support):
                    self.residues[number] = support + 1
                    self.mirrored_residues[support] = number + 1
                    return True
                pace(self.clock, self.third_count)
        return False

    def has_witnesses(self, number: int, support: int) -> bool:
        for third in range(self.third_count):
            if not self.has_witness(third, number, support):
                return False
        return True

    def has_witness(self, third: int, number: int, support: int) -> bool:
        width = self.third_widths[third]
        if width == 1:
            return self.x_rows[third][number] & self.y_rows[third][support] & self.third_bits[third][0] != 0
        x_row = advance(self.x_rows[third], number * width)
        y_row = advance(self.y_rows[third], support * width)
        for word in range(width):
            if x_row[word] & y_row[word] & self.third_bits[third][word]:
                return True
        return False

    def explain(self, reason: Reason) -> bool:
        """Each value of x had lost each of its supports, or else all the witnesses of it in some third variable."""
        x = self.x
        for word in range(x.word_count):
            bits = reason.word_of(x, word)
            while bits:
                if not self.refute_value(reason, word * 64 + lowest(bits)):
                    return False
                bits = drop_lowest(bits)
        reason.domain(x)
        return True

    def refute_value(self, reason: Reason, number: int) -> bool:
        y = self.y
        for word in range(y.word_count):
            supports = self.rows[number * y.word_count + word]
            left = supports & reason.word_of(y, word)
            name_lost(reason, y, word, supports ^ left)
            self.clock.spend(20)
            while left:
                if not self.refute_witnesses(reason, number, word * 64 + lowest(left)):
                    return False
                left = drop_lowest(left)
        return True

    def refute_witnesses(self, reason: Reason, number: int, support: int) -> bool:
        for third in range(self.third_count):
            z = self.thirds[third]
            x_row = advance(self.x_rows[third], number * z.word_count)
            y_row = advance(self.y_rows[third], support * z.word_count)
            left = 0
            for word in range(z.word_count):
                left |= x_row[word] & y_row[word] & reason.word_of(z, word)
            self.clock.spend(8 * z.word_count)
            if left == 0:
                for word in range(z.word_count):
                    name_lost(reason, z, word, x_row[word] & y_row[word])
                return True
        return False


class TestingArc(BitArc):
    """The base of the other levels on 3-cliques, which keep no residues and put each value to a test."""

    def keeps(self, number: int, reason: int) -> bool:
        raise NotImplementedError

    def revise(self, reason: int) -> int:
        doomed = 0
        for word in range(self.x.word_count):
            bits = self.kept[word] = self.x.bits[word]
            pace(self.clock, self.third_count)
            while bits:
                number = word * 64 + lowest(bits)
                bits = drop_lowest(bits)
                if not self.keeps(number, reason):
                    self.kept[word] ^= bit(number)
                    doomed += 1
        return self.commit(doomed)
