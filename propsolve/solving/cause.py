"""Why a value was removed or a node failed, in the model's terms."""

from __future__ import annotations

from attrs import frozen

from propcore.observer import DECISION, OBJECTIVE, SEARCH
from propsolve.expressions.base import Expression
from propsolve.problem.statements import Statement

CONSTRAINT, NOGOOD, LEARNED, DECLARATION = "constraint", "nogood", "learned", "declaration"
RELAXATION = "relaxation"
TITLES = {
    CONSTRAINT: "several constraints together",
    DECISION: "a decision",
    OBJECTIVE: "the bound on the objective",
    NOGOOD: "a nogood from a restart",
    LEARNED: "a learned clause",
    RELAXATION: "the linear relaxation",
    SEARCH: "the search",
    DECLARATION: "the declared domain",
}


@frozen(eq=False, repr=False)
class Cause:
    """What removed a value, or made a node fail.

    `kind` is "constraint", "decision", "objective", "nogood", "learned", "relaxation", "search" or "declaration".

    A `constraint` was filtered at `level`, and added by `statement`. If it acted through a term that it shares,
    `partners` are the others that narrowed that term.
    """

    kind: str
    constraint: Expression | None = None
    level: str | None = None
    statement: Statement | None = None
    partners: tuple[Cause, ...] = ()

    @property
    def title(self) -> str:
        """The constraint and its name, on one line."""
        if self.constraint is None:
            return TITLES[self.kind]
        name = self.statement and self.statement.name
        return f"{name}: {self.constraint!r}" if name else repr(self.constraint)

    def __repr__(self) -> str:
        lines = [f"{self.title}, at level {self.level}" if self.level else self.title]
        if self.statement:
            lines.append(self.statement._place())
        return "\n    ".join([*lines, *(f"through a term shared with {each.title}" for each in self.partners)])
