"""The sequences that the local rules of a row allow, as a layered graph with as few states as may be."""

from __future__ import annotations

from itertools import accumulate
from typing import Any

import cython

from propcore.memory import Workspace
from propcore.rows.patterns import Patterns
from propcore.rows.split import Split

if not cython.compiled:
    from propcore.local.kinds import EXCESS, SUM
    from propcore.local.nodes import mixed


class TooWide(Exception):
    """A diagram would have too many states."""


class RowDiagram(Workspace):
    """States and labels are numbered layer by layer. The first state is the root, and the last the end.

    The *label* of an arc stands for an option of its layer's cell, and for the values of the wide nodes that close
    there and feed a tally. Those are its `exits`, by their places among the wide nodes.

    It is found by trying the options on the graph itself, so it takes any kind of node. Two prefixes lead to the same
    state if all that later nodes still read of them is the same.
    """

    def __init__(self, split: Split, row: int, patterns: Patterns, work: int) -> None:
        """It leaves out the forbidden `patterns`, and gives up after so much work."""
        Workspace.__init__(self)
        self.split = split
        self.cells = self.split.cells
        self.graph = self.split.graph
        self.until = self.graph.clock.work() + work
        self.patterns, self.beginnings = patterns, patterns.beginnings()
        self.first = self.cells.row_starts[row]
        self.length = self.cells.row_starts[row + 1] - self.first
        self.plan(self.split.wide[row])
        # For each layer: what each prefix leads to, by its digest; the states by their arcs; and the labels.
        self.seen: list[dict[Any, int]] = [{} for _ in range(self.length)]
        self.states: list[dict[Any, int]] = [{} for _ in range(self.length)]
        self.labels: list[dict[Any, int]] = [{} for _ in range(self.length)]
        self.split.set_row(row, [0] * self.length)
        self.is_empty = self.visit(0, ()) < 0
        self.flatten()

    def plan(self, wide: list[int]) -> None:
        """For each layer: the constraints and the exits that close there, and the nodes that tell its states apart."""
        split = self.split
        graph = self.graph
        lists: Any = [[[] for _ in range(self.length)] for _ in range(4)]
        self.rules, self.exits, self.exit_nodes, keys = lists
        for place, node in enumerate(wide):
            last = split.closes[node]
            if graph.kinds[node] == EXCESS:
                self.rules[last].append(node)
            elif split.is_exit(node):
                self.exits[last].append(place)
                self.exit_nodes[last].append(node)
            if graph.kinds[node] == SUM:
                for layer in range(split.opens[node], last):
                    keys[layer].append(node)
                continue
            for edge in range(graph.starts[node], graph.starts[node + 1] + 1):
                child = graph.operand(node, edge)
                for layer in range(split.closes[child] if child >= 0 else last, last):
                    keys[layer].append(child)
        self.key_starts = self.copy_of(accumulate(map(len, keys), initial=0))
        self.keys = self.copy_of([key for own in keys for key in own])
        self.rule_starts = self.copy_of(accumulate(map(len, self.rules), initial=0))
        self.rule_nodes = self.copy_of([rule for own in self.rules for rule in own])

    def visit(self, layer: int, word: Any) -> int:
        """The state after the prefix that the graph is at, or -1 if that cannot be completed.

        The `word` is the longest end of the prefix that begins a forbidden pattern.
        """
        if layer == self.length:
            return 0
        graph = self.graph
        seen, labels, arcs = self.seen[layer], self.labels[layer], []
        mark = graph.end
        for option in range(self.cells.size(self.first + layer)):
            if graph.clock.work() > self.until:
                graph.undo_to(0)
                raise TooWide
            self.cells.choose(self.first + layer, option)
            graph.settle(graph.count - 1)
            digest = self.digest(layer)
            longer = self.extended(word, option) if self.patterns.forbidden else word
            if digest >= 0 and longer is not None:
                key = (digest, longer) if longer else digest
                if key not in seen:
                    seen[key] = self.visit(layer + 1, longer)
                if seen[key] >= 0:
                    label = (option, *[graph.values[node] for node in self.exit_nodes[layer]])
                    arcs.append((labels.setdefault(label, len(labels)), seen[key]))
            graph.undo_to(mark)
            graph.clock.spend(80 + self.key_starts[layer + 1] - self.key_starts[layer])
        return self.states[layer].setdefault(tuple(arcs), len(self.states[layer])) if arcs else -1

    def extended(self, word: Any, option: int) -> Any:
        """None if that ends in a forbidden pattern."""
        letters = self.patterns.letters
        word += (letters[option] if option < len(letters) else -1,)
        ends = [word[first:] for first in range(len(word))]
        if not self.patterns.forbidden.isdisjoint(ends):
            return None
        return [*[end for end in ends if end in self.beginnings], ()][0]

    def digest(self, layer: int) -> int:
        """Of the prefix through this layer; -1 if it breaks a rule."""
        values = self.graph.values
        for at in range(self.rule_starts[layer], self.rule_starts[layer + 1]):
            if values[self.rule_nodes[at]]:
                return -1
        digest = 0
        for at in range(self.key_starts[layer], self.key_starts[layer + 1]):
            digest = mixed(digest, values[self.keys[at]])
        return digest

    def flatten(self) -> None:
        states = list(accumulate(map(len, self.states), initial=0))
        labels = list(accumulate(map(len, self.labels), initial=0))
        self.state_count, self.label_count = states[self.length] + 1, labels[self.length]
        self.label_starts = self.copy_of(labels)
        self.options = self.copy_of([label[0] for own in self.labels for label in own])
        self.arc_starts = self.copy_of(accumulate([len(arcs) for own in self.states for arcs in own], initial=0))
        found = [(layer, arc) for layer, own in enumerate(self.states) for arcs in own for arc in arcs]
        self.arc_labels = self.copy_of([labels[layer] + arc[0] for layer, arc in found])
        self.heads = self.copy_of([states[layer + 1] + arc[1] for layer, arc in found])
        self.seen = self.states = []
