"""Seeded models with an objective, small enough for CP-SAT to prove and shaped so that every method has work to do.

Each family draws its data first. Its `state` then only reads that, since it is called once for each vocabulary.
"""

import operator
import random
from itertools import combinations, pairwise, permutations

from tests.cases.registry import integers
from tests.large_models import Instance, mixed

COMPARISONS = [operator.le, operator.le, operator.ge, operator.ne, operator.lt]


class Draft:
    """The domains of a model, and its parts. A *part* is a function from a vocabulary and the variables to a term."""

    def __init__(self, rng):
        self.rng, self.domains, self.rules, self.costs = rng, [], [], []

    def variable(self, low, high):
        """Its position."""
        self.domains.append(range(low, high + 1))
        return len(self.domains) - 1

    def add_sum(self, weights, compare, limit):
        self.rules.append(lambda api, xs: compare(api.Sum([w * xs[x] for x, w in weights.items()]), limit))

    def add_cost(self, weights):
        self.costs.append(lambda api, xs: api.Sum([w * xs[x] for x, w in weights.items()]))

    def add_side_rule(self):
        """A rule that no method has planned for."""
        rng, (a, b, c) = self.rng, self.rng.sample(range(len(self.domains)), 3)
        compare, shift = rng.choice(COMPARISONS), rng.randint(-2, 6)
        kinds = [
            lambda api, xs: api.Or([compare(xs[a], xs[b] + shift), xs[c] != self.domains[c][0]]),
            lambda api, xs: (xs[a] + xs[b]) % 3 != shift % 3,
            lambda api, xs: abs(xs[a] - xs[b]) != abs(shift),
        ]
        if len(self.domains[a]) * len(self.domains[b]) < 200:
            kinds.append(lambda api, xs: api.Custom([xs[a], xs[b]], lambda x, y: (x + 2 * y + shift) % 4 > 0))
        self.rules.append(rng.choice(kinds))

    def instance(self):
        for _ in range(self.rng.choice([0, 0, 1, 2])):
            self.add_side_rule()

        def state(api, xs):
            return [each(api, xs) for each in self.rules], api.Sum([each(api, xs) for each in self.costs])

        return Instance(self.domains, state)


def linear(rng):
    """Sums over flags and a few integers, some badly scaled, with groups of which at most one is taken."""
    draft, scale = Draft(rng), rng.choice([1, 1, 1000, 10**9])
    flags = [draft.variable(0, 1) for _ in range(rng.randint(8, 20))]
    xs = flags + [draft.variable(low := rng.choice([0, -3]), low + rng.choice([3, 9, 40])) for _ in range(3)]
    planted = list(map(rng.choice, draft.domains))

    def weights(count):
        return {x: rng.choice([1, 1, -1]) * rng.randint(scale, 20 * scale) for x in rng.sample(xs, count)}

    for start in range(0, rng.choice([0, 8]), 4):
        planted[start : start + 4] = rng.sample([1, 0, 0, 0], 4)
        draft.add_sum(dict.fromkeys(flags[start : start + 4], 1), rng.choice([operator.eq, operator.le]), 1)
    for row in [weights(rng.randint(3, 10)) for _ in range(rng.randint(2, 6))]:
        compare, side = rng.choice([(operator.le, 1), (operator.ge, -1), (operator.le, 1), (operator.eq, 0)])
        draft.add_sum(row, compare, sum(w * planted[x] for x, w in row.items()) + side * rng.randint(0, 9 * scale))
    step = rng.choice([1, 1, 5])
    draft.add_cost({x: step * weight for x, weight in weights(len(xs) - 2).items()})
    return draft.instance()


def crowd(rng):
    """Enough small constraints to be fused, and a cost in terms of `x == v`, which learning regroups."""
    draft, size = Draft(rng), rng.randint(5, 7)
    places = [draft.variable(0, size) for _ in range(size)]
    for a, b in combinations(places, 2):
        gap = rng.randint(1, 2)
        kinds = [
            lambda api, xs, a=a, b=b, gap=gap: xs[a] != xs[b] + gap - 1,
            lambda api, xs, a=a, b=b, gap=gap: api.Or([xs[a] + gap <= xs[b], xs[b] + 1 <= xs[a]]),
        ]
        draft.rules.append(kinds[size % 2])
    prices = [(x, value, rng.randint(-2, 9)) for x in places for value in range(size + 1) if rng.random() < 0.7]
    draft.costs.append(lambda api, xs: api.Sum([price * (xs[x] == value) for x, value, price in prices]))
    return draft.instance()


def catalogue(rng):
    """Constraints of the whole catalogue on one pool of variables."""
    instance = mixed(rng, rng.randrange(1000))
    weights = integers(rng, len(instance.domains), -9, 9)

    def state(api, xs):
        constraints, cost = instance.state(api, xs)
        return constraints, api.Sum(list(map(operator.mul, weights, xs))) if cost is None else cost

    return instance._replace(state=state)


class Shop(Draft):
    """Jobs of tasks. A task is the position of its start, a part for its duration, and its options.

    An option is a machine, a length, and the position of its flag, or None if the task has no other.
    """

    HORIZON = 60

    def __init__(self, rng):
        super().__init__(rng)
        self.machines, self.flexibility = rng.randint(2, 3), rng.choice([0, 0, 0.6])
        self.link = rng.choice(["before"] * 4 + ["lags", "blocking", "no wait"])
        self.jobs = [self.job(rng.randint(1, 3)) for _ in range(rng.randint(3, 5))]
        self.tasks = [task for job in self.jobs for task in job]

    def job(self, count):
        rng, tasks = self.rng, []
        for step in range(count):
            start = self.variable(rng.choice([0, 0, 3]), self.HORIZON)
            length = rng.choice([0, *range(1, 7)])
            if self.link == "blocking" and step < count - 1:
                held = self.variable(length, 20)
                tasks.append((start, lambda xs, held=held: xs[held], [(rng.randrange(self.machines), None, None)]))
            elif rng.random() < self.flexibility:
                options = [(each, rng.randint(1, 6), self.variable(0, 1)) for each in range(self.machines)]
                taken = self.variable(1, 6)
                tasks.append((start, lambda xs, taken=taken: xs[taken], options))
                self.add_alternative(start, taken, options)
            else:
                tasks.append((start, lambda xs, length=length: length, [(rng.randrange(self.machines), length, None)]))
        for first, second in pairwise(tasks):
            self.add_link(first, second[0], rng.randint(0, 2), rng.randint(2, 9))
        return tasks

    def add_alternative(self, start, taken, options):
        def rule(api, xs):
            parts = [api.Task(xs[start], length, xs[flag]) for _, length, flag in options]
            return api.Alternative(api.Task(xs[start], xs[taken], 1), parts)

        self.rules.append(rule)
        if self.rng.random() < 0.4:
            self.add_cost({flag: self.rng.randint(0, 5) for *_, flag in options})

    def add_link(self, task, following, least, most):
        def waited(xs):
            return xs[following] - xs[task[0]] - task[1](xs)

        if self.link in ("blocking", "no wait"):
            self.rules.append(lambda api, xs: waited(xs) == 0)
        elif self.link == "lags":
            self.rules += [lambda api, xs: waited(xs) >= least, lambda api, xs: waited(xs) <= most]
        else:
            self.rules.append(lambda api, xs: xs[task[0]] + task[1](xs) <= xs[following])

    def add_machine(self, machine, style):
        own = [(task, option) for task in self.tasks for option in task[2] if option[0] == machine]
        count, rng = len(own), self.rng
        setups = [integers(rng, count, 0, 4) for _ in own] if style == "setups" and count < 6 else None
        demands, capacity = integers(rng, count, 0, 3), rng.randint(3, 4)

        def rule(api, xs):
            starts = [xs[task[0]] for task, _ in own]
            lengths = [task[1](xs) if length is None else length for task, (_, length, _) in own]
            flags = [1 if flag is None else xs[flag] for _, (*_, flag) in own]
            if style == "shared":
                return api.Cumulative(starts, lengths, demands, capacity, present=flags)
            if style == "pairs" and not self.flexibility:
                pairs = combinations(zip(starts, lengths, strict=True), 2)
                return api.And([api.Or([x + a <= y, y + b <= x]) for (x, a), (y, b) in pairs])
            return api.NoOverlap(starts, lengths, present=flags, setups=setups)

        self.rules += [rule] * (count > 1)

    def add_stock(self):
        changes = [self.rng.choice([2, 1, -1]) for _ in self.tasks]
        times = [start for start, *_ in self.tasks]
        self.rules.append(lambda api, xs: api.Reservoir([xs[x] for x in times], changes, 0, 99, initial=1))

    def add_objective(self, style):
        lasts = [job[-1] for job in self.jobs]
        dues, weights = integers(self.rng, len(lasts), 3, 18), integers(self.rng, len(lasts), 1, 4)

        def cost(api, xs):
            ends = [xs[start] + duration(xs) for start, duration, _ in lasts]
            late = list(map(operator.sub, ends, dues))
            if style in ("makespan", "lateness"):
                return api.Max(ends if style == "makespan" else late)
            terms = {"flow": ends, "tardiness": [api.Max([0, x]) for x in late], "earliness": list(map(abs, late))}
            return api.Sum(list(map(operator.mul, weights, terms.get(style) or [x > 0 for x in late])))

        self.costs.append(cost)


def schedule(rng):
    shop = Shop(rng)
    for machine in range(shop.machines):
        shop.add_machine(machine, rng.choice(["plain", "plain", "setups", "shared", "pairs"]))
    if rng.random() < 0.15:
        shop.add_stock()
    shop.add_objective(rng.choice(["makespan"] * 3 + ["lateness", "flow", "tardiness", "earliness", "late jobs"]))
    return shop.instance()


def tours(rng):
    """One circuit or several routes, over arcs. Some nodes may be left out, at a price."""
    draft, size, is_circuit = Draft(rng), rng.randint(4, 6), rng.random() < 0.35
    pairs = [(a, b) for a, b in permutations(range(size), 2) if rng.random() < 0.85 or (a + 1) % size == b]
    pairs += [(node, node) for node in range(1, size) if rng.random() < 0.25] + rng.sample(pairs, rng.randint(0, 1))
    arcs = [(*pair, draft.variable(0, 1)) for pair in pairs]
    options = {}
    if rng.random() < 0.6:
        options |= {"demands": [0, *integers(rng, size - 1, 0, 6)], "capacity": rng.randint(6, 15)}
    if rng.random() < 0.5:
        windows = [(0, 40), *((low, low + rng.randint(3, 20)) for low in integers(rng, size - 1, 0, 12))]
        options |= {"travel": [integers(rng, size, 0, 7) for _ in range(size)], "windows": windows}
    if rng.random() < 0.5:
        options["vehicles"] = rng.randint(2, 3)

    def rule(api, xs):
        listed = [(tail, head, xs[flag]) for tail, head, flag in arcs]
        return api.Circuit(arcs=listed) if is_circuit else api.Routes(listed, **options)

    draft.rules.append(rule)
    draft.add_cost({flag: rng.randint(-2, 40 if tail == head else 20) for tail, head, flag in arcs})
    return draft.instance()


FAMILIES = [linear, schedule, tours, crowd, schedule, catalogue]


def instance_for(seed):
    """Its family's name, and the instance."""
    family = FAMILIES[seed % len(FAMILIES)]
    return family.__name__, family(random.Random(seed))
