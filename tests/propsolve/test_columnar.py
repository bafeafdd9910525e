"""The tables and columns of polars and Arrow, and numpy's dates."""

import datetime
from itertools import permutations

import numpy as np
import pytest

import propsolve as ps


@pytest.fixture
def m():
    return ps.Model()


@pytest.fixture(params=["polars", "arrow", "arrow batch"])
def table(request):
    if request.param == "polars":
        return pytest.importorskip("polars").DataFrame
    return getattr(pytest.importorskip("pyarrow"), "table" if request.param == "arrow" else "record_batch")


def test_a_table_is_read_by_rows(m, table):
    xs, data = m.int_vars(2, 0, 9), table({"a": [1, 2], "b": [3, 4]})
    assert sorted(each[xs].tolist() for each in m.solutions(assumptions=ps.Table(xs, data))) == [[1, 3], [2, 4]]
    assert ps.Array(data).tolist() == [[1, 3], [2, 4]]
    result = m.solve(assumptions={xs[0]: 0, xs[1]: 1})
    assert result[ps.Element(data, xs)] == 3 and result[xs[1] * data].tolist() == [[1, 3], [2, 4]]
    assert result[(ps.Array([xs, [0, 0]]) * data).sum()] == 3
    assert [x.ub for x in m.int_vars((2, 2), 0, data).flat] == [1, 3, 2, 4]


def test_its_columns_follow_the_labels_of_variables(m, table):
    xs = m.int_vars(keys=["b", "a"], lb=0, ub=9)
    assert m.solve(assumptions=ps.Table(xs, table({"a": [1], "b": [3]})))[xs] == {"a": 1, "b": 3}


def test_columns_are_keys_bounds_and_coefficients(m, table):
    goods = table({"name": ["a", "b"], "most": [2, 3], "price": np.array([0.1, 2.5], np.float32)})
    xs = m.int_vars(keys=goods["name"], lb=0, ub=goods["most"])
    m.add(ps.Member(xs["b"], goods["most"]))
    m.maximize((xs * goods["price"]).sum() + ps.Array(xs) @ goods["price"])
    assert (m.solve()[xs], m.solve().objective) == ({"a": 2, "b": 3}, 15.4)


def test_a_null_is_missing(m, table):
    with pytest.raises(TypeError, match="missing"):
        m.int_vars(2, 0, 9) * table({"a": [1, None]})["a"]


@pytest.mark.parametrize("nodes", [[0, 1, 2], ["home", "p", "q"]])
def test_a_pivoted_matrix_is_read_by_its_labels(m, table, nodes):
    home, p, q = nodes
    minutes = table({"from": [q, home, p], str(p): [9, 1, None], str(q): [None, 9, 1], str(home): [1, None, 9]})
    arcs = m.bool_vars(keys=permutations(nodes, 2))
    routes = ps.Routes(arcs, depot=home, travel=minutes, windows=dict.fromkeys(nodes, (0, 3)))
    m.add(routes)
    assert [(routes.tours(each), each[(arcs * minutes).sum()]) for each in m.solutions()] == [([[p, q]], 3)]


def test_columns_in_another_order_are_refused(m, table):
    tasks = [m.interval_var((0, 9), 1) for _ in range(2)]
    assert ps.NoOverlap(tasks, setups=table({"0": [0, 3], "1": [5, 0]})).setups == ((0, 5), (3, 0))
    with pytest.raises(ps.ModelError, match="another order"):
        ps.NoOverlap(tasks, setups=table({"1": [5, 0], "0": [0, 3]}))


def test_a_lazy_frame_says_to_collect_it(m):
    with pytest.raises(TypeError, match="collect"):
        ps.Table([m.bool_var()], pytest.importorskip("polars").LazyFrame({"a": [1]}))


@pytest.mark.parametrize("unit", ["s", "us", "ns"])
def test_dates_stay_dates_as_keys(m, unit):
    days = np.array(["2026-03-27", "2026-03-28"], f"datetime64[{unit}]")
    xs = m.int_vars(keys=days, lb=0, ub=dict(zip(days[::-1], [5, 4], strict=True)))
    assert list(xs) == [datetime.datetime(2026, 3, 27), datetime.datetime(2026, 3, 28)]
    assert [xs[day].ub for day in days] == [4, 5]
    assert list(m.bool_vars(keys=days - days[0])) == [datetime.timedelta(0), datetime.timedelta(1)]
    assert list(m.bool_vars(keys=np.rec.fromarrays([[1, 2], days]))) == list(enumerate(xs, 1))


@pytest.mark.parametrize("unit", ["h", "ns"])
def test_a_duration_is_never_taken_for_its_count_of_units(m, unit):
    x, lengths = m.int_var(0, 9), np.array([2, 3], f"timedelta64[{unit}]")
    for write in (
        lambda: x <= lengths[0],
        lambda: ps.Array([x, x]) + lengths,
        lambda: ps.Element(lengths, x),
        lambda: ps.Element(list(lengths) * 100, x),
        lambda: ps.Table([x], lengths),
        lambda: m.int_vars(2, 0, lengths),
        lambda: m.interval_var((0, 9), lengths[0]),
    ):
        with pytest.raises(TypeError, match=r"duration // np.timedelta64\(1, 'm'\)"):
            write()
