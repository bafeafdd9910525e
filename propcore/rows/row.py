"""One row: what each label of its diagram adds to the cost, to the row's own long sums, and to those that link rows."""

from __future__ import annotations

from array import array
from typing import Any

import cython
import numpy as np

from propcore.memory import Workspace
from propcore.rows.diagram import RowDiagram
from propcore.rows.split import Split

if not cython.compiled:
    from propcore.bits import Ints
    from propcore.local.kinds import EXCESS, SUM

# The most totals of one resource for which costs are listed.
MAX_TOTALS = 128
FAR = 1 << 50


class Row(Workspace):
    """A tally within the row is a *resource*, and any other but the cost a *link*.

    `uses` has a column for each of the `count` resources that matter. Their totals lie in `lows..highs`, counted from
    `bases`. One with a `step` above 0 has a cost, which `tables` lists for every such step from its low on. `least` and
    `most` say what the layers from each on can add. A typical use is its `unit`.

    The row is at the labels in `path`, if it `is_valid`.
    """

    def __init__(self, split: Split, number: int, diagram: RowDiagram) -> None:
        Workspace.__init__(self)
        self.split = split
        self.diagram = diagram
        self.number = number
        self.first = self.split.cells.row_starts[self.number]
        self.length = self.span = self.diagram.length
        self.path = self.ints(self.length, 0)
        self.is_valid = False
        self.is_allowed = self.ints(self.diagram.label_count, 1)
        self.split.set_row(self.number, [0] * self.length)
        labels, tallies, amounts = np.array(self.find_effects(), np.int64).reshape(-1, 3).T
        is_cost = tallies == self.split.cost
        costs = np.zeros(self.diagram.label_count, np.int64)
        costs[labels[is_cost]] = amounts[is_cost]
        self.costs = self.flat(costs)
        self.largest_cost = np.abs(costs).max()
        is_link = ~(is_cost | np.isin(tallies, self.find_resources(labels, tallies, amounts)))
        self.link_starts = self.flat(np.searchsorted(labels[is_link], np.arange(self.diagram.label_count + 1)))
        self.links, self.amounts = self.flat(tallies[is_link]), self.flat(amounts[is_link])
        self.split.graph.clock.spend(100_000 + 100 * len(labels))

    def flat(self, values: Any) -> Ints:
        return self.hold(array("q", np.append(values, 0).astype(np.int64).tobytes()))

    def find_effects(self) -> list[int]:
        """As `Split.take_effects` lists them, beside the row of first options."""
        split = self.split
        graph = split.graph
        wide = split.wide[self.number]
        effects: list[int] = []
        for layer in range(self.length):
            exits = [wide[place] for place in self.diagram.exits[layer]]
            for key, number in self.diagram.labels[layer].items():
                label = self.diagram.label_starts[layer] + number
                for place, node in enumerate(exits):
                    split.feed(node, key[place + 1] - graph.values[node], 0)
                split.cells.choose(self.first + layer, key[0])
                graph.settle(graph.count - 1)
                split.feed_changes()
                split.take_effects(label, effects)
                for node in split.narrow[self.first + layer]:
                    self.is_allowed[label] = 0 if graph.values[node] else self.is_allowed[label]
                graph.undo_to(0)
        return effects

    def has_cost(self, tally: int) -> bool:
        graph = self.split.graph
        for edge in range(graph.parent_starts[tally], graph.parent_starts[tally + 1]):
            if graph.kinds[graph.parents[edge]] != SUM and graph.kinds[graph.parents[edge]] != EXCESS:
                return True
        return False

    def find_resources(self, labels: Any, tallies: Any, amounts: Any) -> Any:
        """Returns the tallies that need not be links too.

        A label that alone takes one out of its range is not allowed.
        """
        graph, count = self.split.graph, self.diagram.label_count
        own = [each for each in np.unique(tallies).tolist() if self.split.owners[each] >= 0 and each != self.split.cost]
        limits = [(graph.values[each], graph.floors[each], graph.ceilings[each], self.has_cost(each)) for each in own]
        bases, floors, ceilings, has_costs = np.array(limits, np.int64).reshape(-1, 4).T
        lows, highs = np.maximum(floors, -FAR) - bases, np.minimum(ceilings, FAR) - bases
        nodes, is_own = np.array(own, np.int64), np.isin(tallies, own)
        uses = np.zeros((count, len(own)), np.int64)
        uses[labels[is_own], np.searchsorted(nodes, tallies[is_own])] = amounts[is_own]
        starts = [self.diagram.label_starts[layer] for layer in range(self.length + 1)]
        layers = np.repeat(np.arange(self.length), np.diff(starts))
        allowed = np.array([self.is_allowed[label] > 0 for label in range(count)])
        for _ in range(2):
            least = np.minimum.reduceat(np.where(allowed[:, None], uses, FAR), starts[: self.length])
            most = np.maximum.reduceat(np.where(allowed[:, None], uses, -FAR), starts[: self.length])
            fits = (uses - least[layers] + least.sum(axis=0) <= highs) & (
                uses - most[layers] + most.sum(axis=0) >= lows
            )
            allowed &= fits.all(axis=1)
        self.is_allowed = self.flat(allowed)
        is_binding = (lows > least.sum(axis=0)) | (highs < most.sum(axis=0))
        steps = np.maximum(np.gcd.reduce(uses), 1)
        lows = -(-np.maximum(lows, least.sum(axis=0)) // steps) * steps
        highs = np.minimum(highs, most.sum(axis=0)) // steps * steps
        is_listed = (has_costs > 0) & (highs - lows < MAX_TOTALS * steps) & (lows <= highs)
        kept = is_binding | is_listed
        self.count = kept.sum()
        self.nodes, self.bases, self.uses = self.flat(nodes[kept]), self.flat(bases[kept]), self.flat(uses[:, kept])
        self.lows, self.highs, self.steps = (
            self.flat(lows[kept]),
            self.flat(highs[kept]),
            self.flat((steps * is_listed)[kept]),
        )
        self.units = self.flat(np.maximum(np.abs(uses).sum(axis=0) // np.maximum((uses != 0).sum(axis=0), 1), 1)[kept])
        self.least, self.most = self.from_each_on(least[:, kept]), self.from_each_on(most[:, kept])
        self.multipliers, self.tables = (
            self.doubles(self.count),
            self.doubles(MAX_TOTALS * self.count * is_listed.any()),
        )
        return nodes[is_listed | (has_costs == 0)]

    def from_each_on(self, by_layer: Any) -> Ints:
        return self.flat(np.vstack([by_layer, 0 * by_layer[:1]])[::-1].cumsum(axis=0)[::-1])

    def follow(self) -> None:
        """Take the path that the graph is at."""
        diagram = self.diagram
        state = 0
        self.is_valid = True
        for layer in range(self.length):
            option = self.split.cells.option(self.first + layer)
            arc = diagram.arc_starts[state]
            while arc < diagram.arc_starts[state + 1] and diagram.options[diagram.arc_labels[arc]] != option:
                arc += 1
            if arc == diagram.arc_starts[state + 1]:
                arc -= 1
                self.is_valid = False
            self.path[layer] = diagram.arc_labels[arc]
            self.is_valid = self.is_valid and self.is_allowed[self.path[layer]] > 0
            state = diagram.heads[arc]
        for resource in range(self.count):
            self.is_valid = self.is_valid and self.lows[resource] <= self.total(resource) <= self.highs[resource]

    def total(self, resource: int) -> int:
        total = 0
        for layer in range(self.length):
            total += self.uses[self.path[layer] * self.count + resource]
        return total

    def charge(self, resource: int, total: int) -> float:
        """What a total within its range costs."""
        if self.steps[resource] == 0:
            return 0
        return self.tables[resource * MAX_TOTALS + (total - self.lows[resource]) // self.steps[resource]]
