"""Ways to stop a search. None may pass for a proof."""

import datetime
import gc
import threading
import time
from contextlib import suppress

import numpy as np
import pytest

import propsolve as ps
from propcore import watchdog
from propsolve import translate
from propsolve.problem.state import ModelState
from tests.searching import endless_minimisation, pigeons, queens

SEARCHES = [None, ps.Search(), ps.Search(discrepancy="limited"), ps.Search(restarts=ps.Restarts(failures=3))]


@pytest.fixture
def rising():
    m = ps.Model()
    xs = m.int_vars(3, 0, 9)
    m.add(ps.AllDifferent(xs))
    m.maximize(xs.sum())
    return m


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("unit", ["node", "failure"])
def test_a_limit_is_met_exactly(search, unit):
    m = ps.Model()
    pigeons(m)
    result = m.solve(search=search, **{f"{unit}_limit": 500})
    assert (result.status, result.stats.stopped_by, getattr(result.stats, f"{unit}s")) == (
        "unknown",
        f"{unit} limit",
        500,
    )
    with pytest.warns(RuntimeWarning, match=f"{unit} limit"):
        assert m.count(search=search, **{f"{unit}_limit": 500}) == 0


def test_a_limit_that_just_suffices_leaves_a_proof():
    m, _ = queens(6)
    m.count()
    nodes = m.stats.nodes
    assert m.count(node_limit=nodes) == 4 and m.stats.complete
    with pytest.warns(RuntimeWarning, match="node limit"):
        list(m.solutions(node_limit=nodes - 1))


def test_one_limit_covers_all_the_objectives():
    m = endless_minimisation()
    m.minimize(m.variables[0], m.variables[1], m.objective)
    result = m.solve(node_limit=300, lns=ps.LNS())
    assert (result.status, result.objectives, result.stats.nodes) == ("feasible", (0, 1, 14), 300)
    for call in (m.pareto_front, m.optimal_solutions):
        with pytest.warns(RuntimeWarning, match="node limit"):
            assert list(call(node_limit=300)) == []


def test_a_solution_limit(rising):
    result = rising.solve(search=ps.Search(), solution_limit=2)
    assert (result.status, result.objective, result.stats.stopped_by) == ("feasible", 4, "solution limit")
    for check in (False, True):
        assert rising.count(solution_limit=5, check=check) == 5 and not rising.stats.complete
    assert len(list(rising.solutions(solution_limit=5))) == 5 and not rising.stats.complete
    assert rising.count(solution_limit=721) == 720 and rising.stats.complete
    assert queens(6)[0].solve(solution_limit=1).stats.complete


@pytest.mark.parametrize("answer", [True, np.True_])
def test_a_callback_can_stop_the_search(rising, answer):
    result = rising.solve(search=ps.Search(), on_solution=lambda each: each.objective == 5 and answer)
    assert (result.status, result.objective, result.stats.stopped_by) == ("feasible", 5, "callback")


def test_a_callback_sees_each_improvement_and_only_true_stops(rising):
    seen = []
    result = rising.solve(search=ps.Search(), on_solution=lambda each: seen.append(each) or 1)
    assert result.status == "optimal" and seen[-1].objective == 24 and seen[0].objective == 3
    assert {each.status for each in seen} == {"feasible"} and len(seen) == result.stats.solutions


def test_the_error_of_a_callback_reaches_the_caller(rising):
    with pytest.raises(ZeroDivisionError):
        rising.solve(on_solution=lambda each: 1 // 0)
    assert not rising.stats.complete


def test_another_thread_can_stop_the_search():
    stop, has_solution = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: has_solution.wait() and stop.set())
    thread.start()
    result = endless_minimisation().solve(stop=stop, on_solution=lambda each: has_solution.set())
    thread.join()
    assert (result.status, result.objective, result.stats.stopped_by) == ("feasible", 14, "stop event")
    assert endless_minimisation().solve(stop=stop).status == "unknown"


@pytest.mark.parametrize("call", [ps.Model.solve, ps.Model.propagate])
def test_a_loop_in_translation_that_never_looks_at_the_clock_is_stopped(call, monkeypatch):
    endless = eval("lambda *given: any(False for _ in iter(int, 1))", vars(translate))  # as code of that module
    monkeypatch.setattr(translate, "fuse", endless)
    monkeypatch.setattr(translate, "watch_for_creep", endless)
    m = ps.Model()
    with suppress(TimeoutError):
        call(m, time_limit=0.01)
    assert m.stats.stopped_by == "time limit" and gc.isenabled()


@pytest.mark.parametrize("call", [ps.Model.solve, ps.Model.propagate, ps.Model.count, ps.Model.compile])
@pytest.mark.parametrize("kind", ["predicate", "events", "propagate"])
@pytest.mark.filterwarnings("ignore:the stop event ended")
def test_a_limit_is_never_raised_into_a_function_of_the_user(call, kind, monkeypatch):
    monkeypatch.setattr(watchdog, "POLL_SECONDS", 0.002)
    stop, caught = threading.Event(), []

    def dawdle(*values):
        try:
            stop.set()
            for _ in range(50):
                time.sleep(0.001)
        except BaseException as error:
            caught.append(error)
        return not caught

    class Slow(ps.Propagator):
        def events(self, index):
            return ps.Event.INSTANTIATE if kind != "events" or dawdle() else 0

        def propagate(self):
            if not dawdle():
                self.fail()

    m = ps.Model()
    xs = m.int_vars(2, 0, 1)
    m.add(ps.Predicate(xs, dawdle) if kind == "predicate" else Slow(xs))
    with suppress(TimeoutError):
        answer = call(m, time_limit=0.01) if call is ps.Model.propagate else call(m, stop=stop)
        assert answer is not None and getattr(answer, "status", None) != "unsatisfiable"
    assert stop.is_set() and not caught


def test_a_level_that_catches_the_limit_proves_nothing():
    stop = threading.Event()

    class Careless(ps.StrongConsistency):
        def revise(self, constraint, x):
            stop.set()
            try:
                while True:
                    constraint.first_support(x, x.min)
            except BaseException:
                self.fail()

    m = ps.Model()
    m.add(Careless([ps.Predicate(m.int_vars(2, 0, 1), lambda x, y: True)]))
    assert m.solve(stop=stop).status == "unknown"


def test_the_time_of_the_snapshot_counts(monkeypatch):
    m, problem = ps.Model(), ModelState.problem
    pigeons(m)
    monkeypatch.setattr(ModelState, "problem", lambda *given: time.sleep(0.05) or problem(*given))
    stats = m.solve(time_limit=0.04).stats
    assert (stats.nodes, stats.stopped_by) == (0, "time limit") and stats.seconds >= 0.05


def test_a_time_limit_may_be_a_duration():
    for limit in (datetime.timedelta(milliseconds=5), np.timedelta64(5_000_000, "ns")):
        assert endless_minimisation().solve(time_limit=limit).stats.stopped_by == "time limit"


def test_a_slow_function_is_not_called_again_once_stopped():
    stop, calls = threading.Event(), []

    def choose(xs):
        calls.append(len(calls))
        if len(calls) == 200:
            stop.set()
            time.sleep(0.02)
        return next(index for index, x in enumerate(xs) if not x.is_fixed)

    m = ps.Model()
    pigeons(m)
    assert m.solve(search=ps.Search(None, choose), stop=stop).stats.stopped_by == "stop event" and len(calls) == 200
