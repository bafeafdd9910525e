"""Tasks that share a run of an oven, a bath or the like."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from propsolve.constraints.base import Items, Values
from propsolve.constraints.calendars.steps import Pieces, Piecewise, Steps
from propsolve.constraints.routing import as_amount
from propsolve.constraints.scheduling import Scheduling, columns_of
from propsolve.constraints.sequences.setups import as_families, for_each
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import timeline_in
from propsolve.expressions.logic import And, Or
from propsolve.support.pairing import labels_of
from propsolve.support.scalars import capped


def fewest_runs(sizes: Sequence[int], capacity: int) -> int:
    """For some tasks, none of which is too large: bin packing, by a search that skips alike loads."""
    order = sorted(sizes, reverse=True)
    runs = max(-(-sum(order) // max(capacity, 1)), 1)
    while runs > 1:
        seen, waiting = set(), [(0, (0,) * runs)]
        while waiting and waiting[-1][0] < len(order):
            done, loads = waiting.pop()
            for place, load in enumerate(loads):
                after = done + 1, tuple(sorted((*loads[:place], load + order[done], *loads[place + 1 :])))
                if load + order[done] <= capacity and after not in seen:
                    seen.add(after)
                    waiting.append(after)
        if waiting:
            break
        runs += 1
    return runs


class Batches(Scheduling):
    """The tasks that share a run start and end together, are of one family, and their `sizes` fit the `capacity`.

    Each of the `machines`, a number or `Steps`, does one run at a time. A task of duration 0 is ignored.
    """

    def __init__(
        self, tasks: Any, families: Any = None, sizes: Any = 1, capacity: Any = None, machines: Any = 1
    ) -> None:
        labels = labels_of(tasks)
        super().__init__(*columns_of(tasks, None, "Batches(intervals, families, sizes, capacity)", "tasks"))
        count = self.ends[1]
        labels = labels if labels is not None and len(labels) == count else list(range(count))
        self.families = tuple(as_families(0 if families is None else families, labels)[1])
        with naming("sizes"):
            self.sizes = tuple(as_amount(each, "each size") for each in for_each(sizes, labels, "sizes"))
        self.capacity = min(
            sum(self.sizes), as_amount(capped(sum(self.sizes) if capacity is None else capacity), "capacity")
        )
        if isinstance(machines, Steps):
            self.machines = machines._capacities(timeline_in(self.args), "machines")
        else:
            self.machines = Pieces((0,), (min(as_amount(capped(machines), "machines"), count),), (0,))

    def describe(self, *texts: str) -> str:
        starts, durations, flags = self.split(texts)
        details = {"families": self.families, "sizes": self.sizes, "capacity": str(self.capacity)}
        return self.as_call(
            starts, durations, present=self.unless_all_present(flags), **details, machines=self.machines.values
        )

    def holds(self, starts: Values, durations: Values, flags: Values) -> bool:
        together = defaultdict(list)
        for start, length, flag, family, size in zip(starts, durations, flags, self.families, self.sizes, strict=True):
            if length < 0 or (flag and length and size > self.capacity):
                return False
            if flag and length:
                together[start, start + length, family].append(size)
        changes = Counter(dict.fromkeys(self.machines.starts, 0))
        for (start, end, _), sizes in together.items():
            changes.update({start: (runs := fewest_runs(sizes, self.capacity)), end: -runs})
        times = sorted(changes)
        return all(
            used <= self.machines.at(time)
            for time, used in zip(times, accumulate(map(changes.__getitem__, times)), strict=True)
        )

    def spelled_out(self) -> Iterator[Any]:
        """It counts the runs of some tasks by their total size, which is exact with one machine or with equal sizes."""
        if max(self.machines.values) > 1 and len(set(self.sizes)) > 1:
            raise ModelError("Batches of several sizes on several machines have no form in a file")
        starts, durations, flags = self.split(self.args)
        tasks = range(len(starts))
        runs = [flag & (length > 0) for flag, length in zip(flags, durations, strict=True)]
        yield [length >= 0 for length in durations], [~runs[task] for task in tasks if self.sizes[task] > self.capacity]
        size = max(self.sizes, default=0)
        room = max(self.capacity // size * size if size and len(set(self.sizes)) == 1 else self.capacity, 1)

        def needed(task: int) -> Any:
            """The first of those that run together stands for all."""
            alike = [other for other in tasks if self.families[other] == self.families[task]]
            mates = {k: And(runs[k], starts[k] == starts[task], durations[k] == durations[task]) for k in alike}
            load = Sum(self.sizes[other] * mate for other, mate in mates.items())
            is_first = And(runs[task], ~Or(mate for other, mate in mates.items() if other < task))
            return is_first * ((load + room - 1) // room + (load == 0))

        needs: Items = list(map(needed, tasks))
        for time in (*starts, *self.machines.starts[1:]):
            used = Sum(
                need * ((start <= time) & (time < start + length))
                for need, start, length in zip(needs, starts, durations, strict=True)
            )
            yield used <= (self.machines.at(time) if isinstance(time, int) else Piecewise(time, self.machines))
