"""Pairs the arguments that have one entry for each item, such as the starts and the durations of tasks.

Lists pair by position. Dicts and pandas objects pair by label. Where the two ways disagree and either could be meant,
the arguments are refused.
"""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy as np

from propsolve.errors import ModelError, naming
from propsolve.support.containers import (
    LEAVES,
    holds_expression,
    in_order,
    is_collection,
    is_pandas,
    stands_for_keys,
)
from propsolve.support.scalars import INTEGERS


def is_default(index: Iterable[Any]) -> bool:
    """Whether it is the index that pandas makes up, 0 to n - 1, which may stand for labels or for mere positions."""
    return all(isinstance(label, INTEGERS) and label == place for place, label in enumerate(index))


class Column:
    """One argument, flattened. The label of an item is the keys or positions that lead to it.

    So `d[job][step]`, `d[job, step]` and `frame.loc[job, step]` have the same label.
    """

    def __init__(self, role: str, given: Any) -> None:
        self.role = role
        self.items: list[Any] = []
        self.labels: list[tuple[Any, ...]] = []
        self.has_dict = self.has_pandas = self.has_own_labels = False
        with naming(role):
            self.read(given, ())

    def read(self, given: Any, label: tuple[Any, ...]) -> None:
        if is_collection(given):
            for key, member in self.entries(given):
                self.read(member, label + (key if isinstance(key, tuple) else (key,)))
        else:
            self.items.append(given)
            self.labels.append(label)

    def entries(self, collection: Any) -> Iterable[tuple[Any, Any]]:
        if isinstance(collection, Mapping) and not stands_for_keys(collection):
            self.has_dict = self.has_own_labels = True
            return collection.items()
        if not is_pandas(collection, "Series", "DataFrame") or any(map(holds_expression, collection.index)):
            return enumerate(in_order(collection))
        self.has_pandas = True
        self.has_own_labels |= not is_default(collection.index)
        return collection.items() if collection.ndim == 1 else collection.astype(object).iterrows()

    def refuse(self, other: Column, trouble: str) -> NoReturn:
        raise ModelError(
            f"the {other.role} and the {self.role} {trouble}: "
            "give both the same labels in the same order, or write both as lists to pair them by position"
        )

    def in_order_of(self, other: Column) -> list[Any]:
        if not (self.has_dict or other.has_dict or (self.has_pandas and other.has_pandas)):
            return self.items
        if self.labels == other.labels:
            return self.items
        ours, theirs = set(self.labels), set(other.labels)
        are_labelled = self.has_own_labels and other.has_own_labels
        if ours == theirs:
            if not are_labelled or not len(ours) == len(self.labels) == len(other.labels):
                self.refuse(other, "pair differently by label and by position")
            by_label = dict(zip(self.labels, self.items, strict=True))
            return [by_label[label] for label in other.labels]
        if are_labelled and (self.has_dict or other.has_dict or not ours.isdisjoint(theirs)):
            odd = next(each for each in (*other.labels, *self.labels) if (each in ours) != (each in theirs))
            self.refuse(other, f"do not both have the label {reprlib.repr(odd[0] if len(odd) == 1 else odd)}")
        return self.items


def is_flat(collection: Any) -> bool:
    """Whether it surely has an order and no labels."""
    if isinstance(collection, np.ndarray):
        return collection.dtype != object or all(isinstance(item, LEAVES) for item in np.asarray(collection).flat)
    return isinstance(collection, list | tuple | range) and all(isinstance(item, LEAVES) for item in collection)


def refuse_transposed(arguments: Mapping[str, Any]) -> None:
    (first, lead), *others = arguments.items()
    for role, other in others:
        if isinstance(lead, np.ndarray) and isinstance(other, np.ndarray) and 1 not in lead.shape:
            if lead.shape != other.shape == lead.shape[::-1]:
                raise ModelError(f"the {first} have the shape {lead.shape}, and the {role} {other.shape}: write .T")


def paired(**arguments: Any) -> list[Any]:
    """The arguments, with the collections among them in the order of the first. Their lengths are not checked."""
    collections = {role: given for role, given in arguments.items() if is_collection(given)}
    if len(collections) < 2:
        return list(arguments.values())
    refuse_transposed(collections)
    if all(map(is_flat, collections.values())):
        return list(arguments.values())
    first, *others = collections
    lead = guide = Column(first, collections[first])
    arguments[first] = lead.items
    for role in others:
        column = Column(role, looked_up(lead, collections[role]))
        arguments[role] = column.in_order_of(guide)
        if guide is not lead and arguments[role] is not column.items:
            column.refuse(guide, f"are in different orders, and the {first} could follow either")
        if column.has_own_labels and not guide.has_own_labels:
            guide = column
    return list(arguments.values())


def looked_up(lead: Column, given: Any) -> Any:
    """A dict whose keys are the items of the first argument, as {start: duration}, gives each its value."""
    if isinstance(given, Mapping) and any(map(holds_expression, given)):
        if all(holds_expression(item) and item in given for item in lead.items):
            return [given[item] for item in lead.items]
    return given


def labels_of(collection: Any) -> list[Any] | None:
    """The keys of a dict that stands for its values, or the index of a Series unless it is the default."""
    if isinstance(collection, Mapping):
        return None if stands_for_keys(collection) else list(collection)
    if is_pandas(collection, "Series") and not is_default(collection.index):
        return list(collection.index)
    return None


def has_labels(keys: Iterable[Any], labels: list[Any] | None) -> bool:
    """Whether the `keys` are the distinct `labels`, in any order."""
    listed = list(keys)
    return labels is not None and len(listed) == len(labels) == len(set(labels)) and set(listed) == set(labels)
