"""Walks over expression trees. None recurses, so depth is no limit, and each visits a shared node once."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any

import cython

from propcore.clock import Clock
from propsolve.errors import ModelError
from propsolve.expressions.base import Expression, Variable

if not cython.compiled:
    from propcore.bits import address

LONGEST_TEXT = 400


def postorder(
    roots: Iterable[Expression], children: Callable[[Expression], Sequence[Expression]] = attrgetter("args")
) -> Iterator[Expression]:
    """Every node, after its children."""
    seen = set()
    stack: list[tuple[Expression | None, Iterator[Expression]]] = [(None, iter(roots))]
    while stack:
        for child in stack[len(stack) - 1][1]:
            if child not in seen:
                seen.add(child)
                below = children(child)
                if below:
                    stack.append((child, iter(below)))
                    break
                yield child
        else:
            parent, _ = stack.pop()
            if parent is not None:
                yield parent


def gather(node: Any, found: list[Any], steps: int) -> int:
    """Append the variables of a small node to `found`. Returns the steps that are left; -1 if they ran out."""
    if type(node) is Variable:
        found.append(node)
        return steps
    args = node.args
    steps -= len(args)
    for arg in args:
        if steps < 0:
            return -1
        steps = gather(arg, found, steps)
    return steps


def variables_in(roots: Sequence[Expression]) -> list[Any]:
    """From left to right, some perhaps several times. Only a long walk is worth remembering the nodes of."""
    found: list[Any] = []
    if len(roots) == 1 and gather(roots[0], found, 32) >= 0:
        return found
    found = []
    seen = set()
    stack: list[Any] = list(roots)
    stack.reverse()
    while stack:
        node = stack.pop()
        if type(node) is Variable:
            found.append(node)
            continue
        args = node.args
        if args and node not in seen:
            seen.add(node)
            for place in range(len(args) - 1, -1, -1):
                stack.append(args[place])
    return found


def scope(root: Expression) -> list[Variable]:
    """The distinct variables of an expression, from left to right."""
    return list({x.position: x for x in variables_in((root,))}.values())


def flat_scopes(roots: Sequence[Expression], variable_count: int, clock: Clock) -> tuple[array[int], array[int]]:
    """The positions in the scope of each root, end to end; and where each scope begins, and the last ends."""
    members: list[int] = []
    starts = array("q", [0]) * (len(roots) + 1)
    ends = address(starts)
    last_seen: list[Any] = [None] * variable_count
    for number in range(len(roots)):
        root = roots[number]
        for x in variables_in((root,)):
            position = x.position
            if last_seen[position] is not root:
                last_seen[position] = root
                members.append(position)
        ends[number + 1] = len(members)
        clock.spend(64 * (ends[number + 1] - ends[number]))
    return array("q", members), starts


def check_owned(variables: Sequence[Variable], roots: Sequence[Expression]) -> None:
    """Refuse expressions that hold a variable which is not among `variables`."""
    count = len(variables)
    for x in variables_in(roots):
        position = x.position
        if position >= count or (variables[position] is not x and variables[position].origin != x.origin):
            raise ModelError(
                f"{x.name} belongs to another model, or was created after this solve: "
                "use the variables of this model, or share them by extending m.copy()"
            )


def describe(root: Expression) -> str:
    texts: dict[Expression, str] = {}
    for node in postorder([root]):
        operands = [
            f"({texts[arg]})" if arg.binding() < node.binding_needed(place) else texts[arg]
            for place, arg in enumerate(node.args)
        ]
        text = node.describe(*operands)
        if len(text) > LONGEST_TEXT:
            text = f"{text[: LONGEST_TEXT // 2]} ... {text[len(text) - LONGEST_TEXT // 4 :]}"
        texts[node] = text
    return texts[root]
