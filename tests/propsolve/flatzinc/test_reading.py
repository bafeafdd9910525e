"""FlatZinc as people save it, break it and mistake it."""

import bz2
import gzip
import io
import lzma
import random
import re
from pathlib import Path
from unittest.mock import patch

import pytest

import propsolve as ps
from propsolve import cli
from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.syntax import Document
from propsolve.minizinc import command
from tests.propsolve.flatzinc.test_builtins import read

SAMPLE = Path(__file__).with_name("sample.fzn").read_text(encoding="utf-8")
OPTIMUM = [
    "flag = true;",
    "chosen = {1};",
    "total = 10;",
    "last = 4;",
    "grid = array2d(0..1, 1..2, [3, 1, 4, 7]);",
    "----------",
    "==========",
]
SAVED = {
    "clean": SAMPLE.encode(),
    "mark": SAMPLE.encode("utf-8-sig"),
    "utf-16": SAMPLE.encode("utf-16"),
    "utf-16-be": SAMPLE.encode("utf-16-be"),
    "latin-1": SAMPLE.encode("latin-1"),
    "crlf": SAMPLE.replace("\n", "\r\n").encode(),
    "cr": SAMPLE.replace("\n", "\r").encode(),
    "tabs": SAMPLE.replace(" ", "\t").encode(),
    "blank lines": f"\n\n{SAMPLE}".replace("\n", " \n\n").encode(),
    "no final newline": SAMPLE.rstrip().encode(),
    "a final comment": f"{SAMPLE}% the end".encode(),
    "spread out": re.sub(r"(::|\.\.|[][(){},=])", r" \1 ", SAMPLE).encode(),
    "packed": re.sub(r" *(::|[:,=]) *", r"\1", SAMPLE).encode(),
    "comments in items": SAMPLE.replace(", ", ", % so; far\n").encode(),
    "gzip": gzip.compress(SAMPLE.encode()),
    "bzip2": bz2.compress(SAMPLE.encode()),
    "xz": lzma.compress(SAMPLE.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_however_it_is_saved(fzn, way):
    assert fzn(SAVED[way]) == (0, OPTIMUM, "")


@pytest.mark.parametrize("name", ["MODEL.FZN", "model", "un modèle.xml"])
def test_whatever_it_is_called(tmp_path, capsys, name):
    (tmp_path / name).write_bytes(SAVED["clean"])
    assert ps.read(tmp_path / name).solve().objective == 10
    assert cli.main(["solve", str(tmp_path / name)]) == 0
    assert [line for line in capsys.readouterr().out.splitlines() if not line.startswith("% ")] == OPTIMUM


def test_standard_input(capsys):
    with patch("sys.stdin", io.TextIOWrapper(io.BytesIO(SAVED["gzip"]))):
        assert command.main(["-"]) == 0
    assert capsys.readouterr().out.splitlines() == OPTIMUM


def test_the_arrays_of_flatzinc_1(fzn):
    text = """array [1..2] of var 1..3: xs :: output_array([1..2]); array [1..1] of var 1..2: ys = [xs[2]];
    array [1..1] of var set of 1..1: ss; var int: y :: output_var = ys[1];
    constraint int_lt(xs[1], ys[1]); constraint set_in(xs[1], ss[1]);
    solve :: int_search([xs[2]], input_order, indomain_min, complete) satisfy;"""
    assert fzn(text, "-a") == (0, ["xs = array1d(1..2, [1, 2]);", "y = 2;", "-" * 10, "=" * 10], "")


@pytest.mark.parametrize(
    "text, count",
    [
        ("var 1..0: x;", 0),
        ("var {}: x;", 0),
        ("var 1..3: x = 4;", 0),
        ("var 1..5: x; var 2..3: y = x;", 2),
        ("var 1..5: x; array [1..1] of var {1, 5}: xs = [x];", 2),
        ("var set of 1..3: s; var set of 2..5: t = s;", 4),
        ("var set of 1..3: s = {4};", 0),
        ("var -0o10..0xA: x;", 19),
        ("float: unused = 1.5e3; array [1..0] of var int: none = [];", 1),
        ("var 1..2: solved; var 1..2: constraints; int: predicates = 2; constraint int_lt(solved, predicates);", 2),
    ],
)
def test_declarations(text, count):
    assert read(f"{text} solve satisfy;").model.count() == count


def test_the_items_of_an_output_array_are_named_after_it():
    text = "var 1..2: X_INTRODUCED_0_; var 1..2: y;"
    text += "array [1..2] of var int: q :: output_array([0..0, 3..4]) = [y, X_INTRODUCED_0_]; solve satisfy;"
    assert [x.name for x in read(text).model.variables] == ["q[0,4]", "y"]


@pytest.mark.parametrize(
    "item, code, cause",
    [
        ("constraint int_le(x, y);", 1, "unknown variable or parameter y"),
        ("constraint int_le(x);", 1, "int_le takes 2 arguments, not 1"),
        ("constraint int_le(x, [1]);", 1, "expected an integer, not '[1]'"),
        ("constraint int_le(x,, 1);", 1, "int_le takes 2 arguments, not 3"),
        ("constraint bool_not(x, true);", 1, "expected a Boolean, but x is declared as 'var 1..3'"),
        ("constraint int_lin_le([1, 2], [x], 3);", 1, "the arrays must have one length, not 2, 1"),
        ("constraint int_lin_le([x], [x], 3);", 1, "expected a fixed integer"),
        ("constraint int_lin_le([1, [x], 3);", 1, "a bracket or an item is missing"),
        ("constraint propsolve_table([x, x], [1, 2, 3]);", 1, "the 3 cells of the table do not make rows of 2"),
        ("constraint fzn_cumulative([x], [1, 1], [1], 1);", 1, "needs 1 durations, not 2"),
        ("constraint array_int_maximum(x, []);", 1, "at least one item"),
        ("constraint int_le(x, 2)\nconstraint int_le(2, x);", 1, "lacks its semicolon"),
        ("constraint int_le(x, 2) :: domain\nconstraint int_le(2, x);", 1, "is a semicolon missing?"),
        ("var bool: b :: output_var\nvar bool: c;", 1, "is a semicolon missing?"),
        ("var 1..3: x;", 1, "x is declared twice"),
        ("int: n;", 1, "the parameter n has no value"),
        ("1..3: n = 4;", 1, "outside its declared type"),
        ("array [1..3] of int: a = [1, 2];", 1, "a is declared with 3 items, and has 2"),
        ("array [0..1] of int: a = [1, 2];", 1, "must be 1..n"),
        ("array [1..1] of var int: a = [y];", 1, "unknown variable or parameter y"),
        ("array [1..1] of var int: a = [a[1]];", 1, "expected an array"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", 1, "output_array"),
        ("array [1..1] of int: a = [1]; constraint int_le(x, a[2]);", 1, "not a number in 1..1"),
        (f"constraint int_le(x, 1) :: {'f(' * 1000};", 3, "nested more than 200 deep"),
        ("var float: f;", 3, "f is a float variable"),
        ("var 0.0..1.5: f;", 3, "f is a float variable"),
        ("constraint int2float(x, 1.0);", 3, "int2float is a constraint on floats"),
        ("constraint int_le(x, 1.5);", 3, "'1.5' is a float"),
        ("constraint gecode_circuit(1, [x]);", 3, "the predicate gecode_circuit"),
        ("var set of int: s;", 3, "the set variable s has no bounds"),
        ("var set of 1..1000000000000: s;", 3, "more than 1,000,000 values"),
        ("array [1..1000000000000] of var bool: a;", 3, "an array of more than"),
        (f"var 1..{'9' * 5000}: y;", 3, "is beyond ±(2**62 - 1)"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_fault_gets_one_line(fzn, item, code, cause):
    result, lines, errors = fzn(f"var 1..3: x;\n\n{item}\nsolve satisfy;")
    assert (result, lines, errors.count("\n")) == (code, [], 1)
    assert errors.startswith("propsolve: model.fzn, line 3: ") and cause in errors and "MiniZinc model" not in errors


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "line 1: the file is empty"),
        ("% only this\n", "there is no solve item"),
        ("var 1..3: x;\nsolve minimize x", "line 2: the file ends in 'solve minimize x'"),
        ("solve satisfy;\nvar 1..3: x;", "line 2: 'var 1..3: x' comes after the solve item"),
        ("solve :: int_search([y], input_order, indomain_min) satisfy;", "unknown variable or parameter y"),
        ("solve :: restart_luby([1]) satisfy;", "an argument of restart_luby has the wrong type"),
        ("\x1b[32mvar\x1b[0m 1..3: x;\nsolve satisfy;", "line 1: it holds a terminal's colour codes"),
        ('{"variables": {}}', "this is JSON"),
        ('include "globals.mzn";\nsolve satisfy;', "line 1: this looks like a MiniZinc model, not FlatZinc"),
        ("var 1..3: x;\nconstraint x>1;\nsolve satisfy;", "line 2: this looks like a MiniZinc model"),
        ("int: n = 3;\narray[1..n] of var 1..n: q;", "this looks like a MiniZinc model"),
    ],
)
def test_a_file_that_is_not_flatzinc(fzn, text, message):
    code, lines, errors = fzn(text)
    assert code in (1, 3) and not lines and message in errors and errors.count("\n") == 1


def test_a_file_cut_anywhere_is_refused():
    for length in range(1, len(SAMPLE.rstrip())):
        with pytest.raises(ps.FormatError, match=r"model\.fzn, line \d+: "):
            read(SAMPLE[:length])


def kind_of(token):
    return token.isdigit(), token.isidentifier()


def mutated(rng, tokens):
    tokens = list(tokens)
    strangers = ["-1", "0", "4611686018427387903", "1.5", "{}", "[]", "infinity", "int", "é", "²", "٣", '"', "%"]
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(tokens))
        alike = [each for each in tokens if kind_of(each) == kind_of(tokens[place])]
        other = rng.choice(rng.choice([alike, alike, alike, strangers]))
        tokens[place] = rng.choice(["", other, other, other, tokens[place] + other])
    return "".join(tokens)


@pytest.mark.parametrize("seed", range(4))
def test_a_mutated_file_gives_a_result_or_a_clear_error(fzn, seed):
    rng = random.Random(seed)
    tokens = re.findall(r"\w+|\s+|::|\.\.|\S\s*", SAMPLE)
    codes = set()
    for _ in range(300):
        text = mutated(rng, tokens)
        code, lines, errors = fzn(text, "-t 2000")
        codes.add(code)
        if code == 0:
            assert lines[-1].startswith(("-----", "=====")), text
        else:
            assert code in (1, 3) and re.fullmatch(r"(propsolve: warning: .*\n)*propsolve: .*\n", errors), text
            assert "model.fzn, line " in errors or "2**62" in errors, text
    assert codes == {0, 1, 3}


def items_in(text):
    try:
        document = Document(text)
    except Malformed as error:
        return str(error), error.line
    declarations = [(each.type, each.name, each.annotations, each.value, each.line) for each in document.declarations]
    return declarations, [(each.name, each.arguments, each.annotations, each.line) for each in document.calls]


def test_items_that_are_cut_straight_from_the_text_are_those_that_the_patterns_find():
    """With a tab after its first word, an item goes to the patterns."""
    rng = random.Random(1)
    items = ["var 1..3: x_1 ::output_var :: b", "var bool: b", "constraint int_le(x,[1,y]):: defines_var(y)"]
    accepted = 0
    for _ in range(3000):
        word, rest = rng.choice(items).split(" ", 1)
        for _ in range(rng.randint(0, 2)):
            place = rng.randint(0, len(rest))
            rest = rest[:place] + rng.choice(["", *" :=()\n9é;", "::"]) + rest[place + rng.randint(0, 3) :]
        plain, tabbed = (items_in(f"\n{word}{space}{rest};\nvar int: z;\nsolve satisfy;") for space in " \t")
        assert repr(plain) == repr(tabbed).replace("\\t", " "), rest
        accepted += isinstance(plain[0], list)
    assert 1000 < accepted < 2900
