"""The search that learns, as a method. By default it takes turns with depth-first search, on the same store.

Neither is better everywhere. Depth-first search has the stronger filters, and meets several times as many failures in
a second. Learning needs far fewer of them, where its clauses hold widely.
"""

from __future__ import annotations

import math
from contextlib import nullcontext
from copy import copy
from itertools import repeat

from globals.strong.auto import AutoConsistency
from propcore.constants import END
from propcore.search.traversals import luby
from propsolve.search.catalogue import SEARCH
from propsolve.search.method import PAUSE, Events, Method, Off, Turn
from propsolve.search.plans import Restarts, cutoffs_of, is_d_way, traversal_of
from propsolve.search.state import Account


def clamped(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


class Learning(Method):
    """Its share is the product of `proof_share`, for how well each search seems to be proving, and of a `bias`
    towards the one that has lately improved the objective faster. It is capped while depth-first search still improves.
    """

    is_main = True

    def setup(self) -> None:
        request = self.state.request
        if request.learn is False or is_d_way(request.search):
            raise Off("the call chose its own search" if request.search else "the call has learn=False")
        traversal = traversal_of(request.search)
        self.leads = bool(request.learn) and not isinstance(traversal, str)
        own = cutoffs_of(traversal) if isinstance(traversal, Restarts) else repeat(END)
        self.cutoffs = own if request.search else luby(self.tuning.luby_unit)
        self.share = self.proof_share = self.bias = 1.0
        # How many runs of depth-first search have passed since one improved the objective, and the mean depth of the
        # failures in the last.
        self.quiet_runs, self.other_depth = END, 0.0
        # The work that automatic levels have spared that search, over what it has done.
        self.level_gain = 0.0
        # The account of that search after its last run, and after the last turn of this one.
        self.seen = self.compared = Account()

    def earn(self, work: int) -> None:
        if not self.leads:
            other, seen = copy(self.state.accounts[SEARCH]), self.seen
            self.quiet_runs = 0 if other.solutions > seen.solutions else self.quiet_runs + 1
            self.other_depth = (other.failure_depths - seen.failure_depths) / max(other.failures - seen.failures, 1)
            hook = self.state.tree.store.fixpoint_hook
            self.level_gain = hook.savings() / max(other.work, 1) if type(hook) is AutoConsistency else 0.0
            self.seen, self.price, self.share = other, self.state.learning_price(), self.wanted_share()
            super().earn(work)

    def wanted_share(self) -> float:
        learner = self.state.learner
        if learner and learner.forms.has_only_clauses and self.state.goal is None:
            return self.tuning.clause_share
        share = self.bias * min(self.proof_share, 1 + self.quiet_runs**2)
        if self.level_gain > self.tuning.paying_levels:  # it would have to do without them
            share = min(share, self.tuning.learning_shares[0])
        return max(share, self.least_share)

    def turn(self, work: int) -> Events:
        state = self.state
        if self.leads and not state.tree.propagate():
            return
        learner, relaxation = state.ready_learner(), state.relaxation
        before = state.counters.learned, learner.search.glue_sum, learner.search.depth_sum
        with relaxation.rationed(work) if relaxation else nullcontext():
            for is_solution in learner.improve(self.cutoffs, END if self.leads and not state.request.lns else work):
                yield state.solution_in_store() if is_solution else PAUSE
        if learner.search.log.is_full:
            raise Off("one branch makes too many small changes to learn from")
        if learned := state.counters.learned - before[0]:
            glue, depth = learner.search.glue_sum - before[1], learner.search.depth_sum - before[2]
            self.proof_share = self.share_for_proof(glue / learned, depth / learned)

    def share_for_proof(self, glue: float, depth: float) -> float:
        """From the means, over the last failures, of a clause's glue and of each search's depth.

        A failure rules out more the fewer decisions it depends on: the glue in one search, and the depth in the other.
        A clause that involves all of its own decisions does only what backtracking does for free.
        """
        tuning = self.tuning
        excess = max(glue / depth - tuning.involved_part, 0) / (1 - tuning.involved_part)
        share = (self.other_depth / glue / tuning.even_depth) ** 2 / tuning.involved_penalty**excess
        return clamped(share, tuning.learning_shares)

    def judge(self, turn: Turn) -> None:
        if other_work := self.seen.work - self.compared.work:
            own_rate, other_rate = turn.gain / turn.work, (self.seen.gain - self.compared.gain) / other_work
            bias = own_rate / other_rate if other_rate else 2 * self.bias if own_rate else math.sqrt(self.bias)
            self.bias, self.compared = clamped(bias, self.tuning.improvement_biases), self.seen
        self.set_share(self.wanted_share())
