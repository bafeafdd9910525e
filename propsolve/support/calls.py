"""Answers a call that does not fit its signature with what to write instead."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar, cast

from propsolve.errors import nearest

Method = TypeVar("Method", bound=Callable[..., Any])
Parameter = inspect.Parameter

NEVER_RUNS = (
    "{} is called and never awaited or iterated, so an async function or a generator would not run: write a plain "
    "function. For an async on_solution, write await m.solve_async(on_solution=...)"
)


def refuse_deferred(function: Any, argument: str) -> None:
    """For a function of the user's whose body has to run when it is called."""
    tests = inspect.iscoroutinefunction, inspect.isasyncgenfunction, inspect.isgeneratorfunction
    if any(test(each) for each in (function, type(function).__call__) for test in tests):
        raise TypeError(NEVER_RUNS.format(argument))


def parameters_of(method: Callable[..., Any]) -> list[Parameter]:
    return list(inspect.signature(method).parameters.values())[1:]


def advice(method: Callable[..., Any], owner: type, given: tuple[Any, ...], keywords: Iterable[str]) -> str | None:
    is_constructor = method.__name__ == "__init__"
    name = owner.__name__ if is_constructor else method.__name__
    # A subclass takes some arguments itself, and hands the other keywords on to `method`.
    own = parameters_of(getattr(owner, method.__name__))
    inherited = parameters_of(method) if own and own[-1].kind == Parameter.VAR_KEYWORD else []
    places = [each.name for each in own if each.kind == Parameter.POSITIONAL_OR_KEYWORD]
    named = list({each.name: None for each in own + inherited if each.kind == Parameter.KEYWORD_ONLY})
    rest = [f"*{each.name}" for each in own if each.kind == Parameter.VAR_POSITIONAL]
    usage = f"{name}({', '.join([*places, *rest, *[f'{each}=' for each in named]])})"
    takes_any = any(each.kind == Parameter.VAR_KEYWORD for each in parameters_of(method))
    for keyword in keywords:
        if keyword not in places + named and not takes_any:
            return f"{name} has no argument {keyword!r}{nearest(keyword, places + named) or '.'} Write {usage}"
    if len(given) <= len(places) or rest:
        return None
    if not places:
        return f"{name} takes its options by name, as {name}(time_limit=10)"
    if all(hasattr(type(each), "as_expression") for each in given):
        return f"{name} takes its {places[0]} in one list: write {name}([a, b, c]), not {name}(a, b, c)"
    return f"{name} was given {len(given)} unnamed arguments, and takes {len(places)}. Write {usage}"


def advised(method: Method) -> Method:
    @wraps(method)
    def call(self: Any, /, *given: Any, **keywords: Any) -> Any:
        try:
            return method(self, *given, **keywords) if keywords else method(self, *given)
        except TypeError as error:
            was_entered = error.__traceback__ and error.__traceback__.tb_next
            if was_entered or not (message := advice(method, type(self), given, keywords)):
                raise
        raise TypeError(message)

    return cast(Method, call)


def advise_constructors(classes: Iterable[type]) -> None:
    for each in classes:
        owner = next(base for base in each.__mro__ if "__init__" in vars(base))
        if not hasattr(constructor := vars(owner)["__init__"], "__wrapped__"):
            owner.__init__ = advised(constructor)  # type: ignore[misc]
