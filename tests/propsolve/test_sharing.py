"""Common subexpressions, views, and globals that users define by decomposition."""

import pickle
from itertools import pairwise

import pytest

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits
from propsolve.constraints.base import GlobalFunction
from propsolve.translate import Translator, post_model
from propsolve.translate.sharing import Sharing
from tests.harness import check


def propagators_of(build):
    model = ps.Model()
    model.add(build(*model.int_vars(3, 0, 10**4)))
    translator = Translator(Clock(Limits()))
    post_model(translator, model.variables, model.constraints, "model")
    return sorted(type(each).__name__ for each in translator.store.propagators if each.arity)


def test_what_is_written_twice_is_built_once():
    def build(x, y, z):
        return x * y <= z, y * x + z >= 7, ps.Max(abs(x - y), z) != 5, abs(x - y) + z != 9

    names = propagators_of(build)
    assert names.count("Product") == names.count("Absolute") == 1


def test_a_shared_partial_term_keeps_its_meaning_in_each_place():
    check(
        3,
        lambda x, y, z: [(x // y == z) | (z > 0), ~(x // y + 1 > 2), (x % y == 0).implies(x // y != 1)],
        lambda x, y, z: (z > 0 or (y != 0 and x // y == z)) and (y == 0 or (x // y <= 1 and x != y)),
    )


def test_a_view_needs_no_propagator():
    assert propagators_of(lambda x, y, z: ps.AllDifferent([x + 3, -y, 2 * (z - 1) + 5])) == ["AllDifferentDomain"]


@pytest.mark.parametrize(("scale", "offset"), [(1, 2), (-1, 0), (3, -1), (-2, 5)])
def test_a_view_loses_no_pruning(scale, offset):
    def images(x, y, z):
        return [scale * x + offset, y - 1, -z]

    check(3, lambda *xs: ps.AllDifferent(images(*xs)), lambda *xs: len(set(images(*xs))) == 3, "domain")
    rows = [(a, b, c) for a in range(-6, 8) for b in (-2, 0, 1, ps.ANY) for c in (-1, 2) if (a + c) % 3 or b == 0]
    check(3, lambda *xs: ps.Table(images(*xs), rows[::2]), lambda *xs: matches(images(*xs), rows[::2]), "domain")


def matches(values, rows):
    return any(all(cell is ps.ANY or cell == value for cell, value in zip(row, values, strict=True)) for row in rows)


def test_a_variable_beside_its_own_views():
    check(2, lambda x, y: ps.AllDifferent([x, x + 1, -x, y, 2 * y]), lambda x, y: len({x, x + 1, -x, y, 2 * y}) == 5)
    check(
        2,
        lambda x, y: ps.Max(x + 1, -x) == ps.Min(y, 3 - y) * (x - 1),
        lambda x, y: max(x + 1, -x) == min(y, 3 - y) * (x - 1),
    )


class Zigzag(ps.Global):
    def decompose(self, xs, gap=0):
        for place, (x, y) in enumerate(pairwise(xs)):
            yield x > y + gap if place % 2 else x + gap < y


def test_a_global_by_its_decomposition():
    check(3, lambda *xs: Zigzag(iter(xs), gap=1), lambda x, y, z: x + 1 < y > z + 1, "domain")
    m = ps.Model()
    m.add(Zigzag(m.int_vars(3, 0, 1, name="x")))
    assert repr(m.constraints[0]).startswith("Zigzag(") and pickle.loads(pickle.dumps(m)).count() == 1


def test_a_global_without_a_decomposition_is_refused():
    with pytest.raises(TypeError, match="must define decompose"):
        ps.Global([])
    with pytest.raises(TypeError, match="must return or yield"):
        type("Silent", (ps.Global,), {"decompose": lambda self: None})()


def test_the_attributes_of_a_new_function_tell_it_apart_and_are_printed():
    class Above(GlobalFunction):
        def __init__(self, xs, limit):
            super().__init__(xs)
            self.limit = limit

    xs = ps.Model().int_vars(2, 0, 3, "x")
    shared = Sharing(Clock(Limits())).of
    first = shared(Above(xs, 0))
    assert shared(Above(xs, 0)) is first and shared(Above(xs, 1)) is not first
    assert repr(first) == "Above([x[0], x[1]], limit=0)"


def test_elements_on_one_long_list_agree_with_it():
    m, values = ps.Model(), [3 * place + place % 5 for place in range(2000)]
    indices = [*m.int_vars(4, 0, 1999), *m.int_vars(2, 1500, 1600), m.int_var(-5, 2500)]
    results = [m.int_var(low, high) for low, high in [(0, 9000)] * 2 + [(70, 2000), (9, 50)] + [(4600, 9000)] * 3]
    m.add(ps.Element(values, index) == result for index, result in zip(indices, results, strict=True))
    domains = m.propagate()
    for index, result in zip(indices, results, strict=True):
        places = [at for at in range(max(index.lb, 0), min(index.ub, 1999) + 1) if result.lb <= values[at] <= result.ub]
        assert (list(domains[index]), list(domains[result])) == (places, sorted({values[at] for at in places}))
