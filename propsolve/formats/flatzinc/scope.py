"""What the text of an argument stands for. Each type has its own dictionary, so a look-up is also the type check."""

from __future__ import annotations

import heapq
import re
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from propcore.constants import END, LIMIT
from propsolve.constraints.tables import Rows
from propsolve.expressions.base import Constant, Expression
from propsolve.expressions.element import LONGEST_INLINE, shared_array
from propsolve.expressions.sets import SetExpression
from propsolve.formats import faults
from propsolve.formats.faults import Malformed, Unsupported
from propsolve.formats.flatzinc.pacing import BATCH, look, paced
from propsolve.formats.flatzinc.syntax import BLOCK, blocks, excerpt, split_list
from propsolve.model import MAX_ELEMENTS
from propsolve.support import ranges
from propsolve.support.ranges import Ranges

FALSE, TRUE = Constant((), 0), Constant((), 1)
INTEGER = re.compile(r"[+-]?(?:([0-9]++)|0x[0-9a-fA-F]++|0o[0-7]++)")
FLOAT = re.compile(r"[+-]?\d++(?:\.\d++(?:[eE][+-]?\d++)?|[eE][+-]?\d++)")
# Decimal integers that are surely in range, between commas.
PLAIN_INTEGERS = re.compile(r"\s*+-?[0-9]{1,18}+\s*+(?:,\s*+-?[0-9]{1,18}+\s*+)*+", re.ASCII)
ACCESS = re.compile(r"(\w++)\s*+\[([^\[\]]*+)\]")
INFINITIES = {"infinity": END, "+infinity": END, "-infinity": -END}
MAX_DIGITS = 100


def members(values: Ranges) -> list[int]:
    if (size := ranges.size(values)) > MAX_ELEMENTS:
        raise Unsupported(f"a set of more than {MAX_ELEMENTS:,} values where they must be listed")
    return list(ranges.values(values) if size < BATCH else paced(ranges.values(values)))


def union(sets: list[Ranges]) -> Ranges:
    """As `ranges.merged`, without one long sort."""
    return ranges.merged_in_order(paced(heapq.merge(*sets)))


class Cells:
    """The cells of a table, by rows. The tables that name one array share their rows, and the work on them."""

    def __init__(self, values: tuple[int, ...]) -> None:
        self.values = np.fromiter(paced(values), np.int64, len(values))
        self.by_width: dict[int, Rows] = {}

    def rows(self, width: int) -> Rows:
        if width not in self.by_width:
            if not width or len(self.values) % width:
                raise Malformed(f"the {len(self.values)} cells of the table do not make rows of {width}")
            self.by_width[width] = Rows(self.values.reshape(-1, width))
        return self.by_width[width]


class Lookup(dict[str, Any]):
    """The values of the texts of one type, each read when first met.

    An array literal seldom comes twice, so it is not kept.
    """

    __slots__ = ("read",)

    def __init__(self, read: Callable[[str], Any]) -> None:
        self.read = read

    def __missing__(self, text: str) -> Any:
        bare = text.strip()
        if bare[:1] == "[":
            return self.read(bare)
        value = self[text] = self.read(text) if len(bare) == len(text) else self[bare]
        return value


class Scope:
    """The names that a file has declared so far.

    `lookups` has the dictionary of each type: "int" and "set" are fixed, and "var[]" is an array of "var".
    """

    def __init__(self) -> None:
        # The declared type of each name, and the text of each item of an array.
        self.types = {"true": "bool", "false": "bool"}
        self.arrays: dict[str, list[str]] = {}
        self.ints, self.terms, self.flags = Lookup(self.read_int), Lookup(self.read_term), Lookup(self.read_flag)
        self.sets, self.set_terms = Lookup(self.read_set), Lookup(self.read_set_term)
        self.lookups = {"int": self.ints, "var": self.terms, "bool": self.flags}
        self.lookups |= {"set": self.sets, "varset": self.set_terms, "anyset": Lookup(self.read_any_set)}
        self.lookups |= {f"{kind}[]": self.arrays_of(lookup) for kind, lookup in self.lookups.items()}
        self.lookups["cells"] = Lookup(lambda text: Cells(self.lookups["int[]"][text]))
        self.lookups["items"] = Lookup(self.read_items)
        self.flags.update(true=TRUE, false=FALSE)

    def arrays_of(self, lookup: Lookup) -> Lookup:
        item_of, listed = lookup.__getitem__, self.listed
        return Lookup(lambda text: tuple(map(item_of, paced(listed(text)))))

    def read_items(self, text: str) -> Any:
        """Those of an element constraint."""
        terms = self.lookups["var[]"][text]
        if len(terms) > LONGEST_INLINE and set(map(type, paced(terms))) == {Constant}:
            return shared_array(tuple([each.value for each in paced(terms)]))
        return terms

    def listed(self, text: str) -> list[str]:
        """The text of each item of an array, given by its name or as a literal."""
        if text[:1] == "[" and text[-1] == "]":
            if len(items := split_list(text[1:-1])) > faults.MAX_ITEMS:
                raise Unsupported(f"an array of more than {faults.MAX_ITEMS:,} items")
            return items
        if text not in self.arrays:
            self.refuse(text, "an array")
        return self.arrays[text]

    def accessed(self, text: str) -> str | None:
        """The item that `xs[3]`, a form of FlatZinc 1.x, stands for."""
        if (found := ACCESS.fullmatch(text)) is None:
            return None
        items = self.listed(found[1])
        if not (index := INTEGER.fullmatch(found[2].strip())) or not 1 <= self.ints[index[0]] <= len(items):
            raise Malformed(f"the index of {excerpt(text)} is not a number in 1..{len(items)}")
        item = items[self.ints[index[0]] - 1].strip()
        return None if item == text else item

    def refuse(self, text: str, expected: str) -> NoReturn:
        if FLOAT.match(text) or "float" in self.types.get(text, ""):
            raise Unsupported(f"{excerpt(text)} is a float, and propsolve has no floats")
        if text in self.types:
            raise Malformed(f"expected {expected}, but {text} is declared as {self.types[text]}")
        if text.isidentifier():
            raise Malformed(f"unknown variable or parameter {text[:100]}")
        raise Malformed(f"expected {expected}, not {excerpt(text)}")

    def read_int(self, text: str) -> int:
        if found := INTEGER.fullmatch(text):
            value = END if len(text) > MAX_DIGITS else int(text, 10 if found[1] else 0)
            if abs(value) > LIMIT:
                raise Unsupported(f"the integer {excerpt(text)} is beyond ±(2**62 - 1)")
            return value
        if item := self.accessed(text):
            return self.ints[item]
        self.refuse(text, "a fixed integer")

    def read_term(self, text: str) -> Expression:
        """A Boolean can stand for an integer."""
        if text in self.flags:
            return self.flags[text]
        if text in self.ints or INTEGER.fullmatch(text):
            return Constant((), self.ints[text])
        if item := self.accessed(text):
            return self.terms[item]
        self.refuse(text, "an integer")

    def read_flag(self, text: str) -> Expression:
        if item := self.accessed(text):
            return self.flags[item]
        self.refuse(text, "a Boolean")

    def listed_set(self, text: str) -> Ranges:
        """MiniZinc lists every value of a domain that has a hole, so these can be most of a file."""
        if len(text) < BLOCK or "[" in text:
            return ranges.of_values(map(self.ints.__getitem__, paced(split_list(text))))
        parts = []
        for block in blocks(text.rstrip().removesuffix(","), ","):
            read: Callable[[str], int] = int if PLAIN_INTEGERS.fullmatch(block) else self.ints.__getitem__
            parts.append(ranges.of_array(np.array(list(map(read, block.split(","))), np.int64)))
        return union(parts)

    def read_set(self, text: str) -> Ranges:
        if text[:1] == "{" and text[-1] == "}" and "{" not in text[1:]:
            return self.listed_set(text[1:-1])
        low, dots, high = text.partition("..")
        if dots and text[0] not in "[{":
            low, high = low.strip(), high.strip()
            return ranges.merged([(INFINITIES.get(low) or self.ints[low], INFINITIES.get(high) or self.ints[high])])
        if item := self.accessed(text):
            return self.sets[item]
        self.refuse(text, "a fixed set")

    def read_set_term(self, text: str) -> SetExpression:
        if item := self.accessed(text):
            return self.set_terms[item]
        if text not in self.sets and text[:1] != "{" and ".." not in text:
            self.refuse(text, "a set")
        look()
        return SetExpression(dict.fromkeys(members(self.sets[text]), TRUE))

    def read_any_set(self, text: str) -> SetExpression | Ranges:
        """A fixed set stays as its ranges, so it may have any size."""
        name = self.accessed(text) or text
        return self.set_terms[name] if name in self.set_terms and name not in self.sets else self.sets[name]
