"""Search that is led by the linear relaxation: cuts at the root, a dive for a solution, then best-first branching."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Generator, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from propcore.constants import END
from propcore.search.depth_first import DepthFirst
from propcore.search.literals import holds
from propcore.variable import IntVar
from propsolve.search.learner import LiveFact
from propsolve.search.linear.cuts import Separator
from propsolve.search.linear.nodes import Nodes
from propsolve.search.linear.program import TOLERANCE, LinearProgram
from propsolve.search.linear.pseudocosts import Pseudocosts
from propsolve.search.linear.simplex import Outcome
from propsolve.search.methods.efforts import MAX_SHARE, Method, Turn

MAX_CUT_ROUNDS = 40
# Cutting ends after this many rounds in a row that each add less than `MIN_CUT_GAIN` to what the cuts have gained.
MAX_IDLE_ROUNDS, MIN_CUT_GAIN = 2, 0.02
COMPLETION_FAILURES = 30
# The columns that are tried at one node, and the solves that trials may take: so many, and this part of the rest.
MAX_TRIALS, FREE_TRIALS, TRIAL_SHARE = 6, 40, 0.15
# Rounding takes at most this part of the work.
ROUNDING_SHARE = 0.15
MAX_OPEN_NODES = 200_000
# The relaxation is tight if it has closed this part of the gap that propagation had left.
TIGHT = 0.6


class Node(NamedTuple):
    """A part of the tree. `bound` is proved for its cost, and `failures` is for a search of it without the program."""

    bound: int
    serial: int
    decisions: tuple[LiveFact, ...]
    failures: int = COMPLETION_FAILURES


class BranchAndBound(Method):
    """Its `steps` are one long walk, which pauses only at the root. The least bound of the `open` nodes holds there."""

    name = "relaxation"
    most_share = 3 * MAX_SHARE

    def __init__(
        self, tree: DepthFirst, build: Callable[[], LinearProgram], levels: dict[IntVar, float], price: int
    ) -> None:
        """It puts the optimum of the root in `levels`."""
        self.tree = tree
        self.clock = tree.store.clock
        self.build = build
        self.levels = levels
        self.price = price
        self.share = 1 / 2 if tree.objective else 1 / 8
        self.steps: Iterator[bool] | None = None
        self.open: list[Node] = []
        self.serials = count(0, -1)  # of equal nodes, the latest first
        self.is_solved = False
        self.is_at_root = True
        self.trials = self.worked = self.rounded = 0

    def turn(self, work: int) -> Iterator[bool]:
        start = self.clock.work()
        if self.steps is None:
            self.program = self.build()
            self.nodes = Nodes(self.tree, self.program, self.price)
            self.pseudocosts = Pseudocosts(self.program.costs, self.program.columns.count)
            self.first_bound = self.nodes.bound()
            self.steps = self.run()
        self.nodes.until = start + work
        for is_solution in self.steps:
            yield is_solution
            if not is_solution and self.nodes.is_due():
                self.worked += self.clock.work() - start
                return
        self.is_over = True

    def factor(self, turn: Turn) -> float:
        """A relaxation that knows the whole model is given time, and more while it is the one way to a proof."""
        if self.tree.objective and self.program.relaxation.is_whole:
            is_tight = self.nodes.bound() - self.first_bound > TIGHT * (self.nodes.cutoff() - self.first_bound)
            if is_tight and (self.is_at_root or turn.closing > 0):
                return 2
            if is_tight or self.is_at_root:
                return 0.8
        return min(super().factor(turn), MAX_SHARE / self.share)

    def run(self) -> Iterator[bool]:
        if self.program.rows and (yield from self.solve_root()) and (yield from self.cut()):
            self.is_solved = True
            yield from self.dive()
            self.is_at_root = False
            self.push(-END, ())
            while 0 < len(self.open) < MAX_OPEN_NODES and not self.tree.exhausted:
                yield False
                yield from self.plunge(heapq.heappop(self.open))
                if self.open:
                    self.nodes.raise_root(self.open[0].bound)
                else:
                    self.tree.exhausted = True

    # The root

    def solve_root(self) -> Generator[bool, None, bool]:
        """Returns whether the program has an optimum there."""
        while self.nodes.solve():
            if self.program.outcome is not Outcome.UNFINISHED:
                return self.program.outcome is Outcome.OPTIMAL
            yield False
        return False

    def cut(self) -> Generator[bool, None, bool]:
        program = self.program
        first, idle = program.value, 0
        yield from self.nodes.complete(self.nodes.integral(), COMPLETION_FAILURES)
        for _ in range(MAX_CUT_ROUNDS):
            yield False
            if not (yield from self.solve_root()):
                return False
            before = program.value
            if idle == MAX_IDLE_ROUNDS or not (cuts := Separator(program).cuts()):
                break
            program.drop_slack_rows()
            program.add_cuts(cuts)
            if not (yield from self.solve_root()):
                return False
            idle = 0 if program.value - before > MIN_CUT_GAIN * (before - first) + 100 * TOLERANCE else idle + 1
        self.levels.update(program.levels())
        program.drop_slack_rows()
        return True

    def dive(self) -> Iterator[bool]:
        """Round up the columns that are nearest to it, several between two solves. It ends at a failure."""
        nodes, tree = self.nodes, self.tree
        decisions: list[LiveFact] = []
        is_consistent = nodes.solve()
        while is_consistent:
            if nodes.is_due() or self.program.outcome is Outcome.UNFINISHED:
                nodes.return_to_root()
                yield False
                is_consistent = nodes.follow(decisions)
                if not is_consistent or self.program.outcome is Outcome.UNFINISHED:
                    continue
            if not (candidates := nodes.candidates()):
                yield from nodes.complete(nodes.integral(), COMPLETION_FAILURES)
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

    def push(self, bound: int, decisions: tuple[LiveFact, ...], failures: int = COMPLETION_FAILURES) -> None:
        heapq.heappush(self.open, Node(bound, next(self.serials), decisions, failures))

    def plunge(self, node: Node) -> Iterator[bool]:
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
                yield False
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
                yield from nodes.complete(nodes.integral(), COMPLETION_FAILURES)
                if self.tree.propagate() and not (yield from nodes.complete({}, node.failures)):
                    self.push(bound, decisions, 2 * node.failures)
                break
        nodes.return_to_root()

    def round(self) -> Iterator[bool]:
        """Now and then, search for a solution that has the integers of the optimum (Berthold, 2014)."""
        if self.rounded <= ROUNDING_SHARE * self.worked:
            start = self.clock.work()
            values = self.nodes.integral()
            if self.nodes.solves % 2:  # in a 0/1 model, the zeros rule out nearly everything
                values = {x: value for x, value in values.items() if value != x.min}
            yield from self.nodes.complete(values, COMPLETION_FAILURES)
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
        for column in self.pseudocosts.untried(candidates)[:MAX_TRIALS] if self.program.costs else ():
            if self.trials > FREE_TRIALS + TRIAL_SHARE * nodes.solves:
                break
            for side, decision in enumerate(nodes.sides(column, candidates[column])):
                self.trials += 1
                is_consistent = nodes.enter(decision)
                self.tree.take_back()
                self.note(column, side, candidates[column], before)
                if not is_consistent:
                    return column, side
        return self.pseudocosts.best(candidates), None
