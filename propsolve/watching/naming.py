"""Says what a variable of the kernel stands for, so that decisions and learned clauses read in the model's terms."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from globals.scheduling.orders import PairOrders
from propcore.constants import ABOVE, AT_MOST, EQUAL, LIMIT, NOT_EQUAL
from propcore.variable import IntVar
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.base import Constraint, Expression, as_expression
from propsolve.expressions.logic import Comparison, InRanges, Not
from propsolve.support.ranges import Ranges
from propsolve.watching.tracing import TracingTranslator

SYMBOLS = {EQUAL: "==", NOT_EQUAL: "!=", AT_MOST: "<=", ABOVE: ">"}
OPPOSITES = {"==": "!=", "!=": "==", "<=": ">", ">": "<=", "<": ">=", ">=": "<"}


class Unnamed(Exception):
    """A helper variable stands for nothing that the model could say, as the state of an automaton does."""


def negation(condition: Expression) -> Expression:
    if type(condition) is Comparison:
        return Comparison(condition.args, OPPOSITES[condition.symbol])
    return condition.args[0] if type(condition) is Not else Not((condition,))


class Naming:
    """Reads the translator's records backwards. An expression is built only when it is asked for."""

    def __init__(self, translator: TracingTranslator) -> None:
        self.translator = translator
        self.known: dict[IntVar, Expression | None] = {}
        self.makers: dict[IntVar, Callable[[], Any]] = {}
        # For each variable that orders two tasks, their starts and durations, the first task being that of value 1.
        self.orders: dict[IntVar, tuple[IntVar, IntVar, IntVar, IntVar]] = {}
        self.indexed = 0

    def expression(self, x: IntVar) -> Expression | None:
        if x in self.translator.declared:
            return self.translator.declared[x]
        if x not in self.known:
            if x.number >= self.indexed:
                self.index()
            self.known[x] = None  # while it is being made, in case two helpers define each other
            with suppress(Unnamed):
                self.known[x] = as_expression(self.makers[x]()) if x in self.makers else None
        return self.known[x]

    def condition(self, x: IntVar, operator: int, value: int) -> Expression | None:
        """A fact, as a constraint."""
        subject = self.expression(x)
        if subject is None:
            return None
        if not isinstance(subject, Constraint):
            return Comparison((subject, as_expression(value)), SYMBOLS[operator])
        if (operator == ABOVE) if operator >= AT_MOST else (operator == EQUAL) == (value == 1):
            return subject
        if x in self.orders:
            start, _, other, other_duration = self.orders[x]
            return self.precedence(other, other_duration, start)
        return negation(subject)

    def named(self, x: IntVar) -> Expression:
        if (found := self.expression(x)) is None:
            raise Unnamed
        return found

    def index(self) -> None:
        """Later entries replace earlier ones, so that the model's own words come last."""
        translator, makers = self.translator, self.makers
        self.indexed = len(translator.store.variables)
        for (source, scale, offset), view in translator.views.items():
            makers[view] = partial(self.scaled, source, scale, offset)
        for (x, allowed), (flag, truth) in translator.memberships.items():
            if flag is not x:
                makers[flag] = partial(self.membership, x, allowed, truth)
        for (is_inequality, constant, weights), flag in translator.comparisons.items():
            makers[flag] = partial(self.comparison, dict(weights), "<=" if is_inequality else "==", constant)
        for (is_inequality, x, y, offset), flag in translator.differences.items():
            makers[flag] = partial(self.comparison, {x: 1, y: -1}, "<=" if is_inequality else "==", offset)
        for each in translator.store.propagators:
            for flag, first, second in each.pairs() if type(each) is PairOrders else ():
                self.orders[flag] = (*first[:2], *second[:2])
                makers[flag] = partial(self.precedence, first[0], first[1], second[0])
        for node, term in reversed(translator.terms.items()):
            source, scale, offset = translator.affine(term)
            if source not in makers and abs(scale) == 1 and source is not term:
                makers[source] = partial(self.unshifted, node, scale, offset)
            makers[term] = partial(as_expression, node)
        for node, (flag, truth) in reversed(translator.literals.items()):
            makers[flag] = partial(as_expression if truth else negation, node)
        for value, x in translator.constants.items():
            makers[x] = partial(int, value)

    @staticmethod
    def unshifted(node: Expression, scale: int, offset: int) -> Expression:
        return node - offset if scale == 1 else offset - node

    def scaled(self, x: IntVar, scale: int, offset: int) -> Expression:
        return scale * self.named(x) + offset

    def membership(self, x: IntVar, allowed: Ranges, truth: bool) -> Expression:
        subject, (low, high) = self.named(x), allowed[0]
        if len(allowed) > 1 or -LIMIT < low < high < LIMIT:
            inside: Expression = InRanges((subject,), allowed)
        else:
            inside = subject == low if low == high else subject <= high if low <= -LIMIT else subject >= low
        return inside if truth else negation(inside)

    def comparison(self, weights: dict[IntVar, int], symbol: str, constant: int) -> Expression:
        terms = sorted(weights.items(), key=lambda pair: pair[0].number)
        left = [self.named(x) if weight == 1 else weight * self.named(x) for x, weight in terms if weight > 0]
        right = [self.named(x) if weight == -1 else -weight * self.named(x) for x, weight in terms if weight < 0]
        return Comparison((total(left, 0), total(right, constant)), symbol)

    def precedence(self, start: IntVar, duration: IntVar, following: IntVar) -> Expression:
        return self.named(start) + self.named(duration) <= self.named(following)


def total(terms: list[Expression], constant: int) -> Expression:
    if not terms:
        return as_expression(constant)
    whole = terms[0] if len(terms) == 1 else terms[0] + terms[1] if len(terms) == 2 else Sum(terms)
    return whole + constant if constant else whole
