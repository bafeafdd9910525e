"""Runs every code block of the README and the manual, page by page, as a reader would."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

import propsolve as ps
from tests.places import ROOT, environment
from tests.propsolve.flatzinc.programs import needs_minizinc

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
EXTRAS = {"import cpmpy": "cpmpy", "dask scheduler": "distributed"}
DASK_PORTS = ("8786", "8787")


def with_free_ports(script):
    with ExitStack() as held:
        for port in (each for each in DASK_PORTS if each in script):
            free = held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
            script = script.replace(f"127.0.0.1:{port}", f"127.0.0.1:{free}")
    return script


def run_shell(script, home):
    """Whatever the script leaves in the background is killed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with open(home / "stdout", "w") as output, open(home / "stderr", "w") as errors:
        shell = subprocess.Popen(
            [shutil.which("sh"), "-ec", with_free_ports(script)],
            env=environment(PATH=path, HOME=str(home), MZN_SOLVER_PATH=""),
            stdout=output,
            stderr=errors,
            start_new_session=True,
        )
    try:
        assert shell.wait(timeout=300) == 0, script + (home / "stderr").read_text()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    return (home / "stdout").read_text()


def shows(expected, printed):
    """Any time matches any other, and `...` matches anything."""
    pieces = [re.sub(r" +", " ", re.sub(r"\d+\.\d+", "TIME", each)).strip() for each in (expected, printed)]
    return re.fullmatch(".*".join(map(re.escape, pieces[0].split("..."))), pieces[1], re.DOTALL) is not None


def test_an_output_block_can_differ():
    assert shows("a ...\nin 0.5 s", "a b\nc\nin  12.25 s\n")
    assert not shows("3 nodes", "4 nodes") and not shows("a", "a\nb")


def case(page):
    return pytest.param(page, id=page.name, marks=[needs_minizinc] if "\nminizinc " in page.read_text() else [])


@pytest.mark.parametrize("page", list(map(case, PAGES)))
def test_every_block_runs_and_prints_what_the_page_says(page, monkeypatch, tmp_path, capsys):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    namespace, printed = {}, None
    for language, block in BLOCK.findall(page.read_text()):
        for extra in (module for sign, module in EXTRAS.items() if sign in block):
            pytest.importorskip(extra)
        if language == "python":
            exec(block, namespace)
            printed = capsys.readouterr().out
        elif language == "sh" and block.startswith("make "):
            # These run the tests, so the tests cannot run them.
            assert set(re.findall(r"^make \w+", block, re.MULTILINE)) <= set((ROOT / ".ci/run").read_text().split("\n"))
        elif language == "sh":
            printed = run_shell(block, tmp_path)
        elif language == "output":
            assert shows(block, printed), printed
        elif language in ("py", "cython"):
            linked = re.findall(r"\]\(([^)#]*\.p(?:y|xd))\)", page.read_text())
            assert any(block in (page.parent / path).read_text() for path in linked), f"no file has:\n{block}"
        else:
            assert language == "text" and "─" in block, f"neither code nor a diagram:\n{block}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        target = page.parent / path if path else page
        is_generated = target.name == "reference.md" and anchor.startswith("propsolve.")  # `make site` checks those
        assert target.exists() and (not anchor or is_generated or anchor in anchors(target)), (path, anchor)


def test_the_reference_has_every_public_name_once():
    groups = re.findall(r"members: \[(.*?)\]", (ROOT / "docs/reference.md").read_text(), re.DOTALL)
    assert sorted(re.findall(r"\w+", " ".join(groups))) == sorted(set(ps.__all__) - {"__version__"})


def test_the_readme_lists_every_page():
    assert set(re.findall(r"\(docs/([\w-]+\.md)", PAGES[0].read_text())) == {page.name for page in PAGES[1:]}
