"""The markup of one row of a Gantt chart and of its axis, for a picture or for a page that zooms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from propsolve.support.printing import escaped, one_line
from propsolve.support.timeline import Timeline
from propsolve.watching.gantt.rows import SETUP, Bar, Load, Row

LANE, LOAD_HEIGHT = 22, 44
# About the width of a letter, for fitting text without a font at hand.
LETTER = 6.6
TICK_SECONDS = (1, 10, 60, 300, 900, 1800, *(3600 * hours for hours in (1, 2, 4, 6, 12, 24, 48, 96, 168)))
INK, FAINT, BLOCK, USED, LIMIT = "#1c2330", "#667085", "#98a2b3", "#6fa8dc", "#d1402f"
# Light enough for dark text.
COLOURS = """#9ecae9 #ffbf86 #a1d99b #f7a8a8 #c9b8e6 #d6b9a7 #f7c5e0 #dede8f #9fdfe0 #f2d7a0
#6fa8dc #f6a04d #6fc276 #ea8080 #a995d6 #e8d36b #7fcdbb #e79ac8 #b5cf6b #b7c4d9""".split()


def tag(name: str, content: str = "", kind: str = "", **attributes: Any) -> str:
    """The content is markup, and so is any attribute: a user's text goes through `as_text`. `kind` is its class."""
    pairs = (
        (key.replace("_", "-"), f"{value:.1f}" if isinstance(value, float) else value)
        for key, value in ({"class": kind} | attributes if kind else attributes).items()
    )
    return "<{0}{1}>{2}</{0}>".format(name, "".join(f' {key}="{value}"' for key, value in pairs), content)


def as_text(words: str) -> str:
    return escaped(one_line(words))


def tooltip(words: str) -> str:
    return tag("title", as_text(words))


def text(words: str, x: Any, y: float, anchor: str = "start", kind: str = "ink", **style: Any) -> str:
    return tag(
        "text", as_text(words), kind, x=x, y=y, text_anchor=anchor, fill=FAINT if kind == "faint" else INK, **style
    )


def lanes_of(bars: Sequence[Bar]) -> Iterator[tuple[Bar, int]]:
    """Each bar, with the first lane of its row that is free at its start."""
    ends: list[int] = []
    for bar in sorted(bars, key=lambda each: (each.start, each.end)):
        lane = next((lane for lane, end in enumerate(ends) if end <= bar.start), len(ends))
        ends[lane : lane + 1] = [bar.end]
        yield bar, lane


class Drawing:
    """Lays the times of some rows across a `width`, from `left` on. With no width, places are in per cent."""

    def __init__(self, rows: Sequence[Row], timeline: Timeline | None, left: float = 0, width: float = 0) -> None:
        self.timeline, self.left, self.width = timeline, left, width
        bars = sorted((bar for row in rows for bar in (*row.bars, *row.setups)), key=lambda each: each.start)
        # Blocks, such as maintenance up to a far horizon, do not stretch the axis.
        if not all(bar.is_block for row in rows for bar in row.bars):
            bars = [bar for bar in bars if not bar.is_block]
        self.first = min((bar.start for bar in bars), default=0)
        self.last = max([self.first + 1, *(bar.end for bar in bars)])
        names = dict.fromkeys(bar.name for bar in bars if bar.name != SETUP)
        self.colours = {name: COLOURS[place % len(COLOURS)] for place, name in enumerate(names)}

    def part(self, time: float) -> float:
        return min(max((time - self.first) / (self.last - self.first), 0), 1)

    def x(self, time: float) -> Any:
        return self.left + self.width * self.part(time) if self.width else f"{100 * self.part(time):.4f}%"

    def across(self, start: int, end: int) -> dict[str, Any]:
        part = self.part(end) - self.part(start)
        width = max(self.width * part, 1.5) if self.width else f"{max(100 * part, 0.005):.4f}%"
        return {"x": self.x(start), "width": width}

    def words_for(self, time: int) -> str:
        return str(self.timeline.moment(time) if self.timeline else time)

    def span(self, name: str, start: int, end: int) -> str:
        return tooltip(f"{name}: {self.words_for(start)} to {self.words_for(end)}")

    # The axis

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """At most so many round times, with their labels."""
        first, last, timeline = self.first, self.last, self.timeline
        if timeline is None:
            most = max(most * 10 // max(len(str(first)) + 2, len(str(last)) + 2, 7), 1)
            steps = (digit * 10**power for power in range(21) for digit in (1, 2, 5))
            length = next(each for each in steps if each * most >= last - first)
            return [(each, str(each)) for each in range(-(-first // length) * length, last + 1, length)]
        begin, end = (timeline.moment(each).replace(tzinfo=None) for each in (first, last))
        lengths = [timedelta(seconds=each) for each in TICK_SECONDS]
        step = next((each for each in lengths if most * each >= end - begin), timedelta((end - begin).days // most + 1))
        midnight = begin.replace(hour=0, minute=0, second=0, microsecond=0)
        moments = [
            midnight + step * each for each in range(-((midnight - begin) // step), (end - midnight) // step + 1)
        ]
        day = "%a %d %b" if (end - begin).days < 200 else "%d %b %Y"
        form = day if step.days else "%d %b %H:%M" if step.seconds >= 60 else "%d %b %H:%M:%S"
        return [(timeline._since(each) / timeline.step, each.strftime(form)) for each in moments]

    # Rows

    def row(self, row: Row, top: float) -> tuple[list[str], float]:
        """Its markup and its height. Closed time lies over the bars, so that their pauses show."""
        parts = [self.load(row.load, top + 3)] if row.load else []
        below = top + 3 + (LOAD_HEIGHT + 4 if row.load else 0)
        placed = list(lanes_of([bar for bar in row.bars if bar.start <= self.last and bar.end >= self.first]))
        height = below - top + 1 + LANE * max((lane + 1 for _, lane in placed), default=int(not row.load))
        parts += [self.setup(bar, below) for bar in row.setups]
        parts += [(self.setup if bar.name == SETUP else self.bar)(bar, below + LANE * lane) for bar, lane in placed]
        for start, end in row.closed:
            if start < self.last and end > self.first:
                title = self.span("closed", max(start, self.first), min(end, self.last))
                place = self.across(start, end)
                parts.append(tag("rect", title, "closed", **place, y=top, height=height, fill=FAINT, opacity="0.38"))
        return parts, height

    def bar(self, bar: Bar, y: float) -> str:
        place, name, label = self.across(bar.start, bar.end), one_line(bar.name), ""
        box = tag(
            "rect",
            **place,
            y=y,
            height=LANE - 2,
            rx=2,
            fill=self.colours.get(bar.name, BLOCK),
            stroke=FAINT,
            stroke_width=0.5,
        )
        # Of a name that does not fit, the last word tends to be what tells it from the others. A page fits its own.
        fitting = [
            each for each in (name, name.rpartition(" ")[2]) if self.width and LETTER * len(each) <= place["width"] - 2
        ]
        if not name.startswith("_") and (fitting or not self.width):
            label = text(fitting[0] if fitting else "", self.middle(bar), y + 14, "middle", "")
        return tag("g", self.span(bar.name, bar.start, bar.end) + box + label, "task")

    def middle(self, bar: Bar) -> Any:
        part = (self.part(bar.start) + self.part(bar.end)) / 2
        return self.left + self.width * part if self.width else f"{100 * part:.4f}%"

    def setup(self, bar: Bar, y: float) -> str:
        place = self.across(bar.start, bar.end)
        return tag("rect", self.span(SETUP, bar.start, bar.end), "setup", **place, y=y + 5, height=LANE - 12, fill=INK)

    def load(self, load: Load, y: float) -> str:
        """What is used, under the line of the capacity. The highest of either fills the height."""
        peak = max(amount for _, amount in load.used)
        most = max(amount for _, amount in load.capacity)

        def stairs(steps: Sequence[tuple[int, int]]) -> str:
            steps = [each for each in steps if each[0] < self.last] or steps[:1]
            heights = (100 - 100 * amount / max(peak, most, 1) for _, amount in steps)
            moves = (
                f"H{1000 * self.part(time):.3f}V{each:.1f}" for (time, _), each in zip(steps, heights, strict=True)
            )
            return f"M0 {100 - 100 * steps[0][1] / max(peak, most, 1):.1f}{''.join(moves)}H1000"

        used = tag("path", "", "load", d=f"{stairs(load.used)}V100H0Z", fill=USED)
        line = {"fill": "none", "stroke": LIMIT, "stroke_width": 1.5, "vector_effect": "non-scaling-stroke"}
        content = (
            tooltip(f"uses up to {peak:,} of {most:,}")
            + used
            + tag("path", "", "capacity", d=stairs(load.capacity), **line)
        )
        box = {"viewBox": "0 0 1000 100", "preserveAspectRatio": "none", "overflow": "visible"}
        return tag("svg", content, **self.across(self.first, self.last), y=y, height=LOAD_HEIGHT, **box)
