"""The standard predicates on sets."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from propcore.caching import cached_property
from propsolve.constraints.counting import NValues
from propsolve.expressions.base import Constraint, Expression
from propsolve.expressions.logic import And, InRanges, Or
from propsolve.expressions.sets import SetExpression
from propsolve.formats.flatzinc.builtins import element
from propsolve.formats.flatzinc.pacing import paced
from propsolve.formats.flatzinc.predicates import function, relation
from propsolve.formats.flatzinc.scope import FALSE, members
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

ARRAY_TO_SET = "fzn_array_int_union"

relation("set_eq", "varset varset")(operator.eq)
relation("set_ne", "varset varset")(operator.ne)
relation("set_subset", "varset varset")(operator.le)
relation("set_superset", "varset varset")(operator.ge)
relation("set_union", "varset varset varset")(lambda first, second, result: first | second == result)
relation("set_intersect", "varset varset varset")(lambda first, second, result: first & second == result)
relation("set_diff", "varset varset varset")(lambda first, second, result: first - second == result)
relation("set_symdiff", "varset varset varset")(lambda first, second, result: first ^ second == result)
function("set_card", "varset var")(lambda values: values.cardinality)


class ValuesOf(SetExpression):
    """The set of the values that some terms take, all within a `universe`. It needs no variable, and seldom a flag."""

    def __init__(self, xs: Sequence[Expression], universe: Ranges, name: str) -> None:
        self.xs = xs
        self.universe = universe
        self.name = name

    @cached_property
    def flags(self) -> dict[int, Expression]:
        return {value: self.contains(value) for value in paced(members(self.universe))}

    @property
    def cardinality(self) -> Expression:
        return NValues(self.xs)

    def contains(self, item: Any) -> Constraint:
        return Or(x == item for x in paced(self.xs))


@relation(ARRAY_TO_SET, "var[] varset")
def values_of(xs: Sequence[Expression], values: SetExpression) -> Expression:
    universe = ranges.of_values(values.flags)
    return And([InRanges((x,), universe) for x in paced(xs)], values == ValuesOf(xs, universe, "values"))


@relation("set_in", "var anyset")
def member(x: Expression, values: SetExpression | Ranges) -> Expression:
    return values.contains(x) if isinstance(values, SetExpression) else InRanges((x,), values)


def precedes(first: SetExpression, second: SetExpression, strict: bool) -> Expression:
    """Compares the sorted lists of elements: the smallest value in just one set decides, unless a list ends there."""
    rest: Expression = Or() if strict else And()
    first_goes_on: Expression = FALSE
    second_goes_on: Expression = FALSE
    for value in paced(sorted({*first.flags, *second.flags}, reverse=True)):
        ours, theirs = first.flags.get(value, FALSE), second.flags.get(value, FALSE)
        rest = Or(And(ours == theirs, rest), And(ours, ~theirs, second_goes_on), And(~ours, theirs, ~first_goes_on))
        # Comparing with 1 keeps each link from being merged with all those before it.
        first_goes_on, second_goes_on = Or(ours, first_goes_on) == 1, Or(theirs, second_goes_on) == 1
    return rest


relation("set_le", "varset varset")(lambda first, second: precedes(first, second, strict=False))
relation("set_lt", "varset varset")(lambda first, second: precedes(first, second, strict=True))


@relation("array_set_element array_var_set_element", "var varset[] varset")
def set_element(index: Expression, sets: Sequence[SetExpression], result: SetExpression) -> Expression:
    values = sorted({value for each in paced((*sets, result)) for value in paced(each.flags)})
    agreements = [
        element(index, tuple(each.flags.get(value, FALSE) for each in paced(sets))) == result.flags.get(value, FALSE)
        for value in paced(values)
    ]
    return And(index >= 1, index <= len(sets), agreements)
