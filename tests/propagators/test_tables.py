from itertools import product
from unittest.mock import patch

import pytest

import propsolve as ps
from propsolve.testing.kit import random_domain
from propsolve.translate import tables
from tests.harness import check, check_case, listed_tables


def table_case(arity, forbidden, wildcards, low=-2, high=2):
    def case(rng):
        cells = [*range(low, high + 1), *[ps.ANY] * wildcards]
        count = rng.choice([0, 1, 3, 10, 30] if wildcards else [0, 1, 10, 40, 150, 600])
        rows = [tuple(rng.choice(cells) for _ in range(arity)) for _ in range(count)]
        matched = {
            values
            for row in rows
            for values in product(*[range(low - 1, high + 2) if cell == ps.ANY else [cell] for cell in row])
        }
        return (
            [random_domain(rng, low - 1, high + 1) for _ in range(arity)],
            lambda *xs: ps.Table(xs, rows, forbidden=forbidden),
            lambda *values: (values in matched) != forbidden,
        )

    return case


@pytest.mark.parametrize("arity", [1, 2, 3, 4])
@pytest.mark.parametrize("forbidden", [False, True])
@pytest.mark.parametrize("wildcards", [0, 2])
def test_table(arity, forbidden, wildcards):
    check_case(table_case(arity, forbidden, wildcards), "domain")


def test_a_long_table_that_waits_its_turn():
    def case(rng):
        rows = {row for row in product(range(5), repeat=4) if rng.random() < (0.8 if row[0] <= row[1] else 0.1)}
        return [list(range(5))] * 4, lambda *xs: ps.Table(xs, sorted(rows)), lambda *values: values in rows

    check_case(case, "domain", reifiable=False)


@pytest.mark.parametrize("forbidden", [False, True])
def test_table_on_variables_too_wide_to_enumerate(forbidden):
    with patch.object(tables, "MAX_ENUMERATED", 0):
        check_case(table_case(3, forbidden, 2), "domain")


@pytest.mark.parametrize("arity", [3, 4])
@pytest.mark.parametrize("forbidden", [False, True])
@pytest.mark.parametrize("wildcards", [0, 2])
def test_table_that_lists_its_rows(arity, forbidden, wildcards):
    with listed_tables():
        check_case(table_case(arity, forbidden, wildcards), "domain")


@pytest.mark.parametrize("forbidden", [False, True])
def test_binary_table_too_large_for_a_matrix(forbidden):
    with patch.object(tables, "MAX_MATRIX_CELLS", 0):
        check_case(table_case(2, forbidden, 1), "domain")


def test_forbidden_wildcards_too_many_to_expand():
    with patch.object(tables, "MAX_EXPANDED_ROWS", 0):
        check_case(table_case(3, True, 2))


def test_binary_table_across_several_words():
    def case(rng):
        domains = [sorted(rng.sample(range(0, 200), 9)) for _ in range(2)]
        rows = {(rng.choice(domains[0]), rng.choice(domains[1])) for _ in range(25)}
        return domains, lambda x, y: ps.Table([x, y], rows), lambda x, y: (x, y) in rows

    check_case(case, "domain")


def test_wildcards_on_a_huge_domain():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 10**12)
    m.add(ps.Table([x, y], [(ps.ANY, 5), (7, ps.ANY)], forbidden=True))
    domains = m.propagate()
    assert domains[x].ranges == ((0, 6), (8, 10**12))
    assert domains[y].ranges == ((0, 4), (6, 10**12))


@pytest.mark.parametrize("arity", [1, 2, 4])
def test_predicate(arity):
    def holds(*values):
        return sum(value * value * place for place, value in enumerate(values, 1)) % 5 == 1

    check(arity, lambda *xs: ps.Predicate(xs, holds), holds, "domain")


def test_predicate_on_huge_domains_waits_for_search():
    m = ps.Model()
    xs = m.int_vars(2, 0, 10**12)
    m.add(ps.Predicate(xs, lambda x, y: x + 3 == y))
    assert m.solve(search=ps.Search(xs, "input-order", "min"))[xs].tolist() == [0, 3]
