"""A whole model as the text of an instance."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np

from propcore.constants import STAR
from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.counting import NValues
from propsolve.constraints.tables import Table
from propsolve.errors import UnsupportedError
from propsolve.expressions import walk
from propsolve.expressions.arithmetic import Extremum, Linear, Min
from propsolve.expressions.base import Constant, Constraint, Expression, Variable
from propsolve.expressions.logic import And, Comparison, InRanges
from propsolve.formats.xcsp3.writer.conditions import has_element, sum_parts
from propsolve.formats.xcsp3.writer.elements import write_element
from propsolve.formats.xcsp3.writer.names import Names
from propsolve.formats.xcsp3.writer.notation import Notation, written
from propsolve.formats.xcsp3.writer.rewriting import has_simpler_form, simpler
from propsolve.formats.xcsp3.writer.xml_writer import section
from propsolve.model import Model, state_of
from propsolve.problem.snapshot import Goal
from propsolve.translate.forms import linear_form

MAX_NAMED = 10


def refuse_code(model: Model) -> None:
    """Name every constraint that only Python can evaluate."""

    def is_code(node: Expression) -> bool:
        return written.dispatch(type(node)) is written.dispatch(object) and not has_simpler_form(node)

    statements = state_of(model).hard_and_soft()
    places = [(each.constraint, f"{each.file}, line {each.line}") for each in statements]
    places += [(goal.expression, "the objective") for goal in state_of(model).goals]
    if any(map(is_code, walk.postorder(root for root, _ in places))):
        found = [f"{node!r} ({place})" for root, place in places for node in walk.postorder([root]) if is_code(node)]
        more = f" and {len(found) - MAX_NAMED} more" if len(found) > MAX_NAMED else ""
        raise UnsupportedError(f"XCSP3 has no form for {'; '.join(found[:MAX_NAMED])}{more}: state it as a ps.Table")


def keeps_symbols(model: Model) -> bool:
    """Whether the symbolic variables are still only told equal or different, and not computed with."""
    symbols, symbolic = state_of(model).symbols
    problem = state_of(model).problem()

    def is_symbolic(node: Expression) -> bool:
        return type(node) is Variable and node.position in symbolic

    def allows(node: Expression) -> bool:
        if isinstance(node, Comparison) and node.symbol in ("==", "!="):
            return all(is_symbolic(x) or (type(x) is Constant and 0 <= x.value < len(symbols)) for x in node.args)
        if isinstance(node, Table):
            cells = node.rows.matrix[node.rows.matrix != STAR]
            return all(map(is_symbolic, node.args)) and bool(((cells >= 0) & (cells < len(symbols))).all())
        is_plain = isinstance(node, InRanges) or (isinstance(node, AllDifferent) and not node.excepted)
        return is_plain and all(map(is_symbolic, node.args))

    if not symbolic or any(map(is_symbolic, [*problem.constraints, *(goal.expression for goal in problem.goals)])):
        return False
    return all(allows(node) for node in problem.nodes() if any(map(is_symbolic, node.args)))


def write_tables(tables: Sequence[Table], notation: Notation) -> None:
    """Tables with the same rows, as one group."""
    scopes = [notation.variables(notation.defined(each.args)) for each in tables]
    first = tables[0]
    symbols = notation.names.symbols if getattr(first.args[0], "position", None) in notation.names.symbolic else None
    rows = np.unique(first.rows.matrix, axis=0)
    cells = {STAR: "*", **dict(enumerate(symbols or ()))}
    text = "".join(f"({','.join([cells.get(cell) or str(cell) for cell in row])})" for row in rows.tolist())
    tuples = {"conflicts" if first.forbidden else "supports": text}
    if len(tables) == 1:
        notation.add("extension", list=scopes[0], **tuples)
        return
    template = notation.element("extension", list=" ".join(f"%{place}" for place in range(len(first.args))), **tuples)
    notation.lines += section("group", [*template, *(f"<args> {scope} </args>" for scope in scopes)])
    notation.mention(" ".join(scopes))


def write_constraints(constraints: Iterable[Expression], notation: Notation) -> None:
    stack = list(constraints)[::-1]
    while stack:
        node = stack.pop()
        if isinstance(node, And):
            stack += node.parts()[::-1]
        elif isinstance(node, Table) and len(node.args) > 1 and len(node.rows.matrix):
            tables = [node]
            while stack and isinstance(same := stack[-1], Table) and same.rows is node.rows:
                if same.forbidden != node.forbidden:
                    break
                tables.append(same)
                stack.pop()
            write_tables(tables, notation)
        elif write_element(node, notation):
            continue
        elif (other := simpler(node)) is not None:
            notation.defined(arg for arg in node.args if not isinstance(arg, Constraint))
            stack.append(other)
        else:
            notation.require(notation.decided(notation.term(node)))


def objective(goal: Goal, notation: Notation) -> Iterator[str]:
    node, tag = goal.expression, "maximize" if goal.maximize else "minimize"
    weights, offset = linear_form([(node, 1)])
    # XCSP3 has only integers.
    note = f' note="in units of 1/{goal.unit.denominator}"' * (goal.unit.denominator > 1)
    if isinstance(node, Linear) and len(weights) > 1:
        kind, parts = "sum", sum_parts({**weights, Constant((), 1): offset} if offset else weights, notation)
    elif isinstance(node, Extremum | NValues) and has_element(node):
        kind = "nValues" if isinstance(node, NValues) else "minimum" if isinstance(node, Min) else "maximum"
        parts = {"list": notation.expressions(notation.defined(node.args))}
    else:
        kind, parts = "", {"list": notation.expressions(notation.defined([node]))}
    attributes = f' type="{kind}"' * bool(kind) + note
    if "coeffs" in parts:
        yield from notation.element(tag, attributes, **parts)
    else:  # PyCSP3 cannot read a <list> alone
        notation.mention(parts["list"])
        yield f"<{tag}{attributes}> {parts['list']} </{tag}>"


def instance_text(model: Model) -> str:
    refuse_code(model)
    names = Names(model.variables, *(state_of(model).symbols if keeps_symbols(model) else ((), frozenset())))
    notation = Notation(names)
    for name, statements in groupby(state_of(model).statements, lambda statement: statement.name):
        start = len(notation.lines)
        write_constraints((statement.constraint for statement in statements), notation)
        if name is not None:
            notation.lines[start:] = section("block", notation.lines[start:], names.attributes(name)[1])
    goals = state_of(model).problem().goals
    objectives = [line for goal in goals for line in objective(goal, notation)]
    # In XCSP3, a variable that nothing mentions would not multiply the solutions.
    idle = state_of(model).problem().idle
    for x, name in zip(model.variables, names.of, strict=True):
        if name not in notation.mentioned and x.position not in idle:
            notation.add("extension", list=name, supports=names.values(x, x.ranges))
    body = section("variables", names.lines, names.legend) + section("constraints", notation.lines)
    body += section("objectives", objectives, ' combination="lexico"' * (len(goals) > 1)) if goals else []
    return "\n".join(section("instance", body, f' format="XCSP3" type="{"COP" if goals else "CSP"}"')) + "\n"
