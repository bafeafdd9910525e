"""The constraint graph that an encapsulating constraint rebuilds, hiding all that lies outside it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import index

from globals.strong.encapsulation import Reviser
from propagators.pacing import pace
from propagators.tables.matrix import BitMatrix
from propagators.tables.supports import Relation
from propcore.caching import cached_property
from propcore.clock import Clock
from propcore.constants import END, PYTHON_CALL
from propcore.errors import Contradiction
from propcore.live import Access, LiveVariable
from propcore.reversible import ReversibleValue
from propcore.variable import IntVar


class VariableView(LiveVariable):
    """A live variable that knows the wrapped `constraints` on it, and no others."""

    def __init__(self, variable: IntVar, position: int, access: Access) -> None:
        super().__init__(variable, access)
        self.source = variable
        self.position = position
        self.constraints: list[ConstraintView] = []

    @cached_property
    def neighbours(self) -> tuple[VariableView, ...]:
        """The other variables of its constraints."""
        return tuple({x: None for each in self.constraints for x in each.scope if x is not self})


class ConstraintView:
    """A wrapped constraint. Its tuples follow `scope`, lie in the current domains, and come in lexicographic order."""

    def __init__(
        self,
        scope: Sequence[VariableView],
        number: int,
        make_relation: Callable[[], Relation],
        matrix: BitMatrix | None,
    ) -> None:
        self.scope = tuple(scope)
        self.number = number
        self.make_relation = make_relation
        self.matrix = matrix

    @cached_property
    def relation(self) -> Relation:
        return self.make_relation()

    @cached_property
    def neighbours(self) -> tuple[ConstraintView, ...]:
        """The other constraints that share a variable with it."""
        return tuple({each: None for x in self.scope for each in x.constraints if each is not self})

    def is_affordable(self) -> bool:
        return all(map(self.relation.is_affordable, range(len(self.scope))))

    def first_support(self, variable: VariableView, value: int) -> tuple[int, ...] | None:
        return next(self.supports(variable, value), None)

    def next_support(self, variable: VariableView, value: int, after: Sequence[int]) -> tuple[int, ...] | None:
        """The first support that follows `after`, which holds the value too but need not be a support."""
        place = self.place_of(variable)
        start = tuple(map(index, after))
        if len(start) != len(self.scope) or start[place] != value or max(map(abs, start)) > END:
            raise ValueError(f"{after!r} is not a tuple of this constraint with {value} at position {place}")
        return self.relation.next_support(place, value, start) if value in variable else None

    def supports(self, variable: VariableView, value: int) -> Iterator[tuple[int, ...]]:
        """The allowed tuples where `variable` is `value`."""
        self.place_of(variable)
        return self.extensions({variable: value})

    def extensions(self, assignment: Mapping[VariableView, int]) -> Iterator[tuple[int, ...]]:
        """The allowed tuples that agree with `assignment`, which may also cover other variables."""
        pattern = tuple(index(assignment[x]) if x in assignment else None for x in self.scope)
        match = None
        while all(value is None or value in x for x, value in zip(self.scope, pattern, strict=True)):
            match = self.relation.next_match(pattern, match)
            if match is None:
                return
            yield match

    def place_of(self, variable: VariableView) -> int:
        if variable not in self.scope:
            raise ValueError("the variable is not in the scope of this constraint")
        return self.scope.index(variable)


class Network:
    """The wrapped constraints and their variables, as a graph."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.access = Access(clock, True)
        # Levels look at the other variables of a scope all the time.
        self.access.compares_identities = True
        self.views: dict[IntVar, VariableView] = {}
        self.constraints: list[ConstraintView] = []
        # Those of the model's constraints that it covers.
        self.numbers: list[int] = []

    @property
    def variables(self) -> list[IntVar]:
        return list(self.views)

    def add(
        self,
        variables: Sequence[IntVar],
        number: int,
        make_relation: Callable[[], Relation],
        matrix: BitMatrix | None = None,
    ) -> ConstraintView:
        """`number` is the model's constraint that failures count against."""
        pace(self.clock, 256 * len(variables))
        for x in variables:
            if x not in self.views:
                self.views[x] = VariableView(x, len(self.views), self.access)
        constraint = ConstraintView([self.views[x] for x in variables], number, make_relation, matrix)
        self.constraints.append(constraint)
        self.numbers.append(number)
        for view in constraint.scope:
            view.constraints.append(constraint)
        return constraint

    def part(self, constraints: Sequence[ConstraintView]) -> Network:
        """A network of some of the constraints, with views of its own."""
        part = Network(self.clock)
        for each in constraints:
            part.add([x.source for x in each.scope], each.number, each.make_relation, each.matrix)
        return part


class ViewReviser(Reviser):
    """A reviser written in Python, over the views. By default it removes the values that `keeps` rejects."""

    def __init__(
        self, constraint: ConstraintView, x: VariableView, watched: Sequence[VariableView], clock: Clock
    ) -> None:
        super().__init__(x.position, constraint.number, [view.position for view in watched])
        self.view = constraint
        self.x = x
        self.place = constraint.scope.index(x)
        self.clock = clock
        self.involved = watched
        pace(clock, 256 + 16 * len(watched))
        # On one branch, the same total size means the same domains.
        self.revised_at = ReversibleValue(x.source.trail, 0)

    def is_affordable(self) -> bool:
        """While it is not, the constraint's ordinary propagator stands in."""
        return self.view.relation.is_affordable(self.place)

    def keeps(self, value: int) -> bool:
        raise NotImplementedError

    def filter(self) -> None:
        for value in self.x:
            self.clock.spend(64)
            if not self.keeps(value):
                self.x.remove(value)

    def revise(self, reason: int) -> int:
        size = self.x.size
        self.clock.spend(PYTHON_CALL)
        pace(self.clock, 16 * len(self.involved))
        total = sum([view.size for view in self.involved])
        if total != self.revised_at.value and self.is_affordable():
            self.revised_at.value = total
            try:
                self.filter()
            except Contradiction:
                self.x.source.remove_range(self.x.min, self.x.max)
        return size - self.x.size
