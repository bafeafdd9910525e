"""The tours and the rosters of a solution, as data for the page."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np

from propsolve.constraints.routing import Circuit, Routes
from propsolve.expressions import walk
from propsolve.expressions.labelled import key_text
from propsolve.problem.declared import Table
from propsolve.problem.fleet import Fleet
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.problem.statements import parts_of

MAX_FLEETS, MAX_ROSTERS = 20, 4
MAX_ROWS, MAX_CELLS = 300, 30_000
ARROW = " \N{RIGHTWARDS ARROW} "


def time_text(time: Any) -> str:
    return f"{time:%d %b %H:%M}" if isinstance(time, datetime) else str(time)


def fleet_data(fleet: Fleet, solution: Solution) -> dict[str, Any]:
    numbers, tours = {place: number for number, place in enumerate(fleet.places)}, []
    visited = set()
    for tour in fleet.tours(solution):
        vehicle = fleet.vehicles[tour.kind]
        places = [vehicle.depot, *tour.stops, *[vehicle.end] * (vehicle.end is not None)]
        words = list(map(key_text, places))
        for place, time in enumerate(tour.times, 1):
            words[place] += f" ({time_text(time)})"
        cells = [vehicle.name or f"kind {tour.kind}", f"{tour.distance:,}", f"{tour.cost:,}", ARROW.join(words)]
        tours.append({"cells": cells, "path": [numbers[each] for each in places]})
        visited.update(tour.stops)
    skipped = [key_text(stop) for stop in fleet.stops if stop not in visited]
    labelled = zip(fleet.places, fleet._points or (), strict=False)
    return {
        "name": fleet.name,
        "header": ["vehicle", "distance", "cost", "stops"],
        "tours": tours,
        "points": [(key_text(place), float(x), float(y)) for place, (x, y) in labelled] or None,
        "depots": len(fleet.places) - len(fleet.stops),
        "note": f"Not visited: {', '.join(skipped)}" if skipped else "",
    }


def fleets_in(problem: Problem, solution: Solution) -> list[dict[str, Any]]:
    """A fleet whose rules were removed or relaxed has no tours."""
    found: list[dict[str, Any]] = []
    fleets = {fleet._rules: fleet for fleet in problem.declared.fleets}
    for node in walk.postorder(problem.constraints, parts_of):
        if len(found) == MAX_FLEETS:
            break
        if node in fleets:
            found.append(fleet_data(fleets[node], solution))  # type: ignore[index]
        elif isinstance(node, Routes | Circuit):
            lists = node.tours(solution) if isinstance(node, Routes) else [node.tour(solution)]
            tours = [{"cells": [ARROW.join(map(key_text, each))]} for each in lists]
            found.append({"name": type(node).__name__, "header": ["stops"], "tours": tours, "points": None, "note": ""})
    return found


def roster_data(table: Table, problem: Problem, values: Any) -> dict[str, Any] | None:
    """Of flags on three axes, a cell names those that are set along the shortest."""
    positions = table.positions
    axes = [list(map(key_text, axis)) for axis in table.axes or map(range, positions.shape)]
    are_flags = all(problem.variables[each].is_boolean for each in positions.ravel()[:MAX_CELLS].tolist() if each >= 0)
    labels = ["\N{BLACK CIRCLE}"]
    if positions.ndim == 3 and are_flags:
        inner = 2 - int(np.argmin(positions.shape[::-1]))
        positions, labels = np.moveaxis(positions, inner, 2), axes.pop(inner)
    elif positions.ndim == 2:
        positions = positions[:, :, None]
    else:
        return None

    def cell(places: list[int]) -> str:
        if not are_flags:
            return str(values[places[0]]) if places[0] >= 0 else ""
        return " ".join(label for label, each in zip(labels, places, strict=True) if each >= 0 and values[each])

    height = min(len(positions), MAX_ROWS)
    shown = positions[:height, : MAX_CELLS // height]
    is_cut = shown.shape != positions.shape
    return {
        "name": f"Values of {table.name or 'an array'}",
        "columns": axes[1][: shown.shape[1]],
        "rows": [[label, *map(cell, row)] for label, row in zip(axes[0], shown.tolist(), strict=False)],
        "cap": f"Capped: the first {height:,} rows and {shown.shape[1]:,} columns." * is_cut,
    }


def rosters_in(problem: Problem, solution: Solution) -> Iterator[dict[str, Any]]:
    """The largest arrays."""
    tables = [each for each in problem.declared.tables if each.positions.ndim in (2, 3)]
    for table in sorted(tables, key=lambda each: -each.positions.size)[:MAX_ROSTERS]:
        if data := roster_data(table, problem, solution._values):
            yield data
