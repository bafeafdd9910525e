"""Generated models with structure: symmetric ones, and the families on which strong consistencies are said to win."""

from __future__ import annotations

import argparse
import random
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from itertools import combinations, product
from statistics import geometric_mean

import numpy as np

import propsolve as ps
from benchmarks.generators import random_binary
from benchmarks.report import at_most, print_table


def cycle_complement(nodes: int = 29) -> ps.Model:
    """One colour too few."""
    m = ps.Model()
    colours = m.int_vars(nodes, 0, nodes // 2 - 1)
    m.add(colours[a] != colours[b] for a, b in combinations(range(nodes), 2) if 1 < b - a < nodes - 1)
    return m


def bins_by_variables(bins: int = 12) -> ps.Model:
    """One item too many, for bins that hold two each."""
    m = ps.Model()
    places = m.int_vars(2 * bins + 1, 0, bins - 1)
    m.add(ps.Sum(4 * (place == each) for place in places) <= 11 for each in range(bins))
    return m


def bins_by_flags(bins: int = 12) -> ps.Model:
    m = ps.Model()
    holds = m.bool_vars((2 * bins + 1, bins))
    m.add(holds.sum(axis=1) == 1, 4 * holds.sum(axis=0) <= 11)
    return m


def frequencies(seed: int, links: int = 80, channels: int = 50) -> ps.Model:
    """Transmitters that are nearer to each other need channels that are further apart. The span is minimised."""
    rng, m = random.Random(seed), ps.Model()
    sites, xs = [complex(rng.random(), rng.random()) for _ in range(links)], m.int_vars(links, 0, channels - 1)
    for a, b in combinations(range(links), 2):
        if (distance := abs(sites[a] - sites[b])) < 0.25:
            m.add(abs(xs[a] - xs[b]) > int(20 * (0.25 - distance)))
    m.minimize(ps.Max(xs))
    return m


def quasigroup(seed: int, order: int = 27, holes: int = 265) -> ps.Model:
    """A shuffled Latin square with holes, by binary constraints."""
    rng, m = random.Random(seed), ps.Model()
    square = (np.arange(order)[:, None] + np.arange(order)) % order
    for _ in range(20 * order):  # exchange two rows along one cycle of their symbols
        (a, b), cycle = rng.sample(range(order), 2), [rng.randrange(order)]
        while (column := square[a].tolist().index(square[b, cycle[-1]])) != cycle[0]:
            cycle.append(column)
        square[a, cycle], square[b, cycle] = square[b, cycle], square[a, cycle]
        square = square.T
    cells: dict[tuple[int, int], int] = {}
    for row in range(order):
        for column in ((row + step * step // 2 + step) % order for step in rng.sample(range(4 * order), 4 * order)):
            if (
                sum(r == row for r, _ in cells) < -(-holes // order)
                and sum(c == column for _, c in cells) <= holes // order
            ):
                cells[row, column] = 0
    free = [[{square[cell] for cell in cells if cell[axis] == line} for line in range(order)] for axis in (0, 1)]
    xs = {(row, column): m.int_var(values=free[0][row] & free[1][column]) for row, column in cells}
    m.add(xs[a] != xs[b] for a, b in combinations(xs, 2) if a[0] == b[0] or a[1] == b[1])
    return m


def composed(seed: int, main: int = 75, satellites: int = 5) -> ps.Model:
    """A loose network with small tight ones hung on it (Lecoutre, Boussemart and Hemery, 2004)."""
    rng, m = random.Random(seed), ps.Model()
    xs = m.int_vars(main, 0, 9)
    m.add(ps.Table(xs[list(scope)], rows) for scope, rows in random_binary(main, 10, 0.216, 0.15, seed))
    for number in range(satellites):
        ys = m.int_vars(8, 0, 9)
        m.add(ps.Table(ys[list(scope)], rows) for scope, rows in random_binary(8, 10, 0.786, 0.65, 100 * seed + number))
        for _ in range(10):
            m.add(ps.Table([rng.choice(xs), rng.choice(ys)], rng.sample(list(product(range(10), repeat=2)), 95)))
    return m


def configuration(seed: int, parts: int = 50, rows: int = 8000, products: int = 50) -> ps.Model:
    """The cheapest product. A part is a table on eight options of six values, and shares five with an earlier one."""
    rng, m, scopes = np.random.default_rng(seed), ps.Model(), [list(range(8))]
    for first in range(8, 5 + 3 * parts, 3):
        scopes.append([*rng.choice(scopes[rng.integers(len(scopes))], 5, replace=False), first, first + 1, first + 2])
    xs = m.int_vars(5 + 3 * parts, 0, 5)
    known = rng.integers(0, 6, (products, len(xs)))
    m.add(ps.Table(xs[scope], np.vstack([known[:, scope], rng.integers(0, 6, (rows, 8))])) for scope in scopes)
    m.minimize(ps.Sum(ps.Element(rng.integers(0, 100, 6).tolist(), x) for x in xs))
    return m


def parity(seed: int, blocks: int = 20, width: int = 6) -> ps.Model:
    """A ring of blocks of bits, with a table on the parity of each two neighbours. The parities do not add up."""
    rng, m = random.Random(seed), ps.Model()
    bits = m.bool_vars(blocks * width)[rng.sample(range(blocks * width), blocks * width)].reshape(blocks, width)
    rows, odd = np.array(list(product((0, 1), repeat=2 * width))), rng.sample(range(blocks), 5)
    m.add(
        ps.Table([*bits[each - 1], *bits[each]], rows[rows.sum(axis=1) % 2 == (each in odd)]) for each in range(blocks)
    )
    return m


SYMMETRIC = (cycle_complement, bins_by_variables, bins_by_flags)
BINARY_LEVELS, TABLE_LEVELS = ("light-max-rpc", "max-rpc", "sac"), ("max-rpwc", "pwc")
FAMILIES: dict[str, tuple[Callable[[int], ps.Model], tuple[str, ...]]] = {
    "frequencies": (frequencies, BINARY_LEVELS),
    "quasigroup": (quasigroup, BINARY_LEVELS),
    "composed": (composed, BINARY_LEVELS),
    "configuration": (configuration, TABLE_LEVELS),
    "parity": (parity, TABLE_LEVELS),
}


def refute_symmetric() -> bool:
    met = []
    for build in SYMMETRIC:
        model, started = build(), time.process_time()
        assert model.solve(time_limit=20).status == "unsatisfiable"
        met.append(at_most(f"{build.__name__}, seconds", time.process_time() - started, 1))
    return all(met)


def measure(name: str, seeds: range, time_limit: float) -> float:
    """Print a family's table. Returns the default's time over that of `consistency="model"`."""
    build, levels = FAMILIES[name]
    runs: dict[tuple[str, bool | None], list[tuple[float, ps.Result]]] = defaultdict(list)
    for seed in seeds:
        for level, learn in product(("auto", "model", *levels), (None, False, True)):
            model, started = build(seed), time.process_time()
            result = model.solve(consistency=level, learn=learn, time_limit=time_limit)
            runs[level, learn].append((time.process_time() - started, result))
        ended = [each[-1][1] for each in runs.values() if not each[-1][1].stats.stopped_by]
        if len({(result.status, result.objective) for result in ended}) > 1:
            sys.exit(f"{name}: the levels disagree on the instance of seed {seed}")
    seconds = {key: geometric_mean(time for time, _ in each) for key, each in runs.items()}
    cells: dict[str, list[str]] = defaultdict(list)
    for (level, learn), each in runs.items():
        failures = geometric_mean(max(result.stats.failures, 1) for _, result in each)
        stopped = "*" * sum(bool(result.stats.stopped_by) for _, result in each)
        cells[level].append(f"{failures:,.0f} / {seconds[level, learn]:.2f}{stopped}")
    print_table((name, "default", "learn=False", "learn=True"), [[level, *row] for level, row in cells.items()])
    return seconds["auto", None] / seconds["model", None]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", help=f"of {', '.join(FAMILIES)}; all by default")
    parser.add_argument("--instances", type=int, default=6)
    parser.add_argument("--first-seed", type=int, default=100, help="the seeds below 100 served for tuning")
    parser.add_argument("--time-limit", type=float, default=4, help="for each run; a * marks one that reached it")
    options = parser.parse_args()
    if not set(options.families) <= set(FAMILIES):
        parser.error("there is no such family")
    refuted = refute_symmetric()
    seeds = range(options.first_seed, options.first_seed + options.instances)
    ratios = sorted(measure(name, seeds, options.time_limit) for name in options.families or FAMILIES)
    return 0 if at_most("the default's time over model's, second best family", ratios[:2][-1], 0.5) and refuted else 1


if __name__ == "__main__":
    sys.exit(main())
