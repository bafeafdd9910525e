"""Other forms of some constraints, which replace or join their propagators while a search learns.

A strong filter with long reasons teaches less than a weak one with short reasons. Both forms live in the one store,
and one of them is suspended at any time.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, combinations, pairwise, product
from math import comb

from globals.alldifferent.domain import AllDifferentDomain
from globals.alldifferent.word import AllDifferentWord
from globals.channel import InverseChannel
from globals.lex import LexOrder
from globals.scheduling.boxes import Boxes
from globals.scheduling.disjunctive import Disjunctive
from globals.scheduling.energy import TimeTableEdgeFinding
from globals.scheduling.orders import PairOrders
from globals.scheduling.time_table import TimeTable
from propagators.addition import Addition
from propagators.clause import Clause
from propagators.comparison import Equal, LessEqual
from propagators.element import BoundsElement, VariableElement
from propagators.fused.clauses import FusedClauses
from propagators.linear import Linear
from propcore.audit import is_entailed
from propcore.learning.clauses import ClauseStore
from propcore.propagator import Propagator
from propcore.search.nogoods import Nogoods
from propcore.store import FixpointHook
from propcore.variable import IntVar
from propsolve.translate.builder import STEP, Builder, Infeasible, Literal
from propsolve.translate.learning.clause_facts import ClauseFacts
from propsolve.translate.learning.regrouping import Regrouping
from propsolve.translate.linear import Form, reify_linear

# Beyond so many pairs of tasks in a model, they get no variables for their orders.
MAX_ORDERS = 200_000
MAX_PERMUTATION = 256
MAX_BOXES = 64
ON_BOUNDS = (Addition, LessEqual, Linear, Disjunctive, TimeTable)


def quantities_in(propagators: list[Propagator]) -> set[IntVar]:
    """The variables that are added up or compared, such as times and loads. Holes in them only lengthen clauses."""
    found = {x for each in propagators if isinstance(each, ON_BOUNDS) for x in each.vars}
    for each in propagators:
        if isinstance(each, Equal) and not found.isdisjoint(each.vars):
            found.update(each.vars)
    return {x for x in found if x.size > 2}


class LearningForms:
    """Posts the stand-ins, which are `added`, for the propagators that they have `replaced`. Only at the root.

    Which variables it makes depends on the domains alone, so that `ReasonAudit` can make the same in its twin store.
    """

    def __init__(self, builder: Builder, needed: Iterable[IntVar] = ()) -> None:
        """The search reads the `needed` variables, so they must follow from the others."""
        self.builder = builder
        self.replaced: list[Propagator] = []
        self.orders: list[PairOrders] = []
        propagators = list(builder.store.propagators)
        self.clauses: list[tuple[Sequence[tuple[IntVar, int]], int]] = [
            (each.literals(), each.constraint) for each in propagators if type(each) is Clause
        ]
        # The flag of each way in which two boxes can lie apart, with its inequality.
        self.separations: dict[IntVar, Form] = {}
        machines = [each for each in propagators if type(each) is Disjunctive]
        *starts, pairs = accumulate((comb(each.arity // 3, 2) for each in machines), initial=0)
        self.has_orders = pairs <= MAX_ORDERS
        # The pairs of tasks are numbered through all the machines, entailed ones too, and so alike in every worker.
        self.first_pairs: dict[Propagator, int] = dict(zip(machines, starts, strict=True))
        self.order_variables: dict[int, IntVar] = {}
        self.first_variable = len(builder.store.variables)
        self.quantities = quantities_in(propagators)
        self.regrouping = Regrouping(builder)
        try:
            for each in propagators:
                builder.current = each.constraint
                if self.replace(each):
                    self.replaced.append(each)
        except Infeasible:  # a regrouped sum has tighter bounds
            builder.store.queue.failed = True
        self.added = builder.store.propagators[len(propagators) :]
        self.facts = ClauseFacts(propagators, self.added, needed)
        self.replaced += self.facts.spared
        # A fused clause is asleep, but `check=True` would still run it, on flags that now lag behind.
        self.replaced += [
            each for each in propagators if type(each) is Clause and is_entailed(each) and self.facts.has_flag_of(each)
        ]
        self.has_only_clauses = all(
            isinstance(each, Clause | FusedClauses | Nogoods | FixpointHook) or is_entailed(each)
            for each in propagators
        )
        builder.current = -1
        builder.store.clock.spend(16 * len(propagators))

    def replace(self, propagator: Propagator) -> bool:
        """Post what learns better, if anything. Returns whether the propagator can then rest."""
        builder = self.builder
        # Clauses go to the clause store, the time-table filter covers for edge finding, and new orders for old.
        if isinstance(propagator, Clause | FusedClauses | TimeTableEdgeFinding | PairOrders):
            return not is_entailed(propagator)
        if isinstance(propagator, Disjunctive):
            builder.add(self.pair_orders(propagator))
        elif isinstance(propagator, Boxes):
            return self.separate(propagator)
        elif isinstance(propagator, LexOrder) and propagator.height > 2:
            width = propagator.width
            rows = [propagator.vars[start : start + width] for start in range(0, propagator.arity, width)]
            for pair in pairwise(rows):
                builder.add(LexOrder(pair, propagator.strict))
        elif type(propagator) is VariableElement and propagator.vars[-1] in self.quantities:
            *items, index, result = propagator.vars
            builder.add(BoundsElement(items, index, result))
        elif isinstance(propagator, Equal) and self.quantities.issuperset(propagator.vars):
            x, y = propagator.vars
            builder.add(LessEqual(x, y, propagator.offset))
            builder.add(LessEqual(y, x, -propagator.offset))
        elif type(propagator) in (AllDifferentDomain, AllDifferentWord):
            self.post_inverse(propagator.vars)
            return False
        else:
            return propagator in builder.long_sums and self.regrouping.post(builder.long_sums[propagator])
        return True

    def post_inverse(self, items: list[IntVar]) -> None:
        """In a permutation, give each value a variable for its place.

        That finds a value with one place left before the matching does, whose reason would be all the other domains.
        """
        builder = self.builder
        low, high = min(x.min for x in items), max(x.max for x in items)
        if 2 < len(items) == high - low + 1 and low >= 0 and high < MAX_PERMUTATION:
            padded = [*map(builder.constant, range(low)), *items]  # the channel counts from 0
            places = [builder.variable(((0, high),)) for _ in padded]
            builder.restrict_to_indices(places, len(places))
            builder.add(InverseChannel(padded, places))

    def separate(self, propagator: Boxes) -> bool:
        """Give each two boxes a flag for each side on which one may lie of the other."""
        boxes = [propagator.vars[start : start + 4] for start in range(0, 4 * propagator.count, 4)]
        flags = propagator.vars[4 * propagator.count :]
        if len(boxes) > MAX_BOXES or not (propagator.strict or all(x.min for box in boxes for x in box[2:])):
            return False
        for pair, present in zip(combinations(boxes, 2), combinations(flags, 2), strict=True):
            literals = [Literal(flag, False) for flag in present if not flag.min]
            for (box, other), axis in product((pair, pair[::-1]), range(2)):
                weights = Counter([box[axis], box[axis + 2]])
                weights[other[axis]] -= 1
                literals.append(reify_linear(self.builder, form := Form(weights, "<=", 0)))
                if literals[-1].truth and literals[-1].flag.number >= self.first_variable and form.verdict is None:
                    self.separations[literals[-1].flag] = form
            self.clauses.append((literals, propagator.constraint))
        return True

    def pair_orders(self, machine: Disjunctive) -> PairOrders:
        count = machine.arity // 3
        starts, durations, flags = (machine.vars[start : start + count] for start in range(0, 3 * count, count))
        orders = []
        for _ in range(comb(count, 2) if self.has_orders else 0):
            orders.append(self.builder.flag())
            self.builder.store.clock.spend(STEP)
        self.order_variables.update(enumerate(orders, self.first_pairs[machine]))
        self.orders.append(PairOrders(starts, durations, flags, orders, machine.gaps))
        return self.orders[-1]

    def move_clauses(self, store: ClauseStore) -> None:
        for literals, constraint in self.clauses:
            if not any(x.size == 1 and x.min == truth for x, truth in literals):
                facts = dict.fromkeys(self.facts.of(x, truth) for x, truth in literals if x.size > 1)
                if not any((number, operator ^ 1, value) in facts for number, operator, value in facts):
                    store.add_facts(list(facts), 0, constraint)
        self.clauses = []
