"""Sums, minima and maxima over windows of rows, as `rolling` and `expanding` give them for numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, partialmethod
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from propsolve.dataframes.column import ExpressionColumn, reduced
from propsolve.dataframes.missing import report_skipped

NAMES = ("sum", "min", "max", "count")


def positions_in(data: Any) -> Any:
    """A plain Series or DataFrame like `data`, with the number of each cell that is not missing."""
    numbers = np.where(data.isna(), np.nan, np.arange(data.size).reshape(data.shape))
    return pd.Series(numbers, data.index, name=data.name) if data.ndim == 1 else pd.DataFrame(numbers, *data.axes)


class Windows:
    """The windows of a Series or a DataFrame of expressions.

    pandas has windows only on floats. So it gets the positions of the cells, and says which are in each window.
    """

    def __init__(self, data: Any, make: Callable[[Any], Any]) -> None:
        """`make` gives the windows of pandas on a plain Series or DataFrame."""
        self.data = data
        self.make = make
        self.originals = make(pd.Series(data) if data.ndim == 1 else pd.DataFrame(data))

    def apply(self, function: Callable[[Any], Any]) -> Any:
        """`function` gets a list of the expressions in each window, as in `apply(ps.AllDifferent)`."""
        cells, found = self.data.to_numpy(object).ravel(), []
        report_skipped("window", cells)
        if self.originals.on is not None or self.originals.win_type is not None:
            raise TypeError("windows on expressions take no on= or win_type=: make that column the index, or use shift")

        def note(window: Any) -> int:
            found.append(function(cells[window[~np.isnan(window)].astype(int)].tolist()))
            return len(found) - 1

        def column(numbers: Any) -> ExpressionColumn:
            return ExpressionColumn._from_sequence([each if np.isnan(each) else found[int(each)] for each in numbers])

        numbers = self.make(positions_in(self.data)).apply(note, raw=True)
        if numbers.ndim == 1:
            return self.data._constructor(column(numbers), index=numbers.index, name=numbers.name)
        columns = dict(enumerate(map(column, numbers.to_numpy().T)))
        return self.data._constructor(columns, index=numbers.index).set_axis(numbers.columns, axis=1)

    def agg(self, function: Any) -> Any:
        """A name, such as "sum", or a function as for `apply`."""
        if function == "count":
            return self.originals.count()
        return self.apply(function if callable(function) else partial(reduced, function))

    aggregate = agg
    sum, min, max, count = map(partial(partialmethod, agg), NAMES)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.originals)

    def __getitem__(self, columns: Any) -> Windows:
        return Windows(self.data[columns], self.make)

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"windows on expressions have no {name}: they have {', '.join(NAMES)} and apply")
