"""Moves on the list of a decoder, which keep each group after those that it must follow."""

from __future__ import annotations

import cython

from propcore.memory import Workspace
from propcore.planning.plan import Plan

if not cython.compiled:
    from propcore.bits import advance, bit
    from propcore.sorting import sort_by


class ListMoves(Workspace):
    """A move gives some groups new `keys`, which otherwise are twice their positions, and `apply` sorts by them.

    All that it changes lies in `first..last`, and `revert` puts that part back.
    """

    def __init__(self, plan: Plan) -> None:
        Workspace.__init__(self)
        self.project = plan.project
        self.decoder = plan.decoder
        self.random = plan.random
        groups = self.project.groups
        self.positions = self.ints(groups, 0)
        self.keys = self.ints(groups, 0)
        self.old_order = self.ints(groups, 0)
        self.stack = self.ints(groups + 1, 0)
        self.first = self.last = 0
        # The resources of each mode, folded into one word.
        self.masks = self.ints(len(self.project.modes), 0)
        for mode in range(len(self.project.modes)):
            for use in range(self.project.first_uses[mode], self.project.first_uses[mode + 1]):
                self.masks[mode] |= bit(self.decoder.timetables.resources[use])

    def index(self, first: int, last: int) -> None:
        """Call it for any part of the list that something else has changed."""
        for position in range(first, last):
            self.positions[self.decoder.order[position]] = position
            self.keys[self.decoder.order[position]] = 2 * position

    def begin(self, position: int) -> None:
        self.first = position
        self.last = position + 1

    def cover(self, position: int) -> None:
        self.first = min(self.first, max(position, 0))
        self.last = max(self.last, min(position + 1, self.project.movable))

    def apply(self) -> None:
        """No group from `first` on may be booked."""
        order = self.decoder.order
        for position in range(self.first, self.last):
            self.old_order[position] = order[position]
        sort_by(advance(order, self.first), self.keys, self.last - self.first)
        self.index(self.first, self.last)
        self.decoder.clock.fuel -= 2 * (self.last - self.first)

    def revert(self) -> None:
        for position in range(self.first, self.last):
            self.decoder.order[position] = self.old_order[position]
        self.index(self.first, self.last)

    # Moves

    def mask_of(self, group: int) -> int:
        mask = 0
        for task in range(self.project.first_tasks[group], self.project.first_tasks[group + 1]):
            mask |= self.masks[self.decoder.modes[task]]
        return mask

    def rival(self, position: int, distance: int) -> int:
        """The first position, from so far on, of a group that shares a resource with this one; -1 if there is none."""
        order = self.decoder.order
        mask = self.mask_of(order[position])
        for other in range(position + distance, self.project.movable if mask else 0):
            self.decoder.clock.fuel -= 1
            if mask & self.mask_of(order[other]):
                return other
        return -1

    def drag(self, group: int, key: int) -> None:
        """Give it a key, and with it each group that would be on the wrong side. Ties go by the numbers of groups."""
        project = self.project
        is_later = key > self.keys[group]
        self.cover(key >> 1)
        self.cover((key + 1) >> 1)
        self.keys[group] = key
        self.stack[0] = group
        size = 1
        while size:
            size -= 1
            group = self.stack[size]
            self.cover(self.positions[group])
            firsts = project.first_outs if is_later else project.first_ins
            for place in range(firsts[project.first_tasks[group]], firsts[project.first_tasks[group + 1]]):
                other = project.group_of[project.targets[project.outs[place]] if is_later else project.sources[place]]
                if other < project.movable and (self.keys[other] < key if is_later else self.keys[other] > key):
                    self.keys[other] = key
                    self.stack[size] = other
                    size += 1
            self.decoder.clock.fuel -= 3

    def neighbour(self, group: int, is_later: bool) -> int:
        """Any movable group right after it, or before it; -1 if the arc that was drawn leads to none."""
        project = self.project
        firsts = project.first_outs if is_later else project.first_ins
        first = firsts[project.first_tasks[group]]
        count = firsts[project.first_tasks[group + 1]] - first
        if count == 0:
            return -1
        place = first + self.random.below(count)
        other = project.group_of[project.targets[project.outs[place]] if is_later else project.sources[place]]
        return other if other != group and other < project.movable else -1

    def drag_onwards(self, group: int, distance: int) -> None:
        """Move it by so many positions, and likewise a chain of the groups after it, such as the rest of its job."""
        while group >= 0:
            self.drag(group, 2 * (self.positions[group] + distance) + (1 if distance > 0 else -1))
            group = self.neighbour(group, True)
