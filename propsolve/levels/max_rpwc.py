"""Max-restricted pairwise consistency."""

from __future__ import annotations

from typing import Any

from propsolve.errors import ModelError
from propsolve.levels.base import StrongConsistency, refuse_constraint_as
from propsolve.support.scalars import is_whole

ALGORITHMS = (1, 2, 3)


class MaxRPWC(StrongConsistency):
    """Max-restricted pairwise consistency, for constraints that overlap on two variables or more.

    Each value has a support in each constraint that extends to every constraint that overlaps it.

    `algorithm` numbers those of Bessiere, Stergiou and Walsh. The second is bit-parallel wherever the constraints can
    be listed, and by far the fastest; the others always run on support iterators.
    """

    name = "max-rpwc"

    def __init__(self, constraints: Any, algorithm: int = 2, **options: Any) -> None:
        super().__init__(constraints, **options)
        refuse_constraint_as(algorithm, self)
        if not is_whole(algorithm) or algorithm not in ALGORITHMS:
            raise ModelError(f"algorithm must be 1, 2 or 3, not {algorithm!r}")
        self.algorithm = int(algorithm)
