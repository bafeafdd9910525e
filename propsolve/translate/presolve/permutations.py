"""Adds up what is handed on along a permutation, as times and loads are from each stop to its successor.

If `times[successor[i]] >= times[i] + travel[i]` for all i, the times of the inner stops cancel in the sum. What is
left bounds the length of the tours long before their order is known.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from globals.alldifferent.value import AllDifferentValue
from propagators.element import VariableElement
from propcore.variable import IntVar
from propsolve.translate.builder import STEP, Builder
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.sums import READERS, BoundedSum, Cost, cost_of, sum_of

LONGEST_STEP = 6


class Permuted(NamedTuple):
    """The `results` of elements on a list of `items` are those that are `taken`, in some order."""

    constraint: int
    items: Sequence[IntVar]
    taken: list[IntVar]
    results: list[IntVar]


def permuted_sums(builder: Builder) -> Iterator[Permuted]:
    propagators: Sequence[Any] = builder.store.propagators
    elements: dict[IntVar, list[tuple[VariableElement, int]]] = defaultdict(list)
    for each in propagators:
        if isinstance(each, VariableElement):
            source, scale, offset = builder.affine(each.vars[-2])
            elements[source] += [(each, offset)] * (scale == 1)
    for each in propagators if elements else ():
        if not isinstance(each, AllDifferentValue):
            continue
        builder.store.clock.spend(STEP * each.arity)
        low, high = min(x.min for x in each.vars), max(x.max for x in each.vars)
        free = [builder.affine(x) for x in each.vars if x.size > 1]
        if high - low + 1 != each.arity or any(scale != 1 for _, scale, _ in free):
            continue
        values = set(range(low, high + 1)).difference(x.min for x in each.vars if x.size == 1)
        results = defaultdict[tuple[tuple[IntVar, ...], int], dict[int, IntVar]](dict)
        for place, (source, _, own) in enumerate(free):
            for element, offset in elements.get(source, ()):
                results[tuple(element.vars[:-2]), offset - own][place] = element.vars[-1]
        for (items, shift), found in results.items():
            if len(found) == len(free) == len(values) and all(0 <= value + shift < len(items) for value in values):
                taken = [items[value + shift] for value in sorted(values)]
                yield Permuted(each.constraint, items, taken, list(found.values()))


def bounding_sums(
    sums: Mapping[IntVar, list[BoundedSum]], x: IntVar, sign: int, items: set[IntVar], may_pass: bool = True
) -> list[BoundedSum]:
    """Sums whose upper limits bound `sign * x` from below by an item, perhaps by way of one other variable."""
    for each in sums.get(x, ()) if x not in items else ():
        each = each.negated() if each.weights[x] == sign else each
        if each.weights[x] == -sign and each.high is not None:
            if not items.isdisjoint(each.weights):
                return [each]
            if may_pass and list(each.weights.values()) in ([1, -1], [-1, 1]):
                (other,) = each.weights.keys() - {x}
                if further := bounding_sums(sums, other, sign, items, may_pass=False):
                    return [each, *further]
    return []


def on_objective(form: Form, cost: Cost, excess: Mapping[IntVar, int], items: set[IntVar]) -> Form:
    """The same relation with the objective in place of its sum, if that cancels the items that are left."""
    left = [x for x in form.weights if x in items]
    if left and (factor := -excess.get(left[0], 0) // form.weights[left[0]]):
        is_equation = form.symbol == "==" and cost.is_exact
        if factor > 0 or form.symbol == "==":
            weights = Counter(excess)
            weights.update({x: factor * weight for x, weight in form.weights.items()})
            shorter = Form(weights, "==" if is_equation else "<=", factor * form.constant - cost.constant)
            return shorter if items.isdisjoint(shorter.weights) else form
    return form


def add_permuted_sums(builder: Builder, objective: IntVar, maximize: bool) -> None:
    if not (found := list(permuted_sums(builder))):
        return
    cost, sums = cost_of(objective, maximize, builder.store.propagators), defaultdict(list)
    for each in builder.store.propagators:
        if type(each) in READERS and each.arity <= LONGEST_STEP and (short := sum_of(each)) and short.flag is None:
            for x in short.weights:
                sums[x].append(short)
    for number, items, taken, results in found:
        builder.current = number
        sources = {builder.affine(x)[0] for x in items}
        for sign in (1, -1):
            # The sum of the weights is at most `most`.
            weights, most, is_equation = Counter[IntVar](), 0, True
            for item, result in zip(taken, results, strict=True):
                weights[item] -= sign
                weights[result] += sign
                source, scale, _ = builder.affine(result)
                for step in bounding_sums(sums, source, sign * scale, sources) if abs(scale) == 1 else ():
                    weights.update(step.weights)
                    most, is_equation = most + (step.high or 0), is_equation and step.is_equation
            form = Form(weights, "==" if is_equation else "<=", most)
            if 2 * len(sources.intersection(form.weights)) < sum(x.size > 1 for x in sources):
                if form.verdict is None:
                    form = on_objective(form, cost, cost.excess(objective, maximize), sources)
                post_linear(builder, form)
                if is_equation:
                    break
