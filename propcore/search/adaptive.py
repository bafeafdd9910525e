"""Variable ordering heuristics that learn from what each branch did."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate

import cython

from propcore.search.choice import InputOrder
from propcore.search.values import Extreme
from propcore.trail import Trail
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.constants import END, EQUAL

# The values of a wider variable share one impact.
MAX_WIDTH = 256


class AdaptiveChoice(InputOrder):
    """The variable with the highest `merit` for each value of its domain. `sizes` are those before the branch."""

    def __init__(self, trail: Trail, variables: Sequence[IntVar]) -> None:
        InputOrder.__init__(self, trail, variables)
        self.watches = True
        self.sizes = self.ints(self.count, 0)
        self.scores = self.ints(self.count, 0)
        self.knows_sizes = False

    def merit(self, position: int) -> float:
        return self.scores[position] + 1.0

    def best_from(self, first: int) -> int:
        best = first
        best_score = -1.0
        for position in range(first, self.count):
            if self.peek[position].size > 1:
                score = self.merit(position) / self.peek[position].size
                if score > best_score:
                    best = position
                    best_score = score
        return best

    def rank(self, position: int) -> float:
        return self.merit(position) / self.peek[position].size

    def catch_up(self) -> None:
        for position in range(self.count):
            self.sizes[position] = self.peek[position].size

    def absorb(self, changed: int) -> int:
        self.sizes[changed] = self.vars[changed].size
        return changed

    def best_ranked(self, is_first: bool) -> int:
        self.knows_sizes = True
        return InputOrder.best_ranked(self, is_first)

    def before_branch(self) -> None:
        if not self.knows_sizes:
            self.catch_up()
        self.knows_sizes = False


class Picks(AdaptiveChoice):
    """Counts the failures on the way to which a variable changed.

    That is pick/dom (Audemard, Lecoutre and Prud'homme, 2023), for a queue that holds no variables to pick.
    """

    def __init__(self, trail: Trail, variables: Sequence[IntVar]) -> None:
        AdaptiveChoice.__init__(self, trail, variables)
        self.allow_ranking()

    def after_branch(self, position: int, is_left: bool, consistent: bool) -> None:
        if not consistent:
            self.calm = 0
            for other in range(self.count):
                if self.vars[other].size < self.sizes[other]:
                    self.scores[other] += 1


class Activity(AdaptiveChoice):
    """Counts the decisions that reduced a variable; old ones fade (Michel and Van Hentenryck, 2012)."""

    def after_branch(self, position: int, is_left: bool, consistent: bool) -> None:
        for other in range(self.count):
            if self.sizes[other] > 1:
                self.scores[other] -= self.scores[other] >> 10
                if self.vars[other].size < self.sizes[other]:
                    self.scores[other] += 1048576


class Impact(AdaptiveChoice):
    """Minimises the search space expected under all the values of a variable (Refalo, 2004).

    An impact is the share that a decision removes, in millionths, as a moving average. `scores` has that of each
    variable, which stands for its values until they have been tried, and for all those of a wide one.
    """

    def __init__(self, trail: Trail, variables: Sequence[IntVar]) -> None:
        AdaptiveChoice.__init__(self, trail, variables)
        widths = [x.max - x.min + 1 if x.max - x.min < MAX_WIDTH else 0 for x in variables]
        self.firsts = self.copy_of(accumulate(widths, initial=0))
        self.lows = self.copy_of([x.min for x in variables])
        self.impacts = self.ints(sum(widths), -1)

    def place_of(self, position: int, value: int) -> int:
        """In `impacts`, or -1."""
        offset = value - self.lows[position]
        return self.firsts[position] + offset if 0 <= offset < self.firsts[position + 1] - self.firsts[position] else -1

    def impact_of(self, position: int, value: int) -> int:
        place = self.place_of(position, value)
        return self.impacts[place] if place >= 0 and self.impacts[place] >= 0 else self.scores[position]

    def merit(self, position: int) -> float:
        x = self.vars[position]
        if self.firsts[position] == self.firsts[position + 1] or x.size > MAX_WIDTH:
            return 1.0 / (1000001 - self.scores[position])
        space = 0.0
        value = x.min
        while value != END:
            space += 1000001 - self.impact_of(position, value)
            value = x.after(value)
        return x.size / space

    def after_branch(self, position: int, is_left: bool, consistent: bool) -> None:
        if is_left:
            left = 1e6 if consistent else 0.0
            for other in range(self.count):
                if self.vars[other].size < self.sizes[other]:
                    left = left * self.vars[other].size / self.sizes[other]
            impact = 1000000 - cython.cast(cython.longlong, left)
            self.scores[position] += (impact - self.scores[position]) // (8 if self.scores[position] else 1)
            place = self.place_of(position, self.vars[position].min) if self.vars[position].size == 1 else -1
            if place >= 0:
                self.impacts[place] += (impact - self.impacts[place]) // (8 if self.impacts[place] >= 0 else 1)


class LeastImpact(Extreme):
    """The value that has left the most room for a solution."""

    def __init__(self, choice: Impact) -> None:
        self.choice = choice
        Extreme.__init__(self, [False] * self.choice.count)

    def choose(self, position: int, variable: IntVar) -> int:
        best = value = variable.min
        while value != END and variable.size <= MAX_WIDTH:
            if self.choice.impact_of(position, value) < self.choice.impact_of(position, best):
                best = value
            value = variable.after(value)
        self.operator = EQUAL
        return best


class FailureRate(AdaptiveChoice):
    """The share of a variable's decisions that failed, plus how lately one did (Li, Yin and Li, 2021)."""

    def __init__(self, trail: Trail, variables: Sequence[IntVar]) -> None:
        AdaptiveChoice.__init__(self, trail, variables)
        self.decisions = self.ints(self.count, 0)
        self.last_failures = self.ints(self.count, 0)
        self.failures = 0
        self.allow_ranking()

    def merit(self, position: int) -> float:
        rate = (self.scores[position] + 0.5) / (self.decisions[position] + 1)
        return rate + 1.0 / (self.failures - self.last_failures[position] + 1)

    def before_branch(self) -> None:
        """It has no use for the sizes."""

    def after_branch(self, position: int, is_left: bool, consistent: bool) -> None:
        if is_left:
            self.decisions[position] += 1
            if not consistent:
                self.scores[position] += 1
                self.failures += 1
                self.calm = 0  # every merit has changed
                self.last_failures[position] = self.failures


class Rotation(InputOrder):
    """Takes the next of several choices at each restart. Each is made when its turn first comes."""

    def __init__(self, trail: Trail, variables: Sequence[IntVar], makers: Sequence[Callable[[], InputOrder]]) -> None:
        InputOrder.__init__(self, trail, variables)
        self.watches = True
        self.makers = list(makers)
        self.current = makers[0]()
        self.choices = [self.current]
        self.turn = 0

    def select(self) -> int:
        position = self.current.select()
        self.cost = self.current.cost
        return position

    def before_branch(self) -> None:
        self.current.before_branch()

    def after_branch(self, position: int, is_left: bool, consistent: bool) -> None:
        self.current.after_branch(position, is_left, consistent)

    def on_failure(self, constraint: int) -> None:
        self.current.on_failure(constraint)

    def on_restart(self) -> None:
        self.current.on_restart()
        self.turn = (self.turn + 1) % len(self.makers)
        if self.turn == len(self.choices):
            self.choices.append(self.makers[self.turn]())
        self.current = self.choices[self.turn]
