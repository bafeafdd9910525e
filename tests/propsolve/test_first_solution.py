"""The search for any solution, without the objective and on independent parts."""

from itertools import combinations

import pytest

import propsolve as ps
from propsolve.search import catalogue
from propsolve.search.methods.first_solution import FirstSolution
from tests.harness import quick_turns

OTHERS = frozenset(catalogue.DEFAULT) - {"first solution"}


def boards(sizes):
    m = ps.Model()
    rows = [m.int_vars(size, 0, size - 1) for size in sizes]
    for row in rows:
        m.add(
            (row[a] != row[b], row[a] - row[b] != a - b, row[a] - row[b] != b - a)
            for a, b in combinations(range(len(row)), 2)
        )
    return m, rows


@pytest.fixture
def solved_parts(monkeypatch):
    """The number of variables in each problem that it searches."""
    sizes, solve = [], FirstSolution.solve

    def counted(self, problem, off):
        sizes.append(len(problem.variables))
        return solve(self, problem, off)

    monkeypatch.setattr(FirstSolution, "solve", counted)
    return sizes


def first(m):
    with quick_turns("first solution", off=OTHERS, first_solution_share=1000.0):
        result = m.solve(solution_limit=1)
    assert [each.name for each in result.stats.methods if each.solutions] == ["first solution"] * bool(result)
    return result


def test_parts_that_only_slacks_link_are_solved_apart_and_alike_ones_once(solved_parts):
    m, rows = boards([8, 8, 9, 8])
    short, spare = m.int_var(0, 40), m.int_var(0, 40)
    m.add(ps.Sum(row[0] for row in rows) + short - spare == 20)
    m.minimize(short + spare)
    result = first(m)
    assert solved_parts == [8, 9] and result.objective == abs(20 - sum(result[row[0]] for row in rows))


def test_a_slack_with_too_little_room_is_taken_back(solved_parts):
    m, rows = boards([8, 8, 8])
    m.add(ps.Sum(row[0] for row in rows) + (short := m.int_var(0, 2)) >= 22)
    m.minimize(short)
    assert first(m) and solved_parts == [8, 25]


def test_a_part_without_a_solution_refutes_the_model(solved_parts):
    m, rows = boards([8, 8])
    m.add(a != b for a, b in combinations(m.int_vars(7, 0, 5), 2))
    m.minimize(rows[0][0])
    assert first(m).status == "unsatisfiable" and solved_parts == [8, 7]


def test_a_solution_for_which_the_objective_is_undefined_is_not_taken():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 3)
    m.add(x != y)
    m.minimize(12 // (x * y))
    with quick_turns("first solution", first_solution_share=1000.0):
        assert m.solve().objective == 2
