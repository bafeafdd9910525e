"""A time limit or a signal ends the command in every phase. Work that would never end shows that, without a clock."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from itertools import count

import pytest

from propcore.limits import Limits, Stopped
from propcore.watchdog import Watchdog
from propsolve import cli
from propsolve.cli import dialects
from propsolve.formats import source
from propsolve.formats.xcsp3.constraints import READERS
from propsolve.problem.checking import Checker
from propsolve.problem.state import ModelState
from propsolve.solving.explanation import Explanation
from tests.places import environment, python
from tests.propsolve.xcsp3 import instance

LESS = "<intension>lt(x[0],x[1])</intension>"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and POSIX signals")


def endless(*details):
    """It gives up after a minute, so that a fault fails a test instead of hanging it."""
    end = time.monotonic() + 60
    while time.monotonic() < end:
        pass
    raise AssertionError("nothing stopped this")


def signalled(*details):
    signal.raise_signal(signal.SIGTERM)
    endless()


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    for module in ("dialects", "solve"):
        monkeypatch.setattr(sys.modules[f"propsolve.cli.{module}"], "GRACE_SECONDS", 0.05)

    def solve(content, *flags):
        (tmp_path / "instance.xml").write_text(content)
        assert cli.main(["solve", str(tmp_path / "instance.xml"), *flags]) == 0
        return capsys.readouterr().out

    return solve


def test_a_watchdog_ends_a_block_after_its_grace():
    with pytest.raises(Stopped, match="time limit"), Watchdog(Limits(0), anywhere=True):
        endless()
    with Watchdog(Limits(0), grace=600, anywhere=True):
        time.sleep(0.3)


def test_one_item_that_takes_for_ever(solve, monkeypatch):
    monkeypatch.setitem(READERS, "intension", endless)
    assert solve(instance(LESS), "--time-limit", "0.2") == "s UNKNOWN\nc stopped by the time limit while reading\n"
    monkeypatch.setitem(READERS, "intension", signalled)
    assert json.loads(solve(instance(LESS), "--json"))["stats"]["stopped_by"] == "interrupt"


def test_preparing(solve, monkeypatch):
    monkeypatch.setattr(ModelState, "problem", signalled)
    assert solve(instance(LESS)).endswith("s UNKNOWN\nc stopped by the interrupt while preparing\n")


@pytest.mark.parametrize(("checked", "status"), [(0, "s UNKNOWN\nc"), (1, "o 2\ns SATISFIABLE\n")])
def test_a_long_check_gives_way_to_the_solution_before(solve, monkeypatch, checked, status):
    calls = count()
    monkeypatch.setattr(dialects, "QUICK_SECONDS", 0)
    monkeypatch.setattr(Checker, "check", lambda *details: next(calls) < checked or signalled())
    output = solve(instance(LESS, objective="<minimize>x[1]</minimize>"), "--variable", "dom", "--value", "max")
    assert status in output and "stopped by the interrupt" in output
    assert output.count('cost="2">') == output.count("<values>") == checked


def test_an_explanation_that_is_too_long_to_print(solve, monkeypatch):
    monkeypatch.setattr(Explanation, "__str__", signalled)
    output = solve(instance("<intension>gt(x[0],2)</intension>"), "--explain")
    assert "s UNSATISFIABLE\nc no explanation: the interrupt came" in output


def test_a_scheduler_that_never_answers(tmp_path):
    pytest.importorskip("distributed")
    (tmp_path / "instance.xml").write_text(instance(LESS))
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(120)
        flags = ["--scheduler", f"tcp://127.0.0.1:{server.getsockname()[1]}"]
        with command("propsolve", "solve", tmp_path / "instance.xml", *flags) as process, server.accept()[0]:
            process.terminate()
            assert process.stdout.read().endswith("s UNKNOWN\nc stopped by the interrupt while connecting\n")


def command(*arguments):
    words = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment())


@posix_only
@pytest.mark.parametrize(
    ("arguments", "answer"),
    [("propsolve solve - --time-limit 0.1", "s UNKNOWN"), ("propsolve.minizinc -t 100 -", "=====UNKNOWN=====")],
)
def test_standard_input_that_stays_silent(arguments, answer):
    with command(*arguments.split()) as process:
        assert process.wait(120) == 0 and process.stdout.read().startswith(answer)


@posix_only
def test_a_pipe_that_nobody_writes_to(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with command("propsolve", "solve", tmp_path / "pipe", "--time-limit", "0.1") as process:
        assert process.wait(120) == 0 and "time limit while reading" in process.stdout.read()


@posix_only
def test_ctrl_c_while_a_pipe_is_half_written(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with command("propsolve", "solve", tmp_path / "pipe") as process, open(tmp_path / "pipe", "w") as pipe:
        print("<instance", file=pipe, flush=True)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0 and "interrupt while reading" in process.stdout.read()


@posix_only
def test_a_late_second_signal_ends_the_process():
    script = (
        "import signal; from propsolve.support import guard\n"
        "def action():\n"
        "    signal.raise_signal(15); signal.raise_signal(15); print('alive', flush=True)\n"
        "    guard.PATIENCE_SECONDS = -1; signal.raise_signal(15)\n"
        "guard.PATIENCE_SECONDS = 600; guard.guarded(action, guard.Limits())"
    )
    done = python("-c", script)
    assert (done.returncode, done.stdout) == (-signal.SIGTERM, "alive\n")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_decoding_looks_at_the_limits_and_joins_its_chunks(monkeypatch, encoding):
    content = ("≤é\r\n\r" * 100).encode(encoding)
    monkeypatch.setattr(source, "CHUNK", 7)
    limits, looks = Limits(), count()
    limits.on_check = looks.__next__
    assert "".join(source.decoded(content, limits)) == "≤é\n\n" * 100
    assert next(looks) >= len(content) / 7
