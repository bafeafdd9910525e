"""Shares the work among the methods that run between the turns of the main searches, by what each has achieved."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from propcore.constants import END
from propcore.search.depth_first import DepthFirst

MAX_SHARE = 4.0
# A method is judged at least once in this part of all the work so far.
STRETCH = 1 / 12
# A bound pays if, at its pace, as much work again as has been done would close this part of the gap.
PACE = 0.5
# Its pace is measured over this last part of its work.
RECENT = 0.4


class Turn(NamedTuple):
    """What one turn of a method achieved.

    `closing` is the part of the gap that it has lately closed, over its part of all the work. `lead` is how fast it
    improved the objective, over how fast all the methods together have lately.
    """

    closing: float
    lead: float


class Method:
    """Something to do at the root, a turn at a time. A turn is a walk, as in `traversals`.

    `share` is its work over that of the main searches. It waits until it is owed its `price`.
    """

    name = ""
    share = 1 / 8
    least_share = 1 / 64
    most_share = MAX_SHARE
    price = 500_000
    is_over = False

    def favour(self, share: float) -> None:
        self.least_share = share
        self.share = max(self.share, share)

    def can_run(self) -> bool:
        return True

    def turn(self, work: int) -> Iterator[bool]:
        raise NotImplementedError

    def factor(self, turn: Turn) -> float:
        """What its share is multiplied by after a turn."""
        return 2 if turn.closing >= PACE else 0.5


class Improver(Method):
    """A method that only finds solutions."""

    def factor(self, turn: Turn) -> float:
        return 2 if turn.lead >= 0.5 else 1 if turn.lead >= 0.1 else 0.6


class Efforts:
    """Gives each method its turns, and changes its share after each."""

    def __init__(self, tree: DepthFirst, methods: Sequence[Method]) -> None:
        self.tree = tree
        self.clock = tree.store.clock
        self.credits = dict.fromkeys(methods, 0.0)
        self.handed_back = 0
        self.running: Method | None = None
        # For each method, after each of its turns: its work so far, and how much of the gap it has closed.
        self.records = {each: [(0, 0.0)] for each in methods}
        # The work and the bound on the objective, at the end of each turn that had a solution.
        self.history: list[tuple[int, int]] = []

    def gap(self) -> int:
        objective = self.tree.objective
        return objective.variable.max - objective.variable.min + 1 if objective else 1

    def best(self) -> int:
        bound = self.tree.objective.bound if self.tree.objective else END
        if abs(bound) < END:
            self.history.append((self.clock.work(), bound))
        return bound

    def interlude(self, work: int) -> Iterator[bool]:
        """Turns alternate, so that each method starts from what the others have found."""
        main_work = self.clock.work() - self.handed_back
        for method in self.credits:
            self.credits[method] += method.share * main_work * method.can_run()
        while due := [each for each, credit in self.credits.items() if credit >= each.price and not each.is_over]:
            for self.running in due:
                yield from self.give_turn(self.running)
                if self.tree.exhausted:
                    return
        self.running = None
        self.handed_back = self.clock.work()

    def give_turn(self, method: Method) -> Iterator[bool]:
        start, gap, best = self.clock.work(), self.gap(), self.best()
        yield from method.turn(int(min(self.credits[method], max(method.price, STRETCH * start))))
        yield False
        if self.tree.exhausted or not self.tree.propagate():
            return
        now, improved = self.clock.work(), self.best()
        spent = max(now - start, method.price)
        if abs(best) == END or improved == best:
            lead = float(improved != best)
        else:
            then, earlier = self.history[max(bisect_left(self.history, (2 * start // 3,)) - 1, 0)]
            lead = (improved - best) / spent / ((improved - earlier) / max(now - then, 1))
        record = self.records[method]
        own, closed = record[-1][0] + spent, record[-1][1] + 1 - self.gap() / gap
        since, closed_then = record[min(bisect_left(record, (int(own * (1 - RECENT)),)), len(record) - 1)]
        record.append((own, closed))
        turn = Turn((closed - closed_then) * now / (own - since), lead)
        share = max(min(method.share * method.factor(turn), method.most_share), method.least_share)
        # The new share holds for the work that earned this turn too.
        credit = self.credits[method] - spent
        self.credits[method] = credit * share / method.share if credit > 0 else credit
        self.credits[method] += spent if share > method.share else 0
        method.share = share
