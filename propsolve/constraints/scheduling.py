"""Tasks on machines and resources, and rectangles in the plane. No duration, demand or size is negative."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, combinations, islice, pairwise, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.caching import cached_property
from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.constraints.calendars.steps import Pieces, Steps
from propsolve.constraints.sequences.previous import Order, Previous, SetupTime
from propsolve.constraints.sequences.setups import Setups, as_setups
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import (
    Expression,
    as_condition,
    as_expression,
    as_expressions,
    as_flag,
    as_limit,
    as_sequence,
    timeline_in,
    with_numbers,
)
from propsolve.expressions.intervals import Interval, as_intervals, extent_of, is_always, least_of
from propsolve.expressions.logic import And, Or
from propsolve.support.containers import flatten, is_collection, members
from propsolve.support.pairing import labels_of, paired
from propsolve.support.timeline import counted

# The events of a sweep, in their order at one coordinate. A rectangle of width 0 only touches the line.
LEAVES, TOUCHES, ENTERS = range(3)
ONE_CAPACITY = "for one that changes over time, write ps.Steps({time: capacity})"
# The steps of a capacity reach no further for tasks whose bounds cannot be read off.
FARTHEST = 2**44


def in_succession(spans: Iterable[tuple[int, int]]) -> bool:
    """Whether each (start, end) span ends before the next starts. Of sorted spans, it means that no two overlap."""
    return all(end <= start for (_, end), (start, _) in pairwise(spans))


def columns_of(intervals: Any, present: Any, usage: str, argument: str = "starts") -> list[Items]:
    """The starts, the durations and the flags of interval variables."""
    tasks = as_intervals(intervals, argument, usage)
    if present is not None:
        raise TypeError("an interval has its own presence: write m.interval_var(..., present=flag)")
    return [[each.start for each in tasks], [each.duration for each in tasks], [each.present for each in tasks]]


def least_gaps(setups: Iterable[Iterable[int]], lengths: Iterable[int]) -> NDArray[np.int64]:
    """The least time between each task and a later one. A detour over short tasks can beat their own setup."""
    gaps = np.array(setups, np.int64)
    longest = gaps.max()
    for task, length in enumerate(lengths):
        if length < longest:
            np.minimum(gaps, gaps[:, task, None] + length + gaps[task], out=gaps)
    return gaps


def shortfalls(capacities: Pieces, starts: Items, durations: Items) -> Iterator[tuple[int, int, int]]:
    """Where tasks may run and a capacity is below its highest: the start, the length and what is missing."""
    first = max(min((extent_of(each)[0] for each in starts), default=0), -FARTHEST)
    ends = [extent_of(start)[1] + extent_of(length)[1] for start, length in zip(starts, durations, strict=True)]
    highest = max(capacities.values)
    for start, end, capacity in capacities.spans(first, min(max(ends, default=0), FARTHEST)):
        if capacity < highest:
            yield start, end - start, highest - capacity


class Scheduling(GlobalConstraint):
    """The base of the constraints on tasks, which may be optional."""

    def presence(self, present: Any, count: int) -> Items:
        with naming("present"):
            return list(map(as_condition, self.one_each("flags in present", 1 if present is None else present, count)))

    @staticmethod
    def unless_all_present(flags: tuple[str, ...]) -> tuple[str, ...]:
        return () if set(flags) == {"1"} else flags


class NoOverlap(Scheduling):
    """No two tasks run at once. They are intervals, or have `starts`, `durations` and flags in `present`.

    A task of duration 0 is ignored, unless `strict`: then it may not lie strictly inside another. `setups[i][j]` must
    pass between task i and a task j that follows it directly, and `first_setups[j]` between time 0 and the first task.
    With `families`, one for each task, both go by those.
    """

    def __init__(
        self,
        starts: Any,
        durations: Any = ...,
        *,
        present: Any = None,
        strict: bool = False,
        setups: Any = None,
        first_setups: Any = None,
        families: Any = None,
    ) -> None:
        labels = labels_of(starts)
        if durations is ...:
            usage = "NoOverlap(intervals) or NoOverlap(starts, durations)"
            starts, durations, present = columns_of(starts, present, usage)
        starts, durations, present = paired(starts=starts, durations=durations, present=present)
        is_ordered = any(each is not None for each in (setups, first_setups, families))
        starts = (as_sequence if is_ordered else as_expressions)(starts, "starts")
        count = len(starts)
        if timeline := timeline_in(starts):
            durations, setups, first_setups = counted((durations, setups, first_setups), timeline)
        super().__init__(starts, self.one_each("durations", durations, count), self.presence(present, count))
        self.strict = as_flag(strict, "strict")
        self.labels = labels if labels is not None and len(labels) == count else None
        times = Setups(((0,),), (0,) * count)
        if is_ordered:
            times = as_setups(setups, first_setups, families, self.labels or list(range(count)))
        self.setups = times.rows() if any(map(any, times.table)) else None
        self.order = Order(self.args, self.strict, times)

    def position(self, task: Any) -> int:
        """That of one of its intervals in the list, or of the task with this key."""
        if not isinstance(task, Interval):
            if task in (labels := self.labels or range(self.order.count)):
                return labels.index(task)
        elif (key := (task.start, task.duration, task.present)) in self.places:
            return self.places[key]
        raise ModelError(f"{task!r} is none of the tasks of this machine")

    @cached_property
    def places(self) -> dict[Any, int]:
        return {key: place for place, key in enumerate(zip(*self.split(self.args), strict=True))}

    def asked(self, kind: type, place: int) -> Expression:
        self.order.is_asked = True
        return self.order.node(kind, place)

    def previous(self, task: Any) -> Expression:
        """The position of the task that comes directly before it; -1 if it is the first, or is absent."""
        return self.asked(Previous, self.position(task))

    def setup(self, task: Any) -> Interval:
        """The setup before it, as an interval that ends as the task starts."""
        place = self.position(task)
        start, _, flag = self.args[place :: self.order.count]
        time = self.asked(SetupTime, place)
        return Interval(start - time, time, start, flag, f"setup of {task if isinstance(task, Interval) else start!r}")

    @property
    def total_setup(self) -> Expression:
        return Sum(self.asked(SetupTime, place) for place in range(self.order.count))

    def describe(self, *texts: str) -> str:
        starts, durations, flags = self.split(texts)
        present = self.unless_all_present(flags)
        table, families, firsts = self.order.setups
        details = {"setups": self.setups and table, "first_setups": firsts}
        details["families"] = None if isinstance(families, range) or not (self.setups or firsts) else families
        return self.as_call(starts, durations, present=present, strict=self.strict, **details)

    def holds(self, starts: Values, durations: Values, flags: Values) -> bool:
        """Tasks of duration 0 at one time follow each other in the order of the list."""
        tasks = [task for task, flag in enumerate(flags) if flag and (durations[task] or self.strict)]
        tasks.sort(key=lambda task: (starts[task], durations[task]))
        setups, times = self.setups, self.order.setups
        if times.firsts and tasks and starts[tasks[0]] < times.before(tasks[0], -1):
            return False
        return min(durations, default=0) >= 0 and all(
            starts[i] + durations[i] + (setups[i][j] if setups else 0) <= starts[j] for i, j in pairwise(tasks)
        )

    def taking_part(self, durations: Items, flags: Items) -> Items:
        return flags if self.strict else [flag & (length > 0) for length, flag in zip(durations, flags, strict=True)]

    def decompose(self, starts: Items, durations: Items, flags: Items) -> Any:
        yield [length >= 0 for length in durations]
        flags = self.taking_part(durations, flags)
        tasks = zip(starts, durations, flags, strict=True)
        for (start, length, flag), (other, other_length, other_flag) in combinations(tasks, 2):
            yield Or(~flag, ~other_flag, start + length <= other, other + other_length <= start)
        if self.setups:
            yield self.waits(self.setups, starts, durations, flags)
        yield self.first_waits()

    def first_waits(self) -> Iterator[Any]:
        """Each task keeps its first setup, unless another is before it."""
        order = self.order
        for task, (start, flag) in enumerate(
            zip(self.args, order.keys[1], strict=False) if order.setups.firsts else ()
        ):
            yield Or(~flag, start >= order.setups.before(task, -1), order.node(Previous, task) >= 0)
            yield Or(~flag, start >= 0)

    def waits(self, setups: Any, starts: Items, durations: Items, flags: Items) -> Iterator[Any]:
        """Each setup passes, or a third task lies between the two."""
        places = range(len(starts))
        lengths = [max(least_of(each) or 0, int(not self.strict)) for each in durations]
        gaps = least_gaps(setups, lengths)

        def before(i: int, j: int) -> Any:
            ends_first = starts[i] + durations[i] <= starts[j]
            is_tie = i > j and not (lengths[i] or lengths[j])
            return ends_first & (starts[i] < starts[j] + durations[j]) if is_tie else ends_first

        for i, j in permutations(places, 2):
            if setups[i][j]:
                others = [k for k in places if k not in (i, j)] if gaps[i, j] < setups[i][j] else []
                between = [And(flags[k], before(i, k), before(k, j)) for k in others]
                has_waited = starts[i] + durations[i] + setups[i][j] <= starts[j]
                yield Or(~flags[i], ~flags[j], before(j, i), has_waited, between)


class Cumulative(Scheduling):
    """At every time, the tasks that run demand at most `capacity`. A task of duration 0 demands nothing.

    A task takes part only if its flag in `present` holds. Without `energy`, only the time-table filters.
    With intervals, it is `Cumulative(intervals, demands, capacity)`.
    """

    def __init__(
        self,
        starts: Any,
        durations: Any = ...,
        demands: Any = ...,
        capacity: Any = ...,
        *,
        present: Any = None,
        energy: bool = True,
    ) -> None:
        given = [each for each in (durations, demands, capacity) if each is not ...]
        if len(given) < 3:
            usage = "Cumulative(intervals, demands, capacity) or Cumulative(starts, durations, demands, capacity)"
            if len(given) < 2:
                raise TypeError(f"an argument is missing: write {usage}")
            (starts, demands), capacity = paired(intervals=starts, demands=given[0]), given[1]
            starts, durations, present = columns_of(starts, present, usage)
        starts, durations, demands, present = paired(
            starts=starts, durations=durations, demands=demands, present=present
        )
        starts = as_expressions(starts, "starts")
        count = len(starts)
        durations = self.one_each("durations", counted(durations, timeline := timeline_in(starts)), count)
        columns = [starts, durations, self.one_each("demands", demands, count), self.presence(present, count)]
        self.own_count = count
        if isinstance(capacity, Steps):
            pieces = capacity._capacities(timeline, "capacity")
            capacity = max(pieces.values)
            fixed = list(shortfalls(pieces, starts, durations))
            columns = [(*column, *(as_expression((*task, 1)[k]) for task in fixed)) for k, column in enumerate(columns)]
        super().__init__(*columns, as_limit(capacity, "capacity", ONE_CAPACITY))
        self.energy = as_flag(energy, "energy")

    def describe(self, *texts: str) -> str:
        starts, durations, demands, flags, (capacity,) = self.split(texts)
        return self.as_call(starts, durations, demands, capacity, present=self.unless_all_present(flags))

    def holds(self, starts: Values, durations: Values, demands: Values, flags: Values, capacity: Values) -> bool:
        changes: dict[int, int] = defaultdict(int)
        for start, length, use, flag in zip(starts, durations, demands, flags, strict=True):
            if flag:
                changes[start] += use
                changes[start + length] -= use
        uses = accumulate(changes[time] for time in sorted(changes))
        return min(*durations, *demands, *capacity, 0) == 0 and all(use <= capacity[0] for use in uses)

    def decompose(self, starts: Items, durations: Items, demands: Items, flags: Items, capacity: Items) -> Any:
        yield [each >= 0 for each in (*durations, *demands, *capacity)]
        tasks = list(zip(starts, durations, demands, flags, strict=True))
        for time in starts:
            uses = (use * (flag & (start <= time) & (time < start + length)) for start, length, use, flag in tasks)
            yield Sum(uses) <= capacity[0]


class Reservoir(Scheduling):
    """A level starts at `initial`, and moves by `changes[i]` at `times[i]`. It always lies within `low..high`.

    Changes at one time count together. One counts only if its flag in `present` holds.
    """

    def __init__(self, times: Any, changes: Any, low: Any, high: Any, *, present: Any = None, initial: Any = 0) -> None:
        times, changes, present = paired(times=times, changes=changes, present=present)
        times = as_expressions(with_numbers(list(flatten(times, members))) if is_collection(times) else times, "times")
        changes, flags = self.one_each("changes", changes, len(times)), self.presence(present, len(times))
        levels = as_limit(low, "low"), as_limit(high, "high"), as_expression(initial, "initial")
        super().__init__(times, changes, flags, levels)

    def describe(self, *texts: str) -> str:
        times, changes, flags, (low, high, initial) = self.split(texts)
        present = self.unless_all_present(flags)
        return self.as_call(times, changes, low, high, present=present, initial=initial != "0" and initial)

    def holds(self, times: Values, changes: Values, flags: Values, levels: Values) -> bool:
        low, high, initial = levels
        totals: dict[int, int] = defaultdict(int)
        for time, change, flag in zip(times, changes, flags, strict=True):
            totals[time] += change * flag
        return all(low <= level <= high for level in accumulate([initial, *map(totals.__getitem__, sorted(totals))]))

    def decompose(self, times: Items, changes: Items, flags: Items, levels: Items) -> Any:
        low, high, initial = levels
        yield low <= initial, initial <= high
        events = list(zip(times, changes, flags, strict=True))
        for now in times:
            level = initial + Sum(change * (flag & (time <= now)) for time, change, flag in events)
            yield low <= level, level <= high


class NoOverlap2D(Scheduling):
    """No two rectangles overlap. Each spans `x..x + width` and `y..y + height`, or is an interval on each axis.

    One takes part only if its flag in `present` holds, or both its intervals are present.

    One of width or height 0 is ignored, unless `strict`: then it too must be beside, above or below each other.
    """

    def __init__(
        self, xs: Any, ys: Any, widths: Any = ..., heights: Any = ..., *, present: Any = None, strict: bool = False
    ) -> None:
        usage = "NoOverlap2D(x_intervals, y_intervals) or NoOverlap2D(xs, ys, widths, heights)"
        if (widths is ...) != (heights is ...):
            raise TypeError(f"an argument is missing: write {usage}")
        if widths is ...:
            axes = [
                columns_of(each, present, usage, name)
                for each, name in zip(paired(xs=xs, ys=ys), ("xs", "ys"), strict=True)
            ]
            (xs, widths, across), (ys, heights, up) = axes
            pairs = zip(across, self.one_each("ys", up, len(xs)), strict=True)
            present = [y if is_always(x) or x is y else x if is_always(y) else x & y for x, y in pairs]
        xs, ys, widths, heights, present = paired(xs=xs, ys=ys, widths=widths, heights=heights, present=present)
        xs = as_expressions(xs, "xs")
        others = {"ys": ys, "widths": widths, "heights": heights}
        lists = [self.one_each(role, items, len(xs)) for role, items in others.items()]
        super().__init__(xs, *lists, self.presence(present, len(xs)))
        self.strict = as_flag(strict, "strict")

    def describe(self, *texts: str) -> str:
        *lists, flags = self.split(texts)
        return self.as_call(*lists, present=self.unless_all_present(flags), strict=self.strict)

    def ways_apart(self, *columns: Any) -> Iterator[list[Any]]:
        """For each pair, conditions of which one must hold."""
        for (x, y, width, height, flag), (u, v, across, up, other) in combinations(zip(*columns, strict=True), 2):
            empty = [] if self.strict else [size == 0 for size in (width, height, across, up)]
            absent = [~each for each in (flag, other) if not is_always(each)]
            yield [x + width <= u, u + across <= x, y + height <= v, v + up <= y, *empty, *absent]

    def holds(self, xs: Values, ys: Values, widths: Values, heights: Values, flags: Values) -> bool:
        """Sweeps a vertical line, and keeps in order the vertical spans of the rectangles that it crosses."""
        from sortedcontainers import SortedList  # most programs never need it

        if min([*widths, *heights], default=0) < 0:
            return False
        events = []
        for x, y, width, height, flag in zip(xs, ys, widths, heights, flags, strict=True):
            if flag and (self.strict or (width and height)):
                span = y, y + height
                events += [(x, ENTERS, span), (x + width, LEAVES, span)] if width else [(x, TOUCHES, span)]
        crossed = SortedList()
        for _, event, span in sorted(events):
            if event == LEAVES:
                crossed.remove(span)
                continue
            below = islice(crossed.irange(maximum=span, reverse=True), 1)
            above = islice(crossed.irange(minimum=span, inclusive=(False, False)), 1)
            if not in_succession([*below, span, *above]):
                return False
            if event == ENTERS:
                crossed.add(span)
        return True

    def decompose(self, xs: Items, ys: Items, widths: Items, heights: Items, flags: Items) -> Any:
        return [size >= 0 for size in (*widths, *heights)], map(Or, self.ways_apart(xs, ys, widths, heights, flags))


def is_on_tasks(node: Any) -> bool:
    """Whether it is a machine or a shared resource, whose lists begin with the starts and the durations."""
    return type(node) in (NoOverlap, Cumulative)
