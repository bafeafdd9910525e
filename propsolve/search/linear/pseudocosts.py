"""Predicts how far a branch raises the bound of the relaxation, from earlier ones (Bénichou and others, 1971)."""

from __future__ import annotations

from collections.abc import Mapping

# A gain counts as at least this, so that a product still tells columns apart where one side gains nothing.
LEAST_GAIN = 1e-6


def distance(side: int, level: float) -> float:
    return 1 - level % 1 if side else level % 1


class Pseudocosts:
    """Keeps the mean gain for each unit that a column was moved down, on side 0, or up.

    A *level* is the fractional value of a column. The last place of each list is for all the columns together.
    """

    def __init__(self, costs: Mapping[int, int], count: int) -> None:
        self.costs = costs
        self.sums = [[0.0] * (count + 1) for _ in range(2)]
        self.counts = [[0] * (count + 1) for _ in range(2)]

    def record(self, column: int, side: int, level: float, gain: float) -> None:
        for place in (column, -1):
            self.sums[side][place] += max(gain, 0) / max(distance(side, level), 0.01)
            self.counts[side][place] += 1

    def gain(self, column: int, side: int, level: float) -> float:
        place = column if self.counts[side][column] else -1
        return max(self.sums[side][place] / max(self.counts[side][place], 1), LEAST_GAIN) * distance(side, level)

    def score(self, column: int, level: float) -> float:
        return self.gain(column, 0, level) * self.gain(column, 1, level)

    def best(self, levels: Mapping[int, float]) -> int:
        return max(levels, key=lambda column: self.score(column, levels[column]))

    def untried(self, levels: Mapping[int, float]) -> list[int]:
        """First those that put most cost in doubt."""
        found = [column for column in levels if not (self.counts[0][column] and self.counts[1][column])]
        return sorted(
            found, key=lambda column: (abs(levels[column] % 1 - 0.5) - 0.5) * (1 + abs(self.costs.get(column, 0)))
        )
