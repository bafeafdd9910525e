"""`Structure`, which `Model.structure` returns: the classic measures of a constraint network."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from statistics import fmean

from attrs import frozen

from globals.strong.parts import connected_parts
from propcore.clock import Clock
from propcore.limits import Limits
from propcore.structure import ordering
from propsolve.constraints.tables import Table
from propsolve.errors import SizeError
from propsolve.expressions import walk
from propsolve.expressions.base import Expression, Variable
from propsolve.expressions.evaluation import evaluate
from propsolve.problem.snapshot import Problem
from propsolve.problem.statements import parts_of
from propsolve.support import ranges
from propsolve.support.printing import Grid, Printable
from propsolve.translate import Translator, post_model
from propsolve.translate.levels.listing import allowed_rows
from propsolve.translate.levels.wrapped import has_checker

MAX_LINKS = 1 << 25
# Tightness is exact up to so many constraints, each of so many tuples. Beyond, it is taken from samples.
MAX_MEASURED, MAX_LISTED = 2000, 1 << 16
SAMPLES = 200


@frozen(eq=False, repr=False)
class Structure(Printable):
    """The shape of a model. In its *graph*, two variables are linked if a hard constraint holds both.

    `components` are the connected parts, largest first. `density` is the share of pairs that are linked. `tightness`
    is the share of tuples that a constraint forbids, on average, and an estimate unless `is_tightness_exact`.

    `width` is the least, over all orders of the variables, of the most links from one to those before it. The tree
    width lies from there to `tree_width`, which is the induced width of `order`.
    """

    components: tuple[tuple[Variable, ...], ...]
    density: float
    tightness: float
    is_tightness_exact: bool
    width: int
    tree_width: int
    order: tuple[Variable, ...]

    def _rows(self) -> list[tuple[str, str]]:
        largest = f", the largest of {len(self.components[0]):,} variables" if len(self.components) > 1 else ""
        return [
            ("components", f"{len(self.components):,}{largest}"),
            ("density", f"{100 * self.density:.3g}%"),
            ("tightness", f"{'' if self.is_tightness_exact else 'about '}{100 * self.tightness:.3g}%"),
            ("width", f"{self.width:,}"),
            ("tree width", f"{'at most ' * (self.tree_width > self.width)}{self.tree_width:,}"),
        ]

    def _parts(self) -> list[str | Grid]:
        return [Grid(("measure", "value"), self._rows(), 2)]


def allowed_share(translator: Translator, constraint: Expression, rng: random.Random) -> tuple[float | None, bool]:
    """And whether that is exact. None for a propagator without a checker, on too many tuples to try it."""
    scope = walk.scope(constraint)
    sizes = [ranges.size(x.ranges) for x in scope]
    is_table = isinstance(constraint, Table) and not constraint.forbidden
    if scope and (is_table or math.prod(sizes) <= MAX_LISTED):
        if (rows := allowed_rows(translator, constraint, scope, 64 * MAX_LISTED)) is not None:
            return len(rows) / math.prod(sizes), True
    if not all(map(has_checker, walk.postorder([constraint]))):
        return None, False
    allowed = 0
    for _ in range(SAMPLES):
        translator.store.clock.spend(1000 * len(scope))
        values = {x.position: ranges.nth(x.ranges, rng.randrange(size)) for x, size in zip(scope, sizes, strict=True)}
        allowed += bool(evaluate(constraint, values))  # type: ignore[arg-type]
    return allowed / SAMPLES, not scope


def tightness_of(problem: Problem, members: Sequence[Expression], clock: Clock) -> tuple[float, bool]:
    rng = random.Random(0)
    translator = Translator(clock)
    post_model(translator, problem.variables, [], "model")
    measured = members if len(members) <= MAX_MEASURED else rng.sample(members, MAX_MEASURED)
    found = [allowed_share(translator, each, rng) for each in measured]
    shares = [share for share, _ in found if share is not None]
    return 1 - fmean(shares or [1]), measured is members and all(is_exact for _, is_exact in found)


def structure_of(problem: Problem, limits: Limits) -> Structure:
    clock, variables = Clock(limits), problem.variables
    count = len(variables)
    members = [each for each in walk.postorder(problem.constraints, parts_of) if not parts_of(each)]
    scopes = list({tuple(sorted(x.position for x in walk.scope(each))): None for each in members})
    if (links := sum(math.comb(len(scope), 2) for scope in scopes)) > MAX_LINKS:
        raise SizeError(f"the graph of this model has up to {links:,} links, and {MAX_LINKS:,} fit")
    parts = connected_parts([*((position,) for position in range(count)), *scopes])
    components = [tuple(variables[each] for each in part if each < count) for part in parts if part[0] < count]
    neighbours = ordering.neighbours_in(count, scopes, clock.spend)
    density = sum(map(len, neighbours)) / max(count * (count - 1), 1)
    width = ordering.width(neighbours, clock.spend)
    orders = [ordering.min_fill_order(neighbours, clock.spend), list(range(count))]
    bound, order = min((ordering.induced_width(each, scopes, clock.spend), each) for each in orders)
    return Structure(
        tuple(sorted(components, key=len, reverse=True)),
        density,
        *tightness_of(problem, members, clock),
        width,
        bound,
        tuple(variables[position] for position in order),
    )
