"""The two forms of a command's standard output: text, and JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any, TypeAlias

from attrs import asdict

from propsolve.cli.dialects import Dialect
from propsolve.solving.comparison import LevelComparison
from propsolve.solving.explanation import Explanation
from propsolve.solving.results import COUNTERS, Stats, Status, relative_gap
from propsolve.solving.run import Values
from propsolve.support.guard import FAULT, UNSUPPORTED
from propsolve.watching.summary import bound_lines, summary

JSON_VERSION = 1


class Text:
    """The output for people.

    If it `is_marked`, it follows the XCSP3 competition or MiniZinc, and all else is a comment of theirs.
    """

    def __init__(self, is_marked: bool) -> None:
        self.is_marked = is_marked
        self.explanation: list[str] = []
        self.standing: list[str] = []
        self.is_xcsp3 = True

    def comment(self, lines: Sequence[str]) -> None:
        mark = "" if not self.is_marked else "c " if self.is_xcsp3 else "% "
        print("\n".join(f"{mark}{line}" for line in lines), flush=True)

    def unread(self, reason: str, phase: str = "reading") -> None:
        if self.is_marked:
            print("s UNKNOWN" if self.is_xcsp3 else "=====UNKNOWN=====")
        self.comment([f"stopped by the {reason} while {phase}"])

    def search(self, dialect: Dialect, several: bool) -> None:
        dialect.print_search(several)
        self.standing = bound_lines(next(iter(dialect.scores()), None), dialect.bound())

    def explain(self, explanation: Explanation | str) -> None:
        self.explanation = str(explanation).splitlines()

    def conclude(self, stats: Stats, with_profile: bool) -> None:
        self.comment([*self.explanation, *self.standing, *summary(stats, with_profile)])

    def comparison(self, table: LevelComparison) -> None:
        print(table)

    def error(self, code: int, text: str) -> None:
        if self.is_marked and self.is_xcsp3 and code in (UNSUPPORTED, FAULT):
            print(f"s {'UNSUPPORTED' if code == UNSUPPORTED else 'UNKNOWN'}\nc {text}")


class Json:
    """The output for scripts: one object, however the command ends.

    Its `solutions` are printed as they come, so they take no memory.
    """

    def __init__(self) -> None:
        self.is_xcsp3 = True
        self.fields: dict[str, Any] = {}
        self.is_listing = self.is_closed = False

    def comment(self, lines: Sequence[str]) -> None:
        """Scripts have no use for them."""

    def close(self, **last: Any) -> None:
        fields = {**self.fields, **last}
        if self.is_listing:
            print(f"\n], {json.dumps(fields)[1:]}", flush=True)
        else:
            print(json.dumps({"version": JSON_VERSION, **fields}), flush=True)
        self.is_closed = True

    def unread(self, reason: str, phase: str = "reading") -> None:
        unknown = dict.fromkeys(("solution", "objective", "bound", "gap"))
        self.close(status=Status.UNKNOWN, **unknown, stats=self.plain(Stats(stopped_by=reason)))

    def search(self, dialect: Dialect, several: bool) -> None:
        last: list[Values] = []

        def show(values: Values) -> None:
            last[:] = [values]
            if several:
                opening = "," if self.is_listing else f'{{"version": {JSON_VERSION}, "solutions": ['
                print(f"{opening}\n{json.dumps(dialect.named(values))}", end="", flush=True)
                self.is_listing = True

        dialect.search(several, show)
        scores = dialect.scores()
        self.fields = {"status": dialect.status(), "objective": scores[0] if scores else None, "objectives": scores}
        self.fields |= {"bound": dialect.bound(), "gap": relative_gap(self.fields["objective"], dialect.bound())}
        if not several:
            self.fields["solution"] = dialect.named(last[0]) if last else None
        elif not last:
            self.fields["solutions"] = []

    def explain(self, explanation: Explanation | str) -> None:
        if isinstance(explanation, str):
            self.fields["explanation"] = {"minimal": False, "constraints": [], "note": explanation}
        else:
            rows = [{"constraint": repr(each.constraint), "name": each.name, "line": each.line} for each in explanation]
            self.fields["explanation"] = {"minimal": explanation.minimal, "constraints": rows}

    @staticmethod
    def plain(stats: Stats) -> dict[str, Any]:
        return {name: getattr(stats, name) for name in (*COUNTERS, "seconds", "complete", "stopped_by")}

    def conclude(self, stats: Stats, with_profile: bool) -> None:
        self.fields["stats"] = self.plain(stats)
        if with_profile and stats.profile:
            tables = {"levels": stats.profile.levels, "constraints": stats.profile.constraints}
            self.fields["profile"] = {name: [row._plain() for row in rows] for name, rows in tables.items()}
            self.fields["profile"]["backjumps"] = sorted(stats.profile.backjumps.items())
        self.close()

    def comparison(self, table: LevelComparison) -> None:
        self.close(values=table.values, levels=list(map(asdict, table)), skipped=table.skipped)

    def error(self, code: int, text: str) -> None:
        if not self.is_closed:
            self.close(status="unsupported" if code == UNSUPPORTED else "error", error=text)


Output: TypeAlias = Text | Json
