"""`Model`, where users start, and below it the internal interface through which the other front ends use one."""

from __future__ import annotations

import inspect
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NoReturn, Unpack, overload

import numpy as np
from attrs import evolve

from propcore.limits import Limits
from propsolve.constraints.base import DomainConsistent
from propsolve.constraints.fleet.reading import RegionReader
from propsolve.constraints.fleet.vehicles import Vehicle
from propsolve.errors import ModelError, SizeError, chosen, naming
from propsolve.expressions.arithmetic import Sum
from propsolve.expressions.arrays import Array
from propsolve.expressions.base import (
    Constraint,
    Expression,
    Variable,
    as_condition,
    as_conditions,
    as_flag,
    as_integers,
    as_ranges,
)
from propsolve.expressions.intervals import ALWAYS, Interval, IntervalPlan
from propsolve.expressions.labelled import Labelled, declared_keys, key_text
from propsolve.expressions.sets import PRESENT, SetExpression
from propsolve.expressions.walk import check_owned
from propsolve.levels.names import STRONGEST, WRAPPERS
from propsolve.problem.declarations import (
    PandasKeys,
    broadcast_bounds,
    checked_name,
    declared_domain,
    declared_domains,
    declared_shape,
    has_own_bounds,
    keyed_domains,
    under_keys,
)
from propsolve.problem.fleet import Fleet
from propsolve.problem.keeping import Keeping, values_in
from propsolve.problem.relaxing import relax_rules
from propsolve.problem.saved_plans import things_in
from propsolve.problem.snapshot import Problem
from propsolve.problem.soft import as_weight, soft_rules, with_weights
from propsolve.problem.solution import Solution
from propsolve.problem.state import ModelState
from propsolve.problem.statements import Removal, Statements, place_of_caller, plain_bool_note, stated_by_caller
from propsolve.problem.tasks import CalendarPlan
from propsolve.search.plans import at_least
from propsolve.solving.comparison import LevelComparison, compare
from propsolve.solving.domains import Domains
from propsolve.solving.explanation import Explainer, Explanation
from propsolve.solving.job import SOLUTION_LIMIT, Job
from propsolve.solving.options import (
    Consistency,
    Keywords,
    Options,
    RootKeywords,
    call_options,
    check_names,
    checked_options,
    is_amount,
)
from propsolve.solving.results import Result, Stats, Status
from propsolve.solving.run import Stream, Values
from propsolve.support import foreign, ranges
from propsolve.support.calls import NEVER_RUNS, advised, refuse_deferred
from propsolve.support.containers import is_collection
from propsolve.support.printing import approximately
from propsolve.support.scalars import capped, is_decimal
from propsolve.support.timeline import Timeline, counted
from propsolve.watching.gantt.chart import Gantt, chart_of
from propsolve.watching.hooks import WatchingHooks
from propsolve.watching.monitor import as_monitors
from propsolve.watching.outline import outline

# Most programs never solve by structure, and should not wait for these imports.
if TYPE_CHECKING:
    from pandas import Series

    from propsolve.solving.structure.diagram import Diagram
    from propsolve.solving.structure.measures import Structure

MAX_ELEMENTS = 1_000_000
MAX_ARCS = 2_000_000


def warn_if_cut_short(stats: Stats, stacklevel: int) -> None:
    if stats.stopped_by not in (None, SOLUTION_LIMIT):
        found = stats.solutions if stats.solutions < 10**30 else approximately(stats.solutions)
        message = f"the {stats.stopped_by} ended the enumeration after {found} solutions"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)


def check_callback(on_solution: Any) -> None:
    if on_solution is not None and not callable(on_solution):
        raise TypeError(f"on_solution takes a function of a result, such as print, not {on_solution!r}")


class Model:
    """A problem to solve: its variables, its constraints and its objectives.

    Solving leaves a model as it was: it can be extended, solved again, copied and pickled.

    Threads may share one. Each call has its own result, and `stats` are those of the last call to report any.
    """

    def __init__(self, timeline: Timeline | None = None) -> None:
        if not isinstance(timeline, Timeline | None):
            raise TypeError(f"timeline is a ps.Timeline(origin, step), not {timeline!r}")
        self._model_state = ModelState(timeline)
        self.stats = Stats()

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(self._model_state.variables)

    @property
    def constraints(self) -> tuple[Expression, ...]:
        return self._model_state.statements.constraints()

    @property
    def objective(self) -> Any:
        """The first, if there are several; None if there is none."""
        return self._model_state.goals[0].as_written() if self._model_state.goals else None

    # Variables

    @advised
    def int_var(
        self,
        lb: int | None = None,
        ub: int | None = None,
        name: str | None = None,
        *,
        values: Iterable[int] | None = None,
    ) -> Variable:
        """A variable between two inclusive bounds, or over `values`. A name is only a label."""
        if timeline := self._model_state.timeline:
            lb, ub, values = counted((lb, ub, values), timeline)
        return self._model_state.new_variable(declared_domain(lb, ub, values), checked_name(name))

    @advised
    def bool_var(self, name: str | None = None) -> Variable:
        """A variable that is 0 or 1. It is a condition too."""
        return self._model_state.new_variable(((0, 1),), checked_name(name))

    @overload
    def int_vars(
        self,
        shape: int | tuple[int, ...],
        lb: Any = None,
        ub: Any = None,
        name: str | None = None,
        *,
        values: Iterable[int] | None = None,
    ) -> Array: ...

    @overload
    def int_vars(
        self, *, keys: PandasKeys, lb: Any = None, ub: Any = None, name: str | None = None, values: Any = None
    ) -> Series: ...

    @overload
    def int_vars(
        self, *, keys: Iterable[Any], lb: Any = None, ub: Any = None, name: str | None = None, values: Any = None
    ) -> Labelled[Variable]: ...

    @advised
    def int_vars(
        self,
        shape: int | tuple[int, ...] | None = None,
        lb: Any = None,
        ub: Any = None,
        name: str | None = None,
        *,
        values: Iterable[int] | None = None,
        keys: Any = None,
    ) -> Any:
        """A numpy-style `Array` of variables. With `keys`, a `Labelled` dict, or for a pandas index a Series.

        A bound is one integer, or has one for each variable.
        """
        state = self._model_state
        lb, ub, values = counted((lb, ub, values), state.timeline)
        if keys is not None:
            checked_name(name)
            if shape is not None:
                raise TypeError("keys take the place of a shape: write m.int_vars(keys=labels, lb=0, ub=9)")
            with naming("keys"):
                labels = declared_keys(keys)
            stem = f"_{len(state.variables)}" if name is None else name
            names: list[Any] = [f"{stem}[{key_text(key)}]" for key in labels]
            variables = state.new_variables(keyed_domains(keys, labels, lb, ub, values), names)
            state.note_keyed(labels, variables, name)
            return under_keys(keys, labels, variables, name)
        lengths = declared_shape(shape)
        checked_name(name)
        places = list(np.ndindex(*lengths))
        if has_own_bounds(lb, ub, values):
            domains = declared_domains(broadcast_bounds("lb", lb, lengths), broadcast_bounds("ub", ub, lengths), places)
        else:
            domains = [declared_domain(lb, ub, values)] * len(places)
        names = [None if name is None else f"{name}{''.join(f'[{place}]' for place in index)}" for index in places]
        array = np.fromiter(state.new_variables(domains, names), object).reshape(lengths)
        state.note_array(array, name)
        return array.view(Array)

    @overload
    def bool_vars(self, shape: int | tuple[int, ...], name: str | None = None) -> Array: ...

    @overload
    def bool_vars(self, *, keys: PandasKeys, name: str | None = None) -> Series: ...

    @overload
    def bool_vars(self, *, keys: Iterable[Any], name: str | None = None) -> Labelled[Variable]: ...

    @advised
    def bool_vars(
        self, shape: int | tuple[int, ...] | None = None, name: str | None = None, *, keys: Any = None
    ) -> Any:
        """Variables that are 0 or 1, as `int_vars` makes them."""
        return self.int_vars(shape, 0, 1, name, keys=keys)  # type: ignore[call-overload]

    @advised
    def interval_var(
        self,
        start: Any = None,
        duration: Any = None,
        end: Any = None,
        present: Any = None,
        name: str | None = None,
        *,
        calendar: Any = None,
        work: Any = None,
    ) -> Interval:
        """A task. Each time is an integer, a (low, high) pair or an expression, and any two suffice.

        It is optional if `present` is a 0/1 variable or a constraint. It lies within one open stretch of its
        `calendar`; or with `work` for its duration, it pauses while that is closed.
        """
        state = self._model_state
        start, duration, end, work = counted((start, duration, end, work), state.timeline)
        if calendar is None and work is None:
            plan = IntervalPlan(start, duration, end)
        else:
            plan = CalendarPlan(start, duration, end, work, calendar, state.timeline)
        with naming("present"):
            flag = ALWAYS if present is None else as_condition(present)
        check_owned(state.variables, [*plan.expressions(), flag])
        with state.lock:
            label = f"_task{len(state.intervals)}" if checked_name(name) is None else str(name)
            interval, rules = plan.build(state.new_variable, flag, label)
            interval = evolve(interval, timeline=state.timeline) if state.timeline else interval
            state.intervals.append(interval)
            state.statements.extend(stated_by_caller(rules, None))
        return interval

    @advised
    def fleet(
        self,
        vehicles: Vehicle | Iterable[Vehicle],
        stops: Iterable[Any],
        distance: Any = None,
        travel: Any = None,
        service: Any = None,
        windows: Any = None,
        lateness: Any = None,
        demands: Any = None,
        pickups: Any = None,
        pairs: Any = None,
        prizes: Any = None,
        allowed: Any = None,
        name: str | None = None,
        coordinates: Any = None,
    ) -> Fleet:
        """Tours on which the `vehicles` visit the `stops`. Stops and depots are *places*, by which all the data go.

        `distance` and `travel` are matrices. A stop's `service` starts within one of its `windows`, or after the last
        at its cost of `lateness` for each unit. `demands` come from the depot and `pickups` go to it. `pairs` is
        `{(pickup, delivery): size}`. A stop with one of the `prizes` is optional, and `allowed` lists who may serve
        one. With `coordinates`, a report draws a map.
        """
        data = {"distance": distance, "travel": travel, "service": service, "windows": windows, "lateness": lateness}
        data |= {"demands": demands, "pickups": pickups, "pairs": pairs, "prizes": prizes, "allowed": allowed}
        data["coordinates"] = coordinates
        state = self._model_state
        fleet = Fleet(
            RegionReader(vehicles, stops, data, state.timeline), state.new_variables, checked_name(name) or "fleet"
        )
        with state.lock:
            state.statements.extend(stated_by_caller([fleet._rules], name))
            state.fleets.append(fleet)
        return fleet

    @advised
    def set_var(
        self, universe: Iterable[int], name: str | None = None, *, required: Iterable[int] = ()
    ) -> SetExpression:
        """A subset of the integers `universe` that holds those of `required`. It adds a 0/1 variable for each other."""
        possible = as_ranges(universe, "each value of the universe")
        certain = () if required is None else as_ranges(required, "each required value")
        if ranges.size(possible) > MAX_ELEMENTS:
            raise SizeError(f"a universe has at most {MAX_ELEMENTS:,} values, not {ranges.size(possible):,}")
        if ranges.merged([*possible, *certain]) != possible:
            raise ModelError(f"the required values {ranges.describe(certain)} are not all in the universe")
        label = f"_{len(self._model_state.variables)}" if checked_name(name) is None else str(name)
        flags = {
            value: PRESENT if ranges.contains(certain, value) else self.bool_var(f"({value} in {label})")
            for value in ranges.values(possible)
        }
        return SetExpression(flags, label)

    @advised
    def set_vars(self, count: int, universe: Iterable[int], name: str | None = None) -> list[SetExpression]:
        values = universe if isinstance(universe, range) else as_integers(universe, "each value of the universe")
        checked_name(name)
        places = range(at_least(0, count, "a count"))
        return [self.set_var(values, None if name is None else f"{name}[{place}]") for place in places]

    # Constraints and objectives

    @advised
    def add(self, *constraints: Any, consistency: str | None = None, name: str | None = None) -> None:
        """Add constraints, or iterables of them. If one is refused, none is added.

        `consistency` is "domain", for the strongest form of each, or the name of a level that wraps them together.
        `name` is for `remove` and `explain`; any number of constraints can share it.
        """
        added = self._conditions(constraints)
        if consistency is not None:
            wrap = WRAPPERS.get(chosen("consistency", consistency, [*STRONGEST, *WRAPPERS]))
            added = [wrap(list(added))] if wrap else [DomainConsistent((each,)) for each in added]
        state = self._model_state
        if name is None:
            with state.lock:
                return state.statements.add_at(place_of_caller(), added)
        statements = stated_by_caller(added, name)
        with state.lock:
            state.statements.extend(statements)

    @advised
    def add_soft(self, *constraints: Any, weight: Any = 1, name: str | None = None, per_unit: bool = False) -> None:
        """Add constraints that may be violated, each at the cost of `weight`. That penalty is minimised first.

        `weight` may have one for each constraint. With `per_unit`, it is the cost of each unit by which a comparison
        is off. `Result.penalties` has the cost of each `name`.
        """
        if len(constraints) > 1 and type(constraints[-1]) is int and constraints[-1] > 1:
            raise TypeError(f"the weight goes by name: write add_soft(constraint, weight={constraints[-1]})")
        items, weights = with_weights(constraints, weight) if is_collection(weight) else (constraints, None)
        statements = stated_by_caller(self._conditions(tuple(items)), name)
        weights = [as_weight(weight, may_be_zero=False)] * len(statements) if weights is None else weights
        rules = soft_rules(statements, weights, as_flag(per_unit, "per_unit"))
        with self._model_state.lock:
            self._model_state.soft += rules

    @advised
    def keep(self, plan: Any, over: Any, weight: Any = None, *, name: str = "keep") -> Expression:
        """The variables, tasks or fleets in `over` stay as in the `plan`: a result, or what its `to_dict` gives.

        With a `weight` they may change, each at that cost, which adds to the objective. Later solves start from the
        plan. Returns the number that change.
        """
        state = self._model_state
        with naming("plan"):
            keeping = Keeping(state, values_in(plan, state))
        with naming("over"):
            conditions = keeping.conditions(over)
        statements = stated_by_caller(conditions, name)
        prices = None if weight is None else [as_weight(weight, may_be_zero=False)] * len(statements)
        with state.lock:
            if prices is None:
                state.statements.extend(statements)
            else:
                state.soft += [each._replace(is_price=True) for each in soft_rules(statements, prices, False)]
            state.start = state.start | keeping.start()
        return Sum(~each for each in conditions)

    if not TYPE_CHECKING:

        def __iadd__(self, constraints: Any) -> NoReturn:
            raise TypeError("write m.add(constraint) instead of m += constraint")

        def __getattr__(self, name: str) -> NoReturn:
            message = f"{type(self).__name__!r} object has no attribute {name!r}"
            raise AttributeError(message + foreign.advice(name, foreign.OF_MODELS), name=name, obj=self)

    def _conditions(self, constraints: tuple[Any, ...]) -> Sequence[Expression]:
        is_single = len(constraints) == 1 and isinstance(constraints[0], Constraint)
        conditions = (constraints[0].as_expression(),) if is_single else as_conditions(constraints)
        check_owned(self._model_state.variables, conditions)
        return conditions

    def remove(self, *constraints: Any) -> None:
        """Remove constraints, hard or soft, given as the objects that were added or by name. All must be there."""
        with self._model_state.lock:
            removal = Removal(constraints, self._model_state.hard_and_soft())
            hard = [left for each in self._model_state.statements if (left := removal.apply(each))]
            soft = [
                each._replace(statement=left)
                for each in self._model_state.soft
                if (left := removal.apply(each.statement))
            ]
            removal.check_all_found()
            self._model_state.statements, self._model_state.soft = Statements(hard), soft

    def minimize(self, objective: Any, *others: Any) -> None:
        """Set the objective. Several rank in order. Negate one to reverse its direction."""
        self._model_state.set_goals((objective, *others), False)

    def maximize(self, objective: Any, *others: Any) -> None:
        """As `minimize`, the other way."""
        self._model_state.set_goals((objective, *others), True)

    # Solving

    @advised
    def solve(self, *, on_solution: Callable[[Result], Any] | None = None, **options: Unpack[Keywords]) -> Result:
        """Find a solution, or the best one. On a limit or Ctrl-C, return the best so far.

        | option | default | meaning |
        |---|---|---|
        | `time_limit` | none | Seconds, or a duration. |
        | `work_limit` | none | In the units of `stats.work`. It stops at the same point on every machine. |
        | `node_limit`, `failure_limit`, `solution_limit` | none | Stop after so many. |
        | `gap`, `absolute_gap` | 0 | Stop within this part of the objective from its bound, or within this amount. |
        | `stall_limit` | none | Stop after so many seconds without a better solution. |
        | `stop` | none | An event, which any thread may set. |
        | `on_solution` | none | Gets each improving result, and may return True to stop. |
        | `hints` | a kept plan | Values to start from: a result, its `to_dict()`, `{x: value}`, or pairs of lists. |
        | `assumptions` | none | Constraints, or values as `{x: 3}`, for this call only. |
        | `search` | the solver's | A `Search` or a `Branching`, or a list of them as phases. |
        | `lns` | the solver's | An `LNS`: neighbourhoods of your own. |
        | `learn` | the solver's | Whether to learn clauses. With a `search`, it is False. |
        | `consistency` | "auto" | "model", "gac", a level's name or a wrapper. With a `search`, it is "model". |
        | `seed` | none | For random choices and ties. With one worker and no time limit, a run repeats. |
        | `workers`, `executor` | 1, none | Search in so many processes, or on an executor or a Dask client. |
        | `log` | False | A line for each improvement: True, a stream or a logger. |
        | `progress` | False | A live line on the terminal. |
        | `report` | none | The path of a page to write about the solve. |
        | `profile` | False | Time each constraint, in `stats.profile`. |
        | `monitor` | none | A `Monitor`, or several, to call at each step. |
        | `check` | False | Test the propagators and their reasons during the search. |
        """
        check_callback(on_solution)
        refuse_deferred(on_solution, "on_solution")
        job = new_job(self, options)

        def announce(values: Values) -> bool:
            answer = on_solution and on_solution(job.result(values, Status.FEASIBLE))
            if inspect.iscoroutine(answer):  # from a lambda around one
                answer.close()
                raise TypeError(NEVER_RUNS.format("on_solution"))
            return answer is True or answer is np.True_

        try:
            return job.solve(announce)
        finally:
            self._finish(job)

    async def solve_async(
        self, *, on_solution: Callable[[Result], Any] | None = None, **options: Unpack[Keywords]
    ) -> Result:
        """`solve` in a process of its own, so that the event loop stays free. Cancelling the task ends that process.

        `on_solution` may be an async function. It takes the options of `solve`, but for `monitor`, `profile` and
        `executor`. A time limit counts from when the process has the model.
        """
        import asyncio  # whoever calls this has it already

        check_callback(on_solution)
        if inspect.isasyncgenfunction(on_solution) or inspect.isgeneratorfunction(on_solution):
            raise TypeError("on_solution is called and never iterated: write a function without yield")
        state = self._model_state.copy()
        remote = await asyncio.to_thread(import_module, "propsolve.solving.remote")
        result = await remote.RemoteSolve(state, options, on_solution).solve(WatchingHooks)
        self.stats = result.stats
        return result

    @advised
    def relax(self, rules: Any, *, per_unit: bool = False, **options: Any) -> Result:
        """Solve, and break the least of some named rules. `rules` is `{name: weight}`, or names of weight 1.

        Each constraint that is broken costs its weight, or with `per_unit`, each unit by which it is. That is the
        result's `penalty`, and ranks before all else. It takes the options of `solve`, and leaves the model as it was.
        """
        twin, state = self.copy(), self._model_state
        has_penalty = bool(state.goals) and not all(each.is_price for each in state.soft)
        relax_rules(twin._model_state, rules, as_flag(per_unit, "per_unit"))
        try:
            result = twin.solve(**options)
        finally:
            self.stats = twin.stats
        if not has_penalty:
            return result
        scores = result.objectives[1:]  # the first is the penalty of the model's own soft rules
        objective = scores[0] if scores else None
        return evolve(
            result, objective=objective, objectives=scores, bound=objective if result.stats.complete else None
        )

    @advised
    def diverse_solutions(
        self, count: int, over: Any = None, within: float = 0.05, **options: Unpack[Keywords]
    ) -> list[Result]:
        """Up to `count` results: the best, and then each as far as may be from those before it.

        They differ in the variables, tasks and fleets of `over`, by default all. Each objective is `within` that part
        of the best. A `time_limit` is for them all, and any other limit for each search.
        """
        from propsolve.solving.diversity import Diversifier

        if isinstance(within, bool) or not (is_amount(within) or (is_decimal(within) and within >= 0)):
            raise ModelError(f"within is a part of the best objective, 0 or more, such as 0.05, not {within!r}")
        if refused := [name for name in ("report", "profile", "monitor", "solution_limit") if options.get(name)]:
            raise ModelError(f"diverse_solutions runs several searches, so it takes no {refused[0]}")
        diversifier = Diversifier(*checked_call(self, options), WatchingHooks)
        with naming("over"):
            over = None if over is None else things_in(over)
        results = diversifier.results(at_least(1, count, "count"), over, min(within, 2**62))
        self.stats = diversifier.stats(len(results))
        return results

    @advised
    def solutions(self, **options: Unpack[Keywords]) -> Iterator[Solution]:
        """Every solution once, found as it is asked for. Objectives and soft constraints are ignored."""
        job = new_job(self, options)
        job.refuse_early_ends("an enumeration")
        return self._iterate(
            job, job.deliver(job.every()), partial(Solution, job.problem.variables, declared=job.problem.declared)
        )

    @advised
    def improving_solutions(self, **options: Unpack[Keywords]) -> Iterator[Result]:
        """Ever better solutions. If `stats.complete` is true afterwards, the last one is optimal."""
        job = new_job(self, options)
        return self._iterate(job, job.improvements(), partial(job.result, status=Status.FEASIBLE), warns=False)

    @advised
    def optimal_solutions(self, **options: Unpack[Keywords]) -> Iterator[Result]:
        """Every optimal solution once."""
        job = new_job(self, options, needs_goal=True)
        job.refuse_early_ends("an enumeration")
        return self._iterate(job, job.deliver(job.optimal()), partial(job.result, status=Status.OPTIMAL))

    @advised
    def pareto_front(self, **options: Unpack[Keywords]) -> Iterator[Result]:
        """One solution for each combination of objectives that no solution dominates, best in the first one first."""
        job = new_job(self, options, needs_goal=True)
        job.refuse_early_ends("a front")
        return self._iterate(job, job.deliver(job.front()), partial(job.result, status=Status.OPTIMAL))

    @advised
    def count(self, **options: Unpack[Keywords]) -> int:
        """The number of solutions. If a limit cuts it short, `stats.complete` is false and there are at least so many.

        Where that pays, it counts independent parts apart and remembers them, so the number may be astronomical.
        """
        job = new_job(self, options)
        job.refuse_early_ends("a count")
        try:
            job.count()
        finally:
            stats = self._finish(job)
        warn_if_cut_short(stats, 4)
        return stats.solutions

    @advised
    def propagate(self, **options: Unpack[RootKeywords]) -> Domains | None:
        """The domains at the root fixpoint, without search; None if one is wiped out.

        Raises `TimeoutError` if the time limit comes first.
        """
        check_names(options, RootKeywords.__annotations__)
        level = options.get("consistency")
        job = new_job(self, {**options, "consistency": "model" if level is None else level})
        try:
            return job.propagate()
        finally:
            self._finish(job)

    @advised
    def compile(
        self,
        *,
        max_size: int = MAX_ARCS,
        time_limit: float | None = None,
        assumptions: Any = None,
        consistency: Consistency = None,
        stop: Any = None,
    ) -> Diagram:
        """All the solutions as a decision diagram, which answers questions about them without search.

        Raises `SizeError` once it has over `max_size` arcs, and `TimeoutError` if it is stopped.
        """
        from propsolve.solving.structure.compiling import compile_diagram

        keywords = {"time_limit": time_limit, "assumptions": assumptions, "consistency": consistency, "stop": stop}
        diagram, self.stats = compile_diagram(*checked_call(self, keywords), at_least(1, capped(max_size), "max_size"))
        return diagram

    def structure(self) -> Structure:
        """The components of the constraint graph, its density and widths, and the tightness of the constraints."""
        from propsolve.solving.structure.measures import structure_of

        return structure_of(self._model_state.problem(), Limits())

    def compare(self, levels: Iterable[str] | None = None, **options: Unpack[Keywords]) -> LevelComparison:
        """Propagate and solve at each of `levels`, by default all that apply. Each gets `time_limit`, or 5 s."""
        if "consistency" in options:
            raise TypeError('compare tries several consistencies: list them, as m.compare(["gac", "max-rpc"])')
        return compare_levels(self, options, levels)

    @advised
    def explain(
        self,
        *,
        by: str = "constraint",
        time_limit: float | None = None,
        assumptions: Any = None,
        consistency: Consistency = None,
        stop: Any = None,
    ) -> Explanation | None:
        """A minimal set of the constraints and assumptions that cannot hold together; None if there is a solution.

        With `by="name"`, it is a minimal set of named rules. Stopped early, it gives the smallest set so far, or raises
        `TimeoutError` if it has none yet.
        """
        by_name = chosen("by", "constraint" if by is None else by, ["constraint", "name"]) == "name"
        keywords = {"time_limit": time_limit, "assumptions": assumptions, "consistency": consistency, "stop": stop}
        options = checked_options(self._model_state.variables, keywords)
        with self._model_state.lock:
            defined = stated_by_caller(
                [goal.is_defined() for goal in self._model_state.goals], "the objective is defined"
            )
            statements = [*self._model_state.statements, *stated_by_caller(options.assumptions, "assumption"), *defined]
            explainer = Explainer(self.variables, options)
        try:
            return explainer.explain(statements, by_name)
        finally:
            self.stats = explainer.stats()

    @advised
    def gantt(self, solution: Solution, rows: Any = None, *, title: str | None = None) -> Gantt:
        """A chart of the tasks in a solution. `rows` is a list of intervals, or a dict of the intervals on each row.

        By default each `NoOverlap` and `Cumulative` is a row.
        """
        return chart_of(self._model_state.problem(), solution, rows, checked_name(title))

    def _finish(self, job: Job) -> Stats:
        """The statistics of this call. Another thread may overwrite `self.stats` at once, so never read them back."""
        self.stats = stats = job.stats()
        job.save_report()
        return stats

    def _iterate(self, job: Job, stream: Stream, convert: Callable[[Values], Any], warns: bool = True) -> Iterator[Any]:
        try:
            with closing(stream):
                for values in stream:
                    self.stats = job.stats()
                    yield convert(values)
        except GeneratorExit:
            job.save_report()  # `stats` may be those of a later call by now
            raise
        except BaseException:
            self._finish(job)
            raise
        stats = self._finish(job)
        if warns:
            warn_if_cut_short(stats, 3)

    # Copies

    def copy(self) -> Model:
        """A model with the same variables, which can be extended apart from this one."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _model_state=self._model_state.copy())
        return twin

    __copy__ = copy

    def __getstate__(self) -> tuple[Any, dict[str, Any]]:
        # With children listed before their parents, pickling never descends a deep expression.
        return list(self._model_state.problem().nodes()), self.__dict__ | {"_model_state": self._model_state.copy()}

    def __setstate__(self, state: tuple[Any, dict[str, Any]]) -> None:
        self.__dict__.update(state[1])

    def __repr__(self) -> str:
        state = self._model_state
        note = plain_bool_note(state.hard_and_soft())
        return "\n".join([outline(state.variables, state.statements, state.soft, state.goals), *note])


# The internal interface: how file readers, the commands and CPMpy build and run a model.


def state_of(model: Model) -> ModelState:
    """What the model holds, to read or to change without the checks that users' calls go through."""
    return model._model_state


def checked_call(model: Model, keywords: Mapping[str, Any]) -> tuple[Problem, Options]:
    """A snapshot of the model and the checked options, for a call with these keywords."""
    if (monitors := keywords.get("monitor")) is not None:
        as_monitors(monitors)
    options = call_options(model._model_state, keywords)
    return model._model_state.problem(options.assumptions), options


def new_job(model: Model, keywords: Mapping[str, Any], limits: Limits | None = None, needs_goal: bool = False) -> Job:
    """A job that has not started. With `limits`, it shares the caller's deadline and interrupts."""
    started = time.monotonic()
    problem, options = checked_call(model, keywords)
    limits = limits or Limits(options.time_limit, options.stop, started)
    if needs_goal and not problem.goals:
        raise ModelError("the model has no objective: call minimize, maximize or add_soft first")
    return Job(problem, options, limits, WatchingHooks)


def compare_levels(
    model: Model, keywords: Mapping[str, Any], levels: Iterable[str] | None, limits: Limits | None = None
) -> LevelComparison:
    return compare(*checked_call(model, keywords), levels, limits, WatchingHooks)
