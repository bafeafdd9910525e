"""What the neighbourhoods of the default search know of a `Routes`, or of a `Circuit` over arcs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from propcore.variable import IntVar


class ArcFlags(NamedTuple):
    """Tours through node 0. `flags`, and any times in `steps`, go by the tail and the head of an arc."""

    nodes: int
    flags: Mapping[tuple[int, int], IntVar]
    steps: Mapping[tuple[int, int], int] = {}
