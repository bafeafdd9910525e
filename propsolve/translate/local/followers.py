"""The variables that follow from others by an equation, and sums with those variables replaced."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from propsolve.constraints.base import Wrapper
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Constant, Expression, Variable, as_expression
from propsolve.expressions.evaluation import Evaluator
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.translate.forms import linear_form

# The weight of each leaf of a sum, and its constant.
Form: TypeAlias = tuple[dict[Any, int], int]
# For some variables: an expression that each may as well equal, and the constraints that then hold anyway.
Definitions: TypeAlias = dict[Expression, tuple[Expression, Sequence[Expression]]]
# A sum that opens into more parts is left as it is, and so is an expression with more bases or deeper definitions.
MAX_PARTS = 256
MAX_BASES = 300
MAX_DEPTH = 30


def conjuncts(constraints: Iterable[Expression]) -> Iterator[Expression]:
    waiting = list(constraints)
    for node in waiting:
        if type(node) is And or isinstance(node, Wrapper):
            waiting += node.args
        else:
            yield node


class Followers:
    """`definitions` has the expression of each follower, after those of the followers in it. The others are *bases*.

    No variable in `starts` follows, and one in `measures`, such as a duration, only if it does so without a start.
    `constraints` are those that define nothing, and those that keep each follower within its domain.
    """

    def __init__(
        self,
        constraints: Sequence[Expression],
        starts: set[Variable],
        measures: set[Variable],
        given: Definitions | None = None,
    ) -> None:
        self.starts, self.measures = starts, measures
        self.definitions: dict[Expression, Expression] = {}
        self.known: dict[Expression, frozenset[Variable] | None] = {}
        found = dict(given or {})
        taken = {node for _, nodes in found.values() for node in nodes}
        for node in constraints:
            if type(node) is Comparison and node.symbol == "==" and node not in taken:
                if solved := self.solve(node, found):
                    found[solved[0]] = solved[1], [node]
        found = self.order_flags(constraints) | found
        self.keep_acyclic({x: expression for x, (expression, _) in found.items()})
        used = {node for x in self.definitions for node in found[x][1]}
        used.difference_update(node for x in found if x not in self.definitions for node in found[x][1])
        self.constraints = [node for node in constraints if node not in used]
        for x, expression in self.definitions.items():
            self.constraints += self.domain_rules(x, expression)

    def add(self, definitions: dict[Expression, Expression]) -> None:
        """Let some of the bases follow too."""
        if definitions:
            found, self.definitions, self.known = definitions | self.definitions, {}, {}
            self.keep_acyclic(found)

    def solve(self, node: Comparison, taken: Collection[Expression]) -> tuple[Variable, Expression] | None:
        if (form := self.form(node.args, (1, -1))) is None:
            sides = [pair for pair in (node.args, node.args[::-1]) if type(pair[0]) is Variable]
            return next((pair for pair in sides if pair[0] not in taken and pair[0] not in self.starts), None)  # type: ignore[return-value]
        weights, constant = form
        if len(weights) > 2 and all(type(x) is Variable and x.is_boolean for x in weights):
            return None
        is_timed = any(x in self.starts for x in walk.variables_in([node]))
        free = [
            x
            for x, weight in weights.items()
            if type(x) is Variable and abs(weight) == 1 and x not in taken and x not in self.starts
        ]
        if not (free := [x for x in free if not (is_timed and x in self.measures)]):
            return None
        x = max(free, key=lambda x: (x not in self.measures, any(x is side for side in node.args), x.ub - x.lb))
        sign = -weights.pop(x)
        if (constant, len(weights)) == (0, 1) and sign * sum(weights.values()) == 1:
            return x, next(iter(weights))
        return x, Linear((*weights, as_expression(constant)), (*(sign * each for each in weights.values()), sign))

    def order_flags(self, constraints: Sequence[Expression]) -> Definitions:
        """A flag that implies one comparison, while its negation implies another, may as well be the first."""
        implied, denied = {}, set()
        for node in constraints:
            if type(node) is Or and len(node.args) == 2:
                flag, other = node.args[::-1] if type(node.args[0]) is Comparison else node.args
                negations = 0
                while type(flag) is Not:
                    flag, negations = flag.args[0], negations + 1
                if type(flag) is Variable and type(other) is Comparison and flag not in self.measures:
                    if negations % 2:
                        implied[flag] = other, [node]
                    else:
                        denied.add(flag)
        return {flag: each for flag, each in implied.items() if flag in denied and flag not in self.starts}

    def keep_acyclic(self, found: dict[Expression, Expression]) -> None:
        scopes = {x: walk.scope(expression) for x, expression in found.items()}
        depths: dict[Expression, int] = {}
        for x in walk.postorder(found, lambda each: [y for y in scopes[each] if y in found]):
            # One that comes before a variable of its own definition closes a cycle.
            if all(y in depths or y not in found for y in scopes[x]):
                depths[x] = 1 + max([depths.get(y, 0) for y in scopes[x]], default=0)
                self.known[x] = self.bases(scopes[x]) if depths[x] < MAX_DEPTH else None
                self.definitions[x] = found[x]
            else:
                depths[x] = 0

    def domain_rules(self, x: Any, expression: Expression) -> list[Expression]:
        if isinstance(expression, Linear) and len(x.ranges) == 1:
            return [x >= x.lb, x <= x.ub]
        is_any_truth = expression.is_boolean and x.ranges == ((0, 1),) and type(expression) is not Variable
        return [] if is_any_truth else [InRanges((x,), x.ranges)]

    def bases(self, roots: Sequence[Expression]) -> frozenset[Variable] | None:
        """Those that are not fixed, on which the expressions depend; None if there are very many."""
        found: set[Variable] = set()
        for x in walk.variables_in(roots):
            if x not in self.known:
                if x.lb < x.ub:
                    found.add(x)
            elif (below := self.known[x]) is None or len(found) > MAX_BASES:
                return None
            else:
                found |= below
        return frozenset(found) if len(found) <= MAX_BASES else None

    def resolved(self, node: Expression) -> Expression:
        while node in self.definitions:
            node = self.definitions[node]
        return node

    def form(self, parts: Iterable[Expression], factors: Iterable[int]) -> Form | None:
        """A weighted sum, with followers replaced and fixed variables in the constant."""
        weights: dict[Any, int] = {}
        nodes: list[Any] = list(parts)
        scales, constant, definitions = list(factors), 0, self.definitions
        for node, weight in zip(nodes, scales, strict=True):
            while (kind := type(node)) is Variable and node in definitions:
                node = definitions[node]
            if kind is Constant:
                constant += weight * node.value
            elif kind is Variable and node.ranges[0][0] == node.ranges[-1][1]:
                constant += weight * node.lb
            elif kind is Variable or not isinstance(node, Linear):
                weights[node] = weights.get(node, 0) + weight
            elif len(nodes) > MAX_PARTS:
                return None
            else:
                nodes += node.args
                scales += [weight * each for each in node.coefficients]
        # Any other leaf must still be defined.
        return {x: weight for x, weight in weights.items() if weight or type(x) is not Variable}, constant

    def objective(self, parts: Sequence[tuple[Expression, int]]) -> tuple[dict[Expression, int], int, dict[Any, Any]]:
        """A sum of any length, as `form` gives it; and for the definition of each follower in it, that follower."""
        weights, constant = linear_form(parts)
        named: dict[Any, Any] = {}
        while inner := [x for x in weights if x in self.definitions] if self.definitions else []:
            named |= {self.definitions[x]: x for x in inner}
            terms, shift = linear_form([(self.definitions[x], weights.pop(x)) for x in inner])
            constant += shift
            for leaf, weight in terms.items():
                weights[leaf] = weights.get(leaf, 0) + weight
        return weights, constant, named

    def complete(self, values: list[Any]) -> bool:
        """Fill in the followers. Returns False if one is undefined."""
        evaluator = Evaluator(values)
        for x, expression in self.definitions.items():
            if (value := evaluator.of(expression)) is None:
                return False
            values[x.position] = int(value)  # type: ignore[attr-defined]
        return True


class Setting:
    """The values of a few bases, by position. Any other has its least value, and followers are computed."""

    def __init__(self, chosen: dict[int, int], followers: Followers, variables: Sequence[Variable]) -> None:
        self.chosen, self.definitions, self.variables = chosen, followers.definitions, variables

    def __getitem__(self, position: int) -> int | None:
        if position in self.chosen:
            return self.chosen[position]
        x = self.variables[position]
        return self.of(self.definitions[x]) if x in self.definitions else x.lb

    def of(self, node: Any) -> Any:
        """None where it is undefined."""
        kind = type(node)
        if kind is Constant:
            return node.value
        return self[node.position] if kind is Variable else Evaluator(self).of(node)  # type: ignore[arg-type]

    def total(self, form: Form) -> int | None:
        weights, total = form
        for leaf, weight in weights.items():
            if (value := self.of(leaf)) is None:
                return None
            total += weight * value
        return total
