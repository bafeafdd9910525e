"""The levels that are a set of revisers, each of which filters one variable."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from globals.strong.level import Level
from propcore.learning.reason import Reason
from propcore.memory import Workspace
from propcore.variable import IntVar
from propcore.worklist import WorkList

if not cython.compiled:
    from propagators.pacing import allocate, pace
    from propcore.bits import advance
    from propcore.constants import CUBIC, END


class Reviser(Workspace):
    """Filters the variable at position `target` of the network, on behalf of one constraint of the model."""

    def __init__(self, target: int, constraint: int, watched: Sequence[int]) -> None:
        """`watched` are the positions of the variables whose changes call for a revision."""
        Workspace.__init__(self)
        self.target = target
        self.constraint = constraint
        self.watched = watched
        self.number = 0
        # A change needs no revision while it leaves more values than this.
        self.threshold = END
        # Whether it reads only the variables that it watches, and changes only its target.
        self.is_local = False

    def revise(self, reason: int) -> int:
        """`watched[reason]` changed. Returns how many values the target lost."""
        raise NotImplementedError

    def explain(self, reason: Reason) -> bool:
        """As `Propagator.explain`, for one revision."""
        return False


class Encapsulation(Level):
    """Runs revisers to their fixpoint, from a queue of changed variables."""

    def __init__(self, variables: Sequence[IntVar], revisers: Sequence[Reviser]) -> None:
        Level.__init__(self, variables, CUBIC)
        self.unsorted = list(revisers)
        self.numbered: list[Reviser] = []
        self.enrol(revisers)
        self.changed = WorkList(self.arity, True)
        self.expect_short_reasons()

    def enrol(self, revisers: Sequence[Reviser]) -> None:
        """Give each the number that it leaves as its note."""
        for each in revisers:
            cython.cast(Reviser, each).number = len(self.numbered)
            self.numbered.append(each)

    def setup(self) -> None:
        """List the `revisers` that watch each variable, from its entry in `starts` on, each with its reason."""
        self.starts = self.ints(self.arity + 2, 0)
        self.revisers: list[Reviser] = []
        for reviser in self.unsorted:
            pace(self.clock, 4 * len(reviser.watched))
            self.revisers += [reviser] * len(reviser.watched)
            for watched in reviser.watched:
                self.starts[watched + 2] += 1
        for position in range(self.arity):
            self.starts[position + 2] += self.starts[position + 1]
        self.reasons = self.hold(allocate(self.clock, self.starts[self.arity + 1], 0))
        for reviser in self.unsorted:
            pace(self.clock, 16 * len(reviser.watched))
            for reason, watched in enumerate(reviser.watched):
                place = self.starts[watched + 1]
                self.starts[watched + 1] = place + 1
                self.revisers[place] = reviser
                self.reasons[place] = reason

    def notice(self, position: int) -> None:
        self.changed.push(position)

    def enforce(self) -> None:
        while self.changed.count:
            changed = self.changed.take(self.smallest_changed())
            size = self.peek[changed].size
            for watcher in range(self.starts[changed], self.starts[changed + 1]):
                reviser = cython.cast(Reviser, self.revisers[watcher])
                if size <= reviser.threshold and not self.apply(reviser, self.reasons[watcher]):
                    break
            self.clock.spend(self.starts[changed + 1] - self.starts[changed])

    def smallest_changed(self) -> int:
        """Its place, among the first of the queue. A small domain removes the most, so a failure comes sooner."""
        best = 0
        best_size = END
        waiting = advance(self.changed.ring, self.changed.head)
        for place in range(min(self.changed.count, self.changed.capacity - self.changed.head, 32)):
            size = self.peek[waiting[place]].size
            best = place if size < best_size else best
            best_size = min(size, best_size)
        return best

    def apply(self, reviser: Reviser, reason: int) -> bool:
        """Returns False on a wipe-out."""
        self.constraint = reviser.constraint
        self.queue.note = reviser.number
        removed = reviser.revise(reason)
        if removed:
            self.removed += removed
            self.changed.push(reviser.target)
        if self.queue.failed:
            self.changed.clear()
            return False
        return True

    def explain(self, reason: Reason) -> bool:
        return self.numbered[reason.note].explain(reason)

    def local_scopes(self) -> list[tuple[int, Sequence[IntVar]]] | None:
        if False in [each.is_local for each in self.numbered]:
            return None
        return [(each.constraint, [self.vars[at] for at in (each.target, *each.watched)]) for each in self.numbered]

    def is_reason_short(self, note: int) -> bool:
        return self.numbered[note].is_local

    def explain_by_scope(self, reason: Reason) -> None:
        reviser = self.numbered[reason.note]
        if reviser.is_local:
            reason.domain(self.vars[reviser.target])
            for position in reviser.watched:
                reason.domain(self.vars[position])
        else:
            self.clock.spend(6 * self.arity)
            Level.explain_by_scope(self, reason)
