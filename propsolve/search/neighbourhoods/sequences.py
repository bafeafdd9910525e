"""Neighbourhoods for schedules and tours. They keep the order of things, and leave their times free."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from propcore.variable import IntVar
from propsolve.search.neighbourhoods.structure import Selection, Selector
from propsolve.search.state import Found, SearchState
from propsolve.translate.builder import Builder
from propsolve.translate.compiled import LiveTask


class Sequences:
    def __init__(self, state: SearchState, rng: random.Random) -> None:
        self.clock = state.clock
        self.value_in = state.value_in
        self.most_successors = state.tuning.most_successors
        self.rng = rng
        self.resources = state.model.resources
        self.starts = state.phases.starts
        self.places = {x: place for place, x in enumerate(self.starts)}
        self.tours = state.model.cycles
        self.solution: Found | None = None
        # For each resource, its present tasks in the best solution as (start, end, task), in order.
        self.schedules: list[list[tuple[int, int, LiveTask]]] = []
        self.by_time: list[IntVar] = []

    def selectors(self) -> dict[str, Selector]:
        found: dict[str, Selector] = {}
        if self.starts:
            found |= {"time window": self.in_window, "tasks": self.at_random}
        if self.tours:
            found["routes"] = self.along_tour
        return found

    def on_tasks(self) -> list[Selector]:
        return [self.in_window, self.at_random]

    # Schedules (Godard, Laborie and Nuijten, 2005)

    def read(self, solution: Found) -> None:
        if solution is not self.solution:
            self.solution = solution
            self.schedules = [
                sorted(self.timed(solution, tasks), key=lambda each: each[:2]) for tasks in self.resources
            ]
            times = {task.start: start for schedule in self.schedules for start, _, task in schedule}
            self.by_time = sorted(times, key=times.__getitem__)
            self.clock.spend(1000 * sum(map(len, self.resources)))

    def timed(self, solution: Found, tasks: Sequence[LiveTask]) -> Iterator[tuple[int, int, LiveTask]]:
        for task in tasks:
            start, duration, present = [self.value_in(solution, x) for x in task[:3]]
            if start is not None and duration and present:
                yield start, start + duration, task

    def quota(self, share: float) -> int:
        return min(max(round(share * len(self.by_time)), 2), len(self.by_time))

    def in_window(self, solution: Found, share: float) -> Selection:
        self.read(solution)
        quota = self.quota(share)
        first = self.rng.randrange(-quota // 2, len(self.by_time) - quota // 2 + 1)
        first = min(max(first, 0), len(self.by_time) - quota)
        return self.without(self.by_time[first : first + quota])

    def at_random(self, solution: Found, share: float) -> Selection:
        self.read(solution)
        return self.without(self.rng.sample(self.by_time, self.quota(share)))

    def without(self, starts: Sequence[IntVar]) -> Selection:
        """The other tasks stay present, and each stays before those that it ended before."""
        free = {Builder.affine(x)[0] for x in starts}
        present: dict[int, int] = {}
        arcs: dict[tuple[int, int], int] = {}
        for schedule in self.schedules:
            kept = [each for each in schedule if Builder.affine(each[2].start)[0] not in free]
            times = [start for start, _, _ in kept]
            for _, end, task in kept:
                if task.present.size > 1:
                    present[task.present.number] = 1
                first = bisect_left(times, end)
                earliest_end = kept[first][1] if first < len(kept) else 0
                # Whatever starts after one of these has ended is kept behind that one.
                for start, other_end, other in kept[first : first + self.most_successors]:
                    if start >= earliest_end:
                        break
                    earliest_end = min(earliest_end, other_end)
                    ends = self.places[task.start], self.places[other.start]
                    length = task.duration.min + (task.gaps[other.place] if task.gaps else 0)
                    arcs[ends] = max(length, arcs.get(ends, 0))
            self.clock.spend(800 * len(schedule))
        return Selection(list(present), list(present.values()), [(*ends, length) for ends, length in arcs.items()])

    # Tours

    def along_tour(self, solution: Found, share: float) -> Selection:
        """Free a few stretches of one tour. Times, loads and all else follow from the successors."""
        rng = self.rng
        successors = rng.choice(self.tours)
        following = [self.value_in(solution, x) for x in successors]
        quota = min(max(round(share * len(successors)), 3), len(successors))
        length = rng.choice([1, 2, 3, 5, quota // 2 + 1, quota])
        free: set[int] = set()
        for node in rng.sample(range(len(successors)), len(successors)):
            for _ in range(min(length, quota - len(free))):
                free.add(node)
                node = following[node] or 0
        kept = [
            (x.number, value)
            for node, (x, value) in enumerate(zip(successors, following, strict=True))
            if node not in free and value is not None
        ]
        self.clock.spend(1000 * len(successors))
        return Selection([number for number, _ in kept], [value for _, value in kept], [])
