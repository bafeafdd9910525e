"""Proposes symmetries by colour refinement (Weisfeiler and Leman, 1968), and keeps those that the model confirms.

Refinement gives each vertex a hash of ever more of its surroundings. Mark one leaf and refine, then another, and what
gets the same hash in the two colourings is likely to change places with them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from propsolve.support.partition import Partition
from propsolve.translate.symmetry.shapes import Shapes

Colouring = NDArray[np.uint64]
# The image of each leaf that moves.
Moves = dict[int, int]
MAX_ROUNDS, MAX_FAILURES = 30, 3


def mixed(values: Colouring) -> Colouring:
    values = (values ^ values >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ values >> np.uint64(29)


class Swaps:
    def __init__(self, shapes: Shapes) -> None:
        self.shapes, count = shapes, len(shapes.colours)
        numbers: dict[int, int] = {}
        edges = [
            (numbers.setdefault(label, len(numbers)), child, parent)
            for parent, own in enumerate(shapes.edges)
            for label, child in own
        ]
        labels, children, parents = np.array(edges, np.int64).reshape(-1, 3).T
        # Each edge goes both ways, and each vertex has one to itself.
        targets = np.concatenate([parents, children, np.arange(count)])
        order = np.argsort(targets, kind="stable")
        self.sources = np.concatenate([children, parents, np.arange(count)])[order]
        self.salts = mixed(
            np.concatenate([2 * labels + 2, 2 * labels + 3, np.ones(count, np.int64)]).astype(np.uint64)
        )[order]
        self.starts = np.searchsorted(targets[order], np.arange(count))
        colours = 2 * np.array(shapes.colours, np.int64) + 2
        colours[list(shapes.roots)] += 1
        shapes.clock.spend(150 * len(edges))
        self.base = self.refined(mixed(colours.astype(np.uint64)))
        self.marked = lru_cache(3)(self.mark)

    def refined(self, colours: Colouring) -> Colouring:
        before = 0
        for _ in range(MAX_ROUNDS):
            self.shapes.clock.spend(20_000 + 3 * len(self.sources) + 6 * len(colours))
            colours = mixed(np.add.reduceat(mixed(colours[self.sources] + self.salts), self.starts))
            if (count := int(np.count_nonzero(np.diff(np.sort(colours))))) == before:
                break
            before = count
        return colours

    def mark(self, leaf: int) -> Colouring:
        colours = self.base.copy()
        colours[leaf] = ~colours[leaf]
        return self.refined(colours)[: self.shapes.leaves]

    def proposal(self, first: int, second: int) -> Moves | None:
        """Leaves that share a hash are matched in their order, which is how models lay out rows."""
        left, right = self.marked(first), self.marked(second)
        changed = np.flatnonzero(left != right)
        sources, images = (changed[np.argsort(each[changed], kind="stable")] for each in (left, right))
        self.shapes.clock.spend(10_000 + 50 * len(changed))
        is_matched = len(changed) and (left[sources] == right[images]).all()
        return dict(zip(sources.tolist(), images.tolist(), strict=True)) if is_matched else None

    def between(self, partners: list[int], leaf: int) -> Moves | None:
        """The smallest symmetry that is found from one of them to the leaf."""
        if self.shapes.is_symmetry(plain := {partners[0]: leaf, leaf: partners[0]}):
            return plain
        proposals = [moves for each in dict.fromkeys(partners) if (moves := self.proposal(each, leaf))]
        return next(filter(self.shapes.is_symmetry, sorted(proposals, key=len)), None)

    def symmetries(self) -> Iterator[tuple[Moves, int] | None]:
        """Each comes with the number of things that are now known to change places. None is a pause."""
        shapes, cells = self.shapes, defaultdict(list)
        for leaf, colour in enumerate(self.base[: shapes.leaves].tolist()):
            if shapes.parents[leaf] or leaf in shapes.roots:
                cells[colour].append(leaf)
        orbits, first_value = Partition(shapes.leaves), shapes.leaves - len(shapes.values)
        for first, *others in sorted(cells.values(), key=lambda cell: cell[0] < first_value):
            last, failures, size, count = first, 0, 0, 1
            for leaf in others:
                if failures == MAX_FAILURES:
                    break
                if orbits.root(leaf) not in (orbits.root(first), orbits.root(last)):
                    moves, last = self.between([last, first], leaf), leaf
                    failures = 0 if moves else failures + 1
                    for pair in (moves or {}).items():
                        orbits.join(pair)
                    count, size = count + 1 if moves and len(moves) == size else 2, len(moves or ())
                    yield (moves, count) if moves else None
