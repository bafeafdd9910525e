"""The table of predicates, which `builtins`, `sets` and `catalogue` fill."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, NoReturn

from propsolve.expressions.base import Expression
from propsolve.expressions.logic import Not, Or
from propsolve.formats.faults import Malformed, Unsupported
from propsolve.formats.flatzinc.nodes import equal_at, node

Build = Callable[..., Expression]


class Predicate(NamedTuple):
    """How to read one FlatZinc predicate.

    `build` gives the constraint. If it makes the argument at `result` a function of the others, that is `value`.

    For a half-reified one, `value` is the constraint that the last argument implies.
    """

    kinds: tuple[str, ...]
    build: Build
    result: int | None = None
    value: Build | None = None


# By name and number of arguments.
PREDICATES: dict[tuple[str, int], Predicate] = {}


def as_function(kinds: tuple[str, ...], value: Build, result: int) -> Predicate:
    return Predicate(kinds, partial(equal_at, value, result), result, value)


def register(name: str, predicate: Predicate) -> None:
    """Every predicate has a reified and a half-reified form."""
    kinds = (*predicate.kinds, "bool")

    def implied(*arguments: Any) -> Expression:
        return node(Or, (Not((arguments[-1],)), predicate.build(*arguments[:-1])))

    PREDICATES[name, len(predicate.kinds)] = predicate
    PREDICATES[f"{name}_reif", len(kinds)] = as_function(kinds, predicate.build, len(predicate.kinds))
    # Our library has the second name, so that it can give the first a body.
    for each in (name, "propsolve_" + name.removeprefix("fzn_").removeprefix("propsolve_")):
        PREDICATES[f"{each}_imp", len(kinds)] = Predicate(kinds, implied, len(predicate.kinds), predicate.build)


def relation(names: str, signature: str) -> Callable[[Build], Build]:
    """`signature` lists the types of the arguments, as a `Scope` names them."""

    def add(build: Build) -> Build:
        for name in names.split():
            register(name, Predicate(tuple(signature.split()), build))
        return build

    return add


def function(names: str, signature: str, result: int = -1) -> Callable[[Build], Build]:
    """For a predicate that is given by the value of its argument at `result`."""

    def add(value: Build) -> Build:
        kinds = tuple(signature.split())
        for name in names.split():
            register(name, as_function(kinds, value, result % len(kinds)))
        return value

    return add


def refuse(name: str, count: int) -> NoReturn:
    if counts := [str(each) for known, each in sorted(PREDICATES) if known == name]:
        raise Malformed(f"{name} takes {' or '.join(counts)} arguments, not {count}")
    if "float" in name:
        raise Unsupported(f"{name} is a constraint on floats, and propsolve has none")
    raise Unsupported(f"the predicate {name[:100]}; compile the model with minizinc --solver propsolve")
