"""Disjoint sets of the numbers from 0 on, which can be joined: union-find."""

from __future__ import annotations

from collections.abc import Sequence


class Partition:
    def __init__(self, count: int) -> None:
        self.parents = list(range(count))

    def root(self, member: int) -> int:
        parents = self.parents
        while parents[member] != member:
            parents[member] = parents[parents[member]]
            member = parents[member]
        return member

    def join(self, members: Sequence[int]) -> None:
        parents, first = self.parents, self.root(members[0]) if members else 0
        for member in members:
            if parents[member] != first:
                parents[self.root(member)] = first

    def parts(self) -> list[list[int]]:
        """Each is in order, and they are in the order of their first members."""
        found: dict[int, list[int]] = {}
        for member in range(len(self.parents)):
            found.setdefault(self.root(member), []).append(member)
        return list(found.values())
