"""Functions of the time that are made of pieces."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from propsolve.constraints.base import GlobalFunction, Values
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Max, Sum
from propsolve.expressions.base import Expression, Operand, as_integer, timeline_in
from propsolve.expressions.decimals import Scaled, as_scaled, common_unit
from propsolve.support.containers import is_pandas
from propsolve.support.dates import TIMES
from propsolve.support.scalars import exact, is_decimal
from propsolve.support.timeline import Timeline, as_datetime, counted


class Pieces(NamedTuple):
    """From each of the `starts` on, the function has its value there and rises by its slope, 0 or 1.

    The first piece also holds before its start.
    """

    starts: tuple[int, ...]
    values: tuple[int, ...]
    slopes: tuple[int, ...]

    def at(self, time: int) -> int:
        piece = max(bisect_right(self.starts, time) - 1, 0)
        return self.values[piece] + self.slopes[piece] * (time - self.starts[piece])

    def extent(self, first: int, last: int) -> tuple[int, int]:
        """Its least and its greatest value from one time to another."""
        low, high = (bisect_right(self.starts, time) for time in (first, last))
        values = [self.at(first), *self.values[low:high], self.at(last)]
        values += [self.at(start - 1) for start in self.starts[low:high]] if any(self.slopes) else []
        return min(values), max(values)

    def spans(self, first: int, last: int) -> Iterator[tuple[int, int, int]]:
        """Of a function without slopes, between two times: the start, the end and the value of each piece."""
        times = [first, *(time for time in self.starts[1:] if first < time < last), last]
        return ((start, end, self.at(start)) for start, end in pairwise(times) if start < end)


class Piecewise(GlobalFunction):
    """A function of one expression."""

    def __init__(self, x: Expression, pieces: Pieces) -> None:
        super().__init__(x)
        self.pieces = pieces

    def value_of(self, x: Values) -> int:
        return self.pieces.at(x[0])

    def describe(self, *texts: str) -> str:
        return f"steps({texts[0]})"

    def as_sum(self) -> Expression:
        """With a jump and a bend at the start of each piece."""
        (x,), (starts, values, slopes) = self.args, self.pieces
        terms: list[Any] = [values[0], *[x - starts[0]] * slopes[0]]
        for (start, value, slope), (later, next_value, next_slope) in pairwise(
            zip(starts, values, slopes, strict=True)
        ):
            if jump := next_value - value - slope * (later - start):
                terms.append(jump * (x >= later))
            if next_slope != slope:
                terms.append((next_slope - slope) * Max(0, x - later))
        return Sum(terms)


class Steps:
    """A value that changes at given times, as `Steps({0: 3, 825: 2})`. Before the first of those it has the first
    value.

    It is a capacity for `Cumulative` or `Batches`. `steps(time)` is its value at a time, which may be an expression.
    """

    def __init__(self, changes: Any) -> None:
        if not (isinstance(changes, Mapping) or is_pandas(changes, "Series")) or not len(changes):
            raise TypeError(f"changes is a dict {{time: value}} with at least one item, not {changes!r}")
        with naming("changes"):
            pairs = [
                (time if isinstance(time, TIMES) else as_integer(time, "each time"), as_value(value))
                for time, value in changes.items()
            ]
        self.changes: tuple[tuple[Any, Any], ...] = tuple(pairs)
        self._unit = common_unit([as_scaled(value).unit for _, value in pairs])
        self._known: dict[Timeline | None, Pieces] = {}

    def __repr__(self) -> str:
        return f"Steps({dict(self.changes)})"

    def __call__(self, time: Any) -> Any:
        if isinstance(time, Operand):
            node = Piecewise(time := time.as_expression(), self._pieces(timeline_in([time])))
            return Scaled(node, self._unit).plain()
        time = as_datetime(time) if isinstance(time, TIMES) else as_integer(time, "the time")
        changes = sorted((as_datetime(start), value) for start, value in self.changes)
        return changes[max(bisect_right([start for start, _ in changes], time) - 1, 0)][1]

    def _pieces(self, timeline: Timeline | None) -> Pieces:
        """Its values are in its unit."""
        if timeline not in self._known:
            times = [as_integer(counted(time, timeline), "each time of the steps") for time, _ in self.changes]
            if len(set(times)) < len(times):
                raise ModelError("two of the steps change at the same time")
            values = [
                int(exact(value) * self._unit.denominator) if is_decimal(value) else value * self._unit.denominator
                for _, value in self.changes
            ]
            starts, ordered = zip(*sorted(zip(times, values, strict=True)), strict=True)
            self._known[timeline] = Pieces(starts, ordered, (0,) * len(starts))
        return self._known[timeline]

    def _capacities(self, timeline: Timeline | None, role: str) -> Pieces:
        pieces = self._pieces(timeline)
        if self._unit.denominator > 1 or min(pieces.values) < 0:
            raise ModelError(f"the steps of {role} are whole numbers, 0 or more, and not as in {self!r}")
        return pieces


def as_value(value: Any) -> Any:
    return value if is_decimal(value) and exact(value).denominator > 1 else as_integer(value, "each value")
