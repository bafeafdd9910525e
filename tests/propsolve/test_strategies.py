"""Every strategy against brute force, and each against what it promises."""

import random
from itertools import combinations, islice, pairwise, product

import pytest

import propsolve as ps
from propcore.search import traversals
from propsolve.search.plans import DISCREPANCIES, NEIGHBOURHOODS, VALUE_CHOICES, VARIABLE_CHOICES
from tests.searching import costs, found, network, pigeons, queens, solutions_of_network

TRAVERSALS = [
    {},
    *({"restarts": ps.Restarts(policy, failures=1, nogoods=on)} for policy in ("geometric", "luby") for on in (0, 1)),
    *({"discrepancy": kind} for kind in DISCREPANCIES),
]


def agrees_with_brute_force(seed, options):
    """`options` makes the keywords from the variables."""
    m, xs = network(seed)
    expected = solutions_of_network(seed)
    assert found(m.solutions(**options(xs)), xs) == expected
    result = m.solve(**options(xs))
    assert tuple(result[xs]) in expected if expected else result.status == "unsatisfiable"
    (cost,) = costs(seed)
    for aim, best in ((m.minimize, min), (m.maximize, max)):
        aim(cost(xs))
        scores = [each.objective for each in m.improving_solutions(**options(xs))]
        assert m.stats.complete and scores == sorted(set(scores), reverse=best is min)
        assert scores[-1:] == ([best(map(cost, expected))] if expected else [])


@pytest.mark.parametrize("variable", VARIABLE_CHOICES)
@pytest.mark.parametrize("value", VALUE_CHOICES)
def test_every_strategy_finds_the_same_solutions_and_optimum(variable, value):
    rng = random.Random(variable + value)
    for traversal in TRAVERSALS:
        size, last_conflict = rng.choice([3, 6, 6]), rng.random() < 0.5

        def options(xs, traversal=traversal, size=size, last_conflict=last_conflict):
            return {
                "search": ps.Search(xs[:size], variable, value, last_conflict=last_conflict, **traversal),
                "seed": size,
            }

        agrees_with_brute_force(rng.randrange(12), options)


def test_the_networks_have_no_solution_or_many():
    counts = [len(solutions_of_network(seed)) for seed in range(12)]
    assert min(counts) == 0 and sum(count > 20 for count in counts) > 4


@pytest.mark.parametrize("seed", range(12))
def test_phases_hints_and_neighbourhoods_change_no_answer(seed):
    restarts = ps.Restarts("luby", failures=1)
    rng = random.Random(seed)

    def at_random(xs):
        index = rng.choice([index for index, x in enumerate(xs) if not x.is_fixed])
        operator = rng.choice(["==", "!=", "<=", "<", ">", ">="])
        value = xs[index].max if operator in ("<", ">=") else xs[index].min
        return None if rng.random() < 0.1 else (index, operator, value)

    def some(xs):
        return lambda solution, share, rng: rng.sample(xs, 3)

    for options in (
        lambda xs: {},
        lambda xs: {"hints": {x: rng.randint(-1, 4) for x in xs}},
        lambda xs: {"search": [ps.Search([xs[0] + xs[1]], value="split"), ps.Search(xs[3:], "dom", restarts=restarts)]},
        lambda xs: {"search": [ps.Branching(xs, at_random), ps.Search(xs[:2], restarts=restarts)]},
        lambda xs: {"search": ps.Search(restarts=restarts), "lns": ps.LNS(xs, NEIGHBOURHOODS[seed % 3], failures=2)},
        lambda xs: {"search": ps.Search(restarts=restarts), "lns": ps.LNS(xs[1:], some(xs)), "check": True},
    ):
        agrees_with_brute_force(seed, options)


@pytest.mark.parametrize(
    ("variable", "first"),
    [("input-order", 0), ("dom", 1), ("smallest", 2), ("largest", 3), ("regret", 4)],
)
def test_the_first_variable(variable, first):
    m = ps.Model()
    domains = [[1, 2, 3], [1, 2], [0, 1, 2], [1, 2, 20], [1, 9, 10]]
    xs = [m.int_var(values=domain) for domain in domains]
    asked = []
    m.solve(search=ps.Search(xs, variable, lambda live, index: asked.append(index) or live[index].min))
    assert asked[0] == first


@pytest.mark.parametrize(
    ("value", "order", "nodes"),
    [
        ("min", [0, 1, 7, 8, 5000], 1),
        ("max", [5000, 8, 7, 1, 0], 1),
        ("median", [7, 1, 8, 0, 5000], 1),
        ("split", [0, 1, 7, 8, 5000], 3),
        ("reverse-split", [5000, 8, 7, 1, 0], 1),
    ],
)
def test_the_order_of_values(value, order, nodes):
    m = ps.Model()
    x = m.int_var(values=order)
    assert [each[x] for each in m.solutions(search=ps.Search(value=value))] == order
    assert m.solve(search=ps.Search(value=value)).stats.nodes == nodes


def test_a_seed_repeats_a_run_and_another_changes_it():
    m = ps.Model()
    xs = m.int_vars(4, -(2**61), 2**61)
    m.add(xs[0] != xs[1])
    runs = [tuple(m.solve(search=ps.Search(xs, "random", "random"), seed=seed)[xs]) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2] and max(runs[0] + runs[2]) > 2**50


@pytest.mark.parametrize("variable", VARIABLE_CHOICES[8:])
def test_learning_leads_to_the_hard_part(variable):
    m = ps.Model()
    easy = m.int_vars(11, 0, 2)
    m.add(ps.Or(x != 0, y != 1, z != 2) for x, y, z in combinations(easy[:9], 3))
    pigeons(m, 4)
    result = m.solve(search=ps.Search(None, variable, restarts=True), node_limit=20_000)
    assert result.status == "unsatisfiable"
    assert m.solve(search=ps.Search(None, "dom", restarts=True), node_limit=20_000).status == "unknown"


def test_the_cutoffs():
    assert list(islice(traversals.luby(2), 15)) == [2 * k for k in (1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8)]
    assert list(islice(traversals.geometric(100, 1.5), 4)) == [100, 150, 225, 337]
    assert list(islice(traversals.geometric(1, 1), 3)) == [1, 2, 3]


@pytest.mark.parametrize("value", ["min", "max", "median"])
def test_with_nogoods_a_fixed_order_loses_nothing_by_restarting(value):
    m = ps.Model()
    pigeons(m, 6)
    plain, kept, forgotten = (
        m.solve(search=ps.Search(value=value, restarts=restarts)).stats
        for restarts in (None, ps.Restarts("luby", failures=3), ps.Restarts("luby", failures=3, nogoods=False))
    )
    assert kept.restarts > 30 and kept.failures <= plain.failures < forgotten.failures / 2


@pytest.mark.parametrize(
    ("kind", "leaves"),
    [
        ("limited", "000 100 010 001 000 110 101 100 011 010 001 000 111 110 101 100 011 010 001 000"),
        ("improved", "000 001 010 100 011 101 110 111 " + "000 001 010 011 100 101 110 111"),  # then the proof
        ("interleaved", "000 001 100 101 010 011 110 111"),
        ("depth-bounded", "000 000 100 000 010 100 110 000 001 010 011 100 101 110 111"),
    ],
)
def test_the_order_of_leaves_by_discrepancies(kind, leaves):
    seen = []

    class Refuses(ps.Propagator):
        def propagate(self):
            if all(x.is_fixed for x in self.vars):
                seen.append("".join(str(x.value) for x in self.vars))
                self.fail()

    m = ps.Model()
    m.add(Refuses(m.bool_vars(3)))
    assert m.solve(search=ps.Search(discrepancy=kind)).status == "unsatisfiable"
    assert seen == leaves.split()


def test_each_value_has_an_impact_of_its_own():
    """The first value of x leaves the least room, which the search learns on its way through the first solutions."""
    m = ps.Model()
    first, x, *others = m.bool_var(), m.int_var(0, 2), *m.int_vars(3, 0, 9)
    m.add(other <= 4 * x + 1 for other in others)
    found = m.solutions(search=[ps.Search([first]), ps.Search([x], "impact", "best")])
    order = list(dict.fromkeys((each[first], each[x]) for each in found))
    assert order[:2] == [(0, 0), (0, 1)] and order[3] != (1, 0)


def test_hints_come_first():
    m, q = queens(8)
    s = m.set_var(range(3), required=[1])
    last = m.solve(search=ps.Search(value="max"))
    assert list(m.solve(hints=last)[q]) == list(last[q]) and m.stats.failures == 0
    assert list(m.solve(hints=[(q, last[q])], search=ps.Search(q[:2]))[q]) == list(last[q])
    result = m.solve(hints={q[3]: 6, q[0]: 2**70, s: {1, 2}}, search=ps.Search(q[3:]))
    assert (result[q[3]], result[s]) == (6, {1, 2})


def test_the_best_solution_is_followed():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 9)
    m.add((y == 0).implies(x == 7))
    m.maximize(y * y)
    for value, last in (("best", 7), ("min", 0)):
        assert m.solve(search=ps.Search([y, x], value=value))[x] == last


@pytest.mark.parametrize("search", [None, ps.Search(), ps.Search(None, "dom", "split"), ps.Search(restarts="luby")])
@pytest.mark.parametrize("aim", ["minimize", "maximize"])
def test_a_wide_objective_does_not_creep(search, aim):
    m = ps.Model()
    flag = m.bool_var()
    x, y = m.int_vars(2, 0, 10**12)
    m.add(x + 3 * y <= 2 * 10**12 + flag)
    getattr(m, aim)(ps.Min(x, 10**11) + ps.Min(y, 10**10) if aim == "maximize" else abs(x - 10**11) + abs(y - 10**10))
    result = m.solve(search=search, node_limit=50_000)
    assert (result.status, result.objective) == ("optimal", 11 * 10**10 if aim == "maximize" else 0)


@pytest.mark.parametrize(("learn", "nodes"), [(False, 1000), (None, 50_000), (True, 50_000)])
def test_the_default_search_halves_a_wide_domain_that_fails(learn, nodes):
    m = ps.Model()
    x = m.int_var(0, 10**12)

    class Late(ps.Propagator):
        def propagate(self):
            if self.vars[0].max <= 10**11:
                self.fail()

    m.add(Late([x]))
    assert m.solve(learn=learn, node_limit=nodes)[x] > 10**11


def tour(size):
    rng = random.Random(1)
    points = [(rng.randrange(100), rng.randrange(100)) for _ in range(size)]
    m = ps.Model()
    following = m.int_vars(size, 0, size - 1)
    m.add(ps.Circuit(following))
    distances = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
    m.minimize(sum(ps.Element(row, x) for row, x in zip(distances, following, strict=True)))
    return m


@pytest.mark.parametrize("name", NEIGHBOURHOODS)
def test_neighbourhoods_improve_where_a_tree_search_stalls(name):
    m = tour(30)
    plain = m.solve(search=ps.Search(), failure_limit=4000)
    result = m.solve(search=ps.Search(), lns=ps.LNS(None, name), failure_limit=4000)
    assert result.status == "feasible" and result.objective < 0.7 * plain.objective


def test_an_own_neighbourhood_frees_only_what_it_names():
    m = ps.Model()
    xs = m.int_vars(15, 0, 14)
    m.add(x != y for x, y in combinations(xs, 2))
    m.minimize(sum(place * x for place, x in enumerate(xs[:14:2])) + 1000 * ps.Max(xs))
    centres = []

    def neighbourhood(solution, share, rng):
        assert 0 < share <= 1 and isinstance(rng, random.Random)
        centres.append(solution[xs])
        return xs[:3]

    m.solve(search=ps.Search(), lns=ps.LNS(xs, neighbourhood), failure_limit=450)
    changes = [list((before != after).nonzero()[0]) for before, after in pairwise(centres) if (before != after).any()]
    assert changes and all(max(change) < 3 for change in changes)


class Alternating(ps.Branching):
    def setup(self):
        self.depth = self.reversible(0)

    def decide(self):
        index = next(index for index, x in enumerate(self.vars) if not x.is_fixed)
        self.depth.value += 1
        return index, "==", self.depth.value % 2


def test_an_own_branching_has_reversible_state():
    m = ps.Model()
    xs = m.bool_vars(3)
    order = [tuple(each[xs]) for each in m.solutions(search=Alternating(xs))]
    assert order == list(product([1, 0], [0, 1], [1, 0]))


def test_own_selectors():
    m = ps.Model()
    xs = m.bool_vars(2)
    search = ps.Search(xs, lambda xs: max(i for i, x in enumerate(xs) if not x.is_fixed), lambda xs, index: index)
    assert [tuple(each[xs]) for each in m.solutions(search=search, seed=3)] == [(0, 1), (1, 1), (0, 0), (1, 0)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (lambda xs: {"search": ps.Search(xs, lambda xs: 0)}, "already fixed"),
        (lambda xs: {"search": ps.Search(xs, lambda xs: -1)}, "index -1, and has 3"),
        (lambda xs: {"search": ps.Search(xs, lambda xs: xs[0])}, "must be an integer"),
        (lambda xs: {"search": ps.Search(xs, lambda xs: xs[0].remove(1))}, "only reads"),
        (lambda xs: {"search": ps.Search(xs, value=lambda xs, index: 2**70)}, r"not in \{0..3\}"),
        (lambda xs: {"search": ps.Branching(xs, lambda xs: (0, "<=", 3))}, "does not divide"),
        (lambda xs: {"search": ps.Branching(xs, lambda xs: (0, "!=", -(2**70)))}, "does not divide"),
        (lambda xs: {"search": ps.Branching(xs, lambda xs: (0, "=", 1))}, "operator"),
        (lambda xs: {"search": ps.Branching(xs, lambda xs: 1)}, "a decision is"),
        (lambda xs: {"search": ps.Branching(xs)}, "needs a function"),
        (lambda xs: {"search": "dom"}, "search takes"),
        (lambda xs: {"search": ps.Search(restarts="often")}, "restarts must be"),
        (lambda xs: {"search": ps.Search(restarts=ps.Restarts(growth=0.5))}, "growth"),
        (lambda xs: {"search": ps.Search(restarts=True, discrepancy="limited")}, "one kind"),
        (lambda xs: {"search": [ps.Search(restarts=True), ps.Search(restarts="luby")]}, "one kind"),
        (lambda xs: {"search": ps.Search(discrepancy="limited"), "lns": ps.LNS()}, "by restarts"),
        (lambda xs: {"lns": ps.LNS(xs + 1)}, "fixes variables"),
        (lambda xs: {"lns": True}, "lns takes"),
        (lambda xs: {"lns": ps.LNS(ps.Model().bool_vars(2))}, "another model"),
        (lambda xs: {"hints": [1, 2, 3]}, "a hint is a pair"),
        (lambda xs: {"hints": [(xs, [1, 2])]}, "one value to each"),
        (lambda xs: {"hints": {ps.Model().bool_var(): 1}}, "another model"),
        (lambda xs: {"assumptions": [xs[0]]}, "not a constraint"),
        (lambda xs: {"node_limit": -1}, "0 or more"),
        (lambda xs: {"workers": 0}, "1 or more"),
        (lambda xs: {"stop": True}, "threading.Event"),
        (lambda xs: {"executor": "dask"}, "submit"),
        (lambda xs: {"timeout": 3}, "no option 'timeout'"),
    ],
)
def test_a_wrong_option_is_named(options, words):
    m = ps.Model()
    xs = m.int_vars(3, 0, 3)
    with pytest.raises((TypeError, ps.ModelError), match=words):
        m.solve(**options(xs))
