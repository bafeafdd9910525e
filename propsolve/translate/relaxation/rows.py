"""The rows and columns of a linear relaxation, while it is being built. All numbers are integers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from globals.channel import FlagChannel
from propagators.reified import IsValue
from propcore.clock import Clock
from propcore.constants import END
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.translate.builder import STEP, Builder

MAX_COLUMNS = 30_000
MAX_ENTRIES = 500_000
# A row whose terms can add up to more is left out: floats could not tell its values apart.
MAX_SIZE = 1 << 48

# What a term multiplies: a variable, the indicator of one of its values, or the number of a column.
Unknown: TypeAlias = IntVar | tuple[IntVar, int] | int
Terms: TypeAlias = Iterable[tuple[Unknown, int]]


class Row(NamedTuple):
    """low <= sum(coefficient * column) <= high. A missing side is -END or END."""

    coefficients: dict[int, int]
    low: int
    high: int


def values_of(x: IntVar) -> list[int]:
    return list(ranges.values(x.ranges()))


class Relaxation:
    """Rules `add` rows in terms of variables. It gives them columns, as `Columns` describes those, on first use.

    It `is_whole` while every constraint has rows that say all that it does of integers. `tours` has the successors
    of each circuit, for cuts, and `routes` those of each fleet, with its demands and its capacity.
    """

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.columns: list[tuple[IntVar | None, int]] = []
        self.bounds: list[tuple[int, int]] = []
        self.rows: list[Row] = []
        # The rows of the rules, each with the number of its constraint.
        self.sources: list[tuple[Row, int]] = []
        self.entries = 0
        self.is_whole = True
        self.is_finished = False
        self.tours: list[Sequence[IntVar]] = []
        self.routes: list[tuple[Sequence[IntVar], Sequence[int], int]] = []
        self.numbers: dict[IntVar, int] = {}
        # For a count or a load, the 0/1 unknowns that make it positive.
        self.counted: dict[IntVar, list[Unknown]] = {}
        # For each variable, what stands for some of its values: a flag of the store, or a column.
        self.indicators: dict[IntVar, dict[int, IntVar | int]] = defaultdict(dict)

    def adopt_flags(self, propagators: Sequence[Propagator]) -> None:
        """A flag that says `x == v` serves as that indicator."""
        for each in propagators:
            if type(each) is IsValue:
                self.adopt(each.vars[0], each.vars[1], each.value)
            elif type(each) is FlagChannel:
                for value, flag in enumerate(each.vars[:-1]):
                    self.adopt(flag, each.vars[-1], value)

    def adopt(self, flag: IntVar, x: IntVar, value: int) -> None:
        source, scale, offset = Builder.affine(x)
        if x.contains(value) and source.max - source.min > 1:
            self.indicators[source].setdefault((value - offset) // scale, flag)

    def has_room(self, columns: int, entries: int) -> bool:
        """For a rule to ask before it adds many. If there is none, the relaxation is no longer whole."""
        fits = len(self.columns) + columns <= MAX_COLUMNS and self.entries + entries <= MAX_ENTRIES
        self.is_whole &= fits
        return fits

    def can_encode(self, variables: Sequence[IntVar]) -> bool:
        """Is there room for an indicator of each of their values?"""
        sizes = [x.size for x in variables]
        known = sum(len(self.indicators.get(Builder.affine(x)[0], ())) for x in variables)
        return self.has_room(sum(sizes) - known, 3 * sum(sizes))

    def is_encoded(self, x: IntVar) -> bool:
        """Do most of its values have an indicator?"""
        return 2 * len(self.indicators.get(Builder.affine(x)[0], ())) > x.size

    def new_column(self, x: IntVar | None = None, value: int = END) -> int:
        self.columns.append((x, value))
        self.bounds.append((x.min, x.max) if x is not None and value == END else (0, 1))
        return len(self.columns) - 1

    def resolved(self, terms: Terms) -> tuple[dict[int, int], int]:
        """The coefficients of columns, and a constant."""
        coefficients: dict[int, int] = {}
        constant = 0
        waiting = list(terms)
        for unknown, weight in waiting:
            if isinstance(unknown, tuple):
                x, scale, offset = Builder.affine(unknown[0])
                value = (unknown[1] - offset) // scale
                if abs(unknown[1]) >= END or not unknown[0].contains(unknown[1]):
                    continue
                if x.max - x.min <= 1 and x not in self.indicators:
                    slope = 1 if value == x.max else -1
                    waiting.append((x, slope * weight))
                    constant += weight * (1 - slope * value)
                else:
                    if value not in self.indicators[x]:
                        self.indicators[x][value] = self.new_column(x, value)
                    waiting.append((self.indicators[x][value], weight))
            elif isinstance(unknown, int):
                coefficients[unknown] = coefficients.get(unknown, 0) + weight
            elif unknown.size == 1:
                constant += weight * unknown.min
            else:
                x, scale, offset = Builder.affine(unknown)
                constant += weight * offset
                if (column := self.numbers.get(x)) is None:
                    column = self.numbers[x] = self.new_column(x)
                coefficients[column] = coefficients.get(column, 0) + weight * scale
        self.clock.spend(STEP * (4 + len(waiting)))
        return {column: weight for column, weight in coefficients.items() if weight}, constant

    def extent(self, coefficients: dict[int, int]) -> tuple[int, int]:
        least = most = 0
        for column, weight in coefficients.items():
            low, high = self.bounds[column]
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def size_of(self, row: Row) -> int:
        """At least the sum of the magnitudes of its terms and its sides."""
        size = 1 + sum(abs(side) for side in (row.low, row.high) if abs(side) != END)
        for column, weight in row.coefficients.items():
            low, high = self.bounds[column]
            size += abs(weight) * max(-low, high, 1)
        return size

    def normal_row(self, coefficients: dict[int, int], low: int | None, high: int | None) -> Row | None:
        """Without a common factor or a side that always holds. None if nothing is left, or if it is too large."""
        least, most = self.extent(coefficients)
        if low != high:
            low = None if low is None or low <= least else low
            high = None if high is None or high >= most else high
        if not coefficients or (low is None and high is None):
            return None
        if (factor := math.gcd(*coefficients.values())) > 1:
            coefficients = {column: weight // factor for column, weight in coefficients.items()}
            low, high = low and -(-low // factor), high and high // factor
        row = Row(coefficients, -END if low is None else low, END if high is None else high)
        if max(abs(low or 0), abs(high or 0), self.size_of(row)) > MAX_SIZE:
            self.is_whole &= self.is_finished
            return None
        return row

    def add(self, terms: Terms, low: int | None, high: int | None) -> None:
        if self.has_room(0, 0):
            coefficients, constant = self.resolved(terms)
            sides = [None if side is None else side - constant for side in (low, high)]
            if row := self.normal_row(coefficients, *sides):
                self.rows.append(row)
                self.entries += len(coefficients)

    def add_if(self, condition: Unknown, truth: bool, terms: Terms, most: int) -> None:
        """sum <= most wherever a 0/1 unknown equals `truth`. Elsewhere the row allows all that the bounds do."""
        coefficients, constant = self.resolved(terms)
        excess = self.extent(coefficients)[1] + constant - most
        if excess > 0:
            terms = [*coefficients.items(), (condition, excess if truth else -excess)]
            self.add(terms, None, most - constant + (excess if truth else 0))

    def finish(self) -> None:
        """Tie the indicators of each variable to each other, and to its value if that has a column."""
        self.entries = 0  # without these rows, the others would say little
        for x, indicators in list(self.indicators.items()):
            rest = ranges.intersection(x.ranges(), ranges.complement(ranges.of_values(indicators)))
            self.add([(each, 1) for each in indicators.values()], None if rest else 1, 1)
            if x in self.numbers:
                low, high = (rest[0][0], rest[-1][1]) if rest else (x.min, x.min)
                for base, sides in {low: (low, None), high: (low if low == high else None, high)}.items():
                    self.add([(x, 1), *((each, base - value) for value, each in indicators.items())], *sides)
        self.is_finished = True
