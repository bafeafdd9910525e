"""`check_propagator` and `check=True`, on propagators that are broken on purpose."""

import random
import re
from unittest.mock import patch

import pytest

import propsolve as ps
from examples.compiled.before import Before
from propagators.comparison import NotEqual
from propcore import mode
from propsolve.testing import check_propagator, kit
from propsolve.testing.long_scopes import find_planted
from propsolve.translate import differences
from tests.places import python


class Sound(ps.Propagator):
    def propagate(self):
        x, y = self.vars
        x.set_max(y.max - 1)
        y.set_min(x.min + 1)


class Overeager(Sound):
    def propagate(self):
        super().propagate()
        self.vars[0].set_max(self.vars[1].min - 1)


class HardOfHearing(Sound):
    def events(self, index):
        return ps.Event.INSTANTIATE


class RetiresEarly(Sound):
    def propagate(self):
        super().propagate()
        self.entailed()


class Forgetful(Sound):
    """Remembers the lowest ceiling, and does not take it back."""

    def setup(self):
        self.ceiling = self.vars[1].max

    def propagate(self):
        super().propagate()
        self.ceiling = min(self.ceiling, self.vars[1].max)
        self.vars[0].set_max(self.ceiling - 1)


class OneStep(Sound):
    """Takes one value at a time, yet says that it need not run again."""

    idempotent = True

    def propagate(self):
        x, y = self.vars
        if x.max >= y.max:
            x.remove(x.max)
        if y.min <= x.min:
            y.remove(y.min)


def less(x, y):
    return x < y


def with_checker(propagator):
    return type(propagator.__name__, (propagator,), {"is_satisfied": lambda self, values: less(*values)})


@pytest.mark.parametrize("factory", [Sound, with_checker(Sound), lambda x, y: Sound([x, y]), less])
@pytest.mark.parametrize("definition", [less, lambda values: values[0] < values[1]])
def test_a_sound_propagator_passes(factory, definition):
    assert check_propagator(factory, definition, "domain", rounds=10) is None


@pytest.mark.parametrize(
    ("broken", "words"),
    [
        (Overeager, r"(lost x\d = |failed).* is a solution"),
        (HardOfHearing, "cause: it does not subscribe"),
        (RetiresEarly, "cause: it declares itself entailed"),
        (Forgetful, "backtrack.*\n.*cause: some of its state is not restored"),
        (OneStep, "cause: it is not idempotent"),
    ],
)
def test_each_kind_of_fault_is_named(broken, words):
    with pytest.raises(ps.PropagatorError, match=words):
        check_propagator(broken, less)


def test_the_case_is_minimal():
    with pytest.raises(ps.PropagatorError) as caught:
        check_propagator(Overeager, less, domains=[[0, 1, 2], [2, 3, 4, 5]])
    text, domains, steps = str(caught.value).split("\n  ")
    assert text.startswith("it lost x0 = 2, though (2, ") and steps == "steps: propagate"
    assert re.fullmatch(r"domains: x0 in \{(0, |1\.\.)2\}, x1 in \{2(, |\.\.)\d\}", domains)


@pytest.mark.parametrize("consistency", ["bounds", "domain"])
def test_a_claim_that_is_too_strong(consistency):
    with pytest.raises(ps.PropagatorError, match=f"which {consistency} consistency removes"):
        check_propagator(lambda x, y, z: 2 * x + 3 * y == z, lambda x, y, z: 2 * x + 3 * y == z, consistency)


def test_a_checker_that_disagrees():
    wrong = type("Wrong", (Sound,), {"is_satisfied": lambda self, values: values[0] <= values[1]})
    with pytest.raises(ps.PropagatorError, match=r"is_satisfied|truth of the constraint"):
        check_propagator(wrong, less)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"consistency": "gac"}, "consistency"), ({"rounds": 0}, "rounds"), ({"domains": [range(999)] * 2}, "tuples")],
)
def test_wrong_options(options, words):
    with pytest.raises(ps.ModelError, match=words):
        check_propagator(Sound, less, **options)


def model_with(propagator):
    m = ps.Model()
    z, x, y = m.bool_var(), m.int_var(0, 6, name="x"), m.int_var(0, 5, name="y")
    m.add(propagator([x + 1, y]), y <= 3 + 2 * z)
    return m


@pytest.mark.parametrize("dress", [lambda each: each, with_checker], ids=["alone", "with a checker"])
@pytest.mark.parametrize("broken", [HardOfHearing, RetiresEarly, Forgetful, OneStep])
def test_a_checked_run_names_the_propagator(broken, dress):
    m = model_with(dress(broken))
    with pytest.raises(ps.PropagatorError, match=rf"{broken.__name__}\(\[x \+ 1, y\]\), on the domains"):
        m.count(check=True, search=ps.Search(m.variables))


def test_a_checked_run_finds_a_lost_solution():
    with pytest.raises(ps.PropagatorError, match=r"Overeager.*lost the solution"):
        model_with(with_checker(Overeager)).solve(check=True)


@pytest.mark.parametrize("sound", [Sound, with_checker(Sound)])
def test_a_checked_run_walks_the_same_tree(sound):
    m = model_with(sound)
    assert [(m.count(check=check), m.stats.nodes) for check in (False, True)] == [(13, 24)] * 2


def test_a_checked_run_verifies_built_in_constraints():
    m = ps.Model()
    x, y = m.int_vars(2, 0, 3, name="x")
    m.add(x < y)
    with (
        patch.object(differences, "LessEqual", NotEqual),
        pytest.raises(ps.PropagatorError, match=r"violates x\[0\] <"),
    ):
        m.solve(check=True)


def test_a_propagator_on_the_kernels_classes_is_posted_nested_and_checked():
    """In an interpreted process, where the kernel can be subclassed without a compiler."""
    program = """
import propsolve as ps
from examples.compiled.before import Before
from propsolve.testing import check_propagator

def before(xs):
    return ps.Compiled(Before, xs, 2, is_satisfied=lambda values: values[0] + 2 <= values[1])

check_propagator(before, lambda x, y: x + 2 <= y, "domain")
m = ps.Model()
x, y = m.int_vars(2, 0, 3, name="x")
m.add(before([x, y]) | (x == y))
print(ps.Compiled.include_path(), before([x, y]), m.count(), m.count(consistency="max-rpc"))
"""
    done = python("-c", program, PROPSOLVE_INTERPRETED="1")
    assert done.stdout == "[] Before([x[0], x[1]]) 7 7\n", done.stderr


def test_compiled_refuses_a_class_that_is_not_the_kernels():
    with pytest.raises(TypeError, match="add an instance"):
        ps.Compiled(ps.Propagator, [])


@pytest.mark.skipif(bool(mode.why_interpreted), reason="an interpreted engine runs the class as it is")
def test_compiled_refuses_a_class_that_was_not_compiled():
    with pytest.raises(TypeError, match="Before is not compiled"):
        ps.Compiled(Before, [], 1)


class Precedence(ps.Propagator):
    """0, 1, 2 and 3 each occur only after the one before."""

    def propagate(self):
        used = 0
        for x in self.vars:
            for value in range(used + 1, 4):
                x.remove(value)
            used += used in x


class HastyPrecedence(Precedence):
    """Overlooks the free variables before a fixed 0, 1 and 2. It takes five variables to show that."""

    def propagate(self):
        super().propagate()
        fixed = iter([x.value for x in self.vars[2:] if x.is_fixed])
        if all(value in fixed for value in range(3)):
            self.entailed()


def in_precedence(values):
    used = [value for value in dict.fromkeys(values) if 0 <= value < 4]
    return used == list(range(len(used)))


def test_a_sound_propagator_passes_on_long_scopes():
    lengths = set()
    check_propagator(lambda xs: lengths.add(len(xs)) or Precedence(xs), in_precedence, rounds=19)
    assert lengths == {*range(1, 5), *range(6, 25)}


@pytest.mark.parametrize("options", [{}, {"domains": [range(5)] * 12}, {"at_rest": False}])
def test_a_fault_that_only_a_long_scope_shows(options):
    with pytest.raises(ps.PropagatorError, match=r"x5 in(.|\n)*cause: it declares itself entailed"):
        check_propagator(HastyPrecedence, in_precedence, **options)


@pytest.mark.parametrize("options", [{"arity": 4}, {"domains": [range(5)] * 4}])
def test_a_given_arity_is_kept(options):
    lengths = set()
    check_propagator(lambda xs: lengths.add(len(xs)) or HastyPrecedence(xs), in_precedence, rounds=20, **options)
    assert lengths == {4}


def test_functions_that_take_up_to_four_variables_pass():
    weights = [1, 2, 3, 4]

    def light(items):
        return sum(weights[place] * item for place, item in enumerate(items)) <= 3

    assert check_propagator(light, light, "domain", rounds=10) is None


def test_long_scopes_end_where_a_propagator_gets_slow():
    lengths = set()
    with patch.object(kit, "MAX_ROUND_SECONDS", -1):
        check_propagator(lambda xs: lengths.add(len(xs)) or Precedence(xs), in_precedence, rounds=10)
    assert max(lengths) == 6


@pytest.mark.parametrize(
    "holds",
    [
        lambda *values: len(set(values)) == 12,
        lambda *values: sum(values) == 40,
        lambda *values: list(values) == sorted(values),
        lambda *values: len(set(values)) == 2,
    ],
)
def test_a_solution_is_planted_from_the_definition_alone(holds):
    found = [find_planted(holds, [range(12)] * 12, random.Random(seed)) for seed in range(10)]
    assert all(holds(*each.values) for each in found) and len({tuple(each.values) for each in found}) == 10
    assert all(value in domain for each in found for value, domain in zip(each.values, each.domains, strict=True))


class AtMostTwo(ps.Propagator):
    def propagate(self):
        if sum(x.min for x in self.vars) > 2:
            self.fail()

    def violation(self, values):
        return max(sum(values) - 2, 0) / 2

    def linear_rows(self):
        yield sum(self.vars) <= 2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"violation": lambda self, values: max(sum(values) - 3, 0)}, "violation must be 0 just where"),
        ({"violation": lambda self, values: sum(values) - 2}, "must return a number that is 0 or more"),
        ({"linear_rows": lambda self: [sum(self.vars) <= 1]}, "linear_rows gave"),
    ],
)
def test_the_optional_methods_are_checked(changes, words):
    check_propagator(AtMostTwo, lambda values: sum(values) <= 2, arity=3, rounds=10)
    with pytest.raises(ps.PropagatorError, match=words):
        check_propagator(type("Wrong", (AtMostTwo,), changes), lambda values: sum(values) <= 2, arity=3)


def test_a_method_of_the_same_name_for_another_purpose_is_left_alone():
    changes = {"violation": lambda self: 1 / 0, "linear_rows": [1, 2]}
    check_propagator(type("Older", (AtMostTwo,), changes), lambda values: sum(values) <= 2, arity=3, rounds=5)
