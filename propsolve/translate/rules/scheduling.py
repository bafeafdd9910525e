"""The rules for NoOverlap, Cumulative, Reservoir and NoOverlap2D."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from globals.scheduling.boxes import Boxes
from globals.scheduling.disjunctive import Disjunctive
from globals.scheduling.energy import TimeTableEdgeFinding
from globals.scheduling.orders import PairOrders
from globals.scheduling.reservoir import LevelAtMost
from globals.scheduling.setups import DirectSetups
from globals.scheduling.time_table import TimeTable
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.scheduling import (
    Cumulative,
    NoOverlap,
    NoOverlap2D,
    Reservoir,
    Scheduling,
    in_succession,
    least_gaps,
)
from propsolve.constraints.sequences.previous import SetupTime
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Expression, as_expression
from propsolve.expressions.intervals import least_of
from propsolve.translate.records import Records, Resource, Stock, Task, record
from propsolve.translate.rules.base import post_decomposition
from propsolve.translate.translator import Translator, post


def check_times(translator: Translator, node: Expression, starts: Sequence[IntVar], lengths: Sequence[IntVar]) -> None:
    """A filter may add every length to any start, in either direction of time."""
    latest = max((max(-x.min, x.max) for x in starts), default=0)
    translator.check_range(node, 0, latest + sum(length.max for length in lengths) + 1)


def horizon(starts: Sequence[IntVar], lengths: Sequence[IntVar]) -> int:
    return max(x.max + length.max for x, length in zip(starts, lengths, strict=True)) - min(x.min for x in starts)


def task_lists(node: Scheduling, translator: Translator, place_of_flags: int) -> list[list[IntVar]]:
    """The lists of a node. An option of an `Alternative` gets the start of its task, which the others have narrowed."""
    lists, nodes = translator.lists_of(node), node.split(node.args)
    for place, key in enumerate(zip(nodes[0], nodes[place_of_flags], strict=True)):
        if key in translator.task_starts:
            lists[0][place] = translator.term(translator.task_starts[key])
    return lists


@record.register
def record_no_overlap(node: NoOverlap, records: Records) -> None:
    tasks = list(map(Task, *node.split(node.args)))
    resource = Resource(tasks, node, setups=node.setups, is_strict=node.strict, order=node.order)
    is_plain = not (node.strict or node.setups or node.order.is_asked or node.order.setups.firsts)
    records.resources.append(with_setups_apart(resource) if is_plain else resource)


def with_setups_apart(resource: Resource) -> Resource:
    if not any(type(task.duration) is SetupTime for task in resource.tasks):
        return resource
    own, apart = [], []
    for task, demand in zip(resource.tasks, resource.demands or [as_expression(1)] * len(resource.tasks), strict=True):
        start, time, flag = task
        is_setup = type(time) is SetupTime and isinstance(start, Linear) and tuple(start.coefficients) == (1, -1)
        if is_setup and start.args[0] is time.args[time.task] and start.args[1] is time:  # type: ignore[attr-defined]
            apart.append((time, flag, demand))
        else:
            own.append((task, demand))
    demands = resource.demands and [demand for _, demand in own]
    return resource._replace(tasks=[task for task, _ in own], demands=demands, setup_tasks=apart)  # type: ignore[arg-type]


@record.register
def record_cumulative(node: Cumulative, records: Records) -> None:
    starts, durations, demands, flags, (capacity,) = node.split(node.args)
    pairs = zip(map(Task, starts, durations, flags), demands, strict=True)
    users = [(task, use) for task, use in pairs if type(use) is not Constant or use.value or may_be_negative(task)]
    resource = Resource([task for task, _ in users], node, capacity, [use for _, use in users])
    records.resources.append(with_setups_apart(resource))


def may_be_negative(task: Task) -> bool:
    return (least := least_of(task.duration)) is None or least < 0


@record.register
def record_reservoir(node: Reservoir, records: Records) -> None:
    records.stocks.append(Stock._make([*node.split(node.args), node]))


@record.register
def record_no_overlap_2d(node: NoOverlap2D, records: Records) -> None:
    xs, ys, widths, heights, flags = node.split(node.args)
    records.resources += [Resource(list(map(Task, *axis, flags))) for axis in ((xs, widths), (ys, heights))]


@post.register
def post_no_overlap(node: NoOverlap, translator: Translator) -> None:
    starts, durations, flags = task_lists(node, translator, 2)
    translator.restrict_to_naturals(durations)
    if node.setups and node.strict and not all(length.min for length in durations):
        post_decomposition(node, translator)  # only that knows the order of tasks that share an instant
        return
    translator.post_parts(list(node.first_waits()))
    if not node.strict:
        lasting = [translator.membership(length, ((1, LIMIT),)) for length in durations]
        present = [translator.equals(flag, 1) for flag in flags]
        flags = [translator.indicator(translator.all_of(pair)) for pair in zip(lasting, present, strict=True)]
    if len(starts) > 1:
        check_times(translator, node, starts, durations)
        if node.setups:
            post_with_setups(node, translator, starts, durations, flags)
        else:
            translator.add(Disjunctive(starts, durations, flags))


def post_with_setups(
    node: NoOverlap, translator: Translator, starts: list[IntVar], durations: list[IntVar], flags: list[IntVar]
) -> None:
    table, families, _ = node.order.setups
    # No longer setup could pass either.
    setups = np.minimum(np.array(table, np.int64), min(horizon(starts, durations) + 1, LIMIT))
    latest, longest = max(max(-x.min, x.max) for x in starts), setups.max(axis=1).tolist()
    translator.check_range(node, 0, latest + sum(x.max for x in durations) + 2 * sum(longest[f] for f in families) + 1)
    shortest, members = [LIMIT] * len(table), Counter(families)
    for family, length in zip(families, durations, strict=True):
        shortest[family] = min(shortest[family], max(length.min, 1))
    gaps = least_gaps(setups, shortest)
    if (gaps < setups).any():
        flat = (array("q", each.tobytes()) for each in (setups, gaps))
        translator.add(DirectSetups(starts, durations, flags, next(flat), next(flat), families))
    # What must pass after a task whichever comes next is as good as a part of it, and edge finding then counts it.
    alone = [family for family in range(len(table)) if members[family] < 2]
    gaps[alone, alone] = gaps.max()
    shifts = gaps.min(axis=1)
    lengths = [translator.shifted(length, int(shifts[f])) for length, f in zip(durations, families, strict=True)]
    rest = array("q", (gaps - shifts[:, None]).tobytes()), families
    translator.add(Disjunctive(starts, lengths, flags, rest))
    translator.add(PairOrders(starts, lengths, flags, [], rest))


def exclusive_tasks(tasks: Sequence[Sequence[IntVar]], capacity: int) -> list[Sequence[IntVar]]:
    """The most demanding tasks, as long as no two of them can run at once."""
    found: list[Sequence[IntVar]] = []
    for task in sorted((task for task in tasks if task[1].min), key=lambda task: -task[2].min):
        if found and found[-1][2].min + task[2].min <= capacity:
            break
        found.append(task)
    return found


def stacked(translator: Translator, tasks: Sequence[Sequence[IntVar]]) -> list[Sequence[IntVar]]:
    """The tasks, with those that overlap at fixed distances from each other as steps of their summed demand.

    Each of those alone may fit beside a long task while together they do not, and then their starts would only creep.
    It is empty if there are none.
    """
    tied: dict[IntVar, list[Sequence[IntVar]]] = defaultdict(list)
    others: list[Sequence[IntVar]] = []
    for task in tasks:
        source, scale, _ = translator.affine(task[0])
        (tied[source] if scale == 1 and source.size > 1 and all(x.min for x in task[1:]) else others).append(task)
    steps: list[Sequence[IntVar]] = []
    for source, own in tied.items():
        spans = sorted((begin := translator.affine(x)[2], begin + length.min, use.min) for x, length, use, _ in own)
        if in_succession(span[:2] for span in spans):
            others += own
            continue
        changes: Counter[int] = Counter()
        for begin, finish, use in spans:
            changes.update({begin: use, finish: -use})
        times = sorted(changes)
        for (begin, finish), use in zip(pairwise(times), accumulate(map(changes.__getitem__, times)), strict=False):
            if use:
                steps.append((translator.shifted(source, begin), *map(translator.constant, (finish - begin, use, 1))))
    return steps and steps + others


def post_resource(translator: Translator, tasks: Sequence[Sequence[IntVar]], capacity: IntVar, by_energy: bool) -> None:
    """Each task is a start, a duration, a demand and a flag."""
    tasks = [task for task in tasks if all(x.max for x in task[1:])]
    if not tasks:
        return
    starts, durations, demands, flags = zip(*tasks, strict=True)
    translator.add(TimeTable(starts, durations, demands, flags, capacity))
    if steps := stacked(translator, tasks):
        begins, lengths, uses, presences = zip(*steps, strict=True)
        translator.add(TimeTable(begins, lengths, uses, presences, capacity))
    if by_energy and horizon(starts, durations) * (capacity.max + sum(x.max for x in demands)) <= LIMIT:
        translator.add(TimeTableEdgeFinding(starts, durations, demands, flags, capacity))
    if by_energy and len(large := exclusive_tasks(tasks, capacity.max)) > 1:
        starts, durations, _, flags = zip(*large, strict=True)
        translator.add(Disjunctive(starts, durations, flags))


@post.register
def post_cumulative(node: Cumulative, translator: Translator) -> None:
    starts, durations, demands, flags, (capacity,) = task_lists(node, translator, 3)
    translator.restrict_to_naturals([*durations, *demands, capacity])
    check_times(translator, node, starts, durations)
    translator.check_range(node, 0, sum(x.max for x in demands))
    post_resource(translator, list(zip(starts, durations, demands, flags, strict=True)), capacity, node.energy)


@post.register
def post_reservoir(node: Reservoir, translator: Translator) -> None:
    """To stay above `low` is to stay below its negation, with every change negated."""
    times, changes, flags, (low, high, initial) = node.split(node.args)
    for amounts, side, room in ((changes, high, high - initial), ([-each for each in changes], low, initial - low)):
        terms, start = translator.terms_of(amounts), translator.term(initial)
        translator.check_range(node, 0, reach := sum(max(-x.min, x.max) for x in terms))
        is_far = type(side) is Constant and side.value == (LIMIT if amounts is changes else -LIMIT)
        if is_far and reach + max(-start.min, start.max) <= LIMIT:
            continue
        if sum(max(x.max, 0) for x in terms) > (limit := translator.term(room)).min:
            translator.add(LevelAtMost(translator.terms_of(times), terms, translator.terms_of(flags), limit))


@post.register
def post_no_overlap_2d(node: NoOverlap2D, translator: Translator) -> None:
    xs, ys, widths, heights, flags = translator.lists_of(node)
    translator.restrict_to_naturals([*widths, *heights])
    if len(xs) < 2:
        return
    translator.add(Boxes(list(zip(xs, ys, widths, heights, strict=True)), flags, node.strict))
    # Redundant: along either axis, the boxes are tasks that share the room on the other.
    for starts, lengths, across, sizes in ((xs, widths, ys, heights), (ys, heights, xs, widths)):
        check_times(translator, node, starts, lengths)
        room = horizon(across, sizes)
        if room < sum(size.max for size in sizes) <= LIMIT:
            tasks = list(zip(starts, lengths, sizes, flags, strict=True))
            post_resource(translator, tasks, translator.constant(room), by_energy=True)
