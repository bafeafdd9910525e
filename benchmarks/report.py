"""How the benchmarks print."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from xml.sax.saxutils import escape

from rich import box
from rich.console import Console
from rich.table import Table


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """In Markdown, ready for the manual."""
    table = Table(*headings, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=200, markup=False).print(table)


def at_most(what: str, measured: float, target: float) -> bool:
    met = measured <= target
    print(f"{what}: {measured:.2f} (target: at most {target:.2f}, {'met' if met else 'MISSED'})")
    return met


def at_least(what: str, measured: float, target: float) -> bool:
    met = measured >= target
    print(f"{what}: {measured:.2f} (target: at least {target:.2f}, {'met' if met else 'MISSED'})")
    return met


def bar_chart(title: str, ratios: Mapping[str, float]) -> str:
    """As SVG, with a line at 1."""
    left, unit, top, row = 290, 340, 44, 18
    width, height = left + unit * max(1, *ratios.values()) + 50, top + row * len(ratios) + 8
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" font-family="sans-serif" '
        'font-size="12"><rect width="100%" height="100%" fill="white"/>',
        f'<text x="12" y="20" font-size="14" font-weight="bold">{escape(title)}</text>',
        f'<text x="{left + unit}" y="{top - 8}" text-anchor="middle">1: as fast</text>',
        f'<path d="M{left + unit} {top - 4}V{height}" stroke="#888" stroke-dasharray="3"/>',
    ]
    for place, (name, ratio) in enumerate(ratios.items()):
        y = top + row * place
        parts += [
            f'<text x="{left - 8}" y="{y + 11}" text-anchor="end">{escape(name)}</text>',
            f'<rect x="{left}" y="{y}" width="{unit * ratio:.0f}" height="{row - 5}" fill="#3a6ea5"/>',
            f'<text x="{left + unit * ratio + 5:.0f}" y="{y + 11}">{ratio:.2f}</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])
