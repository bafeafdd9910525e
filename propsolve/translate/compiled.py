"""The result of translation: a store, and what a search needs to know about it."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from attrs import frozen

from propcore.propagator import Propagator
from propcore.store import Store
from propcore.variable import IntVar
from propsolve.errors import RangeError
from propsolve.expressions.base import Expression, Variable
from propsolve.problem.snapshot import Goal
from propsolve.translate.arc_flags import ArcFlags
from propsolve.translate.builder import Builder
from propsolve.translate.forms import linear_form
from propsolve.translate.presolve.balance import centre_squares
from propsolve.translate.presolve.costs import group_cost
from propsolve.translate.presolve.permutations import add_permuted_sums
from propsolve.translate.presolve.sums import eliminate_from_parities, merge_repeated_sums
from propsolve.translate.records import Records, Resource
from propsolve.translate.sums import Cost, cost_of
from propsolve.translate.translator import Translator


class ObjectiveOverflow(RangeError):
    """The objective's terms fit the engine, and their sum does not. `spans` has the bounds of each of its leaves."""

    spans: Sequence[tuple[int, int]] = ()


class CompiledGoal(NamedTuple):
    """The `variable` to optimise, and the number of the objective among the constraints.

    It wants the `rising` variables large. `flat_cost` is the sum that defines it, and `cost` the same with its flags
    grouped. Only the default search has those two.
    """

    variable: IntVar
    maximize: bool
    constraint: int
    rising: set[IntVar]
    flat_cost: Cost | None = None
    cost: Cost | None = None


class LiveTask(NamedTuple):
    """A task in the store, at some `place` on a resource. If that has setups, `gaps` are those after this task."""

    start: IntVar
    duration: IntVar
    present: IntVar
    place: int
    gaps: Sequence[int]


@frozen(eq=False, kw_only=True)
class CompiledModel:
    """A problem as a store. Methods may post more through the `builder`, at the root."""

    store: Store
    builder: Builder
    # The model's variables by position, and those among them that follow from others or do not matter.
    variables: list[IntVar]
    trailing: set[IntVar]
    # Their positions. A part of a model has only some.
    positions: list[int]
    # Helper variables that the model's may leave unfixed.
    helpers: list[IntVar]
    # The constraints by their numbers, as the heuristics count them.
    constraints: list[Expression]
    # The variable of each expression that the search asked for, and of the inner ones of the model.
    terms: Mapping[Expression, IntVar]
    # So many variables of the store have the same numbers in every worker.
    common: int
    goal: CompiledGoal | None
    # The model's propagators, without those by which presolve only restates them.
    propagators: list[Propagator]
    # Some of the records, in the store's variables.
    resources: list[list[LiveTask]]
    cycles: list[list[IntVar]]
    fleets: list[ArcFlags]


def objective_of(translator: Translator, goal: Goal) -> IntVar:
    try:
        return translator.objective(goal.expression)
    except RangeError as error:
        overflow = ObjectiveOverflow(str(error))
    try:
        overflow.spans = [(x.min, x.max) for x in translator.terms_of(linear_form([(goal.expression, 1)])[0])]
    except RangeError as error:
        advice = ". Inside abs or a soft rule, round each coefficient, as round(price, 6)" * (goal.unit.denominator > 1)
        raise RangeError(f"{error}{advice}") from None
    raise overflow


def compile_goal(translator: Translator, goal: Goal) -> CompiledGoal:
    variable = objective_of(translator, goal)
    weights, _ = linear_form([(goal.expression, 1 if goal.maximize else -1)])
    rising = {translator.term(x) for x, weight in weights.items() if type(x) is Variable and weight > 0}
    return CompiledGoal(variable, goal.maximize, translator.current, rising)


def with_costs(translator: Translator, goal: CompiledGoal, propagators: Sequence[Propagator]) -> CompiledGoal:
    translator.current = goal.constraint
    flat = cost_of(goal.variable, goal.maximize, propagators)
    rising = goal.rising | {x for x, weight in flat.weights.items() if weight < 0}
    grouped = flat
    for restate in (centre_squares, group_cost) if translator.presolves else ():
        grouped = restate(translator, grouped, goal.variable, goal.maximize)
    return goal._replace(rising=rising, flat_cost=flat, cost=grouped)


def live_tasks(translator: Translator, resource: Resource) -> list[LiveTask]:
    """An option of an `Alternative` gets the start of its task, as in the propagators."""
    found = []
    for place, (start, duration, present) in enumerate(resource.tasks):
        parts = translator.task_starts.get((start, present), start), duration, present
        gaps = resource.setups[place] if resource.setups else ()
        found.append(LiveTask._make([*translator.terms_of(parts), place, gaps]))
    return found


def compile_model(
    translator: Translator, goal: Goal | None, wanted: Iterable[Expression], records: Records | None
) -> CompiledModel:
    """Ends a translation whose constraints are posted. To optimise, the default search passes the `records`."""
    store = translator.store
    compiled = None if goal is None else compile_goal(translator, goal)
    current = translator.current
    if translator.presolves and compiled:
        add_permuted_sums(translator, compiled.variable, compiled.maximize)
    propagators = [each for each in store.propagators if each.arity]
    common = len(store.variables)
    if translator.presolves:
        merge_repeated_sums(translator)
        eliminate_from_parities(translator)
        translator.current = current
    resources, cycles = [], []
    if compiled and records:
        compiled = with_costs(translator, compiled, propagators)
        # Resources with the same tasks differ only in what those demand.
        distinct = {tuple(each.tasks): each for each in records.resources}
        resources = [live_tasks(translator, each) for each in distinct.values()]
        cycles = list(map(translator.terms_of, records.cycles))
    return CompiledModel(
        store=store,
        builder=translator,
        variables=translator.decision_variables,
        positions=list(translator.by_position),
        trailing=translator.trailing,
        terms=ChainMap({node: translator.term(node) for node in wanted}, translator.terms),
        helpers=translator.free_helpers,
        constraints=translator.numbered,
        common=common,
        goal=compiled,
        propagators=propagators,
        resources=[tasks for tasks in resources if any(task.start.size > 1 for task in tasks)],
        cycles=cycles,
        fleets=translator.fleets,
    )
