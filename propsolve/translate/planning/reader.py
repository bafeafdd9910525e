"""Splits a model into a `Project`, which the methods on whole plans know, and the rules that they can only evaluate."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from propcore.clock import Clock
from propcore.local.rules import Rules
from propcore.planning import roles
from propcore.planning.project import Arc, Mode, Project, Task, Use
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import InRanges
from propsolve.problem.snapshot import Problem
from propsolve.support import ranges
from propsolve.translate.local.stages import Unreadable, build_rules
from propsolve.translate.local.sums import MAX_VALUE, Unsuited
from propsolve.translate.planning.activities import FAR, Activities, Activity, starts_and_measures
from propsolve.translate.planning.bounds import load_bound
from propsolve.translate.planning.flattening import followers_in
from propsolve.translate.planning.groups import grouped
from propsolve.translate.planning.modes import ModeLister
from propsolve.translate.planning.pairs import Pairs
from propsolve.translate.planning.precedences import EVERY_MODE, Inequality, Precedence, PrecedenceReader, Unread
from propsolve.translate.records import Records

# A larger cycle of arcs is not placed as one: its arcs that lead back become rules.
MAX_GROUP = 128
# A variable outside the tasks with no more values is a choice, and any other is a time.
MAX_CHOICE = 64


class Reading:
    """The `project` and the `rules` of a problem. Raises `Unreadable` if it has no schedule to speak of.

    If the project has a goal, the cost of a solution is `scale` times its start, plus `shift`.
    """

    def __init__(self, problem: Problem, records: Records, clock: Clock) -> None:
        self.problem = problem
        self.followers = followers_in(problem, *starts_and_measures(records))
        self.activities = activities = Activities(records, self.followers, problem.variables)
        self.lister = ModeLister(activities, self.unread(self.followers.constraints))
        for activity in activities.all:
            self.lister.list_modes(activity)
        self.reader = PrecedenceReader(activities, +self.lister.owners)
        # Each with the constraint that it comes from.
        self.precedences: list[tuple[Precedence, Expression | None]] = []
        self.rest = self.read_constraints([*self.unread(self.followers.constraints), *activities.chains.ties()])
        if sum(any(mode.uses for mode in each.modes) for each in activities.all) < 2:
            raise Unreadable("the model has no tasks that share a resource")
        self.scale, self.shift = 1, 0
        self.goal = self.read_goal()
        self.origin: Activity | None = None
        self.add_free_variables()
        self.add_calendars()
        self.project = self.assemble()
        self.rules = self.build_rules(clock)
        clock.spend(2000 * (len(self.tasks) + len(self.arcs) + len(self.project.modes)))

    def unread(self, constraints: Sequence[Expression]) -> list[Expression]:
        return [node for node in constraints if node not in self.activities.read]

    # Constraints and the objective

    def read_constraints(self, constraints: Sequence[Expression]) -> list[Expression]:
        """Returns those that are left."""
        pairs, left = Pairs(self.reader), []
        for node in constraints:
            try:
                if pairs.take(node) or min([self.take(each, node) for each in self.reader.read(node)], default=1) == 0:
                    left.append(node)
            except Unread:
                left.append(node)
        pairs.make_machines()
        return self.unread(left)

    def take(self, precedence: Precedence, node: Expression | None) -> bool:
        """As an arc or a window. Returns False if it is a deadline for some modes only, which may be missed."""
        (source, from_end, modes), (target, to_end, target_modes), lag = precedence
        if lag < -MAX_VALUE:  # no two times of a plan are so far apart
            return True
        if lag > MAX_VALUE:
            return False
        if target is None:
            assert source is not None
            if modes != EVERY_MODE:
                return source.window[1] + from_end * max(mode.longest for mode in source.modes) + lag <= 0
            source.window[1 + 2 * from_end] = min(source.window[1 + 2 * from_end], -lag)
        elif source is None and target_modes == EVERY_MODE:
            target.window[2 * to_end] = max(target.window[2 * to_end], lag)
        elif source is not None or lag > target.window[0]:
            self.precedences.append((precedence, node))
        return True

    def read_goal(self) -> Activity | None:
        """If the objective is the latest of some times, a new activity starts then."""
        if not self.problem.goals:
            return None
        expression, maximize, _ = self.problem.goals[0]
        weights, constant = self.followers.form([expression], [-1 if maximize else 1]) or ({}, 0)
        scale = max(sum(weights.values()), 1) if len(weights) == 1 else 1
        goal, name = Activity(None, -(MAX_VALUE >> 2)), Expression(())
        self.activities.by_start[name] = goal
        try:
            bound = Inequality({x: weight // scale for x, weight in weights.items()} | {name: -1}, 0)
            found = [each for part in self.reader.opened(bound) for each in self.reader.precedences(part)]
        except Unread:
            return None
        finally:
            del self.activities.by_start[name]
        if not any(each.source.activity for each in found) or any(abs(each.lag) > MAX_VALUE for each in found):
            return None
        goal.window[1], goal.modes = FAR, [Mode(0, 0, [], [])]
        self.activities.all.append(goal)
        self.scale, self.shift = scale, constant
        for each in found:
            self.take(each, None)
        return goal

    def definitions(self) -> dict[Expression, Expression]:
        return self.followers.definitions | self.activities.stand_ins

    def cost(self) -> tuple[Expression, int] | None:
        """The objective with its sign, unless the goal stands for it."""
        goals = self.problem.goals
        return (goals[0].expression, -1 if goals[0].maximize else 1) if goals and self.goal is None else None

    # Further activities and resources

    def add_free_variables(self) -> None:
        """Whatever else the rules read must be searched too."""
        activities, definitions, cost = self.activities, self.definitions(), self.cost()
        nodes = walk.postorder(
            [*self.rest, *([cost[0]] if cost else [])], lambda x: [definitions[x]] if x in definitions else x.args
        )
        for node in nodes:
            is_new = node not in definitions and node not in activities.by_start and node not in activities.aliases
            is_new = is_new and type(node) is Variable and node.position < len(self.problem.variables)
            if type(node) is Variable and is_new and node.lb < node.ub and node not in self.reader.taken:
                activities.new_moment(node)
        linked = {point.activity for each, _ in self.precedences for point in each[:2]}
        free = [each for each in activities.all if each not in linked and not any(mode.uses for mode in each.modes)]
        for each in free:
            x, (first, last, *_) = each.variable, each.window
            if x is not None and not each.own and not each.modes[0].longest and ranges.size(x.ranges) <= MAX_CHOICE:
                values = [value for value in ranges.values(x.ranges) if first <= value <= last] or [x.lb]
                each.modes = [Mode(0, 0, [], [(x.position, 0, 0, value)]) for value in values]
                each.variable, each.window = None, [0, 0, -FAR, FAR]
        if len(free) > 3 * (len(activities.all) - len(free)) + MAX_CHOICE:
            raise Unreadable("most of its variables belong to no task")

    def add_calendars(self) -> None:
        """The holes in the domain of a start are a resource that is blocked then, and needed for an instant."""
        for each in self.activities.all:
            if each.variable is None or len(domain := each.variable.ranges) == 1:
                continue
            if each.stretched:
                self.rest.append(InRanges((each.variable,), domain))
                continue
            holes = self.activities.calendar(tuple((a + 1, b - 1) for (_, a), (b, _) in pairwise(domain)))
            for mode in each.modes:
                mode.uses.append(Use(holes, 0, 1 - mode.shortest, 0, 0, roles.AVOIDS))  # type: ignore[attr-defined]

    # The project

    def assemble(self) -> Project:
        activities = self.activities.all
        if any(each.source.activity is None for each, _ in self.precedences):
            self.origin = self.activities.new_moment(None)
        for number, each in enumerate(activities):
            each.number = number
        arcs = [self.arc(each) for each, _ in self.precedences]
        spans = [(arc.source, arc.target, self.span(arc)) for arc in arcs]
        groups = grouped(len(activities), spans, MAX_GROUP)
        trailing = self.trailing(groups, arcs)
        groups = [each for each in groups if each[0] not in trailing] + [each for each in groups if each[0] in trailing]
        ordered, firsts, group_of = [], [0], []
        for members in groups:
            ordered += [activities[each] for each in members]
            group_of += [len(firsts)] * len(members)
            firsts.append(len(ordered))
        for number, each in enumerate(ordered):
            each.number = number
        self.arcs: list[Arc] = []
        broken: dict[Any, None] = {}
        for precedence, node in self.precedences:
            arc = self.arc(precedence)
            if arc.source < arc.target or group_of[arc.source] == group_of[arc.target]:
                self.arcs.append(arc)
            else:
                broken[node] = None
        self.rest += broken
        self.tasks = self.with_machines(ordered)
        lengths = sum(mode.shortest for task in self.tasks for mode in task.modes)
        if lengths + sum(max(arc.lag, 0) for arc in self.arcs) > MAX_VALUE:
            raise Unreadable("its times are too large")
        goal = -1 if self.goal is None else self.goal.number
        return Project(self.tasks, self.arcs, self.activities.resources, firsts, len(groups) - len(trailing), goal)

    def arc(self, precedence: Precedence) -> Arc:
        source, target, lag = precedence
        first, second = (source.activity or self.origin).number, target.activity.number  # type: ignore[union-attr]
        return Arc(first, second, lag, source.at_end, target.at_end, source.modes, target.modes)

    def span(self, arc: Arc) -> int:
        source, target = self.activities.all[arc.source].modes, self.activities.all[arc.target].modes
        before = min([mode.shortest for mode in source]) if arc.from_end else 0
        return arc.lag + before - (max([mode.longest for mode in target]) if arc.to_end else 0)

    def trailing(self, groups: Sequence[Sequence[int]], arcs: Sequence[Arc]) -> set[int]:
        """The single tasks that use nothing, have one mode, and lead only to others of their kind."""
        activities, successors = self.activities.all, [[] for _ in self.activities.all]  # type: Any, Any
        for arc in arcs:
            successors[arc.source].append(arc.target)
        is_led = {arc.target for arc in arcs}
        found: set[int] = set()
        for task, *others in reversed(groups):
            modes = activities[task].modes
            if not others and len(modes) == 1 and not modes[0].uses and task in is_led:
                if found.issuperset(successors[task]):
                    found.add(task)
        return found

    def with_machines(self, activities: Sequence[Activity]) -> list[Task]:
        """Of the machines that a mode holds all the while, its main one has setups, or else the most tasks."""
        resources, machines = self.activities.resources, self.activities.machines
        sizes = [len(self.activities.all) * (each.setups is not None) for each in resources]
        for use in (use for each in activities for mode in each.modes for use in mode.uses):
            sizes[use.resource] += 1
        tasks = []
        for each in activities:
            modes = []
            for shortest, longest, uses, writes, _ in each.modes:
                held = [use for use in uses if use.role != roles.SETS_UP and use.resource in machines]
                held = [use for use in held if use.offset <= 0 <= use.excess and shortest]
                main = max(held, key=lambda use: sizes[use.resource]) if len(held) > 1 else held[0] if held else None
                modes.append(Mode(shortest, longest, uses, writes, main))
            tasks.append(Task(modes, *each.window))
        return tasks

    def build_rules(self, clock: Clock) -> Rules:
        variables = [*self.problem.variables, *self.activities.extra]
        self.defaults = [x.lb for x in variables]
        times = {write[0] for mode in self.project.modes for write in mode.writes if write[1]}
        times.update(x.position for x in self.activities.extra)
        wider = {}
        for x, (anchor, shift, _) in self.activities.aliases.items():
            if len(x.ranges) > 1 or not x.lb <= anchor.lb + shift <= anchor.ub + shift <= x.ub:
                wider[x.position] = min(x.lb, anchor.lb + shift), max(x.ub, anchor.ub + shift)
                self.rest.append(InRanges((x,), x.ranges))

        def bounds(position: int) -> tuple[int, int]:
            low, high = wider.get(position) or (variables[position].lb, variables[position].ub)
            return low, min(high, max(low, MAX_VALUE >> 2)) if position in times else high

        try:
            return build_rules(bounds, len(variables), self.definitions(), self.rest, self.cost(), times, clock)
        except Unsuited:
            raise Unreadable("the rest of the model is too large, or has values that are") from None

    def extended(self, solution: Sequence[int]) -> list[int]:
        """With values for the extra variables."""
        starts = self.activities.chains.values(solution)
        return [*solution, *(starts.get(x.position, 0) for x in self.activities.extra)]

    def bound(self) -> int | None:
        """On the cost, if the project has a goal and allows every solution of the model."""
        if self.goal is None or not self.lister.is_exact:
            return None
        least = load_bound(self.tasks, self.arcs, self.activities.resources, self.activities.stocks, self.goal.number)
        return self.scale * least + self.shift if least > -(MAX_VALUE >> 3) else None
