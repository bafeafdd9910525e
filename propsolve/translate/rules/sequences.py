"""The rules for the task before another, and for its setup."""

from __future__ import annotations

from globals.scheduling.predecessor import Predecessor
from propcore.variable import IntVar
from propsolve.constraints.sequences.previous import Previous, SetupTime
from propsolve.translate.translator import Translator, define


@define.register
def define_previous(node: Previous, translator: Translator) -> IntVar:
    keys, flags = map(translator.terms_of, node.order.keys)
    translator.check_range(node, min(x.min for x in keys) - 1, max(x.max for x in keys) + 1)
    previous = translator.result(node, -1, len(keys) - 1)
    previous.remove(node.task)
    translator.add(Predecessor(keys, flags, previous, node.task))
    return previous


@define.register
def define_setup_time(node: SetupTime, translator: Translator) -> IntVar:
    return translator.term(node.spelled_out())
