"""Checks the arguments of `Model.fleet`, and turns them into a `Region`."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from propcore.constants import LIMIT
from propcore.routing.records import BARRED, Kind, Matrix, Region, Stop
from propsolve.constraints.fleet.vehicles import Vehicle, as_amounts
from propsolve.constraints.routing import as_amount, as_window
from propsolve.errors import ModelError, RangeError, naming
from propsolve.expressions.graphs import by_node
from propsolve.support import ranges
from propsolve.support.columnar import is_table
from propsolve.support.containers import flatten, in_order, is_collection, is_pandas
from propsolve.support.matrices import by_pair
from propsolve.support.scalars import is_endless, is_missing, is_whole
from propsolve.support.timeline import Timeline, counted

# Where nothing limits the times of a fleet, they may reach this far beyond what any tour needs.
SPARE_TIME = 1_000_000


def as_vehicles(given: Any) -> list[Vehicle]:
    with naming("vehicles"):
        found = list(flatten(given, in_order))
    if not found or not all(isinstance(each, Vehicle) for each in found):
        raise TypeError(f"vehicles is one ps.Vehicle or several, as ps.Vehicle(depot=0, count=3), not {given!r}")
    return found


def as_places(given: Any) -> list[Hashable]:
    if not is_collection(given):
        raise TypeError(f"stops is a collection of places, as range(1, 50), not {given!r}")
    with naming("stops"):
        found = [
            plain(each) for each in (sorted(given, key=repr) if isinstance(given, set | frozenset) else in_order(given))
        ]
    if not found or not all(isinstance(each, Hashable) for each in found):
        raise ModelError(f"stops has at least one place, each a number or a label, and not {given!r}")
    if len(set(found)) < len(found):
        twice = next(each for each in found if found.count(each) > 1)
        raise ModelError(f"{twice!r} is among the stops twice: for two visits, give each a place of its own")
    return found


def plain(label: Any) -> Any:
    return int(label) if is_whole(label) else label


def is_point(given: Any) -> bool:
    is_pair = isinstance(given, tuple) and len(given) == 2
    return is_pair and all(isinstance(each, Real | Decimal) and abs(float(each)) < 1e100 for each in given)


class RegionReader:
    """`places` are the labels of the stops and then of the depots. One more row stands for the end of an open tour."""

    def __init__(self, vehicles: Any, stops: Any, data: dict[str, Any], timeline: Timeline | None) -> None:
        self.vehicles, self.stops, self.timeline = as_vehicles(vehicles), as_places(stops), timeline
        self.data = data | {role: counted(data[role], timeline) for role in ("travel", "service", "windows")}
        self.data["distance"] = self.data["travel"] if data["distance"] is data["travel"] else data["distance"]
        self.timed = [each._on(timeline) for each in self.vehicles]
        ends = [plain(place) for each in self.vehicles for place in (each.depot, each.end) if place is not None]
        if shared := set(ends).intersection(self.stops):
            raise ModelError(f"{shared.pop()!r} is both a depot and one of the stops: leave the depots out of stops")
        self.places = [*self.stops, *dict.fromkeys(ends)]
        self.numbers = {place: number for number, place in enumerate(self.places)}
        self.most = (BARRED >> 2) // (len(self.stops) + 1)
        self.has_tuples = any(isinstance(each.capacity, tuple) for each in self.vehicles)

    def region(self) -> Region:
        data = self.data
        if data["distance"] is None and data["travel"] is None:
            raise TypeError("a fleet needs distance or travel: give a matrix with a row and a column for each place")
        self.check_times()
        travel = None if data["travel"] is None else self.matrix("travel")
        is_same = data["distance"] is None or data["distance"] is data["travel"]
        distance: Any = travel if is_same else self.matrix("distance")
        demands, changes, partners = self.loads()
        services = self.column("service", self.amount, 0, True)
        windows = self.column("windows", self.windows, None)
        lateness, prizes = (
            self.column("lateness", self.amount, None, True),
            self.column("prizes", self.amount, None, True),
        )
        allowed = self.column("allowed", self.allowed, range(len(self.vehicles)))
        first, horizon = self.span(travel, services, windows)
        stops = []
        for place in range(len(self.stops)):
            own = ranges.merged(
                (max(a, min(first, b)), min(b, horizon)) for a, b in windows[place] or [(first, horizon)]
            )
            details = services[place], tuple(own), lateness[place], prizes[place], allowed[place]
            stops.append(Stop(demands[place], changes[place], *details, *partners.get(place, ())))
        kinds = [self.kind(each, distance, travel, services, windows, (first, horizon)) for each in self.timed]
        return Region(stops, kinds, len(self.places) + 1, horizon)

    def points(self) -> list[tuple[float, float]] | None:
        """Where each place lies on a map. Places that are pairs of numbers are their own coordinates."""
        if (given := self.data["coordinates"]) is None:
            return self.places if all(map(is_point, self.places)) else None  # type: ignore[return-value]
        if is_pandas(given, "DataFrame"):
            given = dict(zip(given.index, given.to_numpy().tolist(), strict=True))
        points = []
        for place in self.places:
            try:
                point = tuple(given(place) if callable(given) else given[place])
            except (LookupError, TypeError):
                point = ()
            if not is_point(point):
                raise ModelError(f"coordinates has no (x, y) for the place {place!r}: give one for each, depots too")
            points.append((float(point[0]), float(point[1])))
        return points

    def check_times(self) -> None:
        data = self.data
        uses = [role for role in ("service", "windows", "lateness") if data[role] is not None]
        for each in self.vehicles:
            uses += [role for role in ("window", "duration_cost", "breaks") if getattr(each, role)]
            uses += ["max_duration"] * (each.max_duration is not None)
        if uses and data["travel"] is None:
            raise TypeError(
                f"{uses[0]} needs travel, the time between places: if that is the distance, give it as both"
            )
        if data["lateness"] is not None and data["windows"] is None:
            raise TypeError("lateness needs windows: it is the cost of each unit of time after the last")

    # Matrices

    def matrix(self, role: str) -> Matrix:
        width = len(self.places) + 1
        found = array("q", [0]) * width**2
        rows = np.frombuffer(found, np.int64).reshape(width, width)[:-1, :-1]
        with naming(role):
            if (whole := self.as_array(self.data[role], role)) is None:
                self.read_cells(self.data[role], role, rows)
                return found
            places = np.array(self.places)
            for first in range(0, len(places), 256):
                part = whole[places[first : first + 256]][:, places]
                part[np.arange(len(part)), first + np.arange(len(part))] = 0
                is_plain = (
                    (part >= 0) & (part <= self.most) & (part == part.round() if part.dtype.kind == "f" else True)
                )
                rows[first : first + 256] = np.where(is_plain, part, BARRED)
                for row, column in np.argwhere(~is_plain & (part < LIMIT) | (part != part))[:1].tolist():
                    self.cell(part[row, column].item(), role, first + row, column)
        return found

    def as_array(self, given: Any, role: str) -> Any:
        """The matrix, if it is one of numbers whose rows the places number."""
        if not all(type(place) is int and place >= 0 for place in self.places):
            return None
        if is_pandas(given, "DataFrame") and list(given.index) == list(given.columns) == list(range(len(given))):
            given = given.to_numpy()
        if isinstance(given, list | tuple):
            with suppress(ValueError, OverflowError):
                given = np.array(given)
        if type(given) is not np.ndarray or given.dtype.kind not in "iuf" or given.ndim != 2:
            return None
        if given.shape[0] != given.shape[1] or len(given) <= max(self.places):  # type: ignore[type-var,operator]
            raise ModelError(
                f"{role} needs a row and a column for each place up to {max(self.places)}, "  # type: ignore[type-var]
                f"and has the shape {given.shape}"
            )
        return given

    def read_cells(self, given: Any, role: str, rows: Any) -> None:
        places: Any = self.places
        is_numbered = all(type(place) is int and place >= 0 for place in places)
        is_labelled = callable(given) or isinstance(given, Mapping) or is_pandas(given, "Series")
        labels = (
            range(max(places) + 1) if is_numbered and not is_labelled and not is_pandas(given, "DataFrame") else places
        )
        if not (is_numbered or is_labelled or is_pandas(given, "DataFrame") or is_table(given)):
            raise ModelError(f"where stops and depots are labels, {role} is a dict of pairs, a DataFrame or a function")
        entry = by_pair(given, labels, f"{role} entries")
        positions = places if labels is not places else range(len(places))
        for row, first in enumerate(positions):
            rows[row] = [
                self.cell(entry(first, second), role, row, column) if row != column else 0
                for column, second in enumerate(positions)
            ]

    def cell(self, value: Any, role: str, row: int, column: int) -> int:
        if type(value) is int and 0 <= value <= self.most:
            return value
        if is_endless(value) and value > 0:
            return BARRED
        return self.amount(value, f"the {role} from {self.places[row]!r} to {self.places[column]!r}")

    # Data by place

    def amount(self, value: Any, role: str) -> int:
        if (amount := as_amount(value, role)) > self.most:
            raise RangeError(
                f"{role} is at most {self.most:,} in a fleet of this size, not {amount:,}: use larger units"
            )
        return amount

    def column(self, role: str, read: Callable[[Any, str], Any], default: Any, takes_one: bool = False) -> list[Any]:
        """For each place. A dict may leave places out; a list has an entry for each stop."""
        if (given := self.data[role]) is None:
            return [default] * len(self.places)
        if takes_one and not is_collection(given):
            return [read(given, role)] * len(self.stops) + [default] * (len(self.places) - len(self.stops))
        entries = by_node(given, role)
        is_keyed = isinstance(given, Mapping) or is_pandas(given, "Series") or is_pandas(given, "DataFrame")
        lacking = [place for place in self.stops if place not in entries]
        if lacking and not is_keyed:
            raise ModelError(f"{role} has no entry for the stop {lacking[0]!r}: a list goes by place, depots included")
        if entries and not any(place in entries for place in self.places):
            raise ModelError(f"{role} has an entry for {next(iter(entries))!r}, and none for any place of the fleet")
        found = []
        with naming(role):
            for number, place in enumerate(self.places):
                is_absent = place not in entries or entries[place] is None
                if not is_absent and (number >= len(self.stops) or default is None):
                    is_absent = is_missing(entries[place])
                found.append(default if is_absent else read(entries[place], f"the entry of {role} for {place!r}"))
        return found

    def windows(self, given: Any, role: str) -> list[tuple[int, int]]:
        ends = list(flatten(given, in_order))
        if not ends or len(ends) % 2:
            raise ModelError(f"{role} is a pair (earliest, latest) or a list of them, not {given!r}")
        return [as_window(pair, role) for pair in zip(ends[::2], ends[1::2], strict=True)]

    def allowed(self, given: Any, role: str) -> list[int]:
        """Kinds are given as themselves, by name, or by position."""
        found = set()
        for each in flatten(given):
            own = [
                at for at, kind in enumerate(self.vehicles) if kind is each or (kind.name or kind) == each or at == each
            ]
            if not own:
                raise ModelError(f"{role} has {each!r}, which is none of the vehicles, nor the name or position of one")
            found.update([at for at in own if self.vehicles[at] is each] or own)
        return sorted(found)

    def loads(self) -> tuple[list[Any], list[Any], dict[int, tuple[int, bool]]]:
        """The demands, the changes, and for each stop of a pair its partner and whether it is the delivery."""
        columns = [self.column(role, self.load, ()) for role in ("demands", "pickups")]
        pairs = self.pairs()
        capacities = [as_amounts(each.capacity, "capacity") for each in self.vehicles if each.capacity is not None]
        sizes = {
            len(each) for each in (*columns[0], *columns[1], *pairs.values(), *capacities) if any(each) or each[1:]
        }
        if len(sizes) > 1:
            raise ModelError(
                f"every capacity and load must have as many dimensions, and not both {min(sizes)} and {max(sizes)}"
            )
        self.dimensions = max(
            sizes, default=int(any(self.data[role] is not None for role in ("demands", "pickups", "pairs")))
        )
        self.has_tuples |= self.dimensions > 1
        none = (0,) * self.dimensions
        for role, column in zip(("demands", "pickups"), columns, strict=True):
            for place, load in zip(self.places[len(self.stops) :], column[len(self.stops) :], strict=True):
                if any(load):
                    raise ModelError(
                        f"{role} has {load[0]} for the depot {place!r}: a list goes by place, so give it 0"
                    )
        demands, changes = ([each if any(each) else none for each in column] for column in columns)
        partners = {}
        for (pickup, delivery), size in pairs.items():
            for place, other, sign in ((pickup, delivery, 1), (delivery, pickup, -1)):
                if place in partners or place == other:
                    raise ModelError(
                        f"the stop {self.stops[place]!r} is in pairs twice: give each visit a place of its own"
                    )
                partners[place] = other, sign < 0
                changes[place] = tuple(
                    a + sign * b for a, b in zip(changes[place], size if any(size) else none, strict=True)
                )
        return demands, changes, partners

    def load(self, given: Any, role: str) -> tuple[int, ...]:
        return tuple(self.amount(each, role) for each in flatten(given, in_order))

    def pairs(self) -> dict[tuple[int, int], tuple[int, ...]]:
        if (given := self.data["pairs"]) is None:
            return {}
        if not (isinstance(given, Mapping) or is_pandas(given, "Series")):
            raise TypeError(
                f"pairs is a dict {{(pickup, delivery): size}}, not {given!r}: for no load, give a size of 0"
            )
        found = {}
        for pair, size in given.items():
            ends = [self.numbers.get(each, LIMIT) for each in pair] if isinstance(pair, tuple) else []
            if len(ends) != 2 or max(ends) >= len(self.stops):
                raise ModelError(f"each key of pairs is (pickup, delivery), two of the stops, not {pair!r}")
            with naming("pairs"):
                found[ends[0], ends[1]] = self.load(size, f"the size of the pair {pair!r}")
        return found

    # Times and vehicles

    def span(self, travel: Matrix | None, services: Sequence[int], windows: Sequence[Any]) -> tuple[int, int]:
        """The first and the last time of the fleet."""
        if travel is None:
            return 0, 0
        hours = [window for own in windows for window in own or ()]
        hours += [pair[:2] for each in self.timed for pair in (*filter(None, [each.window]), *each.breaks)]
        ends = [0, *(end for window in hours for end in window if abs(end) < LIMIT)]
        cells = np.frombuffer(travel, np.int64)
        longest = int(cells.max(where=cells < BARRED, initial=0)) + max(services)
        if (horizon := max(ends) + (len(self.stops) + 1) * longest + SPARE_TIME) - min(ends) >= BARRED:
            raise RangeError("the windows of a fleet lie within ±2**42: use larger units, and inf for no limit")
        return min(ends), horizon

    def kind(
        self, vehicle: Vehicle, distance: Matrix, travel: Any, services: Any, windows: Any, span: tuple[int, int]
    ) -> Kind:
        start = self.numbers[vehicle.depot]
        end = len(self.places) if vehicle.end is None else self.numbers[vehicle.end]
        for place in {start, end} - {len(self.places)}:
            if len(windows[place] or ()) > 1:
                raise ModelError(f"windows has several for the depot {self.places[place]!r}, which takes one")
        opens = [pair[0] for pair in (vehicle.window, *(windows[start] or ())) if pair]
        closes = [pair[1] for pair in (vehicle.window, *([*windows, None][end] or ())) if pair]
        window = max(span[0], *opens) if opens else 0, min([span[1], *closes])
        capacity = (BARRED,) * self.dimensions if vehicle.capacity is None else as_amounts(vehicle.capacity, "capacity")
        costs = [self.amount(getattr(vehicle, role), role) for role in ("fixed_cost", "distance_cost", "duration_cost")]
        limits = [
            BARRED if each is None else min(each, BARRED) for each in (vehicle.max_duration, vehicle.max_distance)
        ]
        room = tuple(min(each, BARRED) for each in capacity)[: self.dimensions]
        room += (0,) * (self.dimensions - len(room))
        count = min(vehicle.count, len(self.stops))
        details = services[start], *costs, *limits, vehicle.breaks
        return Kind._make([count, start, end, room, distance, travel, window, *details])
