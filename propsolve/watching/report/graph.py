"""The constraint graph of a run, with the level of each constraint."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from globals.strong.level import Level
from propcore.observer import TRANSLATION
from propsolve.constraints.base import STRENGTHS
from propsolve.expressions import walk
from propsolve.watching.blame import Blame

MAX_VARIABLES = 300
MAX_CONSTRAINTS = 1000
MAX_EDGES = 4000
WEAKEST_FIRST = ("custom", "partial", "value", "bounds", "domain")


def levels_by_number(blame: Blame) -> dict[int, str]:
    """A strong level if one covers it, else the one that it was given, else the weakest among its propagators."""
    translator = blame.translator
    strengths = defaultdict(set)
    for each in translator.store.propagators:
        if not isinstance(each, Level):
            strengths[each.constraint].add(each.strength)
    levels = {}
    for number, constraint in enumerate(translator.numbered):
        given = getattr(constraint, "consistency", None)
        own = [each for each in WEAKEST_FIRST if each in strengths[number]] or ["node"]
        levels[number] = ("domain" if translator.strongest else given) if given in STRENGTHS else own[0]
    for record in translator.level_records:
        levels.update({translator.number(each): record.name for each in record.constraints})
    return levels


def constraint_graph(blame: Blame) -> dict[str, Any]:
    translator = blame.translator
    variables = list(translator.declared.values())
    levels = levels_by_number(blame)
    constraints: list[dict[str, Any]] = []
    edges = 0
    for number, constraint in enumerate(translator.numbered):
        if len(constraints) == MAX_CONSTRAINTS or edges > MAX_EDGES:
            break
        if scope := [x.position for x in walk.scope(constraint) if x.position < MAX_VARIABLES]:
            edges += len(scope)
            constraints.append(
                {"title": blame.owner(TRANSLATION, number).title, "level": levels[number], "scope": scope}
            )
    cap = ""
    if len(variables) > MAX_VARIABLES or len(constraints) == MAX_CONSTRAINTS or edges > MAX_EDGES:
        cap = (
            f"Capped: the first {min(len(variables), MAX_VARIABLES):,} of {len(variables):,} variables, "
            f"and {len(constraints):,} of {len(translator.numbered):,} constraints."
        )
    return {"variables": [x.name for x in variables[:MAX_VARIABLES]], "constraints": constraints, "cap": cap}
