"""A Gantt chart as a part of a page. Its places are in per cent, so that to zoom is only to widen it."""

from __future__ import annotations

from collections.abc import Sequence

from propsolve.support.printing import abridged, one_line
from propsolve.support.timeline import Timeline
from propsolve.watching.gantt.drawing import Drawing, as_text, tag, text
from propsolve.watching.gantt.rows import Row, capped
from propsolve.watching.pages import filled, page

# The axis has a set of ticks for each of these counts, and the script shows the one that fits.
TICK_COUNTS = [2**power for power in range(1, 11)]
MAX_LABEL = 40


def line(label: str, content: str, height: float, kind: str) -> str:
    name = tag("div", as_text(abridged(one_line(label), MAX_LABEL)), "label", title=as_text(label))
    return tag("div", name + tag("svg", content, height=height), kind)


def axis(drawing: Drawing) -> str:
    sets = []
    for count in TICK_COUNTS:
        marks = (
            tag("line", x1=drawing.x(time), x2=drawing.x(time), y1=4, y2=22) + text(words, drawing.x(time), 14, dx=4)
            for time, words in drawing.ticks(count)
        )
        sets.append(tag("g", "".join(marks), data_count=count))
    return line("", "".join(sets), 22, "row axis")


def chart_section(rows: Sequence[Row], timeline: Timeline | None) -> str:
    kept, shown, total = capped(rows)
    drawing = Drawing(kept, timeline)
    drawn = [(row.label, *drawing.row(row, 0.0)) for row in kept]
    keys = {
        "setup": any(row.setups for row in kept),
        "closed": any(row.closed for row in kept),
        **dict.fromkeys(("load", "capacity"), any(row.load for row in kept)),
    }
    return filled(
        "schedule.html",
        CAP=f"Capped: the first {shown:,} of {total:,} tasks." * (shown < total),
        ROWS=axis(drawing) + "\n".join(line(label, "".join(parts), height, "row") for label, parts, height in drawn),
        LEGEND="".join(tag("span", tag("i", "", name) + name) for name, is_used in keys.items() if is_used),
    )


def chart_page(rows: Sequence[Row], title: str | None, timeline: Timeline | None) -> str:
    return page(title or "Schedule", f"<main>{chart_section(rows, timeline)}</main>", {}, ["schedule.js"])
