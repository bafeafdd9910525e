"""Generalised arc consistency on any constraint, by its matrix or its support iterators."""

from __future__ import annotations

from collections import defaultdict

from globals.strong.bit_arc import BitArc
from globals.strong.encapsulation import Reviser
from globals.strong.lookahead import WhenOthersFixed
from globals.strong.network import ConstraintView, Network
from propagators.pacing import pace
from propagators.tables.residual import Residues
from propagators.tables.supports import Relation
from propcore.clock import Clock
from propcore.reversible import ReversibleValue
from propcore.trail import Trail


class SupportReviser(Reviser):
    """Removes the values of one variable that have no support in one constraint."""

    def __init__(self, constraint: ConstraintView, place: int, watched: list[int], residues: Residues) -> None:
        super().__init__(watched[place], constraint.number, watched)
        self.is_local = True
        self.place = place
        self.residues = residues

    def revise(self, reason: int) -> int:
        return self.residues.revise(self.place)


class LastSupports(Residues):
    """GAC2001: a value's search goes on after its last support, which backtracking restores.

    So along one branch, no tuple is looked at twice for it (Bessiere, Régin, Yap and Zhang, 2005).
    """

    def __init__(self, relation: Relation, trail: Trail) -> None:
        super().__init__(relation)
        self.own, self.arity = relation, len(relation.vars)
        self.lasts: dict[tuple[int, int], ReversibleValue] = defaultdict(lambda: ReversibleValue(trail, None))

    def is_supported(self, position: int, value: int) -> bool:
        relation, last = self.own, self.lasts[position, value]
        pace(relation.clock, 4 * self.arity)
        if last.value is not None and relation.is_valid(last.value):
            return True
        is_first = last.value is None
        found = (
            relation.first_support(position, value) if is_first else relation.next_support(position, value, last.value)
        )
        if found is not None:
            last.value = found
        return found is not None


def revisers_of(constraint: ConstraintView, clock: Clock, trail: Trail | None = None) -> list[Reviser]:
    """One for each variable of the scope, in order. With a `trail`, it is GAC2001."""
    if constraint.matrix is None:
        residues = Residues(constraint.relation) if trail is None else LastSupports(constraint.relation, trail)
        # Each watches its own variable too, whose shrinking can make a revision affordable.
        watched = [view.position for view in constraint.scope]
        pace(clock, 256 * len(watched))
        return [SupportReviser(constraint, place, watched, residues) for place in range(len(constraint.scope))]
    ends = (constraint.scope, constraint.scope[::-1])
    return [
        BitArc(x.position, constraint.number, [y.position], x.source, y.source, rows, [], clock)
        for (x, y), rows in zip(ends, constraint.matrix.rows, strict=True)
    ]


def gac_revisers(network: Network) -> list[Reviser]:
    return [reviser for constraint in network.constraints for reviser in revisers_of(constraint, network.clock)]


def forward_checks(network: Network) -> list[Reviser]:
    checks: list[Reviser] = []
    for constraint in network.constraints:
        scope = [view.source for view in constraint.scope]
        for place, reviser in enumerate(revisers_of(constraint, network.clock)):
            checks.append(WhenOthersFixed(reviser, scope[:place] + scope[place + 1 :]))
            pace(network.clock, len(scope))
    return checks
