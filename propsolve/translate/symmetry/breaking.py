"""Constraints that keep, of the solutions that symmetries map onto each other, at least the first.

They all speak of one order of the variables, so the solution that is lexicographically least in it meets them all
(Crawford, Ginsberg, Luks and Roy, 1996). Each says only a part of "this solution is no greater than its image".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set

from propsolve.constraints.alldifferent import AllDifferent
from propsolve.constraints.ordering import Lex, ValuePrecedence
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.logic import Comparison
from propsolve.problem.snapshot import Problem
from propsolve.translate.local.followers import conjuncts
from propsolve.translate.symmetry.labels import is_free
from propsolve.translate.symmetry.shapes import Shapes
from propsolve.translate.symmetry.swaps import Moves

CLIQUE_STARTS = 20


def large_clique(problem: Problem, members: set[int]) -> list[int]:
    """Of variables that differ from each other. At the head of the order, each gets its value at once."""
    rivals: dict[int, set[int]] = defaultdict(set)
    for node in conjuncts(problem.constraints):
        if (type(node) is Comparison and node.symbol == "!=") or (type(node) is AllDifferent and not node.excepted):
            scope = {x.position for x in node.args if type(x) is Variable} & members
            for position in scope:
                rivals[position] |= scope - {position}
    ranked, best = sorted(rivals, key=lambda each: (-len(rivals[each]), each)), []  # type: list[int], list[int]
    for start in ranked[:CLIQUE_STARTS]:
        clique, candidates = [start], rivals[start]
        for position in ranked:
            if position in candidates:
                clique.append(position)
                candidates = candidates & rivals[position]
        best = max(best, clique, key=len)
    return sorted(best)


def leading(items: list[int], marks: list[bool]) -> list[int]:
    """Those before the first that is not marked."""
    return items[: [*marks, False].index(False)]


def breaking(problem: Problem, shapes: Shapes, symmetries: Sequence[Moves], largest: Set[int]) -> Iterator[Expression]:
    """The variables whose values change places come first in the order.

    The largest of the variables at the positions `largest` may be minimised. Their values then give precedences only.
    """
    variables, families, count = problem.variables, shapes.labels.family, len(problem.variables)
    relabelled = {shapes.values[leaf - count][0] for moves in symmetries for leaf in moves if leaf >= count}
    members = [x.position for x in variables if families[x.position] in relabelled and is_free(x)]
    order = list(dict.fromkeys([*large_clique(problem, set(members)), *members, *range(count)]))
    ranks = {position: rank for rank, position in enumerate(order)}
    ordered = {families[each] for each in largest}
    chains: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
    for moves in symmetries:
        swapped = defaultdict(list)
        for family, value in sorted(shapes.values[leaf - count] for leaf in moves if leaf >= count):
            swapped[family].append(value)
        touched = {each for each in moves if each < count}.union(each for each in members if families[each] in swapped)
        affected = sorted(touched, key=ranks.__getitem__)
        shapes.clock.spend(200 * len(affected))
        if not affected:
            continue
        family = families[affected[0]]
        if not ordered.isdisjoint(swapped):
            affected = leading(affected, [each in largest for each in affected])
            if not affected or ordered.intersection(swapped) != {family}:
                continue
        if family not in swapped:
            head = leading(affected, [families[each] not in swapped for each in affected])
            # Where two only change places, the second comparison repeats the first.
            head = [each for each in head if moves[moves[each]] != each or ranks[each] < ranks[moves[each]]]
            xs, ys = [variables[each] for each in head], [variables[moves[each]] for each in head]
            yield Lex(xs, ys) if xs[1:] else xs[0] <= ys[0]
        elif len(pair := swapped[family]) == 2 and affected[0] not in moves:
            own = chains[
                tuple(leading(affected, [each not in moves and families[each] == family for each in affected]))
            ]
            if own and own[-1][-1] == pair[0]:
                own[-1].append(pair[1])
            else:
                own.append(pair)
    for scope, own in chains.items():
        yield from (ValuePrecedence([variables[each] for each in scope], values) for values in own)
