"""Translation: turns a model's expressions into the kernel's variables and propagators, afresh for each run."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from propcore.creep import CreepWatch
from propcore.limits import Limits
from propcore.store import Store
from propcore.watchdog import Watchdog
from propsolve.expressions.base import Expression, Variable, as_condition
from propsolve.levels.names import WRAPPERS
from propsolve.support.containers import flatten
from propsolve.support.garbage import without_collection
from propsolve.translate import rules  # noqa: F401  (importing them registers them)
from propsolve.translate.builder import Infeasible
from propsolve.translate.levels.auto import post_auto_consistency
from propsolve.translate.presolve.fusion import fuse
from propsolve.translate.presolve.variables import presolve_variables
from propsolve.translate.translator import Translator

__all__ = ["Infeasible", "Translator", "post_model", "translating"]

# On domains no larger, creeping ends about as soon as the search for its cause would.
MAX_UNWATCHED = 1000


@contextmanager
def translating(limits: Limits) -> Iterator[None]:
    """A block that builds a new store. A limit may end it at any instruction, and the store is then thrown away."""
    with without_collection(), Watchdog(limits):
        yield


def watch_for_creep(store: Store) -> None:
    def refute(positions: list[int]) -> Any:
        from propsolve.translate.presolve import cycles  # few models ever need it

        return cycles.refute(store, positions)

    if any(x.size > MAX_UNWATCHED for x in store.variables):
        store.watch_for_creep(CreepWatch(len(store.propagators), refute))


def post_model(
    translator: Translator,
    variables: Sequence[Variable],
    constraints: Sequence[Expression],
    consistency: str | Callable[..., Any],
    searching: bool = False,
) -> None:
    for variable in variables:
        translator.declare(variable, variable.ranges)
    if translator.presolves:
        presolve_variables(translator, constraints)
    wrap = WRAPPERS.get(consistency) if isinstance(consistency, str) else consistency
    translator.post_all(map(as_condition, flatten(wrap(list(constraints)))) if wrap else constraints)
    if translator.fuses:
        fuse(translator.store)
    watch_for_creep(translator.store)
    if consistency == "auto":
        post_auto_consistency(translator, eager=not searching)
