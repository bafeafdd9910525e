"""Tests the reasons that propagators give, for `check=True` and the kit.

A wrong reason makes a false proof, which no check of solutions can catch. So for each reason, a second store with the
same constraints is searched for a solution that has all its facts and yet lacks what they were said to force.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from propcore.constants import END
from propcore.learning.claims import Claims
from propcore.propagator import Propagator
from propcore.search.choice import SmallestDomain
from propcore.search.depth_first import DepthFirst
from propcore.search.kept import Kept
from propcore.search.phase import Phase
from propcore.trail import Cell
from propsolve.search.learner import Learner
from propsolve.support import ranges
from propsolve.translate import Translator
from propsolve.translate.learning.forms import LearningForms

# The failures after which a search for a counterexample gives up.
MAX_FAILURES = 100

Interval: TypeAlias = tuple[int, int, int]


class ReasonAudit:
    """`twin` is the same translation as `translator`, not yet searched. `names` are those of the model's variables."""

    def __init__(self, translator: Translator, learner: Learner, twin: Translator, names: Sequence[str]) -> None:
        self.translator = translator
        self.store = translator.store
        self.search = learner.search
        self.search.graph.is_counting = True
        self.claims = Claims(self.search.graph)
        self.audited = Cell(self.store.trail, 0)
        self.has_solutions = True
        self.tested: set[Any] = set()
        self.names = {x.number: name for x, name in zip(translator.decision_variables, names, strict=True)}
        self.twin = twin.store
        self.copied_sizes: dict[int, int] = {}
        self.twin.fixpoint_hook = None
        self.copy_domains()  # the forms depend on them
        LearningForms(twin)
        self.seeker = DepthFirst(self.twin, [Phase(SmallestDomain(self.twin.trail, self.twin.variables))])

    def fault(self, consistent: bool) -> str | None:
        """Call it after each propagation, the root's first. Says what is wrong with a new reason, if anything."""
        if self.store.trail.depth == 0:
            if consistent:
                self.copy_root()
            return None
        for cause, _, absences, supposition in self.new_claims(consistent):
            propagator = self.store.propagators[cause]
            if self.search.graph.invalid:
                return (
                    f"{self.title(next(iter(self.search.graph.invalid)))} gave a reason with a fact that did not hold"
                )
            # Learned clauses also rest on the objective's bound and on the solutions already found, and
            # what a neighbourhood keeps is no constraint.
            is_global = propagator is not self.search.clauses and type(propagator) is not Kept
            if is_global and (key := (*absences, supposition)) not in self.tested:
                self.tested.add(key)
                if (solution := self.counterexample(absences, supposition)) is not None:
                    return self.describe(propagator, absences, supposition, solution)
        if len(self.tested) > 100_000:
            self.tested.clear()
        return None

    def new_claims(self, consistent: bool) -> Iterator[Any]:
        first = self.audited.value
        self.audited.set(self.search.log.length)
        for entry in range(first, self.search.log.length):
            yield from self.claims.of_entry(entry)
        if not consistent:
            yield self.claims.of_failure()

    def copy_domains(self) -> None:
        for x, twin in zip(self.store.variables, self.twin.variables, strict=False):
            if self.copied_sizes.get(x.number) != x.size:
                self.copied_sizes[x.number] = x.size
                for low, high in ranges.complement(x.ranges()):
                    twin.remove_range(low, high)

    def copy_root(self) -> None:
        """Reasons leave out what holds at the root."""
        self.copy_domains()
        self.has_solutions = self.has_solutions and self.twin.propagate()

    def counterexample(self, absences: Sequence[Interval], supposition: Interval | None) -> list[int] | None:
        if not self.has_solutions:
            return None
        variables, seeker = self.twin.variables, self.seeker
        self.twin.trail.push()
        for variable, low, high in absences:
            variables[variable].remove_range(low, high)
        if supposition:
            variables[supposition[0]].set_min(supposition[1])
            variables[supposition[0]].set_max(supposition[2])
        seeker.allow_failures(MAX_FAILURES)
        solution = [x.min for x in variables] if seeker.has_solution() else None
        self.twin.trail.pop_to(0)
        seeker.forget()
        return solution

    # Wording

    def title(self, propagator: Propagator) -> str:
        name = type(getattr(propagator, "script", propagator)).__name__
        known = not hasattr(propagator, "script") and propagator.constraint >= 0
        return f"{name}, of {self.translator.numbered[propagator.constraint]!r}," if known else name

    def facts(self, absences: Sequence[Interval]) -> list[str]:
        lost = defaultdict(list)
        for variable, low, high in absences:
            lost[variable].append((low, high))
        texts = []
        for variable, intervals in lost.items():
            name = self.names.get(variable, f"helper{variable}")
            (low, high), *others = merged = ranges.merged(intervals)
            if low == -END and others == [(high + 2, END)]:
                texts.append(f"{name} == {high + 1}")
                continue
            for low, high in merged:
                if low == -END or high == END:
                    texts.append(f"{name} >= {high + 1}" if low == -END else f"{name} <= {low - 1}")
                else:
                    texts.append(f"{name} != {low}" if low == high else f"{name} not in {low}..{high}")
        return texts

    def describe(
        self, propagator: Propagator, absences: Sequence[Interval], supposition: Interval | None, solution: list[int]
    ) -> str:
        claim = "failed" if supposition is None else f"concluded {self.facts([supposition])[0]}"
        premises = " and ".join(self.facts(absences)) or "no fact"
        values = ", ".join(f"{name} = {solution[number]}" for number, name in self.names.items())
        return f"{self.title(propagator)} {claim} because of {premises}, but that rules out the solution {values}"
