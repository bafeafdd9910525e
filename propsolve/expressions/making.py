"""Makes the commonest nodes without their constructors, which would take most of the time of building a large model.

It is given each class, so that the modules which define those can use it.
"""

from __future__ import annotations

from typing import Any

import cython

if not cython.compiled:
    from propcore.objects import blank, hide_from_collector, may_be_in_cycle, put


def node(kind: type, args: tuple[Any, ...]) -> Any:
    """For a class whose nodes refer to nothing but their arguments and to plain data."""
    made = blank(kind)
    put(made, "args", args)
    for arg in args:
        if may_be_in_cycle(arg):
            return made
    hide_from_collector(args)
    hide_from_collector(made)
    return made


def constant(kind: type, value: int) -> Any:
    made = node(kind, ())
    put(made, "value", value)
    return made


def linear(kind: type, args: tuple[Any, ...], coefficients: tuple[int, ...]) -> Any:
    made = node(kind, args)
    put(made, "coefficients", coefficients)
    return made


def comparison(kind: type, left: Any, right: Any, symbol: str) -> Any:
    made = node(kind, (left, right))
    put(made, "symbol", symbol)
    return made


def variable(kind: type, name: str | None, domain: Any, position: int, origin: bytes) -> Any:
    made = node(kind, ())
    put(made, "name", f"_{position}" if name is None else str(name))
    put(made, "ranges", domain)
    put(made, "position", position)
    put(made, "origin", origin)
    return made


def statement(kind: type, constraint: Any, name: str | None, file: str, line: int, is_python: bool) -> Any:
    made = blank(kind)
    put(made, "constraint", constraint)
    put(made, "name", name)
    put(made, "file", file)
    put(made, "line", line)
    put(made, "_is_python", is_python)
    if not may_be_in_cycle(constraint):
        hide_from_collector(made)
    return made
