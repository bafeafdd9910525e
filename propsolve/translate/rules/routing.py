"""The rules for Circuit, SubCircuit and Routes."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from globals.circuit import Connected, NoSubtour
from globals.routes import ReachesDepot, Transit
from propagators.reified import IsValue
from propcore.constants import LIMIT
from propcore.variable import IntVar
from propsolve.constraints.base import Items
from propsolve.constraints.routing import Circuit, Routes, SubCircuit
from propsolve.errors import RangeError
from propsolve.expressions.graphs import Graph
from propsolve.support import ranges
from propsolve.translate.arc_flags import ArcFlags
from propsolve.translate.builder import Literal
from propsolve.translate.linear import Form, post_linear
from propsolve.translate.records import Records, record
from propsolve.translate.rules.alldifferent import post_distinct
from propsolve.translate.translator import Translator, post

Flags: TypeAlias = dict[tuple[int, int], IntVar]


def arc_flags(translator: Translator, graph: Graph, literals: Items) -> Flags:
    """One for each pair of nodes that an arc may join. Of parallel arcs, at most one is taken."""
    parallel = defaultdict(list)
    for arc, flag in zip(graph.arcs, translator.terms_of(literals), strict=True):
        if flag.max:
            parallel[arc].append(flag)
    flags = {arc: own[0] if len(own) == 1 else translator.flag() for arc, own in parallel.items()}
    for arc, own in parallel.items():
        if len(own) > 1:
            post_linear(translator, Form({**Counter(own), flags[arc]: -1}, "==", 0))
    return flags


def neighbours(translator: Translator, flags: Flags, nodes: range, end: int) -> list[IntVar]:
    """For each of the nodes, a variable for the other end of the one arc that has it at this `end`."""
    options: dict[int, dict[int, IntVar]] = {node: {} for node in nodes}
    for arc, flag in flags.items():
        if arc[end] in options:
            options[arc[end]][arc[1 - end]] = flag
    found = []
    for own in options.values():
        found.append(x := translator.variable(ranges.of_values(own)))
        x.enumerate_values(x.ranges())
        translator.choices.append((x, own))
        for value, flag in own.items():
            translator.add(IsValue(flag, x, value))
    return found


def post_cycle(translator: Translator, successors: list[IntVar], consistency: str) -> None:
    if len(successors) > 1:
        post_distinct(translator, successors, consistency)
        translator.add(NoSubtour(successors))
        translator.add(Connected(successors))


def post_arc_circuit(node: Circuit, graph: Graph, translator: Translator) -> None:
    flags, nodes = arc_flags(translator, graph, node.args), range(len(graph.nodes))
    post_cycle(translator, neighbours(translator, flags, nodes, 0), node.consistency)
    # To the search it is a single route, from any node that cannot be left out.
    if (depot := next((each for each in nodes if (each, each) not in flags), None)) is not None:
        swapped = {0: depot, depot: 0}
        arcs = {(swapped.get(tail, tail), swapped.get(head, head)): flag for (tail, head), flag in flags.items()}
        translator.fleets.append(ArcFlags(len(nodes), arcs))


@record.register
def record_circuit(node: SubCircuit, records: Records) -> None:
    if len(node.args) > 1 and not (isinstance(node, Circuit) and node.graph):
        records.cycles.append(node.args)
    record_routes(node, records)


@record.register(Routes)
def record_routes(node: Any, records: Records) -> None:
    records.tours.append(node)
    records.stop_count = max(records.stop_count, len(node.graph.nodes if getattr(node, "graph", None) else node.args))


@post.register
def post_circuit(node: SubCircuit, translator: Translator) -> None:
    if isinstance(node, Circuit) and node.graph:
        post_arc_circuit(node, node.graph, translator)
        return
    successors = translator.terms_of(node.args)
    translator.restrict_to_indices(successors, len(successors))
    for place, x in enumerate(successors) if isinstance(node, Circuit) and len(successors) > 1 else ():
        translator.restrict(x, ((-1, place - 1), (place + 1, LIMIT)))
    post_cycle(translator, successors, node.consistency)


def free_levels(translator: Translator, bounds: Sequence[tuple[int, int]]) -> list[IntVar]:
    """Loads or times that the model has no variables for. Every tour starts from the depot's least."""
    levels = [translator.variable((each,)) for each in bounds[1:]]
    translator.leave_free(levels)
    return [translator.constant(bounds[0][0]), *levels, translator.constant(bounds[0][1])]


def times_of(node: Routes, translator: Translator) -> list[IntVar]:
    literals, times, _ = node.split(node.args)
    terms = translator.terms_of(times)
    windows = [end for window in node.windows for end in window if abs(end) < LIMIT or not times]
    latest = max(map(abs, [*windows, *(end for x in terms for end in (x.min, x.max))])) + max(node.steps)
    if latest > LIMIT:
        raise RangeError(
            "the windows or times of Routes and its travel can add up to over 2**62: write inf for no limit"
        )
    if not times:
        return free_levels(translator, node.windows)
    translator.post_parts(node.keep_windows(literals, times))
    return [*terms, translator.constant(min(node.windows[0][1], latest) if node.windows else latest)]


def matrix_of(steps: Mapping[tuple[int, int], int], count: int) -> array[int]:
    matrix = array("q", [0]) * count**2
    for (tail, head), step in steps.items():
        matrix[tail * count + head] = step
    return matrix


def post_fleet_size(node: Routes, translator: Translator, flags: Flags) -> None:
    departures = Counter(flag for (tail, _), flag in flags.items() if not tail)
    for vehicles in translator.terms_of(node.split(node.args)[2]):
        post_linear(translator, Form({**departures, vehicles: departures[vehicles] - 1}, "<=", 0))
    if node.capacity:
        needed = sum(demand for customer, demand in enumerate(node.demands) if (customer, customer) not in flags)
        post_linear(translator, Form(departures, ">=", -(-needed // node.capacity)))


@post.register
def post_routes(node: Routes, translator: Translator) -> None:
    count = len(node.graph.nodes)
    literals = node.split(node.args)[0]
    translator.post_parts(~literals[arc] for arc in node.closed)
    flags = arc_flags(translator, node.graph, literals)
    if (0, 0) in flags:
        translator.require(Literal(flags.pop((0, 0)), False))
    after, before = ([translator.constant(0), *neighbours(translator, flags, range(1, count), end)] for end in (0, 1))
    translator.add(ReachesDepot(after, node.demands, node.capacity))
    post_fleet_size(node, translator, flags)
    steps = dict(zip(node.graph.arcs, node.steps, strict=False))
    if sum(node.demands) > node.capacity:
        translator.check_range(node, 0, sum(node.demands))
        loads = free_levels(translator, [(min(demand, node.capacity), node.capacity) for demand in node.demands])
        translator.add(Transit(after, before, loads, array("q", node.demands) * count))
    if steps:
        translator.add(Transit(after, before, times_of(node, translator), matrix_of(steps, count)))
    translator.fleets.append(ArcFlags(count, flags, steps))
