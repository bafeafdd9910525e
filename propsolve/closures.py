"""Functions from a model to a model that enforce a consistency by adding constraints. For teaching and research.

Each gives a copy, with the same variables, objective and solutions, to which it has added tables. If there is no
solution and it finds that out, it adds `False`. The sources are Freuder (1978 and 1985), Montanari (1974), and Dechter
and Pearl (1988 and 1989).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from globals.strong.relations import MAX_ROWS, Relation, Relations, WipeOut
from propcore.clock import Clock
from propcore.limits import Limits
from propcore.structure import ordering
from propsolve.constraints.tables import Table
from propsolve.encodings import Choice, agreement
from propsolve.errors import ModelError, SizeError
from propsolve.expressions import walk
from propsolve.expressions.base import Variable, as_sequence
from propsolve.expressions.evaluation import evaluate
from propsolve.levels.relational import as_size
from propsolve.model import Model, state_of
from propsolve.problem.statements import Statements, parts_of
from propsolve.translate import Translator, post_model
from propsolve.translate.levels.listed import listed_relations


def relations_of(model: Model) -> Relations:
    """Raises `WipeOut` if a constraint allows nothing."""
    translator = Translator(Clock(Limits()))
    post_model(translator, model.variables, [], "model")
    members = [each for each in walk.postorder(model.constraints, parts_of) if not parts_of(each)]
    scopes = {each: scope for each in members if (scope := walk.scope(each))}
    count = len(model.variables)
    listed = listed_relations(translator, model.variables, scopes)
    if not all(each.rows for each in listed) or not all(evaluate(each, ()) for each in members if each not in scopes):
        raise WipeOut
    network = Relations(count, listed, translator.store.clock.spend)
    for each in listed[count:]:
        if len(each.scope) == 1:
            network.tighten(each.scope[0], each.project(each.scope))
    return network


def as_table(model: Model, relation: Relation) -> Table:
    variables = state_of(model).variables
    return Table([variables[position] for position in relation.scope], sorted(relation.rows))


def copy_of(model: Model) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"the first argument is a ps.Model, not {model!r}")
    return model.copy()


def tightened(model: Model, enforce: Callable[[Relations], None]) -> Model:
    result = copy_of(model)
    try:
        network = relations_of(result)
        before = list(network.relations)
        network.changed.update(range(len(before)))
        enforce(network)
    except WipeOut:
        result.add(False)
        return result
    after = network.relations
    result.add(
        as_table(result, each) for place, each in enumerate(after) if place >= len(before) or each != before[place]
    )
    return result


def ij_consistency(model: Model, i: int, j: int) -> Model:
    """Each consistent instantiation of `i` variables extends to any `j` others, or to all if there are fewer."""
    pair = as_size(i, "i"), as_size(j, "j")
    return tightened(model, lambda network: network.enforce_ij([pair]))


def strong_k_consistency(model: Model, k: int) -> Model:
    """Each consistent instantiation of fewer than `k` variables extends to any other variable."""
    sizes = range(1, as_size(k, "k"))
    return tightened(model, lambda network: network.enforce_ij([(i, 1) for i in sizes[: network.count]]))


def positions_in(model: Model, order: Any) -> list[int]:
    variables = as_sequence(order)
    walk.check_owned(model.variables, variables)
    positions = [x.position for x in variables if type(x) is Variable]
    if len(variables) != len(positions) or sorted(positions) != list(range(len(model.variables))):
        raise ModelError(f"order must list each of the {len(model.variables):,} variables of the model once")
    return positions


def bags_along(network: Relations, order: Sequence[int]) -> Iterable[tuple[int, list[int]]]:
    """Each variable, from the last, with its parents."""
    scopes = [each.scope for each in network.relations]
    for place, parents in ordering.parents_along(order, scopes, network.spend):
        yield order[place], [order[each] for each in sorted(parents)]


def adaptive_consistency(model: Model, order: Any = None) -> Model:
    """Backtracking along `order`, by default that of creation, never meets a dead end.

    The cost is exponential in the induced width of the order. `model.structure().order` is a good one.
    """
    positions = positions_in(copy_of(model), model.variables if order is None else order)

    def enforce(network: Relations) -> None:
        for x, parents in bags_along(network, positions):
            if parents:
                network.restrict(network.consistent([*parents, x]).project(parents))

    return tightened(model, enforce)


def clusters_of(network: Relations) -> list[tuple[list[int], int | None]]:
    """The largest bags of a tree decomposition, each with the place of its parent among those before it."""
    scopes = [each.scope for each in network.relations]
    order = ordering.min_fill_order(ordering.neighbours_in(network.count, scopes, network.spend), network.spend)
    clusters: list[tuple[list[int], int | None]] = []
    homes: dict[int, int] = {}
    for x, parents in reversed(list(bags_along(network, order))):
        home = homes[parents[-1]] if parents else None
        if home is None or len(clusters[home][0]) > len(parents):
            clusters.append((parents, home))
            home = len(clusters) - 1
        clusters[home][0].append(x)
        homes[x] = home
    return clusters


def tree_clustering(model: Model) -> Model:
    """A binary model whose graph has no cycle, so that arc consistency solves it.

    It has a new variable for each cluster of a tree decomposition, over the solutions of that cluster. Each original
    variable hangs from one of these, and the original constraints are gone.
    """
    result = copy_of(model)
    try:
        network = relations_of(result)
        clusters = clusters_of(network)
        solutions = [network.consistent(members).project(members) for members, _ in clusters]
        if not all(each.rows for each in solutions):
            raise WipeOut
    except WipeOut:
        state_of(result).statements = Statements()
        result.add(False)
        return result
    state_of(result).statements = Statements()
    variables = result.variables
    choices: list[Choice] = []
    for (members, parent), relation in zip(clusters, solutions, strict=True):
        variable = result.int_var(0, len(relation.rows) - 1, f"cluster[{len(choices)}]")
        choices.append(choice := Choice(variable, [variables[x] for x in members], np.array(sorted(relation.rows))))
        shared = [] if parent is None else [x for x in members if x in clusters[parent][0]]
        result.add(choice.link(column) for column, x in enumerate(members) if x not in shared)
        if parent is not None:
            result.add(agreement(choices[parent], choice, shared))
    return result


def minimal_network(model: Model) -> Model:
    """Has a table on each variable and on each pair, of exactly the values that are in a solution.

    The original constraints stay. If they are binary, the tables alone have the same solutions; if not, perhaps more.
    """
    result = copy_of(model)
    variables = result.variables
    diagram = result.compile()
    if (domains := diagram.open_values()) is None:
        result.add(False)
        return result
    size = sum(len(domains[x]) for x in variables)
    if size * size > 4 * MAX_ROWS:
        raise SizeError(
            f"the tables on {size:,} values would have up to {size * size // 2:,} rows, and {2 * MAX_ROWS:,} fit"
        )
    rows: dict[tuple[int, int], list[tuple[int, int]]] = {pair: [] for pair in combinations(range(len(variables)), 2)}
    for x in variables:
        result.add(Table([x], [(value,) for value in domains[x]]))
        for value in domains[x]:
            left = diagram.open_values({x: value})
            assert left is not None
            for y in variables[x.position + 1 :]:
                rows[x.position, y.position] += [(value, other) for other in left[y]]
    result.add(as_table(result, Relation(pair, own)) for pair, own in rows.items())
    return result
