"""A routing problem as plain data. Its *places* are the rows of its matrices: first the stops, then the depots."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

# The entry of a matrix where there is no arc, and the value of a limit that there is not.
BARRED = 1 << 44
# A square of integers, row by row.
Matrix: TypeAlias = "array[int]"


class Stop(NamedTuple):
    """Loads have an entry for each dimension. The `demand` comes from the depot, and `change` is what is taken on here.

    Service starts within one of the `windows`, or with a cost of `lateness` for each unit, after the last. Without a
    `prize` it must be visited, by one of the `kinds`. A pickup and its delivery are each other's `partner`.
    """

    demand: Sequence[int]
    change: Sequence[int]
    service: int
    windows: Sequence[tuple[int, int]]
    lateness: int | None
    prize: int | None
    kinds: Sequence[int]
    partner: int = -1
    is_delivery: bool = False


class Kind(NamedTuple):
    """Vehicles that are alike. One spends `loading` at its start, and each of its `breaks` is (from, until, length)."""

    vehicles: int
    start: int
    end: int
    capacity: Sequence[int]
    distance: Matrix
    travel: Matrix | None
    window: tuple[int, int]
    loading: int = 0
    fixed_cost: int = 0
    distance_cost: int = 1
    duration_cost: int = 0
    max_duration: int = BARRED
    max_distance: int = BARRED
    breaks: Sequence[tuple[int, int, int]] = ()


class Region(NamedTuple):
    """Its matrices have `width` rows. No service starts after the `horizon`."""

    stops: Sequence[Stop]
    kinds: Sequence[Kind]
    width: int
    horizon: int

    @property
    def dimensions(self) -> int:
        return len(self.kinds[0].capacity)

    @property
    def is_timed(self) -> bool:
        return self.kinds[0].travel is not None

    @property
    def has_durations(self) -> bool:
        """Whether it matters when a tour sets out."""
        return any(kind.duration_cost or kind.max_duration < BARRED or kind.breaks for kind in self.kinds)
