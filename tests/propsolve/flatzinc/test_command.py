"""What `fzn-propsolve` prints, under its flags and a model's annotations."""

import re
import signal
import subprocess
import sys
from unittest.mock import patch

import pytest

import propsolve as ps
from propsolve import cli
from propsolve.constraints.base import DomainConsistent
from propsolve.translate import Translator
from tests.places import environment
from tests.propsolve.flatzinc.test_builtins import read

NEXT, COMPLETE, UNSATISFIABLE, UNKNOWN = "-" * 10, "=" * 10, "=====UNSATISFIABLE=====", "=====UNKNOWN====="
X = "var 1..3: x :: output_var;"
RISING = f"{X} solve :: int_search([x], input_order, indomain_min, complete) maximize x;"


def pigeons(count, holes):
    text = "".join(f"var 1..{holes}: p{each};" for each in range(count))
    # This rules out nothing, and hides the symmetry.
    items = ", ".join(f"p{each}" for each in range(count))
    text += f"constraint int_lin_ne({list(range(1, count + 1))}, [{items}], {count * count // 2 + count});"
    return text + "".join(f"constraint int_ne(p{each}, p{other});" for each in range(count) for other in range(each))


# A solution comes at once, and the proof that none is better takes for ever.
ENDLESS = f"""var int: top :: output_var; {pigeons(16, 16)}
constraint array_int_maximum(top, [{", ".join(f"p{each}" for each in range(16))}]); solve minimize top;"""


def values(lines):
    return [int(line.split(" = ")[1][:-1]) for line in lines if " = " in line]


def test_satisfaction(fzn):
    assert fzn(f"{X} solve satisfy;") == (0, ["x = 1;", NEXT], "")
    assert fzn(f"{X} solve satisfy;", "-i")[1] == ["x = 1;", NEXT]
    assert fzn(f"{X} solve satisfy;", "-n 2")[1] == ["x = 1;", NEXT, "x = 2;", NEXT]
    for flags in ("-a", "-n 4", "-n 0"):
        assert fzn(f"{X} solve satisfy;", flags)[1] == ["x = 1;", NEXT, "x = 2;", NEXT, "x = 3;", NEXT, COMPLETE]
    assert fzn(f"{X} constraint int_lt(x, 1); solve satisfy;") == (0, [UNSATISFIABLE], "")


def test_optimisation(fzn):
    assert fzn(RISING)[1] == fzn(RISING, "-n 1")[1] == fzn(RISING, "-a -f")[1] == ["x = 3;", NEXT, COMPLETE]
    for flag in ("-a", "-i"):
        assert fzn(RISING, flag)[1] == ["x = 1;", NEXT, "x = 2;", NEXT, "x = 3;", NEXT, COMPLETE]
    assert fzn(f"{X} solve minimize 7;")[1] == ["x = 1;", NEXT, COMPLETE]
    assert fzn(RISING, "-p 2 -r -5")[1] == ["x = 3;", NEXT, COMPLETE]


def test_statistics_and_the_log(fzn):
    _, lines, errors = fzn(RISING, "-s -v")
    assert lines[:3] == ["x = 3;", NEXT, COMPLETE] and lines[-1] == "%%%mzn-stat-end"
    found = dict(re.fullmatch(r"%%%mzn-stat: (\w+)=([\d.]+)", line).groups() for line in lines[3:-1])
    assert (found["objective"], found["objectiveBound"], found["solutions"]) == ("3", "3", "3") and "nodes" in found
    assert "% 1 variables, 0 constraints" in errors and " nodes, " in errors


@pytest.mark.parametrize(("flags", "learns"), [("", 0), ("--learn", 1), ("-f", 1), ("-f --no-learn", 0)])
def test_an_annotated_search_learns_only_when_asked(fzn, flags, learns):
    _, lines, _ = fzn(
        f"{pigeons(10, 9)} solve :: int_search([p0], first_fail, indomain, complete) satisfy;", f"-s {flags}"
    )
    assert lines[0] == UNSATISFIABLE and ("%%%mzn-stat: nogoods=0" not in lines) == learns


@pytest.mark.parametrize("flags", ["-p 0", "-t -1", "-t soon", f"-t {10**400}", "-n x", "--when root", "-z"])
def test_wrong_flags(fzn, flags):
    with pytest.raises(SystemExit, match="2"):
        fzn(RISING, flags)


@pytest.mark.parametrize("flags", ["", "-f", "-p 2"])
@pytest.mark.parametrize("search", ["", ":: int_search([y], first_fail, indomain_max, complete) :: restart_luby(1)"])
def test_a_solution_is_printed_once(fzn, flags, search):
    lines = fzn(f"{X} var 1..4: y; var bool: b; constraint int_le(x, y); solve {search} satisfy;", f"-a {flags}")[1]
    assert sorted(values(lines)) == [1, 2, 3] and lines[-1] == COMPLETE


def test_introduced_variables_are_not_enumerated(fzn):
    text = f"var 0..1000000000000: y :: var_is_introduced; {X} var bool: b; constraint int_le(x, y); solve satisfy;"
    assert values(fzn(text, "-a")[1]) == [1, 2, 3]
    model = read(text).model
    assert model.count() == len(list(model.copy().solutions())) == 6 and model.count(solution_limit=4) == 4
    model.bool_var()
    assert model.count() == 12


@pytest.mark.parametrize(
    "choice, order",
    [
        ("indomain_min", [1, 2, 3, 7, 9]),
        ("indomain_max", [9, 7, 3, 2, 1]),
        ("indomain_median", [3, 2, 7, 1, 9]),
        ("indomain_middle", [3, 7, 2, 1, 9]),
        ("indomain_split", [1, 2, 3, 7, 9]),
        ("indomain_reverse_split", [9, 7, 3, 2, 1]),
        ("outdomain_min", [9, 7, 3, 2, 1]),
    ],
)
def test_value_choices(fzn, choice, order):
    text = f"var {{1, 2, 3, 7, 9}}: x :: output_var; solve :: int_search([x, 5], input_order, {choice}) satisfy;"
    _, lines, errors = fzn(text, "-a")
    assert values(lines) == order and ("uses indomain_max" in errors) == (choice == "outdomain_min")


@pytest.mark.parametrize(
    "choice, first",
    [
        *[("input_order", 0), ("first_fail", 1), ("anti_first_fail", 2), ("smallest", 3), ("largest", 4)],
        *[("max_regret", 5), ("occurrence", 6), ("most_constrained", 6)],
    ],
)
def test_variable_choices(fzn, choice, first):
    """Only one variable can be at its smallest value, and that is the one chosen first."""
    domains = ["10..12", "10..11", "10..19", "1..3", "20..22", "{10, 17, 18}", "10..11"]
    least = [10, 10, 10, 1, 20, 10, 10]
    text = "".join(f"var {domain}: x{place} :: output_var; var bool: b{place};" for place, domain in enumerate(domains))
    text += "".join(f"constraint int_eq_reif(x{place}, {value}, b{place});" for place, value in enumerate(least))
    text += "constraint bool_lin_le([1, 1, 1, 1, 1, 1, 1], [b0, b1, b2, b3, b4, b5, b6], 1); constraint int_ne(x6, 0);"
    text += f"solve :: int_search([x0, x1, x2, x3, x4, x5, x6], {choice}, indomain_min, complete) satisfy;"
    assert [place for place, value in enumerate(values(fzn(text)[1])) if value == least[place]] == [first]


@pytest.mark.parametrize(
    "annotation, first",
    [
        ("set_search([s], input_order, indomain_min, complete)", "{1}"),
        ("set_search([s], input_order, indomain_max, complete)", "{3}"),
        (
            "seq_search([bool_search([b], input_order, indomain_max), set_search([s], input_order, indomain_min)])",
            "{2}",
        ),
        ("warm_start([s], [{2}])", "{2}"),
        ("warm_start_array([warm_start([b], [true])]) :: bool_search([b], input_order, indomain_min)", "{2}"),
    ],
)
def test_sets_phases_and_warm_starts(fzn, annotation, first):
    text = "var bool: b; var set of 1..3: s :: output_var; constraint set_card(s, 1); constraint set_in_reif(2, s, b);"
    assert fzn(f"{text} solve :: {annotation} satisfy;") == (0, [f"s = {first};", NEXT], "")


@pytest.mark.parametrize("restart", ["luby(2)", "geometric(1.5, 2)", "constant(2)", "linear(2)", "none"])
@pytest.mark.parametrize("search", ["", ":: int_search([p0, p1], dom_w_deg, indomain_random, complete)"])
def test_restarts_keep_the_proof(fzn, restart, search):
    lines = fzn(f"{pigeons(5, 4)} solve {search} :: restart_{restart} satisfy;", "-s --consistency model")[1]
    assert lines[0] == UNSATISFIABLE and ("%%%mzn-stat: restarts=0" in lines) == (restart == "none")


def test_neighbourhoods():
    keywords = read(f"{X} solve :: relax_and_reconstruct([x, 2], 80) maximize x;").plan.keywords()
    assert [x.name for x in keywords["lns"].xs] == ["x"]


def test_strengths():
    text = f"{X} var 1..3: y; var 1..3: z; constraint fzn_all_different_int([x, y]) :: bounds;"
    text += "constraint fzn_global_cardinality([x], [1], [y]) :: value_propagation;"
    text += "constraint int_lin_eq([1, 1, 1], [x, y, z], 5) :: domain_propagation; solve satisfy;"
    different, cardinality, total = read(text).model.constraints
    assert (different.consistency, cardinality.args[0].consistency, type(total)) == (
        "bounds",
        "value",
        DomainConsistent,
    )


def test_an_unknown_annotation_gets_one_warning(fzn):
    text = 'var 1..3: x :: output_var :: mip;\nconstraint int_le(x, 2) :: lazy("a", [1.5]);\n'
    code, lines, errors = fzn(f"{text} constraint int_le(x, 3) :: lazy;\nsolve :: guess(x) satisfy;")
    assert (code, lines) == (0, ["x = 1;", NEXT])
    assert re.findall(r"warning: model.fzn, line (\d): the annotation (\w+)", errors) == [
        *[("1", "mip"), ("2", "lazy"), ("4", "guess")]
    ]


WIDE = "var int: x :: output_var; var int: y;"


@pytest.mark.parametrize(
    "text, printed",
    [
        ("constraint int_eq(y, 3000000); constraint int_times(y, y, x); solve satisfy;", [9 * 10**12]),
        ("constraint int_le(2, x); constraint int_lt(x, y); constraint int_le(y, 4); solve satisfy;", [2, 3]),
        ("constraint int_le(5000000000, y); constraint int_lt(y, x); solve minimize x;", [5000000001]),
        ("constraint propsolve_table([x, y], [1, 1, 9000000000, 1]); solve satisfy;", [1, 9000000000]),
        ("constraint int_eq(y, 4); constraint int_pow(y, 0, x); solve satisfy;", [1]),
        ("constraint int_le(x, 1); constraint int_le(2, x); solve satisfy;", []),
        (f"{pigeons(3, 2)} constraint int_le(p0, x); solve minimize x;", []),
    ],
)
def test_inferred_bounds_give_a_proof(fzn, text, printed):
    _, lines, errors = fzn(f"{WIDE} {text}", "-a")
    assert (values(lines), lines[-1], errors) == (printed, COMPLETE if printed else UNSATISFIABLE, "")


@pytest.mark.parametrize(
    "text, last",
    [
        ("constraint int_abs(x, 3000000000); solve satisfy;", UNKNOWN),
        ("constraint set_in_reif(x, {1, 3000000000}, true); constraint int_ne(y, x); solve maximize y;", NEXT),
        ("constraint int_mod(x, 2000000000, 1999999999); solve satisfy;", NEXT),
    ],
)
def test_assumed_bounds_give_none(fzn, tmp_path, text, last):
    _, lines, errors = fzn(f"{WIDE} {text}", "-a" * ("satisfy" in text))
    assert lines[-1] == last and re.search(r"warning: [xy] has no bounds", errors)
    with pytest.warns(RuntimeWarning, match=r"has no bounds, so the model keeps it in -2147483647\.\.2147483647"):
        ps.read(tmp_path / "model.fzn")


def test_a_time_limit_is_no_proof(fzn):
    assert fzn(ENDLESS, "-t 700")[1] == ["top = 16;", NEXT]
    assert fzn(f"{pigeons(60, 59)} solve satisfy;", "-t 1")[1] == [UNKNOWN]
    assert fzn(f"{pigeons(16, 15)} solve satisfy;", "-t 200 -a")[1] == [UNKNOWN]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution(tmp_path, number):
    (tmp_path / "endless.fzn").write_text(ENDLESS)
    # The signal is sent once the search has a solution that it has not printed.
    script = f"""import signal, sys; from propsolve.minizinc import command; from propsolve.solving.run import Run
announced = Run.announced
Run.announced = lambda run, values: (announced(run, values), signal.raise_signal({int(number)}))[0]
sys.exit(command.main(["endless.fzn"]))"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path, env=environment()
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, f"top = 16;\n{NEXT}\n", "")


@pytest.mark.parametrize("flags", ["", "-a"])
def test_a_wrong_solution_is_never_printed(fzn, flags):
    with patch.object(Translator, "post_all"):
        code, lines, errors = fzn(f"{X} constraint int_lt(1, x); solve satisfy;", flags)
    assert (code, lines) == (4, []) and "violates 1 < x" in errors


def test_the_general_command_takes_its_own_flags(tmp_path, capsys):
    def solve(text, flags):
        (tmp_path / "model").write_text(text)
        assert cli.main(["solve", str(tmp_path / "model"), *flags.split()]) == 0
        return capsys.readouterr().out.splitlines()

    assert values(solve(RISING, "--all")) == [1, 2, 3] and values(solve(RISING, "--all --value max")) == [3]
    lines = solve(
        f"{X}\nconstraint int_lt(x, 2);\nconstraint int_ne(x, 3);\nconstraint int_ne(x, 1);\nsolve satisfy;",
        "--explain",
    )
    assert UNSATISFIABLE in lines and re.findall(r"% +\S+, line (\d)", "\n".join(lines)) == ["2", "4"]
