import re
import signal
import subprocess
import sys
from unittest.mock import patch

import pytest

from propsolve import cli
from propsolve.translate import Translator
from tests.places import ROOT, environment
from tests.propsolve.xcsp3 import instance

LESS = "<intension>lt(x[0],x[1])</intension>"
# A solution comes at once, and the proof that none is better takes for ever.
ENDLESS = instance(
    "".join(f"<intension>ne(x[{i}],x[{j}])</intension>" for i in range(16) for j in range(i))
    # This rules out nothing, and hides the symmetry.
    + f"<sum><list>x[]</list><coeffs>{' '.join(map(str, range(1, 17)))}</coeffs><condition>(ne,9)</condition></sum>",
    '<array id="x" size="[16]">0..15</array>',
    '<minimize type="maximum">x[]</minimize>',
)


@pytest.fixture
def solve(tmp_path, capsys):
    def solve(content, *flags):
        path = tmp_path / "instance.xml"
        path.write_text(content)
        code = cli.main(["solve", str(path), *flags])
        output = capsys.readouterr()
        return code, [line for line in output.out.splitlines() if not line.startswith("c ")], output.err

    return solve


def test_an_optimum(solve):
    content = instance(LESS, objective="<minimize>x[1]</minimize>")
    assert solve(content, "--variable", "dom", "--value", "max") == (
        0,
        [
            "o 2",
            "o 1",
            "s OPTIMUM FOUND",
            'v <instantiation type="solution" cost="1">',
            "v   <list> x[0] x[1] x[2] </list>",
            "v   <values> 0 1 0 </values>",
            "v </instantiation>",
        ],
        "",
    )


def test_all_solutions(solve):
    _, lines, _ = solve(instance(LESS), "--all", "--consistency", "max-rpc")
    assert [line for line in lines if "<values>" in line] == [
        f"v   <values> {pair} * </values>" for pair in ("0 1", "0 2", "1 2")
    ]
    assert lines[-3:] == ["s SATISFIABLE", "d FOUND SOLUTIONS 3", "d COMPLETE EXPLORATION"]


def test_no_solution(solve):
    assert solve(instance("<intension>gt(x[0],2)</intension>")) == (0, ["s UNSATISFIABLE"], "")


@pytest.mark.parametrize(
    "flags",
    ["--restarts luby", "--restarts none --value split", "--discrepancy limited", "--variable impact --lns random"],
)
def test_search_flags_change_no_optimum(solve, flags):
    lines = solve(instance(LESS, objective="<maximize>add(x[0],x[1])</maximize>"), *flags.split())[1]
    assert lines[lines.index("s OPTIMUM FOUND") - 1] == "o 3"


@pytest.mark.parametrize(
    ("flags", "learns"),
    [("", 1), ("--no-learn", 0), ("--variable dom", 0), ("--variable dom --learn", 1)],
)
def test_learning_is_switched_and_counted(tmp_path, capsys, flags, learns):
    (path := tmp_path / "instance.xml").write_text(ENDLESS.replace("0..15", "0..14"))
    cli.main(["solve", str(path), "--failure-limit", "20000", *flags.split()])
    assert bool(re.search(r"^c \d+ clauses learned$", capsys.readouterr().out, re.MULTILINE)) == learns


@pytest.mark.parametrize("flags", ["--workers 0", "--node-limit x", "--lns random --discrepancy limited"])
def test_wrong_flags(solve, flags):
    with pytest.raises(SystemExit, match="2"):
        solve(instance(LESS), *flags.split())


def test_limits_are_no_proof(solve):
    assert solve(ENDLESS, "--failure-limit", "50")[1][:2] == ["o 15", "s SATISFIABLE"]
    assert solve(ENDLESS, "--node-limit", "2")[1] == ["s UNKNOWN"]
    assert solve(instance(LESS), "--all", "--solution-limit", "2")[1][-2:] == [
        "d FOUND SOLUTIONS 2",
        "d INCOMPLETE EXPLORATION",
    ]


def test_an_explanation_names_the_lines_of_the_file(tmp_path, capsys):
    path = tmp_path / "instance.xml"
    path.write_text(instance(f'{LESS}\n<intension>ne(x[2],1)</intension>\n<intension id="c">eq(x[1],0)</intension>'))
    assert cli.main(["solve", str(path), "--explain"]) == 0
    output = capsys.readouterr().out
    assert re.findall(r"^c +(.*), line (\d)", output, re.MULTILINE) == [(str(path), "3"), (str(path), "5")]
    assert "s UNSATISFIABLE\nc These 2 constraints" in output and "c   c: " in output


def test_a_scheduler_that_cannot_be_used(solve):
    code, lines, errors = solve(instance(LESS), "--scheduler", "nonsense://")
    assert (code, lines) == (4, ["s UNKNOWN"]) and "no Dask scheduler at nonsense://" in errors
    with patch.dict(sys.modules, distributed=None):
        assert "needs Dask" in solve(instance(LESS), "--scheduler", "nonsense://")[2]


def test_symbols_are_printed_as_text(solve):
    variables = '<var id="c" type="symbolic">red a&lt;b</var>'
    assert "v   <values> a&lt;b </values>" in solve(instance("<intension>ne(c,red)</intension>", variables))[1]


def test_a_time_limit(solve):
    assert solve(ENDLESS, "--time-limit", "1")[1][:2] == ["o 15", "s SATISFIABLE"]
    assert solve(ENDLESS, "--time-limit", "0")[1] == ["s UNKNOWN"]
    assert solve(ENDLESS, "--time-limit", "0.3", "--all")[1][-1] == "d INCOMPLETE EXPLORATION"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution(tmp_path, number):
    (tmp_path / "endless.xml").write_text(ENDLESS)
    command = [sys.executable, "-m", "propsolve", "solve", "endless.xml", "--time-limit", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=tmp_path, env=environment()) as process:
        next(line for line in process.stdout if line.startswith("o "))
        process.send_signal(number)
        rest = process.stdout.read()
    assert process.returncode == 0
    assert rest.startswith('s SATISFIABLE\nv <instantiation type="solution" cost="15">') and "interrupt" in rest


def test_a_level_is_reported(tmp_path, capsys):
    different = "".join(f"<intension>ne(x[{i}],x[{j}])</intension>" for i, j in ((0, 1), (0, 2), (1, 2)))
    (tmp_path / "triangle.xml").write_text(instance(different))
    for when in ("root", "always"):
        assert cli.main(["solve", str(tmp_path / "triangle.xml"), "--all", "--consistency", "pic", "--when", when]) == 0
    at_root, always = map(int, re.findall(r"c pic on 3 constraints: (\d+) calls", capsys.readouterr().out))
    assert 0 < at_root < always


def test_a_level_that_does_not_fit(solve):
    content = instance(LESS, '<array id="x" size="[2]">0..1000000</array>')
    code, lines, errors = solve(content, "--consistency", "strong-pc")
    assert (code, lines) == (3, ["s UNSUPPORTED"]) and "MiB" in errors


def test_unsupported(solve):
    code, lines, errors = solve(instance("<permutation>x[]</permutation>"))
    assert (code, lines) == (3, ["s UNSUPPORTED"]) and "<permutation>" in errors


def test_malformed(solve):
    code, lines, errors = solve(instance("<intension>eq(y,1)</intension>"))
    assert (code, lines) == (1, []) and errors.endswith("instance.xml, line 3: unknown variable y\n")


def test_a_missing_file(capsys):
    assert cli.main(["solve", str(ROOT / "absent.xml")]) == 1
    assert "absent.xml: No such file" in capsys.readouterr().err


@pytest.mark.parametrize("flags", [(), ("--all",)])
def test_a_wrong_solution_is_never_printed(solve, flags):
    with patch.object(Translator, "post_all"):
        code, lines, errors = solve(instance(LESS), *flags)
    assert (code, lines) == (4, ["s UNKNOWN"]) and "violates x[0] < x[1]" in errors
