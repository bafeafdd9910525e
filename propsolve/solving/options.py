"""The keywords of a solve, and the checks that turn them into `Options`."""

from __future__ import annotations

import datetime
import io
import numbers
import os
import sys
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypedDict

import numpy as np
from attrs import evolve, frozen

from propsolve.errors import ModelError, chosen, naming, nearest
from propsolve.expressions.base import Expression, Operand, Variable, as_conditions, as_flag, as_integer
from propsolve.expressions.walk import check_owned
from propsolve.levels.names import CONSISTENCIES
from propsolve.problem.saved_plans import PlanReader, is_saved_plan
from propsolve.problem.solution import Solution
from propsolve.problem.state import ModelState
from propsolve.search.plans import LNS, Branching, Search, as_plan, at_least, is_d_way, traversal_of
from propsolve.search.request import Request
from propsolve.solving.hints import hinted_values
from propsolve.support.containers import Symbolic, is_pandas
from propsolve.support.scalars import is_decimal, is_endless, is_infinite
from propsolve.support.timeline import counted

# A name, or a function that wraps a list of constraints.
Consistency: TypeAlias = str | Callable[..., Any] | None


class AnyMonitor(Protocol):
    """A `ps.Monitor`, as the options of a solve know it: they only carry it to the hooks."""

    def on_solution(self, solution: Solution) -> None: ...


class RootKeywords(TypedDict, total=False):
    """What `propagate` takes."""

    time_limit: float | None
    consistency: Consistency
    assumptions: Any
    monitor: AnyMonitor | Sequence[AnyMonitor] | None
    profile: bool
    report: str | os.PathLike[str] | None
    progress: bool


class Keywords(RootKeywords, total=False):
    """What every call that searches takes. `Model.solve` describes them."""

    node_limit: int | None
    failure_limit: int | None
    solution_limit: int | None
    work_limit: int | None
    gap: float | None
    absolute_gap: float | None
    stall_limit: float | None
    log: Any
    stop: Any
    search: Search | Branching | Sequence[Search | Branching] | None
    lns: LNS | None
    learn: bool | None
    hints: Any
    seed: int | None
    check: bool
    workers: int | None
    executor: Any


@frozen(eq=False, kw_only=True)
class Options(Request):
    """The options of one call, after checking."""

    time_limit: float | None = None
    solution_limit: int | None = None
    gap: float | None = None
    absolute_gap: Any = None
    stall_limit: float | None = None
    log: Any = None
    stop: Any = None
    consistency: str | Callable[..., Any] = "auto"
    assumptions: tuple[Expression, ...] = ()
    check: bool = False
    workers: int | None = None
    executor: Any = None
    monitor: tuple[AnyMonitor, ...] = ()
    profile: bool = False
    report: str | os.PathLike[str] | None = None
    progress: bool = False
    # Whether the user left the search to the solver.
    presolves: bool = False

    @property
    def is_parallel(self) -> bool:
        return self.executor is not None or (self.workers or 1) > 1

    @property
    def is_watched(self) -> bool:
        return bool(self.monitor or self.profile) or self.report is not None

    @property
    def may_decompose(self) -> bool:
        """Whether a count may go by structure: not if the user chose the search, or wants to see each solution."""
        return not (self.search or self.learn or self.check or self.is_watched)

    def unwatched(self) -> Options:
        return evolve(self, monitor=(), profile=False, report=None, log=None)

    def expressions(self) -> list[Expression]:
        return [*self.searched(), *self.assumptions]


def equality(key: Any, value: Any) -> Any:
    """A constraint that is to be true stays itself, so that it is posted and explained as it was written."""
    is_constraint = isinstance(key, Operand) and key.as_expression().is_boolean
    return key if is_constraint and isinstance(value, int) and value == 1 else key == value


def assumed(assumptions: Any) -> tuple[Expression, ...]:
    """Constraints, or a dict of the values that some expressions take, as {x: 3, b: False}."""
    if isinstance(assumptions, Mapping) or is_pandas(assumptions, "Series"):
        pairs = list(assumptions.items())
        if all(isinstance(key, Symbolic) and not isinstance(value, str | None) for key, value in pairs):
            assumptions = [equality(key, value) for key, value in pairs]
    return as_conditions(assumptions)


LIMITS = ("time_limit", "node_limit", "failure_limit", "solution_limit", "work_limit", "stall_limit")
# What other solvers call them.
FOREIGN_NAMES = {
    **dict.fromkeys(("timeout", "max_time", "max_time_in_seconds", "seconds"), "time_limit"),
    **dict.fromkeys(("threads", "processes", "n_jobs", "num_search_workers"), "workers"),
    "verbose": "progress",
    "log_search_progress": "log",
    **dict.fromkeys(("relative_gap_limit", "mip_gap", "mip_rel_gap"), "gap"),
    **dict.fromkeys(("absolute_gap_limit", "mip_abs_gap"), "absolute_gap"),
    "max_deterministic_time": "work_limit",
    **dict.fromkeys(("limit", "max_solutions"), "solution_limit"),
    "level": "consistency",
}


def check_names(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            advice = nearest(FOREIGN_NAMES.get(name, name), known) if name not in Keywords.__annotations__ else ""
            raise TypeError(f"there is no option {name!r} here{advice or '.'} The options are {', '.join(known)}")


def is_amount(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, np.timedelta64) and float(value) >= 0


def is_logger(log: Any) -> bool:
    """Whoever has one has imported `logging`, which would add to every start."""
    logging = sys.modules.get("logging")
    return logging is not None and isinstance(log, logging.Logger | logging.LoggerAdapter)


def checked_log(log: Any) -> Any:
    if isinstance(log, bool | np.bool_):
        return True if log else None
    if isinstance(log, io.RawIOBase | io.BufferedIOBase):
        raise TypeError("log writes text: open the file with mode 'w', not 'wb'")
    if isinstance(log, io.IOBase) and (log.closed or not log.writable()):
        raise ModelError("log needs a file that is open for writing")
    if not (is_logger(log) or callable(getattr(log, "write", None))):
        raise TypeError(f"log takes True, a stream such as open(path, 'w'), or a logging.Logger, not {log!r}")
    return log


def checked_options(variables: Sequence[Variable], keywords: Mapping[str, Any]) -> Options:
    check_names(keywords, Keywords.__annotations__)
    given = {name: value for name, value in keywords.items() if value is not None}
    for name in (*LIMITS, "workers", "gap", "absolute_gap"):
        if isinstance(given.get(name), bool):
            raise TypeError(f"{name} is a number, not {given[name]}: write one, or leave it out")
    for name in LIMITS:
        # A count may well be larger than any machine's integer.
        if (is_infinite if name == "solution_limit" else is_endless)(given.get(name)) and given[name] > 0:
            del given[name]
    for name in ("check", "profile", "progress"):
        given[name] = as_flag(given.get(name), name)
    for name in ("time_limit", "stall_limit"):
        if isinstance(given.get(name), datetime.timedelta | np.timedelta64):
            given[name] = float(np.timedelta64(given[name]) / np.timedelta64(1, "s"))
        if not is_amount(seconds := given.get(name, 0)):
            raise ModelError(f"{name} is a number of seconds, 0 or more, not {seconds!r}")
    if not is_amount(gap := given.get("gap", 0)):
        raise ModelError(f"gap is a fraction of the objective, 0 or more, such as 0.01 for 1%, not {gap!r}")
    if not (is_amount(gap := given.get("absolute_gap", 0)) or (is_decimal(gap) and gap >= 0)):
        raise ModelError(f"absolute_gap is an amount of the objective, 0 or more, not {gap!r}")
    given["log"] = checked_log(given.get("log", False))
    for name, least in {
        "node_limit": 0,
        "work_limit": 0,
        "failure_limit": 1,
        "solution_limit": 1,
        "workers": 1,
    }.items():
        if name in given:
            given[name] = at_least(least, given[name], name)
    for name, method, example in (("stop", "is_set", "threading.Event"), ("executor", "submit", "ProcessPoolExecutor")):
        if name in given and not hasattr(given[name], method):
            raise TypeError(f"{name} takes an object with {method}(), such as a {example}, not {given[name]!r}")
    if "seed" in given:
        given["seed"] = as_integer(given["seed"], "seed")
    with naming("search"):
        given["search"] = as_plan(given.get("search"))
    if "learn" in given or given["search"]:
        given["learn"] = as_flag(given.get("learn"), "learn")
    if "lns" in given and not isinstance(given["lns"], LNS):
        raise TypeError(f"lns takes a ps.LNS(xs), not {given['lns']!r}")
    if "lns" in given and isinstance(traversal_of(given["search"]), str):
        raise ModelError("lns works by restarts, which a discrepancy search does not have")
    if not callable(given.setdefault("consistency", "model" if given["search"] else "auto")):
        chosen("consistency", given["consistency"], CONSISTENCIES)
    with naming("hints"):
        given["hints"] = hinted_values(variables, given.get("hints", ()))
    with naming("assumptions"):
        given["assumptions"] = assumed(given.get("assumptions", ()))
    monitors = given.get("monitor", ())
    given["monitor"] = tuple(monitors) if isinstance(monitors, list | tuple) else (monitors,)
    if not isinstance(given.get("report", ""), str | os.PathLike):
        raise TypeError(f'report takes the path of a page to write, such as "out.html", not {given["report"]!r}')
    options = Options(**given, presolves=not given["search"])
    if options.is_watched and options.is_parallel:
        raise ModelError("a monitor, a profile or a report follows one search: leave out workers and executor")
    if is_d_way(options.search) and (options.learn or options.lns or options.is_parallel):
        raise ModelError("d_way and backjumping are searches of their own: leave out learn, lns, workers and executor")
    check_owned(variables, options.expressions())
    return options


def call_options(state: ModelState, keywords: Mapping[str, Any]) -> Options:
    """Hints may be a saved plan, or have dates. Without any, a call starts from the plan that its model keeps."""
    if (hints := keywords.get("hints")) is None:
        return evolve(checked_options(state.variables, keywords), hints=state.start)
    if is_saved_plan(hints):
        with naming("hints"):
            values = PlanReader(hints, state.variables, state.declared()).values
        hints = {node: value for node, value in values.items() if type(node) is Variable}
        return evolve(checked_options(state.variables, {**keywords, "hints": None}), hints=hints)
    return checked_options(state.variables, {**keywords, "hints": counted(hints, state.timeline)})
