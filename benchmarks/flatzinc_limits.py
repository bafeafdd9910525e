"""How long reading one huge FlatZinc item can go without noticing a time limit or a signal, in CPU seconds.

The first figure is the longest gap between two looks at the limits: it holds on Windows. The second counts the timer
signal too, which the commands use elsewhere. Both run up to the start of translation.
"""

from __future__ import annotations

import argparse
import random
import sys
import time
from collections.abc import Callable, Iterable
from types import SimpleNamespace

from benchmarks.report import at_most, print_table
from propcore.limits import Limits
from propcore.watchdog import Watchdog
from propsolve.formats.flatzinc.instance import read_flatzinc
from propsolve.formats.source import Source
from propsolve.minizinc.solving import Solving
from propsolve.support.garbage import kept_to_the_end

TARGET = 1.0
X = "var 1..9: x; var 1..9: y; var bool: b;"


def listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


def same(item: object, n: int) -> str:
    return f"[{listed([item] * n)}]"


def shuffled(n: int) -> str:
    return listed(random.Random(0).sample(range(3 * n), n))


def many(n: int, domain: str = "1..9") -> str:
    """Declares the array `xs`."""
    names = [f"X_INTRODUCED_{each}_" for each in range(n)]
    array = f"array [1..{n}] of var int: xs :: output_array([1..{n}]) = [{listed(names)}];"
    return "".join(f"var {domain}: {name};\n" for name in names) + array


def moves(n: int) -> str:
    rng = random.Random(0)
    return f"1..10, [{listed(rng.randint(1, n // 10) for _ in range(n))}], 1, 1..5"


def sets(n: int) -> str:
    return f"var set of 1..{min(n // 4, 10**6)}: s :: output_var; var set of 1..{min(n // 4, 10**6)}: t;"


# Each has about n parts, where n is a multiple of 10. One that does not end with a solve item gets it.
ITEMS: dict[str, Callable[[int], str]] = {
    "listed domain": lambda n: f"var {{{listed(range(0, 2 * n, 2))}}}: x;",
    "listed domain, in no order": lambda n: f"var {{{shuffled(n)}}}: x;",
    "set variable": lambda n: f"var set of 1..{min(n, 10**6)}: s :: output_var;",
    "array of integers": lambda n: f"array [1..{n}] of 0..{3 * n}: a = [{shuffled(n)}];",
    "array of sets": lambda n: f"array [1..{n}] of set of int: a = [{listed(f'{{{k},0}}' for k in range(n))}];",
    "array without a value": lambda n: f"array [1..{n}] of var 1..9: xs :: output_array([1..{n}]);",
    "output array": many,
    "comments": lambda n: '% a comment; "with" marks\n' * n,
    "table": lambda n: f"{X} constraint propsolve_table([x, y], [{shuffled(n)}]);",
    "automaton": lambda n: f"{X} constraint propsolve_regular([x, y], {moves(n)});",
    "automaton with costs": lambda n: f"{X} constraint propsolve_cost_regular([x], {moves(n)}, {same(1, n)}, y);",
    "diagram": lambda n: f"{X} constraint propsolve_mdd([x], {same(1, 9)}, {same(f'1..{n // 9}', 9)}, {same(0, 9)});",
    "sum": lambda n: f"{X} constraint int_lin_le({same(1, n)}, {same('x', n)}, 5);",
    "unbounded sum": lambda n: f"{many(n // 5, 'int')} constraint int_lin_eq({same(10**9, n // 5)}, xs, 0);",
    "clause": lambda n: f"{X} constraint bool_clause([], {same('b', n)});",
    "half-reified clause": lambda n: (
        f"{X} var bool: c :: var_is_introduced; constraint bool_clause_imp([], {same('b', n)}, c)"
        ":: defines_var(c); constraint bool_clause([c], []);"
    ),
    "circuit": lambda n: f"{X} constraint propsolve_circuit({same('x', n)}, 1);",
    "cumulative": lambda n: f"{X} constraint fzn_cumulative({same('x', n)}, {same(1, n)}, {same(1, n)}, 2);",
    "cardinality": lambda n: f"{X} constraint fzn_global_cardinality([x], [{shuffled(n)}], {same('y', n)});",
    "lex chain": lambda n: f"{X} constraint propsolve_lex_chain({same('x', n)}, {n // 2}, 0);",
    "union of sets": lambda n: f"{sets(n)} constraint set_union(s, t, s);",
    "order of sets": lambda n: f"{sets(n // 5)} constraint set_lt(s, t);",
    "member of a set": lambda n: f"{X} {sets(n)} constraint set_in(x, s);",
    "unknown annotation": lambda n: f"{X} constraint int_le(x, y) :: note({same('f(1)', n)});",
    "search annotation": lambda n: f"{many(n)} solve :: int_search(xs, occurrence, indomain_min) satisfy;",
    "warm start": lambda n: f"{many(n)} solve :: warm_start(xs, {same(2, n)}) satisfy;",
}


def flatzinc(name: str, n: int) -> Source:
    text = ITEMS[name](n)
    return Source(name, text if text.endswith("satisfy;") else f"{text} solve satisfy;")


class Gaps:
    def __init__(self) -> None:
        self.last = time.process_time()
        self.longest = 0.0

    def mark(self) -> None:
        now = time.process_time()
        self.longest, self.last = max(self.longest, now - self.last), now


def measure(source: Source) -> tuple[float, float]:
    limits, looks, either = Limits(3600), Gaps(), Gaps()

    def on_look() -> None:
        looks.mark()
        either.mark()

    limits.on_check = on_look
    watched = Limits(stop=SimpleNamespace(is_set=either.mark))
    with kept_to_the_end(), Watchdog(watched):
        instance = read_flatzinc(source, limits)
        Solving(instance, instance.plan.keywords(), limits)
    on_look()
    return looks.longest, either.longest


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1_000_000, help="the number of parts of each item")
    parser.add_argument("names", nargs="*", default=list(ITEMS))
    options = parser.parse_args()
    found = {name: measure(flatzinc(name, options.size)) for name in options.names}
    rows = [[name, *(f"{gap:.2f}" for gap in gaps)] for name, gaps in found.items()]
    print_table(["item", "between looks", "with the watchdog"], rows)
    return 0 if at_most("the longest gap", max(gap for _, gap in found.values()), TARGET) else 1


if __name__ == "__main__":
    sys.exit(main())
