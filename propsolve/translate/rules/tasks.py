"""The rules for Alternative and Span."""

from __future__ import annotations

from globals.channel import FlagChannel
from propagators.element import BoundsElement
from propsolve.constraints.tasks import Alternative, Span
from propsolve.expressions.arithmetic import Sum
from propsolve.translate.records import Choice, Records, Task, record
from propsolve.translate.translator import Translator, post


@record.register
def record_alternative(node: Alternative, records: Records) -> None:
    task, *options = map(Task, *node.split(node.args))
    records.choices.append(Choice(task, options, node))


@post.register
def post_alternative(node: Alternative, translator: Translator) -> None:
    """One variable says which option is taken. Its last value stands for none, and ties the task only to itself."""
    starts, durations, (present, *flags) = translator.lists_of(node)
    conditions = node.split(node.args)[2]
    translator.post_parts([Sum(conditions[1:]) == conditions[0]])
    if not flags:
        return
    if not present.min:
        flags.append(translator.indicator(translator.equals(present, 0)))
    choice = translator.variable(((0, len(flags) - 1),))
    translator.restrict_to_indices([choice], len(flags))
    translator.add(FlagChannel(choice, flags))
    for whole, *options in (starts, durations):
        if any(each is not whole for each in options):
            translator.add(BoundsElement([*options, whole][: len(flags)], choice, whole))


@post.register
def post_span(node: Span, translator: Translator) -> None:
    translator.post_parts(node.equations(lambda time: (translator.term(time).min, translator.term(time).max)))
