"""Finds the variables whose values are mere labels, as colours and bins are: nothing adds them up or orders them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from propsolve.constraints import counting
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.packing import BinPacking
from propsolve.constraints.tables import Table
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.element import Element, Lookup
from propsolve.expressions.logic import Comparison, InRanges, Member
from propsolve.problem.snapshot import Problem
from propsolve.support.partition import Partition

MAX_LABELS, MAX_CELLS = 256, 20_000
ON_LABELS_ONLY = {AllDifferent, InRanges, Member, counting.Count, counting.Among, counting.NValues}
ON_LABELS_ONLY |= {counting.AllEqual, counting.NotAllEqual}


def is_free(node: Expression) -> bool:
    return type(node) is Variable and node.lb < node.ub


class Labels:
    """The variables fall into *families*, within each of which the values are permuted alike.

    `family` has that of each variable, or -1 if its values are numbers. `spans` has the values of each family.
    """

    def __init__(self, problem: Problem, roots: Sequence[Expression], nodes: Iterable[Expression]) -> None:
        variables, nodes = problem.variables, list(nodes)
        # Tables are read row by row, so only if the distinct ones are small in all.
        tables = {each.rows for each in nodes if type(each) is Table}
        self.reads_tables = sum({each.matrix.tobytes(): each.matrix.size for each in tables}.values()) <= MAX_CELLS
        groups, numbers = Partition(len(variables)), {x.position for x in roots if type(x) is Variable}
        for node in nodes:
            places = self.places(node) if node.args else range(0)
            free = [
                (place in places, x.position) for place, x in enumerate(node.args) if type(x) is Variable and is_free(x)
            ]
            groups.join([position for is_label, position in free if is_label])
            numbers.update(position for is_label, position in free if not is_label)
        arrays = {position: number for number, each in enumerate(problem.arrays) for position in each.ravel().tolist()}
        # Variables that never meet, as the bins of items in sums of flags, still go together if they are declared so.
        families: dict[tuple[int, range], int] = {}
        self.family = [-1] * len(variables)
        for part in groups.parts():
            low, high = min(variables[each].lb for each in part), max(variables[each].ub for each in part)
            if 0 < high - low < MAX_LABELS and numbers.isdisjoint(part):
                family = families.setdefault((arrays.get(part[0], -1), range(low, high + 1)), len(families))
                for position in part:
                    self.family[position] = family
        self.spans = [span for _, span in families]

    def places(self, node: Expression) -> range:
        """Those of its arguments that it only tells apart, from each other and from given values."""
        kind, count = type(node), len(node.args)
        if kind in ON_LABELS_ONLY or (type(node) is Comparison and node.symbol in ("==", "!=")):
            places = range(count)
        elif type(node) is counting.GlobalCardinality or type(node) is BinPacking:
            places = range(node.ends[1])
        elif kind is Element or kind is Lookup:
            places = range(count - 1, count)
        else:
            places = range(count if kind is Table and self.reads_tables else 0)
        return places if all(type(node.args[place]) in (Variable, Constant) for place in places) else range(0)

    def family_of(self, node: Expression) -> int:
        """That in which it compares its arguments, or -1."""
        free = (node.args[place] for place in self.places(node) if is_free(node.args[place]))
        return next((self.family[x.position] for x in free), -1)  # type: ignore[attr-defined]
