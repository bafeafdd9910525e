"""Turns a model into one with only binary constraints: the dual and the hidden variable encodings.

Each gives a new model that has the old one's variables and objective, and the same solutions on them. The source is
Stergiou and Walsh, 1999.
"""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.constraints.tables import Table
from propsolve.errors import SizeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.model import Model, state_of
from propsolve.problem.statements import Statements
from propsolve.support import ranges
from propsolve.translate import Translator, post_model
from propsolve.translate.levels.listing import allowed_rows
from propsolve.translate.levels.wrapping import inside

MAX_ROWS = 1 << 22
MAX_PAIRS = 1 << 26


class Choice(NamedTuple):
    """The variable that stands for a constraint: it picks one of the `rows` that this allows on `scope`."""

    variable: Variable
    scope: list[Variable]
    rows: NDArray[np.int64]

    def link(self, column: int) -> Table:
        rows = np.column_stack([np.arange(len(self.rows)), self.rows[:, column]])
        return Table([self.variable, self.scope[column]], rows)

    def project(self, positions: list[int]) -> NDArray[np.int64]:
        columns = [x.position for x in self.scope]
        return self.rows[:, [columns.index(position) for position in positions]]


def with_choices(model: Model, prefix: str) -> tuple[Model, list[Choice]]:
    """A copy where each constraint on two variables or more has given way to a variable, as yet unlinked."""
    if not isinstance(model, Model):
        raise TypeError(f"an encoding takes a ps.Model, not {model!r}")
    encoded = model.copy()
    constraints, state_of(encoded).statements = encoded.constraints, Statements()
    translator = Translator(Clock(Limits()))
    post_model(translator, encoded.variables, [], "model")
    choices: list[Choice] = []
    leaves: list[Expression] = [each for each in walk.postorder(constraints, inside) if not inside(each)]
    for constraint in leaves:
        scope = walk.scope(constraint)
        if len(scope) < 2:
            encoded.add(constraint)
            continue
        rows = allowed_rows(translator, constraint, scope, MAX_ROWS)
        if rows is None:
            tuples = math.prod(ranges.size(x.ranges) for x in scope)
            raise SizeError(f"{constraint!r} is too large to encode: its scope has about 10**{len(str(tuples))} tuples")
        if len(rows):
            choices.append(Choice(encoded.int_var(0, len(rows) - 1, f"{prefix}[{len(choices)}]"), scope, rows))
        else:
            encoded.add(False)
    return encoded, choices


def hidden_variable_encoding(model: Model) -> Model:
    """Each constraint becomes a variable over its tuples, with a binary table to each variable of its scope."""
    encoded, choices = with_choices(model, "hidden")
    encoded.add(choice.link(column) for choice in choices for column in range(len(choice.scope)))
    return encoded


def agreement(first: Choice, second: Choice, positions: list[int]) -> Table:
    cells = len(first.rows) * len(second.rows)
    if cells > MAX_PAIRS:
        raise SizeError(f"the dual encoding would compare {cells:,} pairs of tuples, and {MAX_PAIRS:,} fit")
    both = np.concatenate([first.project(positions), second.project(positions)])
    codes = np.unique(both, axis=0, return_inverse=True)[1].ravel()
    agree = codes[: len(first.rows), np.newaxis] == codes[len(first.rows) :]
    return Table([first.variable, second.variable], np.argwhere(agree))


def dual_encoding(model: Model) -> Model:
    """Each constraint becomes a variable over its tuples, and those that share variables must agree on them.

    An original variable hangs from one of these, so that results and the objective can read it.
    """
    encoded, choices = with_choices(model, "dual")
    holders = defaultdict(list)
    for number, choice in enumerate(choices):
        for column, x in enumerate(choice.scope):
            if x.position not in holders:
                encoded.add(choice.link(column))
            holders[x.position].append(number)
    shared = defaultdict(list)
    for position, numbers in holders.items():
        for pair in combinations(numbers, 2):
            shared[pair].append(position)
    encoded.add(agreement(choices[first], choices[second], positions) for (first, second), positions in shared.items())
    return encoded
