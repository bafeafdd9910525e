"""Sets of integers as sorted tuples of inclusive (low, high) ranges, with a gap between each two."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from propcore.constants import LIMIT

Ranges: TypeAlias = Sequence[tuple[int, int]]
# For so few values, numpy costs more than it saves.
FEW = 200


def merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    """The union of any ranges, empty or overlapping ones included."""
    return merged_in_order(sorted(ranges))


def merged_in_order(ranges: Iterable[tuple[int, int]]) -> Ranges:
    union: list[tuple[int, int]] = []
    for low, high in ranges:
        if union and low <= union[-1][1] + 1:
            union[-1] = (union[-1][0], max(high, union[-1][1]))
        elif low <= high:
            union.append((low, high))
    return tuple(union)


def of_values(values: Iterable[int]) -> Ranges:
    """No time limit can end a sort, and one of pairs would take several times as long as this one."""
    return merged_in_order((value, value) for value in sorted(values))


def of_array(values: NDArray[np.int64]) -> Ranges:
    """As `of_values`, for many."""
    if len(values) < FEW:
        return of_values(values.tolist())
    ordered = np.sort(values)
    gaps = ordered[1:] - 1 > ordered[:-1]
    return tuple(zip(ordered[np.r_[True, gaps]].tolist(), ordered[np.r_[gaps, True]].tolist(), strict=True))


def values(ranges: Ranges) -> Iterator[int]:
    for low, high in ranges:
        yield from range(low, high + 1)


def size(ranges: Ranges) -> int:
    return sum(high - low + 1 for low, high in ranges)


def nth(ranges: Ranges, rank: int) -> int:
    """The value that has `rank` smaller ones."""
    for low, high in ranges:
        if rank <= high - low:
            return low + rank
        rank -= high - low + 1
    raise IndexError(rank)


def contains(ranges: Ranges, value: int) -> bool:
    position = bisect_left(ranges, value, key=itemgetter(1))
    return position < len(ranges) and ranges[position][0] <= value


def complement(ranges: Ranges) -> Ranges:
    """Within the values that a domain can hold."""
    starts = [-LIMIT, *(max(high + 1, -LIMIT) for _, high in ranges)]
    ends = [*(min(low - 1, LIMIT) for low, _ in ranges), LIMIT]
    return tuple((low, high) for low, high in zip(starts, ends, strict=True) if low <= high)


def intersection(first: Ranges, second: Ranges) -> Ranges:
    return complement(merged([*complement(first), *complement(second)]))


def describe(ranges: Ranges) -> str:
    return "{" + ", ".join(f"{low}" if low == high else f"{low}..{high}" for low, high in ranges) + "}"


def image(ranges: Iterable[tuple[int, int]], scale: int, offset: int) -> Ranges:
    """`scale * value + offset` for each value. The scale is not 0."""
    parts = ranges if abs(scale) == 1 else [(value, value) for low, high in ranges for value in range(low, high + 1)]
    found = [(low * scale + offset, high * scale + offset) for low, high in parts]
    return tuple(found if scale > 0 else [(low, high) for high, low in reversed(found)])


def preimage(ranges: Iterable[tuple[int, int]], scale: int, offset: int) -> Ranges:
    """The values whose image is among these."""
    ends = (
        sorted([(low - offset) * (1 if scale > 0 else -1), (high - offset) * (1 if scale > 0 else -1)])
        for low, high in ranges
    )
    return merged((max(-(-low // abs(scale)), -LIMIT), min(high // abs(scale), LIMIT)) for low, high in ends)
