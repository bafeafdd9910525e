"""The comparison with CP-SAT, on enough seeds to meet every case and every classic problem."""

import random
from collections import Counter
from itertools import product
from unittest.mock import patch

import pytest

from propagators.comparison import NotEqual
from propsolve.translate import differences
from tests.against_cp_sat import Theirs, compare, option
from tests.cases import CASES
from tests.large_models import CASES_IN_TURN, CLASSICS, Instance
from tests.places import python

# Three seeds in four give a mixed model.
SEEDS = 4 * max(len(CLASSICS), -(-len(CASES) // (3 * CASES_IN_TURN)))


def test_large_models_agree():
    outcomes = list(map(compare, range(SEEDS)))
    verdicts = Counter(each.verdict for each in outcomes)
    assert verdicts["unfinished"] <= SEEDS // 8 and {"optimal", "counted", "unsatisfiable"} <= verdicts.keys()
    assert sum(each.failures >= 100 for each in outcomes) >= SEEDS // 6


def test_a_wrong_propagator_is_noticed():
    with patch.object(differences, "LessEqual", NotEqual), pytest.raises(AssertionError, match=r"rejects|violates"):
        compare(3)


@pytest.mark.parametrize("name", ["circuit-SubCircuit", "cumulative-energy", "no_overlap_2d-strict", "cost_regular"])
@pytest.mark.parametrize("is_nested", [False, True])
def test_both_encodings_for_cp_sat_follow_the_definition(name, is_nested):
    case = CASES[name](random.Random(0))

    def state(api, xs):
        return [case.formula(api, *xs) + 0 if is_nested else case.formula(api, *xs)], None

    is_finished, found = Theirs(Instance(case.domains, state)).solutions(case.solution, range(4, len(case.solution)))
    near = product(*case.domains[:4], *[[value] for value in case.solution[4:]])
    assert is_finished and found == {values for values in near if case.holds(*values)}


def test_options_from_the_command_line_reach_the_solver():
    assert [option(text) for text in ("check=True", "consistency=gac")] == [("check", True), ("consistency", "gac")]
    done = python("-m", "tests.against_cp_sat", "0", "--first-seed", "11", "failure_limit=5")
    assert done.stdout.startswith("{'unfinished': 1}, up to seed 11"), done.stderr
