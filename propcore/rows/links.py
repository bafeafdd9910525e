"""The sums that link rows, and what a row is charged for adding to them.

A row that saw the true cost of a link would never leave a place that it fills, and the search would stop at once. So
each link has a *price*, as in a Lagrangian relaxation, and a row sees the true cost only as far as that lies within a
*leeway* of the price. That is an augmented Lagrangian with an absolute penalty, and the leeway grows until the rows
agree.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.graph import Graph
from propcore.memory import Workspace
from propcore.rows.row import Row

if not cython.compiled:
    from propcore.bits import magnitude

SPEEDING = 1.3
BRAKING = 0.5


class Links(Workspace):
    """All arrays go by node. `below` and `above` are the slopes of a link's cost on either side of its value.

    Those are exact if it `is_even`: all that rows add to it is one `unit`. A broken constraint costs the `hardness`.
    """

    def __init__(self, graph: Graph, cost: int, rows: Sequence[Row]) -> None:
        Workspace.__init__(self)
        self.graph = graph
        self.cost = cost
        count = self.graph.count
        self.units, self.is_even, self.own = self.ints(count, 0), self.ints(count, 1), self.ints(count, 0)
        self.prices, self.paces = self.doubles(count), self.doubles(count)
        self.below, self.above = self.doubles(count), self.doubles(count)
        self.nodes = self.ints(count, 0)
        self.count = 0
        self.hardness = self.leeway = 0.0
        for row in rows:
            self.read(row)

    def read(self, row: Row) -> None:
        for at in range(row.link_starts[row.diagram.label_count]):
            link = row.links[at]
            amount = magnitude(row.amounts[at])
            if self.units[link] == 0:
                self.nodes[self.count] = link
                self.count += 1
            elif self.units[link] != amount:
                self.is_even[link] = 0
            self.units[link] = min(self.units[link] or amount, amount)

    def change(self, link: int, value: int, hardness: float) -> float:
        """Of the cost, if only this sum had another value."""
        graph = self.graph
        cost = graph.values[self.cost]
        penalty = graph.penalty
        graph.end = 0
        graph.suppose(link, max(min(value, graph.highs[link]), graph.lows[link]))
        change = graph.values[self.cost] - cost + hardness * (graph.penalty - penalty) / max(self.units[link], 1)
        graph.undo_to(0)
        return change

    def measure(self, link: int) -> None:
        graph = self.graph
        value = graph.values[link]
        unit = self.units[link]
        below = -self.change(link, value - unit, self.hardness) / unit
        above = self.change(link, value + unit, self.hardness) / unit
        self.below[link] = below if value > graph.lows[link] else min(above, -self.hardness)
        self.above[link] = above if value < graph.highs[link] else max(below, self.hardness)

    def steepest(self) -> float:
        """The most that one row changes the cost of a link by, here."""
        most = 0.0
        for place in range(self.count):
            link = self.nodes[place]
            self.measure(link)
            most = max(
                most, self.units[link] * max(-self.above[link], self.below[link], self.above[link], -self.below[link])
            )
        return most

    def reprice(self, least_pace: float) -> None:
        """Move each price towards the slopes of its link, ever faster until it turns (Riedmiller and Braun, 1993)."""
        for place in range(self.count):
            link = self.nodes[place]
            self.measure(link)
            price = self.prices[link]
            low = min(self.below[link], self.above[link])
            gap = max(min(price, max(self.below[link], self.above[link])), low) - price
            pace = max(self.paces[link], -self.paces[link]) * (SPEEDING if gap * self.paces[link] > 0 else BRAKING)
            pace = min(max(pace, least_pace / self.units[link]), self.hardness)
            self.prices[link] += max(min(gap, pace), -pace)
            self.paces[link] = pace if gap > 0 or (gap == 0 and self.paces[link] > 0) else -pace

    def count_in(self, row: Row, sign: int) -> None:
        """With 1, `own` gets what the row adds to each link; with -1 it is cleared again."""
        for layer in range(row.length):
            for at in range(row.link_starts[row.path[layer]], row.link_starts[row.path[layer] + 1]):
                self.own[row.links[at]] += sign * row.amounts[at]

    def refresh(self, row: Row, label: int) -> None:
        for at in range(row.link_starts[label], row.link_starts[label + 1]):
            self.measure(row.links[at])

    def charge(self, link: int, amount: int) -> float:
        """For adding to a link, to the row that is counted in."""
        if self.is_even[link]:
            slope = self.below[link] if (self.own[link] == 0) != (amount > 0) else self.above[link]
        else:
            without = self.graph.values[link] - self.own[link]
            slope = (
                self.change(link, without + amount, self.hardness) - self.change(link, without, self.hardness)
            ) / amount
        leeway = self.leeway / self.units[link]
        return amount * max(min(slope, self.prices[link] + leeway), self.prices[link] - leeway)
