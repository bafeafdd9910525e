"""Reads a whole FlatZinc file into a model, with its output and its search annotations."""

from __future__ import annotations

import re
from operator import attrgetter
from typing import NamedTuple

import cython
import numpy as np

from propcore.limits import Limits
from propsolve.errors import ModelError, RangeError, SizeError
from propsolve.expressions.base import Constraint, Expression
from propsolve.expressions.logic import Or
from propsolve.formats.faults import Malformed, Unsupported, blamed_on
from propsolve.formats.flatzinc import notes, syntax
from propsolve.formats.flatzinc.constraints import Calls, at_strength
from propsolve.formats.flatzinc.controls import Controls
from propsolve.formats.flatzinc.declarations import ANY_INTEGER, Marks, Type, check_axes, read_marks, read_type
from propsolve.formats.flatzinc.definitions import Definitions
from propsolve.formats.flatzinc.intervals import Intervals
from propsolve.formats.flatzinc.nodes import equal
from propsolve.formats.flatzinc.output import Output
from propsolve.formats.flatzinc.pacing import look, paced, within
from propsolve.formats.flatzinc.scope import Scope
from propsolve.formats.flatzinc.search import Plan, names_in
from propsolve.formats.flatzinc.sets import ARRAY_TO_SET, ValuesOf
from propsolve.formats.flatzinc.syntax import Call, Declaration, Document
from propsolve.formats.flatzinc.unbounded import Unbounded
from propsolve.formats.flatzinc.variables import Variables
from propsolve.formats.source import Source
from propsolve.model import Model, state_of
from propsolve.problem.statements import Place, Statements
from propsolve.support import ranges
from propsolve.support.garbage import without_collection

if not cython.compiled:
    from propsolve.formats.flatzinc.definitions import is_implication

ITEMS_BETWEEN_LOOKS = 64


class Instance(NamedTuple):
    """A FlatZinc file that has been read.

    The model counts the solutions that differ in a variable that is output, or that MiniZinc did not introduce.

    `printed` has the positions of the variables that are output.
    """

    model: Model
    outputs: list[Output]
    printed: frozenset[int]
    plan: Plan
    unbounded: Unbounded
    warnings: list[str]


class Reader:
    """Turns the items of a file into an `Instance`. `line` is that of the item at hand."""

    def __init__(self, path: str) -> None:
        self.path, self.line, self.visits = path, 1, 0

    def start(self, free_controls: frozenset[str]) -> None:
        self.model, self.scope, self.advice = Model(), Scope(), notes.Advice(self.path)
        self.contents = state_of(self.model)
        self.variables = Variables(self.contents, self.scope, self.state)
        self.calls = Calls(self.scope, self.advice)
        self.intervals = Intervals()
        self.controls = Controls(self.intervals, free_controls)
        # By the text that says them.
        self.types: dict[str, Type] = {}
        self.marks: dict[str, Marks] = {}
        self.introduced: list[int] = []
        # The constraints, and where each stands.
        self.stated: list[Expression] = []
        self.places: list[Place] = []
        # The constraint that defines an unbounded variable.
        self.results: dict[Expression, Expression] = {}

    def visit(self, line: int) -> None:
        self.line = line
        self.visits += 1
        if self.visits % ITEMS_BETWEEN_LOOKS == 0:
            look()

    def state(self, constraint: Expression) -> None:
        self.stated.append(constraint)
        self.places.append((self.path, self.line, False))

    def fill_model(self) -> None:
        """Give the model the constraints so far, in the order of their lines."""
        stated, places = self.stated, self.places
        lines = [place[1] for place in places]
        if lines != sorted(lines):
            order = np.argsort(lines, kind="stable").tolist()
            stated, places = [stated[each] for each in order], [places[each] for each in order]
        self.contents.statements = Statements()
        self.contents.statements.put(stated, places)

    def read(self, document: Document) -> Instance:
        """Reads again, which is rare, if a control Boolean turns out to be more than that."""
        free: frozenset[str] = frozenset()
        while True:
            self.start(free)
            outputs, plan = self.read_items(document)
            if not (misused := self.controls.misused(self.stated, self.contents.goals)):
                return self.finish(outputs, plan)
            free |= misused

    def read_items(self, document: Document) -> tuple[list[Output], Plan]:
        solve = document.solve
        scalars, arrays = self.declare(document.declarations)
        self.line = solve.line
        advised = notes.parse(solve.annotations)
        self.objective = solve.objective.strip()
        definers = self.definers_in(document.calls)
        printed = [each for each in paced((*scalars, *arrays)) if each.marks.is_output]
        printed.sort(key=attrgetter("line"))
        aliased = [each.value.strip() for each in paced(scalars) if each.value is not None]
        for name in paced({*paced(names_in(advised)), *aliased, *[each.name for each in paced(printed)]}):
            # These must stay variables, and so must the items of an array among them.
            for item in paced(self.scope.arrays.get(name.partition("[")[0].strip(), [name])):
                definers.pop(item.strip(), None)
        self.define(scalars, definers)
        for each in arrays:
            self.visit(each.line)
            self.variables.check_array(each, each.declared)
        self.state_calls(document.calls)
        outputs = [self.output(each) for each in printed]
        self.line = solve.line
        if solve.method != "satisfy":
            self.contents.set_goals((self.scope.terms[solve.objective],), solve.method == "maximize")
        self.fill_model()
        return outputs, Plan(advised, self.model, self.scope, self.advice, solve.line)

    def definers_in(self, calls: list[Call]) -> dict[str, Call]:
        found = {}
        for call in calls:
            call.is_used_up = False
            if call.annotations:
                self.visit(call.line)
                found[self.calls.annotations_of(call)[0]] = call
            if call.name == ARRAY_TO_SET:
                found[call.arguments.rpartition(",")[2].strip()] = call
        return found

    def state_calls(self, calls: list[Call]) -> None:
        for call in calls:
            if not call.is_used_up:
                self.visit(call.line)
                name, strength = self.calls.annotations_of(call) if call.annotations else ("", None)
                constraint = self.calls.constraint(call)
                if strength:
                    constraint = at_strength(constraint, strength)
                self.state(constraint)
                if name and (x := self.scope.terms.get(name)) in self.variables.unbounded:
                    self.results[x] = constraint

    def declare(self, declarations: list[Declaration]) -> tuple[list[Declaration], list[Declaration]]:
        """Reads the parameters. Returns the single variables, and the arrays of them."""
        scope = self.scope
        names = scope.types
        scalars: list[Declaration] = []
        arrays: list[Declaration] = []
        for each in declarations:
            self.visit(each.line)
            if each.type not in self.types:
                self.types[each.type] = read_type(each.type.strip(), scope)
            if each.annotations not in self.marks:
                self.marks[each.annotations] = read_marks(each.annotations, scope, self.advice, each.line)
            each.declared = declared = self.types[each.type]
            each.marks = self.marks[each.annotations]
            if each.name in names:
                raise Malformed(f"{each.name} is declared twice")
            names[each.name] = declared.text
            if declared.kind == "float":
                if declared.is_variable:
                    raise Unsupported(f"{each.name} is a float variable, and propsolve has no floats")
            elif declared.length is not None:
                self.variables.list_array(each, declared)
                if declared.is_variable:
                    arrays.append(each)
                else:
                    self.variables.check_array(each, declared)
            elif declared.is_variable:
                scalars.append(each)
            else:
                self.variables.assign(each, declared)
        return scalars, arrays

    def create(self, declaration: Declaration) -> Expression:
        before = len(self.contents.variables)
        x = self.variables.create(declaration.name, declaration.declared)
        if declaration.marks.is_introduced:
            self.introduced += range(before, len(self.contents.variables))
        return x

    def is_defined(self, declaration: Declaration, call: Call | None) -> bool:
        kind = declaration.declared.kind
        if call is None:
            return False
        if kind == "varset":
            is_bounded = declaration.declared.domain != ANY_INTEGER
            return call.name == ARRAY_TO_SET and declaration.marks.is_introduced and is_bounded
        if not is_implication(call):
            return True
        return kind == "bool" and declaration.marks.is_introduced and declaration.name not in self.controls.free

    def define(self, scalars: list[Declaration], definers: dict[str, Call]) -> None:
        """Gives each name a variable or an expression."""
        later = []
        for each in scalars:
            self.visit(each.line)
            if each.value is None and not self.is_defined(each, definers.get(each.name)):
                self.create(each)
            else:
                later.append(each)
        self.intervals.update(self.variables.unbounded)
        definitions = Definitions(self.calls, self.intervals)
        # MiniZinc declares a result after its operands. Where it has not, the variable stays.
        for each in later:
            self.visit(each.line)
            if each.value is not None:
                self.variables.assign(each, each.declared)
            else:
                call = definers[each.name]
                is_set = each.declared.kind == "varset"
                call.is_used_up = self.define_set(call, each) if is_set else self.define_by(call, each, definitions)

    def define_set(self, call: Call, declaration: Declaration) -> bool:
        """As `define_by`, for what `array2set` gives."""
        items, _, name = call.arguments.rpartition(",")
        try:
            xs = self.scope.lookups["var[]"][items] if name.strip() == declaration.name else None
        except Malformed:
            xs = None
        if xs is None:
            self.create(declaration)
            return False
        self.line = call.line
        self.variables.bind(declaration.name, "varset", ValuesOf(xs, declaration.declared.domain, declaration.name))
        for x in paced(xs):
            self.variables.restrict(x, "var", declaration.declared.domain)
        return True

    def define_by(self, call: Call, declaration: Declaration, definitions: Definitions) -> bool:
        """False if the call is still to be read as a constraint."""
        name, declared = declaration.name, declaration.declared
        value = definitions.value(name, call)
        is_control = is_implication(call)
        if is_control and not isinstance(value, Constraint):
            value = None
        strength = self.calls.annotations_of(call)[1]
        self.line = call.line
        if value is not None and definitions.can_replace(value, declared, strength):
            self.variables.bind(name, declared.kind, value)
            if declared.kind != "bool" and not definitions.implies(value, declared.domain):
                self.variables.restrict(value, declared.kind, declared.domain)
        else:
            x = self.create(declaration)
            if x in self.variables.unbounded:
                self.intervals[x] = self.variables.unbounded[x]
            if value is None:
                return False
            constraint = at_strength(equal(value, x), strength)
            self.state(constraint)
            if x in self.variables.unbounded:
                self.results[x] = constraint
            is_hidden = declaration.marks.is_introduced or name == self.objective
            if is_hidden and definitions.implies(value, declared.domain) and self.intervals.is_total(value):
                self.controls.named[x] = value, constraint
        if is_control:
            self.controls.nodes[name] = self.scope.flags[name]
        return True

    def output(self, declaration: Declaration) -> Output:
        self.visit(declaration.line)
        name, declared, axes = declaration.name, declaration.declared, declaration.marks.axes
        check_axes(axes, declared.length)
        if declared.length is None:
            return Output(name, declared.kind, (), [self.scope.lookups[declared.kind][name]])
        return Output(
            name, declared.kind, axes or (((1, declared.length),),), self.scope.lookups[f"{declared.kind}[]"][name]
        )

    def finish(self, outputs: list[Output], plan: Plan) -> Instance:
        model = self.model
        for each in outputs:
            if each.axes and each.kind != "varset":
                items = np.fromiter(each.items, object, len(each.items))
                state_of(model).note_array(items.reshape(list(map(ranges.size, each.axes))))
        unbounded = Unbounded(self.variables.unbounded, self.stated)
        if not unbounded.settle(self.results):
            self.state(Or())
            self.fill_model()
        printed = frozenset(x.position for each in paced(outputs) for x in each.variables())
        self.contents.hidden = frozenset(self.introduced) - printed
        for each in paced(outputs):
            each.name_the_items()
        return Instance(model, outputs, printed, plan, unbounded, list(self.advice.messages.values()))


@without_collection()
def read_flatzinc(source: Source, limits: Limits) -> Instance:
    reader = Reader(source.name)
    with within(limits), blamed_on(source.name):
        try:
            if re.match(r"[ \t\n]*+\{", source.text):
                raise Unsupported("this is JSON; propsolve reads FlatZinc in its text form", 1)
            return reader.read(Document(source.text))
        except (Malformed, ModelError) as error:
            line = getattr(error, "line", None) or reader.line
            opening = source.text[: syntax.BLOCK]
            if source.name.lower().endswith(".py") or re.search(r"^(import|from) \w", opening, re.MULTILINE):
                raise Malformed("this is a Python program, not XCSP3 or FlatZinc: run it with python", line) from None
            if "\x1b[" in opening:
                raise Malformed("it holds a terminal's colour codes: have MiniZinc write it, with -c", line) from None
            if syntax.looks_like_minizinc(source.text) or source.name.lower().endswith(".mzn"):
                advice = "this looks like a MiniZinc model, not FlatZinc: run it with minizinc --solver propsolve"
                raise Malformed(f"{advice} ({error})", line) from None
            kind = Unsupported if isinstance(error, Unsupported | RangeError | SizeError) else Malformed
            raise kind(str(error), line) from None
