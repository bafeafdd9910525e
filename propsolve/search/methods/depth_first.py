"""Depth-first search as a method. It is complete, so it leads unless the call asks for learning alone."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import count

from propcore.caching import cached_property
from propcore.constants import END
from propcore.search.d_way import DWay
from propcore.search.nogoods import Nogoods
from propcore.search.path import Step
from propcore.search.traversals import cut, first_open, tentatively
from propsolve.search.conflicts import GraphConflicts
from propsolve.search.method import PAUSE, Events, Method
from propsolve.search.plans import Restarts, Search, cutoffs_of, is_d_way, traversal_of
from propsolve.search.state import SearchState


def d_way_walk(state: SearchState) -> Iterator[bool]:
    """Stops at each solution, once."""
    jumps = any(isinstance(each, Search) and each.backjumping for each in state.request.search)
    return DWay(state.tree, GraphConflicts.of(state.tree.store) if jumps else None).walk()


class TreeSearch(Method):
    """A turn is one run between restarts, one pass of a discrepancy search, or else the whole tree."""

    leads = is_main = True

    def setup(self) -> None:
        request, tuning = self.state.request, self.tuning
        self.traversal = traversal_of(request.search)
        if self.traversal is None and (request.lns or not request.search):
            self.traversal = Restarts(failures=tuning.restart_failures, growth=tuning.restart_growth)
        self.cutoffs = cutoffs_of(self.traversal) if isinstance(self.traversal, Restarts) else count()
        self.has_begun = False

    def turn(self, work: int) -> Events:
        if is_d_way(self.state.request.search):
            yield from (self.state.solution_in_store() for _ in d_way_walk(self.state))
        elif isinstance(self.traversal, Restarts):
            yield from self.run(work if self.state.request.is_default else END)
        elif self.traversal == "interleaved":
            yield from self.interleave()
        elif self.traversal:
            yield from self.discrepancy_pass()
        else:
            yield from self.walk()

    def walk(self, failures: int = END, work: int = END) -> Events:
        """Until the tree ends or so many failures have passed. After a failure or a solution, `work` ends it too."""
        state, tree, clock = self.state, self.state.tree, self.clock
        tree.allow_failures(failures)
        first, until = state.counters.failures, min(clock.work() + work, END)
        while not tree.exhausted and state.counters.failures < tree.failure_pause:
            if clock.work() >= until and (state.incumbent or state.counters.failures > first):
                break
            # The first pause is at the root, whose bound may be all that a short call gets.
            tree.work_pause = clock.work() + min(self.tuning.pause_work, work) * self.has_begun
            is_solution = tree.next_solution()
            self.has_begun, tree.work_pause = True, END
            yield state.solution_in_store() if is_solution else PAUSE

    @cached_property
    def nogoods(self) -> Nogoods | None:
        tree = self.state.tree
        tree.is_recording = isinstance(self.traversal, Restarts) and self.traversal.nogoods
        return Nogoods(tree.vars) if tree.is_recording else None

    def run(self, work: int) -> Events:
        """After a solution, it goes on from the root: the new bound would fail at each depth on the way up.

        Solutions can come without failures, so one that comes after an eighth of the `work` ends the run.
        """
        tree, nogoods = self.state.tree, self.nogoods
        start = self.clock.work()

        def rewind() -> None:
            if nogoods is not None:
                nogoods.record(tree.path)
            tree.rewind()
            if nogoods is not None:
                nogoods.install(tree.store)

        for event in self.walk(next(self.cutoffs), work):
            yield event
            if event is not PAUSE:
                rewind()
                if self.clock.work() - start > work // 8:
                    break
        if not tree.exhausted:
            rewind()
            tree.restart()

    def discrepancy_pass(self) -> Events:
        """Allows one more right branch on a path (Harvey and Ginsberg, 1995), or a deeper one (Walsh, 1997).

        Each pass covers the one before again. That keeps it complete where a heuristic learns, and the tree changes.
        The improved search leaves out the leaves of earlier passes (Korf, 1996), so a proof needs a whole pass more.
        """
        tree = self.state.tree
        if tree.propagate():
            if self.traversal == "depth-bounded":
                tree.discrepancy_depth = next(self.cutoffs)
            else:
                tree.max_discrepancies = next(self.cutoffs)
                tree.least_discrepancies = tree.max_discrepancies * (self.traversal == "improved")
            with tentatively(tree):
                yield from self.walk()
                has_skipped = tree.has_skipped
            if tree.least_discrepancies and not has_skipped:
                self.traversal, has_skipped = None, True
                tree.max_discrepancies, tree.least_discrepancies = END, 0
            if has_skipped:
                tree.restart()
            tree.exhausted = not has_skipped

    def interleave(self) -> Events:
        """Several subtrees near the root take turns, each until its next failure (Meseguer, 1997)."""
        tree, parts = self.state.tree, deque[list[Step]]([[]])
        tree.is_recording = True
        if not tree.propagate():
            return
        while parts:
            with tentatively(tree):
                tree.follow(parts.popleft())
                yield from self.walk(1)
                while tree.follows_hints() and not tree.exhausted:  # giving them up restarts the whole tree
                    yield from self.walk(1)
                rest = None if tree.exhausted else tree.path.steps()
            if rest is not None:
                may_split = len(parts) + 1 < self.tuning.interleaved_subtrees and first_open(rest) != END
                parts += reversed(cut(rest, first_open(rest))) if may_split else [rest]
        tree.exhausted = True
