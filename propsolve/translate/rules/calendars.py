"""The rules for calendars, and for functions that are made of pieces."""

from __future__ import annotations

from globals.scheduling.pieces import PieceBounds
from propcore.variable import IntVar
from propsolve.constraints.calendars.node import OnCalendar
from propsolve.constraints.calendars.steps import Piecewise
from propsolve.translate.records import Opening, Records, Task, record
from propsolve.translate.translator import Translator, define


@record.register
def record_calendar(node: OnCalendar, records: Records) -> None:
    task, work = node.split(node.args)
    records.openings.append(Opening(Task(*task), next(iter(work), None), node.instants, node))


@define.register
def define_pieces(node: Piecewise, translator: Translator) -> IntVar:
    x, pieces = translator.term(node.args[0]), node.pieces
    y = translator.result(node, *pieces.extent(x.min, x.max))
    reach = max(map(abs, (x.min, x.max, *pieces.starts)))
    translator.check_range(node, 0, 2 * reach * any(pieces.slopes) + max(reach, *map(abs, pieces.values)))
    translator.add(PieceBounds(x, y, *pieces))
    return y
