"""The parser and the flags that both commands, `propsolve` and `fzn-propsolve`, have."""

from __future__ import annotations

import argparse
import re
import sys
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from propcore import mode
from propsolve.errors import nearest
from propsolve.levels.base import WHEN
from propsolve.levels.names import CONSISTENCIES, WRAPPERS
from propsolve.solving.options import FOREIGN_NAMES, Consistency
from propsolve.version import __version__

FOREIGN_FLAGS = {
    f"--{name}": f"--{ours}".replace("_", "-")
    for name, ours in FOREIGN_NAMES.items()
    if ours not in ("progress", "log")
}


class Parser(argparse.ArgumentParser):
    """Answers a misspelt flag or choice with the nearest one."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        options, unknown = super().parse_known_args(args, namespace)
        for flag in (each.partition("=")[0] for each in unknown if each.startswith("--")):
            known = re.findall(r"--[\w-]+", self.format_help())
            meant = FOREIGN_FLAGS.get(flag, flag)
            if meant == "--consistency" and "--levels" in known:
                meant = "--levels"
            self.error(f"there is no option {flag}{nearest(meant, known)}")
        return options, unknown

    def error(self, message: str) -> NoReturn:
        if wrong := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            message += nearest(wrong[1], wrong[2].replace("'", "").split(", "))
        self.exit(2, f"{self.prog}: {message}\nSee {self.prog} --help.\n")


def count(text: str) -> int:
    with suppress(ValueError):
        if int(text) >= 1:
            return int(text)
    raise argparse.ArgumentTypeError(f"{text} is not a count, 1 or more")


def add_version(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--version", action="version", version=f"propsolve {__version__} ({mode.describe()})")


def add_consistency(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--consistency", choices=CONSISTENCIES, metavar="LEVEL", help="a level for the whole model: %(choices)s"
    )
    parser.add_argument("--when", choices=WHEN, default="always", help="maintain the level, or apply it at the root")


def add_learning(parser: argparse.ArgumentParser) -> None:
    advice = "learn clauses from failures, or never; the default search takes turns at both"
    parser.add_argument("--learn", action=argparse.BooleanOptionalAction, help=advice)


def seconds(text: str) -> float:
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text} is not a number of seconds, 0 or more, such as 60 or 0.5")


def fraction(text: str) -> float:
    with suppress(ValueError):
        if (value := float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)) >= 0:
            return value
    raise argparse.ArgumentTypeError(f"{text} is not a part of the objective, such as 0.01 or 1%")


def add_optimising(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--gap", type=fraction, metavar="PART", help="stop within this part of the best objective, such as 0.01")
    add("--stall-limit", type=seconds, metavar="SECONDS", help="stop after so long without a better solution")
    add("--log", action="store_true", help="print a line for each improvement on standard error")


def optimising_from(options: argparse.Namespace) -> dict[str, Any]:
    return {"gap": options.gap, "stall_limit": options.stall_limit, "log": sys.stderr if options.log else None}


def check_consistency(parser: argparse.ArgumentParser, options: argparse.Namespace) -> None:
    if options.when == "root" and options.consistency not in WRAPPERS:
        parser.error("--when root needs a --consistency other than auto, model and gac")


def consistency_from(options: argparse.Namespace) -> Consistency:
    return partial(WRAPPERS[options.consistency], when="root") if options.when == "root" else options.consistency
