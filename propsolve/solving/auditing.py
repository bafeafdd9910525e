"""`check=True`: verifies each step of users' propagators, and each fixpoint, while the search runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NoReturn

from globals.strong.level import Level
from propcore.audit import Audit, is_entailed, is_restless, is_suspended
from propcore.errors import Contradiction
from propcore.misuse import check_returned
from propcore.python_propagator import PythonPropagator
from propcore.store import FixpointHook
from propsolve.constraints.custom import Custom
from propsolve.errors import PropagatorError
from propsolve.support import ranges
from propsolve.support.ranges import Ranges
from propsolve.translate import Translator
from propsolve.translate.builder import Builder

MAX_TUPLES = 4096


class Watch:
    """Audits one user's propagator: against its `is_satisfied` where tuples are few, and against a fresh copy.

    Domains here are those of `sources`: the distinct variables behind its scope.
    """

    def __init__(self, node: Custom, runner: PythonPropagator, translator: Translator) -> None:
        self.node = node
        self.runner = runner
        self.store = translator.store
        self.terms = [Builder.affine(x) for x in runner.vars]
        self.sources = list(dict.fromkeys(source for source, _, _ in self.terms))
        self.verified: list[Ranges] | None = None
        for name in ("propagate", "on_event"):
            if (method := getattr(runner.script, name, None)) is not None:
                setattr(runner.script, name, partial(self.call, method))

    def domains(self) -> list[Ranges]:
        return [tuple(x.ranges()) for x in self.sources]

    def tuples(self, domains: Sequence[Ranges]) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
        """The values of the sources, each with those of the scope."""
        places = [self.sources.index(source) for source, _, _ in self.terms]
        for values in product(*map(ranges.values, domains)):
            scaled = zip(places, self.terms, strict=True)
            yield values, tuple(values[place] * scale + offset for place, (_, scale, offset) in scaled)

    def can_list(self, domains: Sequence[Ranges]) -> bool:
        return self.node.has_checker and math.prod(map(ranges.size, domains)) <= MAX_TUPLES

    def from_scratch(self, domains: Sequence[Ranges]) -> list[Ranges] | None:
        builder = Builder(self.store.clock)
        twins = {x: builder.variable(domain) for x, domain in zip(self.sources, domains, strict=True)}
        scope = [builder.view(twins[x], scale, offset) for x, scale, offset in self.terms]
        builder.add(self.node.start(scope, self.store.clock))
        return [tuple(x.ranges()) for x in twins.values()] if builder.store.propagate() else None

    def blame(self, domains: Sequence[Ranges], fault: str) -> NoReturn:
        raise PropagatorError(f"{self.node!r}, on the domains {', '.join(map(ranges.describe, domains))}, {fault}")

    def call(self, method: Callable[..., Any], *arguments: Any) -> None:
        before = self.domains()
        try:
            check_returned(method, method(*arguments))
        except Contradiction:
            self.check_step(before, None)
            raise
        if (after := self.domains()) != before:
            self.check_step(before, after)

    def check_step(self, before: list[Ranges], after: list[Ranges] | None) -> None:
        did = "failed" if after is None else f"left {', '.join(map(ranges.describe, after))}"
        if self.can_list(before):
            for values, scope in self.tuples(before):
                if (after is None or not all(map(ranges.contains, after, values))) and self.node.compute(*scope):
                    self.blame(before, f"{did}, and so lost the solution {scope}")
        elif (fresh := self.from_scratch(before)) is not None:
            if after is None or list(map(ranges.intersection, fresh, after)) != fresh:
                self.blame(before, f"{did}, but a fresh copy of it keeps more: is all its state reversible?")

    def check_fixpoint(self) -> None:
        domains = self.domains()
        if domains == self.verified:
            return
        self.verified = domains
        is_asleep = is_entailed(self.runner)
        if self.can_list(domains) and (is_asleep or all(x.size == 1 for x in self.sources)):
            for _, scope in self.tuples(domains):
                if not self.node.compute(*scope):
                    self.blame(domains, f"{'is entailed' if is_asleep else 'accepts them'}, but {scope} violates it")
        if self.from_scratch(domains) != domains:
            if is_asleep:
                cause = "it declared itself entailed too early"
            elif not is_restless(self.store, self.runner):
                cause = "some of its state was not restored"
            else:
                cause = "it misses an event" + (", or is not idempotent" if self.runner.idempotent else "")
            self.blame(domains, f"is at rest though a fresh copy of it prunes more: {cause}")


def audit(translator: Translator) -> None:
    """Start checking a store in which everything is posted."""
    store = translator.store
    watches = [Watch(node, runner, translator) for node, runner in translator.customs]
    built_in = [each for each in store.propagators if not isinstance(each, PythonPropagator | Level | FixpointHook)]

    def inspect() -> None:
        for watch in watches:
            watch.check_fixpoint()
        for each in built_in:
            if each in translator.superseded and any(x.size > 1 for x in each.vars):
                continue
            if not is_suspended(each) and is_restless(store, each):
                source = f" of {translator.numbered[each.constraint]!r}" if each.constraint >= 0 else ""
                raise PropagatorError(f"the propagator {type(each).__name__}{source} is not at its fixpoint")

    store.fixpoint_hook = Audit(store, inspect)
