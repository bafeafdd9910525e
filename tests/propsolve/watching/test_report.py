import json
import re

import pytest

import propsolve as ps
from propsolve.watching.report import recorder
from tests.propsolve.watching.browser import ask, needs_chromium
from tests.propsolve.watching.models import Log, queens, ruler

HOSTILE = [
    "</script><script>document.title = 'owned'</script>",
    "<img src=x onerror=\"document.title = 'owned'\">",
    "<!--<script> {{SCRIPT}} &amp; \\u003c \u2028 é \U0001f600 \ud800",
]


@pytest.fixture
def page(tmp_path):
    return tmp_path / "the report.html"


def data_in(page):
    return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page.read_text("utf-8"))[1])


class Snapshots(Log):
    """The domains at each step, as the page should show them."""

    def __init__(self):
        super().__init__()
        self.entries = self
        self.states = []

    def append(self, entry):
        domains = self.domains()
        self.states.append([[str(value) for value in domains[x]] for x in domains])


@needs_chromium
def test_the_stepper_shows_the_domains_of_every_step(page):
    m, marks = ruler(5, 14)
    m.minimize(marks[-1], -marks[1])
    m.solve(report=page, monitor=(snapshots := Snapshots()))
    script = """
        const states = [];
        for (let step = 0; step <= Number(all("#slider")[0].max); step++, click(all("#next")[0])) {
          const left = (row) => [...row.querySelectorAll("span:not(.gone, .lost)")].map((each) => each.textContent);
          states.push(all(".cells").map(left));
        }
        return states;"""
    assert ask(page, script) == snapshots.states and len(snapshots.states) > 100


@needs_chromium
def test_each_part_is_drawn(page):
    m = ps.Model()
    q = m.int_vars(6, 0, 5, name="q")
    m.add(ps.AllDifferent(q, consistency="bounds"))
    m.add(ps.MaxRPC(abs(q[i] - q[j]) != i - j for i in range(6) for j in range(i)))
    m.maximize(q[0])
    stats = m.solve(report=page, search=ps.Search(q)).stats
    script = """
        click(all("#tree circle")[1]);
        const decision = texts("#event")[0];
        document.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
        return {
          levels: Object.fromEntries(all("#graph g").map((each) => [each.dataset.level, each.getAttribute("stroke")])),
          counts: ["#graph circle", "#tree circle", "#tree .failure", "#objective circle"]
            .map((each) => all(each).length),
          decision, event: texts("#event .tag, #event strong"), queues: texts("#queues tr"),
          profile: texts("#constraints td:first-child"), caps: texts(".cap").join(""),
          structure: texts("#structure span"), requests: performance.getEntriesByType("resource").length,
        };"""
    seen = ask(page, script)
    assert seen["levels"].keys() == {"bounds", "max-rpc", "node"} and len(set(seen["levels"].values())) == 3
    assert seen["counts"] == [6, stats.nodes + 2, stats.failures, stats.solutions]  # with the root and the cursor
    assert seen["structure"][:2] + seen["structure"][3:] == [
        "components: 1",
        "density: 100%",
        "width: 5",
        "tree width: 5",
    ]
    assert seen["decision"].startswith("decisionq[0] == ")
    assert seen["event"][:3] == ["RemValue", "DecMax", "Instantiate"]
    assert len(seen["queues"]) == 7 and "MaxRPC(" in seen["queues"][5] and seen["queues"][6] == "very slowempty"
    assert "max-rpc on 15 constraints" in seen["profile"] and not seen["caps"] and not seen["requests"]


@needs_chromium
def test_names_stay_text_and_large_values_exact(page):
    m = ps.Model()
    xs = [m.int_var(2**60, 2**60 + 2, name) for name in HOSTILE]
    m.add(xs[0] < xs[1], xs[1] != xs[2], name=HOSTILE[1])
    m.maximize(xs[0])
    m.solve(report=page)
    script = 'return [document.title, all("img").length, texts(".name"), texts("#objective text"), texts("td")];'
    title, images, names, labels, cells = ask(page, script)
    assert (title, images, names) == ("test_report.py", 0, HOSTILE) and str(2**60 + 1) in labels
    assert f"{HOSTILE[1]}: {HOSTILE[0]} < {HOSTILE[1]}" in cells


@needs_chromium
def test_a_long_run_is_capped_and_says_so(page):
    m = ps.Model()
    xs = m.int_vars(400, 0, 99)
    m.add(xs[i] != xs[i + k] for k in (1, 2, 3) for i in range(397))
    m.count(report=page, solution_limit=3000)
    caps = ask(page, 'return texts("#graph-cap, #tree-cap, #steps-cap, #profile-cap");')
    assert len(caps) == 4 and all(each.startswith("Capped") for each in caps) and f"{m.stats.nodes:,} nodes" in caps[1]
    assert page.stat().st_size < 3e6


@needs_chromium
def test_an_empty_model_has_a_page(page):
    ps.Model().propagate(report=page)
    assert ask(page, 'return texts("#tree, #event");') == ["There was no search.", "No domain changed."]


def test_the_page_refers_to_nothing_outside_it(page):
    queens(4)[0].solve(report=page)
    text = page.read_text("utf-8").replace("http://www.w3.org/2000/svg", "")
    assert "default-src 'none'" in text and not re.search(r"https?:|src=|href=|url\(|@import", text)


def test_the_objective_is_thinned_and_keeps_its_ends(page, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_POINTS", 4)
    m = ps.Model()
    m.maximize(x := m.int_var(0, 10))
    m.solve(report=page, search=ps.Search([x]))
    data = data_in(page)
    values = [value for _, value in data["objective"]]
    assert (values[0], values[-1]) == ("0", "10") and len(values) <= 4 and "Capped" in data["caps"]["objective"]


def test_it_is_written_however_the_call_ends(page):
    m, _ = queens(8)
    m.solve(report=page, node_limit=3)
    assert data_in(page)["summary"][0].startswith("stopped by the node limit")
    solutions = m.solutions(report=page)
    next(solutions)
    solutions.close()
    assert data_in(page)["summary"][1] == "1 solution"
    m.solve(report=page, time_limit=0)
    assert data_in(page)["summary"][0].startswith("stopped by the time limit")


def test_a_bad_path_is_refused_before_the_search(tmp_path):
    for path, words in ((tmp_path, "not of a folder"), (tmp_path / "none" / "out.html", "does not exist")):
        with pytest.raises(OSError, match=words):
            queens(4)[0].solve(report=path, monitor=(log := Log()))
        assert not log.entries


def test_the_gap_of_a_penalty_is_not_shown_as_the_objectives(page):
    m = ps.Model()
    xs = m.int_vars(6, 0, 9)
    m.add(ps.AllDifferent(xs))
    m.add_soft(xs[0] >= 1, weight=2)
    m.minimize(xs @ range(1, 7))
    first = m.solve(search=ps.Search(), solution_limit=1, report=page)
    data = data_in(page)
    assert data["goal"] == "Penalty" and data["objective"][0][1] == "2"
    assert data["summary"][-3:] == ["penalty 2", "the penalty's bound 0, gap 100.00%", f"objective {first.objective}"]
    later = m.solve(search=ps.Search(), solution_limit=3, report=page)
    data = data_in(page)
    assert data["goal"] == "Objective" and data["objective"][-1][1] == str(later.objective) and later.gap > 0
    assert data["summary"][-3:] == [
        "penalty 0",
        f"objective {later.objective}",
        f"bound {later.bound}, gap {later.gap:.2%}",
    ]
