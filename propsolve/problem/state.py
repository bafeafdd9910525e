"""What a model holds. `Model` checks what users give it; file readers and the other front ends come straight here."""

from __future__ import annotations

import copy
import math
import os
import threading
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propcore.constants import LIMIT
from propsolve.errors import RangeError, naming
from propsolve.expressions import making
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.intervals import Interval
from propsolve.expressions.walk import check_owned
from propsolve.problem.declared import Declared, Table
from propsolve.problem.fleet import Fleet
from propsolve.problem.snapshot import Goal, Problem
from propsolve.problem.soft import SoftRule, penalty_of, priced
from propsolve.problem.statements import Statement, Statements
from propsolve.support.containers import is_collection, is_pandas
from propsolve.support.ranges import Ranges
from propsolve.support.timeline import Origin, Timeline

MAX_SPARSITY = 16


def check_domain(domain: Ranges) -> None:
    if domain[0][0] < -LIMIT or domain[-1][1] > LIMIT:
        raise RangeError(f"a domain must lie within ±(2**62 - 1), not {domain[0][0]}..{domain[-1][1]}")


class ModelState:
    """The variables, constraints and objectives of one model, as they change. `model.state_of` gives it."""

    def __init__(self, timeline: Timeline | None = None) -> None:
        self.timeline = timeline
        self.variables: list[Variable] = []
        self.statements = Statements()
        self.soft: list[SoftRule] = []
        self.intervals: list[Interval] = []
        self.fleets: list[Fleet] = []
        self.goals: tuple[Goal, ...] = ()
        # The values of a plan that is kept, which are the hints of a call that has none.
        self.start: dict[Expression, int] = {}
        # Positions of variables that are not enumerated unless something mentions them: a file format's rule.
        self.optional: frozenset[int] = frozenset()
        # Positions of variables that do not make solutions differ: FlatZinc's introduced ones.
        self.hidden: frozenset[int] = frozenset()
        # From a file with symbolic variables: the symbols by number, and the positions of those variables.
        self.symbols: tuple[tuple[str, ...], frozenset[int]] = (), frozenset()
        self.tables: list[Table] = []
        # Marks the variables made here, to tell them from those of another model.
        self.origin = self.new_origin()
        # Held to change the model or to take a snapshot of it, and never during a search.
        self.lock = threading.RLock()

    def new_origin(self) -> bytes:
        if self.timeline is None:
            return os.urandom(12)
        origin = Origin(os.urandom(12))
        origin.timeline = self.timeline
        return origin

    def new_variable(self, domain: Ranges, name: str | None) -> Variable:
        check_domain(domain)
        with self.lock:
            variable = making.variable(Variable, name, domain, len(self.variables), self.origin)
            self.variables.append(variable)
        return variable

    def new_variables(self, domains: Sequence[Ranges], names: Sequence[str | None]) -> list[Variable]:
        """If one is refused, none is added."""
        for domain in domains:
            check_domain(domain)
        with self.lock:
            made = [
                making.variable(Variable, name, domain, position, self.origin)
                for position, (domain, name) in enumerate(zip(domains, names, strict=True), len(self.variables))
            ]
            self.variables += made
        return made

    def note_array(self, array: NDArray[Any], name: str | None = None, axes: Sequence[Sequence[Any]] = ()) -> None:
        """Neighbourhoods follow the rows and the columns of arrays. What is no variable is a gap."""
        if array.size > 2:
            positions = [x.position if type(x) is Variable else -1 for x in array.flat]
            with self.lock:
                self.tables.append(Table(name, np.array(positions, np.int64).reshape(array.shape), axes))

    def note_keyed(self, keys: Sequence[Any], variables: Sequence[Variable], name: str | None) -> None:
        """Keys that are tuples of one length make an array with an axis for each place, unless most of it is gaps."""
        is_grid = len({len(key) if isinstance(key, tuple) else 0 for key in keys}) == 1 and isinstance(keys[0], tuple)
        axes = (
            [{part: place for place, part in enumerate(dict.fromkeys(parts))} for parts in zip(*keys, strict=True)]
            if is_grid
            else []
        )
        if not axes or math.prod(map(len, axes)) > MAX_SPARSITY * len(keys):
            self.note_array(np.fromiter(variables, object))
            return
        grid = np.empty([len(axis) for axis in axes], object)
        for key, x in zip(keys, variables, strict=True):
            grid[tuple(axis[part] for axis, part in zip(axes, key, strict=True))] = x
        self.note_array(grid, name, list(map(list, axes)))

    def set_goals(self, objectives: Sequence[Any], maximize: bool) -> None:
        for each in objectives:
            if is_collection(each):
                verb = "maximize" if maximize else "minimize"
                # Python's sum would add up the keys of a dict, or the names of the columns.
                total = "ps.Sum" if isinstance(each, Mapping) or is_pandas(each, "DataFrame") else "sum"
                raise TypeError(
                    f"an objective is one expression: write {verb}({total}(xs)), or {verb}(a, b) to rank two"
                )
        with naming("objective"):
            goals = tuple(Goal.of(each, maximize) for each in objectives)
        check_owned(self.variables, [each.expression for each in goals])
        with self.lock:
            self.goals = goals

    def hard_and_soft(self) -> list[Statement]:
        return [*self.statements, *(each.statement for each in self.soft)]

    def declared(self) -> Declared:
        return Declared(tuple(self.intervals), tuple(self.fleets), tuple(self.tables), self.timeline)

    def problem(self, assumptions: tuple[Expression, ...] = ()) -> Problem:
        """A snapshot for one call to work on."""
        with self.lock:
            goals = self.goals
            rules = [each for each in self.soft if not (goals and each.is_price)]
            if len(rules) < len(self.soft):
                goals = (priced(goals[0], [each for each in self.soft if each.is_price]), *goals[1:])
            soft = tuple(each.statement.constraint for each in rules)
            penalty = [penalty_of(rules)] if soft else []
            by_name: dict[str | None, list[SoftRule]] = {}
            for rule in rules:
                by_name.setdefault(rule.statement.name, []).append(rule)
            problem = Problem(
                tuple(self.variables),
                self.statements.constraints() + assumptions,
                (*penalty, *goals),
                soft,
                hidden=self.hidden,
                statements=self.statements.snapshot(),
                arrays=tuple(each.positions for each in self.tables),
                penalties=tuple(
                    (name, penalty_of(own) if len(by_name) > 1 else penalty[0]) for name, own in by_name.items()
                ),
                declared=self.declared(),
            )
        return problem.with_idle(self.optional)

    def copy(self) -> ModelState:
        return copy.copy(self)

    def __getstate__(self) -> dict[str, Any]:
        """The attributes as they are at one moment, with lists of their own."""
        with self.lock:
            attributes = self.__dict__ | {
                name: list(self.__dict__[name]) for name in ("variables", "soft", "tables", "intervals", "fleets")
            }
            attributes["statements"] = copy.copy(self.statements)
        del attributes["lock"]
        return attributes

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self.lock = threading.RLock()
        self.origin = self.new_origin()
