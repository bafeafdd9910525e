"""The temperature of simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), for costs of any scale."""

from __future__ import annotations

import math

from propcore.memory import Workspace
from propcore.search.randomness import Random

DRAWS = 4096


class Cooling(Workspace):
    """Steers the temperature so that the part `rate` of the uphill moves is taken. It does so after each `period`."""

    def __init__(self, random: Random, period: int) -> None:
        Workspace.__init__(self)
        self.random = random
        self.period = period
        # Draws from the exponential distribution, in thousandths.
        self.thresholds = self.copy_of([int(-1000 * math.log((place + 0.5) / DRAWS)) for place in range(DRAWS)])
        self.temperature = self.first_rate = self.last_rate = 0.0
        self.uphill = self.taken = 0

    def begin(self, first_rate: float, last_rate: float) -> None:
        """The rate will fall from the one to the other. The temperature starts from the first loss."""
        self.first_rate = first_rate
        self.last_rate = last_rate
        self.temperature = 0.0
        self.uphill = self.taken = 0

    def allowance(self) -> float:
        """The loss that the next move may make."""
        return self.temperature * self.thresholds[self.random.below(DRAWS)] / 1000

    def note(self, loss: float, is_taken: bool, progress: float) -> None:
        """Of a move that would raise the cost, when this part of the run is over."""
        self.uphill += 1
        self.taken += 1 if is_taken else 0
        if self.temperature == 0:
            self.temperature = max(loss / 16, 0.05)
        if self.uphill >= self.period:
            wanted = self.period * self.first_rate * math.pow(self.last_rate / self.first_rate, progress)
            self.temperature *= 1 + max(min((wanted - self.taken) / (wanted + 1), 1), -1) / 4
            self.temperature = min(max(self.temperature, 0.002), 1e15)
            self.uphill = self.taken = 0
