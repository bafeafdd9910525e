"""No call hands back a solution that breaks the model's definitions."""

import random
import threading

import pytest

import propsolve as ps
from propcore.limits import Limits
from propsolve.problem import checking
from propsolve.problem.checking import Checker
from tests.searching import queens


class Careless(ps.Propagator):
    def propagate(self):
        pass

    def is_satisfied(self, values):
        return values[0] > 1


class Undefined(ps.Propagator):
    def propagate(self):
        self.vars[0].set_max(2)


@pytest.mark.parametrize(
    "call",
    [
        lambda m: m.solve(),
        lambda m: m.solve(on_solution=print),
        lambda m: next(m.improving_solutions()),
        lambda m: next(m.optimal_solutions()),
        lambda m: next(m.pareto_front()),
    ],
)
def test_a_bad_solution_is_raised_and_not_returned(call):
    m = ps.Model()
    x = m.int_var(0, 3, "x")
    m.add(ps.And(Undefined([x]), Careless([x])))
    m.minimize(x)
    with pytest.raises(ps.PropagatorError, match=r"a solution violates .*Careless\(\[x\]\)"):
        call(m)


def test_a_value_in_a_hole_is_no_solution():
    m = ps.Model()
    m.int_var(values=[0, 1, 5], name="x")
    checker = Checker(m.variables, [])
    checker.check((5,))
    with pytest.raises(ps.PropagatorError, match="x = 3 is outside its domain"):
        checker.check((3,))


def test_checking_only_what_changed_misses_nothing():
    m, q = queens(7)
    solutions = [tuple(map(int, each[q])) for each in m.solutions()]
    checker, rng = Checker(m.variables, m.constraints), random.Random(0)
    for values in solutions:
        checker.check(values)
        place = rng.randrange(7)
        with pytest.raises(ps.PropagatorError):
            checker.check((*values[:place], (values[place] + 1) % 7, *values[place + 1 :]))
    assert checker.index is not None


def test_deep_and_shared_expressions_are_checked():
    m = ps.Model()
    term = x = m.int_var(0, 1)
    for _ in range(20_000):
        term = ps.Max(term, term) + 1
    checker = Checker(m.variables, [term == 20_001, x >= 0])
    checker.check((1,))
    with pytest.raises(ps.PropagatorError):
        checker.check((0,))


def test_a_stopped_call_cuts_a_long_check_short(monkeypatch):
    monkeypatch.setattr(checking, "GRACE_SECONDS", -1)
    m, calls, stop = ps.Model(), [], threading.Event()
    x = m.bool_var()
    constraints = [ps.Predicate([x], lambda value: not calls.append(value)) for _ in range(10_000)]
    Checker(m.variables, constraints, Limits(stop=stop)).check((0,))
    stop.set()
    Checker(m.variables, constraints, Limits(stop=stop)).check((1,))
    assert calls.count(0) == 10_000 and calls.count(1) < 5000
