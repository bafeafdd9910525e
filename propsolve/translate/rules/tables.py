"""The rules for Table and Predicate."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from propagators.tables.residual import ResidualTable
from propagators.tables.supports import CheckerRelation
from propcore.clock import Clock
from propcore.variable import IntVar
from propsolve.constraints.base import GlobalConstraint
from propsolve.constraints.tables import Predicate, Table
from propsolve.translate.builder import Infeasible, Literal
from propsolve.translate.translator import Translator, post, reify


@post.register
def post_table(node: Table, translator: Translator) -> None:
    translator.tables.post(translator.terms_of(node.args), node.rows, node.forbidden)


@reify.register
def reify_table(node: Table, translator: Translator) -> Literal:
    variables = translator.terms_of(node.args)
    rows = [translator.tables.row_literals(variables, row.tolist()) for row in node.rows.matrix]
    matched = translator.any_of([translator.all_of(row) for row in rows])
    return ~matched if node.forbidden else matched


def checker_relation(variables: Sequence[IntVar], check: Callable[..., object], clock: Clock) -> CheckerRelation:
    """The relation of `check` on the distinct ones among `variables`."""
    places = {x: place for place, x in enumerate(dict.fromkeys(variables))}
    if len(places) == len(variables):
        return CheckerRelation(variables, clock, check)
    spread = [places[x] for x in variables]
    return CheckerRelation(list(places), clock, lambda *values: check(*[values[place] for place in spread]))


@post.register
def post_predicate(node: Predicate, translator: Translator) -> None:
    if node.args:
        variables = translator.terms_of(node.args)
        translator.add(ResidualTable(checker_relation(variables, node.function, translator.store.clock)))
    elif not node.compute():
        raise Infeasible


@reify.register(Predicate)
def reify_by_checker(node: GlobalConstraint, translator: Translator) -> Literal:
    """Filters the flag and the arguments together, by trying tuples against the node's definition."""
    flag = translator.flag()
    variables = [*translator.terms_of(node.args), flag]

    def agrees(*values: int) -> bool:
        return node.compute(*values[:-1]) == values[-1]

    translator.add(ResidualTable(checker_relation(variables, agrees, translator.store.clock)))
    return Literal(flag, True)
