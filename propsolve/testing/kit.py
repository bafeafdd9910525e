"""The trials that every constraint goes through."""

from __future__ import annotations

import inspect
import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import cycle, islice, permutations
from typing import Any

from propsolve.constraints.custom import Custom, Propagator
from propsolve.errors import ModelError, PropagatorError, chosen
from propsolve.expressions import walk
from propsolve.expressions.base import as_integer
from propsolve.expressions.evaluation import evaluate
from propsolve.expressions.logic import And
from propsolve.support.containers import flatten
from propsolve.testing.checks import CONSISTENCIES, Subject
from propsolve.testing.engine import LAYOUTS, Change, Domains, Engine, Step, model_of
from propsolve.testing.long_scopes import LONG_ARITIES, Planted, find_planted, planted_steps
from propsolve.testing.reasons import LearningEngine
from propsolve.testing.report import error_for
from propsolve.testing.trial import Trial, fault_of, fault_of_walk

MAX_TUPLES = 100_000
VALUES = range(-3, 5)
# A user's propagator may try every tuple, or every subset of its scope. These two keep its long scopes affordable.
MAX_POSTED_TUPLES = 2048
MAX_ROUND_SECONDS = 1.0


def random_domain(rng: random.Random, low: int = -3, high: int = 4) -> list[int]:
    """Mostly with holes; sometimes an interval or one value."""
    if rng.random() < 0.3:
        first, last = sorted((rng.randint(low, high), rng.randint(low, high)))
        return list(range(first, min(last, first + 5) + 1))
    return sorted(rng.sample(range(low, high + 1), rng.randint(1, min(5, high - low + 1))))


def run(subject: Subject, trial: Trial) -> None:
    if fault := fault_of(subject, trial):
        raise error_for(subject, trial, fault)


def try_walk(
    subject: Subject,
    domains: Domains,
    rng: random.Random,
    steps: Callable[[Engine, random.Random], Iterator[Step]] = Engine.random_steps,
    learns: bool = False,
) -> None:
    layout = rng.choice(LAYOUTS)
    engine = (LearningEngine if learns else Engine)(domains, subject.build, layout)
    taken: list[Step] = []

    def recorded() -> Iterator[Step]:
        for step in steps(engine, rng):
            taken.append(step)
            yield step

    if fault := fault_of_walk(subject, engine, recorded()):
        raise error_for(subject, Trial(domains, taken, layout, learns=learns), fault)


def try_search(subject: Subject, domains: Domains, rng: random.Random) -> None:
    search = rng.choice(["input-order", "dom", "dom/wdeg"]), rng.choice(["min", "max"])
    run(subject, Trial(domains, search=search, learns=rng.random() < 0.5))


def some_tuples(subject: Subject, domains: Domains, rng: random.Random) -> list[tuple[int, ...]]:
    good = subject.solutions(domains)
    return [*rng.sample(good, min(2, len(good))), *(tuple(map(rng.choice, domains)) for _ in range(3))]


def try_checker(subject: Subject, domains: Domains, tuples: Iterable[tuple[int, ...]]) -> None:
    model, _ = model_of(domains, subject.build)
    for values in tuples:
        if all(evaluate(each, values) for each in model.constraints) != bool(subject.holds(*values)):
            raise PropagatorError(f"is_satisfied and the definition disagree on {values}")


def try_extras(subject: Subject, domains: Domains) -> None:
    """The optional `violation` and `linear_rows` of a propagator, on its own."""
    model, _ = model_of(domains, subject.build)
    if len(model.constraints) != 1 or not isinstance(node := model.constraints[0], Custom):
        return
    rows, rng = node.linear_rows(), random.Random(0)
    tuples = [*subject.solutions(domains), *(tuple(map(rng.choice, domains)) for _ in range(20))]
    for values in tuples if rows or node.has_violation else ():
        holds = bool(subject.holds(*values))
        if node.has_violation and (node.violation([evaluate(x, values) for x in node.args]) == 0) != holds:  # type: ignore[misc]
            raise PropagatorError(f"violation must be 0 just where the definition holds, and is wrong on {values}")
        for row in rows if holds else ():
            if not evaluate(row, values):
                raise PropagatorError(f"linear_rows gave {row!r}, which the solution {values} breaks")


def try_assignments(subject: Subject, domains: Domains, rng: random.Random, has_definition: bool) -> None:
    """Full tuples, given before posting and after."""
    tuples = some_tuples(subject, domains, rng)
    for values in tuples:
        run(subject, Trial([[value] for value in values]))
        run(subject, Trial(domains, [tuple(Change(place, "==", value) for place, value in enumerate(values))]))
    if has_definition:
        try_checker(subject, domains, tuples)


def reified(subject: Subject) -> Subject:
    return Subject(
        lambda *xs: xs[-1] == And(subject.build(*xs[:-1])),
        lambda *values: values[-1] == bool(subject.holds(*values[:-1])),
        note=", where the last is the truth of the constraint",
    )


def aliased(
    subject: Subject, arity: int, source: int, target: int, image: Callable[[Any], Any] = lambda x: x, text: str = "{}"
) -> Subject:
    """The subject on one variable fewer: position `target` holds the `image` of the one at `source`."""
    place = source - (source > target)

    def spread(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *items: function(*items[:target], image(items[place]), *items[target:])

    names = [f"x{each}" for each in range(arity - 1)]
    note = f", and the scope is {', '.join([*names[:target], text.format(names[place]), *names[target:]])}"
    return Subject(spread(subject.build), spread(subject.holds), None, subject.at_rest, note)


def with_repeat(subject: Subject, domains: Domains, rng: random.Random) -> tuple[Subject, Domains]:
    """The same variable at two positions."""
    source, target = rng.sample(range(len(domains)), 2)
    if set(domains[target]) <= {0, 1}:  # it may be used as a condition
        source, target = target, source
    return aliased(subject, len(domains), source, target), domains[:target] + domains[target + 1 :]


def try_all(subject: Subject, domains: Domains, rng: random.Random, nested: bool, repeated: bool = True) -> None:
    for _ in range(3):
        try_walk(subject, domains, rng)
    try_walk(subject, domains, rng, learns=True)
    try_assignments(subject, domains, rng, nested)
    try_search(subject, domains, rng)
    variants = [with_repeat(subject, domains, rng)] if repeated and len(domains) > 1 else []
    for variant, own in [*variants, *[(reified(subject), [*domains, [0, 1]])] * nested]:
        try_walk(variant, own, rng)
        if rng.random() < 0.5:
            try_walk(variant, own, rng, learns=True)
        try_search(variant, own, rng)


def try_planted(subject: Subject, planted: Planted, rng: random.Random, max_posted: float = math.inf) -> Domains:
    """One walk on a long scope, which is posted on at most `max_posted` tuples. Returns the domains it explored."""
    posted, fixed_later = planted.split(rng, max_posted)
    subject = subject._replace(planted=fixed_later)
    try_walk(subject, posted, rng, partial(planted_steps, fixed_later))
    if rng.random() < 0.5:
        try_walk(subject, posted, rng, partial(planted_steps, fixed_later), learns=True)
    return subject.listable(posted)


def try_long(
    subject: Subject,
    planted: Planted,
    rng: random.Random,
    nested: bool,
    repeated: bool = True,
    max_posted: float = math.inf,
) -> None:
    """The trials of `try_all`, on a scope that is too long for brute force until most of it is fixed."""
    subject = subject._replace(holds=cache(subject.holds))
    for _ in range(2):
        domains = try_planted(subject, planted, rng, max_posted)
    try_search(subject, domains, rng)
    places = range(len(domains))
    if repeated and (pairs := [(i, j) for i, j in permutations(places, 2) if planted.values[i] == planted.values[j]]):
        source, target = rng.choice(pairs)
        shared = [value for value in planted.domains[source] if value in planted.domains[target]]
        variant = aliased(subject, len(places), source, target)
        try_planted(variant, planted.merged(source, target, shared), rng, max_posted)
    if nested:
        try_checker(subject, domains, some_tuples(subject, domains, rng))
        with_flag = Planted([*planted.values, rng.randint(0, 1)], [*planted.domains, [0, 1]], len(places))
        try_planted(reified(subject), with_flag, rng, max_posted)


def parameter_count(function: Callable[..., Any]) -> int | None:
    """How many arguments it needs, or None if it takes any number."""
    parameters = inspect.signature(function).parameters.values()
    if any(each.kind is each.VAR_POSITIONAL for each in parameters):
        return None
    return sum(each.default is each.empty and each.kind <= each.POSITIONAL_OR_KEYWORD for each in parameters)


def arities_of(subject: Subject) -> list[int]:
    """Those up to four that both functions can unpack."""
    found, errors = [], []
    for arity in range(1, 5):
        try:
            subject.holds(*[1] * arity)
            Engine([[0, 1]] * arity, subject.build).propagated()
            found.append(arity)
        except (IndexError, TypeError, ValueError) as error:
            errors.append(error)
    if not found:
        raise ModelError("no scope of 1 to 4 variables suits the factory and the definition: give arity=") from errors[
            1
        ]
    return found


def options_for(subject: Subject, domains: Domains, at_rest: bool) -> tuple[Subject, bool]:
    """The subject as it is to be tried, and whether it can be nested."""
    model, xs = model_of(domains, subject.build)
    nested = all(node.has_checker for node in walk.postorder(model.constraints) if isinstance(node, Custom))
    is_own = all(isinstance(each, Propagator) for each in flatten(subject.build(*xs)))
    return subject._replace(at_rest=at_rest and is_own), nested


def try_long_round(
    subject: Subject, allowed: Sequence[Sequence[int]], rng: random.Random, at_rest: bool, repeated: bool
) -> None:
    planted = find_planted(subject.holds, allowed, rng)
    subject, nested = options_for(subject, planted.domains, at_rest)
    for first in range(0, len(allowed), 3):
        fixed = [[value] for value in planted.values]
        try_extras(subject, [*fixed[:first], *planted.domains[first : first + 3], *fixed[first + 3 :]])
    try_long(subject, planted, rng, nested, repeated, MAX_POSTED_TUPLES)


def try_long_arities(try_round: Callable[[Sequence[Sequence[int]]], None], rounds: int) -> None:
    """For functions that seem to take any number of variables, though their author promised no such thing."""
    for arity in islice(cycle(LONG_ARITIES), rounds):
        started = time.process_time()
        try:
            try_round([VALUES] * arity)
        except PropagatorError:
            raise
        except Exception:
            pass  # They do not take this many.
        if time.process_time() - started > MAX_ROUND_SECONDS:
            break


def check_propagator(
    factory: Callable[..., Any],
    definition: Callable[..., Any],
    consistency: str | None = None,
    *,
    arity: int | None = None,
    domains: Iterable[Iterable[int]] | None = None,
    rounds: int = 100,
    seed: int = 0,
    repeated: bool = True,
    at_rest: bool = True,
) -> None:
    """Raise `PropagatorError` with a minimal failing case, unless the propagator enforces its definition.

    `factory` makes it from variables, and `definition` says whether values satisfy it. A function of one
    parameter gets the whole scope, and any other one argument for each variable. `consistency` is the claim:
    "domain", "bounds", "value" (the last free variable is filtered) or None.

    Each round draws small domains from -3..4, or subsets of `domains`. `repeated=False` never puts a variable
    twice in the scope, and `at_rest=False` allows it to skip pruning that a fresh copy of it would do.

    As many rounds again are on long scopes, mostly fixed to a solution: of 6 to 24 variables if both functions
    take any number, or on `domains` if those are 6 or more.
    """
    if consistency is not None:
        chosen("consistency", consistency, CONSISTENCIES)
    if as_integer(rounds, "rounds") < 1 or (arity is not None and as_integer(arity, "arity") < 1):
        raise ModelError("rounds and arity must be at least 1")
    counts = parameter_count(factory), parameter_count(definition)
    build = (lambda *xs: factory(list(xs))) if counts[0] == 1 else factory
    subject = Subject(build, (lambda *values: definition(values)) if counts[1] == 1 else definition, consistency)
    given = None if domains is None else [sorted({as_integer(v, "a value") for v in each}) for each in domains]
    is_long = given is not None and len(given) >= LONG_ARITIES[0]
    tuples = math.prod(map(len, given or ()))
    if given is not None and not (given and tuples and (is_long or tuples <= MAX_TUPLES)):
        raise ModelError(
            f"domains must have from 1 to {MAX_TUPLES:,} tuples, since each is tried; "
            f"{LONG_ARITIES[0]} domains or more may have any number above 0"
        )
    known = len(given) if given else arity or next((count for count in counts if count and count > 1), None)
    arities = [known] if known else arities_of(subject)

    rng = random.Random(seed)
    for _ in range(rounds if tuples <= MAX_TUPLES else 0):
        if given:
            drawn = [sorted(rng.sample(each, rng.randint(1, len(each)))) for each in given]
        else:
            drawn = [random_domain(rng) for _ in range(rng.choice(arities))]
        tried, nested = options_for(subject, drawn, at_rest)
        try_extras(tried, drawn)
        try_all(tried, drawn, rng, nested, repeated)

    try_round = partial(try_long_round, subject, rng=rng, at_rest=at_rest, repeated=repeated)
    if given and is_long:
        for _ in range(rounds):
            try_round(given)
    elif len(arities) > 1 and arities[-1] == 4:
        try_long_arities(try_round, rounds)
