"""The assumptions that are to blame for a failed solve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import propsolve as ps
from propsolve.model import state_of
from propsolve.problem.statements import Statement
from propsolve.solving.explanation import Explainer
from propsolve.solving.options import checked_options

EXPLAINING_OPTIONS = ("time_limit", "consistency", "stop")


def blamed(model: ps.Model, assumptions: Sequence[ps.Expression], options: Mapping[str, Any]) -> list[int]:
    """The positions of assumptions that the model refutes. None can be dropped, unless a limit comes first."""
    given = checked_options(model.variables, {key: options.get(key) for key in EXPLAINING_OPTIONS})
    background = (*model.constraints, *(goal.is_defined() for goal in state_of(model).goals))
    # A node of its own tells each assumption from an equal one, and keeps a wrapper in one piece.
    places: dict[ps.Expression, int] = {ps.And(each): place for place, each in enumerate(assumptions)}
    statements = [Statement(each, None, "", 0) for each in places]
    try:
        explanation = Explainer(model.variables, given, background=background).explain(statements)
    except TimeoutError:
        return list(places.values())
    assert explanation is not None
    return sorted(places[each] for each in explanation.constraints)
