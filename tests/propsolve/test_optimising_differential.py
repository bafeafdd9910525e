"""Each method of the default search against CP-SAT, on a few seeds."""

from collections import Counter
from unittest.mock import patch

import pytest

from propsolve.search.methods.probing import Probing
from tests.harness import METHODS
from tests.optimising_differential import compare

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def test_no_method_proves_what_is_false():
    seen = Counter()
    for seed in range(48):
        compare(seed, seen)
    assert all(seen[name] for name in METHODS) and seen["witnesses"] > 100
    assert seen["proved"] > 4 * (seen["unfinished"] + seen["too hard"])


def test_a_method_that_removes_too_much_is_noticed():
    with patch.object(Probing, "probe", lambda self, x: x.remove(x.min)), pytest.raises(AssertionError):
        for seed in range(48):
            compare(seed, Counter())
