"""Constraint items: their calls, and the annotations that name a strength or the variable that they define."""

from __future__ import annotations

from typing import Any

import cython

from propsolve.constraints.base import DomainConsistent
from propsolve.expressions.base import Expression
from propsolve.expressions.logic import And, Comparison

# Each of these registers its predicates.
from propsolve.formats.flatzinc import builtins, catalogue, languages, notes, sets  # noqa: F401
from propsolve.formats.flatzinc.predicates import PREDICATES, refuse
from propsolve.formats.flatzinc.scope import Scope
from propsolve.formats.flatzinc.syntax import Call

if not cython.compiled:
    from propsolve.formats.flatzinc.syntax import split_list

# The type of the items of an array, which is read at once if it is short and plain.
ITEMS = {"var[]": "var", "bool[]": "bool", "int[]": "int"}
SHORT = 1000

STRENGTHS = {
    **dict.fromkeys(["domain", "domain_propagation"], "domain"),
    **dict.fromkeys(["bounds", "bounds_propagation", "boundsZ", "boundsR", "boundsD"], "bounds"),
    "value_propagation": "value",
}


def at_strength(constraint: Expression, strength: str | None) -> Expression:
    """Globals that have several algorithms take any strength. Comparisons are filtered on bounds unless asked."""
    if strength is None:
        return constraint
    for part in constraint.args if type(constraint) is And else [constraint]:
        if hasattr(part, "consistency"):
            object.__setattr__(part, "consistency", strength)
    return DomainConsistent((constraint,)) if strength == "domain" and type(constraint) is Comparison else constraint


def plain_array(text: str, items: Any) -> tuple[Any, ...] | None:
    """The values of a short array literal, by the look-up of its `items`; None unless it has only names and numbers."""
    last = len(text) - 1
    if not 1 < last < SHORT or text[0] != "[" or text[last] != "]":
        return None
    found = []
    start = 1
    for place in range(1, last + 1):
        mark = text[place]
        if mark == "," or place == last:
            if place == start:
                return None
            found.append(text[start:place])
            start = place + 1
        elif mark <= " " or mark >= "{" or mark in "[]":
            return None
    for place in range(len(found)):
        found[place] = items[found[place]]
    return tuple(found)


class Calls:
    """Builds the constraint of each call, and reads its annotations."""

    def __init__(self, scope: Scope, advice: notes.Advice) -> None:
        self.scope = scope
        self.advice = advice
        self.lookups = scope.lookups
        self.strengths: dict[str, str | None] = {}

    def annotations_of(self, call: Call) -> tuple[str, str | None]:
        """The name that the call defines, if any, and its strength."""
        text = call.annotations
        if text.startswith(":: defines_var(") and text.find(")") == len(text) - 1:
            return text[15 : len(text) - 1].strip(), None
        # Without that name, few texts differ.
        before, mark, after = call.annotations.partition("defines_var(")
        name, close, after = after.partition(")")
        text = f"{before}{mark}{close}{after}"
        if text not in self.strengths:
            strength = None
            for note in notes.parse(text):
                if note.name in STRENGTHS:
                    strength = STRENGTHS[note.name]
                else:
                    self.advice.ignore(note, call.line)
            self.strengths[text] = strength
        return name.strip(), self.strengths[text]

    def constraint(self, call: Call) -> Expression:
        texts = split_list(call.arguments)
        key = call.name, len(texts)
        if key not in PREDICATES:
            refuse(*key)
        predicate = PREDICATES[key]
        return predicate.build(*self.arguments(predicate.kinds, texts))

    def arguments(self, kinds: tuple[str, ...], texts: list[str]) -> list[Any]:
        found = []
        for place in range(len(texts)):
            text = texts[place]
            kind = kinds[place]
            array = plain_array(text, self.lookups[ITEMS[kind]]) if kind in ITEMS else None
            found.append(self.lookups[kind][text] if array is None else array)
        return found
