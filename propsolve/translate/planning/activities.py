"""The tasks of a model, gathered by their start variables, with what each demands of the resources."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from propcore.constants import LIMIT
from propcore.planning import project, roles
from propsolve.constraints.sequences.previous import Order, Previous, SetupTime
from propsolve.expressions import making, walk
from propsolve.expressions.base import Constant, Expression, Variable, as_expression
from propsolve.support import ranges
from propsolve.translate.local.followers import Followers, Form, Setting
from propsolve.translate.local.stages import Unreadable
from propsolve.translate.local.sums import MAX_VALUE
from propsolve.translate.planning.chains import Chains
from propsolve.translate.records import Choice, Opening, Records, Resource, Stock

ONE = as_expression(1)
FAR = project.far()
NO_OFFSET: Form = {}, 0


class Claim(NamedTuple):
    """A resource is needed from `offset` after the start, if `present`: for a `duration`, or with none for ever."""

    resource: int
    offset: Form
    duration: Form | None
    demand: Expression
    present: Expression
    place: int = 0
    is_strict: bool = False
    role: int = roles.HOLDS
    variable: int = -1
    position: int = -1


class Alias(NamedTuple):
    """While `present` holds, the start of an option is `shift` after the variable `anchor`."""

    anchor: Variable
    shift: int
    present: Expression


class Activity:
    """A task of the project while it is being read. Without a start `variable`, it is fixed or only makes a choice.

    Its `own` variables are the bases that its claims depend on. Each mode gives them the values in one of `settings`,
    but for those that are `stretched`: they are its length, which may grow.
    """

    __slots__ = "choice", "claims", "length", "modes", "number", "own", "settings", "stretched", "variable", "window"

    def __init__(self, variable: Variable | None, time: int = 0) -> None:
        self.variable = variable
        first, last = (time, time) if variable is None else (variable.lb, variable.ub)
        if abs(first) > MAX_VALUE >> 2:
            raise Unreadable("its times are too large")
        # The earliest and the latest start, then the same for its end.
        self.window = [first, min(last, MAX_VALUE >> 2), -FAR, FAR]
        self.claims: list[Claim] = []
        self.choice: Choice | None = None
        self.own: frozenset[Variable] = frozenset()
        self.stretched: frozenset[Variable] = frozenset()
        self.length: Form = {}, 0
        self.settings: list[Setting] = []
        self.modes: list[project.Mode] = []
        self.number = -1


def leaves(expressions: Iterable[Expression]) -> set[Variable]:
    return set(walk.variables_in([each for each in expressions if type(each) is not Constant]))


def starts_and_measures(records: Records) -> tuple[set[Variable], set[Variable]]:
    """The variables in starts, and those in durations, demands and flags."""
    tasks = [task for each in records.resources if each.constraint is not None for task in each.tasks]
    tasks += [task for each in records.choices for task in (each.task, *each.options)]
    tasks += [each.task for each in records.openings]
    measures = leaves([part for task in tasks for part in task[1:]])
    measures |= leaves([each.work for each in records.openings if each.work is not None])
    measures |= leaves([part for each in records.resources for part in each.demands or ()])
    measures |= leaves([part for each in records.stocks for part in (*each.changes, *each.flags)])
    starts = leaves([task.start for task in tasks]) | leaves([time for each in records.stocks for time in each.times])
    return starts - measures, measures


class Activities:
    """`by_start` has them by variable, and `all` in the order of reading. `read` are the constraints that they cover.

    An option of an `Alternative` may have a start of its own, which is then among the `aliases`. A plan gives values to
    the `extra` variables too: the starts in `chains`, and the `stand_ins` of the tasks before others and their setups.
    """

    def __init__(self, records: Records, followers: Followers, variables: Sequence[Variable]) -> None:
        self.followers = followers
        self.variables = variables
        self.all: list[Activity] = []
        self.by_start: dict[Any, Activity] = {}
        self.aliases: dict[Any, Alias] = {}
        self.resources: list[project.Resource] = []
        self.machines: set[int] = set()
        self.stocks: set[int] = set()
        self.read: set[Expression] = set()
        self.forms: dict[Expression, Form | None] = {}
        self.extra: list[Variable] = []
        self.chains = Chains(self.new_extra)
        for choice in records.choices:
            self.read_choice(choice)
        self.stand_ins: dict[Expression, Expression] = {}
        self.calendars: dict[Any, int] = {}
        # For each machine that notes the task before, its first extra variable.
        self.followed: dict[Order, int] = {}
        for resource in sorted(records.resources, key=lambda each: bool(each.setup_tasks)):
            if resource.constraint is not None:
                self.read_resource(resource)
        for opening in records.openings:
            self.read_opening(opening)
        for stock in records.stocks:
            self.read_stock(stock)

    def new(self, variable: Variable | None, time: int = 0) -> Activity:
        self.all.append(activity := Activity(variable, time))
        if variable is not None:
            self.by_start[variable] = activity
        return activity

    def new_extra(self, domain: ranges.Ranges) -> Variable:
        self.extra.append(making.variable(Variable, None, domain, len(self.variables) + len(self.extra), b""))
        return self.extra[-1]

    def new_moment(self, variable: Variable | None) -> Activity:
        """One that takes no time and uses nothing."""
        activity = self.new(variable)
        activity.settings = [self.setting({})]
        activity.modes = [project.Mode(0, 0, [], [] if variable is None else [(variable.position, 1, 0, 0)])]
        return activity

    def new_resource(self, capacity: int, setups: Any = None, firsts: Any = None, room: int = -1) -> int:
        matrix = None if setups is None else np.minimum(np.array(setups, np.int64), MAX_VALUE)
        firsts = firsts and [min(each, MAX_VALUE) for each in firsts]
        self.resources.append(project.Resource(capacity, [], matrix, firsts, min(room, MAX_VALUE)))
        return len(self.resources) - 1

    def calendar(self, closed: ranges.Ranges) -> int:
        """A resource that is blocked at these instants, and that nothing books."""
        if closed not in self.calendars:
            self.calendars[closed] = self.new_resource(0)
            blocks = [
                (max(first, -FAR), min(last + 1, FAR), 1, 0) for first, last in closed if first < FAR and last >= -FAR
            ]
            self.resources[-1].blocks.extend(blocks)  # type: ignore[attr-defined]
        return self.calendars[closed]

    def form(self, node: Any) -> Form | None:
        if type(node) is Constant:
            return {}, node.value
        if node not in self.forms:
            self.forms[node] = self.followers.form([node], [1])
        return self.forms[node]

    def anchored(self, start: Expression) -> tuple[Variable | None, Form] | None:
        """The variable in a start, if any, and what is added to it."""
        if (
            type(start) is Variable
            and start in self.followers.starts
            and start not in self.aliases
            and start.lb < start.ub
        ):
            return start, NO_OFFSET
        if (form := self.form(start)) is None:
            return None
        anchors = [x for x in form[0] if x in self.followers.starts]
        if len(anchors) > 1 or (anchors and (form[0][anchors[0]] != 1 or anchors[0] in self.aliases)):
            return None
        if not anchors:
            return None, form
        return anchors[0], ({x: weight for x, weight in form[0].items() if x is not anchors[0]}, form[1])

    def timeless(self, nodes: Sequence[Expression]) -> frozenset[Variable] | None:
        """Their bases, unless they depend on a start."""
        nodes = [node for node in nodes if type(node) is not Constant]
        bases = self.followers.bases(nodes) if nodes else frozenset()
        return bases if bases is not None and self.followers.starts.isdisjoint(bases) else None

    def read_choice(self, choice: Choice) -> None:
        task, options, _ = choice
        anchor, offset = self.anchored(task.start) or (None, None)
        own = self.timeless([part for each in (task, *options) for part in each[1:]])
        length = self.form(task.duration)
        if anchor is None or offset is None or own is None or length is None:
            return
        if (
            start := self.chains.start_for(anchor, offset, length, bool(offset[0]) or anchor in self.by_start)
        ) is not None:
            anchor, offset = start, NO_OFFSET
        if anchor in self.by_start:
            return
        apart = {each.start: each.present for each in options if self.form(each.start) != self.form(task.start)}
        if all(type(x) is Variable and x in self.followers.starts and x.lb < x.ub for x in apart):
            is_shared = len(apart) < sum(each.start in apart for each in options)
            if (
                not is_shared
                and anchor not in apart
                and not any(x in self.by_start or x in self.aliases for x in apart)
            ):
                self.aliases |= {x: Alias(anchor, offset[1], flag) for x, flag in apart.items()}
                activity = self.new(anchor)
                activity.choice, activity.own, activity.length = choice, own, length
                self.read.add(choice.constraint)

    def read_resource(self, resource: Resource) -> None:
        """A capacity that is a variable counts with its largest value, and is then checked among the rules."""
        limit = self.followers.resolved(resource.capacity)
        if not isinstance(limit, Constant | Variable):
            return
        capacity = min(limit.ub if isinstance(limit, Variable) else limit.value, MAX_VALUE)
        order, batching = resource.order, resource.batching
        table, families, firsts = order.setups if order else (None, batching.families if batching else (), None)
        first = self.follow(order, resource) if order else -1
        has_setups = resource.setups or firsts or first >= 0
        number = self.new_resource(capacity, table if has_setups else None, firsts, batching.room if batching else -1)
        if batching:
            spans = batching.machines.spans(-FAR, FAR)
            blocks = [(max(a, -FAR), b, capacity - count, 0) for a, b, count in spans if count < capacity]
            self.resources[number].blocks.extend(blocks)  # type: ignore[attr-defined]
        elif capacity == 1:
            self.machines.add(number)
        is_whole = capacity >= 0 and self.form(limit) == ({}, capacity)
        role = roles.BATCHES if batching else roles.FOLLOWS if first >= 0 else roles.HOLDS
        for place, (start, duration, present) in enumerate(resource.tasks):
            demand = ONE if resource.demands is None else resource.demands[place]
            family = families[place] if has_setups or batching else 0
            details = family, resource.is_strict, role, first + 2 * place if first >= 0 else -1, place
            length = self.form(duration)
            is_whole &= length is not None and self.claim(
                start, Claim(number, length, length, demand, present, *details)
            )
        for time, present, demand in resource.setup_tasks:
            first = self.followed.get(time.order, -1)
            claim = Claim(number, NO_OFFSET, NO_OFFSET, demand, present, 0, False, roles.SETS_UP, first + 2 * time.task)
            is_whole &= first >= 0 and self.claim(time.args[time.task], claim)
        if is_whole and resource.constraint is not None:
            self.read.add(resource.constraint)

    def follow(self, order: Order, resource: Resource) -> int:
        """The first of two extra variables for each task, if the model asks for the order and no task is fixed."""
        if (
            not order.is_asked
            or order in self.followed
            or any((self.anchored(task.start) or [None])[0] is None for task in resource.tasks)
        ):
            return -1
        first = self.followed[order] = len(self.variables) + len(self.extra)
        longest = min(max(*map(max, order.setups.table), *order.setups.firsts or [0]), MAX_VALUE >> 2)
        for task in range(order.count):
            for kind, domain in ((Previous, (-1, order.count - 1)), (SetupTime, (0, longest))):
                stand_in = self.new_extra((domain,))
                if (node := order.nodes.get((kind, task))) is not None:
                    self.stand_ins[node] = stand_in
        return first

    def read_opening(self, opening: Opening) -> None:
        (start, duration, present), work, instants, constraint = opening
        role = roles.AVOIDS if work is None else roles.PAUSES
        if (length := self.form(duration)) is not None:
            claim = Claim(
                self.calendar(tuple(ranges.complement(instants))),
                length,
                length,
                ONE if work is None else work,
                present,
                role=role,
            )
            if self.claim(start, claim):
                self.read.add(constraint)

    def read_stock(self, stock: Stock) -> None:
        """Each side of a reservoir is a resource, which each event takes from or gives to for ever."""
        forms = [self.form(each) for each in stock.levels]
        if any(form is None or form[0] for form in forms):
            return
        low, high, initial = (form[1] for form in forms if form)
        is_whole = low <= initial <= high
        for limit, room, sign in ((high, high - initial, 1), (low, initial - low, -1)):
            if abs(limit) < LIMIT:
                self.stocks.add(number := self.new_resource(min(room, MAX_VALUE)))
                for time, change, flag in zip(stock.times, stock.changes, stock.flags, strict=True):
                    is_whole &= self.claim(time, Claim(number, ({}, 0), None, change if sign > 0 else -change, flag))
        if is_whole:
            self.read.add(stock.constraint)

    def claim(self, start: Expression, claim: Claim) -> bool:
        """Give it its offset, and to the activity with this start. Returns False if there can be none."""
        if (alias := self.aliases.get(start)) and alias.present is claim.present:
            start = alias.anchor + alias.shift
        anchor, offset = self.anchored(start) or (None, None)
        if anchor is not None and offset is not None and claim.duration is not None:
            is_whole = claim.role in (roles.PAUSES, roles.BATCHES, roles.FOLLOWS)
            if (chained := self.chains.start_for(anchor, offset, claim.duration, is_whole)) is not None:
                anchor, offset = chained, NO_OFFSET
        if offset is None or (own := self.timeless([*parts_of(claim, offset)])) is None:
            return False
        if anchor is None and offset[0]:
            return False
        if anchor is None and not own:
            return claim.role == roles.HOLDS and self.block(claim, offset[1])
        activity = self.by_start.get(anchor) or self.new(anchor)
        if (
            not activity.claims
            and activity.choice is None
            and claim.duration is not None
            and claim.role != roles.SETS_UP
        ):
            activity.length = claim.duration
        activity.claims.append(Claim(claim.resource, offset, *claim[2:]))
        activity.own |= own
        return True

    def block(self, claim: Claim, begin: int) -> bool:
        setting = self.setting({})
        length = FAR if claim.duration is None else setting.total(claim.duration)
        demand = setting.of(claim.demand)
        if length is None or demand is None or (claim.duration and min(length, demand) < 0):
            return False
        if max(abs(begin), abs(demand), length if claim.duration else 0) > MAX_VALUE or (
            claim.is_strict and not length
        ):
            return False
        if length and demand and setting.of(claim.present):
            blocks: Any = self.resources[claim.resource].blocks
            blocks.append((begin, FAR if claim.duration is None else begin + length, demand, claim.place))
        return True

    def setting(self, chosen: dict[int, int]) -> Setting:
        return Setting(chosen, self.followers, self.variables)


def parts_of(claim: Claim, offset: Form) -> Iterator[Expression]:
    yield from (*offset[0], *(claim.duration[0] if claim.duration else ()), claim.demand, claim.present)
