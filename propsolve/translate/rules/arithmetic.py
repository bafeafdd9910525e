"""The rules for non-linear arithmetic and for element."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from propagators import arithmetic, extremum
from propagators.element import ConstantElement, VariableElement
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.tables import Rows
from propsolve.expressions.arithmetic import (
    Absolute,
    Conditional,
    Extremum,
    Max,
    Power,
    Product,
    Quotient,
    Remainder,
    TruncatedQuotient,
    TruncatedRemainder,
)
from propsolve.expressions.base import Expression
from propsolve.expressions.element import LONGEST_INLINE, Element, FlatIndex, Lookup
from propsolve.support import ranges
from propsolve.translate.tables import Reading, current_values, universe_key
from propsolve.translate.translator import Translator, define

NON_ZERO = ((-LIMIT, -1), (1, LIMIT))


def power(node: Expression, translator: Translator, base: IntVar, exponent: IntVar) -> IntVar:
    bases = [base.min, base.max, min(max(0, base.min), base.max)]
    exponents = [exponent.min, max(exponent.min, exponent.max - 1), exponent.max]
    corners = [arithmetic.raised(each, times) for each in bases for times in exponents]
    result = translator.result(node, min(corners), max(corners))
    translator.add(arithmetic.Power(base, exponent, result))
    return result


@define.register
def define_power(node: Power, translator: Translator) -> IntVar:
    base, exponent = translator.terms_of(node.args)
    return power(node, translator, base, translator.guard(node, exponent, ((0, LIMIT),), 0))


@define.register
def define_product(node: Product, translator: Translator) -> IntVar:
    x, y = translator.terms_of(node.args)
    if x is y:
        return power(node, translator, x, translator.constant(2))
    corners = [left * right for left in (x.min, x.max) for right in (y.min, y.max)]
    result = translator.result(node, min(corners), max(corners))
    translator.add(arithmetic.Product(x, y, result))
    return result


@define.register(Quotient)
@define.register(Remainder)
def define_division(node: Expression, translator: Translator) -> IntVar:
    x, y = translator.terms_of(node.args)
    y = translator.guard(node, y, NON_ZERO, 1)
    if isinstance(node, Remainder | TruncatedRemainder):
        result = translator.result(node, min(0, y.min + 1), max(0, y.max - 1))
        translator.add(arithmetic.Remainder(x, y, result))
        return result
    divisors = [each for each in (y.min, -1, 1, y.max) if y.min <= each <= y.max]
    corners = [dividend // divisor for dividend in (x.min, x.max) for divisor in divisors]
    result = translator.result(node, min(corners), max(corners))
    translator.add(arithmetic.Quotient(x, y, result))
    return result


@define.register(TruncatedQuotient)
@define.register(TruncatedRemainder)
def define_truncated_division(node: Expression, translator: Translator) -> IntVar:
    """On magnitudes, truncating is rounding down; the sign is put back afterwards."""
    dividend, divisor = node.args
    x, y = translator.terms_of(node.args)
    if x.min >= 0 and y.min >= 0:
        return define_division(node, translator)
    translator.guard(node, y, NON_ZERO, 1)
    size = Max(abs(divisor), 1)
    if isinstance(node, TruncatedRemainder):
        magnitude, negative = abs(dividend) % size, dividend < 0
    else:
        magnitude, negative = abs(dividend) // size, (dividend < 0) ^ (divisor < 0)
    return translator.term(Element([magnitude, -magnitude], negative))


@define.register
def define_absolute(node: Absolute, translator: Translator) -> IntVar:
    x = translator.term(node.args[0])
    if x.min >= 0:
        return x
    result = translator.result(node, max(0, -x.max), max(x.max, -x.min))
    translator.add((extremum.AbsoluteDomain if translator.strongest else extremum.Absolute)(x, result))
    return result


@define.register
def define_extremum(node: Extremum, translator: Translator) -> IntVar:
    items = list(dict.fromkeys(translator.terms_of(node.args)))
    pick = max if isinstance(node, Max) else min
    result = translator.result(node, pick(x.min for x in items), pick(x.max for x in items))
    translator.add(extremum.Extremum(items, result, isinstance(node, Max)))
    return result


@define.register
def define_flat_index(node: FlatIndex, translator: Translator) -> IntVar:
    indices = [
        translator.guard(node, x, ranges.merged([(0, length - 1)]), 0)
        for x, length in zip(translator.terms_of(node.args), node.shape, strict=True)
    ]
    count = math.prod(node.shape)
    if count == 0:
        return translator.constant(0)
    result = translator.result(node, 0, count - 1)
    if node.shape not in translator.tables.flat_indices:
        rows = np.column_stack([*np.unravel_index(np.arange(count), node.shape), np.arange(count)])
        translator.tables.flat_indices[node.shape] = Rows(rows.astype(np.int64))
    translator.tables.post([*indices, result], translator.tables.flat_indices[node.shape])
    return result


def reach_of(translator: Translator, index: IntVar, count: int) -> tuple[IntVar, slice]:
    """In a long list, only the span that the index can reach counts, and it becomes a position in that."""
    index.enumerate_values(index.ranges())
    if count <= LONGEST_INLINE or 2 * (index.max - index.min) > count:
        return index, slice(None)
    position = translator.shifted(index, -index.min)
    position.enumerate_values(position.ranges())
    return position, slice(index.min, index.max + 1)


def constant_element(node: Element, translator: Translator, values: Sequence[int], index: IntVar) -> IntVar:
    reachable = [values[position] for position in ranges.values(index.ranges())]
    result = translator.result(node, min(reachable), max(reachable))
    translator.restrict_and_enumerate(result, reachable)
    translator.add(ConstantElement(values, index, result))
    return result


@define.register
def define_element(node: Element, translator: Translator) -> IntVar:
    *items, index = translator.terms_of(node.args)
    index = translator.guard(node, index, ranges.merged([(0, len(items) - 1)]), 0)
    if index.size == 1:
        return items[index.min] if items else index
    index, reach = reach_of(translator, index, len(items))
    items = items[reach]
    reachable = [items[position] for position in ranges.values(index.ranges())]
    if all(x.size == 1 for x in reachable):
        return constant_element(node, translator, [x.min for x in items], index)
    result = translator.result(node, min(x.min for x in reachable), max(x.max for x in reachable))
    translator.add(VariableElement(items, index, result))
    return result


@define.register
def define_lookup(node: Lookup, translator: Translator) -> IntVar:
    array = node.array
    translator.check_range(node, array.low, array.high)
    index = translator.guard(node, translator.term(node.args[0]), ((0, len(array.values) - 1),), 0)
    if index.size == 1:
        return translator.constant(array.values[index.min])
    index, reach = reach_of(translator, index, len(array.values))
    translator.store.clock.spend(16 * index.size)
    # All that read the same places of a list share the work that it takes to walk it.
    known = translator.tables.lookups.setdefault((array, reach.start, *index.ranges()), Reading())
    if not known.reached:
        known.reached = ranges.of_array(np.array(array.values[reach], np.int64)[current_values(index)])
    result = translator.result(node, known.reached[0][0], known.reached[-1][1])
    if result.enumerated:
        translator.restrict(result, known.reached)
    elif result.size > known.reached[-1][1] - known.reached[0][0]:
        result.enumerate_values(known.reached)
    else:
        translator.restrict_and_enumerate(result, ranges.values(known.reached))
    numbering = universe_key(result), *result.ranges()
    items = known.propagators.get(numbering) or array.values[reach]
    known.propagators[numbering] = ConstantElement(items, index, result)
    translator.add(known.propagators[numbering])
    return result


@define.register
def define_conditional(node: Conditional, translator: Translator) -> IntVar:
    condition, if_true, if_false = node.args
    holds = translator.literal(condition)
    for other_branch, branch in ((~holds, if_true), (holds, if_false)):
        for is_defined in translator.definedness([branch]):
            translator.defined_only_if(node, translator.any_of([other_branch, is_defined]))
    items = translator.terms_of([if_false, if_true])
    result = translator.result(node, min(x.min for x in items), max(x.max for x in items))
    translator.add(VariableElement(items, translator.term(condition), result))
    return result
