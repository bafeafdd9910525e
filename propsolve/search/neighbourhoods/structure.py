"""Neighbourhoods that follow the structure of the model. Each chooses what to keep of the best solution."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.search.state import Found, SearchState

Mask: TypeAlias = NDArray[np.bool_]


class Selection(NamedTuple):
    """The numbers of the variables to keep, with their values; and the orders to keep, as `Kept` takes them."""

    numbers: list[int]
    values: list[int]
    arcs: list[tuple[int, int, int]]


# Given the best solution, and the share of it to leave free.
Selector: TypeAlias = Callable[[Found, float], Selection]


def defined_positions(constraints: Iterable[Expression]) -> Iterator[int]:
    """Those of variables that the model sets equal to an expression. Keeping one would tie up all of that."""
    for node in constraints:
        if type(node) is Comparison and node.symbol == "==":
            for x, other in (node.args, node.args[::-1]):
                if type(x) is Variable and type(other) not in (Variable, Constant):
                    yield x.position


class Structure:
    """Variables go by their positions. Only the `primary` ones are ever kept: the rest follow, or are costs."""

    def __init__(self, state: SearchState, rng: random.Random) -> None:
        problem, model, scopes = state.problem, state.model, state.phases.choices.scopes()
        assert model.goal is not None and model.goal.flat_cost is not None
        self.rng = rng
        self.clock = state.clock
        self.tuning = state.tuning
        self.variables = model.variables
        self.numbers = np.array([x.number for x in self.variables])
        is_open = np.array([x.size > 1 and x.origin is None and x not in model.trailing for x in self.variables])
        self.primary = is_open
        is_cost = np.array([x in model.goal.flat_cost.weights for x in self.variables])
        for is_left_out, most in ((self.mask(defined_positions(model.constraints)), 0.99), (is_cost, 0.5)):
            if (self.primary & is_left_out).sum() <= most * self.primary.sum():
                self.primary = self.primary & ~is_left_out
        self.is_primary: list[bool] = self.primary.tolist()
        self.positions: list[int] = np.flatnonzero(self.primary).tolist()
        # A constraint on most of the model says nothing about which variables belong together.
        self.scopes = [each for each in scopes if 1 < len(each) <= max(len(self.variables) // 3, 2)]
        self.scopes_on: list[list[Sequence[int]]] = [[] for _ in self.variables]
        for scope in self.scopes:
            for position in scope:
                self.scopes_on[position].append(scope)
        self.clock.spend(50 * sum(map(len, scopes)) + 500 * len(self.variables))
        self.arrays = state.records.matrices
        self.solution: Sequence[int] = ()
        self.centre = np.array([x.lb for x in problem.variables])

    def mask(self, positions: Iterable[int]) -> Mask:
        mask = np.zeros(len(self.variables), bool)
        mask[list(positions)] = True
        return mask

    def selectors(self) -> dict[str, Selector]:
        choosers: dict[str, Callable[[int], Mask]] = {"variables": self.at_random}
        if self.scopes:
            choosers["constraints"] = self.by_constraints
        if any(self.variables[position].size > 2 for position in self.positions):
            choosers["values"] = self.by_values
        for length, slices in self.axes():
            choosers[f"slices of {length}"] = lambda quota, slices=slices: self.by_slices(slices, quota)  # type: ignore[misc]
        found = {name: self.selector(each) for name, each in choosers.items()} if self.positions else {}
        arrays = [
            [each for each in array.ravel().tolist() if each >= 0 and self.is_primary[each]] for array in self.arrays
        ]
        arrays = [each for each in arrays if 4 <= len(each) <= 0.9 * len(self.positions)]
        # Modellers tend to declare their decisions first.
        firsts = enumerate(arrays[: self.tuning.most_arrays], 1)
        return found | {f"array {number}": partial(self.of_array, each) for number, each in firsts}

    def of_array(self, positions: Sequence[int], best: Found, share: float) -> Selection:
        """Keep only a part of one array, in case the others all but follow from it."""
        solution, count = best.values, max(round(share * len(positions)), 2)
        if self.rng.random() < 0.5:
            order = self.rng.sample(positions, len(positions))
        else:
            order = sorted(positions, key=solution.__getitem__ if self.rng.random() < 0.5 else None)
        first = self.rng.randrange(len(positions) - count + 1)
        kept = order[:first] + order[first + count :]
        self.clock.spend(300 * len(positions))
        return Selection(self.numbers[kept].tolist(), [solution[position] for position in kept], [])

    def selector(self, choose: Callable[[int], Mask]) -> Selector:
        """From a function that frees about so many primary variables."""

        def select(best: Found, share: float) -> Selection:
            if best.values is not self.solution:
                self.solution, self.centre = best.values, np.array(best.values)
            kept = np.flatnonzero(self.primary & ~choose(max(round(share * len(self.positions)), 2)))
            self.clock.spend(10_000 + 10 * len(self.variables))
            return Selection(self.numbers[kept].tolist(), self.centre[kept].tolist(), [])

        return select

    def gathered(self, groups: Iterable[Iterable[int]], quota: int) -> Mask:
        """Whole groups, until they have so many primary variables, or a great many have added none."""
        free: set[int] = set()
        count = steps = 0
        for steps, group in enumerate(groups):
            for position in group:
                if position not in free:
                    free.add(position)
                    count += self.is_primary[position]
            if count >= quota or steps > 20 * quota:
                break
        self.clock.spend(400 * steps + 100 * len(free))
        return self.mask(free)

    def at_random(self, quota: int) -> Mask:
        self.clock.spend(200 * quota)
        return self.mask(self.rng.sample(self.positions, min(quota, len(self.positions))))

    def by_constraints(self, quota: int) -> Mask:
        """A variable is drawn first, so that many small constraints do not crowd out the long ones."""
        draws = (self.scopes_on[self.rng.choice(self.positions)] for _ in range(20 * quota))
        pairs = (self.rng.choices(each, k=2) for each in draws if each)
        return self.gathered((first if len(first) >= len(second) else second for first, second in pairs), quota)

    def by_values(self, quota: int) -> Mask:
        """Those that share a value, such as a bin; or have close values, such as times."""
        order = np.array(self.positions)[np.argsort(self.centre[self.positions], kind="stable")]
        self.clock.spend(30 * len(order))
        values = self.centre[order]
        if self.rng.random() < 0.5:
            first = self.rng.randrange(max(len(order) - quota, 0) + 1)
            return self.mask(order[first : first + quota].tolist())
        groups = np.split(order, np.flatnonzero(values[1:] != values[:-1]) + 1)
        self.rng.shuffle(groups)
        return self.gathered((self.rng.sample(each.tolist(), min(len(each), quota // 2 + 1)) for each in groups), quota)

    def axes(self) -> list[tuple[int, list[list[int]]]]:
        """Axes of the same length are taken to index the same things. Each comes with the variables of each index."""
        found: dict[int, list[list[int]]] = {}
        counts: dict[int, int] = defaultdict(int)
        for array in self.arrays:
            for axis, length in enumerate(array.shape):
                slices = found.setdefault(length, [[] for _ in range(length)])
                for own, part in zip(slices, np.moveaxis(array, axis, 0).reshape(length, -1).tolist(), strict=True):
                    own += [position for position in part if position >= 0 and self.is_primary[position]]
                self.clock.spend(100 * array.size)
        for length, slices in found.items():
            counts[length] = len(set().union(*slices)) * (length > 2)
        lengths = sorted(found, key=lambda length: (-counts[length], -length))[: self.tuning.most_axes]
        return [(length, found[length]) for length in lengths if 4 * counts[length] >= len(self.positions) > 0]

    def by_slices(self, slices: Sequence[Sequence[int]], quota: int) -> Mask:
        """Some rows or columns, which half of the time are consecutive."""
        order = list(range(len(slices)))
        if self.rng.random() < 0.5:
            self.rng.shuffle(order)
        else:
            first = self.rng.randrange(len(slices))
            order = order[first:] + order[:first][::-1]
        return self.gathered((slices[index] for index in order), quota)
