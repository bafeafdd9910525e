"""Reads XCSP3 instances with one huge item, as the command does, and measures the longest gap between looks at limits.

A time limit or a signal can be late by that much. Times are CPU seconds.
"""

from __future__ import annotations

import argparse
import gzip
import random
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from itertools import pairwise
from pathlib import Path

from benchmarks.report import at_most, print_table
from propcore.limits import Limits
from propsolve.cli.loading import load
from propsolve.cli.outputs import Json
from propsolve.support.guard import abandon, release

TARGET = 1.0
FEW = 1000


def instance(constraints: str = "", variables: str = "") -> bytes:
    return (
        f'<instance format="XCSP3" type="CSP"><variables><array id="x" size="[{FEW}]">0..9</array>{variables}'
        f"</variables><constraints>{constraints}</constraints></instance>"
    ).encode()


def element(tag: str, attributes: str = "", **children: str) -> str:
    inside = "".join(f"<{name.rstrip('_')}>{text}</{name.rstrip('_')}>" for name, text in children.items())
    return f"<{tag} {attributes}>{inside}</{tag}>"


def items(size: int) -> dict[str, Callable[[], bytes]]:
    def cells() -> Iterable[str]:
        return (f"x[{place % FEW}]" for place in range(size))

    def shuffled() -> str:
        return " ".join(map(str, random.Random(0).sample(range(3 * size), size)))

    def table(rows: str, attributes: str = "") -> bytes:
        return instance(element("extension", attributes, list="x[0..3]", supports=rows))

    def automaton(tag: str, **more: str) -> bytes:
        arcs = "".join(f"(q{arc % FEW},{arc // FEW},q{arc % FEW + 1})" for arc in range(size))
        return instance(element(tag, list="x[]", transitions=arcs, **more))

    less, many = "<intension>lt(%0,%1)</intension>", "x[] " * (size // FEW)
    return {
        "compressed UTF-16": lambda: gzip.compress((instance() + b" \r\n" * 20 * size).decode().encode("utf-16"), 1),
        "table": lambda: table("(1,22,*,4)" * 10 * size),
        "table with sets": lambda: table("(1,22,*,4)" * size + "(1,2,3,{4,5})"),
        "hybrid table": lambda: table("(c1,≤c2+1,*,4)" * (size // 4), 'type="hybrid-2"'),
        "domain": lambda: instance(variables=f'<var id="y">{shuffled()}</var>'),
        "symbols": lambda: instance(variables=f'<var id="y" type="symbolic">s{shuffled().replace(" ", " s")}</var>'),
        "array": lambda: instance(variables=f'<array id="y" size="[{size}]">0 1</array>'),
        "sum": lambda: instance(element("sum", list=" ".join(cells()), coeffs=f"2x{size}", condition="(le,9)")),
        "count": lambda: instance(element("count", list="x[]", values=shuffled(), condition="(le,9)")),
        "allDifferent": lambda: instance(element("allDifferent", list=many, except_=shuffled())),
        "cardinality": lambda: instance(element("cardinality", list="x[]", values=shuffled(), occurs=f"0..1x{size}")),
        "precedence": lambda: instance(element("precedence", list=many, values=shuffled())),
        "element": lambda: instance(element("element", list=shuffled(), index="x[0]", value="x[1]")),
        "element of variables": lambda: instance(element("element", list=many, index="x[0]", value="x[1]")),
        "cumulative": lambda: instance(
            element("cumulative", origins=many, lengths=f"2x{size}", heights=f"1x{size}", condition="(le,9)")
        ),
        "intension": lambda: instance(f"<intension>le(add({','.join(cells())}),9)</intension>"),
        "group": lambda: instance(f"<group>{less}{'<args>x[0] x[1]</args>' * (size // 4)}</group>"),
        "slide": lambda: instance(f"<slide><list>{'x[] ' * (size // FEW // 4)}</list>{less}</slide>"),
        "regular": lambda: automaton("regular", start="q0", final="q1"),
        "mdd": lambda: automaton("mdd"),
    }


def measure(path: Path) -> tuple[float, float]:
    """The time to read the file, and the longest gap."""
    limits, looks = Limits(), [time.process_time()]
    limits.on_check = lambda: looks.append(time.process_time())
    abandon(load(argparse.Namespace(file=str(path), progress=False), limits, Json()))
    limits.check()
    release(process_ends=False)
    return looks[-1] - looks[0], max(later - earlier for earlier, later in pairwise(looks))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=1_000_000, help="about how many parts an item has")
    parser.add_argument("names", nargs="*", help="only these items")
    options = parser.parse_args()
    rows, gaps = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.xml")
        for name, content in items(options.size).items():
            if name in options.names or not options.names:
                path.write_bytes(content())
                seconds, gap = measure(path)
                rows.append([name, f"{path.stat().st_size / 1e6:.1f}", f"{seconds:.2f}", f"{gap:.2f}"])
                gaps.append(gap)
    print_table(["item", "MB", "reading, s", "longest gap, s"], rows)
    return 0 if at_most("longest gap", max(gaps), TARGET) else 1


if __name__ == "__main__":
    sys.exit(main())
