"""Generated optimisation models of many kinds, each stated the plain way, for comparing default searches."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

import propsolve as ps

Generator = Callable[[ps.Model, Any, int], None]
# Each kind has its sizes: one that a good solver may close, and one that it will not.
KINDS: dict[str, tuple[Generator, tuple[int, ...]]] = {}


def kind(*sizes: int) -> Callable[[Generator], Generator]:
    def register(generator: Generator) -> Generator:
        KINDS[generator.__name__] = generator, sizes
        return generator

    return register


def distances(rng: Any, count: int) -> Any:
    points = rng.random(count) + 1j * rng.random(count)
    return np.rint(100 * abs(points[:, None] - points)).astype(int)


def edges(rng: Any, count: int, density: float) -> list[tuple[int, int]]:
    return [pair for pair in combinations(range(count), 2) if rng.random() < density]


@kind(10, 25)
def quadratic_assignment(m: ps.Model, rng: Any, size: int) -> None:
    places, far = m.int_vars(size, 0, size - 1), distances(rng, size).ravel().tolist()
    m.add(ps.AllDifferent(places))
    pairs = edges(rng, size, 0.4)
    m.minimize(ps.Sum(rng.integers(1, 10) * ps.Element(far, size * places[a] + places[b]) for a, b in pairs))


@kind(30, 120)
def maximum_cut(m: ps.Model, rng: Any, size: int) -> None:
    sides = m.bool_vars(size)
    m.maximize(ps.Sum(rng.integers(-5, 15) * (sides[a] != sides[b]) for a, b in edges(rng, size, 0.2)))


@kind(16, 70)
def clustering(m: ps.Model, rng: Any, size: int) -> None:
    groups = m.int_vars(size, 0, 5)
    m.add(ps.ValuePrecedence(groups, range(6)))
    m.maximize(ps.Sum(rng.integers(-20, 21) * (groups[a] == groups[b]) for a, b in edges(rng, size, 0.6)))


@kind(40, 150)
def knapsacks(m: ps.Model, rng: Any, size: int) -> None:
    weights, taken = rng.integers(1, 1000, (5, size)), m.bool_vars(size)
    m.add((weights * taken).sum(axis=1) <= weights.sum(axis=1) // 3)
    m.maximize(((weights.sum(axis=0) // 5 + rng.integers(0, 500, size)) * taken).sum())


@kind(150, 900)
def set_cover(m: ps.Model, rng: Any, size: int) -> None:
    chosen = m.bool_vars(size)
    m.add(chosen[rng.choice(size, size // 25, replace=False)].sum() >= 1 for _ in range(size))
    m.minimize((rng.integers(5, 20, size) * chosen).sum())


@kind(30, 100)
def assignment(m: ps.Model, rng: Any, size: int) -> None:
    loads = rng.integers(1, 100, (size, 6))
    given = m.bool_vars(loads.shape)
    m.add(given.sum(axis=1) == 1, (loads * given).sum(axis=0) <= loads.sum(axis=0) * 2 // 15)
    m.minimize(((111 - loads + rng.integers(-10, 11, loads.shape)) * given).sum())


@kind(14, 40)
def linear_ordering(m: ps.Model, rng: Any, size: int) -> None:
    ranks = m.int_vars(size, 0, size - 1)
    m.add(ps.AllDifferent(ranks))
    m.maximize(ps.Sum(rng.integers(-50, 51) * (ranks[a] < ranks[b]) for a, b in edges(rng, size, 0.8)))


@kind(45, 120)
def colouring(m: ps.Model, rng: Any, size: int) -> None:
    colours = m.int_vars(size, 0, size // 3)
    m.add(colours[a] != colours[b] for a, b in edges(rng, size, 0.5))
    m.minimize(ps.Max(colours))


@kind(18, 60)
def balancing(m: ps.Model, rng: Any, size: int) -> None:
    efforts, people = rng.integers(10, 80, size), size // 3
    owners, loads = m.int_vars(size, 0, people - 1), m.int_vars(people, 0, 300)
    m.add(loads[each] == (efforts * (owners == each)).sum() for each in range(people))
    m.add(owners[a] != owners[b] for a, b in edges(rng, size, 0.15))
    m.minimize(ps.Sum(load * load for load in loads))


@kind(25, 70)
def warehouses(m: ps.Model, rng: Any, size: int) -> None:
    far, demands, sites = distances(rng, size), rng.integers(5, 35, size), size // 3
    suppliers, opened = m.int_vars(size, 0, sites - 1), m.bool_vars(sites)
    m.add((demands * (suppliers == site)).sum() <= 130 * opened[site] for site in range(sites))
    supply = ps.Sum(ps.Element(far[each, :sites].tolist(), suppliers[each]) for each in range(size))
    m.minimize(supply + (rng.integers(80, 160, sites) * opened).sum())


@kind(12, 40)
def tardiness(m: ps.Model, rng: Any, size: int) -> None:
    lengths = rng.integers(1, 100, size).tolist()
    starts, dues = m.int_vars(size, 0, sum(lengths)), rng.integers(0, sum(lengths) * 2 // 3, size).tolist()
    m.add(ps.NoOverlap(starts, lengths))
    late = [ps.Max([start + length - due, 0]) for start, length, due in zip(starts, lengths, dues, strict=True)]
    m.minimize(ps.Sum(rng.integers(1, 10) * each for each in late))


@kind(12, 40)
def shift_length(m: ps.Model, rng: Any, size: int) -> None:
    far, successors, times = distances(rng, size), m.int_vars(size, 0, size - 1), m.int_vars(size, 0, 100 * size)
    m.add(ps.Circuit(successors), successors[-1] == 0)
    for stop, after in enumerate(successors[:-1]):
        m.add(ps.Element(times, after) >= times[stop] + 5 + ps.Element(far[stop].tolist(), after))
    m.add(times[a] <= times[b] for a, b in edges(rng, size, 1 / size))
    m.minimize(times[-1] - times[0])


@kind(8, 24)
def lot_sizing(m: ps.Model, rng: Any, size: int) -> None:
    demands = rng.integers(0, 60, (6, size))
    made, is_set_up = m.int_vars(demands.shape, 0, 260), m.bool_vars(demands.shape)
    stocks = m.int_vars(demands.shape, 0, 600)
    m.add(made <= 260 * is_set_up, (made + 10 * is_set_up).sum(axis=0) <= 280)
    m.add(
        stocks[:, 0] == 30 + made[:, 0] - demands[:, 0], stocks[:, 1:] == stocks[:, :-1] + made[:, 1:] - demands[:, 1:]
    )
    m.minimize((rng.integers(100, 300, (6, 1)) * is_set_up + rng.integers(1, 4, (6, 1)) * stocks).sum())


@kind(10, 24)
def strip_packing(m: ps.Model, rng: Any, size: int) -> None:
    widths, heights = rng.integers(2, 13, (2, size))
    xs, ys = m.int_vars(size, 0, 20), m.int_vars(size, 0, 6 * size)
    m.add(xs + widths <= 20, ps.NoOverlap2D(xs, ys, widths, heights))
    m.minimize(ps.Max(ys + heights))


@kind(70, 300)
def independent_set(m: ps.Model, rng: Any, size: int) -> None:
    chosen = m.bool_vars(size)
    m.add(chosen[a] + chosen[b] <= 1 for a, b in edges(rng, size, 0.1))
    m.maximize((rng.integers(1, 100, size) * chosen).sum())


@kind(14, 50)
def linear_arrangement(m: ps.Model, rng: Any, size: int) -> None:
    places = m.int_vars(size, 0, size - 1)
    m.add(ps.AllDifferent(places))
    m.minimize(ps.Sum(abs(places[a] - places[b]) for a, b in edges(rng, size, 4 / size)))


def models(seed: int) -> dict[str, ps.Model]:
    found = {}
    for name, (generator, sizes) in KINDS.items():
        for size in sizes:
            found[f"{name}-{size}"] = m = ps.Model()
            generator(m, np.random.default_rng([seed, size]), size)
    return found
