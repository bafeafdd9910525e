"""Numbers the tasks of a project so that arcs lead forwards, but for those within a cycle."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from propsolve.expressions import walk


def components(successors: Sequence[Sequence[int]], predecessors: Sequence[Sequence[int]]) -> list[list[int]]:
    """The strongly connected ones, each after all that lead to it (Kosaraju, 1978; Sharir, 1981)."""
    finished: list[int] = list(walk.postorder(reversed(range(len(successors))), successors.__getitem__))  # type: ignore
    seen, found = [False] * len(successors), []
    for root in reversed(finished):
        if not seen[root]:
            seen[root] = True
            found.append(members := [root])
            for task in members:
                for other in predecessors[task]:
                    if not seen[other]:
                        seen[other] = True
                        members.append(other)
    return found


def in_order(members: Sequence[int], later: Sequence[Sequence[int]]) -> list[int]:
    """Those of one component, each before the tasks that must start `later`. Any that are left come last."""
    waits = dict.fromkeys(members, 0)
    for task in members:
        for other in later[task]:
            if other in waits:
                waits[other] += 1
    ready, found = [task for task in members if not waits[task]], []
    heapify(ready)
    while ready:
        found.append(task := heappop(ready))
        for other in later[task]:
            if other in waits:
                waits[other] -= 1
                if not waits[other]:
                    heappush(ready, other)
    return found + sorted(task for task in members if waits[task])


def grouped(count: int, arcs: Sequence[tuple[int, int, int]], largest: int) -> list[list[int]]:
    """Arcs are (source, target, least time between their starts). A component over the `largest` size is broken up."""
    successors: list[list[int]] = [[] for _ in range(count)]
    predecessors: list[list[int]] = [[] for _ in range(count)]
    later: list[list[int]] = [[] for _ in range(count)]
    for source, target, span in arcs:
        successors[source].append(target)
        predecessors[target].append(source)
        if span > 0:
            later[source].append(target)
    found = []
    for members in components(successors, predecessors):
        members = in_order(members, later) if len(members) > 1 else members
        found += [members] if len(members) <= largest else [[each] for each in members]
    return found
