"""Works out when one tour serves its stops, with several windows, lateness, breaks and wishes to wait."""

from __future__ import annotations

import cython

from propcore.memory import Workspace
from propcore.routing.network import Network

if not cython.compiled:
    from propcore.constants import END


class Timing(Workspace):
    """Give it the `kind` and the `size` first `stops`. It tries a few departures, so it may miss a way that exists.

    After a simulation, the tour sets out at `leave` and is back at `end`. It has `waited` so long on the way, and could
    set out `slack` later at no cost.
    """

    def __init__(self, network: Network) -> None:
        Workspace.__init__(self)
        self.network = network
        self.stops = self.ints(self.network.count, 0)
        self.times = self.ints(self.network.count, 0)
        self.wishes = self.ints(self.network.count, -END)
        self.size = self.kind = self.leave = self.end = self.waited = self.slack = self.lateness = self.steps = 0

    def schedule(self) -> int:
        """Leaves the `times` by position, and returns what lateness and duration cost; END if it finds no way."""
        network = self.network
        kind = self.kind
        best_leave = leave = network.shift_opens[kind]
        best = END
        is_best_eager = False
        has_breaks = network.first_breaks[kind] < network.first_breaks[kind + 1]
        # Breaks are taken as late as may be; then as early; then the tour sets out too late to need the first.
        for policy in range(3 if has_breaks else 1):
            leave = network.breaks[3 * network.first_breaks[kind]] if policy == 2 else network.shift_opens[kind]
            leave = max(leave, network.shift_opens[kind])
            for _ in range(3):
                if not self.simulate(leave, policy == 1):
                    break
                if self.cost() < best:
                    best = self.cost()
                    best_leave = leave
                    is_best_eager = policy == 1
                excess = self.end - self.leave - network.max_durations[kind]
                delay = min(self.waited, self.slack if self.slack > 0 else excess)
                if delay <= 0 or (excess <= 0 and network.duration_costs[kind] == 0):
                    break
                leave = self.leave + delay
            if best == 0:
                return 0
        if has_breaks or leave != best_leave:
            self.simulate(best_leave, is_best_eager)
        return best

    def cost(self) -> int:
        if self.end - self.leave > self.network.max_durations[self.kind]:
            return END
        return self.lateness + self.network.duration_costs[self.kind] * (self.end - self.leave)

    def start_at(self, stop: int, arrival: int) -> int:
        """The first time from then on that it is open; or that time, if it never is again."""
        network = self.network
        arrival = max(arrival, self.wishes[stop])
        for window in range(network.first_windows[stop], network.first_windows[stop + 1]):
            if arrival <= network.windows[2 * window + 1]:
                return max(arrival, network.windows[2 * window])
        return arrival

    def close_at(self, stop: int, start: int) -> int:
        """How late a service that starts then could start, at no more cost."""
        network = self.network
        for window in range(network.first_windows[stop], network.first_windows[stop + 1]):
            if start <= network.windows[2 * window + 1]:
                return network.windows[2 * window + 1]
        return start

    def simulate(self, leave: int, is_eager: bool) -> bool:
        """Serve each stop as soon as may be. Returns False if a window or a break is missed."""
        network = self.network
        kind = self.kind
        travels = network.travels_out[kind]
        pending = network.first_breaks[kind]
        last_break = network.first_breaks[kind + 1]
        travel = travels[network.start_places[kind] * network.width + network.places[self.stops[0]]]
        travel += network.loadings[kind]
        now = self.leave = self.start_at(self.stops[0], leave + travel) - travel
        while pending < last_break and network.breaks[3 * pending] <= now:
            pending += 1
        self.waited = self.lateness = 0
        self.slack = END
        self.steps += self.size
        for position in range(self.size):
            stop = self.stops[position]
            start = self.times[position] = self.start_at(stop, now + travel)
            if start > network.closes[stop]:
                return False
            self.waited += start - now - travel
            self.slack = min(self.slack, self.waited + self.close_at(stop, start) - start)
            self.lateness += network.lateness[stop] * max(start - network.dues[stop], 0)
            now = start + network.services[stop]
            following = self.stops[position + 1] if position + 1 < self.size else network.end_places[kind]
            travel = travels[network.places[stop] * network.width + network.places[following]]
            while pending < last_break and self.rests(pending, position, now, travel, is_eager):
                start = max(now, network.breaks[3 * pending])
                self.waited += start - now
                now = start + network.breaks[3 * pending + 2]
                self.slack = min(self.slack, self.waited + network.breaks[3 * pending + 1] - now)
                pending += 1
        self.end = now + travel
        self.slack = min(self.slack, self.waited + network.shift_closes[kind] - self.end)
        return self.end <= network.shift_closes[kind] and (
            pending == last_break or self.end <= network.breaks[3 * pending + 1]
        )

    def rests(self, pending: int, position: int, now: int, travel: int, is_eager: bool) -> bool:
        """Whether to take this break after the stop at this position, which is done `now`."""
        network = self.network
        first = network.breaks[3 * pending]
        last = network.breaks[3 * pending + 1]
        length = network.breaks[3 * pending + 2]
        if max(now, first) + length > last:
            return False
        if position + 1 == self.size:
            return now + travel > last
        following = self.stops[position + 1]
        start = self.start_at(following, now + travel)
        is_free = max(now, first) + length + travel <= start
        is_last_chance = start + network.services[following] + length > last
        return is_free or is_last_chance or (is_eager and now >= first)
