"""The globals of MiniZinc's standard library, through the installed `minizinc` and through 2.10, against Gecode."""

import json
import re
from functools import cache

import pytest

from propsolve.expressions import walk
from tests.propsolve.flatzinc.global_models import BY_BRUTE_FORCE, MODELS, NEWER, NOT_GLOBALS, ON_FLOATS, model
from tests.propsolve.flatzinc.programs import GECODE, needs_minizinc, needs_webassembly
from tests.propsolve.flatzinc.test_builtins import read

pytestmark = needs_minizinc

# The files whose first model is one constraint of ours, and its class.
WHOLE = {
    **dict.fromkeys(["all_different", "all_different_except", "all_different_except_0"], "AllDifferent"),
    **dict.fromkeys(["bin_packing", "bin_packing_capa", "bin_packing_load"], "BinPacking"),
    **dict.fromkeys(["cost_mdd", "cost_regular"], "CostRegular"),
    **dict.fromkeys(["cumulative", "cumulative_opt"], "Cumulative"),
    **dict.fromkeys(["diffn", "diffn_nonstrict"], "NoOverlap2D"),
    **dict.fromkeys(["disjunctive", "disjunctive_opt", "disjunctive_strict", "disjunctive_strict_opt"], "NoOverlap"),
    **dict.fromkeys(
        ["global_cardinality", "global_cardinality_closed", "global_cardinality_low_up"], "GlobalCardinality"
    ),
    **dict.fromkeys(["inverse", "symmetric_all_different"], "Inverse"),
    **dict.fromkeys(["lex_less", "lex_lesseq", "lex_greater"], "Lex"),
    **dict.fromkeys(["lex2", "lex_chain_less", "lex_chain_lesseq"], "LexChain"),
    **dict.fromkeys(["mdd", "mdd_nondet", "regular", "regular_nfa", "regular_regexp"], "Regular"),
    **dict.fromkeys(["seq_precede_chain", "value_precede", "value_precede_chain"], "ValuePrecedence"),
    **{"all_equal": "AllEqual", "among": "Among", "arg_max": "ArgMax", "arg_min": "ArgMin", "circuit": "Circuit"},
    **{"count": "Count", "knapsack": "Knapsack", "maximum": "Max", "nvalue": "NValues", "sliding_sum": "Sequence"},
    **{"alternative": "Alternative", "span": "Span", "sort": "Sort", "subcircuit": "SubCircuit", "table": "Table"},
}


@cache
def library_of(compiler):
    """The text of each file of globals in its standard library."""
    index = compiler.standard_files(["globals.mzn"])["globals.mzn"]
    found = compiler.standard_files(re.findall(r'^include "(\w+\.mzn)"', index, re.MULTILINE))
    return {name.removesuffix(".mzn"): text for name, text in found.items()}


def texts(solutions):
    return sorted(json.dumps(each, sort_keys=True) for each in solutions)


@cache
def by_gecode(compiler, text):
    return sorted(set(texts(compiler.solutions(text))))


def brute_force(minizinc, file, constraint, holds):
    assignments = minizinc.solutions(model(file, constraint, posted="true"), GECODE)
    return texts(each for each in assignments if holds(**each))


def test_every_global_has_a_model(compiler):
    library = library_of(compiler)
    assert len(library) > 100 and library.keys() - ON_FLOATS <= MODELS.keys()
    for file in library.keys() - ON_FLOATS:
        names = re.findall(r"^(?:predicate|function [^(]*:) +(\w+) *\(", library[file], re.MULTILINE)
        called = set(re.findall(r"(\w+)\(", " ".join(MODELS[file])))
        assert {name for name in names if not NOT_GLOBALS.fullmatch(name)} <= called, file


@pytest.mark.parametrize("file", MODELS)
@pytest.mark.long
def test_the_solutions_are_those_of_gecode(minizinc, compiler, file):
    if file not in library_of(compiler):
        # Only a newer MiniZinc has it, and a file that it lacks must not be included by mistake.
        assert compiler.run(f'include "{file}.mzn";', *compiler.gecode).returncode != 0
        return
    for constraint in MODELS[file]:
        text = model(file, constraint)
        found = texts(compiler.our_solutions(text))
        if constraint in BY_BRUTE_FORCE:
            expected = brute_force(minizinc, file, constraint, BY_BRUTE_FORCE[constraint])
        # The installed program is several times faster, but it lacks some globals, and one has changed its meaning.
        elif file not in library_of(minizinc) or found != (expected := by_gecode(minizinc, text)):
            expected = by_gecode(compiler, text)
        assert expected and found == expected, constraint
        if file in WHOLE and constraint == MODELS[file][0]:
            constraints = read((compiler.home / "model.fzn").read_text()).model.constraints
            assert WHOLE[file] in {type(node).__name__ for node in walk.postorder(constraints)}


@needs_webassembly
@pytest.mark.parametrize("file, constraint", NEWER)
def test_the_newer_forms(newest, file, constraint):
    text = model(file, constraint)
    assert texts(newest.our_solutions(text)) == by_gecode(newest, text) != []


def is_tour(successors, first, nodes):
    visited = [min(nodes)]
    while len(visited) <= len(nodes) and visited[-1] in nodes:
        visited.append(successors[visited[-1] - first])
    return sorted(visited[1:]) == nodes and visited[0] == visited[-1]


def is_subtour(shifted):
    moving = [node for node, following in enumerate(shifted, -1) if node != following]
    return not moving or is_tour(shifted, -1, moving)


# The standard library cannot negate these, or departs from their documented meaning in a corner.
CORNERS = [
    ("global_cardinality", "global_cardinality(y, [1, 1], [i, j])", lambda y, i, j: y.count(1) == i == j),
    (
        "global_cardinality",
        "global_cardinality(x, [1, 3], [i, j]) :: domain",
        lambda x, i, j: [i, j] == [*map(x.count, (1, 3))],
    ),
    ("circuit", "circuit([j]) \\/ j = 2", lambda j: j == 2),
    ("circuit", "flag <-> circuit(shifted)", lambda flag, shifted: flag == is_tour(shifted, -1, [-1, 0, 1, 2])),
    ("subcircuit", "flag <-> subcircuit(shifted)", lambda flag, shifted: flag == is_subtour(shifted)),
    ("table", "flag <-> table(z, [|0, 1, 2|2, 2, 0|])", lambda flag, z: flag == (z in ([0, 1, 2], [2, 2, 0]))),
    ("table", "not table(b, [|true, false, true|])", lambda b: b != [True, False, True]),
    ("regular", "not regular(y, 2, 2, [|1, 2|0, 2|], 1, {2})", lambda y: y not in ([1, 1, 2], [1, 2, 2], [2, 2, 2])),
    ("regular", "not regular(y, 1, 0..1, array2d(1..1, 0..1, [1, 1]), 1, {1})", lambda y: 2 in y),
    ("regular_nfa", "not regular_nfa(y, 2, 2, [|{1}, {1, 2}|{}, {}|], 1, {2})", lambda y: 0 in y or y[2] != 2),
    ("value_precede", "not value_precede(2, 1, y)", lambda y: 1 in y and 2 not in y[: y.index(1)]),
    ("value_precede_chain", "not value_precede_chain([0, 1], y)", lambda y: 1 in y and 0 not in y[: y.index(1)]),
    ("inverse", "j = 1 \\/ inverse(y, [j, 1])", lambda j, y: j == 1),
]


@pytest.mark.parametrize("file, constraint, holds", CORNERS, ids=[each[1] for each in CORNERS])
def test_corners_by_brute_force(minizinc, compiler, file, constraint, holds):
    expected = brute_force(minizinc, file, constraint, holds)
    assert expected and texts(compiler.our_solutions(model(file, constraint))) == expected


def test_globals_on_empty_arrays(compiler):
    calls = "all_different all_equal circuit subcircuit seq_precede_chain symmetric_all_different".split()
    calls = [f"{name}(none)" for name in calls] + [
        *("inverse(none, none)", "sort(none, none)", "nvalue(0, none)", "among(0, none, {1})", "count(none, 1, 0)"),
        *("diffn(none, none, none, none)", "cumulative(none, none, none, 1)"),
        *("value_precede(1, 2, none)", "sliding_sum(1, 1, 2, none)", "regular(none, 1, 1, [|1|], 1, {1})"),
    ]
    text = 'include "globals.mzn"; array[1..0] of var 1..2: none; var 1..3: j; constraint ' + " /\\ ".join(calls)
    assert len(compiler.our_solutions(text)) == 3


@pytest.mark.parametrize(
    "rule",
    [
        "card(array2set(y)) = j",
        "j in array2set(y)",
        "array2set(y) = t",
        "array2set(y) subset t \\/ flag",
        "card(array2set([j, 7])) = i",
    ],
)
def test_the_set_of_an_array(minizinc, compiler, rule):
    text = model("all_different", rule)
    assert texts(compiler.our_solutions(text)) == by_gecode(minizinc, text)


def test_counting_the_values_of_an_array_makes_no_set(compiler):
    path = compiler.flatten("array[1..2] of var 0..10000: p; constraint card(array2set(p)) = 2;")
    assert len(read(path.read_text()).model.variables) == 2
