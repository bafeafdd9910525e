"""States the model's clauses on facts about variables, so that a search that learns needs no flag for `x <= v`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from propagators.clause import Clause
from propagators.fused.clauses import FusedClauses
from propagators.fused.is_value import FusedIsValue
from propagators.reified import IsAtMost, IsValue
from propcore.constants import ABOVE, AT_MOST, EQUAL
from propcore.propagator import Propagator
from propcore.variable import IntVar
from propsolve.translate.builder import Builder

# The number of a variable that is no view, an operator and a value.
NumberedFact: TypeAlias = tuple[int, int, int]


def on_source(x: IntVar, operator: int, value: int) -> NumberedFact | None:
    """`x == value` or `x <= value`. None if no value of the source gives that equality."""
    source, scale, offset = Builder.affine(x)
    if operator == EQUAL:
        return None if (value - offset) % scale else (source.number, EQUAL, (value - offset) // scale)
    if scale > 0:
        return source.number, AT_MOST, (value - offset) // scale
    return source.number, ABOVE, -((value - offset) // -scale) - 1


class ClauseFacts:
    """Knows the fact behind each flag that only clauses use. Their propagators are `spared` while the search learns."""

    def __init__(
        self, propagators: Sequence[Propagator], added: Sequence[Propagator], needed: Iterable[IntVar]
    ) -> None:
        uses = Counter(
            Builder.affine(x)[0]
            for each in (*propagators, *added)
            if type(each) not in (Clause, FusedClauses, FusedIsValue)
            for x in each.vars
        )
        uses.update(Builder.affine(x)[0] for x in needed)
        self.facts: dict[IntVar, NumberedFact] = {}
        self.spared: list[Propagator] = []
        for each in propagators:
            if type(each) is IsValue or type(each) is IsAtMost:
                flag, x = each.vars
                fact = on_source(x, EQUAL if type(each) is IsValue else AT_MOST, each.value)
                if fact and uses[flag] == 1 and flag.size > 1 and flag.origin is None:
                    self.facts[flag] = fact
                    self.spared.append(each)
        fused = [each for each in propagators if type(each) is FusedIsValue]
        self.spared += [each for each in fused if all(x in self.facts or x.size == 1 for x in each.vars[:-1])]

    def of(self, flag: IntVar, truth: int) -> NumberedFact:
        """`flag == truth`, for a 0/1 variable that is not fixed."""
        source, scale, _ = Builder.affine(flag)
        is_true = (scale > 0) == truth
        if source in self.facts:
            number, operator, value = self.facts[source]
            return number, operator if is_true else operator ^ 1, value
        return source.number, ABOVE if is_true else AT_MOST, source.min

    def has_flag_of(self, clause: Propagator) -> bool:
        return bool(self.facts) and any(Builder.affine(x)[0] in self.facts for x in clause.vars)
