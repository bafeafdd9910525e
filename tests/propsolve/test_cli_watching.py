"""The command's JSON, profile, report and comparison, and its answers to mistakes."""

import json
import re

import pytest

from propsolve import cli
from tests.propsolve.xcsp3 import instance

LESS = "<intension>lt(x[0],x[1])</intension>"
TRIANGLE = instance(
    "".join(f"<intension>ne(x[{i}],x[{j}])</intension>" for i, j in ((0, 1), (0, 2), (1, 2))),
    '<array id="x" size="[3]">0..1</array>',
)
FLATZINC = """var 1..3: a :: output_var;
var bool: b :: output_var;
constraint int_le_reif(a, 1, b);
solve maximize a;
"""


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, command, name="instance"):
        (tmp_path / name).write_text(content)
        verb, *flags = command.split(" ")
        try:
            code = cli.main([verb, name, *flags])
        except SystemExit as stop:
            code = stop.code
        output = capsys.readouterr()
        return code, json.loads(output.out) if "--json" in flags else output.out, output.err

    return run


def test_json_of_an_optimum(run):
    code, answer, errors = run(instance(LESS, objective="<minimize>x[1]</minimize>"), "solve --json")
    assert (code, errors) == (0, "")
    assert answer.pop("stats").items() >= {"complete": True, "stopped_by": None}.items()
    assert answer.pop("solution").items() >= {"x[0]": 0, "x[1]": 1}.items()
    assert answer == {"version": 1, "status": "optimal", "objective": 1, "objectives": [1], "bound": 1, "gap": 0}


def test_json_of_flatzinc_has_its_output_variables(run):
    assert run(FLATZINC, "solve --json")[1]["solution"] == {"a": 3, "b": False}


def test_json_of_all_solutions(run):
    answer = run(instance(LESS), "solve --json --all")[1]
    assert [(each["x[0]"], each["x[1]"]) for each in answer["solutions"]] == [(0, 1), (0, 2), (1, 2)]
    assert (answer["version"], answer["status"], answer["stats"]["solutions"]) == (1, "feasible", 3)
    assert run(TRIANGLE, "solve --json --all")[1]["solutions"] == []


def test_json_of_a_conflict(run):
    answer = run(TRIANGLE, "solve --json --explain")[1]
    assert (answer["status"], answer["solution"]) == ("unsatisfiable", None)
    assert answer["explanation"]["minimal"] and len(answer["explanation"]["constraints"]) == 3


def test_json_is_one_object_however_the_command_ends(run):
    assert run(TRIANGLE, "solve --json --time-limit 0")[1]["stats"]["stopped_by"] == "time limit"
    code, answer, _ = run(instance("<intension>eq(y,1)</intension>"), "solve --json")
    assert (code, answer["status"]) == (1, "error") and "unknown variable y" in answer["error"]
    code, answer, _ = run(instance("<permutation>x[]</permutation>"), "compare --json")
    assert (code, answer["status"]) == (3, "unsupported")
    code, answer, _ = run(instance(LESS), "solve --json --all --report absent/out.html")
    assert (code, answer["status"]) == (1, "error") and "absent" in answer["error"]


def test_the_profile_is_a_comment(run):
    lines = run(TRIANGLE, "solve --profile")[1].splitlines()
    assert all(line[0] in "cs" for line in lines) and any("x[0] != x[1]" in line for line in lines)
    answer = run(TRIANGLE, "solve --profile --json")[1]
    assert sum(row["failures"] for row in answer["profile"]["levels"]) == answer["stats"]["failures"] > 0


def test_a_report_is_written(run, tmp_path):
    assert "s UNSATISFIABLE" in run(TRIANGLE, "solve --report out.html")[1]
    assert "x[0] != x[1]" in (tmp_path / "out.html").read_text()


def test_a_report_never_replaces_the_instance(run, tmp_path):
    code, _, errors = run(TRIANGLE, "solve --report ./instance")
    assert code == 2 and "overwrite" in errors and (tmp_path / "instance").read_text() == TRIANGLE


def test_levels_side_by_side(run):
    rows = {row["level"]: row for row in run(TRIANGLE, "compare --json")[1]["levels"]}
    assert rows["gac"]["nodes"] > 0 == rows["max-rpc"]["nodes"]
    assert {row["status"] for row in rows.values()} == {"unsatisfiable"}
    table = run(TRIANGLE, "compare --levels gac,sac")[1]
    assert re.findall(r"^(gac|sac|max-rpc) ", table, re.MULTILINE) == ["gac", "sac"]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve --timelimit 5", "did you mean '--time-limit'?"),
        ("solve --timeout=5", "did you mean '--time-limit'?"),
        ("solve --time-limit 5s", "such as 60 or 0.5"),
        ("solve --consistency maxrpc", "did you mean 'max-rpc'?"),
        ("solve --report=", "such as out.html"),
        ("solve --profile --workers 2", "leave out --workers"),
        ("compare --consistency sac", "did you mean '--levels'?"),
        ("compare --levels gac,sca", "a level must be one of"),
        ("slove", "did you mean 'solve'?"),
    ],
)
def test_a_wrong_flag_says_what_to_write(run, command, words):
    code, output, errors = run(TRIANGLE, command)
    assert (code, output) == (2, "") and words in errors


def test_a_python_program_is_not_an_instance(run):
    code, _, errors = run("import propsolve as ps\nm = ps.Model()\n", "solve", "model.py")
    assert code == 1 and "run it with python" in errors
