"""The facts that clauses speak of. Only those get a number, so a wide domain needs no Boolean for each value."""

from __future__ import annotations

import cython

from propcore.learning.activity import ActivityHeap
from propcore.learning.lists import Lists
from propcore.memory import Buffer
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.bits import Ints
    from propcore.constants import AT_ROOT, NOT_TRUE
    from propcore.search.literals import holds


class Atoms:
    """The table of the facts that clauses name, and of which of them hold.

    An *atom* is `x == v` or `x <= v`. Literal `2 * atom` says that it holds, and `2 * atom + 1` that it does not.

    The *key* of an atom is twice the number of its variable, plus 1 for a bound. `sorted` lists the (value, atom)
    pairs of each key, so that a change visits only the atoms that it crosses.

    `when` gives the entry of the log at which a literal became true. The literals of one entry are linked through
    `following`, from `chain`. Those that the clauses have not seen yet wait in `fresh`, from `head` to `tail`.
    """

    def __init__(self) -> None:
        self.buffers = [Buffer(64) for _ in range(6)]
        self.sorted = Lists(0)
        self.activity = ActivityHeap()
        self.count = self.live = self.head = self.tail = 0
        self.first_free = self.chain = -1
        self.grow()

    def grow(self) -> None:
        self.keys = self.buffers[0].reserve(self.count)
        self.values = self.buffers[1].reserve(self.count)
        # The last bit of the literal that was true most recently.
        self.phases = self.buffers[2].reserve(self.count)
        self.when = self.buffers[3].reserve(2 * self.count)
        self.following = self.buffers[4].reserve(2 * self.count)
        self.fresh = self.buffers[5].reserve(2 * self.count)
        self.activity.provide(self.count)

    def variable_of(self, literal: int) -> int:
        return self.keys[literal >> 1] >> 1

    def operator_of(self, literal: int) -> int:
        return (self.keys[literal >> 1] & 1) << 1 | literal & 1

    def has_equalities(self, variable: int) -> bool:
        return self.sorted.spans[6 * variable] < self.sorted.spans[6 * variable + 1]

    def first_from(self, key: int, value: int) -> int:
        """The place in `sorted` of the first pair of a key whose value is at least `value`."""
        items = self.sorted.items
        low = self.sorted.spans[3 * key]
        count = (self.sorted.spans[3 * key + 1] - low) >> 1
        while count > 1:
            half = count >> 1
            low += 2 * half if items[low + 2 * half - 2] < value else 0
            count -= half
        return low + 2 if count and items[low] < value else low

    def find(self, variable: int, operator: int, value: int) -> int:
        """The literal of a fact, or -1 if it has none."""
        key = 2 * variable + (operator >> 1)
        place = self.first_from(key, value)
        if place < self.sorted.spans[3 * key + 1] and self.sorted.items[place] == value:
            return 2 * self.sorted.items[place + 1] + (operator & 1)
        return -1

    def literal(self, variable: int, operator: int, value: int) -> int:
        """The literal of a fact. If it is new, the caller must tell whether it is true."""
        literal = self.find(variable, operator, value)
        if literal >= 0:
            return literal
        atom = self.first_free
        if atom >= 0:
            self.first_free = self.values[atom]
        else:
            atom = self.count
            self.count += 1
            self.grow()
        self.live += 1
        key = self.keys[atom] = 2 * variable + (operator >> 1)
        self.values[atom] = value
        self.when[2 * atom] = self.when[2 * atom + 1] = NOT_TRUE
        place = self.sorted.extend(key, 2)
        items = self.sorted.items
        while place > self.sorted.spans[3 * key] and items[place - 2] > value:
            items[place] = items[place - 2]
            items[place + 1] = items[place - 1]
            place -= 2
        items[place] = value
        items[place + 1] = atom
        return 2 * atom + (operator & 1)

    def make_true(self, literal: int, entry: int) -> None:
        if self.when[literal] == NOT_TRUE:
            self.when[literal] = entry
            self.following[literal] = self.chain
            self.chain = self.fresh[self.tail] = literal
            self.tail += 1

    def make_range_true(self, variable: int, operator: int, low: int, high: int, entry: int) -> int:
        """Those literals with this operator whose value lies in `low..high`. Returns how many it visited."""
        key = 2 * variable + (operator >> 1)
        end = self.sorted.spans[3 * key + 1]
        if end == self.sorted.spans[3 * key]:
            return 0
        place = first = self.first_from(key, low)
        while place < end and self.sorted.items[place] <= high:
            self.make_true(2 * self.sorted.items[place + 1] + (operator & 1), entry)
            place += 2
        return (place - first) >> 1

    def read_root(self, x: IntVar) -> None:
        """Make true for good the literals that hold on the domain of x."""
        for key in range(2 * x.number, 2 * x.number + 2):
            for place in range(self.sorted.spans[3 * key], self.sorted.spans[3 * key + 1], 2):
                for literal in range(2 * self.sorted.items[place + 1], 2 * self.sorted.items[place + 1] + 2):
                    if holds(x, self.operator_of(literal), self.sorted.items[place]):
                        self.make_true(literal, AT_ROOT)

    def undo(self, literal: int) -> None:
        """Take back a chain of literals."""
        while literal >= 0:
            self.when[literal] = NOT_TRUE
            self.phases[literal >> 1] = literal & 1
            self.activity.insert(literal >> 1)
            literal = self.following[literal]

    def keep_only(self, is_used: Ints) -> None:
        """Free the other atoms for reuse, but for those that an entry of the log has made true."""
        items = self.sorted.items
        for key in range(self.sorted.count):
            end = self.sorted.spans[3 * key]
            for place in range(self.sorted.spans[3 * key], self.sorted.spans[3 * key + 1], 2):
                atom = items[place + 1]
                if is_used[atom] or max(self.when[2 * atom], self.when[2 * atom + 1]) >= 0:
                    items[end] = items[place]
                    items[end + 1] = atom
                    end += 2
                else:
                    self.activity.discard(atom)
                    self.values[atom] = self.first_free
                    self.first_free = atom
                    self.live -= 1
            self.sorted.spans[3 * key + 1] = end
