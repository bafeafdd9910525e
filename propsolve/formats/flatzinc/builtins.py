"""The standard predicates on integers and Booleans."""

from __future__ import annotations

from functools import partial
from typing import Any

from propsolve.constraints.linking import Xor
from propsolve.expressions.arithmetic import (
    Absolute,
    Conditional,
    Linear,
    Max,
    Min,
    Power,
    TruncatedQuotient,
    TruncatedRemainder,
    multiply,
)
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.element import LONGEST_INLINE, ConstantArray, Element, Lookup
from propsolve.expressions.logic import And, Not, Or
from propsolve.formats.flatzinc.nodes import clause, compare, compare_sum, node, weighted
from propsolve.formats.flatzinc.predicates import PREDICATES, function, relation
from propsolve.formats.flatzinc.scope import TRUE

SYMBOLS = {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}

for suffix, symbol in SYMBOLS.items():
    relation(f"int_{suffix}", "var var")(partial(compare, symbol))
    relation(f"bool_{suffix}", "bool bool")(partial(compare, symbol))
    relation(f"int_lin_{suffix}", "int[] var[] var")(partial(compare_sum, symbol))
    relation(f"bool_lin_{suffix}", "int[] bool[] var")(partial(compare_sum, symbol))

function("int_eq", "var var")(lambda x: x)
function("bool_eq", "bool bool")(lambda flag: flag)
function("bool2int", "bool var")(lambda flag: flag)
function("bool_lin_eq", "int[] bool[] var")(weighted)

# Arithmetic

function("int_abs", "var var")(lambda x: Absolute((x,)))
function("int_plus", "var var var")(lambda x, y: Linear((x, y), (1, 1)))
function("int_times", "var var var")(multiply)
function("int_div", "var var var")(lambda x, y: TruncatedQuotient((x, y)))
function("int_mod", "var var var")(lambda x, y: TruncatedRemainder((x, y)))
function("int_min", "var var var")(lambda x, y: node(Min, (x, y)))
function("int_max", "var var var")(lambda x, y: node(Max, (x, y)))
function("array_int_minimum", "var var[]", result=0)(Min)
function("array_int_maximum", "var var[]", result=0)(Max)


@function("int_pow int_pow_fixed", "var var var")
def power(base: Expression, exponent: Expression) -> Expression:
    """A negative exponent gives `1 div base ** -exponent`, which is `(1 div base) ** -exponent`.

    The power stays outermost, so that the domain of its result bounds it.
    """
    if (type(exponent) is Variable and exponent.lb >= 0) or (type(exponent) is Constant and exponent.value >= 0):
        return Power((base, exponent))
    return Power((Conditional((exponent >= 0, base, TruncatedQuotient((TRUE, base)))), Absolute((exponent,))))


@function("array_int_element array_var_int_element", "var items var")
@function("array_bool_element array_var_bool_element", "var bool[] bool")
def element(index: Expression, items: Any) -> Expression:
    """Arrays count from 1."""
    if isinstance(items, ConstantArray):
        return Lookup.of(items, Linear((index, TRUE), (1, -1)))
    first = 1
    # Bounds that lie within the array are the file's own. Assumed ones may still change.
    if len(items) > LONGEST_INLINE and type(index) is Variable and 1 <= index.lb and index.ub <= len(items):
        first, items = index.lb, items[index.lb - 1 : index.ub]
    return node(Element, (*items, Linear((index, TRUE), (1, -first))))


# Booleans


def connective(name: str, signature: str, build: Any) -> None:
    """One whose last argument is its truth: the plain name is the reified form."""
    relation(name, signature)(build)
    count = len(signature.split()) + 1
    PREDICATES[name, count] = PREDICATES[f"{name}_reif", count]


connective("bool_and", "bool bool", lambda first, second: node(And, (first, second)))
connective("bool_or", "bool bool", lambda first, second: node(Or, (first, second)))
connective("bool_xor", "bool bool", partial(compare, "!="))
connective("array_bool_and", "bool[]", partial(node, And))
connective("array_bool_or", "bool[]", partial(node, Or))
connective("array_bool_xor", "bool[]", partial(node, Xor))
function("bool_not", "bool bool")(lambda flag: Not((flag,)))
relation("bool_clause", "bool[] bool[]")(clause)
