import itertools
import signal

import pytest

import propsolve as ps
from benchmarks.generators import random_binary
from propsolve.testing.engine import model_of
from tests.searching import endless_minimisation, pigeons, queens


def reference_tree(domains, tables, variable):
    """The nodes of a textbook search with arc consistency."""

    def arc_consistent(domains):
        while True:
            before = list(domains)
            for (i, j), rows in tables:
                live = [(a, b) for a, b in rows if a in domains[i] and b in domains[j]]
                domains[i], domains[j] = {a for a, _ in live}, {b for _, b in live}
            if domains == before:
                return all(domains)

    def explore(domains):
        free = [i for i, domain in enumerate(domains) if len(domain) > 1] if arc_consistent(domains) else []
        if not free:
            return 0

        def score(i):
            degree = sum(i in pair and (variable == "dom/deg" or set(pair) <= set(free)) for pair, _ in tables)
            ratio = len(domains[i]) / degree if degree else float("inf")
            return {"input-order": 0, "dom": len(domains[i])}.get(variable, ratio)

        i = min(free, key=score)
        first = {min(domains[i])}
        return 2 + sum(explore([*domains[:i], part, *domains[i + 1 :]]) for part in (first, domains[i] - first))

    return explore([set(domain) for domain in domains])


@pytest.mark.parametrize("variable", ["input-order", "dom", "dom/deg", "dom/ddeg"])
def test_heuristics_follow_their_definitions(variable):
    for seed in range(5):
        tables = random_binary(9, 4, 0.6, 0.32, seed)
        model, xs = model_of([range(4)] * 9, lambda *xs, t=tables: [ps.Table([xs[i], xs[j]], r) for (i, j), r in t])
        model.count(search=ps.Search(xs, variable))
        assert model.stats.nodes == reference_tree([range(4)] * 9, tables, variable)


def test_weights_lead_to_the_hard_part():
    m = ps.Model()
    easy = m.int_vars(14, 0, 2)
    m.add(ps.Or(x != 0, y != 1, z != 2) for x, y, z in itertools.combinations(easy[:9], 3))
    pigeons(m, 4)
    nodes = {
        name: m.solve(search=ps.Search(None, name, restarts=True)).stats.nodes for name in ("dom/ddeg", "dom/wdeg")
    }
    assert nodes["dom/wdeg"] * 5 < nodes["dom/ddeg"]


def test_only_the_default_search_restarts_and_never_when_enumerating():
    m = ps.Model()
    pigeons(m, 7)
    assert m.solve().stats.restarts > 0
    assert m.solve(search=ps.Search(variable="dom/wdeg")).stats.restarts == 0
    assert m.count() == 0 and m.stats.restarts == 0


def test_the_published_tree_of_eight_queens():
    m, q = queens(8)
    assert m.count(search=ps.Search(q)) == 92
    assert m.stats.failures == 324


def test_search_depth_is_not_bounded_by_recursion():
    m = ps.Model()
    xs = m.bool_vars(20_000)
    assert m.solve(search=ps.Search(xs, value="max"))[xs].all()


def test_a_stopped_search_is_no_proof():
    m = ps.Model()
    pigeons(m)
    result = m.solve(time_limit=0.05)
    assert (result.status, result.stats.complete, result.stats.stopped_by) == ("unknown", False, "time limit")
    with pytest.warns(RuntimeWarning, match="time limit"):
        assert m.count(time_limit=0.05) == 0
    with pytest.warns(RuntimeWarning, match="time limit"):
        assert list(m.solutions(time_limit=0)) == []
    assert not m.stats.complete


def endless_propagation():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 10**15)
    m.add(x < z, y < z, z <= ps.Max(x, y))  # no one cycle of differences is to blame
    return m


def test_the_time_limit_holds_inside_propagation():
    assert endless_propagation().solve(time_limit=0.05).status == "unknown"


@pytest.fixture
def ctrl_c_soon():
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.5)
    yield
    signal.setitimer(signal.ITIMER_REAL, 0)
    signal.signal(signal.SIGALRM, before)


def test_ctrl_c_keeps_the_best_solution(ctrl_c_soon):
    result = endless_minimisation().solve()
    assert (result.status, result.objective, result.stats.stopped_by) == ("feasible", 14, "interrupt")
    assert queens(6)[0].count() == 4


def test_ctrl_c_breaks_out_of_propagation(ctrl_c_soon):
    with pytest.raises(KeyboardInterrupt):
        endless_propagation().propagate()
