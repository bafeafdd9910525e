"""One source, two modes."""

import re
import shutil
from pathlib import Path

import pytest

from propcore import constants, mode, sources
from propcore.local import kinds
from tests.places import ROOT, python

needs_build = pytest.mark.skipif(mode.why_interpreted is not None, reason="the engine is not compiled")
SOLVE = "import propsolve as ps; m = ps.Model(); m.bool_var(); print(m.count(), m.count())"


@needs_build
def test_both_modes_walk_the_same_trees():
    compiled = python("-m", "tests.workload").stdout.splitlines()
    interpreted = python("-m", "tests.workload", PROPSOLVE_INTERPRETED="1").stdout.splitlines()
    assert compiled[0] == "compiled" and interpreted[0].startswith("interpreted")
    assert len(compiled) > 100 and compiled[1:] == interpreted[1:]


@needs_build
@pytest.mark.long
def test_the_propagators_pass_interpreted_where_every_index_is_checked():
    selection = [
        "tests/propagators",
        "tests/globals",
        "tests/propcore/test_domains.py",
        "tests/propcore/test_timetables.py",
        "tests/propcore/test_events.py",
        *(f"tests/propsolve/watching/test_{name}.py" for name in ("monitors", "profile", "why")),
    ]
    slow = ["an_optimisation", "definition", "wide", "shared", "auto", "time_limit", "timed"]
    flags = ["-q", "-p", "no:cacheprovider", "-m", "not long", "-k", " and ".join(f"not {word}" for word in slow)]
    done = python("-m", "pytest", *flags, *selection, PROPSOLVE_INTERPRETED="1", PROPSOLVE_TEST_ROUNDS="4")
    assert done.returncode == 0, done.stdout


@needs_build
@pytest.mark.long
def test_the_methods_on_whole_plans_pass_interpreted():
    code = "from tests.propsolve.planning.test_random_plants import *\n"
    code += "[try_model(Plant(n).model, Counter()) for n in range(40)]"
    done = python("-c", code, PROPSOLVE_INTERPRETED="1")
    assert done.returncode == 0, done.stderr


def test_no_compiled_class_declares_a_field_of_its_base_again():
    """Compiled, that makes two fields. Interpreted, it is one."""
    bases, fields = {}, {}
    for path in (each for name in ("propcore", "propagators", "globals") for each in (ROOT / name).rglob("*.pxd")):
        for name, base, body in re.findall(
            r"^cdef class (\w+)(?:\((\w+)\))?:\n((?:    .*\n|\n)*)", path.read_text(), re.M
        ):
            lines = re.findall(r"^    cdef [^(\n]*? ((?:\w+, )*\w+)$", body, re.M)
            bases[name], fields[name] = base, {each for line in lines for each in line.split(", ")}
    assert len(fields) > 100
    for name, own in fields.items():
        base = bases[name]
        while base in fields:
            assert own.isdisjoint(fields[base]), f"{name} and {base} both have {own & fields[base]}"
            base = bases[base]


@pytest.mark.parametrize("module", [constants, kinds])
def test_the_constants_agree_with_their_compiled_twins(module):
    twins = re.findall(r"(\w+) = (\d+)", Path(module.__file__).with_suffix(".pxd").read_text())
    assert len(twins) > 8 and [(name, str(getattr(module, name))) for name, _ in twins] == twins


@needs_build
def test_no_python_integer_is_made_on_the_path_of_a_node():
    """Cython falls back on Python objects silently wherever it cannot infer a C type."""
    calls_python = r"python_propagator|live\b|^facts |supports|residual|values_of|scripted|Reviser|neighbourhood"
    calls_python += r"|evaluation|WideLinear|^(walk|making|syntax|constraints|definitions|instance|nodes) "
    runs_once = r"translate|audit|memory|setup|index_rows|take_bounds|allocate|refine|Candidate_start|on_restart"
    runs_once += r"|allow_ranking|matrix_of_pairs|fused_from|FusedNotEqual_take|Store_new_variable|^crowds "
    is_watching = r"observer|Queue_waiting|lost_ranges|^claims "
    # Once in a while, or only for a monitor, a worker or a core.
    seldom = (
        r"ActivityHeap_provide|AllDifferentDomain_explain|decisions_behind|ConflictDriven_(propagate|jump_and|assume)"
    )
    seldom += r"|CreepWatch|Log_cover|cover_variables|Columns_read|Kept_load|Graph_start_from|Annealing_run"
    seldom += r"|^network |Project_(read|column)|Timetables_(open|entry)|Plan_(find_links|follow)|Cooling_note"
    seldom += r"|TabuSearch_restart|ListAnnealing_measure|RuinAndRecreate_start_from|Graph_called|RunTable_propagate"
    seldom += (
        r"|^(sums|survey|diagram|split) |Row_f|Row_from|Graph_(settle|find_parents)|Negotiation_(set_leeway|take_up)"
    )
    # Counts and conflict sets are of any size.
    calls_python += r"|AndOrSearch_(visit|key_of|remember|forget_since)|^(counting|tracing|d_way) "
    calls_python += r"|^(backtracking|global_consistency|relational) "
    may_box = re.compile(f"{calls_python}|{runs_once}|{is_watching}|{seldom}")
    boxing = set()
    for source in sources.compiled_sources(ROOT):
        generated = (ROOT / "build" / "c" / source).with_suffix(".c").read_text()
        for name, body in re.findall(r"^static [^\n]*?(__pyx_f_\w+)\([^\n]*\{\n(.*?)^\}", generated, re.M | re.S):
            # A cpdef method starts by looking for a Python override.
            body = body.rpartition("CYTHON_USE_DICT_VERSIONS")[2]
            # Storing into a list names a converter that it does not call.
            if re.search(r"PyLong_From|PyNumber_|PyBool_From", re.sub(r"__Pyx_SetItemInt.*", "", body)):
                boxing.add(f"{source.stem} {name}")
    assert boxing
    assert not [name for name in boxing if not may_box.search(name)]


@pytest.fixture
def checkout(tmp_path):
    for package in sources.PACKAGES:
        shutil.copytree(ROOT / package, tmp_path / package)
    shutil.copy(ROOT / "setup.py", tmp_path)
    return tmp_path


@needs_build
def test_an_edited_source_is_never_hidden_by_its_extension(checkout):
    assert "(compiled)" in python("-m", "propsolve", "--version", cwd=checkout).stdout
    with open(checkout / "propcore" / "trail.py", "a") as file:
        file.write("print('edited')\n")
    done = python("-c", SOLVE, cwd=checkout)
    assert done.stdout == "edited\n2 2\n"
    assert done.stderr.count("propcore/trail.py changed after the last build") == 1


@pytest.mark.parametrize(("installed", "words"), [(False, "unbuilt source"), (True, "without a C compiler")])
def test_running_interpreted_says_why(checkout, installed, words):
    for extension in checkout.rglob("*.so"):
        extension.unlink()
    if installed:
        (checkout / "setup.py").unlink()
    done = python("-c", SOLVE, cwd=checkout, PROPSOLVE_INTERPRETED="0")
    assert done.stdout == "2 2\n" and words in done.stderr


@pytest.mark.parametrize("name", ["globals", "propagators"])
def test_a_users_module_that_shadows_ours_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    assert f"{name}.py shadows propsolve's own package" in python("-c", SOLVE, cwd=tmp_path).stderr


def test_cimports_go_one_way():
    """`make lint` checks the imports of Python files, but cannot read a .pxd."""
    layers = sources.PACKAGES
    for rank, package in enumerate(layers):
        for path in (ROOT / package).rglob("*.pxd"):
            imported = set(re.findall(r"^\s*(?:from|c?import) (\w+)", path.read_text(), re.MULTILINE))
            assert not imported & set(layers[rank + 1 :]), path
