"""A Gantt chart as SVG, with the objective and its bound over time beneath it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from propsolve.errors import ModelError
from propsolve.expressions.walk import check_owned
from propsolve.problem.snapshot import Problem
from propsolve.problem.solution import Solution
from propsolve.solving.results import History, Result
from propsolve.support.files import replace
from propsolve.support.printing import abridged, counted, one_line
from propsolve.support.timeline import Timeline
from propsolve.watching.gantt.drawing import FAINT, LETTER, Drawing, tag, text, tooltip
from propsolve.watching.gantt.page import chart_page
from propsolve.watching.gantt.rows import USAGE, Row, Schedule, capped, key_of

WIDTH, MARGIN, PLOT_HEIGHT, MAX_LABEL = 960, 16, 110, 28
RULE, BAND, CURVE = "#d9dde5", "#f5f6f8", "#1a9150"
DARK_STYLE = (
    "@media (prefers-color-scheme: dark) { .propsolve-gantt .paper { fill: #1e232b } .propsolve-gantt .band "
    "{ fill: #14171c } .propsolve-gantt .rule { stroke: #39414e } .propsolve-gantt .faint { fill: #98a2b3 } "
    ".propsolve-gantt .ink, .propsolve-gantt .setup { fill: #e4e8ef } }"
)


class Gantt:
    """What `Model.gantt` gives. A notebook shows it, `svg` is its text, and `save` writes it to a file.

    Tasks of one name share a colour.
    """

    def __init__(
        self, rows: Sequence[Row], title: str | None, history: History, seconds: float, timeline: Timeline | None = None
    ) -> None:
        self._title, self._timeline, self._given = title, timeline, rows
        self._rows, shown, self._total = capped(rows)
        labels = [one_line(row.label) for row in rows]
        labels += [str(value) for _, value in (*history.values, *history.bounds[-1:])]
        self._left = 2 * MARGIN + LETTER * min(max(map(len, labels), default=0), MAX_LABEL)
        self._parts: list[str] = []
        self._top = float(MARGIN)
        if title:
            self._add_line(abridged(title, 120), font_size=15, font_weight="bold")
        self._draw_rows(Drawing(self._rows, timeline, self._left, self._x(1) - self._left))
        if shown < self._total:
            self._add_line(f"Capped: the first {shown:,} of {self._total:,} tasks.", "faint")
        if history.values:
            self._draw_history(history, seconds)
        height = round(self._top)
        paper = tag("rect", "", "paper", width=WIDTH, height=height, fill="#fff")
        self.svg: str = tag(
            "svg",
            "\n".join(["", tag("style", DARK_STYLE), paper, *self._parts, ""]),
            "propsolve-gantt",
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {WIDTH} {height}",
            width=WIDTH,
            height=height,
            role="img",
            aria_label="Gantt chart",
            font_family="system-ui, sans-serif",
            font_size=11,
        )

    def _add_line(self, words: str, kind: str = "ink", **style: Any) -> None:
        self._parts.append(text(words, MARGIN, self._top + 10, kind=kind, **style))
        self._top += 24

    def _x(self, part: float) -> float:
        return self._left + (WIDTH - 2 * MARGIN - self._left) * part

    def _draw_rows(self, drawing: Drawing) -> None:
        top, front = self._top, []
        for number, row in enumerate(self._rows):
            parts, height = drawing.row(row, self._top)
            if number % 2 == 0:
                band = {"x": MARGIN, "y": self._top, "width": WIDTH - 2 * MARGIN, "height": height, "fill": BAND}
                self._parts.append(tag("rect", "", "band", **band))
            label = text(abridged(one_line(row.label), MAX_LABEL), self._left - 8, self._top + 17, "end")
            front += [tag("g", tooltip(row.label) + label), *parts]
            self._top += height
        for time, words in drawing.ticks(7):
            x = drawing.x(time)
            self._parts.append(tag("path", "", "rule", d=f"M{x:.1f} {top:.1f}V{self._top + 4:.1f}", stroke=RULE))
            anchor = "middle" if x < WIDTH - 80 or len(words) < 9 else "end"
            self._parts.append(text(words, x, self._top + 16, anchor, "faint"))
        self._parts += front
        self._top += 32

    def _draw_history(self, history: History, seconds: float) -> None:
        # The first bounds are often far off, and would flatten all else.
        early = sum(at <= history.values[0][0] for at, _ in history.bounds)
        bounds = history.bounds[max(early - 1, 0) :]
        amounts = sorted(value for _, value in (*history.values, *bounds))
        low, high = Fraction(amounts[0]), Fraction(amounts[-1])
        ending = f", and its bound {bounds[-1][1]} (dashed)" if bounds else ""
        self._add_line(f"The {history.title} {history.values[-1][1]}{ending}, over time")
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
            text(str(each), self._left - 8, y_of(each) + 4, "end", "faint")
            for each in dict.fromkeys((amounts[0], amounts[-1]))
        ]
        self._parts.append(text("0 s", self._left, bottom + 16, kind="faint"))
        self._parts.append(text(f"{seconds:.3g} s", self._x(1), bottom + 16, "end", "faint"))
        self._top = bottom + 28

    def save(self, path: str | os.PathLike[str]) -> None:
        """As SVG; or if the name ends in .html, as a page with search and zoom."""
        target = Path(path)
        if target.suffix.lower() in (".png", ".pdf", ".jpg", ".jpeg"):
            raise ModelError(f"a chart is written as SVG: name the file {target.with_suffix('.svg').name!r}")
        is_page = target.suffix.lower() in (".html", ".htm")
        replace(target, f"{chart_page(self._given, self._title, self._timeline) if is_page else self.svg}\n".encode())

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"Gantt({counted(self._total, 'task')} on {counted(len(self._rows), 'row')})"


def chart_of(problem: Problem, solution: Solution, given: Any, title: str | None) -> Gantt:
    if not isinstance(solution, Solution):
        raise TypeError(f"the result comes first: write m.gantt(result), {USAGE}")
    if isinstance(solution, Result) and not solution:
        raise ModelError(f"there is no solution to draw: the status is {solution.status.value!r}")
    known = len(solution._variables)
    later = [part for each in problem.declared.intervals for part in key_of(each)] if given is None else []
    check_owned(solution._variables, [*problem.variables[:known], *later])
    rows = Schedule(problem, solution._values or ()).rows(given)
    if not rows and given is None:
        raise ModelError("the model has no tasks to draw: make them with m.interval_var")
    timeline = problem.declared.timeline
    if not isinstance(solution, Result):
        return Gantt(rows, title, History(), 0, timeline)
    return Gantt(rows, title, solution._history, solution.stats.seconds, timeline)
