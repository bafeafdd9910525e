"""Compiles a problem into a `Diagram`."""

from __future__ import annotations

from attrs import evolve

from propcore.constants import END
from propcore.limits import Limits, Stopped
from propcore.structure.tracing import Tracer
from propsolve.problem.snapshot import Problem
from propsolve.solving.options import Options
from propsolve.solving.results import Stats
from propsolve.solving.structure.diagram import Diagram
from propsolve.solving.structure.layers import Layers, layers_of
from propsolve.solving.structure.preparing import Preparation


def compile_diagram(problem: Problem, options: Options, max_size: int) -> tuple[Diagram, Stats]:
    limits = Limits(options.time_limit, options.stop)
    layers = tracer = None
    try:
        preparation = Preparation(problem, options.consistency, limits)
        if preparation.consistent:
            tracer = Tracer(min(max_size, END), *preparation.arguments(preparation.store.clock.spend))
            if tracer.run(END):
                tree = preparation.tree
                layers = Layers(layers_of(tracer.layers, tree.children, [-1, *tree.order], len(preparation.hidden)))
    except Stopped as stop:
        size = tracer.size if tracer else 0
        raise TimeoutError(f"compilation was stopped by the {stop.reason}, with {size:,} arcs so far") from None
    diagram = Diagram(problem.variables, layers)
    stats = evolve(preparation.stats(), solutions=diagram.count(), seconds=limits.elapsed(), complete=True)
    return diagram, evolve(stats, nodes=tracer.nodes, failures=tracer.failures) if tracer else stats
