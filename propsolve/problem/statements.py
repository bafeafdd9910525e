"""Remembers the name and the line of each constraint that was added, for printing, explaining and removing."""

from __future__ import annotations

import copy
import linecache
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from attrs import evolve, field, frozen

from propsolve.constraints.base import DomainConsistent
from propsolve.constraints.custom import Custom, Propagator
from propsolve.errors import ModelError
from propsolve.expressions import making, walk
from propsolve.expressions.base import PLAIN_BOOL, Constant, Expression
from propsolve.expressions.logic import And, Junction, Not
from propsolve.expressions.sets import ABSENT, PRESENT
from propsolve.levels.base import StrongConsistency
from propsolve.support.containers import flatten, members

MAX_PLACES = 5
# A file, a line, and whether the file is a Python program.
Place = tuple[str, int, bool]


@frozen(eq=False)
class Statement:
    """A constraint, with the name and the place of the call that added it."""

    constraint: Expression
    name: str | None
    file: str
    line: int
    # False for one that was read from a file.
    _is_python: bool = field(default=False, repr=False)

    def _place(self) -> str:
        source = linecache.getline(self.file, self.line).strip() if self.file.endswith(".py") else ""
        return f"{self.file}, line {self.line}{': ' * bool(source)}{source}"

    def _title(self) -> str:
        return repr(self.constraint) if self.name is None else f"{self.name}: {self.constraint!r}"

    def __str__(self) -> str:
        return f"{self._title()}\n    {self._place()}"


@frozen(eq=False)
class Rule(Statement):
    """All the statements of one name, as one. Its place is that of the first."""

    statements: tuple[Statement, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, statements: Sequence[Statement]) -> Rule:
        first, parts = statements[0], [each.constraint for each in statements]
        whole = And(parts) if parts[1:] else parts[0]
        return cls(whole, first.name, first.file, first.line, first._is_python, tuple(statements))

    def _title(self) -> str:
        return f"{self.name}: {len(self.statements):,} constraints" if self.statements[1:] else super()._title()


class Statements:
    """The statements of a model, in order. It only grows, so a snapshot can share its lists.

    Few statements of a large model are ever looked at. So one without a name is kept as its `Place` until then.
    """

    def __init__(self, statements: Iterable[Statement] = ()) -> None:
        self.entries: list[Any] = list(statements)
        self.stated: list[Expression] = [each.constraint for each in self.entries]
        self.count = len(self.entries)
        # Each place once: one line of a loop may add a million constraints.
        self.places: dict[Place, Place] = {}

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Statement]:
        entries = self.entries
        for position in range(self.count):
            if type(entry := entries[position]) is tuple:
                entry = entries[position] = making.statement(Statement, self.stated[position], None, *entry)
            yield entry

    def __getstate__(self) -> dict[str, Any]:
        """With lists of its own, so a copy can grow."""
        count = self.count
        return {"entries": self.entries[:count], "stated": self.stated[:count], "count": count, "places": {}}

    def constraints(self) -> tuple[Expression, ...]:
        return tuple(islice(self.stated, self.count))

    def snapshot(self) -> Statements:
        """Only to be read."""
        twin = Statements()
        twin.entries, twin.stated, twin.count = self.entries, self.stated, self.count
        return twin

    def extend(self, statements: Sequence[Statement]) -> None:
        self.put([each.constraint for each in statements], statements)

    def add_at(self, place: Place, constraints: Sequence[Expression]) -> None:
        self.put(constraints, [self.places.setdefault(place, place)] * len(constraints))

    def put(self, constraints: Sequence[Expression], entries: Sequence[Statement | Place]) -> None:
        """The count changes last, so that Ctrl-C cannot leave the lists out of step."""
        count = self.count
        self.stated[count:] = constraints
        self.entries[count:] = entries
        self.count = count + len(constraints)


def place_of_caller(helpers: int = 0) -> Place:
    """For an `advised` method that users call, which asks through so many `helpers`."""
    caller = sys._getframe(3 + helpers)
    return caller.f_code.co_filename, caller.f_lineno, True


def stated_by_caller(constraints: Iterable[Expression], name: str | None) -> list[Statement]:
    """For an `advised` method that users call: the place is that of the call."""
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a name is a string, not {name!r}")
    place = place_of_caller(helpers=1)
    return [making.statement(Statement, each, name, *place) for each in constraints]


def wrapped(node: Expression) -> Sequence[Expression]:
    """What a node holds only to choose its consistency."""
    return node.args if isinstance(node, StrongConsistency | DomainConsistent) else ()


def parts_of(node: Expression) -> Sequence[Expression]:
    """The constraints that a conjunction or a wrapper stands for."""
    return node.args if type(node) is And else wrapped(node)


def plain_bools(statements: Iterable[Statement]) -> Iterator[tuple[bool, Statement]]:
    """The constants that stand as conditions in a program's statements, but for those that sets are made of."""
    seen: set[Expression] = {ABSENT, PRESENT}
    for statement in statements:
        nodes = [statement.constraint] if statement._is_python else []
        for node in nodes:
            if isinstance(node, Constant | Junction | Not | StrongConsistency | DomainConsistent) and node not in seen:
                seen.add(node)
                nodes += node.args
                if isinstance(node, Constant):
                    yield bool(node.value), statement


def plain_bool_note(statements: Iterable[Statement]) -> list[str]:
    """Lines that say where a plain True or False was added, if anywhere: `x in {1, 2}` gives one unnoticed."""
    found = {(value, each.file, each.line): each for value, each in plain_bools(statements)}
    lines = [
        f"A plain {value} was added at {each._place()}" for (value, _, _), each in islice(found.items(), MAX_PLACES)
    ]
    return [*lines, PLAIN_BOOL] if lines else []


def unwrapped(statements: Iterable[Statement]) -> Iterator[Statement]:
    for statement in statements:
        for node in walk.postorder([statement.constraint], wrapped):
            if not wrapped(node):
                yield evolve(statement, constraint=node)


class Removal:
    """One call of `Model.remove`: it drops statements by name, and constraints wherever they are wrapped."""

    def __init__(self, targets: Any, statements: Collection[Statement]) -> None:
        def read(collection: Any) -> Iterable[Any]:
            """A dict whose keys are statements, or the names of some, stands for those."""
            if isinstance(collection, Mapping):
                names = {each.name for each in statements}
                if all(isinstance(key, Statement) or key in names for key in collection):
                    return collection
            return members(collection)

        items = [each.name if isinstance(each, Rule) else each for each in flatten(targets, read)]
        items = [each.constraint if isinstance(each, Statement) else each for each in items]
        self.targets = {self.key(each): each for each in items}
        self.missing = dict(self.targets)

    @staticmethod
    def key(target: Any) -> str | int:
        """A user's propagator gets a new node at each use."""
        if isinstance(target, Custom):
            return id(target.propagator)
        if not isinstance(target, str | Expression | Propagator):
            raise TypeError(f"remove takes constraints or their names, not {target!r}")
        return target if isinstance(target, str) else id(target)

    def hits(self, target: Any) -> bool:
        self.missing.pop(self.key(target), None)
        return self.key(target) in self.targets

    def apply(self, statement: Statement) -> Statement | None:
        left: dict[Expression, Expression | None] = {}
        for node in walk.postorder([statement.constraint], wrapped):
            inside = [each for arg in wrapped(node) if (each := left[arg]) is not None]
            if self.hits(node) or (wrapped(node) and not inside):
                left[node] = None
            elif list(map(id, inside)) == list(map(id, wrapped(node))):
                left[node] = node
            else:
                left[node] = copy.copy(node)
                object.__setattr__(left[node], "args", tuple(inside))
        constraint = left[statement.constraint]
        is_named = statement.name is not None and self.hits(statement.name)
        return None if is_named or constraint is None else evolve(statement, constraint=constraint)

    def check_all_found(self) -> None:
        for target in self.missing.values():
            if isinstance(target, str):
                raise ModelError(f"no constraint is named {target!r}")
            raise ModelError(f"{target!r} is not in the model: remove takes the very object that was added, or a name")
