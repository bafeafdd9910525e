"""The element of each global constraint that has one. A rule returns False to leave its node to a simpler form."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from typing import Any

from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.base import GlobalConstraint
from propsolve.constraints.counting import AllEqual, GlobalCardinality, NotAllEqual
from propsolve.constraints.languages import Regular
from propsolve.constraints.linking import Channel, Inverse
from propsolve.constraints.ordering import Decreasing, Increasing, LexChain, LexMatrix, ValuePrecedence
from propsolve.constraints.packing import BinPacking, Knapsack
from propsolve.constraints.routing import Circuit, SubCircuit
from propsolve.constraints.scheduling import Cumulative, NoOverlap, NoOverlap2D
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Expression
from propsolve.expressions.logic import Comparison, InRanges, Not
from propsolve.formats.xcsp3.constraints.connection import Tour
from propsolve.formats.xcsp3.writer import conditions
from propsolve.formats.xcsp3.writer.conditions import MAX_VALUES, index, tuples
from propsolve.formats.xcsp3.writer.notation import ZERO, Notation
from propsolve.formats.xcsp3.writer.xml_writer import Term, constant
from propsolve.support import ranges


@singledispatch
def write_element(node: Any, notation: Notation) -> bool:
    return False


write_element.register(Comparison, conditions.write_comparison)


@write_element.register(InRanges)
@write_element.register(Not)
def membership(node: Expression, notation: Notation) -> bool:
    inner = node.args[0] if isinstance(node, Not) else node
    # A negation also holds where the item is undefined, which no element can say.
    if not isinstance(inner, InRanges) or (inner is not node and notation.term(inner.args[0]).guard):
        return False
    return conditions.write_membership(inner, "in" if inner is node else "notin", notation)


def spaced(values: Any) -> str:
    return " ".join(map(str, values))


def indices(terms: Sequence[Term], length: int, notation: Notation) -> str:
    return spaced(index(term, length, notation) for term in terms)


def naturals(terms: Sequence[Term], notation: Notation) -> list[Term]:
    inside = [notation.within(term, 0, max(term.high, 0)) for term in terms]
    notation.require(notation.guard(inside))
    return inside


def where_present(amounts: Sequence[Term], flags: Sequence[Term], notation: Notation) -> str:
    pairs = zip(naturals(amounts, notation), flags, strict=True)
    return spaced(notation.uniform([x if flag.text == "1" else notation.product(x, flag) for x, flag in pairs]))


def on_several(*kinds: type) -> Any:
    """Registers a rule, which gets the terms of each list. Parsers stumble on empty lists and single items."""

    def register(rule: Any) -> Any:
        def apply(node: GlobalConstraint, notation: Notation) -> bool:
            lengths = list(map(len, node.split(node.args)))
            if max(lengths, default=0) < 2 or 0 in lengths:
                return False
            terms = notation.defined(node.args)
            return rule(node, notation, *node.split(terms)) is not False

        for kind in kinds:
            write_element.register(kind, apply)
        return rule

    return register


@on_several(AllDifferent)
def all_different(node: AllDifferent, notation: Notation, xs: list[Term]) -> Any:
    if ranges.size(node.excepted) > MAX_VALUES:
        return False
    if node.excepted:
        notation.add(
            "allDifferent", "", ("list", notation.variables(xs)), ("except", spaced(ranges.values(node.excepted)))
        )
    else:
        notation.add("allDifferent", list=notation.expressions(xs))


@on_several(AllEqual)
def all_equal(node: AllEqual, notation: Notation, xs: list[Term]) -> None:
    notation.add("allEqual", list=notation.expressions(xs))


@on_several(NotAllEqual)
def not_all_equal(node: NotAllEqual, notation: Notation, xs: list[Term]) -> None:
    notation.add("nValues", list=notation.variables(xs), condition="(gt,1)")


@on_several(Increasing)
def ordered(node: Increasing, notation: Notation, xs: list[Term]) -> None:
    operator = ("g" if isinstance(node, Decreasing) else "l") + ("t" if node.strict else "e")
    notation.add("ordered", list=notation.variables(xs), operator=operator)


@on_several(LexChain, LexMatrix)
def lex(node: LexChain | LexMatrix, notation: Notation, *rows: list[Term]) -> Any:
    if len(rows) < 2:
        return False
    if isinstance(node, LexMatrix):
        parts = [("matrix", tuples([notation.variable(x) for row in rows for x in row], len(rows[0])))]
    else:
        parts = [("list", notation.variables(row)) for row in rows]
    notation.add("lex", "", *parts, operator="lt" if node.strict else "le")


@on_several(ValuePrecedence)
def precedence(node: ValuePrecedence, notation: Notation, xs: list[Term]) -> Any:
    if len(node.values) < 2:
        return False
    notation.add("precedence", list=notation.variables(xs), values=spaced(node.values))


@on_several(GlobalCardinality)
def cardinality(node: GlobalCardinality, notation: Notation, xs: list[Term], ends: list[Term]) -> None:
    limits = node.by_value(ends)
    if all(low.text == high.text for _, low, high in limits):
        occurs = notation.uniform([low for _, low, _ in limits])
    elif all(low.is_constant and high.is_constant and low.low <= high.low for _, low, high in limits):
        occurs = [f"{low.text}..{high.text}" for _, low, high in limits]
    else:
        counts = [notation.helper(0, len(xs)) for _ in limits]
        for count, (_, low, high) in zip(counts, limits, strict=True):
            notation.require(notation.total("ge", [count, low]))
            notation.require(notation.total("le", [count, high]))
        occurs = notation.uniform(counts)
    values = ('values closed="true"' if node.closed else "values", spaced(node.values))
    notation.add("cardinality", "", ("list", notation.variables(xs)), values, occurs=spaced(occurs))


@on_several(Regular)
def regular(node: Regular, notation: Notation, xs: list[Term]) -> Any:
    if not node.accepting or not node.moves[0]:
        return False
    arcs = "".join(f"(q{tail},{symbol},q{head})" for tail, moves in enumerate(node.moves) for symbol, head in moves)
    final = spaced(f"q{state}" for state in sorted(node.accepting))
    notation.add("regular", list=notation.variables(xs), transitions=arcs, start="q0", final=final)


@on_several(Inverse)
def inverse(node: Inverse, notation: Notation, xs: list[Term], ys: list[Term]) -> None:
    notation.add(
        "channel", "", *[("list", indices(each, len(xs), notation)) for each in ([xs] if xs == ys else [xs, ys])]
    )


@on_several(Channel)
def channel(node: Channel, notation: Notation, x: list[Term], flags: list[Term]) -> None:
    notation.add("channel", list=notation.variables(flags), value=indices(x, len(flags), notation))


@on_several(SubCircuit, Tour)
def circuit(node: SubCircuit | Tour, notation: Notation, xs: list[Term]) -> Any:
    if isinstance(node, Circuit) and node.graph:
        return False
    listed, size = indices(xs, len(xs), notation), len(xs)
    if type(node) is SubCircuit:
        # XCSP3 wants a cycle. Where there is none, two more nodes make one.
        idle = notation.junction("and", [notation.total("eq", [x, constant(at)]) for at, x in enumerate(xs)])
        spares = notation.linear([idle], [1], size), notation.linear([idle], [-1], size + 1)
        listed += f" {notation.variables(spares)}"
    notation.add("circuit", list=listed, **({"size": str(size)} if isinstance(node, Circuit) else {}))


@on_several(NoOverlap)
def no_overlap(node: NoOverlap, notation: Notation, starts: list[Term], lengths: list[Term], flags: list[Term]) -> Any:
    if node.setups or node.order.setups.firsts or (node.strict and any(flag.text != "1" for flag in flags)):
        return False
    origins, extents = notation.variables(starts), where_present(lengths, flags, notation)
    notation.add("noOverlap", ' zeroIgnored="false"' * node.strict, origins=origins, lengths=extents)


@on_several(NoOverlap2D)
def no_overlap_2d(node: NoOverlap2D, notation: Notation, *columns: list[Term]) -> Any:
    if any(flag.text != "1" for flag in columns[4]):
        return False
    corners, sizes = ([x for pair in zip(*two, strict=True) for x in pair] for two in (columns[:2], columns[2:4]))
    origins, lengths = [*map(notation.variable, corners)], notation.uniform(naturals(sizes, notation))
    notation.add(
        "noOverlap", ' zeroIgnored="false"' * node.strict, origins=tuples(origins, 2), lengths=tuples(lengths, 2)
    )


@on_several(Cumulative)
def cumulative(node: Cumulative, notation: Notation, *columns: list[Term]) -> None:
    starts, lengths, heights, flags, capacity = columns
    notation.add(
        "cumulative",
        origins=notation.variables(starts),
        lengths=spaced(notation.uniform(naturals(lengths, notation))),
        heights=where_present(heights, flags, notation),
        condition=f"(le,{notation.operand(*naturals(capacity, notation))})",
    )


@on_several(BinPacking)
def bin_packing(node: BinPacking, notation: Notation, bins: list[Term], limits: list[Term]) -> None:
    per_bin = {"loads" if node.is_exact else "limits": spaced(notation.uniform(limits))}
    notation.add("binPacking", list=indices(bins, len(limits), notation), sizes=spaced(node.sizes), **per_bin)


@on_several(Knapsack)
def knapsack(node: Knapsack, notation: Notation, xs: list[Term], *limits: list[Term]) -> None:
    """The element takes one condition on each total. The other end of a range is a constraint apart."""
    items = node.args[: len(xs)]
    parts = [("list", notation.variables(naturals(xs, notation)))]
    for tag, amounts, (low, high) in zip(("weights", "profits"), (node.weights, node.profits), limits, strict=True):
        kept, other = (("le", high), ("ge", low)) if tag == "weights" else (("ge", low), ("le", high))
        if low.text == high.text:
            kept, other = ("eq", low), ("ge", ZERO)
        parts += [(tag, spaced(amounts)), ("condition", f"({kept[0]},{notation.operand(kept[1])})")]
        most = sum(amount * x.high for amount, x in zip(amounts, xs, strict=True))
        if other[1].high > 0 if other[0] == "ge" else other[1].low < most:
            notation.require(notation.total(other[0], [notation.term(Linear(items, amounts)), other[1]]))
    notation.add("knapsack", "", *parts)
