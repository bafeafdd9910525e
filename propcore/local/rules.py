"""What a method on whole plans is given of the rest of a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from propcore.local.graph import Graph


class Rules(NamedTuple):
    """Constraints and costs, as a graph. `nodes` has the node of each variable, or -1.

    Three sums say how far rules are broken, and each is computed without the nodes after it: `budgets` for the rules on
    modes alone, `others` for those on times, and `calls` for those that run Python. `cost` lies before `others`.
    The variables in `delayable` may have to be later than they could be.
    """

    graph: Graph
    nodes: Sequence[int]
    budgets: int
    cost: int
    others: int
    calls: int
    delayable: frozenset[int]
