"""A Gantt chart as SVG, with the objective and its bound over time beneath it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from propsolve.errors import ModelError
from propsolve.solving.results import History
from propsolve.support.files import replace
from propsolve.support.printing import counted, escaped, one_line, shortened
from propsolve.support.timeline import Timeline

WIDTH, MARGIN, LANE, PLOT_HEIGHT = 960, 16, 22, 110
# About the width of a letter, for fitting text without a font at hand.
LETTER = 6.6
TICK_SECONDS = (1, 10, 60, 300, 900, 1800, *(3600 * hours for hours in (1, 2, 4, 6, 12, 24, 48, 168)))
MAX_BARS, MAX_LABEL = 5000, 28
INK, FAINT, RULE, BAND, CURVE = "#1c2330", "#667085", "#d9dde5", "#f5f6f8", "#1a9150"
# Light enough for dark text.
COLOURS = """#9ecae9 #ffbf86 #a1d99b #f7a8a8 #c9b8e6 #d6b9a7 #f7c5e0 #dede8f #9fdfe0 #c7c7c7
#6fa8dc #f6a04d #6fc276 #ea8080 #a995d6 #e8d36b #7fcdbb #e79ac8 #b5cf6b #b7c4d9""".split()


class Bar(NamedTuple):
    name: str
    start: int
    end: int


class Row(NamedTuple):
    label: str
    bars: Sequence[Bar]


def tag(name: str, content: str = "", **attributes: Any) -> str:
    """The content is markup, and no attribute holds a user's text."""
    pairs = (
        (key.replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else value)
        for key, value in attributes.items()
    )
    return "<{0}{1}>{2}</{0}>".format(name, "".join(f' {key}="{value}"' for key, value in pairs), content)


def as_text(words: str) -> str:
    return escaped(one_line(words))


def text(words: str, x: float, y: float, anchor: str = "start", fill: str = INK, **style: Any) -> str:
    return tag("text", as_text(words), x=x, y=y, text_anchor=anchor, fill=fill, **style)


def lanes_of(bars: Sequence[Bar]) -> Iterator[tuple[Bar, int]]:
    """Each bar, with the first lane of its row that is free at its start."""
    ends: list[int] = []
    for bar in sorted(bars, key=lambda each: each[1:]):
        lane = next((lane for lane, end in enumerate(ends) if end <= bar.start), len(ends))
        ends[lane : lane + 1] = [bar.end]
        yield bar, lane


def ticks(first: int, last: int) -> range:
    """Round times, few enough for their labels to fit."""
    most = min(12, 90 // (max(len(str(first)), len(str(last))) + 2))
    steps = (digit * 10**power for power in range(21) for digit in (1, 2, 5))
    step = next(each for each in steps if each * most >= last - first)
    return range(-(-first // step) * step, last + 1, step)


def dated_ticks(first: int, last: int, timeline: Timeline) -> list[tuple[float, str]]:
    """Round times by the clock, with their labels."""
    begin, end = (timeline.moment(each).replace(tzinfo=None) for each in (first, last))
    lengths = [timedelta(seconds=each) for each in TICK_SECONDS]
    step = next((each for each in lengths if 8 * each >= end - begin), timedelta((end - begin).days // 8 + 1))
    midnight = begin.replace(hour=0, minute=0, second=0, microsecond=0)
    moments = [midnight + step * each for each in range(-((midnight - begin) // step), (end - midnight) // step + 1)]
    form = "%d %b %Y" if step.days else "%a %d %H:%M" if step.seconds >= 60 else "%H:%M:%S"
    return [(timeline._since(each) / timeline.step, each.strftime(form)) for each in moments]


class Gantt:
    """What `Model.gantt` gives. A notebook shows it, `svg` is its text, and `save` writes that to a file.

    Tasks of one name share a colour.
    """

    def __init__(
        self, rows: Sequence[Row], title: str | None, history: History, seconds: float, timeline: Timeline | None = None
    ) -> None:
        self._timeline = timeline
        self._total = sum(len(row.bars) for row in rows)
        self._rows, room = [], MAX_BARS
        for row in rows[:MAX_BARS]:
            if room or not row.bars:
                self._rows.append(row._replace(bars=row.bars[:room]))
                room -= len(self._rows[-1].bars)
        bars = [bar for row in self._rows for bar in row.bars]
        self._shown = len(bars)
        self._first = min((bar.start for bar in bars), default=0)
        self._last = max([self._first + 1, *(bar.end for bar in bars)])
        names = dict.fromkeys(bar.name for bar in sorted(bars, key=lambda each: each.start))
        self._colours = {name: COLOURS[place % len(COLOURS)] for place, name in enumerate(names)}
        labels = [one_line(row.label) for row in rows] + [
            str(value) for _, value in (*history.values, *history.bounds[-1:])
        ]
        self._left = 2 * MARGIN + LETTER * min(max(map(len, labels), default=0), MAX_LABEL)
        self._parts: list[str] = []
        self._top = float(MARGIN)
        if title:
            self._add_line(shortened(title, 120), INK, font_size=15, font_weight="bold")
        self._draw_rows()
        if history.values:
            self._draw_history(history, seconds)
        height = round(self._top)
        self.svg: str = tag(
            "svg",
            "\n".join(["", tag("rect", width=WIDTH, height=height, fill="#fff"), *self._parts, ""]),
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {WIDTH} {height}",
            width=WIDTH,
            height=height,
            role="img",
            aria_label="Gantt chart",
            font_family="system-ui, sans-serif",
            font_size=11,
        )

    def _add_line(self, words: str, fill: str, **style: Any) -> None:
        self._parts.append(text(words, MARGIN, self._top + 10, fill=fill, **style))
        self._top += 24

    def _x(self, part: float) -> float:
        return self._left + (WIDTH - 2 * MARGIN - self._left) * part

    def _words_for(self, time: int) -> str:
        return str(self._timeline.moment(time) if self._timeline else time)

    def _x_of(self, time: float) -> float:
        return self._x((time - self._first) / (self._last - self._first))

    def _draw_rows(self) -> None:
        top, bars = self._top, []
        for number, row in enumerate(self._rows):
            placed = list(lanes_of(row.bars))
            height = LANE * (1 + max((lane for _, lane in placed), default=0)) + 4
            if number % 2 == 0:
                self._parts.append(
                    tag("rect", x=MARGIN, y=self._top, width=WIDTH - 2 * MARGIN, height=height, fill=BAND)
                )
            label = text(shortened(one_line(row.label), MAX_LABEL), self._left - 8, self._top + height / 2 + 4, "end")
            bars.append(tag("g", tag("title", as_text(row.label)) + label))
            bars += [self._bar(bar, self._top + 3 + LANE * lane) for bar, lane in placed]
            self._top += height
        marks = dated_ticks(self._first, self._last, self._timeline) if self._timeline else None
        for time, words in marks or [(each, self._words_for(each)) for each in ticks(self._first, self._last)]:
            x = self._x_of(time)
            self._parts.append(tag("path", d=f"M{x:.1f} {top:.1f}V{self._top + 4:.1f}", stroke=RULE))
            self._parts.append(
                text(words, x, self._top + 16, "middle" if x < WIDTH - 80 or len(words) < 9 else "end", FAINT)
            )
        self._parts += bars
        self._top += 32
        if self._shown < self._total:
            self._add_line(f"Capped: the first {self._shown:,} of {self._total:,} tasks.", FAINT)

    def _bar(self, bar: Bar, y: float) -> str:
        x = self._x_of(bar.start)
        width, name = max(self._x_of(bar.end) - x, 1.5), one_line(bar.name)
        box = tag(
            "rect",
            x=x,
            y=y,
            width=width,
            height=LANE - 2,
            rx=2,
            fill=self._colours[bar.name],
            stroke=FAINT,
            stroke_width=0.5,
        )
        # Of a name that does not fit, the last word tends to be what tells it from the others.
        fitting = [each for each in (name, name.rpartition(" ")[2]) if LETTER * len(each) <= width - 2]
        label = text(fitting[0], x + width / 2, y + 14, "middle") if fitting and not name.startswith("_") else ""
        return tag(
            "g",
            tag("title", as_text(f"{bar.name}: {self._words_for(bar.start)} to {self._words_for(bar.end)}"))
            + box
            + label,
        )

    def _draw_history(self, history: History, seconds: float) -> None:
        # The first bounds are often far off, and would flatten all else.
        early = sum(at <= history.values[0][0] for at, _ in history.bounds)
        bounds = history.bounds[max(early - 1, 0) :]
        amounts = sorted(value for _, value in (*history.values, *bounds))
        low, high = Fraction(amounts[0]), Fraction(amounts[-1])
        ending = f", and its bound {bounds[-1][1]} (dashed)" if bounds else ""
        self._add_line(f"The {history.title} {history.values[-1][1]}{ending}, over time", INK)
        top, seconds = self._top, max(seconds, 1e-6)

        def y_of(value: Any) -> float:
            return top + (PLOT_HEIGHT - 8) * float((high - Fraction(value)) / (high - low) if high > low else 0.5)

        def stairs(points: Sequence[tuple[float, Any]]) -> str:
            corners = [(self._x(min(at / seconds, 1)), y_of(value)) for at, value in points]
            return (
                "M{:.1f} {:.1f}".format(*corners[0])
                + "".join(f"H{x:.1f}V{y:.1f}" for x, y in corners)
                + f"H{self._x(1):.1f}"
            )

        bottom = top + PLOT_HEIGHT
        self._parts.append(
            tag("path", d=f"M{self._left:.1f} {top - 4:.1f}V{bottom:.1f}H{self._x(1):.1f}", stroke=FAINT, fill="none")
        )
        if bounds:
            self._parts.append(tag("path", d=stairs(bounds), stroke=FAINT, stroke_dasharray="5 3", fill="none"))
        self._parts.append(tag("path", d=stairs(history.values), stroke=CURVE, stroke_width=2, fill="none"))
        self._parts += [
            text(str(each), self._left - 8, y_of(each) + 4, "end", FAINT)
            for each in dict.fromkeys((amounts[0], amounts[-1]))
        ]
        self._parts.append(text("0 s", self._left, bottom + 16, fill=FAINT))
        self._parts.append(text(f"{seconds:.3g} s", self._x(1), bottom + 16, "end", FAINT))
        self._top = bottom + 28

    def save(self, path: str | os.PathLike[str]) -> None:
        target = Path(path)
        if target.suffix.lower() in (".png", ".pdf", ".jpg", ".jpeg"):
            raise ModelError(f"a chart is written as SVG: name the file {target.with_suffix('.svg').name!r}")
        replace(target, f"{self.svg}\n".encode())

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"Gantt({counted(self._total, 'task')} on {counted(len(self._rows), 'row')})"
