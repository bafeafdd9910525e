"""The variables of an instance: declaring them, and finding them by name."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from propcore.limits import Limits
from propsolve.expressions.base import Variable
from propsolve.formats.faults import MAX_ITEMS, Malformed, Unsupported
from propsolve.formats.xcsp3 import tokens
from propsolve.formats.xcsp3.document import Node
from propsolve.model import Model, state_of
from propsolve.support.ranges import Ranges

REFERENCE = re.compile(r"([^\[\]]+)((?:\[[^\[\]]*\])+)")


def select(array: Any, token: str) -> Any:
    """The index into `array` of a reference such as `x[2][]` or `x[0..3]`."""
    parts = re.findall(r"\[([^\]]*)\]", token)
    if len(parts) != array.ndim:
        raise Malformed(f"{token} needs {array.ndim} indices")
    index = []
    for part, length in zip(parts, array.shape, strict=True):
        low, high = tokens.interval(part) if part else (0, length - 1)
        if part and (low < 0 or high >= length):
            raise Malformed(f"{token} is outside its array, whose size is {list(array.shape)}")
        index.append(slice(low, high + 1) if not part or ".." in part else low)
    return (*index, ...)


def shape_of(node: Node) -> list[int]:
    size = node.attributes.get("size", "")
    if not re.fullmatch(r"(\s*\[\s*[0-9]+\s*\]){1,32}\s*", size):
        raise Malformed(f"the size of an <array> must look like [3][4], not {size[:40]!r}", node.line)
    with node.blamed():
        return [tokens.integer(length) for length in re.findall("[0-9]+", size)]


class Variables:
    """The variables, arrays and symbols that an instance declares.

    Symbols are numbered as they appear. A cell of an array that has no domain holds None.
    """

    def __init__(self, model: Model, limits: Limits) -> None:
        self.model = model
        self.limits = limits
        self.by_name: dict[str, Variable] = {}
        self.arrays: dict[str, Any] = {}
        self.symbols: dict[str, int] = {}
        self.symbolic: set[int] = set()
        # For `as`: the node that spells out the domain of each id.
        self.definitions: dict[str, Node] = {}

    def declare_all(self, section: Node) -> None:
        section.allow("var array")
        # Counted first, so that a refusal comes at once.
        cells = 0
        for node in section.children:
            cells += math.prod(max(length, 1) for length in shape_of(node)) if node.tag == "array" else 1
            if cells > MAX_ITEMS:
                raise Unsupported(f"more than {MAX_ITEMS:,} variables", node.line)
        for node in section.children:
            with node.blamed():
                self.declare(node)

    def declare(self, node: Node) -> None:
        is_array = node.tag == "array"
        node.allow("domain" if is_array else "", "type as size" if is_array else "type as", text=True)
        name = node.attributes.get("id", "")
        if not tokens.IDENTIFIER.fullmatch(name):
            raise Malformed(f"<{node.tag}> needs an id made of letters, digits and _, not {name!r}")
        if name in self.definitions:
            raise Malformed(f"{name} is declared twice")
        definition = node
        if "as" in node.attributes:
            if node.attributes["as"] not in self.definitions or node.text or node.children:
                raise Malformed(f"as={node.attributes['as']!r} must name an earlier variable, and stand alone")
            definition = self.definitions[node.attributes["as"]]
        self.definitions[name] = definition
        kind = definition.attributes.get("type", "integer")
        if node.attributes.get("type", kind) != kind:
            raise Malformed(f"{name} is not of the type of the variable that it copies")
        if definition.children and (not is_array or shape_of(node) != shape_of(definition)):
            raise Malformed(f"{name} is not of the size of the array whose domains it copies")
        if kind not in ("integer", "symbolic"):
            raise Unsupported(f"<{node.tag}> of type {kind}")
        if is_array:
            self.declare_array(name, shape_of(node), definition, kind == "symbolic")
        else:
            self.create(name, self.domain(definition.text, kind == "symbolic"), kind == "symbolic")

    def domain(self, text: str, symbolic: bool) -> Ranges:
        if not text:
            raise Malformed("the domain is empty")
        if symbolic:
            numbers = (self.symbols.setdefault(word, len(self.symbols)) for word in tokens.words(text))
            return tokens.union((number, number) for number in numbers)
        return tokens.integer_set(text)

    def create(self, name: str, domain: Ranges, symbolic: bool) -> Variable:
        variable = self.by_name[name] = state_of(self.model).new_variable(domain, name)
        if symbolic:
            self.symbolic.add(variable.position)
        self.limits.check()
        return variable

    def declare_array(self, name: str, shape: list[int], definition: Node, symbolic: bool) -> None:
        domains = [] if definition.children else [self.domain(definition.text, symbolic)]
        choice = np.full(shape, len(domains) - 1)
        for part in definition.all("domain", "for"):
            with part.blamed():
                domains.append(self.domain(part.text, symbolic))
                for token in tokens.words(part.attributes.get("for", "")) or [""]:
                    if token == "others":
                        choice[choice < 0] = len(domains) - 1
                    elif not REFERENCE.fullmatch(token) or token.split("[")[0] != definition.attributes["id"]:
                        raise Malformed(f"for={token!r} does not name cells of {name}")
                    elif (choice[select(choice, token)] >= 0).any():
                        raise Malformed(f"{token} is given a second domain")
                    else:
                        choice[select(choice, token)] = len(domains) - 1
        self.arrays[name] = np.empty(shape, object)
        for index, number in np.ndenumerate(choice):
            if number >= 0:
                label = name + "".join(f"[{place}]" for place in index)
                self.arrays[name][index] = self.create(label, domains[number], symbolic)
        state_of(self.model).note_array(self.arrays[name])

    def block(self, token: str) -> Any:
        """The part of an array that a reference names."""
        match = REFERENCE.fullmatch(token)
        if match is None or match[1] not in self.arrays:
            raise Malformed(f"unknown variable {token[:40]}")
        return self.arrays[match[1]][select(self.arrays[match[1]], token)]

    def expand(self, token: str) -> list[Variable]:
        if token in self.by_name:
            return [self.by_name[token]]
        block = self.block(token)
        if block.ndim == 0 and block.item() is None:
            raise Malformed(f"{token} has no domain")
        return [variable for variable in block.flat if variable is not None]
