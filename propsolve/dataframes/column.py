"""The pandas type "expression", for a Series or a column of a DataFrame.

pandas leaves the operators and the reductions of such a type to its array, so a comparison can give constraints. The
type survives selecting, grouping, merging and being a column of a DataFrame.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray, ExtensionDtype, take
from pandas.api.indexers import check_array_indexer

from propsolve.dataframes.missing import Lost, report_skipped, report_ungrouped
from propsolve.errors import ModelError
from propsolve.expressions.arithmetic import Max, Min, Sum
from propsolve.expressions.arrays import implication, plain
from propsolve.expressions.base import as_integers
from propsolve.expressions.logic import And, Member, Or
from propsolve.support.containers import Symbolic, is_collection
from propsolve.support.scalars import is_missing

REDUCTIONS: dict[str, Callable[[Any], Any]] = {"sum": Sum, "min": Min, "max": Max, "any": Or, "all": And}
RUNNING: dict[str, Callable[[Any, Any], Any]] = {"cumsum": operator.add, "cummin": Min, "cummax": Max}
NO_VALUES = (
    "expressions have no values to tell apart, count or sort before solving: write ps.AllDifferent(xs), "
    "ps.NValues(xs), ps.Count(xs, value) or ps.Increasing(xs), or ask this of result[xs]"
)


def reduced(name: str, values: Sequence[Any], skipna: bool = True, min_count: int = 0) -> Any:
    if name not in REDUCTIONS:
        raise TypeError(f"expressions have no {name} before solving: they have {', '.join(REDUCTIONS)}")
    present = [each for each in values if not is_missing(each)]
    if (len(present) < len(values) and not skipna) or len(present) < max(min_count, name in ("min", "max")):
        return np.nan
    return REDUCTIONS[name](present)


class ExpressionType(ExtensionDtype):
    """The type of a column of expressions, among which may be plain numbers and missing values."""

    name = "expression"
    type = object
    na_value = np.nan

    @classmethod
    def construct_array_type(cls) -> Any:
        return ExpressionColumn

    def _get_common_dtype(self, dtypes: Sequence[Any]) -> Any:
        return self if all(each == self or each.kind in "biuf" for each in dtypes) else None


def as_cells(operand: Any) -> Any:
    """numpy would turn the integers of an array that has missing values into floats."""
    is_nullable = isinstance(operand, ExtensionArray) and operand.dtype.kind != "f"
    return operand.to_numpy(object) if is_nullable else plain(operand)


def lost_among(values: Sequence[Any], is_unmatched: bool) -> float:
    """What an operator gives where one of its operands is missing."""
    for each in values:
        if isinstance(each, Lost | Symbolic):
            return each if isinstance(each, Lost) else Lost.at(each, is_unmatched)
    return np.nan


def operation(apply: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    def on_values(is_unmatched: bool, *values: Any) -> Any:
        if any(map(is_missing, values)):
            return lost_among(values, is_unmatched)
        return apply(*(values[::-1] if reflected else values))

    def method(self: ExpressionColumn, *others: Any) -> Any:
        if any(isinstance(each, pd.Series | pd.DataFrame | pd.Index) for each in others):
            return NotImplemented
        operands = [self.cells, *map(as_cells, others)]
        # This is how two sides look that pandas has aligned on labels of which they share none.
        ours, theirs = pd.isna(operands[0]), pd.isna(operands[-1])
        is_unmatched = np.all(ours != theirs) and np.any(ours) and np.any(theirs)
        with np.errstate(invalid="ignore"):
            return ExpressionColumn(np.frompyfunc(partial(on_values, bool(is_unmatched)), len(operands), 1)(*operands))

    return method


class ExpressionColumn(ExtensionArray):
    """The values of a Series of expressions. All but the operators and reductions is what pandas asks of any type."""

    dtype = ExpressionType()
    # Above that of pandas' own arrays, and below that of a Series.
    __pandas_priority__ = 1500
    __array_priority__ = 1500

    def __init__(self, cells: Any) -> None:
        self.cells = cells

    __add__, __radd__ = operation(operator.add), operation(operator.add, True)
    __sub__, __rsub__ = operation(operator.sub), operation(operator.sub, True)
    __mul__, __rmul__ = operation(operator.mul), operation(operator.mul, True)
    __floordiv__, __rfloordiv__ = operation(operator.floordiv), operation(operator.floordiv, True)
    __mod__, __rmod__ = operation(operator.mod), operation(operator.mod, True)
    __truediv__, __pow__ = operation(operator.truediv), operation(operator.pow)
    __and__ = __rand__ = operation(operator.and_)
    __or__ = __ror__ = operation(operator.or_)
    __xor__ = __rxor__ = operation(operator.xor)
    __eq__, __ne__ = operation(operator.eq), operation(operator.ne)
    __lt__, __le__ = operation(operator.lt), operation(operator.le)
    __gt__, __ge__ = operation(operator.gt), operation(operator.ge)
    __neg__, __abs__, __invert__ = operation(operator.neg), operation(abs), operation(operator.invert)
    implies = operation(implication)

    def isin(self, values: Any) -> ExpressionColumn:
        listed = as_integers([each for each in values if not is_missing(each)], "each value of isin")
        return operation(lambda cell: Member(cell, listed))(self)

    def map(self, mapper: Any, na_action: str | None = None) -> Any:
        if isinstance(mapper, Mapping | pd.Series) and not any(isinstance(key, Symbolic) for key in mapper.keys()):
            raise TypeError("pandas cannot look an expression up: write xs.apply(lambda x: ps.Element(table, x))")
        return super().map(mapper, na_action)

    def _refuse(self, *arguments: Any, **options: Any) -> NoReturn:
        """pandas would answer by the identity of each expression. It would take a TypeError for a plain False."""
        raise ModelError(NO_VALUES)

    unique = duplicated = factorize = value_counts = equals = searchsorted = _refuse
    _values_for_argsort = _values_for_factorize = _mode = _rank = _quantile = _refuse

    def _reduce(self, name: str, *, skipna: bool = True, keepdims: bool = False, **options: Any) -> Any:
        value = reduced(name, self.cells, skipna, options.get("min_count", 0))
        report_skipped(name, self.cells if skipna else ())
        return self._from_sequence([value]) if keepdims else value

    def _accumulate(self, name: str, *, skipna: bool = True, **options: Any) -> ExpressionColumn:
        if name not in RUNNING:
            raise TypeError(f"expressions have no {name} before solving: they have {', '.join(RUNNING)}")
        report_skipped(name, self.cells if skipna else ())
        result, present = self.copy(), ~self.isna()
        present = present if skipna else np.logical_and.accumulate(present)
        result.cells[:] = np.nan
        result.cells[present] = np.fromiter(accumulate(self.cells[present], RUNNING[name]), object)
        return result

    def _groupby_op(self, *, how: str, ngroups: int, ids: Any, **options: Any) -> ExpressionColumn:
        if how not in REDUCTIONS and how not in RUNNING:
            raise NotImplementedError  # pandas then applies it group by group
        skipna = options.get("skipna", True)
        groups: list[list[int]] = [[] for _ in range(ngroups + 1)]
        for place, group in enumerate(ids.tolist()):
            groups[group].append(place)
        report_ungrouped(how, self.cells[groups[-1]], len(groups[-1]) < len(self))
        if how in REDUCTIONS:
            report_skipped(how, self.cells if skipna else ())
            least = options.get("min_count", 0)
            return self._from_sequence([reduced(how, self.cells[places], skipna, least) for places in groups[:-1]])
        result = self._from_sequence([np.nan] * len(self))
        for places in groups[:-1]:
            result.cells[places] = self.take(places)._accumulate(how, skipna=skipna).cells
        return result

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> ExpressionColumn:
        return cls(np.fromiter(scalars.tolist() if isinstance(scalars, np.ndarray) else scalars, object))

    @classmethod
    def _from_scalars(cls, scalars: Any, *, dtype: Any) -> ExpressionColumn:
        if not any(isinstance(each, Symbolic) for each in scalars):
            raise TypeError("these are no expressions")  # pandas then infers their type
        return cls._from_sequence(scalars)

    @classmethod
    def _concat_same_type(cls, columns: Sequence[ExpressionColumn]) -> ExpressionColumn:
        return cls(np.concatenate([each.cells for each in columns]))

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, key: Any) -> Any:
        found = self.cells[check_array_indexer(self, key) if isinstance(key, list | ExtensionArray) else key]
        return ExpressionColumn(found) if isinstance(found, np.ndarray) else found

    def __setitem__(self, key: Any, value: Any) -> None:
        self.cells[key] = np.fromiter(value, object) if is_collection(value) else value

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.cells, dtype) if copy else np.asarray(self.cells, dtype)

    @property
    def nbytes(self) -> int:
        return self.cells.nbytes

    def isna(self) -> Any:
        return np.fromiter(map(is_missing, self.cells), bool, len(self))

    def take(self, indices: Any, *, allow_fill: bool = False, fill_value: Any = None) -> ExpressionColumn:
        filler = np.nan if fill_value is None else fill_value
        if allow_fill and is_missing(filler) and len(self) == len(indices) > 1 and np.max(indices) < 0:
            filler = Lost.at(self.cells[0])  # a join with a table of as many rows has dropped them all
        return ExpressionColumn(take(self.cells, indices, allow_fill=allow_fill, fill_value=filler))

    def reshape(self, shape: tuple[int]) -> ExpressionColumn:
        """`DataFrame.isin` asks for the shape that it has already."""
        return ExpressionColumn(self.cells.reshape(shape))

    def copy(self) -> ExpressionColumn:
        return ExpressionColumn(self.cells.copy())
