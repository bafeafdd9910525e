"""Cutting planes: rows that every integer solution satisfies and the relaxation's optimum does not.

The floats only choose what to try. Each cut is derived from the rows in Python's integers, by mixed-integer
rounding (Marchand and Wolsey, 2001).
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from propsolve.search.linear.program import TOLERANCE, LinearProgram
from propsolve.translate.relaxation import Row

# A cut must lie at least this far from the optimum.
MIN_DISTANCE = 0.002
MAX_CUTS = 100
MAX_DIVISORS = 4
MAX_AGGREGATED, MAX_AGGREGATION_WORK = 6, 30_000_000
# Rounding scales a cut by at most this.
MAX_RESOLUTION = 1000
# How many rows of the tableau are tried, how many of the program's rows each may add up, and their scale.
MAX_TABLEAU_ROWS, MAX_COMBINED, SCALE = 60, 100, 1 << 30


def rounded(coefficient: int, divisor: int, remainder: int) -> int:
    """The function of mixed-integer rounding, for a right-hand side with this remainder, scaled to integers.

    It is superadditive and increasing, so it may be applied to each number of an inequality on naturals.
    """
    resolution = min(divisor - remainder, MAX_RESOLUTION)
    quotient, rest = divmod(coefficient, divisor)
    return resolution * quotient + max(rest - remainder, 0) * resolution // (divisor - remainder)


class Separator:
    """Finds cuts at the optimum of the program. The store must be at the root, whose bounds the cuts rest on."""

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.clock = program.clock
        columns = program.columns
        self.point: list[float] = program.point.tolist()
        self.bounds = [(columns.low(each), columns.high(each)) for each in range(columns.count)]
        self.clock.spend(100 * columns.count)

    def cuts(self) -> list[Row]:
        found = [*self.aggregated_cuts(), *self.tableau_cuts()]
        distinct = {(*sorted(cut.coefficients.items()), cut.high): cut for cut in found if cut}
        ranked = sorted(((self.distance(cut), cut) for cut in distinct.values()), key=lambda pair: -pair[0])
        return [cut for distance, cut in ranked[:MAX_CUTS] if distance > MIN_DISTANCE]

    def activity(self, coefficients: Mapping[int, int]) -> float:
        return sum([weight * self.point[column] for column, weight in coefficients.items()])

    def distance(self, cut: Row) -> float:
        return (self.activity(cut.coefficients) - cut.high) / math.hypot(*cut.coefficients.values())

    def aggregated_cuts(self) -> Iterator[Row | None]:
        """Round each tight row, which on a knapsack gives a lifted cover. Then cancel its quantities one by one."""
        program = self.program
        fractional = set(program.fractional())
        is_tight = (program.pool.excesses(program.point) / program.norms)[program.active] > -TOLERANCE
        tight = sorted(program.active[is_tight].tolist(), key=lambda number: len(program.rows[number].coefficients))
        rows_on = defaultdict(list)
        for number in tight:
            self.clock.spend(100 + 60 * len(program.rows[number].coefficients))
            for column in program.rows[number].coefficients if number < program.first_cut else ():
                rows_on[column].append(number)
        until = self.clock.work() + MAX_AGGREGATION_WORK
        for number in tight:
            coefficients = program.rows[number].coefficients
            if (
                any(abs(coefficients[each]) > 1 for each in fractional & coefficients.keys())
                and self.clock.work() < until
            ):
                for factors in islice(self.aggregations(number, rows_on), MAX_AGGREGATED):
                    yield self.rounding_cut(factors, None)
                    yield self.rounding_cut({each: -factor for each, factor in factors.items()}, None)

    def aggregations(self, first: int, rows_on: Mapping[int, Sequence[int]]) -> Iterator[dict[int, int]]:
        """Factors of ever more rows. Each is the shortest that cancels the quantity furthest from its bounds."""
        rows = self.program.rows
        factors, sums = {first: 1}, dict(rows[first].coefficients)
        while True:
            yield factors
            choices = [
                (depth, column, number)
                for column, weight in sums.items()
                if weight and (depth := self.depth(column)) > TOLERANCE
                for number in [each for each in rows_on[column] if each not in factors][:1]
            ]
            if not choices:
                return
            _, column, number = max(choices)
            common = math.gcd(sums[column], rows[number].coefficients[column])
            own, other = rows[number].coefficients[column] // common, -sums[column] // common
            factors = {each: own * factor for each, factor in factors.items()} | {number: other}
            sums = {each: own * weight for each, weight in sums.items()}
            for each, weight in rows[number].coefficients.items():
                sums[each] = sums.get(each, 0) + other * weight
            self.clock.spend(2000 + 300 * len(sums))

    def depth(self, column: int) -> float:
        """How far a quantity lies from its bounds. A column with a few values is none."""
        (low, high), value = self.bounds[column], self.point[column]
        return min(value - low, high - value) if high - low > 2 else 0

    def tableau_cuts(self) -> Iterator[Row | None]:
        """Gomory's: round the sum of rows that isolates a fractional column."""
        program = self.program
        fractional = set(program.fractional())
        basic = [(place, column) for place, column in enumerate(program.simplex.basic()) if column in fractional]
        # Rounding a wide quantity by half a unit gains next to nothing.
        spans = {column: (self.bounds[column][1] - self.bounds[column][0]).bit_length() for _, column in basic}
        basic.sort(key=lambda pair: (spans[pair[1]], abs(self.point[pair[1]] % 1 - 0.5)))
        for place, column in basic[:MAX_TABLEAU_ROWS]:
            weights = program.simplex.inverse_row(place)
            used = np.flatnonzero(abs(weights) > 1 / SCALE)
            if len(used) <= MAX_COMBINED and len(weights) == len(program.active) and (abs(weights) < SCALE).all():
                pairs = zip(program.active[used].tolist(), weights[used].tolist(), strict=True)
                yield self.rounding_cut({number: round(weight * SCALE) for number, weight in pairs}, column)

    def rounding_cut(self, factors: Mapping[int, int], pivot: int | None) -> Row | None:
        """Add up rows, as equations with a slack each; shift every unknown to its nearer bound; and round."""
        sums: dict[int, int] = {}
        most = 0
        # The unknowns, which are naturals: a coefficient, the value at the optimum, and what each stands for.
        naturals: list[tuple[int, float, Mapping[int, int], int, int]] = []
        for number, factor in factors.items():
            row = self.program.rows[number]
            activity = self.activity(row.coefficients)
            sign, side = (1, row.high) if row.high - activity <= activity - row.low else (-1, row.low)
            most += factor * side
            for column, weight in row.coefficients.items():
                sums[column] = sums.get(column, 0) + factor * weight
            if row.low != row.high:
                naturals.append((sign * factor, sign * (side - activity), row.coefficients, -sign, sign * side))
            self.clock.spend(1000 + 100 * len(row.coefficients))
        for column, weight in sums.items():
            (low, high), value = self.bounds[column], self.point[column]
            is_noise = pivot is not None and abs(weight) * (high - low) < SCALE >> 10
            sign, bound = (1, low) if (weight > 0 if is_noise else value - low <= high - value) else (-1, high)
            most -= weight * bound
            if low < high and not is_noise:
                naturals.append((sign * weight, sign * (value - bound), {column: 1}, sign, -sign * bound))
        self.clock.spend(10_000 + 500 * len(naturals))
        inside = [(weight, value) for weight, value, *_ in naturals if value > TOLERANCE]
        divisors = [abs(sums.get(pivot, 0))] if pivot is not None else self.divisors(inside)
        choices = [(self.gain(inside, naturals, most, each), each) for each in divisors if each > 1]
        gain, divisor = max(choices, default=(0, 0))
        if gain <= 0:
            return None
        cut: dict[int, int] = {}
        limit = rounded(most, divisor, most % divisor)
        for weight, _, terms, sign, shift in naturals:
            if factor := rounded(weight, divisor, most % divisor):
                limit -= factor * shift
                for column, coefficient in terms.items():
                    cut[column] = cut.get(column, 0) + factor * sign * coefficient
        cut = {column: weight for column, weight in cut.items() if weight}
        if not cut or len(cut) > 50 + len(self.point) // 8 or max(map(abs, cut.values())) > 1000 * MAX_RESOLUTION:
            return None
        return self.program.relaxation.normal_row(cut, None, limit)

    @staticmethod
    def divisors(inside: Sequence[tuple[int, float]]) -> list[int]:
        weights = sorted({abs(weight) for weight, _ in inside}, reverse=True)[:MAX_DIVISORS]
        return [weight >> halvings for weight in weights for halvings in range(2)]

    def gain(self, inside: Sequence[tuple[int, float]], naturals: Sequence[tuple], most: int, divisor: int) -> float:
        """The distance of the cut from the optimum, in the shifted unknowns."""
        remainder = most % divisor
        excess = sum([rounded(weight, divisor, remainder) * value for weight, value in inside])
        excess -= rounded(most, divisor, remainder)
        self.clock.spend(100 * len(inside))
        if excess <= 0:
            return 0
        self.clock.spend(100 * len(naturals))
        return excess / (math.hypot(*[rounded(each[0], divisor, remainder) for each in naturals]) or 1)
