"""A solve leaves the user's own HiGHS, and the process, as they were."""

import threading

import highspy
import numpy as np
import pytest

import propsolve as ps
from propcore.clock import Clock
from propcore.limits import Limits, Stopped
from propsolve.search.linear.highs_thread import HighsThread
from tests.places import python


def knapsack():
    rng, m = np.random.default_rng(0), ps.Model()
    xs, weights = m.bool_vars(45), rng.integers(1, 60, (5, 45))
    m.add(weights @ xs <= weights.sum(axis=1) // 2)
    m.maximize(rng.integers(20, 99, 45) @ xs)
    return m


def own_optimum(threads):
    own = highspy.Highs()
    own.silent()
    own.setOptionValue("threads", threads)
    x = own.addIntegral(0, 9)
    own.addConstr(2 * x <= 7)
    own.maximize(x)
    return own.getObjectiveValue()


def running():
    return [each for each in threading.enumerate() if each.name == "HiGHS"]


@pytest.mark.parametrize("starts_first", [False, True])
def test_the_users_highs_runs_before_during_and_after_a_solve(starts_first):
    highspy.Highs.resetGlobalScheduler(True)
    before, optima = running(), [own_optimum(3)] if starts_first else []

    class Meanwhile:
        def is_set(self):
            if len(optima) < 3 and running() != before:
                optima.append(own_optimum(3))

    try:
        result = knapsack().solve(node_limit=20000, stop=Meanwhile())
        assert [*optima, own_optimum(3)] == [3] * 4 and set(running()) <= set(before)
        assert result.stats.work == knapsack().solve(node_limit=20000).stats.work
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_a_limit_does_not_wait_for_a_long_call():
    stop, may_end = threading.Event(), threading.Event()
    thread = HighsThread(highspy.Highs(), Clock(Limits(stop=stop)))
    with pytest.raises(Stopped):
        thread.call(lambda: stop.set() or may_end.wait())
    may_end.set()
    thread.close()
    thread.thread.join()


def test_a_process_ends_with_a_search_that_was_left_open():
    code = (
        "from tests.propsolve.test_highs import knapsack, running\n"
        "from tests.harness import quick_turns\n"
        "with quick_turns('relaxation'):\n"
        "    results = knapsack().improving_solutions()\n"
        "    print(any(running() for _ in results))"
    )
    done = python("-c", code)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")
