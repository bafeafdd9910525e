"""The advice for those who come from CP-SAT."""

import pytest

import propsolve as ps
from propsolve.support import foreign


def test_every_way_to_build_a_model_there_has_advice():
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    names = [name for name in dir(cp_model.CpModel) if name.startswith(("new_", "add_"))]
    assert len(names) > 30
    for name in [*names, "NewIntVar", "AddNoOverlap2D", "Add"]:
        with pytest.raises(AttributeError, match=": write "):
            getattr(ps.Model(), name)
    assert {name.replace("_", "") for name in dir(cp_model.CpModel)} >= foreign.OF_MODELS.keys()


def test_only_enforce_if_says_what_to_write():
    m = ps.Model()
    x, flag = m.int_var(0, 3), m.bool_var()
    with pytest.raises(AttributeError, match="implies"):
        (x == 2).OnlyEnforceIf(flag)


def test_add_returns_nothing():
    assert ps.Model().add(True) is None


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda m: m.bool_var().Not(), "~b"),
        (lambda m: m.interval_var(0, 1).end_expr(), r"task\.end"),
        (lambda m: m.solve().objective_value, r"result\.objective"),
        (lambda m: m.solve().value(0), r"result\[x\]"),
        (lambda m: ps.CpSolver(), r"m\.solve"),
    ],
)
def test_the_other_objects_have_advice(write, words):
    with pytest.raises(AttributeError, match=words):
        write(ps.Model())
