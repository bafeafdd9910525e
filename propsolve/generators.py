"""The random networks of the papers on consistencies. The same arguments always give the same model."""

from __future__ import annotations

import math
import numbers
import random
import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from globals.strong.parts import connected_parts
from propsolve.constraints.tables import Table
from propsolve.errors import ModelError, SizeError
from propsolve.expressions.base import as_flag, as_integer
from propsolve.model import Model
from propsolve.search.plans import at_least
from propsolve.support.printing import approximately

Scope: TypeAlias = tuple[int, ...]

MAX_CELLS = 1 << 27
MAX_DRAWS = 1 << 24


def as_share(value: Any, role: str) -> float:
    if isinstance(value, bool) or not (isinstance(value, numbers.Real) and 0 <= float(value) <= 1):
        raise ModelError(f"{role} is a share from 0 to 1, such as 0.35, not {value!r}")
    return float(value)


def check_size(values: int, arity: int, count: int, share: float) -> None:
    tuples = values**arity
    if tuples > sys.maxsize or count * arity * (1 + tuples * share) > MAX_CELLS:
        raise SizeError(
            f"{approximately(count)} tables, each with {share:.0%} of {approximately(tuples)} tuples, are more than "
            f"the {MAX_CELLS:,} integers that fit"
        )


def random_rows(rng: random.Random, values: int, arity: int, share: float) -> NDArray[np.int64]:
    codes = sorted(rng.sample(range(values**arity), round(values**arity * share)))
    return np.array(codes, np.int64)[:, np.newaxis] // values ** np.arange(arity - 1, -1, -1) % values


def nth_scope(variables: int, arity: int, rank: int) -> Scope:
    """Of the increasing scopes, in lexicographic order."""
    scope: list[int] = []
    for variable in range(variables):
        if len(scope) == arity:
            break
        if rank < (with_it := math.comb(variables - variable - 1, arity - len(scope) - 1)):
            scope.append(variable)
        else:
            rank -= with_it
    return tuple(scope)


def model_b(
    variables: int, values: int, arity: int, count: int, tightness: float, seed: int
) -> list[tuple[Scope, NDArray[np.int64]]]:
    """`count` distinct scopes, each with its allowed rows."""
    rng = random.Random(seed)
    scopes = [nth_scope(variables, arity, rank) for rank in rng.sample(range(math.comb(variables, arity)), count)]
    return [(scope, random_rows(rng, values, arity, 1 - tightness)) for scope in scopes]


def model_of(variables: int, values: int, tables: Iterable[tuple[Scope, NDArray[np.int64]]]) -> Model:
    model = Model()
    xs = model.int_vars(variables, 0, values - 1, name="x")
    model.add(Table(xs[list(scope)], rows) for scope, rows in tables)
    return model


def random_binary_network(variables: int, values: int, density: float, tightness: float, *, seed: int = 0) -> Model:
    """Model B: exactly the share `density` of the pairs have a table, which forbids the share `tightness` of tuples."""
    variables, values = at_least(1, variables, "variables"), at_least(1, values, "values")
    count = round(as_share(density, "density") * variables * (variables - 1) / 2)
    check_size(values, 2, count, 1 - as_share(tightness, "tightness"))
    return model_of(variables, values, model_b(variables, values, 2, count, tightness, as_integer(seed, "seed")))


def is_connected(variables: int, scopes: Sequence[Scope]) -> bool:
    return len({x for scope in scopes for x in scope}) == variables and len(connected_parts(scopes)) == 1


def random_scopes(rng: random.Random, variables: int, arity: int, count: int, connected: bool) -> list[Scope]:
    may_succeed = not connected or count * (arity - 1) + 1 >= variables
    for _ in range(may_succeed * (1 + MAX_DRAWS // (arity * count + 16))):
        scopes: dict[Scope, None] = {}
        while len(scopes) < count:
            scopes[tuple(sorted(rng.sample(range(variables), arity)))] = None
        if not connected or is_connected(variables, list(scopes)):
            return list(scopes)
    raise ModelError(
        f"{count:,} random constraints of arity {arity} seldom or never connect {variables:,} variables: "
        "ask for more of them, or write connected=False"
    )


def random_network(
    variables: int,
    values: int,
    arity: int,
    constraints: int,
    looseness: float,
    *,
    seed: int = 0,
    connected: bool = True,
) -> Model:
    """Extended model B: tables on distinct scopes, each of which allows the share `looseness` of its tuples."""
    variables, values = at_least(1, variables, "variables"), at_least(1, values, "values")
    arity, count = at_least(1, arity, "arity"), at_least(0, constraints, "constraints")
    if count > (scopes := math.comb(variables, arity)):
        raise ModelError(f"{variables:,} variables have {scopes:,} scopes of arity {arity}, not {count:,}")
    check_size(values, arity, count, as_share(looseness, "looseness"))
    rng = random.Random(as_integer(seed, "seed"))
    drawn = random_scopes(rng, variables, arity, count, as_flag(connected, "connected"))
    return model_of(variables, values, [(scope, random_rows(rng, values, arity, looseness)) for scope in drawn])
