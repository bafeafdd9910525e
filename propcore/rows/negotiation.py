"""Lets the rows of a model take turns at their best response to the prices of the links, until they agree."""

from __future__ import annotations

import math
from collections.abc import Sequence

import cython

from propcore.local.best import Best
from propcore.memory import Workspace
from propcore.rows.beam import Beam
from propcore.rows.links import Links
from propcore.rows.row import Row
from propcore.rows.split import Split
from propcore.search.randomness import Random

if not cython.compiled:
    from propcore.local.kinds import CALL
    from propcore.rows.beam import ENDLESS
    from propcore.rows.row import MAX_TOTALS

WIDTH = 10
WIDEST = 128
# How many paths are tried against the rules that the diagram does not hold.
TRIES = 6
# The least pace of a price, and the noise in the cost of a label, as parts of the leeway.
PACE = 0.1
NOISE = 0.1
# The last part of a round has the true costs.
POLISHING = 0.1
# A broken link costs so many times the dearest choice at first, and twice as much after each round that leaves one.
HARDNESS = 4


class Negotiation(Workspace):
    """In a *sweep* each row has one turn, and then the prices move. Over a *round* of sweeps, the leeway grows.

    The graph judges each new path. Where it often refuses them, only a `span` of the row's layers is freed at a time.
    """

    def __init__(self, split: Split, rows: Sequence[Row], best: Best, random: Random) -> None:
        Workspace.__init__(self)
        self.split = split
        self.graph = self.split.graph
        self.rows = list(rows)
        self.best = best
        self.random = random
        self.links = Links(self.graph, self.split.cost, rows)
        length = states = labels = resources = 1
        self.scale = 1.0
        for row in self.rows:
            length = max(length, row.length)
            states = max(states, row.diagram.state_count)
            labels = max(labels, row.diagram.label_count)
            resources = max(resources, row.count)
            self.scale = max(self.scale, row.largest_cost)
        self.beam = Beam(self.graph.clock, length, states, labels, resources, WIDEST)
        self.labels = self.ints(length, 0)
        self.order = self.copy_of(range(len(rows)))
        self.turn = self.sweep = self.sweeps = 0
        self.first_leeway = self.last_leeway = self.noise = 0.0

    def take_up(self) -> None:
        """Go on from the assignment that the graph has been given."""
        for row in self.rows:
            row.follow()
        self.links.hardness, hardness = 0, self.links.hardness
        self.scale = max(self.scale, self.links.steepest())
        self.links.hardness = max(hardness, HARDNESS * self.scale)
        self.links.steepest()
        self.best.note()

    def begin(self, sweeps: int, first: float, last: float) -> None:
        """A round. Its leeways are these parts of the most that one choice can cost."""
        if self.sweeps and self.graph.broken_count:
            self.links.hardness = min(2 * self.links.hardness, 1000 * self.scale)
        self.sweep = 0
        self.sweeps = sweeps
        self.first_leeway = first * self.scale
        self.last_leeway = last * self.links.hardness / HARDNESS
        self.set_leeway()

    def set_leeway(self) -> None:
        progress = self.sweep / (1 - POLISHING) / self.sweeps
        leeway = self.first_leeway * math.pow(self.last_leeway / self.first_leeway, min(progress, 1.0))
        self.links.leeway = leeway if progress < 1 and self.sweeps > 2 else ENDLESS
        self.noise = NOISE * (leeway if progress < 1 else self.first_leeway)

    def run(self, work: int) -> None:
        """For so much work, or to the end of the round. The first solution ends it too."""
        clock = self.graph.clock
        until = clock.work() + work
        had_solution = self.best.cost < self.graph.highs[self.split.cost] + 1
        while clock.work() < until and self.sweep < self.sweeps and (had_solution or self.graph.broken_count):
            other = self.turn + self.random.below(len(self.rows) - self.turn)
            self.order[self.turn], self.order[other] = self.order[other], self.order[self.turn]
            self.respond(self.rows[self.order[self.turn]])
            self.turn += 1
            if self.turn == len(self.rows):
                self.turn = 0
                self.sweep += 1
                if self.links.leeway < ENDLESS:
                    self.links.reprice(PACE * self.links.leeway)
                self.set_leeway()

    def respond(self, row: Row) -> None:
        beam = self.beam
        faults = self.faults(row)
        is_sound = row.is_valid and faults == 0
        self.price(row, self.noise if is_sound or not row.is_valid else self.scale)
        limit = self.cost_of(row) - 1e-9 * self.scale if is_sound else ENDLESS
        beam.width = WIDTH
        beam.merges = row.span == row.length
        found = beam.solve(row, limit, self.scale)
        while found == 0 and not row.is_valid and beam.width < WIDEST:
            beam.width = min(2 * beam.width, WIDEST)
            found = beam.solve(row, limit, self.scale * beam.width / WIDTH)
        for path in range(min(found, TRIES)):
            beam.trace(row, path, self.labels)
            if self.try_out(row, faults):
                row.span = min(row.span + (1 if path == 0 else 0), row.length)
                found = 0
                break
        if found:
            row.span = max(row.span - 1 - (row.span >> 3), min(3, row.length))

    def price(self, row: Row, noise: float) -> None:
        diagram = row.diagram
        links = self.links
        span = row.span if row.is_valid else row.length
        first = self.random.below(row.length + span - 1) - span + 1 if span < row.length else 0
        links.count_in(row, 1)
        for layer in range(row.length):
            for label in range(diagram.label_starts[layer], diagram.label_starts[layer + 1]):
                is_free = first <= layer < first + span or diagram.options[label] == diagram.options[row.path[layer]]
                cost = ENDLESS
                if row.is_allowed[label] and is_free:
                    cost = row.costs[label] + noise * (self.random.draw() & 1023) / 1024
                    for at in range(row.link_starts[label], row.link_starts[label + 1]):
                        cost += links.charge(row.links[at], row.amounts[at])
                self.beam.costs[label] = cost
        links.count_in(row, -1)
        for resource in range(row.count):
            step = row.steps[resource]
            for place in range((row.highs[resource] - row.lows[resource]) // step + 1 if step else 0):
                total = row.bases[resource] + row.lows[resource] + place * step
                row.tables[resource * MAX_TOTALS + place] = links.change(row.nodes[resource], total, 0)
        self.graph.clock.spend(100 + 4 * diagram.label_count)

    def cost_of(self, row: Row) -> float:
        cost = 0.0
        for layer in range(row.length):
            cost += self.beam.costs[row.path[layer]]
        for resource in range(row.count):
            cost += row.charge(resource, row.total(resource))
        return cost

    def faults(self, row: Row) -> int:
        """How far the constraints are broken that no price stands for: those within the row, and calls across rows."""
        graph = self.graph
        total = 0
        for place in range(graph.broken_count):
            rule = graph.broken[place]
            owner = self.split.owners[rule]
            if owner == row.number or (owner < 0 and graph.kinds[graph.children[graph.starts[rule]]] == CALL):
                total += graph.values[rule]
        graph.clock.fuel -= graph.broken_count
        return total

    def try_out(self, row: Row, faults: int) -> bool:
        """Move to the path in `labels`, unless that has more faults."""
        graph = self.graph
        graph.end = 0
        for layer in range(row.length):
            self.split.cells.choose(row.first + layer, row.diagram.options[self.labels[layer]])
        graph.settle_calls()
        if row.is_valid and self.faults(row) > faults:
            graph.undo_to(0)
            return False
        for layer in range(row.length):
            if self.labels[layer] != row.path[layer] or not row.is_valid:
                self.links.refresh(row, row.path[layer])
                self.links.refresh(row, self.labels[layer])
                row.path[layer] = self.labels[layer]
        row.is_valid = True
        self.best.note()
        return True
