"""Large neighbourhood search (Shaw, 1998), between the runs of a restarting search, which keeps it complete."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence

from propcore.constants import PYTHON_CALL
from propcore.search.depth_first import DepthFirst
from propcore.search.traversals import tentatively

FIRST_SHARE = 0.2
MIN_SHARE = 0.001
# A share changes by the first of these at the start, and by ever less, down to the second.
FIRST_GROWTH, LAST_GROWTH = 1.6, 1.06
# This part of the work goes to all kinds alike, and the rest by what each has lately gained.
EVEN_PART = 0.3
MEMORY = 0.9

# Given the share of the variables to leave free, keeps the rest as in the best solution. Returns False on a failure.
Neighbourhood = Callable[[float], bool]


class Kind:
    """One way to make neighbourhoods, with its record. They grow when one is exhausted, and shrink when it is not."""

    def __init__(self, name: str, make: Neighbourhood, share: float = FIRST_SHARE, due: float = 0) -> None:
        self.name = name
        self.make = make
        self.share = share
        self.runs = self.wins = 0
        # Recent gains and work, and its place in the order of turns.
        self.gain = self.work = 0.0
        self.due = due

    def record(self, is_exhausted: bool, gain: int, work: int) -> None:
        self.runs += 1
        self.wins += gain > 0
        growth = LAST_GROWTH + (FIRST_GROWTH - LAST_GROWTH) / self.runs**0.75
        self.share = min(self.share * growth, 1) if is_exhausted else max(self.share / growth, MIN_SHARE)
        self.gain = MEMORY * self.gain + gain
        self.work = MEMORY * self.work + work

    def rate(self) -> float:
        return self.gain / (self.work or 1)


class NeighbourhoodSearch:
    """Searches neighbourhoods for so many `failures` each, and shares its work among their `kinds` by what has paid."""

    def __init__(self, search: DepthFirst, kinds: Sequence[Kind], failures: int) -> None:
        assert search.objective is not None
        self.search = search
        self.objective = search.objective
        self.clock = search.store.clock
        self.kinds = list(kinds)
        self.failures = failures
        self.running: Kind | None = None
        self.until = 0

    def title(self) -> str:
        return f"neighbourhood ({self.running.name})" if self.running else "neighbourhood"

    def offer(self, name: str, make: Neighbourhood, share: float) -> None:
        """Take another kind, unless it has one of this name."""
        if all(each.name != name for each in self.kinds):
            self.kinds.append(Kind(name, make, share, min((each.due for each in self.kinds), default=0)))

    def turn(self, work: int) -> Iterator[bool]:
        """Only once there is a solution."""
        self.until = self.clock.work() + work
        while not self.is_due() and self.can_go_on():
            kind = self.running = min(self.kinds, key=lambda each: each.due)
            before, bound = self.clock.work(), self.objective.bound
            self.clock.spend(4 * PYTHON_CALL)
            is_exhausted = yield from self.explore(kind)
            spent = self.clock.work() - before
            kind.record(is_exhausted, abs(self.objective.bound - bound), spent)
            total = sum(each.rate() for each in self.kinds)
            kind.due += spent / (EVEN_PART / len(self.kinds) + (1 - EVEN_PART) * kind.rate() / (total or 1))
            yield False

    def is_due(self) -> bool:
        return self.clock.work() >= self.until

    def can_go_on(self) -> bool:
        """Also brings the root to its fixpoint."""
        search = self.search
        return not search.exhausted and search.failures < search.failure_limit and search.propagate()

    def explore(self, kind: Kind) -> Generator[bool, None, bool]:
        """Returns whether the neighbourhood was exhausted."""
        search = self.search
        with tentatively(search):
            if not kind.make(kind.share):
                return True
            search.failure_pause = search.failures + self.failures
            while search.next_solution():
                yield True
                search.rewind()
                if self.is_due():  # in a large model, one solution after another could take all the time
                    break
            return search.exhausted
