"""The kinds of argument that the public calls take, each with the forms in which people pass it by habit.

A `Slot` has a plain form, other forms that must mean the same, and forms that must be refused with some words.
"""

from collections import deque
from decimal import Decimal
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import propsolve as ps


class Slot(NamedTuple):
    """Forms are functions without arguments, since some can be read only once."""

    plain: Any
    same: dict[str, Any]
    refused: dict[str, tuple[Any, str]]

    def without(self, *names):
        same, refused = ({name: form for name, form in each.items() if name not in names} for each in self[1:])
        return Slot(self.plain, same, refused)

    def also(self, **same):
        return self.without(*same)._replace(same=self.same | same)

    def never(self, **refused):
        return self.without(*refused)._replace(refused=self.refused | refused)


def used_up(items):
    generator = (each for each in items)
    list(generator)
    return generator


def objects(items):
    return np.fromiter(items, object)


def fixed(value):
    """An argument that is passed only as it is."""
    return Slot(value, {}, {})


def listing(items):
    """Any collection with an order."""
    # Keys that are neither positions nor values of the items, so that reading them instead shows.
    keys = [f"key {place}" for place in reversed(range(len(items)))]
    by_key = dict(zip(keys, items, strict=True))
    same = {
        "tuple": lambda: tuple(items),
        "deque": lambda: deque(items),
        "generator": lambda: (each for each in items),
        "iterator": lambda: iter(items),
        "dict": lambda: by_key,
        "mapping": lambda: MappingProxyType(by_key),
        "dict_values": by_key.values,
        "object_array": lambda: objects(items),
        "series": lambda: pd.Series(objects(items)),
        "labelled_series": lambda: pd.Series(objects(items), index=keys),
    }
    refused = {
        "used_up": (lambda: used_up(items), "make it a list"),
        "set": (lambda: set(items), "a set has no order"),
    }
    return Slot(items, same, refused)


def ordered(items):
    """Expressions or integers, in any nesting."""
    slot = listing(items).also(
        nested=lambda: [[each] for each in items],
        ragged=lambda: [items[:1], [], [items[1:]]],
        dict_of_lists=lambda: {7: items[:1], 5: items[1:]},
        tuple_keys=lambda: {(9, place): each for place, each in enumerate(items)},
        dict_keys=lambda: dict.fromkeys(items).keys(),
        fromkeys=lambda: dict.fromkeys(items),
        array=lambda: ps.Array(items),
        index=lambda: pd.Index(objects(items)),
        frame=lambda: pd.DataFrame([objects(items)], columns=range(5, 5 + len(items))),
    )
    slot = slot.never(
        none=(lambda: [*items[1:], None], "missing|must return it"),
        nan=(lambda: pd.Series(objects([*items[1:], np.nan])), "missing"),
        text=(lambda: ["x"] * len(items), "without quotes"),
        float=(lambda: [*items[1:], 2.5], "round it"),
        dict_items=(lambda: dict(enumerate(items)).items(), r"d\.values\(\)"),
    )
    if all(isinstance(each, int) for each in items):
        return slot.also(
            integer_array=lambda: np.array(items),
            nullable=lambda: pd.Series(items, dtype="Int64"),
            whole_floats=lambda: np.array(items, float),
            polars=lambda: pl.Series(items),
            arrow=lambda: pa.chunked_array([np.array(items, np.float32)]),
        )
    return slot.also(keyed_by_item=lambda: dict.fromkeys(items, "a label"))


def bag(items):
    """Where order does not matter."""
    return ordered(items).also(set=lambda: set(items), frozenset=lambda: frozenset(items))


def terms(items):
    """Terms of a sum, or conditions."""
    return bag(items).never(weighted=(lambda: dict.fromkeys(items, 0), "gives a number to each"))


def indexed(items):
    """Where the values of variables are positions."""
    slot = ordered(items).without("dict_of_lists").also(shuffled=lambda: dict(reversed(list(enumerate(items)))))
    return slot.never(from_one=(lambda: dict(enumerate(items, 1)), "count from 0"))


def values(items):
    """A set of consecutive integers."""
    slot = listing(items).also(
        set=lambda: set(items),
        range=lambda: range(items[0], items[-1] + 1),
        keys=lambda: dict.fromkeys(items, 9),
        dict_keys=lambda: dict.fromkeys(items).keys(),
        array=lambda: np.array(items, np.uint8),
        matrix=lambda: np.array([items]),
        index=lambda: pd.Index(items),
        frame=lambda: pd.DataFrame({9: items}),
        whole_floats=lambda: np.array(items, float),
        polars=lambda: pl.DataFrame({"a": items}),
        arrow=lambda: pa.array(items),
    )
    return slot.never(
        text=(lambda: "12", "write a list"),
        empty_text=(lambda: "", "write a list"),
        single=(lambda: 1, "write a list"),
        floats=(lambda: np.array(items) + 0.5, "round it"),
        pairs=(lambda: [(items[0], items[-1])], "one flat list"),
    )


def integer(value):
    same = {"int64": lambda: np.int64(value), "uint8": lambda: np.uint8(value), "no_axis": lambda: np.array(value)}
    same |= {"whole_float": lambda: float(value), "whole_decimal": lambda: Decimal(value)}
    refused = {
        "float": (lambda: value + 0.5, "round it"),
        "duration": (lambda: np.timedelta64(value, "ns"), "whole units"),
        "text": (lambda: str(value), "without quotes"),
        "list": (lambda: [value], "integer"),
        "none": (lambda: None, "missing"),
    }
    return Slot(value, same, refused)


def limit(value):
    return integer(value).without("none").never(bool=(lambda: False, "leave it out"))


def expression(x):
    refused = {
        "float": (lambda: 2.5, "round it"),
        "name": (lambda: "x", "without quotes"),
        "none": (lambda: None, "missing|must return it"),
        "list": (lambda: [x, x], r"ps\.Sum|one expression"),
        "dict": (lambda: {0: x}, r"ps\.Sum|one expression"),
    }
    return Slot(x, {}, refused)


def flag(value=True):
    same = {"numpy": lambda: np.bool_(value), "integer": lambda: int(value)}
    return Slot(value, same, {text: (lambda text=text: text, "True or False") for text in ("no", "False", "")})


def choice(word):
    wrong = {"number": 2.0, "list": [word], "misspelt": word + "s"}
    return Slot(word, {"numpy": lambda: np.str_(word)}, {name: (lambda v=v: v, "must be") for name, v in wrong.items()})


def label():
    return Slot(
        "label", {}, {"number": (lambda: 3, "a name is a string"), "list": (lambda: ["a"], "a name is a string")}
    )


def function(given):
    return Slot(given, {}, {"text": (lambda: "f", "function"), "list": (lambda: [], "function")})


def pair(low, high):
    same = {"list": lambda: [low, high], "array": lambda: np.array([low, high]), "range": lambda: range(low, high + 1)}
    same["whole_floats"] = lambda: np.array([low, high], float)
    return Slot((low, high), same, {"set": (lambda: {low, high}, "pair"), "floats": (lambda: (low, 2.5), "round it")})


def matrix(rows):
    """Rows in order."""
    slot = listing(rows).also(
        array=lambda: np.array(rows, object),
        frame=lambda: pd.DataFrame(rows, columns=range(5, 5 + len(rows[0]))),
        generators=lambda: (iter(row) for row in rows),
        records=lambda: [dict(list(zip("ab", row, strict=True))[:: (-1) ** place]) for place, row in enumerate(rows)],
    )
    return slot.never(
        ragged=(lambda: [*rows, rows[0][:1]], "one length"),
        set_rows=(lambda: [set(row) for row in rows], "a set has no order"),
        single=(lambda: 3, "list"),
    )


def relation(rows):
    """Rows of integers in any order."""
    slot = (
        listing(rows)
        .without("mapping")
        .also(
            set=lambda: set(rows),
            lists=lambda: list(map(list, rows)),
            keys=lambda: dict.fromkeys(rows, 9),
            array=lambda: np.array(rows),
            frame=lambda: pd.DataFrame(rows, columns=range(5, 5 + len(rows[0]))),
            multi_index=lambda: pd.MultiIndex.from_tuples(rows),
            whole_floats=lambda: np.array(rows, float),
            polars=lambda: pl.DataFrame(rows, orient="row"),
            arrow=lambda: pl.DataFrame(rows, orient="row").to_arrow(),
        )
    )
    return slot.never(
        dict=(lambda: dict(enumerate(rows)), r"d\.values\(\)|a list of"),
        ragged=(lambda: [*rows, rows[0][:1]], "values for|a transition is"),
        set_rows=(lambda: [set(range(len(rows[0])))], "no order|a transition is"),
        floats=(lambda: np.array(rows) + 0.5, "round it"),
        none=(lambda: None, "a list of"),
    )


def transitions(rows):
    return relation(rows).also(function=lambda: {row[:-1]: row[-1] for row in rows})


def states(items):
    slot = listing(items).also(set=lambda: set(items), keys=lambda: dict.fromkeys(items, "final"))
    return slot.without("dict", "mapping").never(
        single=(lambda: items[0], "accepting="), text=(lambda: "q", "accepting=")
    )
