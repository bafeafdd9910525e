"""A limit ends the reading of any one item, the choice of a value, and a check; and the best solution is printed."""

import itertools
import random
import signal
from contextlib import nullcontext
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from benchmarks.flatzinc_limits import ITEMS, flatzinc
from propcore.limits import Limits
from propsolve.constraints.scheduling import Cumulative
from propsolve.errors import PropagatorError
from propsolve.formats.flatzinc import pacing, scope, syntax
from propsolve.formats.flatzinc.instance import read_flatzinc
from propsolve.minizinc import incumbent
from propsolve.minizinc.incumbent import Incumbent
from propsolve.model import state_of
from propsolve.problem.checking import Checker
from propsolve.support import ranges
from tests.propsolve.flatzinc.test_builtins import read
from tests.propsolve.flatzinc.test_command import NEXT, RISING, UNKNOWN, X, values
from tests.propsolve.flatzinc.test_reading import OPTIMUM, SAMPLE


@pytest.fixture
def small_batches():
    with patch.object(pacing, "BATCH", 4), patch.object(scope, "BATCH", 4):
        with patch.object(syntax, "BLOCK", 8), patch.object(scope, "BLOCK", 8):
            yield


def looks_while_reading(name, size):
    limits, looks = Limits(), itertools.count()
    limits.on_check = looks.__next__
    read_flatzinc(flatzinc(name, size), limits)
    return next(looks)


@pytest.mark.parametrize("name", ITEMS)
def test_a_larger_item_gets_more_looks_at_the_limits(small_batches, name):
    assert looks_while_reading(name, 800) - looks_while_reading(name, 400) >= 10


def test_batches_and_blocks_change_nothing(small_batches, fzn):
    assert fzn(SAMPLE) == (0, OPTIMUM, "")


@pytest.mark.parametrize("seed", range(20))
def test_a_long_listed_domain(small_batches, seed):
    rng = random.Random(seed)
    chosen = rng.choices([*range(-20, 20), 2**62 - 1, 1 - 2**62], k=40)
    spelt = [rng.choice(["{}", " {} ", "\n{}", "{:#x}"]).format(value) for value in chosen]
    text = f"int: n = 99; var {{{','.join(spelt)}, n{rng.choice(['', ',', ', '])}}}: x; solve satisfy;"
    assert read(text).model.variables[0].ranges == ranges.of_values([*chosen, 99])


@pytest.mark.parametrize("item", ["1_0", "", "1 2", "٣", "9" * 19])
def test_a_fault_in_a_long_listed_domain(small_batches, fzn, item):
    assert fzn(f"var {{1, 2, 3, 4, 5, {item}, 6, 7, 8, 9}}: x; solve satisfy;")[0] in (1, 3)


def endless(*arguments):
    """As a constructor or a check that never looks at the limits, during which a SIGTERM comes."""
    signal.raise_signal(signal.SIGTERM)
    for _ in range(10**9):
        pass
    raise AssertionError("nothing interrupted it")


def test_the_constructor_of_a_constraint_is_interrupted(fzn):
    with patch.object(Cumulative, "__init__", endless):
        assert fzn(f"{X} constraint fzn_cumulative([x], [1], [1], 1); solve satisfy;") == (0, [UNKNOWN], "")


def test_a_time_limit_interrupts_too(fzn):
    with patch.object(Cumulative, "__init__", lambda *arguments: any(False for _ in range(10**10))):
        assert fzn(f"{X} constraint fzn_cumulative([x], [1], [1], 1); solve satisfy;", "-t 300") == (0, [UNKNOWN], "")


@pytest.mark.parametrize("flags", ["", "-a"])
def test_a_solution_is_printed_when_its_check_outlasts_the_limit(fzn, flags):
    with patch.object(Checker, "check", endless):
        code, lines, errors = fzn(RISING, flags)
    assert (code, lines) == (0, ["x = 1;", NEXT]) and "no time to check" in errors


def test_a_wrong_solution_is_not_printed_for_want_of_time(fzn):
    def check(*arguments):
        signal.raise_signal(signal.SIGTERM)
        raise PropagatorError("it is wrong")

    with patch.object(Checker, "check", check), patch.object(incumbent, "GRACE_SECONDS", 0):
        assert fzn(RISING)[:2] == (4, [])


def test_the_first_and_the_best_solution_are_checked(fzn):
    with patch.object(Checker, "check") as check:
        assert values(fzn(RISING)[1]) == [3]
    assert check.call_args_list[0].args == ((1,),) and check.call_args.args == ((3,),)


def test_when_a_slow_check_is_made():
    """On a clock that only the test and the checks advance. A check takes 2 s, and the deadline is at 70 s."""
    clock, checked = SimpleNamespace(now=0, monotonic=lambda: clock.now), []

    def check(self, solution):
        checked.append((clock.now, *solution))
        clock.now += 2

    limits = Limits(70, started=0)
    best = Incumbent(state_of(read(RISING).model).problem(), limits)
    with (
        patch.object(incumbent, "time", clock),
        patch.object(incumbent, "Watchdog", lambda *given, anywhere: nullcontext()),
    ):
        with patch.object(Checker, "check", check), best.checked_meanwhile():
            while clock.now < limits.deadline:
                if value := {1: 1, 5: 2, 6: 3, 50: 4}.get(clock.now):
                    best.offer((value,))
                limits.on_check()
                clock.now += 1
    assert checked == [(1, 1), (43, 3), (66, 4)] and best.check() and limits.on_check is None


WIDE = 10**15


@pytest.mark.parametrize(
    "choice, first",
    [
        *[(f"indomain{suffix}", 0) for suffix in ("", "_min", "_split", "_interval")],
        *[(f"indomain{suffix}", WIDE) for suffix in ("_max", "_reverse_split")],
        # Half of the 7/10 that are left lie below it: 3/10 before the hole, and 1/20 after.
        ("indomain_median", 13 * WIDE // 20 - 1),
        ("indomain_middle", 6 * WIDE // 10),
        ("indomain_random", None),
    ],
)
def test_value_choices_on_a_wide_domain_with_a_wide_hole(fzn, choice, first):
    low, high = 3 * WIDE // 10, 6 * WIDE // 10
    text = f"var 0..{WIDE}: x :: output_var; constraint set_in_reif(x, {low + 1}..{high - 1}, false);"
    (found,) = values(fzn(f"{text} solve :: int_search([x], input_order, {choice}) satisfy;")[1])
    assert not low < found < high and first in (None, found)


@pytest.mark.parametrize("seed", range(10))
def test_the_middle_is_the_nearest_value(fzn, seed):
    rng = random.Random(seed)
    left = sorted({rng.randrange(-5, 5) * rng.choice([1, 100]) + step for _ in range(6) for step in range(2)})
    text = f"var {{{', '.join(map(str, left))}}}: x :: output_var;"
    for found in values(fzn(f"{text} solve :: int_search([x], input_order, indomain_middle) satisfy;", "-a")[1]):
        assert found == min(left, key=lambda value: abs(2 * value - left[0] - left[-1]))
        left.remove(found)
    assert not left
