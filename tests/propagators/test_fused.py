"""Networks of small constraints, crowded enough to be fused. Each must prune exactly as its parts do."""

import operator
import random
from itertools import combinations, product
from unittest.mock import patch

import pytest

import propsolve as ps
from propagators import flag_sum
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.testing.kit import random_domain
from propsolve.translate import Infeasible, Translator, post_model
from propsolve.translate.presolve import fusion
from tests.harness import ROUNDS, check_case, flags_of, without_tabulation


@pytest.fixture(autouse=True)
def always_fused():
    with patch.object(fusion, "CROWD", 1):
        yield


def conjunction(domains, parts):
    """`parts` are (positions, build, holds)."""

    def build(*xs):
        return ps.And(make(*(xs[place] for place in places)) for places, make, _ in parts)

    def holds(*values):
        return all(test(*(values[place] for place in places)) for places, _, test in parts)

    return domains, build, holds


def disequalities(rng):
    def differ(offset):
        return (lambda x, y: x != y + offset,) * 2

    domains = [random_domain(rng, -2, 3) + rng.choice([[], [], [60], [70, 5000]]) for _ in range(4)]
    offsets = [*range(-2, 3), 58, -60, 68]
    return conjunction(domains, [(rng.sample(range(4), 2), *differ(rng.choice(offsets))) for _ in range(12)])


def differences(rng):
    """A flag may serve twice, or be compared itself."""

    def flagged(offset):
        return (lambda flag, x, y: flag == (x <= y + offset),) * 2

    domains = [*flags_of(rng, 4), *[random_domain(rng, -2, 3) + rng.choice([[], [], [70]]) for _ in range(3)]]
    scopes = [(rng.randrange(4), *rng.sample([*range(4, 7), rng.choice([0, 3])], 2)) for _ in range(5)]
    return conjunction(domains, [(places, *flagged(rng.randint(-2, 2))) for places in scopes])


def binary_tables(rng):
    def relation(rows):
        return lambda x, y: ps.Table([x, y], rows), lambda *pair: pair in rows

    pairs = list(product(range(-1, 4), repeat=2))
    parts = [(places, *relation(rng.sample(pairs, 18))) for places in combinations(range(4), 2)]
    return conjunction([random_domain(rng, -1, 3) for _ in range(4)], parts)


def value_flags(rng):
    def flagged(value):
        return (lambda x, flag: flag == (x == value),) * 2

    domains = [sorted({-9, *rng.sample(range(6), 4), rng.choice([9, 90])}), *flags_of(rng, 4)]
    return conjunction(
        domains, [((0, 1 + place), *flagged(value)) for place, value in enumerate(rng.sample(range(6), 4))]
    )


def clauses(rng):
    def clause(truths):
        return (
            lambda *flags: ps.Or(flag == truth for flag, truth in zip(flags, truths, strict=True)),
            lambda *values: any(map(operator.eq, values, truths)),
        )

    sizes = rng.choices([2, 3, 3, 4], k=9)
    return conjunction(flags_of(rng, 6), [(rng.sample(range(6), n), *clause(rng.choices([0, 1], k=n))) for n in sizes])


def counts(rng):
    """An item may repeat, or be a count too."""

    def counted(value):
        if rng.random() < 0.5:
            return (lambda count, *items: sum(x == value for x in items) == count,) * 2
        return lambda count, *items: ps.Count(items, value) == count, lambda count, *items: items.count(value) == count

    domains = [[*random_domain(rng, 0, 3), *rng.choice([[], [], [4, 80]])] for _ in range(5)]
    return conjunction(domains, [(rng.choices(range(5), k=5), *counted(value)) for value in rng.sample(range(5), 3)])


NETWORKS = {
    "FusedCounts": counts,
    "FusedDifferences": differences,
    "FusedNotEqual": disequalities,
    "FusedBinaryTables": binary_tables,
    "FusedIsValue": value_flags,
    "FusedClauses": clauses,
}


@pytest.mark.parametrize("name", NETWORKS)
def test_against_the_definition(name):
    check_case(NETWORKS[name], "domain" if name == "FusedIsValue" else None, reifiable=False)


def kinds_in(model):
    translator = Translator(Clock(Limits()))
    try:
        post_model(translator, model.variables, model.constraints, "model")
    except Infeasible:
        return set()
    return {type(each).__name__ for each in translator.store.propagators}


@pytest.mark.parametrize("name", NETWORKS)
def test_the_tree_is_that_of_the_parts(name):
    fused = 0
    for seed in range(2 * ROUNDS):
        rng = random.Random(seed)
        domains, build, _ = NETWORKS[name](rng)
        model = ps.Model()
        model.add(build(*[model.int_var(values=each) for each in domains]))
        search = ps.Search(rng.sample(model.variables, len(domains)), "dom", rng.choice(["min", "max", "median"]))
        with without_tabulation():
            fused += name in kinds_in(model)
            # The check runs the retired propagators at every fixpoint.
            together = model.count(search=search, check=True), model.stats.nodes
            with patch.object(fusion, "CROWD", 10**9):
                assert (model.count(search=search), model.stats.nodes) == together
    assert fused > ROUNDS // 2


@pytest.mark.parametrize("compare", [operator.le, operator.ge, operator.eq])
@pytest.mark.parametrize("weights", [(-1, 1), (-7, -3, -1, 1, 2, 5)])
@pytest.mark.parametrize("most_scanned", [0, 6])
def test_sum_of_flags(compare, weights, most_scanned):
    def case(rng):
        coefficients, constant = [*rng.choices(weights, k=6), rng.choice([0, 1, -1])], rng.randint(-3, 3)

        def relation(*xs):
            return compare(sum(map(operator.mul, coefficients, xs)), constant)

        return [*[[0, 1]] * 6, random_domain(rng, -3, 4)], relation, relation

    with patch.object(flag_sum, "MAX_SCANNED", most_scanned):
        check_case(case, "domain" if compare is not operator.eq else "bounds" if len(weights) == 2 else None, False)


@pytest.mark.parametrize("sign", [1, -1])
def test_addition(sign):
    def case(rng):
        constant = rng.randint(-3, 3)

        def relation(x, y, z):
            return sign * (x - y + z) == constant

        # Some domains take several words.
        domains = [random_domain(rng, -5, 5) for _ in range(3)]
        domains[rng.randrange(3)] = rng.choice([random_domain(rng), [*range(-70, -60), *range(-30, 2), *range(4, 40)]])
        return domains, relation, relation

    check_case(case, "bounds", reifiable=False)


def test_the_special_sums_are_the_ones_tested():
    model = ps.Model()
    (x, y, z), flags = model.int_vars(3, 0, 9), model.bool_vars(7)
    model.add(x - y + z == 1, ps.Sum(flags[1:]) == x, flags[0] == (x + 2 <= y))
    assert kinds_in(model) == {"Addition", "FlagSum", "IsLessEqual", "FusedDifferences"}
