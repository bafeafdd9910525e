"""The bound and the gap as users meet them: in results, limits, the log, the commands and with several workers."""

import io
import json
import logging
import random
import re
import time
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import combinations
from unittest.mock import patch

import pytest

import propsolve as ps
from propsolve.search.state import SearchState
from propsolve.search.tuning import tuned
from propsolve.solving.parallel import portfolio, residents
from tests import linear_models
from tests.places import python

LINE = re.compile(r"\d+\.\d\d s  objective (-?\d+|none)  bound (-?\d+|none)  gap (\d+\.\d\d%|none)  [a-z]")


def ruler(marks):
    """A good one is soon found, and the proof for 13 marks is far off."""
    m = ps.Model()
    xs = m.int_vars(marks, 0, marks * marks, name="mark")
    m.add(ps.Increasing(xs, strict=True), ps.AllDifferent(y - x for x, y in combinations(xs, 2)))
    m.minimize(xs[-1])
    return m


def knapsack(count=40):
    rng = random.Random(2)
    m = ps.Model()
    xs = m.bool_vars(count)
    weights = [rng.randint(1000, 2000) for _ in xs]
    m.add(sum(weight * x for weight, x in zip(weights, xs, strict=True)) <= sum(weights) // 2)
    m.maximize(sum((weight + rng.randint(0, 300)) * x for weight, x in zip(weights, xs, strict=True)))
    return m


def test_a_proof_closes_the_gap():
    result = ruler(6).solve()
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 17, 17, 0)
    assert "bound" not in repr(result)


def test_a_result_that_is_not_proved_says_how_far_off_it_may_be():
    result = ruler(13).solve(failure_limit=300)
    assert 12 <= result.bound <= 106 <= result.objective
    assert result.gap == (result.objective - result.bound) / result.objective
    assert f"bound={result.bound}, gap={result.gap:.2%}" in repr(result)


def test_there_is_no_bound_without_an_objective_or_a_solution():
    m = ps.Model()
    x = m.int_var(0, 3)
    assert m.solve().bound is m.solve().gap is None
    m.minimize(x)
    assert m.solve(assumptions=[x > 3]).bound is None
    result = ruler(13).solve(node_limit=1)
    assert not result and result.bound >= 12 and result.gap is None


def test_callbacks_see_the_bound_tighten():
    seen = []
    best = knapsack(120).solve(on_solution=seen.append).objective
    bounds = [each.bound for each in seen]
    assert bounds == sorted(bounds, reverse=True) and bounds[0] > bounds[-1] >= best


@pytest.mark.parametrize("options", [{}, {"workers": 2}, {"learn": True}, {"search": ps.Search(None, "dom")}])
def test_a_gap_ends_the_search(options):
    result = ruler(13).solve(gap=0.95, **options)
    assert (result.status, result.stats.stopped_by) == ("feasible", "gap") and 0 < result.gap <= 0.95


def test_a_gap_of_zero_asks_for_the_proof_and_a_small_one_for_nearly_the_optimum():
    exact = knapsack().solve(gap=0)
    near = knapsack().solve(gap=0.01)
    assert exact.status == "optimal" and near.objective >= 0.99 * exact.objective <= near.bound


def test_each_ranked_objective_is_taken_to_its_gap_and_the_bound_is_the_first_ones():
    m = ruler(13)
    spare = m.int_var(0, 9)
    m.minimize(m.objective, -spare)
    result = m.solve(gap=0.95)
    assert result.status == "feasible" and result[spare] >= 5 and 12 <= result.bound <= 106


def test_the_bound_is_of_the_objective_and_not_of_the_penalty():
    m = ps.Model()
    x = m.int_var(0, 9)
    m.add_soft(x <= 4, weight=100)
    m.maximize(x)
    assert all(each.bound is None or each.bound >= 4 for each in m.improving_solutions())
    assert m.solve().bound == 4


def test_a_stall_ends_the_search_but_not_before_a_solution():
    result = ruler(13).solve(stall_limit=0)
    assert result and result.stats.stopped_by == "stall limit" and result.stats.solutions == 1
    pauses = []
    result = ruler(6).solve(stall_limit=30, on_solution=lambda _: pauses.append(time.sleep(0.01)))
    assert result.status == "optimal" and len(pauses) > 1


@pytest.mark.parametrize("call", ["count", "solutions", "optimal_solutions", "pareto_front"])
@pytest.mark.parametrize("option", ["gap", "stall_limit"])
def test_calls_that_want_every_answer_refuse_to_end_early(call, option):
    with pytest.raises(ps.ModelError, match=f"{option} ends the search"):
        getattr(ruler(4), call)(**{option: 1})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"gap": -0.1}, "such as 0.01"),
        ({"gap": "1%"}, "such as 0.01"),
        ({"gap": float("nan")}, "such as 0.01"),
        ({"gap": True}, "is a number"),
        ({"stall_limit": -1}, "number of seconds"),
        ({"log": "out.txt"}, "open"),
        ({"log": io.BytesIO()}, "mode 'w'"),
        ({"relative_gap_limit": 0.1}, "gap"),
    ],
)
def test_bad_options_are_refused_with_advice(options, words):
    with pytest.raises((ps.ModelError, TypeError), match=re.escape(words)):
        ruler(4).solve(**options)


def test_the_log_has_a_plain_line_for_each_solution_wherever_it_goes(capsys, caplog):
    stream, objectives = io.StringIO(), []
    ruler(7).solve(log=stream, on_solution=lambda result: objectives.append(str(result.objective)))
    ruler(7).solve(log=True)
    with caplog.at_level(logging.INFO, "mine"):
        ruler(7).solve(log=logging.getLogger("mine"))
    for lines in (stream.getvalue().splitlines(), capsys.readouterr().out.splitlines(), caplog.messages):
        assert list(dict.fromkeys(LINE.match(line)[1] for line in lines)) == objectives
        assert "bound 25  gap 0.00%" in lines[-1]


def test_a_solution_that_was_held_back_is_not_lost_to_a_limit():
    found = []
    accept = SearchState.accept
    m = ruler(11)
    with (
        tuned(unpaced_size=0, check_work=10**12),
        patch.object(SearchState, "accept", lambda self, best: found.append(accept(self, best) or best.values)),
    ):
        for limit in range(500, 5000, 450):
            found.clear()
            assert m.solve(failure_limit=limit).objective == found[-1][-1]


@pytest.mark.parametrize("seed", range(6))
def test_members_on_an_executor_agree_with_brute_force(seed):
    model, _, best = linear_models.random_model(random.Random(seed))
    with ThreadPoolExecutor(2) as executor, patch.object(residents, "MAX_IDLE_SECONDS", 0.01 if seed % 2 else 1):
        result = model.solve(executor=executor, workers=3)
    assert result.stats.complete and result.objective == result.bound == best


def test_a_solution_survives_the_loss_of_the_visit_that_found_it():
    class Losing:
        def submit(self, function, *arguments):
            future, report = Future(), function(*arguments)
            if report.solutions and report.is_paused and report.solutions not in lost:
                lost.append(report.solutions)
                future.set_exception(OSError("lost"))
            else:
                future.set_result(report)
            return future

    lost = []
    with patch.multiple(portfolio, SHORTEST_VISIT=0.002, LONGEST_VISIT=0, MAX_LOSSES=99):
        result = ruler(8).solve(executor=Losing(), workers=1)
    assert (result.status, result.objective) == ("optimal", 34) and lost


@pytest.mark.parametrize("on_executor", [False, True])
def test_workers_share_solutions_and_bounds(on_executor):
    stream = io.StringIO()
    with ThreadPoolExecutor(2) as executor:
        result = ruler(9).solve(workers=2, log=stream, executor=executor if on_executor else None)
    assert (result.status, result.objective, result.bound) == ("optimal", 44, 44)
    assert all(
        LINE.match(line)[2] == "none" or int(LINE.match(line)[2]) <= 44 for line in stream.getvalue().splitlines()
    )
    assert ruler(13).solve(workers=2, gap=0.9).bound >= 12


def test_the_command_gives_the_bound_in_each_form(tmp_path):
    ps.write(ruler(13), path := tmp_path / "ruler.xml")
    done = python("-m", "propsolve", "solve", path, "--gap", "95%", "--log", "--report", tmp_path / "page.html")
    assert re.search(r"^c bound \d+, gap \d+\.\d\d%\n", done.stdout, re.M) and "c stopped by the gap" in done.stdout
    assert all(map(LINE.match, done.stderr.splitlines())) and done.stderr
    assert re.search(r'"headline":"objective [^"]* bound \d+, gap', (tmp_path / "page.html").read_text("utf-8"))
    answer = json.loads(python("-m", "propsolve", "solve", path, "--stall-limit", "0", "--json").stdout)
    assert answer["gap"] == (answer["objective"] - answer["bound"]) / answer["objective"] > 0


@pytest.mark.parametrize(("domain", "has_bound"), [("0..1000", True), ("int", False)])
def test_flatzinc_gives_no_bound_that_rests_on_an_assumed_domain(tmp_path, domain, has_bound):
    (path := tmp_path / "model.fzn").write_text(f"var {domain}: x :: output_var;\nsolve maximize x;\n")
    done = python("-m", "propsolve.minizinc", "-s", "--stall-limit", "0", path)
    assert ("objectiveBound=1000" in done.stdout) == ("objectiveBound" in done.stdout) == has_bound
