"""Presolve, and the ending of bounds that creep. Counts and answers stay those of the model as it was written."""

import random
from itertools import product

import pytest

import propsolve as ps
from propcore.limits import Limits
from propsolve.model import checked_call
from propsolve.solving.run import Run
from propsolve.support import ranges
from tests.harness import ROUNDS, without_tabulation
from tests.places import SHARED, needs_shared, python

WIDE = 10**15


def started(model, **options):
    run = Run(*checked_call(model, options), Limits())
    assert run.start() and run.state.tree.propagate()
    return run


@needs_shared
@pytest.mark.parametrize("script", sorted((SHARED / "cases" / "proofs").glob("*.py")), ids=lambda path: path.stem)
def test_the_small_proofs_pass(script):
    done = python(script)
    assert done.returncode == 0, done.stdout + done.stderr


def test_images_and_preimages_of_ranges_are_exact():
    for values, scale, offset in product([(0, 1, 2, 7), (-5, -4, 3, 9, 10)], (1, -1, 3, -2), (0, 4)):
        given = ranges.of_values(values)
        assert ranges.image(given, scale, offset) == ranges.of_values(scale * each + offset for each in values)
        expected = ranges.of_values(each for each in range(-30, 30) if scale * each + offset in values)
        assert ranges.preimage(given, scale, offset) == expected


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_merged_variables_keep_every_solution_and_follow_hints(seed):
    rng = random.Random(seed)
    m = ps.Model()
    xs = [m.int_var(values=rng.sample(range(-4, 7), 8)) for _ in range(4)]
    links = [
        (*rng.sample(range(4), 2), rng.choice([1, 1, -1, 2]), rng.randint(-1, 1)) for _ in range(rng.randint(1, 3))
    ]
    m.add(xs[x] == scale * xs[y] + offset for x, y, scale, offset in links)
    m.add(ps.AllDifferent(xs[:2]), xs[2] * xs[3] != 2)
    expected = [
        each
        for each in product(*[ranges.values(x.ranges) for x in xs])
        if all(each[x] == scale * each[y] + offset for x, y, scale, offset in links)
        if each[0] != each[1] and each[2] * each[3] != 2
    ]
    assert sorted(tuple(each[xs]) for each in m.solutions(check=True)) == expected
    for wanted in expected[-1:]:
        assert tuple(m.solve(hints=[(xs, wanted)])[xs]) == wanted


def test_variables_are_merged_only_where_the_solver_chooses_how_to_search_and_filter():
    m = ps.Model()
    x, y, z = m.int_vars(3, 0, 9)
    m.add(x == y + 1)

    def views(**options):
        return sum(each.origin is not None for each in started(m, **options).translator.decision_variables)

    assert [views(), views(search=ps.Search([x])), views(consistency="model")] == [1, 0, 0]
    m.add(ps.MaxRPC([x != z, y != z, x != y]))
    assert views() == 0 and [each.level for each in m.solve().stats.levels] == ["max-rpc"]


def test_why_still_blames_the_equality():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 9)
    m.add(link := x == y, y >= 3)
    assert m.propagate(consistency="auto").why(x, 0).constraint is link


def test_a_constraint_on_the_objectives_sum_bounds_it_whatever_its_scale():
    m = ps.Model()
    total = sum(price * x for price, x in zip(range(101, 900, 37), m.int_vars(22, 0, 5), strict=True))
    m.add(3 * total >= 59_999)
    m.minimize(total)
    assert started(m).state.tree.objective.proved == 20_000


def test_two_names_of_one_sum_are_equal_without_search():
    m = ps.Model()
    xs, (first, second) = m.int_vars(9, 0, 1000), m.int_vars(2, 0, 9000)
    m.add(xs.sum() == first, xs.sum() == second, first < second)
    assert m.solve(node_limit=0).status == "unsatisfiable"


def test_flags_that_exclude_each_other_bound_the_objective_together():
    m = ps.Model()
    needed, optional = m.bool_vars(3), m.bool_vars(3)
    m.add(needed.sum() == 1, optional.sum() <= 1)
    m.minimize((needed * [5, 7, 9]).sum() - (optional * [1, 2, 3]).sum())
    assert started(m).state.tree.objective.proved == 2 and m.count() == 12


def test_an_objective_may_be_a_term_of_the_sum_that_defines_it():
    m = ps.Model()
    flags, (total, rest, spare) = m.bool_vars(4), m.int_vars(3, -2000, 2000)
    m.add(flags.sum() == 1, total == (flags * [6, 9, 12, 15]).sum() + rest, rest == 3 * spare - 2 * total, spare >= 1)
    m.minimize(total)
    assert m.solve(check=True).objective == 3


@pytest.mark.parametrize("seed", range(ROUNDS // 4))
def test_eliminating_from_parities_keeps_every_solution(seed):
    rng = random.Random(seed)
    m = ps.Model()
    secret, errors = m.bool_vars(4), m.bool_vars(7)
    rows = [(rng.sample(range(4), rng.randint(1, 4)), rng.randrange(2)) for _ in errors]
    m.add(ps.Xor(*secret[places], error, odd) for (places, odd), error in zip(rows, errors, strict=True))
    m.add(errors.sum() <= 2)
    errors_of = [
        [(sum(bits[each] for each in places) + odd + 1) % 2 for places, odd in rows]
        for bits in product((0, 1), repeat=4)
    ]
    assert m.count(check=True) == sum(sum(each) <= 2 for each in errors_of)


def test_parities_that_contradict_each_other_need_no_search():
    m = ps.Model()
    xs = m.bool_vars(60)
    m.add(ps.Xor(xs[:40]), ps.Xor(xs[20:]), ps.Xor(*xs[:20], *xs[40:]))
    assert m.solve(node_limit=0).status == "unsatisfiable"


def test_the_objective_moves_in_steps_of_its_common_factor():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 10**6)
    m.add(x + y >= 3)
    m.minimize(1000 * x + 1500 * y + 7)
    objective = started(m).state.tree.objective
    objective.improve_on(5007)
    assert objective.bound == 4507 and m.solve().objective == 3007


CYCLES = {
    "differences": lambda x, y, z, b: [x < y, y + 3 <= z, z <= x + 3],
    "scaled": lambda x, y, z, b: [2 * x < 3 * y, 3 * y < 2 * x + 1, z == 0],
    "with a rest": lambda x, y, z, b: [x + b + 1 <= y, y + b <= x],
    "views": lambda x, y, z, b: [ps.Max(x + 2, z) < y, y <= x],
    "reified": lambda x, y, z, b: [x < y, b.implies(y < x), (~b).implies(y <= x - 5)],
    "fused": lambda x, y, z, b: [
        *(b.implies(u + gap <= v) for u, v in ((x, y), (y, z), (z, x)) for gap in (1, 2)),
        *(b | (u + 3 <= v) for u, v in ((y, x), (z, y), (x, z))),
    ],
    "remainders": lambda x, y, z, b: [x % 6 == 1, (x + 1) % 4 == 1],
    "multiples": lambda x, y, z, b: [x == 2 * y, x == 4 * z + 1],
}


@pytest.mark.parametrize("options", [{}, {"learn": True, "check": True}, {"consistency": "model", "profile": True}])
@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_fails_without_creeping(name, options):
    m = ps.Model()
    m.add(CYCLES[name](*m.int_vars(3, 0, WIDE), m.bool_var()))
    result = m.solve(time_limit=20, **options)
    assert result.status == "unsatisfiable" and result.stats.propagations < 100_000


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_cycles_under_flags_lose_no_solution(seed):
    """Domains are wide enough to creep. The flags have a solution exactly if the arcs that they choose gain nothing."""
    rng = random.Random(seed)
    m = ps.Model()
    xs, flags = m.int_vars(4, 0, 10**5), m.bool_vars(5)
    arcs = [(*rng.sample(range(4), 2), rng.randint(-2, 3)) for _ in flags]
    m.add(flag.implies(xs[x] + length <= xs[y]) for flag, (x, y, length) in zip(flags, arcs, strict=True))
    m.maximize(sum(2**place * flag for place, flag in enumerate(flags)))

    def is_consistent(chosen):
        times = [0] * 4
        for x, y, length in chosen * 5:
            times[y] = max(times[y], times[x] + length)
        return all(times[x] + length <= times[y] for x, y, length in chosen)

    best = max(mask for mask in range(32) if is_consistent([arc for at, arc in enumerate(arcs) if mask >> at & 1]))
    with without_tabulation():
        assert m.solve(learn=seed % 2 == 0, check=True).objective == best


def test_bounds_that_converge_slowly_are_left_to_do_so():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 10**5)
    m.add(x < y, 5001 * x >= 5000 * y)
    assert m.propagate()[x].min == 5000 and m.stats.propagations > 5000


def test_an_audit_does_not_blame_what_presolve_has_replaced():
    m = ps.Model()
    (a, b, c), (x, y), total = m.bool_vars(3), m.int_vars(2, 0, 9), m.int_var(0, 5)
    m.add(a + b + c == 1, total == x + y)
    m.maximize(3 * a + 4 * b + 5 * c + 10 * total + x + 2 * y)
    assert m.solve(check=True).objective == 65
