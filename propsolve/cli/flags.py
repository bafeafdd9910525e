"""The flags of the `propsolve` command, and the options of a solve that they stand for."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from attrs import evolve

from propsolve.errors import ModelError, chosen
from propsolve.levels.names import CONSISTENCIES
from propsolve.search.phases import DEFAULT
from propsolve.search.plans import (
    DISCREPANCIES,
    LNS,
    NEIGHBOURHOODS,
    RESTART_POLICIES,
    VALUE_CHOICES,
    VARIABLE_CHOICES,
    Search,
)
from propsolve.solving.comparison import DEFAULT_SECONDS
from propsolve.solving.flags import (
    Parser,
    add_consistency,
    add_learning,
    add_optimising,
    add_version,
    check_consistency,
    consistency_from,
    count,
    seconds,
)


def levels(text: str) -> list[str]:
    try:
        return [chosen("a level", each.strip(), CONSISTENCIES) for each in text.split(",")]
    except ModelError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="XCSP3 or FlatZinc, plain or compressed; - for standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object, for scripts")
    parser.add_argument("--no-progress", dest="progress", action="store_false", help="no live line on the terminal")


def add_search(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for unit in ("node", "failure", "solution"):
        add(f"--{unit}-limit", type=count, metavar="N", help=f"stop after N {unit}s")
    add("--variable", choices=VARIABLE_CHOICES, metavar="CHOICE", help="%(choices)s")
    add("--value", choices=VALUE_CHOICES, metavar="CHOICE", help="%(choices)s")
    traversal = parser.add_mutually_exclusive_group()
    traversal.add_argument("--restarts", choices=(*RESTART_POLICIES, "none"), help="none by default under --variable")
    traversal.add_argument("--discrepancy", choices=DISCREPANCIES, help="search by discrepancies, without restarts")
    add("--lns", choices=NEIGHBOURHOODS, help="optimise by large neighbourhood search")
    add_learning(parser)
    add("--seed", type=int, help="for random choices, and to break ties between variables")
    add("--workers", type=count, metavar="N", help="search in N processes")


def add_solve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_file(parser)
    add("--time-limit", type=seconds, metavar="SECONDS", help="wall time, reading included")
    add_optimising(parser)
    add("--all", action="store_true", help="print every solution; XCSP3 ignores any objective")
    add("--explain", action="store_true", help="if there is no solution, print a minimal conflict")
    add("--profile", action="store_true", help="print calls, removals, failures and time by constraint and by level")
    add("--report", metavar="PAGE", help="write an HTML page with the graph, the tree and each step")
    add_consistency(parser)
    add_search(parser)
    add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")


def add_compare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_file(parser)
    add("--time-limit", type=seconds, metavar="SECONDS", help=f"for each level; {DEFAULT_SECONDS:g} by default")
    add("--levels", type=levels, metavar="A,B,...", help="only these, instead of all that apply")
    add_search(parser)
    parser.set_defaults(consistency=None, when="always")


def add_minizinc(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    install = actions.add_parser("install", help="register propsolve as a MiniZinc solver")
    install.add_argument("--directory", help="where to write propsolve.msc; by default your own MiniZinc folder")


def check_solve(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    check_consistency(parser, options)
    if (options.profile or options.report is not None) and (options.scheduler or (options.workers or 1) > 1):
        parser.error("--profile and --report follow one search: leave out --workers and --scheduler")
    if options.report == "":
        parser.error("--report needs the name of a page to write, such as out.html")
    with suppress(OSError):
        if options.report and os.path.samefile(options.report, options.file):
            parser.error(f"--report would overwrite the instance {options.file}: name another file, such as out.html")


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(prog="propsolve", description="A finite-domain constraint solver.")
    add_version(parser)
    commands = parser.add_subparsers(dest="command", required=True)
    add_solve(commands.add_parser("solve", help="solve an XCSP3 or FlatZinc instance"))
    add_compare(commands.add_parser("compare", help="try an instance at each consistency level"))
    add_minizinc(commands.add_parser("minizinc", help="use propsolve from MiniZinc"))
    words = sys.argv[1:] if arguments is None else arguments
    if words and words[0] not in commands.choices and os.path.isfile(words[0]):
        parser.error(f"a command comes first: write propsolve solve {words[0]}")
    options = parser.parse_args(words)
    own = commands.choices[options.command]
    if options.command == "solve":
        check_solve(own, options)
    if options.command != "minizinc" and options.lns and options.discrepancy:
        own.error("--lns works by restarts, which --discrepancy rules out")
    return options


def search_from(options: argparse.Namespace) -> Search | None:
    changes = {"value": options.value} if options.value else {}
    if options.restarts or options.discrepancy:
        changes["restarts"] = None if options.restarts == "none" else options.restarts
        changes["discrepancy"] = options.discrepancy
    if options.variable:
        return Search(None, options.variable, **changes)
    return evolve(evolve(DEFAULT, restarts=True), **changes) if changes else None


def keywords_from(options: argparse.Namespace) -> dict[str, Any]:
    plain = ("node_limit", "failure_limit", "solution_limit", "learn", "seed", "workers", "progress")
    return {
        **{name: getattr(options, name) for name in plain},
        "search": search_from(options),
        "consistency": consistency_from(options),
        "lns": options.lns and LNS(None, options.lns),
    }
