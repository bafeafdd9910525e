"""Plain reasons why a fleet can have no plan at all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from propcore.routing.records import BARRED, Kind, Region, Stop


class Ways:
    """The least travel or distance from a depot to each stop, or back.

    A detour over other stops may beat the direct way.
    """

    def __init__(self, region: Region) -> None:
        self.region = region
        self.known: dict[Any, Any] = {}

    def least(self, kind: Kind, role: str, is_back: bool, stop: int, is_direct: bool) -> int:
        matrix, count, width = getattr(kind, role), len(self.region.stops), self.region.width
        if is_direct:
            return matrix[stop * width + kind.end if is_back else kind.start * width + stop]
        if (key := (role, is_back, kind.end if is_back else kind.start)) not in self.known:
            rows = np.frombuffer(matrix, np.int64).reshape(width, width)
            rows = rows.T if is_back else rows
            found, is_open = rows[key[2], :count].copy(), np.ones(count, bool)
            for _ in range(count):
                is_open[nearest := int(np.where(is_open, found, 2 * BARRED).argmin())] = False
                np.minimum(found, found[nearest] + rows[nearest, :count], out=found)
            self.known[key] = found.tolist()
        return self.known[key][stop]


def hindrance(kind: Kind, number: int, stop: Stop, ways: Ways, is_direct: bool) -> str | None:
    """Why a vehicle of this kind cannot serve the stop, even if it has nothing else to do."""
    for amounts in (stop.demand, stop.change):
        for amount, capacity in zip(amounts, kind.capacity, strict=True):
            if amount > capacity:
                return f"its load of {amount} exceeds the capacity of {capacity}"
    distance = sum(ways.least(kind, "distance", is_back, number, is_direct) for is_back in (False, True))
    if distance >= BARRED or distance > kind.max_distance:
        return "no way leads there and back" if distance >= BARRED else f"the {distance} there and back are too far"
    if kind.travel is None:
        return None
    there, back = (ways.least(kind, "travel", is_back, number, is_direct) for is_back in (False, True))
    arrival = kind.window[0] + kind.loading + there
    starts = [max(arrival, first) for first, last in stop.windows if arrival <= last]
    if not starts and stop.lateness is None:
        return f"it closes at {stop.windows[-1][1]}, and cannot be reached before {arrival}"
    if (end := min(starts, default=arrival) + stop.service + back) > kind.window[1]:
        return f"a tour to it cannot end before {end}, and must by {kind.window[1]}"
    duration = kind.loading + there + stop.service + back
    return f"a tour to it lasts at least {duration}, which is too long" if duration > kind.max_duration else None


def obstacles_of(region: Region, labels: Sequence[Any]) -> Iterator[str]:
    ways, required = Ways(region), [stop for stop in region.stops if stop.prize is None]
    for number, stop in enumerate(region.stops):
        kinds = [region.kinds[each] for each in stop.kinds if region.kinds[each].vehicles]
        if stop.prize is None and all(hindrance(kind, number, stop, ways, True) for kind in kinds):
            if all(reasons := [hindrance(kind, number, stop, ways, False) for kind in kinds]):
                why = "; or ".join(dict.fromkeys(map(str, reasons))) or "none is allowed there"
                yield f"no vehicle can serve the stop {labels[number]!r}: {why}"
    for dimension in range(region.dimensions):
        room = sum(kind.vehicles * kind.capacity[dimension] for kind in region.kinds)
        demands = sum(stop.demand[dimension] for stop in required)
        pickups = sum(stop.change[dimension] for stop in required if stop.partner < 0)
        for role, total in (("demands", demands), ("pickups", pickups)):
            if total > room:
                where = f" in dimension {dimension}" * (region.dimensions > 1)
                yield f"the {role} add up to {total}{where}, and all the vehicles together carry {room}"
