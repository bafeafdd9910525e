"""Conflict analysis to the first unique implication point (Marques-Silva and Sakallah, 1999), on integer facts."""

from __future__ import annotations

import cython

from propcore.learning.graph import ImplicationGraph
from propcore.memory import Buffer, Workspace
from propcore.propagator import Propagator

if not cython.compiled:
    from propcore.bits import drop_lowest
    from propcore.constants import ABOVE, AT_MOST, BOUND, DECIDED, END, EQUAL, GAP, HOLES

# How many reasons deep minimisation goes.
MAX_RECURSION = 24


class Analysis(Workspace):
    """Turns the premises of a failure into a clause.

    An entry is *marked* while its stamp is the current one, with all that is needed of it in `needs` and `details`.
    The marked entries that are still to be looked at form the heap `open`, and those that stay go to `kept`, latest
    first. The result is `size` literals in `clause`. The first is the one to make true at `jump_depth`, the second
    is of that depth, and `glue` counts their depths (Audemard and Simon, 2009).
    """

    def __init__(self, graph: ImplicationGraph) -> None:
        Workspace.__init__(self)
        self.graph = graph
        self.log = self.graph.log
        self.reason = self.graph.reason
        self.buffers = [Buffer(1) for _ in range(8)]
        self.clause = Buffer(64)
        self.depth_stamps = Buffer(64)
        self.stamp = 0

    def cover(self) -> None:
        """Make room for the variables of the log."""
        self.blocks = None
        # The strongest bound on each slot among some of the kept entries.
        self.slot_stamps = self.ints(2 * len(self.log.vars), 0)
        self.slot_needs = self.ints(2 * len(self.log.vars), 0)

    def begin(self) -> None:
        """Call it before the first premises are given to the reason."""
        room = self.log.length + 1
        self.stamps = self.buffers[0].reserve(room)
        self.needs = self.buffers[1].reserve(room)
        self.details = self.buffers[2].reserve(room)
        self.verdicts = self.buffers[3].reserve(room)
        self.proved_needs = self.buffers[4].reserve(room)
        self.proved_details = self.buffers[5].reserve(room)
        self.open = self.buffers[6].reserve(room)
        self.kept = self.buffers[7].reserve(room)
        self.depth_stamps.reserve(self.log.trail.depth + 1)
        self.stamp += 2  # some arrays are used twice, the second time under the next stamp
        self.open_count = self.kept_count = self.reason.end = 0
        self.reason.go_to(self.log.length)

    def mark_premises(self) -> None:
        premises = self.reason.premises.data
        self.log.clock.spend(2 * self.reason.end)
        for place in range(0, self.reason.end, 3):
            entry = premises[place]
            need = premises[place + 1]
            detail = premises[place + 2]
            if self.stamps[entry] != self.stamp:
                self.stamps[entry] = self.stamp
                self.needs[entry] = need
                self.details[entry] = detail
                self.open_count += 1
                position = self.open_count
                while position > 1 and self.open[position >> 1] < entry:
                    self.open[position] = self.open[position >> 1]
                    position >>= 1
                self.open[position] = entry
            elif self.log.kinds[entry] == BOUND:
                # Two values that one bound removed are named by that bound.
                self.details[entry] &= detail if need == self.needs[entry] else 0
                self.needs[entry] = max(need, self.needs[entry])
            elif self.log.kinds[entry] == GAP:
                self.needs[entry] = min(need, self.needs[entry])
                self.details[entry] = max(detail, self.details[entry])
            else:
                self.needs[entry] |= need
        self.reason.end = 0

    def pop_latest(self) -> int:
        heap = self.open
        latest = heap[1]
        entry = heap[self.open_count]
        self.open_count -= 1
        position = 1
        while 2 * position <= self.open_count:
            child = 2 * position
            child += 1 if child < self.open_count and heap[child + 1] > heap[child] else 0
            if heap[child] < entry:
                break
            heap[position] = heap[child]
            position = child
        heap[position] = entry
        return latest

    def is_one_fact(self, entry: int) -> bool:
        if self.log.kinds[entry] == HOLES:
            return drop_lowest(self.needs[entry]) == 0
        return self.log.kinds[entry] != GAP or self.needs[entry] == self.details[entry]

    def resolve(self, entry: int) -> None:
        """Put its reason in its place."""
        graph = self.graph
        atoms = self.log.atoms
        need = self.needs[entry]
        detail = self.details[entry]
        literal = atoms.find(
            self.log.slots[entry] >> 1, graph.operator_of(entry, detail), graph.value_of(entry, need, detail)
        )
        if literal >= 0:
            atoms.activity.bump(literal >> 1)
        graph.explain(entry, need, detail)
        self.mark_premises()

    def learn(self, may_resolve: bool) -> bool:
        """Make the clause that forbids the premises. Returns False if it is empty: they hold at the root.

        Unless it `may_resolve`, the premises are decisions, and the clause forbids just those.
        """
        depths = self.log.depths
        self.mark_premises()
        while self.open_count:
            entry = self.pop_latest()
            if self.kept_count:
                is_kept = self.log.kinds[entry] != GAP or self.is_one_fact(entry)  # no clause can name a gap
            else:
                is_kept = self.is_one_fact(entry) and (self.open_count == 0 or depths[self.open[1]] < depths[entry])
            if is_kept:
                self.kept[self.kept_count] = entry
                self.kept_count += 1
            else:
                self.resolve(entry)
        if self.kept_count == 0:
            return False
        if may_resolve:
            self.minimise()
        self.build_clause()
        self.log.atoms.activity.age()
        return True

    def decisions_behind(self) -> list[int]:
        """The depths of the decisions from which the premises follow."""
        depths = []
        self.mark_premises()
        while self.open_count:
            entry = self.pop_latest()
            if self.log.causes[entry] == DECIDED:
                depths.append(self.log.depths[entry])
                # Its entry may say more than it did, if it met a hole or a bound.
                self.reason.go_to(entry)
                self.reason.domain(self.log.vars[self.log.slots[entry] >> 1])
                self.mark_premises()
            else:
                self.resolve(entry)
        return depths

    # Minimisation (Sörensson and Biere, 2009)

    def minimise(self) -> None:
        """Drop each entry that follows from earlier ones, by putting -1 in its place."""
        log = self.log
        self.effort = 64 + 16 * self.kept_count
        for place in range(self.kept_count):
            self.depth_stamps.data[log.depths[self.kept[place]]] = self.stamp
        for place in range(self.kept_count - 1, 0, -1):
            entry = self.kept[place]
            if self.follows(entry, self.needs[entry], self.details[entry], 0):
                self.kept[place] = -1
            if log.kinds[entry] == BOUND and not self.details[entry]:
                self.slot_stamps[log.slots[entry]] = self.stamp
                self.slot_needs[log.slots[entry]] = self.needs[entry]

    def covers(self, entry: int, need: int, detail: int, other: int, other_detail: int) -> bool:
        """Does one premise on an entry imply the other?"""
        if self.log.kinds[entry] == BOUND:
            return need == other and other_detail == 1 if detail else need >= other
        if self.log.kinds[entry] == GAP:
            return need <= other and other_detail <= detail
        return other & ~need == 0

    def follows(self, entry: int, need: int, detail: int, recursion: int) -> bool:
        """Is every premise of its reason implied by the clause?"""
        cause = self.log.causes[entry]
        if cause == DECIDED or recursion > MAX_RECURSION or self.effort <= 0:
            return False
        if cause >= 0:
            if not cython.cast(Propagator, self.graph.store.propagators[cause]).is_reason_short(self.log.notes[entry]):
                return False
        self.effort -= 1
        reason = self.reason
        start = reason.end
        self.graph.explain(entry, need, detail)
        end = reason.end
        place = start
        while place < end:
            premises = reason.premises.data
            if not self.is_implied(premises[place], premises[place + 1], premises[place + 2], recursion + 1):
                break
            place += 3
        reason.end = start
        return place == end

    def is_implied(self, entry: int, need: int, detail: int, recursion: int) -> bool:
        log = self.log
        if self.stamps[entry] == self.stamp and self.covers(
            entry, self.needs[entry], self.details[entry], need, detail
        ):
            return True
        slot = log.slots[entry]
        if log.kinds[entry] == BOUND and self.slot_stamps[slot] == self.stamp and self.slot_needs[slot] >= need:
            return True
        if self.verdicts[entry] == self.stamp + 1 or self.depth_stamps.data[log.depths[entry]] != self.stamp:
            return False
        if self.verdicts[entry] == self.stamp:
            if self.covers(entry, self.proved_needs[entry], self.proved_details[entry], need, detail):
                return True
        is_implied = self.follows(entry, need, detail, recursion)
        self.verdicts[entry] = self.stamp if is_implied else self.stamp + 1
        self.proved_needs[entry] = need
        self.proved_details[entry] = detail
        return is_implied

    # The clause

    def build_clause(self) -> None:
        self.size = self.glue = self.jump_depth = 0
        for place in range(self.kept_count):
            entry = self.kept[place]
            if entry >= 0 and self.log.kinds[entry] == HOLES:
                bits = self.needs[entry]
                while bits:
                    self.add_fact(entry, bits, 0)
                    bits = drop_lowest(bits)
            elif entry >= 0:
                self.add_fact(entry, self.needs[entry], self.details[entry])

    def add_fact(self, entry: int, need: int, detail: int) -> None:
        """Add its negation, unless a later fact on its variable implies it."""
        log = self.log
        operator = self.graph.operator_of(entry, detail)
        value = self.graph.value_of(entry, need, detail)
        slot = log.slots[entry] & ~1
        stamp = self.stamp + 1
        low = self.slot_needs[slot] if self.slot_stamps[slot] == stamp else -END
        high = -self.slot_needs[slot + 1] if self.slot_stamps[slot + 1] == stamp else END
        is_new = operator == EQUAL
        if operator == ABOVE or operator == AT_MOST:
            is_new = low <= value if operator == ABOVE else value < high
        elif operator != EQUAL:
            is_new = low <= value <= high
        if is_new:
            if operator == ABOVE or operator == EQUAL:
                self.slot_stamps[slot] = stamp
                self.slot_needs[slot] = value + 1 if operator == ABOVE else value
            if operator == AT_MOST or operator == EQUAL:
                self.slot_stamps[slot + 1] = stamp
                self.slot_needs[slot + 1] = -value
            literal = log.literal_at(entry, operator, value)
            log.atoms.activity.bump(literal >> 1)
            self.clause.reserve(self.size + 1)[self.size] = literal ^ 1
            self.size += 1
            depth = log.depths[entry]
            if self.size == 2:
                self.jump_depth = depth
            if self.depth_stamps.data[depth] != stamp:
                self.depth_stamps.data[depth] = stamp
                self.glue += 1
