"""Cuts FlatZinc into items. Their parts stay text until a `Scope` is asked what they stand for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.pacing import look, paced

# A longer text is cut into blocks of about this many characters, with a look at the limits for each.
BLOCK = 1 << 16

COMMENT_OR_STRING = re.compile(r'%[^\n]*|"(?:[^"\\\n]|\\.)*+("?)')
CONSTRAINT = re.compile(r"constraint\s++(\w++)\s*+\(([^)]*+)\)\s*+(::.*|)", re.DOTALL)
DECLARATION = re.compile(r"([^:]++):\s*+([A-Za-z_]\w*+)\s*+(::[^=]*+|)(?:=(.*))?", re.DOTALL)
PREDICATE = re.compile(r"predicate\s++\w++\s*+\([^()]*+\)\s*+")
SOLVE = re.compile(r"solve\b")
METHOD = re.compile(r"\b(?:satisfy(?=\s*+$)|minimize|maximize)\b")
# Runs to the next comma that is outside brackets and braces.
LIST_ITEM = re.compile(r"(?:[^,\[{]++|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|\{[^{}]*+\})++")
MINIZINC_ONLY = re.compile(
    r"\b(?:include|output|enum|function|forall|exists|where|let)\b|\bsum\s*+\(|\s(?:[<>*+]|[!<>=]=|/\\|\\/)\s"
    r"|\bconstraint\s++\w++\s*+[\[=<>!*+]|\.\.[a-hj-zA-Z]"
)


class Declaration:
    """The item that declares a parameter or a variable, as text. The reader adds what its type and annotations say."""

    def __init__(self, type: str, name: str, annotations: str, value: str | None, line: int) -> None:
        self.type = type
        self.name = name
        self.annotations = annotations
        self.value = value
        self.line = line
        self.declared: Any = None
        self.marks: Any = None


class Call:
    """A constraint item, as text. It `is_used_up` once it has taken the place of the variable that it defines."""

    def __init__(self, name: str, arguments: str, annotations: str, line: int) -> None:
        self.name = name
        self.arguments = arguments
        self.annotations = annotations
        self.line = line
        self.is_used_up = False


class Solve(NamedTuple):
    """The solve item, as text."""

    annotations: str
    method: str
    objective: str
    line: int


def excerpt(text: str) -> str:
    words = " ".join(text[:400].split())
    return f"'{words[:60]}...'" if len(words) > 60 else f"'{words}'"


def blocks(text: str, separator: str) -> Iterator[str]:
    """The text, cut at some of its separators, which are left out."""
    start = 0
    while (end := text.find(separator, start + BLOCK)) >= 0:
        look()
        yield text[start:end]
        start = end + 1
    yield text[start:]


def split(text: str, separator: str) -> list[str]:
    if len(text) < BLOCK:
        return text.split(separator)
    return [part for block in blocks(text, separator) for part in block.split(separator)]


def without_comments(text: str) -> str:
    """Strings are emptied too: no annotation that we use has one, and they can hold any delimiter."""

    def kept_parts() -> Iterator[str]:
        # `find` is many times faster than a search for the pattern, and one line may be most of the file.
        start, places = 0, {mark: text.find(mark) for mark in '%"'}
        while places := {
            mark: place
            for mark, known in places.items()
            if (place := text.find(mark, start) if 0 <= known < start else known) >= 0
        }:
            found = COMMENT_OR_STRING.match(text, min(places.values()))
            assert found is not None
            yield text[start : found.start()] + ("" if found[1] is None else f'"{found[1]}')
            start = found.end()
        yield text[start:]

    return "".join(paced(kept_parts()))


def looks_like_minizinc(text: str) -> bool:
    return MINIZINC_ONLY.search(without_comments(text[:100_000])) is not None


def flat_parts(text: str) -> list[str]:
    """As `split_list`, where there are only arrays of plain items and no spaces. It is empty for any other text."""
    parts = []
    start = depth = place = 0
    for mark in text:
        if mark in "[]":
            depth += 1 if mark == "[" else -1
            if not 0 <= depth <= 1:
                return []
        elif mark == "," and not depth:
            if place == start:
                return []
            parts.append(text[start:place])
            start = place + 1
        elif mark <= " " or mark >= "{":
            return []
        place += 1
    if depth or place == start:
        return []
    parts.append(text[start:])
    return parts


def split_list(text: str) -> list[str]:
    """The items between commas, with their spaces. An empty one is for the caller to refuse."""
    if "[" not in text and "{" not in text:
        parts = text.split(",") if len(text) < BLOCK else split(text, ",")
        # The grammar allows a comma after the last item.
        if not parts[len(parts) - 1].strip():
            parts.pop()
        return parts
    if len(text) < BLOCK and (parts := flat_parts(text)):
        return parts
    parts = LIST_ITEM.findall(text) if len(text) < BLOCK else [found[0] for found in paced(LIST_ITEM.finditer(text))]
    if (joined := ",".join(parts)) != text and joined + "," != text:
        raise Malformed(f"a bracket or an item is missing in {excerpt(text)}")
    return parts if parts and not parts[len(parts) - 1].isspace() else parts[: len(parts) - 1]


def name_end(text: str, start: int, end: int) -> int:
    """Where the ASCII name that begins at `start` ends."""
    for place in range(start, end):
        mark = text[place]
        if not ("a" <= mark <= "z" or "A" <= mark <= "Z" or mark == "_" or ("0" <= mark <= "9" and place > start)):
            return place
    return end


class Document:
    """A file cut into its declarations, its calls and its solve item.

    Items that are spaced as MiniZinc writes them are cut straight from the text. Patterns take the others.
    """

    def __init__(self, text: str) -> None:
        self.declarations: list[Declaration] = []
        self.calls: list[Call] = []
        # Few types, annotations and predicates differ, so each is kept once.
        self.shared: dict[str, str] = {}
        self.solve: Solve = self.cut(without_comments(text))

    def cut(self, text: str) -> Solve:
        solve = None
        start = next_look = 0
        # The line at `start`, and that of the last item.
        line = last_line = 1
        while start < len(text):
            if start >= next_look:
                look()
                next_look = start + BLOCK
            mark = text[start]
            if mark.isspace():
                line += 1 if mark == "\n" else 0
                start += 1
                continue
            end = text.find(";", start)
            if end < 0:
                shown = excerpt(text[start:])
                raise Malformed(f"the file ends in {shown}, with no semicolon: it is cut off, or not FlatZinc", line)
            if solve is not None:
                raise Malformed(f"{excerpt(text[start:end])} comes after the solve item, which must be the last", line)
            if not (self.take_plain_call(text, start, end, line) or self.take_plain_variable(text, start, end, line)):
                solve = self.take(text[start:end], line)
            last_line = line
            if text.find("\n", start, end) >= 0:
                line += text.count("\n", start, end)
            start = end + 1
        if solve is None:
            raise Malformed("there is no solve item: the file is cut off, or not FlatZinc", last_line)
        return solve

    def share(self, part: str) -> str:
        return self.shared.setdefault(part, part)

    def take_plain_call(self, text: str, start: int, end: int, line: int) -> bool:
        if text[start] != "c" or not text.startswith("constraint ", start):
            return False
        opening = name_end(text, start + 11, end)
        closing = text.find(")", opening, end)
        if opening == start + 11 or text[opening] != "(" or closing < 0 or text.find("(", opening + 1, closing) >= 0:
            return False
        if closing + 1 < end and not text.startswith("::", closing + 1):
            return False
        name = self.share(text[start + 11 : opening])
        self.calls.append(Call(name, text[opening + 1 : closing], text[closing + 1 : end], line))
        return True

    def take_plain_variable(self, text: str, start: int, end: int, line: int) -> bool:
        colon = text.find(": ", start, end) if text.startswith("var ", start) else -1
        if colon < 0 or text.find(":", start, colon) >= 0 or text.find("=", colon, end) >= 0:
            return False
        stop = name_end(text, colon + 2, end)
        rest = stop + 1 if text[stop] == " " else stop
        if stop == colon + 2 or (rest < end and not text.startswith("::", rest)):
            return False
        name, annotations = text[colon + 2 : stop], self.share(text[rest:end])
        self.declarations.append(Declaration(self.share(text[start:colon]), name, annotations, None, line))
        return True

    def take(self, item: str, line: int) -> Solve | None:
        if not item.startswith(("predicate", "solve", "constraint")):
            if (found := DECLARATION.fullmatch(item)) is None:
                raise Malformed(f"expected a declaration, a constraint or a solve item, not {excerpt(item)}", line)
            self.declarations.append(Declaration(found[1], found[2], found[3], found[4], line))
        elif (found := CONSTRAINT.fullmatch(item)) and "(" not in found[2]:
            self.calls.append(Call(found[1], found[2], found[3], line))
        else:
            return self.other_item(item, line)
        return None

    def other_item(self, item: str, line: int) -> Solve | None:
        """A predicate declaration says nothing that its calls do not."""
        # The method is near the end, after annotations that may be long.
        if SOLVE.match(item) and (found := METHOD.search(item, max(len(item) - BLOCK, 0)) or METHOD.search(item)):
            return Solve(item[len("solve") : found.start()], found[0], item[found.end() :], line)
        if not PREDICATE.fullmatch(item):
            raise Malformed(f"{excerpt(item)} is not well formed, or lacks its semicolon", line)
        return None
