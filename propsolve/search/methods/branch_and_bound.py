"""Search that is led by the linear relaxation: cuts at the root, a dive for a solution, then best-first branching."""

from __future__ import annotations

import heapq
from collections.abc import Generator, Mapping
from itertools import count
from typing import NamedTuple

from propcore.constants import END
from propcore.search.literals import holds
from propsolve.search.learner import LiveFact
from propsolve.search.linear.cuts import Separator
from propsolve.search.linear.nodes import Nodes
from propsolve.search.linear.program import TOLERANCE, LinearProgram
from propsolve.search.linear.pseudocosts import Pseudocosts
from propsolve.search.linear.simplex import Outcome
from propsolve.search.method import PAUSE, Event, Events, Method, Off, Turn
from propsolve.support.garbage import without_collection


class Node(NamedTuple):
    """A part of the tree. `bound` is proved for its cost, and `failures` is for a search of it without the program."""

    bound: int
    serial: int
    decisions: tuple[LiveFact, ...]
    failures: int


class BranchAndBound(Method):
    """Its `steps` are one long walk, which pauses only at the root. The least bound of the `open` nodes holds there."""

    def setup(self) -> None:
        state, tuning = self.state, self.tuning
        self.tree = state.tree
        self.price = tuning.building_price + tuning.place_price * sum([each.arity for each in state.model.propagators])
        self.share, self.most_share = tuning.relaxation_share / (1 if state.goal else 4), tuning.most_relaxation_share
        self.steps: Events | None = None
        self.open: list[Node] = []
        self.serials = count(0, -1)  # of equal nodes, the latest first
        self.is_at_root = True
        self.trials = self.rounded = 0

    def start(self) -> Events:
        model, tree = self.state.model, self.tree
        with without_collection():
            cost = model.goal.flat_cost if model.goal else None
            self.program = LinearProgram(tree.store, model.propagators, tree.objective, cost, self.tuning)
        self.nodes = Nodes(tree, self.program, self.price, self.state.solution_in_store)
        self.pseudocosts = Pseudocosts(self.program.costs, self.program.columns.count)
        self.first_bound = self.nodes.bound()
        return self.run()

    def turn(self, work: int) -> Events:
        until = self.clock.work() + work
        self.steps = self.steps or self.start()
        self.nodes.until = until
        for event in self.steps:
            yield event
            if event is PAUSE and self.nodes.is_due():
                return
        if not self.tree.exhausted:
            raise Off("it has too many open nodes" if self.open else "it has no rows, or no optimum at the root")

    def close(self) -> None:
        if self.steps:
            self.program.simplex.thread.close()

    def factor(self, turn: Turn) -> float:
        """A relaxation that knows the whole model is given time, and more while it is the one way to a proof."""
        if self.tree.objective and self.program.relaxation.is_whole:
            gap = self.nodes.cutoff() - self.first_bound
            has_helped = self.state.accounts[self.name].bounds > 0  # other methods raise the bound too
            is_tight = has_helped and self.nodes.bound() - self.first_bound > self.tuning.tight_part * gap
            if is_tight and (self.is_at_root or turn.closing > 0):
                return 2
            if is_tight or self.is_at_root:
                return 0.8
        return min(super().factor(turn), self.tuning.most_share / self.share)

    def run(self) -> Events:
        if self.program.rows and (yield from self.solve_root()) and (yield from self.cut()):
            self.state.relaxation = self.program
            yield from self.dive()
            self.is_at_root = False
            self.push(-END, ())
            while 0 < len(self.open) < self.tuning.most_open_nodes and not self.tree.exhausted:
                yield PAUSE
                yield from self.plunge(heapq.heappop(self.open))
                if self.open:
                    self.nodes.raise_root(self.open[0].bound)
                else:
                    self.tree.exhausted = True

    # The root

    def solve_root(self) -> Generator[Event, None, bool]:
        """Returns whether the program has an optimum there."""
        while self.nodes.solve():
            if self.program.outcome is not Outcome.UNFINISHED:
                return self.program.outcome is Outcome.OPTIMAL
            yield PAUSE
        return False

    def cut(self) -> Generator[Event, None, bool]:
        program = self.program
        first, idle = program.value, 0
        yield from self.nodes.complete(self.nodes.integral(), self.tuning.completion_failures)
        for _ in range(self.tuning.most_cut_rounds):
            yield PAUSE
            if not (yield from self.solve_root()):
                return False
            before = program.value
            if idle == self.tuning.idle_cut_rounds or not (cuts := Separator(program).cuts()):
                break
            program.drop_slack_rows()
            program.add_cuts(cuts)
            if not (yield from self.solve_root()):
                return False
            idle = (
                0
                if program.value - before > self.tuning.least_cut_gain * (before - first) + 100 * TOLERANCE
                else idle + 1
            )
        program.drop_slack_rows()
        return True

    def dive(self) -> Events:
        """Round up the columns that are nearest to it, several between two solves. It ends at a failure."""
        nodes, tree = self.nodes, self.tree
        decisions: list[LiveFact] = []
        is_consistent = nodes.solve()
        while is_consistent:
            if nodes.is_due() or self.program.outcome is Outcome.UNFINISHED:
                nodes.return_to_root()
                yield PAUSE
                is_consistent = nodes.follow(decisions)
                if not is_consistent or self.program.outcome is Outcome.UNFINISHED:
                    continue
            if not (candidates := nodes.candidates()):
                yield from nodes.complete(nodes.integral(), self.tuning.completion_failures)
                break
            bounds = self.program.relaxation.bounds
            ranked = sorted(candidates, key=lambda each: (bounds[each][1] - bounds[each][0] > 1, -candidates[each] % 1))
            for x, operator, value in [
                nodes.sides(each, candidates[each])[1] for each in ranked[: 1 + len(ranked) // 12]
            ]:
                if is_consistent and not holds(x, operator, value) and not holds(x, operator ^ 1, value):
                    tree.suppose(x, operator, value)
                    if not tree.propagate():
                        tree.take_back()
                        tree.suppose(x, operator := operator ^ 1, value)
                        is_consistent = tree.propagate()
                    decisions.append((x, operator, value))
            is_consistent = is_consistent and nodes.solve()
        nodes.return_to_root()

    # The tree

    def push(self, bound: int, decisions: tuple[LiveFact, ...], failures: int = 0) -> None:
        failures = failures or self.tuning.completion_failures
        heapq.heappush(self.open, Node(bound, next(self.serials), decisions, failures))

    def plunge(self, node: Node) -> Events:
        """Go down from a node while it stays promising, and leave the other sides open."""
        nodes, program, decisions = self.nodes, self.program, node.decisions
        is_consistent = node.bound <= nodes.cutoff() and nodes.follow(decisions)
        while is_consistent:
            bound = max(nodes.bound(), node.bound)
            best = min(bound, self.open[0].bound) if self.open else bound
            is_below = decisions is not node.decisions
            if is_below and 4 * (bound - best) > nodes.cutoff() - best:
                self.push(bound, decisions)
                break
            if program.outcome is Outcome.UNFINISHED or (is_below and nodes.is_due()):
                nodes.return_to_root()
                nodes.raise_root(best)
                yield PAUSE
                is_consistent = not self.tree.exhausted and nodes.follow(decisions)
                if program.outcome is Outcome.UNFINISHED or not is_consistent:
                    continue
            if candidates := nodes.candidates():
                yield from self.round()
                decisions, is_consistent = self.branch(bound, decisions, candidates)
            elif nodes.is_stale():
                is_consistent = nodes.solve()
            else:
                # The relaxation has no more to say here.
                yield from nodes.complete(nodes.integral(), self.tuning.completion_failures)
                if self.tree.propagate() and not (yield from nodes.complete({}, node.failures)):
                    self.push(bound, decisions, 2 * node.failures)
                break
        nodes.return_to_root()

    def round(self) -> Events:
        """Now and then, search for a solution that has the integers of the optimum (Berthold, 2014)."""
        if self.rounded <= self.tuning.rounding_part * self.state.accounts[self.name].work:
            start = self.clock.work()
            values = self.nodes.integral()
            if self.nodes.solves % 2:  # in a 0/1 model, the zeros rule out nearly everything
                values = {x: value for x, value in values.items() if value != x.min}
            yield from self.nodes.complete(values, self.tuning.completion_failures)
            self.rounded += self.clock.work() - start

    def branch(
        self, bound: int, decisions: tuple[LiveFact, ...], candidates: Mapping[int, float]
    ) -> tuple[tuple[LiveFact, ...], bool]:
        """Enter one side of a column. Returns the decisions that lead there, and whether it is consistent."""
        value = self.program.value
        column, failed_side = self.choose(candidates)
        sides = self.nodes.sides(column, candidates[column])
        side = int(candidates[column] % 1 > 0.4) if failed_side is None else 1 - failed_side
        if failed_side is None:
            self.push(bound, (*decisions, sides[1 - side]))
        is_consistent = self.nodes.enter(sides[side])
        self.note(column, side, candidates[column], value)
        return (*decisions, sides[side]), is_consistent

    def note(self, column: int, side: int, level: float, before: float) -> None:
        if self.program.outcome in (Outcome.OPTIMAL, Outcome.CUT_OFF):
            self.pseudocosts.record(column, side, level, self.program.value - before)

    def choose(self, candidates: Mapping[int, float]) -> tuple[int, int | None]:
        """A column, and a side of it that fails, if one does. Some that have no record are tried first."""
        nodes, before = self.nodes, self.program.value
        for column in self.pseudocosts.untried(candidates)[: self.tuning.most_trials] if self.program.costs else ():
            if self.trials > self.tuning.free_trials + self.tuning.trial_part * nodes.solves:
                break
            for side, decision in enumerate(nodes.sides(column, candidates[column])):
                self.trials += 1
                is_consistent = nodes.enter(decision)
                self.tree.take_back()
                self.note(column, side, candidates[column], before)
                if not is_consistent:
                    return column, side
        return self.pseudocosts.best(candidates), None
