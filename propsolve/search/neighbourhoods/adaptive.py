"""Large neighbourhood search (Shaw, 1998): keeps most of the incumbent, and searches the rest for a few failures."""

from __future__ import annotations

from collections.abc import Callable, Generator

from propcore.constants import PYTHON_CALL
from propcore.search.traversals import tentatively
from propsolve.search.method import PAUSE, Event, Events, Improver, Off
from propsolve.search.neighbourhoods.fixings import Fixings
from propsolve.search.plans import LNS
from propsolve.search.tuning import Tuning

# Given the part of the variables to leave free, keeps the rest as in the incumbent. Returns False on a failure.
Neighbourhood = Callable[[float], bool]


class Kind:
    """One way to make neighbourhoods, with its record. They grow when one is exhausted, and shrink when it is not."""

    def __init__(self, name: str, make: Neighbourhood, freed: float, due: float) -> None:
        self.name = name
        self.make = make
        self.freed = freed
        self.runs = 0
        # Recent gains and work, and its place in the order of turns.
        self.gain = self.work = 0.0
        self.due = due

    def record(self, is_exhausted: bool, gain: int, work: int, tuning: Tuning) -> None:
        self.runs += 1
        first, last = tuning.freed_growths
        growth = last + (first - last) / self.runs**0.75
        self.freed = min(self.freed * growth, 1) if is_exhausted else max(self.freed / growth, tuning.least_freed)
        self.gain = tuning.memory * self.gain + gain
        self.work = tuning.memory * self.work + work

    def rate(self) -> float:
        return self.gain / (self.work or 1)


class NeighbourhoodSearch(Improver):
    """Searches each neighbourhood for so many `failures`, and shares its work among their `kinds` by what has paid."""

    def setup(self) -> None:
        if self.state.goal is None:
            raise Off("there is no objective")
        self.kinds: list[Kind] = []
        self.failures = self.tuning.neighbourhood_failures
        self.running: Kind | None = None
        self.until = 0

    def earn(self, work: int) -> None:
        super().earn(work if self.state.incumbent else 0)

    def title(self) -> str:
        return f"neighbourhood ({self.running.name})" if self.running else "neighbourhood"

    def gather_kinds(self) -> None:
        """Called before each turn, to `offer` some."""
        raise NotImplementedError

    def offer(self, name: str, make: Neighbourhood, freed: float | None = None) -> None:
        """Take another kind, unless it has one of this name."""
        if all(each.name != name for each in self.kinds) and f"neighbourhood ({name})" not in self.tuning.off:
            due = min((each.due for each in self.kinds), default=0)
            self.kinds.append(Kind(name, make, freed or self.tuning.first_freed, due))

    def offer_fixings(self, lns: LNS) -> None:
        for name, make in Fixings(lns, self.state, self.rng).kinds().items():
            self.offer(name, make)

    def turn(self, work: int) -> Events:
        self.gather_kinds()
        if not self.kinds:
            raise Off("no kind of neighbourhood suits the model")
        self.until = self.clock.work() + work
        yield from self.explore_all()

    def explore_all(self) -> Events:
        clock, objective, even_part = self.clock, self.state.tree.objective, self.tuning.even_part
        assert objective is not None
        while clock.work() < self.until and self.can_go_on():
            kind = self.running = min(self.kinds, key=lambda each: each.due)
            before, bound = clock.work(), objective.bound
            clock.spend(4 * PYTHON_CALL)
            is_exhausted = yield from self.explore(kind)
            spent = clock.work() - before
            kind.record(is_exhausted, abs(objective.bound - bound), spent, self.tuning)
            total = sum(each.rate() for each in self.kinds)
            kind.due += spent / (even_part / len(self.kinds) + (1 - even_part) * kind.rate() / (total or 1))
            yield PAUSE

    def can_go_on(self) -> bool:
        """Also brings the root to its fixpoint."""
        tree, counters = self.state.tree, self.state.counters
        return not tree.exhausted and counters.failures < counters.failure_limit and tree.propagate()

    def explore(self, kind: Kind) -> Generator[Event, None, bool]:
        """Returns whether the neighbourhood was exhausted."""
        tree = self.state.tree
        with tentatively(tree):
            if not kind.make(kind.freed):
                return True
            tree.allow_failures(self.failures)
            while tree.next_solution():
                yield self.state.solution_in_store()
                tree.rewind()
                if self.clock.work() >= self.until:  # in a large model, one solution after another could take all
                    break
            return tree.exhausted
