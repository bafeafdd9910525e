"""What a call asks of its search."""

from __future__ import annotations

from collections.abc import Mapping

from attrs import field, frozen

from propsolve.expressions.base import Expression
from propsolve.search import tuning as tunings
from propsolve.search.plans import LNS, Branching, Plan
from propsolve.search.tuning import Tuning


@frozen(eq=False, kw_only=True)
class Request:
    """The options that a search reads. `member` is its number in a portfolio."""

    search: Plan = ()
    lns: LNS | None = None
    learn: bool | None = None
    hints: Mapping[Expression, int] = field(factory=dict)
    seed: int | None = None
    node_limit: int | None = None
    failure_limit: int | None = None
    work_limit: int | None = None
    member: int | None = None
    tuning: Tuning = field(factory=tunings.current.get)

    @property
    def is_default(self) -> bool:
        """Whether the choice of methods is left to the solver."""
        return not (self.search or self.learn)

    def searched(self) -> list[Expression]:
        """The expressions that it branches on or fixes."""
        scopes = [phase.vars if isinstance(phase, Branching) else phase.xs for phase in self.search]
        return [x for xs in (*scopes, self.lns.xs if self.lns else (), self.hints) for x in xs or ()]
