"""Simulated annealing on the list of a decoder, the modes of its tasks, and their wishes."""

from __future__ import annotations

from typing import Any

import cython

from propcore.local.cooling import Cooling
from propcore.memory import Workspace
from propcore.planning.lists import ListMoves
from propcore.planning.plan import Plan, Snapshot
from propcore.planning.timetables import Timetables

if not cython.compiled:
    from propcore.bits import Ints, bit, highest
    from propcore.constants import END
    from propcore.planning.project import FAR
    from propcore.planning.roles import FOLLOWS

# Each move multiplies the price of overspending by the first while the plan overspends, and else by the second.
RISE = 1.0002
FALL = 0.99
# The most changes in a justified move.
MOVES = 3


class ListAnnealing(Workspace):
    """Sweeps along the list. A move is decoded only until the tasks that are left can stay as they are.

    While rules are broken, it lowers the `violation`. From then on, every move must keep them all. Budgets
    are the exception: what is `overspent` has a `price`, which rises while it lasts. That gives slopes to a makespan,
    which most changes of mode leave as it is.

    While it `justifies`, each move is followed by a pass from the end backwards and one forwards again, which closes
    the gaps that they leave (Valls, Ballestín and Quintanilla, 2005). That needs a goal, and groups of one task.
    """

    def __init__(self, plan: Plan, can_justify: bool) -> None:
        Workspace.__init__(self)
        self.plan = plan
        self.project = self.plan.project
        self.decoder = self.plan.decoder
        self.random = self.plan.random
        self.moves = ListMoves(plan)
        self.cooling = Cooling(self.plan.random, 32)
        self.current = Snapshot(self.plan.project)
        self.mirror: Any = Timetables(self.plan.project, self.plan.clock, True) if can_justify else None
        self.justifies = False
        count = self.project.count
        # The least start of the groups from each position on.
        self.floors = self.ints(self.project.movable + 1, END)
        # How long after its end a task can still affect the start of another, and how far off the goal is at least.
        self.margins = self.ints(count, 0)
        self.tails = self.ints(count, -FAR)
        # The tasks that a move has placed anew, and what they had before.
        self.touched = self.ints(count, 0)
        self.old_starts = self.ints(count, 0)
        self.old_ends = self.ints(count, 0)
        self.old_faults = self.ints(count, 0)
        self.is_stale = self.ints(count, 0)
        # On machines that note the task before: what each use had for that, and the machines whose next task may have
        # another.
        self.old_links = self.ints(len(self.project.uses), 0)
        self.is_relinked = self.ints(count, 0)
        self.unsettled = self.ints(len(self.project.resources), 0)
        self.stamp = self.unsettled_count = 0
        self.touched_count = self.cursor = self.cost = self.violation = self.done = self.length = 0
        self.overspent = 0
        self.price = 1.0
        self.measure()

    def measure(self) -> None:
        project = self.project
        setups = [int(each.setups.max()) for each in project.resources if each.setups is not None]
        common = max(setups, default=0) - min([min(use.offset, 0) for use in project.uses], default=0)
        for task in range(project.count - 1, -1, -1):
            shortest = FAR
            for mode in range(project.first_modes[task], project.first_modes[task + 1]):
                shortest = min(shortest, project.shortest[mode])
                for use in range(project.first_uses[mode], project.first_uses[mode + 1]):
                    self.margins[task] = max(self.margins[task], self.decoder.timetables.offsets[use])
                    if self.decoder.timetables.excesses[use] < FAR:
                        self.margins[task] = max(self.margins[task], self.decoder.timetables.excesses[use])
            self.tails[task] = 0 if task == project.goal else -FAR
            for place in range(project.first_outs[task], project.first_outs[task + 1]):
                arc = project.outs[place]
                span = project.lags[arc] + project.from_ends[arc] * shortest
                if project.group_of[project.targets[arc]] < project.movable:
                    self.margins[task] = max(self.margins[task], span - shortest)
                if project.source_modes[arc] & project.target_modes[arc] == -1 and not project.to_ends[arc]:
                    self.tails[task] = max(self.tails[task], span + self.tails[project.targets[arc]])
            self.margins[task] += common

    # Runs

    def restart(self, length: int, first_rate: float, last_rate: float, justifies: bool) -> None:
        """Cool down from the best plan, over so much work."""
        plan = self.plan
        plan.load(plan.best)
        plan.evaluate()
        self.take_stock()
        self.drop_wishes()
        plan.save(self.current, self.violation, self.cost)
        self.cooling.begin(first_rate, last_rate)
        self.justifies = justifies and self.mirror is not None
        self.done = 0
        self.length = length

    def drop_wishes(self) -> None:
        """Those that only pin a plan from elsewhere. A task that may have to wait keeps its own, if that is better.

        All tasks do if the plan would otherwise break a rule.
        """
        plan = self.plan
        plan.save(self.current, self.violation, self.cost)
        for keeps in range(3):
            plan.load(self.current)
            for task in range(self.project.count):
                if keeps + plan.is_delayable[task] < 2:
                    self.decoder.wishes[task] = -FAR
            plan.evaluate()
            if self.is_no_worse() or (keeps and plan.violation() - self.overspent <= self.violation):
                break
        self.take_stock()

    def is_no_worse(self) -> bool:
        violation = self.plan.violation() - self.overspent
        return violation < self.violation or (violation == self.violation and self.plan.cost() <= self.cost)

    def take_stock(self) -> None:
        self.overspent = self.plan.overspending()
        self.violation = self.plan.violation() - self.overspent
        self.cost = self.plan.cost()
        self.moves.index(0, self.project.movable)
        self.raise_floors(0, self.project.movable)

    def run(self, work: int, bound: int) -> None:
        """Go on for so much work, or to the end of the cooling. No plan costs less than the `bound`."""
        plan = self.plan
        clock = plan.clock
        start = clock.work() - self.done
        until = min(self.done + work, self.length)
        plan.load(self.current)
        plan.evaluate()
        self.take_stock()
        while self.done < until and (plan.best.violation or plan.best.cost > bound):
            clock.spend(10)
            self.price = min(self.price * RISE, 1e15) if self.overspent else max(self.price * FALL, 1e-6)
            if self.justifies and self.violation == 0:
                self.justified_move()
            else:
                self.cursor += 1
                if self.cursor >= self.project.movable:
                    self.cursor = 0
                    self.sort_list()
                elif self.violation and plan.delayable_count and self.random.below(16) == 0:
                    # The few tasks that rules of the user's own speak of would seldom have their turn.
                    task = plan.delayables[self.random.below(plan.delayable_count)]
                    self.cursor = self.moves.positions[self.project.group_of[task]]
                    for _ in range(16):
                        self.local_move()
                self.local_move()
            self.done = clock.work() - start
        plan.save(self.current, self.violation, self.cost)

    def sort_list(self) -> None:
        """In the order of time, moves are absorbed soonest. With setups or larger groups, that may be another plan."""
        plan = self.plan
        if self.project.groups == self.project.count:
            plan.save(self.current, self.violation, self.cost)
            self.decoder.arrange_by_start()
            plan.evaluate()
            if not self.is_no_worse():
                plan.load(self.current)
                plan.evaluate()
            self.take_stock()

    def raise_floors(self, first: int, last: int) -> None:
        """After the groups in `first..last` have changed."""
        project = self.project
        for position in range(last - 1, -1, -1):
            group = self.decoder.order[position]
            floor = self.floors[position + 1]
            for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
                floor = min(floor, self.decoder.starts[task])
            if position < first and floor == self.floors[position]:
                break
            self.floors[position] = floor

    # Moves

    def some_distance(self, most: int) -> int:
        """From 1 to `most`, with each order of magnitude as likely as the next."""
        return 1 + self.random.below(min(bit(self.random.below(highest(most) + 2)), most))

    def shift(self, position: int) -> bool:
        """Put the group at this position behind a later one with which it shares a resource, or that one before it."""
        moves = self.moves
        order = self.decoder.order
        other = moves.rival(position, self.some_distance(min(self.project.movable, 256)))
        if other < 0:
            return False
        kind = self.random.below(8)
        if kind < 3 or kind == 6:
            moves.drag(order[other], 2 * position - 1)
        if 3 <= kind <= 6:
            moves.drag(order[position], 2 * other + 1)
        if kind == 7:
            if self.random.below(2):
                moves.drag_onwards(order[other], position - other)
            else:
                moves.drag_onwards(order[position], other - position)
        return True

    def change_mode(self, task: int) -> bool:
        plan = self.plan
        if not plan.choose_any(task):
            plan.undo(0)
            return False
        for place in range(plan.change_count):
            self.moves.cover(self.moves.positions[self.project.group_of[plan.changed[place]]])
        return True

    def swap_modes(self) -> None:
        """Bookings are cancelled in the modes in which they were made."""
        plan = self.plan
        for place in range(plan.change_count):
            task = plan.changed[place]
            self.decoder.modes[task], plan.old_modes[task] = plan.old_modes[task], self.decoder.modes[task]

    def local_move(self) -> None:
        plan = self.plan
        project = self.project
        decoder = self.decoder
        group = decoder.order[self.cursor]
        task = project.first_tasks[group]
        task += self.random.below(project.first_tasks[group + 1] - task)
        wish = decoder.wishes[task]
        self.moves.begin(self.cursor)
        kind = self.random.below(12)
        is_made = True
        if kind < 4 and project.first_modes[task + 1] > project.first_modes[task] + 1:
            is_made = self.change_mode(task)
            if is_made and kind < 2:
                self.shift(self.cursor)
        elif kind > 7 and (plan.is_delayable[task] or wish > -FAR or (self.violation and kind == 8)):
            reach = max(min(decoder.latest - self.floors[0], FAR >> 8), 1)
            step = self.some_distance(reach) * (1 if wish == -FAR or self.random.below(2) else -1)
            decoder.wishes[task] = -FAR if kind == 11 and wish > -FAR else decoder.starts[task] + step
        else:
            is_made = self.shift(self.cursor)
        if is_made:
            self.try_move(task, wish)

    def try_move(self, task: int, wish: int) -> None:
        """If the move is refused, the task gets this wish back."""
        decoder = self.decoder
        self.swap_modes()
        decoder.seek(self.moves.first)
        self.swap_modes()
        self.moves.apply()
        allowance = self.cooling.allowance()
        if self.judge(self.decode(allowance), allowance):
            self.raise_floors(self.moves.first, decoder.booked)
        else:
            decoder.seek(self.moves.first)
            decoder.wishes[task] = wish
            self.moves.revert()
            self.restore()

    def justified_move(self) -> None:
        """The list is changed in the order of the ends, which the pass backwards takes from the last."""
        plan = self.plan
        project = self.project
        decoder = self.decoder
        decoder.seek(0)
        for task in range(project.movable):
            decoder.keys[task] = decoder.ends[task]
        decoder.arrange()
        self.moves.index(0, project.movable)
        self.moves.begin(0)
        for _ in range(1 + self.random.below(MOVES)):
            if plan.chooser_count and self.random.below(2):
                if not plan.change_count:
                    self.change_mode(plan.choosers[self.random.below(plan.chooser_count)])
            else:
                self.shift(self.random.below(project.movable))
        self.moves.apply()
        allowance = self.cooling.allowance()
        self.schedule_backwards()
        decoder.arrange()
        self.moves.first = 0
        self.moves.last = project.movable
        if not self.judge(self.decode(allowance), allowance):
            decoder.seek(0)
            self.restore()
            decoder.arrange_by_start()

    def schedule_backwards(self) -> None:
        """Leaves in the decoder's `keys` the latest starts that keep the goal where it is."""
        project = self.project
        decoder = self.decoder
        keys = decoder.keys
        for position in range(project.count - 1, -1, -1):
            task = decoder.order[position]
            mode = decoder.modes[task]
            end = min(project.latest_ends[task], max(self.cost, decoder.ends[task]))
            start = min(project.latest_starts[task], end - project.shortest[mode])
            for place in range(project.first_outs[task], project.first_outs[task + 1]):
                arc = project.outs[place]
                start = min(start, keys[project.targets[arc]] - project.span(arc, decoder.modes))
            end = -min(self.mirror.fit(mode, -start - project.shortest[mode], -FAR), FAR >> 4)
            keys[task] = end - project.shortest[mode]
            self.mirror.book(mode, -end, -keys[task], 1)
            self.plan.clock.spend(4)
        self.mirror.clear()

    # Trials

    def decode(self, allowance: float) -> bool:
        """Place the groups that a move can affect. Returns False as soon as the goal must be later than allowed."""
        slack = int(max(min(allowance - self.surcharge(), 1e15), -1e15))
        # The first loss sets the temperature, so it must be known.
        limit = END if self.violation or self.cooling.temperature == 0 else self.cost + slack
        project = self.project
        decoder = self.decoder
        self.touched_count = self.unsettled_count = 0
        self.stamp += 1
        horizon = END if self.plan.change_count and project.has_reservoirs else -FAR
        is_hopeful = True
        while is_hopeful and decoder.booked < project.movable:
            if (
                decoder.booked >= self.moves.last
                and horizon <= self.floors[decoder.booked]
                and not self.unsettled_count
            ):
                break
            group = decoder.order[decoder.booked]
            horizon = max(horizon, self.replace(group))
            decoder.booked += 1
            task = project.first_tasks[group + 1] - 1
            is_hopeful = project.goal < 0 or decoder.starts[task] + self.tails[task] <= limit
        for task in range(project.first_tasks[project.movable], project.count):
            if self.is_stale[task] and is_hopeful:
                self.replace(project.group_of[task])
            self.is_stale[task] = 0
        return is_hopeful

    def replace(self, group: int) -> int:
        """Place it anew. Returns the time from which the plan is as it was, as far as this group goes."""
        project = self.project
        decoder = self.decoder
        for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
            self.touched[self.touched_count] = task
            self.touched_count += 1
            self.old_starts[task] = decoder.starts[task]
            self.old_ends[task] = decoder.ends[task]
            self.old_faults[task] = decoder.faults[task]
            self.copy_links(task, decoder.timetables.links, self.old_links)
        decoder.place(group)
        horizon = -FAR
        for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
            if project.has_roles:
                self.compare_links(task)
            if self.has_moved(task) or self.plan.old_modes[task] >= 0:
                horizon = max(horizon, max(decoder.ends[task], self.old_ends[task]) + self.margins[task])
                for place in range(project.first_outs[task], project.first_outs[task + 1]):
                    self.is_stale[project.targets[project.outs[place]]] = 1
        return horizon

    def has_moved(self, task: int) -> bool:
        decoder = self.decoder
        is_same = decoder.starts[task] == self.old_starts[task] and decoder.ends[task] == self.old_ends[task]
        return not is_same or self.is_relinked[task] > 0

    def copy_links(self, task: int, source: Ints, target: Ints) -> None:
        project = self.project
        mode = self.decoder.modes[task]
        for use in range(project.first_uses[mode], project.first_uses[mode + 1] if project.has_roles else 0):
            target[use] = source[use]

    def compare_links(self, task: int) -> None:
        """A machine is settled once a task on it is as it was, after the same task."""
        project = self.project
        timetables = self.decoder.timetables
        mode = self.decoder.modes[task]
        old = self.plan.old_modes[task]
        self.is_relinked[task] = 1 if old >= 0 else 0
        for use in range(project.first_uses[mode], project.first_uses[mode + 1]):
            if timetables.roles[use] == FOLLOWS and timetables.links[use] != self.old_links[use]:
                self.is_relinked[task] = 1
        self.set_unsettled(mode, self.has_moved(task))
        if old >= 0:
            self.set_unsettled(old, True)

    def set_unsettled(self, mode: int, is_unsettled: bool) -> None:
        timetables = self.decoder.timetables
        for use in range(self.project.first_uses[mode], self.project.first_uses[mode + 1]):
            machine = timetables.resources[use]
            if timetables.roles[use] == FOLLOWS and (self.unsettled[machine] == self.stamp) != is_unsettled:
                self.unsettled[machine] = self.stamp if is_unsettled else 0
                self.unsettled_count += 1 if is_unsettled else -1

    def surcharge(self) -> float:
        return self.price * (self.plan.overspending() - self.overspent)

    def judge(self, is_decoded: bool, allowance: float) -> bool:
        """Take the move if it is good enough. Rules that run Python are asked last."""
        plan = self.plan
        # While rules are broken, a rare step may break them a little more.
        tolerated = self.violation + (1 + (self.violation >> 3) if self.violation and not self.random.below(64) else 0)
        loss = allowance + 1
        if is_decoded:
            for place in range(self.touched_count):
                if self.has_moved(self.touched[place]):
                    plan.write(self.touched[place])
            if plan.lapses() > tolerated:
                return False
            loss = plan.cost() - self.cost + self.surcharge()
        if self.violation == 0 and loss > 0:
            self.cooling.note(loss, loss <= allowance, float(self.done) / self.length)
            if loss > allowance:
                return False
        if plan.violation() - plan.overspending() > tolerated:
            return False
        plan.commit()
        self.overspent = plan.overspending()
        self.violation = plan.violation() - self.overspent
        self.cost = plan.cost()
        plan.note(plan.violation(), self.cost)
        return True

    def restore(self) -> None:
        """Take back the times and modes of a move, none of whose groups is booked."""
        decoder = self.decoder
        for place in range(self.touched_count):
            task = self.touched[place]
            decoder.set_fault(task, self.old_faults[task])
            self.copy_links(task, self.old_links, decoder.timetables.links)
            if self.has_moved(task):
                decoder.starts[task] = self.old_starts[task]
                decoder.ends[task] = self.old_ends[task]
                self.plan.write(task)
        self.plan.undo(0)
