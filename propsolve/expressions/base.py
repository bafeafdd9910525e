"""The base classes of all expressions, their Python operators, and the leaves: constants and variables."""

from __future__ import annotations

import operator
import reprlib
import sys
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, ClassVar, NoReturn

import numpy as np
from attrs import field, frozen

from propsolve.errors import ModelError, SizeError, naming, warn
from propsolve.expressions import making
from propsolve.support import ranges
from propsolve.support.containers import (
    Reader,
    Symbolic,
    by_position,
    elements,
    flatten,
    in_order,
    is_collection,
    members,
    unweighted,
)
from propsolve.support.dates import TIMES
from propsolve.support.foreign import ENFORCEMENT
from propsolve.support.ranges import Ranges
from propsolve.support.scalars import capped, exact, is_decimal, is_infinite, is_missing, is_whole
from propsolve.support.timeline import Timeline, counted

# How tightly Python binds each form. An operand that binds less than its place needs is put in parentheses.
LOOSEST, COMPARED, JOINED, ADDED, MULTIPLIED, SIGNED, RAISED, ATOMIC = range(8)
MAX_LISTED = 10_000_000
CONSTANT = "a constant in a model"
OPERATORS_OF_PANDAS = ("pandas.core.ops", "pandas.core.computation.expressions")

NO_TRUTH = (
    "an expression has no truth value before solving. Write (a) & (b), (a) | (b) and ~(a) for and, or and not; "
    "(1 <= x) & (x <= 3) for 1 <= x <= 3; ps.And, ps.Or, ps.Max and ps.Min for all, any, max and min; "
    "ps.Member(x, values) for x in values; a.implies(b) for if; and ps.Array(xs) == 1 to compare a plain numpy array"
)
PLAIN_BOOL = (
    "Python decides `x in {1, 2}`, `x not in {1, 2}`, `x is 1` and `[x, y] == 1` without asking the solver.\n"
    "Write ps.Member(x, {1, 2}), ~ps.Member(x, {1, 2}), x == 1 and ps.Array([x, y]) == 1."
)
LOST_FACTOR = (
    "the factor of {!r} is missing, as when labels do not match, so a sum will leave that term out. "
    "Give it one with data.reindex(xs.index).fillna(0), or leave the item out before multiplying"
)
NOT_IN_PANDAS = (
    "pandas turns a comparison into True or False, so it cannot hold a constraint: "
    "compare and join arrays instead, as ps.Array(series) == 1 or ps.Array(frame) <= 3, "
    "or keep the labels with ps.Labelled(series) <= limits"
)


def is_called_by_pandas() -> bool:
    """Whether its operators are at work on a Series of objects. They catch a TypeError, and answer without us."""
    frame: Any = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("propsolve."):
        frame = frame.f_back
    return frame is not None and frame.f_globals.get("__name__", "").startswith(OPERATORS_OF_PANDAS)


def refuse_if_pandas_compares() -> None:
    """Call before raising a TypeError at a comparison, which pandas would turn into False."""
    if is_called_by_pandas():
        raise ModelError(NOT_IN_PANDAS)


def missing(advice: str) -> Any:
    """An attribute that users look for in vain. `__getattr__` would slow the reading of all the others."""

    def refuse(self: Any) -> NoReturn:
        raise AttributeError(advice)

    return property(refuse)


def as_argument(value: object) -> str:
    """A list or a tuple goes in brackets, and a text stays without quotes."""
    return f"[{', '.join(map(as_argument, value))}]" if isinstance(value, list | tuple) else str(value)


def operation(
    build: Callable[[Expression, Expression], Any],
    in_decimals: str | None = None,
    reflected: bool = False,
    compares: bool = False,
) -> Callable[..., Any]:
    """An operator method. Against an array or labelled data it applies to each element.

    If it takes decimals, `in_decimals` names the method of `Scaled` that does.
    """

    def method(self: Operand, other: Any) -> Any:
        if type(other) is int:
            is_small = in_decimals and 0 <= other < 256  # elsewhere it may be a condition, which is traced to its line
            other = SMALL_CONSTANTS[other] if is_small else making.constant(Constant, other)
        elif type(other) is not Variable:
            if isinstance(other, Operand):
                other = other.as_expression()
            elif isinstance(other, np.integer) and is_whole(other):
                other = Constant((), int(other))
            elif isinstance(other, TIMES) and not is_missing(other) and (timeline := timeline_in([self])):
                other = Constant((), timeline.number(other))
            elif (spread := arrays.spread(other, partial(method, self))) is not None:
                return spread
            elif in_decimals and (decimals := decimal_support()).is_scaled(other):
                return getattr(decimals.as_scaled(self), in_decimals)(other)
            else:
                if compares and not isinstance(other, int | np.bool_):
                    refuse_if_pandas_compares()
                if in_decimals in ("__mul__", "__rmul__") and is_missing(other) and is_called_by_pandas():
                    warn(LOST_FACTOR.format(self))
                other = as_expression(other)
        own = self if isinstance(self, Expression) else self.as_expression()
        return build(other, own) if reflected else build(own, other)

    return method


def timeline_in(items: Iterable[Any]) -> Timeline | None:
    """That of the model to which the expressions among the items belong."""
    for item in items:
        node = item.as_expression() if isinstance(item, Operand) else None
        while node is not None and node.args and type(node.args[0]) is not Constant:
            node = node.args[0]
        for x in () if node is None else walk.variables_in([node]) or walk.variables_in([item.as_expression()]):
            return getattr(x.origin, "timeline", None)
    return None


def with_numbers(items: list[Any]) -> list[Any]:
    """Any dates and durations among some operands go by the timeline of the others."""
    timeline = timeline_in(items) if any(isinstance(each, TIMES) for each in items) else None
    return [counted(each, timeline) if isinstance(each, TIMES) else each for each in items] if timeline else items


def comparison(symbol: str, name: str) -> Callable[..., Any]:
    return operation(lambda left, right: making.comparison(logic.Comparison, left, right, symbol), name, compares=True)


def decimal_support() -> Any:
    """That module builds on the nodes, which build on this one."""
    from propsolve.expressions import decimals

    return decimals


class Arithmetic(Symbolic):
    """One value that operators apply to: an integer expression, or one with decimal coefficients."""

    __slots__ = ()

    @property
    def __pandas_priority__(self) -> int:
        """Above that of a DataFrame, so that pandas hands `series == x` over to us. It cannot hand over `+=`."""
        caller = sys._getframe(1).f_back
        return 0 if caller and caller.f_code.co_name == "_inplace_method" else 5000


class Operand(Arithmetic):
    """Gives Python's operators to whatever can stand in an expression: a node, or a user's propagator."""

    __slots__ = ()

    def as_expression(self) -> Expression:
        raise NotImplementedError

    __add__ = operation(lambda left, right: making.linear(arithmetic.Linear, (left, right), (1, 1)), "__add__")
    __radd__ = operation(lambda left, right: making.linear(arithmetic.Linear, (left, right), (1, 1)), "__radd__", True)
    __sub__ = operation(lambda left, right: making.linear(arithmetic.Linear, (left, right), (1, -1)), "__sub__")
    __rsub__ = operation(lambda left, right: making.linear(arithmetic.Linear, (left, right), (1, -1)), "__rsub__", True)
    __mul__ = operation(lambda left, right: arithmetic.multiply(left, right), "__mul__")
    __rmul__ = operation(lambda left, right: arithmetic.multiply(left, right), "__rmul__", True)
    __floordiv__ = operation(lambda left, right: arithmetic.Quotient((left, right)))
    __rfloordiv__ = operation(lambda left, right: arithmetic.Quotient((left, right)), reflected=True)
    __mod__ = operation(lambda left, right: arithmetic.Remainder((left, right)))
    __rmod__ = operation(lambda left, right: arithmetic.Remainder((left, right)), reflected=True)
    __pow__ = operation(lambda left, right: arithmetic.Power((left, right)))
    __rpow__ = operation(lambda left, right: arithmetic.Power((left, right)), reflected=True)
    __and__ = __rand__ = operation(lambda left, right: logic.And(left, right))
    __or__ = __ror__ = operation(lambda left, right: logic.Or(left, right))
    __xor__ = __rxor__ = operation(lambda left, right: operator.ne(as_condition(left), as_condition(right)))
    __eq__ = comparison("==", "__eq__")
    __ne__ = comparison("!=", "__ne__")
    __lt__ = comparison("<", "__lt__")
    __le__ = comparison("<=", "__le__")
    __gt__ = comparison(">", "__gt__")
    __ge__ = comparison(">=", "__ge__")
    __hash__ = object.__hash__

    def __neg__(self) -> Expression:
        return arithmetic.Linear((self.as_expression(),), (-1,))

    def __pos__(self) -> Expression:
        return self.as_expression()

    def __abs__(self) -> Expression:
        return arithmetic.Absolute((self.as_expression(),))

    def __invert__(self) -> Constraint:
        return making.node(logic.Not, (as_condition(self),))

    def implies(self, other: Any) -> Constraint:
        """`other` is a condition, or a collection of them that must all hold."""
        return logic.Or(~self, logic.And(other) if is_collection(other) else other)

    def __truediv__(self, other: Any) -> NoReturn:
        raise TypeError(
            "values are integers: divide with //, which rounds down, or write x * 0.5 or x * Fraction(1, 3)"
        )

    __rtruediv__ = __truediv__

    def __bool__(self) -> NoReturn:
        refuse_if_pandas_compares()
        raise TypeError(NO_TRUTH)


@frozen(eq=False, repr=False)
class Expression(Operand):
    """An integer-valued node of an expression tree, with `args` as its children. `compute` defines its value."""

    args: tuple[Expression, ...]

    # Whether an expression that holds this node may be replaced by the table of its values.
    tabulable: ClassVar[bool] = True
    # Whether one that is not tabulable is still told from others of its class by `args` and `parameters`.
    shareable: ClassVar[bool] = False

    def as_expression(self) -> Expression:
        return self

    @property
    def is_boolean(self) -> bool:
        return False

    def compute(self, *values: int) -> int | None:
        """The value, given those of the arguments; None where it is undefined."""
        raise NotImplementedError

    def evaluate(self, *values: Any) -> int | None:
        """As `compute`, where arguments may be undefined too."""
        return None if None in values else self.compute(*values)

    @property
    def strict_args(self) -> tuple[Expression, ...]:
        """The arguments without which the node is undefined."""
        return self.args

    def parameters(self) -> Hashable:
        """What tells two tabulable or shareable nodes of one class with the same arguments apart."""
        return None

    def describe(self, *texts: str) -> str:
        return self.as_call(*texts)

    def as_call(self, *arguments: object, **options: object) -> str:
        """As its constructor is called, without the options that are false."""
        chosen = [f"{name}={as_argument(value)}" for name, value in options.items() if value]
        return f"{type(self).__name__}({', '.join([*map(as_argument, arguments), *chosen])})"

    def binding(self) -> int:
        return ATOMIC

    def binding_needed(self, place: int) -> int:
        return LOOSEST

    def __repr__(self) -> str:
        return walk.describe(self)

    only_enforce_if = OnlyEnforceIf = missing(f"there is no only_enforce_if: write {ENFORCEMENT}")
    negated = Not = missing("the negation of a constraint is written ~b")

    def __index__(self) -> NoReturn:
        raise TypeError(
            "an expression has no value before solving: read it from a result, as result[x], "
            "or index a list by it with ps.Element(items, x)"
        )


@frozen(eq=False, repr=False)
class Constraint(Expression):
    """An expression that is true or false, and counts as 1 or 0. An undefined argument makes it false."""

    @property
    def is_boolean(self) -> bool:
        return True

    def evaluate(self, *values: Any) -> int:
        return 0 if None in values or not self.compute(*values) else 1


@frozen(eq=False, repr=False)
class Constant(Expression):
    """An integer in an expression."""

    value: int

    @property
    def is_boolean(self) -> bool:
        return self.value in (0, 1)

    def compute(self, *values: int) -> int:
        return self.value

    def parameters(self) -> Hashable:
        return self.value

    def describe(self, *texts: str) -> str:
        return str(self.value)

    def binding(self) -> int:
        return SIGNED if self.value < 0 else ATOMIC


SMALL_CONSTANTS = [making.constant(Constant, value) for value in range(256)]
LIVE_ONLY = "min max size value is_fixed remove set_min set_max assign".split()
NOT_LIVE = (
    "a model's variable has no {}: use self.vars inside a propagator, result[x] after solving, "
    "m.propagate()[x] for the filtered domain, or x.lb and x.ub for the declared bounds"
)


@frozen(eq=False, repr=False)
class Variable(Expression):
    """A decision variable, made by `Model.int_var` and its siblings."""

    name: str
    ranges: Ranges
    # Its place in its model, and a token of the model that made it: copies of a model keep both.
    position: int
    origin: bytes = field(repr=False)

    # Tells pandas that a variable is one value, although it has an `__iter__`.
    ndim: ClassVar[int] = 0

    @property
    def lb(self) -> int:
        return self.ranges[0][0]

    @property
    def ub(self) -> int:
        return self.ranges[-1][1]

    @property
    def is_boolean(self) -> bool:
        return self.lb >= 0 and self.ub <= 1

    def describe(self, *texts: str) -> str:
        return self.name

    min, max, size, value, is_fixed, remove, set_min, set_max, assign = map(missing, map(NOT_LIVE.format, LIVE_ONLY))

    def __contains__(self, value: object) -> NoReturn:
        raise TypeError(NOT_LIVE.format("current domain to test"))

    def __iter__(self) -> NoReturn:
        raise TypeError(NOT_LIVE.format("current domain to iterate over"))


def as_integer(value: Any, role: str, instead: str = "write one number") -> int:
    """A Python integer from any whole number, numpy's and floats included. `instead` is the advice for a collection."""
    if type(value) is int:
        return value
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if is_whole(value) or isinstance(value, np.bool_):
        return int(exact(value) if is_decimal(value) else value)
    if not isinstance(value, (Operand, *TIMES)) and hasattr(type(value), "__index__") and not is_collection(value):
        return int(operator.index(value))
    raise TypeError(f"{role} must be an integer, not {reprlib.repr(value)}{integer_advice(value, role, instead)}")


def integer_advice(value: Any, role: str, instead: str) -> str:
    if isinstance(value, Symbolic):
        return f": {value.advice_as_integer()}"
    if is_missing(value):
        return ": a value is missing, so fill it in or leave the item out"
    if isinstance(value, str):
        return ": write a number without quotes, and the variable itself instead of its name"
    if isinstance(value, TIMES):
        return (
            ": give the model a timeline, as ps.Model(timeline=ps.Timeline(origin, step)). "
            "Where a time meets no variable, write timeline.number(time). "
            "Or count in whole units yourself, as duration // np.timedelta64(1, 'm')"
        )
    if is_infinite(value):
        return (
            ": this is no limit that could be left out, and it must be finite, so write a large integer, such as 10**9"
        )
    if is_decimal(value):
        return ": round it, or work in smaller units, such as cents"
    if is_collection(value) and role == CONSTANT:
        return (
            ": for one of several values write ps.Member(x, values), for a total ps.Sum(values), "
            "for several conditions ps.And(conditions), and otherwise one call for each"
        )
    return f": {instead}" if is_collection(value) else ": call it, with its arguments" if callable(value) else ""


def as_flag(value: Any, role: str) -> bool:
    """An option that is on or off. Any text would pass for on, even "no"."""
    if value is not None and not isinstance(value, int | np.integer | np.bool_):
        raise TypeError(f"{role} is True or False, not {reprlib.repr(value)}")
    return bool(value)


def as_integers(values: Any, role: str) -> list[int]:
    """A collection of integers, in its own order."""
    if isinstance(values, str) or not is_collection(values):
        hint = "for a set variable, write s.contains(x)" if hasattr(values, "contains") else "write a list, as [1, 3]"
        raise TypeError(f"{role} comes from a collection of integers, not {values!r}: {hint}")
    if isinstance(values, range) and values[MAX_LISTED:]:
        raise SizeError(
            f"{values!r} has over {MAX_LISTED:,} values, which would have to be listed: write {values.start} + "
            f"{values.step} * k for a variable k, or a range of step 1 with (x - {values.start}) % {values.step} == 0"
        )
    with naming(role):
        listed = list(elements(values))
    if listed and type(listed[0]) is not int and is_collection(listed[0]):
        raise TypeError(
            f"{role} must be an integer, not {reprlib.repr(listed[0])}: "
            "write one flat list, as [*range(1, 4), *range(7, 9)]"
        )
    return [as_integer(value, role) for value in listed]


def as_ranges(values: Iterable[Any], role: str) -> Ranges:
    """A set of integers; a `range` of step 1 may have any width, also in a list."""
    if isinstance(values, range) and abs(values.step) == 1:
        return ranges.merged([(min(values[0], values[-1]), max(values[0], values[-1]))] if values else [])
    if isinstance(values, list | tuple) and any(isinstance(each, range) for each in values):
        parts = [as_ranges(each if isinstance(each, range) else [each], role) for each in values]
        return ranges.merged([each for part in parts for each in part])
    return ranges.of_values(as_integers(values, role))


def as_expression(value: Any, role: str = CONSTANT, instead: str = "write one expression") -> Expression:
    if isinstance(value, Operand):
        return value.as_expression()
    return making.constant(Constant, value if type(value) is int else as_integer(value, role, instead))


def as_limit(value: Any, role: str, instead: str = "write one expression") -> Expression:
    """As `as_expression`, where infinity and the largest integers are no limit."""
    return as_expression(capped(value), role, instead)


def as_condition(value: Any) -> Expression:
    if value is None or isinstance(value, str):
        advice = "a function that builds one must return it" if value is None else "write it without quotes, as x < y"
        raise TypeError(f"{value!r} is not a constraint: {advice}")
    condition = as_expression(value)
    if not condition.is_boolean:
        if type(value) is int and value in (~0, ~1):
            raise TypeError(f"{value} is not a constraint, but ~ of a plain True or False. {PLAIN_BOOL}")
        raise TypeError(
            f"{condition!r} is not a constraint or a 0/1 variable: compare it with something, "
            "and put comparisons in parentheses around & and |"
        )
    return condition


def as_conditions(items: Any) -> tuple[Expression, ...]:
    return tuple(map(as_condition, flatten(items, unweighted)))


def as_expressions(items: Any, argument: str | None = None, read: Reader = members) -> tuple[Expression, ...]:
    """The leaves of any nesting of collections, where their order does not matter. A refusal names the `argument`."""
    with naming(argument):
        return tuple(map(as_expression, flatten(items, read)))


def as_sequence(items: Any, argument: str | None = None) -> tuple[Expression, ...]:
    """As `as_expressions`, where the order matters."""
    return as_expressions(items, argument, in_order)


def as_indexed(items: Any, argument: str | None = None) -> tuple[Expression, ...]:
    """As `as_expressions`, where the values of variables are positions among the items."""
    return as_expressions(items, argument, by_position)


from propsolve.expressions import arithmetic, arrays, logic, walk  # noqa: E402
