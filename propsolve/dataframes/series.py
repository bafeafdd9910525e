"""Variables by a pandas index: a Series of the type "expression", and the DataFrames that are made of one.

These know their labels, which the type alone does not. So they can pair labels in comparisons, and refuse data of
which no label matches.
"""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Mapping, Sequence
from functools import partial, partialmethod
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from pandas.api.extensions import register_series_accessor

from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.counting import NValues
from propsolve.dataframes.column import ExpressionColumn, ExpressionType
from propsolve.dataframes.missing import NO_MATCH, Lost, report_skipped, some_of
from propsolve.dataframes.windows import Windows
from propsolve.errors import ModelError
from propsolve.expressions.arrays import plain
from propsolve.expressions.decimals import Scaled
from propsolve.expressions.labelled import Labelled, values_at
from propsolve.expressions.logic import And
from propsolve.support.containers import Symbolic, is_collection, is_of_expressions
from propsolve.support.pairing import is_default
from propsolve.support.scalars import is_missing

OPERATORS = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow")
ARITHMETIC = [form.format(name) for name in OPERATORS for form in ("{}", "r{}", "__{}__", "__r{}__")]
ARITHMETIC += ["multiply", "subtract", "div", "divide", "rdiv"]
# The other methods that align a Series, and would take a label that it lacks for False or for a missing value.
ALIGNING = ("eq", "ne", "lt", "le", "gt", "ge", "where", "mask", "dot", "combine")


def at_labels(data: Any, index: Any, role: str) -> list[Any]:
    """One value for each label. A Series on some named levels of the index serves all the labels that share those."""
    names = data.index.names if isinstance(data, pd.Series) else [None]
    if None not in names and set(names) <= set(index.names) and names != index.names:
        parts = [index.get_level_values(name) for name in names]
        return values_at(data, list(zip(*parts, strict=True)) if parts[1:] else list(parts[0]), role)
    return values_at(data, list(index), role)


def for_each_of(series: pd.Series, data: Any, role: str) -> list[Any]:
    """One value of the data for each expression."""
    return at_labels(series._relabelled(data) if isinstance(series, ExpressionSeries) else data, series.index, role)


def refuse_if_apart(ours: pd.Index, theirs: pd.Index) -> None:
    """Labels meet as pandas aligns them, also on a level that they share."""
    if len(ours) and len(theirs) and not ours.equals(theirs):
        if pd.Series(0, ours).align(pd.Series(0, theirs), join="inner")[0].empty:
            sides = (some_of(each[:2].tolist()) for each in (ours, theirs))
            raise ModelError(NO_MATCH.format(" (they begin with {}, and the data with {})".format(*sides)))


def noting_labels(result: Any, operand: Any) -> Any:
    """The `result` of arithmetic, with a `Lost` that has its label wherever an expression of the `operand` went."""
    if result.ndim == 1:
        for place in np.flatnonzero(result.isna()).tolist() if is_of_expressions(result) else ():
            if isinstance(cell := result.array[place], Lost) and isinstance(cell.place, Symbolic):
                result.array.cells[place] = Lost.at(result.index[place : place + 1].tolist()[0])
    elif result.columns.is_unique and operand.index.is_unique:
        # A column that one side lacks never reaches its type.
        for name, column in operand.items():
            if is_of_expressions(column) and name in result and result[name].isna().any():
                cells = result[name].to_numpy(object, copy=True)
                for place, (row, own) in enumerate(column.reindex(result.index).items()):
                    if isinstance(own, Symbolic) and is_missing(cells[place]):
                        cells[place] = Lost.at((row, name))
                result[name] = ExpressionColumn(cells)
    return result


def is_plain_dict(value: Any) -> bool:
    """A `Labelled` has operators of its own."""
    return isinstance(value, Mapping) and not isinstance(value, Labelled)


def aligning(name: str, base: type) -> Callable[..., Any]:
    """The method of pandas, on arguments of which some label matches."""

    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        arguments = tuple(map(self._relabelled, arguments))
        if name in ARITHMETIC and self.ndim == 1 and arguments and is_plain_dict(arguments[0]):
            values = at_labels(arguments[0], self.index, "other side's values")
            arguments = np.fromiter(values, object, len(self)), *arguments[1:]
        options = {key: self._relabelled(each) for key, each in options.items()}
        other = arguments[0] if arguments else options.get("cond", options.get("other"))
        if isinstance(other, pd.Series | pd.DataFrame) and options.keys().isdisjoint(("fill_value", "level")):
            if other.ndim == self.ndim:
                for pair in zip(self.axes, other.axes, strict=True):
                    refuse_if_apart(*pair)
            elif self.ndim == 2 and name in ARITHMETIC:
                axis = arguments[1] if arguments[1:] else options.get("axis")
                refuse_if_apart(self.index if axis in (0, "index", "rows") else self.columns, other.index)
        result = getattr(base, name)(self, *arguments, **options)
        return noting_labels(result, self) if name in ARITHMETIC and result is not NotImplemented else result

    method.__name__, method.__doc__ = name, getattr(base, name).__doc__
    return method


def by_label(name: str) -> Callable[..., Any]:
    """pandas compares only under the same labels in the same order. This pairs them, and refuses one that is odd."""

    def method(self: ExpressionSeries, other: Any) -> Any:
        if isinstance(other, pd.DataFrame):
            return NotImplemented
        other = self._relabelled(other)
        if isinstance(other, Mapping):
            other = pd.Series(np.fromiter(other.values(), object), index=list(other))
        if isinstance(other, pd.Series) and not other.index.equals(self.index):
            if other.index.nlevels > self.index.nlevels:
                spread = series_of(at_labels(self, other.index, "left side's values"), other.index)
                return method(spread, other)
            if other.index.nlevels == self.index.nlevels and set(other.index.names) == set(self.index.names):
                is_named = None not in self.index.names and self.index.nlevels > 1
                other = other.reorder_levels(self.index.names) if is_named else other
            if other.index.nlevels == self.index.nlevels and len(odd := other.index[~other.index.isin(self.index)]):
                raise ModelError(f"only one side has the label {reprlib.repr(odd[0])}: select or reindex one of them")
            other = np.fromiter(at_labels(other, self.index, "other side's values"), object)
        elif is_collection(other):
            other = other.array if isinstance(other, pd.Series) else plain(other)
            if len(other) != len(self):
                raise ModelError(f"there are {len(self)} labels, and a list of {len(other)} values")
        result = ExpressionSeries(getattr(self.array, name)(other), index=self.index)
        return noting_labels(result.__finalize__(self), self)

    return method


def made_series(*arguments: Any, **options: Any) -> pd.Series:
    """What is computed from expressions and holds none is a plain Series."""
    made = pd.Series(*arguments, **options)
    is_new = isinstance(arguments[0] if arguments else options.get("data"), list | np.ndarray)
    if is_new and made.dtype == object and "dtype" not in options:  # as from `apply`
        made = made.astype(ExpressionType()) if any(isinstance(each, Symbolic) for each in made) else made
    return ExpressionSeries(made) if is_of_expressions(made) else made


def made_frame(*arguments: Any, **options: Any) -> pd.DataFrame:
    made = pd.DataFrame(*arguments, **options)
    return ExpressionFrame(made) if any(isinstance(each, ExpressionType) for each in made.dtypes) else made


class OfExpressions:
    """What a Series and a DataFrame of expressions have in common."""

    def _windows(self: Any, kind: str, *arguments: Any, **options: Any) -> Windows:
        return Windows(self, operator.methodcaller(kind, *arguments, **options))

    rolling, expanding = partialmethod(_windows, "rolling"), partialmethod(_windows, "expanding")

    def round(self: Any, decimals: Any = 0, *arguments: Any, **options: Any) -> Any:
        """pandas leaves what it takes for no number as it is, which is right only for integers."""
        has_decimals = any(isinstance(each, Scaled) for each in self.to_numpy(object).flat)
        if has_decimals or (pd.Series(decimals) < 0).any():
            raise TypeError("expressions cannot be rounded: round the data, or divide integers with //")
        return super().round(decimals, *arguments, **options)  # type: ignore[misc]


def in_order(compare: Callable[[Any, Any], Any]) -> property:
    return property(lambda self: not self.hasnans and And(compare(*pair) for pair in pairwise(self)))


class ExpressionSeries(OfExpressions, pd.Series):
    """A Series of expressions that has `implies`, and that pairs labels in comparisons as pandas does in arithmetic.

    If its keys came from a column of a table, `_source` has the index of that table and those keys.
    """

    # Above that of a plain Series, and below that of a DataFrame.
    __pandas_priority__ = 3500
    _metadata: ClassVar[list[str]] = [*pd.Series._metadata, "_source"]
    _source: tuple[pd.Index, pd.Index] | None = None
    _constructor, _constructor_expanddim = staticmethod(made_series), staticmethod(made_frame)

    def _has_rows(self, index: Any) -> bool:
        """Equal labels would not do: any two tables of one length have the same default ones."""
        return self._source is not None and isinstance(index, pd.Index) and index.is_(self._source[0])

    def _relabelled(self, other: Any) -> Any:
        """Another column of the table that the keys came from gets the key of each of its rows."""
        if self._source and isinstance(other, pd.Series) and self._has_rows(other.index):
            return other.set_axis(self._source[1])
        return other

    def reindex(self, index: Any = None, **options: Any) -> Any:
        """This is also how it becomes a column of a table."""
        if self._source and self._has_rows(index) and not self.index.equals(index):
            return super().reindex(self._source[1], **options).set_axis(index)
        if isinstance(index, pd.Index) and not options and is_default(index):
            refuse_if_apart(self.index, index)
        return super().reindex(index, **options)

    def __getitem__(self, key: Any) -> Any:
        is_mask = isinstance(key, pd.Series) and key.dtype.kind == "b"
        return super().__getitem__(self._relabelled(key) if is_mask else key)

    def _grouper(self, by: Any) -> Any:
        if isinstance(by := self._relabelled(by), pd.Series):
            if by.index.nlevels < self.index.nlevels:
                return pd.Series(at_labels(by, self.index, "groups"), self.index, name=by.name)
            refuse_if_apart(self.index, by.index)
        return by

    def groupby(self, by: Any = None, *arguments: Any, **options: Any) -> Any:
        by = list(map(self._grouper, by)) if isinstance(by, list) else self._grouper(by)
        groups = super().groupby(by, *arguments, **options)

        def windows(kind: str, *own: Any, **named: Any) -> Windows:
            return Windows(self, lambda data: getattr(data.groupby(by, *arguments, **options), kind)(*own, **named))

        groups.rolling, groups.expanding = partial(windows, "rolling"), partial(windows, "expanding")
        return groups

    @property
    def is_unique(self) -> Any:
        return self.isna().sum() < 2 and AllDifferent(self.dropna())

    def nunique(self, dropna: bool = True) -> Any:
        report_skipped("nunique", self.array.cells)
        count = NValues(self.dropna())
        return count + 1 if self.hasnans and not dropna else count

    is_monotonic_increasing, is_monotonic_decreasing = in_order(operator.le), in_order(operator.ge)
    __eq__, __ne__, __lt__, __le__, __gt__, __ge__ = map(by_label, "__eq__ __ne__ __lt__ __le__ __gt__ __ge__".split())
    __and__ = __rand__ = by_label("__and__")
    __or__ = __ror__ = by_label("__or__")
    __xor__ = __rxor__ = by_label("__xor__")
    implies = by_label("implies")


class ExpressionFrame(OfExpressions, pd.DataFrame):
    """A DataFrame that comes from an `ExpressionSeries`, as by `unstack`."""

    # Above that of a plain DataFrame, and below that of a `Labelled`.
    __pandas_priority__ = 4250
    _constructor, _constructor_sliced = staticmethod(made_frame), staticmethod(made_series)

    def _relabelled(self, other: Any) -> Any:
        return other


for kind, base in ((ExpressionSeries, pd.Series), (ExpressionFrame, pd.DataFrame)):
    for method_name in (*ARITHMETIC, *ALIGNING):
        setattr(kind, method_name, aligning(method_name, base))


@register_series_accessor("implies")
def column_implies(column: pd.Series) -> Callable[[Any], ExpressionSeries]:
    """A column of a DataFrame is a plain Series, whatever its type of value."""
    if not isinstance(column.dtype, ExpressionType):
        raise AttributeError("only a Series of variables by keys has implies: write ps.Labelled(series).implies(...)")
    return ExpressionSeries(column).implies


def series_of(values: Sequence[Any], index: Any, name: str | None = None) -> ExpressionSeries:
    return ExpressionSeries(ExpressionColumn._from_sequence(values), index=index, name=name)


def keyed_series(variables: Sequence[Any], keys: pd.Index | pd.Series, name: str | None) -> ExpressionSeries:
    made = series_of(variables, keys if isinstance(keys, pd.Index) else pd.Index(keys), name)
    if isinstance(keys, pd.Series):
        made._source = keys.index, made.index
    return made
