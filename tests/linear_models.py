"""Random models of sums and costs, often badly scaled, which every method of the default search must get right.

`python -m tests.linear_models SECONDS [FIRST_SEED]` runs it at length.
"""

import math
import random
import sys
import time
from collections import Counter
from contextlib import contextmanager, nullcontext
from itertools import count, product
from unittest.mock import patch

import numpy as np

import propsolve as ps
from propsolve.search.linear.simplex import Outcome, Simplex
from tests.harness import GENERAL_METHODS, quick_turns, without_tabulation

NONSENSE = [0.0, 1.0, -1.0, 0.5, 1e-9, -3e7, 1e18, -1e300, math.inf, math.nan]


@contextmanager
def nonsense_from_highs(rng):
    """Half of the time, its outcome and each of its vectors are made up."""
    solve, solution = Simplex.solve, Simplex.solution

    def noise(size):
        pool = rng.sample(NONSENSE, 3)
        return np.array([rng.choice(pool) * rng.random() for _ in range(size)])

    def made_up_outcome(self, *arguments):
        return rng.choice([solve(self, *arguments)] * 5 + list(Outcome))

    def made_up_solution(self):
        made_up = noise(self.column_count), noise(self.row_count), noise(1)[0]
        return tuple(rng.choice(pair) for pair in zip(solution(self), made_up, strict=True))

    with patch.multiple(
        Simplex,
        solve=made_up_outcome,
        solution=made_up_solution,
        ray=lambda self: noise(self.row_count),
        inverse_row=lambda self, place: noise(self.row_count),
    ):
        yield


def random_model(rng):
    """The model, and the best objective by brute force, or None."""
    model, sizes = ps.Model(), []
    while math.prod(sizes) < 6000:
        sizes.append(rng.choice([2, 2, 2, 2, 3, 4]))
    lows = [0 if size == 2 else rng.choice([0, 0, -1, 10**6]) for size in sizes]
    xs = [model.int_var(low, low + size - 1) for low, size in zip(lows, sizes, strict=True)]
    grid = np.array(list(product(*[range(x.lb, x.ub + 1) for x in xs])), object)
    columns, holds = list(grid.T), np.ones(len(grid), bool)
    scales = rng.choice([[1], [1], [1, 6], [1, 1000, 10**6], [10**9], [1, 10**10]])
    flags = [place for place, x in enumerate(xs) if x.ub == 1 and x.lb == 0]

    def term():
        (x, a), (y, b) = rng.sample(list(zip(xs, columns, strict=True)), 2)
        choices = [
            (x <= y, a <= b),
            (x == x.lb + 1, a == x.lb + 1),
            (ps.Max(x, y), np.maximum(a, b)),
            (abs(x - y), abs(a - b)),
        ]
        expression, values = rng.choice([(x, a)] * 12 + choices)
        return expression, values.astype(int).astype(object)

    def total(least):
        terms = [
            (rng.choice(scales) * rng.randint(-9, 30) + rng.randint(0, 1), *term())
            for _ in range(rng.randint(least, 14))
        ]
        return sum(weight * x for weight, x, _ in terms), sum(weight * values for weight, _, values in terms)

    cost, costs = total(9)
    sign = rng.choice([1, -1])
    # Mostly against the objective, or its best values would do.
    sides = ["__le__", "__ge__", *["__ge__" if sign > 0 else "__le__"] * 4]
    for _ in range(rng.randint(2, 5)):
        kind = rng.randrange(8)
        if kind < 2 and len(flags) > 2:
            group = rng.sample(flags, rng.randint(2, min(4, len(flags))))
            left, values, right = sum(xs[each] for each in group), sum(columns[each] for each in group), 1
        elif kind == 2:
            first, second = rng.sample(range(len(xs)), 2)
            factor = rng.choice([1, -1, 2])
            left, values = xs[first] - factor * xs[second], columns[first] - factor * columns[second]
            right = rng.choice(values)
        else:
            left, values = (cost, costs) if kind == 3 else total(5)
            right = sorted(values)[int(len(values) * rng.uniform(0.2, 0.8))]
        symbol = rng.choice(["__le__", "__eq__"] if kind < 2 else ["__eq__"] if kind == 2 else sides)
        model.add(getattr(left, symbol)(right))
        holds &= getattr(values, symbol)(right)
    if rng.random() < 0.3:
        named = model.int_var(min(costs), max(costs))
        model.add(rng.choice([named == cost, sign * named >= sign * cost]))
        cost = named
    (model.minimize if sign > 0 else model.maximize)(cost)
    return model, sign, min(costs[holds], key=lambda value: sign * value, default=None)


def covering_model(rng, count=10):
    """As `random_model`, but dense and correlated, so that the relaxation has to branch."""
    model, scale = ps.Model(), rng.choice([1, 1, 10**4, 10**9])
    xs, grid = model.int_vars(count, 0, 2), np.indices([3] * count).reshape(count, -1)
    tables = np.array([[sorted(rng.sample(range(60), 3)) for _ in xs] for _ in range(3)])
    tables[:, ::2] = tables[:, ::2, 1:2] * np.arange(3)  # half of the terms are linear, and the rest any table
    prices = scale * tables.sum(axis=0) + np.array([rng.randrange(20) for _ in xs])[:, None] * np.arange(3)

    def total(table):
        pairs = list(zip(table.tolist(), xs, strict=True))
        terms = [row[1] * x if row == [0, row[1], 2 * row[1]] else ps.Element(row, x) for row, x in pairs]
        return sum(terms), np.take_along_axis(table, grid, 1).sum(axis=0)

    holds = True
    for expression, values in map(total, tables):
        model.add(expression >= (least := int(values.mean())))
        holds &= values >= least
    cost, costs = total(prices)
    model.minimize(cost)
    return model, 1, int(costs[holds].min())


def compare(seed, has_nonsense=False):
    """Raises on a wrong optimum or bound. Returns the methods that found a solution or a bound."""
    rng = random.Random(seed)
    model, sign, best = (covering_model if seed % 5 == 0 else random_model)(rng)
    lines = []
    with (
        quick_turns("relaxation" if has_nonsense or seed % 2 else rng.choice(GENERAL_METHODS)),
        nonsense_from_highs(rng) if has_nonsense else nullcontext(),
        without_tabulation() if rng.random() < 0.5 else nullcontext(),
        patch("propsolve.solving.scoreboard.SECONDS_BETWEEN_BOUNDS", 0),
    ):
        log = type("Lines", (), {"write": staticmethod(lambda line: lines.append(line.strip().split("  ")))})
        result = model.solve(check=rng.random() < 0.3, log=log, time_limit=60, seed=seed)
    assert result.stats.complete and result.objective == result.bound == best, (seed, result, best)
    bounds = [int(line[2].split()[1]) for line in lines if line[2] != "bound none"]
    assert best is None or all(sign * bound <= sign * best for bound in bounds), (seed, bounds, best)
    return {line[-1].partition(" (")[0] for line in lines}


if __name__ == "__main__":
    deadline = time.monotonic() + float(sys.argv[1])
    seen = Counter()
    for seed in count(int(sys.argv[2]) if len(sys.argv) > 2 else 0):
        if time.monotonic() > deadline:
            break
        try:
            seen.update(["models", *compare(seed, has_nonsense=seed % 3 == 0)])
        except Exception as error:
            seen["different"] += 1
            print(f"seed {seed}: {type(error).__name__}: {error}", flush=True)
    print(dict(seen))
    sys.exit(seen["different"] > 0)
