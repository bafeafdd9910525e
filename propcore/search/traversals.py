"""For steering a `DepthFirst`: a search that leaves no trace, the parts of a path, and the cutoffs of restarts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from propcore.constants import END
from propcore.search.depth_first import DepthFirst
from propcore.search.path import Step


@contextmanager
def tentatively(search: DepthFirst) -> Iterator[None]:
    """Whatever is searched inside leaves the root as it was. The root must be at its fixpoint."""
    search.store.trail.push()
    yield
    search.rewind()
    search.store.trail.pop()


def first_open(path: list[Step]) -> int:
    return next((place for place, step in enumerate(path) if step.is_open), END)


def cut(path: list[Step], place: int) -> list[list[Step]]:
    """The two sides of an open decision."""
    left = path[place]._replace(is_open=False)
    return [[*path[:place], left, *path[place + 1 :]], [*path[:place], left._replace(operator=left.operator ^ 1)]]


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
