"""Hunts for false proofs: each method of the default search is forced on, in models whose optimum CP-SAT has proved.

Besides the answer, every bound is compared with that optimum. And after each turn CP-SAT's optimal solution, the
*witness*, must still pass the root and the relaxation, unless one as good has been found.

`python -m tests.optimising_differential SECONDS [FIRST_SEED]` runs it at length.
"""

import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from decimal import Decimal
from fractions import Fraction
from itertools import count
from unittest.mock import patch

from ortools.sat.python import cp_model

import propsolve as ps
from propsolve.search.scheduler import Scheduler
from propsolve.solving.parallel import portfolio
from tests.cases.vocabulary import ours
from tests.cp_sat import Peer
from tests.harness import METHODS, quick_turns
from tests.optimising_models import instance_for

# Only a hang meets the time limit, so the outcome for a seed is the same on any machine.
LIMITS = {"node_limit": 8000, "time_limit": 60}
VARIANTS = [{}] * 6 + [{"learn": True}, {"learn": False}, {"check": True, "node_limit": 150}]


class TooHard(Exception):
    """For CP-SAT."""


class Trial:
    """One instance in both solvers, with its cost and a second, lesser one. `seen` counts what was tried."""

    def __init__(self, instance, rng, seen):
        self.rng, self.seen, self.model, self.peer = rng, seen, ps.Model(), Peer()
        weights = [rng.randint(-2, 2) for _ in instance.domains]

        def stated(api, xs):
            constraints, cost = instance.state(api, xs)
            return constraints, [cost, api.Sum([weight * x for weight, x in zip(weights, xs, strict=True)])]

        self.xs = [self.model.int_var(values=domain) for domain in instance.domains]
        constraints, self.costs = stated(ours, self.xs)
        self.model.add(constraints)
        self.their_xs = [self.peer.variable(list(domain)) for domain in instance.domains]
        constraints, costs = stated(self.peer, self.their_xs)
        self.peer.require([*constraints, *costs[0].conditions])
        self.their_costs = [each.var for each in costs]

    def least(self, ranks, below=None):
        """By CP-SAT: the least values of the first costs and a solution, or None. The second may have to be `below`."""
        model, values = self.peer.model.clone(), []
        if below is not None:
            model.add(self.their_costs[1] < below)
        for cost in self.their_costs[:ranks]:
            model.minimize(cost)
            solver = cp_model.CpSolver()
            solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, 0.5
            solver.parameters.cp_model_presolve, solver.parameters.absolute_gap_limit = False, 0
            if (status := solver.solve(model)) == cp_model.INFEASIBLE:
                return None
            if status != cp_model.OPTIMAL:
                raise TooHard
            values.append(solver.value(cost))
            model.add(cost == values[-1])
        return values, [solver.value(x.var) for x in self.their_xs]

    @contextmanager
    def guarded(self, optimum, witness):
        give_turn, take = Scheduler.give_turn, Scheduler.take

        def checked_take(scheduler, method, event):
            take(scheduler, method, event)
            assert scheduler.state.bound <= optimum, f"{method.name} proved {scheduler.state.bound} > {optimum}"

        def checked_turn(scheduler, method):
            yield from give_turn(scheduler, method)
            state = scheduler.state
            if state.incumbent is None or state.incumbent.cost > optimum:
                self.seen["witnesses"] += 1
                assert not state.is_over, f"{method.name} ended the search too early"
                assert not state.has_store or self.passes(state, witness), f"{method.name} ruled out an optimum"

        with patch.multiple(Scheduler, take=checked_take, give_turn=checked_turn):
            yield

    @staticmethod
    def passes(state, witness):
        store = state.tree.store
        if not state.tree.propagate():
            return False
        store.trail.push()
        for x, value in zip(state.model.variables, witness, strict=True):
            x.assign(value)
        with state.relaxation.standing() if state.relaxation else nullcontext():
            is_consistent = store.propagate()
        store.trail.pop()
        return is_consistent

    def compare_optima(self, methods):
        rng, ranks = self.rng, self.rng.choice([1, 1, 1, 2])
        factor = rng.choice([1, -1]) * rng.choice([1, 1, 1, Fraction(1, 3), Decimal("0.05")])
        (self.model.minimize if factor > 0 else self.model.maximize)(*[factor * each for each in self.costs[:ranks]])
        values, witness = self.least(ranks) or (None, None)
        for method in methods:
            options = {**LIMITS, **rng.choice(VARIANTS), "seed": rng.randrange(99)}
            if values and rng.random() < 0.3:  # few solutions are left, so any wrong removal is a false proof
                options["assumptions"] = [self.costs[0] <= values[0] + rng.choice([0, 3])]
            if rng.random() < 0.1:
                options["hints"] = {x: rng.randint(x.lb, x.ub) for x in self.xs}
            if rng.random() < 0.04 and "check" not in options:
                result = self.by_portfolio(method, options)
            else:
                is_guarded = values and ranks == 1 and abs(factor) == 1
                with quick_turns(method), self.guarded(values[0], witness) if is_guarded else nullcontext():
                    result = self.model.solve(**options)
            self.seen.update({each.name: each.turns for each in result.stats.methods})
            self.seen["proved" if result.stats.complete else "unfinished"] += 1
            found = [Fraction(each) / Fraction(factor) for each in result.objectives] if result else None
            is_right = found == values if result.stats.complete else not result or (values and found >= values)
            assert is_right, f"{method} with {options}: {result.status} {found}, but CP-SAT has {values}"
        return values

    def by_portfolio(self, method, options):
        self.seen["portfolios"] += 1
        with ThreadPoolExecutor(3) as executor, quick_turns(method):
            with patch.multiple(portfolio, SHORTEST_VISIT=0.001, LONGEST_VISIT=0.004):
                return self.model.solve(**options | {"node_limit": None, "time_limit": 0.5}, executor=executor)

    def compare_front(self, method):
        self.seen["fronts"] += 1
        self.model.minimize(*self.costs)
        below = None
        with quick_turns(method):
            for point in self.model.pareto_front(solution_limit=3, **LIMITS):
                assert list(point.objectives) == self.least(2, below)[0], f"{method}: {point} is not on the front"
                below = point.objectives[1]
        assert not self.model.stats.complete or self.least(2, below) is None, f"{method}: the front lacks a point"

    def compare_explanation(self, method, optimum):
        """What is given as the reason why nothing beats the optimum must have no solution under a plain search."""
        self.seen["explanations"] += 1
        with quick_turns(method):
            found = self.model.explain(assumptions=[self.costs[0] < optimum], time_limit=1)
        self.model.remove(*self.model.constraints)
        assert not self.model.solve(assumptions=found.constraints, search=ps.Search(None, "dom/wdeg"), **LIMITS), found


def compare(seed, seen):
    """Raises on a difference."""
    family, instance = instance_for(seed)
    rng = random.Random(f"options {seed}")
    trial, methods = Trial(instance, rng, seen), rng.sample(METHODS, 4)
    seen[family] += 1
    try:
        values = trial.compare_optima(methods)
        if values and rng.random() < 0.08:
            trial.compare_front(methods[0])
        if values and rng.random() < 0.05:
            trial.compare_explanation(methods[0], values[0])
    except (TooHard, TimeoutError):
        seen["too hard"] += 1
    except Exception as error:
        error.add_note(f"seed {seed}, {family}")
        raise


def main(seconds, first_seed=0):
    seen, faults = Counter(), 0
    for seed in count(int(first_seed)):
        try:
            compare(seed, seen)
        except Exception as error:
            faults += 1
            print(f"{type(error).__name__}: {error}"[:500], *getattr(error, "__notes__", ()), sep="\n", flush=True)
        if time.process_time() > float(seconds):
            print(f"{faults} differences up to seed {seed}: {dict(seen)}")
            return faults > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
