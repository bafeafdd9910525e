"""`consistency="auto"`: finds where a level can prune more than GAC, among the propagators already posted.

It reads only what does not change during search, the universes of variables and the tables on them, so
it can wait until the search has run long enough to be worth the trouble.
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, NoReturn

import numpy as np

from globals.strong.auto import AutoConsistency, Candidate
from globals.strong.encapsulation import Encapsulation
from globals.strong.level import Level
from globals.strong.max_rpc import max_rpc_revisers
from globals.strong.network import Network
from globals.strong.pairwise.overlaps import index_size, overlaps
from globals.strong.pairwise.tables import PairwiseTables
from globals.strong.pairwise.usable import DeletedRows
from globals.strong.parts import connected_parts
from propagators.comparison import Equal, EqualByDeltas, LessEqual, NotEqual
from propagators.tables.binary import BinaryTable
from propagators.tables.compact import AllowedRows
from propagators.tables.matrix import BitMatrix
from propcore.variable import IntVar
from propsolve.translate.levels.pairwise import MAX_INDEXED
from propsolve.translate.tables import universe, universe_key
from propsolve.translate.translator import Translator

COMPARISONS: dict[type, Callable[..., Any]] = {
    LessEqual: operator.le,
    Equal: operator.eq,
    EqualByDeltas: operator.eq,
    NotEqual: operator.ne,
}
MAX_COMPARED_CELLS = 1 << 16
MAX_TRIANGLES = 1 << 18
MAX_PAIRS = 1 << 16
# Parts with less than this share of a level's constraints are judged together.
SMALL_SHARE = 0.1

# Estimates of the work that Python does, in the clock's units.
SURVEY_PRICE = 500
PAIR_PRICE = 8000
TRIANGLE_PRICE = 3000
INTERSECTION_PRICE = 5000
# For each entry of an index of projections, which is mostly the cost of fresh memory.
INDEX_PRICE = 6


def pooled(parts: Sequence[list[int]]) -> list[list[int]]:
    least = SMALL_SHARE * sum(map(len, parts))
    small = sorted(number for part in parts if len(part) < least for number in part)
    return [part for part in (*(part for part in parts if len(part) >= least), small) if part]


def no_iterators() -> NoReturn:
    raise AssertionError("every pair has a matrix")


class Survey:
    """Looks through the posted propagators for the parts on which an automatic level could pay."""

    def __init__(self, translator: Translator) -> None:
        self.translator = translator
        self.clock = translator.store.clock
        self.matrices: dict[Hashable, BitMatrix] = {}

    def candidates(self) -> list[Candidate]:
        pairs = defaultdict(list)
        tables = []
        for each in self.translator.store.propagators:
            if each.constraint in self.translator.wrapped:
                continue
            if type(each) is BinaryTable or (type(each) in COMPARISONS and self.is_small(*each.vars)):
                pairs[frozenset(each.vars)].append(each)
            elif type(each) is AllowedRows and not each.is_starred:
                tables.append(each)
            self.clock.spend(SURVEY_PRICE)
        return [*self.on_pairs(list(pairs.values())), *self.on_tables(tables)]

    def is_small(self, x: IntVar, y: IntVar) -> bool:
        return x.enumerated and y.enumerated and x.bitset.count * y.bitset.count <= MAX_COMPARED_CELLS

    def candidate(self, name: str, propagators: Sequence[Any], build: Callable[[], Level], price: int) -> Candidate:
        def build_and_report() -> Level:
            level = build()
            self.translator.report(name, [each.constraint for each in propagators], level, candidate)
            return level

        candidate = Candidate(build_and_report, price)
        return candidate

    def on_pairs(self, groups: list[list[Any]]) -> Iterator[Candidate]:
        """Light Max-RPC, on the pairs that lie in a 3-clique or have several constraints."""
        if len(groups) > MAX_PAIRS:
            return
        neighbours = defaultdict(set)
        for x, y in (group[0].vars for group in groups):
            neighbours[x].add(y)
            neighbours[y].add(x)
        cliques = []
        for x, y in (group[0].vars for group in groups):
            cliques.append(len(neighbours[x] & neighbours[y]))
            self.clock.spend(SURVEY_PRICE + 8 * len(neighbours[x]))
        useful = [number for number, group in enumerate(groups) if cliques[number] or len(group) > 1]
        for part in pooled(connected_parts([groups[number][0].vars for number in useful])):
            chosen = [groups[useful[place]] for place in part]
            triangles = sum(cliques[useful[place]] for place in part) // 3
            if triangles <= MAX_TRIANGLES:
                price = PAIR_PRICE * len(chosen) + TRIANGLE_PRICE * triangles
                everything = [each for group in chosen for each in group]
                yield self.candidate("light-max-rpc", everything, partial(self.light_max_rpc, chosen), price)

    def light_max_rpc(self, groups: list[list[Any]]) -> Level:
        network = Network(self.clock)
        for group in groups:
            x, y = group[0].vars
            matrices = [self.matrix(each) if each.vars[0] is x else self.matrix(each).transposed() for each in group]
            network.add([x, y], group[0].constraint, no_iterators, reduce(operator.and_, matrices))
        return Encapsulation(network.variables, max_rpc_revisers(network, light=True))

    def matrix(self, propagator: Any) -> BitMatrix:
        if type(propagator) is BinaryTable:
            return propagator.matrix
        x, y = propagator.vars
        key: tuple[Any, ...] = (type(propagator), propagator.offset, universe_key(x), universe_key(y))
        if key not in self.matrices:
            compare = COMPARISONS[type(propagator)]
            self.matrices[key] = BitMatrix.of(compare(universe(x)[:, np.newaxis], universe(y) + propagator.offset))
        return self.matrices[key]

    def on_tables(self, tables: list[AllowedRows]) -> Iterator[Candidate]:
        """Pairwise consistency, on the tables that share two variables or more."""
        shared = list(overlaps([table.vars for table in tables], self.clock).items())
        for part in pooled(connected_parts([numbers for _, numbers in shared])):
            numbers = sorted({number for place in part for number in shared[place][1]})
            places = {number: place for place, number in enumerate(numbers)}
            chosen = [tables[number] for number in numbers]
            own = {shared[place][0]: [places[number] for number in shared[place][1]] for place in part}
            size = index_size([table.row_count for table in chosen], own)
            if size <= MAX_INDEXED:
                price = INTERSECTION_PRICE * sum(map(len, own.values())) + INDEX_PRICE * size
                yield self.candidate("pwc", chosen, partial(PairwiseTables, chosen, own, DeletedRows), price)


def post_auto_consistency(translator: Translator, eager: bool) -> None:
    store = translator.store
    store.fixpoint_hook = AutoConsistency(
        store, Survey(translator).candidates, 3 * SURVEY_PRICE * len(store.propagators), eager
    )
    store.add(store.fixpoint_hook)
