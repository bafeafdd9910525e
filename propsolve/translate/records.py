"""Plain records of what a model plans: tasks on resources, and tours.

They are in terms of expressions, and are read in linear time without a store. So a method can start from them before
any propagator exists. The rules that leave them are in `rules/`, beside those that post the same constraints.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import singledispatch
from typing import Any, NamedTuple

from propcore.caching import cached_property
from propsolve.constraints.base import Wrapper
from propsolve.constraints.calendars.steps import Pieces
from propsolve.constraints.fleet.node import FleetRules
from propsolve.constraints.languages import Regular
from propsolve.constraints.sequences.previous import Order, SetupTime
from propsolve.constraints.tables import Predicate
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, as_expression
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.problem.snapshot import Problem
from propsolve.support.ranges import Ranges

SAMPLES = 16


class Task(NamedTuple):
    start: Expression
    duration: Expression
    present: Expression


class Batching(NamedTuple):
    """Tasks of one family may share a run, up to the `room`. So many `machines` there are at each time."""

    families: Sequence[int]
    room: int
    machines: Pieces


class Opening(NamedTuple):
    """A task on a calendar of open `instants`. With `work`, it pauses."""

    task: Task
    work: Expression | None
    instants: Ranges
    constraint: Expression


class Resource(NamedTuple):
    """Tasks that share a `capacity`, by their `demands`, or else 1 each. Other fields are as in `NoOverlap`.

    It says all that its `constraint` does. One that is only a part of what a constraint implies has none.
    """

    tasks: list[Task]
    constraint: Expression | None = None
    capacity: Expression = as_expression(1)
    demands: Sequence[Expression] | None = None
    setups: Sequence[Sequence[int]] | None = None
    is_strict: bool = False
    order: Order | None = None
    batching: Batching | None = None
    # Setups of other machines that need it, each with its flag and its demand. They are not among the tasks.
    setup_tasks: Sequence[tuple[SetupTime, Expression, Expression]] = ()


class Stock(NamedTuple):
    """A reservoir. Its `levels` are the lowest, the highest and the initial one."""

    times: Sequence[Expression]
    changes: Sequence[Expression]
    flags: Sequence[Expression]
    levels: Sequence[Expression]
    constraint: Expression


class Choice(NamedTuple):
    """A task that is done as one of its options."""

    task: Task
    options: list[Task]
    constraint: Expression


def orders_times(node: Or) -> bool:
    orders = [part for part in node.args[:5] if type(part) is Comparison and part.symbol not in ("==", "!=")]
    return 0 < len(orders) < 3 and all(sum(x.ub - x.lb > 16 for x in walk.scope(each)) > 1 for each in orders)


class Records:
    """`cycles` has the successors of each circuit, and `matrices` the positions of each array of variables."""

    def __init__(self, problem: Problem) -> None:
        self.resources: list[Resource] = []
        self.stocks: list[Stock] = []
        self.openings: list[Opening] = []
        self.choices: list[Choice] = []
        self.cycles: list[Sequence[Expression]] = []
        # The constraints that state tours, and about how many stops the largest of them has.
        self.tours: list[Any] = []
        self.stop_count = 0
        self.problem = problem
        self.matrices = problem.arrays
        self.constraints = problem.constraints
        self.read(problem.constraints)

    @cached_property
    def task_count(self) -> int:
        """Roughly. Without a resource, it goes by a sample of the disjunctions, which may state machines in pairs."""
        starts = {task.start for each in self.resources if each.constraint is not None for task in each.tasks}
        if count := len(starts) + sum(len(each.times) for each in self.stocks):
            return count
        disjunctions = [each for each in self.constraints if type(each) is Or]
        step = len(disjunctions) // SAMPLES + 1
        return round(4 * (step * sum(map(orders_times, disjunctions[::step]))) ** 0.5)

    @property
    def may_have_rows(self) -> bool:
        """Whether it looks like a roster, and is quick to read as one: narrow variables, and sums or logic on them."""
        variables, plain = self.problem.variables, (Comparison, Or, Not, InRanges, Predicate, Regular)
        if not (self.problem.goals or any(each.ndim > 1 for each in self.matrices)):
            return False
        narrow = sum([x.ranges[-1][1] - x.ranges[0][0] < 64 for x in variables[:: len(variables) // 100 + 1]])
        return narrow > 70 and 4 * sum([type(each) in plain for each in self.constraints]) > 3 * len(self.constraints)

    def is_one_fleet_with(self, hints: Collection[Expression]) -> bool:
        """Whether the only tours are those of a fleet, some of whose successors are among the hints."""
        return [type(each) for each in self.tours] == [FleetRules] and any(
            x in hints for x in self.tours[0].xs.successors
        )

    def read(self, constraints: Sequence[Expression]) -> None:
        rules = {kind: record.dispatch(kind) for kind in set(map(type, constraints))}
        wanted = {kind for kind, rule in rules.items() if rule is not record.registry[object]}
        for node in [each for each in constraints if type(each) in wanted] if wanted else ():
            rules[type(node)](node, self)


@singledispatch
def record(node: Any, records: Records) -> None:
    """The rule that notes what a constraint of the model plans. Most have none."""


@record.register
def record_conjunction(node: And, records: Records) -> None:
    records.read(node.parts())


@record.register
def record_wrapper(node: Wrapper, records: Records) -> None:
    records.read(node.args)
