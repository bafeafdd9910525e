"""The default search is two searches that take turns on one store: depth-first search, and the one that learns.

Neither is better everywhere. Depth-first search has the stronger filters and the neighbourhoods, and meets several
times as many failures in a second. Learning needs far fewer of them, where its clauses hold widely.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, NamedTuple

from propcore.constants import END
from propcore.search.depth_first import DepthFirst
from propcore.store import Store

if TYPE_CHECKING:
    from propsolve.search.learner import Learner

# The unit of the learner's Luby restarts.
LEARNING_CUTOFF = 100
# The work of starting to learn, for each variable and each propagator.
START_WORK = 400
MIN_TURN = 1_000_000
# The searches get equal work where the depth of a depth-first failure is this part of the glue of a learned clause.
EVEN = 0.45
# The share of learning falls by up to `PENALTY` times once its clauses involve over this part of the decisions.
INVOLVED, PENALTY = 0.75, 12.0
MIN_SHARE, MAX_SHARE = 1 / 6, 6.0
MIN_TILT, MAX_TILT = 1 / 8, 4.0
# A turn is at most this many times the one before, so that no long one rests on old evidence.
MAX_GROWTH = 4


class Mark(NamedTuple):
    """The counters of the search at the end of a turn. `bound` is that of the objective."""

    work: int
    bound: int
    failures: int
    failure_depths: int

    def gain_until(self, later: Mark) -> float:
        """How fast the objective improved. A first solution says nothing about that."""
        gain = 0 if abs(self.bound) == END else abs(later.bound - self.bound)
        return gain / max(later.work - self.work, 1)

    def depth_until(self, later: Mark) -> float:
        return (later.failure_depths - self.failure_depths) / max(later.failures - self.failures, 1)


def learning_price(store: Store) -> int:
    """The least work for which it is worth changing to the learning form."""
    return max(MIN_TURN, START_WORK * (len(store.variables) + len(store.propagators)))


def share_for_proof(glue: float, own_depth: float, other_depth: float) -> float:
    """From the means, over the failures of the last turns, of a clause's glue and of each search's depth.

    A failure rules out more the fewer decisions it depends on: the glue in one search, and the depth in the other.
    A clause that involves all of its own decisions does only what backtracking does for free.
    """
    excess = max(glue / own_depth - INVOLVED, 0) / (1 - INVOLVED)
    return min(max((other_depth / glue / EVEN) ** 2 / PENALTY**excess, MIN_SHARE), MAX_SHARE)


class Turns:
    """Lets the `learner` run at the restarts of `tree`. Turns are measured in counted work, so that runs repeat.

    Learning gets `share()` times the work of the other search, by how well each seems to be proving, and by a `tilt`
    towards whichever has lately improved the objective faster.
    """

    def __init__(self, tree: DepthFirst, learner: Callable[[], Learner], cutoffs: Iterator[int]) -> None:
        self.tree = tree
        self.store = tree.store
        self.learner = learner
        self.cutoffs = cutoffs
        # The context of each turn of the learner, given its work.
        self.company: Callable[[int], AbstractContextManager[None]] = lambda work: nullcontext()
        self.proof_share = self.tilt = 1.0
        # How many runs of the depth-first search have passed since one improved the objective.
        self.quiet_runs = END
        self.credit = self.last_turn = 0.0
        self.handed_back = self.mark()
        # The mean depth of the failures in the last complete run of the depth-first search.
        self.depth = 0.0
        self.run_start = self.handed_back

    def mark(self) -> Mark:
        tree = self.tree
        bound = tree.objective.bound if tree.objective else 0
        return Mark(self.store.clock.work(), bound, tree.failures, tree.failure_depths)

    def measure(self, work: int) -> Iterator[bool]:
        """An interlude to come before the neighbourhoods, whose failures are shallow and prove nothing."""
        self.depth = self.run_start.depth_until(self.mark())
        yield from ()

    def share(self) -> float:
        """A proof is far off while the other search keeps improving, so then it earns learning nothing extra."""
        return self.tilt * min(self.proof_share, 1 + self.quiet_runs**2)

    def interlude(self, work: int) -> Iterator[bool]:
        start = self.mark()
        self.quiet_runs = 0 if start.bound != self.run_start.bound else self.quiet_runs + 1
        self.credit += self.share() * (start.work - self.run_start.work)
        least = learning_price(self.store)
        if self.credit >= least and (learner := self.learner()).can_go_on:
            self.credit = self.last_turn = min(self.credit, MAX_GROWTH * max(self.last_turn, least, 1))
            if learner.forms.has_only_clauses and self.tree.objective is None:
                self.credit = 8 * start.work  # the other search has no stronger filter and no neighbourhood to offer
            search = learner.search
            before = search.learned, search.glue_sum, search.depth_sum
            with self.company(turn := min(int(self.credit), END)):
                yield from learner.improve(self.cutoffs, turn)
            end = self.mark()
            self.credit -= end.work - start.work
            self.lean(start.gain_until(end), self.handed_back.gain_until(start))
            learned, glue, depth = map(operator.sub, (search.learned, search.glue_sum, search.depth_sum), before)
            if learned:
                self.proof_share = share_for_proof(glue / learned, depth / learned, self.depth)
            self.handed_back = end
        self.run_start = self.mark()

    def resume(self, work: int) -> Iterator[bool]:
        """An interlude to come after the other methods, whose work and gains are neither search's."""
        now = self.mark()
        self.handed_back = self.handed_back._replace(
            work=self.handed_back.work + now.work - self.run_start.work,
            bound=self.handed_back.bound if now.bound == self.run_start.bound else now.bound,
        )
        self.run_start = now
        yield from ()

    def lean(self, own_gain: float, other_gain: float) -> None:
        if other_gain:
            self.tilt = min(max(own_gain / other_gain, MIN_TILT), MAX_TILT)
        else:
            self.tilt = min(2 * self.tilt, MAX_TILT) if own_gain else math.sqrt(self.tilt)
