"""Lines and tables, as text and as HTML for notebooks."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import NamedTuple

WIDEST_CELL = 56
MAX_LINES = 20
MAX_ITEMS = 100
# Python does not count these as printable, but they are ordinary parts of names.
SPACES_AND_JOINERS = "\xa0\xad\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200E)))


class Grid(NamedTuple):
    """A table. The columns after the first `texts` hold numbers. `omitted` rows follow those that are given."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: int = 1
    omitted: int = 0

    def sides(self) -> list[str]:
        return ["left" if place < self.texts else "right" for place in range(len(self.header))]

    def text(self) -> str:
        # Imported here, so that programs which print no table do not pay for it.
        from rich.console import Console
        from rich.table import Column, Table
        from rich.text import Text

        columns = [
            Column(title, justify="left" if side == "left" else "right", no_wrap=True)
            for title, side in zip(self.header, self.sides(), strict=True)
        ]
        table = Table(*columns, box=None, pad_edge=False)
        for row in self.rows:
            table.add_row(*[Text(shortened(one_line(cell), WIDEST_CELL)) for cell in row])
        page = io.StringIO()
        Console(file=page, width=1000, color_system=None, force_jupyter=False).print(table)
        return "\n".join([*(line.rstrip() for line in page.getvalue().splitlines()), *self.footer()])

    def footer(self) -> list[str]:
        return [f"and {self.omitted:,} more"] if self.omitted else []

    def html(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(self.sides(), cells, strict=True)
            return "".join(f'<{tag} style="text-align:{side}">{escaped(cell)}</{tag}>' for side, cell in pairs)

        rows = [row("th", self.header), *(row("td", cells) for cells in self.rows)]
        rows += [f'<td colspan="{len(self.header)}">{line}</td>' for line in self.footer()]
        # The classes keep MathJax from reading the dollar signs in a name.
        return f'<table class="tex2jax_ignore mathjax_ignore"><tr>{"</tr><tr>".join(rows)}</tr></table>'


def escaped(text: str) -> str:
    import html  # only a notebook needs it

    return html.escape(text)


def one_line(text: str) -> str:
    """With line breaks and a terminal's control codes spelt out."""
    if text.isprintable():
        return text
    return "".join(each if each.isprintable() or each in SPACES_AND_JOINERS else repr(each)[1:-1] for each in text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 3]}..."


def abridged(name: str, most: int) -> str:
    """Without its middle: names tend to differ at their ends."""
    return name if len(name) <= most else f"{name[: (most - 1) // 2]}\N{HORIZONTAL ELLIPSIS}{name[-(most // 2) :]}"


def listed(values: Sequence[int]) -> str:
    return f"[{', '.join(map(str, values[:MAX_ITEMS]))}{', ...' * (len(values) > MAX_ITEMS)}]"


def approximately(count: int) -> str:
    """In full, unless it is too long to read. Python refuses to print an integer of over 4,300 digits."""
    return f"{count:,}" if count < 10**30 else f"about 10**{round(math.log10(count))}"


def counted(count: int, noun: str) -> str:
    return f"{approximately(count)} {noun}{'s' * (count != 1)}"


class Printable:
    """The base of results that print as lines and tables, in a terminal or a notebook. A subclass gives `_parts`."""

    __slots__ = ()

    def _parts(self) -> list[str | Grid]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join(each if isinstance(each, str) else each.text() for each in self._parts())

    def _repr_html_(self) -> str:
        parts = [each for each in self._parts() if each]
        return "".join(f"<pre>{escaped(each)}</pre>" if isinstance(each, str) else each.html() for each in parts)
