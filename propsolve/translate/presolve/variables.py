"""Finds variables that can stand for others, before anything is posted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from propcore.variable import IntVar
from propcore.view import tie
from propsolve.constraints.base import DomainConsistent
from propsolve.constraints.custom import Custom
from propsolve.constraints.tasks import Alternative
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.levels.base import StrongConsistency
from propsolve.support import ranges
from propsolve.translate.builder import STEP
from propsolve.translate.forms import plain_form
from propsolve.translate.plain import conjuncts
from propsolve.translate.translator import Translator


def affine_pairs(
    translator: Translator, constraints: Sequence[Expression]
) -> Iterator[tuple[IntVar, int, IntVar, int]]:
    """Each (x, scale, y, offset) says that x == scale * y + offset."""
    for node in constraints:
        if type(node) is Comparison and node.symbol == "==" and len(node.args[0].args) + len(node.args[1].args) <= 2:
            weights, constant = plain_form(node, translator.by_position) or ({}, 0)
            if len(weights) == 2 and all(weights.values()) and all(x.size > 1 for x in weights):
                x, y = sorted(weights, key=lambda each: (abs(weights[each]), -each.number))
                if abs(weights[x]) == 1:
                    yield x, -weights[y] * weights[x], y, constant * weights[x]


def kinds_in(items: Iterable[Any]) -> set[type]:
    """Far quicker than a loop, which matters in the many large models that a pass has nothing to do for."""
    return set(map(type, items))


def presolve_variables(translator: Translator, constraints: Sequence[Expression]) -> None:
    """The passes that come before anything is posted."""
    parts = conjuncts(constraints)
    kinds = kinds_in(parts)
    # A user's propagator, or a level that the user chose, is to get its variables as they were written.
    if not any(issubclass(kind, Custom | StrongConsistency | DomainConsistent) for kind in kinds):
        merge_equal_variables(translator, parts)
    if Alternative in kinds:
        share_starts(translator, parts)


def merge_equal_variables(translator: Translator, constraints: Sequence[Expression]) -> None:
    """Where x == a * y + b, make x a view of y, so that sums and tables have one variable for both."""
    sources: set[IntVar] = set()
    for x, scale, y, offset in affine_pairs(translator, constraints):
        translator.store.clock.spend(16 * STEP)
        if (x.origin or x in sources) and abs(scale) == 1:
            x, y, offset = y, x, -scale * offset
        source, factor, shift = translator.affine(y)
        scale, offset = scale * factor, scale * shift + offset
        # One that has views already stays as it is: a view of a view would be read through two links.
        if not (x.origin or x in sources or x is source) and translator.can_view(source, scale, offset):
            translator.restrict(source, ranges.preimage(x.ranges(), scale, offset))
            image = ranges.image(source.ranges(), scale, offset)
            if abs(scale) > 1:
                x.enumerate_values(image)
            translator.restrict(x, image)
            tie(x, source, scale, offset)
            sources.add(source)


def share_starts(translator: Translator, constraints: Sequence[Expression]) -> None:
    """An option of an `Alternative` starts with its task if it is present, and otherwise resources ignore it.

    So they can take the task's start for it. Its own cannot be narrowed for as long as it may be absent.
    """
    for node in constraints:
        if type(node) is Alternative:
            (whole, *starts), _, (_, *flags) = node.split(node.args)
            for start, flag in zip(starts, flags, strict=True) if type(whole) is Variable else ():
                if type(start) is Variable and start is not whole:
                    translator.task_starts[start, flag] = whole
                    translator.trailing.add(translator.term(start))
    translator.trailing -= set(translator.terms_of(translator.task_starts.values()))
