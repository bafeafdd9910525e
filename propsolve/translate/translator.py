"""Walks a model and applies the rule of each node. The rules are in `rules/`, and register themselves here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import singledispatch
from typing import Any

from globals.strong.auto import Candidate
from globals.strong.level import Level
from propcore.clock import Clock
from propcore.constants import LIMIT
from propcore.python_propagator import PythonPropagator
from propcore.variable import IntVar
from propsolve.constraints.base import OnLists, has_decomposition
from propsolve.constraints.custom import Custom
from propsolve.errors import RangeError
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Constraint, Expression, Variable
from propsolve.expressions.logic import Comparison, Junction
from propsolve.support import ranges
from propsolve.support.ranges import Ranges
from propsolve.translate import linear
from propsolve.translate.arc_flags import ArcFlags
from propsolve.translate.builder import STEP, Builder, Infeasible, Literal
from propsolve.translate.forms import linear_form
from propsolve.translate.level_record import LevelRecord
from propsolve.translate.numbering import Numbering
from propsolve.translate.plain import plain_comparison, post_if_plain, post_in_order, unary_first
from propsolve.translate.sharing import Sharing
from propsolve.translate.tables import Tables
from propsolve.translate.tabulation import Tabulator

ALWAYS_DEFINED = (Variable, Constant, Constraint)


@singledispatch
def define(node: Any, translator: Translator) -> IntVar:
    """The rule that gives an integer node its variable."""
    raise TypeError(f"there is no propagator for {type(node).__name__}")


@singledispatch
def reify(node: Any, translator: Translator) -> Literal:
    """The rule that gives a constraint its literal, supposing that its arguments are defined."""
    raise TypeError(f"there is no propagator for {type(node).__name__}")


@singledispatch
def post(node: Any, translator: Translator) -> None:
    """The rule that makes a constraint hold."""
    translator.require(translator.literal(node))


def may_be_undefined(node: Expression) -> bool:
    """A leaf, a constraint and a sum of those never are."""
    kinds = set(map(type, node.args)) if isinstance(node, Linear) else (type(node),)
    return not all(issubclass(kind, ALWAYS_DEFINED) for kind in kinds)


class Translator(Builder):
    """One translation of a model into a store. Rules ask it for the variables and literals of their operands.

    Of nodes that are written alike it translates only one, which `shared` gives.
    """

    def __init__(self, clock: Clock, strongest: bool = False) -> None:
        super().__init__(clock, strongest)
        self.fuses = True
        self.shared = Sharing(clock).of
        self.tables = Tables(self)
        self.decision_variables: list[IntVar] = []
        self.by_position: dict[int, IntVar] = {}
        self.tabulator = Tabulator(self, self.tables, self.by_position)
        # The constraints of the model as degree heuristics see them, each with its number.
        self.numbering = Numbering()
        # The numbers of those whose level the user chose, and the levels that were posted.
        self.wrapped: set[int] = set()
        self.level_records: list[LevelRecord] = []
        # Users' propagators, each with what runs it.
        self.customs: list[tuple[Custom, PythonPropagator]] = []
        # By its number, whether a constraint has been posted. A wrapper has none.
        self.posted = bytearray()
        self.posted_wrappers: set[Expression] = set()
        self.terms: dict[Expression, IntVar] = {}
        self.literals: dict[Expression, Literal] = {}
        # Nodes that every solution must define, and the literals that say when the others are defined.
        self.required: set[Expression] = set()
        self.conditions: dict[Expression, list[Literal]] = {}
        # Variables that a top-level equality offers to nodes for their results.
        self.targets: dict[Expression, IntVar] = {}
        # The bounds that top-level comparisons put on nodes. They serve where a node's own would not fit.
        self.limits: dict[Expression, tuple[Any, Any]] = {}
        # By the start and the presence of an option of an `Alternative`: the start of its task.
        self.task_starts: dict[tuple[Expression, Expression], Expression] = {}
        self.fleets: list[ArcFlags] = []
        # Helper variables that have a flag of the model for each of their values.
        self.choices: list[tuple[IntVar, dict[int, IntVar]]] = []
        # Variables of the model that follow from others, or do not matter. The default search leaves them for last.
        self.trailing: set[IntVar] = set()

    def declare(self, variable: Variable, domain: Ranges) -> None:
        self.by_position[variable.position] = x = self.store.new_variable(domain)
        self.decision_variables.append(x)
        self.store.clock.spend(STEP)

    # Posting

    @property
    def numbered(self) -> list[Expression]:
        return self.numbering.items

    def number(self, constraint: Expression) -> int:
        return self.numbering.number(constraint)

    def post_all(self, constraints: Iterable[Expression]) -> None:
        """Post constraints of the model. Unary ones go first, so that the others see the narrowed domains."""
        post_in_order(self, unary_first(constraints))

    def plain(self, node: Expression) -> linear.Form | None:
        return plain_comparison(node, self.by_position, self.strongest)

    def post(self, constraint: Expression) -> None:
        if not post_if_plain(self, constraint):
            self.post_by_rule(constraint)

    def post_by_rule(self, constraint: Expression) -> None:
        if not self.post_reified_inequality(constraint) and not self.tabulator.post(constraint):
            self.require_defined(constraint.args)
            post(constraint, self)
            if has_decomposition(constraint):
                # Only translating a term makes it defined, and a rule may have had no use for some.
                leaves, _ = linear_form([(arg, 1) for arg in constraint.args])
                self.terms_of(leaf for leaf in leaves if not isinstance(leaf, Constraint))

    def post_reified_inequality(self, node: Expression) -> bool:
        """`flag == (sum <= limit)` is domain consistent as it stands, and needs no flag besides the user's."""
        if type(node) is not Comparison or node.symbol != "==":
            return False
        for variable, inner in (node.args, node.args[::-1]):
            if type(variable) is Variable and variable.is_boolean and type(inner) is Comparison:
                if inner.symbol in ("==", "!=") or (form := self.plain(inner)) is None:
                    return False
                flag = self.term(variable)
                if flag.origin or flag in form.weights or len(form.weights) < 2 or form.verdict is not None:
                    return False
                linear.reify_linear(self, form, flag)
                return True
        return False

    def post_parts(self, constraints: Iterable[Expression]) -> None:
        """Post constraints that together stand for the current one."""
        current = self.current
        for constraint in unary_first(constraints):
            self.post(constraint)
            self.current = current

    @contextmanager
    def at_its_strongest(self) -> Iterator[None]:
        """What is posted meanwhile shares no term with the rest, whose propagators may be weaker."""
        before = self.strongest, self.terms, self.literals, self.required, self.conditions, self.targets
        self.strongest, self.terms, self.literals = True, {}, {}
        self.required, self.conditions, self.targets = set(), {}, {}
        yield
        self.strongest, self.terms, self.literals, self.required, self.conditions, self.targets = before

    def report(self, name: str, numbers: Iterable[int], level: Level, candidate: Candidate | None = None) -> None:
        """List a level in the statistics."""
        constraints = tuple(self.numbered[number] for number in sorted(set(numbers) - {-1}))
        self.level_records.append(LevelRecord(name, constraints, level, candidate))

    def forget_shared(self) -> None:
        """Let the next constraint share no helper variable with the earlier ones."""
        self.comparisons.clear()
        self.differences.clear()
        for cache in (self.terms, self.literals, self.memberships, self.required, self.conditions, self.targets):
            cache.clear()

    def objective(self, node: Expression) -> IntVar:
        self.current = self.number(node)
        self.require_defined([node])
        return self.term(node)

    # Nodes to variables and literals

    def term(self, node: Expression) -> IntVar:
        if type(node) is Variable:
            return self.by_position[node.position]
        if type(node) is Constant:
            self.check_range(node, node.value, node.value)
            return self.constant(node.value)
        node = self.shared(node)
        if node not in self.terms:
            if isinstance(node, Constraint):
                self.terms[node] = self.indicator(self.literal(node))
            else:
                self.translate(node)
        return self.terms[node]

    def terms_of(self, nodes: Iterable[Expression]) -> list[IntVar]:
        return [self.term(node) for node in nodes]

    def lists_of(self, node: OnLists) -> list[list[IntVar]]:
        return node.split(self.terms_of(node.args))

    def literal(self, node: Expression) -> Literal:
        if not isinstance(node, Constraint):
            return Literal(self.term(node), True)
        if (form := self.plain(node)) is not None:
            return linear.reify_linear(self, form)
        node = self.shared(node)
        if node not in self.literals:
            self.translate(node)
        return self.literals[node]

    def is_translated(self, node: Expression) -> bool:
        return type(node) in (Variable, Constant) or node in self.terms or node in self.literals

    def translate(self, root: Expression) -> None:
        """Apply the rules bottom up, so that each finds its operands done and nothing recurses."""
        for node in walk.postorder([root], self.operands):
            self.store.clock.spend(STEP)
            if not self.is_translated(node):
                self.apply_rule(node)

    def apply_rule(self, node: Expression) -> None:
        if isinstance(node, Constraint):
            self.literals[node] = self.all_of([reify(node, self), *self.definedness(node.args)])
        else:
            self.terms[node] = define(node, self)

    def operands(self, node: Expression) -> Sequence[Expression]:
        """What the rule of a node will ask for. A node small enough is tabulated here, and asks for nothing."""
        if self.is_translated(node):
            return ()
        if isinstance(node, Constraint):
            if (literal := self.tabulator.literal(node)) is not None:
                self.literals[node] = literal
                return ()
        elif (term := self.tabulator.term(node)) is not None:
            self.terms[node] = term
            return ()
        if isinstance(node, Linear | Comparison):
            return list(map(self.shared, linear_form([(arg, 1) for arg in node.args])[0]))
        parts = node.parts() if isinstance(node, Junction) else node.args
        inner = [self.shared(each) for each in parts if type(each) is not Variable and type(each) is not Constant]
        self.store.clock.spend(STEP * (len(parts) - len(inner)))
        return inner

    def result(self, node: Expression, low: int, high: int) -> IntVar:
        """The variable for a node whose values lie in `low..high`."""
        if node in self.targets:
            self.restrict(self.targets[node], ((low, high),))
            return self.targets[node]
        if (low < -LIMIT or high > LIMIT) and node in self.limits:
            low, high = max(low, self.limits[node][0]), min(high, self.limits[node][1])
            if low > high:
                raise Infeasible
        self.check_range(node, low, high)
        return self.variable(((low, high),))

    def check_range(self, node: Expression, low: int, high: int) -> None:
        if low < -LIMIT or high > LIMIT:
            raise RangeError(f"{node!r} can go beyond ±(2**62 - 1): narrow its domains or scale it down")

    # Undefined terms

    def require_defined(self, nodes: Iterable[Expression]) -> None:
        for node in self.unrequired_terms(nodes):
            self.required.add(node)
            for condition in self.conditions.pop(node, ()):
                self.require(condition)

    def definedness(self, nodes: Iterable[Expression]) -> list[Literal]:
        if not self.conditions:
            return []
        return [each for node in self.unrequired_terms(nodes) for each in self.conditions.get(node, ())]

    def unrequired_terms(self, nodes: Iterable[Expression]) -> list[Expression]:
        """The inner integer nodes reached from `nodes` without crossing a constraint."""

        def open_ones(candidates: Iterable[Expression]) -> list[Expression]:
            inner = [self.shared(node) for node in candidates if may_be_undefined(node)]
            return [node for node in inner if node not in self.required]

        roots = open_ones(nodes)
        return roots and list(walk.postorder(roots, lambda node: open_ones(node.strict_args)))

    def defined_only_if(self, node: Expression, condition: Literal) -> None:
        if node in self.required:
            self.require(condition)
        else:
            self.conditions.setdefault(node, []).append(condition)

    def guard(self, node: Expression, x: IntVar, allowed: Ranges, fallback: int) -> IntVar:
        """`node` is defined only if `x` is allowed. Returns a variable that always is, and then equals `x`."""
        if node in self.required:
            self.restrict(x, allowed)
            return x
        domain = ranges.intersection(x.ranges(), allowed)
        if ranges.size(domain) == x.size:
            return x
        is_allowed = self.membership(x, allowed)
        self.defined_only_if(node, is_allowed)
        if not domain:
            return self.constant(fallback)
        safe = self.variable(domain)
        self.clause([~is_allowed, linear.reify_linear(self, linear.Form({safe: 1, x: -1}, "==", 0))])
        self.clause([is_allowed, self.equals(safe, safe.min)])
        return safe
