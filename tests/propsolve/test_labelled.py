"""Variables by keys, as a dict and as a Series, and arrays with bounds per item."""

import pickle
import subprocess
import sys
from itertools import product

import numpy as np
import pytest

import propsolve as ps

KEYS = list(product("ab", (1, 2, 3)))
VALUES = dict(zip(KEYS, (1, 0, 2, 3, 0, 1), strict=True))


@pytest.fixture
def m():
    return ps.Model()


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def test_arrays_have_bounds_per_item_and_implies(m):
    xs = m.int_vars((2, 2), [[0], [1]], np.array([1, 2]))
    assert [(x.lb, x.ub) for x in xs.flat] == [(0, 1), (0, 2), (1, 1), (1, 2)]
    flags = m.bool_vars(2)
    m.add(flags.implies(xs == 1), flags[:1].implies(xs[0, 1] > 0))
    assert m.count(assumptions=flags) == 1 and m.count(assumptions=[flags[0], ~flags[1]]) == 4
    with pytest.raises(ps.ModelError, match="do not fit"):
        m.int_vars(3, 0, [1, 2])


def test_a_dict_computes_by_key(m):
    xs = m.int_vars(keys=KEYS, lb=VALUES, ub=VALUES, name="x")
    result, prices = m.solve(), {"b": {3: 10, 2: 20, 1: 30}, "a": [0, 0.5, 0, 1]}
    assert xs["a", 2].name == "x[a, 2]" and result[xs] == VALUES and result[(prices * xs).sum()] == 102.5
    assert result[xs["a", 3] - xs] == {key: 2 - value for key, value in VALUES.items()}
    assert result[np.arange(6) @ xs] == 18 and result[(VALUES == xs).all()] and result[xs.max() - (-xs).min()] == 6
    assert result[xs.groupby(level=1).sum()] == {1: 4, 2: 0, 3: 3}
    assert result[xs.groupby(lambda key: key[0]).max() >= {"b": 4, "a": 2}] == {"a": True, "b": False}
    assert result[xs.groupby(level=0).agg(ps.AllDifferent)] == {"a": True, "b": True}
    assert list(result[(xs > 0).implies(xs > 1)].values()) == [False, True, True, True, True, False]


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda m, xs: xs + m.bool_vars(keys=[*KEYS, ("c", 1)]), r"only one side has the key \('c', 1\)"),
        (lambda m, xs: xs * {("a", 1): 2}, r"no entry for the key \('a', 2\)"),
        (lambda m, xs: xs * [1, 2], "6 keys"),
        (lambda m, xs: 0 <= xs <= 1, "no truth value"),
        (lambda m, xs: xs.groupby(level=2), "no level 2"),
        (lambda m, xs: m.int_vars(3, keys=KEYS), "take the place of a shape"),
        (lambda m, xs: m.int_vars(keys=[1, 0], lb=0, ub=[5, 6]), "by label and by position"),
    ],
)
def test_what_does_not_pair_is_refused(m, write, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        write(m, m.bool_vars(keys=KEYS))


def test_keys_need_no_pandas():
    code = "import propsolve, sys; m = propsolve.Model(); x = m.bool_vars(keys=[1]); m.solve()[x]; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True)
    assert "pandas" not in done.stdout


COMPUTATIONS = {
    "itself": lambda x, data: x,
    "arithmetic": lambda x, data: (2 - x) * data[::-1] + abs(-x) // 2,
    "reflected": lambda x, data: data[::-1] - x * 0.25,
    "nullable": lambda x, data: data.astype("Int64") * x,
    "array": lambda x, data: np.arange(6) * x,
    "odd labels": lambda x, data: (x[1:] + data[:-1]).dropna().sum(),
    "filled": lambda x, data: x.iloc[1:].add(data, fill_value=0),
    "reindexed": lambda x, data: x.iloc[1:].reindex(data.index, fill_value=0),
    "by level": lambda x, data: x * data.groupby("day").sum(),
    "comparison": lambda x, data: (x >= data) | ~(x == 0) & (data > x),
    "sums": lambda x, data: x.groupby("day").sum() + x.groupby(level=1).max() - x.groupby("day").min(),
    "aggregate": lambda x, data: x.groupby("day").agg("sum") <= 3,
    "any": lambda x, data: (x > 2).groupby("who").any(),
    "applied": lambda x, data: x.groupby("who").apply(lambda group: group.iloc[0] + group.sum()),
    "transformed": lambda x, data: x.groupby("who").transform("sum"),
    "running": lambda x, data: x.cumsum() + x.groupby("who").cumsum(),
    "shifted": lambda x, data: x.groupby("who").shift(fill_value=0) + x.shift().fillna(1),
    "selected": lambda x, data: x.loc["b"] + x.xs("a") + x["a", 3],
    "masked": lambda x, data: x[data > 1].sum() + x.where(data > 1, 0).sum(),
    "dot": lambda x, data: x @ data + data.dot(x),
    "wide": lambda x, data: x.unstack().sum(axis=1),
    "columns": lambda x, data: (x.unstack() * data.unstack()).sum() >= 2,
    "column": lambda x, data: data.to_frame("d").assign(x=x).eval("d").mul(x).groupby("who").sum(),
    "table": lambda x, data: data.to_frame("d").assign(x=x).reset_index().groupby("day")["x"].sum() >= 3,
    "whole table": lambda x, data: data.to_frame("d").assign(x=x, note="text"),
    "joined": lambda x, data: sys.modules["pandas"].concat([x, data]),
}


@pytest.mark.parametrize("name", COMPUTATIONS)
def test_a_series_computes_as_one_of_numbers_does(m, pd, name):
    index = pd.MultiIndex.from_tuples(KEYS, names=["who", "day"])
    values, data = pd.Series(list(VALUES.values()), index=index), pd.Series([2, 1, 2, 0, 5, 1], index=index)
    xs = m.int_vars(keys=index, lb=values[::-1], ub=values)
    found, expected = m.solve()[COMPUTATIONS[name](xs, data)], COMPUTATIONS[name](values, data)
    if isinstance(expected, pd.Series):
        assert type(found) is pd.Series and list(found.items()) == list(expected.items())
    else:
        assert found.equals(expected) if isinstance(expected, pd.DataFrame) else found == expected


def test_comparisons_of_series_pair_labels(m, pd):
    index = pd.MultiIndex.from_product([["p", "q"], ["north", "south"]], names=["customer", "site"])
    serves, is_open = m.bool_vars(keys=index), m.bool_vars(keys=pd.Index(["south", "north"], name="site"), name="open")
    for rule in (serves <= is_open, is_open >= serves, serves.implies(is_open), serves.swaplevel() <= is_open):
        assert m.count(assumptions=rule) == 25
    m.add(pd.Series({"q": 2, "p": 0}) == serves.groupby("customer").sum(), is_open == {"north": 1, "south": 0})
    assert [each[serves].tolist() for each in pickle.loads(pickle.dumps(m)).solutions()] == [[0, 0, 1, 1]]
    assert "open[south]" in repr(is_open) and m.solve()[is_open[0:1] + is_open["north"]].to_dict() == {"south": 1}
    with pytest.raises(ps.ModelError, match="only one side has the label 'west'"):
        m.add(is_open >= pd.Series({"north": 1, "south": 1, "west": 1}))
    with pytest.raises(TypeError, match="a value is missing"):
        m.add(is_open + pd.Series({"north": 1}) <= 1)


def test_the_columns_of_a_table_are_keys_and_bounds(m, pd):
    table = pd.DataFrame({"id": [1, 0], "most": [5, 6]})
    assert {key: x.ub for key, x in m.int_vars(keys=table["id"], lb=0, ub=table["most"]).items()} == {1: 5, 0: 6}
