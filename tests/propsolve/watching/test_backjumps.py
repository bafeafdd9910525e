"""What monitors, the profile and the report show of a search that learns."""

import random
from itertools import combinations

import pytest

import propsolve as ps
from propsolve.expressions.evaluation import evaluate
from tests.harness import quick_turns, without_tabulation
from tests.propsolve.test_learning import job_shop, pigeons
from tests.propsolve.watching.browser import ask, needs_chromium
from tests.propsolve.watching.test_report import HOSTILE, data_in
from tests.random_models import Generator


class Jumps(ps.Monitor):
    def __init__(self):
        self.jumps, self.decisions, self.kinds = [], [], set()

    def on_backjump(self, backjump):
        self.jumps.append(backjump)

    def on_decision(self, decision):
        self.decisions.append(decision)

    def on_change(self, change):
        self.kinds.add(change.cause.kind)


def far_jump(name="pigeon"):
    m = ps.Model()
    noise = m.bool_vars(5, name="noise")
    xs = m.int_vars(3, 0, 2, name=name)
    m.add((x != y for x, y in combinations(xs, 2)), xs[1] <= 1, xs[2] <= 1)
    return m, {"learn": True, "search": ps.Search([*noise, *xs]), "consistency": "model"}


def test_a_backjump_names_its_clause_and_its_length():
    m, options = far_jump()
    m.solve(monitor=(jumps := Jumps()), **options)
    assert repr(jumps.jumps[0]) == "learns pigeon[0] != 0; takes back 6 decisions"
    forced = jumps.decisions[6]
    assert (repr(forced), forced.is_left, forced.parent) == ("pigeon[0] != 0", False, 0)
    assert "learned" in jumps.kinds


def test_the_order_of_two_tasks_reads_as_a_precedence():
    m = job_shop(9, 0)
    optimum = m.solve().objective
    m.solve(learn=True, monitor=(jumps := Jumps()), assumptions=[m.objective <= optimum])
    texts = [repr(each) for jump in jumps.jumps for each in jump.clause]
    assert "None" not in texts and any(text.count("start[") == 2 and " <= " in text for text in texts)


@pytest.mark.parametrize("seed", range(60))
def test_every_clause_holds_in_the_first_solution(seed):
    generator = Generator(random.Random(seed))
    m = generator.model
    m.add(generator.constraint(1) | generator.constraint(-1) for _ in range(3))
    m.add(ps.Sum(generator.flags) + ps.Sum(x % 3 for x in generator.xs) == 4)
    try:
        with without_tabulation():
            result = m.solve(learn=True, monitor=(jumps := Jumps()), search=ps.Search(value="random"), seed=seed)
    except (ps.RangeError, ps.SizeError):
        assert generator.is_large
        return
    assert len(jumps.jumps) == result.stats.learned
    for clause in (jump.clause for jump in jumps.jumps if result):
        # A term that is undefined in this solution leaves the clause open.
        assert any(each is None or evaluate(each, result[list(m.variables)]) != 0 for each in clause), clause


def test_the_profile_counts_backjumps_and_the_work_of_learned_clauses():
    m = ps.Model()
    pigeons(m, 5)
    stats = m.solve(learn=True, profile=True).stats
    assert sum(stats.profile.backjumps.values()) == stats.learned > 10
    assert stats.profile.longest_backjumps[0].undone == max(stats.profile.backjumps)
    assert sum(row.failures for row in stats.profile.constraints) == stats.failures
    (row,) = (each for each in stats.profile.levels if each.level == "learned")
    assert row.removed > 0 and f"{stats.learned} backjumps took back" in repr(stats.profile)
    assert not m.solve(learn=False, profile=True).stats.profile.backjumps


def test_a_report_follows_both_searches_through_their_turns(tmp_path):
    with quick_turns():
        stats = job_shop(9, 0).solve(report=tmp_path / "page.html", profile=True).stats
    data = data_in(tmp_path / "page.html")
    assert 0 < stats.learned < stats.failures
    assert sum(node["parent"] is not None for node in data["nodes"]) == min(stats.nodes, 2000) or data["caps"]["tree"]
    assert any(f"{stats.learned} learned clause" in each for each in data["summary"])


@needs_chromium
def test_a_report_shows_clauses_as_text(tmp_path):
    m, options = far_jump(HOSTILE[1])
    m.solve(report=(page := tmp_path / "page.html"), **options)
    step = next(place for place, each in enumerate(data_in(page)["steps"]) if each["kind"] == "backjump")
    script = f"""showStep({step}); return [texts("#event strong")[0], texts("#backjumps td")[0], document.title];"""
    event, clause, title = ask(page, script)
    assert clause == f"{HOSTILE[1]}[0] != 0" and clause in event and title != "owned"
