"""The ways that only large models take give the answers of the ordinary ways."""

import pickle
import random
from itertools import product

import pytest

import propsolve as ps
from propagators.tables.listed import ListedRows
from propcore.limits import Limits
from propcore.search import choice
from propsolve.expressions import walk
from propsolve.expressions.element import LONGEST_INLINE, Lookup
from propsolve.model import checked_call
from propsolve.solving.run import Run
from propsolve.testing.engine import Engine
from tests.harness import check_case
from tests.searching import found

LONG = [(place * 37) % 11 - 3 for place in range(LONGEST_INLINE + 72)]


def defined(items, index):
    return items[index] if 0 <= index < len(items) else None


def near_an_end(rng):
    low = rng.choice([-3, 60, len(LONG) - 4])
    return sorted(rng.sample(range(low, low + 8), 4))


def test_element_of_a_long_list_of_integers():
    def case(rng):
        domains = [near_an_end(rng), list(range(-3, 8))]
        return domains, lambda i, y: ps.Element(LONG, i) == y, lambda i, y: defined(LONG, i) == y

    check_case(case, "domain")


def test_element_of_a_long_list_of_variables():
    def case(rng):
        def build(i, a, b, y):
            return ps.Element([a, b, 1, 2] * (len(LONG) // 4), i) == y

        def holds(i, a, b, y):
            return defined([a, b, 1, 2] * (len(LONG) // 4), i) == y

        return [near_an_end(rng), [0, 1], [1, 3], [0, 1, 2, 3]], build, holds

    check_case(case)


def lookups():
    m = ps.Model()
    xs = [m.int_var(-2, 6), m.int_var(len(LONG) - 5, len(LONG) + 2)]
    m.add(ps.Element(LONG, xs[0]) + ps.Element(list(LONG), xs[1]) == 5)
    pairs = product(range(7), range(len(LONG) - 5, len(LONG)))
    return m, xs, [(i, j) for i, j in pairs if LONG[i] + LONG[j] == 5]


def test_equal_long_lists_are_held_once():
    x = ps.Model().int_var(0, 9)
    first, second = ps.Element(LONG, x), ps.Element(tuple(LONG), x + 1)
    assert isinstance(first, Lookup) and isinstance(first, ps.Element) and first.array is second.array


def test_long_lists_survive_a_pickle_and_a_file(tmp_path):
    m, xs, expected = lookups()
    assert found(m.solutions(), xs) == expected != []
    twin = pickle.loads(pickle.dumps(m))
    assert found(twin.solutions(), list(twin.variables)) == expected
    ps.write(m, tmp_path / "lookups.xml")
    assert ps.read(tmp_path / "lookups.xml").count() == len(expected)


@pytest.mark.parametrize(("low", "high", "kept"), [(150, 153, 4), (1, 2, 2), (199, 205, 200), (-1, 3, 200)])
def test_flatzinc_keeps_the_variables_that_an_index_can_reach(tmp_path, low, high, kept):
    values = [7 * place % 31 for place in range(200)]
    path = tmp_path / "element.fzn"
    path.write_text(
        "".join(f"var {value}..{value}: x{place};" for place, value in enumerate(values))
        + f"var {low}..{high}: i :: output_var; var 0..30: y :: output_var;"
        + f"array [1..200] of var int: xs = [{','.join(f'x{place}' for place in range(200))}];"
        + "constraint array_var_int_element(i, xs, y); solve satisfy;"
    )
    m = ps.read(path)
    (element,) = [each for each in walk.postorder(m.constraints) if isinstance(each, ps.Element)]
    assert len(element.args) == kept + 1
    reached = range(max(low, 1), min(high, 200) + 1)
    assert found(m.solutions(), list(m.variables[-2:])) == [(i, values[i - 1]) for i in reached]


def test_an_optimisation_over_long_lists():
    m, xs, expected = lookups()
    m.maximize(ps.Element(LONG, xs[0]) - xs[1])
    for learn in (None, False, True):
        assert m.solve(learn=learn).objective == max(LONG[i] - j for i, j in expected)


@pytest.mark.parametrize("forbidden", [False, True])
def test_a_table_over_wide_domains_lists_its_rows(forbidden):
    rng = random.Random(1)
    rows = [rng.choices(range(3000), k=3) for _ in range(3000)]
    engine = Engine([list(range(3000))] * 3, lambda *xs: ps.Table(xs, rows, forbidden=forbidden))
    assert type(engine.store.propagators[0]) is ListedRows


def test_a_range_with_a_step_is_taken_or_refused_at_once():
    m = ps.Model()
    with pytest.raises(ps.SizeError, match=r"write 0 \+ 2 \* k"):
        m.int_var(values=range(0, 2 * 10**12, 2))
    x = m.int_var(values=range(10**12, 0, -1))
    assert (x.lb, x.ub) == (1, 10**12)


@pytest.mark.parametrize(
    "variable", ["dom", "dom/deg", "dom/ddeg", "dom/wdeg", "wdeg-cacd", "pick/dom", "failure-rate"]
)
def test_a_ranked_choice_walks_the_tree_of_a_scan(variable):
    rng = random.Random(variable)
    m = ps.Model()
    xs = [m.int_var(0, rng.randint(2, 3)) for _ in range(choice.FEWEST_RANKED - 12)]
    m.add(x != y for x, y in (rng.sample(xs, 2) for _ in range(3 * len(xs))))

    def walked(more):
        # Fixed variables are never chosen, but enough of them make the list long enough to rank.
        padded = m.copy()
        search = ps.Search(xs + [padded.int_var(0, 0) for _ in range(more)], variable)
        result = padded.solve(search=search, node_limit=3000, consistency="model")
        return result[xs] if result else None, result.stats.nodes, result.stats.failures

    assert walked(0) == walked(20)


@pytest.mark.parametrize("seed", range(10))
def test_plain_clauses_of_sums_have_the_solutions_of_their_definition(seed):
    rng = random.Random(seed)
    rules = [(rng.sample(range(4), 4), rng.randint(-9, 9), rng.randint(-4, 4)) for _ in range(6)]

    def sides(xs):
        for (a, b, c, d), low, gap in rules:
            yield xs[a] + 2 * xs[b] - xs[c] >= low + 8, xs[c] + gap <= xs[d], xs[a] == xs[d] + gap

    m = ps.Model()
    xs = list(m.int_vars(4, 0, 8))
    m.add(map(ps.Or, sides(xs)))
    assert found(m.solutions(), xs) == [each for each in product(range(9), repeat=4) if all(map(any, sides(each)))]


def test_bin_packing_among_very_many_bins(tmp_path):
    path = tmp_path / "bins.xml"
    path.write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]"> 0..1000000000 </array></variables>'
        "<constraints><binPacking><list> x[] </list><sizes> 2 3 4 </sizes><condition> (le,6) </condition></binPacking>"
        "<sum><list> x[] </list><condition> (le,2) </condition></sum></constraints></instance>"
    )
    # Only the last two items are too large to share a bin.
    expected = sum(sum(bins) <= 2 and bins[1] != bins[2] for bins in product(range(3), repeat=3))
    assert ps.read(path).count() == expected


def test_a_subclass_of_element_may_have_arguments_of_its_own():
    class Square(ps.Element):
        def __init__(self, x):
            super().__init__([value * value for value in range(200)], x)

    m = ps.Model()
    x = m.int_var(0, 199)
    m.add(Square(x) == 144)
    assert m.solve()[x] == 12


@pytest.mark.parametrize(
    "write",
    [
        lambda end, y: ps.Max(0, end - 900) <= y,
        lambda end, y: abs(end - 900) <= y,
        lambda end, y: ps.IfThenElse(end > 900, end - 900, 0) <= y,
        lambda end, y: (end > 900) * end <= y,
        lambda end, y: ps.Max(0, end - 900) ** 2 <= y,
        lambda end, y: (end % 1440 >= 480) | (y == 1),
    ],
)
def test_a_long_horizon_gets_no_table(write):
    m = ps.Model()
    m.add(write(m.int_var(0, 30_000), m.bool_var()))
    run = Run(*checked_call(m, {}), Limits())
    assert run.start() and not [x for x in run.translator.store.variables if x.word_count > 64]


def test_many_flags_on_a_wide_variable_are_not_all_woken_by_each_change():
    m = ps.Model()
    x, values = m.int_var(0, 2000), m.set_var(range(2001))
    m.add(values.contains(x), values.cardinality == 1)
    assert m.solve(search=ps.Search(values)).stats.propagations < 20 * 2000
