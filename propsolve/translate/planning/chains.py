"""Starts of their own for tasks that are stated to start where another one ends, as `start=previous.end` does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from propcore.constants import END
from propsolve.expressions.arithmetic import Linear
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.evaluation import evaluate
from propsolve.expressions.intervals import extent_of
from propsolve.support.ranges import Ranges
from propsolve.translate.local.followers import Form

# A length with more values is not listed mode by mode.
MAX_LISTED = 8


def has_wide_part(form: Form | None) -> bool:
    return form is not None and any(type(x) is Variable and x.ub - x.lb >= MAX_LISTED for x in form[0])


class Link(NamedTuple):
    """`start` equals a start variable of the model plus the `offset`. Its task has these `lengths`."""

    start: Variable
    offset: Form
    expression: Expression
    lengths: set[Any]


class Chains:
    """One activity can only stretch at its end. So a task that stretches, or follows one that does, is another."""

    def __init__(self, new_variable: Callable[[Ranges], Variable]) -> None:
        self.new_variable = new_variable
        self.links: dict[Any, list[Link]] = defaultdict(list)

    def start_for(self, anchor: Variable, offset: Form, length: Form | None, is_needed: bool) -> Variable | None:
        """None if the task can be a part of the anchor's activity."""
        link = next((each for each in self.links.get(anchor, ()) if each.offset == offset), None)
        if link is None:
            if not (offset[0] or offset[1]) or not (is_needed or has_wide_part(offset) or has_wide_part(length)):
                return None
            expression = Linear((anchor, *offset[0]), (1, *offset[0].values())) + offset[1]
            self.links[anchor].append(
                link := Link(self.new_variable((extent_of(expression),)), offset, expression, set())
            )
            self.links[anchor].sort(key=lambda each: -len(each.offset[0]))
        link.lengths.update(length[0] if length else ())
        return link.start

    def ties(self) -> list[Expression]:
        return [link.start == link.expression for links in self.links.values() for link in links]

    def rewritten(self, form: Form) -> Form:
        """The same sum, on the new starts."""
        weights, constant = form
        for anchor in [x for x in weights if x in self.links]:
            weight = weights[anchor]
            for start, (terms, shift), _, lengths in self.links[anchor]:
                is_meant = bool(terms) or any(weights.get(x) == weight for x in lengths)
                if (
                    is_meant
                    and start not in weights
                    and all(weights.get(x) == weight * own for x, own in terms.items())
                ):
                    weights = {x: own for x, own in weights.items() if x is not anchor and x not in terms}
                    weights[start], constant = weight, constant - weight * shift
                    break
        return weights, constant

    def values(self, solution: Sequence[int]) -> dict[int, int]:
        """By the positions of the new starts."""
        links = [link for own in self.links.values() for link in own]
        return {link.start.position: min(evaluate(link.expression, solution) or 0, END) for link in links}
