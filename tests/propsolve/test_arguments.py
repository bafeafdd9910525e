"""Wrong arguments to the constraints of the catalogue."""

import pytest

import propsolve as ps


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda xs: ps.NoOverlap(xs, [1, 2]), "needs 3 durations, not 2"),
        (lambda xs: ps.NoOverlap(xs, 1.5), "must be an integer"),
        (lambda xs: ps.Cumulative(xs, 1, 1, 2, present=xs), "not a constraint or a 0/1"),
        (lambda xs: ps.Lex(xs, xs[:2]), "one length"),
        (lambda xs: ps.LexChain(xs), "list of lists"),
        (lambda xs: ps.BinPacking(xs, [1, 2, 3], capacities=5), "an entry for each bin"),
        (lambda xs: ps.BinPacking(xs, [1, -2, 3], loads=xs), "cannot be negative"),
        (lambda xs: ps.Knapsack(xs, [1, 2], [1, 2, 3], 3, 3), "need 3 weights"),
        (lambda xs: ps.Knapsack(xs, [1, 2, 3], [1, 2, 3], (1, 2, 3), 3), "pair"),
        (lambda xs: ps.Inverse(xs, xs[0]), "needs 3 ys"),
        (lambda xs: ps.Channel(xs, []), "must be an integer"),
        (lambda xs: ps.MDD(xs, [(0, 1, 1)]), "shorter"),
        (lambda xs: ps.MDD(xs, [(0, 1, 1), (1, 1, 1)]), "longer"),
        (lambda xs: ps.MDD(xs, [(0, 1, 2), (1, 1, 2)]), "exactly one node"),
        (lambda xs: ps.Regular(xs, "1*", 0, [0]), "from_pattern"),
        (lambda xs: ps.Regular.from_pattern(xs + 1, ".*"), "alphabet="),
        (lambda xs: ps.CostRegular(xs, [(0, 1, 0, 1), (0, 1, 1, 1)], 0, [0], 3), "deterministic"),
        (lambda xs: ps.CostRegular(xs, [(0, 1, 0, [1, 2])], 0, [0], 3), "one cost, or 3"),
        (lambda xs: ps.Among(xs, 1), "collection of integers"),
        (lambda xs: ps.Sequence(xs, [1], 0, 0, 1), "at least 1"),
        (lambda xs: ps.ValuePrecedence(xs, [1, 1]), "distinct"),
        (lambda xs: ps.ArgMax([]), "at least one item"),
    ],
)
def test_the_cause_is_named(build, words):
    with pytest.raises((TypeError, ps.ModelError), match=words):
        build(ps.Model().int_vars(3, 0, 3))
