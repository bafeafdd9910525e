"""Builds a schedule from nothing by a priority rule: the group that can start first goes next (Kolisch, 1996)."""

from __future__ import annotations

import cython

from propcore.memory import Workspace
from propcore.planning.plan import Plan

if not cython.compiled:
    from propcore.bits import bit, lowest
    from propcore.constants import END
    from propcore.planning.project import FAR
    from propcore.sorting import sort_by


class Dispatcher(Workspace):
    """Groups are ranked by urgency. Only the `active` ones compete, which are the first few whose turn could be now.

    Each remembers a start that it cannot beat, and is looked at again only when that is the earliest. So a group costs
    a few searches in the timetables, however many are waiting.
    """

    def __init__(self, plan: Plan) -> None:
        Workspace.__init__(self)
        self.plan = plan
        self.project = self.plan.project
        self.decoder = self.plan.decoder
        count, groups = self.project.count, self.project.groups
        # For each task: the latest start that costs nothing, what each later unit costs, and the work from it on.
        self.dues = self.ints(count, FAR)
        self.weights = self.ints(count, 0)
        self.works = self.ints(count, 0)
        self.priorities = self.ints(groups, 0)
        self.ranks = self.ints(groups, 0)
        self.by_rank = self.copy_of(range(groups))
        self.waits = self.ints(groups, 0)
        self.ready = self.ints((groups >> 6) + 1, 0)
        self.active = self.ints(groups, 0)
        self.bids = self.ints(groups, 0)
        # How many groups were booked when each made its last bid.
        self.bid_times = self.ints(groups, 0)
        self.active_count = self.first_word = 0
        self.meet_budgets()
        self.measure()

    def meet_budgets(self) -> None:
        """First make linked tasks agree. Then walk on modes, never uphill but for a rare step."""
        plan = self.plan
        for task in range(self.project.count):
            if plan.is_linked[task] and plan.disagreement(self.decoder.modes[task]):
                plan.choose(task, self.decoder.modes[task])
                plan.commit()
        excess = plan.overspending()
        for _ in range(2000 * plan.chooser_count):
            if excess == 0:
                break
            plan.clock.spend(10)
            if plan.choose_any(plan.choosers[plan.random.below(plan.chooser_count)]):
                if plan.overspending() <= excess or plan.random.below(16 * plan.chooser_count) == 0:
                    excess = plan.overspending()
                    plan.commit()
            plan.undo(0)

    def measure(self) -> None:
        """Due dates and weights are found by trying starts on the cost, and are handed back along the arcs."""
        project = self.project
        decoder = self.decoder
        for task in range(project.count):
            decoder.find_release(task, -FAR, -FAR)
            self.move(task, min(decoder.release, FAR >> 4))
        for task in range(project.count - 1, -1, -1):
            length = project.shortest[decoder.modes[task]]
            self.dues[task] = min(project.latest_starts[task], project.latest_ends[task] - length)
            self.works[task] = length
            if task == project.goal:
                self.dues[task] = min(self.dues[task], decoder.starts[task])
                self.weights[task] = 1
            elif project.goal < 0:
                self.probe(task)
            for place in range(project.first_outs[task], project.first_outs[task + 1]):
                span = project.span(project.outs[place], decoder.modes)
                target = project.targets[project.outs[place]]
                self.dues[task] = max(min(self.dues[task], self.dues[target] - span), -FAR)
                self.weights[task] = max(self.weights[task], self.weights[target])
                self.works[task] = min(max(self.works[task], span + self.works[target]), FAR)

    def move(self, task: int, start: int) -> None:
        self.decoder.starts[task] = start
        self.decoder.ends[task] = start + self.project.shortest[self.decoder.modes[task]]
        self.plan.write(task)

    def cost_at(self, task: int, start: int) -> int:
        self.move(task, start)
        self.plan.clock.spend(2)
        return self.plan.cost()

    def probe(self, task: int) -> None:
        """It looks past ripples, as those of a tariff, and follows the slope back from there."""
        low = first = self.decoder.starts[task]
        high = last = max(self.dues[task], low)
        base = self.cost_at(task, low)
        loss = self.cost_at(task, high) - base
        if loss > 0:
            while low + 1 < high:
                middle = (low + high) >> 1
                if self.cost_at(task, middle) > base + (loss >> 4):
                    high = middle
                else:
                    low = middle
            early = self.cost_at(task, low) - base
            self.weights[task] = max((loss - early) // (last - low), self.cost_at(task, high) - base - early, 1)
            self.dues[task] = max(low - max(early, 0) // self.weights[task], first)
        self.move(task, first)

    def run(self, width: int, lean: int, by_weight: bool, by_cost: bool, noise: int) -> None:
        """Evaluate one plan, with `width` groups active. Of those, one bids its start plus `lean` / 16 of its due date.

        Ranks go by due dates, or else `by_weight`, with up to `noise` hundredths of a task's work added at random.
        A task takes the mode that ends first, among those that cost least if `by_cost`.
        """
        project = self.project
        decoder = self.decoder
        decoder.seek(0)
        decoder.latest = project.last_block
        self.rank(by_weight, noise)
        for position in range(project.movable):
            while self.active_count < width and self.activate(lean):
                pass
            group = self.winner(lean)
            for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
                if project.first_modes[task + 1] > project.first_modes[task] + 1:
                    self.choose_mode(task, by_cost)
            decoder.order[position] = group
            decoder.place(group)
            decoder.booked += 1
            self.release_after(group)
        for task in range(project.count):
            self.plan.is_locked[task] = 0
            decoder.wishes[task] = decoder.starts[task] if task < project.first_tasks[project.movable] else -FAR
        self.plan.evaluate()

    def repair(self, frozen_first: bool) -> None:
        """Evaluate the decoder's list again. A task that cannot start at its wish takes the mode that ends first.

        Tasks that can start only at one time may go first, so that none takes their room.
        """
        project = self.project
        decoder = self.decoder
        decoder.seek(0)
        decoder.latest = project.last_block
        if frozen_first:
            for position in range(project.movable):
                group = decoder.order[position]
                task = project.first_tasks[group]
                is_frozen = project.earliest_starts[task] == project.latest_starts[task]
                decoder.keys[group] = position - (project.movable if is_frozen else 0)
            decoder.arrange()
        for position in range(project.movable):
            group = decoder.order[position]
            for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
                if project.first_modes[task + 1] > project.first_modes[task] + 1:
                    if self.start_of(task) > max(decoder.wishes[task], decoder.release):
                        self.choose_mode(task, False)
                self.plan.is_locked[task] = 1
            decoder.place(group)
            decoder.booked += 1
        for task in range(project.count):
            self.plan.is_locked[task] = 0
        self.plan.evaluate()

    def rank(self, by_weight: bool, noise: int) -> None:
        project = self.project
        for group in range(project.movable):
            task = project.first_tasks[group]
            work = min(self.works[task], FAR >> 16)
            priority = (work << 8) // max(self.weights[task], 1) if by_weight else self.dues[task]
            scale = priority if by_weight else work
            self.priorities[group] = priority + self.plan.random.below(scale * noise // 100 + 1)
            self.waits[group] = 0
        sort_by(self.by_rank, self.priorities, project.movable)
        for task in range(project.first_tasks[project.movable]):
            self.decoder.wishes[task] = -FAR
            group = project.group_of[task]
            for arc in range(project.first_ins[task], project.first_ins[task + 1]):
                self.waits[group] += 1 if project.group_of[project.sources[arc]] != group else 0
        self.first_word = 0
        for rank in range(project.movable):
            self.ranks[self.by_rank[rank]] = rank
            if self.waits[self.by_rank[rank]] == 0:
                self.ready[rank >> 6] |= bit(rank)
        self.plan.clock.spend(20 * project.count)

    def release_after(self, group: int) -> None:
        project = self.project
        for task in range(project.first_tasks[group], project.first_tasks[group + 1]):
            self.plan.is_locked[task] = 1
            self.plan.write(task)
            for place in range(project.first_outs[task], project.first_outs[task + 1]):
                other = project.group_of[project.targets[project.outs[place]]]
                if other != group and other < project.movable:
                    self.waits[other] -= 1
                    if self.waits[other] == 0:
                        self.ready[self.ranks[other] >> 6] |= bit(self.ranks[other])
                        self.first_word = min(self.first_word, self.ranks[other] >> 6)

    def activate(self, lean: int) -> bool:
        """Let the most urgent of the groups that are ready compete. Returns False if there is none."""
        while self.ready[self.first_word] == 0:
            if self.first_word == self.project.groups >> 6:
                return False
            self.first_word += 1
        rank = (self.first_word << 6) + lowest(self.ready[self.first_word])
        self.ready[self.first_word] ^= bit(rank)
        self.active[self.active_count] = self.by_rank[rank]
        self.bids[self.active_count] = self.bid(self.by_rank[rank], lean)
        self.active_count += 1
        return True

    def winner(self, lean: int) -> int:
        """Take the group with the lowest bid out of the active ones. If none of those fits, more become active."""
        while True:
            best = 0
            for place in range(1, self.active_count):
                if self.bids[place] <= self.bids[best]:
                    if (
                        self.bids[place] < self.bids[best]
                        or self.ranks[self.active[place]] < self.ranks[self.active[best]]
                    ):
                        best = place
            self.plan.clock.spend(2 + (self.active_count >> 2))
            group = self.active[best]
            if self.bid_times[group] < self.decoder.booked:
                self.bids[best] = self.bid(group, lean)
            elif self.bids[best] < END or not self.activate(lean):
                break
        self.active_count -= 1
        self.active[best] = self.active[self.active_count]
        self.bids[best] = self.bids[self.active_count]
        # This group may bring what the others lacked.
        for place in range(self.active_count):
            if self.bids[place] == END:
                self.bids[place] = -END
        return group

    def bid(self, group: int, lean: int) -> int:
        """END if it fits at no time."""
        project = self.project
        decoder = self.decoder
        self.bid_times[group] = decoder.booked
        task = project.first_tasks[group]
        if project.first_tasks[group + 1] > task + 1:
            decoder.place(group)
            decoder.book(group, -1)
            start = decoder.wishes[task] = decoder.starts[task]
        else:
            kept = decoder.modes[task]
            start = soonest = first_end = FAR
            for mode in range(project.first_modes[task], project.first_modes[task + 1]):
                decoder.modes[task] = mode
                time = self.start_of(task)
                soonest = min(soonest, time)
                if time + project.shortest[mode] < first_end:
                    start = time
                    first_end = time + project.shortest[mode]
            decoder.modes[task] = kept
            if start >= FAR:
                return END
            decoder.wishes[task] = soonest
        return 16 * start + lean * self.dues[task]

    def start_of(self, task: int) -> int:
        decoder = self.decoder
        decoder.find_release(task, decoder.wishes[task], -FAR)
        return decoder.timetables.fit(decoder.modes[task], decoder.release, decoder.least_end)

    def choose_mode(self, task: int, by_cost: bool) -> None:
        """It may not add to what is overspent."""
        plan = self.plan
        project = self.project
        allowed = plan.overspending()
        best = self.decoder.modes[task]
        least_cost = first_end = END
        for mode in range(project.first_modes[task], project.first_modes[task + 1]):
            if plan.choose(task, mode) and plan.overspending() <= allowed:
                start = self.start_of(task)
                end = start + project.shortest[mode]
                is_late = start > project.latest_starts[task] or end > project.latest_ends[task]
                cost = END - 1 if is_late else self.cost_at(task, start) if by_cost else 0
                if cost < least_cost or (cost == least_cost and end < first_end):
                    best = mode
                    least_cost = cost
                    first_end = end
            plan.undo(0)
        if not plan.choose(task, best):
            plan.undo(0)
        plan.commit()
