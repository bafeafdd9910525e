"""The solver class that CPMpy calls."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import is_boolexpr, is_int
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.solvers.utils import SolverLookup

import propsolve as ps
from propsolve.cpmpy.conversion import Conversion, as_constant, variables_in
from propsolve.cpmpy.cores import blamed
from propsolve.cpmpy.rules import GLOBALS
from propsolve.cpmpy.variables import Variables
from propsolve.expressions.base import as_expression, as_integer
from propsolve.model import new_job, state_of
from propsolve.search.plans import at_least
from propsolve.solving.job import Job
from propsolve.solving.run import Stream, Values
from propsolve.support.containers import flatten

NAME = "propsolve"


def conditions_in(items: Any) -> list[Any]:
    found = list(flatten(items))
    for each in found:
        if not is_boolexpr(each):
            raise TypeError(f"a constraint is a Boolean expression of CPMpy, not {each!r}")
    return found


class CPM_propsolve(SolverInterface):
    """CPMpy's interface to propsolve. Other keywords of `solve` and `solveAll` are those of `ps.Model.solve`."""

    supported_global_constraints = supported_reified_global_constraints = frozenset(GLOBALS)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return ps.__version__

    @classmethod
    def tunable_params(cls) -> dict[str, list[str]]:
        """What CPMpy's tuners try, unless they are told."""
        return {"consistency": ["auto", "model", "gac", "shaving"]}

    @classmethod
    def default_params(cls) -> dict[str, str]:
        return {"consistency": "auto"}

    def __init__(self, cpm_model: Any = None, subsolver: str | None = None) -> None:
        if subsolver is not None:
            raise ValueError(f"propsolve has no subsolver {subsolver!r}; a level is given as solve(consistency=...)")
        self._model = ps.Model()
        self._variables = Variables(self._model)
        self._hints: dict[ps.Variable, int] = {}
        # Of the last call: CPMpy's assumptions and our options; and if it was refuted, the model as it was.
        self._assumed: list[Any] = []
        self._options: dict[str, Any] = {}
        self._refuted: ps.Model | None = None
        super().__init__(name=NAME, cpm_model=cpm_model)

    @property
    def native_model(self) -> ps.Model:
        """The `ps.Model`. Its `stats` describe the last run."""
        return self._model

    # Modelling

    def solver_var(self, cpm_var: Any) -> Any:
        """Our variable for one of CPMpy's. Expressions are translated too."""
        conversion = Conversion(self._variables)
        found = conversion.of(cpm_var)
        self._model.add(conversion.definitions)
        return found

    def add(self, cpm_expr: Any) -> CPM_propsolve:
        """Add a constraint, or any nesting of lists of them. If one is refused, none is added."""
        constraints = conditions_in(cpm_expr)
        self._model.add(self.solver_var(constraints))
        self.user_vars.update(variables_in(constraints))
        return self

    def objective(self, expr: Any, minimize: bool) -> None:
        if not (isinstance(expr, Expression) or is_int(expr)):
            raise NotSupportedError(f"propsolve takes an integer expression as its objective, not {expr!r}")
        (self._model.minimize if minimize else self._model.maximize)(self.solver_var(expr))
        self.user_vars.update(variables_in(expr))

    def has_objective(self) -> bool:
        return self._model.objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Values to try first, in place of any earlier ones. They change no answer."""
        variables, values = list(flatten(cpm_vars)), list(flatten(vals))
        if len(variables) != len(values):
            raise ValueError(f"solution_hint got {len(values)} values for {len(variables)} variables")
        hints = {}
        for variable, given in zip(variables, values, strict=True):
            if not isinstance(variable, _NumVarImpl):
                raise TypeError(f"only a variable takes a hint, not {variable!r}")
            value = as_integer(as_constant(given), f"the hint for {variable}")
            if isinstance(variable, NegBoolView):
                variable, value = ~variable, 1 - value
            hints[self._variables.plain(variable)] = value
        self._hints = hints

    # Solving

    def solve(
        self, time_limit: float | None = None, assumptions: Any = None, display: Any = None, **options: Any
    ) -> bool:
        """Find a solution, or the best one. `display` is shown or called at each improvement."""
        assumed = conditions_in(() if assumptions is None else assumptions)
        on_solution = options.pop("on_solution", None)
        job = self._start(time_limit, assumed, options)
        best: Sequence[int] | None = None

        def announce(values: Values) -> bool:
            nonlocal best
            best = values
            if display is not None or on_solution:
                self._show(job, values)
                self.print_display(display)
            answer = on_solution and on_solution(job.result(values, ps.Status.FEASIBLE))
            return answer is True or answer is np.True_

        with self._finishing(job, lambda: best, is_optimal=self.has_objective()):
            best = job.solve(announce)._values
        if best is None and job.stopped_by == "interrupt":
            raise KeyboardInterrupt  # CPMpy's tools would read False as a refutation, and go on
        return best is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Any = None,
        **options: Any,
    ) -> int:
        """Count and display each solution once; with an objective, each optimal one. The solver stays usable."""
        most = None if solution_limit is None else at_least(1, solution_limit, "solution_limit")
        job = self._start(time_limit, conditions_in(() if assumptions is None else assumptions), options)
        count, last = 0, None
        with self._finishing(job, lambda: last, is_optimal=True):
            with closing(job.deliver(job.optimal() if self.has_objective() else job.every())) as stream:
                for last in self._distinct(job, stream):
                    count += 1
                    if display is not None:
                        self._show(job, last)
                        self.print_display(display)
                    if count == most:
                        break
        return count

    def _start(self, time_limit: Any, assumed: list[Any], options: dict[str, Any]) -> Job:
        if time_limit is not None and time_limit <= 0:
            raise ValueError(f"time_limit must be positive, not {time_limit}")
        self._refuted = None
        assumptions = self.solver_var(assumed)
        # A variable that was only hinted or assumed once is no part of a solution.
        users = self._user_positions()
        state_of(self._model).optional = frozenset(x.position for x in self._variables.by_name.values()).difference(
            users
        )
        hints = self._hints
        if any(x.position in state_of(self._model).optional for x in hints):
            # An idle variable keeps its lowest value, which would make the whole hint look infeasible.
            idle = state_of(self._model).problem(tuple(map(as_expression, assumptions))).idle
            hints = {x: value for x, value in hints.items() if x.position not in idle}
        self._assumed = assumed
        self._options = {"hints": hints, **options, "time_limit": time_limit, "assumptions": assumptions}
        return new_job(self._model, self._options)

    def _user_positions(self) -> list[int]:
        """CPMpy's tools add to `user_vars` directly, so some may be new to us."""
        # By name, since the order of a set changes from run to run, and the search would with it.
        listed = sorted(variables_in(list(self.user_vars)), key=lambda variable: variable.name)
        return list({self._variables.plain(variable).position for variable in listed})

    def _distinct(self, job: Job, stream: Stream) -> Iterator[Values]:
        """Solutions may differ in nothing but the helper variables of a decomposition."""
        positions = self._user_positions()
        has_helpers = len(positions) + len(job.problem.idle) < len(job.problem.variables)
        seen = set()
        for values in stream:
            if has_helpers:
                if (key := tuple([values[position] for position in positions])) in seen:
                    continue
                seen.add(key)
            yield values

    def _show(self, job: Job, values: Sequence[int] | None) -> None:
        self._variables.show(values)
        self.objective_value_ = None if values is None else job.result(tuple(values), ps.Status.FEASIBLE).objective

    @contextmanager
    def _finishing(self, job: Job, latest: Callable[[], Sequence[int] | None], is_optimal: bool) -> Iterator[None]:
        """Sets the values and the status, however a call ends. `is_optimal` is what a complete search shows."""
        is_faulty = False
        try:
            yield
        except ps.PropagatorError:
            is_faulty = True  # a solution that failed its check must not stay in the variables
            raise
        finally:
            values = None if is_faulty else latest()
            self._show(job, values)
            self._model.stats = stats = job.stats()
            self.cpm_status = status = SolverStatus(self.name)
            status.runtime = status.solve_time = stats.seconds
            if is_faulty:
                status.exitstatus = ExitStatus.ERROR
            elif values is not None:
                status.exitstatus = ExitStatus.OPTIMAL if job.complete and is_optimal else ExitStatus.FEASIBLE
            elif job.complete:
                status.exitstatus, self._refuted = ExitStatus.UNSATISFIABLE, self._model.copy()
            else:
                status.exitstatus = ExitStatus.UNKNOWN

    # Explaining

    def get_core(self) -> list[Any]:
        """Assumptions of the last call that cannot hold together. It is minimal, unless a limit cuts it short."""
        if self._refuted is None:
            raise ps.ModelError("get_core needs the last solve() or solveAll() to have proved there is no solution")
        places = blamed(self._refuted, self._options["assumptions"], self._options) if self._assumed else []
        return [self._assumed[place] for place in places]

    @classmethod
    def mus_native(cls, soft: Any, hard: Any = ()) -> list[Any]:
        """A minimal subset of `soft` that cannot hold together with `hard`."""
        solver = cls().add(hard)
        if solver.solve(assumptions=soft):
            raise ps.ModelError("the constraints have a solution, so no subset of them is unsatisfiable")
        return solver.get_core()


def register() -> None:
    """CPMpy has no hook for a solver from outside, so its list is extended. The default solver stays the first."""
    others = SolverLookup.base_solvers

    def base_solvers(cls: type) -> list[tuple[str, type]]:
        return [*(each for each in others() if each[0] != NAME), (NAME, CPM_propsolve)]

    SolverLookup.base_solvers = classmethod(base_solvers)
