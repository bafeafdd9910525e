"""The short cuts that large models take must change nothing that a user can see."""

import itertools
import operator
import os
import pickle
import random
import sys

import pytest

import propsolve as ps
from propcore.constants import LIMIT
from propsolve.model import state_of
from propsolve.translate.numbering import Numbering
from tests.places import ROOT, python

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
DIFFERENCES = [
    lambda x, y, c: (x, y),
    lambda x, y, c: (x + c, y),
    lambda x, y, c: (x - y, c),
    lambda x, y, c: (c - x, 1 - y),
    lambda x, y, c: (-(x - (y - c)), 0),
    lambda x, y, c: (x + c + 1 - 2, y),
    lambda x, y, c: (x + c, x),
    lambda x, y, c: (x + y, c),
    lambda x, y, c: (2 * x, 2 * y + c),
]


@pytest.mark.parametrize("sides", DIFFERENCES)
@pytest.mark.parametrize("compare", COMPARISONS)
def test_a_difference_means_what_python_says_however_it_is_written(compare, sides):
    rng = random.Random(1)
    for _ in range(25):
        # The far values keep a clause from becoming a table.
        shift, far = rng.choice([0, 0, 2**50, 2**55]), rng.choice([[], range(100, 170)])
        domains = [
            [start + step for step in [*range(rng.randint(1, 3)), *far]] for start in (shift, rng.randint(-2, 2))
        ]
        constant = rng.randint(-3, 3) + rng.choice([shift, -shift])
        holds = sum(compare(*sides(*pair, constant)) for pair in itertools.product(*domains))
        for is_in_clause in (False, True):
            m = ps.Model()
            x, y = (m.int_var(values=each) for each in domains)
            constraint = compare(*sides(x, y, constant))
            m.add(constraint | m.bool_var() if is_in_clause else constraint)
            assert m.count() == holds + is_in_clause * len(domains[0]) * len(domains[1])


def test_a_difference_of_the_widest_variables_does_not_wrap():
    m = ps.Model()
    x, y = (m.int_var(values=[-LIMIT, LIMIT]) for _ in range(2))
    m.add(x - y >= -5, x != y + 2**50)
    assert m.count() == 3


def test_objects_keep_their_numbers_as_the_table_grows():
    items = [object() for _ in range(5000)]
    random.Random(1).shuffle(items)
    numbering = Numbering()
    for _ in range(2):
        assert [numbering.number(each) for each in items] == list(range(len(items)))
    assert numbering.items == items


def test_a_statement_is_the_same_object_whenever_it_is_asked_for():
    m = ps.Model()
    x = m.int_var(0, 9)
    line = sys._getframe().f_lineno
    m.add(x > 5, x != 1)
    m.add(x < 3, name="low")
    twin = m.copy()
    found = m.explain().statements
    assert [(each.line - line, each.name, each.file) for each in found] == [(1, None, __file__), (2, "low", __file__)]
    assert list(state_of(m).statements) == list(state_of(m).statements)
    assert list(map(str, pickle.loads(pickle.dumps(m)).explain())) == list(map(str, found))
    assert list(map(str, twin.explain())) == list(map(str, found))
    twin.add(x == 4)
    assert (len(m.constraints), len(twin.constraints)) == (3, 4)


@pytest.mark.parametrize(
    ("arguments", "is_command"),
    [
        (["-m", "propsolve", "--version"], True),
        (["-B", "-mpropsolve.cli.flags"], True),
        (["-m", "mine.main", "propsolve"], False),
        (["program.py"], False),
        (["-c", "import propsolve", "propsolve"], False),
    ],
)
def test_only_our_own_commands_change_how_the_process_starts(tmp_path, monkeypatch, arguments, is_command):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    report = "print(os.environ.get('OPENBLAS_NUM_THREADS'), gc.isenabled(), gc.get_freeze_count() > 0)"
    (tmp_path / "sitecustomize.py").write_text(f"import atexit, gc, os\natexit.register(lambda: {report})")
    (tmp_path / "mine").mkdir()
    for name in ("mine/__init__.py", "mine/main.py", "program.py"):
        (tmp_path / name).write_text("import propsolve")
    done = python(*arguments, cwd=tmp_path, PYTHONPATH=os.pathsep.join(map(str, [ROOT, tmp_path])))
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[-1] == ("1 True True" if is_command else "None True False")
