"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with moves that repair the constraints they break."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from propcore.local.best import Best
from propcore.local.cells import Cells
from propcore.local.cooling import Cooling
from propcore.local.steering import Steering
from propcore.local.stretches import Stretches
from propcore.memory import Workspace
from propcore.search.randomness import Random
from propcore.variable import IntVar

if not cython.compiled:
    from propcore.bits import magnitude
    from propcore.local.kinds import CALL, EXCESS, SUM

# Where there are rows, all but one move in so many are on stretches.
STRETCHES = 16
# How many times as long it then waits before broken constraints grow more important.
PATIENCE = 4
MAX_REPAIRS = 6
MAX_CANDIDATES = 3
# The temperature is adjusted after so many moves that would raise the cost.
PERIOD = 48
LAST_RATE = 0.0003
# The first importance of a constraint is this over its largest coefficient. It grows by as much each time.
FIRST_IMPORTANCE = 512
MAX_IMPORTANCE = 1 << 16
CALL_FACTOR = 16


class Annealing(Workspace):
    """Lowers the `penalty` of a graph, then its node `cost`, which is a sum.

    While constraints are broken, a move is taken unless it raises the penalty, and those that stay broken grow more
    important (Morris, 1993). From then on every move must keep them all.

    Where there are rows, most moves are on `Stretches`. Calls are asked last, if all else would keep a move.
    """

    def __init__(self, cells: Cells, variables: Sequence[IntVar], best: Best, random: Random) -> None:
        Workspace.__init__(self)
        self.cells = cells
        self.graph = self.cells.graph
        self.best = best
        self.steering = Steering(self.graph, variables, random)
        self.stretches = Stretches(cells, random)
        self.random = random
        self.count = self.best.count
        self.free = self.best.free
        self.cost = self.best.cost_node
        self.prices = self.ints(self.graph.count, 0)
        for edge in range(self.graph.starts[self.cost], self.graph.starts[self.cost + 1]):
            self.prices[self.graph.children[edge]] = self.graph.weights[edge]
        self.cooling = Cooling(random, PERIOD)
        self.stalled = 0
        self.is_lazy = False
        self.rivals = self.ints(self.graph.count, -1)
        self.increments = self.ints(self.graph.count, 0)
        for node in range(self.graph.count):
            if self.graph.kinds[node] == EXCESS:
                self.weigh(node)

    def keep_apart(self, variables: Sequence[int]) -> None:
        """These nodes must all differ. They form a ring in `rivals`, unless one is in a ring already."""
        if max([self.rivals[each] for each in variables]) < 0:
            for place in range(len(variables)):
                self.rivals[variables[place]] = variables[(place + 1) % len(variables)]

    def weigh(self, constraint: int) -> None:
        """So that a change of one variable counts about the same in each. A call cannot say how far it is broken."""
        graph = self.graph
        child = graph.children[graph.starts[constraint]]
        largest = 1
        for edge in range(graph.starts[child], graph.starts[child + 1] if graph.kinds[child] == SUM else 0):
            largest = max(largest, magnitude(graph.weights[edge]))
        importance = max(FIRST_IMPORTANCE // largest, 1) * (CALL_FACTOR if graph.kinds[child] == CALL else 1)
        self.increments[constraint] = importance
        graph.penalty += (importance - graph.importances[constraint]) * graph.values[constraint]
        graph.importances[constraint] = importance

    def set_lazy(self, is_lazy: bool) -> None:
        if is_lazy != self.is_lazy:
            self.is_lazy = is_lazy
            for node in range(self.graph.count):
                self.graph.is_lazy[node] = 1 if is_lazy else 0

    def run(self, work: int, first_rate: float) -> None:
        """Cool down over so much work, from a temperature at which this part of the uphill moves is taken."""
        graph = self.graph
        start = graph.clock.work()
        self.cooling.begin(first_rate, LAST_RATE)
        self.best.note()
        while graph.clock.work() - start < work:
            graph.clock.spend(20)
            graph.end = 0
            self.steering.stamp += 1
            self.set_lazy(graph.broken_count == 0)
            if graph.broken_count:
                self.mend()
            elif graph.starts[self.cost] == graph.starts[self.cost + 1]:
                break
            else:
                self.move(float(graph.clock.work() - start) / work)
            self.best.note()

    def apply(self) -> None:
        self.steering.stamps[self.steering.variable] = self.steering.stamp
        self.cells.assign(self.steering.variable, self.steering.value)

    def mend(self) -> None:
        graph = self.graph
        before = graph.penalty
        constraint = graph.broken[self.random.below(graph.broken_count)]
        if self.cells.row_count and self.random.below(4):
            if self.steering.steer(constraint, -graph.values[constraint]):
                self.stretches.move_near(self.cells.cell_of[self.steering.variable])
        elif self.repair_one(constraint):
            self.repair(before, self.random.below(3))
        if graph.penalty > before:
            graph.undo_to(0)
        self.stalled = 0 if graph.penalty < before else self.stalled + 1
        if self.stalled > (8 + graph.broken_count) * (PATIENCE if self.cells.row_count else 1):
            self.stalled = 0
            for place in range(graph.broken_count):
                node = graph.broken[place]
                if graph.importances[node] < MAX_IMPORTANCE:
                    graph.importances[node] += self.increments[node]
                    graph.penalty += self.increments[node] * graph.values[node]

    def repair(self, penalty: int, steps: int) -> None:
        """Mend the constraints that were broken last, while the penalty is above this."""
        graph = self.graph
        for _ in range(steps):
            if graph.penalty <= penalty or graph.broken_count == 0:
                break
            if not self.repair_one(
                graph.broken[graph.broken_count - 1 - self.random.below(min(graph.broken_count, 2))]
            ):
                break

    def repair_one(self, constraint: int) -> bool:
        """Make the best of a few changes that would help it."""
        graph = self.graph
        steering = self.steering
        mark = graph.end
        variable = -1
        value = penalty = cost = 0
        for _ in range(MAX_CANDIDATES):
            if steering.steer(constraint, -graph.values[constraint]):
                if steering.variable != variable or steering.value != value:
                    self.cells.assign(steering.variable, steering.value)
                    if (
                        variable < 0
                        or graph.penalty < penalty
                        or (graph.penalty == penalty and graph.values[self.cost] < cost)
                    ):
                        variable = steering.variable
                        value = steering.value
                        penalty = graph.penalty
                        cost = graph.values[self.cost]
                    graph.undo_to(mark)
        if variable >= 0:
            steering.variable = variable
            steering.value = value
            self.apply()
        return variable >= 0

    def move(self, progress: float) -> None:
        graph = self.graph
        before = graph.values[self.cost]
        allowed = self.cooling.allowance()
        if self.cells.row_count and self.random.below(STRETCHES):
            self.stretches.move()
        elif self.begin_move():
            self.repair(0, MAX_REPAIRS)
            if graph.broken_count == 0 and graph.values[self.cost] - before > allowed and self.offset_loss():
                self.repair(0, MAX_REPAIRS)
        if graph.broken_count == 0 and graph.values[self.cost] - before <= allowed:
            graph.settle_calls()
        loss = graph.values[self.cost] - before
        if graph.broken_count == 0 and loss > 0:
            self.cooling.note(loss, loss <= allowed, progress)
        if graph.broken_count or loss > allowed:
            graph.undo_to(0)

    def begin_move(self) -> bool:
        """Lower one term of the cost, change any variable, or swap the values of two, as rivals always do."""
        steering = self.steering
        choice = self.random.below(8)
        variable = self.free[self.random.below(self.count)]
        if choice < 3:
            if not steering.steer(self.cost, -1):
                return False
            other = self.holder()
        elif choice < 6 or steering.domain_of(variable).size == 2:
            if not steering.propose_any(variable):
                return False
            other = self.holder()
        else:
            other = self.free[self.random.below(self.count)]
            if not steering.domain_of(other).contains(self.graph.values[variable]):
                return False
            if not steering.propose(variable, self.graph.values[other]):
                return False
        value = self.graph.values[steering.variable]
        self.apply()
        if other >= 0 and steering.propose(other, value):
            self.apply()
        return True

    def holder(self) -> int:
        """The rival that has the proposed value, or -1."""
        other = self.rivals[self.steering.variable]
        while other >= 0 and other != self.steering.variable:
            self.graph.clock.fuel -= 1
            if self.graph.values[other] == self.steering.value:
                return other
            other = self.rivals[other]
        return -1

    def offset_loss(self) -> bool:
        """Lower again a term of the cost that this move has raised. That makes exchanges out of single changes."""
        graph = self.graph
        term = gain = found = 0
        for entry in range(0, graph.end, 2):
            node = graph.journal.data[entry]
            back = graph.journal.data[entry + 1] - graph.values[node]
            if self.prices[node] * back < 0 and self.steering.stamps[node] != self.steering.stamp:
                found += 1
                if self.random.below(found) == 0:
                    term = node
                    gain = back
        if found and self.steering.steer(term, gain) and self.holder() < 0:
            self.apply()
            return True
        return False
