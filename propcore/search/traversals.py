"""Orders in which to walk a tree. Each returns once there is no solution left.

A *walk* yields True with the store at a solution. It may also yield False, where its caller can do other things.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count

from propcore.constants import END
from propcore.search.depth_first import DepthFirst
from propcore.search.nogoods import Nogoods

# What happens between two runs of a restarting search. It is told the work of the last one.
Interlude = Callable[[int], Iterator[bool]]
# The work that a paced run may always take.
LEAST_RUN = 10_000_000


def depth_first(search: DepthFirst) -> Iterator[bool]:
    while search.next_solution():
        yield True


@contextmanager
def tentatively(search: DepthFirst) -> Iterator[None]:
    """Whatever is searched inside leaves the root as it was. The root must be at its fixpoint."""
    search.store.trail.push()
    yield
    search.rewind()
    search.store.trail.pop()


def geometric(first: int, growth: float) -> Iterator[int]:
    cutoff = float(first)
    while True:
        yield int(cutoff)
        cutoff = min(max(cutoff * growth, cutoff + 1), END // 4)


def luby(unit: int) -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4... times `unit` (Luby, Sinclair and Zuckerman, 1993)."""
    for number in count(1):
        for power in range((number & -number).bit_length()):
            yield min(unit << power, END // 4)


def take_turns(search: DepthFirst, interludes: Sequence[Interlude], before: int) -> Generator[bool, None, bool]:
    """At the root, after a run that began when the clock stood at `before`. Returns whether anything is left."""
    for interlude in interludes:
        if search.exhausted or not search.propagate():
            return False
        yield from interlude(search.store.clock.work() - before)
    return not search.exhausted


def restarting(
    search: DepthFirst,
    cutoffs: Iterable[int],
    with_nogoods: bool,
    interludes: Sequence[Interlude] = (),
    is_paced: bool = False,
) -> Iterator[bool]:
    """Not for enumeration: only a bound keeps a solution from coming again.

    After a solution, the run goes on from the root: the new bound would fail at each depth on the way up.

    If it `is_paced`, a run also ends once it has kept the interludes waiting for long: where nodes are slow, or
    solutions come without failures.
    """
    nogoods = Nogoods(search.vars) if with_nogoods else None
    search.is_recording = with_nogoods

    def rewind() -> None:
        if nogoods is not None:
            nogoods.record(search.path)
        search.rewind()
        if nogoods is not None:
            nogoods.install(search.store)

    for cutoff in cutoffs:
        search.failure_pause = search.failures + cutoff
        before = search.store.clock.work()
        search.work_pause = before + max(before, LEAST_RUN) if is_paced else END
        while search.next_solution():
            yield True
            rewind()
            if is_paced and search.store.clock.work() - before > max(before, LEAST_RUN) // 8:
                break
        search.work_pause = END
        if search.exhausted:
            return
        rewind()
        search.restart()
        if not (yield from take_turns(search, interludes, before)):
            return


def discrepancies(search: DepthFirst, by_depth: bool, interludes: Sequence[Interlude] = ()) -> Iterator[bool]:
    """Allows ever more right branches on a path (Harvey and Ginsberg, 1995), or ever deeper ones (Walsh, 1997).

    Each pass covers the one before again. That keeps it complete where a heuristic learns, and the tree changes.
    """
    for limit in count():
        if not search.propagate():
            return
        if by_depth:
            search.discrepancy_depth = limit
        else:
            search.max_discrepancies = limit
        before = search.store.clock.work()
        with tentatively(search):
            yield from depth_first(search)
            if not search.has_skipped:
                return
        search.restart()
        if not (yield from take_turns(search, interludes, before)):
            return
