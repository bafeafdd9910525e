"""Regroups a long sum by the variables that its terms depend on.

In `5 * (x == 0) + 7 * (x == 1) + ...` each flag can be 0, so bounds reasoning takes the least cost of x to be 0.
As one term, a table of x, it is 5. The sum then fails sooner, and its reasons have one fact for x.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from globals.occurrences import Occurrences
from propagators.element import ConstantElement
from propcore.variable import IntVar
from propsolve.support import ranges
from propsolve.support.ranges import Ranges
from propsolve.translate.builder import STEP, Builder
from propsolve.translate.linear import Form, post_linear

# A variable with a larger value gets no table.
MAX_VALUE = 255


class Part(NamedTuple):
    """A term that is worth `weight` if whether `x` lies in `values` equals `truth`, and else nothing."""

    x: IntVar
    values: Ranges
    truth: bool
    weight: int


class Regrouping:
    """Knows which flags and counts of a store are functions of which variables."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.flags = {
            flag: (x, values, truth)
            for (x, values), (flag, truth) in builder.memberships.items()
            if flag is not x and flag.size > 1 and self.takes_table(x)
        }
        counts = (each for each in builder.store.propagators if type(each) is Occurrences)
        self.counts = {each.vars[-1]: each for each in counts if each.vars[-1] not in self.flags}

    @staticmethod
    def takes_table(x: IntVar) -> bool:
        return x.enumerated and x.size > 1 and 0 <= x.min and x.max <= MAX_VALUE

    def post(self, form: Form) -> bool:
        """Post the regrouped sum, if it differs. Returns whether it filters all that the old one did."""
        weights = dict(form.weights)
        groups: dict[IntVar, dict[IntVar, Part]] = defaultdict(dict)
        for flag in weights:
            if flag in self.flags:
                part = Part(*self.flags[flag], weights[flag])
                groups[part.x][flag] = part
        if all(len(parts) < 2 for parts in groups.values()):
            return False
        constant = form.constant
        counts = [each for each in weights if each in self.counts and self.is_spread_over(self.counts[each], groups)]
        for count in counts:
            occurrences, weight = self.counts[count], weights.pop(count)
            for x in occurrences.vars[:-1]:
                if x.size > 1:
                    groups[x][count] = Part(x, ((occurrences.value,) * 2,), True, weight)
                elif x.min == occurrences.value:
                    constant -= weight
        for x, parts in groups.items():
            if len(parts) > 1 or not weights.keys() >= parts.keys():
                for term in parts:
                    weights.pop(term, None)
                weights[self.cost(x, list(parts.values()))] = 1
        post_linear(self.builder, Form(weights, form.symbol, constant))
        return not counts

    def is_spread_over(self, occurrences: Occurrences, groups: dict[IntVar, dict[IntVar, Part]]) -> bool:
        """Does it count distinct variables, most of which have other terms in the sum?"""
        free = [x for x in occurrences.vars[:-1] if x.size > 1]
        is_plain = len(set(free)) == len(free) and all(map(self.takes_table, free))
        return is_plain and 2 * sum(x in groups for x in free) > len(free)

    def cost(self, x: IntVar, parts: list[Part]) -> IntVar:
        table = [
            sum(each.weight for each in parts if ranges.contains(each.values, value) == each.truth)
            for value in range(x.max + 1)
        ]
        self.builder.store.clock.spend(STEP + 64 * len(table) * len(parts))
        reached = ranges.of_values(table[value] for value in ranges.values(x.ranges()))
        cost = self.builder.variable(reached)
        cost.enumerate_values(reached)
        self.builder.add(ConstantElement(table, x, cost))
        return cost
