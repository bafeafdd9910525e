"""The control Booleans of half-reified constraints, and whether each may stand for its constraint.

`b -> c` leaves b free where c holds, so the search has to branch on it, and learns nothing from making it false.
If b is not printed, and making it true can violate nothing else, then `b = c` loses no solution, and c can take its
place like any definition. MiniZinc half-reifies only in such positions. The file need not be MiniZinc's, so the
reader supposes it, and this module checks it on the finished model.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import repeat

from propsolve.constraints.base import DomainConsistent
from propsolve.expressions.arithmetic import Linear, Max, Min, Product
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.element import Element
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.formats.flatzinc.intervals import Intervals
from propsolve.formats.flatzinc.pacing import paced
from propsolve.problem.snapshot import Goal

# The polarity of an occurrence, as bits: the model may need the node large, small, or either.
POSITIVE, NEGATIVE, MIXED = 1, 2, 3
OPPOSITE = {POSITIVE: NEGATIVE, NEGATIVE: POSITIVE, MIXED: MIXED}
INCREASING = frozenset((And, Or, Min, Max, DomainConsistent))


class Controls:
    """Tracks the control Booleans that were replaced by their constraints, to check afterwards that this was sound.

    `free` names the controls that must stay variables.
    """

    def __init__(self, intervals: Intervals, free: frozenset[str]) -> None:
        self.intervals = intervals
        self.free = free
        # What each control became: its constraint, or a variable that equals it.
        self.nodes: dict[str, Expression] = {}
        # Variables that only name a value, each with that value and the constraint that says so.
        self.named: dict[Expression, tuple[Expression, Expression]] = {}

    def polarities_below(self, node: Expression, polarity: int) -> Iterable[int]:
        """Of each argument."""
        kind, opposite = type(node), OPPOSITE[polarity]
        if kind in INCREASING:
            return repeat(polarity)
        if kind is Not:
            return (opposite,)
        if isinstance(node, Linear):
            return (polarity if weight > 0 else opposite for weight in node.coefficients)
        if isinstance(node, Comparison):
            left, right = node.args
            if node.symbol in ("<", "<="):
                return opposite, polarity
            is_maximum = node.symbol == "==" and type(right) is Constant and self.intervals[left][1] <= right.value
            if node.symbol in (">", ">=") or is_maximum:
                return polarity, opposite
        elif isinstance(node, InRanges):
            if len(node.ranges) == 1 and self.intervals[node.args[0]][1] <= node.ranges[0][1]:
                return (polarity,)
        elif kind is Element:
            return [polarity] * (len(node.args) - 1) + [MIXED]
        elif kind is Product and all(self.intervals[arg][0] >= 0 for arg in node.args):
            return repeat(polarity)
        return repeat(MIXED)

    def misused(self, constraints: Iterable[Expression], goals: Iterable[Goal]) -> frozenset[str]:
        """The controls that occur where the model may need them false."""
        if not self.nodes:
            return frozenset()
        named, controls = self.named, set(self.nodes.values())
        definitions = {constraint for _, constraint in named.values()}
        pending = [(each, POSITIVE) for each in paced(constraints) if each not in definitions]
        pending += [(goal.expression, POSITIVE if goal.maximize else NEGATIVE) for goal in goals]
        seen: dict[Expression, int] = {}
        for node, polarity in paced(iter(pending)):
            if polarity != POSITIVE and node in controls:
                # It will be a variable that implies its constraint, which then occurs positively too.
                polarity = MIXED
            if polarity & ~(known := seen.get(node, 0)):
                seen[node] = known | polarity
                if node in named:
                    pending.append((named[node][0], polarity))
                for arg, below in zip(paced(node.args), self.polarities_below(node, polarity), strict=False):
                    if arg.args or (arg in named if type(arg) is Variable else type(arg) is not Constant):
                        pending.append((arg, below))
        return frozenset(name for name, node in self.nodes.items() if seen.get(node, 0) & NEGATIVE)
