"""The neighbourhoods that an `LNS` asks for."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from typing import Any

from propcore.search.fixing import Fixer
from propcore.search.randomness import Random
from propsolve.errors import ModelError
from propsolve.expressions.base import Variable
from propsolve.expressions.walk import check_owned
from propsolve.problem.solution import Solution
from propsolve.search.plans import LNS, optional_expressions
from propsolve.search.state import SearchState


class Fixings:
    """The neighbourhoods of an `LNS`, which fix its variables one at a time."""

    def __init__(self, lns: LNS, state: SearchState, rng: random.Random) -> None:
        self.lns = lns
        self.state = state
        self.variables = state.problem.variables
        self.rng = rng
        xs: Sequence[Any] = self.variables if lns.xs is None else lns.xs
        self.positions = [x.position for x in xs]
        live = [state.model.variables[position] for position in self.positions]
        self.fixer = Fixer(state.tree, live, Random(rng.getrandbits(31)))
        self.values: Sequence[int] = ()

    def kinds(self) -> dict[str, Callable[[float], bool]]:
        name = self.lns.neighbourhood
        if not isinstance(name, str):
            return {"own": self.own}
        named = {"random": self.at_random, "propagation": self.by_propagation}
        return {key: make for key, make in named.items() if name in (key, "mixed")}

    def kept(self, share: float) -> int:
        """Make ready to fix variables as in the incumbent, and say how many."""
        if (best := self.state.incumbent) and best.values is not self.values:
            self.values = best.values
            self.fixer.centre_on([self.values[position] for position in self.positions])
        return int(len(self.positions) * (1 - share))

    def at_random(self, share: float) -> bool:
        return self.fixer.fix_at_random(self.kept(share))

    def by_propagation(self, share: float) -> bool:
        return self.fixer.fix_by_propagation(self.kept(share))

    def own(self, share: float) -> bool:
        function: Callable[..., Any] = self.lns.neighbourhood  # type: ignore[assignment]
        self.kept(share)
        freed: Any = optional_expressions(function(Solution(self.variables, self.values), share, self.rng))
        if freed is None or not all(isinstance(x, Variable) for x in freed):
            raise ModelError(f"a neighbourhood returns the variables to free, not {freed!r}")
        check_owned(self.variables, freed)
        free = {x.position for x in freed}
        return all(self.fixer.fix(place) for place, position in enumerate(self.positions) if position not in free)
