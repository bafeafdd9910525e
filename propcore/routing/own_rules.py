"""The user's own rules and costs on a fleet, as a graph that is kept in step with the tours."""

from __future__ import annotations

from typing import Any

import cython

from propcore.memory import Workspace
from propcore.routing.tours import Tours
from propcore.search.randomness import Random

if not cython.compiled:
    from propcore.bits import bit, highest
    from propcore.local.kinds import VARIABLE
    from propcore.routing.network import BARRED

MENDS = 8


class OwnRules(Workspace):
    """The graph reads *columns*, with an entry for each stop, then the cost, the distance and the number of tours, and
    then the *genes*: variables of the model that belong to no fleet.

    The columns are the successor, the kind, the tour, the rank, the time, and for each dimension two parts of the load,
    as `constraints/fleet/columns.py` defines them. After `update`, so many rules are `broken`, by so much `excess`.
    """

    def __init__(self, tours: Tours, rules: Any, random: Random) -> None:
        Workspace.__init__(self)
        self.tours = tours
        self.graph = rules.graph
        self.random = random
        self.cost_node, self.others, self.calls = rules.cost, rules.others, rules.calls
        count = self.count = self.tours.network.count
        self.columns = 5 + 2 * self.tours.network.dimensions
        cells = self.columns * count
        self.nodes = self.copy_of(rules.nodes[:cells])
        self.totals = self.copy_of(rules.nodes[cells : cells + 3])
        self.gene_nodes = self.copy_of(rules.nodes[cells + 3 :])
        self.genes = len(rules.nodes) - cells - 3
        self.is_empty = max(rules.nodes) < 0
        self.watches_totals = max(rules.nodes[cells : cells + 3]) >= 0
        # For the node of a variable, the setting that can raise it.
        self.settings_of = self.ints(self.graph.count, -1)
        for cell, node in enumerate(rules.nodes):
            if node >= 0 and not cells <= cell < cells + 3:
                subject = cell % count if cell < cells else count + cell - cells - 3
                self.tours.is_watched[subject] = 1
                self.tours.tell(subject)
                self.tours.walks = self.tours.walks or cell < cells
                self.tours.keeps_times = self.tours.keeps_times or 4 * count <= cell < 5 * count
                if cell >= cells or (4 * count <= cell < 5 * count and cell in rules.delayable):
                    self.settings_of[node] = subject
        self.graph.start_from(())
        self.broken = self.excess = 0

    def put(self, node: int, value: int) -> None:
        graph = self.graph
        if node >= 0:
            value = max(min(value, graph.highs[node]), graph.lows[node])
            if value != graph.values[node]:
                graph.end = 0
                graph.change(node, value)

    def write(self, stop: int) -> None:
        tours = self.tours
        count = self.count
        route = tours.route_of[stop]
        following = tours.after[stop] + 1 if tours.after[stop] < count else 0
        self.put(self.nodes[stop], following if route >= 0 else stop + 1)
        self.put(self.nodes[count + stop], tours.kinds[route] if route >= 0 else -1)
        self.put(self.nodes[2 * count + stop], tours.after[count + 2 * route] + 1 if route >= 0 else 0)
        self.put(self.nodes[3 * count + stop], tours.ranks[stop] if route >= 0 else 0)
        self.put(self.nodes[4 * count + stop], tours.times[stop] if route >= 0 else -BARRED)
        for dimension in range(tours.network.dimensions):
            at = stop * tours.network.dimensions + dimension
            self.put(self.nodes[(5 + 2 * dimension) * count + stop], tours.aboard[at] if route >= 0 else 0)
            self.put(self.nodes[(6 + 2 * dimension) * count + stop], tours.collected[at] if route >= 0 else 0)
        tours.clock.fuel -= 4

    def update(self, with_calls: bool) -> int:
        """Refresh the tours, and return the cost that the graph adds. Rules that run Python count only `with_calls`."""
        tours = self.tours
        graph = self.graph
        tours.refresh()
        if self.is_empty:
            return 0
        while tours.news_count:
            tours.news_count -= 1
            subject = tours.news[tours.news_count]
            tours.is_news[subject] = 0
            if subject < self.count:
                self.write(subject)
            else:
                self.put(self.gene_nodes[subject - self.count], tours.settings[subject])
        self.put(self.totals[0], tours.cost)
        self.put(self.totals[1], tours.distance)
        self.put(self.totals[2], tours.used)
        last = self.calls if with_calls else self.others
        graph.settle(last)
        self.broken = self.excess = 0
        for place in range(graph.broken_count):
            if graph.broken[place] < last:
                self.broken += 1
                self.excess += min(graph.values[graph.broken[place]], BARRED)
        return graph.settle(self.cost_node)

    def some_setting(self, node: int) -> int:
        """One on which the node depends, by a random walk down; -1 if that ends elsewhere."""
        graph = self.graph
        while graph.starts[node] < graph.starts[node + 1]:
            node = graph.children[graph.starts[node] + self.random.below(graph.starts[node + 1] - graph.starts[node])]
        setting = self.settings_of[node] if graph.kinds[node] == VARIABLE else -1
        return setting if setting >= self.count or (setting >= 0 and self.tours.route_of[setting] >= 0) else -1

    def mend(self) -> None:
        """Try to meet broken rules by waiting, or by other genes: mostly by just as much as a rule is missed."""
        tours = self.tours
        graph = self.graph
        for _ in range(MENDS):
            if self.broken == 0:
                break
            rule = graph.broken[self.random.below(graph.broken_count)]
            setting = self.some_setting(rule)
            if setting >= 0:
                mark, excess, faulty = tours.end, self.excess, tours.faulty
                step = graph.values[rule] if self.random.below(2) else 1 + self.random.below(bit(self.random.below(9)))
                if setting < self.count:
                    tours.set(setting, tours.times[setting] + min(step, BARRED))
                else:
                    now = graph.values[self.gene_nodes[setting - self.count]]
                    tours.set(setting, now + (step if self.random.below(2) else -step))
                self.update(True)
                if self.excess >= excess or tours.faulty > faulty:
                    tours.undo(mark)
                    self.update(True)

    def vary(self) -> None:
        """Change a setting on which the cost depends."""
        tours = self.tours
        setting = self.some_setting(self.cost_node)
        if setting >= 0:
            node = (
                self.nodes[4 * self.count + setting] if setting < self.count else self.gene_nodes[setting - self.count]
            )
            step = 1 + self.random.below(
                bit(self.random.below(highest(self.graph.highs[node] - self.graph.lows[node]) + 1))
            )
            tours.set(setting, self.graph.values[node] + (step if self.random.below(2) else -step))
