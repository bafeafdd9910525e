"""Prints the trees of small models that between them run every propagator. Both modes must print the same."""

import random
from functools import partial

import propsolve as ps
from benchmarks import catalogue, models
from benchmarks.generators import random_binary, random_tables
from benchmarks.on_propsolve import Propsolve
from propcore import mode
from propsolve.levels.names import CONSISTENCIES
from propsolve.search.plans import RESTART_POLICIES, VALUE_CHOICES, VARIABLE_CHOICES
from tests.harness import METHODS, quick_turns
from tests.linear_models import covering_model


def arithmetic(solver):
    m = solver.model
    xs = x, y, z, i = [
        m.int_var(-3000, 3000),
        m.int_var(-90, 90),
        m.int_var(values=range(-400, 400, 9)),
        m.int_var(0, 3),
    ]
    m.add(
        x * y == z,
        x // 7 + y % 5 != ps.Element([x, y, 2, z], i),
        ps.Max(abs(x), y**2) < 300 + ps.Element([4, 9, 1], i),
    )
    m.add(
        (x == y + 1) | (x + y + z <= 0) | ps.Member(x, [1, 5, 7]),
        ps.AtMost(1, xs, 0),
        ps.AllDifferent([x + 2, y, z]),
    )
    m.add(ps.Table([y, z, i], [(ps.ANY, 5, 1)], forbidden=True), ps.Predicate([y, i], lambda a, b: a != b))
    return xs, "dom"


MODELS = [
    partial(models.queens, n=6),
    partial(models.latin_square, order=6, holes=22, seed=1),
    partial(models.golomb, count=6, length=18),
    partial(models.market_split, products=2, retailers=10, seed=1),
    partial(models.tables, n=9, values=5, relations=random_binary(9, 5, density=0.6, tightness=0.35, seed=1)),
    partial(models.tables, n=4, values=70, relations=random_binary(4, 70, density=1, tightness=0.9, seed=1)),
    partial(
        models.tables,
        n=7,
        values=4,
        relations=random_tables(7, 4, arity=4, count=7, tightness=0.6, seed=1),
    ),
    partial(models.roster, nurses=7, days=12, wishes=80, seed=2),
    arithmetic,
]

CATALOGUE_MODELS = [
    partial(catalogue.dominating_queens, n=4, queens=2),
    partial(catalogue.work_patterns, days=5),
    partial(catalogue.partial_assignment, n=6),
    partial(catalogue.balanced_assignment, n=9, values=4),
    partial(catalogue.van_der_waerden, n=8, colours=2, length=3),
    partial(catalogue.langford, n=4),
    partial(catalogue.channelled_queens, n=5),
    partial(catalogue.winners, n=5, top=1, contests=3),
    partial(catalogue.parity_checks, n=9, checks=6),
    partial(catalogue.spread_out, n=3, top=6),
    partial(catalogue.sums_on_domains, count=4, length=7),
    partial(catalogue.regular_matrices, n=4, ones=2),
    partial(catalogue.colouring, n=8, edges=18, colours=4),
    partial(catalogue.cheap_shifts, days=6, most=20),
    partial(models.job_shop, jobs=3, machines=2, makespan=21, seed=1, variable="dom"),
    partial(models.open_shop, n=2, makespan=45, seed=1),
    partial(models.magic_sequence, n=7),
    partial(models.three_sat, n=12, clauses=48),
    partial(models.project, n=4, makespan=17),
    partial(catalogue.squares_in_a_box, n=4, width=7, height=5),
    partial(catalogue.tight_bins, n=8, count=2),
    partial(catalogue.knapsack, n=8, least=230),
    partial(catalogue.tours, n=6, longest=280, penalty=40),
]
# Small enough for the slowest levels, interpreted.
LEVEL_MODELS = [
    partial(models.tables, n=7, values=4, relations=random_binary(7, 4, density=0.7, tightness=0.3, seed=1)),
    partial(models.tables, n=6, values=3, relations=random_tables(6, 3, arity=3, count=6, tightness=0.4, seed=1)),
]


def print_trees(build, consistencies):
    solver = Propsolve()
    xs, variable = build(solver)
    model = solver.model
    for consistency in consistencies:
        count = model.count(search=ps.Search(xs, variable), consistency=consistency)
        print(count, model.stats.nodes, model.stats.failures, model.stats.propagations, model.stats.work)
    model.maximize(xs[-1] - xs[-2])
    for learn in (None, True):
        result = model.solve(learn=learn)
        print(result.objective, result[xs] if result else None, result.stats.nodes, result.stats.work)


def print_strategies():
    solver = Propsolve()
    xs, _ = catalogue.knapsack(solver, n=9, least=230)
    model = solver.model
    model.maximize(sum(place * x for place, x in enumerate(xs)) * 1000 + model.int_var(0, 10**6) % 1001)
    traversals = [{"restarts": ps.Restarts(policy, failures=2)} for policy in RESTART_POLICIES]
    for number, variable in enumerate(VARIABLE_CHOICES):
        search = ps.Search(xs, variable, VALUE_CHOICES[number % len(VALUE_CHOICES)], **traversals[number % 2])
        result = model.solve(search=search, lns=ps.LNS(xs) if number % 3 else None, seed=number, failure_limit=150)
        print(result.objective, result.stats.nodes, result.stats.restarts, result.stats.work)


def print_methods():
    for seed, favoured in enumerate(METHODS):
        model, _, _ = covering_model(random.Random(seed), 6)
        with quick_turns(favoured):
            result = model.solve()
        print(result.objective, result.stats.nodes, result.stats.solutions, result.stats.work)


if __name__ == "__main__":
    print(mode.describe())
    print_strategies()
    print_methods()
    for build in MODELS:
        print_trees(build, ["model", "auto", "light-max-rpc", "max-rpc"])
    for build in CATALOGUE_MODELS:
        print_trees(build, ["model"])
    for build in LEVEL_MODELS:
        print_trees(build, CONSISTENCIES)
