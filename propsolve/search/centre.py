"""The best solution of a search, around which its neighbourhoods lie."""

from __future__ import annotations

from collections.abc import Sequence

from propcore.caching import cached_property
from propcore.variable import IntVar
from propsolve.expressions.base import Expression
from propsolve.expressions.evaluation import evaluate
from propsolve.translate import Translator


class Centre:
    """The best solution: `values` by the positions of the model's variables, and `everything` by the store's numbers.

    Of a solution that was found elsewhere, only the first are known. A helper variable then has the value of the
    expression that it stands for, if there is one.
    """

    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.values: Sequence[int] | None = None
        self.everything: Sequence[int] = ()

    @cached_property
    def expressions(self) -> dict[IntVar, Expression]:
        return {x: node for node, x in self.translator.terms.items()}

    def value_of(self, x: IntVar) -> int | None:
        source, scale, offset = self.translator.affine(x)
        if source.number < len(self.everything):
            return scale * self.everything[source.number] + offset
        if self.values is not None and x in self.expressions:
            return evaluate(self.expressions[x], self.values)
        return x.min if x.size == 1 else None
