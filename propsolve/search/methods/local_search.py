"""Local search as a method of the default search. The propagators complete and check whatever it finds."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from propcore.constants import END
from propcore.local.annealing import Annealing
from propcore.local.graph import Graph
from propcore.search.depth_first import DepthFirst
from propcore.search.randomness import Random
from propcore.search.traversals import tentatively
from propsolve.problem.snapshot import Problem
from propsolve.search.centre import Centre
from propsolve.search.methods.efforts import Improver
from propsolve.support.garbage import without_collection
from propsolve.translate.local.graph import GraphBuilder, Total, Unsuited, combined

# The parts of the uphill moves that are taken at the start of a turn: it goes through them in this order.
FIRST_RATES = (0.1, 0.01, 0.03, 0.3)
COMPLETION_FAILURES = 20


class LocalSearch(Improver):
    """Each turn anneals from the best solution. Until there is one, it goes on mending one assignment."""

    name = "local search"
    share = 1 / 4

    def __init__(self, tree: DepthFirst, problem: Problem, centre: Centre, rng: random.Random, price: int) -> None:
        self.tree = tree
        self.problem = problem
        self.centre = centre
        self.variables = centre.translator.decision_variables
        self.rng = rng
        self.price = price
        self.share = self.share if problem.goals else self.share / 4
        self.annealing: Annealing | None = None
        self.turns = 0

    def build(self) -> Annealing | None:
        translator, clock = self.centre.translator, self.tree.store.clock
        try:
            with without_collection(clock.limits.deadline):
                builder = GraphBuilder(translator, self.problem.constraints)
                goals = [(builder.of(each.expression), -1 if each.maximize else 1) for each in self.problem.goals[:1]]
                cost = builder.sum_node(combined(goals) if goals else Total({}))
        except Unsuited:
            return None
        self.free = builder.free
        self.graph = Graph(builder.nodes, clock)
        self.start_from([x.min for x in self.variables])
        nodes = list(self.free.values())
        return Annealing(self.graph, self.variables, nodes, cost, Random(self.rng.getrandbits(31))) if nodes else None

    def start_from(self, values: Sequence[int]) -> None:
        """The root may have lost some of them since."""
        pairs = []
        for position, node in self.free.items():
            x, value = self.variables[position], values[position]
            pairs.append((node, value if x.contains(value) else x.after(min(value, x.max - 1))))
        self.graph.start_from(pairs)
        self.tree.store.clock.spend(100 * len(pairs))

    def turn(self, work: int) -> Iterator[bool]:
        annealing = self.annealing = self.annealing or self.build()
        if annealing is None:
            self.is_over = True
            return
        if self.centre.values is not None:
            self.start_from(self.centre.values)
        annealing.run(work, FIRST_RATES[self.turns % len(FIRST_RATES)])
        self.turns += 1
        objective = self.tree.objective
        wanted = (
            END - 1 if objective is None else min(-objective.bound if objective.maximize else objective.bound, END - 1)
        )
        if annealing.best_cost <= wanted:
            yield from self.complete(annealing.best_values())

    def complete(self, values: Sequence[int]) -> Iterator[bool]:
        tree = self.tree
        with tentatively(tree):
            for position, value in zip(self.free, values, strict=True):
                self.variables[position].assign(value)
            tree.store.clock.spend(100 * len(values))
            tree.failure_pause = tree.failures + COMPLETION_FAILURES
            if tree.next_solution():
                yield True
