"""Bounds on a makespan from the load of resources: no work starts before its head, or ends within its tail."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import nsmallest
from typing import NamedTuple

from propcore.planning.project import Arc, Resource, Task
from propcore.planning.roles import FOLLOWS, HOLDS
from propsolve.translate.planning.activities import FAR

MAX_POOLS = 64


class Load(NamedTuple):
    head: int
    work: int
    tail: int


def heads_and_tails(tasks: Sequence[Task], arcs: Sequence[Arc], goal: int) -> tuple[list[int], list[int]]:
    """Of each start, at twice the number of its task, and then of its end. Only arcs that always hold count."""
    ins: list[list[Arc]] = [[] for _ in tasks]
    for arc in arcs:
        if arc.source < arc.target and arc.source_modes == arc.target_modes == -1:
            ins[arc.target].append(arc)
    shortest = [min([mode.shortest for mode in task.modes]) for task in tasks]
    heads = [time for task in tasks for time in (task.earliest_start, task.earliest_end)]
    for number, own in enumerate(ins):
        for arc in own:
            point = 2 * number + arc.to_end
            heads[point] = max(heads[point], heads[2 * arc.source + arc.from_end] + arc.lag)
        heads[2 * number + 1] = max(heads[2 * number + 1], heads[2 * number] + shortest[number])
    tails = [-FAR] * len(heads)
    tails[2 * goal] = 0
    for number in reversed(range(len(tasks))):
        tails[2 * number] = max(tails[2 * number], tails[2 * number + 1] + shortest[number])
        longest = max([mode.longest for mode in tasks[number].modes])
        tails[2 * number + 1] = max(tails[2 * number + 1], tails[2 * number] - longest)
        for arc in ins[number]:
            point = 2 * arc.source + arc.from_end
            tails[point] = max(tails[point], tails[2 * number + arc.to_end] + arc.lag)
    return heads, tails


def by_thresholds(loads: Sequence[Load], capacity: int) -> Iterator[int]:
    """For the loads with the latest heads, and for those with the longest tails (Carlier, 1982)."""
    for order in (sorted(loads), sorted((tail, work, head) for head, work, tail in loads)):
        total, least = 0, FAR
        for first, work, last in reversed(order):
            total, least = total + work, min(least, last)
            yield first + -(-total // capacity) + least


def on_parallel_machines(loads: Sequence[Load], count: int) -> int:
    """Each of so many machines waits for one head and one tail (Carlier, 1987)."""
    if len(loads) < count:
        return -FAR
    waits = sum(nsmallest(count, [each.head for each in loads])) + sum(nsmallest(count, [each.tail for each in loads]))
    return -(-(waits + sum(each.work for each in loads)) // count)


def pools_of(sets: Collection[frozenset[int]]) -> list[frozenset[int]]:
    """The sets of machines that some task must use one of, and the unions of those that overlap."""
    unions: list[frozenset[int]] = []
    for each in sets:
        unions = [each.union(*(other for other in unions if other & each)), *(x for x in unions if not x & each)]
    return [*unions, *sorted(sets, key=len)[:MAX_POOLS]]


def load_bound(
    tasks: Sequence[Task], arcs: Sequence[Arc], resources: Sequence[Resource], skipped: Iterable[int], goal: int
) -> int:
    """The least start of the goal. The `skipped` resources, such as reservoirs, can gain capacity."""
    heads, tails = heads_and_tails(tasks, arcs, goal)
    alone: dict[int, list[Load]] = defaultdict(list)
    pooled: dict[frozenset[int], list[Load]] = defaultdict(list)
    for number, task in enumerate(tasks):
        head, tail = heads[2 * number], tails[2 * number + 1]
        if tail < -FAR // 2:
            continue
        works: list[dict[int, Load]] = [
            {
                use.resource: Load(
                    head + use.offset, use.demand * (mode.shortest + use.excess - use.offset), tail - use.excess
                )
                for use in mode.uses
                if use.role in (HOLDS, FOLLOWS)
            }
            for mode in task.modes
        ]
        for resource in works[0]:
            if len(works) == 1:
                alone[resource].append(works[0][resource])
            elif all(resource in each for each in works):
                alone[resource].append(Load(*map(min, zip(*(each[resource] for each in works), strict=True))))
        if machines := [mode.machine.resource for mode in task.modes if mode.machine]:
            if len(machines) == len(task.modes):
                pooled[frozenset(machines)].append(Load(head, min([mode.shortest for mode in task.modes]), tail))
    found = [heads[2 * goal]]
    for resource in alone.keys() - set(skipped):
        if resources[resource].capacity > 0:
            found.append(max(by_thresholds(alone[resource], resources[resource].capacity)))
    for pool in pools_of(pooled) if any(len(each) > 1 for each in pooled) else ():
        loads = [load for machines, own in pooled.items() if machines <= pool for load in own]
        found += [max(by_thresholds(loads, len(pool))), on_parallel_machines(loads, len(pool))]
    return max(found)
