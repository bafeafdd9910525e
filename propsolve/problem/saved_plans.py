"""A solution by names, as plain data for JSON, and the values that such a plan gives to a model that is built anew."""

from __future__ import annotations

import re
import reprlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from propsolve.constraints.fleet.vehicles import Tour
from propsolve.errors import ModelError, warn
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Operand, Variable, as_integer
from propsolve.expressions.decimals import Scaled
from propsolve.expressions.intervals import Interval
from propsolve.expressions.labelled import key_text
from propsolve.expressions.sets import SetExpression
from propsolve.problem.declared import Declared
from propsolve.problem.fleet import Fleet
from propsolve.support.containers import flatten, members
from propsolve.support.printing import counted

FORMAT, VERSION = "propsolve plan", 1
SECTIONS = "variables", "tasks", "fleets"
# The names that a model makes up. They go by position, so they mean nothing in another model.
MADE_UP = re.compile(r"(\(-?\d+ in )?_(task)?\d+($|[.\[)])")
NAME_IT = 'give it one, as name="shift", or list what the plan is to hold, as result.to_dict([tasks, x])'


def things_in(over: Any) -> list[Any]:
    """Expressions, tasks and fleets. A set stands for its flags."""
    found: list[Any] = []
    for each in flatten(over, members):
        if isinstance(each, Interval | Fleet):
            found.append(each)
        elif isinstance(each, SetExpression):
            found += each.flags.values()
        elif isinstance(each, Scaled | Operand):
            found.append(each.numerator if isinstance(each, Scaled) else each.as_expression())
        else:
            raise TypeError(f"over takes variables, expressions, tasks and fleets, not {reprlib.repr(each)}")
    return found


def parts_of(thing: Any) -> Sequence[Expression]:
    if isinstance(thing, Interval):
        return thing.start, thing.duration, thing.end, thing.present
    return thing._rules.args if isinstance(thing, Fleet) else [thing]


def name_of(thing: Any) -> str | None:
    """An optional task that has no name goes by that of its flag."""
    if not MADE_UP.match(thing.name):
        return thing.name
    return name_of(thing.present) if isinstance(thing, Interval) and type(thing.present) is Variable else None


def by_name(things: Iterable[Any], section: str, wanted: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Those with names, or with the `wanted` ones."""
    named = [(name_of(each), each) for each in dict.fromkeys(things)]
    named = [(name, each) for name, each in named if name is not None and (wanted is None or name in wanted)]
    if twice := [(name, count) for name, count in Counter(name for name, _ in named).items() if count > 1]:
        raise ModelError(f"{twice[0][1]} {section} are named {twice[0][0]!r}, and a plan needs a name for each")
    return dict(named)  # type: ignore[arg-type]


def label_of(place: Any) -> int | str:
    return place if type(place) is int else key_text(place)


def written(time: Any) -> Any:
    return time.isoformat() if isinstance(time, datetime) else int(time)


def saved_fleet(fleet: Fleet, solution: Any) -> dict[str, Any]:
    if len(set(map(label_of, fleet.stops))) < len(fleet.stops):
        raise ModelError(f"two stops of {fleet.name!r} are written alike, so a plan cannot tell them apart")
    tours = fleet.tours(solution)
    visited = {stop for tour in tours for stop in tour.stops}
    kinds = kind_labels(fleet)
    return {
        "tours": [
            {"vehicle": kinds[each.kind], "stops": [*map(label_of, each.stops)], "times": [*map(written, each.times)]}
            for each in tours
        ],
        "skipped": [label_of(stop) for stop in fleet.stops if stop not in visited],
    }


def kind_labels(fleet: Fleet) -> list[Any]:
    names = [each.name for each in fleet.vehicles]
    return [name if name and names.count(name) == 1 else place for place, name in enumerate(names)]


def saved_plan(solution: Any, variables: Sequence[Variable], declared: Declared, over: Any) -> dict[str, Any]:
    """Of everything, if `over` is None. A task or a fleet stands for its own variables."""
    things = [*declared.intervals, *declared.fleets, *variables] if over is None else things_in(over)
    walk.check_owned(variables, [part for each in things for part in parts_of(each)] if over is not None else [])
    tasks = by_name((each for each in things if isinstance(each, Interval)), "tasks")
    fleets = by_name((each for each in things if isinstance(each, Fleet)), "fleets")
    placements = {name: solution[task] for name, task in tasks.items()}
    covered = {x for fleet in fleets.values() for x in parts_of(fleet)}
    for name, task in tasks.items():
        own = [x for x in parts_of(task) if type(x) is Variable]
        covered.update(x for x in own if name_of(x) is None or (placements[name] and x is not task.present))
        covered.update(x for x in own if x.name.startswith(f"{task.name}."))
    plain = [each for each in things if isinstance(each, Expression)]
    plain += [part for each in things if isinstance(each, Interval) and not name_of(each) for part in parts_of(each)]
    left = sorted(set(walk.variables_in(plain)) - covered, key=lambda x: x.position)
    if unnamed := [x for x in left if x.lb < x.ub and name_of(x) is None]:
        others = f" and {len(unnamed) - 1:,} more have" if unnamed[1:] else " has"
        raise ModelError(f"a plan goes by names, and the variable {unnamed[0].name}{others} no name: {NAME_IT}")
    return {
        "format": FORMAT,
        "version": VERSION,
        "variables": {name: int(solution[x]) for name, x in by_name(left, "variables").items()},
        "tasks": {
            name: each and {"start": written(each.start), "end": written(each.end)} for name, each in placements.items()
        },
        "fleets": {name: saved_fleet(fleet, solution) for name, fleet in fleets.items()},
    }


def is_saved_plan(given: Any) -> bool:
    return isinstance(given, Mapping) and isinstance(next(iter(given), None), str)


class PlanReader:
    """The `values` that a saved plan gives to some expressions of a model. It warns of names that this lacks."""

    def __init__(self, plan: Mapping[str, Any], variables: Sequence[Variable], declared: Declared) -> None:
        if plan.get("format") != FORMAT or "version" not in plan:
            raise ModelError(
                f"a name such as {next(iter(plan))!r} is only a label: "
                "give variables, as {x: 3}, or pass result.to_dict() whole"
            )
        if type(plan["version"]) is not int or plan["version"] != VERSION:
            raise ModelError(f"the plan has version {plan['version']!r}, and this propsolve reads version {VERSION}")
        self.timeline = declared.timeline
        self.values: dict[Expression, int] = {}
        self.lacking: list[Any] = []
        readers: Any = self.of_variable, self.of_task, self.of_fleet
        for section, things, read in zip(SECTIONS, (variables, *declared[:2]), readers, strict=True):
            if not isinstance(entries := plan.get(section), Mapping):
                raise ModelError(f"the plan is damaged: its {section!r} must be a dict by names")
            found = by_name(things, section, entries)
            self.lacking += [name for name in entries if name not in found]
            for name, thing in found.items():
                try:
                    self.values.update(read(thing, entries[name]))
                except (KeyError, TypeError, ValueError) as error:
                    cause = f"it has no {error}" if isinstance(error, KeyError) else error
                    raise ModelError(f"the plan for {name!r} cannot be read: {cause}") from None
        if self.lacking:
            listed = ", ".join(map(repr, self.lacking[:5])) + ", ..." * (len(self.lacking) > 5)
            warn(f"the plan has {counted(len(self.lacking), 'name')} that the model lacks: {listed}")

    def time(self, given: Any) -> int:
        if not isinstance(given, str):
            return as_integer(given, "a time")
        moment = datetime.fromisoformat(given)
        if self.timeline is None:
            raise ModelError(f"{given} is a date, and the model has no timeline")
        return self.timeline.number(moment)

    def of_variable(self, x: Variable, entry: Any) -> Iterator[tuple[Expression, int]]:
        yield x, as_integer(entry, "its value")

    def of_task(self, task: Interval, entry: Any) -> Iterator[tuple[Expression, int]]:
        yield task.present, int(entry is not None)
        if entry is not None:
            start, end = self.time(entry["start"]), self.time(entry["end"])
            yield from ((task.start, start), (task.duration, end - start), (task.end, end))

    def of_fleet(self, fleet: Fleet, entry: Any) -> Iterator[tuple[Expression, int]]:
        places, xs = {label_of(stop): stop for stop in fleet.stops}, fleet._xs
        kinds = {label: place for place, label in enumerate(kind_labels(fleet))}
        labels = [*(label for tour in entry["tours"] for label in tour["stops"]), *entry["skipped"]]
        self.lacking += [f"{fleet.name}: stop {label}" for label in labels if label not in places]
        for tour in entry["tours"]:
            if (vehicle := tour["vehicle"]) not in kinds:
                self.lacking.append(f"{fleet.name}: vehicle {vehicle}")
            stops = [places[label] for label in tour["stops"] if label in places]
            yield from fleet._hints([Tour(kinds.get(vehicle, -1), stops, [], [], 0, 0, [])])
            for label, time in zip(tour["stops"], tour["times"] if xs.times else (), strict=False):
                yield from [(fleet.time[places[label]], self.time(time))] if label in places else ()
        for stop in (fleet._numbers[places[label]] for label in entry["skipped"] if label in places):
            yield from ((xs.kinds[stop], -1), (xs.successors[stop], 0))
