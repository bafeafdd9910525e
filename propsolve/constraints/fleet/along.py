"""A rule between each stop of a fleet and the next."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any

from propcore.routing.records import Matrix
from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.expressions.element import Element
from propsolve.expressions.logic import Or


class Along(GlobalConstraint):
    """If node j follows node i, then `before[i] + steps[i][j]` is at most `after[j]`, or with `is_exact` equal to it.

    In `successors`, nodes count from 1, and 0 or the node itself stands for none. The matrix has rows of some `width`.
    """

    def __init__(
        self, successors: Any, before: Any, after: Any, is_exact: bool, steps: Matrix | None = None, width: int = 0
    ) -> None:
        super().__init__(successors, before, after)
        self.is_exact, self.steps, self.width = is_exact, steps, width

    def parameters(self) -> Hashable:
        return self.ends, self.is_exact, id(self.steps)

    def describe(self, *texts: str) -> str:
        return self.as_call(*self.split(texts), is_exact=self.is_exact)

    def row(self, node: int, count: int) -> list[int]:
        return [0] * count if self.steps is None else self.steps[node * self.width : node * self.width + count].tolist()

    def holds(self, successors: Values, before: Values, after: Values) -> bool:
        for node, following in enumerate(successors):
            if not 0 <= following <= len(successors):
                return False
            if following not in (0, node + 1):
                gap = after[following - 1] - before[node] - self.row(node, len(after))[following - 1]
                if gap < 0 or (gap and self.is_exact):
                    return False
        return True

    def decompose(self, successors: Items, before: Items, after: Items) -> Iterator[Any]:
        for node, (x, own) in enumerate(zip(successors, before, strict=True)):
            reached = own if self.steps is None else own + Element([0, *self.row(node, len(after))], x)
            there = Element([0, *after], x)
            yield Or(x == 0, x == node + 1, reached == there if self.is_exact else reached <= there)
