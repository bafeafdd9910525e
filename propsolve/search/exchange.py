"""Carries short learned clauses between the workers of a portfolio."""

from __future__ import annotations

from collections import deque
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from propcore.learning.search import ConflictDriven
    from propsolve.translate.learning.forms import LearningForms


# Each literal is the key of a variable, an operator and a value.
SharedClause: TypeAlias = tuple[tuple[int, int, int], ...]
MAX_BATCH = 200
MAX_WAITING = 10_000
# A clause from elsewhere is forgotten as readily as an own one of this glue.
IMPORTED_GLUE = 3


class Exchange:
    """Translation is deterministic, so the first `common` variables have the same numbers in every worker.

    Those are their keys. The orders of tasks, which each worker makes when it starts to learn, have negative keys.
    A clause may rest on the sender's bound on the objective, so it excludes nothing better than what is known.
    """

    def __init__(self) -> None:
        self.common = 0
        self.incoming: deque[SharedClause] = deque(maxlen=MAX_WAITING)
        self.search: ConflictDriven | None = None
        self.keys: dict[int, int] = {}
        self.numbers: dict[int, int] = {}

    def connect(self, search: ConflictDriven, forms: LearningForms, common: int) -> None:
        self.search, self.common = search, common
        search.short_clauses = []
        self.numbers = {~place: x.number for place, x in forms.order_variables.items()}
        self.keys = {number: key for key, number in self.numbers.items()}

    def translated(self, clause: SharedClause, names: dict[int, int]) -> SharedClause | None:
        if all(0 <= variable < self.common or variable in names for variable, _, _ in clause):
            return tuple((names.get(variable, variable), operator, value) for variable, operator, value in clause)
        return None

    def outgoing(self) -> list[SharedClause]:
        """The shortest of those learned since the last call."""
        if self.search is None:
            return []
        clauses, self.search.short_clauses = self.search.short_clauses, []
        shortest = sorted(clauses, key=len)[:MAX_BATCH]
        return [found for each in shortest if (found := self.translated(each, self.keys))]

    def take_in(self) -> None:
        """Add the clauses that have come. Only at the root, while learning."""
        while self.incoming and self.search is not None:
            if clause := self.translated(self.incoming.popleft(), self.numbers):
                self.search.clauses.add_facts(clause, IMPORTED_GLUE, -1)
