"""An `Element` of decimals, such as the distance to the next town."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.decimals import Scaled, as_scaled, common_unit, decimal_sum, times
from propsolve.expressions.element import Element, FlatIndex
from propsolve.expressions.logic import Member
from propsolve.support import ranges
from propsolve.support.scalars import is_infinite, is_missing

# With items of more units than this, an objective could not be rounded to fit unless it saw them as coefficients.
MAX_UNITS = 2**40


def can_be(index: Expression, value: int) -> bool:
    return ranges.contains(index.ranges, value) if type(index) is Variable else True


def decimal_element(cells: NDArray[Any], indices: Sequence[Expression]) -> Scaled | Expression:
    """`cells[indices]`. A cell that no index can reach is not read."""
    if len(indices) > 1 and type(first := indices[0]) is Constant and 0 <= first.value < len(cells):
        return decimal_element(cells[first.value], indices[1:])
    position = indices[0] if len(indices) == 1 else FlatIndex(tuple(indices), cells.shape)
    items, infinite = [], []
    for number, (place, cell) in enumerate(np.ndenumerate(cells)):
        is_read = all(map(can_be, indices, place))
        if is_read and is_missing(cell):
            raise TypeError(
                f"a value is missing at {list(place)}: fill it in, with infinity if that choice is not allowed"
            )
        if is_read and is_infinite(cell):
            infinite.append((cell, number))
        items.append(as_scaled(cell if is_read and not is_infinite(cell) else 0))
    if any(each.infinity for each in items):
        raise TypeError("an expression that may be infinite cannot be chosen: write a large integer for infinity")
    unit = common_unit([each.unit for each in items])
    counts = [times(unit.denominator // each.unit.denominator, each.numerator) for each in items]
    terms: list[Any] = [Scaled(Element(counts, position), unit)]
    if any(type(each) is Constant and abs(each.value) > MAX_UNITS for each in counts):
        # The first term only leaves it undefined outside the list.
        terms = [Element([0] * len(items), position), *(each * (position == at) for at, each in enumerate(items))]
    for side in {cell for cell, _ in infinite}:
        terms.append(side * Member(position, [number for cell, number in infinite if cell == side]))
    return decimal_sum(terms)
