"""Puts the expression that defines a variable in its place.

MiniZinc gives every subexpression a variable. Undoing that saves those variables, and gives back constraints on the
modeller's own, which is what a consistency level needs. Only small expressions are put back, so that the model stays
linear in the file however often a variable is used.
"""

from __future__ import annotations

import cython

from propsolve.errors import ModelError
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Constraint, Expression, Variable
from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.constraints import Calls
from propsolve.formats.flatzinc.declarations import Type
from propsolve.formats.flatzinc.intervals import Intervals
from propsolve.formats.flatzinc.nodes import clause
from propsolve.formats.flatzinc.pacing import paced
from propsolve.formats.flatzinc.predicates import PREDICATES
from propsolve.formats.flatzinc.syntax import Call
from propsolve.formats.flatzinc.unbounded import ASSUMED
from propsolve.support.ranges import Ranges

if not cython.compiled:
    from propsolve.formats.flatzinc.syntax import split_list

MAX_NODES = 32
# A domain that is narrower than the expression becomes a constraint on it, which its other uses may not see.
MAX_NODES_IF_NARROWED = 8


def size_within(node: Expression, most: int) -> bool:
    nodes = [node]
    for each in nodes:
        if args := each.args:
            if len(nodes) + len(args) > most:
                return False
            nodes += args
    return True


def is_implication(call: Call) -> bool:
    """Does it bind a variable that it defines in one direction only? MiniZinc writes `b -> (p \\/ q)` as a clause."""
    return call.name.endswith("_imp") or call.name == "bool_clause"


def is_view(node: Expression) -> bool:
    return type(node) is Linear and len([arg for arg in node.args if type(arg) is not Constant]) <= 1


class Definitions:
    """Finds the expression that a call makes a variable equal to."""

    def __init__(self, calls: Calls, intervals: Intervals) -> None:
        self.calls = calls
        self.scope = calls.scope
        self.intervals = intervals

    def value(self, name: str, call: Call) -> Expression | None:
        """What the call makes the variable equal to, if that can be told from the names that have a value so far.

        If the call `is_implication`, it is what the variable implies.
        """
        try:
            return self.solved(name, call)
        except (Malformed, ModelError):
            # If the call is wrong in itself, it is refused when it is read as a constraint.
            return None

    def solved(self, name: str, call: Call) -> Expression | None:
        texts = split_list(call.arguments)
        if call.name == "int_lin_eq" and len(texts) == 3:
            return self.solved_sum(name, *texts)
        if call.name == "bool_clause" and len(texts) == 2:
            return self.solved_clause(name, *texts)
        predicate = PREDICATES.get((call.name, len(texts)))
        if predicate is None or predicate.value is None or predicate.result is None:
            return None
        kinds = list(predicate.kinds)
        place = predicate.result
        if texts.pop(place).strip() != name or kinds.pop(place) not in ("var", "bool"):
            return None
        return predicate.value(*self.calls.arguments(tuple(kinds), texts))

    def solved_clause(self, name: str, positive_text: str, negative_text: str) -> Expression | None:
        scope = self.scope
        names = list(map(str.strip, paced(scope.listed(negative_text.strip()))))
        if name not in names:
            return None
        names.remove(name)
        return clause(scope.lookups["bool[]"][positive_text], tuple(map(scope.flags.__getitem__, paced(names))))

    def solved_sum(self, name: str, weights_text: str, terms_text: str, total_text: str) -> Expression | None:
        scope = self.scope
        weights = list(scope.lookups["int[]"][weights_text])
        names = list(map(str.strip, paced(scope.listed(terms_text.strip()))))
        if len(names) != len(weights) or name not in names:
            return None
        place = names.index(name)
        del names[place]
        sign = weights.pop(place)
        if sign not in (1, -1):
            return None
        terms, total = list(map(scope.terms.__getitem__, paced(names))), scope.terms[total_text]
        if sign == 1:
            weights = [-weight for weight in paced(weights)]
        if type(total) is Constant and not total.value:
            return Linear(tuple(terms), tuple(weights))
        return Linear((*terms, total), (*weights, sign))

    def implies(self, value: Expression, domain: Ranges) -> bool:
        low, high = self.intervals[value]
        return len(domain) == 1 and domain[0][0] <= low and high <= domain[0][1]

    def can_replace(self, value: Expression, declared: Type, strength: str | None) -> bool:
        """A partial function must stay a constraint of its own: nested, it would be false instead of failing."""
        if declared.kind == "bool" and not value.is_boolean:
            return False
        if type(value) is Variable or type(value) is Constant:
            return True
        if strength == "domain" and not is_view(value):
            return False
        if not size_within(value, MAX_NODES_IF_NARROWED):
            if not (self.implies(value, declared.domain) and size_within(value, MAX_NODES)):
                return False
        if isinstance(value, Constraint):
            return True
        low, high = self.intervals[value]
        return -ASSUMED <= low and high <= ASSUMED and self.intervals.is_total(value)
