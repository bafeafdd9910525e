"""The rules for Batches."""

from __future__ import annotations

from itertools import pairwise

from globals.scheduling.runs import RunTable
from propcore.constants import END
from propsolve.constraints.batches import Batches
from propsolve.expressions.base import as_expression, as_expressions
from propsolve.translate.builder import Literal
from propsolve.translate.records import Batching, Records, Resource, Task, record
from propsolve.translate.rules.scheduling import check_times, post_resource, task_lists
from propsolve.translate.rules.tables import reify_by_checker
from propsolve.translate.translator import Translator, post, reify


@record.register
def record_batches(node: Batches, records: Records) -> None:
    tasks, most = list(map(Task, *node.split(node.args))), as_expression(max(node.machines.values))
    batching = Batching(node.families, node.capacity, node.machines)
    records.resources.append(Resource(tasks, node, most, as_expressions(node.sizes), batching=batching))


@post.register
def post_batches(node: Batches, translator: Translator) -> None:
    """Beside the runs, the sizes share all the room of the machines, which lets their energy count."""
    starts, durations, flags = lists = task_lists(node, translator, 2)
    translator.restrict_to_naturals(durations)
    check_times(translator, node, starts, durations)
    times, counts, _ = node.machines
    translator.check_range(node, min(times), max(*times, (max(counts) + 1) * (sum(node.sizes) + 1)))
    _, lengths, presences = node.split(node.args)
    large = [task for task, size in enumerate(node.sizes) if size > node.capacity]
    translator.post_parts([~presences[task] | (lengths[task] == 0) for task in large])
    changes = [(-END, counts[0]), *zip(times[1:], (after - before for before, after in pairwise(counts)), strict=True)]
    if starts:
        translator.add(RunTable(lists, node.families, node.sizes, node.capacity, changes, node.compute))
    tasks = list(zip(starts, durations, map(translator.constant, node.sizes), flags, strict=True))
    post_resource(translator, tasks, translator.constant(max(counts) * node.capacity), by_energy=True)


@reify.register
def reify_batches(node: Batches, translator: Translator) -> Literal:
    return reify_by_checker(node, translator)
