"""Arc consistency on a binary relation, a word of values at a time."""

from __future__ import annotations

from array import array

import cython

from propagators.tables.matrix import BitMatrix
from propcore.domains.bitset import Bitset
from propcore.learning.reason import Reason
from propcore.propagator import Propagator
from propcore.variable import IntVar

if not cython.compiled:
    from propagators.pacing import pace
    from propagators.reasons import name_lost
    from propcore.bits import Ints, address, advance, bit, drop_lowest, has_bit, lowest, popcount
    from propcore.constants import ACTIVE, BINARY, ENTAILED


def supported(rows: Ints, supports: int, wanted: int) -> int:
    """The union of the one-word rows of `supports`, cut short once it covers `wanted`."""
    union = 0
    while supports and wanted & ~union:
        union |= rows[lowest(supports)]
        supports = drop_lowest(supports)
    return union


def most_conflicts(rows: Ints, supports: int, wanted: int) -> int:
    """The most rows of `supports` that lack one value of `wanted`. More rows than that cover it all."""
    most = 0
    while wanted:
        conflicts = 0
        rest = supports
        while rest:
            conflicts += 0 if rows[lowest(rest)] & bit(lowest(wanted)) else 1
            rest = drop_lowest(rest)
        most = max(most, conflicts)
        wanted = drop_lowest(wanted)
    return most


def number_in(universe: Bitset, value: int) -> int:
    """-1 if it is not there."""
    if not universe.base <= value <= universe.value_at(universe.count - 1):
        return -1
    number = universe.rank(value)
    return number if universe.value_at(number) == value else -1


def matrix_of_pairs(cells: array[int], x: IntVar, y: IntVar) -> BitMatrix:
    """`cells` are the allowed pairs end to end, without wildcards."""
    matrix = BitMatrix(
        array("q", [0]) * (x.bitset.count * y.word_count), array("q", [0]) * (y.bitset.count * x.word_count)
    )
    forward = address(matrix.rows[0])
    backward = address(matrix.rows[1])
    values = address(cells)
    for place in range(0, len(cells), 2):
        first = number_in(x.bitset, values[place])
        second = number_in(y.bitset, values[place + 1])
        if first >= 0 and second >= 0:
            forward[first * y.word_count + (second >> 6)] |= bit(second)
            backward[second * x.word_count + (first >> 6)] |= bit(first)
    return matrix


def refute_pairs(reason: Reason, x: IntVar, y: IntVar, rows: Ints) -> bool:
    """Name the lost values of x that would support a value of y. `rows` has a row of y's values for each of x."""
    for word in range(x.word_count):
        supports = 0
        for place in range(y.word_count):
            wanted = reason.word_of(y, place)
            bits = reason.free_word(x, word) & ~supports if wanted else 0
            while bits:
                if rows[(64 * word + lowest(bits)) * y.word_count + place] & wanted:
                    supports |= bit(lowest(bits))
                bits = drop_lowest(bits)
        if supports & reason.word_of(x, word):
            return False
        name_lost(reason, x, word, supports)
    reason.domain(y)
    return True


class BinaryTable(Propagator):
    """A relation on two distinct enumerated variables. Domain consistent, in O(d²/64) a run.

    Bitwise AC3rm (Lecoutre and Vion, 2008). Side 0 is x, side 1 is y.
    """

    strength = "domain"

    def __init__(self, x: IntVar, y: IntVar, matrix: BitMatrix) -> None:
        Propagator.__init__(self, [x, y], BINARY, idempotent=True, incremental=True)
        self.matrix = matrix
        self.rows = self.pointers(2)
        self.residues = self.pointers(2)
        for side in range(2):
            self.rows[side] = self.hold(matrix.rows[side])
            if x.word_count > 1 or y.word_count > 1:
                self.residues[side] = self.ints(self.vars[side].bitset.count, 0)
        self.kept = self.ints(max(x.word_count, y.word_count), 0)
        self.thresholds = self.ints(2, 0)

    def setup(self) -> None:
        """While a domain has more values than any opposite value conflicts with, all of those have support."""
        for side in range(2):
            x = self.vars[side]
            other = self.vars[1 - side]
            pace(self.clock, x.bitset.count * other.word_count)
            for number in range(x.bitset.count):
                if has_bit(x.bits, number):
                    row = advance(self.rows[side], number * other.word_count)
                    conflicts = 0
                    for word in range(other.word_count):
                        conflicts += popcount(other.bits[word] & ~row[word])
                    self.thresholds[1 - side] = max(self.thresholds[1 - side], conflicts)

    def propagate(self) -> int:
        return ENTAILED if self.on_event(0, 0) == ENTAILED else self.on_event(1, 0)

    def on_event(self, index: int, events: int) -> int:
        changed = self.peek[index]
        if changed.size > self.thresholds[index]:
            return ACTIVE
        self.queue.note = index
        if changed.word_count == 1 and self.peek[1 - index].word_count == 1:
            wanted = self.peek[1 - index].bits[0]
            kept = supported(self.rows[index], changed.bits[0], wanted)
            status = ENTAILED if changed.size == 1 else ACTIVE
            if wanted & ~kept:
                self.vars[1 - index].keep_word(kept)
            return status
        return self.filter_by(index)

    def filter_by(self, side: int) -> int:
        """As `on_event`, where a domain has several words."""
        changed = self.vars[side]
        x = self.vars[1 - side]
        if changed.size == 1:
            x.keep_bits(advance(self.rows[side], changed.index_of(changed.min) * x.word_count))
            return ENTAILED
        self.revise(1 - side, x, changed)
        return ACTIVE

    def revise(self, side: int, x: IntVar, other: IntVar) -> None:
        residues = self.residues[side]
        for word in range(x.word_count):
            bits = self.kept[word] = x.bits[word]
            while bits:
                number = word * 64 + lowest(bits)
                bits = drop_lowest(bits)
                row = advance(self.rows[side], number * other.word_count)
                if row[residues[number]] & other.bits[residues[number]] == 0:
                    for place in range(other.word_count):
                        if row[place] & other.bits[place]:
                            residues[number] = place
                            break
                    else:
                        self.kept[word] ^= bit(number)
        self.clock.spend(x.size)
        pace(self.clock, x.size * (other.word_count >> 3))
        x.keep_bits(self.kept)

    def explain(self, reason: Reason) -> bool:
        side = reason.note
        self.clock.spend(self.vars[side].bitset.count * self.vars[1 - side].word_count)
        return refute_pairs(reason, self.vars[side], self.vars[1 - side], self.rows[side])
