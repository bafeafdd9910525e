"""Lists constraints as the relations of `globals.strong.relations`."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from globals.strong.relations import MAX_ROWS, Relation
from propsolve.errors import SizeError
from propsolve.expressions.base import Expression, Variable
from propsolve.support import ranges
from propsolve.support.printing import approximately
from propsolve.translate.levels.listing import allowed_rows
from propsolve.translate.translator import Translator


def listed_relations(
    translator: Translator, variables: Sequence[Variable], scopes: Mapping[Expression, Sequence[Variable]]
) -> list[Relation]:
    """The current domains of `variables`, and then each constraint, which has at least one of them."""
    places = {x.position: place for place, x in enumerate(variables)}
    live = translator.terms_of(variables)
    if (size := sum(x.size for x in live)) > MAX_ROWS:
        raise SizeError(f"the domains have {size:,} values in all, and {MAX_ROWS:,} can be listed")
    relations = [Relation((place,), [(value,) for value in ranges.values(x.ranges())]) for place, x in enumerate(live)]
    for constraint, scope in scopes.items():
        rows = allowed_rows(translator, constraint, scope, MAX_ROWS)
        if rows is None:
            tuples = approximately(math.prod(x.size for x in translator.terms_of(scope)))
            raise SizeError(f"{constraint!r} is too large to list: its scope has {tuples} tuples")
        translator.store.clock.spend(20 * rows.size)
        relations.append(Relation(tuple(places[x.position] for x in scope), list(map(tuple, rows.tolist()))))
    return relations
