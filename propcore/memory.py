"""Blocks of 64-bit integers: raw pointers when compiled, checked arrays when interpreted."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import Any

import cython

if not cython.compiled:
    from propcore.bits import Ints, address, advance, as_doubles, as_pointers

ZERO = array("q", [0])


class Arena:
    """Cuts small blocks out of shared pages. An array of its own would take several times the room of such a block.

    Interpreted, no block is small, so that every index is checked.
    """

    def __init__(self) -> None:
        self.largest = 16 if cython.compiled else 0
        self.page = ZERO * 512
        self.used = 0

    def take(self, count: int) -> Ints:
        """At most `largest` zeros. They lie in `page`, which the caller keeps alive."""
        if self.used + count > 512:
            self.page = ZERO * 512
            self.used = 0
        self.used += count
        return advance(address(self.page), self.used - count)


ARENA = Arena()


class Workspace:
    """Hands out blocks that live as long as it does."""

    def __init__(self) -> None:
        # An array, or a list of several.
        self.blocks: Any = None

    def ints(self, count: int, fill: int) -> Ints:
        count = max(count, 1)
        if count > ARENA.largest:
            return self.hold(array("q", [fill]) * count)
        block = ARENA.take(count)
        page = ARENA.page
        for place in range(count):
            block[place] = fill
        self.hold(page)
        return block

    def copy_of(self, values: Iterable[int]) -> Ints:
        if type(values) in (list, tuple, range) and len(values) <= ARENA.largest:  # type: ignore[arg-type]
            block = self.ints(len(values), 0)  # type: ignore[arg-type]
            for place, value in enumerate(values):
                block[place] = value
            return block
        return self.hold(array("q", values) or array("q", [0]))

    def doubles(self, count: int) -> Any:
        block: Any = array("d", [0]) * max(count, 1)
        self.hold(block)
        return as_doubles(block)

    def pointers(self, count: int) -> list[Ints]:
        block = ZERO * max(count, 1)
        self.hold(block)
        return as_pointers(block)

    def hold(self, block: Ints) -> Ints:
        """The address of a non-empty `array("q")`, which may be shared but never resized."""
        if self.blocks is None:
            self.blocks = block
        elif type(self.blocks) is list:
            self.blocks.append(block)
        elif self.blocks is not block:
            self.blocks = [self.blocks, block]
        return address(block)


class Buffer:
    """A block that can grow. Growing moves it, so read `data` again after `reserve`."""

    def __init__(self, capacity: int) -> None:
        self.capacity = max(capacity, 1)
        self.allocate()

    def allocate(self) -> None:
        if self.capacity > ARENA.largest:
            self.block = ZERO * self.capacity
            self.data = address(self.block)
        else:
            self.data = ARENA.take(self.capacity)
            self.block = ARENA.page

    def reserve(self, capacity: int) -> Ints:
        if capacity > self.capacity:
            old = self.block  # it has to outlive the copying
            data = self.data
            kept = self.capacity
            self.capacity = max(capacity, 2 * kept if kept < 65536 else kept + kept // 4)
            self.allocate()
            for place in range(kept):
                self.data[place] = data[place]
            del old
        return self.data
