"""The way from a whole plan to a solution. The model's definitions, not the methods, say whether it is one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from propcore.search.traversals import tentatively
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.checking import Checker
from propsolve.search.method import Events, Off
from propsolve.search.state import Found, SearchState, Values
from propsolve.translate.local.followers import Followers

MAX_REFUSALS = 5


class Proposals:
    """`known` is the last solution that the method has seen."""

    def __init__(self, state: SearchState, followers: Followers) -> None:
        self.state, self.followers = state, followers
        self.checker = Checker(state.problem.variables, state.problem.constraints, state.clock.limits)
        self.known: Values = ()
        self.refusals = 0

    def news(self) -> Values:
        """The best solution, if the method has not seen it; otherwise nothing."""
        best = self.state.incumbent
        if (values := best.values if best else self.state.problem.incumbent) is self.known:
            return ()
        self.known = values
        return values

    def as_solution(self, listed: list[int]) -> Found | None:
        """From the values of the bases. Any beyond those of the model's variables are dropped."""
        state = self.state
        if not self.followers.complete(listed):
            return None
        if not self.checker.accepts(values := tuple(listed[: len(state.problem.variables)])):
            return None
        cost = evaluate(state.goal.expression, values) if state.goal else 0
        return None if cost is None else Found(values, state.sign * int(cost))

    def offer(self, found: Found) -> Events:
        state = self.state
        if state.incumbent is None or found.cost < state.incumbent.cost:
            self.known = found.values
            yield from (
                self.in_store(zip(state.problem.variables, found.values, strict=True)) if state.is_watched else [found]
            )

    def note_refusal(self) -> None:
        self.refusals += 1
        self.known = ()
        if self.refusals >= MAX_REFUSALS:
            raise Off("the model refuses its plans")

    def in_store(self, decisions: Iterable[tuple[Expression, int]]) -> Events:
        """Let the propagators complete and check some values."""
        state, tree = self.state, self.state.tree
        with tentatively(tree):
            for node, value in decisions:
                x: Any = (
                    state.model.variables[node.position] if isinstance(node, Variable) else state.model.terms.get(node)
                )
                if x is not None:
                    x.assign(value)
            tree.allow_failures(state.tuning.completion_failures)
            if tree.next_solution():
                found = state.solution_in_store()
                self.known = found.values
                yield found
