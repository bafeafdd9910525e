"""Puts a built-in constraint through the trials of `propsolve.testing`.

A case is `build(*variables)`, which gives the constraint, and `holds(*values)`, which is what it means.
"""

import operator
import os
import random
from contextlib import contextmanager, nullcontext
from unittest.mock import patch

from propsolve.search import catalogue
from propsolve.search.tuning import tuned
from propsolve.testing.checks import Subject
from propsolve.testing.kit import aliased, random_domain, try_all, try_search, try_walk
from propsolve.testing.long_scopes import Planted
from propsolve.translate import tables
from propsolve.translate.tabulation import Tabulator

ROUNDS = int(os.environ.get("PROPSOLVE_TEST_ROUNDS", "16"))
# The longer trials take the seeds after those of the quick tests.
FIRST_ROUND = int(os.environ.get("PROPSOLVE_FIRST_ROUND", "0"))


@contextmanager
def without_tabulation():
    """Small expressions would otherwise become tables, and hide their own propagators from the test."""
    with patch.object(Tabulator, "max_tuples", return_value=0):
        yield


def listed_tables():
    """Every table is filtered as one over wide domains is."""
    return patch.multiple(tables, MAX_COMPACT_WORDS=-1, MAX_WORDS_PER_CELL=-1)


def domains_of(rng, fewest, most, low, high):
    return [random_domain(rng, low, high) for _ in range(rng.randint(fewest, most))]


def flags_of(rng, count):
    return [rng.choice([[0, 1], [0, 1], [0, 1], [0], [1]]) for _ in range(count)]


def index_domains(rng, count):
    """For positions in a list of `count`, with a value out of range at times."""
    shares = {-1: 0.1, count: 0.1}
    return [[v for v in range(-1, count + 1) if rng.random() < shares.get(v, 0.8)] or [0] for _ in range(count)]


def mixed_arguments(columns, build, holds):
    """The case of a constraint on several lists, each entry of which is a constant or a domain."""

    def spread(function):
        def call(*items):
            rest = iter(items)
            return function(
                *[[next(rest) if isinstance(each, list) else each for each in column] for column in columns]
            )

        return call

    return [each for column in columns for each in column if isinstance(each, list)], spread(build), spread(holds)


def random_walk(engine, rng, check_step):
    for before, after in engine.walk(engine.random_steps(rng)):
        check_step(before, after)


# The methods of the default search, each of which a test can put first.
METHODS = tuple(catalogue.DEFAULT)
GENERAL_METHODS = tuple(each for each in METHODS if each not in (*catalogue.ON_SCHEDULES, *catalogue.ON_TOURS))


def quick_turns(*favoured, **changes):
    """The default search switches among its methods, and restarts each, after a few failures.

    The `favoured` methods get most of the work, and a first turn before a small model is solved without them.
    """
    prices = {"price": 5000, "building_price": 5000, "place_price": 0, "proposal_price": 0, "start_work": 0}
    prices |= {"first_cooling": 300, "first_routing": 1000, "tabu_patience": 3}
    learning = {"luby_unit": 2, "learning_price": 1000, "learning_item_price": 0}
    runs = {"restart_failures": 2, "restart_growth": 1.2, "least_run": 0, "pause_work": 3000}
    shares = {"favoured": ((favoured, 200),), "most_share": 50, "head_start": 2000 * bool(favoured)}
    return tuned(**prices | learning | runs | shares | changes)


def with_view(subject, planted, rng):
    """A view of one variable in place of another. It fits the planted values, and stays within the case's range."""
    values, domains, _ = planted
    source, target = rng.sample(range(len(domains)), 2)
    if set(domains[target]) <= {0, 1}:  # it may be used as a condition
        compare, symbol = (operator.eq, "==") if values[target] else (operator.ne, "!=")
        image, text = (lambda x: compare(x, values[source])), f"({{}} {symbol} {values[source]})"
    else:
        scale = rng.choice([1, 1, -1])
        shift = values[target] - scale * values[source]
        image, text = (lambda x: scale * x + shift), f"{scale} * {{}} + {shift}"
    kept = [value for value in domains[source] if min(map(min, domains)) <= image(value) <= max(map(max, domains))]
    return aliased(subject, len(domains), source, target, image, text), planted.merged(source, target, kept)


def try_view(subject, domains, rng):
    variant, planted = with_view(subject, Planted(list(map(rng.choice, domains)), domains), rng)
    try_walk(variant, planted.domains, rng)
    try_search(variant, planted.domains, rng)


def check_case(make_case, level=None, reifiable=True, tabulated=False):
    """`make_case(rng)` gives (domains, build, holds). `level` is the consistency that is claimed."""
    for seed in range(FIRST_ROUND, FIRST_ROUND + ROUNDS):
        rng = random.Random(seed)
        domains, build, holds = make_case(rng)
        try:
            with nullcontext() if tabulated else without_tabulation():
                subject = Subject(build, holds, level)
                try_all(subject, domains, rng, reifiable)
                if len(domains) > 1:
                    try_view(subject, domains, rng)
        except Exception as error:
            error.add_note(f"seed {seed}, domains {domains}")
            raise


def check(arity, build, holds=None, level=None, **options):
    """For a constraint on `arity` variables with random domains. By default `build` is its own definition."""
    check_case(lambda rng: ([random_domain(rng) for _ in range(arity)], build, holds or build), level, **options)
