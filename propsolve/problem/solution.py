"""A value for each variable of a model, and the reading of expressions, arrays and tables in it."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, overload

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from propsolve.errors import ModelError
from propsolve.expressions.base import Constraint, Expression, Operand, Variable, as_expression, timeline_in
from propsolve.expressions.decimals import Number, Scaled
from propsolve.expressions.evaluation import evaluate
from propsolve.expressions.intervals import Interval, Placement
from propsolve.expressions.sets import SetExpression
from propsolve.expressions.walk import check_owned
from propsolve.problem.declared import Declared
from propsolve.problem.saved_plans import saved_plan
from propsolve.support import foreign
from propsolve.support.columnar import is_columnar
from propsolve.support.containers import Symbolic, is_collection, is_of_expressions, is_pandas, members
from propsolve.support.printing import MAX_LINES, Grid, Printable, listed
from propsolve.support.scalars import is_decimal, is_infinite

Key = TypeVar("Key")


def lookup(key: Any, read: Callable[[Any], Any]) -> Any:
    """Apply `read` to an expression or a set, or throughout an array, a dict, a DataFrame or nested iterables."""
    if type(key) is Variable:
        return read(key)
    if isinstance(key, np.ndarray):
        result = np.empty(key.shape, object)
        for index, item in np.ndenumerate(key):
            result[index] = lookup(item, read)
        fits = all(isinstance(value, int) and abs(value) < 2**63 for value in result.flat)
        has_floats = any(isinstance(value, float) for value in result.flat)
        is_real = has_floats and all(isinstance(value, int | float) for value in result.flat)
        return result.astype(np.int64 if fits else float if is_real else object)
    if is_of_expressions(key) or (is_pandas(key, "Series") and any(isinstance(each, Interval) for each in key)):
        values = [
            value if is_missing else lookup(value, read) for value, is_missing in zip(key, key.isna(), strict=True)
        ]
        return sys.modules["pandas"].Series(values, index=key.index, name=key.name, dtype=None if values else int)
    if is_pandas(key, "DataFrame"):
        return read_frame(key, read)
    if isinstance(key, Mapping):
        return {name: lookup(item, read) for name, item in key.items()}
    if isinstance(key, SetExpression | Interval | Scaled):
        return read(key)
    if isinstance(key, str):
        raise TypeError(f"a name is only a label: index by the variable itself, as result[x], not by {key!r}")
    if is_decimal(key) or is_infinite(key):
        return key
    if isinstance(key, Operand) or not is_collection(key):
        return read(as_expression(key))
    items = [lookup(item, read) for item in (members(key) if isinstance(key, Iterator) or is_columnar(key) else key)]
    return tuple(items) if isinstance(key, tuple) else items


def read_frame(frame: Any, read: Callable[[Any], Any]) -> Any:
    """Beside columns of variables by keys, the data stay as they are."""
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    if not any(map(is_of_expressions, columns)):
        return type(frame)(lookup(frame.to_numpy(dtype=object), read), index=frame.index, columns=frame.columns)
    frame = frame.copy()
    for place, column in enumerate(columns):
        if any(isinstance(each, Symbolic) for each in column) or is_of_expressions(column):
            frame.isetitem(place, lookup(column, read))
    return frame


@frozen(eq=False, repr=False)
class Solution(Printable):
    """A value for each variable. `solution[x]` reads a variable or an expression, or an array, list or dict of them."""

    _variables: Sequence[Variable]
    _values: Sequence[int] | None
    _declared: Declared = field(default=Declared(), kw_only=True)

    @overload
    def __getitem__(self, key: Interval) -> Placement | None: ...
    @overload
    def __getitem__(self, key: Constraint) -> bool: ...
    @overload
    def __getitem__(self, key: Expression) -> int: ...
    @overload
    def __getitem__(self, key: Scaled) -> Number: ...
    @overload
    def __getitem__(self, key: SetExpression) -> frozenset[int]: ...
    @overload
    def __getitem__(self, key: NDArray[Any]) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: Mapping[Key, Interval]) -> dict[Key, Placement | None]: ...
    @overload
    def __getitem__(self, key: Mapping[Key, Expression]) -> dict[Key, int]: ...
    @overload
    def __getitem__(self, key: Sequence[Interval]) -> Sequence[Placement | None]: ...
    @overload
    def __getitem__(self, key: Sequence[Expression]) -> Sequence[int]: ...
    @overload
    def __getitem__(self, key: object) -> Any: ...

    def __getitem__(self, key: Any) -> Any:
        self._require_values()
        return lookup(key, self._value_of)

    def _require_values(self) -> None:
        """A result may have none."""

    def to_dict(self, over: Any = None) -> dict[str, Any]:
        """The plan by names and keys, with a version, ready for JSON. `hints=` and `Model.keep` take it in any model.

        It holds all the variables, tasks and fleets, or those in `over`. Each needs a name of its own.
        """
        self._require_values()
        return saved_plan(self, self._variables, self._declared, over)

    def _value_of(self, expression: Expression | SetExpression | Interval | Scaled) -> Any:
        assert self._values is not None
        if isinstance(expression, Scaled):
            if expression.infinity and self._value_of(expression.infinity.when):
                return expression.infinity.sign * math.inf
            return expression.unit.amount(int(self._value_of(expression.numerator)))
        if isinstance(expression, Interval):
            return self._placement(expression) if self._value_of(expression.present) else None
        if isinstance(expression, SetExpression):
            return frozenset(value for value, flag in expression.flags.items() if self._value_of(flag))
        if type(expression) is Variable and expression.position < len(self._variables):
            if self._variables[expression.position] is expression:
                return self._values[expression.position]
        check_owned(self._variables, [expression])
        value = evaluate(expression, self._values)
        if value is None:
            raise ModelError(f"{expression!r} is undefined in this solution")
        return bool(value) if isinstance(expression, Constraint) else value

    def _placement(self, task: Interval) -> Placement:
        start, duration, end = map(self._value_of, (task.start, task.duration, task.end))
        if timeline := task.timeline or timeline_in(self._variables[:1]):
            return Placement(timeline.moment(start), timeline.duration(duration), timeline.moment(end))
        return Placement(start, duration, end)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            advice = ": read values by indexing, as result[x]" if name.lower().startswith(("value", "solution")) else ""
            advice = foreign.advice(name, foreign.OF_RESULTS) or advice
            raise AttributeError(f"a {type(self).__name__} has no {name!r}{advice}", name=name, obj=self)

    # Without this, Python would iterate by reading solution[0], solution[1]... for ever.
    __iter__ = None

    def _named_values(self) -> list[tuple[str, str]]:
        """The items of a one-dimensional array, or of the row of a larger one, stand together."""
        groups: list[tuple[str, Any]] = []
        for x, value in zip(self._variables, self._values or (), strict=False):
            if groups and isinstance(groups[-1][1], list) and x.name == f"{groups[-1][0]}[{len(groups[-1][1])}]":
                groups[-1][1].append(value)
            elif len(groups) > MAX_LINES:
                break
            else:
                groups.append((x.name[:-3], [value]) if x.name.endswith("[0]") else (x.name, value))
        rows = [(name, listed(value) if isinstance(value, list) else str(value)) for name, value in groups]
        return rows if len(rows) <= MAX_LINES else [*rows[:MAX_LINES], ("...", "...")]

    def _parts(self) -> list[str | Grid]:
        return [Grid(("variable", "value"), self._named_values(), 2)]

    def __repr__(self) -> str:
        pairs = [name if name == value == "..." else f"{name}={value}" for name, value in self._named_values()]
        return f"Solution({', '.join(pairs)})"
