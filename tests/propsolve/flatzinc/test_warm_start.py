"""Warm starts become hints."""

import pytest

from propcore.limits import Limits
from propsolve.minizinc.solving import Solving
from tests.propsolve.flatzinc.programs import needs_minizinc, parsed
from tests.propsolve.flatzinc.test_builtins import read

DECLARED = """array [1..2] of int: given = [3, 2]; array [1..1] of float: ratios = [0.5]; set of int: two = {2};
var 1..3: x; var 1..3: y; var bool: b; var set of 1..2: s; var 1..3: alias = y;
var 2..6: total :: var_is_introduced; var bool: less :: var_is_introduced;
array [1..2] of var int: xs = [x, y]; array [1..2] of var set of int: sets = [1..1, s];
constraint int_plus(x, y, total) :: defines_var(total); constraint int_lt_imp(x, y, less) :: defines_var(less);"""
SEARCH = "int_search(xs, input_order, indomain_min, complete)"


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize(
    "annotation, expected",
    [
        ("warm_start(xs, given)", {"x": 3, "y": 2}),
        ("warm_start(xs, [3])", {"x": 3}),
        ("warm_start([7, alias, xs[1]], [7, 1, given[2]])", {"y": 1, "x": 2}),
        ("warm_start(array1d(0..1, [x, y]), array1d(0..1, [3, 2]))", {"x": 3, "y": 2}),
        ("warm_start([b, less], [true, false]) :: warm_start([total], [5])", {"b": 1, "less": 0, "total": 5}),
        ("warm_start(sets, [1..1, two])", {"(1 in s)": 0, "(2 in s)": 1}),
        ("warm_start([s], [0..1000000000])", {"(1 in s)": 1, "(2 in s)": 1}),
        ("warm_start([], []) :: warm_start(xs, []) :: warm_start_array([])", {}),
        ("warm_start(ratios, ratios) :: warm_start([1.0], [2.0])", {}),
        ("warm_start_array([warm_start([x], [1]), warm_start_array([warm_start(xs, given)])])", {"x": 1, "y": 2}),
        (f"seq_search([{SEARCH}, seq_search([warm_start_array([warm_start([y], [3])])])])", {"y": 3}),
        (f"warm_start_array([{SEARCH}, warm_start([y], [3])]) :: restart_luby(5)", {"y": 3}),
        ("relax_and_reconstruct(xs, 80, given)", {"x": 3, "y": 2}),
    ],
)
def test_every_form_reaches_the_hints(annotation, expected, free):
    instance = read(f"{DECLARED} solve :: {annotation} minimize x;")
    job = Solving(instance, instance.plan.keywords(free), Limits()).job
    assert {x.name: value for x, value in job.options.hints.items()} == expected
    assert not instance.warnings


def test_the_values_must_be_fixed(fzn):
    code, _, errors = fzn(f"{DECLARED} solve :: warm_start([x], [y]) satisfy;")
    assert code == 1 and "the values of warm_start must be fixed" in errors


@needs_minizinc
@pytest.mark.parametrize("flags", [(), ("-f",)])
def test_through_minizinc(compiler, flags):
    text = """array[0..1] of var 1..5: x; array[1..2] of var 1..5: y; var bool: b; var set of 1..3: s;
    ann: first = warm_start(x, array1d(0..1, [4, 2]));
    solve :: seq_search([
        warm_start_array([first, warm_start([b], [true]), warm_start([s], [{1, 3}])]),
        warm_start(y, [<>, 3]), warm_start([y[1]], [5]), int_search(y, input_order, indomain_min)
    ]) satisfy;"""
    done = compiler.our_output(text, *flags)
    done.stdout += "==========\n"
    assert parsed(done) == [{"x": [4, 2], "y": [5, 3], "b": True, "s": [1, 3]}]
