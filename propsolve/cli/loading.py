"""Reads the file of a command."""

from __future__ import annotations

import argparse

from propcore.limits import Limits
from propcore.watchdog import Watchdog
from propsolve.cli.dialects import Dialect, FlatZinc, Xcsp3
from propsolve.cli.outputs import Output
from propsolve.formats import is_xml
from propsolve.formats.source import read_source
from propsolve.support.garbage import kept_to_the_end
from propsolve.watching.progress import Progress


def load(options: argparse.Namespace, limits: Limits, output: Output) -> Dialect:
    with Progress(limits, lambda: "reading", options.progress), kept_to_the_end(), Watchdog(limits, anywhere=True):
        source = read_source(options.file, limits)
        output.is_xcsp3 = is_xml(source.text)
        return Xcsp3(source, limits) if output.is_xcsp3 else FlatZinc(source, limits)
