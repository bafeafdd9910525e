"""The mistakes of a new user. Each message has to say what to write instead."""

import re
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import propsolve as ps

MISTAKES = {
    "m.int_var(0, 2.5)": "round it, or work in smaller units",
    "ps.Cumulative(q, 1, 1, {0: 2, 10: 1})": "write ps.Steps({time: capacity})",
    "ps.Routes({(0, 1): 1}, demands=[0, 2], capacity=[3, 4])": "one Routes for each kind of vehicle",
    "ps.Routes({(0, 1): 1}, depot=[0, 1])": "depot is one node",
    "m.int_var(0, float('inf'))": "write a large integer",
    "m.int_var(9, 0)": "write (0, 9)",
    "m.int_var(9)": "both bounds, as (0, 9)",
    "m.int_var([1, 3])": "values=[1, 3, 5]",
    "m.int_var(1, 3, 5)": "values=[1, 3, 5]",
    "m.int_var('x', 0, 9)": "write (0, 9, name='x')",
    "m.int_var(0, 9, nmae='x')": "did you mean 'name'?",
    "m.int_var(min=0, max=9)": "Write int_var(lb, ub, name, values=)",
    "m.int_vars(-1, 0, 9)": "as 5 or (3, 4)",
    "m.int_vars('q', 5, 0, 9)": "the name last",
    "m.int_vars(2, 3, 5, 9)": "a shape as one tuple",
    "m.bool_vars(3, 4)": "a shape as one tuple",
    "m.set_vars(2, range(3), 4)": "a name is a string",
    "m.add(x < ps.Model().int_var(0, 1, 'other'))": "other belongs to another model",
    "m.minimize(ps.Model().int_var(0, 1))": "use the variables of this model",
    "m.add(x < 3 and y < 3)": "Write (a) & (b)",
    "m.add(q < 3 and q > 0)": "Write (a) & (b)",
    "m.add(all(q < 3))": "ps.And",
    "m.add(1 <= x <= 3)": "(1 <= x) & (x <= 3)",
    "m.add(x in [1, 2])": "ps.Member(x, values)",
    "m.add(x == [1, 2])": "ps.Member(x, values)",
    "m.add(x // 0.5 == y)": "smaller units",
    "m.add(x / 2 == y)": "divide with //",
    "m.add([1, 2, 3][x] == y)": "ps.Element(items, x)",
    "m.add(x + y)": "compare it with something",
    "m.add(None)": "must return it",
    "m.add('x < y')": "without quotes",
    "m.add(ps.AllDifferent)": "call it",
    "m.add(x < y, consistancy='domain')": "did you mean 'consistency'?",
    "m.add(~(x in {1, 2}))": "~ps.Member(x, {1, 2})",
    "m.add(np.array([x, y]) == 1)": "ps.Array(xs) == 1",
    "(q > 0).only_enforce_if(x > 0)": "condition.implies",
    "m.add(q[q] == 0)": "[xs[i] for i in indices]",
    "m.add(q[q > 0].sum() == 0)": "instead of a mask",
    "m.add(ps.Member(x, q))": "known before solving",
    "m.add_soft(x < y, 5)": "weight=5",
    "m.int_var(0, [3, 4])": "m.int_vars(len(bounds), 0, bounds)",
    "m.minimize({0: x})": "minimize(ps.Sum(xs))",
    "ps.Array(5)": "in a list or an array",
    "ps.Array([1, 2], int)": "write Array([a, b, c])",
    "ps.Disjoint(x)": "write Disjoint([a, b, c])",
    "ps.Element([[1, 2], [3, 4]], x)": "Element(rows, (i, j))",
    "ps.Regular(q, [((0, 0), 1, (0, 0))], (0, 0), (0, 0))": "write accepting=[(0, 0)]",
    "m += x < y": "write m.add(constraint)",
    "m.minimize(q)": "write minimize(sum(xs))",
    "m.maximize([x, y])": "maximize(a, b) to rank two",
    "ps.AllDifferent(x, y)": "write AllDifferent([a, b, c])",
    "ps.Circuit(x, y, x)": "write Circuit([a, b, c])",
    "ps.AllDifferent(q, 'bounds')": "Write AllDifferent(xs, excepted=, consistency=)",
    "ps.AllDifferent(q, consistancy='bounds')": "did you mean 'consistency'?",
    "ps.AllDifferent(q, consistency='bound')": "did you mean 'bounds'?",
    "ps.MaxRPC([x < y], ligth=True)": "did you mean 'light'?",
    "ps.MaxRPC([x < y], wen='root')": "Write MaxRPC(constraints, light, when=, keep_originals=)",
    "ps.MaxRPC([x < y], 'light')": "True or False",
    "ps.Search('dom')": "write (None, 'dom')",
    "ps.Search(q, varible='dom')": "did you mean 'variable'?",
    "ps.Search(q, 'dom/wdge')": "did you mean 'dom/wdeg'?",
    "m.solve(10)": "solve(time_limit=10)",
    "m.solve(timelimit=10)": "did you mean 'time_limit'?",
    "m.solve(timeout=10)": "did you mean 'time_limit'?",
    "m.solve(consistency='maxrpc')": "did you mean 'max-rpc'?",
    "m.explain(timelimit=1)": "did you mean 'time_limit'?",
    "x.value": "result[x]",
    "q.value()": "result[xs]",
    "m.solve()['x']": "index by the variable itself",
    "m.solve().value(x)": "as result[x]",
}


@pytest.fixture
def given():
    m = ps.Model()
    return SimpleNamespace(ps=ps, np=np, m=m, x=m.int_var(0, 9, "x"), y=m.int_var(0, 9, "y"), q=m.int_vars(3, 0, 3))


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_message_says_what_to_write(given, mistake):
    with pytest.raises((TypeError, AttributeError, IndexError, ps.ModelError), match=re.escape(MISTAKES[mistake])):
        exec(mistake, dict(vars(given)))
    assert len(given.m.variables) == 5 and not given.m.constraints and given.m.objective is None


LEVELS = [
    each for each in map(vars(ps).get, ps.__all__) if isinstance(each, type) and issubclass(each, ps.StrongConsistency)
]


@pytest.mark.parametrize("level", LEVELS)
def test_a_second_constraint_is_never_taken_for_an_option(given, level):
    with pytest.raises(TypeError, match="in one list"):
        level(given.x < given.y, given.y < 5)
    with pytest.raises(TypeError):
        level([given.x < given.y], [given.y < 5])


def test_an_error_inside_a_call_is_left_as_it_is(given):
    def broken():
        yield len(5)

    with pytest.raises(TypeError, match="has no len"):
        ps.AllDifferent(broken())


@pytest.mark.parametrize("call", [lambda m: m.count(node_limit=3), lambda m: list(m.solutions(node_limit=3))])
def test_a_warning_points_at_the_users_line(given, call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(given.m)
    assert [each.filename for each in caught if "limit" in str(each.message)] == [__file__]
