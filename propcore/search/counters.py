"""The counters that all the searches of one run share, and their limits."""

from __future__ import annotations

import cython

from propcore.limits import Stopped

if not cython.compiled:
    from propcore.constants import END


class Counters:
    """`failure_depths` is the sum of the depths of the failures, and `learned` counts clauses."""

    def __init__(self) -> None:
        self.nodes = self.failures = self.failure_depths = self.solutions = self.restarts = self.learned = 0
        self.node_limit = self.failure_limit = END

    def count_node(self) -> None:
        """Raises `Stopped` rather than pass a limit."""
        if self.nodes >= self.node_limit:
            raise Stopped("node limit")
        if self.failures >= self.failure_limit:
            raise Stopped("failure limit")
        self.nodes += 1
