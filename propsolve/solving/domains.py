"""What propagation leaves of the variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from attrs import frozen

from propsolve.errors import ModelError
from propsolve.expressions.base import Constant, Expression, Variable, as_integer
from propsolve.expressions.sets import SetExpression
from propsolve.expressions.walk import check_owned
from propsolve.problem.solution import lookup
from propsolve.solving.cause import DECLARATION, Cause
from propsolve.support import ranges
from propsolve.support.printing import MAX_LINES, Grid, Printable
from propsolve.support.ranges import Ranges


@frozen(repr=False)
class Domain:
    """A set of integers that iterates in increasing order. `ranges` has it as (low, high) pairs."""

    ranges: Ranges

    @property
    def min(self) -> int:
        return self.ranges[0][0]

    @property
    def max(self) -> int:
        return self.ranges[-1][1]

    def __iter__(self) -> Iterator[int]:
        return ranges.values(self.ranges)

    def __len__(self) -> int:
        return ranges.size(self.ranges)

    def __contains__(self, value: int) -> bool:
        return ranges.contains(self.ranges, value) and value == int(value)

    def __repr__(self) -> str:
        return ranges.describe(self.ranges)


class SetBounds(NamedTuple):
    """The values that a set variable must hold, and those that it may."""

    lower: frozenset[int]
    upper: frozenset[int]


@frozen(eq=False, repr=False)
class Domains(Printable):
    """The domains of a model's variables after propagation: `domains[x]`, also for an array, list or dict."""

    _variables: Sequence[Variable]
    _domains: Sequence[Domain]
    _reasons: Callable[[Variable, int], Cause] | None = None

    def __getitem__(self, key: Any) -> Any:
        return lookup(key, self._domain_of)

    def _domain_of(self, x: Expression | SetExpression) -> Domain | SetBounds:
        if isinstance(x, SetExpression):
            flags = self[x.flags].items()
            return SetBounds(
                frozenset(v for v, flag in flags if flag.min), frozenset(v for v, flag in flags if flag.max)
            )
        if isinstance(x, Constant):
            return Domain(((x.value, x.value),))
        if not isinstance(x, Variable):
            raise ModelError(f"only variables have domains: make a variable equal to {x!r}, and ask for that")
        check_owned(self._variables, [x])
        return self._domains[x.position]

    def why(self, x: Expression | SetExpression, value: int) -> Cause | None:
        """What removed `value` from a variable, or from what a set may hold. None if it is still there."""
        value = as_integer(value, "the value to ask about")
        if isinstance(x, SetExpression):
            return self.why(x.flags.get(value, Constant((), 0)), 1)
        if not isinstance(x, Expression):
            raise TypeError(f"why takes one variable x and one value, as why(x, 3), not {x!r}")
        if value in self._domain_of(x):
            return None
        if not isinstance(x, Variable) or not ranges.contains(x.ranges, value):
            return Cause(DECLARATION)
        if self._reasons is None:
            raise ModelError("only the domains from m.propagate() know why: in a monitor, write on_change")
        return self._reasons(x, value)

    def __iter__(self) -> Iterator[Variable]:
        return iter(self._variables)

    def _parts(self) -> list[str | Grid]:
        shown = list(zip(self._variables[:MAX_LINES], self._domains, strict=False))
        rows = [
            (x.name, repr(domain), f"{ranges.size(x.ranges) - ranges.size(domain.ranges):,}") for x, domain in shown
        ]
        return [Grid(("variable", "domain", "removed"), rows, 2, len(self._variables) - len(rows))]

    def __repr__(self) -> str:
        shown = [f"{x.name}={self[x]}" for x in self._variables[: 5 * MAX_LINES]]
        return f"Domains({', '.join(shown)}{', ...' * (len(shown) < len(self._variables))})"
