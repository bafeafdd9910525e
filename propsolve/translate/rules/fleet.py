"""The rules for a fleet, which is filtered by its decomposition, and for the parts of that."""

from __future__ import annotations

from globals.along import Handover
from globals.routes import ReachesDepot
from propcore.routing.records import BARRED
from propsolve.constraints.fleet.along import Along
from propsolve.constraints.fleet.node import FleetRules
from propsolve.translate.builder import Infeasible
from propsolve.translate.records import Records, record
from propsolve.translate.rules.base import post_decomposition
from propsolve.translate.translator import Translator, post


@record.register
def record_fleet(node: FleetRules, records: Records) -> None:
    records.tours.append(node)
    records.stop_count += len(node.region.stops) * (not node.obstacles)


@post.register
def post_fleet(node: FleetRules, translator: Translator) -> None:
    """Ranks alone would creep round a cycle. `ReachesDepot` cuts it at once, and brings the cuts of the relaxation."""
    if node.obstacles:
        raise Infeasible
    region = node.region
    demands = [0, *(stop.demand[0] for stop in region.stops)] if region.dimensions else []
    capacity = max(kind.capacity[0] for kind in region.kinds) if demands else 0
    successors = [translator.constant(0), *translator.terms_of(node.xs.successors)]
    translator.add(ReachesDepot(successors, demands * bool(capacity), capacity))
    post_decomposition(node, translator)


@post.register
def post_along(node: Along, translator: Translator) -> None:
    successors, before, after = translator.lists_of(node)
    translator.restrict_to_indices(successors, len(successors) + 1)
    translator.check_range(node, 0, BARRED + max(max(-x.min, x.max) for x in (*before, *after)))
    translator.add(Handover(successors, before, after, node.is_exact, node.steps, node.width))
