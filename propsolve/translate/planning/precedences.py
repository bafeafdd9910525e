"""Reads comparisons of times as arcs and windows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from propsolve.expressions.arithmetic import Conditional, Max, Min
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import And, Comparison, InRanges, Not, Or
from propsolve.translate.forms import NORMAL_FORMS
from propsolve.translate.local.followers import Form
from propsolve.translate.planning.activities import Activities, Activity

EVERY_MODE = -1
MAX_MASKED = 63
# How many inequalities a comparison may open into, beyond one for each term of its largest `Max`.
MAX_OPENED = 10_000
OPPOSITES = {"<=": ">", "<": ">=", ">=": "<", ">": "<=", "==": "!=", "!=": "=="}


class Unread(Exception):
    """The constraint is no set of precedences."""


class Inequality(NamedTuple):
    """The sum is at most 0, unless one of the `excuses` holds."""

    weights: dict[Any, int]
    constant: int
    excuses: tuple[Expression, ...] = ()


class Point(NamedTuple):
    """The start or the end of an activity, in some of its modes. Without an activity, it is time 0."""

    activity: Activity | None
    at_end: int = 0
    modes: int = EVERY_MODE


class Precedence(NamedTuple):
    source: Point
    target: Point
    lag: int


class PrecedenceReader:
    """A variable that belongs to no task, and is compared with times, becomes an activity that uses nothing."""

    def __init__(self, activities: Activities, taken: Any) -> None:
        """`taken` holds the own variables of the activities."""
        self.activities = activities
        self.followers = activities.followers
        self.taken = taken

    def read(self, node: Expression, excuses: tuple[Expression, ...] = ()) -> list[Precedence]:
        return [each for inequality in self.inequalities(node, excuses) for each in self.precedences(inequality)]

    # From constraints to inequalities

    def is_time(self, x: Any) -> bool:
        if x in self.activities.by_start:
            return True
        return type(x) is Variable and x.ub - x.lb > 1 and x not in self.taken and x not in self.activities.aliases

    def is_timed(self, node: Expression) -> bool:
        return (bases := self.followers.bases([node])) is None or any(map(self.is_time, bases))

    def split(self, node: Or) -> tuple[list[Expression], tuple[Expression, ...]]:
        """The parts of a disjunction that speak of times, and the others."""
        parts, timed, others = [*node.args], [], []
        for each in parts:
            if type(part := self.followers.resolved(each)) is Or and len(parts) < 16:
                parts += part.args
            elif type(part) is Not and type(inner := self.followers.resolved(part.args[0])) is And and len(parts) < 16:
                parts += [~condition for condition in inner.args]
            elif self.is_timed(part):
                timed.append(part)
            else:
                others.append(part)
        return timed, tuple(others)

    def inequalities(self, root: Expression, excuses: tuple[Expression, ...] = ()) -> list[Inequality]:
        found: list[Inequality] = []
        waiting: list[tuple[Any, tuple[Expression, ...], bool]] = [(root, excuses, False)]
        for written, excuses, is_denied in waiting:
            node: Any = self.followers.resolved(written)
            kind = type(node)
            if len(waiting) > MAX_OPENED:
                raise Unread
            if kind is Comparison:
                symbol, sign, loss = NORMAL_FORMS[OPPOSITES[node.symbol] if is_denied else node.symbol]
                # What is undefined makes a denied comparison true.
                if symbol == "!=" or (is_denied and not all(type(x) is Variable for x in self.form(node.args, 1)[0])):
                    raise Unread
                for side in (sign, -sign) if symbol == "==" else (sign,):
                    weights, constant = self.form(node.args, side)
                    found += self.opened(Inequality(weights, constant + loss, excuses))
            elif kind is Not:
                waiting.append((node.args[0], excuses, not is_denied))
            elif kind is And and not is_denied:
                waiting += [(each, excuses, False) for each in node.args]
            elif kind is Or and not is_denied and len((parts := self.split(node))[0]) == 1:
                waiting.append((parts[0][0], excuses + parts[1], False))
            elif kind is InRanges and not is_denied and len(node.ranges) == 1:
                waiting.append(
                    (And(node.args[0] >= node.ranges[0][0], node.args[0] <= node.ranges[0][1]), excuses, False)
                )
            else:
                raise Unread
        return found

    def form(self, sides: Sequence[Expression], sign: int) -> Form:
        if (form := self.followers.form(sides, (sign, -sign)[: len(sides)])) is None:
            raise Unread
        return form

    def opened(self, first: Inequality) -> Iterator[Inequality]:
        """The largest of some times is early enough if each of them is."""
        waiting, most = [first], MAX_OPENED
        for weights, constant, excuses in waiting:
            for leaf, weight in weights.items():
                if not leaf.args or not self.is_timed(leaf):
                    continue
                if type(leaf) is (Max if weight > 0 else Min):
                    cases, most = [(each, excuses) for each in leaf.args], max(most, MAX_OPENED + len(leaf.args))
                elif isinstance(leaf, Conditional):
                    condition, then, otherwise = leaf.args
                    is_implied = self.is_at_most(otherwise, then) if weight > 0 else self.is_at_most(then, otherwise)
                    cases = [
                        (then, (*excuses, ~condition)),
                        (otherwise, excuses if is_implied else (*excuses, condition)),
                    ]
                else:
                    raise Unread
                for case, unless in cases:
                    terms, shift = self.form([case], weight)
                    for x, factor in weights.items():
                        if x is not leaf:
                            terms[x] = terms.get(x, 0) + factor
                    waiting.append(Inequality(terms, constant + shift, unless))
                if len(waiting) > 2 * most:
                    raise Unread
                break
            else:
                yield Inequality(weights, constant, excuses)

    def is_at_most(self, first: Expression, second: Expression) -> bool:
        """As far as the domains show."""
        weights, constant = self.form((first, second), 1)
        if any(type(x) is not Variable for x in weights):
            return False
        return constant + sum(weight * (x.ub if weight > 0 else x.lb) for x, weight in weights.items()) <= 0

    # From inequalities to precedences

    def precedences(self, inequality: Inequality) -> Iterator[Precedence]:
        """One for each value that the modes give to the other terms."""
        (weights, constant), excuses = self.activities.chains.rewritten(inequality[:2]), inequality.excuses
        ends: dict[int, Activity] = {}
        terms = {}
        for x, weight in weights.items():
            if not self.is_time(x):
                terms[x] = weight
            elif weight in ends or abs(weight) > 1:
                raise Unread
            elif weight:
                ends[weight] = self.activities.by_start.get(x) or self.activities.new_moment(x)
        if not ends:
            raise Unread
        if not terms and not excuses:
            yield Precedence(Point(ends.get(1)), Point(ends.get(-1)), constant)
            return
        left = [each for each in excuses if type(each) is not Constant or each.value]
        sources, targets = (self.points(ends.get(sign), sign, terms, left) for sign in (1, -1))
        if terms or left:
            raise Unread
        for source, before in sources:
            for target, after in targets:
                yield Precedence(source, target, constant + before + after)

    def points(
        self, activity: Activity | None, sign: int, terms: dict[Any, int], excuses: list[Expression]
    ) -> list[tuple[Point, int]]:
        """Takes the terms and the excuses that its modes decide, and says what those add in which modes."""
        if activity is None:
            return [(Point(None), 0)]
        length = activity.length[0]
        at_end = int(bool(length) and all(terms.get(x) == sign * weight for x, weight in length.items()))
        for x in length if at_end else ():
            del terms[x]
        fixed = activity.own - activity.stretched
        own = {x: terms.pop(x) for x in list(terms) if self.depends_only_on(x, fixed)}
        unless = [each for each in excuses if self.depends_only_on(each, fixed)]
        excuses[:] = [each for each in excuses if not any(each is other for other in unless)]
        shift = -sign * activity.length[1] * at_end
        if not own and not unless:
            return [(Point(activity, at_end), shift)]
        added: list[Any] = [each.total((own, shift)) for each in activity.settings]
        if None in added:
            raise Unread
        beyond = [value - sign * mode.shortest for value, mode in zip(added, activity.modes, strict=True)]
        if not at_end and not activity.stretched and len(set(beyond)) < len(set(added)):
            at_end, added = 1, beyond
        masks: dict[Any, int] = defaultdict(int)
        for place, setting in enumerate(activity.settings):
            if not any(map(setting.of, unless)):
                masks[added[place]] |= 1 << place
        if list(masks.values()) == [(1 << len(added)) - 1]:
            return [(Point(activity, at_end), added[0])]
        if len(added) > MAX_MASKED:
            raise Unread
        return [(Point(activity, at_end, mask), value) for value, mask in masks.items()]

    def depends_only_on(self, node: Expression, variables: frozenset[Variable]) -> bool:
        return (bases := self.followers.bases([node])) is not None and bases <= variables
