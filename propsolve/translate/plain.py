"""The short way through translation, for what large models are mostly made of: small sums, and clauses of those.

They need no table, no shared term and no test of definedness. The rules would post the same propagators.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import cython

from propcore.variable import IntVar
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.levels.base import StrongConsistency
from propsolve.translate.builder import STEP, Literal
from propsolve.translate.tabulation import MAX_TUPLES_IF_LINEAR, MAX_VALUES_IF_PIECEWISE

if not cython.compiled:
    from propsolve.expressions.walk import variables_in
    from propsolve.translate.differences import Difference, plain_difference
    from propsolve.translate.forms import plain_form
    from propsolve.translate.linear import Form, post_linear, reify_linear


def conjuncts(constraints: Iterable[Any]) -> list[Expression]:
    found = []
    for each in constraints:
        if type(each) is And:
            found += each.parts()
        else:
            found.append(each)
    return found


def is_plainly_unary(node: Any) -> bool:
    if type(node) is Comparison:
        left, right = node.args
        return type(right) is Constant if type(left) is Variable else type(left) is Constant and type(right) is Variable
    return isinstance(node, InRanges) and type(node.args[0]) is Variable


def unary_first(constraints: Iterable[Expression]) -> list[Expression]:
    unary: list[Expression] = []
    others: list[Expression] = []
    for each in conjuncts(constraints):
        (unary if is_plainly_unary(each) else others).append(each)
    return unary + others


def plain_comparison(node: Any, variables: Mapping[int, IntVar], is_strongest: bool) -> Form | None:
    """The form of a small comparison of sums of variables."""
    if type(node) is not Comparison or (is_strongest and node.symbol == "=="):
        return None
    found = plain_form(node, variables)
    return None if found is None else Form(found[0], node.symbol, found[1])


def is_small_table(node: Expression, variables: Mapping[int, IntVar]) -> bool:
    """Might the tabulator take this clause of comparisons?"""
    scope = []
    tuples = widest = 1.0
    mentions = variables_in((node,))
    for each in mentions:
        x = variables[each.position]
        if x not in scope:
            scope.append(x)
            tuples *= x.size
            widest = max(widest, x.size)
            if len(scope) > 3 or tuples > MAX_TUPLES_IF_LINEAR:
                return False
    # Where each variable stands once, a table adds little, and each change of a wide one would wake all such tables.
    return len(scope) < len(mentions) or widest <= MAX_VALUES_IF_PIECEWISE


def plain_relation(node: Any, variables: Mapping[int, IntVar], is_strongest: bool) -> Any:
    """As `plain_comparison`, but it may be a `Difference`."""
    if type(node) is not Comparison or (is_strongest and node.symbol == "=="):
        return None
    return plain_difference(node, variables) or plain_comparison(node, variables, is_strongest)


def post_plain_clause(translator: Any, node: Expression) -> bool:
    variables = translator.by_position
    parts: list[Any] = []
    has_comparison = False
    for part in node.args:
        inner = part.args[0] if type(part) is Not else part
        if type(inner) is Variable:
            parts.append(Literal(variables[inner.position], inner is part))
        elif inner is part and (relation := plain_relation(part, variables, False)) is not None:
            parts.append(relation)
            has_comparison = True
        else:
            return False
    if has_comparison and is_small_table(node, variables):
        return False
    for place in range(len(parts)):
        if type(parts[place]) is Difference:
            parts[place] = cython.cast(Difference, parts[place]).reify(translator, None)
        elif type(parts[place]) is Form:
            parts[place] = reify_linear(translator, parts[place], None)
    translator.clause(parts)
    return True


def post_if_plain(translator: Any, constraint: Expression) -> bool:
    store = translator.store
    store.clock.spend(STEP)
    is_strongest = translator.strongest
    if type(constraint) is Or:
        return not is_strongest and post_plain_clause(translator, constraint)
    relation = plain_relation(constraint, translator.by_position, is_strongest)
    if type(relation) is Difference:
        cython.cast(Difference, relation).post(translator)
    elif relation is not None:
        post_linear(translator, relation)
    return relation is not None


def post_in_order(translator: Any, constraints: list[Expression]) -> None:
    """Each gets its number, and is posted once however often it was added."""
    numbering = translator.numbering
    posted = translator.posted
    numbering.reserve(len(constraints))
    for constraint in constraints:
        if type(constraint) is not Comparison and isinstance(constraint, StrongConsistency):
            number = -1
            if constraint in translator.posted_wrappers:
                continue
            translator.posted_wrappers.add(constraint)
        else:
            number = numbering.number(constraint)
            if number >= len(posted):
                posted.extend(bytes(number + 1))
            elif posted[number]:
                continue
            posted[number] = 1
        translator.current = number
        if not post_if_plain(translator, constraint):
            translator.post_by_rule(constraint)
