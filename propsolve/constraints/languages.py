"""Constraints that read their variables as a word: automata, regular expressions and decision diagrams."""

from __future__ import annotations

import functools
import reprlib
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from propsolve.constraints.base import GlobalConstraint, Items, Values
from propsolve.errors import ModelError, naming
from propsolve.expressions.arithmetic import Linear, Sum
from propsolve.expressions.base import (
    Constant,
    Variable,
    as_expression,
    as_flag,
    as_integer,
    as_ranges,
    as_sequence,
)
from propsolve.expressions.logic import Member
from propsolve.support import ranges
from propsolve.support.containers import by_position, flatten, is_collection, members, rows_of
from propsolve.support.pattern import Pattern
from propsolve.support.printing import counted
from propsolve.support.ranges import Ranges


def as_state(state: Any, role: str = "") -> Hashable:
    if type(state).__hash__ is None:
        raise TypeError(f"{role}a state is one number, string or tuple, not {reprlib.repr(state)}")
    return state


def as_transitions(transitions: Iterable[Any], *extras: str, argument: str = "transitions") -> list[tuple[Any, ...]]:
    with naming(argument):
        return listed_transitions(transitions, extras)


def listed_transitions(transitions: Iterable[Any], extras: tuple[str, ...]) -> list[tuple[Any, ...]]:
    if isinstance(transitions, str):
        raise TypeError("for a regular expression, write ps.Regular.from_pattern(xs, pattern)")
    parts = ("state", "symbol", "next state", *extras)
    if isinstance(transitions, Mapping) and all(isinstance(key, tuple) for key in transitions):
        # {(state, symbol): next state}, or {(state, symbol, next state): cost}.
        transitions = [(*key, last) if len(key) == len(parts) - 1 else key for key, last in transitions.items()]
    if isinstance(transitions, Mapping) or not is_collection(transitions):
        raise TypeError(f"the transitions are a list of ({', '.join(parts)}), not {reprlib.repr(transitions)}")
    found = []
    for each in rows_of(transitions):
        if not hasattr(each, "__len__") or len(each) != len(parts) or isinstance(each, Mapping | set | frozenset):
            raise ModelError(f"a transition is ({', '.join(parts)}), not {each!r}")
        tail, symbol, head, *rest = each
        found.append((as_state(tail), as_integer(symbol, "a symbol"), as_state(head), *rest))
    return found


def accepted_states(accepting: Any, numbers: Mapping[Hashable, int]) -> frozenset[int]:
    """By their `numbers`. A state that no transition mentions cannot be reached, and is left out."""
    if is_collection(accepting):
        with naming("accepting"):
            states = accepting if isinstance(accepting, Mapping) else members(accepting)
            found = frozenset(numbers[state] for state in map(as_state, states) if state in numbers)
        # A tuple may be one state, and not a collection of them.
        if found or not (isinstance(accepting, tuple | frozenset) and accepting and accepting in numbers):
            return found
    raise TypeError(f"accepting is a collection of states: write accepting=[{accepting!r}]")


class Regular(GlobalConstraint):
    """`xs` spell a word that the automaton accepts. It may be non-deterministic; states are any hashables.

    With `decompose`, it is filtered as a chain of ternary tables, which prunes as much.
    """

    def __init__(
        self,
        xs: Any,
        transitions: Iterable[tuple[Hashable, int, Hashable]],
        start: Hashable,
        accepting: Iterable[Hashable],
        *,
        decompose: bool = False,
    ) -> None:
        numbers = {as_state(start, "start: "): 0}
        arcs = set()
        for tail, symbol, head in as_transitions(transitions):
            tail_number = numbers.setdefault(tail, len(numbers))
            arcs.add((tail_number, symbol, numbers.setdefault(head, len(numbers))))
        moves: list[list[tuple[int, int]]] = [[] for _ in numbers]
        for tail_number, symbol, head_number in arcs:
            moves[tail_number].append((symbol, head_number))
        for each in moves:  # one sort of them all could not be interrupted
            each.sort()
        # States are numbered, with the start as 0. `moves[state]` lists (symbol, next state) pairs, sorted.
        self.moves = tuple(map(tuple, moves))
        self.accepting = accepted_states(accepting, numbers)
        super().__init__(as_sequence(xs, "xs"))
        self.is_decomposed = as_flag(decompose, "decompose")

    def describe(self, *texts: str) -> str:
        return self.as_call(texts, counted(sum(map(len, self.moves)), "transition"))

    @staticmethod
    def from_pattern(xs: Any, pattern: str, *, alphabet: Iterable[int] | None = None) -> Regular:
        """`xs` match a regular expression over integers, such as "0* (1 | 2 2){2,3} [^0]?".

        `.` and `[^...]` range over `alphabet`: by default the declared values of `xs`, which must be variables.
        """
        items = as_sequence(xs, "xs")
        if not isinstance(pattern, str):
            raise TypeError(f"a pattern is a string, not {pattern!r}")

        @functools.cache
        def symbols() -> Ranges:
            if alphabet is not None:
                return as_ranges(alphabet, "each symbol of the alphabet")
            if not all(isinstance(x, Variable | Constant) for x in items):
                raise ModelError("a pattern with . or [^...] on expressions needs alphabet=")
            domains = [x.ranges if isinstance(x, Variable) else [(x.compute(),) * 2] for x in items]
            return ranges.merged(part for domain in domains for part in domain)  # type: ignore[misc]

        automaton = Pattern(pattern, symbols)
        return Regular(items, automaton.transitions(), 0, automaton.accepting)

    def holds(self, xs: Values) -> bool:
        states = {0}
        for value in xs:
            states = {head for state in states for _, head in self.moves_on(state, value)}
        return not states.isdisjoint(self.accepting)

    def moves_on(self, state: int, symbol: int) -> tuple[tuple[int, int], ...]:
        moves = self.moves[state]
        return moves[bisect_left(moves, (symbol,)) : bisect_left(moves, (symbol + 1,))]


class MDD(Regular):
    """`xs` are the values along a path of a decision diagram, from its one root to a node that no arc leaves.

    An arc is (node, value, node), and every such path has one arc for each of `xs`.
    """

    def __init__(self, xs: Any, arcs: Iterable[tuple[Hashable, int, Hashable]]) -> None:
        xs, arcs = as_sequence(xs, "xs"), as_transitions(arcs, argument="arcs")
        children: dict[Hashable, set[Hashable]] = {}
        for tail, _, head in arcs:
            children.setdefault(tail, set()).add(head)
        roots = children.keys() - {head for _, _, head in arcs}
        if arcs and len(roots) != 1:
            raise ModelError(f"an MDD needs exactly one node that no arc enters, not {len(roots)}")
        layer = roots
        for _ in xs:
            if not layer <= children.keys():
                raise ModelError(f"a path of the MDD is shorter than its {len(xs)} variables")
            layer = {child for node in layer for child in children[node]}
        if layer & children.keys():
            raise ModelError(f"a path of the MDD is longer than its {len(xs)} variables")
        super().__init__(xs, arcs, next(iter(roots), None), layer)


class CostRegular(GlobalConstraint):
    """`xs` spell a word that a deterministic automaton accepts, and its transitions add up to `cost`.

    A transition is (state, symbol, next state, cost), where the cost is an integer or one for each position.
    """

    def __init__(
        self, xs: Any, transitions: Iterable[Any], start: Hashable, accepting: Iterable[Hashable], cost: Any
    ) -> None:
        xs, listed = as_sequence(xs, "xs"), as_transitions(transitions, "cost")
        super().__init__(xs, as_expression(cost, "cost"))
        numbers = {as_state(start, "start: "): 0}
        # By (state, symbol): the next state, and the cost at each position.
        self.arcs: dict[tuple[int, int], tuple[int, tuple[int, ...]]] = {}
        for tail, symbol, head, price in listed:
            prices = tuple(as_integer(each, "a cost of the transitions") for each in flatten(price, by_position))
            if is_collection(price) and len(prices) != len(xs):
                raise ModelError(f"a transition needs one cost, or {len(xs)}, not {len(prices)}")
            key = numbers.setdefault(tail, len(numbers)), symbol
            arc = numbers.setdefault(head, len(numbers)), prices
            if self.arcs.setdefault(key, arc) != arc:
                raise ModelError(
                    f"CostRegular needs a deterministic automaton, and {tail!r} reads {symbol} in two ways"
                )
        self.automaton = Regular([], [each[:3] for each in listed], start, accepting)

    def describe(self, *texts: str) -> str:
        return self.as_call(texts[:-1], counted(len(self.arcs), "transition"), texts[-1])

    def cost_of(self, position: int, state: int, symbol: int) -> int:
        prices = self.arcs[state, symbol][1]
        return prices[position if len(prices) > 1 else 0]

    def holds(self, xs: Values, cost: Values) -> bool:
        state = total = 0
        for position, symbol in enumerate(xs):
            if (state, symbol) not in self.arcs:
                return False
            total += self.cost_of(position, state, symbol)
            state = self.arcs[state, symbol][0]
        return state in self.automaton.accepting and total == cost[0]

    def decompose(self, xs: Items, cost: Items) -> Any:
        state = as_expression(0)
        prices = []
        for position, x in enumerate(xs):
            taken = tuple((state == tail) & (x == symbol) for tail, symbol in self.arcs)
            yield Sum(taken) == 1
            prices.append(Linear(taken, tuple(self.cost_of(position, *key) for key in self.arcs)))
            state = Linear(taken, tuple(head for head, _ in self.arcs.values()))
        yield Member(state, self.automaton.accepting), Sum(prices) == cost[0]
