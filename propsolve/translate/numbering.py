"""Gives the constraints of a model their numbers."""

from __future__ import annotations

from typing import Any

import cython

from propcore.memory import Buffer

if not cython.compiled:
    from propcore.objects import identity


class Numbering:
    """Numbers objects in the order in which it first meets them. A dict would take five times the room.

    It is a hash table with open addressing. A slot holds a number plus one, or 0 while it is empty.
    """

    def __init__(self) -> None:
        self.items: list[Any] = []
        self.slots = Buffer(16)

    def number(self, item: Any) -> int:
        slot = self.slot_of(item)
        if self.slots.data[slot]:
            return self.slots.data[slot] - 1
        self.items.append(item)
        self.slots.data[slot] = len(self.items)
        self.reserve(0)
        return len(self.items) - 1

    def slot_of(self, item: Any) -> int:
        """Where the item is, or would go. Objects that are near in memory get near slots, which spares the cache."""
        last = self.slots.capacity - 1
        key = identity(item)
        slot = key >> 6 & last
        while self.slots.data[slot] and self.items[self.slots.data[slot] - 1] is not item:
            slot = (slot + (key >> 3 | 1)) & last
        return slot

    def reserve(self, more: int) -> None:
        """Keep a third of the slots empty, with so many more items."""
        capacity = self.slots.capacity
        while 2 * capacity < 3 * (len(self.items) + more):
            capacity *= 2
        if capacity > self.slots.capacity:
            self.slots = Buffer(capacity)
            for number in range(len(self.items)):
                self.slots.data[self.slot_of(self.items[number])] = number + 1
