"""Search with a branch for each value, and backjumping. The figures are those of Bessiere's *Constraint reasoning*."""

import random

import pytest

import propsolve as ps
from propsolve.expressions.evaluation import evaluate
from propsolve.search.plans import VARIABLE_CHOICES
from tests.harness import ROUNDS
from tests.propsolve.structure.models import banded_model, catalogue_model

COLOURS = "BJRV"


class Tree(ps.Monitor):
    """Each node as the colours on its path, with ! after a failure."""

    def __init__(self):
        self.paths = {0: ""}

    def on_decision(self, decision):
        assert decision.operator == "=="
        self.paths[decision.node] = self.paths[decision.parent] + COLOURS[decision.value]

    def on_failure(self, cause):
        self.paths[max(self.paths)] += "!"


def tree_of_example_1(consistency, **options):
    m = ps.Model()
    xs = france, spain, switzerland, italy = [
        m.int_var(values=map(COLOURS.index, each)) for each in ("BV", "BJRV", "BR", "BR")
    ]
    m.add(france != spain, france != switzerland, switzerland != italy, france != italy)
    result = m.solve(search=ps.Search(xs, **options), consistency=consistency, monitor=(tree := Tree()))
    assert "".join(COLOURS[value] for value in result[xs]) == "VBBR"
    return " ".join(tree.paths.values()).strip()


DEAD_END = "{0} {0}B! {0}R {0}RB! {0}RR!".format
LAST_BRANCH = "V VB VBB VBBB! VBBR"


def test_figure_2_plain_backtracking():
    assert (
        tree_of_example_1("bt", d_way=True) == f"B BB! {DEAD_END('BJ')} {DEAD_END('BR')} {DEAD_END('BV')} {LAST_BRANCH}"
    )


def test_figure_4_backjumping_goes_from_switzerland_to_france():
    assert tree_of_example_1("bt", backjumping=True) == f"B BB! {DEAD_END('BJ')} {LAST_BRANCH}"


def test_figure_5_forward_checking():
    """A variable with one value left counts as assigned, so France = B fails at once, and Italy needs no node."""
    assert tree_of_example_1("fc", d_way=True) == "B! V VB VBB"


@pytest.mark.parametrize("make", [banded_model, catalogue_model])
def test_it_finds_each_solution_once_and_the_optimum(make):
    saved = 0
    for seed in range(5 * ROUNDS):
        rng = random.Random(seed)
        m, expected = make(rng)
        xs = rng.sample(m.variables, rng.randint(1, len(m.variables)))
        if any(x.ub - x.lb > 100 for x in m.variables):
            continue
        level = rng.choice(["bt", "bt", "fc", "model", "model", "max-rpc", "auto", "pwc"])
        heuristics = (
            rng.choice(["input-order", *VARIABLE_CHOICES]),
            rng.choice(["min", "max", "median", "random", "best"]),
        )
        m.maximize(goal := xs[0] - 2 * xs[-1] if seed % 2 else xs[0])
        nodes = []
        for option in ("d_way", "backjumping"):
            options = {"search": ps.Search(xs, *heuristics, **{option: True}), "consistency": level}
            try:
                assert sorted(each[m.variables] for each in m.solutions(**options)) == expected, seed
            except ps.RangeError:
                break
            nodes.append(m.stats.nodes)
            assert m.count(**options) == len(expected), seed
            best = m.solve(**options, hints={xs[-1]: xs[-1].ub})
            assert best.stats.complete and best.objective == max(
                (evaluate(goal, each) for each in expected), default=None
            )
        saved += nodes[1:] < nodes[:1] and len(nodes) == 2
    assert saved


@pytest.mark.parametrize("level", ["bt", "fc", "model"])
def test_backjumping_loses_nothing_on_sparse_networks(level):
    nodes = {"d_way": 0, "backjumping": 0}
    for seed in range(ROUNDS):
        m = ps.random_binary_network(11, 3, 0.3, 0.4, seed=seed)
        for option in nodes:
            assert m.count(search=ps.Search(**{option: True}), consistency=level) == m.copy().count(), seed
            nodes[option] += m.stats.nodes
    assert nodes["backjumping"] <= nodes["d_way"] - (level != "model")


def test_backjumping_passes_over_what_has_no_part_in_a_failure():
    m = ps.Model()
    m.int_vars(40, 0, 1)
    x, y, z = m.int_vars(3, 0, 1)
    m.add(x != y, y != z, x != z)
    assert not m.solve(search=ps.Search(backjumping=True)) and m.stats.nodes == 42


@pytest.mark.parametrize(
    ("search", "options", "words"),
    [
        ({"restarts": True}, {}, "leave out restarts"),
        ({"value": "split"}, {}, "single values"),
        ({}, {"learn": True}, "leave out learn"),
        ({}, {"workers": 2}, "workers"),
    ],
)
def test_what_it_cannot_go_with_is_refused(search, options, words):
    with pytest.raises(ps.ModelError, match=words):
        ps.Model().solve(search=ps.Search(d_way=True, **search), **options)
