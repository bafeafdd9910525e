"""Small models for the tests of search, with their solutions by brute force."""

import random
from functools import cache
from itertools import combinations, product

import propsolve as ps
from benchmarks.generators import random_binary
from propsolve.expressions.evaluation import evaluate

DOMAINS = [range(4), range(-2, 2), [-3, 0, 1, 70], range(4), [0, 5, 10**9], range(1, 5)]


def queens(n):
    m = ps.Model()
    q = m.int_vars(n, 0, n - 1)
    m.add([q[i] != q[j], q[i] != q[j] + i - j, q[i] != q[j] + j - i] for i in range(n) for j in range(i))
    return m, q


def all_apart(xs):
    """Pair by pair. The sum rules out nothing, and hides the symmetry that would make a proof short."""
    return [*(x != y for x, y in combinations(xs, 2)), sum(weight * x for weight, x in enumerate(xs, 1)) != len(xs)]


def pigeons(m, holes=14):
    m.add(all_apart(m.int_vars(holes + 1, 1, holes)))


def endless_minimisation():
    """The first solution is optimal, and the proof never ends."""
    m = ps.Model()
    xs = m.int_vars(15, 0, 14)
    m.add(all_apart(xs))
    m.minimize(ps.Max(xs))
    return m


def network(seed):
    """Sparse and wide domains, tables, a sum that propagates little, and an automaton with helper variables."""
    m = ps.Model()
    xs = [m.int_var(0, 10**9) if len(domain) == 3 else m.int_var(values=domain) for domain in DOMAINS]
    m.add(ps.Member(xs[4], DOMAINS[4]))
    for (i, j), rows in random_binary(6, 4, 0.5, 0.2 + seed % 4 / 10, seed):
        rows = [(DOMAINS[i][a % len(DOMAINS[i])], DOMAINS[j][b % len(DOMAINS[j])]) for a, b in rows]
        m.add(ps.Table([xs[i], xs[j]], rows))
    m.add(ps.Predicate(xs[:4], lambda *values: sum(values) % 3 != seed % 3))
    arcs = [(a, value, b) for a, value, b in product(range(2), range(4), range(2)) if (a, value) != (1, seed % 4)]
    m.add(ps.Regular([xs[0], xs[3]], arcs, 0, [0, 1], decompose=True))
    return m, xs


@cache
def solutions_of_network(seed):
    constraints = network(seed)[0].constraints
    return [values for values in product(*DOMAINS) if all(evaluate(each, values) for each in constraints)]


def costs(seed, count=1):
    """Functions that serve on variables and on values."""
    rng = random.Random(seed)
    rows = [[rng.randint(-5, 5) for _ in DOMAINS] for _ in range(count)]
    return [lambda xs, row=row: sum(w * x for w, x in zip(row, xs, strict=True)) + xs[0] * xs[1] for row in rows]


def found(solutions, xs):
    return sorted(tuple(each[xs]) for each in solutions)
