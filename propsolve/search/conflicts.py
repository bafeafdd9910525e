"""Finds the decisions behind a failure, for conflict-directed backjumping."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from globals.strong.level import Level
from propcore.search.d_way import EVERY_DEPTH
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.translate.presolve.fusion import FUSED


def source(x: IntVar) -> IntVar:
    return x if x.origin is None else x.origin.leader


class GraphConflicts:
    """A decision can have caused a failure only through a chain of propagators, and of variables that have changed.

    Under plain backtracking no other variable changes, which leaves the decisions in the violated constraint.
    """

    def __init__(self, store: Store, scopes: Sequence[tuple[int, Sequence[IntVar]]]) -> None:
        """Each scope comes with the number of its constraint."""
        self.store = store
        self.by_constraint: dict[int, list[IntVar]] = defaultdict(list)
        self.by_variable: dict[IntVar, list[Sequence[IntVar]]] = defaultdict(list)
        self.root_sizes: dict[IntVar, int] = {}
        for constraint, scope in scopes:
            store.clock.spend(100 * len(scope))
            self.by_constraint[constraint] += (sources := list(map(source, scope)))
            for x in sources:
                self.by_variable[x].append(sources)

    @classmethod
    def of(cls, store: Store) -> GraphConflicts | None:
        """None where a level reasons on many constraints at once, so that any decision may be to blame."""
        scopes: list[tuple[int, Sequence[IntVar]]] = []
        for each in store.propagators:
            if isinstance(each, Level):
                if (own := each.local_scopes()) is None:
                    return None
                scopes += own
            elif not isinstance(each, FUSED):
                scopes.append((each.constraint, each.vars))
        return None if store.fixpoint_hook else cls(store, scopes)

    def note_root(self) -> None:
        self.root_sizes = {x: x.size for x in self.by_variable}

    def of_failure(self, decided: Mapping[IntVar, int]) -> int:
        cause, culprit = self.store.queue.cause, self.store.culprit()
        if culprit < 0 or not (propagator := self.store.propagators[cause]).vars:
            return EVERY_DEPTH
        stands_for_many = isinstance(propagator, (Level, *FUSED))
        scope = self.by_constraint[culprit] if stands_for_many else map(source, propagator.vars)
        return self.behind(scope, decided) if scope else EVERY_DEPTH

    def of_domain(self, x: IntVar, decided: Mapping[IntVar, int]) -> int:
        return self.behind([source(x)], decided)

    def behind(self, variables: Iterable[IntVar], decided: Mapping[IntVar, int]) -> int:
        bits = {source(x): bit for x, bit in decided.items()}
        reached = list(seen := set(variables))
        conflict = 0
        for x in reached:
            if x in bits:
                conflict |= bits[x]
            elif x.size != self.root_sizes.get(x, x.size):
                for scope in self.by_variable[x]:
                    self.store.clock.spend(20 * len(scope))
                    reached += [each for each in scope if each not in seen]
                    seen.update(scope)
        self.store.clock.spend(20 * len(bits))
        return conflict
