"""Raises the bound on the objective by cores: sets of its terms that cannot all have their best values.

This is the OLL algorithm on integers (Morgado, Dodaro and Marques-Silva, 2014; Gange and others, 2020). The terms of a
core get a variable for their sum, whose bound is one higher than theirs, and which takes their place in the cost.
An objective that is no sum is a single term, so it is probed from its bound upwards.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import TypeAlias

from propcore.constants import ABOVE, AT_MOST, END, LIMIT
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.search.learner import Learner, LiveFact
from propsolve.search.method import PAUSE, Event, Events, Method, Off, Turn
from propsolve.translate.builder import STEP, Infeasible
from propsolve.translate.linear import Form, bounds, post_linear
from propsolve.translate.sums import Cost

Steps: TypeAlias = Generator[Event, None, "list[int] | None"]


class Cores(Method):
    """`weights` and `constant` are the cost as it now stands. Terms of less weight than the `stratum` are left free.

    Cores wait in `found` until the others have a solution, since each new sum makes the next cores harder to find.
    """

    def setup(self) -> None:
        state = self.state
        if state.model.goal is None or state.request.learn is False:
            raise Off("the call has learn=False" if state.goal else "there is no objective")
        self.tree, self.goal, cost = state.tree, state.model.goal, state.model.goal.cost
        assert cost is not None
        self.price = state.learning_price()
        self.weights, self.constant = dict(cost.weights), cost.constant
        self.stratum = END
        # For each core: the sign of each term, the least value of their sum, and the weight that they gave up.
        self.found: list[tuple[dict[IntVar, int], int, int]] = []
        self.unraised: list[IntVar] = []
        self.cost_propagators: Sequence[Propagator] = ()
        self.until = 0
        if sum(abs(weight) * max(-x.min, x.max) for x, weight in self.weights.items()) > LIMIT >> 2:
            raise Off("the terms of the objective are too large")

    def factor(self, turn: Turn) -> float:
        """Where solutions are hard to find, the tight bounds that it assumes may lead to one."""
        return max(super().factor(turn), 0 if self.state.incumbent else self.tuning.unsolved_cores_share / self.share)

    def is_due(self, learner: Learner) -> bool:
        return self.clock.work() >= self.until or not learner.can_go_on

    def turn(self, work: int) -> Events:
        self.until = self.clock.work() + work
        learner = self.state.ready_learner()
        # Any twin of the store gets the same sums, on the same numbers.
        self.builders = [self.state.model.builder, *self.state.twins]
        while not self.is_due(learner):
            learner.take_over()
            yield from self.find_cores(learner)
            learner.hand_back()
            if self.tree.exhausted or not self.tree.propagate() or not self.post_sums():
                self.tree.exhausted = True
        if learner.search.log.is_full:
            raise Off("one branch makes too many small changes to learn from")

    def at_best(self, x: IntVar, slack: int = 0) -> LiveFact:
        return (x, AT_MOST, x.min + slack) if self.weights[x] > 0 else (x, ABOVE, x.max - slack - 1)

    def attempt(self, learner: Learner, facts: Sequence[LiveFact], failures: int = END) -> Steps:
        """A core of the facts, if it finds one. It leaves the store at the fixpoint of its root."""
        self.clock.spend(8 * STEP + 64 * len(facts))
        if learner.satisfies(facts, failures, self.until):
            yield self.state.solution_in_store()
        core = learner.search.core
        learner.return_to_root()
        yield PAUSE
        return core

    def find_cores(self, learner: Learner) -> Events:
        """Until there are sums to post."""
        learner.return_to_root()
        while self.unraised and not self.is_due(learner):
            yield from self.raise_bound(learner, self.unraised.pop())
        while not self.is_due(learner):
            free = {x: abs(weight) for x, weight in self.weights.items() if weight and x.size > 1}
            self.stratum = min(self.stratum, max(free.values(), default=0))
            terms = sorted([x for x in free if free[x] >= self.stratum], key=lambda x: -free[x])
            facts = list(map(self.at_best, terms))
            solutions = self.state.counters.solutions
            core = yield from self.attempt(learner, facts)
            if core is not None:
                yield from self.take_core(learner, [facts[place] for place in core])
            elif self.state.counters.solutions > solutions:
                if self.found:
                    break
                self.stratum = max((weight for weight in free.values() if weight < self.stratum), default=0) * 2 // 3

    def take_core(self, learner: Learner, facts: list[LiveFact]) -> Events:
        """Try it without each term, or if it is long, only once more in its new order: the latest first."""
        if len(facts) > self.tuning.longest_trimmed:
            facts = (yield from self.core_among(learner, facts)) or facts
        else:
            for fact in facts[::-1]:
                rest = [each for each in facts if each is not fact]
                if 0 < len(rest) < len(facts):
                    facts = (yield from self.core_among(learner, rest)) or facts
        if len(facts) == 1:
            yield from self.raise_bound(learner, facts[0][0])
            return
        signs = {x: 1 if operator == AT_MOST else -1 for x, operator, _ in facts}
        weight = min(abs(self.weights[x]) for x in signs)
        for x, sign in signs.items():
            self.weights[x] -= sign * weight
        least = 1 + sum(value if operator == AT_MOST else -value - 1 for _, operator, value in facts)
        self.found.append((signs, least, weight))

    def core_among(self, learner: Learner, facts: list[LiveFact]) -> Generator[Event, None, list[LiveFact]]:
        """Those of the facts that a short attempt refutes: none if it fails, or if the turn is over."""
        core = None if self.is_due(learner) else (yield from self.attempt(learner, facts, self.tuning.drop_failures))
        return [facts[place] for place in core or ()]

    def raise_bound(self, learner: Learner, x: IntVar) -> Events:
        """Refute ever more of the best values of one term at once, then halve the stride, while that is easy."""
        stride, is_growing = 1, True
        while stride and x.size > 1 and not self.is_due(learner):
            fact = self.at_best(x, min(stride - 1, (x.max - x.min) // 2))
            is_refuted = (yield from self.attempt(learner, [fact], self.tuning.raise_failures)) is not None
            is_growing &= is_refuted
            stride = 2 * stride if is_growing else stride // 2

    def post_sums(self) -> bool:
        """Give each core its sum, and bound the objective by the new cost. Returns whether any solution is left."""
        if not self.found:
            return True
        for builder in self.builders:
            builder.current = self.goal.constraint
            for value in (0, 1):  # a sum may need one in only one of the stores, and their numbers would then differ
                builder.constant(value)
        try:
            for signs, least, weight in self.found:
                low, high = bounds(signs)
                total, *_ = [
                    each.variable(((max(low, least), high),) if least <= high else ()) for each in self.builders
                ]
                self.post({**signs, total: -1}, "==", 0)
                self.weights[total] = weight
                self.unraised.append(total)
            self.found = []
            self.weights = {x: weight for x, weight in self.weights.items() if weight}
            terms = Cost(self.weights, self.constant).excess(self.goal.variable, self.goal.maximize)
            for each in self.cost_propagators:
                self.tree.store.retire(each)
            self.cost_propagators = self.post(terms, "<=", -self.constant)
        except Infeasible:
            return False
        return self.tree.propagate()

    def post(self, weights: dict[IntVar, int], symbol: str, constant: int) -> Sequence[Propagator]:
        count = len(self.tree.store.propagators)
        for builder in self.builders:
            twins = {builder.store.variables[x.number]: weight for x, weight in weights.items()}
            post_linear(builder, Form(twins, symbol, constant))
            self.clock.spend(STEP * (8 + len(weights)))
        return self.tree.store.propagators[count:]
