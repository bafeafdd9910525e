import random
from itertools import product

import pytest

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.testing.engine import model_of
from propsolve.testing.kit import random_domain
from propsolve.translate import Translator, post_model
from propsolve.translate.levels.wrapped import relation_of
from tests.cases.levels import LEVELS
from tests.globals.strong.networks import FORMS, Checks
from tests.harness import check, check_case


@pytest.mark.parametrize("wrap", LEVELS.values(), ids=LEVELS)
def test_wrappers_through_the_harness(wrap):
    def holds(x, y, z, w):
        return abs(x - y) > 1 and y != z and x + z < 3 and x + y + w == 2 and w != 0

    check(4, lambda x, y, z, w: wrap([abs(x - y) > 1, y != z, x + z < 3, x + y + w == 2, w != 0]), holds)


@pytest.mark.parametrize("form", FORMS)
def test_the_base_class_enforces_gac_on_any_form(form):
    def case(rng):
        rows = {row for row in product(range(-1, 4), repeat=3) if rng.random() < 0.25}
        domains = [random_domain(rng, -1, 3) for _ in range(3)]
        return domains, lambda *xs: ps.StrongConsistency([form(xs, rows)]), lambda *values: values in rows

    check_case(case, "domain", reifiable=form is not Checks)


@pytest.mark.parametrize("form", FORMS)
def test_supports_come_in_lexicographic_order(form):
    rng = random.Random(1)
    rows = {row for row in product(range(-1, 4), repeat=3) if rng.random() < 0.5}
    model, xs = model_of([range(-1, 4)] * 3, lambda *xs: form(xs, rows))
    translator = Translator(Clock(Limits()))
    post_model(translator, xs, [], "model")
    relation = relation_of(translator, model.constraints, xs, translator.decision_variables, [x.ranges for x in xs])
    translator.decision_variables[0].remove(1)
    for position, value in product(range(3), (-1, 2)):
        found = [relation.first_support(position, value)]
        while found[-1] is not None:
            found.append(relation.next_support(position, value, found[-1]))
        assert found[:-1] == sorted(row for row in rows if row[position] == value and row[0] != 1)


def two_coloured_triangle(m):
    x, y, z = m.int_vars(3, 0, 1)
    return [x != y, y != z, x != z]


def test_only_the_wrapped_subset_gets_the_level():
    m = ps.Model()
    triangle = two_coloured_triangle(m)
    m.add(ps.MaxRPC(triangle[:2]), triangle[2])
    assert m.propagate() is not None
    assert m.propagate(consistency="max-rpc") is None
    assert m.propagate(consistency="light-max-rpc") is None


def posted(model):
    translator = Translator(Clock(Limits()))
    post_model(translator, model.variables, model.constraints, "model")
    return translator


@pytest.mark.parametrize(("keep", "originals"), [(False, []), (True, ["NotEqual"] * 5)])
def test_cliques_and_narrow_pairs_are_encapsulated_in_one_slow_propagator(keep, originals):
    m = ps.Model()
    (x, y, z, w), wide = m.int_vars(4, 0, 5), m.int_var(0, 99)
    m.add(ps.MaxRPC([x != y, y != z, x != z, z != w, w != wide], keep_originals=keep))
    propagators = posted(m).store.propagators
    assert [type(each).__name__ for each in propagators] == [*originals, "BinaryTable", "Encapsulation"]
    assert propagators[-1].arity == 4 and propagators[-1].priority >= ps.Priority.CUBIC


def test_without_a_clique_nothing_is_encapsulated():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 5)
    m.add(ps.MaxRPC([x != y, y != z]))
    assert [type(each).__name__ for each in posted(m).store.propagators] == ["BinaryTable"] * 2


def test_a_failure_is_weighted_on_the_inner_constraint():
    m = ps.Model()
    a, b, c = m.int_vars(3, 0, 5)
    triangle = two_coloured_triangle(m)
    m.add(ps.MaxRPC([a != b, b != c, a != c, *triangle]))
    translator = posted(m)
    assert not translator.store.propagate()
    assert translator.store.culprit() in [translator.number(each) for each in triangle]


@pytest.mark.parametrize("variable", ["dom/deg", "dom/ddeg", "dom/wdeg"])
def test_degree_heuristics_see_inside(variable):
    m = ps.Model()
    *rim, hub = xs = m.int_vars(4, 0, 3)
    m.add(ps.MaxRPC([*(hub != x for x in rim), rim[0] != rim[1]]))
    assert m.solve(search=ps.Search(xs, variable))[hub] == 0


def test_matrices_of_wide_domains():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 2500)
    m.add(ps.MaxRPC([abs(x - y) > 1200, abs(y - z) > 1200, abs(x - z) > 1200]))
    assert m.propagate()[x].ranges == ((0, 98), (1201, 1299), (2402, 2500))


def test_domains_too_wide_for_matrices():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 6000)
    m.add(ps.MaxRPC([x + y == 6000, y + z == 6000, x + z == 6000]))
    assert list(m.propagate()[x]) == [3000]


def test_domains_too_wide_to_walk():
    m = ps.Model()
    xs = x, y, z = m.int_vars(3, 0, 10**9)
    m.add(abs(x - y) > 3, abs(y - z) > 3, abs(x - z) > 3)
    assert m.solve(search=ps.Search(xs), consistency="max-rpc")[xs].tolist() == [0, 4, 8]
