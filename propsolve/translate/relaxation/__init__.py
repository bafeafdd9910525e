"""The linear relaxation of a store: linear rows that every solution satisfies, read off the propagators."""

from __future__ import annotations

from collections.abc import Sequence

from propcore.clock import Clock
from propcore.propagator import Propagator
from propsolve.translate.relaxation.cliques import merge_cliques
from propsolve.translate.relaxation.rows import Relaxation, Row
from propsolve.translate.relaxation.rules import LATE, relax

__all__ = ["Relaxation", "Row", "relaxation_of"]


def relaxation_of(propagators: Sequence[Propagator], clock: Clock) -> Relaxation:
    """The store must be at the fixpoint of its root. The caller may add rows before it calls `finish`."""
    relaxation = Relaxation(clock)
    relaxation.adopt_flags(propagators)
    for each in sorted(propagators, key=lambda each: isinstance(each, LATE)):
        if any(x.size > 1 for x in each.vars):
            relax(each, relaxation)
            relaxation.sources += [(row, each.constraint) for row in relaxation.rows[len(relaxation.sources) :]]
    relaxation.rows = merge_cliques(relaxation)
    return relaxation
