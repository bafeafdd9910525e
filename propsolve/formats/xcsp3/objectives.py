"""The <objectives> of an instance."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterator
from typing import Any

from propsolve.expressions.arithmetic import Max, Min, Sum
from propsolve.expressions.base import as_expression
from propsolve.formats.faults import Malformed, Unsupported
from propsolve.formats.xcsp3.constraints.counting import distinct_values, weighted
from propsolve.formats.xcsp3.document import Node
from propsolve.formats.xcsp3.terms import Terms
from propsolve.problem.snapshot import Goal

# From the weighted items, what is optimised, by rank.
KINDS: dict[str, Callable[[list[Any]], list[Any]]] = {
    "sum": lambda items: [Sum(items)],
    "product": lambda items: [functools.reduce(operator.mul, items, as_expression(1))],
    "minimum": lambda items: [Min(items)],
    "maximum": lambda items: [Max(items)],
    "lex": lambda items: items or [as_expression(0)],
}
CHILDREN = {"expression": "", "nValues": "list coeffs except"}


def goals_in(section: Node, terms: Terms) -> Iterator[Goal]:
    section.allow("minimize maximize", "combination")
    if not section.children:
        raise Malformed("<objectives> is empty", section.line)
    if len(section.children) > 1 and section.attributes.get("combination") != "lexico":
        raise Unsupported('several objectives, unless their combination is "lexico"', section.line)
    for node in section.children:
        kind = node.kind("expression", "nValues", *KINDS)
        node.allow(CHILDREN.get(kind, "list coeffs"), "type", text=True)
        with node.blamed():
            if kind == "expression":
                ranked = [terms.single(node)]
            else:
                items = weighted(terms.items(node.body("list")), node.optional("coeffs"), terms)
                ranked = [distinct_values(items, node, terms)] if kind == "nValues" else KINDS[kind](items)
        terms.check_numerals(node, ranked)
        yield from (Goal(each, node.tag == "maximize") for each in ranked)
