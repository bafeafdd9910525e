"""Circuits and routes."""

import io
import random
from itertools import pairwise, permutations, product

import pytest

import propsolve as ps
from propsolve.testing.engine import model_of
from tests.cases import definitions
from tests.harness import METHODS, check_case, flags_of, index_domains, mixed_arguments, quick_turns


def cycles_of(successors):
    """The lengths of the cycles, or None if it is no permutation."""
    if sorted(successors) != list(range(len(successors))):
        return None
    cycles = set()
    for node in successors:
        seen = set()
        while node not in seen:
            seen.add(node)
            node = successors[node]
        cycles.add(frozenset(seen))
    return list(map(len, cycles))


@pytest.mark.parametrize("consistency", ["value", "domain"])
@pytest.mark.parametrize("node", [ps.Circuit, ps.SubCircuit])
def test_circuits(node, consistency):
    def holds(*xs):
        cycles = cycles_of(xs)
        return cycles is not None and sum(length > 1 or node is ps.Circuit for length in cycles) <= 1

    def build(*xs):
        return node(xs, consistency=consistency)

    check_case(lambda rng: (index_domains(rng, rng.randint(1, 5)), build, holds), "value")


def test_a_circuit_needs_a_connected_graph():
    halves = [range(3)] * 3 + [range(3, 6)] * 3
    assert model_of(halves, lambda *xs: ps.Circuit(xs))[0].propagate() is None
    model, xs = model_of(halves, lambda *xs: [ps.SubCircuit(xs), xs[0] != 0])
    assert [list(each) for each in model.propagate()[xs[3:]]] == [[3], [4], [5]]


def some_arcs(rng, size):
    ring = list(pairwise([*range(size), 0]))
    return ring + rng.choices(list(product(range(size), repeat=2)), k=8 - size)


def test_a_circuit_of_arcs():
    def case(rng):
        arcs = some_arcs(rng, rng.randint(1, 4))

        def made_by(api):
            return lambda flags: api.Circuit(arcs=[(*arc, flag) for arc, flag in zip(arcs, flags, strict=True)])

        return mixed_arguments([[[0, 1]] * 6 + flags_of(rng, 2)], made_by(ps), made_by(definitions))

    check_case(case)


@pytest.mark.parametrize("timing", ["none", "windows", "times", "both"])
def test_routes(timing):
    def case(rng):
        size = rng.randint(2, 3 if timing in ("times", "both") else 4)
        arcs = some_arcs(rng, size)
        options = {"demands": [0, *rng.choices(range(4), k=size - 1)], "capacity": rng.randint(2, 6)}
        options["vehicles"] = rng.choice([None, 1, 2])
        if timing != "none":
            options |= {"travel": [rng.choices(range(2), k=size) for _ in range(size)], "service": rng.randint(0, 1)}
        if timing in ("windows", "both"):
            options["windows"] = [(rng.randint(0, 1), 5)] + [
                (rng.randint(0, 2), rng.randint(2, 4)) for _ in range(size - 1)
            ]
        times = [rng.choice([0, [0, 1]]), *[[1, 2, 4]] * (size - 1)] if timing in ("times", "both") else []

        def made_by(api):
            return lambda flags, times: api.Routes(
                [(*arc, flag) for arc, flag in zip(arcs, flags, strict=True)], times=times or None, **options
            )

        return mixed_arguments([[[0, 1]] * 6 + [rng.choice([0, [0, 1]])] * 2, times], made_by(ps), made_by(definitions))

    check_case(case)


def test_tours_have_the_labels_of_the_nodes():
    m = ps.Model()
    arcs = m.bool_vars(keys=permutations(["mill", "home", "shop"], 2))
    minutes = dict.fromkeys(arcs, 5)
    windows = {"home": (0, 60), "shop": (0, 5), "mill": (0, 30)}
    routes, circuit = ps.Routes(arcs, depot="home", vehicles=1, travel=minutes, windows=windows), ps.Circuit(arcs=arcs)
    (solution,) = m.solutions(assumptions=routes)
    assert routes.tours(solution) == [["shop", "mill"]] and circuit.tour(solution) == ["mill", "home", "shop"]
    with pytest.raises(ps.ModelError, match="do not hold"):
        routes.tours(m.solve(assumptions=~routes))


def test_a_matrix_is_read_by_node_wherever_the_depot_is():
    m = ps.Model()
    arcs = m.bool_vars(keys=permutations(range(3), 2))
    routes = ps.Routes(arcs, depot=2, travel=[[0, 1, 9], [9, 0, 1], [1, 9, 0]], windows=[(0, 3)] * 3)
    assert [routes.tours(each) for each in m.solutions(assumptions=routes)] == [[[0, 1]]]


def test_a_customer_without_arcs_is_not_forgotten():
    m = ps.Model()
    m.add(ps.Routes(m.bool_vars(keys=[(0, 1), (1, 0)]), demands=[0, 1, 1], capacity=5))
    assert m.solve().status == "unsatisfiable"


def deliveries(rng, size):
    """Some arcs are missing, and some customers can be left out at a price."""
    m = ps.Model()
    pairs = [(i, j) for i, j in product(range(size), repeat=2) if rng.random() < (0.3 * (i > 0) if i == j else 0.9)]
    arcs, costs = m.bool_vars(keys=pairs), {arc: rng.randint(-2, 30) for arc in pairs}
    windows = [(0, 30)] + [(low, low + 12) for low in rng.choices(range(12), k=size - 1)]
    options = {"demands": [0, *rng.choices(range(1, 5), k=size - 1)], "capacity": 9, "windows": windows}
    options |= {"travel": [rng.choices(range(8), k=size) for _ in range(size)], "vehicles": size // 2}
    m.add(ps.Routes(arcs, **options))
    m.minimize(arcs @ costs)
    return m, arcs, costs, options


@pytest.mark.parametrize("seed", range(12))
def test_an_optimisation_of_routes_is_right_by_every_method(seed):
    m, arcs, costs, options = deliveries(random.Random(seed), 5)
    if seed % 3 == 0:  # which ruin and recreate knows nothing of
        m.add(ps.Sum(flag for (tail, head), flag in arcs.items() if tail > head) != 2)
    totals = []
    for heads in product(range(5), repeat=4):
        taken = {*enumerate(heads, 1), *((0, node) for node in range(1, 5) if node not in heads)}
        if taken <= arcs.keys() and definitions.Routes([(*arc, arc in taken) for arc in arcs], **options):
            totals += [sum(map(costs.get, taken))] * (seed % 3 > 0 or sum(tail > head for tail, head in taken) != 2)
    for favoured in ("ruin and recreate", METHODS[seed % len(METHODS)]):
        with quick_turns(favoured):
            result = m.solve(check=True)
        assert result.stats.complete and result.objective == min(totals, default=None)


@pytest.mark.parametrize("seed", range(6))
def test_an_optimisation_keeps_its_optimum_under_the_cuts_on_routes(seed):
    m, *_ = deliveries(random.Random(seed), 9)
    with quick_turns("relaxation"):
        assert m.solve().objective == m.solve(learn=True).objective is not None


@pytest.mark.parametrize("kind", ["routes", "circuit"])
def test_an_optimisation_by_ruin_and_recreate_finds_the_way_round_a_ring(kind):
    m, log, order = ps.Model(), io.StringIO(), random.Random(0).sample(range(40), 40)
    arcs = m.bool_vars(keys=permutations(range(40), 2))
    m.add(ps.Routes(arcs) if kind == "routes" else ps.Circuit(arcs=arcs))
    m.minimize(
        arcs @ {(i, j): min((order[i] - order[j]) % 40, (order[j] - order[i]) % 40) + 9 * (i == 0) for i, j in arcs}
    )
    with quick_turns("ruin and recreate"):
        assert m.solve(log=log).objective == 49
    assert "ruin and recreate" in log.getvalue()
