"""The global constraints that our MiniZinc library passes on whole, with MiniZinc's own rules for the corners.

Those named `fzn_` have their standard signature. The others take flat arrays, and the first index where it matters.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any

from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.counting import AllEqual, Among, Count, GlobalCardinality, NValues
from propsolve.constraints.counting import Sequence as Windows
from propsolve.constraints.linking import ArgMax, ArgMin, Inverse, Sort
from propsolve.constraints.ordering import Lex, LexChain, ValuePrecedence
from propsolve.constraints.packing import BinPacking, Knapsack
from propsolve.constraints.routing import Circuit, SubCircuit
from propsolve.constraints.scheduling import Cumulative, NoOverlap, NoOverlap2D
from propsolve.constraints.tasks import Alternative, Span
from propsolve.expressions.base import Expression
from propsolve.expressions.intervals import interval_of
from propsolve.expressions.logic import And, Comparison, Or
from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.builtins import SYMBOLS
from propsolve.formats.flatzinc.nodes import Terms, same_length
from propsolve.formats.flatzinc.pacing import paced
from propsolve.formats.flatzinc.predicates import function, relation


def from_zero(xs: Terms, first: int) -> Sequence[Expression]:
    return [x - first for x in paced(xs)] if first else xs


def rows_of(cells: Sequence[Any], width: int) -> list[Sequence[Any]]:
    if width < 1 or len(cells) % width:
        raise Malformed(f"{len(cells)} items do not make rows of {width}")
    return [cells[start : start + width] for start in paced(range(0, len(cells), width))]


# Counting

relation("fzn_all_different_int all_different_int", "var[]")(AllDifferent)
relation("fzn_all_equal_int", "var[]")(AllEqual)
function("fzn_nvalue", "var var[]", result=0)(NValues)
function("fzn_count_eq", "var[] var var")(Count)


def compare_count(symbol: str, xs: Terms, value: Expression, limit: Expression) -> Expression:
    return Comparison((limit, Count(xs, value)), symbol)


for suffix, short in {"neq": "ne", "leq": "le", "lt": "lt", "geq": "ge", "gt": "gt"}.items():
    relation(f"fzn_count_{suffix}", "var[] var var")(partial(compare_count, SYMBOLS[short]))


def over(made: Any, field: str, values: Any) -> Expression:
    """Gives a new node a field that is too large for its constructor, such as a set that is too wide to list."""
    object.__setattr__(made, field, values)
    return made


relation("fzn_alldifferent_except", "var[] set")(lambda xs, values: over(AllDifferent(xs), "excepted", values))
function("fzn_among", "var var[] set", result=0)(lambda xs, values: over(Among(xs, ()), "ranges", values))
relation("propsolve_sequence", "var[] int int int")(lambda xs, length, low, high: Windows(xs, [1], length, low, high))


def cardinality(closed: bool, xs: Terms, cover: Sequence[int], *limits: Terms) -> Expression:
    """`limits` are the counts, or their lower and upper bounds. A value may be listed twice."""
    same_length(cover, *limits)
    counts: dict[int, tuple[Expression, Expression]] = {}
    repeats = []
    for value, low, high in paced(zip(cover, limits[0], limits[-1], strict=True)):
        if value in counts:
            count = Count(xs, value)
            repeats += [count == low] if low is high else [count >= low, count <= high]
        else:
            counts[value] = (low, high)
    return And(GlobalCardinality(xs, counts, closed=closed), repeats)


for suffix, is_closed in {"": False, "_closed": True}.items():
    relation(f"fzn_global_cardinality{suffix}", "var[] int[] var[]")(partial(cardinality, is_closed))
    relation(f"fzn_global_cardinality_low_up{suffix}", "var[] int[] var[] var[]")(partial(cardinality, is_closed))

# Order

relation("fzn_sort", "var[] var[]")(Sort)
function("propsolve_arg_min", "var[] int var")(lambda xs, first: ArgMin(xs) + first)
function("propsolve_arg_max", "var[] int var")(lambda xs, first: ArgMax(xs) + first)


def lex(strict: bool, xs: Terms, ys: Terms) -> Expression:
    """A list comes before any longer one that starts with it."""
    length = min(len(xs), len(ys))
    return Lex(xs[:length], ys[:length], strict=strict if len(xs) == len(ys) else len(xs) > len(ys))


relation("fzn_lex_less_int fzn_lex_less_bool", "var[] var[]")(partial(lex, True))
relation("fzn_lex_lesseq_int fzn_lex_lesseq_bool", "var[] var[]")(partial(lex, False))


@relation("propsolve_lex_chain", "var[] int int")
def lex_chain(cells: Terms, width: int, strict: int) -> Expression:
    """The columns of a matrix that is listed by rows."""
    return LexChain(zip(*rows_of(cells, width), strict=True), strict=bool(strict))


@relation("propsolve_precede_chain", "int[] var[]")
def precede_chain(values: Sequence[int], xs: Terms) -> Expression:
    if len(set(values)) == len(values):
        return ValuePrecedence(xs, values)
    # A value that must come after itself cannot occur.
    pairs = paced(pairwise(values))
    return And(ValuePrecedence(xs, pair) if pair[0] != pair[1] else Count(xs, pair[0]) == 0 for pair in pairs)


# Permutations


@relation("propsolve_inverse", "var[] int var[] int")
def inverse(xs: Terms, first_of_xs: int, ys: Terms, first_of_ys: int) -> Expression:
    return Inverse(from_zero(xs, first_of_ys), from_zero(ys, first_of_xs)) if len(xs) == len(ys) else Or()


@relation("propsolve_circuit", "var[] int")
def circuit(successors: Terms, first: int) -> Expression:
    """MiniZinc has no tour of a single node."""
    return Or() if len(successors) == 1 else Circuit(from_zero(successors, first))


relation("propsolve_subcircuit", "var[] int")(lambda successors, first: SubCircuit(from_zero(successors, first)))

# Packing and scheduling

relation("fzn_knapsack", "int[] int[] var[] var var")(
    lambda weights, profits, xs, weight, profit: Knapsack(xs, weights, profits, weight, profit)
)
relation("propsolve_bin_capacities", "var[] int var[] int[]")(
    lambda capacities, first, bins, sizes: BinPacking(from_zero(bins, first), sizes, capacities=capacities)
)
relation("propsolve_bin_loads", "var[] int var[] int[]")(
    lambda loads, first, bins, sizes: BinPacking(from_zero(bins, first), sizes, loads=loads)
)
relation("fzn_cumulative", "var[] var[] var[] var")(Cumulative)
relation("propsolve_optional_cumulative", "var[] var[] var[] var bool[]")(
    lambda starts, durations, demands, capacity, flags: Cumulative(starts, durations, demands, capacity, present=flags)
)
relation("fzn_disjunctive", "var[] var[]")(NoOverlap)
relation("fzn_disjunctive_strict", "var[] var[]")(partial(NoOverlap, strict=True))
relation("propsolve_optional_disjunctive", "var[] var[] bool[] int")(
    lambda starts, durations, flags, strict: NoOverlap(starts, durations, present=flags, strict=bool(strict))
)
relation("propsolve_diffn", "var[] var[] var[] var[] int")(
    lambda xs, ys, widths, heights, strict: NoOverlap2D(xs, ys, widths, heights, strict=bool(strict))
)


def composite(kind: type[Alternative | Span], starts: Terms, durations: Terms, flags: Terms) -> Expression:
    """The first task is the whole."""
    same_length(starts, durations, flags)
    if not starts:
        raise Malformed("the arrays begin with the task that the others make up, so they cannot be empty")
    whole, *others = map(interval_of, starts, durations, flags)
    return kind(whole, others)


relation("propsolve_alternative", "var[] var[] bool[]")(partial(composite, Alternative))
relation("propsolve_span", "var[] var[] bool[]")(partial(composite, Span))
