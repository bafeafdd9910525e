"""Each feature of PyJobShop, stated as docs/factories.md says, has PyJobShop's optimum on small random shops."""

import operator
import random
from itertools import permutations

import pytest

import propsolve as ps
from tests.harness import FIRST_ROUND, ROUNDS

pyjobshop = pytest.importorskip("pyjobshop")

HORIZON, JOBS = 70, 3
TIMINGS = [f"{a}_{how}_{b}" for how in ("before", "at") for a in ("start", "end") for b in ("start", "end")]
FEATURES = """job_shop parallel_machines open_shop distributed renewable consumable deadlines permutation setups no_wait
no_idle blocking breaks pauses identical different consecutive mode_dependency all_or_none at_least_one
exactly_one""".split()
OBJECTIVES = (
    "makespan total_flow_time tardy_jobs total_tardiness total_earliness max_tardiness total_setup_time".split()
)


class Shop:
    """The same in both libraries: three jobs of two tasks, on two machines. Tasks go by (job, step)."""

    def __init__(self, rng, feature, objective):
        self.rng, self.feature, self.m, self.peer = rng, feature, ps.Model(), pyjobshop.Model()
        self.breaks = [[(start, start + 2) for start in (3 + k, 9)] * (feature in ("breaks", "pauses")) for k in (0, 1)]
        self.machines = [self.peer.add_machine(own, no_idle=feature == "no_idle") for own in self.breaks]
        self.limit = self.peer.add_renewable(3) if feature == "renewable" else self.peer.add_consumable(12)
        self.tasks, self.theirs, self.modes, self.on, self.demands, self.jobs = {}, {}, {}, [{}, {}], {}, []
        for job in range(JOBS):
            self.add_job(job)
        self.has_setups = feature in ("setups", "no_idle") or objective == "total_setup_time"
        self.sequences = [self.sequence(k) for k in (0, 1)]
        self.add_order()
        self.add_rules()
        self.add_objective(objective)

    def add_job(self, job):
        rng, feature, m = self.rng, self.feature, self.m
        terms = (
            rng.randint(1, 3),
            rng.randint(0, 3),
            rng.randint(9, 18) if feature == "deadlines" else HORIZON,
            rng.randint(4, 12),
        )
        theirs, window = self.peer.add_job(*terms), terms[1:3]
        self.jobs.append(terms)
        # In an open shop, the job itself is a machine. Only some features need the resource with a limit.
        others = [self.peer.add_machine()] * (feature == "open_shop") + [self.limit] * (
            feature in ("renewable", "consumable")
        )
        is_optional = feature in ("all_or_none", "at_least_one", "exactly_one")
        for step, first in enumerate((0, 1) if feature == "permutation" else rng.sample((0, 1), 2)):
            key, is_held = (job, step), feature == "blocking" and step == 0
            flags = {"allow_idle": is_held, "allow_breaks": feature == "pauses", "optional": is_optional and step == 0}
            self.theirs[key] = self.peer.add_task(theirs, **flags)
            task = self.tasks[key] = m.interval_var(
                window, (0, HORIZON), window, m.bool_var() if flags["optional"] else None
            )
            for k in [first] if feature in ("job_shop", "permutation", "open_shop") else (0, 1):
                length, demand = rng.randint(1, 4), rng.randint(1, 3)
                self.modes[key, k] = self.peer.add_mode(
                    self.theirs[key],
                    [self.machines[k], *others],
                    length,
                    [0, *(demand * (each is self.limit) for each in others)],
                )
                timing = {"work" if feature == "pauses" else "duration": (length, HORIZON) if is_held else length}
                timing |= {"calendar": ps.Calendar([(0, 2 * HORIZON)]) - self.breaks[k]} if self.breaks[k] else {}
                self.on[k][key] = option = m.interval_var(task.start, present=m.bool_var(), **timing)
                self.demands[option] = demand
            m.add(ps.Alternative(task, [own[key] for own in self.on if key in own]))

    def sequence(self, k):
        keys = list(self.on[k])
        times = {pair: self.rng.randint(0, 3) * self.has_setups for pair in permutations(keys, 2)}
        for (a, b), time in times.items() if self.has_setups else ():
            self.peer.add_setup_time(self.machines[k], self.theirs[a], self.theirs[b], time)
        self.m.add(machine := ps.NoOverlap(self.on[k], setups=times))
        return machine

    def add_order(self):
        """Within each job."""
        for job in range(JOBS):
            (first, second), pair = (
                (self.tasks[job, step] for step in (0, 1)),
                [self.theirs[job, step] for step in (0, 1)],
            )
            if self.feature == "open_shop":
                self.m.add(ps.NoOverlap([first, second]))
            elif self.feature in ("no_wait", "blocking"):
                self.m.add(first.end == second.start)
                self.peer.add_end_at_start(*pair)
            else:
                self.m.add(first.present.implies(first.end <= second.start))
                self.peer.add_end_before_start(*pair)
            if self.feature == "distributed":
                self.m.add(own[job, 0].present == own[job, 1].present for own in self.on)
                self.peer.add_identical_resources(*pair)

    def add_rules(self):
        feature, m, peer, on = self.feature, self.m, self.peer, self.on
        a, b = (0, 0), (1, 1)
        firsts, pair = [(job, 0) for job in range(JOBS)], (self.theirs[a], self.theirs[b])
        chosen = ps.Sum(self.tasks[key].present for key in firsts)
        if feature == "renewable":
            m.add(ps.Cumulative(list(self.demands), list(self.demands.values()), 3))
        elif feature == "consumable":
            m.add(ps.Sum(demand * option.present for option, demand in self.demands.items()) <= 12)
        elif feature in TIMINGS:
            source, how, target = feature.split("_")
            compare, delay = operator.le if how == "before" else operator.eq, self.rng.randint(-2, 5)
            m.add(compare(getattr(self.tasks[a], source) + delay, getattr(self.tasks[b], target)))
            getattr(peer, f"add_{feature}")(*pair, delay)
        elif feature == "identical":
            m.add(own[a].present == own[b].present for own in on)
            peer.add_identical_resources(*pair)
        elif feature == "different":
            m.add(~(own[a].present & own[b].present) for own in on)
            peer.add_different_resources(*pair)
        elif feature == "consecutive":
            for own, machine in zip(on, self.sequences, strict=True):
                m.add((own[a].present & own[b].present).implies(machine.previous(b) == machine.position(a)))
            peer.add_consecutive(*pair)
        elif feature == "permutation":
            m.add(
                self.sequences[0].previous(job) == self.sequences[1].previous(later)
                for job, later in zip(on[0], on[1], strict=True)
            )
            peer.add_same_sequence(*self.machines)
        elif feature == "no_idle":
            for own, machine in zip(on, self.sequences, strict=True):
                ends = [task.end for task in own.values()]
                for key in own:
                    previous = machine.previous(key)
                    m.add((previous >= 0).implies(ps.Element(ends, previous) == machine.setup(key).start))
        elif feature == "mode_dependency":
            m.add(on[0][a].present.implies(on[0][b].present | on[1][2, 0].present))
            peer.add_mode_dependency(self.modes[a, 0], [self.modes[b, 0], self.modes[(2, 0), 1]])
        elif feature in ("all_or_none", "at_least_one", "exactly_one"):
            m.add(
                {"all_or_none": ps.Member(chosen, [0, JOBS]), "at_least_one": chosen >= 1, "exactly_one": chosen == 1}[
                    feature
                ]
            )
            getattr(peer, f"add_select_{feature}")([self.theirs[key] for key in firsts])

    def add_objective(self, objective):
        ends = [ps.Max(self.tasks[job, step].end for step in (0, 1)) for job in range(JOBS)]
        rows = [
            (weight, end - release, end - due) for (weight, release, _, due), end in zip(self.jobs, ends, strict=True)
        ]
        costs = {
            "makespan": ps.Max(ends),
            "total_flow_time": ps.Sum(weight * flow for weight, flow, _ in rows),
            "tardy_jobs": ps.Sum(weight * (late > 0) for weight, _, late in rows),
            "total_tardiness": ps.Sum(weight * ps.Max(0, late) for weight, _, late in rows),
            "total_earliness": ps.Sum(weight * ps.Max(0, -late) for weight, _, late in rows),
            "max_tardiness": ps.Max(0, *(weight * late for weight, _, late in rows)),
        }
        cost = costs.get(objective) if objective in costs else ps.Sum(each.total_setup for each in self.sequences)
        self.m.minimize(cost + costs["makespan"] if objective != "makespan" else cost)
        self.peer.set_objective(**{"weight_makespan": 1, f"weight_{objective}": 1})


@pytest.mark.parametrize(
    ("feature", "objective"),
    [*((each, "makespan") for each in FEATURES + TIMINGS), *(("job_shop", each) for each in OBJECTIVES[1:])],
)
def test_the_optimum_is_the_same(feature, objective):
    for seed in range(FIRST_ROUND, FIRST_ROUND + 1 + ROUNDS // 8):
        shop = Shop(random.Random(f"{feature} {objective} {seed}"), feature, objective)
        ours, theirs = shop.m.solve(time_limit=60), shop.peer.solve(display=False, num_workers=1, time_limit=60)
        assert ours.stats.complete and theirs.status.value == ("Optimal" if ours else "Infeasible"), seed
        assert not ours or ours.objective == theirs.objective, seed
