"""The annotations of the solve item, as options of a solve."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from attrs import evolve

from propcore.caching import cached_property
from propsolve.expressions import walk
from propsolve.expressions.base import Constant, Expression, Variable
from propsolve.expressions.sets import SetExpression
from propsolve.formats.faults import Malformed
from propsolve.formats.flatzinc.choices import largest_domain, nearest_the_middle
from propsolve.formats.flatzinc.notes import Advice, Note, as_note
from propsolve.formats.flatzinc.pacing import look, paced
from propsolve.formats.flatzinc.scope import FLOAT, Scope
from propsolve.model import Model
from propsolve.search.phases import DEFAULT
from propsolve.search.plans import LNS, Restarts, Search
from propsolve.support import ranges

VARIABLE_CHOICES: dict[str, Any] = {
    "input_order": "input-order",
    "first_fail": "dom",
    "anti_first_fail": largest_domain,
    "smallest": "smallest",
    "largest": "largest",
    "max_regret": "regret",
    "dom_w_deg": "dom/wdeg",
    "impact": "impact",
    # These two break ties by order, on variables that are sorted by their number of constraints.
    "occurrence": "input-order",
    "most_constrained": "dom",
}
VALUE_CHOICES: dict[str, Any] = {
    "indomain": "min",
    "indomain_min": "min",
    "indomain_max": "max",
    "indomain_middle": nearest_the_middle,
    "indomain_median": "median",
    "indomain_random": "random",
    "indomain_split": "split",
    "indomain_reverse_split": "reverse-split",
}
NEAREST_VALUE_CHOICES = {
    "indomain_interval": "indomain_split",
    "indomain_split_random": "indomain_split",
    "outdomain_min": "indomain_max",
    "outdomain_max": "indomain_min",
    "outdomain_random": "indomain_random",
}
SET_CHOICES = ("indomain_min", "indomain_max", "outdomain_min", "outdomain_max")
# MiniZinc 2.6 leaves this around an array whose indices do not start at 1.
RESHAPED = re.compile(r"array[1-6X]d")
# For the variables that the annotations leave out.
REMAINDER = Search(None, "dom/wdeg", "best", last_conflict=True)


def names_in(notes: Sequence[Note]) -> Iterator[str]:
    values: list[Any] = list(notes)
    for value in values:
        if isinstance(value, str):
            yield value
        else:
            values += value.arguments if isinstance(value, Note) else value


def flat(value: Any) -> Any:
    """The list in `array1d(0..2, [...])`. Any other value stays as it is."""
    is_reshaped = isinstance(value, Note) and value.arguments and RESHAPED.fullmatch(value.name)
    return value.arguments[-1] if is_reshaped else value


class Plan:
    """The search that the annotations ask for: phases, restarts, neighbourhoods and hints."""

    def __init__(self, notes: Sequence[Note], model: Model, scope: Scope, advice: Advice, line: int) -> None:
        self.model, self.scope, self.advice, self.line = model, scope, advice, line
        self.phases: list[Search] = []
        self.restarts: Restarts | None = None
        self.lns: LNS | None = None
        self.hinted: dict[Variable, int] = {}
        pending = list(reversed(notes))
        while pending:
            look()
            note = pending.pop()
            if note.name in ("seq_search", "warm_start_array"):
                pending += map(as_note, paced(self.arguments(note, "list")[0][::-1]))
            else:
                self.follow(note)

    def keywords(self, free: bool = False) -> dict[str, Any]:
        """A `free` search keeps only the warm starts."""
        hints = [(list(self.hinted), list(self.hinted.values()))]
        if free or not (self.phases or self.restarts):
            return {"hints": hints, "lns": None if free else self.lns}
        last = evolve(REMAINDER if self.phases else DEFAULT, restarts=self.restarts)
        return {"hints": hints, "lns": self.lns, "search": [*self.phases, last]}

    def arguments(self, note: Note, signature: str) -> list[Any]:
        kinds = signature.split()
        if len(note.arguments) != len(kinds):
            raise Malformed(f"{note.name} takes {len(kinds)} arguments, not {len(note.arguments)}")
        return [self.argument(note.name, *pair) for pair in zip(kinds, note.arguments, strict=True)]

    def argument(self, name: str, kind: str, value: Any) -> Any:
        if kind == "name":
            return as_note(value).name
        value = flat(value)
        if kind == "list" and type(value) is list:
            return value
        if kind == "float" and isinstance(value, str):
            return float(value) if FLOAT.fullmatch(value) else self.scope.ints[value]
        if kind.endswith("[]") and type(value) is list and all(isinstance(each, str) for each in value):
            return tuple(map(self.scope.lookups[kind[:-2]].__getitem__, paced(value)))
        if kind in self.scope.lookups and isinstance(value, str):
            return self.scope.lookups[kind][value]
        raise Malformed(f"an argument of {name} has the wrong type")

    def follow(self, note: Note) -> None:
        if note.name in ("int_search", "bool_search", "set_search"):
            signature = f"{'varset' if note.name == 'set_search' else 'var'}[] name name"
            xs, variable, value, *strategy = self.arguments(note, signature + " name" * (len(note.arguments) != 3))
            if strategy and strategy != ["complete"]:
                self.instead(strategy[0], "complete")
            (self.search_sets if note.name == "set_search" else self.search)(xs, variable, value)
        elif note.name == "restart_geometric":
            growth, scale = self.arguments(note, "float int")
            self.restarts = Restarts(failures=max(scale, 1), growth=min(max(growth, 1), 1e6))
        elif note.name in ("restart_luby", "restart_linear", "restart_constant"):
            failures = max(self.arguments(note, "int")[0], 1)
            if note.name == "restart_linear":
                self.instead(note.name, "restart_luby")
            is_constant = note.name == "restart_constant"
            self.restarts = (
                Restarts(failures=failures, growth=1) if is_constant else Restarts("luby", failures=failures)
            )
        elif note.name == "relax_and_reconstruct":
            xs, _, *first = self.arguments(note, "var[] int var[]" if len(note.arguments) == 3 else "var[] int")
            for values in first:
                self.hint(note, xs, values)
            self.lns = LNS([x for x in xs if type(x) is Variable], "random")
        elif note.name == "warm_start":
            self.warm_start(note)
        elif note.name != "restart_none":
            self.advice.ignore(note, self.line)

    def instead(self, asked: str, nearest: str) -> str:
        self.advice.warn(f"propsolve has no {asked} here, and uses {nearest}", self.line)
        return nearest

    @cached_property
    def degrees(self) -> Counter[Expression]:
        return Counter(x for constraint in paced(self.model.constraints) for x in paced(walk.scope(constraint)))

    def search(self, items: Sequence[Expression], variable: str, value: str) -> None:
        if variable not in VARIABLE_CHOICES:
            variable = self.instead(variable, "dom_w_deg")
        if value not in VALUE_CHOICES:
            value = self.instead(value, NEAREST_VALUE_CHOICES.get(value, "indomain_min"))
        xs: list[Expression] = [x for x in paced(dict.fromkeys(paced(items))) if type(x) is Variable]
        if variable in ("occurrence", "most_constrained"):
            by_degree = defaultdict(list)
            for x in paced(xs):
                by_degree[self.degrees[x]].append(x)
            xs = [x for degree in sorted(by_degree, reverse=True) for x in by_degree[degree]]
        if xs:
            self.phases.append(Search(xs, VARIABLE_CHOICES[variable], VALUE_CHOICES[value]))

    def search_sets(self, sets: Sequence[Any], variable: str, value: str) -> None:
        """Decides the smallest or the largest open element first: in the set, or out of it."""
        if variable != "input_order":
            self.instead(f"{variable} on sets", "input_order")
        if value not in SET_CHOICES:
            value = self.instead(f"{value} on sets", "indomain_min")
        step = -1 if value.endswith("max") else 1
        flags = [flag for each in paced(sets) for flag in list(each.flags.values())[::step]]
        self.search(flags, "input_order", "indomain_max" if value.startswith("indomain") else "indomain_min")

    def warm_start(self, note: Note) -> None:
        """The values may be fewer than the variables."""
        if any(map(self.is_of_floats, note.arguments)):
            # A float variable would have been refused, so these are all fixed.
            return
        try:
            sets, values = self.arguments(note, "anyset[] set[]")
        except Malformed:
            self.hint(note, *self.arguments(note, "var[] var[]"))
            return
        for each, value in zip(paced(sets), values, strict=False):
            for element, flag in paced(each.flags.items() if isinstance(each, SetExpression) else ()):
                if type(flag) is Variable:
                    self.hinted.setdefault(flag, int(ranges.contains(value, element)))

    def is_of_floats(self, array: Any) -> bool:
        if type(array := flat(array)) is list:
            return any(isinstance(item, str) and FLOAT.fullmatch(item) for item in array[:1])
        return isinstance(array, str) and "float" in self.scope.types.get(array, "")

    def hint(self, note: Note, xs: Sequence[Expression], values: Sequence[Expression]) -> None:
        """Of two values for one variable, the first stays."""
        for x, value in zip(paced(xs), values, strict=False):
            if type(value) is not Constant:
                raise Malformed(f"the values of {note.name} must be fixed")
            if type(x) is Variable:
                self.hinted.setdefault(x, value.value)
