"""What a service needs: solves beside an event loop, limits that repeat, and types that editors can use."""

import asyncio
import io
import os
import pydoc
import threading
from decimal import Decimal

import pytest

import propsolve as ps
from propcore.limits import Limits
from propsolve.solving import remote
from propsolve.solving.options import Keywords
from tests.places import ROOT
from tests.propsolve.test_plans import flexible_shop
from tests.propsolve.watching.models import queens, ruler


def golomb(size=7):
    m, marks = ruler(size, 3 * size * size)
    m.minimize(marks[-1])
    return m, marks


def test_an_async_solve_is_the_same_solve_and_streams_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (m, marks), seen, expected, log = golomb(), [], [], io.StringIO()
    m.add_soft(never := marks[1] < 0, name="never")
    plain = m.solve(on_solution=lambda each: expected.append(list(each[marks])))

    async def note(result):
        await asyncio.sleep(0.001)
        seen.append(list(result[marks]))

    result = asyncio.run(m.solve_async(on_solution=note, log=log, report="page.html"))
    assert seen == expected and len(seen) > 1 and (result.status, result.objective) == ("optimal", 25)
    assert result.violated[0] is never and result.penalties == {"never": 1} and m.stats.nodes == plain.stats.nodes
    assert "objective 25" in log.getvalue() and (tmp_path / "page.html").exists()


def test_tasks_and_plans_come_back():
    m, tasks, _ = flexible_shop(range(3))
    result = asyncio.run(m.solve_async(hints=(first := m.solve()).to_dict()))
    assert result.to_dict() == first.to_dict() and result[tasks] == first[tasks] and m.gantt(result).svg


def test_a_callback_or_an_event_stops_it():
    m, _ = golomb(20)
    assert asyncio.run(m.solve_async(on_solution=lambda _: True)).stats.stopped_by == "callback"
    stop = threading.Event()
    result = asyncio.run(m.solve_async(on_solution=lambda _: stop.set(), stop=stop))
    assert result and result.stats.stopped_by == "stop event"


@pytest.mark.parametrize("when", ["starting", "searching", "raising"])
def test_its_process_ends_with_the_task(when, monkeypatch):
    workers, has_started = [], threading.Event()

    class Noted(remote.Worker):
        def __init__(self, on_note):
            super().__init__(on_note)
            workers.append(self)
            has_started.set()

    async def main():
        found = asyncio.Event()
        task = asyncio.create_task(
            golomb(20)[0].solve_async(on_solution=lambda _: found.set() or 1 / (when != "raising"))
        )
        await (asyncio.to_thread(has_started.wait) if when == "starting" else found.wait())
        with pytest.raises(ZeroDivisionError if when == "raising" else asyncio.CancelledError):
            when == "raising" or task.cancel()
            await task
        assert await asyncio.to_thread(workers[0].process.wait, 60) < 0

    monkeypatch.setattr(remote, "Worker", Noted)
    asyncio.run(main())


@pytest.mark.parametrize(
    ("rule", "options", "error", "words"),
    [
        (lambda value: 1 / 0, {}, ZeroDivisionError, "division"),
        (lambda value: os._exit(3), {}, ps.WorkerError, "code 3"),
        (threading.Lock().acquire, {}, ps.ModelError, "can be pickled"),
        (bool, {"timeout": 3}, TypeError, "time_limit"),
        (bool, {"profile": True}, ps.ModelError, "another process"),
    ],
)
def test_errors_reach_the_caller(rule, options, error, words):
    m = ps.Model()
    m.add(ps.Predicate([m.int_var(0, 5)], rule))
    with pytest.raises(error, match=words):
        asyncio.run(m.solve_async(**options))


@pytest.mark.parametrize("make", [lambda: golomb(14)[0], lambda: flexible_shop(range(60))[0]])
def test_a_work_limit_stops_at_the_same_point_however_often_the_time_is_read(make, monkeypatch):
    m, ends = make(), set()
    for seconds, most in ((0.005, 1 << 14), (0, 1), (100, 1 << 30)):
        monkeypatch.setattr(Limits, "SECONDS_BETWEEN_CHECKS", seconds)
        monkeypatch.setattr(Limits, "MAX_WORK", most)
        result = m.solve(work_limit=12_000_000)
        ends.add((result.stats.work, result.stats.nodes, result.objective, result.stats.stopped_by))
    ((work, _, objective, reason),) = ends
    assert 12_000_000 < work < 14_000_000 and objective and reason == "work limit"


@pytest.mark.parametrize("options", [{}, {"workers": 2}])
def test_a_work_limit_ends_a_count_and_ranked_objectives(options):
    m, q = queens(30)
    with pytest.warns(RuntimeWarning, match="work limit"):
        m.count(work_limit=3 * 10**7, **options)
    m.minimize(q[0], q @ range(30))
    assert m.solve(work_limit=10**7, **options).stats.stopped_by == "work limit"


@pytest.mark.parametrize("amount", [3, 2.5, Decimal("0.5")])
def test_an_absolute_gap_is_in_the_units_of_the_objective(amount):
    m = ps.Model()
    m.maximize((x := m.int_var(0, 10)) * Decimal("0.5"))
    result = m.solve(absolute_gap=amount, search=ps.Search([x]))
    assert (result.bound - result.objective, result.stats.stopped_by) == (amount, "gap")


def test_the_caller_counts_beside_its_worker_unless_users_code_would_run():
    m, q = queens(11)
    assert m.count(workers=2) == 2680
    caller = os.getpid()
    m.add(ps.Predicate([q[0]], lambda value: os.getpid() != caller))
    assert m.count(workers=2) == 2680


def test_help_lists_every_option():
    text = pydoc.render_doc(ps.Model().solve)
    assert [name for name in (*Keywords.__annotations__, "on_solution") if f"`{name}`" not in text] == []


TYPED = """
from typing import Any, assert_type
from collections.abc import Sequence
import propsolve as ps
from propcore.live import LiveVariable

m = ps.Model()
x, task = m.bool_vars(keys=["a"]), m.interval_var(0, 1)
result = m.solve()
assert_type(x["a"], ps.Variable)
assert_type(result[x["a"]], int)
assert_type(result[x], dict[Any, int])
assert_type(result[task], ps.Placement | None)
assert_type(result[[task]], Sequence[ps.Placement | None])
assert_type(result[m.set_var([1])], frozenset[int])
assert_type(ps.Propagator([]).vars[0], LiveVariable)
"""


def test_editors_know_the_types(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.chdir(ROOT)
    (tmp_path / "typed.py").write_text(TYPED)
    output, _, status = api.run([str(tmp_path / "typed.py"), "--follow-imports=silent"])
    assert status == 0, output
