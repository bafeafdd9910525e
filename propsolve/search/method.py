"""The interface between the scheduler and a method of search."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from propsolve.search.state import Found, SearchState


class Bound(NamedTuple):
    """No solution costs less. A method that narrows the objective at the root of the store need not say so."""

    cost: int


# What a turn yields: a solution, a bound, or PAUSE where it only lets the scheduler look at the state.
Event: TypeAlias = Found | Bound | None
Events: TypeAlias = Iterator[Event]
PAUSE = None


class Off(Exception):
    """Raised by a method that has nothing more to offer on this model, with the reason."""


class Turn(NamedTuple):
    """What one turn achieved with its `work`. It improved the incumbent by `gain`.

    `lead` is how fast it improved, over how fast all the methods together have lately. `closing` is the part of the
    gap that the method has lately closed, over its part of all the work.
    """

    work: int
    gain: int
    lead: float
    closing: float


class Method:
    """One way to find solutions or bounds, a turn at a time. Making one must cost next to nothing.

    It earns `credit`, at its `share` of the work of the main searches, and gets a turn once that covers its `price`.
    One method `leads` instead: it runs whenever no other is due. The work of one that `is_main` earns the rest credit.
    """

    leads = is_main = False

    def __init__(self, state: SearchState, name: str) -> None:
        self.state = state
        self.name = name
        self.clock = state.clock
        self.tuning = tuning = state.tuning
        self.rng = random.Random(f"{state.request.seed or 0} {name}")
        self.share, self.least_share, self.most_share = tuning.share, tuning.least_share, tuning.most_share
        self.price = tuning.price
        self.credit = 0.0
        self.setup()

    def setup(self) -> None:
        """Set its share and its price, or raise `Off`."""

    def turn(self, work: int) -> Events:
        """Spend about so much work. It finds any store at the root's fixpoint, and leaves it at the root."""
        raise NotImplementedError

    def title(self) -> str:
        """What the log calls it."""
        return self.name

    def close(self) -> None:
        """The search is over."""

    # Its share

    def earn(self, work: int) -> None:
        self.credit += self.share * work

    def factor(self, turn: Turn) -> float:
        """What its share is multiplied by after a turn. By default, it gets more while it closes the gap quickly."""
        return 2 if turn.closing >= self.tuning.closing_pace else 0.5

    def judge(self, turn: Turn) -> None:
        """A turn that raises its share is free."""
        before = self.share
        self.set_share(max(min(before * self.factor(turn), self.most_share), self.least_share))
        self.credit += turn.work if self.share > before else 0

    def set_share(self, share: float) -> None:
        """It also holds for the credit that is left."""
        self.credit *= share / self.share if self.credit > 0 else 1
        self.share = share


class Improver(Method):
    """A method that only finds solutions. It gets more work while it improves about as fast as the others."""

    def factor(self, turn: Turn) -> float:
        return 2 if turn.lead >= 0.5 else 1 if turn.lead >= 0.1 else 0.6
