import random

import pytest

import propsolve as ps
from benchmarks.networks import BinaryClass, binary_model
from propsolve.levels.names import CONSISTENCIES
from propsolve.translate.levels import auto
from tests.harness import METHODS, quick_turns
from tests.linear_models import covering_model
from tests.propsolve.watching.models import Log, queens, ruler
from tests.random_models import Generator


def test_the_whole_story_of_a_small_solve():
    m = ps.Model()
    x, y = m.int_var(0, 3, "x"), m.int_var(0, 3, "y")
    m.add(x < y, x != 1)
    m.solve(monitor=(log := Log()), search=ps.Search([y, x], value="max"))
    assert [repr(entry) for _, entry in log.entries] == [
        "x loses {1} to x != 1",
        "x loses {3} to x < y",
        "y loses {0} to x < y",
        "y == 3",
        "y loses {1..2} to a decision",
        "x == 2",
        "x loses {0} to a decision",
        "Solution(x=2, y=3)",
    ]
    lost, low, high, fixed = ps.Event.REM_VALUE, ps.Event.INC_MIN, ps.Event.DEC_MAX, ps.Event.INSTANTIATE
    assert [each.events for each in log.of("change")[:4]] == [lost, lost | high, lost | low, lost | low | fixed]
    assert [each.cause.level for each in log.of("change")[:4]] == ["node", "domain", "domain", None]


class Replay(Log):
    """Rebuilds the domains of each node from the deltas alone."""

    def __init__(self, model):
        super().__init__()
        self.states = {0: {x: set(ps.Domain(x.ranges)) for x in model.variables}}

    def on_decision(self, decision):
        super().on_decision(decision)
        self.states[decision.node] = {x: set(values) for x, values in self.states[decision.parent].items()}

    def on_change(self, change):
        state = self.states[self.current_node()]
        assert len(change.removed) and set(change.removed) <= state[change.variable]
        state[change.variable] -= set(change.removed)
        assert state[change.variable] == set(change.domain)

    def on_solution(self, solution):
        super().on_solution(solution)
        assert self.states[self.current_node()] == {x: {solution[x]} for x in self.domains()}


@pytest.mark.parametrize("level", CONSISTENCIES)
def test_the_deltas_add_up_to_the_domains_at_every_level(level):
    solutions = 0
    for seed in range(25):
        generator = Generator(random.Random(f"{level} {seed}"))
        m = generator.model
        if all(x.ub - x.lb < 100 for x in m.variables):
            m.add(generator.constraint(1) | generator.constraint(0), generator.term(1) != 1)
            count = m.count(consistency=level, monitor=(replay := Replay(m)))
            assert (len(replay.of("decision")), len(replay.of("solution"))) == (m.stats.nodes, m.count())
            solutions += count
    assert solutions


def test_the_trials_of_auto_are_not_told(monkeypatch):
    for price in ("SURVEY_PRICE", "PAIR_PRICE", "TRIANGLE_PRICE"):
        monkeypatch.setattr(auto, price, 1)
    m = binary_model([BinaryClass(22, 8, 0.6, 0.3)], 1)
    m.count(monitor=(replay := Replay(m)))
    assert m.stats.levels[0].failures and len(replay.of("failure")) == m.stats.failures
    assert "light-max-rpc" in {cause.level for cause in replay.of("failure")}


def test_an_optimisation_tells_all_that_its_statistics_count():
    m, marks = ruler(7, 40)
    stats = m.solve(monitor=(log := Log())).stats
    counts = [len(log.of(kind)) for kind in ("decision", "failure", "restart", "solution")]
    assert counts == [stats.nodes, stats.failures, stats.restarts, stats.solutions] and stats.restarts
    assert log.of("solution")[-1][marks[-1]] == 25
    kinds = {each.cause.kind for each in log.of("change")}
    assert kinds >= {"constraint", "decision", "objective", "nogood", "learned"}


@pytest.mark.parametrize("favoured", METHODS)
def test_every_method_of_the_default_search_can_be_watched(favoured, tmp_path):
    m, _, best = covering_model(random.Random(1), 7)
    with quick_turns(favoured):
        result = m.solve(monitor=(log := Log()), report=tmp_path / "page.html")
    counts = [len(log.of(kind)) for kind in ("decision", "failure", "solution")]
    assert result.objective == best and counts == [result.stats.nodes, result.stats.failures, result.stats.solutions]
    kinds = {each.cause.kind for each in log.of("change")}
    assert {"relaxation": "relaxation", "neighbourhood with learning": "search"}.get(favoured, "constraint") in kinds


def test_a_right_branch_is_the_sibling_of_its_left_one():
    m, q = queens(6)
    m.count(monitor=(log := Log()), search=ps.Search(q, value="split"))
    left = {each.parent: each for each in log.of("decision") if each.is_left}
    depths = {0: 0} | {each.node: each.depth for each in log.of("decision")}
    assert 2 * len(left) == m.stats.nodes
    for each in log.of("decision"):
        assert each.depth == depths[each.parent] + 1 and each.operator == ("<=" if each.is_left else ">")
        assert each.variable is left[each.parent].variable and each.value == left[each.parent].value


def test_nodes_are_numbered_through_ranked_objectives():
    m, q = queens(5)
    m.minimize(q[0], -q[1])
    stats = m.solve(monitor=(log := Log()), search=ps.Search([q[2] + q[3]], value="max")).stats
    assert [each.node for each in log.of("decision")] == list(range(1, stats.nodes + 1))
    assert repr(log.of("decision")[0]) == "q[2] + q[3] == 8"


def test_watching_leaves_a_fixed_search_as_it_is():
    m, q = queens(7)
    figures = []
    for monitor in (None, ps.Monitor(), Log()):
        figures.append((m.count(search=ps.Search(q, "dom"), monitor=monitor), m.stats.nodes, m.stats.failures))
    assert figures == [figures[0]] * 3


def test_a_monitor_of_decisions_alone_leaves_any_search_as_it_is():
    class Decisions(ps.Monitor):
        def on_decision(self, decision):
            self.last = decision.node

    m, _ = queens(8)
    m.count()
    work = m.stats.work
    m.count(monitor=(monitor := Decisions()))
    assert (m.stats.work, m.stats.nodes) == (work, monitor.last)


def test_the_queues_hold_what_a_change_woke():
    class Queues(ps.Monitor):
        def on_change(self, change):
            if change.cause.kind == "decision" and not hasattr(self, "seen"):
                self.seen = {level: [each.title for each in queue] for level, queue in self.queues().items()}

    m = ps.Model()
    a, b, c, d = m.int_vars(4, 0, 9, name="v")
    m.add(a != b, a + b == c, b != d)
    m.solve(monitor=(monitor := Queues()), search=ps.Search([a]))
    woken = {ps.Priority.BINARY: ["v[0] != v[1]"], ps.Priority.TERNARY: ["v[0] + v[1] == v[2]"]}
    assert monitor.seen == {level: woken.get(level, []) for level in ps.Priority}
    with pytest.raises(ps.ModelError, match="only during a solve"):
        monitor.queues()


@pytest.mark.parametrize("level", ["model", "max-rpc", "pwc"])
def test_a_wipe_out_at_the_root_has_a_cause(level):
    m = ps.Model()
    x, y = m.int_vars(2, 0, 3)
    impossible, log = x > y + 5, Log()
    m.add(x != y, impossible)
    assert m.propagate(monitor=log, consistency=level) is None
    (cause,) = log.of("failure")
    assert cause.constraint is impossible or level == "max-rpc"  # which joins the two


def test_wide_deltas_are_ranges():
    m = ps.Model()
    x, y = m.int_vars(2, -(2**61), 2**61)
    m.add(x + 2**61 < y)
    m.propagate(monitor=(log := Log()), profile=True)
    assert [each.removed.ranges for each in log.of("change")] == [((0, 2**61),), ((-(2**61), 0),)]


@pytest.mark.parametrize("hook", ["on_decision", "on_change", "on_failure", "on_solution"])
def test_an_error_in_a_hook_reaches_the_caller(hook):
    m, _ = queens(6, ps.MaxRPC)
    with pytest.raises(ZeroDivisionError):
        m.count(monitor=type("Broken", (ps.Monitor,), {hook: lambda self, news: 1 / 0})())
    assert m.count() == 4


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"monitor": Log}, "an instance of a subclass"),
        ({"monitor": type("Typo", (ps.Monitor,), {"on_fail": print})()}, "did you mean 'on_failure'"),
        ({"monitor": Log(), "workers": 2}, "leave out workers"),
        ({"profile": True, "workers": 2}, "leave out workers"),
        ({"report": True}, "out.html"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        queens(4)[0].solve(**options)
