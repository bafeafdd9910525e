"""Arc consistency by the textbook algorithms."""

from __future__ import annotations

from typing import Any

from propsolve.errors import chosen
from propsolve.levels.base import StrongConsistency, refuse_constraint_as

ALGORITHMS = ("ac3", "ac4", "ac6", "ac2001", "ac3rm")


class AC(StrongConsistency):
    """Arc consistency by "ac3", "ac4", "ac6", "ac2001" or "ac3rm", with each check counted in `stats.checks`.

    A constraint that is not binary, or too large for a matrix, gets GAC2001 under "ac2001", and otherwise GAC3rm.
    """

    def __init__(self, constraints: Any, algorithm: str = "ac3rm", **options: Any) -> None:
        super().__init__(constraints, **options)
        refuse_constraint_as(algorithm, self)
        spelled = algorithm.lower().replace("-", "") if isinstance(algorithm, str) else algorithm
        self.algorithm = chosen("algorithm", spelled, ALGORITHMS)

    @property
    def name(self) -> str:
        return self.algorithm
