"""A bound on what tours cost, from the nearest neighbours of each stop and from how far its load must be carried.

A tour that carries loads q, to stops at distances r from the depots, changes its r by at least 2 * sum(q * r) /
capacity (Haimovich and Rinnooy Kan, 1985). Any part of each arc's change of r may be charged in that way. What is left
of the arcs is bounded by the cheapest that each stop needs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from propcore.routing.records import BARRED, Kind, Region

# The parts of the change of r that are tried, in sixteenths.
WHOLE = 16
PARTS = (0, 8, 12, 14, 15, 16)
ROWS = 256


def cheapest(region: Region, kinds: Sequence[Kind]) -> tuple[Any, Any, Any]:
    """By any kind: the arcs between stops, those from a start, and those to an end."""
    count, width = len(region.stops), region.width
    squares = {id(kind.distance): np.frombuffer(kind.distance, np.int64).reshape(width, width) for kind in kinds}
    inner = [each[:count, :count] for each in squares.values()]
    there = np.min([squares[id(kind.distance)][kind.start, :count] for kind in kinds], axis=0)
    back = np.min([squares[id(kind.distance)][:count, kind.end] for kind in kinds], axis=0)
    return inner[0] if len(inner) == 1 else np.min(inner, axis=0), there, back


def reduced(inner: Any, radii: Any, part: int) -> Iterator[tuple[slice, Any]]:
    """Some rows at a time."""
    for first in range(0, len(inner), ROWS):
        rows = slice(first, first + ROWS)
        block = WHOLE * inner[rows] - part * np.abs(radii[rows, None] - radii)
        block[np.arange(len(block)), first + np.arange(len(block))] = WHOLE * BARRED
        yield rows, block


def shares(inner: Any, there: Any, back: Any, radii: Any, part: int) -> list[Any]:
    """Ways to charge each stop that is visited, so that no tours pay more than their arcs cost. All are doubled."""
    there, back = WHOLE * there - part * radii, WHOLE * back - part * radii
    leaving, entering = back.copy(), there.copy()
    halves = np.zeros(len(radii), np.int64)
    for (rows, block), (_, turned) in zip(reduced(inner, radii, part), reduced(inner.T, radii, part), strict=True):
        leaving[rows] = np.minimum(leaving[rows], block.min(axis=1))
        np.minimum(entering, (block - leaving[rows, None]).min(axis=0), out=entering)
        # Each has two edges, and pays half of one to another stop.
        edges = np.column_stack([np.minimum(block, turned), 2 * there[rows], 2 * back[rows]])
        halves[rows] = np.partition(edges, 1, axis=1)[:, :2].sum(axis=1)
    return [2 * (leaving + entering), halves]


def tour_bound(region: Region, weights: Sequence[int]) -> int | None:
    """On the weighted sum of the cost, the distance and the number of tours."""
    if not (kinds := [kind for kind in region.kinds if kind.vehicles]):
        return None
    inner, there, back = cheapest(region, kinds)
    rate = min(weights[0] * kind.distance_cost + weights[1] for kind in kinds)
    fees = [weights[0] * kind.fixed_cost + weights[2] for kind in kinds]
    radii = np.clip(np.minimum(there, back), 0, BARRED >> 4)
    # Of each stop, as a part of the largest vehicle and of the fee of the vehicle that carries for least.
    loads = [[stop.demand[dimension] for stop in region.stops] for dimension in range(region.dimensions)]
    loads += [[stop.change[k] * (stop.partner < 0) for stop in region.stops] for k in range(region.dimensions)]
    capacities = [[max(kind.capacity[dimension], 1) for kind in kinds] for dimension in range(region.dimensions)] * 2
    amounts, sizes = max(
        zip(loads, capacities, strict=True), key=lambda each: sum(each[0]) / max(each[1]), default=((), [1])
    )
    unit_fee = min(map(Fraction, fees, sizes)) if amounts else Fraction(0)
    scale = 2 * WHOLE * max(sizes) * unit_fee.denominator
    found = []
    for part in (PARTS if len(radii) <= 2000 else PARTS[-2:-1]) if any(amounts) else (0,):
        for charges in shares(inner, there, back, radii, part):
            total = 0
            for stop, charge, radius, amount in zip(
                region.stops, charges.tolist(), radii.tolist(), amounts or [0] * len(radii), strict=True
            ):
                cost = rate * (charge * max(sizes) + 4 * part * amount * radius) * unit_fee.denominator
                cost += int(amount * unit_fee * scale)
                total += cost if stop.prize is None else min(cost, weights[0] * stop.prize * scale)
            found.append(math.ceil(Fraction(total, scale)))
    return max(found)
