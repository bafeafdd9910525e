"""Prepares the constraints inside a wrapper for the rule of its level."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial

from globals.strong.encapsulation import Encapsulation, Reviser
from globals.strong.level import Level
from globals.strong.mirror import Mirror
from globals.strong.network import Network
from propagators.tables.binary import BinaryTable
from propagators.tables.matrix import BitMatrix
from propagators.tables.supports import MAX_VALUES, Relation
from propcore.caching import cached_property
from propcore.variable import IntVar
from propsolve.errors import RangeError, SizeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import And
from propsolve.levels.base import StrongConsistency
from propsolve.translate.builder import STEP
from propsolve.translate.levels.mirrors import Mirroring
from propsolve.translate.levels.wrapped import matrix_of, max_cells, relation_of
from propsolve.translate.translator import Translator

# The cells of all the matrices of one wrapper: 256 MB, as each is stored both ways.
MATRIX_BUDGET = 1 << 30


def inside(node: Expression) -> Sequence[Expression]:
    return node.args if isinstance(node, And | StrongConsistency) else ()


class Wrapping:
    """The constraints inside one wrapper, and the networks that a level can ask for on them.

    `members` are those constraints, with their scopes. A wrapper inside keeps its own level as well.
    """

    def __init__(self, node: StrongConsistency, translator: Translator) -> None:
        self.node = node
        self.translator = translator
        self.root_only = node.when == "root"
        self.budget = MATRIX_BUDGET
        self.members: dict[Expression, list[Variable]] = {}
        wrappers = []
        for each in walk.postorder(node.args, inside):
            if isinstance(each, StrongConsistency):
                wrappers.append(each)
            elif not isinstance(each, And):
                self.members[each] = walk.scope(each)
                translator.store.clock.spend(STEP)
        self.numbers = [translator.number(each) for each in self.members]
        translator.wrapped.update(self.numbers)
        self.post_ordinary(each for each, scope in self.members.items() if node.keep_originals or len(scope) < 2)
        translator.post_all(wrappers)

    @cached_property
    def scope(self) -> list[Variable]:
        return list({x.position: x for scope in self.members.values() for x in scope}.values())

    # Posting

    def post_ordinary(self, constraints: Iterable[Expression]) -> None:
        self.translator.post_all(constraints)

    def add(self, level: Level, numbers: Iterable[int], name: str | None = None) -> None:
        """Post a level that covers the model's constraints of these `numbers`."""
        level.root_only = self.root_only
        self.translator.current = -1
        self.translator.add(level)
        self.translator.report(name or self.node.name, numbers, level)

    def encapsulate(self, network: Network, revisers: Sequence[Reviser], name: str | None = None) -> None:
        if revisers:
            self.add(Encapsulation(network.variables, revisers), network.numbers, name)

    # Networks

    def proper_members(self) -> list[Expression]:
        """Those on two variables or more, for a level that takes the place of their propagators."""
        if self.root_only:
            self.post_ordinary(self.members)
        return [each for each, scope in self.members.items() if len(scope) > 1]

    def pairs(self) -> list[list[Expression]]:
        """The binary members, grouped by their variables. The others get their ordinary propagators."""
        self.post_ordinary(each for each, scope in self.members.items() if len(scope) != 2)
        groups = defaultdict(list)
        for each, scope in self.members.items():
            if len(scope) == 2:
                groups[frozenset(x.position for x in scope)].append(each)
        return list(groups.values())

    def relation(
        self, group: Sequence[Expression], variables: Sequence[IntVar] | None = None
    ) -> Callable[[], Relation]:
        """Makes the iterators of a conjunction. That may be deep in the search, so the root's domains are noted now."""
        scope = self.members[group[0]]
        variables = variables or self.translator.terms_of(scope)
        return partial(relation_of, self.translator, group, scope, variables, [x.ranges() for x in variables])

    def matrix(self, group: Sequence[Expression], needed: bool = False) -> BitMatrix | None:
        scope = self.members[group[0]]
        if len(scope) != 2:
            return None
        x, y = self.translator.terms_of(scope)
        cells = (x.bitset.count if x.enumerated else x.size) * (y.bitset.count if y.enumerated else y.size)
        most = min(self.budget, *(max_cells(each, scope) for each in group))
        if max(x.size, y.size) <= MAX_VALUES and cells <= most:
            with suppress(() if needed else RangeError):  # type: ignore[arg-type]
                self.budget -= cells
                return matrix_of(self.translator, group, scope)
        if needed:
            raise SizeError(f"{self.node.name} needs {group[0]!r} as a matrix of {cells:,} cells, and {most:,} fit")
        return None

    def network_of(self, groups: Iterable[Sequence[Expression]], need_matrices: bool = False) -> Network:
        """Each group is on one scope, and becomes one constraint view."""
        translator = self.translator
        network = Network(translator.store.clock)
        for group in groups:
            matrix = self.matrix(group, need_matrices)
            variables = translator.terms_of(self.members[group[0]])
            network.add(variables, translator.number(group[0]), self.relation(group), matrix)
            network.numbers += map(translator.number, group[1:])
        return network

    def network(self) -> Network:
        """Each member alone. Ordinary propagators cover the time when domains are too large to walk."""
        members = self.proper_members()
        network = self.network_of([each] for each in members)
        views = list(zip(members, network.constraints, strict=True))
        self.post_ordinary([each for each, view in views if view.matrix is None and not view.is_affordable()])
        return network

    def triangles(self, takes_narrow_pairs: bool = False) -> Network:
        """The pairs that lie in a 3-clique. Arc consistency is all that the others can get.

        With `takes_narrow_pairs`, those others whose domains are one word each join them. One queue for both is
        quicker than the level and the store's propagators taking turns.
        """
        groups = self.pairs()
        network = self.network_of(groups)
        neighbours = {x: set(x.neighbours) for x in network.views.values()}
        scopes = [each.scope for each in network.constraints]
        in_cliques = [not neighbours[x].isdisjoint(neighbours[y]) for x, y in scopes]
        takes_narrow_pairs = takes_narrow_pairs and any(in_cliques) and not self.root_only
        kept = []
        for group, view, in_clique in zip(groups, network.constraints, in_cliques, strict=True):
            x, y = view.scope
            is_inside = in_clique or (takes_narrow_pairs and x.source.word_count == y.source.word_count == 1)
            if view.matrix is None:
                self.post_ordinary(group)
            elif self.root_only or not is_inside:
                self.translator.current = view.number
                self.translator.add(BinaryTable(x.source, y.source, view.matrix))
            if is_inside or view.matrix is None:
                kept.append((group, view))
        part = network.part([view for _, view in kept])
        part.numbers = [self.translator.number(each) for group, _ in kept for each in group]
        return part

    # Private stores

    def mirror(self) -> Mirror:
        """All that is inside, as it was written."""
        mirroring = Mirroring(self.translator, self.scope, shares_numbers=True)
        mirroring.post(self.node.args)
        return mirroring.finish()

    def mirror_apart(self) -> tuple[Mirror, dict[int, list[IntVar]]]:
        """The members, with no helper variable in common; and by its number, the helpers that each may leave free."""
        mirroring = Mirroring(self.translator, self.scope, shares_numbers=True)
        helpers = {self.translator.number(each): mirroring.post_apart(each) for each in self.members}
        return mirroring.finish(), helpers
