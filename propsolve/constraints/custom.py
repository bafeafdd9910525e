"""Constraints that users write: by a propagator in Python, by a compiled one, or by a decomposition."""

from __future__ import annotations

import copy
import enum
import inspect
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple, NoReturn, cast

import numpy as np

from propcore import constants, mode, propagator
from propcore.clock import Clock
from propcore.errors import Contradiction
from propcore.facts import Fact
from propcore.live import LiveVariable
from propcore.python_propagator import PythonPropagator
from propcore.reversible import ReversibleValue
from propcore.variable import IntVar
from propsolve.constraints.base import GlobalConstraint, Items, Values, Wrapper
from propsolve.errors import ModelError, PropagatorError, naming
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Operand, as_conditions, as_expressions
from propsolve.expressions.logic import And
from propsolve.support.calls import refuse_deferred
from propsolve.support.containers import members


class Event(enum.IntFlag):
    """What can happen to a domain. Every change is a REM_VALUE, and may be the others too."""

    REM_VALUE = constants.REM_VALUE
    INC_MIN = constants.INC_MIN
    DEC_MAX = constants.DEC_MAX
    INSTANTIATE = constants.INSTANTIATE


class Priority(enum.IntEnum):
    """How soon a propagator runs, by its cost. None runs while a cheaper one is waiting."""

    UNARY = constants.UNARY
    BINARY = constants.BINARY
    TERNARY = constants.TERNARY
    LINEAR = constants.LINEAR
    QUADRATIC = constants.QUADRATIC
    CUBIC = constants.CUBIC
    VERY_SLOW = constants.VERY_SLOW


EVENT_SETS = tuple(map(Event, range(constants.ALL_EVENTS + 1)))


class Propagator(Operand):
    """The base of a user's own constraint. Subclass it and write `propagate`.

    More methods are optional. `on_event(index, events, removed)` takes the place of `propagate` after the first run.
    `is_satisfied(values)` checks a full tuple, which lets the constraint be nested. `violation(values)` says how far
    one is from that, which guides local search. `linear_rows()` gives linear constraints that it implies.

    Each solve works on a shallow copy, whose `vars` are the live variables.
    """

    priority: int = Priority.LINEAR
    idempotent: bool = False

    def __init__(self, variables: Any) -> None:
        # They are the model's expressions, but live variables in the copy on which a solve calls the methods.
        self.vars: Sequence[LiveVariable] = cast(Any, as_expressions(variables, "variables"))

    def propagate(self) -> None:
        """Remove values that cannot be in a solution. It must fail on a full tuple that is not one."""
        raise NotImplementedError

    def events(self, index: int) -> Event:
        """The events of `vars[index]` that wake this propagator."""
        return EVENT_SETS[constants.ALL_EVENTS]

    def setup(self) -> None:
        """Create the state of one solve. Called just before the first `propagate`."""

    def reversible(self, value: Any) -> ReversibleValue:
        return self._running().reversible(value)

    def defer(self, priority: int) -> None:
        """Have `propagate` run later, at `priority`, unless it is already waiting."""
        self._running().schedule(Priority(priority))

    def entailed(self) -> None:
        """Declare that every remaining tuple satisfies the constraint: sleep until backtracking."""
        self._running().mark_entailed()

    def fail(self, because: Iterable[Fact] | None = None) -> NoReturn:
        """`because` are facts that hold now, and that no solution of the constraint has together."""
        if because is not None:
            self._running().give_reason_for_failure(because)
        raise Contradiction

    def _running(self) -> PythonPropagator:
        try:
            return self.__dict__["_runner"]
        except KeyError:
            raise ModelError("this works only during a solve: create per-solve state in setup()") from None

    def as_expression(self) -> Expression:
        name = type(self).__name__
        if "vars" not in self.__dict__:
            raise TypeError(f"{name}.__init__ must call super().__init__(variables)")
        refuse_deferred(getattr(self, "is_satisfied", None), f"{name}.is_satisfied")
        if type(self).propagate is Propagator.propagate:
            raise TypeError(f"{name} must define propagate()")
        return Custom(as_expressions(self.vars), self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.__dict__.get('vars', ()))})"


def has_method(owner: Any, name: str, arity: int) -> bool:
    """A class may have used the name for something else."""
    try:
        inspect.signature(getattr(owner, name, None)).bind(*range(arity))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return False
    return True


class Custom(GlobalConstraint):
    """A user's propagator as a node of a model."""

    def __init__(self, xs: Items, propagator: Any) -> None:
        super().__init__(xs)
        self.propagator = propagator

    @property
    def name(self) -> str:
        return type(self.propagator).__name__

    @property
    def has_checker(self) -> bool:
        return getattr(self.propagator, "is_satisfied", None) is not None

    @property
    def has_violation(self) -> bool:
        return has_method(self.propagator, "violation", 1)

    def violation(self, xs: Values) -> int:
        """Rounded up to an integer."""
        amount = self.propagator.violation(xs)
        if not isinstance(amount, Real | np.bool_) or not float(amount) >= 0:
            raise PropagatorError(f"{self.name}.violation must return a number that is 0 or more, not {amount!r}")
        return math.ceil(min(float(amount), constants.LIMIT))

    def linear_rows(self) -> list[Expression]:
        if not has_method(self.propagator, "linear_rows", 0):
            return []
        with naming(f"{self.name}.linear_rows"):
            given = self.propagator.linear_rows()
            rows = list(as_conditions(() if given is None else given))
        own = {x.position for x in walk.scope(self)}
        for row in rows:
            if not own.issuperset(x.position for x in walk.scope(row)):
                raise ModelError(f"{self.name}.linear_rows gave {row!r}, which is not on its own vars alone")
        return rows

    def require_checker(self) -> None:
        if not self.has_checker:
            raise ModelError(f"{self.name} can be nested or evaluated only if it defines is_satisfied(values)")

    def holds(self, xs: Values) -> bool:
        self.require_checker()
        return bool(self.propagator.is_satisfied(xs))

    def describe(self, *texts: str) -> str:
        return f"{self.name}([{', '.join(texts)}])"

    def start(self, variables: Sequence[IntVar], clock: Clock) -> PythonPropagator:
        """The kernel's propagator, running a copy of the user's for one solve."""
        script = copy.copy(self.propagator)
        name = type(script).__name__
        if script.priority not in list(Priority):
            raise ModelError(f"{name}.priority must be a ps.Priority, not {script.priority!r}")
        runner = PythonPropagator(script, variables, EVENT_SETS, clock)
        script.vars = runner.live
        script._runner = runner
        runner.ask_for_events()
        return runner


class Recipe(NamedTuple):
    """How a `Compiled` constraint makes its propagator for each solve."""

    kind: type[propagator.Propagator]
    arguments: tuple[Any, ...]
    is_satisfied: Callable[[Sequence[int]], object] | None


class Compiled(Custom):
    """The constraint that `kind(variables, *arguments)` enforces, where `kind` subclasses the kernel's propagator.

    `is_satisfied(values)` checks a full tuple, which lets the constraint be nested.
    """

    def __init__(
        self, kind: type, xs: Any, *arguments: Any, is_satisfied: Callable[[Sequence[int]], object] | None = None
    ) -> None:
        if not (isinstance(kind, type) and issubclass(kind, propagator.Propagator)):
            raise TypeError(
                f"Compiled takes a subclass of propcore.propagator.Propagator, not {kind!r}; "
                "add an instance of a ps.Propagator to the model as it is"
            )
        # A compiled method is not visible from Python, and a visible one would never be called.
        if not mode.why_interpreted and hasattr(kind, "propagate"):
            raise TypeError(f"{kind.__name__} is not compiled: build it with Cython and a .pxd that declares the class")
        super().__init__(as_expressions(xs, "xs"), Recipe(kind, arguments, is_satisfied))

    @staticmethod
    def include_path() -> list[str]:
        """Where Cython finds the kernel's .pxd files. Empty if the engine runs interpreted: then compile nothing."""
        return [] if mode.why_interpreted else [str(mode.ROOT)]

    @property
    def name(self) -> str:
        return self.propagator.kind.__name__


def reusable(argument: Any) -> Any:
    return list(members(argument)) if isinstance(argument, Iterator) else argument


class Global(Wrapper):
    """A global constraint of your own. Subclass it and write `decompose`, which gets the constructor's arguments.

    It means that all the constraints returned hold, and counts as one constraint under the name of its class.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        parts = self.decompose(*map(reusable, arguments), **{name: reusable(each) for name, each in options.items()})
        if parts is None:
            raise TypeError(f"{type(self).__name__}.decompose must return or yield constraints")
        super().__init__((And(parts),))

    def decompose(self, *arguments: Any, **options: Any) -> Any:
        raise TypeError(f"{type(self).__name__} must define decompose()")

    def describe(self, *texts: str) -> str:
        return f"{type(self).__name__}({texts[0]})"
