"""Random models from the whole catalogue, compared with brute force.

`python -m tests.random_models SECONDS [FIRST_SEED]` runs it at length.
"""

import math
import random
import sys
import time
from collections import Counter
from contextlib import nullcontext
from itertools import count, product

import propsolve as ps
from propsolve.expressions.evaluation import evaluate
from propsolve.expressions.intervals import interval_of
from propsolve.levels.names import CONSISTENCIES
from propsolve.search.plans import VALUE_CHOICES, VARIABLE_CHOICES
from propsolve.testing.kit import random_domain
from tests.harness import METHODS, quick_turns, without_tabulation

LIMIT = 2**62 - 1
LARGE = [LIMIT, LIMIT - 1, 2**61, 2**60, 2**58, 2**31, 10**12, 2000]
STRENGTHS = ["value", "bounds", "domain"]


class Generator:
    def __init__(self, rng):
        self.rng = rng
        self.model = ps.Model()
        self.is_large = rng.random() < 0.3
        self.domains = {}
        self.xs = [self.variable() for _ in range(rng.randint(2, 4))]
        self.flags = list(self.model.bool_vars(rng.randint(1, 2)))
        self.set = self.model.set_var([0, 2][: rng.randint(0, 2)])
        self.terms = []

    def variable(self):
        values = random_domain(self.rng, *self.rng.choice([(-2, 3), (0, 3), (0, 3)]))
        if self.is_large and self.rng.random() < 0.6:
            far = self.rng.choice(LARGE) * self.rng.choice([1, -1])
            values = [*values[:2], far, far - (1 if far > 0 else -1)]
        if self.rng.random() < 0.15:  # kept as ranges, and narrowed by a constraint
            x = self.model.int_var(min(values), min(LIMIT, max(*values, min(values) + 2000)))
            self.model.add(ps.Member(x, values))
        else:
            x = self.model.int_var(values=values)
        self.domains[x.position] = sorted(set(values))
        return x

    def integer(self, low=-1, high=3):
        if self.is_large and self.rng.random() < 0.1:
            return self.rng.choice([*LARGE, 2**64]) * self.rng.choice([1, -1] if low < 0 else [1])
        return self.rng.randint(low, high)

    def integers(self, size, low=-1):
        return [self.integer(low) for _ in range(size)]

    def values(self):
        return list(dict.fromkeys(self.integers(self.rng.randint(0, 3))))

    def item(self, depth):
        """An expression or a plain integer."""
        return self.integer() if self.rng.random() < 0.2 else self.term(depth)

    def term(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.6:
            x = rng.choice(self.xs + self.flags[:1] + self.terms[-1:])
            return x if rng.random() < 0.8 else rng.choice([1, 1, -1, 2, -3]) * x + self.integer()
        state = rng.getstate()
        term = self.compound(depth - 1)
        if rng.random() < 0.3:  # the same again as another object, for sharing to find
            rng.setstate(state)
            self.terms.append(self.compound(depth - 1))
        return term

    def compound(self, depth):
        def some(least=0):
            return [self.item(depth) for _ in range(self.rng.randint(least, 3))]

        x, y = self.term(depth), self.item(depth)
        options = [
            lambda: x + y,
            lambda: y - x,
            lambda: x * y,
            lambda: x // y,
            lambda: y % x,
            lambda: x ** self.rng.choice([0, 2, 3, self.flags[0], self.flags[0] - 1]),
            lambda: abs(x - y),
            lambda: ps.Sum(some()),
            lambda: self.rng.choice([ps.Min, ps.Max, ps.ArgMin, ps.ArgMax])(some(1)),
            lambda: ps.Element(some(), x),
            lambda: ps.Element([[y, 1], [x, self.item(0)]], (x, y)),
            lambda: ps.Count(some(), y, decompose=self.rng.random() < 0.3),
            lambda: ps.NValues(some()),
            lambda: ps.Among(some(), self.values()),
            lambda: ps.IfThenElse(self.constraint(depth), x, y),
            lambda: self.constraint(depth),
            lambda: (self.set ^ {0, 1}).cardinality,
        ]
        return self.rng.choice(options)()

    def constraint(self, depth):
        rng = self.rng
        if depth > 0 and rng.random() < 0.3:
            a, b = self.constraint(depth - 1), self.constraint(depth - 1)
            flag = rng.choice(self.flags)
            options = [~a, ~a, a | b, a & b, flag == a, flag.implies(a), ps.Xor(a, b, flag), ps.IfThenElse(flag, a, b)]
            return rng.choice([*options, ps.ConstructiveDisjunction([a, b])])
        if depth < 0 or rng.random() < 0.25:
            x, y = self.term(depth), self.item(depth)
            return rng.choice([x == y, x != y, x <= y, x > y, ps.Member(x, self.values()), self.set.contains(x)])
        return self.global_constraint(depth - 1)

    def global_constraint(self, depth):
        rng = self.rng
        n = rng.choice([0, 1, 2, 2, 3, 3, 3, 4])
        strict, strength = rng.random() < 0.5, rng.choice(STRENGTHS)

        def items(size=n):
            return [self.item(depth) for _ in range(size)]

        def amounts():
            return [self.item(depth) if rng.random() < 0.3 else self.integer(0) for _ in range(n)]

        def flags():
            return [rng.choice([1, 1, 0, *self.flags, self.constraint(-1)]) for _ in range(n)]

        def arcs():
            return {(rng.randrange(2), self.integer(0)): rng.randrange(2) for _ in range(7)}

        def matrix(size):
            return [rng.choices([0, 0, 1, 3], k=size) for _ in range(size)]

        def graph():
            pairs = [(0, 1), (1, 0), (1, 2), (2, 0), (2, 2), (rng.randrange(3), rng.randrange(3))]
            return [(*pair, rng.choice([*self.flags, ~self.flags[0], self.constraint(-1)])) for pair in pairs]

        def rows():
            return [[ps.ANY if rng.random() < 0.2 else rng.randint(-1, 3) for _ in range(n)] for _ in range(6)]

        options = [
            lambda: ps.AllDifferent(items(), excepted=self.values()[:1], consistency=strength),
            lambda: ps.GlobalCardinality(
                items(),
                {value: rng.choice([self.item(depth), (0, 1), (1, 2)]) for value in self.values()},
                closed=rng.random() < 0.2,
                consistency=strength,
            ),
            lambda: rng.choice([ps.AtLeast, ps.AtMost])(self.item(depth), items(), self.item(depth)),
            lambda: ps.NValues(items()) == self.item(depth),
            lambda: ps.Sequence(items(), self.values(), rng.randint(1, 3), self.integer(-1, 1), self.integer(0, 2)),
            lambda: rng.choice([ps.AllEqual, ps.NotAllEqual])(items()),
            lambda: ps.Inverse(items(), rng.choice([None, items()]), consistency=strength),
            lambda: ps.Channel(self.item(depth), flags()),
            lambda: ps.Sort(items(), items()),
            lambda: rng.choice([ps.Increasing, ps.Decreasing])(items(), strict=strict),
            lambda: ps.Lex(items(), items(), strict=strict),
            lambda: rng.choice([ps.LexChain, ps.LexMatrix])([items(2) for _ in range(n)], strict=strict),
            lambda: ps.ValuePrecedence(items(), self.values()),
            lambda: ps.Table(items(), rows(), forbidden=strict),
            lambda: ps.Predicate(items(), lambda *values: sum(values) % 3 != 0),
            lambda: ps.Regular(items(), [(*key, head) for key, head in arcs().items()], 0, [0], decompose=strict),
            lambda: ps.Regular.from_pattern(items(), "(0|1 .)* [^1]?", alphabet=range(-1, 4)),
            lambda: ps.MDD(items(), [(i, self.integer(0), i + 1) for i in range(n) for _ in range(3)]),
            lambda: ps.CostRegular(
                items(), [(*key, head, self.integer()) for key, head in arcs().items()], 0, [0, 1], self.item(depth)
            ),
            lambda: ps.NoOverlap(items(), amounts(), present=flags(), strict=strict),
            lambda: ps.Cumulative(items(), amounts(), amounts(), self.item(depth), present=flags(), energy=strict),
            lambda: ps.NoOverlap(items(), amounts(), present=flags(), strict=strict, setups=matrix(n)),
            lambda: ps.NoOverlap2D(items(), items(), amounts(), amounts(), present=flags(), strict=strict),
            lambda: ps.Reservoir(items(), items(), self.integer(-2, 0), self.item(depth), present=flags()),
            lambda: ps.Batches(
                list(map(interval_of, items(), amounts(), flags())), lambda k: k % 2, 1, 2, rng.randint(1, 2)
            ),
            lambda: ps.Steps({0: 2, 1: -1, 3: 1})(self.item(depth) + self.flags[0]) >= self.item(depth),
            lambda: ps.NoOverlap(items(2), items(2), present=[1, self.flags[0]], strict=strict).previous(1) == 0,
            lambda: rng.choice([ps.Alternative, ps.Span])(
                interval_of(*items(2), rng.choice([1, *self.flags])),
                list(map(interval_of, items(), amounts(), flags())),
            ),
            lambda: ps.Circuit(arcs=graph()),
            lambda: ps.Routes(graph(), vehicles=self.item(depth), demands=[0, 1, 2], capacity=rng.randint(2, 3)),
            lambda: ps.Routes(
                graph(), travel=matrix(3), windows=[(0, 6), (1, 3), (0, 4)], times=rng.choice([None, items(3)])
            ),
            lambda: ps.BinPacking(items(), self.integers(n, 0), **{"loads" if strict else "capacities": items(2)}),
            lambda: ps.Knapsack(items(), self.integers(n, 0), self.integers(n, 0), (0, self.item(0)), self.item(depth)),
            lambda: rng.choice([ps.Circuit, ps.SubCircuit])(items(), consistency=strength),
        ]
        return rng.choice(options)()


def solutions_of(constraint, candidates):
    return [values for values in candidates if evaluate(constraint, values)]


def compare(seed):
    """Raises on a difference. Says whether the model was "compared", or "refused" as out of range or too large."""
    rng = random.Random(seed)
    generator = Generator(rng)
    model = generator.model
    expected = list(product(*[generator.domains.get(x.position, [0, 1]) for x in model.variables]))
    for _ in range(rng.randint(1, 3)):
        # Most random constraints have no solution, and would hide the others.
        for _ in range(4):
            constraint = generator.constraint(rng.randint(0, 2))
            if (left := solutions_of(constraint, expected)) or rng.random() < 0.1:
                break
        model.add(constraint, consistency="domain" if rng.random() < 0.1 else None)
        expected = left
    is_narrow = all(x.ub - x.lb < 100 for x in model.variables)
    options = {
        "consistency": rng.choice(CONSISTENCIES if is_narrow and rng.random() < 0.3 else ["auto", "model", "gac"]),
        "search": ps.Search(
            rng.sample(model.variables, 3),
            rng.choice(VARIABLE_CHOICES),
            rng.choice(VALUE_CHOICES),
            restarts=rng.choice([None, ps.Restarts("luby", failures=1)]),
        ),
        "check": rng.random() < 0.5,
        "learn": rng.random() < 0.6,
        "time_limit": 20,
    }
    goal = generator.term(1)
    try:
        with without_tabulation() if rng.random() < 0.6 else nullcontext():
            found = sorted(tuple(each[list(model.variables)]) for each in model.solutions(**options))
            if not model.stats.complete:
                return "unfinished"
            assert found == expected, f"{len(found)} solutions, not {len(expected)}"
            assert seed % 4 or model.count() == len(expected)  # with the presolve
            model.maximize(goal)
            best = max((v for values in expected if (v := evaluate(goal, values)) is not None), default=-math.inf)
            bounds = []
            with quick_turns(rng.choice(METHODS)):
                default = {"time_limit": 20, "check": options["check"], "learn": rng.choice([None, None, True])}
                given = rng.choice([options, default, default])
                result = model.solve(**given, on_solution=lambda found: bounds.append(found.bound))
            assert all(each is None or each >= best for each in bounds)
            if not result.stats.complete:
                return "unfinished"
            assert (result.objective if result else -math.inf) == best
    except (ps.RangeError, ps.SizeError):
        if not generator.is_large and is_narrow:
            raise
        return "refused"
    except Exception as error:
        error.add_note(f"seed {seed}, {options}, domains {generator.domains}\n{model}")
        raise
    return "compared"


if __name__ == "__main__":
    deadline = time.monotonic() + float(sys.argv[1])
    outcomes = Counter()
    for seed in count(int(sys.argv[2]) if len(sys.argv) > 2 else 0):
        if time.monotonic() > deadline:
            break
        try:
            outcome = compare(seed)
        except Exception as error:
            outcome = "different"
            print(f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ()), sep="\n")
        if outcome in ("different", "unfinished"):
            print(f"seed {seed}: {outcome}", flush=True)
        outcomes[outcome] += 1
    print(dict(outcomes))
    sys.exit(outcomes["different"] > 0)
