"""Tries, at the root, bounds on the objective and both values of each 0/1 variable (Savelsbergh, 1994)."""

from __future__ import annotations

from propcore.constants import ABOVE, AT_MOST, END, EQUAL, PYTHON_CALL
from propcore.search.literals import impose
from propcore.variable import IntVar
from propsolve.search.method import PAUSE, Events, Method, Off


class Probing(Method):
    """A value that fails is removed, and the objective is bounded by the better of the two sides.

    It goes over the variables again while that finds anything.
    """

    def setup(self) -> None:
        self.share = self.tuning.probing_share
        self.tree = self.state.tree
        self.variables = list(self.tree.store.variables)
        self.waiting: list[IntVar] = []
        self.has_found = True

    def turn(self, work: int) -> Events:
        tree, clock = self.tree, self.clock
        until = clock.work() + work
        if not self.waiting:
            self.shave()
            yield PAUSE
            if not self.has_found:
                raise Off("a whole round removed nothing")
            self.waiting = [x for x in reversed(self.variables) if x.size == 2 and x.origin is None]
            self.has_found = False
            clock.spend(20 * len(self.variables))
        while self.waiting and clock.work() < until and not tree.exhausted:
            if (x := self.waiting.pop()).size == 2 and self.probe(x):
                self.has_found = True
                tree.propagate()

    def shave(self) -> None:
        """Find, by halving, the tightest bound on the objective that propagation alone refutes."""
        tree = self.tree
        if objective := tree.objective:
            x, operator = objective.variable, ABOVE if objective.maximize else AT_MOST
            # No more values than this, from the best one on, can be refuted.
            reach = x.max - x.min
            while (stride := min((reach + 1) // 2, x.max - x.min)) and not tree.exhausted:
                value = x.max - stride if objective.maximize else x.min + stride - 1
                tree.suppose(x, operator, value)
                is_consistent = tree.propagate()
                tree.take_back()
                reach = stride - 1 if is_consistent else reach - stride
                if not is_consistent:
                    impose(x, operator ^ 1, value)
                    tree.propagate()

    def probe(self, x: IntVar) -> bool:
        """Returns whether it changed a domain."""
        tree, objective = self.tree, self.tree.objective
        tree.store.clock.spend(PYTHON_CALL // 4)
        low, high = END, -END
        for value in (x.min, x.max):
            tree.suppose(x, EQUAL, value)
            is_consistent = tree.propagate()
            if objective:
                low, high = min(low, objective.variable.min), max(high, objective.variable.max)
            tree.take_back()
            if not is_consistent:
                return x.remove(value)
        return objective is not None and objective.variable.set_min(low) | objective.variable.set_max(high)
