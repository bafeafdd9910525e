import random
import re
from itertools import product

import pytest

from examples.membership_rules import RuleBased
from propsolve.testing import check_propagator
from tests.places import ROOT, python

EXPECTED = {
    "compiled_propagator.py": r"in Python: (92378 schedules).*\ncompiled: \1.*\nbuilt-in: \1",
    "cpmpy_model.py": r"model: .* [1-9]\d* nodes\nmax-rpc: .* 0 nodes\nconflict: (.* != .*,?){3}\n3 colours: 6 ways",
    "queens.py": r"92 solutions",
    "sudoku.py": r"\[\[8 5 4 2 1 9 7 6 3\](.|\n)*\n1 solution",
    "roster.py": r"optimal: 3 wishes denied",
    "frequency_assignment.py": r"(optimal: \d+ channels).*\n.*\1.*\n.*\1",
    "flexible_job_shop.py": r"optimal 119\nmachine 0",
    "factory.py": r"feasible \d+\ncut 0: \w{3} \d\d:\d\d to",
    "replan.py": r"planned: optimal.*\nafter .* of 36 tasks moved\n.*what has begun\nit must be \d+ late",
    "service.py": r"(?s)(?=.*6 jobs: optimal 588)(?=.*20 jobs: hanging up at \d+)",
    "vehicle_routing.py": r"optimal 596\n0 \d",
    "roster_from_csv.py": r"optimal wages 3954.95 penalties {'contracts': 96.2, (.|\n)*\nHana",
    "brewery.py": r"optimal {'late': [1-9].*'refused': [1-9](.|\n)*\nG +ale",
    "job_shop.py": r"tree search: \d+\nwith neighbourhoods: \d+\nmachine 0",
    "explained_roster.py": r"These 5 constraints(.|\n)*B rests after Mon(.|\n)*\n  B Mon Tue",
    "pareto_front.py": r"cost 3, distance \d+(.|\n)*cost 22, distance",
    "configurator.py": r"100 options, 150 tables, \d.\d\de\+[2-9]\d configurations\n(.* left, from \d+\n){4}one at",
    "membership_rules.py": r"\d+ rules, 9 solutions\n.*x\[1\]=\{2\}",
    "own_level.py": r"k = 0: 120 solutions(.|\n)*k = 2: 120 solutions",
    "own_propagator.py": r"\(-2, 2, -1\)(.|\n)*\n6 solutions",
}


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "examples").glob("*.py")))
def test_example(name):
    if name.startswith("cpmpy"):
        pytest.importorskip("cpmpy")
    if "import pandas" in (ROOT / "examples" / name).read_text():
        pytest.importorskip("pandas")
    done = python(ROOT / "examples" / name)
    assert re.search(EXPECTED[name], done.stdout), done.stdout + done.stderr


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "tests/peer_examples").glob("*.py")))
@pytest.mark.long
def test_the_same_model_for_cp_sat_agrees_and_is_longer(name):
    pytest.importorskip("ortools")
    ours, theirs = ROOT / "examples" / name, ROOT / "tests/peer_examples" / name
    done = python(theirs)
    assert re.search(EXPECTED[name], done.stdout), done.stdout + done.stderr
    assert len(ours.read_text().splitlines()) < min(len(theirs.read_text().splitlines()), 60)


def test_membership_rules_reach_arc_consistency():
    rng = random.Random(1)
    rows = [row for row in product(range(3), repeat=3) if rng.random() < 0.3]
    check_propagator(
        lambda xs: RuleBased(xs, rows), lambda *row: row in rows, "domain", domains=[range(3)] * 3, rounds=30
    )


def test_the_roster_reads_its_table_as_spreadsheets_save_it(tmp_path):
    pytest.importorskip("pandas")
    text, path = (ROOT / "examples/staff.csv").read_text(), tmp_path / "staff.csv"
    for saved, words in [
        ("\ufeffStaff\r\n" + text.replace(",", ";").replace(".", ",") + ";;;;\n", "wages 3954.95"),
        (text.replace(",", " \t ").replace("day_off", "Day Off").replace("Sun", "SUN"), "wages 3954.95"),
        (text.replace("128.40", '"1,284"'), "wage is '1,284'"),
    ]:
        path.write_text(saved, "utf-8")
        done = python(ROOT / "examples/roster_from_csv.py", path)
        assert words in done.stdout + done.stderr and "Traceback" not in done.stderr
