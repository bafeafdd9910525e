"""A search of another problem, within a turn of one method."""

from __future__ import annotations

from collections.abc import Iterable

from attrs import evolve

from propcore.clock import Clock
from propsolve.problem.snapshot import Problem
from propsolve.search.state import SearchState
from propsolve.translate import Translator, post_model
from propsolve.translate.compiled import CompiledModel, compile_model
from propsolve.translate.records import Records


def nested_state(outer: SearchState, problem: Problem, off: Iterable[str], clock: Clock) -> SearchState:
    """For the default search, without the methods that are `off`, on a store of its own."""
    tuning = evolve(outer.tuning, off=outer.tuning.off.union(off))
    request = evolve(outer.request, hints={}, lns=None, member=None, tuning=tuning)

    def compile(records: Records | None) -> CompiledModel:
        translator = Translator(clock, False)
        translator.presolves = translator.fuses
        post_model(translator, problem.variables, problem.constraints, "auto", searching=True)
        translator.current = -1
        return compile_model(translator, problem.goals[0] if problem.goals else None, (), records)

    return SearchState(problem, request, clock, compile)
