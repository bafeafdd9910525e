"""The globals of our MiniZinc library that are given by rows, an automaton or a diagram."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from propsolve.constraints.languages import CostRegular, Regular
from propsolve.constraints.tables import Table
from propsolve.expressions.base import Expression
from propsolve.formats import faults
from propsolve.formats.faults import Malformed, Unsupported
from propsolve.formats.flatzinc.catalogue import over, rows_of
from propsolve.formats.flatzinc.nodes import Terms, same_length
from propsolve.formats.flatzinc.pacing import paced
from propsolve.formats.flatzinc.predicates import relation
from propsolve.formats.flatzinc.scope import Cells, members
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

# In an automaton, the state 0 fails. In a diagram, the node 0 is the end and 1 is the root.
END_NODES, ROOT_NODE = ((0, 0),), 1


@relation("propsolve_table", "var[] cells")
def table(xs: Terms, cells: Cells) -> Expression:
    return Table(xs, cells.rows(len(xs)))


def check_labels(labels: Sequence[Ranges]) -> None:
    """Each value of a label becomes an arc."""
    if sum(map(ranges.size, paced(labels))) > faults.MAX_ITEMS:
        raise Unsupported(f"an automaton or a diagram of more than {faults.MAX_ITEMS:,} arcs")


def entries(symbols: Ranges, matrix: Sequence[Any]) -> Iterator[tuple[int, int, Any]]:
    """Each state, symbol and entry of a matrix that has a row for each state."""
    alphabet = members(symbols)
    for state, row in enumerate(rows_of(matrix, len(alphabet)), 1):
        for symbol, entry in zip(alphabet, row, strict=True):
            yield state, symbol, entry


def automaton(xs: Terms, arcs: Iterable[Sequence[int]], start: int, final: Ranges) -> tuple[Regular, dict[int, int]]:
    """The constraint, and the number that it gives to each state. An arc starts with its tail, symbol and head.

    The constructor would sort all the arcs in one call, which nothing can interrupt.
    """
    numbers = {start: 0}
    moves: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for arc in paced(arcs):
        leaving = moves[numbers.setdefault(arc[0], len(numbers))]
        leaving.append((arc[1], numbers.setdefault(arc[2], len(numbers))))
    made = Regular(xs, (), start, ())
    over(made, "moves", tuple(tuple(sorted(dict.fromkeys(moves[state]))) for state in paced(range(len(numbers)))))
    over(made, "accepting", frozenset(numbers[state] for state in paced(numbers) if ranges.contains(final, state)))
    return made, numbers


def weighted_automaton(xs: Terms, arcs: list[Any], start: int, final: Ranges, total: Expression) -> Expression:
    """Each arc ends with its cost."""
    made = CostRegular(xs, (), start, (), total)
    made.automaton, numbers = automaton((), arcs, start, final)
    for tail, symbol, head, cost in paced(arcs):
        arc = numbers[head], (cost,)
        if made.arcs.setdefault((numbers[tail], symbol), arc) != arc:
            raise Malformed(f"a diagram with costs must be deterministic, and node {tail} reads {symbol} in two ways")
    return made


@relation("propsolve_regular", "var[] set int[] int set")
def regular(xs: Terms, symbols: Ranges, moves: Sequence[int], start: int, final: Ranges) -> Expression:
    return automaton(xs, (move for move in paced(entries(symbols, moves)) if move[2]), start, final)[0]


@relation("propsolve_nfa", "var[] set set[] int set")
def nondeterministic(xs: Terms, symbols: Ranges, moves: Sequence[Ranges], start: int, final: Ranges) -> Expression:
    check_labels(moves)
    cells = paced(entries(symbols, moves))
    arcs = ((state, symbol, head) for state, symbol, heads in cells for head in members(heads))
    return automaton(xs, arcs, start, final)[0]


@relation("propsolve_cost_regular", "var[] set int[] int set int[] var")
def cost_regular(
    xs: Terms, symbols: Ranges, moves: Sequence[int], start: int, final: Ranges, costs: Sequence[int], total: Expression
) -> Expression:
    same_length(moves, costs)
    arcs = [(*move, cost) for move, cost in zip(entries(symbols, moves), paced(costs), strict=True) if move[2]]
    return weighted_automaton(xs, arcs, start, final, total)


def arcs_of(tails: Sequence[int], labels: Sequence[Ranges], *columns: Sequence[int]) -> list[Any]:
    same_length(tails, labels, *columns)
    check_labels(labels)
    edges = zip(tails, labels, *columns, strict=True)
    return list(paced((tail, value, *rest) for tail, label, *rest in edges for value in members(label)))


@relation("propsolve_mdd", "var[] int[] set[] int[]")
def diagram(xs: Terms, tails: Sequence[int], labels: Sequence[Ranges], heads: Sequence[int]) -> Expression:
    return automaton(xs, arcs_of(tails, labels, heads), ROOT_NODE, END_NODES)[0]


@relation("propsolve_cost_mdd", "var[] int[] set[] int[] int[] var")
def cost_diagram(
    xs: Terms, tails: Sequence[int], labels: Sequence[Ranges], heads: Sequence[int], costs: Sequence[int], total: Any
) -> Expression:
    return weighted_automaton(xs, arcs_of(tails, labels, heads, costs), ROOT_NODE, END_NODES, total)
