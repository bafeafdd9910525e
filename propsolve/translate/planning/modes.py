"""Lists the modes of each activity: the values that its own variables can take together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from propcore.planning import roles
from propcore.planning.project import Mode, Use
from propsolve.constraints.custom import Custom
from propsolve.constraints.tables import Table
from propsolve.expressions import walk
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.logic import Comparison, Or
from propsolve.support import ranges
from propsolve.translate.local.followers import Setting
from propsolve.translate.local.stages import Unreadable
from propsolve.translate.local.sums import MAX_VALUE
from propsolve.translate.planning.activities import FAR, Activities, Activity, Claim
from propsolve.translate.records import Task

# The values of an activity's own variables that are tried, and the modes that are kept.
MAX_TRIED = 4096
MAX_MODES = 256
TOO_MANY = "a task can be done in too many ways"
Rows = list[dict[int, int]]


class Tie(NamedTuple):
    """In one mode: the lengths that can grow together, up to `longest`, and the option of an `Alternative`."""

    stretched: Sequence[Variable] = ()
    longest: int = 0
    option: Task | None = None


class ModeLister:
    """A constraint on the own variables of one activity is met by each of its modes, and so joins those that are read.

    It stays `exact` while every solution of the model has its mode, with uses that last no longer than they must.
    """

    def __init__(self, activities: Activities, constraints: Sequence[Expression]) -> None:
        self.activities = activities
        self.followers = activities.followers
        self.owners = Counter(x for each in activities.all for x in each.own)
        self.rules: dict[Variable, list[tuple[Expression, frozenset[Variable]]]] = defaultdict(list)
        self.is_exact = True
        self.blank = activities.setting({})
        for node in constraints if self.owners else ():
            if not isinstance(node, Custom) and (scope := activities.timeless([node])):
                for x in scope:
                    self.rules[x].append((node, scope))

    def list_modes(self, activity: Activity) -> None:
        if not activity.own:
            claims = [claim for claim in activity.claims if self.blank.of(claim.present)]
            if tie := self.tie(activity, self.blank, set(), self.options_of(activity)) if activity.choice else Tie():
                mode = self.mode(activity, self.blank, tie, claims)
                activity.settings, activity.modes = [self.blank], [mode] if mode else []
        else:
            self.enumerate(activity)
        if not activity.modes:
            raise Unreadable("a task fits nowhere")
        if activity.choice is None and not activity.stretched and activity.own:
            if not any(use.role > roles.AVOIDS for mode in activity.modes for use in mode.uses):
                activity.modes, activity.length = list(map(ending_with_uses, activity.modes)), ({}, 0)
        if any(use.role == roles.BATCHES for mode in activity.modes for use in mode.uses):
            activity.modes, activity.settings = [*activity.modes, *map(joining, activity.modes)], 2 * activity.settings

    def enumerate(self, activity: Activity) -> None:
        self.widen(activity)
        rules = {
            node: scope for x in by_position(activity.own) for node, scope in self.rules[x] if scope <= activity.own
        }
        lengths = self.lengths_of(activity, frozenset().union(*rules.values()))
        options, claims = self.options_of(activity), Gates(activity.claims, activity.own)
        shared = {x.position: x.lb for x in by_position(activity.own) if self.owners[x] > 1}
        for chosen in self.combinations(activity, lengths, rules):
            setting = self.activities.setting(shared | chosen)
            if all(map(setting.of, rules)) and (tie := self.tie(activity, setting, lengths, options)):
                if mode := self.mode(activity, setting, tie, claims.open_in(setting)):
                    activity.settings.append(setting)
                    activity.modes.append(mode)
        if len(activity.modes) > MAX_MODES:
            step = -(-len(activity.modes) // MAX_MODES)
            activity.settings, activity.modes, self.is_exact = activity.settings[::step], activity.modes[::step], False
        self.activities.read.update(rules)

    def options_of(self, activity: Activity) -> Gates:
        return Gates(activity.choice.options if activity.choice else (), activity.own)

    def widen(self, activity: Activity) -> None:
        """A variable that only steers its own ones, such as the number of a mode in a table, is its own too."""
        for x in by_position(activity.own):
            for node, scope in self.rules[x]:
                others = [y for y in scope if y not in activity.own]
                is_small = len(others) == 1 and len(scope) <= 3
                is_small = is_small and (ranges.size(others[0].ranges) <= 16 or forced(node, others[0]) is not None)
                if others and (is_small or type(node) is Table) and not any(self.owners[y] for y in others):
                    activity.own |= scope
                    self.owners.update(others)

    def lengths_of(self, activity: Activity, ruled: frozenset[Variable]) -> set[Variable]:
        """The variables that are nothing but its length, or that of an option. They are not listed value by value."""
        durations = [activity.length, *(claim.duration for claim in activity.claims if claim.duration)]
        others: list[Any] = [part for claim in activity.claims for part in (*claim.offset[0], *claim[3:5])]
        whole: list[Any] = [*activity.length[0]] if activity.length[1] == 0 and len(activity.length[0]) == 1 else []
        if choice := activity.choice:
            whole += [each.duration for each in choice.options] if whole else []
            others += [each.present for each in (choice.task, *choice.options)]
            others += [each.duration for each in choice.options if type(each.duration) is not Variable]
        others += [x for weights, _ in durations for x, weight in weights.items() if weight != 1 or x.args]
        barred = ruled | (self.followers.bases(others) or frozenset())
        found = {x for x in whole if x in activity.own and x not in barred and self.owners[x] == 1}
        return found if whole and whole[0] in found else set()

    # The values to try

    def combinations(self, activity: Activity, lengths: set[Variable], rules: Any) -> Rows:
        """Each may leave out variables that have their least value."""
        found: Rows = [{}]
        left = set(activity.own - lengths)
        for scope, rows in self.known_rows(activity, rules):
            if len(set(scope)) == len(scope) and left.issuperset(scope) and len(found) * len(rows) <= MAX_TRIED:
                found = [each | row for each in found for row in rows]
                left.difference_update(scope)
        for x in sorted(by_position(left), key=lambda x: x.ub - x.lb):
            left.remove(x)
            forcing = [each for node, scope in rules.items() if left.isdisjoint(scope) and (each := forced(node, x))]
            found = [row | {x.position: value} for row in found for value in self.values_of(x, row, forcing)]
            if len(found) > MAX_TRIED:
                raise Unreadable(TOO_MANY)
        return found

    def values_of(self, x: Variable, row: dict[int, int], forcing: Sequence[tuple[Expression, int]]) -> Iterable[int]:
        for excuse, value in forcing:
            if not self.activities.setting(row).of(excuse):
                return [value] * ranges.contains(x.ranges, value)
        if ranges.size(x.ranges) > MAX_TRIED:
            raise Unreadable(TOO_MANY)
        return ranges.values(x.ranges)

    def known_rows(self, activity: Activity, rules: Any) -> Iterator[tuple[list[Any], Rows]]:
        """Variables that can take few values together: flags of which at most one is 1, and the scope of a table."""
        groups: list[Any] = [([each.present for each in activity.choice.options], True)] if activity.choice else []
        for node in rules:
            if type(node) is Table and not node.forbidden and not node.rows.starred:
                scope: Any = node.args
                if all(type(x) is Variable for x in scope) and len(node.rows.matrix) <= MAX_TRIED:
                    rows = [dict(zip(scope, row, strict=True)) for row in node.rows.matrix.tolist()]
                    rows = [row for row in rows if all(ranges.contains(x.ranges, row[x]) for x in row)]
                    yield [x for x in scope if x.lb < x.ub], [{x.position: row[x] for x in row} for row in rows]
            elif type(node) is Comparison and node.symbol in ("==", "<="):
                weights, constant = self.followers.form(node.args, (1, -1)) or ({}, 0)
                flags = [x for x, weight in weights.items() if weight == 1]
                if constant - (len(weights) - len(flags)) == -1 and set(weights.values()) <= {1, -1}:
                    may_be_empty = node.symbol == "<=" or len(flags) < len(weights)
                    groups.append((flags if all(x.is_boolean for x in weights) else [], may_be_empty))
        for flags, may_be_empty in groups:
            if flags and all(type(x) is Variable and x.ranges == ((0, 1),) for x in flags):
                yield flags, [{x.position: 1} for x in flags] + [{}] * may_be_empty

    # One mode

    def tie(self, activity: Activity, setting: Setting, lengths: set[Variable], options: Gates) -> Tie | None:
        """Give the lengths their least values. None if the options do not allow this setting."""
        whole: list[Any] = [x for x in activity.length[0] if x in lengths]
        taken = options.open_in(setting)
        if activity.choice and len(taken) != setting.of(activity.choice.task.present):
            return None
        tied = list(dict.fromkeys([*whole, *(each.duration for each in taken if each.duration in lengths)]))
        values = {setting.of(each.duration) for each in taken if each.duration not in lengths}
        values |= set() if whole or not taken else {setting.total(activity.length)}
        if None in values or len(values) > 1:
            return None
        domain: ranges.Ranges = tuple((value, value) for value in values) or ((0, MAX_VALUE >> 2),)
        for x in tied:
            is_inside = len(domain) == len(x.ranges) == 1 and x.lb <= domain[0][0] and domain[0][1] <= x.ub
            domain = domain if is_inside else ranges.intersection(domain, x.ranges)
        if not domain:
            return None
        self.is_exact &= len(domain) == 1
        setting.chosen |= {x.position: domain[0][0] for x in tied}
        return Tie(tied if domain[0][0] < domain[0][1] else (), domain[0][1], taken[0] if taken else None)

    def mode(self, activity: Activity, setting: Setting, tie: Tie, claims: Sequence[Claim]) -> Mode | None:
        stretched, longest, option = tie
        if (length := setting.total(activity.length)) is None or length < 0:
            return None
        uses = []
        for claim in claims:
            if (use := self.use(claim, setting, length, bool(stretched))) is None:
                return None
            uses += [use] if use.demand or use.role in (roles.AVOIDS, roles.PAUSES, roles.BATCHES) else []
        if len(uses) > 1 and len({use.resource for use in uses}) < len(uses) and not stretched:
            uses = list(self.stacked(uses, length))
        resources, stocks = self.activities.resources, self.activities.stocks
        followed = {use.variable for use in uses if use.role == roles.FOLLOWS}
        uses = [use for use in uses if use.role != roles.SETS_UP or use.variable in followed]
        for use in uses:
            if use.role == roles.BATCHES and use.demand > resources[use.resource].room:
                return None
            if (
                use.role == roles.HOLDS
                and use.demand > resources[use.resource].capacity
                and length + use.excess > use.offset
            ):
                if use.resource not in stocks:
                    return None
        writes = [] if activity.variable is None else [(activity.variable.position, 1, 0, 0)]
        if option and isinstance(option.start, Variable) and (alias := self.activities.aliases.get(option.start)):
            writes.append((option.start.position, 1, 0, alias.shift))
        if setting.chosen:
            growing = [x.position for x in stretched]
            writes += [(position, -1, 1, 0) for position in growing]
            writes += [(position, 0, 0, value) for position, value in setting.chosen.items() if position not in growing]
            activity.stretched = activity.stretched.union(stretched)
        return Mode(length, longest if stretched else length, uses, writes)

    def use(self, claim: Claim, setting: Setting, length: int, can_grow: bool) -> Use | None:
        """Its demand is 0 if it takes no room. None if the constraint does not allow it."""
        offset, demand = setting.total(claim.offset), setting.of(claim.demand)
        duration = 0 if claim.duration is None else setting.total(claim.duration)
        if offset is None or duration is None or demand is None or (claim.duration and min(duration, demand) < 0):
            return None
        if max(abs(offset), duration, abs(demand), length) > MAX_VALUE >> 2:
            raise Unreadable("its times or demands are too large")
        if claim.duration is None:
            return Use(claim.resource, offset, 2 * FAR, demand)
        if claim.role in (roles.PAUSES, roles.BATCHES, roles.FOLLOWS) and (
            offset or (duration != length and claim.role != roles.FOLLOWS)
        ):
            raise Unreadable("a task has a pause, a run or a task before it for only a part of its time")
        if claim.role == roles.SETS_UP:
            return Use(claim.resource, 0, 0, demand, 0, claim.role, claim.variable)
        if claim.role in (roles.AVOIDS, roles.PAUSES):
            return Use(
                claim.resource, offset, offset + duration - length, demand * (claim.role == roles.PAUSES), 0, claim.role
            )
        if duration == 0 and claim.is_strict:
            duration, self.is_exact = 1, False
        if not (duration or can_grow):
            return Use(claim.resource, offset, 0, 0)
        return Use(claim.resource, offset, offset + duration - length, demand, claim.place, *claim[7:])

    def stacked(self, uses: Sequence[Use], length: int) -> Iterator[Use]:
        """Uses of one resource as steps that do not overlap, since each is fitted as if it were the only one."""
        changes: dict[int, Counter[int]] = defaultdict(Counter)
        for use in uses:
            if use.role or self.activities.resources[use.resource].setups is not None:
                yield use
            else:
                changes[use.resource][use.offset] += use.demand
                changes[use.resource][2 * FAR + length if use.excess >= FAR else length + use.excess] -= use.demand
        for resource, steps in changes.items():
            times = sorted(steps)
            for (begin, finish), demand in zip(pairwise(times), accumulate(map(steps.get, times)), strict=False):
                if demand:
                    yield Use(resource, begin, finish - length, demand)


class Gates:
    """Items with a condition `present`. Those whose condition is a flag are found without looking at the others."""

    def __init__(self, items: Sequence[Any], own: frozenset[Variable]) -> None:
        self.by_flag: dict[int, list[Any]] = defaultdict(list)
        self.others = []
        for each in items:
            if each.present in own:
                self.by_flag[each.present.position].append(each)
            else:
                self.others.append(each)

    def open_in(self, setting: Setting) -> list[Any]:
        found = [each for each in self.others if setting.of(each.present)]
        return found + [each for flag, value in setting.chosen.items() if value for each in self.by_flag.get(flag, ())]


def ending_with_uses(mode: Mode) -> Mode:
    """Where no one duration is that of the task, it ends when it gives up its last resource."""
    gain = max(max((use.excess for use in mode.uses if use.excess < FAR), default=0), -mode.shortest)
    uses = [use._replace(excess=use.excess - gain) for use in mode.uses] if gain else mode.uses
    return Mode(mode.shortest + gain, mode.shortest + gain, uses, mode.writes)


def joining(mode: Mode) -> Mode:
    """The same, but it waits for a run that it can share."""
    return mode._replace(
        uses=[use._replace(role=roles.JOINS) if use.role == roles.BATCHES else use for use in mode.uses]
    )


def forced(node: Expression, x: Variable) -> tuple[Expression, int] | None:
    """For a constraint such as `flag.implies(x == 3)`: the condition without which x has a value, and that value."""
    for excuse, equation in (node.args, node.args[::-1]) if type(node) is Or and len(node.args) == 2 else ():
        if type(equation) is Comparison and equation.symbol == "==" and not any(y is x for y in walk.scope(excuse)):
            for side, value in (equation.args, equation.args[::-1]):
                if side is x and type(value) is Constant:
                    return excuse, value.value
    return None


def by_position(variables: Any) -> list[Variable]:
    """Sets of variables come in the order of their addresses, which differs from run to run."""
    return sorted(variables, key=lambda x: x.position)
