"""Rows of a linear relaxation in compressed form, as numpy, HiGHS and the kernel take them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from propsolve.translate.relaxation import Relaxation, Row


@frozen(eq=False)
class Matrix:
    """Row r has the entries from `starts[r]` to `starts[r + 1]` of `places`, its columns, and of `coefficients`."""

    starts: NDArray[np.int64]
    places: NDArray[np.int64]
    coefficients: NDArray[np.int64]
    lows: NDArray[np.int64]
    highs: NDArray[np.int64]
    sizes: NDArray[np.int64]

    @staticmethod
    def of(rows: Sequence[Row], relaxation: Relaxation) -> Matrix:
        parts = (
            np.cumsum([0, *(len(row.coefficients) for row in rows)]),
            list(chain.from_iterable(row.coefficients for row in rows)),
            list(chain.from_iterable(row.coefficients.values() for row in rows)),
            [row.low for row in rows],
            [row.high for row in rows],
            [relaxation.size_of(row) for row in rows],
        )
        relaxation.clock.spend(30_000 + 150 * len(parts[1]))
        return Matrix(*[np.array(part, np.int64) for part in parts])

    @property
    def count(self) -> int:
        return len(self.lows)

    def arrays(self) -> tuple[NDArray[np.int64], ...]:
        return self.starts, self.places, self.coefficients, self.lows, self.highs, self.sizes

    def __add__(self, other: Matrix) -> Matrix:
        starts = np.concatenate([self.starts, other.starts[1:] + self.starts[-1]])
        return Matrix(starts, *map(np.concatenate, zip(self.arrays()[1:], other.arrays()[1:], strict=True)))

    def __getitem__(self, numbers: NDArray[np.intp]) -> Matrix:
        lengths = np.diff(self.starts)[numbers]
        starts = np.concatenate([[0], np.cumsum(lengths)])
        entries = np.repeat(self.starts[numbers] - starts[:-1], lengths) + np.arange(starts[-1])
        sides = self.lows[numbers], self.highs[numbers], self.sizes[numbers]
        return Matrix(starts, self.places[entries], self.coefficients[entries], *sides)

    def excesses(self, point: NDArray[np.float64]) -> NDArray[np.float64]:
        """By how much each row is violated, or if negative, its slack. No row may be empty."""
        if not self.count:
            return np.zeros(0)
        sums = np.add.reduceat(self.coefficients * point[self.places], self.starts[:-1])
        return np.maximum(self.lows - sums, sums - self.highs)

    def norms(self) -> NDArray[np.float64]:
        return (
            np.sqrt(np.add.reduceat(self.coefficients.astype(float) ** 2, self.starts[:-1]))
            if self.count
            else np.zeros(0)
        )
