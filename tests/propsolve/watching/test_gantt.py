"""The Gantt chart, as SVG and in the report."""

from datetime import datetime, timedelta
from xml.etree import ElementTree

import pytest

import propsolve as ps
from propsolve.watching.gantt import rows
from tests.propsolve.watching.browser import ask, needs_chromium

SVG = "{http://www.w3.org/2000/svg}"
AWKWARD = '</svg><script>alert("x")</script> & {{DATA}} \x00\ud800'
SHOWN = '</svg><script>alert("x")</script> & {{DATA}} \\x00\\ud800'


def shop(name="cut"):
    m = ps.Model()
    task, other = m.interval_var(start=(0, 9), end=(0, 9), name=name), m.interval_var(0, 2, name="glue")
    slow, quick = (m.interval_var(task.start, duration, present=m.bool_var()) for duration in (7, 4))
    m.add(ps.Alternative(task, [slow, quick]))
    m.add(ps.NoOverlap([slow]), name="old")
    m.add(ps.NoOverlap([quick, other]), name=name)
    m.minimize(task.end * 0.25)
    return m, [task, other, slow]


def bars_in(chart):
    """The box of each bar, by its tooltip."""
    groups = [each for each in ElementTree.fromstring(chart.svg).iter(f"{SVG}g") if each.find(f"{SVG}rect") is not None]
    return {each[0].text: {key: float(each[1].get(key)) for key in ("x", "y", "width")} for each in groups}


def texts_in(chart):
    return [each.text for each in ElementTree.fromstring(chart.svg).iter(f"{SVG}text")]


def test_machines_are_rows_and_bars_are_to_scale():
    m, _ = shop()
    chart = m.gantt(m.solve(), title="Monday")
    glue, cut = map(bars_in(chart).get, ["glue: 0 to 2", "cut: 2 to 6"])
    assert len(bars_in(chart)) == 2 and glue["y"] == cut["y"] and repr(chart) == "Gantt(2 tasks on 2 rows)"
    assert (cut["x"], cut["width"]) == pytest.approx((glue["x"] + glue["width"], 2 * glue["width"]), abs=0.2)
    assert {"Monday", "old", "The objective 1.5, and its bound 1.5 (dashed), over time"} <= set(texts_in(chart))


def test_any_intervals_make_rows_and_overlaps_get_lanes():
    m, tasks = shop()
    solution = next(m.solutions(assumptions=[tasks[2].present, tasks[0].start == 0]))
    assert len({box["y"] for box in bars_in(m.gantt(solution, {"all": tasks[:2]})).values()}) == 2
    assert repr(m.gantt(solution, tasks)) == "Gantt(3 tasks on 3 rows)" and not bars_in(m.gantt(solution, []))


def test_tasks_need_not_be_intervals_nor_times_small(monkeypatch):
    m = ps.Model()
    m.add(ps.Cumulative(m.int_vars(3, 2**60, 2**60 + 9, name="s"), 3, 1, 1))
    assert len({box["x"] for box in bars_in(m.gantt(m.solve())).values()}) == 3
    monkeypatch.setattr(rows, "MAX_TASKS", 2)
    assert "Capped: the first 2 of 3 tasks." in texts_in(m.gantt(m.solve()))


def test_names_stay_text_in_the_file(tmp_path):
    m, _ = shop(AWKWARD)
    chart = m.gantt(m.solve(), title=AWKWARD)
    chart.save(tmp_path / "shop.svg")
    assert ElementTree.parse(tmp_path / "shop.svg").find(f".//{SVG}script") is None
    assert f"{SHOWN}: 2 to 6" in bars_in(chart) and chart._repr_svg_() == chart.svg


def test_what_cannot_be_drawn_is_refused(tmp_path):
    m, tasks = shop()
    with pytest.raises(ps.ModelError, match="no solution"):
        m.gantt(m.solve(assumptions=tasks[0].end < 0))
    with pytest.raises(TypeError, match="interval_var"):
        m.gantt(m.solve(), [tasks[0].start])
    with pytest.raises(ps.ModelError, match=r"shop\.svg"):
        m.gantt(m.solve()).save(tmp_path / "shop.png")
    with pytest.raises(ps.ModelError, match="no tasks"):
        ps.Model().gantt(ps.Model().solve())


@needs_chromium
def test_the_report_shows_the_schedule_and_the_objective_in_its_units(tmp_path):
    m, _ = shop(AWKWARD)
    m.solve(report=tmp_path / "out.html")
    script = 'return [texts("#schedule title"), texts("#objective circle title"), all("script").length];'
    bars, points, scripts = ask(tmp_path / "out.html", script)
    assert f"{SHOWN}: 2 to 6" in bars and points[-1].startswith("1.5 after") and scripts == 3


def test_the_cap_counts_each_task_once_and_keeps_every_machine(monkeypatch):
    m = ps.Model()
    tasks = [m.interval_var(start, 1, name=f"t{start}") for start in range(12)]
    m.add(ps.Cumulative(tasks, 1, 2) for _ in range(3))
    m.add(ps.NoOverlap(tasks[machine::3]) for machine in range(3))
    assert repr(m.gantt(m.solve())) == "Gantt(12 tasks on 6 rows)"
    monkeypatch.setattr(rows, "MAX_TASKS", 6)
    chart = m.gantt(m.solve())
    assert (
        "Capped: the first 6 of 12 tasks." in texts_in(chart)
        and len({box["y"] for box in bars_in(chart).values()}) == 3
    )


def test_long_names_keep_their_ends_and_their_spaces():
    m = ps.Model()
    for number in (1, 2):
        m.add(ps.NoOverlap([m.interval_var(0, 1)]), name=f"five-axis\xa0milling centre in the east hall, no. {number}")
    labels = [each for each in texts_in(m.gantt(m.solve())) if each.startswith("five-axis\xa0mil")]
    assert [each[-5:] for each in labels] == ["no. 1", "no. 2"]


@needs_chromium
def test_setups_closed_time_and_loads_are_drawn_to_scale(tmp_path):
    m, shifts = ps.Model(), ps.Calendar([(0, 6), (10, 20)])
    tasks = [m.interval_var(start, length, calendar=shifts) for start, length in ((0, 4), (14, 6))]
    m.add(ps.NoOverlap(tasks, setups=[[0, 3], [3, 0]]), name="saw")
    m.add(ps.Cumulative(tasks, 10, 10), ps.Cumulative(tasks, 3, ps.Steps({0: 10, 8: 5})))
    m.gantt(m.solve()).save(page := tmp_path / "chart.html")
    script = """
        const row = box(all(".row > svg")[1]);
        const time = (x) => Math.round(20 * (x - row.left) / row.width);
        const span = (each) => [box(each).left, box(each).right].map(time);
        return {
          setups: all("#chart .setup").map(span), closed: all("#chart .closed").map(span), keys: texts(".legend span"),
          loads: all("#chart .load").map((each) => Math.round(each.getBBox().height)),
          capacities: all("#chart .capacity").map((each) => Math.round(each.getBBox().height)),
        };"""
    assert ask(page, script) == {
        "setups": [[11, 14]],
        "closed": [[6, 10]] * 3,
        "keys": ["setup", "closed", "load", "capacity"],
        "loads": [100, 30],
        "capacities": [0, 50],
    }


@pytest.fixture(scope="module")
def large_chart(tmp_path_factory):
    m = ps.Model(timeline=ps.Timeline(datetime(2027, 1, 4), timedelta(hours=1)))
    tasks = [m.interval_var(number // 40 * 9, 8, name=f"order {number}") for number in range(1000)]
    m.add(ps.NoOverlap(tasks[machine::40]) for machine in range(40))
    m.gantt(m.solve()).save(page := tmp_path_factory.mktemp("chart") / "chart.html")
    return page


@needs_chromium
@pytest.mark.parametrize("width", [None, 390])
def test_a_task_among_a_thousand_is_found_and_the_axis_stays_in_sight(large_chart, width):
    script = """
        const ticks = () => all(".axis text").filter((each) => box(each).width).map((each) => each.textContent);
        const before = [ticks(), box(all(".task rect")[0]).width];
        type("#magnify", 30);
        type("#find", "Order 879");
        const [chart, bar, axis, label] = ["#chart", ".current rect", ".axis", ".label"].map((s) => box(all(s)[0]));
        const isShown = bar.left > label.right && bar.right < chart.right
          && bar.top > axis.bottom && bar.bottom < chart.bottom;
        return {
          before: before[0], after: ticks(), growth: bar.width / before[1], isShown,
          text: texts(".current text, #found"),
          offsets: [axis.top - chart.top, label.left - chart.left, document.body.scrollWidth > innerWidth],
          scrolled: all("#chart")[0].scrollTop, dimmed: all(".dimmed").length,
        };"""
    seen = ask(large_chart, script, width)
    assert seen["isShown"] and seen["scrolled"] and seen["offsets"] == [0, 0, False] and seen["dimmed"] == 999
    assert seen["growth"] == pytest.approx(8, rel=0.05) and seen["text"] == ["1 of 1", "order 879"]
    assert "Mon 04 Jan" in seen["before"] and "05 Jan 12:00" in seen["after"]


@needs_chromium
@pytest.mark.parametrize("is_dark", [False, True])
def test_the_chart_follows_dark_mode(tmp_path, is_dark):
    m, _ = shop()
    chart = m.gantt(m.solve())
    chart.save(page := tmp_path / "chart.html")
    page.write_text(page.read_text("utf-8").replace("<main>", f"<main>{chart.svg}"), "utf-8")
    script = """
        const style = (selector) => getComputedStyle(all(selector)[0]);
        const colours = [style(".paper").fill, style(".row").backgroundColor, style(".ink").fill];
        return colours.map((each) => parseInt(each.slice(4)) < 99);"""
    assert ask(page, script, is_dark=is_dark) == [is_dark, is_dark, not is_dark]
