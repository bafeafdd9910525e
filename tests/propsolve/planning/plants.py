"""Small random plants, stated in every way that the reader of schedules knows, and in some that it does not."""

import random
from itertools import combinations, pairwise

import propsolve as ps

HORIZON = 30
LINKS = ["before"] * 5 + ["lags", "no wait", "blocking", "overlap", "transport"]
CHOICES = ["none"] * 4 + ["alternative", "own starts", "implications", "machine variable", "table"]
MACHINES = ["plain"] * 3 + ["strict", "setups", "shared", "pairs", "order flags", "maintenance"]
GOALS = ["makespan"] * 4 + ["variable", "equation", "span", "tardiness", "slack", "earliness", "soft", "none"]


class Differ(ps.Propagator):
    """It has no `is_satisfied`."""

    def propagate(self):
        x, y = self.vars
        if x.is_fixed:
            y.remove(x.value)


class Plant:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.model = ps.Model()
        self.link, self.choice, self.goal = rng.choice(LINKS), rng.choice(CHOICES), rng.choice(GOALS)
        self.has_optional_jobs = rng.random() < 0.2 and self.choice in ("none", "alternative")
        self.on = [[] for _ in range(rng.randint(2, 3))]
        self.flags, self.prizes = [], []
        self.jobs = [self.job() for _ in range(rng.randint(2, 3))]
        self.tasks = [task for job in self.jobs for task in job]
        for tasks in self.on:
            self.add_machine(tasks, rng.choice(MACHINES))
        for rule in rng.sample(
            [self.add_stock, self.add_budget, self.add_deadline, self.add_oddity], rng.randint(0, 2)
        ):
            rule()
        self.add_goal()

    def start(self):
        rng, m = self.rng, self.model
        if rng.random() < 0.1:
            return m.int_var(values=[t for t in range(HORIZON) if t % 7 < 4])
        return m.int_var(rng.choice([0, 0, 2, -3]), HORIZON) + rng.choice([0] * 9 + [1])

    def job(self):
        rng, m = self.rng, self.model
        present = m.bool_var() if self.has_optional_jobs else None
        self.prizes += [] if present is None else [rng.randint(3, 12) * ~present]
        steps = [self.task(present) for _ in range(rng.randint(1, 3))]
        for (a, here), (b, there) in pairwise(steps):
            rules = [a.end == b.start] if self.link in ("no wait", "blocking") else [a.end <= b.start]
            if self.link == "lags":
                rules = [a.end + 1 <= b.start, b.start - a.end < 5]
            elif self.link == "overlap":
                rules = [a.start + 1 <= b.start, a.end <= b.end]
            elif self.link == "transport" and here and there:
                rules.append((here[0] & there[-1]).implies(a.end + 3 <= b.start))
            m.add(rules if present is None else present.implies(rules))
        return [task for task, _ in steps]

    def task(self, present):
        """With the flags of its options."""
        rng, m, start = self.rng, self.model, self.start()
        lengths = [rng.randint(1, 4) for _ in self.on]
        if self.choice == "none" or rng.random() < 0.3:
            length = rng.choice([0, 1, 2, 2, 3, 4, 5])
            task = m.interval_var(start, (length, 12) if self.link == "blocking" else length, present=present)
            rng.choice(self.on).append(task)
            return task, []
        task = m.interval_var(start, (1, 4), present=present)
        if self.choice in ("machine variable", "table"):
            machine = m.int_var(0, len(lengths) - 1)
            flags = [machine == each for each in range(len(lengths))]
            is_table = self.choice == "table"
            rows = list(enumerate(lengths))
            m.add(
                ps.Table([machine, task.duration], rows) if is_table else task.duration == ps.Element(lengths, machine)
            )
            options = [m.interval_var(start, task.duration, present=flag) for flag in flags]
        else:
            flags = list(m.bool_vars(len(lengths)))
            starts = [(0, HORIZON - 5) if self.choice == "own starts" else start for _ in flags]
            options = [m.interval_var(*each[:2], present=each[2]) for each in zip(starts, lengths, flags, strict=True)]
            if self.choice == "implications":
                m.add(ps.Sum(flags) == 1, [x.implies(task.duration == n) for x, n in zip(flags, lengths, strict=True)])
            else:
                m.add(ps.Alternative(task, options))
        for tasks, option in zip(self.on, options, strict=True):
            tasks.append(option)
        self.flags += flags
        return task, flags

    def add_machine(self, tasks, style):
        rng, m = self.rng, self.model
        if style == "shared":
            m.add(ps.Cumulative(tasks, [rng.randint(0, 3) for _ in tasks], rng.randint(2, 4)))
        elif style == "pairs":
            for a, b in combinations(tasks, 2):
                m.add(ps.Or(~a.present, ~b.present, a.end + rng.choice([0, 0, 2]) <= b.start, b.end <= a.start))
        elif style == "order flags" and self.choice == "none":
            for a, b in combinations(tasks, 2):
                m.add((first := m.bool_var()).implies(a.end <= b.start), (~first).implies(b.end <= a.start))
        elif tasks:
            tasks = tasks + [m.interval_var(4, 2), m.interval_var(11, 1)] * (style == "maintenance")
            setups = [[rng.randint(0, 3) for _ in tasks] for _ in tasks] if style == "setups" else None
            m.add(ps.NoOverlap(tasks, setups=setups, strict=style == "strict"))

    def add_stock(self):
        times = [self.rng.choice([task.start, task.end]) for task in self.tasks]
        self.model.add(ps.Reservoir(times, [self.rng.choice([-1, 1, 2]) for _ in times], 0, 5, initial=1))

    def add_budget(self):
        self.model.add(ps.Sum(self.rng.randint(0, 3) * flag for flag in self.flags) <= len(self.tasks) + 1)

    def add_deadline(self):
        self.model.add(self.rng.choice(self.tasks).end <= self.rng.randint(6, 14))

    def add_oddity(self):
        a, b = (task.start for task in self.rng.sample(self.tasks, 2))
        predicate = ps.Predicate([a, b], lambda x, y: (x + y) % 3 > 0)
        self.model.add(self.rng.choice([a % 2 == 1, abs(a - b) > 2, predicate, Differ([a, b]), a + b >= 9]))

    def add_goal(self):
        rng, m, goal = self.rng, self.model, self.goal
        lasts = [job[-1] for job in self.jobs]
        ends = [ps.IfThenElse(task.present, task.end, 0) if self.has_optional_jobs else task.end for task in lasts]
        late = [end - rng.randint(2, 12) for end in ends]
        if goal in ("variable", "equation"):
            cost = m.int_var(rng.choice([0, 9]), 2 * HORIZON)
            m.add([end <= cost for end in ends] if goal == "variable" else cost == ps.Max(ends))
        elif goal == "span":
            whole = m.interval_var((-3, HORIZON + 1), end=(-3, 2 * HORIZON), present=ps.Or(x.present for x in lasts))
            m.add(ps.Span(whole, lasts))
            cost = whole.end
        elif goal == "slack":
            slacks = m.int_vars(len(late), 0, 2 * HORIZON)
            m.add(slack >= each for slack, each in zip(slacks, late, strict=True))
            cost = slacks.sum()
        elif goal == "soft":
            for each in late:
                m.add_soft(each <= 0, weight=rng.randint(1, 3))
        elif goal in ("tardiness", "earliness"):
            cost = ps.Sum(rng.randint(1, 3) * (abs(x) if goal == "earliness" else ps.Max(0, x)) for x in late)
        else:
            cost = rng.choice([1, 1, 3]) * ps.Max(ends) + rng.choice([0, -7])
        if goal not in ("soft", "none"):
            cost = cost + ps.Sum(self.prizes) if rng.random() < 0.7 else cost
            m.minimize(cost) if rng.random() < 0.8 else m.maximize(-cost)
