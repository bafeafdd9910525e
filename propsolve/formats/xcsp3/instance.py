"""Reads a whole XCSP3 instance into a model, and spells its solutions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from propcore.limits import Limits
from propsolve.expressions.base import Expression, as_condition
from propsolve.expressions.logic import And
from propsolve.formats.faults import Malformed, Unsupported, blamed_on
from propsolve.formats.source import Source
from propsolve.formats.xcsp3 import logic, templates
from propsolve.formats.xcsp3.constraints import READERS
from propsolve.formats.xcsp3.document import Node, parse
from propsolve.formats.xcsp3.objectives import goals_in
from propsolve.formats.xcsp3.terms import Terms
from propsolve.formats.xcsp3.variables import Variables
from propsolve.model import Model, state_of
from propsolve.problem.statements import Statement
from propsolve.support.containers import flatten


def conjunction(statements: list[Statement]) -> Expression:
    return statements[0].constraint if len(statements) == 1 else And(each.constraint for each in statements)


class Instance:
    """An XCSP3 file that has been read: its `model`, and the names under which solutions are printed."""

    def __init__(self, path: str, root: Node, limits: Limits) -> None:
        self.path = path
        self.model = Model()
        self.limits = limits
        self.variables = Variables(self.model, limits)
        sections = self.sections(root)
        self.variables.declare_all(sections["variables"])
        self.terms = Terms(self.variables)
        if "constraints" in sections:
            for node in self.members(sections["constraints"]):
                state_of(self.model).statements.extend(self.statements(node, None))
        if "objectives" in sections:
            state_of(self.model).goals = tuple(goals_in(sections["objectives"], self.terms))
        # XCSP3 solvers write * for a variable that nothing mentions, and count such a solution once.
        state_of(self.model).optional = frozenset(
            x.position for x in self.model.variables if x not in self.terms.mentioned
        )
        state_of(self.model).symbols = tuple(self.variables.symbols), frozenset(self.variables.symbolic)
        self.names = [x.name for x in self.model.variables]
        self.listed_names = escape(" ".join(self.names), quote=False)

    @staticmethod
    def sections(root: Node) -> dict[str, Node]:
        if root.tag != "instance" or root.attributes.get("format") != "XCSP3":
            if any(child.tag == "presentation" for child in root.children):
                raise Unsupported("the XCSP 2.1 format; convert the file to XCSP3", root.line)
            raise Malformed('not an XCSP3 file: it must start with <instance format="XCSP3" ...>', root.line)
        # Annotations are advice on search, and change no answer.
        root.allow("variables constraints objectives annotations", "format type")
        kind = root.attributes.get("type")
        if kind is None:
            raise Malformed('<instance> needs type="CSP" or type="COP"', root.line)
        if kind not in ("CSP", "COP"):
            raise Unsupported(f"<instance> of type {kind}", root.line)
        sections: dict[str, Node] = {}
        for child in root.children:
            if sections.setdefault(child.tag, child) is not child:
                raise Malformed(f"a second <{child.tag}>", child.line)
        if "variables" not in sections:
            raise Malformed("<instance> has no <variables>", root.line)
        if ("objectives" in sections) != (kind == "COP"):
            raise Malformed("an instance has <objectives> exactly if its type is COP", root.line)
        return sections

    def members(self, node: Node) -> Iterable[Node]:
        """The constraints whose conjunction the node is."""
        if node.tag == "group":
            return templates.group(node, self.variables)
        if node.tag == "slide":
            return templates.slide(node, self.variables)
        node.allow("*")
        return node.children

    def statements(self, node: Node, inherited_name: str | None) -> list[Statement]:
        """What an element of <constraints> says. An `id` names all that is inside it."""
        self.limits.check()
        name = node.attributes.get("id", inherited_name)
        node, reify = logic.reification(node, self.terms)
        found = []
        if node.tag in ("block", "and", "group", "slide"):
            for member in self.members(node):
                found += self.statements(member, name)
        elif node.tag in logic.CONNECTIVES:
            connect = logic.connective(node)
            operands = [conjunction(self.statements(child, name)) for child in node.children]
            found.append(Statement(connect(*operands), name, self.path, node.line))
        elif node.tag in READERS:
            with node.blamed():
                for each in flatten(READERS[node.tag](node, self.terms)):
                    found.append(Statement(as_condition(each), name, self.path, node.line))
            self.terms.check_numerals(node, (each.constraint for each in found))
        else:
            raise Unsupported(f"the constraint <{node.tag}>", node.line)
        return [Statement(reify(conjunction(found)), name, self.path, node.line)] if reify else found

    def spelt(self, values: Sequence[int], starred: Iterable[int] = ()) -> list[int | str]:
        """With symbols by their names, and "*" where any value will do."""
        items: list[int | str] = list(values)
        symbols = list(self.variables.symbols)
        for position in self.variables.symbolic:
            items[position] = symbols[values[position]]
        for position in starred:
            items[position] = "*"
        return items

    def instantiation(self, values: Sequence[int], cost: str = "", starred: Iterable[int] = ()) -> list[str]:
        """A solution as the lines of an <instantiation> element."""
        words = escape(" ".join(map(str, self.spelt(values, starred))), quote=False)
        return [
            '<instantiation type="solution"' + (f' cost="{cost}">' if cost else ">"),
            f"  <list> {self.listed_names} </list>",
            f"  <values> {words} </values>",
            "</instantiation>",
        ]


def read_instance(source: Source, limits: Limits) -> Instance:
    with blamed_on(source.name):
        return Instance(source.name, parse(source.text, limits), limits)
