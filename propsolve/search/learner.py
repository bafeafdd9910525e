"""The search that learns, as a solve uses it. It shares one store with the search that does not."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from propcore.constants import END
from propcore.learning.search import ConflictDriven
from propcore.search.depth_first import DepthFirst
from propcore.search.nogoods import Nogoods
from propcore.search.phase import Phase
from propcore.search.traversals import luby
from propcore.variable import IntVar
from propsolve.errors import SizeError
from propsolve.search.exchange import Exchange
from propsolve.search.tuning import Tuning
from propsolve.translate.builder import Builder
from propsolve.translate.learning.forms import LearningForms

# A variable, an operator and a value.
LiveFact: TypeAlias = tuple[IntVar, int, int]


class Learner:
    """Puts the store in its learning form, and runs `search` with restarts. Make it at the root's fixpoint."""

    def __init__(
        self,
        builder: Builder,
        variables: Sequence[IntVar],
        tree: DepthFirst,
        phases: Sequence[Phase],
        is_free: bool,
        tuning: Tuning,
    ) -> None:
        """`variables` are the model's. If it `is_free`, it branches by activity before it asks the `phases`."""
        self.store = builder.store
        self.tree = tree
        self.counters = tree.counters
        self.tuning = tuning
        self.forms = LearningForms(builder, [*tree.vars, *variables])
        self.search = ConflictDriven(tree, phases)
        self.search.uses_activity = is_free
        self.exchange: Exchange | None = None

    def join(self, exchange: Exchange, common: int) -> None:
        self.exchange = exchange
        exchange.connect(self.search, self.forms, common)

    @property
    def can_go_on(self) -> bool:
        return not (self.tree.exhausted or self.search.log.is_full)

    def follow(self, solution: Mapping[IntVar, int]) -> None:
        """Take a solution of another search for the best."""
        self.search.cover_variables()
        for x, value in solution.items():
            self.search.note_value(x, value if x.number < self.forms.first_variable else END)
        for flag, form in self.forms.separations.items():
            if all(x in solution for x in form.weights):
                total = sum([weight * solution[x] for x, weight in form.weights.items()])
                self.search.note_value(flag, int(total <= form.constant))
        self.store.clock.spend(50 * len(solution) + 500 * len(self.forms.separations))
        self.complete_solution()
        for phase in self.search.phases:
            if phase.follow_best:
                phase.prefer(solution)

    def complete_solution(self) -> None:
        for each in self.forms.orders:
            each.complete(self.search.best)

    def take_over(self) -> None:
        """Switch to the learning form, at the root's fixpoint."""
        # Nogoods have no reasons, and may have been posted since the last turn.
        self.replaced = [*self.forms.replaced, *(each for each in self.store.propagators if type(each) is Nogoods)]
        self.store.switch(self.replaced, [*self.forms.added, self.search.clauses])
        self.search.cover_variables()
        self.search.log.start()
        self.forms.move_clauses(self.search.clauses)

    def hand_back(self) -> None:
        self.search.set_assumptions(())
        self.search.log.stop()
        self.store.switch([*self.forms.added, self.search.clauses], self.replaced)
        if not self.tree.exhausted:
            self.tree.forget()

    def improve(self, cutoffs: Iterator[int], work: int) -> Iterator[bool]:
        """Yields True at each solution, and False where it pauses. It ends after so much `work`.

        It restarts after each of `cutoffs` failures.
        """
        search, clock = self.search, self.store.clock
        self.take_over()
        until = min(clock.work() + work, END)
        while self.can_go_on and clock.work() < until:
            if self.exchange:
                self.exchange.take_in()
            search.failure_pause = min(self.counters.failures + next(cutoffs), END)
            while True:
                search.work_pause = min(clock.work() + self.tuning.pause_work, until)
                if search.next_solution():
                    self.complete_solution()
                    yield True
                elif self.can_go_on and self.counters.failures < search.failure_pause and clock.work() < until:
                    yield False
                else:
                    break
            if self.can_go_on:
                search.restart()
                yield False
        self.hand_back()

    def satisfies(self, assumptions: Sequence[LiveFact], failures: int, until: int) -> bool:
        """Leave the store at a solution in which they hold, or find their `search.core`, or give up.

        It gives up after so many `failures`, or when the work reaches `until`. The store is in its learning form.
        """
        search, counters = self.search, self.counters
        search.set_assumptions(assumptions)
        search.work_pause = until
        last = min(counters.failures + failures, END)
        for cutoff in luby(self.tuning.luby_unit):
            search.failure_pause = min(counters.failures + cutoff, last)
            if search.next_solution():
                self.complete_solution()
                return True
            if search.core is not None or not self.can_go_on or counters.failures >= last:
                break
            if self.store.clock.work() >= until:
                break
            search.restart()
        return False

    def return_to_root(self) -> None:
        self.search.set_assumptions(())
        if self.can_go_on and not self.search.propagate():
            self.tree.exhausted = True

    def core(self, assumptions: Sequence[LiveFact]) -> list[int] | None:
        """The places of some assumptions that no solution satisfies. None if it has found no such proof."""
        search, cutoffs = self.search, luby(self.tuning.luby_unit)
        self.take_over()
        search.set_assumptions(assumptions)
        while self.can_go_on and search.core is None:
            search.failure_pause = min(self.counters.failures + next(cutoffs), END)
            if search.next_solution():
                return None
            search.restart()
        return [] if self.tree.exhausted else search.core

    def enumerate(self) -> Iterator[bool]:
        """Stops at each solution, once: a clause then forbids it. So memory grows with the solutions."""
        search = self.search
        self.take_over()
        while search.next_solution():
            yield True
            search.exclude_solution()
        if search.log.is_full:  # only the clauses know what was found, so depth-first search cannot take over
            raise SizeError("one branch makes too many small changes to learn from: enumerate without learn=True")
