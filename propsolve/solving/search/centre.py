"""The best solution of a search, around which its neighbourhoods lie."""

from __future__ import annotations

from collections.abc import Sequence

from propcore.variable import IntVar
from propsolve.translate import Translator


class Centre:
    """The best solution: `values` by the positions of the model's variables, and `everything` by the store's numbers.

    Of a solution that was found elsewhere, only the first are known.
    """

    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.values: Sequence[int] | None = None
        self.everything: Sequence[int] = ()

    def value_of(self, x: IntVar) -> int | None:
        source, scale, offset = self.translator.affine(x)
        if source.number < len(self.everything):
            return scale * self.everything[source.number] + offset
        return x.min if x.size == 1 else None
