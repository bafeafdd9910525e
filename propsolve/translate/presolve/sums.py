"""Combines the sums and the parities that have been posted."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import NamedTuple

from propagators.comparison import Equal
from propagators.flag_sum import FlagSum
from propagators.linear import LinearEqual
from propagators.parity import Parity
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.translate.builder import STEP, Builder, Infeasible
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.sums import READERS, BoundedSum, sum_of
from propsolve.translate.translator import Translator

MIN_REPEATED_TERMS = 3
MAX_PARITIES = 500
EQUATIONS = (LinearEqual, FlagSum)


class Use(NamedTuple):
    """A propagator's `relation`, seen as a shared sum and perhaps one more term, its `total`. `term` is of that sum."""

    propagator: Propagator
    relation: BoundedSum
    total: IntVar | None
    term: IntVar


def uses_in(propagator: Propagator, relation: BoundedSum) -> Iterator[tuple[Hashable, Use]]:
    """Each with a key, which is the same for all the multiples of its shared sum."""
    weights = relation.weights
    widest = max(weights, key=lambda x: abs(weights[x]) * (x.max - x.min))
    for total in (widest, None) if abs(weights[widest]) == 1 else (None,):
        terms = sorted([x for x in weights if x is not total and x.size > 1], key=attrgetter("number"))
        if len(terms) >= MIN_REPEATED_TERMS:
            factor = math.gcd(*[weights[x] for x in terms]) * (1 if weights[terms[0]] > 0 else -1)
            yield (*terms, *[weights[x] // factor for x in terms]), Use(propagator, relation, total, terms[0])


def merge_repeated_sums(translator: Translator) -> None:
    """Where a variable equals a sum, as the objective does, state the other constraints on that sum on the variable."""
    store = translator.store
    sums = [each for each in store.propagators if each.arity >= MIN_REPEATED_TERMS and type(each) in READERS]
    groups: dict[Hashable, list[Use]] = {}
    for each in sums if any(type(each) in EQUATIONS and each.arity > MIN_REPEATED_TERMS for each in sums) else ():
        store.clock.spend(STEP * each.arity)
        if each.constraint not in translator.wrapped and (relation := sum_of(each)) and relation.flag is None:
            for key, use in uses_in(each, relation):
                groups.setdefault(key, []).append(use)
    retired: set[Propagator] = set()
    for group in (each for each in groups.values() if len(each) > 1):
        group = [each for each in group if each.propagator not in retired]
        if definition := next((each for each in group if each.relation.is_equation and each.total), None):
            for use in group:
                if use.propagator is not definition.propagator:
                    translator.current = use.propagator.constraint
                    post_eliminated(translator, use.relation, definition.relation, use.term)
                    translator.supersede(use.propagator)
                    retired.add(use.propagator)


def post_eliminated(builder: Builder, found: BoundedSum, equation: BoundedSum, x: IntVar) -> None:
    """Post a relation, less the multiple of an equation that cancels x."""
    assert equation.high is not None
    own, other = abs(equation.weights[x]), found.weights[x] * (1 if equation.weights[x] > 0 else -1)
    weights = {
        y: own * found.weights.get(y, 0) - other * equation.weights.get(y, 0) for y in found.weights | equation.weights
    }
    sides = (("==", found.high),) if found.is_equation else ((">=", found.low), ("<=", found.high))
    for symbol, side in sides:
        if side is not None:
            post_linear(builder, Form(weights, symbol, own * side - other * equation.high))


def eliminate_from_parities(translator: Translator) -> None:
    """Add the sums of parity constraints in which every variable that only such constraints use cancels out.

    Those bear directly on the rest of the model, which propagation would reach only after fixing nearly everything.
    """
    propagators = translator.store.propagators
    parities = [each for each in propagators if type(each) is Parity and each.constraint not in translator.wrapped]
    if not 1 < len(parities) <= MAX_PARITIES:
        return
    # A row has its parity in bit 0, then a bit for each variable. Those to cancel come last.
    sources = {translator.affine(x)[0] for each in propagators if type(each) not in (Parity, Equal) for x in each.vars}
    aliases = [each.vars for each in propagators if type(each) is Equal]
    sources.update(x for pair in aliases if not sources.isdisjoint(pair) for x in pair)
    variables = list(dict.fromkeys(x for each in parities for x in each.vars))
    variables.sort(key=lambda x: translator.affine(x)[0] not in sources)
    bits = {x: 2 << place for place, x in enumerate(variables)}
    kept = 1 + sum(translator.affine(x)[0] in sources for x in variables)
    pivots: dict[int, int] = {}
    for each in parities:
        row = first = each.parity + sum(bits[x] for x in each.vars)
        while row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        translator.store.clock.spend(STEP * (len(pivots) + len(variables) // 8))
        if row.bit_length() > kept:
            pivots[row.bit_length()] = row
        elif row == 1:
            raise Infeasible
        elif row not in (0, first):
            translator.current = each.constraint
            translator.add(Parity([x for x in variables if row & bits[x]], row & 1))
