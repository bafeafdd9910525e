"""Local search as a method of the default search. The propagators complete and check whatever it finds."""

from __future__ import annotations

from collections.abc import Sequence

from propcore.constants import END
from propcore.local.annealing import Annealing
from propcore.local.graph import Graph
from propcore.search.randomness import Random
from propcore.search.traversals import tentatively
from propsolve.search.method import Events, Improver, Off
from propsolve.support.garbage import without_collection
from propsolve.translate.local.graph import GraphBuilder, Total, Unsuited, combined, definitions_in


class LocalSearch(Improver):
    """Each turn anneals from the best solution. Until there is one, it goes on mending one assignment."""

    def setup(self) -> None:
        state = self.state
        if state.records.resources or state.records.stocks or state.records.tours:
            raise Off("changing one time or one arc of a tour hardly ever helps")
        self.variables = state.model.variables
        self.price = self.tuning.building_price + 2 * state.translation_work
        self.share = self.tuning.local_search_share / (1 if state.goal else 4)
        self.annealing: Annealing | None = None
        self.turns = 0

    def bounds(self, position: int) -> tuple[int, int]:
        return self.variables[position].min, self.variables[position].max

    def build(self) -> Annealing:
        state = self.state
        try:
            with without_collection():
                builder = GraphBuilder(self.bounds, definitions_in(state.problem.constraints), self.clock)
                for each in state.problem.constraints:
                    builder.require(each)
                cost = combined([(builder.of(state.goal.expression), state.sign)]) if state.goal else Total({})
                cost_node = builder.sum_node(cost)
        except Unsuited:
            raise Off("the model is too large for it, or has values that are") from None
        if not builder.free:
            raise Off("no variable is free")
        self.free = builder.free
        self.graph = Graph(builder.nodes, self.clock, builder.calls)
        self.start_from([x.min for x in self.variables])
        random = Random(self.rng.getrandbits(31))
        return Annealing(self.graph, self.variables, list(self.free.values()), cost_node, random)

    def start_from(self, values: Sequence[int]) -> None:
        """The root may have lost some of them since."""
        pairs = []
        for position, node in self.free.items():
            x, value = self.variables[position], values[position]
            pairs.append((node, value if x.contains(value) else x.after(min(value, x.max - 1))))
        self.graph.start_from(pairs)
        self.clock.spend(100 * len(pairs))

    def turn(self, work: int) -> Events:
        annealing = self.annealing = self.annealing or self.build()
        best, rates = self.state.incumbent, self.tuning.uphill_rates
        if best:
            self.start_from(best.values)
        annealing.run(work, rates[self.turns % len(rates)])
        self.turns += 1
        if annealing.best_cost < (best.cost if best else END):
            yield from self.complete(annealing.best_values())

    def complete(self, values: Sequence[int]) -> Events:
        tree = self.state.tree
        with tentatively(tree):
            for position, value in zip(self.free, values, strict=True):
                self.variables[position].assign(value)
            self.clock.spend(100 * len(values))
            tree.allow_failures(self.tuning.completion_failures)
            if tree.next_solution():
                yield self.state.solution_in_store()
