"""The `fzn-propsolve` command, which MiniZinc runs on the FlatZinc of a model."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from propcore.limits import Limits, Stopped
from propcore.watchdog import Watchdog
from propsolve.formats.flatzinc.instance import read_flatzinc
from propsolve.formats.source import read_source
from propsolve.minizinc.solving import UNKNOWN, Solving, print_statistics, warn
from propsolve.model import state_of
from propsolve.solving import flags
from propsolve.support.garbage import kept_to_the_end
from propsolve.support.guard import guarded
from propsolve.watching.summary import announcement, bound_lines, summary


def natural(text: str) -> int:
    if not 0 <= int(text) < 1 << 62:
        raise argparse.ArgumentTypeError(f"{text} is not a number from 0 to 2**62 - 1")
    return int(text)


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = flags.Parser(prog="fzn-propsolve", description="Solves a FlatZinc file.")
    add = parser.add_argument
    flags.add_version(parser)
    add("file", metavar="FILE", help="FlatZinc, plain or compressed; - for standard input")
    add("-a", dest="all", action="store_true", help="print every solution, or every improving one")
    add("-n", dest="most", type=natural, metavar="N", help="without an objective, print N solutions; 0 for all")
    add("-i", dest="intermediate", action="store_true", help="print every improving solution")
    add("-f", dest="free", action="store_true", help="use the default search, whatever the annotations say")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-v", dest="verbose", action="store_true", help="report on standard error")
    add("-p", dest="workers", type=flags.count, metavar="N", help="search in N processes")
    add("-r", dest="seed", type=int, help="for random choices, and to break ties between variables")
    add("-t", dest="milliseconds", type=natural, metavar="MS", help="wall time, reading included; 0 for no limit")
    flags.add_consistency(parser)
    flags.add_learning(parser)
    flags.add_optimising(parser)
    options = parser.parse_args(arguments)
    flags.check_consistency(parser, options)
    return options


def solve(options: argparse.Namespace, limits: Limits) -> None:
    def report(lines: Sequence[str]) -> None:
        if options.verbose:
            print(*(f"% {line}" for line in lines), sep="\n", file=sys.stderr, flush=True)

    try:
        with kept_to_the_end(), Watchdog(limits, anywhere=True):
            instance = read_flatzinc(read_source(options.file, limits), limits)
    except Stopped as stop:
        print(UNKNOWN, flush=True)
        report([f"stopped by the {stop.reason} while reading"])
        return
    for message in instance.warnings:
        warn(message)
    report(announcement(state_of(instance.model), quiets_warning=options.verbose))
    keywords = {
        **instance.plan.keywords(options.free),
        "consistency": flags.consistency_from(options),
        **flags.optimising_from(options),
        "learn": options.learn,
        "seed": options.seed,
        "workers": options.workers,
    }
    if instance.model.objective is None:
        several = options.all or options.most not in (None, 1)
        keywords["solution_limit"] = options.most or None
    else:
        several = options.all or options.intermediate
    solving = Solving(instance, keywords, limits)
    solving.run(several)
    if options.statistics:
        print_statistics(solving.statistics())
    report([*bound_lines(solving.objective(), solving.bound()), *summary(solving.job.stats())])


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(arguments)
    limits = Limits(options.milliseconds / 1000 if options.milliseconds else None)
    return guarded(lambda: solve(options, limits), limits)
