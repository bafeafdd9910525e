"""The solver class: CPMpy's protocol, and what reaches the engine."""

import copy
import itertools
import threading
from unittest.mock import patch

import numpy as np
import pytest

from tests.places import python

cp = pytest.importorskip("cpmpy")

from cpmpy.exceptions import NotSupportedError  # noqa: E402
from cpmpy.expressions.globalconstraints import GlobalConstraint  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402
from cpmpy.tools import explain  # noqa: E402
from cpmpy.tools.tune_solver import GridSearchTuner  # noqa: E402

import propsolve as ps  # noqa: E402
from propsolve.cpmpy import CPM_propsolve  # noqa: E402
from propsolve.solving.job import Job  # noqa: E402


def pigeons(count, holes):
    xs = cp.intvar(1, holes, shape=count)
    return xs, [first != second for first, second in itertools.combinations(xs, 2)]


def solver_for(*constraints, **objective):
    return cp.SolverLookup.get("propsolve", cp.Model(*constraints, **objective))


def status(solver):
    return solver.status().exitstatus


def test_it_is_registered_once_and_is_not_the_default():
    assert cp.SolverLookup.lookup("propsolve") is CPM_propsolve
    assert [name for name, _ in cp.SolverLookup.base_solvers()].count("propsolve") == 1
    assert cp.SolverLookup.lookup() is not CPM_propsolve
    assert CPM_propsolve.supported() and CPM_propsolve.version() == ps.__version__


def test_importing_propsolve_leaves_cpmpy_alone():
    assert python("-c", "import sys, propsolve; print('cpmpy' in sys.modules)").stdout == "False\n"


@pytest.mark.parametrize(
    ("stand_in", "words"),
    [
        ("None", 'needs CPMpy; install it with: pip install "propsolve[cpmpy]"'),
        ("types.SimpleNamespace(__version__='0.9.29')", "or later, not 0.9.29"),
        ("types.ModuleType('cpmpy')", "shadows the CPMpy package"),
    ],
)
def test_a_missing_or_unfit_cpmpy_is_named(stand_in, words):
    assert words in python("-c", f"import sys, types; sys.modules['cpmpy'] = {stand_in}; import propsolve.cpmpy").stderr


def test_statuses_and_values_while_adding():
    x, flag = cp.intvar(0, 5), cp.boolvar()
    solver = solver_for(x > 3, flag)
    assert status(solver) == ExitStatus.NOT_RUN
    solver += x != 4
    assert solver.solve() is True and status(solver) == ExitStatus.FEASIBLE
    assert x.value() == 5 and flag.value() is True and solver.objective_value() is None
    solver += ~flag
    assert solver.solve() is False and status(solver) == ExitStatus.UNSATISFIABLE
    assert x.value() is None and flag.value() is None
    assert solver.solveAll() == 0 and status(solver) == ExitStatus.UNSATISFIABLE
    assert solver.status().runtime == solver.status().solve_time >= 0


def test_objectives_are_replaced_and_must_be_defined():
    x = cp.intvar(-2, 3)
    solver = solver_for(maximize=6 // x)
    assert solver.solve() and (x.value(), solver.objective_value(), status(solver)) == (1, 6, ExitStatus.OPTIMAL)
    solver.minimize(cp.Element([4, 2, 9], x))
    assert solver.solve() and (x.value(), solver.objective_value()) == (1, 2)
    solver.maximize(x < 0)
    assert solver.solve() and x.value() < 0 and solver.objective_value() == 1


def test_display_sees_each_improvement():
    x = cp.intvar(0, 3)
    solver = solver_for(maximize=x)
    seen = []
    upwards = ps.Search(solver.solver_vars([x]))
    assert solver.solve(search=upwards, display=lambda: seen.append((x.value(), solver.objective_value())))
    assert seen == [(0, 0), (1, 1), (2, 2), (3, 3)]
    assert solver.solve(search=upwards, on_solution=lambda result: result.objective == 1)
    assert (x.value(), status(solver)) == (1, ExitStatus.FEASIBLE)


def test_a_stopped_search_is_no_proof():
    xs, apart = pigeons(30, 29)
    solver = solver_for(apart)
    for run in (solver.solve, solver.solveAll):
        assert not run(time_limit=0.05, consistency="model")
        assert status(solver) == ExitStatus.UNKNOWN and xs[0].value() is None
    xs, apart = pigeons(3, 9)
    solver = solver_for(apart, maximize=cp.sum(xs))
    assert solver.solve(solution_limit=1, search=ps.Search()) and status(solver) == ExitStatus.FEASIBLE
    endless = solver_for(cp.any(cp.boolvar(shape=60)))
    stop = threading.Event()
    assert endless.solveAll(display=stop.set, stop=stop) == 1 and status(endless) == ExitStatus.FEASIBLE
    endless.solveAll(time_limit=0.05)
    assert endless.native_model.stats.stopped_by == "time limit"


def test_ctrl_c_keeps_the_best_solution_and_is_never_a_refutation():
    def interrupt(*_):
        raise KeyboardInterrupt

    x = cp.intvar(0, 9)
    solver = solver_for(maximize=x)
    assert solver.solve(display=interrupt, search=ps.Search())
    assert (x.value(), status(solver)) == (0, ExitStatus.FEASIBLE)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(search=ps.Search(None, interrupt))
    assert status(solver) == ExitStatus.UNKNOWN


def test_solve_all(capsys):
    xs = cp.boolvar(shape=2)
    solver = solver_for(cp.any(xs))
    assert solver.solveAll(display=xs) == 3 and status(solver) == ExitStatus.OPTIMAL
    assert sorted(capsys.readouterr().out.splitlines()) == ["[False, True]", "[True, False]", "[True, True]"]
    assert solver.solveAll(solution_limit=2) == 2 and status(solver) == ExitStatus.FEASIBLE
    assert any(xs.value())
    assert solver.solveAll(assumptions=[~xs[0]]) == 1
    solver.minimize(cp.sum(xs))
    assert solver.solveAll() == 2 and (solver.objective_value(), status(solver)) == (1, ExitStatus.OPTIMAL)
    with pytest.raises(ZeroDivisionError):
        solver.solveAll(display=lambda: 1 // 0)
    assert cp.Model().solveAll(solver="propsolve") == 1


def test_hints():
    x, flag = cp.intvar(0, 9), cp.boolvar()
    solver = solver_for(x + flag < 9)
    for value, truth in ((7, True), (3, False)):
        solver.solution_hint([x, ~flag], np.array([value, not truth]))
        assert solver.solve() and (x.value(), flag.value()) == (value, truth)
    solver.solution_hint([x, flag], [99, True])
    assert solver.solve() and solver.solveAll() == 17


def test_variables_outside_the_model_multiply_no_solution():
    x, hinted, refused = cp.intvar(0, 2), cp.intvar(0, 10**9), cp.intvar(0, 10**9)
    solver = solver_for(x > 0)
    solver.solution_hint([hinted], [5])
    assert solver.solve(assumptions=[cp.boolvar()])
    with pytest.raises(NotSupportedError):
        solver += [x == 1, refused < 0.5]
    assert solver.solveAll() == 2
    solver += hinted < 3
    assert solver.solveAll() == 6


def test_a_core_is_minimal_given_the_whole_model():
    x = cp.intvar(0, 9)
    a, b, c, idle = cp.boolvar(shape=4)
    solver = solver_for(a.implies(x > 5), b | (x < 3), c.implies(x == 7))
    assert not solver.solve(assumptions=[idle, a, ~b, a, c])
    assert list(map(str, solver.get_core())) == [str(a), str(~b)]
    assert solver.solve(assumptions={a, c}) and x.value() == 7
    with pytest.raises(ps.ModelError, match="proved there is no solution"):
        solver.get_core()
    solver.minimize(cp.Element([1, 2, 3], x))
    assert not solver.solve(assumptions=[idle, c])
    assert list(map(str, solver.get_core())) == [str(c)]
    solver += x > 9
    assert not solver.solve(assumptions=[a]) and solver.get_core() == []


def test_a_core_that_is_cut_short_keeps_every_assumption():
    a, b = cp.boolvar(shape=2)
    solver, stop = solver_for(~a), threading.Event()
    assert not solver.solve(assumptions=[a, b], stop=stop)
    stop.set()
    assert list(map(str, solver.get_core())) == [str(a), str(b)]


@pytest.mark.parametrize("tool", [explain.mus, explain.quickxplain, explain.mus_native])
def test_cpmpys_explanation_tools(tool):
    x, y, z = cp.intvar(0, 3, shape=3)
    soft = [x != 1, x < y, z != 2, (y < z) & (z > 0)]
    assert set(map(str, tool(soft, [z < x], solver="propsolve"))) == {str(soft[1]), str(soft[3])}


@pytest.mark.parametrize(
    ("tool", "sizes"),
    [
        (lambda **given: [explain.smus(**given)], [2]),
        (lambda **given: [explain.mss(**given)], [3]),
        (lambda **given: [explain.mss_grow(**given)], [3]),
        (lambda **given: [explain.mcs(**given)], [1]),
        (lambda **given: [found for _, found in explain.marco(map_solver="propsolve", **given)], [1, 1, 2]),
    ],
)
def test_cpmpys_tools_that_keep_a_solver_and_hint_it(tool, sizes):
    pytest.importorskip("ortools")
    x, y, z = cp.intvar(0, 3, shape=3)
    assert sorted(map(len, tool(soft=[x != 1, x < y, z != 2, y < z], hard=[z < x], solver="propsolve"))) == sizes


def test_cpmpys_tuner():
    xs, apart = pigeons(4, 4)
    chosen = GridSearchTuner("propsolve", cp.Model(apart, maximize=xs[0])).tune(verbose=0)
    assert chosen["consistency"] in CPM_propsolve.tunable_params()["consistency"]


@pytest.mark.parametrize("name", ["propsolve", "ortools"])
def test_the_protocol_is_that_of_or_tools(name):
    pytest.importorskip(name)
    x, extra, flag = cp.intvar(0, 3), cp.intvar(4, 5), cp.boolvar()
    solver = cp.SolverLookup.get(name, cp.Model(x > 1, flag.implies(x > 3)))
    solver.user_vars.add(extra)
    assert solver.solve() and extra.value() in (4, 5) and status(solver) == ExitStatus.FEASIBLE
    seen = set()
    assert solver.solveAll(display=lambda: seen.add((x.value(), extra.value()))) == len(seen) == 4
    assert status(solver) == ExitStatus.OPTIMAL
    assert solver.solveAll(assumptions=iter([flag])) == 0 and status(solver) == ExitStatus.UNSATISFIABLE
    assert list(map(str, solver.get_core())) == [str(flag)] and extra.value() is None


def test_a_hint_reaches_the_engine_without_its_idle_variables():
    x, flag, unused = cp.intvar(0, 9), cp.boolvar(), cp.intvar(0, 9)
    solver = solver_for(x > flag)
    solver.solution_hint([[x], ~flag, unused], [[7], False, 5])
    with patch.object(Job, "solve", autospec=True, side_effect=Job.solve) as solve:
        assert solver.solve()
    assert {node.position: value for node, value in solve.call_args.args[0].options.hints.items()} == {
        solver.solver_var(x).position: 7,
        solver.solver_var(flag).position: 1,
    }


def test_a_solution_that_fails_its_check_is_not_left_in_the_variables():
    def solve(job, announce):
        announce((0,))
        raise ps.PropagatorError("a solution violates x > 1")

    x = cp.intvar(0, 3)
    solver = solver_for(x > 1)
    with patch.object(Job, "solve", solve), pytest.raises(ps.PropagatorError):
        solver.solve()
    assert (x.value(), status(solver)) == (None, ExitStatus.ERROR)


def test_a_level_reaches_an_existing_model():
    xs, apart = pigeons(3, 2)
    solver = solver_for(cp.all(apart))
    assert not solver.solve(consistency="model") and solver.native_model.stats.nodes > 0
    assert not solver.solve(consistency="max-rpc") and solver.native_model.stats.nodes == 0
    wrapped = solver_for(cp.DirectConstraint("MaxRPC", (apart,)))
    assert not wrapped.solve(consistency="model") and wrapped.native_model.stats.nodes == 0
    xs, apart = pigeons(4, 4)
    assert cp.Model(apart).solveAll(solver="propsolve", consistency="max-rpc") == 24
    assert cp.Model(apart, maximize=xs[0] - xs[1]).solve(solver="propsolve", consistency="sac", seed=1)
    assert list(xs.value()[:2]) == [4, 1]


def test_deep_and_shared_expressions():
    flags = cp.boolvar(shape=3000)
    chain = flags[0]
    for flag in flags[1:]:
        chain = ~(~chain | ~flag)
    assert cp.Model(chain).solveAll(solver="propsolve") == 1 and flags.value().all()
    x = term = cp.intvar(0, 3)
    for _ in range(200):
        term = cp.Maximum([term, term])
    solver = solver_for(term < 3, maximize=term)
    assert solver.solve() and solver.objective_value() == x.value() == 2


def test_large_values_are_exact_or_refused():
    x = cp.intvar(0, 2**61)
    assert solver_for(x // 3 == (2**60 - 1) // 3, x % 3 == 1).solve() and x.value() == 2**60
    with pytest.raises(ps.RangeError):
        solver_for(x * x * x > 5).solve()


def test_copies_of_a_variable_are_one_variable():
    x = cp.intvar(0, 3)
    twin = copy.deepcopy(x)
    solver = solver_for(x > 1, twin < 3)
    assert solver.solveAll() == 1 and x.value() == twin.value() == 2


def test_a_table_changed_after_adding_changes_nothing():
    x, rows = cp.intvar(0, 3), np.array([[1]])
    solver = solver_for(cp.Table([x], rows))
    rows[0, 0] = 2
    assert solver.solve() and x.value() == 1


class Unfinished(GlobalConstraint):
    def decompose(self):
        return [self.args[0] > 1]


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda s, x: s.add(x), TypeError, "Boolean expression of CPMpy, not x"),
        (lambda s, x: s.add(x <= 2.5), NotSupportedError, "integers only, not 2.5"),
        (lambda s, x: s.add([x > 0, cp.intvar(0, 9, name="x") > 0]), ps.ModelError, "two variables are named 'x'"),
        (lambda s, x: s.add(GlobalConstraint("new", (x,))), NotSupportedError, "no 'new', and it has no decomposition"),
        (lambda s, x: s.add(Unfinished("half", (x,))), TypeError, "'half' must return a pair"),
        (lambda s, x: s.add(cp.DirectConstraint("AddCircuit", (x,))), NotSupportedError, "not 'AddCircuit'"),
        (lambda s, x: s.add(cp.Regular([x], [(0, 1, 0), (0, 1, 1)], 0, [0])), NotSupportedError, "in two ways"),
        (lambda s, x: s.minimize(cp.FloatSum([0.5], [x])), NotSupportedError, "an integer expression"),
        (lambda s, x: s.solution_hint([x], [1, 2]), ValueError, "2 values for 1 variables"),
        (lambda s, x: s.solution_hint([x + 1], [1]), TypeError, "only a variable"),
        (lambda s, x: s.solution_hint([x], [None]), TypeError, "the hint for x"),
        (lambda s, x: s.solve(time_limit=0), ValueError, "must be positive"),
        (lambda s, x: s.solve(assumptions=[x]), TypeError, "Boolean expression"),
        (lambda s, x: s.solve(num_search_workers=2), TypeError, "no option 'num_search_workers'"),
        (lambda s, x: s.solve(consistency="best"), ps.ModelError, "consistency must be one of"),
        (lambda s, x: s.solveAll(solution_limit=0), ps.ModelError, "solution_limit must be 1 or more"),
        (lambda s, x: s.mus_native([x > 0]), ps.ModelError, "have a solution"),
        (lambda s, x: cp.SolverLookup.get("propsolve:sac"), ValueError, "no subsolver 'sac'"),
    ],
)
def test_misuse_is_named(misuse, error, words):
    with pytest.raises(error, match=words):
        misuse(CPM_propsolve(), cp.intvar(0, 1, name="x"))
