"""What a model declares beyond single variables: the things that plans, charts and reports speak of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from propsolve.expressions.intervals import Interval
from propsolve.problem.fleet import Fleet
from propsolve.support.timeline import Timeline


class Table(NamedTuple):
    """The `positions` of the variables of an array, with -1 for a gap. One by keys has the labels of its `axes`."""

    name: str | None
    positions: NDArray[np.int64]
    axes: Sequence[Sequence[Any]] = ()


class Declared(NamedTuple):
    intervals: tuple[Interval, ...] = ()
    fleets: tuple[Fleet, ...] = ()
    tables: tuple[Table, ...] = ()
    timeline: Timeline | None = None
