"""No term of a Series or a DataFrame of expressions vanishes unnoticed, and no method answers for the variables."""

import inspect
import random

import numpy as np
import pytest

import propsolve as ps

pd = pytest.importorskip("pandas")


@pytest.fixture
def m():
    return ps.Model()


@pytest.fixture
def goods():
    return pd.DataFrame({"name": list("cab"), "id": [1, 2, 3], "weight": [5, 7, 11], "team": list("ppq")})


def in_table(x, goods):
    goods["x"] = x
    return (goods["x"] * goods["weight"]).sum()


BY_ROW = {
    "product": (lambda x, goods: (x * goods["weight"]).sum(), 5 + 14 + 33),
    "reflected": (lambda x, goods: (goods["weight"] * x).sum(), 52),
    "method": (lambda x, goods: x.mul(goods["weight"], fill_value=0).sum(), 52),
    "dot": (lambda x, goods: x @ goods["weight"], 52),
    "computed": (lambda x, goods: ((x + 0).sort_index() * (goods["weight"] * 2)).sum(), 104),
    "compared": (lambda x, goods: (4 * x <= goods["weight"]).sum(), 1),
    "after a comparison": (lambda x, goods: ((x > 1) * goods["weight"]).sum(), 18),
    "where": (lambda x, goods: x.where(goods["weight"] > 5, 0).sum(), 5),
    "mask": (lambda x, goods: x[goods["weight"] > 5].sum(), 5),
    "grouped": (lambda x, goods: x.groupby(goods["team"]).sum()["p"], 3),
    "column": (in_table, 52),
    "dict": (lambda x, goods: (x * dict(zip(x.index[::-1], [11, 7, 5], strict=True))).sum(), 52),
}


@pytest.mark.parametrize("keys", ["name", "id"])
@pytest.mark.parametrize("name", BY_ROW)
def test_columns_of_the_table_that_gave_the_keys_pair_by_row(m, goods, keys, name):
    x = m.int_vars(keys=goods[keys], lb=[1, 2, 3], ub=[1, 2, 3])
    write, expected = BY_ROW[name]
    assert m.solve()[write(x, goods)] == expected


def test_so_do_the_weights_of_soft_rules(m, goods):
    m.add_soft(m.int_vars(keys=goods["id"], lb=[0, 0, 1], ub=1) == 0, weight=goods["weight"])
    assert m.solve().penalty == 11


@pytest.mark.parametrize(
    "write",
    [
        lambda x, goods: x * goods["weight"],
        lambda x, goods: goods["weight"] - x,
        lambda x, goods: x * goods.sort_values("name").reset_index()["weight"],
        lambda x, goods: x.where(goods["weight"] > 5, 0),
        lambda x, goods: x.groupby(goods["team"]).sum(),
        lambda x, goods: goods["weight"].mul(x).sum(),
        lambda x, goods: x.to_frame("x")["x"] * goods["weight"],
        lambda x, goods: (pd.DataFrame({"x": x})["x"] * goods["weight"]).sum(),
        lambda x, goods: pd.DataFrame({"x": x}).groupby(goods["team"])["x"].sum(),
        lambda x, goods: x.to_frame("x") * goods.set_index("name")["weight"],
        lambda x, goods: x.to_frame("x") * goods.set_index("name")[["weight"]],
    ],
)
def test_data_of_which_no_label_matches_are_refused(m, goods, write):
    with pytest.raises(ps.ModelError, match=r"no label of the variables matches.*set_index"):
        write(m.bool_vars(keys=pd.Index(list("abc"))), goods)


def test_they_do_not_become_an_empty_column_either(m, goods):
    with pytest.raises(TypeError, match="incompatible index"):
        goods["x"] = m.bool_vars(keys=pd.Index(list("abc")))


def test_the_advice_on_labels_works(m, goods):
    x = m.int_vars(keys=pd.Index(list("cab")), lb=[1, 2, 3], ub=[1, 2, 3])
    for weights in (goods.set_index("name")["weight"], goods["weight"].to_numpy()):
        assert m.solve()[(x * weights).sum()] == 52


@pytest.mark.parametrize(
    "write",
    [
        lambda x, data: (x * data).sum(),
        lambda x, data: (2 * (data * x) + 0).sum() - (x * data).dropna().sum(),
        lambda x, data: (x * data.dropna()).groupby([0, 0, 0]).sum()[0],
        lambda x, data: (x * data).cumsum().iloc[-1],
        lambda x, data: pd.DataFrame({"x": x, "w": data}).pipe(lambda table: (table["x"] * table["w"]).sum()),
        lambda x, data: (x.to_frame("a").T * data.dropna().to_frame("a").T).sum(axis=1)["a"],
        lambda x, data: (x * data.fillna(9)).groupby(data * 0).sum()[0],
    ],
)
def test_a_sum_that_skips_a_variable_says_so(m, write):
    x = m.int_vars(keys=pd.Index(["oak", "pine", "yew"]), lb=1, ub=1)
    with pytest.warns(RuntimeWarning, match=r"pine.*fillna.*dropna") as caught:
        total = write(x, pd.Series({"oak": 2, "pine": np.nan, "yew": 3}))
    assert m.solve()[total] == 5 and [each.filename for each in caught] == [__file__]
    assert "oak" not in str(caught[0].message)


def test_filled_or_dropped_values_need_no_warning(m):
    x, data = m.int_vars(keys=pd.Index(list("abc")), lb=1, ub=1), pd.Series({"a": 2, "c": 3, "z": 9})
    totals = (x * data.reindex(x.index).fillna(0)).sum(), (x * data).dropna().sum(), (x[["a", "c"]] * data).sum()
    assert m.solve()[totals] == (5, 5, 5) and m.solve()[x.shift().sum()] == 2


def test_a_series_that_the_user_filled_warns_of_a_missing_factor(m):
    x = pd.Series({"a": m.int_var(1, 1, "a"), "b": m.int_var(1, 1, "lost")})
    with pytest.warns(RuntimeWarning, match="lost.*fillna"):
        assert m.solve()[(x * pd.Series({"a": 2})).sum()] == 2


def test_groups_may_come_by_one_level(m):
    works = m.int_vars(keys=pd.MultiIndex.from_product([list("abc"), [1, 2]], names=["who", "day"]), lb=1, ub=1)
    teams = pd.Series({"c": "q", "a": "p", "b": "p"}).rename_axis("who")
    assert m.solve()[works.groupby(teams).sum()].to_dict() == {"p": 4, "q": 2}


# Every method

INDEX = pd.MultiIndex.from_product([["p", "q"], [1, 2, 3]], names=["who", "day"])
HOLDERS = {
    "series": lambda x: x,
    "decimals": lambda x: x * 0.25,
    "with a gap": lambda x: x.shift(),
    "column": lambda x: pd.DataFrame({"x": x})["x"],
    "frame": lambda x: x.unstack(),
    "plain frame": lambda x: pd.DataFrame(x.unstack()),
    "beside data": lambda x: pd.DataFrame({"x": x, "w": 1}),
    "groups": lambda x: x.groupby("who"),
    "groups of a frame": lambda x: pd.DataFrame({"x": x}).groupby("who"),
    "windows": lambda x: x.rolling(2),
    "windows with gaps": lambda x: x.shift().rolling(3, min_periods=1, center=True),
    "growing windows": lambda x: x.expanding(),
    "windows of a frame": lambda x: x.unstack(0).rolling(2),
    "windows of a plain frame": lambda x: pd.DataFrame({"x": x, "w": 1}).rolling(2),
    "windows of groups": lambda x: x.groupby("who").rolling(2),
    "weighted windows": lambda x: x.ewm(span=2),
}
ARGUMENTS = [((), {}), ((), {"axis": 1}), ((1,), {}), (([1, 2],), {}), ((1, 2), {}), (({1: 5},), {}), (("sum",), {})]
# These speak of the container, print it, or are not repeatable.
NOT_OF_VALUES = """array astype attrs boxplot convert_dtypes describe dtype dtypes exclusions flags hist infer_objects
info memory_usage nbytes obj online plot sample select_dtypes style""".split()


def answer(holder, name, arguments, options):
    found = getattr(holder, name)
    if callable(found) and "numeric_only" in inspect.signature(found).bind(*arguments, **options).arguments:
        raise TypeError("this asks to leave the expressions out")
    return found(*arguments, **options) if callable(found) else found


def cells(value):
    if isinstance(value, pd.Series | pd.DataFrame):
        return [list(each) for each in value.axes], cells(value.to_numpy(object))
    if isinstance(value, np.ndarray | list | tuple | pd.api.extensions.ExtensionArray):
        return [cells(each) for each in value]
    return None if pd.isna(value) else value


def is_data(value):
    return isinstance(value, pd.Series | pd.DataFrame | np.ndarray | np.generic | int | float)


def read(result, value):
    if isinstance(value, list | tuple):
        return type(value)(read(result, each) for each in value)
    return result[value] if isinstance(value, ps.Expression) or hasattr(value, "numerator") else value


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", HOLDERS)
@pytest.mark.long
def test_every_method_gives_what_it_would_of_the_values_or_refuses(m, kind):
    x, make, rng = m.int_vars(keys=INDEX, lb=0, ub=6), HOLDERS[kind], random.Random(1)
    samples = [[1] * 6, [1, 2, 3, 4, 5, 6], [rng.randint(1, 3) for _ in range(6)]]
    results = [m.solve(assumptions=x == each) for each in samples]
    names = [each for each in dir(type(make(pd.Series(1, INDEX)))) if not each.startswith(("_", "to_"))]
    wrong, right = set(), set()
    for name, (arguments, options) in ((name, each) for name in names for each in ARGUMENTS):
        for values, result in zip(samples, results, strict=True) if name not in NOT_OF_VALUES else ():
            try:
                expected = answer(make(pd.Series(values, INDEX)), name, arguments, options)
                found = answer(make(x.copy()), name, arguments, options)
            except Exception:
                break
            if is_data(expected):
                # Of a missing number, a test is False, and of a missing expression it stays missing.
                if isinstance(expected, pd.Series) and expected.dtype.kind == "b" and found.hasnans:
                    found = found.fillna(name == "ne")
                (right if read(result, cells(found)) == cells(expected) else wrong).add(f"{name}{arguments}{options}")
    assert not wrong, sorted(wrong)
    assert right or kind == "weighted windows"


@pytest.mark.parametrize(
    ("rule", "count"),
    [
        (lambda x: x.is_unique, 6),
        (lambda x: x.nunique() == 2, 18),
        (lambda x: x.is_monotonic_increasing, 10),
        (lambda x: x.is_monotonic_decreasing, 10),
        (lambda x: ~x.isin([1, 2]), 1),
        (lambda x: pd.DataFrame({"x": x}).isin([0.0, 2])["x"], 8),
        (lambda x: x.rolling(2).sum().dropna() <= 1, 5),
        (lambda x: x.rolling(2).apply(ps.AllDifferent).dropna(), 12),
        (lambda x: x.groupby([0, 0, 1]).expanding().max() >= 1, 12),
        (lambda x: x.apply(lambda each: ps.Element({0: 5, 2: 7}, each)) > 6, 1),
    ],
)
def test_questions_about_values_are_constraints(m, rule, count):
    m.add(rule(m.int_vars(keys=pd.Index(list("abc")), lb=0, ub=2)))
    assert m.count() == count


def test_windows_may_be_spans_of_time(m):
    days = pd.to_datetime(["2026-03-01", "2026-03-02", "2026-03-09"])
    x = m.int_vars(keys=days, lb=[1, 2, 4], ub=[1, 2, 4])

    assert m.solve()[x.rolling("3D").sum()].tolist() == [1, 3, 4]
