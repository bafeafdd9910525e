"""What all the methods of one search share: the best solution, the bound, the counters and the store."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

from attrs import define

from propcore.caching import cached_property
from propcore.clock import Clock
from propcore.constants import END
from propcore.search.counters import Counters
from propcore.search.depth_first import DepthFirst, values_of
from propcore.variable import IntVar
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.snapshot import Problem
from propsolve.search.exchange import Exchange
from propsolve.search.phases import WHILE_LEARNING, Phases
from propsolve.search.request import Request
from propsolve.support.garbage import without_collection
from propsolve.translate import translating
from propsolve.translate.builder import Builder
from propsolve.translate.compiled import CompiledModel
from propsolve.translate.records import Records

if TYPE_CHECKING:
    from propsolve.search.learner import Learner
    from propsolve.search.linear.program import LinearProgram

# A solution, by the positions of the model's variables.
Values: TypeAlias = tuple[int, ...]
Shared = TypeVar("Shared")


class Found(NamedTuple):
    """A solution. Its `cost` is its objective, negated if that is maximised.

    One that the store has been at also has `store_values`, by the numbers of all the store's variables.
    """

    values: Values
    cost: int
    store_values: Sequence[int] = ()


@define
class Account:
    """What a method has done so far, or why it is `off`. `gain` is by how much it has improved solutions."""

    turns: int = 0
    work: int = 0
    seconds: float = 0.0
    solutions: int = 0
    bounds: int = 0
    gain: int = 0
    failures: int = 0
    failure_depths: int = 0
    off: str | None = None


class SearchState:
    """`incumbent` is the best solution, and no solution costs less than `bound`. Only the scheduler changes them.

    At first there is no store, but only the `records`. `compile` translates the problem, and gets them if the default
    search optimises. If it `is_watched`, monitors expect the store to be at each solution.
    """

    def __init__(
        self, problem: Problem, request: Request, clock: Clock, compile: Callable[[Records | None], CompiledModel]
    ) -> None:
        self.problem = problem
        self.request = request
        self.tuning = request.tuning
        self.clock = clock
        self.compile = compile
        self.goal = problem.goals[0] if problem.goals else None
        self.sign = -1 if self.goal and self.goal.maximize else 1
        self.incumbent: Found | None = None
        self.bound = -END
        self.counters = Counters()
        self.counters.node_limit = min(END if request.node_limit is None else request.node_limit, END)
        self.counters.failure_limit = min(END if request.failure_limit is None else request.failure_limit, END)
        self.accounts: dict[str, Account] = {}
        self.exchange = None if request.member is None else Exchange()
        self.enumerates = self.has_store = self.is_watched = False
        self.translation_work = 0
        self.learner: Learner | None = None
        self.on_learner: Callable[[Learner], None] = lambda learner: None
        # The last incumbent that the learner has been told of.
        self.followed: Found | None = None
        # The builders of other stores that get whatever a method posts, as that of an audit does.
        self.twins: list[Builder] = []
        # The relaxation, once it has an optimum at the root.
        self.relaxation: LinearProgram | None = None
        self.made: dict[Any, Any] = {}

    @cached_property
    def records(self) -> Records:
        return Records(self.problem)

    @cached_property
    def has_hinted_plan(self) -> bool:
        """Whether the hints are an earlier plan, to be repaired, and not a few values to be completed."""
        hints, records = self.request.hints, self.records
        starts = {task.start for each in records.resources for task in each.tasks if type(task.start) is Variable}
        variables = starts or self.problem.variables
        return bool(hints) and 2 * sum(x in hints for x in variables) >= len(variables)

    def hinted_values(self, otherwise: int) -> list[int]:
        hints = self.request.hints
        return [min(max(hints[x], x.lb), x.ub) if x in hints else otherwise for x in self.problem.variables]

    def build_store(self) -> int:
        """Make the `model`, its `phases` and the depth-first `tree`, or raise `Infeasible`. Returns the work."""
        start = self.clock.work()
        with translating(self.clock.limits):
            self.model = self.compile(self.records if self.request.is_default and self.goal else None)
            self.phases = Phases(self.model, self.request, self.problem.incumbent)
            self.tree: DepthFirst = self.phases.tree(self.counters, self.enumerates)
        self.has_store, self.translation_work = True, self.clock.work() - start
        if self.incumbent:
            self.accept(self.incumbent)
        self.trust(self.bound)
        return self.translation_work

    def shared(self, make: Callable[[SearchState], Shared]) -> Shared:
        """`make(self)`, made once for all the methods that ask for it."""
        if make not in self.made:
            self.made[make] = make(self)
        return self.made[make]

    # Solutions and bounds

    @property
    def is_over(self) -> bool:
        """Between turns: is it proved that there is no better solution?"""
        if self.incumbent and (self.goal is None or self.bound >= self.incumbent.cost):
            return True
        return self.has_store and self.tree.exhausted

    def solution_in_store(self) -> Found:
        values, objective = values_of(self.model.variables), self.tree.objective
        if objective is None:
            return Found(values, 0)
        self.clock.spend(20 * len(self.model.store.variables))
        return Found(values, self.sign * objective.variable.min, values_of(self.model.store.variables))

    @cached_property
    def expressions(self) -> dict[IntVar, Expression]:
        return {x: node for node, x in self.model.terms.items()}

    def value_in(self, found: Found, x: IntVar) -> int | None:
        """None for a helper variable that stands for no expression, in a solution that the store has not been at."""
        source, scale, offset = Builder.affine(x)
        if source.number < len(known := found.store_values or found.values):
            return scale * known[source.number] + offset
        return evaluate(self.expressions[x], found.values) if x in self.expressions else x.min if x.size == 1 else None

    def accept(self, found: Found) -> None:
        """Take a better solution. The searches on the store go on as if each had found it itself."""
        self.incumbent = found
        if not self.has_store or (tree := self.tree).objective is None:
            return
        tree.objective.improve_on(self.sign * found.cost)
        if tree.hints is not None:
            tree.hints.is_active = False
        is_learned = self.model.store.queue.is_logged
        if found.store_values and is_learned:
            self.followed = found
        if is_learned or not found.store_values:
            best = dict(zip(self.model.store.variables, found.store_values or found.values, strict=False))
            for phase in tree.phases:
                if phase.follow_best:
                    phase.prefer(best)

    def trust(self, bound: int) -> None:
        """Take a bound that was proved outside the store."""
        self.bound = max(self.bound, bound)
        if self.has_store and self.tree.objective is not None:
            self.tree.objective.trusted = self.sign * self.bound

    def read_root(self) -> None:
        """Take the bound of the store's root. That holds only for the solutions that beat the incumbent."""
        if self.has_store and (objective := self.tree.objective) is not None:
            proved = self.sign * objective.proved
            self.bound = max(self.bound, min(proved, self.incumbent.cost) if self.incumbent else proved)

    # Learning

    def learning_price(self) -> int:
        """The least work for which it is worth changing the store to its learning form."""
        store, tuning = self.tree.store, self.tuning
        return max(tuning.learning_price, tuning.learning_item_price * (len(store.variables) + len(store.propagators)))

    def ready_learner(self) -> Learner:
        """The search that learns, told of the incumbent. It is made when first needed, at the root's fixpoint."""
        if self.learner is None:
            from propsolve.search.learner import Learner  # a short search need not wait for the import

            tree, is_free = self.tree, not (self.enumerates or (self.request.learn and self.request.search))
            with without_collection():
                own = [each for each in tree.phases if each is not tree.objective and each is not tree.hints]
                phases = self.phases.of((WHILE_LEARNING,)) if is_free else own
                self.learner = Learner(self.model.builder, self.model.variables, tree, phases, is_free, self.tuning)
            if self.exchange:
                self.learner.join(self.exchange, self.model.common)
            self.on_learner(self.learner)
        if (best := self.incumbent) and best is not self.followed:
            self.followed = best
            self.learner.follow(dict(zip(self.model.store.variables, best.store_values or best.values, strict=False)))
        return self.learner
