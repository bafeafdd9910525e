"""One step of a tabu search for the makespan of a shop: the best move of a task on one critical path.

A task goes to an end of its block, or the one at an end goes inside (Balas and Vazacopoulos, 1998; Zhang and others,
2007); or it goes to another machine (Mastrolilli and Gambardella, 2000). Heads and tails estimate each move.
"""

from __future__ import annotations

import cython

from propcore.memory import Workspace
from propcore.planning.plan import Plan
from propcore.planning.sequences import Sequences

if not cython.compiled:
    from propcore.constants import END
    from propcore.planning.project import FAR

# A task passes at most so many others on its machine.
REACH = 48
TABLE = 1 << 16
# A move stays banned for one to two times so many steps.
TENURE = 8


class CriticalMoves(Workspace):
    """Moves stay within the window of the `shop`. A banned one is still made if its estimate is below the `record`.

    Each unit of work that another mode adds counts as `thrift` units of makespan. That helps on busy machines.
    """

    def __init__(self, plan: Plan, shop: Sequences) -> None:
        Workspace.__init__(self)
        self.plan = plan
        self.shop = shop
        self.project = self.plan.project
        self.random = self.plan.random
        # The step until which one task may not pass another, or return to a mode.
        self.bans = self.ints(TABLE, 0)
        self.mode_bans = self.ints(len(self.project.modes), 0)
        self.path = self.ints(self.project.count, 0)
        self.row = self.ints(REACH + 1, 0)
        self.times = self.ints(REACH + 1, 0)
        self.has_setups = any(each.setups is not None for each in self.project.resources)
        self.steps = self.record = self.aspiration = self.size = self.thrift = 0
        # The best move so far in this step, with its estimate.
        self.score = self.ties = self.task = self.mode = self.before = 0

    def step(self) -> bool:
        """Returns False if there is no move."""
        shop = self.shop
        self.steps += 1
        self.trace()
        self.score = END
        first = 0
        for last in range(self.size):
            if last + 1 == self.size or shop.befores[self.path[last]] != self.path[last + 1]:
                if first < last:
                    self.offer_block(
                        shop.slots[self.path[last]], shop.slots[self.path[first]], last + 1 == self.size, first <= 1
                    )
                first = last + 1
            task = self.path[last]
            if (
                self.project.first_modes[task + 1] > self.project.first_modes[task] + 1
                and not self.plan.is_linked[task]
            ):
                self.offer_modes(task)
        self.plan.clock.spend(10 + 2 * self.size)
        if self.score < END:
            self.make_move()
        return self.score < END

    def trace(self) -> None:
        """A critical `path`, from the goal backwards. Where it forks, any branch may be taken."""
        shop = self.shop
        project = self.project
        task = self.last_critical()
        self.size = 0
        while shop.positions[task] >= shop.low:
            self.path[self.size] = task
            self.size += 1
            before = shop.befores[task]
            count = 1 if shop.heads[before] + shop.steps[before] == shop.heads[task] else 0
            found = before if count else shop.none
            if shop.releases[task] == shop.heads[task]:
                for arc in range(project.first_ins[task], project.first_ins[task + 1]):
                    if shop.heads[project.sources[arc]] + shop.spans[arc] == shop.heads[task]:
                        count += 1
                        if count == 1 or self.random.below(count) == 0:
                            found = project.sources[arc]
            task = found

    def last_critical(self) -> int:
        """A task at which a longest path leaves the window."""
        shop = self.shop
        project = self.project
        found = shop.critical
        while found != project.goal:
            task = found
            after = shop.afters[task]
            count = 1 if after != shop.none and shop.steps[task] + shop.tails[after] == shop.tails[task] else 0
            found = after
            for place in range(project.first_outs[task], project.first_outs[task + 1]):
                arc = project.outs[place]
                if shop.spans[arc] + shop.tails[project.targets[arc]] == shop.tails[task]:
                    count += 1
                    if count == 1 or self.random.below(count) == 0:
                        found = project.targets[arc]
            if count == 0 or shop.positions[found] >= shop.high:
                return task
        return found

    def offer_block(self, low: int, high: int, is_first: bool, is_last: bool) -> None:
        """It has the slots `low..high`. Without setups, another first task at time 0 cannot help, nor another last."""
        shop = self.shop
        opens = is_first and shop.heads[shop.line[low]] == 0 and not self.has_setups
        closes = is_last and shop.tails[shop.line[high]] == shop.lengths[shop.line[high]] and not self.has_setups
        for slot in range(low, high + 1):
            if 0 < high - slot <= REACH and not (closes and slot > low):
                self.offer_shift(slot, high)
                if slot + 1 < high:
                    self.offer_shift(high, slot)
            if 0 < slot - low <= REACH and slot < high and not opens:
                self.offer_shift(slot, low)
                if slot > low + 1:
                    self.offer_shift(low, slot)
            if self.has_setups and low < slot < high - 1:
                self.offer_shift(slot, slot + 1)
                self.offer_shift(slot, max(min(slot + self.random.below(2 * REACH) - REACH, high), low))

    def ban_of(self, first: int, second: int) -> int:
        return (first * 7919 + second * (second + 40503)) & (TABLE - 1)

    def offer_shift(self, origin: int, end: int) -> None:
        """The task in one slot goes to the other, and those between close up."""
        shop = self.shop
        line = shop.line
        task = line[origin]
        other = line[end]
        machine = shop.machines[task]
        count = 0
        is_banned = False
        if origin < end:
            if shop.tails[other] <= shop.rests[task] - shop.lengths[task] and self.may_follow(task, other):
                return
            for slot in range(origin + 1, end + 1):
                self.row[count] = line[slot]
                count += 1
                is_banned = is_banned or self.bans[self.ban_of(line[slot], task)] > self.steps
            self.row[count] = task
        elif origin > end:
            if shop.heads[other] + shop.lengths[other] <= shop.releases[task] and self.may_precede(task, other):
                return
            self.row[0] = task
            for slot in range(end, origin):
                count += 1
                self.row[count] = line[slot]
                is_banned = is_banned or self.bans[self.ban_of(task, line[slot])] > self.steps
        else:
            return
        estimate = self.estimate(machine, line[min(origin, end) - 1], count + 1, line[max(origin, end) + 1])
        self.offer(estimate, is_banned, task, shop.modes[task], other if origin < end else line[end - 1])

    def may_follow(self, task: int, other: int) -> bool:
        """Whether heads and tails allow a path from one of the task's arcs to the other task."""
        for place in range(self.project.first_outs[task], self.project.first_outs[task + 1]):
            target = self.project.targets[self.project.outs[place]]
            if target == other or self.may_lead(target, other):
                return True
        return False

    def may_precede(self, task: int, other: int) -> bool:
        for arc in range(self.project.first_ins[task], self.project.first_ins[task + 1]):
            if self.project.sources[arc] == other or self.may_lead(other, self.project.sources[arc]):
                return True
        return False

    def may_lead(self, first: int, second: int) -> bool:
        shop = self.shop
        length = shop.lengths[first]
        return shop.heads[first] + length <= shop.heads[second] and shop.tails[first] >= length + shop.tails[second]

    def estimate(self, machine: int, before: int, count: int, after: int) -> int:
        """The longest path through the tasks of `row`, if they come in that order between two others."""
        shop = self.shop
        time = shop.heads[before]
        for place in range(count):
            task = self.row[place]
            time += shop.lengths[before] + self.setup(machine, before, task)
            time = self.times[place] = max(time, shop.releases[task])
            before = task
        time = shop.tails[after]
        longest = -FAR
        for place in range(count - 1, -1, -1):
            task = self.row[place]
            time = max(time + shop.lengths[task] + self.setup(machine, task, after), shop.rests[task])
            longest = max(longest, self.times[place] + time)
            after = task
        self.plan.clock.fuel -= 2 + count
        return longest

    def setup(self, machine: int, first: int, second: int) -> int:
        return self.shop.setup(machine, self.shop.rows[first], self.shop.rows[second]) if self.has_setups else 0

    def offer_modes(self, task: int) -> None:
        """On each other machine: after all that end before it could start, and before all with less to do."""
        shop = self.shop
        project = self.project
        line = shop.line
        release = shop.releases[task]
        rest = shop.rests[task] - shop.lengths[task]
        for mode in range(project.first_modes[task], project.first_modes[task + 1] if shop.machines[task] >= 0 else 0):
            machine = shop.machine_of[mode]
            if machine < 0 or machine == shop.machines[task]:
                continue
            # The first task there that ends after its release, or has no more to do than it has.
            low = shop.bottoms[machine] + 1
            high = shop.tops[machine]
            while low < high:
                other = line[(low + high) >> 1]
                if shop.heads[other] + shop.lengths[other] > release or shop.tails[other] <= rest:
                    high = (low + high) >> 1
                else:
                    low = ((low + high) >> 1) + 1
            for slot in range(low, shop.tops[machine] + 1):
                before = line[slot - 1]
                after = line[slot]
                start = shop.heads[before] + shop.lengths[before]
                tail = shop.tails[after]
                if self.has_setups:
                    start += shop.setup(machine, shop.rows[before], shop.row_of[mode])
                    tail += shop.setup(machine, shop.row_of[mode], shop.rows[after])
                estimate = max(start, release) + project.shortest[mode] + max(tail, rest)
                estimate += (project.shortest[mode] - shop.lengths[task]) * self.thrift
                if estimate <= self.score and shop.is_open(before, after):
                    self.offer(estimate, self.mode_bans[mode] > self.steps, task, mode, before)
                self.plan.clock.fuel -= 1
                if shop.heads[after] + shop.lengths[after] > release and shop.tails[after] <= rest:
                    break
            self.plan.clock.fuel -= 5

    def offer(self, estimate: int, is_banned: bool, task: int, mode: int, before: int) -> None:
        """A banned move may still set a record. Otherwise it is taken only if all are banned, and then at random."""
        if is_banned and estimate >= self.aspiration:
            if self.score < FAR:
                return
            estimate = FAR
        if estimate <= self.score:
            self.ties = self.ties + 1 if estimate == self.score else 1
            self.score = estimate
            if self.ties == 1 or self.random.below(self.ties) == 0:
                self.task = task
                self.mode = mode
                self.before = before

    def make_move(self) -> None:
        """One that closes a cycle is banned instead."""
        shop = self.shop
        task = self.task
        old_mode = shop.modes[task]
        origin = shop.slots[task]
        expiry = self.steps + TENURE + self.random.below(TENURE + 2)
        is_made = shop.move(task, self.mode, self.before)
        if self.mode != old_mode:
            self.mode_bans[old_mode if is_made else self.mode] = expiry + (self.size >> 1)
        elif is_made:
            for slot in range(origin, shop.slots[task]):
                self.bans[self.ban_of(task, shop.line[slot])] = expiry
            for slot in range(shop.slots[task] + 1, origin + 1):
                self.bans[self.ban_of(shop.line[slot], task)] = expiry
        elif self.before != shop.none and shop.slots[self.before] > origin:
            self.bans[self.ban_of(self.before, task)] = expiry
        else:
            slot = shop.bottoms[shop.machines[task]] if self.before == shop.none else shop.slots[self.before]
            self.bans[self.ban_of(task, shop.line[slot + 1])] = expiry
        # Otherwise the same estimate would lift the ban at once.
        self.aspiration = self.record if is_made else -FAR
