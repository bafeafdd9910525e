"""Finds the constraint of the model that is behind a change in the kernel."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from attrs import evolve

from globals.strong.level import Level
from propagators.relaxation.surrogate import Surrogate
from propcore.learning.clauses import ClauseStore
from propcore.observer import SEARCH, TRANSLATION
from propcore.reversible import ReversibleDict
from propcore.search.kept import Kept
from propcore.search.nogoods import Nogoods
from propcore.variable import IntVar
from propsolve.expressions.base import Expression
from propsolve.problem.statements import Statement
from propsolve.solving.cause import CONSTRAINT, LEARNED, NOGOOD, RELAXATION, Cause
from propsolve.watching.tracing import TracingTranslator

# These levels remove a value for no one constraint.
COLLECTIVE = ("nic", "strong-pc")


class Blame:
    """Names the `Cause` of what a propagator, or the search, has done.

    A term that several constraints share is filtered once, by propagators that are numbered after the first. What those
    remove is due to whoever narrowed the term. `demands` has them for each helper variable, latest first.
    """

    def __init__(self, translator: TracingTranslator, statements: Mapping[Expression, Statement]) -> None:
        self.translator = translator
        self.statements = statements
        self.demands = ReversibleDict(translator.store.trail)
        self.known: dict[tuple[Any, int], Cause] = {}

    def level_of(self, actor: Any) -> str:
        if actor is TRANSLATION:
            return "node"
        if not isinstance(actor, Level):
            return actor.strength
        # Only the forward checks that back a user's level have no record.
        return next((each.name for each in self.translator.level_records if each.level is actor), "fc")

    def owner(self, actor: Any, number: int) -> Cause:
        """The cause of what an actor does for the constraint of this number."""
        if (actor, number) not in self.known:
            self.known[actor, number] = self.new_cause(actor, number)
        return self.known[actor, number]

    def new_cause(self, actor: Any, number: int) -> Cause:
        if isinstance(actor, Nogoods):
            return Cause(NOGOOD)
        if type(actor) in (Surrogate, Kept):
            return Cause(RELAXATION if type(actor) is Surrogate else SEARCH)
        if type(actor) is ClauseStore and number < 0:
            return Cause(LEARNED)
        if isinstance(actor, str) and (actor is not TRANSLATION or number < 0):
            return Cause(SEARCH if actor is TRANSLATION else actor)
        level = self.level_of(actor)
        is_single = number >= 0 and level not in COLLECTIVE
        constraint = self.translator.numbered[number] if is_single else self.translator.wrappers.get(actor)
        return Cause(CONSTRAINT, constraint, level, None if constraint is None else self.statements.get(constraint))

    def demands_behind(self, actor: Any) -> tuple[Cause, ...]:
        found = [each for x in self.translator.outputs.get(actor, ()) for each in self.demands[x] or ()]
        return distinct(found) if found else (self.owner(actor, self.translator.observer.constraint_of(actor)),)

    def note_helper(self, x: IntVar, actor: Any) -> None:
        if x.origin is None and x not in self.translator.outputs.get(actor, ()):
            self.demands[x] = distinct([*self.demands_behind(actor), *(self.demands[x] or ())])

    def cause(self, actor: Any) -> Cause:
        first, *others = self.demands_behind(actor)
        if actor not in self.translator.outputs:
            return first
        return evolve(first, level=first.level and self.level_of(actor), partners=tuple(others))

    def waiting(self, actor: Any) -> Cause:
        """On whose behalf a propagator is in the queue. A level, or the clause store, waits for all that it holds."""
        return self.owner(actor, -1) if isinstance(actor, Level | ClauseStore) else self.cause(actor)


def distinct(causes: list[Cause]) -> tuple[Cause, ...]:
    found: dict[tuple[str, int], Cause] = {}
    for each in causes:
        found.setdefault((each.kind, id(each.constraint)), each)
    return tuple(found.values())
