import json
import math
import random
import re
from itertools import pairwise, product

import pytest

import propsolve as ps
from propsolve.solving import scoreboard
from propsolve.watching import report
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
    script = """
        const names = all(".name").map((each) => each.title);
        return [document.title, all("img").length, names, texts("#objective text"), texts("td")];"""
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
    monkeypatch.setattr(scoreboard, "MAX_POINTS", 4)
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
    assert data["headline"].split(" · ") == [
        "penalty 2",
        "the penalty's bound 0, gap 100.00%",
        f"objective {first.objective}",
    ]
    later = m.solve(search=ps.Search(), solution_limit=3, report=page)
    data = data_in(page)
    assert data["goal"] == "Objective" and data["objective"][-1][1] == str(later.objective) and later.gap > 0
    assert data["headline"].split(" · ") == [
        "penalty 0",
        f"objective {later.objective}",
        f"bound {later.bound}, gap {later.gap:.2%}",
    ]


def job_shop(size):
    rng, m = random.Random(1), ps.Model()
    jobs = [[m.interval_var((0, 10**4), rng.randint(1, 99)) for _ in range(size)] for _ in range(size)]
    m.add(ps.NoOverlap(machine) for machine in zip(*jobs, strict=True))
    m.add(a.end <= b.start for job in jobs for a, b in pairwise(rng.sample(job, size)))
    m.minimize(ps.Max(task.end for job in jobs for task in job))
    return m


@needs_chromium
def test_the_report_of_a_default_solve_describes_that_solve(page, monkeypatch):
    monkeypatch.setattr(report, "REPLAY_PART", 50)
    m = job_shop(14)
    plain, reported = m.solve(work_limit=3 * 10**7), m.solve(work_limit=3 * 10**7, report=page)
    assert (reported.objective, reported.stats.methods) == (plain.objective, plain.stats.methods)
    script = """
        const rows = all("#methods tr").slice(1).map((row) => [...row.cells].map((each) => each.textContent));
        return [...texts("#headline, #replay"), rows, all("#tree circle").length];"""
    headline, note, rows, nodes = ask(page, script)
    assert headline.startswith(f"feasibleobjective {plain.objective} · bound {plain.bound}")
    assert "a run of their own" in note and nodes > 100
    assert sum(int(row[2].rstrip("%")) for row in rows) == pytest.approx(100, abs=len(rows))
    gains = {each.name: f"{each.gain:,.0f}" for each in plain.stats.methods if each.turns}
    assert {row[0]: row[4] for row in rows[:-1]} == gains and "tabu search" in gains


@needs_chromium
def test_a_model_too_large_to_record_says_so(page, monkeypatch):
    monkeypatch.setattr(report, "ITEM_SECONDS", 100)
    job_shop(3).solve(report=page)
    status, note, trees, tasks = ask(
        page, 'return [...texts("#headline .tag, #replay"), all("#tree").length, all(".task").length];'
    )
    assert (status, trees, tasks) == ("optimal", 0, 9) and "profile=True" in note


@needs_chromium
def test_an_infeasible_model_says_so_and_shows_the_conflict(page):
    m = ps.Model()
    x, y = m.int_vars(2, 0, 5, name="v")
    m.add(x < y, name=HOSTILE[1])
    m.add(x != 3)
    m.solve(report=page, assumptions=[y < x])
    headline, items = ask(
        page, 'return [texts("#headline")[0], all("#conflict li").map((each) => each.firstChild.data)];'
    )
    assert headline == "infeasiblethe model has no solution"
    assert items == [f"{HOSTILE[1]}: v[0] < v[1]", "assumption: v[1] < v[0]"]
    m.propagate(report=page)
    assert data_in(page)["status"] == "unknown" and data_in(page)["conflict"] is None


@needs_chromium
@pytest.mark.parametrize("has_coordinates", [False, True])
def test_tours_are_listed_and_drawn(page, has_coordinates):
    points = {"depot": (0, 0), "mill": (30, 0), HOSTILE[1]: (30, 40), "far": (900, 0)}
    m = ps.Model()
    fleet = m.fleet(
        ps.Vehicle("depot", end=None, name="van"),
        list(points)[1:],
        lambda a, b: round(math.dist(points[a], points[b])),
        prizes={"far": 1},
        coordinates=points if has_coordinates else None,
    )
    m.minimize(fleet.cost)
    m.solve(report=page)
    script = """
        const lines = all(".map polyline").map((line) => [...line.points].map(({x, y}) => [x, y].map(Math.round)));
        return [texts(".tours td"), lines, texts("#plans p"), all("img").length];"""
    cells, lines, notes, images = ask(page, script)
    assert cells == ["1", "van", "70", "70", f"depot → mill → {HOSTILE[1]}"] and notes == ["Not visited: far"]
    assert lines == [[[0, 27], [20, 27], [20, 0]]] * has_coordinates and not images


def test_a_circuit_is_listed(page):
    m = ps.Model()
    m.add(ps.Circuit(xs := m.int_vars(3, 0, 2)), xs[0] == 2)
    m.solve(report=page)
    assert data_in(page)["fleets"][0]["tours"] == [{"cells": ["0 → 2 → 1"]}]


@needs_chromium
def test_a_roster_is_a_grid_by_its_keys(page):
    m, plan = ps.Model(), {("Ada", "Mon", "early"), ("Ada", "Wed", "late"), ("Bo", "Tue", "late")}
    x = m.bool_vars(keys=product(["Ada", "Bo"], ["Mon", "Tue", "Wed"], ["early", "late"]), name="works")
    m.add(flag == (key in plan) for key, flag in x.items())
    m.solve(report=page)
    grid = ask(page, 'return all(".roster tr").map((row) => [...row.cells].map((each) => each.textContent));')
    assert grid == [["", "Mon", "Tue", "Wed"], ["Ada", "early", "", "late"], ["Bo", "", "late", ""]]


@needs_chromium
def test_each_node_leads_to_its_own_step_beyond_the_cap_and_the_address_follows(page, monkeypatch):
    monkeypatch.setattr(recorder, "MAX_STEPS", 40)
    m, q = queens(7)
    m.count(report=page, search=ps.Search(q))
    script = """
        const opened = texts("#position")[0];
        const seen = all("#tree circle:not(.current)").slice(1).map((node) => {
          click(node);
          const fixed = texts("#domains > div:first-child .fixed");
          const [shown, position] = texts("#event strong, #position").reverse();
          return [node.textContent.split(":")[0], shown, location.hash, position, fixed];
        });
        return [opened, seen];"""
    opened, seen = ask(page, script, address="#7")
    assert opened.startswith("7 of") and len(seen) == m.stats.nodes > 100
    assert all(label == shown for label, shown, *_ in seen)
    assert all(address == f"#{position.split()[0]}" for _, _, address, position, _ in seen[:40])
    later = [(label, fixed) for (label, *_), (*_, fixed) in pairwise(seen) if label.startswith("q[0] == ")]
    assert len(later) > 4 and all(fixed == [label[-1]] for label, fixed in later)


@needs_chromium
def test_a_phone_shows_names_with_their_ends_and_readable_figures(page):
    m = ps.Model()
    xs = m.int_vars(3, 0, 5, name="the\xa0hours that each of the night porters works")
    m.add(ps.AllDifferent(xs), xs.sum() == 7)
    m.maximize(xs[0])
    m.solve(report=page)
    script = """
        const letters = all("#objective text, #graph text").map((each) => box(each).height);
        const overflowing = all("body, section, .rows").filter((each) => each.scrollWidth > each.clientWidth + 1);
        return [texts(".name"), Math.min(...letters), overflowing.length, box(all("#constraints td")[0]).width];"""
    names, height, overflowing, width = ask(page, script, width=390)
    assert [(each[:5], each[-3:]) for each in names] == [("the\xa0h", f"[{place}]") for place in range(3)]
    assert height >= 10 and not overflowing and width > 300
