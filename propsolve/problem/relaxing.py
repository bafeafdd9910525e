"""Turns named rules of a model into soft ones, to find the least that must be given up."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from propsolve.errors import ModelError, naming, nearest
from propsolve.problem.soft import as_weight, soft_rules
from propsolve.problem.state import ModelState
from propsolve.problem.statements import Statements, unwrapped
from propsolve.support.containers import flatten, is_pandas, members


def relax_rules(state: ModelState, rules: Any, per_unit: bool) -> None:
    """Changes the state. The penalty of the soft rules that it had becomes its first objective."""
    with naming("rules"):
        is_weighted = isinstance(rules, Mapping) or is_pandas(rules, "Series")
        given = list(rules.items()) if is_weighted else [(name, 1) for name in flatten(rules, members)]
        if not given or not all(isinstance(name, str) for name, _ in given):
            raise TypeError(f'rules has names with their weights, as {{"holidays": 3, "cover": 10}}, not {rules!r}')
        weights = {name: as_weight(weight, may_be_zero=False) for name, weight in given}
        names = {each.name for each in state.statements if each.name is not None}
        for name in weights.keys() - names:
            if any(each.statement.name == name for each in state.soft):
                raise ModelError(f"{name!r} is soft already")
            raise ModelError(f"no constraint is named {name!r}{nearest(name, names)}")
    statements = list(unwrapped(each for each in state.statements if each.name in weights))
    state.goals = state.problem().goals
    state.soft = soft_rules(statements, [weights[each.name or ""] for each in statements], per_unit)
    state.statements = Statements(each for each in state.statements if each.name not in weights)
