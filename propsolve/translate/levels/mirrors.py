"""Translates constraints into a private store, in which a level can try values without touching the real one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from globals.strong.mirror import Mirror
from propcore.variable import IntVar
from propsolve.expressions.base import Expression, Variable
from propsolve.support.ranges import Ranges
from propsolve.translate.builder import Infeasible
from propsolve.translate.translator import Translator


class Mirroring:
    """Builds a `Mirror`: a private store with a copy of some constraints.

    With `shares_numbers`, a failure in the private store names a constraint of the outer one.
    """

    def __init__(
        self,
        outer: Translator,
        scope: Sequence[Variable],
        variables: Sequence[IntVar] | None = None,
        domains: Sequence[Ranges] | None = None,
        shares_numbers: bool = False,
    ) -> None:
        self.variables = outer.terms_of(scope) if variables is None else variables
        self.private = Translator(outer.store.clock, outer.strongest)
        if shares_numbers:
            self.private.numbering = outer.numbering
        for variable, domain in zip(scope, domains or [x.ranges() for x in self.variables], strict=True):
            self.private.declare(variable, domain)
        self.is_empty = False

    def post(self, constraints: Iterable[Expression]) -> None:
        try:
            if not self.is_empty:
                self.private.post_all(constraints)
        except Infeasible:
            self.is_empty = True

    def post_apart(self, constraint: Expression) -> list[IntVar]:
        """Post it with helper variables of its own, and return those that it may leave free."""
        count = len(self.private.free_helpers)
        self.private.forget_shared()
        self.post([constraint])
        return self.private.free_helpers[count:]

    def finish(self) -> Mirror:
        private = self.private
        if self.is_empty:
            private.store.queue.failed = True
        return Mirror(self.variables, private.store, private.decision_variables, private.free_helpers)
