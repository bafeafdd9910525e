"""The rules for the consistency levels. Each picks the algorithms of `globals.strong` that enforce its level.

A subclass gets the rule of the nearest level that it derives from.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence

from globals.strong.arc_coarse import AC3Arc, AC3rmArc, AC2001Arc, CoarseGrained
from globals.strong.arc_fine import AC4Arc, AC6Arc, FineGrained
from globals.strong.backtracking import BackwardChecks
from globals.strong.bounds import BoundsReviser, Hulls, RangeReviser
from globals.strong.encapsulation import Encapsulation
from globals.strong.gac import forward_checks, gac_revisers, revisers_of
from globals.strong.global_consistency import SolutionSupports
from globals.strong.lookahead import Lookahead
from globals.strong.max_rpc import max_rpc_revisers
from globals.strong.neighbourhood import neighbourhoods
from globals.strong.network import Network, VariableView
from globals.strong.pairwise.max_rpwc import MaxRPWC1, MaxRPWC2, MaxRPWC3
from globals.strong.pairwise.rpic import RPICIterators, RPICRows
from globals.strong.pairwise.rpwc import RPWCIterators, RPWCRows
from globals.strong.pairwise.usable import DeletedRows, UsableRows
from globals.strong.parts import connected_parts
from globals.strong.path import PathConsistency
from globals.strong.pic import PICBits, PICIterators
from globals.strong.relational import RelationalLevel
from globals.strong.relations import Relations
from globals.strong.rpc import RPCBits, RPCIterators
from globals.strong.scripted import ScriptReviser
from globals.strong.singleton import SAC1, SAC3, Shaving
from globals.strong.triangles import triangle_revisers
from propagators.tables.binary import BinaryTable
from propagators.tables.residual import Residues
from propcore.variable import IntVar
from propsolve.errors import SizeError
from propsolve.levels.ac import AC
from propsolve.levels.backtracking import Backtracking
from propsolve.levels.base import StrongConsistency
from propsolve.levels.bounds import BoundsD, BoundsZ, RangeConsistency
from propsolve.levels.directional import DirectionalAC, Ordered
from propsolve.levels.forward_checking import ForwardChecking
from propsolve.levels.global_consistency import GlobalConsistency
from propsolve.levels.lookahead import FullLookahead, PartialLookahead
from propsolve.levels.max_rpc import MaxRPC
from propsolve.levels.max_rpwc import MaxRPWC
from propsolve.levels.nic import NIC
from propsolve.levels.pic import PIC
from propsolve.levels.pwc import PairwiseConsistency
from propsolve.levels.pwic import PWIC
from propsolve.levels.relational import KWiseConsistency, RelationalConsistency
from propsolve.levels.rpc import RPC
from propsolve.levels.rpic import RPIC
from propsolve.levels.rpwc import RPWC
from propsolve.levels.sac import SAC
from propsolve.levels.strong_pc import StrongPC
from propsolve.translate.builder import Infeasible, Literal
from propsolve.translate.levels.listed import listed_relations
from propsolve.translate.levels.mirrors import Mirroring
from propsolve.translate.levels.pairwise import post_pairwise
from propsolve.translate.levels.wrapping import Wrapping
from propsolve.translate.translator import Translator, post, reify

AC_ALGORITHMS = {
    "ac3": (AC3Arc, CoarseGrained),
    "ac4": (AC4Arc, FineGrained),
    "ac6": (AC6Arc, FineGrained),
    "ac2001": (AC2001Arc, CoarseGrained),
    "ac3rm": (AC3rmArc, CoarseGrained),
}
SAC_ALGORITHMS = {"sac1": SAC1, "sac3": SAC3}
MAX_RPWC_ALGORITHMS = {1: MaxRPWC1, 2: MaxRPWC2, 3: MaxRPWC3}
# What StrongPC may take: memory, and steps in one pass.
MAX_BYTES = 1 << 29
MAX_STEPS = 1 << 33


@reify.register
def reify_level(node: StrongConsistency, translator: Translator) -> Literal:
    """Nested, a level is only the conjunction of its constraints."""
    return translator.all_of([translator.literal(each) for each in node.args])


@post.register
def post_level(node: StrongConsistency, translator: Translator) -> None:
    """Generalised arc consistency, or a user's own `revise`."""
    wrapping = Wrapping(node, translator)
    network = wrapping.network()
    if type(node).revise is StrongConsistency.revise:
        wrapping.encapsulate(network, gac_revisers(network))
    elif network.constraints:
        # Whatever the user's level leaves, no solution may break a constraint.
        translator.add(Encapsulation(network.variables, forward_checks(network)))
        wrapping.encapsulate(network, users_revisers(node, network))


def users_revisers(node: StrongConsistency, network: Network) -> list[ScriptReviser]:
    script = copy.copy(node)
    script.variables = tuple(network.views.values())
    script.constraints = tuple(network.constraints)
    script.setup()
    return [ScriptReviser(script, each, x, network) for each in network.constraints for x in each.scope]


# Arc consistency, and the levels below it


@post.register
def post_ac(node: AC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.network()
    store = translator.store
    binary = network.part([each for each in network.constraints if each.matrix])
    others = network.part([each for each in network.constraints if not each.matrix])
    arc, level = AC_ALGORITHMS[node.algorithm]
    arcs = [arc(each, side, store.trail, store.clock) for each in binary.constraints for side in (0, 1)]
    if arcs:
        wrapping.add(level(binary.variables, arcs), binary.numbers)
    trail = store.trail if node.algorithm == "ac2001" else None
    revisers = [reviser for each in others.constraints for reviser in revisers_of(each, store.clock, trail)]
    wrapping.encapsulate(others, revisers, "gac")


@post.register
def post_backtracking(node: Backtracking, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = Network(translator.store.clock)
    for each in wrapping.proper_members():
        network.add(translator.terms_of(wrapping.members[each]), translator.number(each), wrapping.relation([each]))
    if network.constraints:
        wrapping.add(BackwardChecks(network), network.numbers)


@post.register
def post_forward_checking(node: ForwardChecking, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.network()
    wrapping.encapsulate(network, forward_checks(network))


def ranks_in_order(node: Ordered, wrapping: Wrapping, network: Network) -> dict[VariableView, int]:
    known = {(x.origin, x.position): x for x in sorted(wrapping.scope, key=lambda x: x.position)}
    keys = dict.fromkeys([*((x.origin, x.position) for x in node.order), *known])
    variables = wrapping.translator.terms_of(known[key] for key in keys if key in known)
    return {network.views[x]: rank for rank, x in enumerate(variables) if x in network.views}


@post.register
def post_directional_ac(node: DirectionalAC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.network()
    ranks = ranks_in_order(node, wrapping, network)
    revisers = [
        revisers_of(each, network.clock)[each.scope.index(min(each.scope, key=ranks.__getitem__))]
        for each in network.constraints
    ]
    wrapping.encapsulate(network, revisers)


@post.register
def post_lookahead(node: FullLookahead, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.network()
    ranks = ranks_in_order(node, wrapping, network)
    is_full = not isinstance(node, PartialLookahead)
    sweep = [
        (ranks[x], reviser)
        for each in network.constraints
        for x, reviser in zip(each.scope, revisers_of(each, network.clock), strict=True)
        if is_full or ranks[x] < max(ranks[view] for view in each.scope)
    ]
    if sweep:
        in_order = [reviser for _, reviser in sorted(sweep, key=lambda pair: pair[0])]
        wrapping.add(Lookahead(network.variables, forward_checks(network), in_order), network.numbers)


@post.register
def post_bounds_level(node: BoundsZ | BoundsD | RangeConsistency, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = Network(translator.store.clock)
    reviser = RangeReviser if isinstance(node, RangeConsistency) else BoundsReviser
    revisers = []
    for each in wrapping.proper_members():
        variables = translator.terms_of(wrapping.members[each])
        hulls = None if isinstance(node, BoundsD) else Hulls(variables, network.clock)
        relation = wrapping.relation([each], hulls.vars if hulls else None)
        view = network.add(variables, translator.number(each), relation)
        if not view.is_affordable():
            wrapping.post_ordinary([each])
        residues = Residues(view.relation)
        revisers += [reviser(view, x, residues, hulls, network.clock) for x in view.scope]
    wrapping.encapsulate(network, revisers)


# On triangles of binary constraints


@post.register
def post_rpc(node: RPC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.triangles()
    wrapping.encapsulate(network, triangle_revisers(network, RPCBits, RPCIterators))


@post.register
def post_pic(node: PIC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.triangles()
    wrapping.encapsulate(network, triangle_revisers(network, PICBits, PICIterators))


@post.register
def post_max_rpc(node: MaxRPC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    network = wrapping.triangles(takes_narrow_pairs=True)
    wrapping.encapsulate(network, max_rpc_revisers(network, node.light))


def check_size(variables: Sequence[IntVar]) -> None:
    counts = [x.bitset.count if x.enumerated else x.size for x in variables]
    values, words = sum(counts), sum((count + 63) // 64 for count in counts)
    size, steps = 16 * values * (words + len(counts)), values * len(counts) * words
    if size > MAX_BYTES or steps > MAX_STEPS:
        raise SizeError(
            f"StrongPC on {len(counts):,} connected variables with {values:,} values would take {size >> 20:,} MiB "
            f"and {steps:.1e} steps a pass, and the limits are {MAX_BYTES >> 20} MiB and {MAX_STEPS:.1e}: "
            "wrap fewer constraints, or use SAC or MaxRPC"
        )


@post.register
def post_strong_pc(node: StrongPC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    pairs = wrapping.pairs()
    scopes = [translator.terms_of(wrapping.members[group[0]]) for group in pairs]
    parts = connected_parts(scopes)
    for part in parts:
        check_size(list({x: None for number in part for x in scopes[number]}))
    for part in parts:
        network = wrapping.network_of([pairs[number] for number in part], need_matrices=True)
        for each in network.constraints:
            assert each.matrix is not None
            translator.current = each.number
            translator.add(BinaryTable(each.scope[0].source, each.scope[1].source, each.matrix))
        if len(part) > 1:
            wrapping.add(PathConsistency(network), network.numbers)


# By probing a private store


@post.register
def post_neighbourhood_level(node: NIC | PWIC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    wrapping.post_ordinary(wrapping.members)
    if wrapping.scope:
        mirror, helpers = wrapping.mirror_apart()
        places = {x.position: place for place, x in enumerate(wrapping.scope)}
        scopes = {
            translator.number(each): [places[x.position] for x in scope] for each, scope in wrapping.members.items()
        }
        wrapping.add(
            Encapsulation(mirror.vars, neighbourhoods(mirror, scopes, helpers, isinstance(node, PWIC))), scopes
        )


@post.register
def post_sac(node: SAC, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    translator.post_all(node.args)
    if wrapping.scope:
        level = Shaving if node.bounds_only else SAC_ALGORITHMS[node.algorithm]
        wrapping.add(level(wrapping.mirror(), node.one_pass), wrapping.numbers)


def blamed_constraints(wrapping: Wrapping) -> list[int]:
    """For each variable of the wrapper, the number of a constraint on it, which is unary only if all are."""
    members = sorted(wrapping.members.items(), key=lambda pair: len(pair[1]) > 1)
    numbers = {x.position: wrapping.translator.number(each) for each, scope in members for x in scope}
    return [numbers[x.position] for x in wrapping.scope]


@post.register
def post_global_consistency(node: GlobalConsistency, translator: Translator) -> None:
    wrapping = Wrapping(node, translator)
    wrapping.post_ordinary(wrapping.members)
    if wrapping.scope:
        mirroring = Mirroring(translator, wrapping.scope, shares_numbers=True)
        mirroring.post(wrapping.members)
        wrapping.add(SolutionSupports(mirroring.finish(), blamed_constraints(wrapping)), wrapping.numbers)


# On listed relations


def post_listed(wrapping: Wrapping, close: Callable[[Relations], None]) -> None:
    translator = wrapping.translator
    scopes = {each: wrapping.members[each] for each in wrapping.proper_members()}
    if scopes:
        listed = listed_relations(translator, wrapping.scope, scopes)
        if not all(each.rows for each in listed):
            raise Infeasible
        level = RelationalLevel(translator.terms_of(wrapping.scope), listed, close, blamed_constraints(wrapping))
        wrapping.add(level, wrapping.numbers)


@post.register
def post_k_wise(node: KWiseConsistency, translator: Translator) -> None:
    post_listed(Wrapping(node, translator), lambda network: network.enforce_k_wise(node.k))


@post.register
def post_relational(node: RelationalConsistency, translator: Translator) -> None:
    post_listed(Wrapping(node, translator), lambda network: network.enforce_relational(node.i, node.j))


# On constraints that share two variables or more


@post.register
def post_rpwc(node: RPWC, translator: Translator) -> None:
    post_pairwise(Wrapping(node, translator), RPWCRows, RPWCIterators)


@post.register
def post_rpic(node: RPIC, translator: Translator) -> None:
    post_pairwise(Wrapping(node, translator), RPICRows, RPICIterators)


@post.register
def post_max_rpwc(node: MaxRPWC, translator: Translator) -> None:
    rows = UsableRows if node.algorithm == 2 else None
    post_pairwise(Wrapping(node, translator), rows, MAX_RPWC_ALGORITHMS[node.algorithm])


@post.register
def post_pairwise_consistency(node: PairwiseConsistency, translator: Translator) -> None:
    post_pairwise(Wrapping(node, translator), DeletedRows, MaxRPWC2, "max-rpwc")
