"""The unknowns of a linear relaxation, in terms of the store's variables."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from propcore.learning.reason import Reason
from propcore.memory import Workspace
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import END


class Columns(Workspace):
    """Each column is an integer of one of three kinds, given as a pair:

        (x, END)     the value of x, which is no view
        (x, v)       an *indicator*: 1 if x == v, and else 0
        (None, END)  a 0/1 *selector*, such as of a table's row, that no variable stands for

    `root_lows` and `root_highs` are the bounds when it was made, at the root. `lows` and `highs` are those at the last
    `read`.
    """

    def __init__(self, columns: Sequence[tuple[IntVar | None, int]]) -> None:
        Workspace.__init__(self)
        self.count = len(columns)
        self.vars: list[Any] = [column[0] for column in columns]
        self.values = self.copy_of([column[1] for column in columns])
        self.root_lows = self.copy_of([self.low(column) for column in range(self.count)])
        self.root_highs = self.copy_of([self.high(column) for column in range(self.count)])
        self.lows = self.copy_of([self.low(column) for column in range(self.count)])
        self.highs = self.copy_of([self.high(column) for column in range(self.count)])

    def low(self, column: int) -> int:
        x = self.vars[column]
        if x is None:
            return 0
        if self.values[column] == END:
            return x.min
        return 1 if x.size == 1 and x.min == self.values[column] else 0

    def high(self, column: int) -> int:
        x = self.vars[column]
        if x is None:
            return 1
        if self.values[column] == END:
            return x.max
        return 1 if x.contains(self.values[column]) else 0

    def read(self, ignored: int) -> list[tuple[int, int, int]]:
        """Each column whose bounds have changed since the last call, with those bounds."""
        changes = []
        for column in range(self.count):
            low = self.low(column)
            high = self.high(column)
            if (low != self.lows[column] or high != self.highs[column]) and column != ignored:
                self.lows[column] = low
                self.highs[column] = high
                changes.append((column, low, high))
        return changes

    def excludes(self, point: list[float], ignored: int) -> bool:
        """Have the bounds moved past the point, which lay within those of the last `read`?"""
        for column in range(self.count):
            if column != ignored:
                if self.low(column) > max(self.lows[column], point[column] + 0.001):
                    return True
                if self.high(column) < min(self.highs[column], point[column] - 0.001):
                    return True
        return False

    def set_low(self, column: int, low: int) -> None:
        """`low` is above the present one."""
        x = self.vars[column]
        if x is not None and self.values[column] == END:
            x.set_min(low)
        elif x is not None:
            x.assign(self.values[column])

    def set_high(self, column: int, high: int) -> None:
        x = self.vars[column]
        if x is not None and self.values[column] == END:
            x.set_max(high)
        elif x is not None:
            x.remove(self.values[column])

    # In a reason, `side` is 1 for the lower bound and -1 for the upper. Bounds are multiplied by it.

    def earlier(self, reason: Reason, column: int, side: int) -> int:
        x = self.vars[column]
        if x is None:
            return 0 if side > 0 else -1
        if self.values[column] == END:
            return reason.min_of(x) if side > 0 else -reason.max_of(x)
        if side > 0:
            return 1 if reason.is_fixed_to(x, self.values[column]) else 0
        return -1 if reason.has(x, self.values[column]) else 0

    def free(self, reason: Reason, column: int, side: int) -> int:
        """The best bound that needs no fact."""
        x = self.vars[column]
        if x is None:
            return 0 if side > 0 else -1
        if self.values[column] == END:
            return reason.free_min(x) if side > 0 else -reason.free_max(x)
        if side > 0:
            return 1 if reason.free_min(x) == self.values[column] == reason.free_max(x) else 0
        return -1 if reason.free_min(x) <= self.values[column] <= reason.free_max(x) else 0

    def name(self, reason: Reason, column: int, side: int, bound: int) -> None:
        """`bound` is better than the free one."""
        x = self.vars[column]
        if self.values[column] != END and side > 0:
            reason.equal_to(x, self.values[column])
        elif self.values[column] != END:
            reason.other_than(x, self.values[column])
        elif side > 0:
            reason.at_least(x, bound)
        else:
            reason.at_most(x, -bound)
