"""Finds the machines of a model that states them pair by pair, as `(a.end <= b.start) | (b.end <= a.start)`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from propcore.planning.project import Use
from propsolve.constraints.scheduling import least_gaps
from propsolve.expressions.base import Expression
from propsolve.expressions.logic import Or
from propsolve.translate.local.sums import MAX_VALUE
from propsolve.translate.planning.precedences import Point, PrecedenceReader, Unread


class Pairs:
    """Collects disjunctions, and then covers them by cliques. Each clique is a machine."""

    def __init__(self, reader: PrecedenceReader) -> None:
        self.reader = reader
        self.activities = reader.activities
        # From one task to another: the lag if it comes first, and the constraint that says so.
        self.gaps: dict[Point, dict[Point, tuple[int, Expression]]] = defaultdict(dict)

    def take(self, node: Expression) -> bool:
        """Returns False if it is no disjunction of two conditions on times. Raises `Unread` if those are no orders."""
        if type(either := self.reader.followers.resolved(node)) is not Or:
            return False
        timed, excuses = self.reader.split(either)
        if len(timed) != 2:
            return False
        ways = [self.reader.read(each, excuses) for each in timed]
        if [len(each) for each in ways] != [1, 1]:
            raise Unread
        first, second = (each[0] for each in ways)  # type: Any, Any
        for one, other in ((first, second), (second, first)):
            source = one.source
            if source.activity is None or other.target != source._replace(at_end=0):
                raise Unread
            if not 0 < one.lag + source.at_end * self.shortest(source) < MAX_VALUE or other.source in self.gaps[source]:
                raise Unread
        self.gaps[first.source][second.source] = first.lag, node
        self.gaps[second.source][first.source] = second.lag, node
        return True

    def shortest(self, point: Any) -> int:
        return min(mode.shortest for place, mode in enumerate(point.activity.modes) if point.modes >> place & 1)

    def make_machines(self) -> None:
        left = {point: dict.fromkeys(others) for point, others in self.gaps.items()}
        for point, others in left.items():
            while others:
                clique = [point]
                for other in others:
                    if all(other in left[each] and other.activity is not each.activity for each in clique):
                        clique.append(other)
                for first, second in combinations(clique, 2):
                    del left[first][second], left[second][first]
                self.make_machine(clique)

    def make_machine(self, clique: Sequence[Any]) -> None:
        """Lags that differ by the other task are setups. Those hold only between neighbours, which may not do."""
        lags = np.array([[self.gaps[a][b][0] if a is not b else MAX_VALUE for b in clique] for a in clique], np.int64)
        least = lags.min(axis=1)
        setups = lags - least[:, None]
        np.fill_diagonal(setups, 0)
        self.activities.machines.add(number := self.activities.new_resource(1, setups if setups.any() else None))
        lengths = []
        for place, (point, lag) in enumerate(zip(clique, least.tolist(), strict=True)):
            modes: Any = point.activity.modes
            if len(modes) == 1 and not modes[0].uses and not modes[0].longest:
                modes[0] = modes[0]._replace(shortest=lag, longest=lag)
            for mode in [mode for each, mode in enumerate(modes) if point.modes >> each & 1]:
                mode.uses.append(Use(number, 0, lag if point.at_end else lag - mode.shortest, 1, place))
            lengths.append(lag + point.at_end * self.shortest(point))
        if not setups.any() or (least_gaps(setups, lengths) == setups).all():
            self.activities.read.update(self.gaps[a][b][1] for a, b in combinations(clique, 2))
