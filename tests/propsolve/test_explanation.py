"""Assumptions, removal, and minimal conflicts."""

import inspect
import pickle
import random
import threading
from itertools import combinations, product

import pytest

import propsolve as ps
from propsolve.expressions.evaluation import evaluate
from propsolve.search.tuning import tuned
from tests.searching import all_apart


def random_constraint(rng, xs):
    x, y, z = rng.sample(xs, 3)
    bound = rng.randint(0, 3)
    return rng.choice(
        [x < y, x != y, x + y == z, x >= bound, x // y == z, ps.AllDifferent([x, y, z]), (x == bound) | (y < z)]
    )


def holds_together(constraints):
    return any(all(evaluate(each, values) for each in constraints) for values in product(range(4), repeat=4))


@pytest.mark.parametrize("seed", range(60))
def test_every_explanation_is_unsatisfiable_and_minimal(seed):
    rng = random.Random(seed)
    m = ps.Model()
    xs = list(m.int_vars(4, 0, 3))
    constraints = [random_constraint(rng, xs) for _ in range(rng.randint(5, 12))]
    m.add(constraints[4:])
    m.add(constraints[1:4], consistency=rng.choice([None, "domain", "max-rpc", "sac"]))
    explanation = m.explain(assumptions=constraints[:1])
    assert (explanation is None) == holds_together(constraints) and m.stats.complete
    if explanation:
        conflict = explanation.constraints
        assert explanation.minimal and set(conflict) <= set(constraints) and not holds_together(conflict)
        assert all(map(holds_together, combinations(conflict, len(conflict) - 1)))


def test_an_explanation_gives_names_and_source_lines():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 3, name="v")
    line = inspect.currentframe().f_lineno
    m.add(x < y, z > 0, name="<order>")
    m.add(y < x)
    assert str(m.explain()).splitlines() == [
        "These 2 constraints cannot hold together; the set is minimal:",
        f"  <order>: {x < y!r}",
        f'    {__file__}, line {line + 1}: m.add(x < y, z > 0, name="<order>")',
        f"  {y < x!r}",
        f"    {__file__}, line {line + 2}: m.add(y < x)",
    ]
    m.remove(m.explain().statements[1:])
    assert m.explain() is None and len(m.constraints) == 2


def test_an_undefined_objective_is_explained():
    m = ps.Model()
    x = m.int_var(0, 3)
    m.add(x < 1, name="small")
    m.minimize(6 // x)
    assert [each.name for each in m.explain()] == ["small", "the objective is defined"]


def test_under_a_time_limit_it_says_whether_the_set_is_minimal():
    m = ps.Model()
    xs = m.int_vars(15, 1, 14)
    m.add(ps.And(all_apart(xs)), name="too hard to refute")
    with pytest.raises(TimeoutError, match="time limit"):
        m.explain(time_limit=0.05)
    explanation = m.explain(time_limit=1, assumptions=xs[0] == xs[1])
    assert len(explanation) == 2 and not explanation.minimal and "may not be minimal" in str(explanation)
    explanation = m.explain(time_limit=2, assumptions=[xs[0] > 5, xs[0] < 5])
    assert [each.name for each in explanation] == ["assumption"] * 2 and explanation.minimal


@pytest.mark.parametrize("calls", range(1, 30, 4))
def test_a_stop_at_any_time_leaves_a_conflict(calls):
    stop = threading.Event()
    left = [calls]

    class Counts(ps.Propagator):
        def propagate(self):
            left[0] -= 1
            if left[0] == 0:
                stop.set()

    m = ps.Model()
    xs = m.int_vars(4, 0, 3)
    m.add(Counts(xs), xs[:-1] < xs[1:], xs[0] != xs[2], xs[3] < 3)
    try:
        explanation = m.explain(stop=stop)
    except TimeoutError:
        assert calls < 5
        return
    assert not holds_together([each for each in explanation.constraints if each is not m.constraints[0]])
    assert explanation.minimal == ("is minimal" in str(explanation))
    assert len(explanation) == 4 if explanation.minimal else m.stats.stopped_by == "stop event"


def test_assumptions_last_for_one_call():
    m = ps.Model()
    x, flag = m.int_var(0, 9), m.bool_var()
    m.add(flag.implies(x > 6))
    m.minimize(x)
    assert m.solve(assumptions=[flag]).objective == 7
    assert m.solve(assumptions=[flag, x < 3]).status == "unsatisfiable"
    assert list(m.propagate(assumptions=flag)[x]) == [7, 8, 9]
    assert (m.count(assumptions=~flag), m.count(), m.solve().objective) == (10, 13, 0)


class Even(ps.Propagator):
    def propagate(self):
        for value in self.vars[0]:
            if value % 2:
                self.vars[0].remove(value)


@pytest.mark.parametrize("consistency", [None, "domain", "max-rpc"])
def test_a_removed_constraint_is_gone(consistency):
    m = ps.Model()
    x, y = m.int_vars(2, 0, 3)
    less, even, wish = x < y, Even([x]), y == 0
    m.add(less, even, consistency=consistency)
    m.add(x > 0, y > 0, name="positive")
    m.add_soft(wish)
    before = pickle.loads(pickle.dumps(m)), m.copy()
    counts = []
    for target in ("positive", less, [even, wish]):
        m.remove(target)
        counts.append(m.count())
    assert counts == [4, 8, 16] and not m.constraints and m.solve().penalty is None
    assert [each.count() for each in before] == [1, 1]


def test_removing_what_is_not_there_changes_nothing():
    m = ps.Model()
    x = m.int_var(0, 3)
    m.add(x > 0, name="positive")
    for target, words in ((x > 0, "very object"), ("negative", "no constraint is named"), (3, "or their names")):
        with pytest.raises((ps.ModelError, TypeError), match=words):
            m.remove("positive", target)
    assert m.count() == 3


def understaffed(people=20, shifts=9):
    """A shift more than the people can work: only counting shows it."""
    m = ps.Model()
    x = m.bool_vars((people, shifts), name="x")
    m.add(x.sum(axis=0) >= 9, name="cover")
    m.add(x.sum(axis=1) <= 4, name="contracts")
    m.add((~x[:, shift] | ~x[:, shift + 1] | ~x[:, shift + 2] for shift in range(shifts - 2)), name="rest")
    m.add(x[0, 0] == 0, name="holiday")
    return m


def test_a_shortage_is_explained_by_the_relaxation(monkeypatch):
    monkeypatch.setattr("propsolve.solving.explanation.FIRST_WORK", 2 * 10**6)
    monkeypatch.setattr("propsolve.solving.explanation.ITEM_WORK", 0)
    with tuned(off=frozenset(["relaxation"])):
        found, rules = understaffed().explain(time_limit=60), understaffed().explain(by="name", time_limit=60)
    assert (len(found), found.names, found.minimal) == (29, ("cover", "contracts"), True)
    assert ([each.name for each in rules], rules.minimal, len(rules.constraints)) == (["cover", "contracts"], True, 29)
    assert "These 2 rules cannot hold together" in str(rules) and "cover: 9 constraints" in str(rules)


@pytest.mark.parametrize("seed", range(40))
def test_a_conflict_by_name_is_minimal_among_the_names(seed):
    rng, m = random.Random(seed), ps.Model()
    xs = m.int_vars(4, 0, 3)
    names = [None, *map(str, range(rng.choice([4, 60])))]
    stated = [
        (rng.choice(names), xs[i] + rng.randint(-2, 1) <= xs[j])
        for i, j in (rng.sample(range(4), 2) for _ in range(len(names) + 9))
    ]
    for name, constraint in stated:
        m.add(constraint, name=name)
    blank = m.copy()
    blank.remove(blank.constraints)

    def holds(kept):
        return bool(blank.solve(assumptions=[each for name, each in stated if name is None or name in kept]))

    found = m.explain(by="name")
    assert (found is None) == holds(names)
    if found is not None:
        assert (
            found.minimal and not holds(found.names) and all(holds(set(found.names) - {each}) for each in found.names)
        )
        m.remove(found)
        assert not set(found.names).intersection(getattr(m.explain(by="name"), "names", ()))
