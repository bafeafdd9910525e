"""`Diagram`, which `Model.compile` returns."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from propcore.caching import cached_property
from propsolve.expressions.base import Variable, as_integer
from propsolve.expressions.walk import check_owned
from propsolve.problem.snapshot import Goal
from propsolve.problem.solution import Solution
from propsolve.solving.domains import Domain, Domains
from propsolve.solving.results import Result, Stats, Status
from propsolve.solving.structure.layers import Layers
from propsolve.solving.structure.queries import SeparableCost, allowed_by
from propsolve.support.containers import is_collection
from propsolve.support.printing import counted
from propsolve.support.ranges import Ranges


class Diagram:
    """All the solutions of a model as it was when compiled, as an AND/OR decision diagram of `nodes` and `arcs`.

    Each question takes time linear in that size. Each takes `choices`: a dict from variables to a value or to several,
    or constraints on one variable each. A diagram never changes, so threads may share it.
    """

    def __init__(self, variables: Sequence[Variable], layers: Layers | None) -> None:
        self._variables = variables
        self._layers = layers
        below_root = layers.layers[1:] if layers else ()
        self.nodes = sum(len(layer.starts) for layer in below_root)
        self.arcs = sum(len(layer.lows) for layer in below_root)

    def count(self, choices: Any = None) -> int:
        """The number of solutions that agree with the choices."""
        allowed = allowed_by(self._variables, choices)
        return int(self._layers.arc_counts(allowed)[0][0]) if self._layers else 0

    def open_values(self, choices: Any = None) -> Domains | None:
        """The values that are in a solution that agrees with the choices; None if there is no such solution."""
        allowed = allowed_by(self._variables, choices)
        found = self._layers.open_values(allowed) if self._layers else None
        if found is None:
            return None
        return Domains(self._variables, [Domain(found[x.position]) for x in self._variables])

    def sample(self, choices: Any = None, *, seed: int | None = None) -> Solution | None:
        """One of the solutions that agree with the choices, each as likely as any other; None if there is none."""
        return next(self.samples(choices, seed=seed), None)

    def samples(self, choices: Any = None, *, seed: int | None = None) -> Iterator[Solution]:
        """Independent samples without end, or none. After the first, each takes time linear in the variables."""
        allowed = allowed_by(self._variables, choices)
        rng = random.Random(None if seed is None else as_integer(seed, "seed"))
        layers = self._layers
        if layers is None or not (counts := layers.arc_counts(allowed))[0][0]:
            return iter(())
        return iter(lambda: Solution(self._variables, self._in_order(layers.sample(counts, allowed, rng))), None)

    def minimize(self, cost: Any, choices: Any = None) -> Result:
        """The best solution that agrees with the choices. `cost` is a sum of terms on one variable each."""
        return self._best(cost, False, choices)

    def maximize(self, cost: Any, choices: Any = None) -> Result:
        return self._best(cost, True, choices)

    def _best(self, cost: Any, maximize: bool, choices: Any) -> Result:
        if is_collection(cost):
            raise TypeError(
                "the cost comes first, as one expression, and then the choices: write (ps.Sum(prices), {x: 1})"
            )
        goal = Goal.of(cost, maximize)
        check_owned(self._variables, [goal.expression])
        allowed, found = allowed_by(self._variables, choices), None
        if self._layers:
            prices = SeparableCost(goal, self._domains, allowed)
            found = self._layers.cheapest(prices, prices.allowed)
        if found is None:
            return Result(self._variables, None, Status.UNSATISFIABLE, None, Stats(complete=True))
        amount = goal.amount(goal.value_in(values := self._in_order(found)))
        stats = Stats(solutions=1, complete=True)
        return Result(self._variables, values, Status.OPTIMAL, amount, stats, (amount,), bound=amount)

    @cached_property
    def _domains(self) -> Mapping[int, Ranges]:
        return (self._layers and self._layers.open_values({})) or {}

    def _in_order(self, values: Mapping[int, int]) -> tuple[int, ...]:
        return tuple([values[x.position] for x in self._variables])

    def __repr__(self) -> str:
        return (
            f"Diagram({counted(self.count(), 'solution')}, {counted(self.nodes, 'node')}, {counted(self.arcs, 'arc')})"
        )
