"""Workers, executors and a Dask cluster."""

import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing, suppress
from multiprocessing import get_context
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest

import propsolve as ps
from propcore.caching import cached_property
from propcore.limits import Limits, Stopped
from propsolve import cli
from propsolve.model import checked_call, new_job
from propsolve.problem.checking import Checker
from propsolve.search.neighbourhoods.networks import networks_of
from propsolve.search.plans import VALUE_CHOICES, VARIABLE_CHOICES
from propsolve.search.scheduler import News
from propsolve.search.state import Found
from propsolve.solving.parallel import courier, member, split, worker
from propsolve.solving.parallel.travel import pack
from propsolve.solving.run import Run
from tests.places import ROOT, environment, python
from tests.searching import costs, endless_minimisation, found, network, pigeons, queens, solutions_of_network


class Flaky:
    """Runs a slice at once, and loses some of the reports."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.slices = self.losses = 0

    def submit(self, function, parcel, task):
        self.slices += 1
        future = Future()
        report = function(parcel, task)
        is_lost = getattr(task, "losses", self.losses) < 2 and self.rng.random() < 0.3
        self.losses += is_lost
        future.set_exception(OSError("lost")) if is_lost else future.set_result(report)
        return future


@pytest.fixture
def shortest_slices():
    with patch.object(split, "SHORTEST_SECONDS", 0), patch("propsolve.solving.parallel.slices.MIN_RETURN", 0):
        yield


@pytest.mark.parametrize("seed", range(36))
def test_a_tree_cut_at_every_node_has_each_solution_once(seed, shortest_slices):
    m, xs = network(seed % 12)
    expected = solutions_of_network(seed % 12)
    search = ps.Search(xs[: 3 + seed % 4], VARIABLE_CHOICES[seed % 17], VALUE_CHOICES[seed % 7], restarts=True)
    options = {"executor": Flaky(seed), "workers": 1 + seed % 3, "search": search if seed % 5 else None}
    assert found(m.solutions(**options), xs) == expected and m.stats.complete
    assert options["executor"].slices > len(expected) / 2
    assert m.count(**options) == len(expected)
    assert bool(m.solve(**options)) == bool(expected)
    (cost,) = costs(seed)
    m.minimize(cost(xs))
    assert m.solve(**options).objective == min(map(cost, expected), default=None)


def test_the_parts_add_up_to_the_sequential_tree(shortest_slices):
    m, q = queens(7)
    m.count(search=ps.Search(q))
    alone = m.stats
    with ThreadPoolExecutor(2) as executor:
        m.count(search=ps.Search(q), executor=executor)
    assert (m.stats.solutions, m.stats.nodes, m.stats.failures) == (40, alone.nodes, alone.failures)


@pytest.mark.parametrize("seed", [0, 1, 3, 4])
def test_workers_agree_with_brute_force(seed):
    m, xs = network(seed)
    expected = solutions_of_network(seed)
    assert found(m.solutions(workers=2), xs) == expected
    assert m.solve(workers=2).status == ("feasible" if expected else "unsatisfiable")
    (cost,) = costs(seed)
    m.maximize(cost(xs))
    result = m.solve(workers=3, check=True)
    assert (result.objective, result.stats.complete) == (max(map(cost, expected), default=None), True)


def test_another_member_succeeds_where_the_first_is_stuck():
    m = ps.Model()
    flag = m.bool_var()
    xs = m.int_vars(15, 0, 13)
    m.add(flag | (xs[i] != xs[j]) for i in range(15) for j in range(i))
    m.maximize(flag)
    assert m.solve(search=ps.Search(), node_limit=10_000).status == "unknown"
    assert m.solve(search=ps.Search(), workers=2).status == "optimal"


def test_a_member_goes_on_from_the_solution_of_another():
    m = ps.Model()
    x = m.int_var(0, 9)
    m.maximize(x)
    job = new_job(m, {"search": ps.Search()})
    notes = []
    link = SimpleNamespace(news=member.News((6,), -6), send=lambda kind, note: notes.append(note[1]))
    with patch.object(worker, "link", link, create=True), patch.object(Limits, "MAX_WORK", 1):
        member.take_part(pack(job.problem, job.options, job.limits), 0, 2).raise_any_error()
    assert [values for note in notes for values in note.solutions] == [(7,), (8,), (9,)]


@pytest.mark.parametrize("limit", [{"time_limit": 1.5}, {"node_limit": 2000}, {"failure_limit": 2000}])
def test_a_stopped_parallel_search_is_no_proof(limit):
    m = ps.Model()
    pigeons(m)
    words = next(iter(limit)).replace("_", " ")
    result = m.solve(workers=2, **limit)
    assert (result.status, result.stats.stopped_by) == ("unknown", words)
    with pytest.warns(RuntimeWarning, match=words):
        assert m.count(workers=2, **limit) == 0


def test_a_solution_limit_and_a_stop_event():
    m = ps.Model()
    m.int_vars(20, 0, 9)
    assert m.count(workers=2, solution_limit=100_000) == 100_000 and not m.stats.complete
    assert len(set(found(m.solutions(workers=2, solution_limit=500), m.variables))) == 500
    stop = threading.Event()
    result = endless_minimisation().solve(workers=2, stop=stop, on_solution=lambda each: stop.set())
    assert (result.status, result.stats.stopped_by) == ("feasible", "stop event")


def dies(xs, marker=None):
    """Kills the worker that first gets midway; without a `marker` to note that, every one."""
    caller = os.getpid()

    class Dies(ps.Propagator):
        def propagate(self):
            if self.vars[0].min >= 4 and os.getpid() != caller:
                try:
                    marker and marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    return Dies(xs)


def survives_a_death(tmp_path, **options):
    m, q = queens(9)
    expected = found(m.solutions(), q)
    for name, check in (
        ("listing", lambda: found(m.solutions(**options), q) == expected),
        ("counting", lambda: m.count(**options) == 352),
    ):
        m.add(dies(q[:1], tmp_path / name), name=name)
        assert check() and (tmp_path / name).exists()
        m.remove(name)
    m.maximize(q[0])
    m.add(dies(q[:1], tmp_path / "solving"))
    assert m.solve(**options).objective == 8 and (tmp_path / "solving").exists()


def test_a_killed_worker_loses_no_solution_and_repeats_none(tmp_path):
    survives_a_death(tmp_path, workers=2)


@pytest.mark.parametrize("call", ["solve", "count"])
def test_workers_that_always_die_are_reported(call):
    m = ps.Model()
    m.add(dies([m.int_var(4, 5)]))
    with pytest.raises(ps.WorkerError, match="lost 3 times"):
        getattr(m, call)(workers=2)


def test_a_process_pool_of_the_standard_library():
    m, q = queens(8)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert m.count(executor=executor) == 92
        m.add(dies(q[:1]))
        with pytest.raises(ps.WorkerError, match="takes no more work"):
            m.count(executor=executor)


@pytest.mark.parametrize("call", ["solve", "count"])
def test_a_users_error_reaches_the_caller(call):
    class Mistake(Exception):
        pass

    def check(value):
        raise Mistake(value)

    m = ps.Model()
    m.add(ps.Predicate([m.bool_var()], check))
    with pytest.raises(Mistake) as caught:
        getattr(m, call)(workers=2)
    assert "in check" in caught.value.__notes__[0]


def test_what_cannot_travel_is_named():
    m = ps.Model()
    lock = threading.Lock()
    m.add(ps.Predicate([m.bool_var()], lambda value: lock))
    with pytest.raises(ps.ModelError, match="can be pickled"):
        m.count(workers=2)


def test_a_script_needs_no_guard_and_its_classes_travel(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import propsolve as ps\n"
        "class Odd(ps.Propagator):\n"
        "    def propagate(self):\n"
        "        print('noise')\n"
        "        for value in self.vars[0]:\n"
        "            value % 2 or self.vars[0].remove(value)\n"
        "m = ps.Model()\n"
        "xs = m.int_vars(3000, 0, 1)\n"
        "total = xs[0]\n"
        "for x in xs[1:]:\n"
        "    total = total + x\n"
        "m.add(Odd([m.int_var(0, 9)]), total == 0)\n"
        "print(m.count(workers=2))\n"
    )
    done = python(script, cwd=tmp_path)
    assert done.stdout == "5\n" and "noise" in done.stderr


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="it reads /proc")
@pytest.mark.parametrize("call", ["solve", "count"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_process_is_left_behind(call, number):
    code = (
        "import os, propsolve as ps; from tests.searching import pigeons\n"
        "class Hello(ps.Propagator):\n"
        "    def propagate(self): os.write(2, b'%d\\n' % os.getpid())\n"
        f"m = ps.Model(); pigeons(m); m.add(Hello([])); print(m.{call}(workers=2))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], text=True, env=environment(), **pipes) as caller:
        workers = [int(caller.stderr.readline()) for _ in range(2)]
        assert all(map(is_running, workers))
        caller.send_signal(number)
        # The workers hold standard error open for as long as they live.
        output, errors = caller.communicate(timeout=60)
    while any(map(is_running, workers)):
        time.sleep(0.01)
    if number == signal.SIGINT:
        assert "Result(unknown" in output if call == "solve" else errors.endswith("KeyboardInterrupt\n")


def test_an_abandoned_enumeration_ends_its_workers():
    m = ps.Model()
    m.int_vars(20, 0, 9)
    threads = threading.active_count()
    solutions = m.solutions(workers=2)
    next(solutions)
    assert threading.active_count() == threads + 2
    solutions.close()
    assert threading.active_count() == threads


@pytest.fixture(scope="module")
def client():
    import distributed

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with distributed.Client(cluster, set_as_default=False) as client:
            yield client


def test_a_dask_cluster_with_a_killed_worker(client, tmp_path):
    survives_a_death(tmp_path, executor=client)
    assert queens(8)[0].count(executor=client.get_executor()) == 92


def test_the_command_line_uses_workers_and_a_scheduler(client, capsys):
    for flags in (["--workers", "2"], ["--scheduler", client.scheduler.address]):
        assert cli.main(["solve", str(ROOT / "examples" / "golomb.xml"), *flags]) == 0
        assert "s OPTIMUM FOUND" in capsys.readouterr().out


@pytest.mark.parametrize("call", ["solve", "count"])
@pytest.mark.parametrize("closes_midway", [False, True])
def test_a_client_that_closes_is_reported(client, call, closes_midway):
    own = type(client)(client.scheduler.address, set_as_default=False)
    closer = threading.Timer(0.3 * closes_midway, own.close)
    closer.start()
    if not closes_midway:
        closer.join()
    m = endless_minimisation() if call == "solve" else queens(30)[0]
    with pytest.raises(ps.WorkerError):
        getattr(m, call)(executor=own, time_limit=60)
    closer.join()


class Cluster:
    """Runs each call at once, in one of some processes that it feigns. The first is replaced midway."""

    def __init__(self):
        self.rng, self.calls = random.Random(0), 0
        self.memories = {1: {}, 2: {}}
        self.deliveries, self.served = [], set()

    def submit(self, function, *arguments):
        self.calls += 1
        if self.calls == 30:
            self.memories[3] = {}
            del self.memories[1]
        process, future = self.rng.choice(list(self.memories)), Future()
        with patch.object(courier, "kept", self.memories[process]), patch.object(os, "getpid", lambda: process):
            future.set_result(function(*arguments))
        self.deliveries += [process] * (arguments[2] is not None)
        self.served |= set() if future.result().lacking else {process}
        return future


def test_a_large_model_travels_to_each_process_and_not_with_each_call(shortest_slices, monkeypatch):
    monkeypatch.setattr(courier, "MAX_ATTACHED", 0)
    cluster = Cluster()
    assert queens(7)[0].count(executor=cluster, workers=2) == 40
    assert cluster.served == {1, 2, 3} and len(cluster.deliveries) < min(15, cluster.calls / 10)


def test_a_portfolio_sends_it_once_to_each_process(monkeypatch):
    monkeypatch.setattr(courier, "MAX_ATTACHED", 0)
    sizes = []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            sizes.append(len(arguments[2] or b""))
            return super().submit(function, *arguments)

    with Counting(2) as pool:
        assert endless_minimisation().solve(executor=pool, workers=2, stall_limit=0.3).objective == 14
    assert sum(map(bool, sizes)) == 1 < len(sizes) - 3


def fleet_on_conditions(parallel):
    rng, m, nodes = random.Random(1), ps.Model(), range(12)
    after = m.int_vars(12, 0, 11)
    arcs = [(i, j, after[i] == j if i else m.bool_var()) for i in nodes for j in nodes if i != j]
    arcs += [(i, j, m.bool_var()) for i, j, _ in arcs if parallel]
    m.add(ps.Routes(arcs, demands=[0, *(rng.randint(1, 9) for _ in nodes[1:])], capacity=25))
    m.minimize(sum(rng.randint(1, 99) * literal for _, _, literal in arcs))
    return m


@pytest.mark.parametrize("parallel", [False, True])
def test_news_may_come_at_any_pause(parallel):
    m, limits = fleet_on_conditions(parallel), Limits()
    *_, best = [Found(each._values, each.objective) for each in m.improving_solutions(node_limit=3000)]
    run = Run(*checked_call(m, {"node_limit": 6000, "seed": 1}), limits)
    run.scheduler.listen = lambda: News(best)
    with closing(run), suppress(Stopped):
        for values in run.improve():
            Checker(m.variables, m.constraints).check(values)
    (network,) = run.state.shared(networks_of)
    assert run.state.incumbent.cost <= best.cost and (parallel or len(network.taken(best)) > 11)


def test_a_paused_computation_blocks_no_other():
    entered, may_end = threading.Event(), threading.Event()

    class Holder:
        @cached_property
        def value(self):
            return entered.is_set() or entered.set() or may_end.wait()

    paused = threading.Thread(target=lambda: Holder().value)
    paused.start()
    entered.wait()
    assert Holder().value and paused.is_alive()
    may_end.set()
    paused.join()
