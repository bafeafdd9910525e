"""What a model holds. `Model` checks what users give it; file readers and the other front ends come straight here."""

from __future__ import annotations

import copy
import os
import threading
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.constants import LIMIT
from propsolve.errors import RangeError
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import Expression, Variable, as_expression
from propsolve.solving.problem import Goal, Problem
from propsolve.solving.results import check_owned
from propsolve.solving.statements import Statement
from propsolve.support.containers import is_collection, is_pandas
from propsolve.support.ranges import Ranges


class ModelState:
    """The variables, constraints and objectives of one model, as they change. `model.state_of` gives it."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.statements: list[Statement] = []
        # Each soft constraint, with its weight.
        self.soft: list[tuple[Statement, int]] = []
        self.goals: tuple[Goal, ...] = ()
        # Positions of variables that are not enumerated unless something mentions them: a file format's rule.
        self.optional: frozenset[int] = frozenset()
        # Positions of variables that do not make solutions differ: FlatZinc's introduced ones.
        self.hidden: frozenset[int] = frozenset()
        # From a file with symbolic variables: the symbols by number, and the positions of those variables.
        self.symbols: tuple[tuple[str, ...], frozenset[int]] = (), frozenset()
        # The positions of the variables of each declared array, in its shape, with -1 for a gap.
        self.arrays: list[NDArray[np.int64]] = []
        # Marks the variables made here, to tell them from those of another model.
        self.origin = os.urandom(12)
        # Held to change the model or to take a snapshot of it, and never during a search.
        self.lock = threading.RLock()

    def new_variable(self, domain: Ranges, name: str | None) -> Variable:
        if domain[0][0] < -LIMIT or domain[-1][1] > LIMIT:
            raise RangeError(f"a domain must lie within ±(2**62 - 1), not {domain[0][0]}..{domain[-1][1]}")
        with self.lock:
            position = len(self.variables)
            variable = Variable((), f"_{position}" if name is None else str(name), domain, position, self.origin)
            self.variables.append(variable)
        return variable

    def note_array(self, array: NDArray[Any]) -> None:
        """Neighbourhoods follow the rows and the columns of arrays. What is no variable is a gap."""
        if array.size > 2:
            positions = [x.position if type(x) is Variable else -1 for x in array.flat]
            with self.lock:
                self.arrays.append(np.array(positions, np.int64).reshape(array.shape))

    def set_goals(self, objectives: Sequence[Any], maximize: bool) -> None:
        for each in objectives:
            if is_collection(each):
                verb = "maximize" if maximize else "minimize"
                # Python's sum would add up the keys of a dict, or the names of the columns.
                total = "ps.Sum" if isinstance(each, Mapping) or is_pandas(each, "DataFrame") else "sum"
                raise TypeError(
                    f"an objective is one expression: write {verb}({total}(xs)), or {verb}(a, b) to rank two"
                )
        expressions = list(map(as_expression, objectives))
        check_owned(self.variables, expressions)
        with self.lock:
            self.goals = tuple(Goal(each, maximize) for each in expressions)

    def hard_and_soft(self) -> list[Statement]:
        return [*self.statements, *(each for each, _ in self.soft)]

    def problem(self, assumptions: tuple[Expression, ...] = ()) -> Problem:
        """A snapshot for one call to work on."""
        with self.lock:
            soft = tuple(statement.constraint for statement, _ in self.soft)
            penalty = [Goal(Sum(weight * ~each.constraint for each, weight in self.soft))] if soft else []
            problem = Problem(
                tuple(self.variables),
                tuple([statement.constraint for statement in self.statements]) + assumptions,
                (*penalty, *self.goals),
                soft,
                hidden=self.hidden,
                statements=tuple(self.statements),
                arrays=tuple(self.arrays),
            )
        return problem.with_idle(self.optional)

    def copy(self) -> ModelState:
        return copy.copy(self)

    def __getstate__(self) -> dict[str, Any]:
        """The attributes as they are at one moment, with lists of their own."""
        with self.lock:
            attributes = self.__dict__ | {
                name: list(self.__dict__[name]) for name in ("variables", "statements", "soft", "arrays")
            }
        del attributes["lock"]
        return attributes

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self.lock = threading.RLock()
        self.origin = os.urandom(12)
