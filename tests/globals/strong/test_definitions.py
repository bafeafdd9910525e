"""Every level against its definition, at the root and after random decisions and backtracks."""

import json
import random
from contextlib import nullcontext
from functools import partial
from itertools import combinations, product
from unittest.mock import patch

import pytest

import propsolve as ps
from globals.strong.relations import Relation, Relations, WipeOut
from propsolve.levels.names import CONSISTENCIES, WRAPPERS
from propsolve.testing.engine import model_of
from propsolve.translate.levels import pairwise, wrapping
from tests.globals.strong import definitions as by
from tests.globals.strong.checks import closure_at, walk
from tests.globals.strong.networks import (
    FORMS,
    GAC_FORMS,
    binary_network,
    constraints_of,
    is_within,
    mixed_network,
    normalised_network,
    solution_count,
)
from tests.harness import ROUNDS
from tests.places import SHARED, needs_shared


@pytest.fixture(params=["matrices", "iterators", "mixed"])
def pair_representation(request):
    budget = {"iterators": 0, "mixed": 60}.get(request.param)
    with nullcontext() if budget is None else patch.object(wrapping, "MATRIX_BUDGET", budget):
        yield


@pytest.fixture(params=["tables", "iterators", "mixed"])
def row_representation(request):
    budget = {"iterators": 0, "mixed": 60}.get(request.param)
    with nullcontext() if budget is None else patch.object(pairwise, "MAX_LISTED", budget):
        yield request.param


@pytest.mark.parametrize(("level", "definition"), [(ps.RPC, by.rpc), (ps.PIC, by.pic), (ps.MaxRPC, by.max_rpc)])
def test_levels_on_triangles(level, definition, pair_representation):
    walk(level, binary_network, definition, unlike=by.ac_on_pairs)


def test_keeping_the_originals_changes_nothing():
    walk(partial(ps.MaxRPC, keep_originals=True), binary_network, by.max_rpc)


def test_light_max_rpc(pair_representation):
    walk(partial(ps.MaxRPC, light=True), binary_network, by.max_rpc, by.ac_on_pairs, unlike=by.ac_on_pairs)


def test_strong_path_consistency():
    walk(ps.StrongPC, binary_network, by.strong_pc, unlike=by.ac_on_pairs)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
def test_nic(make_network):
    walk(ps.NIC, make_network, by.nic)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
@pytest.mark.parametrize(
    ("options", "strongest", "weakest"),
    [
        ({"algorithm": "sac1"}, by.sac, None),
        ({"algorithm": "sac3"}, by.sac, None),
        ({"bounds_only": True}, by.shaving, None),
        ({"algorithm": "sac1", "one_pass": True}, by.sac, by.gac),
        ({"algorithm": "sac3", "one_pass": True}, by.sac, by.gac),
    ],
)
def test_singleton_levels(make_network, options, strongest, weakest):
    walk(partial(ps.SAC, **options), make_network, strongest, weakest, forms=GAC_FORMS)


@pytest.mark.parametrize(("level", "definition"), [(ps.RPWC, by.rpwc), (ps.RPIC, by.rpic), (ps.MaxRPWC, by.max_rpwc)])
def test_pairwise_levels(level, definition, row_representation):
    walk(level, mixed_network, definition, forms=FORMS if row_representation == "tables" else GAC_FORMS)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
@pytest.mark.parametrize(
    ("level", "definition"),
    [
        (ps.Backtracking, by.bt),
        (ps.GlobalConsistency, by.globally),
        (ps.PWIC, by.pwic),
        *[(partial(ps.KWiseConsistency, k=k), by.k_wise(k)) for k in (2, 3)],
        *[(partial(ps.RelationalConsistency, j=j), by.relational_1(j)) for j in (2, 3)],
    ],
)
def test_levels_on_several_constraints_at_once(level, definition, make_network):
    walk(level, make_network, definition, unlike=None if make_network is binary_network else by.gac)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
def test_relational_consistency_on_pairs_of_variables(make_network):
    walk(
        partial(ps.RelationalConsistency, i=2), make_network, by.globally, by.relational_1(2), unlike=by.relational_1(2)
    )


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
def test_the_relations_that_relational_consistency_leaves_meet_its_definition(make_network):
    checked = 0
    for seed in range(ROUNDS):
        domains, tables = make_network(random.Random(seed))
        listed = [Relation((i,), [(a,) for a in domain]) for i, domain in enumerate(domains)]
        listed += [Relation(each[0], [tuple(row.values()) for row in by.valid(domains, each)]) for each in tables]
        network = Relations(len(domains), listed, id)
        network.changed.update(range(len(listed)))
        count = solution_count(domains, tables)
        try:
            network.enforce_relational(2, 2)
        except WipeOut:
            assert not count, seed
            continue
        left = [(scope, set(rows)) for scope, rows in network.relations]
        assert solution_count(domains, left) == count, seed
        for some in combinations(left[len(domains) :], 2):
            found = by.joined(domains, some)
            for part in [each for size in (1, 2) for each in combinations(found[0], size)]:
                given = [dict(zip(part, values, strict=True)) for values in product(*[domains[i] for i in part])]
                assert all(any(each.items() <= own.items() for own in found) for each in given if by.allows(left, each))
                checked += 1
    assert checked


@pytest.mark.parametrize("algorithm", [1, 3])
def test_the_other_max_rpwc_algorithms(algorithm):
    walk(partial(ps.MaxRPWC, algorithm=algorithm), mixed_network, by.max_rpwc)


def test_pairwise_consistency(row_representation):
    if row_representation == "tables":
        walk(ps.PairwiseConsistency, mixed_network, by.pwc)
    else:
        walk(ps.PairwiseConsistency, mixed_network, by.pwc, by.max_rpwc, forms=GAC_FORMS)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
@pytest.mark.parametrize("algorithm", ["ac3", "ac4", "ac6", "ac2001", "ac3rm"])
def test_arc_consistency_algorithms(algorithm, make_network):
    walk(partial(ps.AC, algorithm=algorithm), make_network, by.gac, unlike=None)


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
@pytest.mark.parametrize(
    ("level", "strongest", "weakest"),
    [
        (ps.ForwardChecking, by.fc, None),
        (ps.DirectionalAC, by.dac, None),
        (ps.PartialLookahead, by.gac, by.fc),
        (ps.FullLookahead, by.gac, by.fc),
        (ps.BoundsZ, by.bounds_z, None),
        (ps.BoundsD, by.bounds_d, None),
        (ps.RangeConsistency, by.range_consistency, None),
    ],
)
def test_weak_levels(level, strongest, weakest, make_network):
    walk(level, make_network, strongest, weakest, unlike=weakest or by.gac)


@pytest.mark.parametrize(
    ("make_network", "chain"),
    [
        (normalised_network, ["strong-pc", "sac", "max-rpc", "pic", "rpc", "gac", "full-lookahead", "fc"]),
        (normalised_network, ["nic", "max-rpc", "light-max-rpc", "gac", "dac"]),
        (normalised_network, ["sac", "one-pass-sac", "gac", "partial-lookahead", "fc"]),
        (mixed_network, ["pwc", "max-rpwc", "rpic", "rpwc", "gac", "range", "bounds-z"]),
        (mixed_network, ["sac", "rpwc", "gac", "bounds-d", "bounds-z"]),
        (mixed_network, ["sac", "shaving", "gac"]),
        (mixed_network, ["global", "nic", "pwic", "gac", "fc", "bt"]),
        (mixed_network, ["global", ps.KWiseConsistency, "pwc", "max-rpwc"]),
        (
            mixed_network,
            [ps.KWiseConsistency, partial(ps.RelationalConsistency, j=3), ps.RelationalConsistency, "rpic"],
        ),
        (mixed_network, [partial(ps.RelationalConsistency, i=2), ps.RelationalConsistency, "gac"]),
        (normalised_network, ["global", ps.KWiseConsistency, "max-rpc"]),
    ],
)
def test_the_ordering_of_the_levels(make_network, chain):
    differ = False
    for seed in range(max(4 * ROUNDS, 160)):
        network = make_network(random.Random(seed))
        closures = [closure_at(level, *network) for level in chain]
        assert all(map(is_within, closures, closures[1:])), seed
        differ |= closures[0] != closures[-1]
    assert differ


@pytest.mark.parametrize("make_network", [binary_network, mixed_network])
def test_no_level_or_mixture_changes_the_count(make_network):
    wrappers = [ps.StrongConsistency, *WRAPPERS.values(), ps.KWiseConsistency, ps.RelationalConsistency]
    for seed in range(4 * ROUNDS):
        rng = random.Random(seed)
        domains, tables = make_network(rng)

        def wrap(parts, rng=rng):
            return rng.choice(wrappers)(parts, when=rng.choice(["always", "root"]), keep_originals=rng.random() < 0.2)

        def build(*xs, tables=tables, seed=seed, wrap=wrap):
            parts = constraints_of(tables, xs, seed)
            return wrap(parts[:3]), wrap([parts[2:5], wrap(parts[4:7])]), parts[7:]

        model, _ = model_of(domains, build)
        for consistency in ("model", CONSISTENCIES[seed % len(CONSISTENCIES)]):
            assert model.count(consistency=consistency) == solution_count(domains, tables), seed


@needs_shared
def test_the_closures_of_the_shared_cases():
    checked = set()
    for case in json.loads((SHARED / "cases" / "consistency.json").read_text()):
        tables = [(table["scope"], table["rows"]) for table in case["tables"]]
        for level, expected in case["closure"].items():
            assert closure_at(level, case["domains"], tables) == expected, (case["name"], level)
            checked.add(level)
        model, _ = model_of(case["domains"], lambda *xs, tables=tables: constraints_of(tables, xs, 0, [ps.Table]))
        assert {model.count(consistency=level) for level in CONSISTENCIES} == {case["solutions"]}
    assert len(checked) == 10
