"""The `propsolve` command."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from propcore.limits import Limits, Stopped
from propsolve.cli.flags import keywords_from, parse
from propsolve.cli.loading import load
from propsolve.cli.outputs import Json, Output, Text
from propsolve.cli.solve import solve
from propsolve.model import compare_levels, state_of
from propsolve.support.guard import abandon, guarded, release
from propsolve.watching.summary import announcement


def compare(options: argparse.Namespace, limits: Limits, output: Output) -> None:
    try:
        dialect = abandon(load(options, limits, output))
    except Stopped as stop:
        output.unread(abandon(stop).reason)
        return
    output.comment(announcement(state_of(dialect.model)))
    keywords = dialect.keywords({**keywords_from(options), "time_limit": options.time_limit})
    output.comparison(compare_levels(dialect.model, keywords, options.levels, limits))


def install_for_minizinc(directory: str | None) -> None:
    from propsolve.minizinc.install import install

    print(f"Wrote {install(directory)}")
    if directory is not None:
        print("MiniZinc finds it if MZN_SOLVER_PATH lists that folder.")
    print("Now run: minizinc --solver propsolve model.mzn data.dzn")


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(arguments)
    if options.command == "minizinc":
        return guarded(lambda: install_for_minizinc(options.directory), Limits())
    is_solve = options.command == "solve"
    limits = Limits(options.time_limit if is_solve else None)
    output = Json() if options.json else Text(is_marked=is_solve)
    try:
        return guarded(lambda: (solve if is_solve else compare)(options, limits, output), limits, output.error)
    finally:
        release(process_ends=arguments is None)
