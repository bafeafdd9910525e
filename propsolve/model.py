"""`Model`, where users start, and below it the internal interface through which the other front ends use one."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn, Unpack

import numpy as np

from propcore.limits import Limits
from propsolve.constraints.base import DomainConsistent
from propsolve.errors import ModelError, SizeError, chosen
from propsolve.expressions.arrays import Array
from propsolve.expressions.base import (
    Expression,
    Variable,
    as_condition,
    as_conditions,
    as_integers,
    as_ranges,
)
from propsolve.expressions.declarations import checked_name, declared_domain, declared_shape
from propsolve.expressions.sets import PRESENT, SetExpression
from propsolve.levels.names import STRONGEST, WRAPPERS
from propsolve.solving.comparison import LevelComparison, compare
from propsolve.solving.domains import Domains
from propsolve.solving.explanation import Explainer, Explanation
from propsolve.solving.job import SOLUTION_LIMIT, Job
from propsolve.solving.options import Consistency, Keywords, Options, RootKeywords, check_names, checked_options
from propsolve.solving.problem import Problem
from propsolve.solving.results import Result, Solution, Stats, Status, check_owned
from propsolve.solving.run import Stream, Values
from propsolve.solving.search.plans import at_least
from propsolve.solving.state import ModelState
from propsolve.solving.statements import Removal, plain_bool_note, stated_by_caller
from propsolve.support import ranges
from propsolve.support.calls import advised
from propsolve.watching.hooks import WatchingHooks
from propsolve.watching.monitor import as_monitors
from propsolve.watching.outline import outline

MAX_ELEMENTS = 1_000_000


def warn_if_cut_short(stats: Stats, stacklevel: int) -> None:
    if stats.stopped_by not in (None, SOLUTION_LIMIT):
        message = f"the {stats.stopped_by} ended the enumeration after {stats.solutions} solutions"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel)


class Model:
    """A problem to solve: its variables, its constraints and its objectives.

    Solving leaves a model as it was: it can be extended, solved again, copied and pickled.

    Threads may share one. Each call has its own result, and `stats` are those of the last call to report any.
    """

    def __init__(self) -> None:
        self._model_state = ModelState()
        self.stats = Stats()

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(self._model_state.variables)

    @property
    def constraints(self) -> tuple[Expression, ...]:
        return tuple([statement.constraint for statement in self._model_state.statements])

    @property
    def objective(self) -> Expression | None:
        """The first, if there are several."""
        return self._model_state.goals[0].expression if self._model_state.goals else None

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
        return self._model_state.new_variable(declared_domain(lb, ub, values), checked_name(name))

    @advised
    def bool_var(self, name: str | None = None) -> Variable:
        return self._model_state.new_variable(((0, 1),), checked_name(name))

    @advised
    def int_vars(
        self,
        shape: int | tuple[int, ...],
        lb: int | None = None,
        ub: int | None = None,
        name: str | None = None,
        *,
        values: Iterable[int] | None = None,
    ) -> Array:
        """A numpy-style array of variables with the same domain."""
        array = np.empty(declared_shape(shape), object)
        checked_name(name)
        domain = declared_domain(lb, ub, values)
        for index in np.ndindex(array.shape):
            label = None if name is None else f"{name}{''.join(f'[{place}]' for place in index)}"
            array[index] = self._model_state.new_variable(domain, label)
        self._model_state.note_array(array)
        return array.view(Array)

    @advised
    def bool_vars(self, shape: int | tuple[int, ...], name: str | None = None) -> Array:
        return self.int_vars(shape, 0, 1, name)

    @advised
    def set_var(
        self, universe: Iterable[int], name: str | None = None, *, required: Iterable[int] = ()
    ) -> SetExpression:
        """A subset of the integers `universe` that holds those of `required`. It adds a 0/1 variable for each other."""
        possible = as_ranges(universe, "each element of a set")
        certain = () if required is None else as_ranges(required, "each element of a set")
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
        values = universe if isinstance(universe, range) else as_integers(universe, "each element of a set")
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
            added = [wrap(added)] if wrap else [DomainConsistent((each,)) for each in added]
        with self._model_state.lock:
            self._model_state.statements += stated_by_caller(added, name)

    @advised
    def add_soft(self, *constraints: Any, weight: int = 1, name: str | None = None) -> None:
        """Add constraints that may be violated, each at the cost of `weight`. That penalty is minimised first."""
        if len(constraints) > 1 and type(constraints[-1]) is int and constraints[-1] > 1:
            raise TypeError(f"the weight goes by name: write add_soft(constraint, weight={constraints[-1]})")
        cost = at_least(1, weight, "weight")
        statements = stated_by_caller(self._conditions(constraints), name)
        with self._model_state.lock:
            self._model_state.soft += [(each, cost) for each in statements]

    if not TYPE_CHECKING:

        def __iadd__(self, constraints: Any) -> NoReturn:
            raise TypeError("write m.add(constraint) instead of m += constraint")

    def _conditions(self, constraints: tuple[Any, ...]) -> list[Expression]:
        is_single = len(constraints) == 1 and isinstance(constraints[0], Expression)
        conditions = [as_condition(constraints[0])] if is_single else list(as_conditions(constraints))
        check_owned(self._model_state.variables, conditions)
        return conditions

    def remove(self, *constraints: Any) -> None:
        """Remove constraints, hard or soft, given as the objects that were added or by name. All must be there."""
        with self._model_state.lock:
            removal = Removal(constraints, self._model_state.hard_and_soft())
            hard = [left for each in self._model_state.statements if (left := removal.apply(each))]
            soft = [(left, weight) for each, weight in self._model_state.soft if (left := removal.apply(each))]
            removal.check_all_found()
            self._model_state.statements, self._model_state.soft = hard, soft

    def minimize(self, objective: Any, *others: Any) -> None:
        """Several objectives rank in order. Negate one to reverse its direction."""
        self._model_state.set_goals((objective, *others), False)

    def maximize(self, objective: Any, *others: Any) -> None:
        self._model_state.set_goals((objective, *others), True)

    # Solving

    @advised
    def solve(self, *, on_solution: Callable[[Result], Any] | None = None, **options: Unpack[Keywords]) -> Result:
        """Find a solution, or the best one. On a limit or Ctrl-C, return the best so far.

        `on_solution` gets each improving solution, and may return True to stop.
        """
        if on_solution is not None and not callable(on_solution):
            raise TypeError(f"on_solution takes a function of a result, such as print, not {on_solution!r}")
        job = new_job(self, options)

        def announce(values: Values) -> bool:
            answer = on_solution and on_solution(job.result(values, Status.FEASIBLE))
            return answer is True or answer is np.True_

        try:
            return job.solve(announce)
        finally:
            self._finish(job)

    @advised
    def solutions(self, **options: Unpack[Keywords]) -> Iterator[Solution]:
        """Every solution once, found as it is asked for. Objectives and soft constraints are ignored."""
        job = new_job(self, options)
        job.refuse_early_ends("an enumeration")
        return self._iterate(job, job.deliver(job.every()), partial(Solution, job.problem.variables))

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
        """The number of solutions. If a limit cuts it short, `stats.complete` is false."""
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

    def compare(self, levels: Iterable[str] | None = None, **options: Unpack[Keywords]) -> LevelComparison:
        """Propagate and solve at each of `levels`, by default all that apply. Each gets `time_limit`, or 5 s."""
        if "consistency" in options:
            raise TypeError('compare tries several consistencies: list them, as m.compare(["gac", "max-rpc"])')
        return compare_levels(self, options, levels)

    @advised
    def explain(
        self,
        *,
        time_limit: float | None = None,
        assumptions: Any = None,
        consistency: Consistency = None,
        stop: Any = None,
    ) -> Explanation | None:
        """A minimal set of the constraints and assumptions that cannot hold together; None if there is a solution.

        Stopped early, it gives the smallest set so far, or raises `TimeoutError` if it has none yet.
        """
        keywords = {"time_limit": time_limit, "assumptions": assumptions, "consistency": consistency, "stop": stop}
        options = checked_options(self._model_state.variables, keywords)
        with self._model_state.lock:
            defined = stated_by_caller(
                [goal.is_defined() for goal in self._model_state.goals], "the objective is defined"
            )
            statements = [*self._model_state.statements, *stated_by_caller(options.assumptions, "assumption"), *defined]
            explainer = Explainer(self.variables, options)
        try:
            return explainer.explain(statements)
        finally:
            self.stats = explainer.stats()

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
    options = checked_options(model._model_state.variables, keywords)
    return model._model_state.problem(options.assumptions), options


def new_job(model: Model, keywords: Mapping[str, Any], limits: Limits | None = None, needs_goal: bool = False) -> Job:
    """A job that has not started. With `limits`, it shares the caller's deadline and interrupts."""
    problem, options = checked_call(model, keywords)
    if needs_goal and not problem.goals:
        raise ModelError("the model has no objective: call minimize, maximize or add_soft first")
    return Job(problem, options, limits, WatchingHooks)


def compare_levels(
    model: Model, keywords: Mapping[str, Any], levels: Iterable[str] | None, limits: Limits | None = None
) -> LevelComparison:
    return compare(*checked_call(model, keywords), levels, limits, WatchingHooks)
