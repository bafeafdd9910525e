"""The task before another on its machine, and the setup between the two."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from propcore.caching import cached_property
from propsolve.constraints.base import GlobalFunction, Items, Values
from propsolve.constraints.sequences.setups import Setups
from propsolve.expressions.arithmetic import IfThenElse, Sum
from propsolve.expressions.element import Element
from propsolve.expressions.intervals import is_always, least_of
from propsolve.expressions.logic import And, Or


class Order:
    """What the nodes on one machine share: its lists, and the order of its tasks at the values last seen.

    A task takes part if it is present and lasts, or the machine is `strict`. Ties go by duration, and then by position.
    """

    def __init__(self, args: Items, strict: bool, setups: Setups) -> None:
        self.args, self.strict, self.setups = args, strict, setups
        self.count = len(args) // 3
        # Whether the user has asked for any of the nodes.
        self.is_asked = False
        self.nodes: dict[tuple[type, int], Any] = {}
        self.last: tuple[Values, dict[int, int]] = (), {}

    def node(self, kind: type, task: int) -> Any:
        if (kind, task) not in self.nodes:
            self.nodes[kind, task] = kind(self, task)
        return self.nodes[kind, task]

    def predecessors(self, values: Values) -> dict[int, int]:
        """Of those that take part."""
        seen, found = self.last
        if seen != values:
            starts, durations, flags = (values[place * self.count : (place + 1) * self.count] for place in range(3))
            tasks = [task for task, flag in enumerate(flags) if flag and (durations[task] > 0 or self.strict)]
            tasks.sort(key=lambda task: (starts[task], durations[task] > 0))
            self.last = values, (found := dict(zip(tasks, [-1, *tasks], strict=False)))
        return found

    @cached_property
    def keys(self) -> tuple[list[Any], list[Any]]:
        """Expressions by which the tasks are sorted, and for whether each takes part."""
        starts, durations, flags = (self.args[place * self.count : (place + 1) * self.count] for place in range(3))
        lasts = [1 if (least_of(each) or 0) > 0 else each > 0 for each in durations]
        if not self.strict:
            return list(starts), [
                flag if type(own) is int else flag & own for flag, own in zip(flags, lasts, strict=True)
            ]
        if all(type(own) is int for own in lasts):
            return list(starts), list(flags)
        return [2 * start + own for start, own in zip(starts, lasts, strict=True)], list(flags)


class InOrder(GlobalFunction):
    """The base of the functions of one task, whose arguments are the lists of its machine."""

    def __init__(self, order: Order, task: int) -> None:
        self.args, self.ends = tuple(order.args), (0, len(order.args))  # type: ignore[misc]
        self.order, self.task = order, task

    def parameters(self) -> Hashable:
        return id(self.order), self.task

    def describe(self, *texts: str) -> str:
        return self.as_call(texts[self.task])


class Previous(InOrder):
    """The position of the task before it; -1 if it is the first, or takes no part."""

    def value_of(self, values: Values) -> int:
        return self.order.predecessors(values).get(self.task, -1)

    def spelled_out(self) -> Any:
        keys, flags = self.order.keys

        def is_before(first: int, second: int) -> Any:
            return flags[first] & (keys[first] <= keys[second] if first < second else keys[first] < keys[second])

        others = [each for each in range(len(keys)) if each != self.task]
        terms = []
        for other in others:
            between = [And(is_before(other, k), is_before(k, self.task)) for k in others if k != other]
            terms.append((other + 1) * And(flags[self.task], is_before(other, self.task), ~Or(between)))
        return Sum(terms) - 1


class SetupTime(InOrder):
    """That before it; 0 if it takes no part."""

    def value_of(self, values: Values) -> int:
        previous = self.order.predecessors(values).get(self.task)
        return 0 if previous is None else self.order.setups.before(self.task, previous)

    def spelled_out(self) -> Any:
        order = self.order
        times = [order.setups.before(self.task, previous) for previous in range(-1, order.count)]
        time, flag = Element(times, order.node(Previous, self.task) + 1), order.keys[1][self.task]
        return time if is_always(flag) or not times[0] else IfThenElse(flag, time, 0)
